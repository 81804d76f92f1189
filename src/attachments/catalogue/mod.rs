//! Plain trims: rigid pieces that need nothing but a mesh. Each registers itself, in its own file.
//!
//! A scene stores such a trim as a model, mesh and all. A new one therefore needs no change to the file format, and a
//! better mesh changes no saved design.

mod buckle;
mod eyelet;
mod hook;
mod rivet;
mod shank_button;
mod snap;

use super::shape::{Mesh, Vertex};
use crate::scene::{Arrangement, Model, ModelVertex, Trim, TrimKind};
use std::sync::Arc;

pub(crate) struct PlainTrim {
    /// The name that is typed on the command line.
    pub name: &'static str,
    pub title: &'static str,
    /// The usual width in mm, and the weight of one piece of that width in grams.
    pub size_mm: f32,
    pub grams: f32,
    /// In sRGB. It multiplies the colours of the mesh.
    pub colour: [u8; 3],
    /// One piece at any scale, with z pointing out of the cloth.
    mesh: fn() -> Mesh,
}

inventory::collect!(PlainTrim);

impl PlainTrim {
    /// All the registered trims, sorted by name.
    pub fn all() -> Vec<&'static Self> {
        let mut all: Vec<_> = inventory::iter::<Self>().collect();
        all.sort_by_key(|trim| trim.name);
        all
    }

    pub fn find(name: &str) -> Option<&'static Self> {
        Self::all().into_iter().find(|trim| TrimKind::is_same_name(trim.name, name))
    }

    pub fn trim(&self, arrangement: Arrangement) -> Trim {
        let Mesh { vertices, triangles } = (self.mesh)();
        let vertex = |Vertex { position, normal, paint, .. }| ModelVertex {
            position,
            normal,
            uv: glam::Vec2::ZERO,
            colour: paint.colour,
            picture: 0,
            metallic: f32::from(paint.metallic) / 255.0,
            roughness: f32::from(paint.roughness) / 255.0,
        };
        let model = Model { vertices: vertices.into_iter().map(vertex).collect(), triangles, pictures: Vec::new() };
        Trim {
            name: self.title.to_owned(),
            size: self.size_mm / 1000.0,
            colours: vec![self.colour],
            weight_g: Some(self.grams),
            model: Some(Arc::new(model)),
            ..Trim::new(TrimKind::Model, arrangement)
        }
    }
}
