//! Shares the slack of one wave out among its folds. It must agree with `shaders/wrinkles.wgsl`.
//!
//! Loviscach gives every ridge the same height, which looks like corrugated sheet. Here each fold's share varies slowly
//! along it, so folds swell, taper, run together and die out. The shares always add up to the whole, so the cloth still
//! keeps its length.

use super::Section;
use super::waves::Wave;
use glam::{Vec2, Vec3, Vec4, vec4};
use std::f32::consts::PI;

/// The number of folds in one wave. A wave has no sense of direction, so they are symmetric about phase zero: the first
/// and the fourth are there once, and the two between them twice.
pub(super) const FOLDS: f32 = 6.0;
const COUNTS: Vec4 = vec4(1.0, 2.0, 2.0, 1.0);

/// The four different folds of a wave, at one place.
pub(super) struct Folds {
    /// Each fold's share of the slack, with a mean of one.
    shares: Vec4,
    /// The place of each ridge, in folds from phase zero.
    ridges: Vec4,
}

impl Folds {
    /// `place` is on the flat panel, in widths of a wrinkle. The numbers are arbitrary, but give each fold a length of
    /// some eight widths.
    pub fn at(place: Vec2) -> Self {
        let sin = |angles: Vec4| angles.map(f32::sin);
        let slow = sin(place.x * vec4(0.19, -0.27, 0.11, 0.3)
            + place.y * vec4(0.23, 0.13, -0.31, 0.07)
            + vec4(0.0, 2.1, 4.4, 1.2));
        let quick = place.x * vec4(-0.31, 0.17, 0.37, -0.21)
            + place.y * vec4(0.21, 0.35, 0.16, -0.33)
            + vec4(0.7, 3.9, 2.3, 5.5);
        let level = 0.5 + 0.5 * sin(quick + 1.3 * slow);
        let shares = level * level * level + 0.002;
        Self {
            shares: shares * FOLDS / shares.dot(COUNTS),
            ridges: vec4(0.0, 1.0 + 0.24 * slow.w, 2.0 + 0.24 * slow.x, 3.0),
        }
    }

    /// The height divided by the wave's amplitude. `slope` is the greatest that equal folds of that amplitude would have.
    pub fn height(&self, section: &Section, phase: f32, slope: f32) -> f32 {
        // A sine wave of greatest slope m is longer than its chord by a share x, where m² = 4 x (1 + 0.68 x).
        let (shares, excess) = (self.shares, ((1.0 + 0.68 * slope * slope).sqrt() - 1.0) / 1.36);
        // A fold with more cloth in it is wider too.
        let widths = 0.6 + 0.5 * shares.map(f32::sqrt);
        let heights = (shares * (widths + 0.68 * excess * shares) / (1.0 + 0.68 * excess)).map(f32::sqrt);
        let from_ridges = (2.0 * (phase.abs() / PI * FOLDS / 2.0 - self.ridges) / widths).abs();
        heights.dot(from_ridges.map(|share| section.over_valley(share)))
    }
}

/// The height in metres over a point of a triangle. `waves` are those of its corners, with their vectors all pointing
/// one way, and `offsets` lead from the corners to the point. `place` is as [`Folds::at`] has it.
pub(crate) fn height(section: &Section, waves: &[Wave; 3], offsets: [Vec3; 3], weights: Vec3, place: Vec2) -> f32 {
    let (mut sum, mut vector, mut total) = (Vec2::ZERO, Vec3::ZERO, 0.0);
    for ((wave, offset), weight) in waves.iter().zip(offsets).zip(weights.to_array()) {
        let amplitude = wave.amplitude * weight.max(0.0);
        sum += amplitude * Vec2::from_angle(wave.phase_at(offset));
        vector += amplitude * wave.vector;
        total += amplitude;
    }
    if total == 0.0 {
        return 0.0;
    }
    sum.length() * Folds::at(place).height(section, sum.to_angle(), sum.length() * FOLDS * vector.length() / total)
}
