//! The default solver: the fabric's own forces, integrated explicitly in steps short enough for its
//! stiffest yarn. Nothing iterates or has to converge, so cloth at rest is exactly as stiff as its
//! fabric at any mesh spacing. The harmonic solver is the same with [`springs`] for its yarns.

mod bending;
pub(super) mod constraint;
mod corrections;
mod cpu;
mod diamonds;
mod elements;
#[cfg(feature = "app")]
mod gpu;
pub(super) mod lanes;
mod membrane;
mod particles;
pub(crate) mod processor;
mod shared;
mod soa;
pub(crate) mod springs;
#[cfg(test)]
mod tests;
mod tile;
mod timing;
mod wind;

pub(super) use constraint::{Constraint, Constraints, Record, TargetConstraint};
pub(super) use corrections::{BAUMGARTE_FACTOR, Corrections};

use super::contact::SelfContact;
use super::model::Model;
use super::obstacles::Obstacles;
use crate::error::{Result, ensure};
use crate::scene::SolverKind;
use glam::Vec3;
use processor::Processor;
use springs::Spring;
use std::sync::{Mutex, MutexGuard, PoisonError};
use timing::{COLLISION_STEP, Timing};

/// Seconds.
pub(super) const FRAME: f32 = 2.0 * COLLISION_STEP;
/// How many times as stiff as it is the cloth may be taken to be, to get past a failure.
const MAX_SAFETY_FACTOR: f32 = 64.0;
/// Metres in a sweep.
const LONGEST_SNAP: f32 = 1.0;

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
    processor: Processor,
    /// It is built anew from the model after a failure.
    engine: Box<dyn Engine>,
    timing: Timing,
    /// kg.
    inertia: Vec<f32>,
    safety_factor: f32,
    time: f32,
}

trait Engine: Send + Sync {
    /// Takes the cloth from its positions through one sweep, with the wind's forces if there are any. Returns the
    /// new positions, unless the cloth has flown apart.
    fn collision_step(
        &mut self,
        conditions: &Conditions,
        positions_and_wind: (&[Vec3], &[Vec3]),
        constraints: &mut [&mut dyn Constraints],
    ) -> Result<Option<Vec<Vec3>>>;
}

/// What an engine is built from.
struct Setting<'a> {
    model: &'a Model,
    yarns: Yarns,
    timing: Timing,
    inertia: &'a [f32],
}

enum Yarns {
    Woven,
    Springs(Vec<Spring>),
}

impl Setting<'_> {
    fn inverse_mass(&self, vertex: usize) -> f32 {
        if self.model.vertices[vertex].pin.is_some() { 0.0 } else { 1.0 / self.inertia[vertex] }
    }
}

fn start(
    model: &Model,
    conditions: &Conditions,
    processor: Processor,
    safety_factor: f32,
) -> Result<(Box<dyn Engine>, Timing, Vec<f32>)> {
    let (timing, inertia) = timing::choose(model, conditions, safety_factor);
    let yarns = match conditions.solver {
        SolverKind::Default => Yarns::Woven,
        SolverKind::Harmonic => Yarns::Springs(springs::along_edges(model, &inertia, timing.substep)),
    };
    Ok((processor.engine(&Setting { model, yarns, timing, inertia: &inertia })?, timing, inertia))
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Solver {
    /// It runs on the processor that was chosen for cloth of its size, with all the threads of the current pool.
    pub fn new(model: Model, conditions: Conditions) -> Result<Self> {
        Self::on(Processor::chosen_for(model.positions.len()), model, conditions)
    }

    pub fn on(mut processor: Processor, model: Model, conditions: Conditions) -> Result<Self> {
        let (engine, timing, inertia) = start(&model, &conditions, processor, 1.0)
            .or_else(|error| processor.fall_back(error).and_then(|()| start(&model, &conditions, processor, 1.0)))?;
        let (velocities, contact) =
            (vec![Vec3::ZERO; inertia.len()], conditions.self_contact.then(|| SelfContact::new(&model)));
        Ok(Self {
            model,
            conditions,
            velocities,
            contact,
            processor,
            engine,
            timing,
            inertia,
            safety_factor: 1.0,
            time: 0.0,
        })
    }

    /// With the harmonic solver, these take the place of the springs on the mesh's edges.
    pub fn respring(&mut self, pairs: &[[u32; 2]], stiffness: f32) -> Result<()> {
        let Self { model, inertia, timing, .. } = &*self;
        let yarns = Yarns::Springs(springs::between(pairs, stiffness, model, inertia, timing.substep));
        self.engine = self.processor.engine(&Setting { model, yarns, timing: *timing, inertia })?;
        Ok(())
    }

    pub fn substeps_in_a_frame(&self) -> usize {
        2 * self.timing.force_steps * self.timing.substeps
    }

    pub fn model(&self) -> &Model {
        &self.model
    }

    /// How many times its mass the middling vertex's inertia is.
    pub fn inertia_ratio(&self) -> f32 {
        let vertices = self.model.vertices.iter().zip(&self.inertia);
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

    /// Advances one frame. `pulls` act before every tick.
    pub fn step(&mut self, pulls: &mut [&mut dyn Constraints]) -> Result<()> {
        for collision_step in 0..2 {
            let wind = self.wind();
            self.conditions.obstacles.skin.iter_mut().for_each(|skin| skin.sort());
            if collision_step == 0 {
                self.conditions.obstacles.measure_clearance(&self.model.positions);
            }
            if let Some(contact) = &mut self.contact {
                contact.search(
                    &self.model,
                    &self.velocities,
                    &self.conditions.obstacles.clearance_scale,
                    COLLISION_STEP,
                );
            }
            let mut constraints: Vec<&mut dyn Constraints> = pulls.iter_mut().map(|list| &mut **list as _).collect();
            constraints.extend(self.model.notions.constraints());
            constraints.extend(self.contact.as_mut().map(SelfContact::constraints));
            let outcome =
                self.engine.collision_step(&self.conditions, (&self.model.positions, &wind), &mut constraints);
            self.conditions.obstacles.skin.iter_mut().for_each(|skin| skin.advance(COLLISION_STEP));
            self.time += COLLISION_STEP;
            self.accept_or_roll_back(outcome)?;
        }
        Ok(())
    }

    fn wind(&self) -> Vec<Vec3> {
        if self.conditions.wind == Vec3::ZERO {
            return Vec::new();
        }
        let air = wind::Air { wind: self.conditions.wind, time: self.time, span: COLLISION_STEP };
        air.forces(&self.model.triangles(), &self.model.positions, &self.velocities, &self.inertia)
    }

    /// Cloth that is unstable need not overflow, but it outruns the speed limit. That starts at a few vertices, and
    /// a sweep later they are too far away for any step to bring back.
    fn has_diverged(&self, positions: &[Vec3]) -> bool {
        // Overstretched cloth snaps back fast however short the step, so the shortest is allowed that.
        let reach = if self.safety_factor < MAX_SAFETY_FACTOR {
            4.0 * self.conditions.top_speed * COLLISION_STEP
        } else {
            LONGEST_SNAP
        };
        positions.iter().zip(&self.model.positions).any(|(now, then)| now.distance_squared(*then) > reach * reach)
    }

    fn accept_or_roll_back(&mut self, outcome: Result<Option<Vec<Vec3>>>) -> Result<()> {
        match outcome {
            Ok(Some(positions)) if self.has_diverged(&positions) => self.safety_factor *= 4.0,
            Ok(Some(positions)) => {
                let before = std::mem::replace(&mut self.model.positions, positions);
                self.velocities =
                    self.model.positions.iter().zip(before).map(|(now, then)| (now - then) / COLLISION_STEP).collect();
                return Ok(());
            }
            Ok(None) => self.safety_factor *= 4.0,
            Err(error) => self.processor.fall_back(error)?,
        }
        ensure!(
            self.safety_factor <= MAX_SAFETY_FACTOR,
            "the cloth cannot be kept stable; look for a pin or seam that tears it"
        );
        self.velocities.fill(Vec3::ZERO);
        (self.engine, self.timing, self.inertia) =
            start(&self.model, &self.conditions, self.processor, self.safety_factor)?;
        Ok(())
    }
}
