//! Rules out most of the vertex-face and edge-edge pairs of nearby faces with SIMD, before any is measured exactly.
//!
//! A pair is ruled out only by an empty slab between its two primitives. An inexact closest point makes that slab
//! narrower, so it can keep a pair but never lose one.

use super::boxes::Lanes;
use super::narrow_phase::FORESIGHT;
use super::proximity::Primitives;
use super::{MARGIN, SEPARATION, Sweep};
use crate::geometry::lanes::{LANES, Row, Vectors, gather};
use fearless_simd::{Level, dispatch, f32x16, prelude::*};
use glam::Vec3;

/// The fields are those of [`super::narrow_phase::Pair`].
#[derive(Clone, Copy)]
pub(super) struct Candidate {
    pub vertices: [u32; 4],
    pub face: u32,
    pub partner: u32,
    pub gap: f32,
}

/// The candidates that are near each other, or may have collided in the sweep, or may meet in the next one.
pub(super) fn sift<'a>(
    candidates: &'a [Candidate],
    primitives: Primitives,
    sweep: Sweep<'a>,
) -> impl Iterator<Item = &'a Candidate> {
    let level = Level::new();
    candidates.chunks(LANES).flat_map(move |batch| {
        let clear = dispatch!(level, simd => clear_lanes(simd, batch, primitives, sweep));
        Lanes(!clear & ((1 << batch.len()) - 1)).map(|lane| &batch[lane])
    })
}

#[inline(always)]
fn clear_lanes<S: Simd>(simd: S, batch: &[Candidate], primitives: Primitives, sweep: Sweep) -> u64 {
    let (mut vertices, mut gaps) = ([batch[0].vertices; LANES], Row::default());
    for ((candidate, vertices), gap) in batch.iter().zip(&mut vertices).zip(&mut gaps.0) {
        (*vertices, *gap) = (candidate.vertices, candidate.gap);
    }
    let (start, end, gap) = (sides(simd, sweep.from, &vertices), sides(simd, sweep.to, &vertices), gaps.load(simd));
    let (weights, interior) = match primitives {
        Primitives::VertexAndFace => vertex_and_face(simd, end),
        Primitives::TwoEdges => two_edges(end),
    };
    let offset = blend(end, weights);
    let normal = offset.unit();
    let (distance, before) = (offset.dot(normal), blend(start, weights).dot(normal));
    let will_meet = (before - distance).max(0.0).mul_add(-FORESIGHT, distance).simd_lt(gap).to_bitmask() & interior;
    let is_far = gap_along(primitives, normal, end).simd_ge(gap + MARGIN).to_bitmask();
    is_far & gap_along(primitives, normal, start).simd_ge(SEPARATION).to_bitmask() & !will_meet
}

/// The vectors from each lane's first vertex to its other three.
#[inline(always)]
fn sides<S: Simd>(simd: S, positions: &[Vec3], vertices: &[[u32; 4]; LANES]) -> [Vectors<S>; 3] {
    let at = |lane: usize, corner: usize| positions[vertices[lane][corner] as usize].extend(0.0).to_array();
    let origin = gather(simd, |lane| at(lane, 0)).0;
    [
        gather(simd, |lane| at(lane, 1)).0 - origin,
        gather(simd, |lane| at(lane, 2)).0 - origin,
        gather(simd, |lane| at(lane, 3)).0 - origin,
    ]
}

#[inline(always)]
fn blend<S: Simd>([b, c, d]: [Vectors<S>; 3], weights: [f32x16<S>; 3]) -> Vectors<S> {
    b.mul_add(weights[0], c.mul_add(weights[1], d * weights[2]))
}

/// As [`Primitives::gap_along`].
#[inline(always)]
fn gap_along<S: Simd>(primitives: Primitives, normal: Vectors<S>, [b, c, d]: [Vectors<S>; 3]) -> f32x16<S> {
    let (b, c, d) = (b.dot(normal), c.dot(normal), d.dot(normal));
    match primitives {
        Primitives::VertexAndFace => -b.max(c).max(d),
        Primitives::TwoEdges => b.min(0.0) - c.max(d),
    }
}

/// The share of the way along a side at which it is nearest to a point, which is `offset` from its start.
#[inline(always)]
fn foot<S: Simd>(offset: Vectors<S>, side: Vectors<S>) -> f32x16<S> {
    (offset.dot(side) / side.dot(side).max(1e-20)).clamp(0.0, 1.0)
}

/// Returns the weights of the last three points, and the lanes in which both closest points are interior.
#[inline(always)]
fn two_edges<S: Simd>([first, between, end]: [Vectors<S>; 3]) -> ([f32x16<S>; 3], u64) {
    let second = end - between;
    let across = first.cross(second);
    let s = (between.cross(second).dot(across) / across.dot(across).max(1e-30)).clamp(0.0, 1.0);
    let t = foot(first * s - between, second);
    let s = foot(second.mul_add(t, between), first);
    ([s, t - 1.0, -t], s.min(t).simd_gt(0.0).to_bitmask() & s.max(t).simd_lt(1.0).to_bitmask())
}

#[inline(always)]
fn vertex_and_face<S: Simd>(simd: S, [a, b, c]: [Vectors<S>; 3]) -> ([f32x16<S>; 3], u64) {
    let (origin, zero) = (Vectors::splat(simd, Vec3::ZERO), f32x16::splat(simd, 0.0));
    let (first, second, third, offset) = (b - a, c - a, c - b, origin - a);
    let across = first.cross(second);
    let size = across.dot(across).max(1e-30);
    let (v, w) = (offset.cross(second).dot(across) / size, first.cross(offset).dot(across) / size);
    let is_interior = v.min(w).min(-(v + w) + 1.0).simd_gt(0.0);

    let (s, t, u) = (foot(offset, first), foot(offset, second), foot(origin - b, third));
    let (p, q, r) = (first.mul_add(s, a), second.mul_add(t, a), third.mul_add(u, b));
    let (to_p, to_q, to_r) = (p.dot(p), q.dot(q), r.dot(r));
    let (is_p, is_q) = (to_p.simd_le(to_q.min(to_r)), to_q.simd_le(to_r));
    let v = is_interior.select(v, is_p.select(s, is_q.select(zero, -u + 1.0)));
    let w = is_interior.select(w, is_p.select(zero, is_q.select(t, u)));
    ([v + w - 1.0, -v, -w], is_interior.to_bitmask())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cloth::contact::narrow_phase::Pair;

    #[test]
    fn the_pairs_that_are_kept_are_those_that_exact_measurement_keeps() {
        let mut random = fastrand::Rng::with_seed(9);
        let mut point = |size: f32| size * Vec3::new(random.f32(), random.f32(), random.f32());
        let from: Vec<Vec3> = (0..4 * 1003).map(|_| point(0.02)).collect();
        let to: Vec<Vec3> = from.iter().map(|&start| start + point(0.005)).collect();
        let sweep = Sweep { from: &from, to: &to };
        let candidate =
            |face: u32| Candidate { vertices: [0, 1, 2, 3].map(|k| 4 * face + k), face, partner: 0, gap: 0.002 };
        let all: Vec<Candidate> = (0..1003).map(candidate).collect();
        for primitives in [Primitives::VertexAndFace, Primitives::TwoEdges] {
            let exact = all.iter().filter(|own| Pair::measured(own, primitives, sweep).matters(sweep));
            let exact: Vec<u32> = exact.map(|own| own.face).collect();
            assert!((50..500).contains(&exact.len()), "{}", exact.len());
            assert_eq!(Vec::from_iter(sift(&all, primitives, sweep).map(|own| own.face)), exact);
        }
    }
}
