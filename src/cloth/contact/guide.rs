//! Moves cloth to new positions with no simulation, and without letting it pass through itself.

use super::SelfContact;
use crate::cloth::model::{Layer, Model};
use crate::scene::Drape;
use glam::Vec3;

/// The furthest in metres that a vertex is moved in one step. Longer steps would make each search slow.
const STRIDE: f32 = 0.004;
/// The steps that are allowed beyond those that the furthest vertex needs, in which cloth that is in the way is pushed
/// aside.
const EXTRA_STEPS: usize = 8;
/// The inverse mass of a vertex that has a target, beside 1 for a vertex that has none.
const GUIDED: f32 = 0.05;

/// Moves each vertex of a garment that has a target towards it, as far as the rest of the garment allows.
pub(in crate::cloth) fn move_towards(layer: Layer, targets: &[Option<Vec3>]) -> Drape {
    let (mesh, mut model) = (layer.drape.mesh.clone(), Model::new(&[layer]));
    let mut reordered = vec![None; targets.len()];
    model.index_of[0].iter().zip(targets).for_each(|(&vertex, &target)| reordered[vertex as usize] = target);
    move_vertices(&mut model, &reordered);
    Drape { mesh, positions: model.positions_of(0), settled: false }
}

fn move_vertices(model: &mut Model, targets: &[Option<Vec3>]) {
    let furthest = |positions: &[Vec3]| {
        let distances =
            targets.iter().zip(positions).filter_map(|(target, position)| Some(position.distance((*target)?)));
        distances.fold(0.0, f32::max)
    };
    let steps = (furthest(&model.positions) / STRIDE).ceil() as usize;
    if steps == 0 {
        return;
    }
    let inverse_mass: Vec<f32> = targets.iter().map(|target| if target.is_some() { GUIDED } else { 1.0 }).collect();
    let mut contact = SelfContact::new(model);
    for step in 0..steps + EXTRA_STEPS {
        // All vertices arrive together, so that the cloth keeps its shape on the way.
        let share = 1.0 / steps.saturating_sub(step).max(1) as f32;
        let next = |(position, target): (&Vec3, &Option<Vec3>)| match *target {
            Some(target) if share == 1.0 && position.distance(target) <= STRIDE => target,
            Some(target) => position + ((target - position) * share).clamp_length_max(STRIDE),
            None => *position,
        };
        let mut positions: Vec<Vec3> = model.positions.iter().zip(targets).map(next).collect();
        contact.advance(model, &mut positions, &inverse_mass);
        model.positions = positions;
        if furthest(&model.positions) == 0.0 {
            break;
        }
    }
}
