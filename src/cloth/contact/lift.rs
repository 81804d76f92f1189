//! Holds an outer garment off the body by as much as the cloth beneath it needs.
//!
//! Contact between cloth is applied once in a force step, and is too soft to bear a tight waistband. The body is felt
//! in every substep and bears any load. So a vertex that crushes the garment under it keeps a wider gap from the body,
//! which is called its lift, and loses that again where nothing is beneath it.

use super::response::Contact;
use crate::cloth::model::{Model, Vertex};
use crate::cloth::obstacles::Obstacles;
use glam::Vec3;

/// A vertex is lifted while one of its contacts is squeezed to less than this share of its gap. Between that and the
/// whole gap its lift stays as it is, which lets the cloth come to rest.
const SQUEEZED: f32 = 0.7;
/// The share of the squeeze that is added to the lift in one collision step.
const RISE: f32 = 0.5;
/// The lift in metres that a vertex with nothing beneath it loses in one collision step.
const FALL: f32 = 0.0001;
const MAX_LIFT: f32 = 0.012;
/// A vertex with less weight than this in a contact has too little leverage to open it.
const LEAST_WEIGHT: f32 = 0.15;

/// The lifts that hold the outer garments where they are. The list is empty if there is only one garment.
pub(in crate::cloth) fn initial(model: &Model, obstacles: &Obstacles) -> Vec<f32> {
    let lift = |(vertex, &position): (&Vertex, &Vec3)| {
        let clearance = obstacles.probe(position, 0.0).probe.distance - model.materials[vertex.panel].solid_gap;
        if vertex.layer > 0 && (0.0..MAX_LIFT).contains(&clearance) { clearance } else { 0.0 }
    };
    model.vertices.iter().zip(&model.positions).filter(|_| model.index_of.len() > 1).map(lift).collect()
}

pub(super) fn adjust<'a>(model: &Model, contacts: impl Iterator<Item = &'a Contact>, lifts: &mut [f32]) {
    let mut changes = vec![-FALL; lifts.len()];
    for contact in contacts {
        let layers = contact.vertices.map(|vertex| model.vertices[vertex as usize].layer);
        if layers[0] == layers[3] {
            continue;
        }
        let overlap = contact.gap - contact.offset(&model.positions).dot(contact.normal);
        let gap = model.materials[model.vertices[contact.vertices[0] as usize].panel].cloth_gap;
        let change = RISE * (overlap - (1.0 - SQUEEZED) * gap).max(0.0);
        for k in (0..4).filter(|&k| overlap > 0.0 && layers[k] == layers[0].max(layers[3])) {
            let own = &mut changes[contact.vertices[k] as usize];
            *own = own.max(if contact.weights[k].abs() > LEAST_WEIGHT { change } else { 0.0 });
        }
    }
    lifts.iter_mut().zip(changes).for_each(|(lift, change)| *lift = (*lift + change).clamp(0.0, MAX_LIFT));
}
