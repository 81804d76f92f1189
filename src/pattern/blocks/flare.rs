//! The flared skirt panel that skirts and dresses share.

use super::Cut;
use super::outline::Outline;
use crate::geometry::curve::Curve;
use crate::mannequin::Landmarks;
use glam::{Vec2, vec2};

/// A skirt's length in metres: from the waist to the knee, plus `extra`.
pub(super) fn length(extra: f32, figure: &Landmarks) -> f32 {
    let knee = figure.waist_y - 0.62 * figure.measurements.inseam;
    (knee + extra)
        .clamp(figure.waist_y - figure.measurements.inseam + 0.05, figure.waist_y - 0.07 * figure.measurements.height)
}

/// A flared skirt panel, which is a sector of a ring.
pub(super) struct Flare {
    centre: Vec2,
    pub inner: f32,
    pub outer: f32,
    /// Radians from the centre line to the side seam.
    pub angle: f32,
}

impl Flare {
    /// `quarter` is a quarter of the waist, and the panel hangs from just under the height `top`. The angle is widened
    /// if the skirt would not go round the hips.
    pub fn new(quarter: f32, angle: f32, top: f32, cut: Cut, figure: &Landmarks) -> Self {
        Self::of_length(length(cut.length, figure), quarter, angle, top, cut, figure)
    }

    pub fn of_length(length: f32, quarter: f32, angle: f32, top: f32, cut: Cut, figure: &Landmarks) -> Self {
        let least = (figure.measurements.hip / 4.0 + 0.02 - quarter) / (0.7 * (figure.waist_y - figure.hip_y));
        let angle = (angle + cut.flare / 4.0 / length).clamp(least.clamp(0.12, 1.0), 1.57);
        let inner = quarter / angle;
        Self { centre: vec2(0.0, top - 0.01 + inner * angle.cos()), inner, outer: inner + length, angle }
    }

    pub fn at(&self, radius: f32, angle: f32) -> Vec2 {
        self.centre + radius * Vec2::from_angle(angle).rotate(Vec2::NEG_Y)
    }

    /// Draws half of the panel. Its waist is made of the named lengths, from the side in to the centre.
    pub fn half(&self, waist: &[(&'static str, f32)]) -> Outline {
        let Self { centre, inner, outer, angle } = *self;
        let mut half = Outline::from_height(centre.y - outer)
            .shape("hem", Curve::Arc(angle), self.at(outer, angle))
            .line("side", self.at(inner, angle));
        for (index, &(name, length)) in waist.iter().enumerate() {
            let remaining: f32 = waist[index + 1..].iter().map(|part| part.1).sum();
            half = half.shape(name, Curve::Arc(-length / inner), self.at(inner, remaining / inner));
        }
        half
    }
}
