//! How finely time is cut, so that the stiffest vibration of the cloth stays stable.

use super::{Conditions, bending, membrane};
use crate::cloth::model::Model;
use crate::scene::SolverKind;
use glam::Vec2;

/// Seconds between searches for contact.
pub(super) const COLLISION_STEP: f32 = 1.0 / 120.0;
/// Contact between cloth is as stiff as a vertex's mass over the tick squared, and a harmonic spring over the substep
/// squared, so with either there are never fewer ticks than the first of these.
const MIN_FORCE_STEPS: [usize; 2] = [10, 4];
/// In a tick. With only one, a tile would publish its state while another still read the old one.
const MIN_SUBSTEPS: usize = 3;
/// Past these, cloth is given inertia instead: it hangs the same but moves as if in slow motion.
const MAX_FORCE_STEPS: usize = 400;
const MAX_SUBSTEPS_PER_COLLISION_STEP: usize = 2400;
/// The share of the vertices that keep their true mass. The others, on small or thin triangles,
/// are given the inertia that they need. Their weight stays, so the drape is the same.
const TRUE_MASS_SHARE: f32 = 0.7;
/// The largest stable (ω Δt)² for a force that is updated every substep, and every tick.
const SUBSTEP_LIMIT: f32 = 3.9;
const FORCE_STEP_LIMIT: f32 = 1.2;

/// Stretch is integrated every *substep*. Bending, contact between cloth and all else that is soft
/// are worked out once a *tick*.
#[derive(Clone, Copy, Debug)]
pub(super) struct Timing {
    pub force_steps: usize,
    pub substeps: usize,
    pub force_step: f32,
    pub substep: f32,
}

/// Also returns each vertex's inertia in kg. A `safety_factor` above 1 takes shorter steps than needed.
pub(super) fn choose(model: &Model, conditions: &Conditions, safety_factor: f32) -> (Timing, Vec<f32>) {
    let kind = conditions.solver;
    let min_force_steps = MIN_FORCE_STEPS[usize::from(!conditions.self_contact && kind == SolverKind::Default)];
    let count = model.vertices.len();
    let (mut stretch, mut bend) = (vec![Vec2::ZERO; count], vec![0.0; count]);
    // Springs are stable at any step, so they ask nothing of it.
    for face in model.faces.iter().filter(|_| kind == SolverKind::Default) {
        let bounds = membrane::stiffness_bounds(face, &model.material_of(face));
        (0..3).for_each(|k| stretch[face.vertices[k] as usize] += bounds[k] * safety_factor);
    }
    for hinge in &model.hinges {
        let bounds = bending::stiffness_bounds(hinge);
        (0..4).for_each(|k| bend[hinge.vertices[k] as usize] += bounds[k] * safety_factor);
    }
    let stretch: Vec<f32> = stretch.into_iter().map(Vec2::max_element).collect();

    // Each garment is judged apart, so that a small stiff one is not slowed by a large soft one.
    let steps_needed = |stiffness: &[f32], limit: f32| {
        let of_layer = |vertices: &Vec<u32>| {
            let rate = |&v: &u32| stiffness[v as usize] / model.vertices[v as usize].mass.max(1e-12);
            let mut rates: Vec<f32> = vertices.iter().map(rate).collect();
            *rates.select_nth_unstable_by((TRUE_MASS_SHARE * vertices.len() as f32) as usize, f32::total_cmp).1
        };
        (COLLISION_STEP * (model.index_of.iter().map(of_layer).fold(0.0, f32::max) / limit).sqrt()).ceil() as usize
    };
    let force_steps = steps_needed(&bend, FORCE_STEP_LIMIT).clamp(min_force_steps, MAX_FORCE_STEPS);
    let substeps = steps_needed(&stretch, SUBSTEP_LIMIT)
        .min(MAX_SUBSTEPS_PER_COLLISION_STEP)
        .div_ceil(force_steps)
        .max(MIN_SUBSTEPS);
    let force_step = COLLISION_STEP / force_steps as f32;
    let substep = force_step / substeps as f32;
    let inertia = (0..count).map(|v| {
        let needed =
            (stretch[v] * substep * substep / SUBSTEP_LIMIT).max(bend[v] * force_step * force_step / FORCE_STEP_LIMIT);
        needed.max(model.vertices[v].mass * model.vertices[v].mass_scale).max(model.vertices[v].least_inertia)
    });
    (Timing { force_steps, substeps, force_step, substep }, inertia.collect())
}
