//! Adds up the paths through each pixel, and turns them into a picture.

use super::denoise::{self, Pixel};
use super::environment::LUMINANCE;
use crate::geometry::random::Random;
use crate::scene::srgb::{encoded, linear};
use glam::{UVec2, Vec2, Vec3, Vec4};
use image::RgbaImage;
use rayon::prelude::*;
use std::ops::Range;

/// The side of a tile in pixels. A tile gets no more paths once it is clean.
const TILE: u32 = 8;
/// A tile is clean after this many paths, if no pixel's standard error is over this share of the range of sRGB.
const FEWEST_PATHS: u32 = 16;
const CLEAN: f32 = 0.008;
/// Light up to this level is shown as it is, so that a fabric keeps its colour. Highlights are compressed from there.
const KNEE: f32 = 0.8;
/// How much darker the backdrop is in the corners than behind the figure, as a lit paper sweep is.
const FALL_OFF: f32 = 0.2;

/// What one path found. The `w` of the light and of the albedo are those of the backdrop, as a share of its own colour.
#[derive(Clone, Copy, Default)]
pub(super) struct Sample {
    pub light: Vec4,
    pub albedo: Vec4,
    /// The normal, and the depth in metres.
    pub normal: Vec4,
}

#[derive(Clone, Copy, Default)]
struct Sums {
    sample: Sample,
    /// The sums of the illumination and of its square.
    moments: Vec2,
    paths: f32,
}

pub(super) struct Film {
    size: UVec2,
    sums: Vec<Sums>,
}

pub(super) fn brightness(own: Vec4) -> f32 {
    own.dot(LUMINANCE.extend(1.0))
}

impl Sums {
    fn add(&mut self, other: &Self) {
        self.sample.light += other.sample.light;
        self.sample.albedo += other.sample.albedo;
        self.sample.normal += other.sample.normal;
        self.moments += other.moments;
        self.paths += other.paths;
    }

    /// The variance of the mean illumination.
    fn variance(&self) -> f32 {
        let mean = self.moments / self.paths;
        (mean.y - mean.x * mean.x).max(0.0) / self.paths
    }

    /// The standard error as it is seen, for which sRGB is taken to be a square root.
    fn error(&self) -> f32 {
        let [light, albedo] = [self.sample.light, self.sample.albedo].map(|own| brightness(own) / self.paths);
        // A pixel on an outline is noisy in how much of it is covered.
        let ground = self.sample.albedo.w / self.paths;
        let variance = self.variance() * albedo * albedo + 0.25 * ground * (1.0 - ground) / self.paths;
        (variance / (4.0 * light.max(0.0) + 0.01)).sqrt()
    }
}

/// It has the shape of the live view's curve in `shaders/lighting.wgsl`.
fn tone_mapped(light: Vec3) -> Vec3 {
    let peak = light.max_element();
    if peak <= KNEE {
        return light;
    }
    let rounded = 1.0 - (1.0 - KNEE).powi(2) / (peak + 1.0 - 2.0 * KNEE);
    (light * rounded / peak).lerp(Vec3::splat(rounded), 1.0 - 1.0 / (1.0 + 0.25 * (peak - rounded)))
}

impl Film {
    pub fn new(size: UVec2) -> Self {
        Self { size, sums: vec![Sums::default(); size.element_product() as usize] }
    }

    pub fn expose(&mut self, paths: Range<u32>, trace: impl Fn(UVec2, u32) -> Sample + Sync) {
        let width = self.size.x;
        self.sums.par_chunks_mut((TILE * width) as usize).zip(0..self.size.y).with_max_len(1).for_each(
            |(band, number)| {
                let rows = band.len() as u32 / width;
                for left in (0..width).step_by(TILE as usize) {
                    let tile = || (0..rows).flat_map(|y| (left..width.min(left + TILE)).map(move |x| (x, y)));
                    if paths.start >= FEWEST_PATHS
                        && tile().all(|(x, y)| band[(y * width + x) as usize].error() < CLEAN)
                    {
                        continue;
                    }
                    for ((x, y), index) in tile().flat_map(|pixel| paths.clone().map(move |index| (pixel, index))) {
                        let sample = trace(UVec2::new(x, number * TILE + y), index);
                        let lit = brightness(sample.light) / brightness(sample.albedo).max(1e-4);
                        band[(y * width + x) as usize].add(&Sums {
                            sample,
                            moments: Vec2::new(lit, lit * lit),
                            paths: 1.0,
                        });
                    }
                }
            },
        );
    }

    /// The denoised light at each pixel, with the backdrop's share in `w`.
    pub fn light(&self, reduction: u32) -> (UVec2, Vec<Vec4>) {
        let size = (self.size / reduction).max(UVec2::ONE);
        let pixel = |index: u32| {
            let (corner, mut sums) = (UVec2::new(index % size.x, index / size.x) * reduction, Sums::default());
            for tap in 0..reduction * reduction {
                let at = (corner + UVec2::new(tap % reduction, tap / reduction)).min(self.size - 1);
                sums.add(&self.sums[(at.y * self.size.x + at.x) as usize]);
            }
            let Sample { light, albedo, normal } = sums.sample;
            let [light, albedo, normal] = [light, albedo, normal].map(|sum| sum / sums.paths);
            Pixel { light, albedo, normal, variance: sums.variance() }
        };
        (size, denoise::denoised(size, &(0..size.element_product()).into_par_iter().map(pixel).collect::<Vec<_>>()))
    }

    pub fn picture(&self, reduction: u32, backdrop: Option<[u8; 3]>) -> RgbaImage {
        let ((size, light), ground) = (self.light(reduction), backdrop.map(linear));
        let pixel = |(index, own): (usize, &Vec4)| {
            let (subject, seen) = (own.truncate().max(Vec3::ZERO), own.w.clamp(0.0, 1.0));
            let place = (UVec2::new(index as u32 % size.x, index as u32 / size.x).as_vec2() + 0.5) / size.as_vec2();
            let sweep = 1.0 - FALL_OFF * 2.0 * place.distance_squared(Vec2::splat(0.5));
            let (colour, alpha) = match ground {
                Some(ground) => (subject + ground * sweep * seen, 1.0),
                None => (subject / (1.0 - seen).max(1e-3), 1.0 - seen),
            };
            // A dither of about one level keeps the backdrop from showing bands.
            let dither = 1.0 + 0.01 * (Random::with_seed(index as u64).f32() - 0.5);
            let [red, green, blue] = encoded(tone_mapped(colour) * dither);
            [red, green, blue, (255.0 * alpha).round() as u8]
        };
        let bytes = light.par_iter().enumerate().flat_map_iter(pixel).collect();
        RgbaImage::from_vec(size.x, size.y, bytes).expect("each pixel has four bytes")
    }
}
