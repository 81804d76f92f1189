//! A patch of cloth that one thread advances alone.
//!
//! A tile works out every face and hinge that touches its vertices, so those on its border are worked
//! out twice, and no thread ever adds to another's forces.

use super::lanes::{LANES, SLOTS, Slots, deal};
use super::particles::{self, Block, Traits};
use super::shared::{Shared, quantise};
use super::{Conditions, Timing, bending, membrane, springs};
use crate::cloth::model::{Hinge, Model};
use crate::error::{Result, ensure};
use crate::scene::SolverKind;
use fearless_simd::Simd;
use glam::IVec3;
use rayon::prelude::*;
use std::collections::HashMap;
use std::ops::Range;

pub(super) struct Tile {
    /// The vertices that it moves. They fill its first slots, padded to whole blocks.
    own: Range<usize>,
    /// Others' vertices, in the slots after that: first those of its faces, then of its hinges.
    borrowed: Vec<u32>,
    borrowed_by_faces: usize,
    /// Its own slots that other tiles' faces need.
    lent: Vec<u16>,
    positions: Vec<[i32; 4]>,
    blocks: Vec<Block>,
    traits: Vec<Traits>,
    faces: Vec<membrane::Batch>,
    springs: Vec<springs::Batch>,
    hinges: Vec<bending::Batch>,
}

/// Room for one tile at a time. Each thread keeps one, which stays in its cache.
pub(super) struct Bench {
    positions: Box<Slots<i32>>,
    /// All zero between uses.
    forces: Box<Slots<f32>>,
}

impl Bench {
    pub fn new() -> Self {
        Self { positions: Slots::boxed(), forces: Slots::boxed() }
    }
}

/// For each tile, the elements that touch it.
fn by_tile<'a, T, const N: usize>(model: &Model, elements: &'a [T], vertices: fn(&T) -> [u32; N]) -> Vec<Vec<&'a T>> {
    let mut lists = vec![Vec::new(); model.tiles.len()];
    for element in elements {
        let tiles = vertices(element).map(|vertex| model.tiles.partition_point(|tile| tile.end <= vertex as usize));
        (0..N).filter(|&k| !tiles[..k].contains(&tiles[k])).for_each(|k| lists[tiles[k]].push(element));
    }
    lists
}

pub(super) fn tiles(model: &Model, kind: SolverKind, inertia: &[f32], timing: &Timing) -> Result<Vec<Tile>> {
    let (quads, springs) = match kind {
        SolverKind::Default => (membrane::quads(model), Vec::new()),
        SolverKind::Harmonic => (Vec::new(), springs::along_edges(model, inertia, timing.substep)),
    };
    let quads = by_tile(model, &quads, |quad| quad.vertices);
    let springs = by_tile(model, &springs, |spring| spring.ends);
    let hinges = by_tile(model, &model.hinges, |hinge| hinge.vertices);
    let build = |index: usize| {
        let elements = (&quads[index][..], &springs[index][..], &hinges[index][..]);
        Tile::new(model, model.tiles[index].clone(), elements, inertia, timing)
    };
    (0..model.tiles.len()).into_par_iter().map(build).collect()
}

impl Tile {
    fn new(
        model: &Model,
        own: Range<usize>,
        (quads, springs, hinges): (&[&membrane::Quad], &[&springs::Spring], &[&Hinge]),
        inertia: &[f32],
        timing: &Timing,
    ) -> Result<Self> {
        let padded = own.len().next_multiple_of(LANES);
        let (mut borrowed, mut slots, mut lent) = (Vec::new(), HashMap::new(), Vec::new());
        let mut slot = |vertex: u32| match own.contains(&(vertex as usize)) {
            true => (vertex as usize - own.start) as u16,
            false => *slots.entry(vertex).or_insert_with(|| {
                borrowed.push(vertex);
                (padded + borrowed.len() - 1) as u16
            }),
        };
        let mut last_face_slot = 0;
        let mut note = |slots: &[u16]| {
            if slots.iter().any(|&slot| slot as usize >= padded) {
                lent.extend(slots.iter().filter(|&&slot| (slot as usize) < padded));
            }
            last_face_slot = slots.iter().copied().fold(last_face_slot, u16::max);
        };
        let faces = deal(quads, |batch: &mut membrane::Batch, lane, quad| {
            let slots = quad.vertices.map(&mut slot);
            note(&slots);
            batch.put(lane, quad, slots, model);
        });
        let springs = deal(springs, |batch: &mut springs::Batch, lane, spring| {
            let slots = spring.ends.map(&mut slot);
            note(&slots);
            batch.put(lane, spring, slots);
        });
        let hinges = deal(hinges, |batch: &mut bending::Batch, lane, hinge| {
            batch.put(
                lane,
                hinge,
                hinge.vertices.map(&mut slot),
                hinge.vertices.iter().map(|&v| inertia[v as usize]).fold(f32::MAX, f32::min),
                timing.tick,
            );
        });
        ensure!(padded + borrowed.len() <= SLOTS, "too many triangles meet in one place to be simulated");
        lent.sort_unstable();
        lent.dedup();

        let mut positions: Vec<_> =
            model.positions[own.clone()].iter().map(|&p| quantise(p).extend(0).to_array()).collect();
        positions.resize(padded, [0; 4]);
        let block = |first: usize| particles::block(model, first..own.end.min(first + LANES), inertia, timing);
        let (blocks, traits) = own.clone().step_by(LANES).map(block).unzip();
        let borrowed_by_faces = (last_face_slot as usize + 1).saturating_sub(padded);
        Ok(Self { own, borrowed, borrowed_by_faces, lent, positions, blocks, traits, faces, springs, hinges })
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
        let padded = self.positions.len();
        let heading = |vertex: usize| {
            let step = shared.velocities[vertex].get_float() * tick;
            shared.positions[vertex].get().wrapping_add(quantise(step)).extend(0).to_array()
        };
        for (slot, vertex) in self.own.clone().enumerate() {
            bench.positions.0[slot] = heading(vertex);
            bench.forces.0[slot] = shared.forces[vertex].get_float().extend(0.0).to_array();
        }
        for (slot, &vertex) in bench.positions.0[padded..].iter_mut().zip(&self.borrowed) {
            *slot = heading(vertex as usize);
        }
        for batch in &self.hinges {
            batch.add_forces(simd, &bench.positions, &mut bench.forces);
        }
        bench.forces.0[padded..][..self.borrowed.len()].fill([0.0; 4]);
        let slots = self.positions.as_chunks().0.iter().zip(bench.forces.0.as_chunks_mut().0);
        for ((block, traits), (positions, forces)) in self.blocks.iter_mut().zip(&mut self.traits).zip(slots) {
            block.begin_tick(simd, traits, positions, forces, conditions, (tick, is_first));
        }
    }

    /// `parity` alternates from one substep to the next.
    #[inline(always)]
    pub fn substep<S: Simd>(&mut self, simd: S, bench: &mut Bench, shared: &Shared, parity: usize, substep: f32) {
        let padded = self.positions.len();
        for (slot, &vertex) in bench.positions.0[padded..].iter_mut().zip(&self.borrowed[..self.borrowed_by_faces]) {
            *slot = shared.borders[parity][vertex as usize].get().extend(0).to_array();
        }
        bench.positions.0[..padded].copy_from_slice(&self.positions);
        for batch in &mut self.faces {
            batch.add_forces(simd, &bench.positions, &mut bench.forces);
        }
        for batch in &mut self.springs {
            batch.add_forces(simd, &bench.positions, &mut bench.forces);
        }
        bench.forces.0[padded..][..self.borrowed_by_faces].fill([0.0; 4]);
        let slots = self.positions.as_chunks_mut().0.iter_mut().zip(bench.forces.0.as_chunks_mut().0);
        for (block, (positions, forces)) in self.blocks.iter_mut().zip(slots) {
            block.advance(simd, positions, forces, substep);
        }
        for &slot in &self.lent {
            shared.borders[1 - parity][self.own.start + slot as usize]
                .set(IVec3::from_slice(&self.positions[slot as usize]));
        }
    }

    #[inline(always)]
    pub fn end_tick<S: Simd>(&mut self, simd: S, shared: &Shared, top_speed: f32) {
        for block in &mut self.blocks {
            block.limit_speed(simd, top_speed);
        }
        let cells = shared.positions[self.own.clone()].iter().zip(&shared.velocities[self.own.clone()]);
        for (slot, (position, velocity)) in cells.enumerate() {
            position.set(IVec3::from_slice(&self.positions[slot]));
            velocity.set_float(self.blocks[slot / LANES].velocity.get(slot % LANES));
        }
    }
}
