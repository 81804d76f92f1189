//! Moves vertices under their forces, and slides them along solids with Coulomb friction.

use super::lanes::{LANES, Row, Rows, Vectors};
use super::shared::QUANTUM;
use super::{Conditions, Timing};
use crate::cloth::model::Model;
use crate::cloth::obstacles::Obstacles;
use fearless_simd::{f32x16, prelude::*};
use glam::Vec3;

pub(super) const GRAVITY: f32 = 9.81;
/// Greatest speed in m/s at which a vertex is pushed out of a solid, and at which a pinned vertex moves to its pin.
pub(super) const ESCAPE_SPEED: f32 = 0.25;
/// Speed out of a solid per metre of penetration, in 1/s, so that a vertex slows as it nears the surface.
pub(super) const ESCAPE_RATE: f32 = 200.0;
/// Distance in metres that a vertex may slide along a solid before the solid is probed again.
const SLIDE: f32 = 0.0005;
/// Clearance in metres beyond which a slow vertex cannot reach a still solid in one force step, and contact is skipped.
const FAR: f32 = 0.006;
/// The most that the room for a vertex between two parts of a still body grows, for each metre that the vertex travels.
/// It is a slope that friction holds cloth on.
const WIDENING: f32 = 0.15;
/// A place that is far from any vertex.
const NOWHERE: Vec3 = Vec3::splat(100.0);

/// The state of sixteen vertices that every substep needs.
#[derive(Default)]
pub(super) struct Block {
    pub velocity: Rows,
    /// The forces that stay the same for a force step.
    steady: Rows,
    /// The substep divided by the inertial mass, or zero for a pinned vertex.
    substep_over_mass: Row,
    /// Whether any of the vertices may touch a solid in this force step.
    is_near: bool,
    /// It is kept apart, so that cloth in the open does not bring it into the cache.
    solid: Box<Solid>,
}

#[derive(Default)]
struct Solid {
    /// The nearest solid is approximated by a plane with this normal, `clearance` metres from touching the cloth.
    normal: Rows,
    clearance: Row,
    friction: Row,
    /// The component of the solid's velocity along the normal.
    approach: Row,
    velocity: Rows,
}

/// The properties of a block's vertices that are needed only at the start of a force step.
#[derive(Default)]
pub(super) struct BlockProperties {
    first_vertex: usize,
    weight: Row,
    inertia: Row,
    solid_gap: Row,
    headroom: Row,
    /// The gap that each vertex keeps from its solid now, and the widest that there is room for.
    gap: Row,
    widest_gap: Row,
    floor_lift: Row,
    /// The position of each vertex when it last probed for a solid.
    probed_at: Rows,
    pins: Vec<(usize, Vec3)>,
}

/// Builds the block for a range of at most sixteen vertices.
pub(super) fn block(
    model: &Model,
    vertices: std::ops::Range<usize>,
    inertia: &[f32],
    timing: &Timing,
) -> (Block, BlockProperties) {
    let (mut block, mut properties) =
        (Block::default(), BlockProperties { first_vertex: vertices.start, ..BlockProperties::default() });
    block.solid.clearance.0.fill(f32::MAX);
    for (lane, index) in vertices.enumerate() {
        let (vertex, material) = (&model.vertices[index], &model.materials[model.vertices[index].panel]);
        if let Some(target) = vertex.pin {
            properties.pins.push((lane, target));
            continue;
        }
        block.substep_over_mass.0[lane] = timing.substep / inertia[index];
        block.solid.friction.0[lane] = material.friction * vertex.grip;
        block.solid.clearance.0[lane] = 0.0;
        properties.weight.0[lane] = vertex.mass * vertex.gravity * GRAVITY;
        properties.inertia.0[lane] = inertia[index];
        properties.solid_gap.0[lane] = material.solid_gap;
        properties.headroom.0[lane] = material.headroom;
        properties.floor_lift.0[lane] = vertex.floor_lift;
        properties.forget_probe(lane);
    }
    (block, properties)
}

impl BlockProperties {
    /// Makes a vertex probe for its nearest solid in the next force step.
    pub fn forget_probe(&mut self, lane: usize) {
        self.probed_at.set(lane, NOWHERE);
    }

    /// Updates a vertex's gap for its lift and its dent, and returns by how much the gap has grown.
    #[inline(always)]
    fn update_gap(&mut self, lane: usize, obstacles: &Obstacles) -> f32 {
        let gap = (self.solid_gap.0[lane] + obstacles.extra_gap(self.first_vertex + lane)).min(self.widest_gap.0[lane]);
        gap - std::mem::replace(&mut self.gap.0[lane], gap)
    }
}

impl Block {
    /// Sets the forces that are held for the force step: `forces`, gravity and drag. Then probes again for the nearest
    /// solid wherever it may have changed. Moving solids are probed only in the first force step of a collision step.
    #[inline(always)]
    pub fn begin_force_step<S: Simd>(
        &mut self,
        simd: S,
        properties: &mut BlockProperties,
        positions: Vectors<S>,
        forces: Vectors<S>,
        conditions: &Conditions,
        (force_step, is_first): (f32, bool),
    ) {
        let velocity = self.velocity.load(simd);
        let mut steady = velocity.mul_add(properties.inertia.load(simd) * -conditions.damping, forces);
        steady.1 -= properties.weight.load(simd);
        self.steady.store(steady);

        let mut here = Rows::default();
        here.store(positions);
        let moved = velocity.mul_add(f32x16::splat(simd, force_step), positions - properties.probed_at.load(simd));
        let allowed = self.solid.clearance.load(simd).max(0.0).mul_add(0.5, SLIDE);
        let obstacles = &conditions.obstacles;
        if is_first && !(obstacles.lifts.is_empty() && obstacles.dents.is_empty()) {
            (0..LANES).for_each(|lane| self.solid.clearance.0[lane] -= properties.update_gap(lane, obstacles));
        }
        let mut stale = self.substep_over_mass.load(simd).simd_gt(0.0).to_bitmask();
        if obstacles.is_moving() {
            stale *= u64::from(is_first);
        } else {
            stale &= moved.dot(moved).sqrt().simd_gt(allowed).to_bitmask();
        }
        while stale != 0 {
            let lane = stale.trailing_zeros() as usize % LANES;
            stale &= stale - 1;
            let nearest = obstacles.probe(here.get(lane), properties.floor_lift.0[lane]);
            self.solid.normal.set(lane, nearest.probe.normal);
            self.solid.velocity.set(lane, nearest.velocity);
            self.solid.approach.0[lane] = nearest.velocity.dot(nearest.probe.normal);
            // The measured width is noisy. If each small rise in it lifted the vertex, the cloth would never rest.
            let travelled = here.get(lane).distance(properties.probed_at.get(lane));
            let most = properties.widest_gap.0[lane] + WIDENING * travelled;
            properties.widest_gap.0[lane] = nearest.widest_gap(properties.headroom.0[lane]).min(most);
            properties.update_gap(lane, obstacles);
            self.solid.clearance.0[lane] = nearest.probe.distance - properties.gap.0[lane];
            // A solid that was moving when it was probed may since have stopped.
            properties.probed_at.set(lane, if obstacles.is_moving() { NOWHERE } else { here.get(lane) });
        }
        let reach = velocity.dot(velocity).sqrt().mul_add(2.0 * force_step, FAR);
        self.is_near = obstacles.is_moving() || self.solid.clearance.load(simd).simd_lt(reach).any_true();
        for &(lane, target) in &properties.pins {
            self.velocity.set(lane, ((target - here.get(lane)) / force_step).clamp_length_max(ESCAPE_SPEED));
        }
    }

    #[inline(always)]
    pub fn limit_speed<S: Simd>(&mut self, simd: S, top_speed: f32) {
        let velocity = self.velocity.load(simd);
        let speed = velocity.dot(velocity).sqrt().max(1e-9);
        self.velocity.store(velocity * (speed.min(top_speed) / speed));
    }

    /// One step of symplectic Euler. Returns the vertices' displacements in fixed-point position units.
    #[inline(always)]
    pub fn advance<S: Simd>(&mut self, simd: S, forces: Vectors<S>, substep: f32) -> Vectors<S> {
        let force = forces + self.steady.load(simd);
        let free = force.mul_add(self.substep_over_mass.load(simd), self.velocity.load(simd));
        let velocity = if self.is_near { self.slide(simd, free, substep) } else { free };
        self.velocity.store(velocity);
        velocity * f32x16::splat(simd, substep / QUANTUM)
    }

    /// Removes the velocity that would take a vertex into its solid, and applies Coulomb friction to what is left.
    #[inline(always)]
    fn slide<S: Simd>(&mut self, simd: S, mut velocity: Vectors<S>, substep: f32) -> Vectors<S> {
        let (normal, clearance) = (self.solid.normal.load(simd), self.solid.clearance.load(simd));
        let mut rise = normal.dot(velocity) - self.solid.approach.load(simd);
        let least_rise = (clearance * (-1.0 / substep)).min((clearance * -ESCAPE_RATE).clamp(0.0, ESCAPE_SPEED));
        if rise.simd_lt(least_rise).any_true() {
            let sliding = normal.mul_add(-rise, velocity - self.solid.velocity.load(simd));
            let impulse = (least_rise - rise).max(0.0);
            let speed = sliding.dot(sliding).sqrt().max(1e-12);
            let kept = (speed - impulse * self.solid.friction.load(simd)).max(0.0) / speed;
            rise += impulse;
            velocity = normal.mul_add(rise, sliding.mul_add(kept, self.solid.velocity.load(simd)));
        }
        self.solid.clearance.store(rise.mul_add(substep, clearance));
        velocity
    }
}
