//! Slashes a panel along a straight line and moves its two sides apart: for flare, length, gathers or a pleat.

use super::cut::crossings;
use super::moves::{Move, Moves, moved, owner};
use super::outline::{corner_at, fresh_id, require_panel};
use super::reshape::{redraw, samples};
use super::{Rim, drop_loose_ends, side};
use crate::error::{Error, Result, ensure};
use crate::geometry::area::Area;
use crate::geometry::curve::Curve;
use crate::geometry::polygon;
use crate::pattern::regrade::PlaneMap;
use crate::scene::{Edge, EdgeId, EdgeRef, Elastic, Fold, Panel, PanelId, PanelPoint, Pattern};
use glam::{Affine2, Vec2};

/// No panel reaches this many metres from a line on it.
const FAR: f32 = 20.0;
/// A line has to run this many metres into a part of the panel to slash it.
const INTO: f32 = 0.004;
/// The degrees by which the cloth turns at each fold of a pleat.
const PRESSED: f32 = 165.0;

/// A panel with a slash in it. Its left side is first in each pair.
struct Slash {
    /// Where it meets the outline.
    ends: [Vec2; 2],
    /// The share of the opening by which each side moves.
    shares: [f32; 2],
    maps: [Affine2; 2],
    moves: Vec<Move>,
}

impl Slash {
    /// `amounts` are the metres by which it opens at the start of the line and at its end.
    fn new(panel: &Panel, [from, to]: [Vec2; 2], amounts: [f32; 2]) -> Result<Self> {
        let (outline, (way, drawn)) = (panel.outline(), (to - from).normalize_and_length());
        let met: Vec<f32> =
            crossings(&[from - FAR * way, from + FAR * way], &outline).into_iter().map(|own| own - FAR).collect();
        let spans: Vec<&[f32]> = met.chunks_exact(2).filter(|span| span[1] > INTO && span[0] < drawn - INTO).collect();
        let (first, last) = spans
            .first()
            .zip(spans.last())
            .ok_or_else(|| Error::new(format!("the line does not cross \"{}\"", panel.name)))?;
        let (ends, length) = ([first[0], last[1]].map(|metres| from + metres * way), last[1] - first[0]);
        ensure!(
            (amounts[0] - amounts[1]).abs() < length,
            "a slash of {:.0} mm cannot be spread by so much",
            1000.0 * length
        );
        let whole = Area::non_zero(&[outline]);
        let is_slashed = |own: &Vec<Vec2>| {
            polygon::sides(own).any(|(a, b)| polygon::distance_to_segment(a.midpoint(b), ends[0], ends[1]) < 1e-4)
        };
        let sides = [1.0, -1.0].map(|sign| {
            let (along, across) = (FAR * way, sign * FAR * way.perp());
            whole
                .within(&Area::non_zero(&[vec![
                    from - along,
                    from + along,
                    from + along + across,
                    from - along + across,
                ]]))
                .outlines()
        });
        let areas = sides
            .each_ref()
            .map(|own| own.iter().filter(|own| is_slashed(own)).map(|own| polygon::signed_area(own)).sum::<f32>());
        // What is above a level line stays, since the garment hangs from there. Otherwise the larger side does.
        let left = if way.x.abs() > way.y.abs() {
            f32::from(way.x < 0.0)
        } else if (areas[0] / areas[1] - 1.0).abs() < 0.02 {
            0.5
        } else {
            f32::from(areas[0] < areas[1])
        };
        let angle = 2.0 * ((amounts[0] - amounts[1]) / (2.0 * length)).asin();
        let map = |share: f32| {
            Affine2::from_angle_translation(-share * angle, ends[1] + share * amounts[1] * way.perp())
                * Affine2::from_translation(-ends[1])
        };
        let (maps, mut moves) = ([map(left), map(left - 1.0)], Vec::new());
        for (k, region) in (0..2).flat_map(|k| sides[k].iter().map(move |region| (k, region))) {
            // Cloth that the line only passes beyond the slash hangs together with the other side.
            moves.push(Move::new(panel.id, region, panel.id, maps[if is_slashed(region) { k } else { 1 - k }]));
        }
        Ok(Self { ends, shares: [left, 1.0 - left], maps, moves })
    }

    fn finish(self, pattern: &mut Pattern, before: &Panel, moves: &mut Moves) -> Result<()> {
        let panel = require_panel(pattern, before.id)?;
        let width = |panel: &Panel| {
            let (min, max) = polygon::bounds(&panel.outline());
            max.x - min.x
        };
        // It is wrapped no further round the body than it was.
        panel.placement.curl *= (width(before) / width(panel)).min(1.0);
        let blend = PlaneMap::new(panel, before);
        moves.push(pattern, self.moves, blend);
        drop_loose_ends(pattern);
        Ok(())
    }
}

/// Opens a slash by so many metres at the start of its line and at its end, or overlaps it if they are negative. The edges
/// that it crosses are redrawn smoothly. Returns where the slash starts.
pub(crate) fn spread(
    pattern: &mut Pattern,
    id: PanelId,
    line: [Vec2; 2],
    amounts: [f32; 2],
    moves: &mut Moves,
) -> Result<Vec2> {
    let panel = require_panel(pattern, id)?;
    let (before, slash, overlap) = (panel.clone(), Slash::new(panel, line, amounts)?, -amounts[0].min(amounts[1]));
    let place = |flat: Vec2| {
        // Points in the strip that is taken out close up, and do not pass each other.
        let depth = (slash.ends[1] - slash.ends[0]).normalize().perp_dot(flat - slash.ends[0]).abs();
        flat.lerp(
            moved(&slash.moves, PanelPoint { panel: id, flat }).flat,
            if overlap > 0.0 { (depth / (1.25 * overlap)).min(1.0) } else { 1.0 },
        )
    };
    let (mut crossed, is_parallel) = (Vec::new(), amounts[0] == amounts[1]);
    for (index, line) in Rim::of(&before).lines.iter().enumerate() {
        panel.edges[index].start = place(line.at(0.0));
        let (points, side) =
            (samples(line), |&flat: &Vec2| owner(&slash.moves, PanelPoint { panel: id, flat }).map(std::ptr::from_ref));
        if points.iter().any(|at| side(at) != side(&points[0])) {
            let is_straight = is_parallel && before.edges[index].curve == Curve::Line;
            let step = if is_straight { points.len() - 1 } else { 1 };
            crossed.push((index, points.into_iter().step_by(step).map(place).collect()));
        }
    }
    let mut redrawn = before.clone();
    redraw(&mut redrawn, &crossed, place);
    panel.edges.iter_mut().zip(&redrawn.edges).for_each(|(edge, new)| edge.curve = new.curve);
    panel.markings.notches = redrawn.markings.notches;
    let start = slash.ends[0];
    slash.finish(pattern, &before, moves).map(|()| start)
}

/// Adds cloth all along a line, and gathers it at the line's start: into the seam there, or else on elastic.
pub(crate) fn gather(
    pattern: &mut Pattern,
    id: PanelId,
    line: [Vec2; 2],
    metres: f32,
    moves: &mut Moves,
) -> Result<()> {
    let before = require_panel(pattern, id)?.clone();
    let (start, rim) = (spread(pattern, id, line, [metres; 2], moves)?, Rim::of(&before));
    let own = side(&before, rim.locate(rim.nearest(start).0).0, |_| true);
    let share = rim.stretch(id, &own).length / Rim::of(require_panel(pattern, id)?).stretch(id, &own).length;
    for edge in own.into_iter().map(|index| EdgeRef(id, before.edges[index].id)) {
        let earlier = pattern.elastics.extract_if(.., |own| own.edge == edge).next().map(|own| own.share);
        let is_elastic = earlier.is_some() || pattern.weld_at(edge).is_none();
        pattern
            .elastics
            .extend(is_elastic.then(|| Elastic { edge, share: (share * earlier.unwrap_or(1.0)).clamp(0.3, 1.0) }));
    }
    Ok(())
}

/// Adds a pleat of this depth along a line: a knife pleat that faces outwards, or an inverted one in the middle of a panel.
/// Its cloth is left out of the seams that it crosses, so they keep their lengths.
pub(crate) fn pleat(pattern: &mut Pattern, id: PanelId, line: [Vec2; 2], depth: f32, moves: &mut Moves) -> Result<()> {
    let panel = require_panel(pattern, id)?;
    let is_inverted = Slash::new(panel, line, [0.0; 2])?.shares[0] == 0.5;
    let slash = Slash::new(panel, line, [if is_inverted { 4.0 } else { 2.0 } * depth; 2])?;
    corner_at(pattern, id, slash.ends[0])?;
    let (to, from) = (corner_at(pattern, id, slash.ends[1])?, corner_at(pattern, id, slash.ends[0])?);
    let panel = require_panel(pattern, id)?;
    let (count, number) = (panel.edges.len(), fresh_id(panel));
    panel.edges.rotate_left(from);
    let (before, to) = (panel.clone(), (to + count - from) % count);
    ensure!(to > 0, "the line is too short for a pleat");
    // The outline runs from the start of the line to its end on the right.
    panel
        .edges
        .iter_mut()
        .enumerate()
        .for_each(|(index, edge)| edge.start = slash.maps[usize::from(index < to)].transform_point2(edge.start));
    let ends = [0, to].map(|index| slash.maps.map(|map| map.transform_point2(before.edges[index].start)));
    for (k, index, start) in [(1, to, ends[1][1]), (0, 0, ends[0][0])] {
        let (beside, is_smooth) = (before.edges[index], Rim::of(&before).turn(index).abs() < super::reshape::SMOOTH);
        let continues = is_smooth && pattern.weld_at(EdgeRef(id, beside.id)).is_none();
        let panel = require_panel(pattern, id)?;
        panel.edges[index].continues = continues;
        panel.edges.insert(
            index,
            Edge { id: EdgeId(number.saturating_add(k)), start, curve: Curve::Line, continues, ..beside },
        );
    }
    let (fixed, ridges): (_, &[f32]) =
        (f32::from(slash.shares[1] == 0.0), if is_inverted { &[0.0, 1.0] } else { &[0.0] });
    let at = |share: f32| ends.map(|[left, right]| left.lerp(right, (share - fixed).abs()));
    let valleys = if is_inverted { &[0.25, 0.75][..] } else { &[0.5] };
    let folds: Vec<Fold> = [(ridges, PRESSED), (valleys, -PRESSED)]
        .iter()
        .flat_map(|&(own, degrees)| own.iter().map(move |&share| Fold::straight(id, at(share), degrees)))
        .collect();
    slash.finish(pattern, &before, moves)?;
    pattern.folds.extend(folds);
    Ok(())
}
