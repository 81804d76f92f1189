//! The narrow phase of self-collision: finds the vertex-face and edge-edge pairs of two faces that are near each other,
//! and where the faces cross.

use super::boxes::Lanes;
use super::broad_phase::NearFaces;
use super::candidates::{Candidate, sift};
use super::contours::Crossing;
use super::proximity::{Primitives, Proximity};
use super::topology::Topology;
use super::{MARGIN, SEPARATION, Sweep};
use crate::cloth::model::Model;
use crate::geometry::mesh::pick;
use glam::Vec3A;

/// The fraction of the usual gap that is kept between parts joined by one mesh edge, so that cloth can fold sharply.
const FOLD_GAP: f32 = 0.5;
/// Within one garment, the gap is at most this share of the height of the smallest face at the pair. Flat cloth with
/// small faces would otherwise push itself apart.
const GAP_PER_HEIGHT: f32 = 0.35;
/// A pair with a very small gap is let come within this share of it.
const SEPARATION_PER_GAP: f32 = 0.4;
/// The number of collision steps for which a pair is expected to go on closing at its present speed.
pub(super) const FORESIGHT: f32 = 1.5;

/// A vertex and a face, or two edges, that are near each other.
#[derive(Clone, Copy)]
pub(super) struct Pair {
    /// The proximity at the end of the last sweep.
    pub near: Proximity,
    pub vertices: [u32; 4],
    pub primitives: Primitives,
    /// The face that the second primitive is, or is a side of.
    pub face: u32,
    /// The later of the two faces' clusters. The earlier one holds the pair.
    pub partner: u32,
    /// The distance in metres at which the two begin to push each other apart.
    pub gap: f32,
}

impl Pair {
    #[inline]
    pub fn measured(
        &Candidate { vertices, face, partner, gap }: &Candidate,
        primitives: Primitives,
        sweep: Sweep,
    ) -> Self {
        Self { near: primitives.closest(sweep.end(vertices)), vertices, primitives, face, partner, gap }
    }

    /// Whether the two are near each other, or may have collided in the sweep, or may meet in the next one.
    #[inline]
    pub fn matters(&self, sweep: Sweep) -> bool {
        self.near.distance < self.gap + MARGIN
            || !self.stayed_apart(sweep)
            || self.near.is_interior() && self.forecast(sweep) < self.gap
    }

    /// The distance in metres that the pair is never let come within.
    pub fn separation(&self) -> f32 {
        SEPARATION.min(SEPARATION_PER_GAP * self.gap)
    }

    /// A quick test that passes for nearly every pair that did not collide in the sweep, and for none that did.
    #[inline]
    pub fn stayed_apart(&self, sweep: Sweep) -> bool {
        self.near.distance >= self.separation()
            && self.primitives.gap_along(self.near.normal, sweep.start(self.vertices)) >= self.separation()
    }

    pub fn impact(&self, sweep: Sweep) -> Option<Proximity> {
        self.primitives.impact(sweep.start(self.vertices), sweep.end(self.vertices), self.separation())
    }

    /// The least distance in metres that the closest points may have in the next step, going by their velocity.
    #[inline]
    pub fn forecast(&self, sweep: Sweep) -> f32 {
        let before = self.near.blend(sweep.start(self.vertices)).dot(self.near.normal);
        self.near.distance - FORESIGHT * (before - self.near.distance).max(0.0)
    }
}

pub(super) struct NarrowPhase<'a> {
    pub model: &'a Model,
    pub topology: &'a Topology,
    pub sweep: Sweep<'a>,
}

/// Lists that one thread fills and empties for each cluster.
#[derive(Default)]
pub(super) struct Lists {
    pub near_faces: Vec<NearFaces>,
    vertices_and_faces: Vec<Candidate>,
    edges: Vec<Candidate>,
}

struct Triangle {
    face: u32,
    vertices: [u32; 3],
    corners: [Vec3A; 3],
    normal: Vec3A,
}

impl Triangle {
    /// The heights of another's corners above this one's plane.
    #[inline]
    fn heights_of(&self, other: &Self) -> Vec3A {
        Vec3A::from(other.corners.map(|corner| (corner - self.corners[0]).dot(self.normal)))
    }

    /// The barycentric coordinates of a point's projection onto the triangle's plane.
    fn weights_of(&self, point: Vec3A) -> Vec3A {
        let [a, b, c] = self.corners.map(|corner| corner - point);
        let areas = Vec3A::new(b.cross(c).dot(self.normal), c.cross(a).dot(self.normal), a.cross(b).dot(self.normal));
        areas / areas.element_sum()
    }
}

impl NarrowPhase<'_> {
    /// Empties the broad phase's list, and adds the pairs and crossings of its faces.
    pub fn faces(&self, lists: &mut Lists, pairs: &mut Vec<Pair>, crossings: &mut Vec<Crossing>) {
        let Lists { near_faces, vertices_and_faces, edges } = lists;
        near_faces.drain(..).for_each(|near| self.two_faces(near, [vertices_and_faces, edges], crossings));
        for (candidates, primitives) in [(vertices_and_faces, Primitives::VertexAndFace), (edges, Primitives::TwoEdges)]
        {
            for candidate in sift(candidates, primitives, self.sweep) {
                let pair = Pair::measured(candidate, primitives, self.sweep);
                let layer = |k: usize| self.model.vertices[pair.vertices[k] as usize].layer;
                if pair.matters(self.sweep) {
                    pairs.push(if layer(0) == layer(3) { self.within_a_garment(pair) } else { pair });
                }
            }
            candidates.clear();
        }
    }

    #[inline]
    fn two_faces(
        &self,
        near: NearFaces,
        [vertices_and_faces, edges]: [&mut Vec<Candidate>; 2],
        crossings: &mut Vec<Crossing>,
    ) {
        let (NearFaces { faces, partner, .. }, Self { model, topology, .. }) = (near, self);
        let [a, b] = faces.map(|face| &model.faces[face as usize]);
        let (gap, vertices) =
            (model.materials[a.panel].cloth_gap.midpoint(model.materials[b.panel].cloth_gap), [a.vertices, b.vertices]);
        if a.layer == b.layer && model.were_modelled_together(vertices, gap) {
            return;
        }
        let (mates, owned) = (pick(&topology.mates, faces), pick(&topology.owned, faces).map(u64::from));
        // A bit is set for each corner that the two faces do not share.
        let apart = [0, 1].map(|own| {
            let [p, q, r] = mates[1 - own];
            (0..3).fold(0, |bits, k| {
                bits | u64::from((mates[own][k] != p) & (mates[own][k] != q) & (mates[own][k] != r)) << k
            })
        });
        // Loops over bits, here and below, take fewer branches than a test for each corner and side.
        for corner in Lanes(owned[0] & apart[0] | (owned[1] & apart[1]) << 4) {
            let (own, other) = (corner / 4 % 2, 1 - corner / 4 % 2);
            let [p, q, r] = vertices[other];
            let vertices = [vertices[own][corner % 4], p, q, r];
            vertices_and_faces.push(Candidate { vertices, face: faces[other], partner, gap });
        }
        let own_sides = (owned[0] >> 3 & 1) | (owned[0] >> 4 & 1) << 4 | (owned[0] >> 5 & 1) << 8;
        for sides in Lanes(own_sides * (owned[1] >> 3)) {
            let [[i, i_end], [j, j_end]] = [sides / 4, sides % 4].map(|side| [[0, 1], [1, 2], [2, 0]][side]);
            if apart[0] == 0b111
                || [mates[0][i], mates[0][i_end]].iter().all(|&mate| mate != mates[1][j] && mate != mates[1][j_end])
            {
                let vertices = [a.vertices[i], a.vertices[i_end], b.vertices[j], b.vertices[j_end]];
                edges.push(Candidate { vertices, face: faces[1], partner, gap });
            }
        }
        if near.may_cross {
            self.add_crossings(near, apart, crossings);
        }
    }

    /// Tests each side whose ends are both `apart` from the other face.
    fn add_crossings(&self, near: NearFaces, apart: [u64; 2], crossings: &mut Vec<Crossing>) {
        let [a, b] = near.faces.map(|face| {
            let vertices = self.model.faces[face as usize].vertices;
            let corners @ [a, b, c] = self.sweep.end(vertices);
            Triangle { face, vertices, corners, normal: (b - a).cross(c - a).normalize_or_zero() }
        });
        for (own, other, apart) in [(&a, &b, apart[0]), (&b, &a, apart[1])] {
            let heights = other.heights_of(own);
            for (k, end) in [(0, 1), (1, 2), (2, 0)] {
                if apart >> k & apart >> end & 1 == 1 && (heights[k] < 0.0) != (heights[end] < 0.0) {
                    crossings.extend(Self::crossing(own, k, other, heights, near.partner));
                }
            }
        }
    }

    /// Narrows the gap of a pair that is close in the flat pattern too.
    fn within_a_garment(&self, pair: Pair) -> Pair {
        let mates = pair.vertices.map(|vertex| self.model.vertices[vertex as usize].seam_mate);
        let (first, second) = mates.split_at(pair.primitives as usize);
        let height = pick(&self.topology.least_height, pair.vertices).into_iter().fold(f32::MAX, f32::min);
        let share = if self.topology.are_joined(first, second) { FOLD_GAP } else { 1.0 };
        Pair { gap: share * pair.gap.min(GAP_PER_HEIGHT * height), ..pair }
    }

    /// Returns the crossing if side `k` of `own` passes through `face`. The side's ends must be on opposite sides of
    /// the face's plane.
    fn crossing(own: &Triangle, k: usize, face: &Triangle, heights: Vec3A, partner: u32) -> Option<Crossing> {
        let (end, opposite) = ((k + 1) % 3, (k + 2) % 3);
        let (edge, along) = (own.corners[end] - own.corners[k], heights[k] / (heights[k] - heights[end]));
        let weights = face.weights_of(own.corners[k] + edge * along);
        if !weights.cmpge(Vec3A::ZERO).all() {
            return None;
        }
        // The line in which the faces cross, pointing into `own`.
        let line = face.normal.cross(own.normal).normalize_or_zero();
        let line = line * edge.cross(line).dot(edge.cross(own.corners[opposite] - own.corners[k])).signum();
        let shortens = line - face.normal * edge.dot(line) / (heights[end] - heights[k]);
        Some(Crossing {
            edge: [own.vertices[k], own.vertices[end]],
            along,
            side_of: own.face,
            through: face.face,
            partner,
            weights: weights.into(),
            shortens: shortens.clamp_length_max(4.0).into(),
        })
    }
}
