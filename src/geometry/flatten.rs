//! Flattens a curved patch as rigidly as possible (ARAP): Liu et al., "A Local/Global Approach to Mesh
//! Parameterization".

use super::mesh::{Edges, lay_flat, pick};
use super::polygon::signed_area;
use glam::{Vec2, Vec3};
use std::collections::VecDeque;

/// The number of local/global iterations.
const ROUNDS: usize = 10;
/// The limit on conjugate gradient steps in each global solve.
const MAX_STEPS: usize = 60;

/// A connected patch whose triangles all have the same winding.
pub(crate) struct Patch {
    triangles: Vec<[u32; 3]>,
    /// Each triangle's undistorted shape in the plane.
    shapes: Vec<[Vec2; 3]>,
    /// For each triangle, the cotangent weight of the side that starts at each corner.
    weights: Vec<[f32; 3]>,
    count: usize,
}

/// The rotation from one vector's direction to another's, as a complex number scaled by both their lengths.
fn turn(from: Vec2, to: Vec2) -> Vec2 {
    Vec2::new(from.dot(to), from.perp_dot(to))
}

fn sides(corners: [Vec2; 3]) -> [Vec2; 3] {
    [0, 1, 2].map(|k| corners[(k + 1) % 3] - corners[k])
}

impl Patch {
    pub fn new(positions: &[Vec3], triangles: &[[u32; 3]]) -> Self {
        let shapes: Vec<_> = triangles.iter().map(|&triangle| lay_flat(pick(positions, triangle))).collect();
        let cotangents = |&shape: &[Vec2; 3]| {
            let (sides, area) = (sides(shape), signed_area(&shape).max(1e-14));
            [0, 1, 2].map(|k| (-sides[(k + 1) % 3].dot(sides[(k + 2) % 3]) / (2.0 * area)).clamp(0.05, 10.0))
        };
        Self {
            triangles: triangles.to_vec(),
            weights: shapes.iter().map(cotangents).collect(),
            shapes,
            count: positions.len(),
        }
    }

    /// An initial guess: unfolds the triangles one by one across shared edges, breadth first from triangle `first`.
    pub fn unrolled(&self, first: usize) -> Vec<Vec2> {
        let mut beside = vec![Vec::new(); self.triangles.len()];
        for pair in Edges::of(&self.triangles).iter().filter(|sides| sides.len() == 2) {
            (0..2).for_each(|k| beside[pair[k].triangle as usize].push([pair[k], pair[1 - k]]));
        }
        let (mut laid, mut waiting) = (vec![None; self.triangles.len()], VecDeque::from([first]));
        let mut flat = vec![Vec2::ZERO; self.count];
        laid[first] = Some(self.shapes[first]);
        while let Some((triangle, corners)) = waiting.pop_front().and_then(|triangle| Some((triangle, laid[triangle]?)))
        {
            (0..3).for_each(|k| flat[self.triangles[triangle][k] as usize] = corners[k]);
            for [own, other] in &beside[triangle] {
                let (next, shape) = (other.triangle as usize, self.shapes[other.triangle as usize]);
                if laid[next].is_none() {
                    let ([to, from, _], [start, end, _]) = (own.corners(corners), other.corners(shape));
                    let turn = turn(end - start, to - from).normalize_or(Vec2::X);
                    laid[next] = Some(shape.map(|corner| from + turn.rotate(corner - start)));
                    waiting.push_back(next);
                }
            }
        }
        flat
    }

    /// For each point, the weighted sum of the sides that end there minus those that start there. Given the sides of a
    /// layout, this applies the cotangent Laplacian to it.
    fn gathered(&self, sides_of: impl Fn(usize) -> [Vec2; 3]) -> Vec<Vec2> {
        let mut sums = vec![Vec2::ZERO; self.count];
        for (index, (triangle, weights)) in self.triangles.iter().zip(&self.weights).enumerate() {
            for (k, side) in sides_of(index).into_iter().enumerate() {
                sums[triangle[k] as usize] -= side * weights[k];
                sums[triangle[(k + 1) % 3] as usize] += side * weights[k];
            }
        }
        sums
    }

    /// Improves a layout by alternately fitting a rotation to each triangle and solving for the points.
    pub fn relaxed(&self, mut flat: Vec<Vec2>) -> Vec<Vec2> {
        let dot = |a: &[Vec2], b: &[Vec2]| a.iter().zip(b).map(|(a, b)| f64::from(a.dot(*b))).sum::<f64>() as f32;
        for _ in 0..ROUNDS {
            let mut residual = self.gathered(|index| {
                let (own, now) = (sides(self.shapes[index]), sides(pick(&flat, self.triangles[index])));
                let turn =
                    (0..3).map(|k| self.weights[index][k] * turn(own[k], now[k])).sum::<Vec2>().normalize_or(Vec2::X);
                [0, 1, 2].map(|k| turn.rotate(own[k]) - now[k])
            });
            // The global step, solved by conjugate gradients.
            let (mut direction, mut error) = (residual.clone(), dot(&residual, &residual));
            let enough = (1e-4 * error).max(1e-13 * self.count as f32);
            for _ in 0..MAX_STEPS {
                if error <= enough {
                    break;
                }
                let change = self.gathered(|index| sides(pick(&direction, self.triangles[index])));
                let step = error / dot(&direction, &change).max(1e-30);
                (0..self.count).for_each(|k| flat[k] += step * direction[k]);
                (0..self.count).for_each(|k| residual[k] -= step * change[k]);
                let before = std::mem::replace(&mut error, dot(&residual, &residual));
                (0..self.count).for_each(|k| direction[k] = residual[k] + direction[k] * error / before);
            }
        }
        flat
    }

    pub fn area(&self) -> f32 {
        self.shapes.iter().map(|shape| signed_area(shape)).sum()
    }

    /// The area-weighted root mean square of the sides' strain. A flipped triangle counts as a strain of 1.5.
    pub fn distortion(&self, flat: &[Vec2]) -> f32 {
        let of_triangle = |(&triangle, &shape): (&[u32; 3], &[Vec2; 3])| {
            let corners = pick(flat, triangle);
            let strains = sides(corners)
                .into_iter()
                .zip(sides(shape))
                .map(|(now, own)| (now.length() / own.length() - 1.0).powi(2));
            signed_area(&shape) * if signed_area(&corners) > 0.0 { strains.sum::<f32>() / 3.0 } else { 2.25 }
        };
        (self.triangles.iter().zip(&self.shapes).map(of_triangle).sum::<f32>() / self.area()).sqrt()
    }
}
