//! A wrinkle's cross-section, and the amplitude that it needs to keep the cloth's length.

use crate::geometry::curve::hermite;
use crate::scene::Profile;
use glam::Vec2;
use std::f32::consts::{FRAC_PI_2, PI, TAU};

/// The number of steps in the profile from a ridge to the next valley. It must match `shaders/wrinkles.wgsl`.
const STEPS: usize = 32;
/// The number of steps in the table of amplitudes.
const RATIOS: usize = 64;
/// The least ratio of compressed length to rest length. Cloth that is compressed further folds over, which a height
/// field cannot show.
const LEAST_RATIO: f32 = 0.45;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Section {
    /// The height, with a mean of zero, and its slope per radian.
    pub samples: [Vec2; STEPS + 1],
    /// The amplitude divided by the wrinkle's width, for each compression ratio r. The steps are even in √(1 - r), in
    /// which it is nearly linear.
    amplitudes: [f32; RATIOS + 1],
}

fn height_of(profile: Profile, t: f32) -> f32 {
    match profile {
        Profile::Sine => (PI * t).cos(),
        // Even a crease has a radius.
        Profile::Crease => 2.0 * ((FRAC_PI_2 * t).cos().hypot(0.12) - 0.12) / (1.0_f32.hypot(0.12) - 0.12) - 1.0,
        Profile::Drawn(heights) => {
            let (first, last) = ((6.0 * t).clamp(0.0, 5.0) as usize, heights.len() - 1);
            let slope = |at: usize| if at == 0 || at == last { 0.0 } else { (heights[at + 1] - heights[at - 1]) / 2.0 };
            let [ends, slopes] = [[heights[first], heights[first + 1]], [slope(first), slope(first + 1)]]
                .map(|pair| pair.map(Vec2::splat));
            hermite(ends, slopes, 6.0 * t - first as f32).0.x
        }
    }
}

impl Section {
    pub fn of(profile: Profile) -> Self {
        let height = |step: f32| height_of(profile, step / STEPS as f32);
        let mean = (0..STEPS).map(|step| height(step as f32 + 0.5)).sum::<f32>() / STEPS as f32;
        let sample = |step: usize| {
            Vec2::new(
                height(step as f32) - mean,
                (height(step as f32 + 0.05) - height(step as f32 - 0.05)) * 10.0 * STEPS as f32 / PI,
            )
        };
        let samples: [Vec2; STEPS + 1] = std::array::from_fn(sample);
        // The arc length of one wave whose wavelength is `ratio`. Bisection finds the amplitude that makes it 1.
        // Loviscach approximates this length by straight lines instead.
        let length = |ratio: f32, amplitude: f32| {
            2.0 * samples
                .windows(2)
                .map(|pair| (ratio / (2 * STEPS) as f32).hypot(amplitude * (pair[1].x - pair[0].x)))
                .sum::<f32>()
        };
        let amplitude = |step: usize| {
            let (ratio, mut low, mut high) = (1.0 - (step as f32 / RATIOS as f32).powi(2), 0.0, 1.0);
            for _ in 0..20 {
                let middle = f32::midpoint(low, high);
                *(if length(ratio, middle) < 1.0 { &mut low } else { &mut high }) = middle;
            }
            low
        };
        Self { samples, amplitudes: std::array::from_fn(amplitude) }
    }

    pub fn height(&self, phase: f32) -> f32 {
        let place = (PI - (phase.rem_euclid(TAU) - PI).abs()) / PI * STEPS as f32;
        let step = (place as usize).min(STEPS - 1);
        self.samples[step].lerp(self.samples[step + 1], place - step as f32).x
    }

    /// The amplitude and the wavelength, both divided by the wrinkle's width, for cloth compressed to `ratio` of its
    /// length.
    #[inline]
    pub(super) fn shape_at(&self, ratio: f32) -> (f32, f32) {
        let ratio = ratio.clamp(LEAST_RATIO, 1.0);
        let place = (1.0 - ratio).sqrt() * RATIOS as f32;
        let step = place as usize;
        (self.amplitudes[step] + (self.amplitudes[step + 1] - self.amplitudes[step]) * (place - step as f32), ratio)
    }
}
