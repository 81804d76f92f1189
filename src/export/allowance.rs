//! The line that a panel is cut on, with the allowance that each edge's finish needs.

use crate::geometry::{area::Area, curve::simplify, polygon};
use crate::scene::{DetailKind, EdgeRef, Panel, Pattern};
use glam::Vec2;

/// The most metres that are turned under at the raw edge of a hem or a casing.
const TURNING: f32 = 0.01;
/// The allowances in metres of a faced edge, and of the inner and outer sides of a felled seam.
const FACED: f32 = 0.007;
const FELLED: [f32; 2] = [0.007, 0.016];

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

/// `sew` is the panel's outline.
pub(super) fn cut_line(pattern: &Pattern, panel: &Panel, sew: &[Vec2]) -> Vec<Vec2> {
    let usual = panel.markings.allowance();
    let own: Vec<Option<f32>> = panel.edges.iter().map(|edge| of_edge(pattern, EdgeRef(panel.id, edge.id))).collect();
    let area = match own.iter().any(Option::is_some) {
        true => mitred(panel, &own.iter().map(|own| own.unwrap_or(usual)).collect::<Vec<_>>()),
        false if panel.markings.cut.len() > 2 => return panel.markings.cut.clone(),
        false if usual == 0.0 => return sew.to_vec(),
        false => Area::non_zero(&[sew.to_vec()]).grown(usual),
    };
    let outer = area.outlines().into_iter().max_by(|a, b| polygon::signed_area(a).total_cmp(&polygon::signed_area(b)));
    outer.unwrap_or_else(|| sew.to_vec())
}

/// The panel with each edge moved out by its own distance, and the corners filled to where the moved edges meet.
fn mitred(panel: &Panel, widths: &[f32]) -> Area {
    let mut sides: Vec<(Vec2, Vec2, f32)> = Vec::new();
    for (index, &width) in widths.iter().enumerate() {
        let points = panel.edge_line(index).points;
        sides.extend(simplify(&points, 1e-4).windows(2).map(|pair| (points[pair[0]], points[pair[1]], width)));
    }
    let outwards = |(from, to, _): (Vec2, Vec2, f32)| -(to - from).normalize_or_zero().perp();
    let mut parts = vec![sides.iter().map(|side| side.0).collect::<Vec<_>>()];
    for (&side @ (from, to, width), &next) in sides.iter().zip(sides.iter().cycle().skip(1)) {
        let [own, other] = [side, next].map(outwards);
        parts.push(vec![from, from + width * own, to + width * own, to]);
        let sine = own.perp_dot(other);
        if sine > 0.0 {
            let mitre = (next.2 * own.perp() - width * other.perp()) / sine;
            let is_short = mitre.length() < 2.0 * width.max(next.2);
            parts.push(
                [Vec2::ZERO, width * own]
                    .into_iter()
                    .chain(is_short.then_some(mitre))
                    .chain([next.2 * other])
                    .map(|offset| to + offset)
                    .collect(),
            );
        }
    }
    Area::non_zero(&parts)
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
        let cut = cut_line(&pattern, &pattern.panels[0], &pattern.panels[0].outline());
        // The hem is 22 mm deep with 10 mm turned under, and the sides have the usual 10 mm.
        let (min, max) = polygon::bounds(&cut);
        assert!(
            min.distance(Vec2::new(-0.21, -0.132)) < 1e-4 && max.distance(Vec2::new(0.21, 0.1)) < 1e-4,
            "{min} {max}"
        );
        assert!((polygon::signed_area(&cut) - 0.42 * 0.232).abs() < 1e-5);
    }
}
