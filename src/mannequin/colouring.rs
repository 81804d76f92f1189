//! Finds the colours and textures of an avatar's triangles, by reading its file as a model too.

use crate::formats::registry::Kind;
use crate::formats::{Imported, model};
use crate::geometry::mesh::{TriMesh, pick};
use crate::scene::{Colouring, Dye, Model, ModelVertex, Styling};
use glam::{Vec2, Vec3};
use std::collections::HashMap;
use std::path::Path;

/// `mesh` is in the file's own coordinates. A figure that is all one colour has no colouring, and takes a mannequin's.
pub(super) fn read(path: &Path, mesh: &TriMesh) -> Imported<Option<Colouring>> {
    let read = if Kind::Model.takes(path) { model::read(path) } else { model::read_as_gltf(path) };
    match read {
        Ok(model) => model.map(|model| of(&model, mesh)),
        Err(error) => Imported { value: None, warnings: vec![format!("its colours are left out: {error}")] },
    }
}

fn of(model: &Model, mesh: &TriMesh) -> Option<Colouring> {
    let first = model.vertices.first()?.colour;
    if model.pictures.is_empty() && model.vertices.iter().all(|vertex| vertex.colour == first) {
        return None;
    }
    let place = |position: Vec3| position.to_array().map(f32::to_bits);
    let dyed = |&triangle: &[u32; 3]| {
        let corners = pick(&model.vertices, triangle);
        let dye = |ModelVertex { uv, colour, picture, .. }| Dye { uv, colour, picture };
        (corners.map(|corner| place(corner.position)), corners.map(dye))
    };
    let known: HashMap<_, _> = model.triangles.iter().map(dyed).collect();
    let plain = [Dye { uv: Vec2::ZERO, colour: Styling::default().colour, picture: 0 }; 3];
    let dyes = (0..mesh.triangles.len()).map(|own| *known.get(&mesh.corners(own).map(place)).unwrap_or(&plain));
    Some(Colouring { dyes: dyes.collect(), pictures: model.pictures.clone() })
}
