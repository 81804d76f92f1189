//! The faint creases that handling leaves in any cloth. They are finer than the mesh, and owe nothing to strain.

use crate::fabric::shading::{noise, resolved, smoothstep};
use crate::scene::{Fabric, Structure};
use glam::{Vec2, vec2};

/// Each set of creases: its spacing in metres, its direction in radians from across the panel, and its steepness.
const SETS: [(f32, f32, f32); 4] = [(0.05, 0.25, 1.0), (0.033, -0.6, 0.8), (0.017, 1.25, 0.45), (0.011, -0.15, 0.45)];
/// A crease is about this many times as long as the spacing of its set.
const LENGTH: f32 = 2.8;

/// The greatest slope of a fabric's creases. A thin weave of uneven yarn, such as linen, keeps them best, and a knit or
/// a thick wool hardly at all.
pub(super) fn steepness(fabric: &Fabric) -> f32 {
    let keeping = match fabric.look.structure {
        Structure::Woven | Structure::Leather => 1.0,
        Structure::Net => 0.0,
        _ => 0.55,
    };
    keeping * (0.12 + 0.12 * fabric.look.slub) * (1.0 - 0.3 * fabric.look.gloss) * (-fabric.thickness_mm / 2.5).exp()
}

/// The gradient of their height at a place on a panel, for a steepness of one. `pixel` is in metres.
pub(super) fn slope(flat: Vec2, pixel: f32) -> Vec2 {
    let of_set = |(index, (spacing, angle, steepness)): (usize, (f32, f32, f32))| {
        let along = Vec2::from_angle(angle);
        let place = vec2(flat.dot(along) / LENGTH, along.perp_dot(flat)) / spacing + 17.3 * index as f32;
        let (wander, strength) = noise(0.45 * place, Vec2::ZERO).into();
        // A crease lies where the noise is zero, and the cloth falls away from it on both sides.
        let [here, beside] = [0.0, 0.05].map(|step| noise(place + vec2(0.0, step + 0.6 * wander), Vec2::ZERO).x);
        let slope = (beside - here) / 0.05 * here / (here * here + 0.03).sqrt();
        along.perp() * slope * steepness * smoothstep(-0.4, 0.7, strength) * resolved(2.0 * pixel / spacing)
    };
    SETS.into_iter().enumerate().map(of_set).sum()
}
