//! Edits that redraw a panel's edges and keep their ids, so that its seams stay whole.

use super::outline::{points_of_side, require_panel};
use super::{Rim, follow_outline, side};
use crate::error::{Error, Result, ensure};
use crate::geometry::curve::{Curve, Polyline};
use crate::geometry::{fit, polygon};
use crate::scene::{EdgeRef, Panel, PanelId, Pattern};
use glam::Vec2;

/// A line that is within this many metres of its chord is straight.
const STRAIGHT: f32 = 0.0002;
/// Two edges that meet at less than this many radians are one smooth line.
pub(super) const SMOOTH: f32 = 0.2;
/// The number of steps in which an edge is sampled.
const STEPS: u8 = 32;

/// The one curve that follows the points most closely, if any does.
pub(super) fn curve_along(points: &[Vec2]) -> Option<Curve> {
    let (start, end) = (points[0], points[points.len() - 1]);
    if points.iter().all(|&at| polygon::distance_to_segment(at, start, end) < STRAIGHT) {
        return Some(Curve::Line);
    }
    Some(fit::bezier(points)).filter(|own| own.1 < f32::MAX).map(|own| own.0)
}

pub(super) fn samples(line: &Polyline) -> Vec<Vec2> {
    (0..=STEPS).map(|step| line.at(f32::from(step) / f32::from(STEPS))).collect()
}

/// Redraws some edges, each along its own points. Their notches go to the place nearest to where `moved` puts them.
pub(super) fn redraw(panel: &mut Panel, edges: &[(usize, Vec<Vec2>)], moved: impl Fn(Vec2) -> Vec2) {
    let (old, count) = (panel.clone(), panel.edges.len());
    for (index, points) in edges {
        panel.edges[*index].curve = curve_along(points).unwrap_or(old.edges[*index].curve);
        panel.edges[*index].start = points[0];
        panel.edges[(index + 1) % count].start = points[points.len() - 1];
    }
    for &(index, _) in edges {
        let line = panel.edge_line(index);
        for notch in panel.markings.notches.iter_mut().filter(|notch| notch.0 == old.edges[index].id) {
            notch.1 = line.nearest(moved(old.edge_line(index).at(notch.1))).0;
        }
    }
}

/// An edge's points, cut back or carried straight on to where they cross the line through `at` along `way`. The end that
/// changes is the last.
fn ending_on(points: &[Vec2], at: Vec2, way: Vec2) -> Option<Vec<Vec2>> {
    let (across, last) = (|point: Vec2| way.perp_dot(point - at), points.len() - 1);
    let crossed = (0..last).rfind(|&index| across(points[index]) * across(points[index + 1]) <= 0.0);
    let index = crossed.unwrap_or(last - 1);
    let share = across(points[index]) / (across(points[index]) - across(points[index + 1]));
    let end = points[index].lerp(points[index + 1], share);
    let is_near = end.distance(at) < 5.0 * at.distance(points[last]) + 0.001;
    (share > 0.0 && is_near).then(|| [&points[..=index], &[end]].concat())
}

/// Moves the side that an edge is in outwards, parallel to itself. The edges at its ends are cut back or carried on.
pub(crate) fn offset(pattern: &mut Pattern, id: PanelId, index: usize, metres: f32) -> Result<()> {
    let panel = require_panel(pattern, id)?;
    let (own, count, rim) = (side(panel, index, |_| true), panel.edges.len(), Rim::of(panel));
    let parallel = |&index: &usize| {
        let (line, shares) = (&rim.lines[index], (0..=STEPS).map(|step| f32::from(step) / f32::from(STEPS)));
        (index, shares.map(|share| line.at(share) - metres * line.direction(share, 0.003).perp()).collect::<Vec<_>>())
    };
    let mut edges: Vec<(usize, Vec<Vec2>)> = own.iter().map(parallel).collect();
    let neighbours = [(own[0] + count - 1) % count, (own[own.len() - 1] + 1) % count];
    ensure!(own.len() == count || neighbours[0] != neighbours[1], "the panel has too few corners to offset that edge");
    for (is_after, neighbour) in [false, true].into_iter().zip(neighbours).filter(|_| own.len() < count) {
        let (points, mut other) =
            (&mut edges[if is_after { own.len() - 1 } else { 0 }].1, samples(&rim.lines[neighbour]));
        // Both lines are made to end at the corner.
        if is_after {
            other.reverse()
        } else {
            points.reverse()
        }
        let (end, last) = (points[points.len() - 1], other.len() - 1);
        let way = (end - points[points.len() - 2]).normalize_or(Vec2::X);
        let is_a_corner = rim.turn(if is_after { neighbour } else { own[0] }).abs() > SMOOTH;
        if is_a_corner {
            other = ending_on(&other, end, way)
                .ok_or_else(|| Error::new("the offset is more than the edge beside it can take"))?;
        } else {
            let shift = end - other[last];
            (0..).zip(&mut other).for_each(|(step, at): (u8, _)| *at += shift * f32::from(step) / last as f32);
        }
        let corner = other[other.len() - 1];
        let kept = points.iter().rposition(|&at| (corner - at).dot(way) > 1e-4);
        points.truncate(kept.ok_or_else(|| Error::new("the offset would leave nothing of that edge"))? + 1);
        points.push(corner);
        if is_after {
            other.reverse()
        } else {
            points.reverse()
        }
        edges.push((neighbour, other));
    }
    redraw(panel, &edges, |at| at);
    follow_outline(pattern, id);
    Ok(())
}

/// Scales the side that an edge is in to a length, about a place that stays where it is.
pub(crate) fn set_length(pattern: &mut Pattern, id: PanelId, index: usize, metres: f32, fixed: Vec2) -> Result<()> {
    let panel = require_panel(pattern, id)?;
    let scale = metres / Rim::of(panel).stretch(id, &side(panel, index, |_| true)).length;
    for point in points_of_side(panel, index) {
        panel.edges[point].start = fixed.lerp(panel.edges[point].start, scale);
    }
    follow_outline(pattern, id);
    Ok(())
}

/// The two edges that run away from one end of a seam, the first arriving and the second leaving, and the radians by
/// which they turn left there once the seam is sewn. `edge` is in the seam, and the end is at its start.
pub(crate) fn across(pattern: &Pattern, edge: EdgeRef) -> Option<([(usize, usize); 2], f32)> {
    let ((own, index), (other, mate)) = (pattern.locate(edge)?, pattern.locate(pattern.mate(edge)?)?);
    let counts = [own, other].map(|panel| pattern.panels[panel].edges.len());
    let edges = [(own, (index + counts[0] - 1) % counts[0]), (other, (mate + 1) % counts[1])];
    let turns = Rim::of(&pattern.panels[own]).turn(index) + Rim::of(&pattern.panels[other]).turn(edges[1].1);
    Some((edges, turns - std::f32::consts::PI))
}

/// Bends the two edges that meet at the end of a seam, each by half, until they run on into each other with no corner.
/// It is the end that is nearest to `at`.
pub(crate) fn true_across(pattern: &mut Pattern, id: PanelId, at: Vec2) -> Result<()> {
    let panel = require_panel(pattern, id)?.clone();
    let (count, rim) = (panel.edges.len(), Rim::of(&panel));
    let end_at = |index: usize| {
        let [before, after] = [(index + count - 1) % count, index].map(|own| EdgeRef(id, panel.edges[own].id));
        // Where two seams meet, it is the one nearer to the pointer that is crossed.
        let is_nearer = rim.lines[index].nearest(at).1 <= rim.lines[(index + count - 1) % count].nearest(at).1;
        let seam = if pattern.mate(after).is_some() && (is_nearer || pattern.mate(before).is_none()) {
            Some(after)
        } else {
            pattern.mate(before)
        };
        Some((panel.edges[index].start.distance(at), across(pattern, seam?)?))
    };
    let corners = (0..count).filter(|&index| rim.turn(index) > SMOOTH);
    let nearest = corners.filter_map(end_at).min_by(|a, b| a.0.total_cmp(&b.0));
    let (_, (edges, turn)) = nearest.ok_or_else(|| Error::new("no seam of that panel ends at a corner"))?;
    ensure!(
        turn.abs() < 1.2,
        "the edges meet at {:.0}° there, which is a corner and not a curve",
        turn.abs().to_degrees()
    );
    for (k, (panel, index)) in edges.into_iter().enumerate() {
        let panel = &mut pattern.panels[panel];
        let (ends, id) = ([index, (index + 1) % panel.edges.len()].map(|point| panel.edges[point].start), panel.id);
        let (mut controls, pivot) = (panel.edges[index].curve.controls(ends[0], ends[1]), ends[1 - k]);
        controls[1 - k] = pivot + Vec2::from_angle([0.5, -0.5][k] * turn).rotate(controls[1 - k] - pivot);
        panel.edges[index].curve = Curve::through_controls(ends[0], controls[0], controls[1], ends[1]);
        follow_outline(pattern, id);
    }
    Ok(())
}
