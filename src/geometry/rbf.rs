//! A smooth deformation of space by radial basis functions, which takes given points to their targets: section 2.3 of
//! Lazunin, "Real-time and Efficient Rendering of Deformable Bodies". The kernel is r, which minimises bending energy
//! in three dimensions. The paper's r log r does not do so in any dimension.

use glam::{DVec3, Vec3};

/// Regularisation in metres. It keeps the system stable when two points nearly coincide but have different targets.
const REGULARISATION: f64 = 0.002;

pub(crate) struct SpaceMap {
    centres: Vec<Vec3>,
    /// The distance in metres beyond which a point has no effect, if there is one.
    reach: Option<f32>,
    /// One weight for each centre, and then four for the affine part.
    weights: Vec<Vec3>,
}

impl SpaceMap {
    /// Each pair is a point and its target.
    pub fn new(pairs: &[[Vec3; 2]]) -> Self {
        Self::solved(pairs, None)
    }

    /// A map that moves nothing further than `reach` metres from its points, and has no affine part.
    pub fn local(pairs: &[[Vec3; 2]], reach: f32) -> Self {
        Self::solved(pairs, Some(reach))
    }

    fn solved(pairs: &[[Vec3; 2]], reach: Option<f32>) -> Self {
        let (count, centres): (_, Vec<Vec3>) = (pairs.len(), pairs.iter().map(|pair| pair[0]).collect());
        let mut rows = vec![(vec![0.0; count + 4], DVec3::ZERO); count + 4];
        for (index, &[from, to]) in pairs.iter().enumerate() {
            rows[index] = (basis(&centres, reach, from).map(f64::from).collect(), (to - from).as_dvec3());
            rows[index].0[index] += if reach.is_some() { REGULARISATION } else { -REGULARISATION };
            (count..count + 4).for_each(|term| rows[term].0[index] = rows[index].0[term]);
        }
        // Gauss-Jordan elimination with partial pivoting. A weight that the points do not determine stays zero.
        for column in 0..rows.len() {
            let size = |row: &usize| rows[*row].0[column].abs();
            let best = (column..rows.len()).max_by(|a, b| size(a).total_cmp(&size(b))).unwrap_or(column);
            rows.swap(column, best);
            let (pivot, value) = rows[column].clone();
            for (_, row) in rows.iter_mut().enumerate().filter(|&(row, _)| row != column && pivot[column].abs() > 1e-9)
            {
                let factor = row.0[column] / pivot[column];
                row.0.iter_mut().zip(&pivot).skip(column).for_each(|(own, other)| *own -= factor * other);
                row.1 -= factor * value;
            }
        }
        let solved = |(index, (row, value)): (usize, &(Vec<f64>, DVec3))| {
            if row[index].abs() > 1e-9 { (value / row[index]).as_vec3() } else { Vec3::ZERO }
        };
        Self { centres, reach, weights: rows.iter().enumerate().map(solved).collect() }
    }

    pub fn apply(&self, point: Vec3) -> Vec3 {
        point
            + basis(&self.centres, self.reach, point)
                .zip(&self.weights)
                .map(|(value, weight)| value * weight)
                .sum::<Vec3>()
    }
}

/// With a reach, the kernel is that of Wendland, "Piecewise Polynomial, Positive Definite and Compactly Supported Radial
/// Functions of Minimal Degree", which has no point at its centre as r has.
fn basis(centres: &[Vec3], reach: Option<f32>, point: Vec3) -> impl Iterator<Item = f32> {
    let kernel = move |r: f32| reach.map_or(r, |reach| (1.0 - r / reach).max(0.0).powi(4) * (4.0 * r / reach + 1.0));
    let affine = point.extend(1.0) * f32::from(reach.is_none());
    centres.iter().map(move |centre| kernel(centre.distance(point))).chain(affine.to_array())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_meets_its_points_and_is_exact_for_an_affine_map() {
        let mut random = fastrand::Rng::with_seed(4);
        let points: Vec<Vec3> = (0..60).map(|_| Vec3::new(random.f32(), random.f32(), random.f32())).collect();
        let through = |goal: fn(Vec3) -> Vec3| {
            let map = SpaceMap::new(&points[..40].iter().map(|&point| [point, goal(point)]).collect::<Vec<_>>());
            points.iter().map(|&point| map.apply(point).distance(goal(point))).collect::<Vec<_>>()
        };
        assert!(through(|p| Vec3::new(2.0 * p.y, p.x + p.z, 1.0 - p.z)).iter().all(|&error| error < 1e-4));
        assert!(through(|p| p + 0.1 * p * p)[..40].iter().all(|&error| error < 5e-4));
    }
}
