//! Measures the time to update the wrinkles of a moving sheet that is wrinkled all over.

use super::{Inputs, RestData, Waves};
use crate::error::Result;
use crate::pattern::{arrange::placed, blocks::swatch, triangulate::triangulate};
use crate::scene::{Fabric, Garment, Placement};
use glam::{Vec2, Vec3};
use std::time::Instant;

const FRAMES: usize = 60;

/// Times a sheet of about this many vertices. Returns its exact number of vertices, and the median milliseconds per
/// frame.
pub(crate) fn run(vertices: usize) -> Result<(usize, f64)> {
    let pattern = swatch(Vec2::splat(0.01 * (0.866 * vertices as f32).sqrt()), Placement::default());
    let sheet = placed(&pattern, &triangulate(&pattern, 10.0)?);
    let (rest_data, mut waves) = (
        RestData::new(&Inputs::of(&Garment::new("", pattern, Fabric::default()), Default::default()), &sheet.mesh),
        Waves::default(),
    );
    let frame = |frame: usize| {
        let moved = |&Vec3 { x, y, .. }: &Vec3| {
            Vec3::new(0.88 * x + 0.02 * (4.0 * y + 0.1 * frame as f32).sin(), y, 0.03 * (5.0 * x).sin())
        };
        let (positions, start): (Vec<Vec3>, _) = (sheet.positions.iter().map(moved).collect(), Instant::now());
        waves.follow(&rest_data, &positions);
        1000.0 * start.elapsed().as_secs_f64()
    };
    let mut times: Vec<f64> = (0..FRAMES).map(frame).collect();
    Ok((sheet.positions.len(), *times.select_nth_unstable_by(FRAMES / 2, f64::total_cmp).1))
}
