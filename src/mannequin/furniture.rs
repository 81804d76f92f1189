//! A dress form's stand, and the stool under a seated figure. They are drawn, and cloth does not touch them.

use crate::geometry::mesh::{Bounds, TriMesh};
use crate::scene::{Body, Joint};
use glam::{Vec2, Vec3};
use std::f32::consts::TAU;

/// The number of segments around the pedestal.
const AROUND: u32 = 48;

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

    pub fn mesh(self) -> TriMesh {
        let (y, r) = (self.top.y, self.radius);
        let foot =
            [(0.0, 0.0), (0.17, 0.0), (0.172, 0.008), (0.165, 0.014), (0.05, 0.026), (0.02, 0.04), (0.013, 0.07)];
        let seat =
            [(0.013, y - 0.06), (0.02, y - 0.035), (r - 0.01, y - 0.03), (r, y - 0.016), (r - 0.01, y), (0.0, y)];
        let profile: Vec<Vec2> = foot.into_iter().chain(seat).map(Vec2::from).collect();
        let ring = |&Vec2 { x: radius, y }: &Vec2| {
            let ways = (0..AROUND).map(|step| (TAU * step as f32 / AROUND as f32).sin_cos());
            ways.map(move |(sin, cos)| (self.top + radius * Vec3::new(sin, 0.0, cos)).with_y(y))
        };
        let quads = (0..AROUND * (profile.len() as u32 - 1)).map(|a| (a, a / AROUND * AROUND + (a + 1) % AROUND));
        let triangles = quads.flat_map(|(a, b)| [[a, b, b + AROUND], [a, b + AROUND, a + AROUND]]).collect();
        TriMesh { positions: profile.iter().flat_map(ring).collect(), triangles }
    }
}
