//! A patch of cloth that one thread advances alone.
//!
//! A tile works out every face and hinge that touches its vertices, so those on its border are worked
//! out twice, and no thread ever adds to another's forces.

use super::elements::{Elements, Share};
use super::lanes::{LANES, SLOTS, Slots};
use super::particles::{self, Block, Traits};
use super::planes::{Forces, Planes};
use super::shared::{QUANTUM, Shared, quantise};
use super::{Conditions, Setting};
use crate::error::{Result, ensure};
use fearless_simd::{Simd, f32x16, i32x16, prelude::*};
use std::ops::Range;

pub(super) struct Tile {
    /// The vertices that it moves. They fill its first slots, padded to whole blocks.
    own: Range<usize>,
    /// Others' vertices, in the slots after that.
    borrowed: Vec<u32>,
    /// The slots of its elements that cross its border: its own, which it tells the others of, and theirs.
    lent: Vec<u16>,
    watched: Vec<(u16, u32)>,
    positions: Box<Planes<i32>>,
    blocks: Vec<Block>,
    traits: Vec<Traits>,
    elements: Elements,
}

/// Room for one tile at a time. Each thread keeps one, which stays in its cache.
pub(super) struct Bench {
    slots: Box<Slots<i32>>,
    heading: Box<Planes<i32>>,
    forces: Forces,
}

impl Bench {
    pub fn new() -> Self {
        Self { slots: Slots::boxed(), heading: Planes::boxed(), forces: Forces::new() }
    }
}

impl Tile {
    pub fn new(setting: &Setting, own: Range<usize>, share: &Share) -> Result<Self> {
        let (padded, is_own) = (own.len().next_multiple_of(LANES), |vertex: &u32| own.contains(&(*vertex as usize)));
        let in_order = |mut vertices: Vec<u32>| {
            vertices.sort_unstable();
            vertices.dedup();
            vertices
        };
        let crossing =
            in_order(share.yarns().filter(|vertices| !vertices.iter().all(is_own)).flatten().copied().collect());
        let hinged = share.hinges.iter().flat_map(|hinge| &hinge.vertices);
        let borrowed = in_order(crossing.iter().chain(hinged).copied().filter(|vertex| !is_own(vertex)).collect());
        ensure!(padded + borrowed.len() + 2 * LANES <= SLOTS, "too many triangles meet in one place to be simulated");
        let slot = |vertex: u32| match borrowed.binary_search(&vertex) {
            Ok(place) => (padded + place) as u16,
            Err(_) => (vertex as usize - own.start) as u16,
        };
        let (elements, mut positions) = (Elements::new(setting, share, &slot), Planes::boxed());
        let lent = crossing.iter().copied().filter(is_own).map(slot).collect();
        let watched = crossing.iter().filter(|vertex| !is_own(vertex)).map(|&vertex| (slot(vertex), vertex)).collect();
        for (slot, &position) in setting.model.positions[own.clone()].iter().enumerate() {
            positions.set(slot, quantise(position).to_array());
        }
        let block = |first: usize| {
            particles::block(setting.model, first..own.end.min(first + LANES), setting.inertia, &setting.timing)
        };
        let (blocks, traits) = own.clone().step_by(LANES).map(block).unzip();
        Ok(Self { own, borrowed, lent, watched, positions, blocks, traits, elements })
    }

    /// Drops the forces on others' vertices, so that the bench is clean for the next tile.
    #[inline(always)]
    fn tidy<S: Simd>(&self, simd: S, forces: &mut Forces) {
        for block in 0..self.borrowed.len().div_ceil(LANES) {
            forces.take(simd, (self.blocks.len() + block) * LANES);
        }
    }

    /// Works out the forces that are held for the tick. Bending is taken where the cloth is heading,
    /// not where it is, which keeps so long a step stable.
    #[inline(always)]
    pub fn begin_tick<S: Simd>(
        &mut self,
        simd: S,
        bench: &mut Bench,
        shared: &Shared,
        conditions: &Conditions,
        (tick, is_first): (f32, bool),
    ) {
        for (slot, cell) in shared.forces[self.own.clone()].iter().enumerate() {
            bench.forces.sheets[1].set(slot, cell.get_float().to_array());
        }
        for (slot, &vertex) in (self.blocks.len() * LANES..).zip(&self.borrowed) {
            let step =
                (shared.velocity(vertex) * (tick / QUANTUM)).to_array().map(|part| part.round_ties_even() as i32);
            bench.heading.set(slot, shared.positions[vertex as usize].get().wrapping_add(step.into()).to_array());
        }
        for (index, block) in self.blocks.iter().enumerate() {
            let step = block.velocity.load(simd) * f32x16::splat(simd, tick / QUANTUM);
            bench.heading.store(index * LANES, self.positions.moved(simd, index * LANES, step));
        }
        self.elements.bend(simd, &bench.heading, &mut bench.slots, &mut bench.forces);
        self.tidy(simd, &mut bench.forces);
        for (index, (block, traits)) in self.blocks.iter_mut().zip(&mut self.traits).enumerate() {
            let here =
                self.positions.minus(simd, index * LANES, [i32x16::splat(simd, 0); 3]) * f32x16::splat(simd, QUANTUM);
            block.begin_tick(simd, traits, here, bench.forces.take(simd, index * LANES), conditions, (tick, is_first));
        }
    }

    /// `parity` alternates from one substep to the next.
    #[inline(always)]
    pub fn substep<S: Simd>(&mut self, simd: S, bench: &mut Bench, shared: &Shared, parity: usize, substep: f32) {
        for &(slot, vertex) in &self.watched {
            self.positions.set(slot as usize, shared.borders[parity][vertex as usize].get().to_array());
        }
        self.elements.stretch(simd, &self.positions, &mut bench.slots, &mut bench.forces);
        self.tidy(simd, &mut bench.forces);
        for (index, block) in self.blocks.iter_mut().enumerate() {
            let step = block.advance(simd, bench.forces.take(simd, index * LANES), substep);
            self.positions.store(index * LANES, self.positions.moved(simd, index * LANES, step));
        }
        let border = &shared.borders[1 - parity][self.own.clone()];
        for &slot in &self.lent {
            border[slot as usize].set(self.positions.get(slot as usize).into());
        }
    }

    #[inline(always)]
    pub fn end_tick<S: Simd>(&mut self, simd: S, shared: &Shared, top_speed: f32) {
        for block in &mut self.blocks {
            block.limit_speed(simd, top_speed);
        }
        let cells = shared.positions[self.own.clone()].iter().zip(&shared.velocities[self.own.clone()]);
        for (slot, (position, velocity)) in cells.enumerate() {
            position.set(self.positions.get(slot).into());
            velocity.set_float(self.blocks[slot / LANES].velocity.get(slot % LANES));
        }
    }
}
