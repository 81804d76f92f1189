//! The CPU engine. It uses SIMD, and divides the tiles among the threads.

use super::constraint::Constraints;
use super::corrections::{CorrectionState, Corrections};
use super::elements::TileElements;
use super::shared::Shared;
use super::tile::{Scratch, Tile};
use super::{Conditions, Correction, Engine, Setting, Timing, Yarns, lock, membrane};
use crate::cloth::spin_barrier;
use crate::error::Result;
use fearless_simd::{Level, Simd, dispatch};
use glam::Vec3;
use rayon::prelude::*;
use std::sync::Mutex;

pub(super) struct Cpu {
    timing: Timing,
    tiles: Vec<Mutex<Tile>>,
    /// One set of scratch buffers for each thread's share of the tiles.
    scratches: Vec<Mutex<Scratch>>,
    shared: Shared,
    corrections: CorrectionState,
    substeps_done: usize,
}

impl Cpu {
    pub fn new(setting: &Setting) -> Result<Self> {
        let Setting { model, timing, inertia, .. } = *setting;
        let (quads, springs) = match &setting.yarns {
            Yarns::Woven => (membrane::quads(model), &[][..]),
            Yarns::Springs(springs) => (Vec::new(), &springs[..]),
        };
        let shares = TileElements::for_each_tile(model, &quads, springs);
        let tiles = model.tiles.par_iter().zip(&shares).map(|(own, share)| Tile::new(setting, own.clone(), share));
        let tiles: Vec<_> = tiles.map(|tile| tile.map(Mutex::new)).collect::<Result<_>>()?;
        let scratches =
            (0..rayon::current_num_threads().min(tiles.len())).map(|_| Mutex::new(Scratch::new())).collect();
        let inverse_mass = (0..inertia.len()).map(|vertex| setting.inverse_mass(vertex)).collect();
        let zeros = vec![Vec3::ZERO; inertia.len()];
        let corrections = CorrectionState {
            inertia: inertia.to_vec(),
            inverse_mass,
            wind: zeros.clone(),
            preloads: zeros.clone(),
            shifts: zeros,
            touched: Vec::new(),
        };
        Ok(Self { timing, tiles, scratches, shared: Shared::new(&model.positions), corrections, substeps_done: 0 })
    }
}

impl Engine for Cpu {
    fn collision_step(
        &mut self,
        conditions: &Conditions,
        (_, wind): (&[Vec3], &[Vec3]),
        constraints: &mut [&mut dyn Constraints],
    ) -> Result<Option<Vec<Vec3>>> {
        let Self { timing, tiles, scratches, shared, corrections, substeps_done } = self;
        for ((cell, own), &force) in shared.forces.iter().zip(&mut corrections.wind).zip(wind) {
            *own = force;
            cell.set_float(force);
        }
        let between_force_steps =
            Mutex::new((constraints, Corrections { shared, state: corrections, force_step: timing.force_step }));
        let (level, shares) = (Level::new(), scratches.len());
        spin_barrier::run(timing.force_steps * (1 + timing.substeps), shares, |stage, share| {
            let (force_step, step) = (stage / (1 + timing.substeps), stage % (1 + timing.substeps));
            if step > 0 {
                let parity = (*substeps_done + force_step * timing.substeps + step) % 2;
                let work = Substep { shared, conditions, timing, force_step, index: step - 1, parity };
                let scratch = &mut *lock(&scratches[share]);
                for tile in &tiles[tiles.len() * share / shares..tiles.len() * (share + 1) / shares] {
                    dispatch!(level, simd => work.advance(simd, &mut lock(tile), scratch));
                }
            } else if share == 0 {
                let (constraints, corrections) = &mut *lock(&between_force_steps);
                corrections.clear();
                constraints.iter_mut().for_each(|list| list.apply(corrections));
                corrections.publish();
            }
        });
        *substeps_done += timing.force_steps * timing.substeps;
        let is_finite = shared.velocities.iter().all(|cell| cell.get_float().is_finite());
        Ok(is_finite.then(|| (0..shared.positions.len() as u32).map(|vertex| shared.position(vertex)).collect()))
    }

    fn correct(&mut self, corrections: &[Correction]) -> Result<()> {
        let mut rest = corrections;
        for tile in &self.tiles {
            let tile = &mut *lock(tile);
            let (own, later) = rest.split_at(rest.partition_point(|next| tile.owns(next.vertex)));
            own.iter().for_each(|correction| tile.correct(correction, &self.shared));
            rest = later;
        }
        Ok(())
    }
}

struct Substep<'a> {
    shared: &'a Shared,
    conditions: &'a Conditions,
    timing: &'a Timing,
    force_step: usize,
    /// The substep's index within its force step.
    index: usize,
    parity: usize,
}

impl Substep<'_> {
    #[inline(always)]
    fn advance<S: Simd>(&self, simd: S, tile: &mut Tile, scratch: &mut Scratch) {
        if self.index == 0 {
            tile.begin_force_step(
                simd,
                scratch,
                self.shared,
                self.conditions,
                (self.timing.force_step, self.force_step == 0),
            );
        }
        tile.substep(simd, scratch, self.shared, self.parity, self.timing.substep);
        if self.index + 1 == self.timing.substeps {
            tile.end_force_step(simd, self.shared, self.conditions.top_speed);
        }
    }
}
