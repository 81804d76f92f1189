//! Self-collision: vertex-face and edge-edge contacts with friction, and the untangling of cloth that has passed
//! through itself.

mod broad_phase;
mod narrow_phase;
mod untangle;

use super::model::Model;
use super::solver::{BAUMGARTE_FACTOR, Constraint, Constraints, Corrections, Record, constraint::Kind};
use crate::cloth::spin_barrier;
use broad_phase::Clusters;
use glam::Vec3;
use narrow_phase::{NarrowPhase, Topology};

/// Distance in metres, beyond the gap, within which a pair gets a contact. It lets the contacts be reused until a
/// vertex has moved half as far.
const MARGIN: f32 = 0.002;
/// The share of an overlap that is undone in one force step.
const PUSH_BACK: f32 = 0.45;
/// Overlap in metres past which the push grows no more, so that it never flings the cloth.
const DEEPEST: f32 = 0.003;

/// Two points of cloth to be kept apart along a fixed direction.
struct Contact {
    vertices: [u32; 4],
    /// The weighted sum of the vertices is the offset of the first point from the second.
    weights: [f32; 4],
    normal: Vec3,
    /// The separation to keep along the normal, in metres.
    gap: f32,
    friction: f32,
    /// The offset at which static friction holds the two points. It is dragged along when they slip.
    anchor: Vec3,
}

pub(super) struct SelfContact {
    clusters: Clusters,
    topology: Topology,
    contacts: Vec<Contact>,
    crossings: Vec<[usize; 2]>,
    progress: untangle::Progress,
    /// The direction in which each vertex was last pushed to untangle it. It is empty if no cloth was crossed.
    ways: Vec<Vec3>,
    /// Where the cloth was at the last search.
    searched_at: Vec<Vec3>,
}

impl SelfContact {
    pub fn new(model: &Model) -> Self {
        let (clusters, topology) = (Clusters::new(model), Topology::new(model));
        Self {
            clusters,
            topology,
            contacts: Vec::new(),
            crossings: Vec::new(),
            progress: Default::default(),
            ways: Vec::new(),
            searched_at: Vec::new(),
        }
    }

    /// For each edge that passes through a face, the layers of the two.
    pub fn crossings(&self) -> &[[usize; 2]] {
        &self.crossings
    }

    /// Runs the broad phase and the narrow phase to find the pairs that may touch in the next `span` seconds. Does
    /// nothing if the cloth has moved so little that the last search is still valid.
    pub fn search(&mut self, model: &Model, velocities: &[Vec3], clearance_scale: &[f32], span: f32) {
        let positions = &model.positions;
        // Motion that all the cloth shares brings no two parts together.
        let drift = velocities.iter().sum::<Vec3>() / velocities.len() as f32;
        let moves: Vec<Vec3> = velocities.iter().map(|&velocity| (velocity - drift) * span).collect();
        let stays =
            |((now, step), then): ((&Vec3, &Vec3), &Vec3)| then.distance_squared(now + step) < (MARGIN / 2.0).powi(2);
        if !self.searched_at.is_empty() && positions.iter().zip(&moves).zip(&self.searched_at).all(stays) {
            return;
        }
        self.searched_at.clone_from(positions);

        let near = self.clusters.measure(model, &moves);
        let narrow = NarrowPhase { model, topology: &self.topology, moves: &moves, clearance_scale };
        let found = spin_barrier::map(self.clusters.groups(), 1, |group| {
            let (mut contacts, mut crossings) = (Vec::new(), Vec::new());
            self.clusters.near_faces(&near, group, |a, b| narrow.faces(a, b, &mut contacts, &mut crossings));
            (contacts, crossings)
        });
        let (contacts, crossings): (Vec<_>, Vec<_>) = found.into_iter().unzip();
        let mut crossings: Vec<_> = crossings.into_iter().flatten().collect();
        self.contacts.clear();
        self.contacts.extend(contacts.into_iter().flatten());
        self.crossings =
            untangle::lead_apart(model, &mut crossings, &mut self.contacts, (&mut self.progress, &mut self.ways));
    }

    pub fn constraints(&mut self) -> &mut dyn Constraints {
        &mut self.contacts
    }
}

impl Constraint for Contact {
    fn record(&self) -> Record {
        let record = Record::new(Kind::Contact, self.vertices.into_iter().zip(self.weights));
        Record {
            parameters: [self.gap, self.friction, PUSH_BACK, DEEPEST],
            vector: self.normal,
            memory: self.anchor,
            ..record
        }
    }

    fn remember(&mut self, memory: Vec3) {
        self.anchor = memory;
    }

    #[inline]
    fn apply(&mut self, corrections: &mut Corrections) {
        let (mut offset, mut travel) = (Vec3::ZERO, Vec3::ZERO);
        for (vertex, weight) in self.vertices.into_iter().zip(self.weights) {
            offset += weight * corrections.position(vertex);
            travel += weight * corrections.travel(vertex);
        }
        let overlap = self.gap - offset.dot(self.normal);
        let push = overlap.min(PUSH_BACK * overlap.min(DEEPEST)) - travel.dot(self.normal);
        if push <= 0.0 {
            self.anchor = offset;
            return;
        }
        let slip = (travel + BAUMGARTE_FACTOR * (offset - self.anchor)).reject_from_normalized(self.normal);
        let held = slip.clamp_length_max(self.friction * push);
        if held != slip {
            self.anchor = offset - (offset - self.anchor).clamp_length_max(self.friction * push / BAUMGARTE_FACTOR);
        }
        let inverse_mass: f32 =
            (0..4).map(|k| self.weights[k].powi(2) * corrections.inverse_mass(self.vertices[k])).sum();
        if inverse_mass > 0.0 {
            let amount = (self.normal * push - held) / inverse_mass;
            (0..4).for_each(|k| corrections.push(self.vertices[k], amount * self.weights[k]));
        }
    }
}
