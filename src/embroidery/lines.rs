//! Running, back and chain stitch, and couched cord and beads.

use super::Ornament;
use super::needle::{Lay, Run, in_sewing_order};
use crate::geometry::curve::{Polyline, simplify};
use crate::geometry::polygon::distance_to_segment;
use crate::scene::{LineStitch, Thread};
use glam::Vec2;

/// Longest running stitch, in metres.
const RUNNING: f32 = 0.0025;
/// Length of one link of chain stitch, in metres.
const LINK: f32 = 0.0024;
/// Metres. Shorter lines are not sewn, and shorter stitches are avoided.
const SHORTEST: f32 = 0.0005;
/// Metres by which a straight stitch may cut across a curve.
const TOLERANCE: f32 = 0.00012;

/// Needle penetrations along a line: one on each corner, and closer together on curves.
pub(super) fn penetrations(line: &[Vec2]) -> Vec<Vec2> {
    let mut run = Run::from(line[0]);
    let corners = simplify(line, TOLERANCE);
    for (place, &index) in corners.iter().enumerate() {
        // Skip a very short stitch, unless that would cut its corner off.
        let is_cut = |&next: &usize| distance_to_segment(line[index], run.end(), line[next]) < 1.5 * TOLERANCE;
        if line[index].distance(run.end()) >= SHORTEST || !corners.get(place + 1).is_some_and(is_cut) {
            run.sew_to(line[index], RUNNING, Lay::Line);
        }
    }
    run.0.into_iter().map(|(at, _)| at).collect()
}

/// A running stitch along the line that later stitches will cover.
pub(super) fn hidden(line: &[Vec2]) -> Run {
    Run(penetrations(line).into_iter().map(|at| (at, Lay::Hidden)).collect())
}

/// Points at equal distances along the line, about `step` apart.
fn evenly(line: &Polyline, step: f32) -> Vec<Vec2> {
    let count = (line.length() / step).round().max(1.0);
    (0..=count as usize).map(|index| line.at(index as f32 / count)).collect()
}

/// Sews the lines in the thread's line stitch. Any chain, cord or beads are added to `ornaments`.
pub(super) fn stitch(
    lines: impl Iterator<Item = Vec<Vec2>>,
    thread: &Thread,
    ornaments: &mut Vec<(Ornament, [u8; 3])>,
) -> Vec<Run> {
    let run = |line: Polyline| {
        let points = match thread.line {
            LineStitch::Auto | LineStitch::Running | LineStitch::Back => penetrations(&line.points),
            LineStitch::Chain => evenly(&line, LINK),
            LineStitch::Cord => evenly(&line, Ornament::CORD),
            LineStitch::Beads => evenly(&line, 0.85 * Ornament::BEAD),
        };
        let mut run = Run::from(points[0]);
        for (index, pair) in points.windows(2).enumerate() {
            let (from, to, side) = (pair[0], pair[1], (pair[1] - pair[0]).perp().normalize_or_zero());
            let across = side * if index % 2 == 0 { 0.45 } else { -0.45 } * Ornament::CORD;
            let (penetrations, lay) = match thread.line {
                LineStitch::Auto | LineStitch::Running => (vec![to], Lay::Line),
                LineStitch::Back => (vec![to + side * 0.00012, from - side * 0.00012, to], Lay::Line),
                // A single-needle machine imitates chain stitch by sewing round each link.
                LineStitch::Chain => (
                    vec![from.lerp(to, 0.7) + side * 0.0004, to, from.lerp(to, 0.7) - side * 0.0004, from, to],
                    Lay::Hidden,
                ),
                LineStitch::Cord => (vec![to + across], Lay::Hidden),
                LineStitch::Beads => (vec![to], Lay::Hidden),
            };
            penetrations.into_iter().for_each(|penetration| run.sew_to(penetration, f32::MAX, lay));
        }
        let ornament = match thread.line {
            LineStitch::Chain => Some(Ornament::Chain(points)),
            LineStitch::Cord => Some(Ornament::Cord(points)),
            LineStitch::Beads => Some(Ornament::Beads(points)),
            _ => None,
        };
        ornaments.extend(ornament.map(|ornament| (ornament, thread.colour)));
        run
    };
    let runs = lines
        .map(Polyline::new)
        .filter(|line| line.length() >= SHORTEST)
        .map(run)
        .filter(|run| run.0.len() > 1)
        .collect();
    in_sewing_order(runs, |run: &Run| (Some(run.start()), Some(run.end())))
}
