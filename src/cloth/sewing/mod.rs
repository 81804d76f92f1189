//! Draws a garment's loose panels together around the body.

mod cone;
mod cuffs;
mod grow;
mod legs;
mod overlay;
mod plan;
mod prepare;
mod separate;
mod sleeves;
mod thread;

use super::contact::move_towards;
use super::model::{Layer, Model};
use super::solver::{Constraints, TargetConstraint};
use crate::cloth::spin_barrier;
use crate::geometry::distance_field::DistanceField;
use crate::geometry::mesh::pick;
use crate::scene::{Drape, GarmentMesh};
use glam::Vec3;
use std::sync::Arc;
use thread::Thread;

pub(super) use cuffs::hold_back;
pub(super) use grow::{grown, is_grown};
pub(super) use overlay::{Overlay, laid_on, overlays};
pub(super) use plan::Plan;
pub(super) use prepare::{lap, with_short_falls};

/// The mass scale of vertices on threads and temporary pins. A constraint's force is proportional to its vertex's
/// inertial mass, and would otherwise be too weak to move a panel.
pub(super) const SEWING_MASS_SCALE: f32 = 20.0;
/// The least bending length of loose panels in metres, so that a collar that is drawn by one edge arrives flat.
const SEWING_BENDING_LENGTH: f32 = 0.055;
/// The fraction of its weight that a pleated skirt has during sewing, to keep it from floating up to the hands.
const PLEATED_WEIGHT: f32 = 0.3;
/// Seconds for which threads pull at most.
const PULLING_TIME: f32 = 2.5;
/// The seams are ready to weld once the widest gap is below this, in metres.
const CLOSED: f32 = 0.004;
/// They are also welded if the widest gap is below this, in metres, and has not narrowed for `STALL_TIME` seconds. More
/// pulling would only drag the garment out of place.
pub(super) const NEARLY_CLOSED: f32 = 0.03;
const STALL_TIME: f32 = 0.1;

/// Keeps a vertex from sinking below a height while the garment is put on, until friction can take over.
#[derive(Clone, Copy)]
pub(super) struct TemporaryPin {
    pub vertex: u32,
    pub height: f32,
    pub hold: Hold,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Hold {
    /// The vertex is free to rise.
    Up,
    /// The vertex is also kept from rising.
    Level,
    /// The vertex is kept level, and the pin stays on while the sewn garment hangs.
    TopEdge,
}

impl TemporaryPin {
    pub fn constraint(&self) -> TargetConstraint {
        let ceiling = if self.hold == Hold::Up { self.height } else { f32::MAX };
        TargetConstraint { vertex: self.vertex, target: Vec3::Y * self.height, axes: Vec3::Y, speed: 1.0, ceiling }
    }
}

pub(super) struct Sewing {
    threads: Vec<Thread>,
    pins: Vec<TargetConstraint>,
    /// Seconds since sewing began.
    time: f32,
    /// The value of `widest_gap` when it last narrowed by a tenth, in metres. `narrowed_at` is the time of that.
    narrowest: f32,
    narrowed_at: f32,
}

impl Sewing {
    /// Starts sewing, and sets the gravity, stiffness and mass scale of `layer`, which holds the plan's loose panels.
    pub fn new(plan: &Plan, model: &mut Model, layer: usize) -> Self {
        let index = model.index_of[layer].clone();
        let mut is_stiffened = vec![false; model.vertices.len()];
        for (vertex, &pleated) in index.iter().map(|&vertex| vertex as usize).zip(&plan.pleated) {
            let gravity = if pleated { PLEATED_WEIGHT } else { 0.0 };
            model.vertices[vertex].gravity = gravity;
            model.vertices[vertex].floor_lift = plan.floor_lift;
            is_stiffened[vertex] = !pleated;
        }
        // Folds are stiff already, and a pleat would snap shut too hard.
        for hinge in model.hinges.iter_mut().filter(|hinge| is_stiffened[hinge.vertices[0] as usize] && !hinge.is_fold)
        {
            let material = &model.materials[model.vertices[hinge.vertices[0] as usize].panel];
            hinge.stiffness *=
                (material.density * 9.81 * SEWING_BENDING_LENGTH.powi(3) / material.bending.max_element()).max(1.0);
        }
        let threads: Vec<_> =
            plan.threads.iter().map(|thread| Thread { ends: pick(&index, thread.ends), ..*thread }).collect();
        let pins: Vec<_> = plan
            .pins
            .iter()
            .map(|pin| TargetConstraint { vertex: index[pin.vertex as usize], ..pin.constraint() })
            .collect();
        for vertex in threads.iter().flat_map(|thread| thread.ends).chain(pins.iter().map(|pin| pin.vertex)) {
            model.vertices[vertex as usize].mass_scale = SEWING_MASS_SCALE;
        }
        Self { threads, pins, time: 0.0, narrowest: f32::MAX, narrowed_at: 0.0 }
    }

    /// Leads the threads around the body, for the next `span` seconds.
    pub fn prepare(&mut self, positions: &[Vec3], body: Option<&DistanceField>, span: f32) {
        self.time += span;
        if self.widest_gap(positions) < 0.9 * self.narrowest {
            self.narrowest = self.widest_gap(positions);
            self.narrowed_at = self.time;
        }
        spin_barrier::for_each(self.threads.chunks_mut(8), |some| {
            some.iter_mut().for_each(|thread| thread.lead(positions, body))
        });
    }

    pub fn constraints(&mut self) -> [&mut dyn Constraints; 2] {
        [&mut self.threads, &mut self.pins]
    }

    /// The length of the longest thread, in metres.
    pub fn widest_gap(&self, positions: &[Vec3]) -> f32 {
        self.threads.iter().map(|thread| thread.span(positions)).fold(0.0, f32::max)
    }

    pub fn is_over(&self, positions: &[Vec3]) -> bool {
        let gap = self.widest_gap(positions);
        gap < CLOSED || (gap < NEARLY_CLOSED && self.time > self.narrowed_at + STALL_TIME) || self.time > PULLING_TIME
    }
}

/// Draws the two sides of each seam the rest of the way together, pushing aside any cloth between them, and welds them.
pub(super) fn close(loose: Layer, mesh: Arc<GarmentMesh>) -> Drape {
    let (welded, mut copies) = (weld(loose.drape, mesh.clone()), vec![0; mesh.vertex_count()]);
    mesh.vertex_of.iter().for_each(|&vertex| copies[vertex as usize] += 1);
    let target = |&vertex: &u32| (copies[vertex as usize] > 1).then_some(welded.positions[vertex as usize]);
    let targets: Vec<Option<Vec3>> = mesh.vertex_of.iter().map(target).collect();
    weld(&move_towards(Layer { sewn_into: Some(&mesh.vertex_of), ..loose }, &targets), mesh.clone())
}

/// Merges the points that each seam joins into one vertex at their mean position.
pub(super) fn weld(loose: &Drape, mesh: Arc<GarmentMesh>) -> Drape {
    let mut sums = vec![(Vec3::ZERO, 0.0_f32); mesh.vertex_count()];
    for (&vertex, &position) in mesh.vertex_of.iter().zip(&loose.positions) {
        let (sum, count) = &mut sums[vertex as usize];
        *sum += position;
        *count += 1.0;
    }
    Drape { mesh, positions: sums.into_iter().map(|(sum, count)| sum / count).collect(), settled: false }
}
