//! A patch of cloth that one thread advances alone.
//!
//! A tile computes every face and hinge that touches its vertices, and keeps a halo: copies of the neighbouring tiles'
//! vertices that those elements need. Elements on a border are thus computed twice, and no thread ever adds to
//! another's forces.

use super::elements::{Elements, TileElements};
use super::lanes::{Aos, LANES, Rows, SLOTS};
use super::particles::{self, Block, BlockProperties};
use super::shared::{QUANTUM, Shared, quantise};
use super::soa::{Forces, Soa};
use super::{Conditions, Correction, Corrections, Setting};
use crate::error::{Result, ensure};
use fearless_simd::{Simd, f32x16, i32x16, prelude::*};
use glam::Vec3;
use std::ops::Range;

pub(super) struct Tile {
    /// The vertices that this tile moves. They fill its first slots (local indices), padded to whole blocks.
    own: Range<usize>,
    /// Halo vertices, which other tiles own. They fill the slots after the tile's own.
    halo: Vec<u32>,
    /// Slots of the tile's own vertices whose positions it publishes after each substep, for other tiles' halos.
    halo_sends: Vec<u16>,
    /// Slot and model index of each halo vertex that is read before each substep. The rest of the halo is needed only
    /// for bending, once per force step.
    halo_receives: Vec<(u16, u32)>,
    positions: Box<Soa<i32>>,
    blocks: Vec<Block>,
    properties: Vec<BlockProperties>,
    elements: Elements,
    /// The wind's force on each block in newtons. It is empty in still air.
    wind: Vec<Rows>,
}

/// Scratch buffers for one tile at a time. Each thread reuses one set, which stays in its cache.
pub(super) struct Scratch {
    aos: Box<Aos<i32>>,
    /// Positions extrapolated to the end of the force step.
    predicted: Box<Soa<i32>>,
    forces: Forces,
}

impl Scratch {
    pub fn new() -> Self {
        Self { aos: Aos::boxed(), predicted: Soa::boxed(), forces: Forces::new() }
    }
}

impl Tile {
    pub fn new(setting: &Setting, own: Range<usize>, touching: &TileElements) -> Result<Self> {
        let (padded, is_own) = (own.len().next_multiple_of(LANES), |vertex: &u32| own.contains(&(*vertex as usize)));
        let in_order = |mut vertices: Vec<u32>| {
            vertices.sort_unstable();
            vertices.dedup();
            vertices
        };
        let crossing =
            in_order(touching.yarns().filter(|vertices| !vertices.iter().all(is_own)).flatten().copied().collect());
        let hinged = touching.hinges.iter().flat_map(|hinge| &hinge.vertices);
        let halo = in_order(crossing.iter().chain(hinged).copied().filter(|vertex| !is_own(vertex)).collect());
        ensure!(padded + halo.len() + 2 * LANES <= SLOTS, "too many triangles meet in one place to be simulated");
        let slot = |vertex: u32| match halo.binary_search(&vertex) {
            Ok(place) => (padded + place) as u16,
            Err(_) => (vertex as usize - own.start) as u16,
        };
        let (elements, mut positions) = (Elements::new(setting, touching, &slot), Soa::boxed());
        let halo_sends = crossing.iter().copied().filter(is_own).map(slot).collect();
        let halo_receives =
            crossing.iter().filter(|vertex| !is_own(vertex)).map(|&vertex| (slot(vertex), vertex)).collect();
        for (slot, &position) in setting.model.positions[own.clone()].iter().enumerate() {
            positions.set(slot, quantise(position).to_array());
        }
        let block = |first: usize| {
            particles::block(setting.model, first..own.end.min(first + LANES), setting.inertia, &setting.timing)
        };
        let (blocks, properties) = own.clone().step_by(LANES).map(block).unzip();
        Ok(Self { own, halo, halo_sends, halo_receives, positions, blocks, properties, elements, wind: Vec::new() })
    }

    pub fn owns(&self, vertex: u32) -> bool {
        self.own.contains(&(vertex as usize))
    }

    /// Moves one of the tile's own vertices between two collision steps.
    pub fn correct(&mut self, correction: &Correction, shared: &Shared) {
        let (vertex, position) = (correction.vertex as usize, quantise(correction.position));
        let slot = vertex - self.own.start;
        self.positions.set(slot, position.to_array());
        let velocity = &mut self.blocks[slot / LANES].velocity;
        velocity.set(slot % LANES, velocity.get(slot % LANES) + correction.velocity_change);
        shared.velocities[vertex].set_float(velocity.get(slot % LANES));
        self.properties[slot / LANES].forget_probe(slot % LANES);
        for cells in shared.borders.iter().chain([&shared.positions]) {
            cells[vertex].set(position);
        }
    }

    /// Discards the forces on halo vertices, so that the scratch buffers are zero for the next tile.
    #[inline(always)]
    fn clear_halo_forces<S: Simd>(&self, simd: S, forces: &mut Soa<f32>) {
        for block in 0..self.halo.len().div_ceil(LANES) {
            forces.take(simd, (self.blocks.len() + block) * LANES);
        }
    }

    /// Computes the forces that are held for the force step. Bending is evaluated at the positions predicted for the
    /// end of the step, which damps it and keeps so long a step stable.
    #[inline(always)]
    pub fn begin_force_step<S: Simd>(
        &mut self,
        simd: S,
        scratch: &mut Scratch,
        shared: &Shared,
        conditions: &Conditions,
        wind: &[Vec3],
        (force_step, is_first): (f32, bool),
    ) {
        if is_first {
            self.elements.update_multipliers(simd, conditions.damping);
            self.wind.resize_with(if wind.is_empty() { 0 } else { self.blocks.len() }, Rows::default);
            let own = wind.get(self.own.clone()).unwrap_or_default().iter().enumerate();
            own.for_each(|(slot, &force)| self.wind[slot / LANES].set(slot % LANES, force));
        }
        let pushed = &mut *scratch.forces.soa[1];
        Corrections { shared, force_step }.drain(self.own.clone(), |slot, force| pushed.set(slot, force.to_array()));
        for (index, wind) in self.wind.iter().enumerate() {
            scratch.forces.soa[0].add(simd, index * LANES, wind.load(simd));
        }
        for (slot, &vertex) in (self.blocks.len() * LANES..).zip(&self.halo) {
            let step =
                (shared.velocity(vertex) * (force_step / QUANTUM)).to_array().map(|part| part.round_ties_even() as i32);
            scratch.predicted.set(slot, shared.positions[vertex as usize].get().wrapping_add(step.into()).to_array());
        }
        for (index, block) in self.blocks.iter().enumerate() {
            let step = block.velocity.load(simd) * f32x16::splat(simd, force_step / QUANTUM);
            scratch.predicted.store(index * LANES, self.positions.moved(simd, index * LANES, step));
        }
        self.elements.bend(simd, &scratch.predicted, &mut scratch.aos, &mut scratch.forces);
        for buffer in &mut scratch.forces.soa {
            self.clear_halo_forces(simd, buffer);
        }
        for (index, (block, properties)) in self.blocks.iter_mut().zip(&mut self.properties).enumerate() {
            let here =
                self.positions.minus(simd, index * LANES, [i32x16::splat(simd, 0); 3]) * f32x16::splat(simd, QUANTUM);
            block.begin_force_step(
                simd,
                properties,
                here,
                scratch.forces.take(simd, index * LANES),
                conditions,
                (force_step, is_first),
            );
        }
    }

    /// Advances the tile by one substep. `parity` alternates between 0 and 1, and selects the border buffer to read.
    #[inline(always)]
    pub fn substep<S: Simd>(&mut self, simd: S, scratch: &mut Scratch, shared: &Shared, parity: usize, substep: f32) {
        for &(slot, vertex) in &self.halo_receives {
            self.positions.set(slot as usize, shared.borders[parity][vertex as usize].get().to_array());
        }
        self.elements.stretch(simd, &self.positions, &mut scratch.aos, &mut scratch.forces);
        let forces = &mut *scratch.forces.soa[0];
        self.clear_halo_forces(simd, forces);
        let positions = &mut *self.positions;
        for (index, block) in self.blocks.iter_mut().enumerate() {
            let step = block.advance(simd, forces.take(simd, index * LANES), substep);
            positions.store(index * LANES, positions.moved(simd, index * LANES, step));
        }
        let border = &shared.borders[1 - parity][self.own.clone()];
        for &slot in &self.halo_sends {
            border[slot as usize].set(self.positions.get(slot as usize).into());
        }
    }

    /// Applies the speed limit, and publishes the tile's positions and velocities.
    #[inline(always)]
    pub fn end_force_step<S: Simd>(&mut self, simd: S, shared: &Shared, top_speed: f32) {
        for block in &mut self.blocks {
            block.limit_speed(simd, top_speed);
        }
        let (positions, velocities) = (&shared.positions[self.own.clone()], &shared.velocities[self.own.clone()]);
        let blocks = positions.chunks(LANES).zip(velocities.chunks(LANES)).zip(&self.blocks);
        for (first, ((positions, velocities), block)) in (0..).step_by(LANES).zip(blocks) {
            let [x, y, z] = [0, 1, 2].map(|axis| self.positions.row(axis, first));
            for ((position, velocity), lane) in positions.iter().zip(velocities).zip(0..LANES) {
                position.set([x[lane], y[lane], z[lane]].into());
                velocity.set_float(block.velocity.get(lane));
            }
        }
    }
}
