//! The default solver. It integrates the fabric's own forces explicitly, in steps short enough for the stiffest yarn.
//! Nothing iterates or has to converge, so cloth at rest is exactly as stiff as its fabric at any mesh spacing. The
//! harmonic solver is the same, but with [`springs`] in place of the membrane.
//!
//! Time is divided at three nested rates: the collision step, the force step and the substep. See [`timing`].

mod bending;
pub(super) mod constraint;
mod corrections;
mod cpu;
mod diamonds;
mod elements;
#[cfg(feature = "app")]
pub(super) mod gpu;
pub(super) mod lanes;
mod membrane;
mod multipliers;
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
pub(super) use membrane::strains;

use super::contact::{SelfContact, lift};
use super::flesh;
use super::model::Model;
use super::obstacles::Obstacles;
use crate::error::{Result, ensure};
use crate::scene::SolverKind;
use glam::Vec3;
use processor::Processor;
use springs::Spring;
use std::sync::{Mutex, MutexGuard, PoisonError};
use timing::{COLLISION_STEP, Timing};

/// Length of a frame in seconds: two collision steps.
pub(super) const FRAME: f32 = 2.0 * COLLISION_STEP;
/// Upper limit of the time-step safety factor. Each divergence multiplies the factor by 4, which halves the steps, so
/// this allows three halvings before the simulation fails.
const MAX_SAFETY_FACTOR: f32 = 64.0;
/// Distance in metres that a vertex may move in one collision step once the safety factor is at its limit.
const LONGEST_SNAP: f32 = 1.0;
/// Cloth is softened once it has been left alone for this many frames. Until then its strains, which the multipliers
/// start from, may be those of a mesh that has just been placed.
pub(super) const FRAMES_BEFORE_SOFTENING: u32 = 8;
/// The fewest substeps in each force step that softening must save. It unsettles the cloth a little, which costs a few
/// frames, and the rest of a force step takes about as long as ten substeps.
const LEAST_SAVING: usize = 5;

#[derive(Clone)]
pub(super) struct Conditions {
    pub obstacles: Obstacles,
    /// Linear drag on every vertex: the fraction of its velocity that it loses per second.
    pub damping: f32,
    /// Speed limit in m/s. It bounds how far cloth moves between two rounds of collision detection.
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
    /// The CPU or GPU back end. It is rebuilt from the model after a divergence or a GPU failure.
    engine: Box<dyn Engine>,
    timing: Timing,
    /// Inertial mass of each vertex in kg, after mass scaling.
    inertia: Vec<f32>,
    /// Time-step safety factor: the steps are chosen as if the cloth were this many times stiffer.
    safety_factor: f32,
    /// The frames since the cloth was last pulled at, or a solid moved.
    undisturbed_frames: u32,
    time: f32,
}

trait Engine: Send + Sync {
    /// Advances the cloth by one collision step. It is given the current positions and the wind's force on each vertex,
    /// which is empty in still air. Returns the new positions, or `None` if a velocity is no longer finite.
    fn collision_step(
        &mut self,
        conditions: &Conditions,
        positions_and_wind: (&[Vec3], &[Vec3]),
        constraints: &mut [&mut dyn Constraints],
    ) -> Result<Option<Vec<Vec3>>>;

    /// Moves vertices between two collision steps. The corrections are sorted by vertex.
    fn correct(&mut self, corrections: &[Correction]) -> Result<()>;
}

/// A change to a vertex that collided.
struct Correction {
    vertex: u32,
    position: Vec3,
    velocity_change: Vec3,
}

/// What an engine is built from.
struct Setting<'a> {
    model: &'a Model,
    yarns: Yarns,
    timing: Timing,
    inertia: &'a [f32],
}

/// The model of in-plane stiffness: the orthotropic membrane, or the harmonic solver's springs.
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
    /// Builds a solver on the processor that was chosen for cloth of this size. On the CPU it uses all the threads of
    /// the current pool.
    pub fn new(model: Model, conditions: Conditions) -> Result<Self> {
        Self::on(Processor::chosen_for(model.positions.len()), model, conditions)
    }

    pub fn on(mut processor: Processor, mut model: Model, mut conditions: Conditions) -> Result<Self> {
        let contact = conditions.self_contact.then(|| SelfContact::untangling(&mut model, &conditions.obstacles));
        conditions.obstacles.lifts = lift::initial(&model, &conditions.obstacles);
        let (engine, timing, inertia) = start(&model, &conditions, processor, 1.0)
            .or_else(|error| processor.fall_back(error).and_then(|()| start(&model, &conditions, processor, 1.0)))?;
        let velocities = vec![Vec3::ZERO; inertia.len()];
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
            undisturbed_frames: 0,
            time: 0.0,
        })
    }

    /// Moves cloth that is at rest to another processor. Unlike [`Self::on`], it does not fall back to the CPU.
    #[cfg(feature = "app")]
    pub fn switch_to(&mut self, processor: Processor) -> Result<()> {
        multipliers::stiffen(&mut self.model);
        (self.engine, self.timing, self.inertia) = start(&self.model, &self.conditions, processor, self.safety_factor)?;
        self.processor = processor;
        Ok(())
    }

    /// Fails, with the cause, if the solver has had to leave this processor.
    #[cfg(feature = "app")]
    pub fn check_runs_on(&self, processor: Processor) -> Result<()> {
        ensure!(self.processor == processor, "{}", processor::take_warning().unwrap_or("the GPU failed".to_owned()));
        Ok(())
    }

    /// Replaces the harmonic solver's edge springs with springs of `stiffness` N/m between the given pairs of vertices.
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

    /// The median, over the vertices, of inertial mass divided by true mass.
    pub fn inertia_ratio(&self) -> f32 {
        let vertices = self.model.vertices.iter().zip(&self.inertia);
        let mut ratios: Vec<f32> = vertices.map(|(vertex, inertia)| inertia / vertex.mass).collect();
        *ratios.select_nth_unstable_by(self.velocities.len() / 2, f32::total_cmp).1
    }

    /// Whether there are crossings that may yet come apart.
    pub fn is_untangling(&self) -> bool {
        self.contact.as_ref().is_some_and(SelfContact::is_untangling)
    }

    /// Advances one frame. The constraints in `pulls` are applied before every force step.
    pub fn step(&mut self, pulls: &mut [&mut dyn Constraints]) -> Result<()> {
        self.choose_stiffness(self.conditions.obstacles.is_moving() || pulls.iter().any(|list| !list.is_empty()))?;
        if !self.conditions.obstacles.dents.is_empty() {
            flesh::update_dents(&self.model, &mut self.conditions.obstacles.dents);
        }
        for _ in 0..2 {
            let wind = self.wind();
            if let Some(contact) = &self.contact {
                contact.adjust_lifts(&self.model, &mut self.conditions.obstacles.lifts);
            }
            let mut constraints: Vec<&mut dyn Constraints> = pulls.iter_mut().map(|list| &mut **list as _).collect();
            constraints.extend(self.model.notions.constraints(&self.model.positions));
            constraints.extend(self.contact.as_mut().map(|contact| contact as &mut dyn Constraints));
            let outcome =
                self.engine.collision_step(&self.conditions, (&self.model.positions, &wind), &mut constraints);
            self.conditions.obstacles.advance(COLLISION_STEP);
            self.time += COLLISION_STEP;
            self.accept_or_roll_back(outcome)?;
        }
        Ok(())
    }

    /// Softens cloth that is left alone, and gives it back its stiffness when it is disturbed. Multipliers follow a
    /// changing load too slowly for a hand or a limb, under which a woven would stretch like a knit.
    fn choose_stiffness(&mut self, is_disturbed: bool) -> Result<()> {
        let frames = self.undisturbed_frames;
        self.undisturbed_frames = if is_disturbed { 0 } else { frames.saturating_add(1) };
        let has_changed = match is_disturbed {
            true => frames > FRAMES_BEFORE_SOFTENING && multipliers::stiffen(&mut self.model),
            false => frames == FRAMES_BEFORE_SOFTENING && self.soften(),
        };
        if !has_changed {
            return Ok(());
        }
        (self.engine, self.timing, self.inertia) = start(&self.model, &self.conditions, self.processor, 1.0)?;
        let states = (0..).zip(self.model.positions.iter().zip(&self.velocities));
        let resume = |(vertex, (&position, &velocity_change))| Correction { vertex, position, velocity_change };
        self.engine.correct(&states.map(resume).collect::<Vec<_>>())
    }

    /// Returns whether softening saves enough substeps. If not, the cloth is left as it is.
    fn soften(&mut self) -> bool {
        if self.processor != Processor::Cpu || self.safety_factor > 1.0 || !multipliers::soften(&mut self.model) {
            return false;
        }
        let is_quicker =
            timing::choose(&self.model, &self.conditions, 1.0).0.substeps + LEAST_SAVING <= self.timing.substeps;
        if !is_quicker {
            multipliers::stiffen(&mut self.model);
        }
        is_quicker
    }

    fn wind(&self) -> Vec<Vec3> {
        if self.conditions.wind == Vec3::ZERO {
            return Vec::new();
        }
        let air = wind::Air { wind: self.conditions.wind, time: self.time, span: COLLISION_STEP };
        air.forces(&self.model.triangles(), &self.model.positions, &self.velocities, &self.inertia)
    }

    /// Detects instability as a vertex that outruns the speed limit, since unstable cloth need not overflow. It must be
    /// caught at once: one collision step later, the vertices are too far away for any time step to bring back.
    fn has_diverged(&self, positions: &[Vec3]) -> bool {
        // Overstretched cloth snaps back fast however short the step is, so the limit is relaxed at the shortest step.
        let reach = if self.safety_factor < MAX_SAFETY_FACTOR {
            4.0 * self.conditions.top_speed * COLLISION_STEP
        } else {
            LONGEST_SNAP
        };
        positions.iter().zip(&self.model.positions).any(|(now, then)| now.distance_squared(*then) > reach * reach)
    }

    /// Alters the result of a collision step where cloth has collided with cloth, and tells the engine.
    fn prevent_crossings(&mut self, positions: &mut [Vec3]) -> Result<()> {
        let Some(contact) = &mut self.contact else { return Ok(()) };
        let unaltered = positions.to_vec();
        let vertices = self.model.vertices.iter().zip(&self.inertia);
        let inverse_mass: Vec<f32> =
            vertices.map(|(vertex, inertia)| f32::from(vertex.pin.is_none()) / inertia).collect();
        let altered = contact.advance(&self.model, positions, &inverse_mass);
        let correction = |vertex: u32| {
            let position = positions[vertex as usize];
            Correction { vertex, position, velocity_change: (position - unaltered[vertex as usize]) / COLLISION_STEP }
        };
        let corrections: Vec<Correction> = altered.into_iter().map(correction).collect();
        if corrections.is_empty() { Ok(()) } else { self.engine.correct(&corrections) }
    }

    /// Keeps the result of a collision step, or discards it and restarts from the previous positions: with its true
    /// stiffness or else with shorter steps if the cloth diverged, or on the CPU if the GPU failed.
    fn accept_or_roll_back(&mut self, outcome: Result<Option<Vec<Vec3>>>) -> Result<()> {
        match outcome {
            Ok(Some(mut positions)) if !self.has_diverged(&positions) => {
                self.prevent_crossings(&mut positions)?;
                let before = std::mem::replace(&mut self.model.positions, positions);
                self.velocities =
                    self.model.positions.iter().zip(before).map(|(now, then)| (now - then) / COLLISION_STEP).collect();
                return Ok(());
            }
            Ok(_) if multipliers::stiffen(&mut self.model) => {}
            Ok(_) => self.safety_factor *= 4.0,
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
