//! Maps painted on the flat panels, and the settings of what they drive.

use super::{Fabric, PLACE, PanelId, Range};
use crate::error::{Result, ensure};
use glam::{UVec2, Vec2};
use std::collections::BTreeMap;
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum MapKind {
    /// Where prints and weave keep their shape
    Rigidity,
    /// Where the rigidity warp may not slide prints and weave
    Mask,
    /// Wrinkles that the cloth has at rest
    Wrinkles,
    /// Where wrinkles are wider, or finer
    WrinkleWidth,
    /// Where scattered trims have fewer pieces
    Thinning,
    /// Where their pieces are smaller
    Shrinking,
}

pub(crate) type Maps = BTreeMap<(MapKind, PanelId), Arc<PaintMap>>;

/// A grid of 2D values over part of a panel's plane. It is zero outside the grid.
///
/// Most kinds use only x, from 0 to 1, and the wrinkles' width from -1 to 1. For wrinkles, the vector's length is the
/// amount and its angle is twice that of the ridges, so that opposite strokes paint the same value.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct PaintMap {
    /// The position of the first texel on the panel.
    pub origin: Vec2,
    /// The distance between neighbouring texels, in metres.
    pub texel: f32,
    pub size: UVec2,
    pub texels: Vec<[i16; 2]>,
}

/// `Eq` holds because a valid scene has no NaN. It lets `Arc` skip comparing contents when the pointers are equal.
impl Eq for PaintMap {}

impl PaintMap {
    const FINEST_TEXEL: f32 = 0.002;
    const MAX_TEXELS_A_SIDE: f32 = 1024.0;
    /// The fixed-point value of 1.0. It is small because coarsely quantised maps compress better.
    const ONE: f32 = 1024.0;

    pub fn blank((min, max): (Vec2, Vec2)) -> Self {
        let texel = Self::FINEST_TEXEL.max((max - min).max_element() / Self::MAX_TEXELS_A_SIDE);
        let size = ((max - min) / texel).ceil().as_uvec2() + 5;
        Self { origin: min - 2.0 * texel, texel, size, texels: vec![[0; 2]; size.element_product() as usize] }
    }

    pub fn place(&self, cell: UVec2) -> Vec2 {
        self.origin + cell.as_vec2() * self.texel
    }

    pub fn get(&self, cell: UVec2) -> Vec2 {
        Vec2::from(self.texels[(cell.y * self.size.x + cell.x) as usize].map(f32::from)) / Self::ONE
    }

    pub fn set(&mut self, cell: UVec2, value: Vec2) {
        self.texels[(cell.y * self.size.x + cell.x) as usize] =
            (value * Self::ONE).round().to_array().map(|part| part as i16);
    }

    /// The texels that lie within a box on the panel.
    pub fn cells(&self, (min, max): (Vec2, Vec2)) -> impl Iterator<Item = UVec2> + use<> {
        let low = ((min - self.origin) / self.texel).ceil().as_uvec2();
        let high = ((max - self.origin) / self.texel + 1.0).as_uvec2().min(self.size);
        (low.y..high.y).flat_map(move |y| (low.x..high.x).map(move |x| UVec2::new(x, y)))
    }

    /// Samples the map at a point on the panel, with bilinear interpolation.
    pub fn at(&self, flat: Vec2) -> Vec2 {
        let place = (flat - self.origin) / self.texel;
        if !(place.cmpge(Vec2::ZERO).all() && place.cmplt((self.size - 1).as_vec2()).all()) {
            return Vec2::ZERO;
        }
        let (cell, t) = (place.as_uvec2(), place.fract());
        let row = |first: UVec2| self.get(first).lerp(self.get(first + UVec2::X), t.x);
        row(cell).lerp(row(cell + UVec2::Y), t.y)
    }

    pub fn is_blank(&self) -> bool {
        self.texels.iter().all(|&texel| texel == [0; 2])
    }

    pub(super) fn validate(&self) -> Result<()> {
        let is_whole = self.size.min_element() >= 2
            && self.size.max_element() <= 2048
            && self.size.element_product() as usize == self.texels.len();
        ensure!(is_whole && (Self::FINEST_TEXEL..0.1).contains(&self.texel), "a painted map is damaged");
        PLACE.check_all((self.origin / 2.0).to_array())
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Wrinkling {
    /// Metres of cloth in one wrinkle. With `None`, it is derived from the fabric's bending length.
    pub width: Option<f32>,
    /// Multiplies the wrinkles' height. At 1 the cloth keeps its length.
    pub strength: f32,
    pub profile: Profile,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Profile {
    Sine,
    /// Round ridges between sharp valleys.
    Crease,
    /// Heights from -1 to 1, at even steps from a ridge to the valley beside it.
    Drawn([f32; 7]),
}

impl Default for Wrinkling {
    fn default() -> Self {
        Self { width: None, strength: 1.0, profile: Profile::Sine }
    }
}

impl Wrinkling {
    pub const WIDTH: Range = Range::new("the wrinkles' width", 3.0, 200.0, "mm");
    pub const PROFILE: Range = Range::new("a height of the wrinkles' profile", -1.0, 1.0, "");
    pub const STRENGTH: Range = Range::new("the wrinkles' strength", 0.0, 3.0, "");

    /// The width of a wrinkle in metres. By default it is 1.5 times the fabric's bending length, which is about where
    /// cloth buckles.
    pub fn width_in(&self, fabric: &Fabric) -> f32 {
        self.width.unwrap_or((1.5 * fabric.bending_length(1)).clamp(0.014, 0.08))
    }
}

/// What the rigidity map does.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Rigidity {
    /// Whether prints, weave and trims keep their shape as the cloth stretches. This does not affect the simulation.
    pub keeps_shape: bool,
    /// Whether the simulated cloth is stiffer too, as with interfacing.
    pub stiffens: bool,
    /// How strongly a rigid shape resists turning and shearing on the cloth, from 0 to 1.
    pub orientation: f32,
    /// Whether it resists more where the rigid paint is crowded, and less where it is sparse.
    pub follows_density: bool,
}

impl Rigidity {
    pub const ORIENTATION: Range = Range::new("the rigidity's orientation", 0.0, 1.0, "");
}

impl Default for Rigidity {
    fn default() -> Self {
        Self { keeps_shape: true, stiffens: false, orientation: 0.08, follows_density: false }
    }
}
