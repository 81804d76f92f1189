//! The forces of [`super::membrane`] where the mesh is a lattice along the grain. The quads there are all one shape, and
//! their two faces share a piece of warp.

use super::lanes::{Row, Vectors};
use super::membrane::{Quad, VISCOSITY, shear_stress, strains, yarn_pull};
use super::shared::QUANTUM;
use crate::cloth::model::Model;
use fearless_simd::{f32x16, prelude::*};
use glam::Vec2;

/// Metres. It is what rounding leaves between the cells of a lattice.
const ALIKE: f32 = 1e-6;

#[derive(Default)]
pub(super) struct Batch {
    /// Minus half the edge's length, and zero for an empty lane.
    lever: Row,
    warp_strain: Row,
    /// Of each face's weft, and its shear.
    strains: [[Row; 2]; 2],
    to_warp: f32,
    faces: [Face; 2],
    /// In tension, in compression and viscous, for each yarn.
    laws: [[f32; 3]; 2],
    shear: f32,
}

#[derive(Default)]
struct Face {
    /// The weights of the edge and of the other side that give the weft.
    to_weft: [f32; 2],
    /// Minus the third corner's place along the edge, and its height, over the edge's length.
    back: f32,
    height: f32,
}

/// The shared edge and the sides to the two other corners, flat, if the edge lies along the warp.
fn shape(quad: &Quad) -> Option<[Vec2; 3]> {
    let [[a, b, c], [p, q, r]] = [quad.faces[0]?.rest, quad.faces[1]?.rest];
    ((b - a).y.abs() < ALIKE && (b - a).abs_diff_eq(q - p, ALIKE)).then_some([b - a, c - a, r - p])
}

pub(super) fn are_alike(first: &Quad, second: &Quad) -> bool {
    let mut cloths = first.faces.iter().chain(&second.faces).flatten().map(|face| (face.panel, face.interfacing));
    let cloth = cloths.next();
    cloths.all(|other| Some(other) == cloth)
        && shape(first).zip(shape(second)).is_some_and(|(a, b)| (0..3).all(|k| a[k].abs_diff_eq(b[k], ALIKE)))
}

impl Batch {
    /// The quads, each with its lane, must be alike.
    pub fn new(members: &[(usize, &Quad)], model: &Model) -> Self {
        let shapes = || members.iter().filter_map(|(_, quad)| shape(quad));
        let [edge, sides @ ..] = [0, 1, 2]
            .map(|k| (shapes().map(|shape| shape[k].as_dvec2()).sum::<glam::DVec2>() / members.len() as f64).as_vec2());
        let face = |side: Vec2| {
            let (back, across) = (-side.x / edge.x, QUANTUM / side.y.abs());
            Face { to_weft: [back * across, across], back, height: (side.y / edge.x).abs() }
        };
        let mut batch = Self { to_warp: QUANTUM / edge.x.abs(), faces: sides.map(face), ..Self::default() };
        for &(lane, quad) in members {
            batch.lever.0[lane] = -edge.x.abs() / 2.0;
            for (k, face) in quad.faces.iter().flatten().enumerate() {
                let ([warp, weft, shear], material) = (strains(face, model), model.material_of(face));
                // Here the yarns point along the edge and towards the third corner.
                let shear = shear * (edge.x * sides[k].y).signum();
                (batch.warp_strain.0[lane], batch.strains[k][0].0[lane], batch.strains[k][1].0[lane]) =
                    (warp, weft, shear);
                let viscosity = VISCOSITY * material.stretch.max_element();
                batch.laws = [0, 1].map(|yarn| [material.stretch[yarn], material.compression[yarn], viscosity]);
                batch.shear = material.shear;
            }
        }
        batch
    }

    #[inline(always)]
    fn law<S: Simd>(&self, simd: S, yarn: usize) -> [f32x16<S>; 3] {
        let [stretch, compression, viscosity] = self.laws[yarn];
        [f32x16::splat(simd, stretch), f32x16::splat(simd, compression), f32x16::splat(simd, viscosity)]
    }

    /// On the far ends of the sides.
    #[inline(always)]
    pub fn forces<S: Simd>(&mut self, simd: S, [edge, left, right]: [Vectors<S>; 3]) -> [Vectors<S>; 3] {
        let warp = edge * f32x16::splat(simd, self.to_warp);
        let pull = yarn_pull(simd, warp, self.law(simd, 0), &mut self.warp_strain);
        let (from_left, on_left) = self.face_forces(simd, 0, [warp, edge, left]);
        let (from_right, on_right) = self.face_forces(simd, 1, [warp, edge, right]);
        let lever = self.lever.load(simd) * (self.faces[0].height + self.faces[1].height);
        [warp.mul_add(pull * lever, from_left + from_right), on_left, on_right]
    }

    /// Of the weft and of shear, on the edge's end and on the third corner.
    #[inline(always)]
    fn face_forces<S: Simd>(
        &mut self,
        simd: S,
        k: usize,
        [warp, edge, side]: [Vectors<S>; 3],
    ) -> (Vectors<S>, Vectors<S>) {
        let (Face { to_weft, back, height }, law, lever) = (&self.faces[k], self.law(simd, 1), self.lever.load(simd));
        let weft = edge.mul_add(f32x16::splat(simd, to_weft[0]), side * f32x16::splat(simd, to_weft[1]));
        let shear =
            shear_stress(simd, warp.dot(weft), [f32x16::splat(simd, self.shear), law[2]], &mut self.strains[k][1])
                * lever;
        let on_corner = weft.mul_add(yarn_pull(simd, weft, law, &mut self.strains[k][0]) * lever, warp * shear);
        (on_corner.mul_add(f32x16::splat(simd, *back), weft * (shear * *height)), on_corner)
    }
}
