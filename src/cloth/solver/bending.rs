//! Bending as a function of the dihedral angle between two triangles: Grinspun et al., "Discrete Shells", with the
//! gradient of Bridson, Marino and Fedkiw, "Simulation of Clothing with Folds and Wrinkles".

use super::lanes::{Row, Vectors};
use super::shared::QUANTUM;
use crate::cloth::model::Hinge;
use fearless_simd::{f32x16, prelude::*};
use std::f32::consts::{FRAC_PI_2, PI, TAU};

/// The force on a corner is the moment over the face's height. It stops growing once the face is squashed below this
/// fraction of its rest height, or it would be unstable at the force step.
const MIN_HEIGHT: f32 = 0.7;

/// Dihedral angle in radians, from the rest angle, past which a fold is sharper than the mesh can show. Such a fold is
/// resisted as hard as the force step allows, so that its two faces do not pass through each other.
pub(super) const CREASE: f32 = 1.9;
/// Fraction of the greatest stable stiffness that one hinge may use to resist such a fold.
const CREASE_SHARE: f32 = 0.3;

#[derive(Default)]
pub(super) struct Batch {
    stiffness: Row,
    crease_stiffness: Row,
    rest_angle: Row,
    /// Converts fixed-point position units to multiples of the edge's rest length.
    per_length: Row,
    least_heights: [Row; 2],
}

/// For each of the hinge's vertices, an upper bound in N/m on the stiffness that the hinge adds.
pub(super) fn stiffness_bounds(hinge: &Hinge) -> [f32; 4] {
    let [left, right] = hinge.heights.map(f32::recip);
    let ends = (left + right) / 2.0;
    // A large moment turns with the faces, which stiffens them further.
    let stiffness = hinge.stiffness * (1.0 + f32::from(hinge.is_fold) * hinge.rest_angle.abs());
    [ends, ends, left, right].map(|gradient| stiffness * gradient * 4.0 * ends)
}

/// The constants of one hinge, shared by the CPU and GPU engines. Lengths are in multiples of its edge's rest length.
#[derive(Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(super) struct Law {
    stiffness: f32,
    crease_stiffness: f32,
    rest_angle: f32,
    per_length: f32,
    least_heights: [f32; 2],
}

impl Law {
    pub fn new(hinge: &Hinge, inertia: &[f32], force_step: f32) -> Self {
        let most = stiffness_bounds(hinge).into_iter().fold(0.0, f32::max) / hinge.stiffness;
        let least_inertia = hinge.vertices.iter().map(|&vertex| inertia[vertex as usize]).fold(f32::MAX, f32::min);
        let share = if hinge.rest_angle.abs() > CREASE { 0.0 } else { CREASE_SHARE };
        Self {
            stiffness: hinge.stiffness / hinge.length,
            crease_stiffness: share * least_inertia / (force_step * force_step * most * hinge.length),
            rest_angle: hinge.rest_angle,
            per_length: QUANTUM / hinge.length,
            least_heights: hinge.heights.map(|height| MIN_HEIGHT * height / hinge.length),
        }
    }
}

impl Batch {
    pub fn put(&mut self, lane: usize, law: Law) {
        self.stiffness.0[lane] = law.stiffness;
        self.crease_stiffness.0[lane] = law.crease_stiffness;
        self.rest_angle.0[lane] = law.rest_angle;
        self.per_length.0[lane] = law.per_length;
        (0..2).for_each(|k| self.least_heights[k].0[lane] = law.least_heights[k]);
    }

    /// Takes the vectors from each hinge's first vertex to its other three, and returns the forces on those three.
    #[inline(always)]
    pub fn forces<S: Simd>(&self, simd: S, [edge, left, right]: [Vectors<S>; 3]) -> [Vectors<S>; 3] {
        let scale = self.per_length.load(simd);
        let (edge, left, right) = (edge * scale, left * scale, right * scale);
        let per_length = edge.dot(edge).max(1e-6).sqrt().recip();
        let axis = edge * per_length;
        // Each is its face's normal times its corner's height.
        let (left_normal, right_normal) = (axis.cross(left), right.cross(axis));
        let angle = atan2(simd, left_normal.cross(right_normal).dot(axis), left_normal.dot(right_normal));
        // The angle wraps at ±π. This reopens a pressed fold that has closed a little too far, instead of turning it
        // the long way round.
        let angle = angle - self.rest_angle.load(simd);
        let angle = angle.abs().simd_gt(TAU - 0.8).select(angle - f32x16::splat(simd, TAU).copysign(angle), angle);
        let creased = (angle.abs() - CREASE).max(0.0).copysign(angle);
        // Flat faces cut inside the arc that they approximate, so at a large angle they would hang lower than cloth
        // does. Part of the tan(θ / 2) law of Bergou et al., "Discrete Elastic Rods", makes up for it.
        let curled = angle * (angle * angle - 0.1).clamp(0.0, 0.6).mul_add(0.45, 1.0);
        let moment = self.stiffness.load(simd).mul_add(curled, self.crease_stiffness.load(simd) * creased);

        let on_left = lever(left_normal, moment, self.least_heights[0].load(simd));
        let on_right = lever(right_normal, moment, self.least_heights[1].load(simd));
        let left_foot = (left.dot(axis) * per_length).clamp(-0.3, 1.3);
        let right_foot = (right.dot(axis) * per_length).clamp(-0.3, 1.3);
        [on_left.mul_add(-left_foot, on_right * -right_foot), on_left, on_right]
    }
}

/// The force on a face's outer corner: the moment over the corner's height, along the face's normal.
#[inline(always)]
fn lever<S: Simd>(normal: Vectors<S>, moment: f32x16<S>, least_height: f32x16<S>) -> Vectors<S> {
    normal * (moment / normal.dot(normal).max(least_height * least_height).max(1e-12))
}

/// Approximates atan2 to within 0.1% with an odd polynomial on the first octant, reflected to the others.
#[inline(always)]
fn atan2<S: Simd>(simd: S, y: f32x16<S>, x: f32x16<S>) -> f32x16<S> {
    let ratio = y.abs().min(x.abs()) / y.abs().max(x.abs()).max(1e-20);
    let square = ratio * ratio;
    let angle = ratio * square.mul_add(-0.046_5, 0.159_3).mul_add(square, -0.327_6).mul_add(square, 1.0);
    let angle = y.abs().simd_gt(x.abs()).select(f32x16::splat(simd, FRAC_PI_2) - angle, angle);
    x.simd_lt(0.0).select(f32x16::splat(simd, PI) - angle, angle).copysign(y)
}
