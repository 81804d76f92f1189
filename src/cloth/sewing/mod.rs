//! Draws a garment's loose panels together around the body.

mod plan;
mod thread;

use super::model::Model;
use super::solver::{Nudges, Tug};
use crate::geometry::distance_field::DistanceField;
use crate::scene::{Drape, GarmentMesh};
use glam::{Vec2, Vec3};
use rayon::prelude::*;
use std::sync::Arc;
use thread::Thread;

pub(super) use plan::Plan;

/// A tug is only as strong as its vertex is heavy, so vertices on threads and holds are weighted.
pub(super) const BALLAST: f32 = 20.0;
/// Metres. Loose panels are given this bending length, so that a collar drawn by one edge arrives flat.
const STARCH: f32 = 0.055;
/// The share of its weight that a wide skirt has meanwhile. With all of it, it would pull a bodice down.
const FALLING_WEIGHT: f32 = 0.4;
/// Seconds for which the sides of a wide skirt may wait to fall clear of the arms.
const FALLING_TIME: f32 = 0.7;
/// Seconds for which threads pull at most.
const PULLING_TIME: f32 = 3.0;
/// Metres. A seam this narrow is ready to weld.
const CLOSED: f32 = 0.004;
/// So is one this narrow that has come no closer for `PATIENCE` seconds. More pulling only drags the
/// garment out of place.
pub(super) const NEARLY_CLOSED: f32 = 0.03;
const PATIENCE: f32 = 0.1;

/// A vertex that is kept from sinking below a height, as by a hand, until friction can take over.
#[derive(Clone, Copy)]
pub(super) struct Hold {
    pub vertex: u32,
    pub height: f32,
    /// It is kept from rising too.
    pub firm: bool,
}

impl Hold {
    pub fn apply(&self, nudges: &mut Nudges) {
        if self.firm || nudges.position(self.vertex).y < self.height {
            Tug { vertex: self.vertex, target: Vec3::Y * self.height, axes: Vec3::Y, speed: 1.0 }.apply(nudges);
        }
    }
}

pub(super) struct Sewing {
    threads: Vec<Thread>,
    holds: Vec<Hold>,
    under_arm: Vec2,
    /// Seconds.
    time: f32,
    /// The widest gap at its narrowest so far, in metres, and when that was.
    narrowest: f32,
    narrowed_at: f32,
}

impl Sewing {
    /// Readies the layer of the model that is the plan's loose panels.
    pub fn new(plan: &Plan, model: &mut Model, layer: usize) -> Self {
        let index = model.index_of[layer].clone();
        for (&vertex, &falls) in index.iter().zip(&plan.falls) {
            let vertex = &mut model.vertices[vertex as usize];
            (vertex.gravity, vertex.floor_lift) = (if falls { FALLING_WEIGHT } else { 0.0 }, plan.floor_lift);
        }
        let material = model.materials[layer];
        let starch = (material.density * 9.81 * STARCH.powi(3) / material.bending.max_element()).max(1.0);
        for hinge in &mut model.hinges {
            let vertex = &model.vertices[hinge.vertices[0] as usize];
            hinge.stiffness *= if vertex.layer == layer && vertex.gravity == 0.0 { starch } else { 1.0 };
        }
        let threads: Vec<_> = plan
            .threads
            .iter()
            .map(|thread| Thread { ends: thread.ends.map(|end| index[end as usize]), ..*thread })
            .collect();
        let holds: Vec<_> =
            plan.holds.iter().map(|hold| Hold { vertex: index[hold.vertex as usize], ..*hold }).collect();
        for vertex in threads
            .iter()
            .filter(|thread| !thread.is_flared)
            .flat_map(|thread| thread.ends)
            .chain(holds.iter().map(|hold| hold.vertex))
        {
            model.vertices[vertex as usize].ballast = BALLAST;
        }
        Self { threads, holds, under_arm: plan.under_arm, time: 0.0, narrowest: f32::MAX, narrowed_at: 0.0 }
    }

    /// Leads the threads around the body, for the next `span` seconds.
    pub fn prepare(&mut self, positions: &[Vec3], body: Option<&DistanceField>, span: f32) {
        self.time += span;
        if self.widest_gap(positions) < 0.9 * self.narrowest {
            (self.narrowest, self.narrowed_at) = (self.widest_gap(positions), self.time);
        }
        let fouls = |end: u32| {
            positions[end as usize].x.abs() > self.under_arm.x && positions[end as usize].y > self.under_arm.y
        };
        let waited = self.time > FALLING_TIME
            || !self.threads.iter().any(|thread| thread.waits && thread.ends.into_iter().any(fouls));
        self.threads.par_iter_mut().for_each(|thread| {
            thread.waits &= !waited;
            thread.lead(positions, body);
        });
    }

    pub fn pull(&mut self, nudges: &mut Nudges) {
        self.threads.iter_mut().for_each(|thread| thread.pull(nudges));
        self.holds.iter().for_each(|hold| hold.apply(nudges));
    }

    /// Metres.
    pub fn widest_gap(&self, positions: &[Vec3]) -> f32 {
        self.threads.iter().map(|thread| thread.span(positions)).fold(0.0, f32::max)
    }

    pub fn is_over(&self, positions: &[Vec3]) -> bool {
        let gap = self.widest_gap(positions);
        gap < CLOSED || (gap < NEARLY_CLOSED && self.time > self.narrowed_at + PATIENCE) || self.time > PULLING_TIME
    }
}

/// Makes one vertex of the points that each seam joins.
pub(super) fn weld(loose: &Drape, mesh: Arc<GarmentMesh>) -> Drape {
    let mut sums = vec![(Vec3::ZERO, 0.0_f32); mesh.vertex_count()];
    for (&vertex, &position) in mesh.vertex_of.iter().zip(&loose.positions) {
        let (sum, count) = &mut sums[vertex as usize];
        (*sum, *count) = (*sum + position, *count + 1.0);
    }
    Drape { mesh, positions: sums.into_iter().map(|(sum, count)| sum / count).collect(), settled: false }
}
