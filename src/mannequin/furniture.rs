//! A dress form's stand, and the stool under a seated figure.

use crate::geometry::distance_field::Probe;
use crate::geometry::mesh::Bounds;
#[cfg(feature = "app")]
use crate::geometry::mesh::TriMesh;
use crate::geometry::polygon;
use crate::scene::{Body, Joint};
use glam::{Vec2, Vec3};

/// A pole on a round foot.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Pedestal {
    top: Vec3,
    /// The radius of its top, in metres.
    radius: f32,
}

impl Pedestal {
    pub fn under(body: &Body) -> Option<Self> {
        if body.measurements.is_some_and(|m| m.is_form) {
            return Some(Self { top: Vec3::Y * (body.mesh.bounds().min.y + 0.01), radius: 0.05 });
        }
        let (rig, radius) = (body.rig.as_ref().filter(|_| body.pose.is_seated)?, 0.075 * body.stature());
        let hips = rig.joints(&body.pose)[rig.find(Joint::Hip, 1.0)?].with_x(0.0);
        let over = body.mesh.positions.iter().filter(|position| (*position - hips).with_y(0.0).length() < radius);
        let seat = Bounds::of(over.copied()).min.y;
        (0.1..2.0).contains(&seat).then_some(Self { top: hips.with_y(seat - 0.006), radius })
    }

    pub fn height(self) -> f32 {
        self.top.y
    }

    /// Half of its outline, from the middle of the foot to the middle of the top, as radius and height.
    fn profile(self) -> [Vec2; 13] {
        let (y, r) = (self.top.y, self.radius);
        let foot =
            [(0.0, 0.0), (0.17, 0.0), (0.172, 0.008), (0.165, 0.014), (0.05, 0.026), (0.02, 0.04), (0.013, 0.07)];
        let seat =
            [(0.013, y - 0.06), (0.02, y - 0.035), (r - 0.01, y - 0.03), (r, y - 0.016), (r - 0.01, y), (0.0, y)];
        std::array::from_fn(|k| if k < foot.len() { foot[k] } else { seat[k - foot.len()] }.into())
    }

    /// The signed distance from a point, which is that from the profile in the plane through the axis.
    pub fn probe(self, point: Vec3) -> Probe {
        let (outwards, radius) = (point - self.top).with_y(0.0).normalize_and_length();
        let (flat, profile) = (Vec2::new(radius, point.y), self.profile());
        let from_side = |side: &[Vec2]| {
            let along = side[1] - side[0];
            flat - side[0] - along * ((flat - side[0]).dot(along) / along.length_squared()).clamp(0.0, 1.0)
        };
        let offsets = profile.windows(2).map(from_side);
        let offset = offsets.min_by(|a, b| a.length_squared().total_cmp(&b.length_squared())).unwrap_or_default();
        let sign = if polygon::contains(&profile, flat) { -1.0 } else { 1.0 };
        let normal = sign * offset.normalize_or_zero();
        Probe { distance: sign * offset.length(), normal: outwards * normal.x + Vec3::Y * normal.y }
    }

    #[cfg(feature = "app")]
    pub fn mesh(self) -> TriMesh {
        use std::f32::consts::TAU;
        /// The number of segments around the pedestal.
        const AROUND: u32 = 48;
        let profile = self.profile();
        let ring = |&Vec2 { x: radius, y }: &Vec2| {
            let ways = (0..AROUND).map(|step| (TAU * step as f32 / AROUND as f32).sin_cos());
            ways.map(move |(sin, cos)| (self.top + radius * Vec3::new(sin, 0.0, cos)).with_y(y))
        };
        let quads = (0..AROUND * (profile.len() as u32 - 1)).map(|a| (a, a / AROUND * AROUND + (a + 1) % AROUND));
        let triangles = quads.flat_map(|(a, b)| [[a, b, b + AROUND], [a, b + AROUND, a + AROUND]]).collect();
        TriMesh { positions: profile.iter().flat_map(ring).collect(), triangles }
    }
}
