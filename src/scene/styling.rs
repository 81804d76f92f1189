//! How the body is shown: its finish, its shoes, and an avatar's own colours.

use super::{Dye, Model, Picture, Range};
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Styling {
    /// Whether a generated mannequin is drawn with a face and fingers. Cloth meets the plain head and hands all the same.
    pub is_sculpted: bool,
    /// A ghost mannequin holds the garments but is not drawn.
    pub is_ghost: bool,
    pub finish: SkinFinish,
    /// This and `shoe_colour` are in sRGB.
    pub colour: [u8; 3],
    pub shoes: Shoes,
    pub shoe_colour: [u8; 3],
    /// Metres by which the heels are raised. The toes of the body's rest mesh are bent to match.
    pub heel: f32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SkinFinish {
    Eggshell,
    Matte,
    Gloss,
    Metal,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shoes {
    Barefoot,
    Courts,
    Loafers,
    Boots,
}

/// The colours and textures of an imported avatar.
#[derive(Debug, PartialEq)]
pub(crate) struct Colouring {
    /// One for each triangle of the body's mesh.
    pub dyes: Vec<[Dye; 3]>,
    pub pictures: Vec<Arc<Picture>>,
}

/// `Eq` holds because a valid scene has no NaN. It lets `Arc` skip comparing contents when the pointers are equal.
impl Eq for Colouring {}

impl Styling {
    pub const HEEL: Range = Range::new("the heel", 0.0, 100.0, "mm");
    /// The colours that are offered by name: two paints, and then skin tones from the lightest.
    pub const TONES: [(&'static str, [u8; 3]); 8] = [
        ("ivory", [214, 205, 194]),
        ("black", [34, 33, 34]),
        ("fair", [232, 196, 172]),
        ("light", [216, 170, 138]),
        ("olive", [190, 146, 106]),
        ("tan", [160, 110, 76]),
        ("brown", [116, 74, 50]),
        ("deep", [72, 46, 34]),
    ];
}

/// It is how a body from format 1 is shown.
impl Default for Styling {
    fn default() -> Self {
        Self {
            is_sculpted: false,
            is_ghost: false,
            finish: SkinFinish::Eggshell,
            colour: Self::TONES[0].1,
            shoes: Shoes::Barefoot,
            shoe_colour: [30, 26, 26],
            heel: 0.0,
        }
    }
}

impl SkinFinish {
    /// Its metalness and roughness, as glTF means them.
    pub fn surface(self) -> [f32; 2] {
        match self {
            Self::Eggshell => [0.0, 0.5],
            Self::Matte => [0.0, 0.75],
            Self::Gloss => [0.0, 0.16],
            Self::Metal => [1.0, 0.36],
        }
    }
}

impl Colouring {
    pub(super) fn is_whole(&self, triangle_count: usize) -> bool {
        let is_sound = |dye: &Dye| dye.uv.is_finite() && usize::from(dye.picture) <= self.pictures.len();
        self.dyes.len() == triangle_count
            && self.pictures.len() <= Model::MAX_PICTURES
            && self.dyes.iter().flatten().all(is_sound)
    }
}
