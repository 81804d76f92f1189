//! The orthotropic membrane: stretch along warp and weft, and shear between them, constant over each triangle.
//! `docs/cloth.md` gives the energy and the stress law.

use super::lanes::{Row, Vectors};
use super::multipliers::{Multipliers, Yarns, integrated};
use super::shared::QUANTUM;
use crate::cloth::material::{JAMMING, MAX_JAM, Material, STIFFENING_STRAINS};
use crate::cloth::model::{Face, Model};
use crate::geometry::mesh::{Edges, Side, pick};
use fearless_simd::{f32x16, prelude::*};
use glam::{Vec2, Vec3};

/// Kelvin-Voigt damping: the stress per unit of strain gained in one substep, as a fraction of the stiffer yarn's
/// stiffness. It damps ringing at the scale of the mesh, and has no effect at rest.
pub(super) const VISCOSITY: f32 = 0.15;
/// Damping of shear, as a fraction of that of stretch.
pub(super) const SHEAR_VISCOSITY: f32 = 0.25;

/// A crushed yarn is taken to be at least this share of its rest length, where that length is a divisor.
const SHORTEST_YARN: f32 = 0.3;

/// Two faces that share an edge. Computing them together loads four vertices rather than six.
pub(super) struct Quad {
    /// The shared edge's ends, then each face's third corner.
    pub vertices: [u32; 4],
    /// The first two corners of each face are the shared edge. The second is `None` for a face that has no partner.
    pub faces: [Option<Face>; 2],
}

#[derive(Default)]
pub(super) struct Batch {
    faces: [Faces; 2],
}

#[derive(Default)]
struct Faces {
    /// The inverse of the rest shape: the weights of the two sides from corner 0 that give the warp vector, then those
    /// that give the weft vector.
    yarn_weights: [Row; 4],
    /// Each stiffness is multiplied by the face's area.
    stretch: [Row; 2],
    compression: [Row; 2],
    shear: Row,
    /// [`Material::stiffening`], which is not multiplied by the area.
    stiffening: Row,
    viscosity: Row,
    /// The warp and the weft.
    yarns: [Yarns; 2],
    /// The shear strain of the previous substep, for damping.
    angle: Row,
    multipliers: Box<[Multipliers; 2]>,
}

/// For each corner, an upper bound in N/m on the stiffness that the face adds along the warp and along the weft,
/// damping included. Summed at a vertex, these bound the highest frequency (Gershgorin's circle theorem).
pub(super) fn stiffness_bounds(face: &Face, material: &Material) -> [Vec2; 3] {
    let weights = face.yarn_weights();
    let [warp, weft] = [weights.x_axis, weights.y_axis].map(|w| {
        let gradient = Vec3::new(w.x + w.y, w.x, w.y).abs();
        gradient * gradient.element_sum() * face.area()
    });
    let stiffest = material.stretch.max_element();
    let along = material.stretch * (1.0 + material.stiffening) + 2.0 * VISCOSITY * stiffest;
    // Shear stiffens as it jams, and tension stiffens cloth sideways.
    let across = 6.0 * material.shear + 4.0 * VISCOSITY * SHEAR_VISCOSITY * stiffest + 0.5 * stiffest.min(200.0);
    [0, 1, 2].map(|k| along * Vec2::new(warp[k], weft[k]) + across * Vec2::new(weft[k], warp[k]))
}

/// Pairs faces into quads, first across edges that run along a row of the lattice and then across any other edge.
pub(super) fn quads(model: &Model) -> Vec<Quad> {
    let edges = Edges::of(&model.triangles());
    let mut pairs: Vec<&[Side]> = edges.iter().flat_map(|sides| sides.windows(2)).collect();
    pairs.sort_by_key(|pair| pair[0].ends[0].abs_diff(pair[0].ends[1]) != 1);
    let (mut taken, mut quads) = (vec![false; model.faces.len()], Vec::new());
    for pair in pairs {
        if pair.iter().any(|side| taken[side.triangle as usize]) {
            continue;
        }
        let start = pair[0].ends[0].min(pair[0].ends[1]);
        let mut faces = [pair[0], pair[1]].map(|side| {
            taken[side.triangle as usize] = true;
            let (face, order) = (model.faces[side.triangle as usize], side.corners([0, 1, 2]));
            let order = if face.vertices[order[0] as usize] == start { order } else { pick(&order, [1, 0, 2]) };
            Face { vertices: pick(&face.vertices, order), rest: pick(&face.rest, order), ..face }
        });
        faces.sort_by_key(|face| face.vertices[2]);
        let [a, b, c] = faces[0].vertices;
        quads.push(Quad { vertices: [a, b, c, faces[1].vertices[2]], faces: faces.map(Some) });
    }
    let alone = model.faces.iter().zip(taken).filter(|&(_, is_taken)| !is_taken);
    quads.extend(
        alone.map(|(face, _)| Quad { vertices: pick(&face.vertices, [0, 1, 2, 2]), faces: [Some(*face), None] }),
    );
    quads
}

/// The face's warp, weft and shear strains at the model's current positions.
pub(in crate::cloth) fn strains(face: &Face, model: &Model) -> [f32; 3] {
    let (weights, [a, b, c]) = (face.yarn_weights(), pick(&model.positions, face.vertices));
    let [warp, weft] = [weights.x_axis, weights.y_axis].map(|w| w.x * (b - a) + w.y * (c - a));
    [warp.length() - 1.0, weft.length() - 1.0, warp.dot(weft)]
}

/// A yarn's stress divided by its stretch ratio. Its strain is stored for the next substep.
/// Without `STIFFENS` the stiffening must be zero, as it is in every woven.
#[inline(always)]
pub(super) fn yarn_pull<S: Simd, const STIFFENS: bool>(
    simd: S,
    length_squared: f32x16<S>,
    [stretch, compression, viscosity, stiffening]: [f32x16<S>; 4],
    yarns: &mut Yarns,
) -> f32x16<S> {
    let length = length_squared.sqrt();
    let strain = length - yarns.rest.load(simd);
    let viscous = viscosity * (strain - yarns.strain.load(simd));
    yarns.strain.store(strain);
    // The reciprocal only scales the force, so the hardware's estimate of it is good enough.
    let per_length = length.max(SHORTEST_YARN).approximate_recip();
    let [start, end] = STIFFENING_STRAINS;
    let mut stiffened = strain;
    if STIFFENS && strain.simd_gt(start).any_true() {
        let over = (strain - start).max(0.0);
        let rising = over.min(end - start);
        stiffened = (stiffening * rising * (1.0 / (end - start))).mul_add(rising.mul_add(-0.5, over), strain);
    }
    strain.simd_gt(0.0).select(stretch, compression).mul_add(stiffened, viscous) * per_length
}

/// The shear stress, which stiffens as the yarns jam. `angle` is the dot product of the warp and weft vectors. `before`
/// holds its value in the previous substep, and is updated.
#[inline(always)]
pub(super) fn shear_stress<S: Simd>(
    simd: S,
    angle: f32x16<S>,
    [stiffness, viscosity]: [f32x16<S>; 2],
    before: &mut Row,
) -> f32x16<S> {
    let angle = angle.clamp(-1.5, 1.5);
    let viscous = viscosity * (angle - before.load(simd));
    before.store(angle);
    (stiffness * angle).mul_add((angle * angle).min(MAX_JAM).mul_add(JAMMING, 1.0), viscous)
}

impl Batch {
    pub fn put(&mut self, lane: usize, quad: &Quad, model: &Model) {
        self.faces.iter_mut().zip(quad.faces.iter().flatten()).for_each(|(faces, face)| faces.put(lane, face, model));
    }

    #[inline(always)]
    pub fn update_multipliers<S: Simd>(&mut self, simd: S, rate: f32) {
        for faces in &mut self.faces {
            for (multipliers, yarns) in faces.multipliers.iter_mut().zip(&mut faces.yarns) {
                multipliers.update(simd, yarns, rate);
            }
        }
    }

    /// Takes the vectors from each quad's first vertex to its other three, and returns the forces on those three.
    #[inline(always)]
    pub fn forces<S: Simd>(&mut self, simd: S, [edge, left, right]: [Vectors<S>; 3]) -> [Vectors<S>; 3] {
        let (from_left, on_left) = self.faces[0].forces(simd, edge, left);
        let (from_right, on_right) = self.faces[1].forces(simd, edge, right);
        [from_left + from_right, on_left, on_right]
    }
}

impl Faces {
    fn put(&mut self, lane: usize, face: &Face, model: &Model) {
        let (weights, scale, material) = (face.yarn_weights(), face.area() / QUANTUM, integrated(face, model));
        self.angle.0[lane] = strains(face, model)[2];
        for (row, weight) in self.yarn_weights.iter_mut().zip(weights.to_cols_array()) {
            row.0[lane] = weight * QUANTUM;
        }
        for yarn in 0..2 {
            self.multipliers[yarn].put(&mut self.yarns[yarn], lane, (face, yarn), model);
            self.stretch[yarn].0[lane] = material.stretch[yarn] * scale;
            self.compression[yarn].0[lane] = material.compression[yarn] * scale;
        }
        self.stiffening.0[lane] = material.stiffening;
        self.shear.0[lane] = material.shear * scale;
        self.viscosity.0[lane] = VISCOSITY * material.stretch.max_element() * scale;
    }

    /// Takes the two sides from corner 0, and returns the forces on corners 1 and 2.
    #[inline(always)]
    fn forces<S: Simd>(&mut self, simd: S, first: Vectors<S>, second: Vectors<S>) -> (Vectors<S>, Vectors<S>) {
        let [a, b, c, d] = &self.yarn_weights;
        let (a, b, c, d) = (a.load(simd), b.load(simd), c.load(simd), d.load(simd));
        let (warp, weft) = (first.mul_add(a, second * b), first.mul_add(c, second * d));

        let (viscosity, stiffening) = (self.viscosity.load(simd), self.stiffening.load(simd));
        let shear =
            shear_stress(simd, warp.dot(weft), [self.shear.load(simd), viscosity * SHEAR_VISCOSITY], &mut self.angle);
        let law = [self.stretch[0].load(simd), self.compression[0].load(simd), viscosity, stiffening];
        let on_warp = warp.mul_add(yarn_pull::<S, true>(simd, warp.dot(warp), law, &mut self.yarns[0]), weft * shear);
        let law = [self.stretch[1].load(simd), self.compression[1].load(simd), viscosity, stiffening];
        let on_weft = weft.mul_add(yarn_pull::<S, true>(simd, weft.dot(weft), law, &mut self.yarns[1]), warp * shear);

        (on_warp.mul_add(-a, on_weft * -c), on_warp.mul_add(-b, on_weft * -d))
    }
}
