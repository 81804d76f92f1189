//! The line that a panel is cut on, with the allowance that each edge has or that its finish needs.

use super::drafting::darts::{Dart, darts};
use crate::geometry::{area::Area, curve::simplify, polygon};
use crate::scene::{Corner, DetailKind, EdgeRef, Panel, Pattern};
use glam::Vec2;

/// The most metres that are turned under at the raw edge of a hem or a casing.
const TURNING: f32 = 0.01;
/// The allowances in metres of a faced edge, and of the inner and outer sides of a felled seam.
const FACED: f32 = 0.007;
const FELLED: [f32; 2] = [0.007, 0.016];
/// An outline that turns by less than this many radians has no corner to shape.
const SLIGHT: f32 = 0.3;

/// The allowance in metres that an edge's finish or seam needs, if it has one that sets it.
fn of_edge(pattern: &Pattern, edge: EdgeRef) -> Option<f32> {
    let is_felled =
        |edge: EdgeRef| pattern.pressing_of(edge).is_some_and(|detail| detail.kind == DetailKind::FelledSeam);
    match pattern.finish_of(edge).map(|detail| (detail.kind, detail.size.x)) {
        Some((DetailKind::RawEdge | DetailKind::Binding, _)) => Some(0.0),
        Some((DetailKind::TurnedHem | DetailKind::Casing, depth)) => Some(depth + depth.min(TURNING)),
        Some((DetailKind::Facing, _)) => Some(FACED),
        _ if is_felled(edge) => Some(FELLED[0]),
        _ => pattern.mate(edge).filter(|&mate| is_felled(mate)).map(|_| FELLED[1]),
    }
}

/// The allowance of an edge in metres.
pub(crate) fn allowance(pattern: &Pattern, panel: &Panel, index: usize) -> f32 {
    let edge = panel.edges[index];
    edge.allowance.or_else(|| of_edge(pattern, EdgeRef(panel.id, edge.id))).unwrap_or(panel.markings.allowance())
}

/// A straight part of the line that the allowance is added to.
#[derive(Clone, Copy)]
struct Side {
    ends: [Vec2; 2],
    width: f32,
    corner: Option<Corner>,
}

/// The point on a dart's middle line that its cloth must reach, for the edge to run on unbroken once the dart is sewn and
/// pressed towards its first leg. `arriving` is the direction of the edge before it.
pub(crate) fn cap(Dart { points: [from, tip, to], .. }: Dart, arriving: Vec2) -> Vec2 {
    let (folded, middle) = (polygon::reflected(from - arriving, [from, tip]) - from, from.midpoint(to));
    let way = (middle - tip).normalize_or_zero();
    let reach = folded.perp_dot(from - middle) / folded.perp_dot(way);
    middle + way * if reach.is_finite() { reach.clamp(-0.5 * from.distance(to), from.distance(to)) } else { 0.0 }
}

/// The outline with the mouth of each dart capped.
fn sides(pattern: &Pattern, panel: &Panel) -> Vec<Side> {
    let (count, darts, mut sides) = (panel.edges.len(), darts(pattern, panel), Vec::new());
    for index in 0..count {
        let before = (index + count - 1) % count;
        let (points, like) = match darts.iter().find(|dart| (index + count - dart.first) % count < 2 * dart.leg) {
            Some(&dart) if dart.first == index => {
                (vec![dart.points[0], cap(dart, panel.edge_line(before).direction(1.0, 0.01)), dart.points[2]], before)
            }
            Some(_) => continue,
            None => (panel.edge_line(index).points, index),
        };
        let (width, corner) = (allowance(pattern, panel, like), panel.edges[like].corner);
        sides.extend(simplify(&points, 1e-4).windows(2).map(|pair| Side {
            ends: [points[pair[0]], points[pair[1]]],
            width,
            corner,
        }));
    }
    sides
}

pub(crate) fn cut_line(pattern: &Pattern, panel: &Panel) -> Vec<Vec2> {
    let is_finished = panel.edges.iter().any(|edge| of_edge(pattern, EdgeRef(panel.id, edge.id)).is_some());
    if panel.markings.cut.len() > 2 && !is_finished {
        return panel.markings.cut.clone();
    }
    let (sides, usual) = (sides(pattern, panel), panel.markings.allowance());
    let inner: Vec<Vec2> = sides.iter().map(|side| side.ends[0]).collect();
    let area = match is_finished || sides.iter().any(|side| side.width != usual || side.corner.is_some()) {
        true => cornered(&sides),
        false if usual == 0.0 => return inner,
        false => Area::non_zero(std::slice::from_ref(&inner)).grown(usual),
    };
    let outer = area.outlines().into_iter().max_by(|a, b| polygon::signed_area(a).total_cmp(&polygon::signed_area(b)));
    outer.unwrap_or(inner)
}

/// The allowance round a convex corner, relative to the corner, from the end of the cut line of one side to the start of that of
/// the next. `ways` point along the sides away from the corner, and `outs` out of the cloth. The first side decides the shape.
fn round_the_corner(corner: Corner, ways: [Vec2; 2], outs: [Vec2; 2], widths: [f32; 2]) -> Vec<Vec2> {
    let meeting = |outs: [Vec2; 2], widths: [f32; 2]| {
        let at = (widths[1] * outs[0].perp() - widths[0] * outs[1].perp()) / outs[0].perp_dot(outs[1]);
        Some(at).filter(|at| at.length() <= 3.0 * widths[0].max(widths[1]))
    };
    let points = match corner {
        Corner::Mitred => vec![meeting(outs, widths)],
        Corner::Square => {
            let on_edge = meeting(outs, [0.0, widths[1]]);
            vec![on_edge.map(|at| at + widths[0] * outs[0]), on_edge]
        }
        Corner::TurnedBack => vec![
            meeting([outs[0], polygon::reflected(outs[1], [Vec2::ZERO, ways[0]])], widths),
            meeting(outs, [0.0, widths[1]]),
        ],
    };
    match points.into_iter().collect::<Option<Vec<_>>>() {
        Some(points) => points,
        None => vec![widths[0] * outs[0], widths[1] * outs[1]],
    }
}

/// The outline with each side moved out by its own width, and with its corners shaped.
fn cornered(sides: &[Side]) -> Area {
    let along = |side: &Side| (side.ends[1] - side.ends[0]).normalize_or_zero();
    let mut line = Vec::new();
    for (own, next) in sides.iter().zip(sides.iter().cycle().skip(1)) {
        let (at, ways) = (own.ends[1], [-along(own), along(next)]);
        let (outs, widths, turn) =
            ([ways[0].perp(), -ways[1].perp()], [own.width, next.width], along(own).angle_to(along(next)));
        let points = match (own.corner, next.corner) {
            // A hollow corner makes a loop inside the cloth, which the winding rule fills.
            _ if turn < -SLIGHT => vec![widths[0] * outs[0], Vec2::ZERO, widths[1] * outs[1]],
            _ if turn < SLIGHT => vec![widths[0] * outs[0], widths[1] * outs[1]],
            (first, Some(corner)) if first.is_none() || next.width > own.width => {
                round_the_corner(corner, [ways[1], ways[0]], [outs[1], outs[0]], [widths[1], widths[0]])
                    .into_iter()
                    .rev()
                    .collect()
            }
            (corner, _) => round_the_corner(corner.unwrap_or(Corner::Mitred), ways, outs, widths),
        };
        line.extend(points.into_iter().map(|offset| at + offset));
    }
    Area::non_zero(&[line]).with(&Area::non_zero(&[sides.iter().map(|side| side.ends[0]).collect()]))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pattern::blocks::swatch;
    use crate::scene::{Anchor, Detail, EdgeId, PanelId};

    #[test]
    fn a_turned_hem_and_a_raw_edge_set_their_own_allowances() {
        let mut pattern = swatch(Vec2::new(0.4, 0.2), Default::default());
        for (kind, edge) in [(DetailKind::TurnedHem, 0), (DetailKind::RawEdge, 2)] {
            pattern.details.push(Detail::new(
                pattern.fresh_detail_id(),
                kind,
                Anchor::Edges(vec![EdgeRef(PanelId(0), EdgeId(edge))]),
            ));
        }
        let cut = cut_line(&pattern, &pattern.panels[0]);
        // The hem is 22 mm deep with 10 mm turned under, and the sides have the usual 10 mm.
        let (min, max) = polygon::bounds(&cut);
        assert!(
            min.distance(Vec2::new(-0.21, -0.132)) < 1e-4 && max.distance(Vec2::new(0.21, 0.1)) < 1e-4,
            "{min} {max}"
        );
        assert!((polygon::signed_area(&cut) - 0.42 * 0.232).abs() < 1e-5);
    }

    #[test]
    fn the_cut_line_of_a_hood_follows_its_crown_seam() {
        let hoodie = crate::pattern::blocks::Block::find("hoodie").unwrap();
        let pattern = hoodie.garment(&crate::mannequin::Landmarks::of_body(None)).pattern;
        let hood = pattern.panels.iter().find(|panel| panel.name == "hood").unwrap();
        let widest = (0..hood.edges.len()).map(|edge| allowance(&pattern, hood, edge)).fold(0.0, f32::max);
        let top = |outline: &[Vec2]| polygon::bounds(outline).1.y;
        assert!(top(&cut_line(&pattern, hood)) - top(&hood.outline()) < 0.5 * widest);
    }

    #[test]
    fn the_cut_line_runs_straight_past_a_point_on_a_straight_side() {
        for degrees in 0..90 {
            let turned = |at| Vec2::from_angle((degrees as f32).to_radians()).rotate(Vec2::from(at));
            let corners = [(0.0, 0.0), (0.13, 0.0), (0.4, 0.0), (0.4, 0.2), (0.0, 0.2)].map(turned);
            let mut panel = crate::pattern::drafting::panels::through(&corners);
            panel.edges[3].allowance = Some(0.03);
            let round: f32 = polygon::sides(&cut_line(&Pattern::default(), &panel)).map(|(a, b)| a.distance(b)).sum();
            assert!((round - 2.0 * (0.42 + 0.24)).abs() < 1e-4, "{degrees}: {round}");
        }
    }

    #[test]
    fn the_hem_of_a_flared_panel_ends_as_its_corners_say() {
        // The sides lean in by 1 in 4 and have no allowance, so a hem of 40 mm gains or loses 10 mm at each end.
        let corners = [(-0.2, 0.0), (0.2, 0.0), (0.1, 0.4), (-0.1, 0.4)].map(Vec2::from);
        for (corner, reach) in [(Corner::Mitred, 0.21), (Corner::Square, 0.2), (Corner::TurnedBack, 0.19)] {
            let mut panel = crate::pattern::drafting::panels::through(&corners);
            panel.markings.allowance = Some(0.0);
            (panel.edges[0].allowance, panel.edges[0].corner) = (Some(0.04), Some(corner));
            let cut = cut_line(&Pattern::default(), &panel);
            let lowest: Vec<Vec2> = cut.into_iter().filter(|at| at.y < -0.039).collect();
            let (min, max) = polygon::bounds(&lowest);
            assert!((max.x - reach).abs() < 1e-4 && (min.x + reach).abs() < 1e-4, "{corner:?} {min} {max}");
        }
    }
}
