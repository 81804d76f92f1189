//! Makes a panel that can be edited of a piece from a file, whose outline is a run of short lines.

use super::drafting::Rim;
use crate::error::Result;
use crate::formats::pieces::Piece;
use crate::geometry::curve::simplify;
use crate::geometry::{fit, polygon};
use crate::scene::{Edge, LineKind, Panel, PanelId, Placement};
use glam::Vec2;

/// Metres by which the curves may stray from the lines.
const TOLERANCE: f32 = 0.0003;
/// Radians. A sharper turn is a corner.
pub(super) const CORNER: f32 = 0.42;

fn edges(outline: &[Vec2]) -> Vec<Edge> {
    let mut points = outline.to_vec();
    if polygon::signed_area(&points) < 0.0 {
        points.reverse();
    }
    points.dedup_by(|a, b| a.distance(*b) < TOLERANCE);
    if points.len() > 1 && points[0].distance(points[points.len() - 1]) < TOLERANCE {
        points.pop();
    }
    let count = points.len();
    let turn = |k: usize| (points[k] - points[(k + count - 1) % count]).angle_to(points[(k + 1) % count] - points[k]);
    let mut corners: Vec<usize> = (0..count).filter(|&k| turn(k).abs() > CORNER).collect();
    let is_round = corners.is_empty();
    corners.extend(is_round.then_some(0).filter(|_| count > 0));
    let mut edges = Vec::new();
    for (k, &from) in corners.iter().enumerate() {
        let to = corners.get(k + 1).copied().unwrap_or(corners[0] + count);
        let side: Vec<Vec2> = (from..=to).map(|index| points[index % count]).collect();
        for (part, (start, curve)) in fit::curves(&side, TOLERANCE).into_iter().enumerate() {
            edges.push(Edge { continues: part > 0 || is_round, ..Edge::new(edges.len() as u32, start, curve) });
        }
    }
    edges
}

/// Its outline is the sew line if the piece has a sound one, and else the cut line. It is centred on its origin.
pub(crate) fn panel(piece: &Piece) -> Result<Panel> {
    let (min, max) = polygon::bounds(&piece.cut);
    let piece = piece.mapped(|point| point - min.midpoint(max));
    let from = |outline: &[Vec2]| {
        let panel = Panel::new(PanelId(0), piece.name.clone(), Placement::default(), edges(outline));
        panel.validate(true).map(|()| panel)
    };
    let mut panel = from(&piece.sew).or_else(|_| from(&piece.cut))?;
    let (rim, outline) = (Rim::of(&panel), panel.outline());
    let mut margins: Vec<f32> = (0..21)
        .map(|step| polygon::distance_to_outline(&piece.cut, rim.at(rim.length() * step as f32 / 21.0)))
        .collect();
    margins.sort_by(f32::total_cmp);
    panel.markings.allowance = Some((margins[12].min(0.1) * 1000.0).round() / 1000.0);
    let thinned = |line: &[Vec2]| {
        let kept = if line.is_empty() { Vec::new() } else { simplify(line, 0.1 * TOLERANCE) };
        kept.into_iter().map(|index| line[index]).collect::<Vec<_>>()
    };
    panel.markings.cut = thinned(&piece.cut);
    if let Some([from, to]) = piece.grain {
        let degrees = (Vec2::Y.angle_to(to - from).to_degrees() + 90.0).rem_euclid(180.0) - 90.0;
        panel.grain_degrees = if degrees.is_finite() { (10.0 * degrees).round() / 10.0 + 0.0 } else { 0.0 };
    }
    let near = piece.notches.iter().filter(|notch| polygon::distance_to_outline(&outline, notch[0]) < 0.06);
    panel.markings.notches = near.map(|notch| rim.notch_near(&panel, notch[0])).collect();
    piece.lines.iter().for_each(|line| panel.markings.add_line(LineKind::Internal, thinned(line)));
    for hole in &piece.holes {
        panel.markings.add_line(LineKind::Hole, hole.clone());
        // One that cannot be cut out is still drawn.
        if panel.validate(true).is_err()
            && let Some(line) = panel.markings.lines.last_mut()
        {
            (line.points, line.kind) = (line.polyline().points, LineKind::Internal);
        }
    }
    panel.validate(true).map(|()| panel)
}
