//! A faster form of [`super::membrane`] for where the mesh is a regular lattice along the grain. The quads there
//! (diamonds) all have one shape, and the edge that their two faces share lies along the warp.

use super::lanes::{Row, Vectors};
use super::membrane::{Quad, SHEAR_VISCOSITY, VISCOSITY, shear_stress, strains, yarn_pull};
use super::multipliers::{Multipliers, Yarns, integrated};
use super::shared::QUANTUM;
use crate::cloth::model::Model;
use fearless_simd::{f32x16, prelude::*};
use glam::{DVec2, Vec2};

/// Tolerance in metres within which two quads have the same shape. It covers the rounding of lattice points.
const ALIKE: f32 = 1e-6;

/// Up to sixteen diamonds of one shape and material. Yarn vectors stay in fixed-point position units: the constants
/// include both the unit conversion and the width that turns a stress into a force.
#[derive(Default)]
pub(super) struct Batch {
    /// A bit for each lane that is in use.
    used_lanes: u16,
    /// The warp, and then the weft of each face.
    yarns: [Yarns; 3],
    /// The shear strain of each face in the previous substep.
    angles: [Row; 2],
    multipliers: Box<[Multipliers; 3]>,
    warp: Yarn,
    faces: [Face; 2],
}

#[derive(Default)]
struct Yarn {
    per_length_squared: f32,
    /// The stiffness in tension, the stiffness in compression, and the viscosity.
    law: [f32; 3],
    stiffening: f32,
}

#[derive(Default)]
struct Face {
    /// The weft is the side to the third corner, plus this much of the edge.
    back: f32,
    weft: Yarn,
    /// One over the product of the two yarns' lengths.
    per_area: f32,
    shear: [f32; 2],
}

/// The shared edge and the sides to the two other corners in the flat pattern, or `None` unless the quad has two faces
/// and its edge lies along the warp.
fn shape(quad: &Quad) -> Option<[Vec2; 3]> {
    let [[a, b, c], [p, q, r]] = [quad.faces[0]?.rest, quad.faces[1]?.rest];
    ((b - a).y.abs() < ALIKE && (b - a).abs_diff_eq(q - p, ALIKE)).then_some([b - a, c - a, r - p])
}

pub(super) fn are_alike(first: &Quad, second: &Quad) -> bool {
    let mut cloths =
        first.faces.iter().chain(&second.faces).flatten().map(|face| (face.panel, face.interfacing, face.is_softened));
    let cloth = cloths.next();
    cloths.all(|other| Some(other) == cloth)
        && shape(first).zip(shape(second)).is_some_and(|(a, b)| (0..3).all(|k| a[k].abs_diff_eq(b[k], ALIKE)))
}

impl Yarn {
    #[inline(always)]
    fn pull<S: Simd, const STIFFENS: bool>(&self, simd: S, yarn: Vectors<S>, state: &mut Yarns) -> f32x16<S> {
        let law = [
            f32x16::splat(simd, self.law[0]),
            f32x16::splat(simd, self.law[1]),
            f32x16::splat(simd, self.law[2]),
            f32x16::splat(simd, self.stiffening),
        ];
        yarn_pull::<S, STIFFENS>(simd, yarn.dot(yarn) * self.per_length_squared, law, state)
    }
}

impl Face {
    /// Returns the weft vector, the tension factor along it, and the shear stress.
    #[inline(always)]
    fn stresses<S: Simd, const STIFFENS: bool>(
        &self,
        simd: S,
        [edge, side]: [Vectors<S>; 2],
        state: &mut Yarns,
        angle: &mut Row,
    ) -> (Vectors<S>, f32x16<S>, f32x16<S>) {
        let weft = edge.mul_add(f32x16::splat(simd, self.back), side);
        let law = [f32x16::splat(simd, self.shear[0]), f32x16::splat(simd, self.shear[1])];
        (
            weft,
            self.weft.pull::<S, STIFFENS>(simd, weft, state),
            shear_stress(simd, edge.dot(weft) * self.per_area, law, angle),
        )
    }
}

impl Batch {
    /// Builds a batch from pairs of lane and quad. All the quads must pass [`are_alike`].
    pub fn new(members: &[(usize, &Quad)], model: &Model) -> Self {
        let Some(material) = members[0].1.faces[0].map(|face| integrated(&face, model)) else { return Self::default() };
        let mean = |k: usize| {
            members.iter().filter_map(|(_, quad)| Some(shape(quad)?[k].as_dvec2())).sum::<DVec2>()
                / members.len() as f64
        };
        let [edge, sides @ ..] = [0, 1, 2].map(|k| mean(k).as_vec2());
        let (length, viscosity) = (edge.x.abs(), VISCOSITY * material.stretch.max_element());
        // Each yarn stands for a strip that is half as wide as the faces are across it.
        let yarn = |k: usize, length: f32, across: f32| Yarn {
            per_length_squared: (QUANTUM / length).powi(2),
            law: [material.stretch[k], material.compression[k], viscosity]
                .map(|own| -own * across / 2.0 * QUANTUM / length),
            stiffening: material.stiffening,
        };
        let face = |side: Vec2| Face {
            back: -side.x / edge.x,
            weft: yarn(1, side.y.abs(), length),
            per_area: QUANTUM / length * QUANTUM / side.y.abs(),
            shear: [material.shear, viscosity * SHEAR_VISCOSITY].map(|own| -own * QUANTUM / 2.0),
        };
        let mut batch = Self {
            warp: yarn(0, length, sides[0].y.abs() + sides[1].y.abs()),
            faces: sides.map(face),
            ..Self::default()
        };
        for &(lane, quad) in members {
            batch.used_lanes |= 1 << lane;
            for (k, face) in quad.faces.iter().flatten().enumerate() {
                batch.multipliers[0].put(&mut batch.yarns[0], lane, (face, 0), model);
                batch.multipliers[1 + k].put(&mut batch.yarns[1 + k], lane, (face, 1), model);
                // Here the yarns point along the edge and towards the third corner.
                batch.angles[k].0[lane] = strains(face, model)[2] * (edge.x * sides[k].y).signum();
            }
        }
        batch
    }

    #[inline(always)]
    pub fn update_multipliers<S: Simd>(&mut self, simd: S, rate: f32) {
        for (multipliers, yarns) in self.multipliers.iter_mut().zip(&mut self.yarns) {
            multipliers.update(simd, yarns, rate);
        }
    }

    /// Takes the vectors from each quad's first vertex to its other three, and returns the forces on those three.
    #[inline(always)]
    pub fn forces<S: Simd>(&mut self, simd: S, sides: [Vectors<S>; 3]) -> [Vectors<S>; 3] {
        if self.warp.stiffening == 0.0 {
            self.with_law::<S, false>(simd, sides)
        } else {
            self.with_law::<S, true>(simd, sides)
        }
    }

    #[inline(always)]
    fn with_law<S: Simd, const STIFFENS: bool>(
        &mut self,
        simd: S,
        [edge, left, right]: [Vectors<S>; 3],
    ) -> [Vectors<S>; 3] {
        let (is_used, zero) =
            (fearless_simd::mask32x16::from_bitmask(simd, self.used_lanes.into()), f32x16::splat(simd, 0.0));
        let pull = is_used.select(self.warp.pull::<S, STIFFENS>(simd, edge, &mut self.yarns[0]), zero);
        let (left, left_pull, left_shear) =
            self.faces[0].stresses::<S, STIFFENS>(simd, [edge, left], &mut self.yarns[1], &mut self.angles[0]);
        let (right, right_pull, right_shear) =
            self.faces[1].stresses::<S, STIFFENS>(simd, [edge, right], &mut self.yarns[2], &mut self.angles[1]);
        let (left_pull, left_shear) = (is_used.select(left_pull, zero), is_used.select(left_shear, zero));
        let (right_pull, right_shear) = (is_used.select(right_pull, zero), is_used.select(right_shear, zero));
        let (left_back, right_back) = (self.faces[0].back, self.faces[1].back);
        let along = edge * left_shear.mul_add(left_back, right_shear.mul_add(right_back, pull));
        let on_end = left.mul_add(
            left_pull.mul_add(left_back, left_shear),
            right.mul_add(right_pull.mul_add(right_back, right_shear), along),
        );
        [on_end, left.mul_add(left_pull, edge * left_shear), right.mul_add(right_pull, edge * right_shear)]
    }
}
