//! The sculpted head as a signed distance function. Lengths are thousandths of an adult's height, and y is from the floor.

use crate::mannequin::loft::{capsule, ellipsoid, smooth_min, smootherstep};
use glam::{Vec3, vec3, vec4};

fn bell(offset: f32, width: f32) -> f32 {
    (-(offset / width).powi(2)).exp()
}

/// How far the features stand out of the plain head, towards the front. `softness` is 0 for a man and 1 for a child.
fn relief(Vec3 { x, y, .. }: Vec3, softness: f32) -> f32 {
    let brow_y = 949.0 - 0.016 * (x - 21.0).powi(2);
    let brow = (2.6 - 1.4 * softness) * bell(y - brow_y, 5.0) * bell(x - 19.0, 17.0);
    let socket = -5.2 * bell(y - 939.5, 7.5) * bell(x - 16.0, 12.0);
    // The lids are closed, and meet in a line that curves down.
    let lash_y = 935.4 + 0.03 * (x - 18.0).powi(2);
    let lid = 4.2 * bell(y - 938.5, 4.6) * bell(x - 18.5, 8.5) * (0.45 + 0.55 * smootherstep((y - lash_y) / 3.0 + 0.5));
    let cheek = 4.2 * bell(y - 922.0, 11.0) * bell(x - 24.0, 12.0);
    let muzzle = 1.8 * bell(y - 900.0, 10.0) * bell(x, 15.0);
    let parting = 898.6 - 0.7 * bell(x, 3.0) + 0.003 * x * x;
    let (span, fullness) = ((1.0 - (x / 14.5).powi(2)).max(0.0), 0.8 + 0.5 * softness);
    let upper_lip = 1.9 * bell(y - parting - 2.6 * span, 2.8) * (1.0 - 0.25 * bell(x, 2.2));
    let lower_lip = 2.1 * bell(y - parting + 3.4 * span, 3.2) * span.sqrt();
    let mouth = fullness * span * (upper_lip + lower_lip) - 1.9 * bell(y - parting, 1.3) * bell(x.powi(2), 230.0);
    let chin =
        (7.0 - 1.6 * softness) * bell(y - 882.0, 7.0) * bell(x, 13.0) - 1.0 * bell(y - 890.5, 2.8) * bell(x, 10.0);
    brow + socket + lid + cheek + muzzle + mouth + chin
}

fn nose(point: Vec3, softness: f32) -> f32 {
    let tip = 75.5 - 2.5 * softness;
    let bridge = capsule(point, vec4(0.0, 940.0, 59.5, 3.2), vec4(0.0, 915.5, tip - 1.5, 4.2));
    let wing = ellipsoid(point - vec3(5.6 - 0.7 * softness, 912.2, 64.5), vec3(4.0, 3.6, 5.0));
    smooth_min(bridge, wing, 6.0)
}

fn ear(point: Vec3) -> f32 {
    // It leans back at the top, and stands away from the head at the back.
    let offset = point - vec3(39.5, 929.0, 3.0);
    let local = vec3(offset.x + 0.26 * offset.z - 0.16 * offset.y, offset.y, offset.z + 0.2 * offset.y);
    let bowl = ellipsoid(local - vec3(3.2, 1.0, 1.2), vec3(3.2, 10.5, 5.8));
    -smooth_min(-ellipsoid(local, vec3(4.2, 16.0, 9.0)), bowl, 3.0)
}

/// `point` is on the figure's left side, and `plain` is the distance to the head without its features.
pub(super) fn distance(point: Vec3, softness: f32, plain: impl Fn(Vec3) -> f32) -> f32 {
    let front = smootherstep((point.z - 20.0) / 25.0) * smootherstep((point.y - 868.0) / 10.0);
    let moved = if front > 0.0 { point - Vec3::Z * front * relief(point, softness) } else { point };
    let jaw = capsule(point, vec4(24.0 - 2.0 * softness, 905.0, 12.0, 9.0), vec4(5.0, 884.0, 44.0, 8.0));
    let head = smooth_min(plain(moved), jaw, 10.0);
    smooth_min(smooth_min(head, nose(point, softness), 7.0), ear(point), 3.0)
}
