//! Built-in outlines for patches.

use crate::geometry::polygon;
use glam::{Vec2, vec2};
use std::f32::consts::{FRAC_PI_2, TAU};

type Outline = Vec<Vec<Vec2>>;
type Drawing = fn() -> Outline;

pub(crate) const OUTLINES: [(&str, Drawing); 6] = [
    ("circle", || traced(64, Vec2::from_angle)),
    ("label", || traced(32, label)),
    ("pocket", || unit(vec![[(-1., 1.), (-1., -0.9), (0., -1.3), (1., -0.9), (1., 1.)].map(Vec2::from).to_vec()])),
    ("shield", || traced(48, shield)),
    ("heart", || traced(64, heart)),
    ("star", || traced(10, |at| Vec2::from_angle(at + FRAC_PI_2) * (0.75 + 0.25 * (5.0 * at).cos()))),
];

/// Centres an outline, scales it to a width of one, and rounds it to four decimals.
pub(crate) fn unit(outline: Outline) -> Outline {
    let (min, max) = polygon::bounds(&outline.concat());
    let scaled = |point: Vec2| ((point - min.midpoint(max)) / (max.x - min.x) * 1e4).round() / 1e4;
    outline.into_iter().map(|edge| edge.into_iter().map(scaled).collect()).collect()
}

fn traced(steps: usize, at: fn(f32) -> Vec2) -> Outline {
    unit(vec![(0..steps).map(|step| at(TAU * step as f32 / steps as f32)).collect()])
}

fn label(angle: f32) -> Vec2 {
    let round = Vec2::from_angle(angle + TAU / 64.0);
    round.signum() * vec2(0.85, 0.45) + 0.15 * round
}

fn shield(angle: f32) -> Vec2 {
    let Vec2 { x, y } = Vec2::from_angle(angle);
    if y > 1e-3 {
        vec2((1.05 * x).clamp(-1.0, 1.0), 0.95 - 0.15 * x * x)
    } else {
        vec2(x, 1.1 * y - 0.3 * (1.0 - x.abs()))
    }
}

fn heart(t: f32) -> Vec2 {
    vec2(-16.0 * t.sin().powi(3), 13.0 * t.cos() - 5.0 * (2.0 * t).cos() - 2.0 * (3.0 * t).cos() - (4.0 * t).cos())
}
