//! The light that comes from all round the scene: a studio, or the designer's own panorama.
//!
//! It is a map whose texels all subtend the same solid angle. Directions are relative to a camera on +Z, so the light
//! turns with the camera, as it does in the live view.

use crate::fabric::shading::smoothstep;
use crate::formats::environment::Panorama;
use crate::scene::Lighting;
use glam::{Vec2, Vec3, vec3};
use std::f32::consts::{PI, TAU};

const WIDTH: usize = 512;
const HEIGHT: usize = 256;
/// The solid angle of a texel.
const TEXEL: f32 = 4.0 * PI / (WIDTH * HEIGHT) as f32;
/// The share of the light on it that the studio's floor gives back.
const FLOOR_ALBEDO: f32 = 0.5;

pub(super) const LUMINANCE: Vec3 = vec3(0.2126, 0.7152, 0.0722);

pub(crate) struct Environment {
    radiance: Vec<Vec3>,
    /// The running sums by which a row is drawn, and then a texel in each row. Each list starts at 0 and ends at 1.
    rows: Vec<f32>,
    columns: Vec<Vec<f32>>,
    /// The luminance of a white floor that nothing shades.
    pub(super) on_the_floor: f32,
}

/// A round soft box: its direction, its angular radius in radians, and the light on a white surface that faces it.
type SoftBox = (Vec3, f32, Vec3);

/// The radiance of a studio's walls, its soft boxes, and the light on a white surface that faces the camera.
fn set_up(lighting: Lighting) -> (f32, [SoftBox; 3], f32) {
    let (warm, cool, rim) = (vec3(1.0, 0.97, 0.92), vec3(0.9, 0.95, 1.0), vec3(0.65, 0.4, -0.7));
    let fill = vec3(0.85, 0.1, 0.5);
    match lighting {
        Lighting::Studio => (
            0.1,
            [(vec3(-0.72, 0.56, 0.56), 0.26, warm), (fill, 0.42, 0.16 * cool), (rim, 0.2, Vec3::splat(0.4))],
            0.84,
        ),
        Lighting::Soft => {
            let key = (vec3(-0.35, 0.5, 0.8), 0.6, Vec3::splat(0.3));
            (0.6, [key, (fill, 0.6, Vec3::splat(0.1)), (rim, 0.5, Vec3::splat(0.08))], 1.0)
        }
        Lighting::Dramatic => {
            let key = (vec3(-0.9, 0.38, 0.3), 0.14, vec3(1.15, 1.0, 0.82));
            (0.02, [key, (fill, 0.4, 0.04 * cool), (rim, 0.12, 0.7 * cool)], 0.55)
        }
    }
}

/// `place` is in texels, from the zenith down and from straight behind the scene round to the right.
fn direction(place: Vec2) -> Vec3 {
    let (y, (sine, cosine)) = (1.0 - 2.0 * place.y / HEIGHT as f32, (TAU * (place.x / WIDTH as f32 - 0.5)).sin_cos());
    let ring = (1.0 - y * y).max(0.0).sqrt();
    vec3(ring * sine, y, -ring * cosine)
}

fn directions() -> impl Iterator<Item = Vec3> {
    (0..WIDTH * HEIGHT).map(|index| direction(Vec2::new((index % WIDTH) as f32, (index / WIDTH) as f32) + 0.5))
}

/// The radiance of a white matte surface with this normal.
fn lit(radiance: &[Vec3], normal: Vec3) -> Vec3 {
    let parts = radiance.iter().zip(directions()).map(|(light, way)| (light * way.dot(normal).max(0.0)).as_dvec3());
    parts.sum::<glam::DVec3>().as_vec3() * TEXEL / PI
}

/// From 0 to 1. A real room is lighter in some places than in others, and a mirror of an even one would look like paint.
fn unevenness(way: Vec3) -> f32 {
    let waves = (vec3(5.0, 6.5, 5.5) * way + 2.5 * vec3(way.y, way.z, way.x) + vec3(0.6, 0.9, 2.0)).map(f32::sin);
    smoothstep(-0.6, 1.6, waves.element_sum())
}

fn running_sums(weights: impl Iterator<Item = f32>) -> Vec<f32> {
    let sums = weights.scan(0.0, |sum, weight| {
        *sum += f64::from(weight);
        Some(*sum)
    });
    let sums: Vec<f64> = [0.0].into_iter().chain(sums).collect();
    sums.iter().map(|sum| (sum / sums[sums.len() - 1]) as f32).collect()
}

/// The place at which the sums reach a share.
fn drawn(sums: &[f32], share: f32) -> (usize, f32) {
    let index = sums.partition_point(|&sum| sum <= share).clamp(1, sums.len() - 1) - 1;
    (index, index as f32 + ((share - sums[index]) / (sums[index + 1] - sums[index]).max(1e-12)).clamp(0.0, 0.999))
}

impl Environment {
    fn new(radiance: Vec<Vec3>) -> Self {
        // Only what is brighter than the rest is worth a shadow ray, since scattered rays find an even light by themselves:
        // Karlík et al., "MIS Compensation".
        let mean = radiance.iter().map(|light| light.dot(LUMINANCE)).sum::<f32>() / radiance.len() as f32;
        let weight = |light: &Vec3| (light.dot(LUMINANCE) - 0.9 * mean).max(0.02 * mean).max(1e-20);
        Self {
            rows: running_sums(radiance.chunks(WIDTH).map(|row| row.iter().map(weight).sum())),
            columns: radiance.chunks(WIDTH).map(|row| running_sums(row.iter().map(weight))).collect(),
            on_the_floor: lit(&radiance, Vec3::Y).dot(LUMINANCE).max(1e-6),
            radiance,
        }
    }

    /// It is white balanced, so that cloth that faces the camera shows its own colour.
    pub fn studio(lighting: Lighting) -> Self {
        let (walls, boxes, exposure) = set_up(lighting);
        let from = |way: Vec3| {
            let lamp = |&(towards, radius, light): &SoftBox| {
                light / radius.sin().powi(2) * smoothstep(1.15, 0.85, way.angle_between(towards) / radius)
            };
            walls * (0.25 + 2.2 * unevenness(way)) + boxes.iter().map(lamp).sum::<Vec3>()
        };
        let mut radiance: Vec<Vec3> = directions().map(from).collect();
        let floor = FLOOR_ALBEDO * lit(&radiance, Vec3::Y);
        radiance.iter_mut().zip(directions()).for_each(|(own, way)| {
            *own = own.lerp(floor * (0.45 + 1.6 * unevenness(way)), smoothstep(-0.1, -0.5, way.y))
        });
        let scale = exposure / lit(&radiance, Vec3::Z);
        Self::new(radiance.into_iter().map(|light| light * scale).collect())
    }

    /// The middle of the panorama is behind the scene. It is exposed for a surface that faces the camera, but so that no
    /// side gets over three times white.
    pub fn of(panorama: &Panorama) -> Self {
        let (width, height) = (panorama.size.x as usize, panorama.size.y as usize);
        let span = |from: f32, to: f32, count: usize| {
            let start = ((from * count as f32).round() as usize).min(count - 1);
            start..((to * count as f32).round() as usize).clamp(start + 1, count)
        };
        let texel = |index: usize| {
            let down = |row: usize| (1.0 - 2.0 * row as f32 / HEIGHT as f32).acos() / PI;
            let (row, column) = (index / WIDTH, (index % WIDTH) as f32);
            let (rows, columns) = (
                span(down(row), down(row + 1), height),
                span(column / WIDTH as f32, (column + 1.0) / WIDTH as f32, width),
            );
            let count = rows.len() * columns.len();
            rows.flat_map(|row| &panorama.pixels[row * width..][columns.clone()]).sum::<Vec3>() / count as f32
        };
        let radiance: Vec<Vec3> = (0..WIDTH * HEIGHT).map(texel).collect();
        let sides = [Vec3::X, Vec3::NEG_X, Vec3::Y, Vec3::NEG_Y, Vec3::NEG_Z].map(|side| lit(&radiance, side) / 3.0);
        let level = sides.iter().chain([&lit(&radiance, Vec3::Z)]).map(|own| own.dot(LUMINANCE)).fold(1e-20, f32::max);
        Self::new(radiance.into_iter().map(|light| light / level).collect())
    }

    fn texel(&self, row: usize, column: usize) -> (Vec3, f32) {
        let chance =
            (self.rows[row + 1] - self.rows[row]) * (self.columns[row][column + 1] - self.columns[row][column]);
        (self.radiance[row * WIDTH + column], chance / TEXEL)
    }

    /// The radiance from a direction, and the density with which [`Self::sample`] gives that direction.
    pub(super) fn from(&self, way: Vec3) -> (Vec3, f32) {
        let (row, column) = ((1.0 - way.y) / 2.0 * HEIGHT as f32, (way.x.atan2(-way.z) / TAU + 0.5) * WIDTH as f32);
        self.texel((row as usize).min(HEIGHT - 1), (column as usize).min(WIDTH - 1))
    }

    /// A direction towards the light, with its radiance and its density.
    pub(super) fn sample(&self, chance: Vec2) -> (Vec3, Vec3, f32) {
        let (row, y) = drawn(&self.rows, chance.y);
        let (column, x) = drawn(&self.columns[row], chance.x);
        let (radiance, density) = self.texel(row, column);
        (direction(Vec2::new(x, y)), radiance, density)
    }
}
