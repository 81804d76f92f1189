//! Turns a trim's route, drawn or along edges, into polylines that each lie on one panel.

use super::unfold::{bridge, settle, unfold};
use crate::geometry::curve::{Polyline, hermite};
use crate::scene::{EdgeRef, EdgeRole, PanelId, PanelPoint, Pattern, Route};
use glam::{Affine2, Vec2};
use std::f32::consts::PI;

/// Metres between the points of a run.
const STEP: f32 = 0.002;
/// A hem or seam ends at a corner where it turns by more than this many radians.
const SHARPEST_BEND: f32 = 0.9;

/// The part of a route that lies on one panel.
pub(crate) struct Run {
    pub panel: PanelId,
    pub line: Polyline,
}

/// The runs of a route, in order. Each starts where the one before it ends, once the seam between them is sewn.
pub(crate) fn runs(pattern: &Pattern, route: &Route) -> Vec<Run> {
    match route {
        Route::Drawn { points, smooth } => measured(drawn(pattern, points, *smooth)),
        Route::Edges { edges, offset, span } => between(measured(beside(pattern, edges, *offset)), *span),
    }
}

pub(crate) fn length(runs: &[Run]) -> f32 {
    runs.iter().map(|run| run.line.length()).sum()
}

/// `count` evenly spaced places, each with the line's direction there. With `to_ends` the first and last are at the
/// ends of the route, and otherwise half a step short of them.
pub(crate) fn spaced(runs: &[Run], count: usize, to_ends: bool) -> Vec<(PanelPoint, Vec2)> {
    let whole = length(runs);
    let fraction = |index: usize| {
        if to_ends && count > 1 { index as f32 / (count - 1) as f32 } else { (index as f32 + 0.5) / count as f32 }
    };
    at_distances(runs, (0..count).map(|index| fraction(index) * whole))
}

/// The places at ascending distances along the runs, each with the line's direction there.
pub(crate) fn at_distances(runs: &[Run], distances: impl Iterator<Item = f32>) -> Vec<(PanelPoint, Vec2)> {
    let (mut before, mut rest) = (0.0, runs);
    let place = |distance: f32| {
        while rest.len() > 1 && before + rest[0].line.length() < distance {
            before += rest[0].line.length();
            rest = &rest[1..];
        }
        let Run { panel, line } = rest.first()?;
        let along = (distance - before) / line.length();
        Some((PanelPoint { panel: *panel, flat: line.at(along) }, line.direction(along, STEP)))
    };
    distances.filter_map(place).collect()
}

/// The points of a run, before duplicates are removed and its length is measured.
type RawRun = (PanelId, Vec<Vec2>);

fn measured(stretches: Vec<RawRun>) -> Vec<Run> {
    let run = |(panel, mut points): RawRun| {
        points.dedup_by(|a, b| a.distance(*b) < 1e-5);
        (points.len() > 1).then(|| Run { panel, line: Polyline::new(points) })
    };
    stretches.into_iter().filter_map(run).collect()
}

/// The part of the runs between two fractions of their total length.
fn between(runs: Vec<Run>, [from, to]: [f32; 2]) -> Vec<Run> {
    let (whole, mut before) = (length(&runs), 0.0);
    let cut = |Run { panel, line }: Run| {
        let [start, end] = [from, to].map(|fraction| ((fraction * whole - before) / line.length()).clamp(0.0, 1.0));
        before += line.length();
        let steps = ((end - start) * line.length() / STEP).ceil().max(1.0);
        (panel, (0..=steps as usize).map(|step| line.at(start + (end - start) * step as f32 / steps)).collect())
    };
    measured(runs.into_iter().map(cut).collect())
}

/// Lines parallel to the edges, `offset` metres into their panels.
fn beside(pattern: &Pattern, edges: &[EdgeRef], offset: f32) -> Vec<RawRun> {
    let mut stretches: Vec<RawRun> = Vec::new();
    for (panel, edge) in edges.iter().filter_map(|&edge| pattern.locate(edge)) {
        let (id, line) = (pattern.panels[panel].id, pattern.panels[panel].edge_line(edge));
        let steps = (line.length() / STEP).ceil();
        let points = (0..=steps as usize).map(|step| step as f32 / steps);
        let points: Vec<Vec2> = points.map(|at| line.at(at) + offset * line.direction(at, STEP).perp()).collect();
        match stretches.last_mut() {
            Some((last, before))
                if *last == id && before[before.len() - 1].distance(points[0]) <= offset.abs() + 1e-4 =>
            {
                // On the inside of a corner the two offset lines overlap, so the overlap is skipped.
                let (end, onward) = (before[before.len() - 1], line.direction(0.0, STEP));
                before.extend(points.into_iter().skip_while(|&point| (point - end).dot(onward) <= 0.0));
            }
            _ => stretches.push((id, points)),
        }
    }
    stretches
}

/// A step from one drawn point to the next.
struct Leg {
    from: PanelPoint,
    to: PanelPoint,
    /// The rigid transform from the plane of `to` into that of `from`.
    laid: Affine2,
    /// Where the leg crosses a seam, in the plane of `from`.
    crossing: Option<Vec2>,
}

impl Leg {
    fn chord(&self) -> Vec2 {
        self.laid.transform_point2(self.to.flat) - self.from.flat
    }
}

/// Adds the legs between two places. If no seam joins their panels, the step is bisected, at most `halvings` deep, to
/// find places on the panels in between.
fn add_legs(pattern: &Pattern, from: PanelPoint, to: PanelPoint, halvings: u32, legs: &mut Vec<Leg>) -> Option<()> {
    if let Some((laid, crossing)) = bridge(pattern, from, to) {
        legs.push(Leg { from, to, laid, crossing });
        return Some(());
    }
    let halvings = halvings.checked_sub(1)?;
    let (_, laid) = unfold(pattern, from, f32::INFINITY).into_iter().find(|&(panel, _)| panel == to.panel)?;
    let (middle, _) = settle(pattern, PanelPoint { flat: from.flat.midpoint(laid.transform_point2(to.flat)), ..from })?;
    add_legs(pattern, from, middle, halvings, legs);
    add_legs(pattern, middle, to, halvings, legs)
}

fn drawn(pattern: &Pattern, points: &[PanelPoint], smooth: bool) -> Vec<RawRun> {
    let mut legs = Vec::new();
    let points: Vec<_> = points.iter().filter(|point| pattern.panel(point.panel).is_some()).collect();
    points.windows(2).for_each(|pair| _ = add_legs(pattern, *pair[0], *pair[1], 4, &mut legs));
    let mut stretches: Vec<RawRun> = Vec::new();
    for (index, leg) in legs.iter().enumerate() {
        let before = index.checked_sub(1).map(|index| &legs[index]).filter(|before| before.to == leg.from);
        let after = legs.get(index + 1).filter(|after| after.from == leg.to);
        let chord = leg.chord();
        let tangent = |other: Option<Vec2>| {
            let other = other.filter(|_| smooth).unwrap_or(chord);
            (chord.normalize_or_zero() + other.normalize_or_zero()).normalize_or_zero() * chord.length()
        };
        let tangents = [
            tangent(before.map(|before| before.laid.inverse().transform_vector2(before.chord()))),
            tangent(after.map(|after| leg.laid.transform_vector2(after.chord()))),
        ];
        let steps = (chord.length() / STEP).ceil().clamp(1.0, 500.0);
        let at = |step: usize| hermite([leg.from.flat, leg.from.flat + chord], tangents, step as f32 / steps).0;
        let samples: Vec<Vec2> = (0..=steps as usize).map(at).collect();
        let nearest =
            |to: Vec2| (0..samples.len()).min_by(|&a, &b| samples[a].distance(to).total_cmp(&samples[b].distance(to)));
        let split = leg.crossing.and_then(nearest);
        let own = &samples[..=split.unwrap_or(samples.len() - 1)];
        match stretches.last_mut().filter(|_| before.is_some()) {
            Some((_, points)) => points.extend(own),
            None => stretches.push((leg.from.panel, own.to_vec())),
        }
        if let Some(split) = split {
            let back = leg.laid.inverse();
            stretches
                .push((leg.to.panel, samples[split..].iter().map(|&point| back.transform_point2(point)).collect()));
        }
    }
    stretches
}

/// The whole hem or seam that an edge is part of: the edges that continue it without a corner, in order.
pub(crate) fn chain(pattern: &Pattern, edge: EdgeRef) -> Vec<EdgeRef> {
    let mut edges = std::collections::VecDeque::from([edge]);
    while let Some(next) = neighbour(pattern, edges[edges.len() - 1], true).filter(|next| !edges.contains(next)) {
        edges.push_back(next);
    }
    while let Some(previous) = neighbour(pattern, edges[0], false).filter(|previous| !edges.contains(previous)) {
        edges.push_front(previous);
    }
    edges.into()
}

/// The free edge that follows or precedes one round the garment's border, whatever the angle between them.
pub(crate) fn next_free(pattern: &Pattern, edge: EdgeRef, forwards: bool) -> Option<EdgeRef> {
    let beside = |edge: EdgeRef| {
        let (panel, index) = pattern.locate(edge)?;
        let edges = &pattern.panels[panel].edges;
        Some(EdgeRef(edge.0, edges[(index + if forwards { 1 } else { edges.len() - 1 }) % edges.len()].id))
    };
    let round_the_corner = std::iter::successors(beside(edge), |&next| beside(pattern.mate(next)?));
    round_the_corner.take(pattern.seams.len() + 1).find(|&next| pattern.weld_at(next).is_none())
}

/// The free edges of one role that a free edge is among, in order: a whole neckline, hem or front edge. An edge with no
/// role runs as far as the next corner.
pub(crate) fn border(pattern: &Pattern, edge: EdgeRef) -> Vec<EdgeRef> {
    let role = pattern.edge_role(edge);
    let next = |from: EdgeRef, forwards: bool| {
        let is_smooth = |next: &EdgeRef| neighbour(pattern, from, forwards) == Some(*next);
        // The two sides of a slit meet at its end, but are opposite edges of one opening.
        let goes_round_corners = !matches!(role, EdgeRole::Other | EdgeRole::Opening);
        next_free(pattern, from, forwards)
            .filter(|next| pattern.edge_role(*next) == role && (goes_round_corners || is_smooth(next)))
    };
    let mut edges = std::collections::VecDeque::from([edge]);
    while let Some(next) = next(edges[edges.len() - 1], true).filter(|next| !edges.contains(next)) {
        edges.push_back(next);
    }
    while let Some(previous) = next(edges[0], false).filter(|previous| !edges.contains(previous)) {
        edges.push_front(previous);
    }
    edges.into()
}

/// The edge that continues this one past its end, or past its start if not `forwards`. It walks around that vertex
/// across seams, and adds up the panels' interior angles until they make about half a circle.
fn neighbour(pattern: &Pattern, edge: EdgeRef, forwards: bool) -> Option<EdgeRef> {
    let (mut current, mut turned) = (edge, 0.0);
    while turned < PI + SHARPEST_BEND {
        let (panel, index) = pattern.locate(current)?;
        let (panel, count) = (&pattern.panels[panel], pattern.panels[panel].edges.len());
        let other = (index + if forwards { 1 } else { count - 1 }) % count;
        let [arriving, leaving] = if forwards { [index, other] } else { [other, index] }.map(|at| panel.edge_line(at));
        turned += (PI - arriving.direction(1.0, STEP).angle_to(leaving.direction(0.0, STEP))).max(0.1);
        let next = EdgeRef(panel.id, panel.edges[other].id);
        let is_alike = pattern.mate(next).is_some() == pattern.mate(edge).is_some();
        if is_alike && (turned - PI).abs() < SHARPEST_BEND {
            return Some(next);
        }
        current = pattern.mate(next)?;
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pattern::blocks::tube;
    use crate::scene::EdgeId;

    #[test]
    fn a_row_is_evenly_spaced_across_a_seam() {
        let at = |panel, x, y| PanelPoint { panel: PanelId(panel), flat: Vec2::new(x, y) };
        // 0.1 to the seam and 0.2 beyond it, while rising 0.4.
        let route = Route::Drawn { points: vec![at(0, 0.15, -0.2), at(1, -0.05, 0.2)], smooth: true };
        let runs = runs(&tube(Vec2::splat(0.5)), &route);
        assert!((length(&runs) - 0.5).abs() < 1e-4);
        let wanted = [at(0, 0.15, -0.2), at(0, 0.225, -0.1), at(1, -0.2, 0.0), at(1, -0.125, 0.1), at(1, -0.05, 0.2)];
        for ((place, direction), wanted) in spaced(&runs, 5, true).into_iter().zip(wanted) {
            assert!(place.panel == wanted.panel && place.flat.distance(wanted.flat) < 1e-4, "{place:?}");
            assert!(direction.distance(Vec2::new(0.6, 0.8)) < 1e-3);
        }
    }

    #[test]
    fn a_hem_goes_on_round_the_garment_and_a_side_seam_stops_at_it() {
        let (pattern, edge) = (tube(Vec2::splat(0.5)), |panel, edge| EdgeRef(PanelId(panel), EdgeId(edge)));
        assert_eq!(chain(&pattern, edge(0, 0)), [edge(0, 0), edge(1, 0)]);
        assert_eq!(chain(&pattern, edge(0, 1)), [edge(0, 1)]);
        let runs = runs(&pattern, &Route::Edges { edges: chain(&pattern, edge(0, 0)), offset: 0.02, span: [0.1, 0.8] });
        assert!((length(&runs) - 0.7).abs() < 1e-4);
        assert!(runs[0].line.at(0.0).distance(Vec2::new(-0.15, -0.23)) < 1e-4);
    }
}
