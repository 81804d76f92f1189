//! A strip with free sides, pulled by its ends.

use super::{Cut, rig};
use crate::cloth::solver::{Constraint, Corrections, FRAME, Record, Solver, constraint::Kind};
use crate::error::Result;
use crate::geometry::mesh::{Edges, pick};
use crate::pattern::blocks::swatch;
use crate::scene::Fabric;
use glam::{Vec2, Vec3};

/// The strain of the test. It is small enough for the bias, which stiffens as its yarns turn, to be linear.
pub(super) const TEST_STRAIN: f32 = 0.005;
/// The strip's width and length in metres.
const SIZE: Vec2 = Vec2::new(0.06, 0.2);
/// The length of the test in frames. The load rises smoothly over the first half, so that the strip does not ring.
const FRAMES: u32 = 24;

struct Load {
    vertex: u32,
    newtons: Vec3,
    /// The rate at which the load grows, in N/s.
    growth: Vec3,
}

impl Constraint for Load {
    fn apply(&mut self, corrections: &mut Corrections) {
        self.newtons += self.growth * corrections.force_step;
        corrections.push(self.vertex, self.newtons * corrections.force_step * corrections.force_step);
    }

    fn record(&self) -> Record {
        Record { vector: self.growth, memory: self.newtons, ..Record::new(Kind::Load, [(self.vertex, 1.0)]) }
    }

    fn remember(&mut self, record: &Record) {
        self.newtons = record.memory;
    }
}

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
    let mut solver = Solver::new(model, rig::conditions())?;
    for frame in 0..FRAMES {
        let [from, to] = [frame, frame + 1].map(|frame| {
            let t = (2.0 * frame as f32 / FRAMES as f32).min(1.0);
            Vec3::Z * load * t * t * (3.0 - 2.0 * t)
        });
        let grip =
            |&(vertex, width): &(u32, f32)| Load { vertex, newtons: from * width, growth: (to - from) * width / FRAME };
        solver.step(&mut [&mut grips.iter().map(grip).collect::<Vec<_>>()])?;
    }
    let span: Vec3 = grips.iter().map(|&(vertex, width)| solver.model().positions[vertex as usize] * width).sum();
    Ok(span.length() / SIZE.element_product() - 1.0)
}
