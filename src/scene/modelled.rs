//! The extra data of a ready-made garment, which is imported as a 3D mesh instead of being sewn from a pattern.

use super::{Drape, Garment, GarmentMesh, PLACE, Picture};
use crate::geometry::mesh::{lay_flat, pick};
use bytemuck::{Pod, Zeroable};
use glam::{Vec2, Vec3};
use std::sync::Arc;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Modelled {
    /// The modelled position of each vertex. This is the cloth's rest shape.
    pub positions: Vec<Vec3>,
    /// The colouring of each triangle's corners. It is empty if the file had no colours.
    pub dyes: Vec<[Dye; 3]>,
    pub pictures: Vec<Arc<Picture>>,
    /// Whether to draw seams. It is true if the panels come from the file and no texture shows the seams already.
    pub shows_seams: bool,
    /// Whether a texture has transparent parts on the cloth, as lace does.
    pub has_holes: bool,
}

/// `Eq` holds because a valid scene has no NaN. It lets `Arc` skip comparing contents when the pointers are equal.
impl Eq for Modelled {}

/// The colouring of one triangle corner. The fields mean the same as in [`super::ModelVertex`].
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
pub(crate) struct Dye {
    pub uv: Vec2,
    pub colour: [u8; 3],
    pub picture: u8,
}

impl Modelled {
    pub(super) fn is_whole(&self, mesh: &GarmentMesh) -> bool {
        let is_sound = |dye: &Dye| dye.uv.is_finite() && usize::from(dye.picture) <= self.pictures.len();
        self.positions.len() == mesh.vertex_count()
            && PLACE.check_all(self.positions.iter().map(|position| position.length() / 2.0)).is_ok()
            && [0, mesh.triangles.len()].contains(&self.dyes.len())
            && self.pictures.len() <= super::Model::MAX_PICTURES
            && self.dyes.iter().flatten().all(is_sound)
    }
}

impl GarmentMesh {
    /// A triangle's corners at rest, in its panel's axes. A modelled panel does not lie flat, so each of its
    /// triangles has its own true shape.
    pub fn rest(&self, triangle: [u32; 3]) -> [Vec2; 3] {
        let flat @ [p, q, r] = pick(&self.points, triangle);
        let Some(modelled) = &self.modelled else { return flat };
        let own @ [_, b, c] = lay_flat(pick(&modelled.positions, pick(&self.vertex_of, triangle)));
        let turn = |from: Vec2, to: Vec2| Vec2::new(from.dot(to), from.perp_dot(to));
        let turn = (turn(b, q - p) + turn(c, r - p) + turn(c - b, r - q)).normalize_or(Vec2::X);
        own.map(|corner| p + turn.rotate(corner))
    }
}

impl Garment {
    pub fn modelled(&self) -> Option<&Arc<Modelled>> {
        self.drape.as_ref()?.mesh.modelled.as_ref()
    }

    /// Whether the garment is ready-made and still has its modelled shape.
    pub fn is_as_modelled(&self) -> bool {
        self.modelled().zip(self.drape.as_ref()).is_some_and(|(modelled, drape)| modelled.positions == drape.positions)
    }

    /// The drape before any simulation: the modelled shape of a ready-made garment, or `None` for a pattern that must
    /// be sewn.
    pub fn first_drape(&self) -> Option<Arc<Drape>> {
        let (drape, positions) = (self.drape.as_ref()?, self.modelled()?.positions.clone());
        Some(if self.is_as_modelled() {
            drape.clone()
        } else {
            Arc::new(Drape { mesh: drape.mesh.clone(), positions, settled: false })
        })
    }

    /// The file's colours and textures, if they are shown in place of the fabric's.
    pub fn dyed(&self) -> Option<&Arc<Modelled>> {
        self.modelled().filter(|modelled| self.has_own_colours && !modelled.dyes.is_empty())
    }
}
