//! A strip with free sides, pulled by its ends.

use super::{Cut, rig};
use crate::cloth::solver::Solver;
use crate::error::Result;
use crate::geometry::mesh::{Edges, pick};
use crate::pattern::blocks::swatch;
use crate::scene::Fabric;
use glam::{Vec2, Vec3};

/// Small enough for the bias, which stiffens as its yarns turn, to be linear.
pub(super) const TEST_STRAIN: f32 = 0.005;
/// Metres.
const SIZE: Vec2 = Vec2::new(0.06, 0.2);
/// The load comes on over the first half of these, gently, so that the strip does not ring.
const FRAMES: u32 = 24;

/// How much longer the strip gets under `load` N/m, as a share of its length.
pub(in crate::cloth) fn strain(fabric: &Fabric, cut: Cut, load: f32, spacing_mm: f32) -> Result<f32> {
    let mut pattern = swatch(SIZE, rig::level());
    pattern.panels[0].grain_degrees = cut.grain_degrees();
    let mut model = rig::specimen(&pattern, fabric, spacing_mm)?;
    model.vertices.iter_mut().for_each(|vertex| vertex.gravity = 0.0);

    // Each vertex of an end, with its share of the width, signed by the end.
    let mut grips = Vec::new();
    for side in Edges::of(&model.triangles()).border() {
        let [a, b] = pick(&model.positions, side.ends);
        if (a.z + b.z).abs() > SIZE.y - 1e-5 {
            grips.extend(side.ends.map(|vertex| (vertex, a.distance(b).copysign(a.z) / 2.0)));
        }
    }
    let (mut solver, mut time) = (Solver::new(model, rig::conditions())?, 0.0);
    for _ in 0..FRAMES {
        solver.step(|nudges| {
            time += nudges.tick;
            let t = (time * 120.0 / FRAMES as f32).min(1.0);
            let pull = load * t * t * (3.0 - 2.0 * t) * nudges.tick * nudges.tick;
            grips.iter().for_each(|&(vertex, width)| nudges.push(vertex, Vec3::Z * pull * width));
        })?;
    }
    let span: Vec3 = grips.iter().map(|&(vertex, width)| solver.model().positions[vertex as usize] * width).sum();
    Ok(span.length() / SIZE.element_product() - 1.0)
}
