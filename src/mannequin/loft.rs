//! Approximate signed distance functions: lofted tubes, ellipsoids and capsules, and smooth unions of them.

use glam::{Vec2, Vec3, Vec4};

/// The number of evenly spaced sections in a loft.
const SAMPLES: usize = 400;

/// The piecewise linear function through `known`, which is constant beyond its ends.
pub(super) fn interpolate<T>(known: &[(f32, T)], at: f32) -> T
where
    T: Copy + std::ops::Mul<f32, Output = T> + std::ops::Add<Output = T>,
{
    let next = known.partition_point(|point| point.0 < at).clamp(1, known.len() - 1);
    let ((from, a), (to, b)) = (known[next - 1], known[next]);
    let t = ((at - from) / (to - from)).clamp(0.0, 1.0);
    a * (1.0 - t) + b * t
}

/// A tube along the y axis. A section is (centre x, centre z, half width, half depth).
pub(super) struct Loft {
    start: f32,
    step: f32,
    sections: Vec<Vec4>,
    /// At 0 the sections are ellipses. Higher values fill them out towards rectangles.
    squareness: f32,
}

impl Loft {
    /// Joins the sections and blurs them over `smoothing` metres, so that no highlight shows a kink.
    pub fn new(known: &[(f32, Vec4)], smoothing: f32, squareness: f32) -> Self {
        let (start, end) = (known[0].0, known[known.len() - 1].0);
        let step = (end - start) / (SAMPLES - 1) as f32;
        let mut sections: Vec<Vec4> = (0..SAMPLES).map(|i| interpolate(known, start + i as f32 * step)).collect();
        // Each pass adds half a step squared to the variance of the blur.
        for _ in 0..(2.0 * (smoothing / step).powi(2)) as usize {
            let mut before = sections[0];
            for i in 1..SAMPLES - 1 {
                let blurred = (before + 2.0 * sections[i] + sections[i + 1]) / 4.0;
                before = std::mem::replace(&mut sections[i], blurred);
            }
        }
        Self { start, step, sections, squareness }
    }

    pub fn centre_at(&self, y: f32) -> Vec3 {
        let section = self.sections[(((y - self.start) / self.step) as usize).min(SAMPLES - 1)];
        Vec3::new(section.x, y, section.y)
    }

    /// The signed distance to the tube, whose ends are rounded over `rounding` metres.
    pub fn distance(&self, point: Vec3, rounding: f32) -> f32 {
        let along = (point.y - self.start) / self.step;
        let index = along.clamp(0.0, SAMPLES as f32 - 2.0) as usize;
        let (below, above) = (self.across(self.sections[index], point), self.across(self.sections[index + 1], point));
        let slope = (above - below) / self.step;
        let side = (below + (above - below) * (along - index as f32).clamp(0.0, 1.0)) / (1.0 + slope * slope).sqrt();
        let beyond = (-along).max(along - (SAMPLES - 1) as f32) * self.step;
        -smooth_min(-side, -beyond, rounding)
    }

    /// The signed distance to one section's outline, within the section's plane.
    fn across(&self, section: Vec4, point: Vec3) -> f32 {
        let (offset, half) = (Vec2::new(point.x - section.x, point.z - section.y), Vec2::new(section.z, section.w));
        let scaled = offset / half;
        let Some(direction) = scaled.try_normalize() else { return -half.min_element() };
        let fullness = 1.0 + self.squareness * (2.0 * direction.x * direction.y).powi(2);
        (scaled.length() - fullness) / (direction / half).length()
    }
}

/// The cubic smooth minimum of two distances. It unites two shapes with a fillet about `radius` wide, whose curvature
/// is continuous.
pub(super) fn smooth_min(a: f32, b: f32, radius: f32) -> f32 {
    let overlap = (1.0 - (a - b).abs() / radius).max(0.0);
    a.min(b) - overlap * overlap * overlap * radius / 6.0
}

/// Rises smoothly from 0 at 0 to 1 at 1.
pub(super) fn smootherstep(t: f32) -> f32 {
    let t = t.clamp(0.0, 1.0);
    t * t * t * (t * (6.0 * t - 15.0) + 10.0)
}

pub(super) fn ellipsoid(offset: Vec3, radii: Vec3) -> f32 {
    let scaled = offset / radii;
    (scaled.length() - 1.0) / (scaled.normalize_or(Vec3::X) / radii).length()
}

/// The signed distance to a tapered capsule. Each end is given as its centre in xyz and its radius in w.
pub(super) fn capsule(point: Vec3, from: Vec4, to: Vec4) -> f32 {
    let axis = (to - from).truncate();
    let nearest = from.lerp(to, ((point - from.truncate()).dot(axis) / axis.length_squared()).clamp(0.0, 1.0));
    point.distance(nearest.truncate()) - nearest.w
}
