//! Finds the darts in a panel's outline, and pivots them about their tips.

use super::cut::crossings;
use super::moves::{Move, Moves};
use super::outline::{corner_at, fresh_id, require_panel};
use super::reshape::SMOOTH;
use super::{Rim, drop_loose_ends};
use crate::error::{Error, Result, ensure};
use crate::geometry::curve::Curve;
use crate::geometry::polygon;
use crate::pattern::regrade::PlaneMap;
use crate::scene::{Edge, EdgeRef, EdgeRole, Panel, PanelId, Pattern, Seam};
use glam::{Affine2, Vec2};

/// Two darts that share a tip each stop this many metres short of it, so that the panel stays in one piece.
const SET_BACK: f32 = 0.012;

#[derive(Clone, Copy)]
pub(crate) struct Dart {
    /// The index of its first edge, and the number of edges in each leg.
    pub first: usize,
    pub leg: usize,
    /// The start of its first leg, its tip, and the end of its second leg.
    pub points: [Vec2; 3],
}

/// The darts that open to a panel's edges. Two edges that part by more than a right angle, as over the crown of a hood,
/// are an ordinary seam.
pub(crate) fn darts(pattern: &Pattern, panel: &Panel) -> Vec<Dart> {
    let (count, rim) = (panel.edges.len(), Rim::of(panel));
    let edge = |index: usize| EdgeRef(panel.id, panel.edges[index % count].id);
    let dart = |tip: usize| {
        let leg = (0..(count - 1) / 2)
            .take_while(|&k| pattern.mate(edge(tip + count - 1 - k)) == Some(edge(tip + k)))
            .count();
        let points = [tip + count - leg, tip, tip + leg].map(|index| panel.edges[index % count].start);
        let is_a_wedge = (points[0] - points[1]).dot(points[2] - points[1]) > 0.0;
        (leg > 0 && is_a_wedge).then_some(Dart { first: (tip + count - leg) % count, leg, points })
    };
    (0..count).filter(|&tip| rim.turn(tip) < 0.0).filter_map(dart).collect()
}

impl Dart {
    pub fn distance(&self, at: Vec2) -> f32 {
        self.points.windows(2).map(|leg| polygon::distance_to_segment(at, leg[0], leg[1])).fold(f32::MAX, f32::min)
    }
}

pub(crate) fn nearest(pattern: &Pattern, id: PanelId, at: Vec2) -> Result<Dart> {
    let all = pattern.panel(id).map_or(Vec::new(), |panel| darts(pattern, panel));
    let found = all.into_iter().min_by(|a, b| a.distance(at).total_cmp(&b.distance(at)));
    found.ok_or_else(|| Error::new("the panel has no dart that opens to an edge"))
}

/// Slashes from the edge at `to` to the tip of the dart that is nearest to `at`, and closes `share` of the dart by turning
/// the smaller side about its tip. The slash becomes a dart if `sews`, and is otherwise filled with cloth, as flare.
pub(crate) fn pivot(
    pattern: &mut Pattern,
    id: PanelId,
    [at, to]: [Vec2; 2],
    share: f32,
    sews: bool,
    moves: &mut Moves,
) -> Result<()> {
    let slash = corner_at(pattern, id, to)?;
    let (Dart { first, leg, points: [from, tip, end] }, panel) =
        (nearest(pattern, id, at)?, require_panel(pattern, id)?);
    let (count, mouth) = (panel.edges.len(), panel.edges[slash].start);
    let slash = (slash + count - first) % count;
    ensure!(slash > 2 * leg, "choose a place on another edge than the dart's own");
    let line = [tip.move_towards(mouth, 0.002), mouth.move_towards(tip, 0.002)];
    let is_clear = panel.outlines().iter().all(|outline| crossings(&line, outline).is_empty());
    ensure!(
        is_clear && polygon::contains(&panel.outline(), tip.midpoint(mouth)),
        "the way from there to the dart's tip is not all on the cloth"
    );
    panel.edges.rotate_left(first);
    let (before, apex) = (panel.clone(), Edge::new(0, tip, Curve::Line));
    let side = |edges: Vec<Edge>| Panel::new(id, String::new(), before.placement, edges).outline();
    let regions = [
        side([&before.edges[leg..slash], &[Edge::new(0, mouth, Curve::Line)]].concat()),
        side([&before.edges[slash..], &before.edges[..leg], &[apex]].concat()),
    ];
    let moving = usize::from(polygon::signed_area(&regions[1]) < polygon::signed_area(&regions[0]));
    let ([own, other], is_closed) = (if moving == 0 { [end, from] } else { [from, end] }, share > 0.999);
    let turn = Affine2::from_angle(share * (own - tip).angle_to(other - tip));
    // The two ends of a dart that is closed meet exactly, even if its legs differ in length.
    let (fixed, onto) = if is_closed { (own, other) } else { (tip, tip) };
    let mut maps = [Affine2::IDENTITY; 2];
    maps[moving] = Affine2::from_translation(onto) * turn * Affine2::from_translation(-fixed);
    for (index, edge) in panel.edges.iter_mut().enumerate().filter(|own| own.0 != leg) {
        edge.start = maps[usize::from(!(leg..slash).contains(&index))].transform_point2(edge.start);
    }
    let (ends, number) = (maps.map(|map| map.transform_point2(mouth)), fresh_id(panel));
    let short = |towards: Vec2| tip.move_towards(towards, if is_closed || !sews { 0.0 } else { SET_BACK });
    panel.edges[leg].start = short(panel.edges[0].start.midpoint(panel.edges[2 * leg].start));
    let legs = [(number, ends[0]), (number.saturating_add(1), short(ends[0].midpoint(ends[1])))];
    let legs = legs.map(|(id, start)| Edge { role: Some(EdgeRole::Other), ..Edge::new(id, start, Curve::Line) });
    if sews {
        panel.edges.splice(slash..slash, legs);
    } else {
        let (curve, neighbour) = (Curve::Arc((ends[0] - tip).angle_to(ends[1] - tip)), panel.edges[slash - 1]);
        panel.edges.insert(slash, Edge { id: legs[0].id, start: ends[0], curve, ..neighbour });
        let rim = Rim::of(panel);
        [slash, slash + 1]
            .into_iter()
            .for_each(|index| panel.edges[index].continues = rim.turn(index).abs() < 3.0 * SMOOTH);
    }
    if is_closed {
        panel.edges.drain(..2 * leg);
        panel.edges[0].continues = Rim::of(panel).turn(0).abs() < 2.0 * SMOOTH;
        panel.markings.notches.retain(|notch| panel.edges.iter().any(|edge| edge.id == notch.0));
    }
    let blend = if sews { None } else { PlaneMap::new(panel, &before) };
    pattern.seams.extend(sews.then_some(Seam { edges: legs.map(|leg| EdgeRef(id, leg.id)), turned: false }));
    moves.push(pattern, (0..2).map(|k| Move::new(id, &regions[k], id, maps[k])).collect(), blend);
    drop_loose_ends(pattern);
    Ok(())
}
