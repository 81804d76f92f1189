//! The stray fibres that stand out of spun yarn. They show only in a close-up, so only there are they made.

use super::Settings;
use super::geometry::{Mesh, Triangle};
use crate::attachments::{Paint, Vertex};
use crate::geometry::{mesh::pick, random::Random};
use crate::render::view::FIELD_OF_VIEW;
use glam::{Vec2, Vec3};

/// With a pixel wider than this many metres, no fibre would show.
const WIDEST_PIXEL: f32 = 0.0007;
/// A fibre's width and its greatest length, in metres. It is drawn at least this share of a pixel wide, since a real one
/// catches the light and shows although it is thinner.
const WIDTH: f32 = 0.000_035;
const LENGTH: f32 = 0.009;
const LEAST_PIXELS: f32 = 0.55;
/// The fibres on a square metre of the hairiest yarn.
const DENSITY: f32 = 50_000.0;
const SEGMENTS: u32 = 5;

/// Ribbons that face the camera. `yarn` gives a triangle's hairiness from 0 to 1, and the colour of its fibres in sRGB.
pub(super) fn on(world: &Mesh, settings: &Settings, material: u32, yarn: impl Fn(&Triangle) -> (f32, [u8; 3])) -> Mesh {
    let (mut fibres, mut random, orbit) = (Mesh::default(), Random::with_seed(1), &settings.orbit);
    let pixel = FIELD_OF_VIEW * orbit.distance / settings.size.y as f32;
    if pixel > WIDEST_PIXEL {
        return fibres;
    }
    let (eye, half) = (orbit.eye(), settings.size.as_vec2() / (2.0 * settings.size.y as f32) + 0.05);
    for triangle in &world.triangles {
        let [a, b, c] = pick(&world.vertices, triangle.corners);
        let area = (b.position - a.position).cross(c.position - a.position).length() / 2.0;
        let (hairiness, colour) = yarn(triangle);
        for _ in 0..(DENSITY * hairiness * area + random.f32()) as u32 {
            let (across, down) = (random.f32(), random.f32().sqrt());
            let mut point = a.position.lerp(b.position.lerp(c.position, across), down);
            if !orbit.project(point).is_some_and(|place: Vec2| place.abs().cmplt(half).all()) || a.girth > 0.0 {
                continue;
            }
            let mut scattered = || Vec3::new(random.f32(), random.f32(), random.f32()) - 0.5;
            let (mut way, curl) = (scattered().normalize_or(a.normal) + 0.6 * a.normal, scattered());
            let step = LENGTH * (0.25 + 3.0 * scattered().x.powi(2)) / SEGMENTS as f32;
            let paint = Paint { shading: Paint::HAIR, ..Paint::coloured(crate::scene::Finish::Wool, colour) };
            let first = fibres.vertices.len() as u32;
            for _ in 0..=SEGMENTS {
                way = way.normalize_or(a.normal);
                let side = way.cross(eye - point).normalize_or_zero() * WIDTH.max(LEAST_PIXELS * pixel) / 2.0;
                let edge = |offset: Vec3| Vertex {
                    fibre: way,
                    ..Vertex::new(point + offset, side.cross(way).normalize_or(way), paint)
                };
                fibres.vertices.extend([edge(-side), edge(side)]);
                point += step * way;
                way += curl + 0.7 * scattered();
            }
            let halves =
                (first..first + 2 * SEGMENTS).step_by(2).flat_map(|at| [[at, at + 1, at + 3], [at, at + 3, at + 2]]);
            fibres.triangles.extend(halves.map(|corners| Triangle { corners, material, source: 0, is_opaque: true }));
        }
    }
    fibres
}
