//! The engine that runs on the processor's vector units, a tile to a thread.

use super::constraint::Constraints;
use super::elements::Share;
use super::nudges::{NudgeState, Nudges};
use super::shared::Shared;
use super::tile::{Bench, Tile};
use super::{Conditions, Engine, Setting, Timing, Yarns, lock, membrane};
use crate::cloth::team;
use crate::error::Result;
use fearless_simd::{Level, Simd, dispatch};
use glam::Vec3;
use rayon::prelude::*;
use std::sync::Mutex;

pub(super) struct Cpu {
    timing: Timing,
    tiles: Vec<Mutex<Tile>>,
    /// One for each thread's share of the tiles.
    benches: Vec<Mutex<Bench>>,
    shared: Shared,
    nudges: NudgeState,
    substeps_done: usize,
}

impl Cpu {
    pub fn new(setting: &Setting) -> Result<Self> {
        let Setting { model, timing, inertia, .. } = *setting;
        let (quads, springs) = match &setting.yarns {
            Yarns::Woven => (membrane::quads(model), &[][..]),
            Yarns::Springs(springs) => (Vec::new(), &springs[..]),
        };
        let shares = Share::for_each_tile(model, &quads, springs);
        let tiles = model.tiles.par_iter().zip(&shares).map(|(own, share)| Tile::new(setting, own.clone(), share));
        let tiles: Vec<_> = tiles.map(|tile| tile.map(Mutex::new)).collect::<Result<_>>()?;
        let benches = (0..rayon::current_num_threads().min(tiles.len())).map(|_| Mutex::new(Bench::new())).collect();
        let (mobility, zeros) =
            ((0..inertia.len()).map(|vertex| setting.mobility(vertex)).collect(), vec![Vec3::ZERO; inertia.len()]);
        let nudges =
            NudgeState { inertia: inertia.to_vec(), mobility, wind: zeros.clone(), shifts: zeros, touched: Vec::new() };
        Ok(Self { timing, tiles, benches, shared: Shared::new(&model.positions), nudges, substeps_done: 0 })
    }
}

impl Engine for Cpu {
    fn sweep(
        &mut self,
        conditions: &Conditions,
        (_, wind): (&[Vec3], &[Vec3]),
        constraints: &mut [&mut dyn Constraints],
    ) -> Result<Option<Vec<Vec3>>> {
        let Self { timing, tiles, benches, shared, nudges, substeps_done } = self;
        for ((cell, own), &force) in shared.forces.iter().zip(&mut nudges.wind).zip(wind) {
            *own = force;
            cell.set_float(force);
        }
        let between_ticks = Mutex::new((constraints, Nudges { shared, state: nudges, tick: timing.tick }));
        let (level, shares) = (Level::new(), benches.len());
        team::run(timing.ticks * (1 + timing.substeps), shares, |stage, share| {
            let (tick, step) = (stage / (1 + timing.substeps), stage % (1 + timing.substeps));
            if step > 0 {
                let parity = (*substeps_done + tick * timing.substeps + step) % 2;
                let work = Substep { shared, conditions, timing, tick, index: step - 1, parity };
                let bench = &mut *lock(&benches[share]);
                for tile in &tiles[tiles.len() * share / shares..tiles.len() * (share + 1) / shares] {
                    dispatch!(level, simd => work.advance(simd, &mut lock(tile), bench));
                }
            } else if share == 0 {
                let (constraints, nudges) = &mut *lock(&between_ticks);
                nudges.clear();
                constraints.iter_mut().for_each(|list| list.apply(nudges));
                nudges.publish();
            }
        });
        *substeps_done += timing.ticks * timing.substeps;
        let is_finite = shared.velocities.iter().all(|cell| cell.get_float().is_finite());
        Ok(is_finite.then(|| (0..shared.positions.len() as u32).map(|vertex| shared.position(vertex)).collect()))
    }
}

struct Substep<'a> {
    shared: &'a Shared,
    conditions: &'a Conditions,
    timing: &'a Timing,
    tick: usize,
    /// Within the tick.
    index: usize,
    parity: usize,
}

impl Substep<'_> {
    #[inline(always)]
    fn advance<S: Simd>(&self, simd: S, tile: &mut Tile, bench: &mut Bench) {
        if self.index == 0 {
            tile.begin_tick(simd, bench, self.shared, self.conditions, (self.timing.tick, self.tick == 0));
        }
        tile.substep(simd, bench, self.shared, self.parity, self.timing.substep);
        if self.index + 1 == self.timing.substeps {
            tile.end_tick(simd, self.shared, self.conditions.top_speed);
        }
    }
}
