//! The CPU engine. It uses SIMD, and divides the tiles among the threads.

use super::constraint::{Constraints, Schedule};
use super::corrections::Corrections;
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
    substeps_done: usize,
}

impl Cpu {
    pub fn new(setting: &Setting) -> Result<Self> {
        let Setting { model, timing, .. } = *setting;
        let (quads, springs) = match &setting.yarns {
            Yarns::Woven => (membrane::quads(model), &[][..]),
            Yarns::Springs(springs) => (Vec::new(), &springs[..]),
        };
        let shares = TileElements::for_each_tile(model, &quads, springs);
        let tiles = model.tiles.par_iter().zip(&shares).map(|(own, share)| Tile::new(setting, own.clone(), share));
        let tiles: Vec<_> = tiles.map(|tile| tile.map(Mutex::new)).collect::<Result<_>>()?;
        let scratches =
            (0..rayon::current_num_threads().min(tiles.len())).map(|_| Mutex::new(Scratch::new())).collect();
        let shared = Shared::new(&model.positions, |vertex| setting.inverse_mass(vertex));
        Ok(Self { timing, tiles, scratches, shared, substeps_done: 0 })
    }
}

impl Engine for Cpu {
    fn collision_step(
        &mut self,
        conditions: &Conditions,
        (_, wind): (&[Vec3], &[Vec3]),
        constraints: &mut [&mut dyn Constraints],
    ) -> Result<Option<Vec<Vec3>>> {
        let (Self { timing, tiles, scratches, shared, substeps_done }, mut schedule) = (self, Schedule::default());
        constraints.iter_mut().for_each(|list| list.schedule(&mut schedule));
        // Each force step has a stage for the constraints that must be applied in turn, one for the zones, and then its
        // substeps. A stage with nothing to do is left out.
        let has_work = [!schedule.in_turn.is_empty(), schedule.zones.iter().any(|zone| !zone.is_empty())];
        let (in_turn, zones) = (Mutex::new(schedule.in_turn), schedule.zones.map(Mutex::new));
        let first_substep = has_work.into_iter().filter(|&own| own).count();
        let (level, shares, stages) = (Level::new(), scratches.len(), first_substep + timing.substeps);
        let apply = |lists: &Mutex<Vec<&mut dyn Constraints>>| {
            let corrections = &mut Corrections { shared, force_step: timing.force_step };
            lock(lists).iter_mut().for_each(|list| list.apply(corrections));
        };
        spin_barrier::run(timing.force_steps * stages, shares, |stage, share| {
            let (force_step, step) = (stage / stages, stage % stages);
            if let Some(index) = step.checked_sub(first_substep) {
                let parity = (*substeps_done + force_step * timing.substeps + index + 1) % 2;
                let work = Substep { shared, conditions, wind, timing, force_step, index, parity };
                let scratch = &mut *lock(&scratches[share]);
                for tile in &tiles[tiles.len() * share / shares..tiles.len() * (share + 1) / shares] {
                    dispatch!(level, simd => work.advance(simd, &mut lock(tile), scratch));
                }
            } else if step > 0 || !has_work[0] {
                zones.iter().skip(share).step_by(shares).for_each(apply);
            } else if share == 0 {
                apply(&in_turn);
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
    wind: &'a [Vec3],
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
                self.wind,
                (self.timing.force_step, self.force_step == 0),
            );
        }
        tile.substep(simd, scratch, self.shared, self.parity, self.timing.substep);
        if self.index + 1 == self.timing.substeps {
            tile.end_force_step(simd, self.shared, self.conditions.top_speed);
        }
    }
}
