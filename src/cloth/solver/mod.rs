//! The default solver: the fabric's own forces, integrated explicitly in steps short enough for its
//! stiffest yarn. Nothing iterates or has to converge, so cloth at rest is exactly as stiff as its
//! fabric at any mesh spacing. The harmonic solver is the same with [`springs`] for its yarns.

mod bending;
pub(super) mod lanes;
mod membrane;
mod nudges;
mod particles;
mod shared;
pub(crate) mod springs;
mod team;
mod tile;
mod timing;
mod wind;

pub(super) use nudges::{Nudges, RECOVERY, Tug};

use super::contact::SelfContact;
use super::model::Model;
use super::obstacles::Obstacles;
use crate::error::{Result, ensure};
use crate::scene::SolverKind;
use fearless_simd::{Level, Simd, dispatch};
use glam::Vec3;
use nudges::NudgeState;
use rayon::prelude::*;
use shared::Shared;
use std::sync::{Mutex, MutexGuard, PoisonError};
use tile::{Bench, Tile};
use timing::{SWEEP, Timing};

/// Seconds.
pub(super) const FRAME: f32 = 2.0 * SWEEP;
/// How many times as stiff as it is the cloth may be taken to be, to get past a failure.
const MOST_CAUTION: f32 = 64.0;

#[derive(Clone)]
pub(super) struct Conditions {
    pub obstacles: Obstacles,
    /// The share of its velocity that the cloth loses per second.
    pub damping: f32,
    /// m/s. It bounds how far cloth goes between searches for contact.
    pub top_speed: f32,
    pub wind: Vec3,
    pub self_contact: bool,
    pub solver: SolverKind,
}

impl Conditions {
    pub fn for_garments(obstacles: Obstacles) -> Self {
        Self {
            obstacles,
            damping: 5.0,
            top_speed: 2.5,
            wind: Vec3::ZERO,
            self_contact: true,
            solver: SolverKind::Default,
        }
    }
}

pub(super) struct Solver {
    /// Its positions are those at the end of the last frame.
    model: Model,
    pub conditions: Conditions,
    velocities: Vec<Vec3>,
    contact: Option<SelfContact>,
    engine: Engine,
    caution: f32,
    time: f32,
}

/// The state that is built anew from the model after a failure.
struct Engine {
    timing: Timing,
    tiles: Vec<Mutex<Tile>>,
    /// One for each thread's share of the tiles.
    benches: Vec<Mutex<Bench>>,
    shared: Shared,
    nudges: NudgeState,
    substeps_done: usize,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Solver {
    /// It runs on all the threads of the current pool.
    pub fn new(model: Model, conditions: Conditions) -> Result<Self> {
        Ok(Self {
            velocities: vec![Vec3::ZERO; model.positions.len()],
            contact: conditions.self_contact.then(|| SelfContact::new(&model)),
            engine: Engine::new(&model, conditions.solver, 1.0)?,
            caution: 1.0,
            time: 0.0,
            model,
            conditions,
        })
    }

    pub fn model(&self) -> &Model {
        &self.model
    }

    /// How many times its mass the middling vertex's inertia is.
    pub fn inertia_ratio(&self) -> f32 {
        let vertices = self.model.vertices.iter().zip(&self.engine.nudges.inertia);
        let mut ratios: Vec<f32> = vertices.map(|(vertex, inertia)| inertia / vertex.mass).collect();
        *ratios.select_nth_unstable_by(self.velocities.len() / 2, f32::total_cmp).1
    }

    /// How many edges passed through cloth when contact was last searched for.
    pub fn crossings(&self) -> usize {
        self.contact.as_ref().map_or(0, |contact| contact.crossings().len())
    }

    /// How many of those were one layer passing through itself.
    pub fn crossings_in(&self, layer: usize) -> usize {
        self.contact.iter().flat_map(SelfContact::crossings).filter(|&&layers| layers == [layer; 2]).count()
    }

    pub fn crossings_between_layers(&self) -> usize {
        self.contact.iter().flat_map(SelfContact::crossings).filter(|[a, b]| a != b).count()
    }

    /// Advances one frame. `act` is called before every tick, to pull at the cloth.
    pub fn step(&mut self, mut act: impl FnMut(&mut Nudges) + Send) -> Result<()> {
        for sweep in 0..2 {
            self.blow();
            if let Obstacles { skin: Some(skin), room, .. } = &mut self.conditions.obstacles {
                skin.sort();
                if sweep == 0 {
                    self.model
                        .positions
                        .par_iter()
                        .with_min_len(256)
                        .map(|&point| skin.room_at(point))
                        .collect_into_vec(room);
                }
            }
            if let Some(contact) = &mut self.contact {
                contact.search(&self.model, &self.velocities, &self.conditions.obstacles.room, SWEEP);
            }
            self.engine.sweep(&self.conditions, |nudges| {
                act(nudges);
                self.model.notions.pull(nudges);
                self.contact.iter_mut().for_each(|contact| contact.resolve(nudges));
            });
            self.conditions.obstacles.skin.iter_mut().for_each(|skin| skin.advance(SWEEP));
            self.time += SWEEP;
            self.accept_or_roll_back()?;
        }
        Ok(())
    }

    fn blow(&mut self) {
        if self.conditions.wind != Vec3::ZERO {
            let air = wind::Air { wind: self.conditions.wind, time: self.time, span: SWEEP };
            let Engine { nudges, shared, .. } = &mut self.engine;
            nudges.wind = air.forces(&self.model.triangles(), &self.model.positions, &self.velocities, &nudges.inertia);
            shared.forces.iter().zip(&nudges.wind).for_each(|(cell, &force)| cell.set_float(force));
        }
    }

    fn accept_or_roll_back(&mut self) -> Result<()> {
        let shared = &self.engine.shared;
        if shared.velocities.iter().all(|cell| cell.get_float().is_finite()) {
            for (vertex, (position, velocity)) in (0..).zip(self.model.positions.iter_mut().zip(&mut self.velocities)) {
                let now = shared.position(vertex);
                *velocity = (now - std::mem::replace(position, now)) / SWEEP;
            }
        } else {
            self.caution *= 4.0;
            ensure!(
                self.caution <= MOST_CAUTION,
                "the cloth cannot be kept stable; look for a pin or seam that tears it"
            );
            self.velocities.fill(Vec3::ZERO);
            self.engine = Engine::new(&self.model, self.conditions.solver, self.caution)?;
        }
        Ok(())
    }
}

impl Engine {
    fn new(model: &Model, kind: SolverKind, caution: f32) -> Result<Self> {
        let (timing, inertia) = timing::choose(model, kind, caution);
        let tiles: Vec<_> = tile::tiles(model, kind, &inertia, &timing)?.into_iter().map(Mutex::new).collect();
        let benches = (0..rayon::current_num_threads().min(tiles.len())).map(|_| Mutex::new(Bench::new())).collect();
        let free =
            |(vertex, inertia): (&super::model::Vertex, &f32)| if vertex.pin.is_some() { 0.0 } else { 1.0 / inertia };
        let (mobility, zeros) =
            (model.vertices.iter().zip(&inertia).map(free).collect(), vec![Vec3::ZERO; inertia.len()]);
        let nudges = NudgeState { inertia, mobility, wind: zeros.clone(), shifts: zeros, touched: Vec::new() };
        Ok(Self { timing, tiles, benches, shared: Shared::new(&model.positions), nudges, substeps_done: 0 })
    }

    fn sweep(&mut self, conditions: &Conditions, nudge: impl FnMut(&mut Nudges) + Send) {
        let Self { timing, tiles, benches, shared, nudges, substeps_done } = self;
        let between_ticks = Mutex::new((nudge, Nudges { shared, state: nudges, tick: timing.tick }));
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
                let (nudge, nudges) = &mut *lock(&between_ticks);
                nudges.clear();
                nudge(nudges);
                nudges.publish();
            }
        });
        *substeps_done += timing.ticks * timing.substeps;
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
