//! Merges two panels along the part of their seam where they lie flat against each other.

use super::moves::{Move, Moves, rename_edges};
use super::outline::{fresh_id, require_panel};
use super::reshape::SMOOTH;
use super::{Rim, drop_loose_ends};
use crate::error::{Error, Result, ensure};
use crate::geometry::polygon;
use crate::scene::{Edge, EdgeId, EdgeRef, LineKind, Panel, PanelId, Pattern};
use glam::{Affine2, Vec2};
use std::collections::BTreeMap;

/// The two sides of a seam lie flat if they are within this many metres of each other all along.
const FLAT: f32 = 0.001;

/// The rigid map that takes one pair of points onto another, or as near as their distances allow.
pub(super) fn aligning(from: [Vec2; 2], to: [Vec2; 2]) -> Affine2 {
    let turn = (from[1] - from[0]).perp_dot(to[1] - to[0]).atan2((from[1] - from[0]).dot(to[1] - to[0]));
    Affine2::from_angle_translation(turn, to[0].midpoint(to[1])) * Affine2::from_translation(-from[0].midpoint(from[1]))
}

/// The closed loops that are left of two panels' edges once the seams in `gone` are taken out. Each edge comes with
/// whether it starts where such a seam was.
fn loops(panels: [&Panel; 2], gone: &BTreeMap<EdgeRef, EdgeRef>) -> Vec<Vec<(EdgeRef, bool)>> {
    let mut after = BTreeMap::new();
    for panel in panels {
        let ids = || panel.edges.iter().map(|edge| EdgeRef(panel.id, edge.id));
        after.extend(ids().zip(ids().cycle().skip(1)));
    }
    let (mut left, mut all): (Vec<EdgeRef>, _) =
        (after.keys().copied().filter(|edge| !gone.contains_key(edge)).collect(), Vec::new());
    while let Some(&first) = left.first() {
        let (mut own, mut edge) = (Vec::new(), first);
        while own.is_empty() || edge != first {
            let is_a_joint = gone.contains_key(&after[&edge]);
            edge = after[&edge];
            while let Some(mate) = gone.get(&edge) {
                edge = after[mate];
            }
            own.push((edge, is_a_joint));
        }
        own.rotate_right(1);
        left.retain(|edge| own.iter().all(|own| own.0 != *edge));
        all.push(own);
    }
    all
}

/// A gap that is left inside the merged panel: a dart if its sides are sewn together, and otherwise a hole.
fn opening(outline: Vec<Vec2>, tips: &[Vec2], is_sewn: bool) -> (LineKind, Vec<Vec2>) {
    let (&[from, to], true) = (tips, is_sewn) else { return (LineKind::Hole, outline) };
    let widest = |way: f32| {
        outline.iter().copied().max_by(|a, b| (way * (to - from).perp_dot(a - b)).total_cmp(&0.0)).unwrap_or(from)
    };
    (LineKind::Dart, vec![from, widest(1.0), to, widest(-1.0)])
}

/// Merges the two panels of an edge's seam, and returns the larger, which takes in the other. What is left of their seam
/// becomes darts.
pub(crate) fn merge(pattern: &mut Pattern, edge: EdgeRef, moves: &mut Moves) -> Result<PanelId> {
    let mate = pattern
        .mate(edge)
        .filter(|mate| mate.0 != edge.0)
        .ok_or_else(|| Error::new("that edge is not sewn to another panel"))?;
    ensure!([edge, mate].iter().all(|own| pattern.detail_of(own.0).is_none()), "a piece of a detail cannot be merged");
    let mut both = [require_panel(pattern, edge.0)?.clone(), require_panel(pattern, mate.0)?.clone()];
    both.sort_by(|a, b| b.area().total_cmp(&a.area()));
    let [kept, other] = both;
    let pair = |own: &Edge| {
        let own = EdgeRef(kept.id, own.id);
        let mate = pattern.mate(own).filter(|mate| mate.0 == other.id)?;
        Some(([own, mate], [pattern.edge_line(own)?, pattern.edge_line(mate)?]))
    };
    let seams: Vec<_> = kept.edges.iter().filter_map(pair).collect();
    let gap = |map: Affine2, index: usize| {
        let [own, other] = &seams[index].1;
        (0..=8_u8)
            .map(|step| f32::from(step) / 8.0)
            .map(|share| own.at(share).distance(map.transform_point2(other.at(1.0 - share))))
            .fold(0.0, f32::max)
    };
    let laid = |index: usize| {
        let [own, other] = &seams[index].1;
        let map = aligning([other.at(1.0), other.at(0.0)], [own.at(0.0), own.at(1.0)]);
        let flat: Vec<usize> = (0..seams.len()).filter(|&index| gap(map, index) < FLAT).collect();
        // The edge that was chosen comes first, then the longest seam, and then the best known angle.
        let rank = (
            flat.iter().any(|&index| seams[index].0.contains(&edge)),
            flat.iter().map(|&index| seams[index].1[0].length()).sum::<f32>(),
            own.length(),
        );
        (rank, map, flat, gap(map, index))
    };
    let best = (0..seams.len()).map(laid).max_by(|a, b| a.0.partial_cmp(&b.0).unwrap_or(std::cmp::Ordering::Equal));
    let (_, map, flat, apart) = best.ok_or_else(|| Error::new("that edge is not sewn to another panel"))?;
    ensure!(
        !flat.is_empty(),
        "the seam of \"{}\" and \"{}\" shapes the garment: laid flat, its sides are {:.0} mm apart; straighten them first",
        kept.name,
        other.name,
        1000.0 * apart
    );
    let gone: BTreeMap<EdgeRef, EdgeRef> =
        flat.iter().map(|&index| seams[index].0).flat_map(|[a, b]| [(a, b), (b, a)]).collect();
    let (first, mut edges) = (fresh_id(&kept), BTreeMap::new());
    edges.extend(kept.edges.iter().map(|&edge| (EdgeRef(kept.id, edge.id), edge)));
    for (number, edge) in (first..).zip(&other.edges) {
        edges.insert(
            EdgeRef(other.id, edge.id),
            Edge { id: EdgeId(number), start: map.transform_point2(edge.start), ..*edge },
        );
    }
    let shape = |own: &[(EdgeRef, bool)]| {
        Panel::new(kept.id, String::new(), kept.placement, own.iter().map(|own| edges[&own.0]).collect())
    };
    let mut all = loops([&kept, &other], &gone);
    all.sort_by(|a, b| shape(a).area().total_cmp(&shape(b).area()));
    let outer = all.pop().ok_or_else(|| Error::new("the two panels have no edge that is not sewn to the other"))?;
    let (mut merged, rim) = (shape(&outer), Rim::of(&shape(&outer)));
    (0..outer.len())
        .filter(|&index| outer[index].1)
        .for_each(|index| merged.edges[index].continues = rim.turn(index).abs() < SMOOTH);
    let gaps = all.iter().map(|own| {
        let tips: Vec<Vec2> = own.iter().filter(|own| own.1).map(|own| edges[&own.0].start).collect();
        opening(shape(own).outline(), &tips, own.iter().all(|own| pattern.mate(own.0).is_some()))
    });
    let gaps: Vec<_> = gaps.filter(|own| polygon::signed_area(&own.1).abs() > 4e-6).collect();
    rename_edges(pattern, &edges.iter().map(|(&old, new)| (old, EdgeRef(kept.id, new.id))).collect());
    moves.push(
        pattern,
        [(&kept, Affine2::IDENTITY), (&other, map)]
            .map(|(own, map)| Move::new(own.id, &own.outline(), kept.id, map))
            .into(),
        None,
    );
    pattern.panels.retain(|panel| panel.id != other.id);
    let panel = require_panel(pattern, kept.id)?;
    panel.markings.notches.retain(|notch| merged.edges.iter().any(|edge| edge.id == notch.0));
    panel.edges = merged.edges;
    gaps.into_iter().for_each(|(kind, points)| panel.markings.add_line(kind, points));
    drop_loose_ends(pattern);
    Ok(kept.id)
}
