//! An embroidery plan as pieces of thread, cord, beads and fabric.

use super::shapes::{self, thread};
use super::{Instance, Shape};
use crate::embroidery::{Lay, Ornament, Plan};
use crate::geometry::random::Random;
use crate::scene::{Hold, Trim};
use glam::Vec2;
use std::sync::Arc;

/// The lengths in metres at which stitch meshes are built. A stitch stretches the shortest mesh that it exceeds by no
/// more than half, or else the longest.
const LENGTHS: [f32; 4] = [0.0008, 0.0016, 0.003, 0.006];
/// The heights of fill, satin and line stitches over the cloth, in metres. Underlay pads satin, and lines are sewn over
/// both.
const FILL: f32 = 0.0001;
const SATIN: f32 = 0.00022;
const LINE: f32 = 0.0005;

/// Each shape with its instances, which are placed relative to the centre of the design.
pub(super) type Parts = Vec<(Arc<Shape>, Vec<Instance>)>;

fn straight(from: Vec2, to: Vec2, colour: [u8; 3], rise: f32) -> Instance {
    Instance { rise, ..Instance::between([from, to], [to - from; 2], colour) }
}

pub(super) fn parts(trim: &Trim, plan: &Plan) -> Parts {
    let (mut threads, mut random) = (LENGTHS.map(|_| Vec::new()), Random::with_seed(7));
    let (mut cords, mut beads, mut parts) = (Vec::new(), Vec::new(), Parts::new());
    let mut add = |stitch: Instance| {
        let length = stitch.points[0].distance(stitch.points[1]);
        threads[LENGTHS[..LENGTHS.len() - 1].partition_point(|&usual| 1.5 * usual < length)].push(stitch);
    };
    for (block, pair) in plan
        .blocks
        .iter()
        .flat_map(|block| block.runs.iter().flat_map(|run| run.0.windows(2)).map(move |pair| (block, pair)))
    {
        let rise = match pair[1].1 {
            Lay::Hidden => continue,
            Lay::Fill => FILL,
            Lay::Satin => SATIN,
            Lay::Line => LINE,
        };
        // No two stitches are pulled equally tight.
        add(straight(pair[0].0, pair[1].0, block.colour, rise * trim.relief + 0.00004 * random.f32()));
    }
    for (ornament, colour) in &plan.ornaments {
        match ornament {
            Ornament::Fabric(area) => {
                let shape = shapes::for_stitches(trim, Hold::Area, 1.0, |tolerance| thread::fabric(area, tolerance));
                parts.push((Arc::new(shape), vec![Instance::at(Vec2::ZERO, Vec2::X, *colour)]));
            }
            // A link is two bowed threads that reach into the next link.
            Ornament::Chain(points) => {
                for (pair, side) in points.windows(2).flat_map(|pair| [(pair, 1.0), (pair, -1.0)]) {
                    let chord = 1.2 * (pair[1] - pair[0]);
                    let bows = [chord + 0.25 * side * chord.perp(), 0.2 * chord - 1.1 * side * chord.perp()];
                    add(Instance { rise: LINE, ..Instance::between([pair[0], pair[0] + chord], bows, *colour) });
                }
            }
            Ornament::Cord(points) => cords.extend((1..points.len()).map(|end| {
                let tangent = |at: usize| {
                    (points[(at + 1).min(points.len() - 1)] - points[at.max(1) - 1]).normalize_or(Vec2::X)
                        * Ornament::CORD
                };
                Instance {
                    rise: SATIN,
                    ..Instance::between([points[end - 1], points[end]], [end - 1, end].map(tangent), *colour)
                }
            })),
            Ornament::Beads(points) => beads.extend(points.windows(2).map(|pair| Instance {
                rise: SATIN,
                ..Instance::at(pair[0].midpoint(pair[1]), (pair[1] - pair[0]).normalize_or(Vec2::X), *colour)
            })),
        }
    }
    for (length, stitches) in LENGTHS.into_iter().zip(threads) {
        parts.push((
            Arc::new(shapes::for_stitches(trim, Hold::Curve, length, |tolerance| {
                thread::stitch(length, trim.finish, tolerance)
            })),
            stitches,
        ));
    }
    parts.push((
        Arc::new(shapes::for_stitches(trim, Hold::Curve, Ornament::CORD, |tolerance| {
            thread::cord(trim.finish, tolerance)
        })),
        cords,
    ));
    parts.push((Arc::new(shapes::for_stitches(trim, Hold::Point, 1.0, thread::bead)), beads));
    parts.retain(|(_, pieces)| !pieces.is_empty());
    parts
}
