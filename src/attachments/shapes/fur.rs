//! A tuft of fur.

use crate::attachments::shape::{Mesh, Paint, Vertex};
use crate::geometry::random::Random;
use glam::Vec2;
use std::f32::consts::TAU;

/// The number of hairs in a tuft at the finest level of detail.
const HAIRS: f32 = 160.0;

/// Each hair is a ribbon. With less detail there are fewer and wider ones, which cover as much.
pub(super) fn tuft(pile: f32, paint: Paint, tolerance: f32) -> Mesh {
    let finest = 0.0035 * pile;
    let half_width = finest.max(0.55 * tolerance).min(14.0 * finest);
    let steps = if tolerance < 0.0003 { 4 } else { 2 };
    let (mut mesh, mut random) = (Mesh::default(), Random::with_seed(3));
    for hair in 0..(HAIRS * finest / half_width) as usize {
        // The roots lie on a golden-angle spiral, with radii chosen so that the first n cover the disc evenly for any
        // n.
        let root = Vec2::from_angle(2.399_963 * hair as f32) * (0.754_877_7 * hair as f32).fract().sqrt();
        let [lean, curl, side] = [0.16, 0.1, 1.0].map(|most| Vec2::from_angle(TAU * random.f32()) * most);
        let (length, shade) = (0.55 + 0.5 * random.f32(), 0.88 + 0.12 * random.f32());
        let at = |t: f32| (root * (0.2 + 0.16 * t) + lean * t + curl * t * t).extend(length * t) * pile;
        let row = |step: usize| {
            let t = step as f32 / steps as f32;
            let colour = paint.colour.map(|level| (f32::from(level) * (shade + (1.0 - shade) * t * t)) as u8);
            let paint = Paint { shading: Paint::HAIR, colour, ..paint }.shaded(0.35 + 1.4 * t * length);
            let middle =
                Vertex { fibre: (at(t + 0.1) - at(t)).normalize(), ..Vertex::new(at(t), side.extend(0.0), paint) };
            [-1.0, 1.0].map(|sign| Vertex { girth: sign * (half_width * (1.0 - t * t)).max(1e-9), ..middle }).to_vec()
        };
        mesh.add_rows(&(0..=steps).map(row).collect::<Vec<_>>());
    }
    mesh
}
