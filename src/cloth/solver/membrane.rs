//! Stretch along the two yarns and shear between them, per triangle.

use super::lanes::{Gathered, Picks, Row, Slots, Vectors, scatter};
use super::shared::QUANTUM;
use crate::cloth::material::{JAMMING, MOST_JAM, Material};
use crate::cloth::model::{Face, Model};
use crate::geometry::mesh::{Edges, pick};
use fearless_simd::{f32x16, prelude::*};
use glam::{Vec2, Vec3};

/// Stress per strain gained in one substep, as a share of the stiffer yarn's stiffness. It stills
/// ringing at the scale of the mesh, and has no effect at rest.
const VISCOSITY: f32 = 0.15;
const SHEAR_VISCOSITY: f32 = 0.25;

/// Two faces on one edge, which between them fetch four vertices rather than six.
pub(super) struct Quad {
    /// The shared edge's ends, then each face's third corner.
    pub vertices: [u32; 4],
    /// Each starts with the shared edge. A face left over has no partner.
    faces: [Option<Face>; 2],
}

#[derive(Default)]
pub(super) struct Batch {
    corners: [Picks; 4],
    faces: [Faces; 2],
}

#[derive(Default)]
struct Faces {
    /// The weights of the two sides from corner 0 that give the warp, then those that give the weft.
    yarn_weights: [Row; 4],
    /// Each stiffness is multiplied by the face's area.
    stretch: [Row; 2],
    compression: [Row; 2],
    shear: Row,
    viscosity: Row,
    /// Warp, weft and shear, a substep ago.
    strains: [Row; 3],
}

/// Per corner, N/m that bound the face's share of the stiffest vibration along the warp and along
/// the weft (Gershgorin's circles), viscosity included.
pub(super) fn stiffness_bounds(face: &Face, material: &Material) -> [Vec2; 3] {
    let weights = face.yarn_weights();
    let [warp, weft] = [weights.x_axis, weights.y_axis].map(|w| {
        let gradient = Vec3::new(w.x + w.y, w.x, w.y).abs();
        gradient * gradient.element_sum() * face.area()
    });
    let stiffest = material.stretch.max_element();
    let along = material.stretch + 2.0 * VISCOSITY * stiffest;
    // Shear stiffens as it jams, and tension stiffens cloth sideways.
    let across = 6.0 * material.shear + 4.0 * VISCOSITY * SHEAR_VISCOSITY * stiffest + 0.5 * stiffest.min(200.0);
    [0, 1, 2].map(|k| along * Vec2::new(warp[k], weft[k]) + across * Vec2::new(weft[k], warp[k]))
}

/// Pairs the faces off, each with the first neighbour that is still free.
pub(super) fn quads(model: &Model) -> Vec<Quad> {
    let mut neighbours = vec![Vec::new(); model.faces.len()];
    for sides in Edges::of(&model.triangles()).iter() {
        sides.windows(2).for_each(|pair| neighbours[pair[0].triangle as usize].push([pair[0], pair[1]]));
    }
    let (mut taken, mut quads) = (vec![false; model.faces.len()], Vec::new());
    for (index, face) in model.faces.iter().enumerate() {
        if std::mem::replace(&mut taken[index], true) {
            continue;
        }
        let Some(sides) = neighbours[index].iter().find(|sides| !taken[sides[1].triangle as usize]) else {
            quads.push(Quad { vertices: pick(&face.vertices, [0, 1, 2, 2]), faces: [Some(*face), None] });
            continue;
        };
        taken[sides[1].triangle as usize] = true;
        let faces = sides.map(|side| {
            let face = model.faces[side.triangle as usize];
            let order = side.corners([0, 1, 2]);
            let order = if face.vertices[order[0] as usize] == side.ends[0] { order } else { pick(&order, [1, 0, 2]) };
            Face { vertices: pick(&face.vertices, order), rest: pick(&face.rest, order), ..face }
        });
        let [a, b, c] = faces[0].vertices;
        quads.push(Quad { vertices: [a, b, c, faces[1].vertices[2]], faces: faces.map(Some) });
    }
    quads
}

impl Batch {
    pub fn put(&mut self, lane: usize, quad: &Quad, slots: [u16; 4], model: &Model) {
        (0..4).for_each(|k| self.corners[k].set(lane, slots[k]));
        for (faces, face) in self.faces.iter_mut().zip(quad.faces.iter().flatten()) {
            faces.put(lane, face, &model.material_of(face), pick(&model.positions, face.vertices));
        }
    }

    #[inline(always)]
    pub fn add_forces<S: Simd>(&mut self, simd: S, positions: &Slots<i32>, forces: &mut Slots<f32>) {
        let origin = Gathered::new(simd, positions, &self.corners[0]);
        let edge = Gathered::new(simd, positions, &self.corners[1]).minus(origin);
        let left = Gathered::new(simd, positions, &self.corners[2]).minus(origin);
        let right = Gathered::new(simd, positions, &self.corners[3]).minus(origin);
        let (from_left, on_left) = self.faces[0].forces(simd, edge, left);
        let (from_right, on_right) = self.faces[1].forces(simd, edge, right);
        let (p, q, r) = ((from_left + from_right).interleaved(), on_left.interleaved(), on_right.interleaved());
        let balance = [-p[0] - q[0] - r[0], -p[1] - q[1] - r[1], -p[2] - q[2] - r[2], -p[3] - q[3] - r[3]];
        scatter(simd, forces, &self.corners[0], balance);
        scatter(simd, forces, &self.corners[1], p);
        scatter(simd, forces, &self.corners[2], q);
        scatter(simd, forces, &self.corners[3], r);
    }
}

impl Faces {
    fn put(&mut self, lane: usize, face: &Face, material: &Material, [a, b, c]: [Vec3; 3]) {
        let (weights, scale) = (face.yarn_weights(), face.area() / QUANTUM);
        let [warp, weft] = [weights.x_axis, weights.y_axis].map(|w| w.x * (b - a) + w.y * (c - a));
        for (row, strain) in self.strains.iter_mut().zip([warp.length() - 1.0, weft.length() - 1.0, warp.dot(weft)]) {
            row.0[lane] = strain;
        }
        for (row, weight) in self.yarn_weights.iter_mut().zip(weights.to_cols_array()) {
            row.0[lane] = weight * QUANTUM;
        }
        for yarn in 0..2 {
            self.stretch[yarn].0[lane] = material.stretch[yarn] * scale;
            self.compression[yarn].0[lane] = material.compression[yarn] * scale;
        }
        self.shear.0[lane] = material.shear * scale;
        self.viscosity.0[lane] = VISCOSITY * material.stretch.max_element() * scale;
    }

    /// The yarn's stress over its length.
    #[inline(always)]
    fn yarn_pull<S: Simd>(&mut self, simd: S, yarn: usize, length_squared: f32x16<S>) -> f32x16<S> {
        let length = length_squared.max(1e-4).sqrt();
        let strain = length - 1.0;
        let stiffness = strain.simd_gt(0.0).select(self.stretch[yarn].load(simd), self.compression[yarn].load(simd));
        let viscous = self.viscosity.load(simd) * (strain - self.strains[yarn].load(simd));
        self.strains[yarn].store(strain);
        stiffness.mul_add(strain, viscous) / length.max(0.3)
    }

    /// The forces on the far ends of the two sides.
    #[inline(always)]
    fn forces<S: Simd>(&mut self, simd: S, first: Vectors<S>, second: Vectors<S>) -> (Vectors<S>, Vectors<S>) {
        let [a, b, c, d] = &self.yarn_weights;
        let (a, b, c, d) = (a.load(simd), b.load(simd), c.load(simd), d.load(simd));
        let (warp, weft) = (first.mul_add(a, second * b), first.mul_add(c, second * d));

        let angle = warp.dot(weft).clamp(-1.5, 1.5);
        let viscous = self.viscosity.load(simd) * SHEAR_VISCOSITY * (angle - self.strains[2].load(simd));
        self.strains[2].store(angle);
        let jamming = (angle * angle).min(MOST_JAM).mul_add(JAMMING, 1.0);
        let shear = (self.shear.load(simd) * angle).mul_add(jamming, viscous);
        let on_warp = warp.mul_add(self.yarn_pull(simd, 0, warp.dot(warp)), weft * shear);
        let on_weft = weft.mul_add(self.yarn_pull(simd, 1, weft.dot(weft)), warp * shear);

        (on_warp.mul_add(-a, on_weft * -c), on_warp.mul_add(-b, on_weft * -d))
    }
}
