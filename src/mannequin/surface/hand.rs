//! A relaxed left hand as a signed distance function, in thousandths of the height.
//!
//! The origin is the middle of the wrist. The back of the hand faces +x, the fingers point along +y, and the thumb is
//! towards +z.

use crate::mannequin::loft::{capsule, ellipsoid, smooth_min};
use glam::{Vec3, Vec4, vec3, vec4};

/// For each finger from the index: its knuckle's y and z, its length, its radius, its spread and the bend of each joint
/// in radians.
const FINGERS: [[f32; 6]; 4] = [
    [55.0, 18.0, 47.0, 5.2, 0.07, 0.15],
    [57.0, 7.2, 51.0, 5.4, 0.0, 0.24],
    [55.0, -3.2, 48.0, 5.0, -0.06, 0.3],
    [50.5, -12.6, 39.0, 4.5, -0.15, 0.32],
];
/// Each bone's share of a finger's length, and the share of the finger's radius at its far end.
const BONES: [(f32, f32); 3] = [(0.45, 0.94), (0.3, 0.82), (0.25, 0.68)];

/// The joints of each finger, as centres and radii.
pub(super) struct Hand([[Vec4; 4]; 4]);

impl Hand {
    pub fn new() -> Self {
        Self(FINGERS.map(|[y, z, length, radius, spread, bend]| {
            let mut joints = [vec4(2.5 - 0.012 * (z - 6.0).powi(2), y, z, 1.04 * radius); 4];
            for (bone, (share, taper)) in BONES.into_iter().enumerate() {
                let (sin, cos) = (bend * (0.5 + bone as f32)).sin_cos();
                let end = joints[bone].truncate() + vec3(-sin, cos, spread) * share * length;
                joints[bone + 1] = end.extend(taper * radius);
            }
            joints
        }))
    }

    pub fn distance(&self, point: Vec3) -> f32 {
        let wrist = ellipsoid(point - vec3(0.0, 0.0, 0.5), vec3(10.0, 45.0, 15.0));
        let mut palm = smooth_min(wrist, ellipsoid(point - vec3(-3.0, 28.0, -7.0), vec3(7.5, 25.0, 9.5)), 8.0);
        let mut fingers = f32::MAX;
        for joints in &self.0 {
            palm = smooth_min(palm, capsule(point, vec4(1.0, 14.0, 0.4 * joints[0].z, 7.0), joints[0]), 7.0);
            fingers = joints.windows(2).map(|ends| capsule(point, ends[0], ends[1])).fold(fingers, f32::min);
        }
        let thumb = [vec4(-3.0, 13.0, 9.0, 8.5), vec4(-7.5, 33.0, 23.0, 6.4), vec4(-10.5, 49.0, 28.0, 5.2)];
        let tip = capsule(point, thumb[2], vec4(-12.0, 62.0, 32.5, 4.0));
        let thumb = capsule(point, thumb[0], thumb[1]).min(capsule(point, thumb[1], thumb[2])).min(tip);
        smooth_min(smooth_min(palm, thumb, 10.0), fingers, 4.0)
    }
}
