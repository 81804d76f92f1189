//! The body as it is drawn: with its face, fingers and shoes, or an avatar's own colours.
//!
//! Cloth meets the body's own mesh, whose head and hands are plain, so that it cannot catch on a finger. The finer parts
//! are made for drawing only, and follow that mesh.

mod face;
mod hand;
mod joining;
mod sculpture;
mod shoes;
#[cfg(test)]
mod tests;

use super::Landmarks;
use super::sculpt::BodySdf;
use crate::geometry::mesh::{TriMesh, pick};
use crate::geometry::query::MeshIndex;
use crate::scene::{Body, Colouring, Dye, Model, ModelVertex, Rig, Shoes, SkinFinish, Weights};
use glam::{Mat3, Vec2, Vec3};
use rayon::prelude::*;
use std::collections::HashSet;
use std::sync::Arc;

/// The roughness of polished leather, as glTF means it.
const LEATHER: f32 = 0.33;

/// A point of the body's own mesh: the vertices of a triangle, and their shares.
#[derive(Clone, Copy)]
pub(crate) struct Root(pub [u32; 3], pub Vec3);

/// The model's normals are smooth, and its vertices are in world space.
pub(crate) struct Surface {
    pub model: Model,
    /// Where each vertex is rooted in the mesh that the surface was made from.
    pub roots: Vec<Root>,
}

/// What is added to a body's mesh, at rest. Vertices are numbered on from the mesh's own.
pub(crate) struct Parts {
    /// What they were made for: the mesh, whether it is sculpted, and its shoes.
    rest: Arc<TriMesh>,
    style: (bool, Shoes),
    height: f32,
    positions: Vec<Vec3>,
    roots: Vec<Root>,
    weights: Vec<Weights>,
    /// The triangles of the body's own mesh that no part replaces.
    kept: Vec<[u32; 3]>,
    added: Vec<[u32; 3]>,
    first_of_shoes: usize,
    /// For each of the body's own vertices, the first that is in the same place.
    welds: Vec<u32>,
}

impl Root {
    fn weights(self, rig: &Rig) -> Weights {
        let mut sums = [0.0; super::weights::BONES];
        for (Weights { bones, shares }, own) in pick(&rig.weights, self.0).into_iter().zip(self.1.to_array()) {
            for (bone, share) in bones.into_iter().zip(shares) {
                sums.get_mut(usize::from(bone)).into_iter().for_each(|sum| *sum += own * f32::from(share));
            }
        }
        Weights::new(sums.into_iter().enumerate())
    }

    fn at(vertex: u32) -> Self {
        Self([vertex; 3], Vec3::X)
    }
}

impl Parts {
    /// It takes some tenths of a second for a sculpted mannequin.
    pub fn of(body: &Body) -> Self {
        let (mesh, styling) = (&body.rest, body.styling);
        let mut parts = Self {
            rest: mesh.clone(),
            style: (styling.is_sculpted, styling.shoes),
            height: body.measurements.map_or(1.0, |own| own.height),
            positions: mesh.positions.clone(),
            roots: (0..mesh.positions.len() as u32).map(Root::at).collect(),
            weights: Vec::new(),
            kept: mesh.triangles.clone(),
            added: Vec::new(),
            first_of_shoes: usize::MAX,
            welds: mesh.welds(),
        };
        let has_parts = body.is_a_full_mannequin() && (styling.is_sculpted || styling.shoes != Shoes::Barefoot);
        let Some((measurements, rig)) = body.measurements.zip(body.rig.as_ref()).filter(|_| has_parts) else {
            return parts;
        };
        let figure = Landmarks::of(&measurements.clamped());
        let (sdf, index) = rayon::join(|| BodySdf::fitted(&figure), || MeshIndex::new(mesh));
        let root_of = |point: Vec3| {
            let Some(nearest) = index.nearest(point, f32::MAX.sqrt()) else { return Root::at(0) };
            let [a, b, c] = mesh.corners(nearest.triangle).map(|corner| corner - nearest.point);
            let areas = Vec3::new(b.cross(c).length(), c.cross(a).length(), a.cross(b).length()) + 1e-12;
            Root(mesh.triangles[nearest.triangle], areas / areas.element_sum())
        };
        if styling.is_sculpted {
            parts.sculpt(&sdf, &figure);
            parts.bind(root_of);
        }
        if styling.shoes != Shoes::Barefoot {
            parts.first_of_shoes = parts.positions.len();
            parts.add_shoes(&sdf, body, root_of);
        }
        parts.weights = parts.roots.par_iter().map(|root| root.weights(rig)).collect();
        parts
    }

    /// Gives a root to each vertex that has none yet.
    fn bind(&mut self, root_of: impl Fn(Vec3) -> Root + Sync) {
        self.roots.par_extend(self.positions[self.roots.len()..].par_iter().map(|&point| root_of(point)));
    }

    /// Whether these are the parts of a body, whatever its pose and colours.
    pub fn are_of(&self, body: &Body) -> bool {
        Arc::ptr_eq(&self.rest, &body.rest) && self.style == (body.styling.is_sculpted, body.styling.shoes)
    }

    /// The parts on `shown`, which is the posed mesh with any dents, and without any triangles that are hidden.
    fn posed(&self, body: &Body, shown: &TriMesh) -> TriMesh {
        let Some(rig) = body.rig.as_ref().filter(|_| !self.added.is_empty()) else { return shown.clone() };
        let (skinner, undented) = (rig.skinner_by_weights(&body.pose), rig.skin(&body.rest.positions, &body.pose));
        let placed = |vertex: usize| {
            let Root(corners, shares) = self.roots[vertex];
            let [a, b, c] = corners.map(|own| shown.positions[own as usize] - undented[own as usize]);
            skinner(self.weights[vertex], self.positions[vertex]) + Mat3::from_cols(a, b, c) * shares
        };
        let mut positions = shown.positions.clone();
        positions
            .par_extend((shown.positions.len()..self.positions.len()).into_par_iter().with_min_len(4096).map(placed));
        let mut triangles = [&self.kept[..], &self.added].concat();
        if shown.triangles.len() < body.rest.triangles.len() {
            let seen: HashSet<&[u32; 3]> = shown.triangles.iter().collect();
            let is_seen = |own: &[u32; 3]| own.iter().any(|&vertex| seen.contains(&self.roots[vertex as usize].0));
            triangles.retain(|own| seen.contains(own) || is_seen(own));
        }
        TriMesh { positions, triangles }
    }
}

impl Surface {
    /// A solid of one colour.
    pub fn plain(mesh: &TriMesh, colour: [u8; 3]) -> Self {
        let vertex = |(&position, normal)| painted(position, normal, colour, SkinFinish::Eggshell.surface());
        let vertices = mesh.positions.iter().zip(mesh.normals()).map(vertex).collect();
        let roots = (0..mesh.positions.len() as u32).map(Root::at).collect();
        Self { model: Model { vertices, triangles: mesh.triangles.clone(), pictures: Vec::new() }, roots }
    }

    /// `shown` is the body's posed mesh. It may have been dented, and may lack some of its triangles.
    pub fn of(body: &Body, shown: &TriMesh) -> Self {
        Self::with(&Parts::of(body), body, shown)
    }

    /// As [`Self::of`], with parts that were made before. With another body's, the body is drawn plain.
    pub fn with(parts: &Parts, body: &Body, shown: &TriMesh) -> Self {
        if shown.positions.len() != body.rest.positions.len() || !parts.are_of(body) {
            return Self::plain(shown, body.styling.colour);
        }
        let styling = body.styling;
        let TriMesh { positions, triangles } = parts.posed(body, shown);
        // A texture's seams split vertices, and must not show in the shading.
        let weld = |vertex: u32| parts.welds.get(vertex as usize).copied().unwrap_or(vertex);
        let welded = TriMesh { positions, triangles: triangles.iter().map(|own| own.map(weld)).collect() };
        let normals = welded.normals();
        let vertex = |(index, &position): (u32, &Vec3)| {
            let (colour, surface) = match (index as usize) < parts.first_of_shoes {
                true => (styling.colour, styling.finish.surface()),
                false => (styling.shoe_colour, [0.0, LEATHER]),
            };
            painted(position, normals[weld(index) as usize], colour, surface)
        };
        let model =
            Model { vertices: (0..).zip(&welded.positions).map(vertex).collect(), triangles, pictures: Vec::new() };
        let mut surface = Self { model, roots: parts.roots.clone() };
        body.colouring.iter().for_each(|colouring| surface.colour(colouring, &body.rest.triangles));
        surface
    }

    /// `all` are the triangles that the colouring is for. The surface's are among them, in the same order.
    fn colour(&mut self, colouring: &Colouring, all: &[[u32; 3]]) {
        let (model, mut dyed) = (&mut self.model, all.iter().zip(&colouring.dyes));
        let mut is_taken = vec![false; model.vertices.len()];
        for triangle in &mut model.triangles {
            let Some((_, dyes)) = dyed.find(|(own, _)| *own == triangle) else { break };
            for (index, &Dye { uv, colour, picture }) in triangle.iter_mut().zip(dyes) {
                let own = ModelVertex { uv, colour, picture, ..model.vertices[*index as usize] };
                if !std::mem::replace(&mut is_taken[*index as usize], true) {
                    model.vertices[*index as usize] = own;
                } else if own != model.vertices[*index as usize] {
                    self.roots.push(Root::at(std::mem::replace(index, model.vertices.len() as u32)));
                    model.vertices.push(own);
                }
            }
        }
        model.pictures.clone_from(&colouring.pictures);
    }
}

fn painted(position: Vec3, normal: Vec3, colour: [u8; 3], [metallic, roughness]: [f32; 2]) -> ModelVertex {
    ModelVertex { position, normal, uv: Vec2::ZERO, colour, picture: 0, metallic, roughness }
}
