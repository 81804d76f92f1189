//! The amplitude that a wave needs to keep the length of compressed cloth.

use super::Section;
use super::folds::{FOLDS, Folds};
use glam::Vec2;
use std::f32::consts::{PI, TAU};

/// The number of steps in the table.
const RATIOS: usize = 16;
/// The least ratio of compressed length to rest length. Cloth that is compressed further folds over, which a height
/// field cannot show.
const LEAST_RATIO: f32 = 0.45;
/// The arc length is the mean of this many half waves, each at another place and measured in `STEPS` straight parts.
const HALF_WAVES: usize = 48;
const STEPS: usize = 64;

/// The amplitude divided by a wrinkle's width, for each compression ratio r. The steps are even in √(1 - r), in which it
/// is nearly linear.
pub(super) struct Amplitudes([f32; RATIOS + 1]);

impl Amplitudes {
    /// Solves for the arc length of the folds as they are drawn. Loviscach approximates it by straight lines instead.
    pub fn of(section: &Section) -> Self {
        let half_wave = |index: usize| -> [Folds; STEPS + 1] {
            // Steps of the golden angle scatter the places, and turn each half wave another way.
            let way = Vec2::from_angle(2.399_963 * index as f32);
            let start = 11.0 * (index as f32).sqrt() * way.perp();
            std::array::from_fn(|step| Folds::at(start + way * FOLDS / 2.0 * step as f32 / STEPS as f32))
        };
        let (half_waves, mut table): (Vec<_>, _) = ((0..HALF_WAVES).map(half_wave).collect(), [0.0; RATIOS + 1]);
        // The arc length as a share of the rest length.
        let length = |ratio: f32, amplitude: f32| {
            let of_half_wave = |folds: &[Folds; STEPS + 1]| {
                let heights: [f32; STEPS + 1] = std::array::from_fn(|step| {
                    let phase = PI * step as f32 / STEPS as f32;
                    amplitude * folds[step].height(section, phase, amplitude * TAU / ratio)
                });
                let run = ratio * FOLDS / (2 * STEPS) as f32;
                heights.windows(2).map(|pair| Vec2::new(run, pair[1] - pair[0]).length()).sum::<f32>()
            };
            half_waves.iter().map(of_half_wave).sum::<f32>() / (HALF_WAVES as f32 * FOLDS / 2.0)
        };
        let mut steepness = 0.3;
        for (step, amplitude) in table.iter_mut().enumerate().skip(1) {
            let root = (1.0 - LEAST_RATIO).sqrt() * step as f32 / RATIOS as f32;
            let ratio = 1.0 - root * root;
            // The length over the chord grows about as the square of the amplitude, so this iteration settles quickly.
            // A profile that is drawn flat adds no length at any amplitude, and the limit keeps that case finite.
            for _ in 0..3 {
                let excess = (length(ratio, steepness * root) - ratio).max(1e-6);
                steepness = (steepness * root / excess.sqrt()).min(4.0);
            }
            *amplitude = steepness * root;
        }
        Self(table)
    }

    /// The amplitude and the width of a fold, both divided by the cloth in it, for cloth compressed to `ratio` of its
    /// length.
    #[inline]
    pub fn at(&self, ratio: f32) -> (f32, f32) {
        let ratio = ratio.clamp(LEAST_RATIO, 1.0);
        let place = ((1.0 - ratio) * (1.0 - LEAST_RATIO).recip()).sqrt() * RATIOS as f32;
        let step = (place as usize).min(RATIOS - 1);
        (self.0[step] + (self.0[step + 1] - self.0[step]) * (place - step as f32), ratio)
    }
}
