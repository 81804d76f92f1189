//! Keeps track of cloth that is crossed, while it is led apart.
//!
//! Cloth may pass through cloth only beside a crossing, and only through the garment that it already crosses there.

use super::contours::{Crossing, ways_out};
use super::narrow_phase::Pair;
use super::response::Contact;
use super::topology::Topology;
use crate::cloth::model::Model;
use crate::geometry::sets::DisjointSets;
use glam::Vec3;
use std::collections::BTreeSet;

/// Distance in metres by which a crossing is pushed apart in one collision step of a simulation.
const STEP: f32 = 0.0025;
/// The number of steps after which crossings that have not become fewer by a fifth are given up.
const MAX_STALLED_STEPS: u32 = 80;

/// The places where cloth is crossed. Its lists are empty if there are none.
#[derive(Default)]
pub(super) struct Tangles {
    /// The contact that pushes apart each edge and face that cross.
    pub parting: Vec<Contact>,
    /// The vertices of those edges and faces.
    pub vertices: Vec<u32>,
    /// The direction in which each vertex of the model is being pushed, summed over its crossings.
    pub ways: Vec<Vec3>,
    /// For each vertex of the model, the connected tangle that it is in and its layer.
    tangle_of: Vec<Option<(u32, usize)>>,
    /// Each tangle with two layers that cross in it, both ways round.
    crossed_layers: BTreeSet<(u32, usize, usize)>,
    /// The number of crossings when it last fell by a fifth, and the steps since then.
    milestone: Option<usize>,
    stalled_steps: u32,
}

impl Tangles {
    /// Whether there are crossings that may yet come apart. Pulling for ever at a tangle that cannot would drag the
    /// garment round the body, so such a tangle is given up and only kept from growing.
    pub fn is_parting(&self) -> bool {
        !self.parting.is_empty() && self.stalled_steps < MAX_STALLED_STEPS
    }

    pub fn lets_through(&self, pair: &Pair) -> bool {
        let tangle = |vertex: &u32| self.tangle_of.get(*vertex as usize).copied().flatten();
        let (first, second) = pair.vertices.split_at(pair.primitives as usize);
        first.iter().filter_map(tangle).any(|(own, layer)| {
            let mut others = second.iter().filter_map(tangle);
            others.any(|(other, theirs)| own == other && self.crossed_layers.contains(&(own, layer, theirs)))
        })
    }

    /// Whether a pair's contact would hold a tangle together. Contacts that help the parting are kept, or the tangle
    /// would spread.
    pub fn is_opposed_by(&self, pair: &Pair) -> bool {
        let way = |k: usize| self.ways[pair.vertices[k] as usize].normalize_or_zero() * pair.near.weights[k];
        self.lets_through(pair) && (0..4).map(way).sum::<Vec3>().dot(pair.near.normal.into()) <= 0.0
    }

    /// Takes the crossings at the end of a step, and works out how to part them in the next.
    pub fn update(&mut self, model: &Model, topology: &Topology, positions: &[Vec3], mut crossings: Vec<Crossing>) {
        let before = std::mem::take(self);
        if crossings.is_empty() {
            return;
        }
        crossings.sort_by_key(Crossing::key);
        let places: Vec<&[Crossing]> = crossings.chunk_by(|a, b| a.key() == b.key()).collect();
        self.milestone = before.milestone.filter(|&milestone| 10 * places.len() > 8 * milestone);
        self.stalled_steps = if self.milestone.is_some() { before.stalled_steps + 1 } else { 0 };
        self.milestone.get_or_insert(places.len());
        let step = if self.stalled_steps < MAX_STALLED_STEPS { STEP } else { 0.0 };

        let mut tangles = DisjointSets::new(positions.len());
        self.ways.resize(positions.len(), Vec3::ZERO);
        for (place, normal) in places.iter().zip(ways_out(&places, (model, topology, positions), &before.ways)) {
            let Crossing { edge, along, through, weights, .. } = place[0];
            let face @ [a, b, c] = model.faces[through as usize].vertices;
            edge.iter().for_each(|&vertex| self.ways[vertex as usize] += normal);
            face.iter().for_each(|&vertex| self.ways[vertex as usize] -= normal);
            for vertex in edge.into_iter().chain(face) {
                tangles.join(a, vertex);
                self.vertices.push(vertex);
            }
            // The nearer end stands for the edge, so that this is a vertex against a face.
            let contact = Contact {
                vertices: [edge[usize::from(along > 0.5)], a, b, c],
                weights: [1.0, -weights.x, -weights.y, -weights.z],
                normal,
                gap: 0.0,
                friction: 0.0,
                anchor: Vec3::ZERO,
                preload: 0.0,
            };
            self.parting.push(Contact { gap: contact.offset(positions).dot(normal) + step, ..contact });
        }
        let layer_of = |vertex: u32| model.vertices[vertex as usize].layer;
        self.tangle_of.resize(positions.len(), None);
        for &vertex in &self.vertices {
            self.tangle_of[vertex as usize] = Some((tangles.find(vertex), layer_of(vertex)));
        }
        for &Contact { vertices: [end, corner, ..], .. } in &self.parting {
            let tangle = tangles.find(end);
            self.crossed_layers
                .extend([(tangle, layer_of(end), layer_of(corner)), (tangle, layer_of(corner), layer_of(end))]);
        }
    }
}
