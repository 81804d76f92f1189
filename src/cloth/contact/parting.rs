//! Moves crossed cloth apart before it is simulated. With no forces at work, nothing presses it back together.

use super::SelfContact;
use crate::cloth::model::Model;
use crate::cloth::obstacles::Obstacles;
use crate::geometry::mesh::Edges;
use glam::{Vec3, Vec4};
use std::collections::BTreeMap;

/// Distance in metres by which crossed cloth is moved apart in one step.
const PARTING_STRIDE: f32 = 0.001;
/// The rings of neighbours that follow a crossed vertex part of the way, and the share by which each ring follows.
const RINGS: usize = 3;
const FOLLOWING: f32 = 0.65;

impl SelfContact {
    /// Starts collision detection on a model, after moving any crossed cloth apart. If some will not come apart, the
    /// model is left with the fewest crossings that were reached.
    pub(in crate::cloth) fn untangling(model: &mut Model, obstacles: &Obstacles) -> Self {
        let mut contact = Self::new(model);
        if !contact.is_untangling() {
            return contact;
        }
        let inverse_mass: Vec<f32> = model.vertices.iter().map(|vertex| f32::from(vertex.pin.is_none())).collect();
        let neighbours = Edges::of(&model.triangles()).neighbours(inverse_mass.len());
        let mut best = (contact.tangles.parting.len(), model.positions.clone());
        while contact.is_untangling() {
            let mut positions = model.positions.clone();
            for (vertex, way) in spread(&contact.tangles.vertices, &contact.tangles.ways, &neighbours) {
                let (own, position) = (&model.vertices[vertex as usize], &mut positions[vertex as usize]);
                let (nearest, step) = (obstacles.probe(*position, 0.0), way * PARTING_STRIDE);
                let clearance =
                    nearest.probe.distance - nearest.widest_gap(model.materials[own.panel].headroom).min(0.0);
                let into_solid = (-step.dot(nearest.probe.normal) - clearance.max(0.0)).max(0.0);
                *position += (step + nearest.probe.normal * into_solid) * inverse_mass[vertex as usize];
            }
            contact.advance(model, &mut positions, &inverse_mass);
            model.positions = positions;
            if contact.tangles.parting.len() < best.0 {
                best = (contact.tangles.parting.len(), model.positions.clone());
            }
        }
        model.positions = best.1;
        Self::new(model)
    }
}

/// The directions of the crossed vertices, at most one long, and weaker ones for the rings of vertices around them.
fn spread(crossed: &[u32], ways: &[Vec3], neighbours: &[Vec<u32>]) -> BTreeMap<u32, Vec3> {
    let mut all: BTreeMap<u32, Vec3> =
        crossed.iter().map(|&own| (own, ways[own as usize].clamp_length_max(1.0))).collect();
    let mut ring = all.clone();
    for _ in 0..RINGS {
        let mut sums: BTreeMap<u32, Vec4> = BTreeMap::new();
        for (&vertex, way) in &ring {
            for &next in neighbours[vertex as usize].iter().filter(|next| !all.contains_key(next)) {
                *sums.entry(next).or_default() += way.extend(1.0);
            }
        }
        ring = sums.into_iter().map(|(vertex, sum)| (vertex, FOLLOWING * sum.truncate() / sum.w)).collect();
        all.extend(&ring);
    }
    all
}
