//! Chooses the time steps from the stability limit of explicit integration (the CFL condition), and applies mass
//! scaling to the vertices for which those steps are still too long.

use super::{Conditions, bending, membrane, multipliers};
use crate::cloth::model::Model;
use crate::scene::SolverKind;
use glam::Vec2;

/// Length of a collision step in seconds: the time between two rounds of collision detection.
pub(super) const COLLISION_STEP: f32 = 1.0 / 120.0;
/// Fewest force steps per collision step. The stiffness of self-contact is a vertex's mass over the force step squared,
/// and that of a harmonic spring is its mass over the substep squared, so both go soft with fewer steps.
const MIN_FORCE_STEPS: usize = 10;
/// The same minimum for the default solver with self-contact off.
const MIN_FORCE_STEPS_WITHOUT_CONTACT: usize = 4;
/// Fewest substeps per force step. With only one, a tile would publish its state while another still read the old one.
const MIN_SUBSTEPS: usize = 3;
/// Most force steps and substeps per collision step. Cloth that needs more gets mass scaling instead: it hangs the
/// same, but moves as if in slow motion.
const MAX_FORCE_STEPS: usize = 400;
const MAX_SUBSTEPS_PER_COLLISION_STEP: usize = 2400;
/// Fraction of a garment's vertices that are stable with their true mass. The others, on small or thin triangles, get
/// mass scaling. Their weight is unchanged, so the drape is the same.
const TRUE_MASS_SHARE: f32 = 0.7;
/// The largest (ω Δt)² allowed for a force that is updated every substep. Symplectic Euler is unstable above 4.
const SUBSTEP_LIMIT: f32 = 3.9;
/// The same for bending, whose force is held for a whole force step. That lowers the stability limit to a little under
/// 2.
const FORCE_STEP_LIMIT: f32 = 1.2;

/// The division of a collision step. Stretch and shear are integrated every *substep*. Bending, self-contact and the
/// other constraints are softer, and are evaluated once per *force step*.
#[derive(Clone, Copy, Debug)]
pub(super) struct Timing {
    /// Force steps per collision step.
    pub force_steps: usize,
    /// Substeps per force step.
    pub substeps: usize,
    /// Length of a force step in seconds.
    pub force_step: f32,
    /// Length of a substep in seconds.
    pub substep: f32,
}

/// Returns the time steps, and each vertex's inertial mass in kg. A `safety_factor` above 1 multiplies every stiffness
/// bound, which gives shorter steps than the cloth should need.
pub(super) fn choose(model: &Model, conditions: &Conditions, safety_factor: f32) -> (Timing, Vec<f32>) {
    let kind = conditions.solver;
    let min_force_steps = if conditions.self_contact || kind != SolverKind::Default {
        MIN_FORCE_STEPS
    } else {
        MIN_FORCE_STEPS_WITHOUT_CONTACT
    };
    let count = model.vertices.len();
    let (mut stretch, mut bend) = (vec![Vec2::ZERO; count], vec![0.0; count]);
    // Harmonic springs are stable at any step, so they do not limit it.
    for face in model.faces.iter().filter(|_| kind == SolverKind::Default) {
        let bounds = membrane::stiffness_bounds(face, &multipliers::integrated(face, model));
        (0..3).for_each(|k| stretch[face.vertices[k] as usize] += bounds[k] * safety_factor);
    }
    for hinge in &model.hinges {
        let bounds = bending::stiffness_bounds(hinge);
        (0..4).for_each(|k| bend[hinge.vertices[k] as usize] += bounds[k] * safety_factor);
    }
    let stretch: Vec<f32> = stretch.into_iter().map(Vec2::max_element).collect();

    // The percentile is taken per garment. Over all the cloth, a small stiff garment beside a large soft one would be
    // mass-scaled all over.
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
