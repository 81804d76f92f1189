//! Rays against triangles.

use super::mesh::pick;
use glam::Vec3;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Ray {
    pub origin: Vec3,
    /// A unit vector.
    pub direction: Vec3,
}

#[derive(Clone, Copy)]
#[cfg_attr(not(feature = "app"), expect(dead_code, reason = "only the editor asks where"))]
pub(crate) struct RayHit {
    pub distance: f32,
    pub triangle: usize,
    pub weights: Vec3,
}

impl Ray {
    pub fn at(&self, distance: f32) -> Vec3 {
        self.origin + self.direction * distance
    }

    /// The point where the ray's line meets the plane through `point` with this normal.
    #[cfg(feature = "app")]
    pub fn on_plane(&self, point: Vec3, normal: Vec3) -> Vec3 {
        self.at((point - self.origin).dot(normal) / self.direction.dot(normal))
    }

    /// The nearest hit on either side of any triangle. It tests them all, which for one ray against moving cloth is
    /// faster than building a tree.
    pub fn first_hit(&self, positions: &[Vec3], triangles: impl Iterator<Item = [u32; 3]>) -> Option<RayHit> {
        let hit = |(triangle, vertices)| {
            let [a, b, c] = pick(positions, vertices).map(|corner| corner - self.origin);
            let volumes = Vec3::new(
                b.cross(c).dot(self.direction),
                c.cross(a).dot(self.direction),
                a.cross(b).dot(self.direction),
            );
            let weights = volumes / volumes.element_sum();
            let distance = (a * weights.x + b * weights.y + c * weights.z).dot(self.direction);
            (weights.cmpge(Vec3::splat(-1e-4)).all() && distance > 0.0).then_some(RayHit {
                distance,
                triangle,
                weights,
            })
        };
        triangles.enumerate().filter_map(hit).min_by(|a, b| a.distance.total_cmp(&b.distance))
    }
}
