//! Lays a panel's neighbours flat beside it, so that prints, trims and brushes can continue across seams.

use crate::geometry::curve::Polyline;
use crate::geometry::polygon;
use crate::scene::{EdgeRef, PanelId, PanelPoint, Pattern};
use glam::{Affine2, Vec2};

/// The number of steps along a seam in the search for the best place to join it.
const SAMPLES: usize = 200;

/// Metres by which a place may lie outside a panel's outline and still count as on the panel.
const SLACK: f32 = 0.003;

/// Every welded seam that is not turned, once in each direction, as its near edge and its far edge.
fn crossings(pattern: &Pattern) -> impl Iterator<Item = [EdgeRef; 2]> {
    let seams = pattern.seams.iter().filter(|seam| !seam.turned && pattern.is_welded(seam));
    seams.flat_map(|seam| [seam.edges, [seam.edges[1], seam.edges[0]]])
}

/// Joins a seam at the pair of matching points with the least `cost`. Returns that cost, the point on the near edge,
/// and the rigid transform that lays the far panel beside the near one.
fn join(pattern: &Pattern, seam: [EdgeRef; 2], cost: impl Fn(Vec2, Vec2) -> f32) -> Option<(f32, Vec2, Affine2)> {
    let line = |edge| pattern.locate(edge).map(|(panel, index)| pattern.panels[panel].edge_line(index));
    let (near, far) = (line(seam[0])?, line(seam[1])?);
    let costs = (0..=SAMPLES).map(|i| i as f32 / SAMPLES as f32).map(|at| (cost(near.at(at), far.at(1.0 - at)), at));
    let (least, fraction) = costs.min_by(|a, b| a.0.total_cmp(&b.0))?;
    let turn = (-direction(&far, 1.0 - fraction)).angle_to(direction(&near, fraction));
    let laid =
        Affine2::from_angle_translation(turn, near.at(fraction)) * Affine2::from_translation(-far.at(1.0 - fraction));
    Some((least, near.at(fraction), laid))
}

/// The panel of `centre`, and those that can be reached from it by seams within `radius`. Each comes with the rigid
/// transform from its own coordinates to those of the first. A curved seam cannot lie flat all along, so it is joined
/// where it is nearest to the centre.
pub(crate) fn unfold(pattern: &Pattern, centre: PanelPoint, radius: f32) -> Vec<(PanelId, Affine2)> {
    let (mut laid, mut candidates) = (vec![(centre.panel, Affine2::IDENTITY)], Vec::new());
    loop {
        let (newest, placed) = laid[laid.len() - 1];
        candidates.extend(crossings(pattern).filter(|[from, _]| from.0 == newest).filter_map(|seam| {
            let (gap, _, beside) = join(pattern, seam, |near, _| placed.transform_point2(near).distance(centre.flat))?;
            Some((gap, (seam[1].0, placed * beside)))
        }));
        candidates.retain(|&(gap, (panel, _))| gap < radius && laid.iter().all(|&(known, _)| known != panel));
        match candidates.iter().min_by(|a, b| a.0.total_cmp(&b.0)) {
            Some(&(_, next)) => laid.push(next),
            None => return laid,
        }
    }
}

/// The seams within `radius` that join a panel to itself, such as darts. Each is given as the ends of its near edge and
/// the rigid transform that closes it.
pub(crate) fn darts(pattern: &Pattern, centre: PanelPoint, radius: f32) -> Vec<([Vec2; 2], Affine2)> {
    let shut = |seam: [EdgeRef; 2]| {
        let (gap, _, laid) = join(pattern, seam, |near, _| near.distance(centre.flat))?;
        let line = pattern.locate(seam[0]).map(|(panel, index)| pattern.panels[panel].edge_line(index))?;
        let ends @ [from, to] = [0.0, 1.0].map(|end| line.at(end));
        (gap < radius && (to - from).perp_dot(centre.flat - from) > 0.0).then_some((ends, laid))
    };
    crossings(pattern).filter(|[near, far]| near.0 == centre.panel && far.0 == centre.panel).filter_map(shut).collect()
}

/// The shortest path between two places, within a panel or across one seam. Returns the transform from the plane of
/// `to` into that of `from`, and the point where the path crosses a seam, if it does.
pub(crate) fn bridge(pattern: &Pattern, from: PanelPoint, to: PanelPoint) -> Option<(Affine2, Option<Vec2>)> {
    let seams = crossings(pattern).filter(|[near, far]| (near.0, far.0) == (from.panel, to.panel));
    let joins =
        seams.filter_map(|seam| join(pattern, seam, |near, far| near.distance(from.flat) + far.distance(to.flat)));
    let direct = (from.panel == to.panel).then(|| (from.flat.distance(to.flat) - SLACK, (Affine2::IDENTITY, None)));
    let ways = joins.map(|(length, at, laid)| (length, (laid, Some(at)))).chain(direct);
    ways.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, way)| way)
}

pub(crate) fn is_on_panel(pattern: &Pattern, at: PanelPoint) -> bool {
    pattern.panel(at.panel).is_some_and(|panel| polygon::distance_outside(&panel.outline(), at.flat) <= SLACK)
}

/// Converts a place that may lie past a seam to a place on the panel that is there. Also returns the radians by which
/// directions turn between the two panels. Returns `None` if there is no cloth there.
pub(crate) fn settle(pattern: &Pattern, at: PanelPoint) -> Option<(PanelPoint, f32)> {
    let beyond = polygon::distance_outside(&pattern.panel(at.panel)?.outline(), at.flat);
    if beyond == 0.0 {
        return Some((at, 0.0));
    }
    let candidates = unfold(pattern, at, 2.0 * beyond + SLACK).into_iter().filter_map(|(panel, laid)| {
        let there = PanelPoint { panel, flat: laid.inverse().transform_point2(at.flat) };
        let off = polygon::distance_outside(&pattern.panel(panel)?.outline(), there.flat);
        (off <= SLACK).then_some((off, (there, -laid.matrix2.x_axis.to_angle())))
    });
    candidates.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, settled)| settled)
}

fn direction(line: &Polyline, fraction: f32) -> Vec2 {
    line.at((fraction + 0.05).min(1.0)) - line.at((fraction - 0.05).max(0.0))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pattern::blocks::swatch;
    use crate::scene::{EdgeId, Placement, Seam};

    #[test]
    fn a_neighbour_within_reach_is_turned_to_meet_the_seam() {
        let mut pattern = swatch(Vec2::splat(2.0), Placement::default());
        pattern.panels.push(crate::scene::Panel { id: PanelId(1), ..pattern.panels[0].clone() });
        // The first one's right side is sewn to the second one's bottom.
        pattern
            .seams
            .push(Seam { edges: [EdgeRef(PanelId(0), EdgeId(1)), EdgeRef(PanelId(1), EdgeId(0))], turned: false });
        let centre = PanelPoint { panel: PanelId(0), flat: Vec2::new(0.8, 0.3) };
        assert_eq!(unfold(&pattern, centre, 0.1).len(), 1);
        let (_, beside) = unfold(&pattern, centre, 0.3)[1];
        assert!(beside.transform_point2(Vec2::new(-1.0, 1.0)).distance(Vec2::new(3.0, 1.0)) < 1e-4);
    }
}
