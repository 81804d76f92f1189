//! The narrow phase of self-collision: finds the vertex-face and edge-edge pairs of two faces that are near each other,
//! and where the faces cross.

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
        self.near.distance - 1.5 * (before - self.near.distance).max(0.0)
    }
}

pub(super) struct NarrowPhase<'a> {
    pub model: &'a Model,
    pub topology: &'a Topology,
    pub sweep: Sweep<'a>,
}

struct Triangle {
    face: u32,
    vertices: [u32; 3],
    mates: [u32; 3],
    owned: u8,
    layer: usize,
    gap: f32,
    corners: [Vec3A; 3],
    moves: [Vec3A; 3],
    normal: Vec3A,
}

impl Triangle {
    /// The heights of another's corners above this one's plane, or none if they are all beyond `reach` during the sweep
    /// and for one step after it.
    #[inline]
    fn heights_of(&self, other: &Self, reach: f32) -> Option<Vec3A> {
        let along = |vectors: [Vec3A; 3]| Vec3A::from(vectors.map(|vector| vector.dot(self.normal)));
        let heights = along(other.corners.map(|corner| corner - self.corners[0]));
        let (own, theirs) = (along(self.moves), along(other.moves));
        let change = (theirs - own.min_element()).max(own.max_element() - theirs);
        let is_clear = (heights - change).min_element() > reach || (heights + change).max_element() < -reach;
        (!is_clear).then_some(heights)
    }

    /// The barycentric coordinates of a point's projection onto the triangle's plane.
    fn weights_of(&self, point: Vec3A) -> Vec3A {
        let [a, b, c] = self.corners.map(|corner| corner - point);
        let areas = Vec3A::new(b.cross(c).dot(self.normal), c.cross(a).dot(self.normal), a.cross(b).dot(self.normal));
        areas / areas.element_sum()
    }
}

impl NarrowPhase<'_> {
    #[inline(always)]
    fn triangle(&self, face: u32) -> Triangle {
        let source = &self.model.faces[face as usize];
        let (corners @ [a, b, c], [p, q, r]) = (self.sweep.end(source.vertices), self.sweep.start(source.vertices));
        Triangle {
            face,
            vertices: source.vertices,
            mates: self.topology.mates[face as usize],
            owned: self.topology.owned[face as usize],
            layer: source.layer,
            gap: self.model.materials[source.panel].cloth_gap,
            corners,
            moves: [a - p, b - q, c - r],
            normal: (b - a).cross(c - a).normalize_or_zero(),
        }
    }

    /// Takes the broad phase's list.
    pub fn faces(&self, near: &[[u32; 3]], pairs: &mut Vec<Pair>, crossings: &mut Vec<Crossing>) {
        for same_first in near.chunk_by(|a, b| a[0] == b[0]) {
            let first = self.triangle(same_first[0][0]);
            for &[_, second, partner] in same_first {
                self.two_faces([&first, &self.triangle(second)], partner, pairs, crossings);
            }
        }
    }

    #[inline]
    fn two_faces(&self, [a, b]: [&Triangle; 2], partner: u32, pairs: &mut Vec<Pair>, crossings: &mut Vec<Crossing>) {
        let gap = a.gap.midpoint(b.gap);
        let Some(b_over_a) = a.heights_of(b, gap + MARGIN) else { return };
        let Some(a_over_b) = b.heights_of(a, gap + MARGIN) else { return };
        if a.layer == b.layer && self.model.were_modelled_together([a.vertices, b.vertices], gap) {
            return;
        }
        let mut consider = |primitives: Primitives, vertices: [u32; 4], points: [Vec3A; 4], face: u32| {
            let pair = Pair { near: primitives.closest(points), vertices, primitives, face, partner, gap };
            if pair.near.distance < gap + MARGIN
                || !pair.stayed_apart(self.sweep)
                || pair.near.is_interior() && pair.forecast(self.sweep) < gap
            {
                pairs.push(if a.layer == b.layer { self.within_a_garment(pair) } else { pair });
            }
        };
        // A bit is set for each corner that the two faces do not share.
        let apart = |own: &Triangle, other: &Triangle| {
            (0..3).fold(0, |bits, k| bits | u8::from(!other.mates.contains(&own.mates[k])) << k)
        };
        let (a_apart, b_apart) = (apart(a, b), apart(b, a));
        for (own, other, heights, apart) in [(a, b, a_over_b, a_apart), (b, a, b_over_a, b_apart)] {
            let ([p, q, r], [u, v, w]) = (other.vertices, other.corners);
            for k in (0..3).filter(|k| apart >> k & 1 == 1) {
                if own.owned >> k & 1 == 1 {
                    consider(
                        Primitives::VertexAndFace,
                        [own.vertices[k], p, q, r],
                        [own.corners[k], u, v, w],
                        other.face,
                    );
                }
                let end = (k + 1) % 3;
                if apart >> end & 1 == 1 && (heights[k] < 0.0) != (heights[end] < 0.0) {
                    crossings.extend(Self::crossing(own, k, other, heights, partner));
                }
            }
        }
        for (i, i_end) in [(0, 1), (1, 2), (2, 0)].into_iter().filter(|(i, _)| a.owned >> (3 + i) & 1 == 1) {
            for (j, j_end) in [(0, 1), (1, 2), (2, 0)].into_iter().filter(|(j, _)| b.owned >> (3 + j) & 1 == 1) {
                if [a.mates[i], a.mates[i_end]].iter().all(|&mate| mate != b.mates[j] && mate != b.mates[j_end]) {
                    let vertices = [a.vertices[i], a.vertices[i_end], b.vertices[j], b.vertices[j_end]];
                    let points = [a.corners[i], a.corners[i_end], b.corners[j], b.corners[j_end]];
                    consider(Primitives::TwoEdges, vertices, points, b.face);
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
