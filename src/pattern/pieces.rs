//! Converts an imported pattern piece, whose outline is a dense polyline, to an editable panel with curved edges.

use super::drafting::Rim;
use crate::error::Result;
use crate::formats::{Imported, pieces::Piece};
use crate::geometry::curve::simplify;
use crate::geometry::{fit, polygon};
use crate::scene::{Edge, LineKind, Panel, PanelId, Placement};
use glam::Vec2;

/// Metres by which the fitted curves may deviate from the polyline. A smaller value gives more edges.
const TOLERANCE: f32 = 0.0003;
/// An outline has a corner where it turns by more than this many radians.
pub(super) const CORNER: f32 = 0.42;

/// Splits an open line at its corners, and fits curves to the sides between them. The last edge ends at its last point.
pub(super) fn edges_along(line: &[Vec2]) -> Vec<Edge> {
    let is_a_corner = |&k: &usize| (line[k] - line[k - 1]).angle_to(line[k + 1] - line[k]).abs() > CORNER;
    let corners: Vec<usize> =
        [0].into_iter().chain((1..line.len() - 1).filter(is_a_corner)).chain([line.len() - 1]).collect();
    let curves =
        corners.windows(2).flat_map(|ends| fit::curves(&line[ends[0]..=ends[1]], TOLERANCE).into_iter().enumerate());
    (0..)
        .zip(curves)
        .map(|(id, (part, (start, curve)))| Edge { continues: part > 0, ..Edge::new(id, start, curve) })
        .collect()
}

/// The same for a closed outline, which is made anticlockwise.
pub(super) fn edges_round(outline: &[Vec2]) -> Vec<Edge> {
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
    if is_round && count > 0 {
        corners.push(0);
    }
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

/// The piece, centred on its origin.
pub(crate) fn centred(piece: &Piece) -> Piece {
    let (min, max) = polygon::bounds(&piece.cut);
    piece.mapped(|point| point - min.midpoint(max))
}

/// A panel as a piece to assemble, in its own plane.
pub(crate) fn piece(panel: &Panel) -> Piece {
    let of_kind = |kinds: &'static [LineKind]| panel.markings.lines.iter().filter(|line| kinds.contains(&line.kind));
    let notches = panel.markings.notches.iter().filter_map(|&notch| panel.notch_at(notch));
    let has_cut_line = panel.markings.cut.len() > 2;
    Piece {
        name: panel.name.clone(),
        cut: if has_cut_line { panel.markings.cut.clone() } else { panel.outline() },
        sew: if has_cut_line { panel.outline() } else { Vec::new() },
        grain: Some([Vec2::ZERO, panel.grain()]),
        notches: notches.map(|(at, _)| [at; 2]).collect(),
        lines: of_kind(&[LineKind::Internal, LineKind::Dart]).map(|line| line.polyline().points).collect(),
        holes: of_kind(&[LineKind::Hole]).map(|line| line.points.clone()).collect(),
        drills: of_kind(&[LineKind::Drill]).map(|line| line.points[0]).collect(),
        ..Piece::default()
    }
}

/// The panel's outline is the piece's sew line if that is valid, and otherwise its cut line.
pub(crate) fn panel(piece: &Piece) -> Result<Imported<Panel>> {
    let from = |outline: &[Vec2]| {
        let mut panel = Panel::new(PanelId(0), piece.name.clone(), Placement::default(), edges_round(outline));
        let mended = panel.mend_slivers();
        panel.validate(true).map(|()| (panel, mended))
    };
    let (mut panel, mended) = from(&piece.sew).or_else(|_| from(&piece.cut))?;
    let (rim, outline) = (Rim::of(&panel), panel.outline());
    // The seam allowance is about the median distance from the outline to the cut line, so wide hems do not skew it.
    let mut margins: Vec<f32> = (0..21)
        .map(|step| polygon::distance_to_outline(&piece.cut, rim.at(rim.length() * step as f32 / 21.0)))
        .collect();
    margins.sort_by(f32::total_cmp);
    panel.markings.allowance = Some((margins[12].min(0.1) * 1000.0).round() / 1000.0);
    // An edge whose allowance differs keeps it once the cut line is drawn afresh.
    for (edge, line) in panel.edges.iter_mut().zip(&rim.lines).filter(|own| own.1.length() > 0.03) {
        let margins = [0.3, 0.5, 0.7].map(|share| polygon::distance_to_outline(&piece.cut, line.at(share)));
        let own = Some((1000.0 * margins[1].min(0.1)).round() / 1000.0);
        edge.allowance = own.filter(|_| {
            own != panel.markings.allowance && margins.iter().all(|margin| (margin - margins[1]).abs() < 0.001)
        });
    }
    let thinned = |line: &[Vec2]| {
        let kept = if line.is_empty() { Vec::new() } else { simplify(line, 0.1 * TOLERANCE) };
        kept.into_iter().map(|index| line[index]).collect::<Vec<_>>()
    };
    panel.markings.cut = thinned(&piece.cut);
    if let Some([from, to]) = piece.grain {
        let degrees = (Vec2::Y.angle_to(to - from).to_degrees() + 90.0).rem_euclid(180.0) - 90.0;
        // Adding zero turns -0.0 into 0.0.
        panel.grain_degrees = if degrees.is_finite() { (10.0 * degrees).round() / 10.0 + 0.0 } else { 0.0 };
    }
    let near = piece.notches.iter().filter(|notch| polygon::distance_to_outline(&outline, notch[0]) < 0.06);
    panel.markings.notches = near.map(|notch| rim.notch_near(&panel, notch[0])).collect();
    piece.lines.iter().for_each(|line| panel.markings.add_line(LineKind::Internal, thinned(line)));
    piece.marks().for_each(|at| panel.markings.add_line(LineKind::Drill, vec![at; 2]));
    for hole in &piece.holes {
        panel.markings.add_line(LineKind::Hole, hole.clone());
        // A hole that cannot be cut out is kept as an internal line.
        if panel.validate(true).is_err()
            && let Some(line) = panel.markings.lines.last_mut()
        {
            line.points = line.polyline().points;
            line.kind = LineKind::Internal;
        }
    }
    panel.validate(true).map(|()| Imported { value: panel, warnings: mended.into_iter().collect() })
}
