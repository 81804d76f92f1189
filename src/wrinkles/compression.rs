//! The amount and direction of the slack at each vertex, for sixteen vertices at a time.

use super::RestData;
use super::rest_data::Faces;
use crate::geometry::lanes::{LANES, Row, Rows, Vectors, gather};
use fearless_simd::{f32x16, prelude::*};
use glam::Vec3;

/// Cloth that is stretched one way narrows the other way by this share of the stretch, and a weave shears, without
/// buckling.
const NARROWING: f32 = 0.2;
/// The slack that the drag lines in tight cloth have at most, as a share of its width.
const DRAG: f32 = 0.008;

/// The strain of sixteen faces in world space, which is M Mᵀ minus the projection onto the face, for the deformation
/// gradient M. The three parts are the tensor's diagonal, its xy, yz and zx entries, and the face's normal, each times
/// the face's area.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(super) struct Strains([[[f32; 4]; LANES]; 3]);

/// Rotates the components from (x, y, z) to (y, z, x).
#[inline(always)]
fn next<S: Simd>(vectors: Vectors<S>) -> Vectors<S> {
    Vectors(vectors.1, vectors.2, vectors.0)
}

#[inline(always)]
pub(super) fn strain<S: Simd>(simd: S, faces: &Faces, positions: &[[f32; 4]], strains: &mut Strains) {
    let origin = gather(simd, |lane| positions[faces.corners[0][lane] as usize]).0;
    let first = gather(simd, |lane| positions[faces.corners[1][lane] as usize]).0 - origin;
    let second = gather(simd, |lane| positions[faces.corners[2][lane] as usize]).0 - origin;
    let ([a, b, c, d], area) = (&faces.from_sides, faces.area.load(simd));
    let (x, y) =
        (first.mul_add(a.load(simd), second * b.load(simd)), first.mul_add(c.load(simd), second * d.load(simd)));
    let normal = x.cross(y).unit();
    let squares = x.times(x) + y.times(y) + normal.times(normal) - Vectors::splat(simd, Vec3::ONE);
    let products = x.times(next(x)) + y.times(next(y)) + normal.times(next(normal));
    for (stored, part) in strains.0.iter_mut().zip([squares, products, normal]) {
        for (quarter, numbers) in stored.as_chunks_mut::<4>().0.iter_mut().zip((part * area).interleaved()) {
            numbers.store_slice(quarter.as_flattened_mut());
        }
    }
}

/// For each of sixteen vertices, the slack as a share of the rest length, times its direction, and the part of it that
/// is drag. They come from the eigenvalues of the mean strain in the tangent plane, and the lesser one's eigenvector.
#[inline(always)]
pub(super) fn slack<S: Simd>(simd: S, rest_data: &RestData, strains: &[Strains], batch: usize) -> (Rows, Row) {
    let (zero, one) = (Vectors::splat(simd, Vec3::ZERO), f32x16::splat(simd, 1.0));
    let (mut squares, mut products, mut normal) = (zero, zero, zero);
    for faces in rest_data.faces_at.of_batch(batch) {
        let part =
            |lane: usize, part: usize| strains[faces[lane] as usize / LANES].0[part][faces[lane] as usize % LANES];
        squares = squares + gather(simd, |lane| part(lane, 0)).0;
        products = products + gather(simd, |lane| part(lane, 1)).0;
        // Faces on the two sides of a seam may have opposite normals, so each is flipped to agree with the sum.
        let own = gather(simd, |lane| part(lane, 2)).0;
        normal = own.mul_add(one.copysign(own.dot(normal)), normal);
    }
    // The tangent basis is that of Duff et al., "Building an Orthonormal Basis, Revisited".
    let Vectors(x, y, z) = normal.unit();
    let sign = one.copysign(z);
    let scale = -(sign + z).recip();
    let (first, second) = (
        Vectors(sign * x * x * scale + 1.0, sign * x * y * scale, -sign * x),
        Vectors(x * y * scale, sign + y * y * scale, -y),
    );
    let a = squares.dot(first.times(first)) + products.dot(first.times(next(first))) * 2.0;
    let b = squares.dot(first.times(second)) + products.dot(first.times(next(second)) + second.times(next(first)));
    let c = squares.dot(second.times(second)) + products.dot(second.times(next(second))) * 2.0;
    let least = (a + c) * 0.5 - ((a - c) * (a - c) * 0.25 + b * b).sqrt();
    let (is_first, area) = (a.simd_lt(c), rest_data.areas[batch].load(simd).max(1e-12));
    let (along_first, along_second) =
        (is_first.select(c - least + area * 1e-6, -b), is_first.select(-b, a - least + area * 1e-6));
    let short = one - (least / area + 1.0).max(0.0).sqrt();
    let long = (((a + c - least) / area + 1.0).max(0.0).sqrt() - 1.0).max(1e-6);
    // Cloth that is pulled harder one way than the other buckles into lines along the pull: Cerda and Mahadevan,
    // "Geometry and Physics of Wrinkling".
    let tightness =
        ((long - short.max(0.0)) / rest_data.tight_strains[batch].load(simd).max(1e-3) - 1.0).max(0.0).min(1.0);
    let drag = tightness * (short / long + 1.0).max(0.0).min(1.0) * DRAG;
    let way = first.mul_add(along_first / area, second * (along_second / area)).unit();
    let (mut slacks, mut drags) = (Rows::default(), Row::default());
    slacks.store(way * ((short - long * NARROWING).max(0.0) + drag));
    drags.store(drag);
    (slacks, drags)
}

/// The mean of the slack at sixteen vertices and their neighbours. Slack that runs one way adds up, and the scatter in
/// the strain of a coarse mesh cancels out.
#[inline(always)]
pub(super) fn smoothed<S: Simd>(simd: S, rest_data: &RestData, slacks: &[[f32; 4]], batch: usize) -> (Rows, Row) {
    let ((mut sum, mut drag), rows) =
        (gather(simd, |lane| slacks[batch * LANES + lane]), rest_data.neighbours.of_batch(batch));
    for others in rows {
        let (theirs, their_drag) = gather(simd, |lane| slacks[others[lane] as usize]);
        sum = theirs.mul_add(f32x16::splat(simd, 1.0).copysign(theirs.dot(sum)), sum);
        drag += their_drag;
    }
    let (share, mut means, mut drags) =
        (f32x16::splat(simd, 1.0 / (rows.len() + 1) as f32), Rows::default(), Row::default());
    means.store(sum * share);
    drags.store(drag * share);
    (means, drags)
}
