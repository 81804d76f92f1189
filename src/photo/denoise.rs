//! Smooths the noise out of the light, and keeps the weave.
//!
//! The light is divided by the albedo, filtered, and multiplied by the albedo again. The filter is the à-trous wavelet of
//! Schied et al., "Spatiotemporal Variance-Guided Filtering", which stops at edges of the normal and the depth, and at
//! changes of the light that are greater than its noise.

use glam::{IVec2, UVec2, Vec4};
use rayon::prelude::*;

/// The number of passes. The taps of each are twice as far apart as those of the last.
const PASSES: u32 = 4;
/// A difference of this many standard errors weighs 1/e.
const ERRORS: f32 = 3.0;
/// So does a difference of this much between two normals, or of this share of the depth.
const TURN: f32 = 0.16;
const STEP: f32 = 0.004;

/// The means of the samples of one pixel.
pub(super) struct Pixel {
    pub light: Vec4,
    pub albedo: Vec4,
    pub normal: Vec4,
    /// The variance of the mean illumination.
    pub variance: f32,
}

fn around(size: UVec2, index: usize, spacing: i32) -> impl Iterator<Item = (usize, f32)> {
    let (size, index) = (size.as_ivec2(), index as i32);
    let offsets = (0..9).map(|tap| IVec2::new(tap % 3 - 1, tap / 3 - 1));
    offsets.filter_map(move |offset| {
        let at = IVec2::new(index % size.x, index / size.x) + offset * spacing;
        let is_inside = at.cmpge(IVec2::ZERO).all() && at.cmplt(size).all();
        is_inside.then_some(((at.y * size.x + at.x) as usize, 1.0 / (1 << offset.abs().element_sum()) as f32))
    })
}

pub(super) fn denoised(size: UVec2, pixels: &[Pixel]) -> Vec<Vec4> {
    // A channel with next to no albedo takes its illumination from little light, so it is offset.
    let albedo = |own: &Pixel| own.albedo + Vec4::new(0.002, 0.002, 0.002, 1e-6);
    let illumination = |own: &Pixel| super::film::brightness(own.light) / super::film::brightness(albedo(own));
    let mut lit: Vec<(Vec4, f32, f32)> =
        pixels.par_iter().map(|own| (own.light / albedo(own), illumination(own), own.variance)).collect();
    for pass in 0..PASSES {
        let filtered = |(index, own): (usize, &Pixel)| {
            let (sum, total) = around(size, index, 1)
                .fold((0.0, 0.0), |sums, (at, weight)| (sums.0 + weight * lit[at].2, sums.1 + weight));
            let noise = ERRORS * (sum / total).sqrt();
            if noise == 0.0 {
                return lit[index];
            }
            let (mut sums, mut shares, mut total) = ((Vec4::ZERO, 0.0, 0.0), Vec4::splat(1e-12), 0.0);
            for (at, kernel) in around(size, index, 1 << pass) {
                let (other, (light, level, variance)) = (&pixels[at], lit[at]);
                let apart = other.normal - own.normal;
                let distance = (level - lit[index].1).abs() / noise
                    + apart.truncate().length_squared() / (TURN * TURN)
                    + apart.w.abs() / (STEP * own.normal.w + 1e-6);
                let weight = kernel * (-distance).exp();
                // The backdrop's light is known only where it is seen, and so is the scene's.
                let share = weight * (Vec4::splat(1.0 - other.albedo.w).with_w(other.albedo.w) + 1e-6);
                sums = (sums.0 + share * light, sums.1 + weight * level, sums.2 + weight * weight * variance);
                (shares, total) = (shares + share, total + weight);
            }
            (sums.0 / shares, sums.1 / total, sums.2 / (total * total))
        };
        lit = pixels.par_iter().enumerate().map(filtered).collect();
    }
    pixels.iter().zip(lit).map(|(own, lit)| lit.0 * albedo(own)).collect()
}
