//! A wrinkle's cross-section.

use crate::geometry::curve::hermite;
use crate::scene::Profile;
use glam::Vec2;
use std::f32::consts::{FRAC_PI_2, PI};

/// The number of steps in the profile from a ridge to the next valley. It must match `shaders/wrinkles.wgsl`.
const STEPS: usize = 32;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Section {
    /// The height, with a mean of zero, and its slope per radian.
    pub samples: [Vec2; STEPS + 1],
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
        Self { samples: std::array::from_fn(sample) }
    }

    /// The height over the valley, at a share of the way from the ridge to it. It is zero beyond the valley.
    pub fn over_valley(&self, share: f32) -> f32 {
        let place = share.min(1.0) * STEPS as f32;
        let step = (place as usize).min(STEPS - 1);
        self.samples[step].lerp(self.samples[step + 1], place - step as f32).x - self.samples[STEPS].x
    }
}
