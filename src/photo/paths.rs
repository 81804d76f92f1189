//! Follows paths of light back from the camera.

use super::Settings;
use super::bsdf::cosine_weighted;
use super::environment::{Environment, LUMINANCE};
use super::film::Sample;
use super::materials::Surface;
use super::stage::Stage;
use crate::render::view::FIELD_OF_VIEW;
use glam::{Quat, UVec2, Vec2, Vec3, Vec4, Vec4Swizzles};
use std::f32::consts::{PI, TAU};

const MAX_BOUNCES: u32 = 32;
/// The most layers of sheer cloth that the camera sees through.
const MAX_LAYERS: u32 = 12;
/// The width in metres of a ray that has been scattered. Yarns are averaged over it.
const SCATTERED_WIDTH: f32 = 0.02;
/// The share of a pixel over which a texture is filtered. The paths' places in the pixel do the rest.
const FOOTPRINT: f32 = 0.55;
/// The height in metres of the film behind the lens, which is a full frame held upright.
const FILM_HEIGHT: f32 = 0.036;
/// Light that has bounced is limited to this many times white, and meets no highlight narrower than this. Its rare bright
/// paths would otherwise leave specks.
const BRIGHTEST: f32 = 6.0;
const NARROWEST: f32 = 0.3;
/// Such a highlight also loses this share of its colour. Real sequins have gaps, thread and a clear coat, so their folds go
/// dark, where perfect gold mirrors would glow orange.
const GREYING: f32 = 0.7;
/// The refractive index of lead crystal.
const CRYSTAL: f32 = 1.65;
/// The share of the light that the scene keeps from the floor and does not give back.
pub(super) const SHADOW: f32 = 0.95;

pub(super) struct Tracer<'a> {
    stage: &'a Stage<'a>,
    environment: &'a Environment,
    settings: &'a Settings,
    /// From the environment's directions to the world's.
    turn: Quat,
    /// The depth that is sharp, and the radius of the aperture, in metres.
    focus: f32,
    aperture: f32,
}

/// Owen-scrambled Sobol numbers for one path. They depend only on the pixel and the path, so on no thread.
struct Chances {
    index: u32,
    seed: u32,
}

impl Chances {
    fn next(&mut self) -> Vec4 {
        self.seed = self.seed.wrapping_mul(747_796_405).wrapping_add(2_891_336_453);
        sobol_burley::sample_4d(self.index, 0, self.seed).into()
    }
}

/// The power heuristic of Veach and Guibas, "Optimally Combining Sampling Techniques for Monte Carlo Rendering".
fn weight(density: f32, other: f32) -> f32 {
    1.0 / (1.0 + (other / density.max(1e-20)).powi(2))
}

/// The direction in which a ray goes on from the facet of a stone, and whether it has gone through the facet.
fn off_a_facet(direction: Vec3, normal: Vec3, is_entering: bool, choice: f32) -> (Vec3, bool) {
    let refracted = direction.refract(normal, if is_entering { CRYSTAL.recip() } else { CRYSTAL });
    let (cosine, square_on) =
        (-normal.dot(if is_entering { direction } else { refracted }), ((CRYSTAL - 1.0) / (CRYSTAL + 1.0)).powi(2));
    match refracted != Vec3::ZERO && choice > square_on + (1.0 - square_on) * (1.0 - cosine).powi(5) {
        true => (refracted.normalize(), true),
        false => (direction.reflect(normal), false),
    }
}

impl<'a> Tracer<'a> {
    pub fn new(stage: &'a Stage, environment: &'a Environment, settings: &'a Settings) -> Self {
        let (orbit, focal_length) = (settings.orbit, FILM_HEIGHT / 2.0 / (FIELD_OF_VIEW / 2.0).tan());
        let middle = orbit.ray(Vec2::ZERO);
        let focus =
            stage.geometry.first_hit(middle.origin, middle.direction).map_or(orbit.distance, |hit| hit.distance);
        // A close-up has its lens further from the film, which narrows the cone of light.
        let aperture = settings.f_stop.map_or(0.0, |stop| focal_length / (2.0 * stop) * focus / (focus + focal_length));
        Self { stage, environment, settings, turn: Quat::from_rotation_y(orbit.yaw), focus, aperture }
    }

    fn transmittance(&self, origin: Vec3, way: Vec3) -> f32 {
        self.stage.geometry.transmittance(origin, way, |hit| self.stage.surface(hit, way, SCATTERED_WIDTH).opacity)
    }

    fn light_from(&self, way: Vec3) -> (Vec3, f32) {
        self.environment.from(self.turn.inverse() * way)
    }

    fn sample_light(&self, chance: Vec2) -> (Vec3, Vec3, f32) {
        let (way, radiance, density) = self.environment.sample(chance);
        (self.turn * way, radiance, density)
    }

    /// The share of its light that reaches a point of the floor. Only what is kept from it is sampled, so an open floor
    /// has no noise.
    fn on_the_floor(&self, point: Vec3, chance: Vec4) -> f32 {
        let scattered = Some(cosine_weighted(chance.zw())).map(|own| Vec3::new(own.x, own.z, own.y));
        let ways = [self.sample_light(chance.xy()).0].into_iter().chain(scattered).filter(|way| way.y > 0.0);
        let kept = |way: Vec3| match 1.0 - self.transmittance(point, way) {
            0.0 => 0.0,
            share => {
                let (radiance, density) = self.light_from(way);
                share * radiance.dot(LUMINANCE) * way.y / (PI * density + way.y)
            }
        };
        1.0 - SHADOW * ways.map(kept).sum::<f32>() / self.environment.on_the_floor
    }

    /// The next surface that stops a ray. Sheer cloth does so by chance.
    fn next_surface(&self, mut origin: Vec3, way: Vec3, mut choice: f32) -> Option<Surface> {
        for _ in 0..4 * MAX_LAYERS {
            let surface = self.stage.surface(&self.stage.geometry.first_hit(origin, way)?, way, SCATTERED_WIDTH);
            if choice < surface.opacity {
                return Some(surface);
            }
            choice = (choice - surface.opacity) / (1.0 - surface.opacity);
            origin = surface.leaving(way);
        }
        None
    }

    /// The light that leaves a surface against a ray's direction.
    fn radiance(&self, mut surface: Surface, mut direction: Vec3, chances: &mut Chances) -> Vec3 {
        let (mut light, mut share, mut scatterings, mut is_in_a_stone) = (Vec3::ZERO, Vec3::ONE, 0, false);
        let limited = |own: Vec3, scatterings: u32| match scatterings > 1 {
            true => own * (BRIGHTEST / own.max_element()).min(1.0),
            false => own,
        };
        for _ in 0..MAX_BOUNCES {
            let (chance, choices) = (chances.next(), chances.next());
            // The density of the new direction. A sharp reflection has none, since no shadow ray could find it.
            let mut density = None;
            if let Some((colour, is_entering)) = surface.stone {
                let has_crossed;
                (direction, has_crossed) = off_a_facet(direction, surface.frame.z_axis, is_entering, choices.x);
                is_in_a_stone = is_entering == has_crossed;
                // What comes through a stone is limited as bounced light is.
                scatterings = scatterings.max(2);
                share *= if has_crossed { colour.map(f32::sqrt) } else { Vec3::ONE };
            } else if is_in_a_stone {
                // Whatever a stone is set on is behind its foil.
                direction = direction.reflect(surface.face);
                share *= 0.9;
            } else {
                let (to_local, mut bsdf) = (surface.frame.transpose(), surface.bsdf);
                if scatterings > 0 {
                    for (colour, width) in &mut bsdf.highlights {
                        *width = width.max(Vec2::splat(NARROWEST));
                        *colour = colour.lerp(Vec3::splat(colour.min_element()), GREYING);
                    }
                }
                scatterings += 1;
                // A tilted normal can send a ray to the wrong side of the triangle. It starts on the side that it means.
                let start = |local: Vec3| surface.leaving(surface.face * local.z);
                let (eye, (way, radiance, own)) = (to_local * -direction, self.sample_light(chance.xy()));
                let (scattered, other) = bsdf.at(eye, to_local * way);
                if scattered != Vec3::ZERO {
                    let reaching = self.transmittance(start(to_local * way), way) * weight(own, other) / own.max(1e-20);
                    light += limited(share * scattered * radiance * reaching, scatterings);
                }
                let local = bsdf.sample(eye, choices.x, chance.zw());
                let (scattered, own) = bsdf.at(eye, local);
                (direction, density) = (surface.frame * local, Some((own, start(local))));
                share *= scattered / own.max(1e-20);
                // After the first bounce a dim path is ended by chance, and those that go on count for more.
                let survival = (share.max_element() * if scatterings > 1 { 1.5 } else { 1e3 }).min(1.0);
                if choices.z >= survival {
                    break;
                }
                share /= survival;
            }
            let origin = density.map_or(surface.leaving(direction), |own| own.1);
            let Some(next) = self.next_surface(origin, direction, choices.y) else {
                let (radiance, other) = self.light_from(direction);
                light += limited(share * radiance * density.map_or(1.0, |own| weight(own.0, other)), scatterings);
                break;
            };
            surface = next;
        }
        if light.is_finite() { light } else { Vec3::ZERO }
    }

    /// The ray of one path, through a place in its pixel and on the lens.
    fn camera_ray(&self, pixel: UVec2, chance: Vec4) -> (Vec3, Vec3) {
        let (orbit, size) = (&self.settings.orbit, self.settings.size.as_vec2());
        // The places have the density of a tent filter, which is 1.7 pixels wide.
        let tent = (2.0 * chance.xy() - 1.0).map(|own| 0.85 * (1.0 - (1.0 - own.abs()).sqrt()).copysign(own));
        let ray = orbit.ray((pixel.as_vec2() + 0.5 + tent - size / 2.0) * Vec2::new(1.0, -1.0) / size.y);
        if self.aperture == 0.0 {
            return (ray.origin, ray.direction);
        }
        let (turn, on_lens) = (orbit.rotation(), Vec2::from_angle(TAU * chance.z) * self.aperture * chance.w.sqrt());
        let (origin, sharp) =
            (ray.origin + turn * on_lens.extend(0.0), ray.at(self.focus / ray.direction.dot(turn * Vec3::NEG_Z)));
        (origin, (sharp - origin).normalize())
    }

    /// Each layer of sheer cloth that the camera sees is shaded, so the layers add no noise of their own.
    pub fn sample(&self, pixel: UVec2, index: u32) -> Sample {
        let mut chances = Chances { index, seed: pixel.y << 16 | pixel.x };
        let ((eye, direction), mut sample) = (self.camera_ray(pixel, chances.next()), Sample::default());
        let (mut origin, mut left) = (eye, 1.0);
        for _ in 0..MAX_LAYERS {
            let Some(hit) = self.stage.geometry.first_hit(origin, direction) else { break };
            let depth = eye.distance(origin) + hit.distance;
            let surface =
                self.stage.surface(&hit, direction, FOOTPRINT * FIELD_OF_VIEW * depth / self.settings.size.y as f32);
            let share = left * surface.opacity;
            (origin, left) = (surface.leaving(direction), left - share);
            if share > 0.0 {
                sample.albedo += (surface.bsdf.albedo() * share).extend(0.0);
                sample.normal += surface.normal.lerp(surface.frame.z_axis, 0.5).extend(depth) * share;
                sample.light += (self.radiance(surface, direction, &mut chances) * share).extend(0.0);
            }
            if left < 1e-3 {
                return sample;
            }
        }
        let reach = -eye.y / direction.y;
        let is_floor = self.stage.has_floor && (0.0..100.0).contains(&reach);
        sample.albedo.w = left;
        sample.light.w = left * if is_floor { self.on_the_floor(eye + reach * direction, chances.next()) } else { 1.0 };
        sample
    }
}
