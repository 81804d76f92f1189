//! The forces of contact between cloth and cloth: a push that keeps the gap, and Coulomb friction.

use super::Sweep;
use super::narrow_phase::Pair;
use super::proximity::Primitives;
use super::topology::Topology;
use crate::cloth::model::Model;
use crate::cloth::solver::{BAUMGARTE_FACTOR, Constraint, Corrections, Record, constraint::Kind};
use glam::{Vec3, Vec3A};

/// The share of an overlap that is undone in one force step.
const PUSH_BACK: f32 = 0.45;
/// The share of each push that is carried into the next force step as a preload (warm starting). A heavy garment
/// that rests on a light one oscillates once the ratio of their masses is above about one over this.
pub(in crate::cloth) const PRELOAD_GAIN: f32 = 0.03;
/// The share of the preload that is lost in each force step. At rest, contact is stiffer than its push alone by the
/// ratio of the gain to this. With no loss, contacts that cannot all be met would press ever harder.
pub(in crate::cloth) const PRELOAD_LOSS: f32 = 0.002;
/// The gap in metres between parts that meet side on, as in a crushed triangle. A wider one would be felt as a bump by
/// cloth that slides over cloth.
const SIDEWAYS_GAP: f32 = 0.0007;
/// A pair gets a contact if it is forecast to come within this many metres of its gap.
const ANTICIPATION: f32 = 0.0003;

/// Two points of cloth to be kept apart along a fixed direction for one collision step.
pub(super) struct Contact {
    pub vertices: [u32; 4],
    /// The weighted sum of the vertices is the offset of the first point from the second.
    pub weights: [f32; 4],
    pub normal: Vec3,
    /// The separation to keep along the normal, in metres.
    pub gap: f32,
    pub friction: f32,
    /// The offset at which static friction holds the two points. It is dragged along when they slip.
    pub anchor: Vec3,
    /// The push, in metres for each force step, that bears the steady load on the contact.
    pub preload: f32,
}

impl Contact {
    /// The contact for a pair, if it needs one in the next step.
    pub fn of(pair: &Pair, sweep: Sweep, model: &Model, topology: &Topology) -> Option<Self> {
        let is_face_on = pair.near.is_interior()
            || pair.primitives == Primitives::VertexAndFace && is_on_a_ridge(pair, sweep, topology);
        let gap = if is_face_on { pair.gap } else { pair.gap.min(SIDEWAYS_GAP) };
        let is_needed =
            if pair.near.is_interior() { pair.forecast(sweep) } else { pair.near.distance } < gap + ANTICIPATION;
        let friction_of = |k: usize| model.materials[model.vertices[pair.vertices[k] as usize].panel].friction;
        is_needed.then(|| Self {
            vertices: pair.vertices,
            weights: pair.near.weights,
            normal: pair.near.normal.into(),
            gap,
            friction: friction_of(0).min(friction_of(3)),
            anchor: (pair.near.normal * pair.near.distance).into(),
            preload: 0.0,
        })
    }

    pub fn offset(&self, positions: &[Vec3]) -> Vec3 {
        let from_first = |k: usize| positions[self.vertices[k] as usize] - positions[self.vertices[0] as usize];
        (1..4).map(|k| from_first(k) * self.weights[k]).sum()
    }

    /// Takes over the preload and the static friction of the same pair's contact in the step before. Without them,
    /// cloth that rests on cloth would creep a little in every step.
    pub fn continue_from(&mut self, before: &Self, positions: &[Vec3]) {
        self.anchor -= (before.offset(positions) - before.anchor).reject_from_normalized(self.normal);
        self.preload = before.preload;
    }
}

/// For a vertex whose closest point is on the border of a face, whether the next face is no nearer. A contact with a
/// border that the cloth runs flat across would be a bump that is not there.
fn is_on_a_ridge(pair: &Pair, sweep: Sweep, topology: &Topology) -> bool {
    let closest = Vec3A::from(sweep.to[pair.vertices[0] as usize]) - pair.near.normal * pair.near.distance;
    let across = topology.beyond[pair.face as usize].into_iter().zip(&pair.near.weights[1..]);
    across
        .filter_map(|(beyond, &weight)| beyond.filter(|_| weight == 0.0))
        .all(|beyond| (Vec3A::from(sweep.to[beyond as usize]) - closest).dot(pair.near.normal) <= 0.0)
}

impl Constraint for Contact {
    fn record(&self) -> Record {
        let record = Record::new(Kind::Contact, self.vertices.into_iter().zip(self.weights));
        Record {
            parameters: [self.gap, self.friction, PUSH_BACK, self.preload],
            vector: self.normal,
            memory: self.anchor,
            ..record
        }
    }

    fn remember(&mut self, record: &Record) {
        self.anchor = record.memory;
        self.preload = record.parameters[3];
    }

    #[inline]
    fn apply(&mut self, corrections: &mut Corrections) {
        let (mut offset, mut travel) = (Vec3::ZERO, Vec3::ZERO);
        let origin = corrections.position(self.vertices[0]);
        for (vertex, weight) in self.vertices.into_iter().zip(self.weights) {
            offset += weight * (corrections.position(vertex) - origin);
            travel += weight * corrections.travel(vertex);
        }
        let (overlap, preload) = (self.gap - offset.dot(self.normal), self.preload);
        let push = (preload + overlap.min(PUSH_BACK * overlap) - travel.dot(self.normal)).max(0.0);
        self.preload += PRELOAD_GAIN * (push - preload) - PRELOAD_LOSS * preload;
        if push == 0.0 {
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
            let (steady, rest) = (self.normal * preload, self.normal * (push - preload) - held);
            for (vertex, weight) in self.vertices.into_iter().zip(self.weights) {
                let share = weight / inverse_mass;
                corrections.push_with_preload(vertex, rest * share, steady * share);
            }
        }
    }
}
