//! A designer's own 3D model, with its colours and textures.

use super::Picture;
use crate::error::{Result, ensure};
use crate::geometry::mesh::Bounds;
use bytemuck::{Pod, Zeroable};
use glam::{Mat3, Vec2, Vec3};
use std::sync::Arc;

/// A triangle mesh, in the unit and axes of the file that it came from.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct Model {
    pub vertices: Vec<ModelVertex>,
    pub triangles: Vec<[u32; 3]>,
    pub pictures: Vec<Arc<Picture>>,
}

/// `Eq` holds because a valid scene has no NaN. It lets `Arc` skip comparing contents when the pointers are equal.
impl Eq for Model {}

#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
pub(crate) struct ModelVertex {
    pub position: Vec3,
    pub normal: Vec3,
    /// Texture coordinates, with the origin at the top left.
    pub uv: Vec2,
    /// An sRGB colour that multiplies the texture.
    pub colour: [u8; 3],
    /// The index of the texture in [`Model::pictures`] plus one, or zero for no texture.
    pub picture: u8,
    /// Metalness and roughness have the same meaning as in glTF.
    pub metallic: f32,
    pub roughness: f32,
}

impl Model {
    pub const MAX_TRIANGLES: usize = 500_000;
    pub const MAX_PICTURES: usize = 8;

    pub fn bounds(&self) -> Bounds {
        Bounds::of(self.triangles.iter().flatten().map(|&vertex| self.vertices[vertex as usize].position))
    }

    /// The rotation that lays the model on the cloth. Its +Z faces out, unless it is much thinner along y or x, in which
    /// case that axis does.
    pub fn lying_flat(&self) -> Mat3 {
        let size = self.bounds().size();
        if size.y < 0.6 * size.x.min(size.z) {
            Mat3::from_cols(Vec3::X, Vec3::Z, Vec3::NEG_Y)
        } else if size.x < 0.3 * size.y.min(size.z) {
            Mat3::from_cols(Vec3::Z, Vec3::Y, Vec3::NEG_X)
        } else {
            Mat3::IDENTITY
        }
    }

    /// Its size once it lies on the cloth.
    pub fn laid_size(&self) -> Vec3 {
        (self.lying_flat() * self.bounds().size()).abs()
    }

    pub fn validate(&self) -> Result<()> {
        ensure!(!self.triangles.is_empty(), "it has no triangles");
        ensure!(
            self.triangles.len() <= Self::MAX_TRIANGLES,
            "it has {} triangles, and the limit for a model is {}",
            self.triangles.len(),
            Self::MAX_TRIANGLES
        );
        let is_whole = |vertex: &ModelVertex| {
            (vertex.position + vertex.normal + vertex.uv.extend(vertex.metallic + vertex.roughness)).is_finite()
                && usize::from(vertex.picture) <= self.pictures.len()
        };
        ensure!(self.vertices.iter().all(is_whole), "it is damaged: a vertex is not a number");
        ensure!(
            self.triangles.iter().flatten().all(|&vertex| (vertex as usize) < self.vertices.len()),
            "it is damaged: a triangle uses a vertex that does not exist"
        );
        ensure!(self.pictures.len() <= Self::MAX_PICTURES, "it has more than {} textures", Self::MAX_PICTURES);
        let mut sides = self.bounds().size().to_array();
        sides.sort_by(f32::total_cmp);
        ensure!(sides[1] > 1e-4 * sides[2] && (1e-9..1e9).contains(&sides[2]), "it has no size, or an absurd one");
        Ok(())
    }
}
