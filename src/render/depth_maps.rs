//! Ambient occlusion at each vertex. The scene is drawn into depth maps from many directions, which gives smooth
//! shading in folds with no noise and no cost per picture.

use crate::geometry::mesh::{Bounds, TriMesh, pick};
use glam::{Mat3, Vec2, Vec3};
use rayon::prelude::*;

const DIRECTIONS: usize = 64;
const MAP_SIDE: usize = 384;
/// The lowest y of the directions on the unit sphere. Anything lower is taken to be blocked by the floor.
const LOWEST: f32 = -0.45;

/// Vertices to be shaded.
pub(super) struct Receivers<'a> {
    pub positions: &'a [Vec3],
    pub normals: &'a [Vec3],
}

struct DepthMap {
    /// Takes an offset from `centre` to light space, in texels: x is across, y is up and z is towards the light.
    frame: Mat3,
    centre: Vec3,
    /// For each texel, the z in light space of the surface that is nearest to the light.
    heights: Vec<f32>,
}

impl DepthMap {
    fn draw(casters: &[&TriMesh], towards_light: Vec3, centre: Vec3, texel: f32) -> Self {
        let (across, up) = towards_light.any_orthonormal_pair();
        let frame = Mat3::from_cols(across, up, towards_light).transpose() / texel;
        let mut map = Self { frame, centre, heights: vec![f32::MIN; MAP_SIDE * MAP_SIDE] };
        for mesh in casters {
            let projected: Vec<Vec3> = mesh.positions.iter().map(|&position| map.project(position)).collect();
            mesh.triangles.iter().for_each(|&triangle| map.fill(pick(&projected, triangle)));
        }
        map
    }

    fn project(&self, position: Vec3) -> Vec3 {
        self.frame * (position - self.centre) + Vec2::splat(MAP_SIDE as f32 / 2.0).extend(0.0)
    }

    fn fill(&mut self, [a, b, c]: [Vec3; 3]) {
        let (low, high) = (a.min(b).min(c), a.max(b).max(c));
        let (first, second) = ((b - a).truncate(), (c - a).truncate());
        let per_area = first.perp_dot(second).recip();
        for y in (low.y + 1.0) as usize..=(high.y as usize).min(MAP_SIDE - 1) {
            for x in (low.x + 1.0) as usize..=(high.x as usize).min(MAP_SIDE - 1) {
                let offset = Vec2::new(x as f32 - a.x, y as f32 - a.y);
                let (v, w) = (offset.perp_dot(second) * per_area, first.perp_dot(offset) * per_area);
                if v >= 0.0 && w >= 0.0 && v + w <= 1.0 {
                    let height = &mut self.heights[y * MAP_SIDE + x];
                    *height = height.max(a.z + v * (b.z - a.z) + w * (c.z - a.z));
                }
            }
        }
    }

    /// The visibility of the light, from 0 in shadow to 1 in light, filtered between the four nearest texels.
    fn light_at(&self, position: Vec3) -> f32 {
        let place = self.project(position);
        if place.x.min(place.y) < 0.0 || place.x.max(place.y) >= (MAP_SIDE - 1) as f32 {
            return 1.0;
        }
        let (x, y) = (place.x as usize, place.y as usize);
        let lit = |x: usize, y: usize| f32::from(place.z + 1.0 >= self.heights[y * MAP_SIDE + x]);
        let row = |y| lit(x, y) + (lit(x + 1, y) - lit(x, y)) * (place.x - x as f32);
        row(y) + (row(y + 1) - row(y)) * (place.y - y as f32)
    }
}

/// The ambient occlusion at each vertex of each receiver, from 0 for fully occluded to 1 for fully lit. x is for the
/// side that the normal faces, and y for the other side.
pub(super) fn ambient_occlusion(casters: &[&TriMesh], receivers: &[Receivers]) -> Vec<Vec<Vec2>> {
    let bounds = casters.iter().fold(Bounds::EMPTY, |all, mesh| all.union(mesh.bounds()));
    let (centre, texel) = (bounds.centre(), bounds.size().length().max(0.1) / MAP_SIDE as f32);
    let maps: Vec<(Vec3, DepthMap)> = (0..DIRECTIONS)
        .into_par_iter()
        .map(|index| {
            // A Fibonacci spiral covers the dome evenly.
            let y = 1.0 - (1.0 - LOWEST) * (index as f32 + 0.5) / DIRECTIONS as f32;
            let around = Vec2::from_angle(index as f32 * 2.399_963) * (1.0 - y * y).sqrt();
            let direction = Vec3::new(around.x, y, around.y);
            (direction, DepthMap::draw(casters, direction, centre, texel))
        })
        .collect();
    let shade = |receiver: &Receivers| {
        // The sums of lit weight and of all weight start above zero, so that a side that faces away from every
        // direction counts as fully lit instead of dividing by zero.
        let mut sums = vec![(Vec2::splat(0.5), Vec2::ONE); receiver.positions.len()];
        for (direction, map) in &maps {
            for ((lit, all), (&position, &normal)) in
                sums.iter_mut().zip(receiver.positions.iter().zip(receiver.normals))
            {
                let facing = normal.dot(*direction);
                let side = usize::from(facing < 0.0);
                lit[side] += facing.abs() * map.light_at(position + normal * texel.copysign(facing));
                all[side] += facing.abs();
            }
        }
        sums.into_iter().map(|(lit, all)| (lit / (all - 0.5)).min(Vec2::ONE)).collect()
    };
    receivers.par_iter().map(shade).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::solid::Solid;

    #[test]
    fn a_ball_overhead_hides_the_square_of_its_radius_over_its_height() {
        let ball = Solid::Sphere { radius: 0.3 }.mesh(Vec3::Y * 0.5);
        let places = Receivers { positions: &[Vec3::ZERO, Vec3::Y * 0.8], normals: &[Vec3::Y; 2] };
        let occlusion = &ambient_occlusion(&[&ball], &[places])[0];
        assert!((occlusion[0].x - (1.0 - 0.36)).abs() < 0.05 && occlusion[1].x > 0.97, "{occlusion:?}");
    }
}
