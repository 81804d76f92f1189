//! Sewing any stretches of outline together. A scene's seams join whole edges, so edges are split until they match.

use super::outline::{require_panel, split, split_at_ends};
use super::{Rim, Stretch};
use crate::error::{Error, Result, ensure};
use crate::geometry::curve::Polyline;
use crate::pattern::sheets::welded_groups;
use crate::pattern::spots::is_parked;
use crate::scene::{EdgeRef, LineJoin, LineSeam, PanelId, Pattern, Seam};
use glam::{Quat, Vec2, Vec3};
use std::collections::BTreeMap;

/// Points on the two sides of a seam that are within this many metres of each other along it are paired as they are. A
/// smaller value would split off very short edges.
const MATCH_TOLERANCE: f32 = 0.004;
/// Metres in front of a panel at which a pocket is placed before sewing.
const POCKET_GAP: f32 = 0.012;

/// A seam as the designer sees it: from corner to corner, however many edges it is made of.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Join {
    /// Indices into the pattern's seams.
    pub seams: Vec<usize>,
    pub sides: [Stretch; 2],
    pub turned: bool,
}

pub(crate) fn length(stretches: &[Stretch]) -> f32 {
    stretches.iter().map(|stretch| stretch.length).sum()
}

/// The part of the stretches between two fractions of their total length.
pub(crate) fn portion(stretches: &[Stretch], [from, to]: [f32; 2]) -> Vec<Stretch> {
    let (whole, mut before) = (length(stretches), 0.0);
    let part = |stretch: &Stretch| {
        let [start, end] = [from, to].map(|share| (share * whole - before).clamp(0.0, stretch.length));
        before += stretch.length;
        (end > start + 1e-5).then_some(Stretch { from: stretch.from + start, length: end - start, ..*stretch })
    };
    stretches.iter().filter_map(part).collect()
}

/// The panel, and the arc length on its outline, at a fraction of the stretches' total length.
fn place(stretches: &[Stretch], share: f32) -> Option<(PanelId, f32)> {
    let end = stretches.last().map(|last| (last.panel, last.from + last.length));
    portion(stretches, [share, 1.0]).first().map(|rest| (rest.panel, rest.from)).or(end)
}

/// The world-space position at a fraction of the stretches' total length, as the panels are arranged before sewing.
pub(crate) fn standing_at(pattern: &Pattern, stretches: &[Stretch], share: f32) -> Vec3 {
    let found = place(stretches, share).and_then(|(id, metres)| Some((pattern.panel(id)?, metres)));
    found.map_or(Vec3::ZERO, |(panel, metres)| panel.placement.place(Rim::of(panel).at(metres)))
}

/// Each edge in the stretches, with the fractions of their total length at which it starts and ends.
pub(crate) fn edges_in(pattern: &Pattern, stretches: &[Stretch]) -> Vec<(EdgeRef, [f32; 2])> {
    let (mut edges, mut along) = (Vec::new(), 0.0);
    for (&stretch, panel) in stretches.iter().filter_map(|stretch| Some((stretch, pattern.panel(stretch.panel)?))) {
        let rim = Rim::of(panel);
        for index in rim.edges_in(stretch) {
            let start = along;
            along += rim.lines[index].length();
            edges.push((EdgeRef(panel.id, panel.edges[index].id), [start, along]));
        }
    }
    edges.into_iter().map(|(edge, span)| (edge, span.map(|end| end / along))).collect()
}

/// Removes all seams from the stretches. Returns their edges, as [`edges_in`] does.
pub(crate) fn unpick(pattern: &mut Pattern, stretches: &[Stretch]) -> Vec<(EdgeRef, [f32; 2])> {
    stretches.iter().for_each(|&stretch| drop(split_at_ends(pattern, stretch)));
    let edges = edges_in(pattern, stretches);
    pattern.seams.retain(|seam| !edges.iter().any(|(edge, _)| seam.edges.contains(edge)));
    pattern.line_seams.retain(|seam| edges.iter().all(|(edge, _)| seam.edge != *edge));
    pattern.doubts.retain(|doubt| edges.iter().all(|(edge, _)| !doubt.edges.contains(edge)));
    edges
}

/// Removes the seams between two sides, and leaves those that either has with other edges. Returns each side's edges, as
/// [`edges_in`] does.
pub(crate) fn unpick_between(pattern: &mut Pattern, sides: [&[Stretch]; 2]) -> [Vec<(EdgeRef, [f32; 2])>; 2] {
    sides.concat().into_iter().for_each(|stretch| drop(split_at_ends(pattern, stretch)));
    let own = sides.map(|side| edges_in(pattern, side));
    pattern.seams.retain(|seam| !own.iter().all(|side| side.iter().any(|(edge, _)| seam.edges.contains(edge))));
    own
}

/// The panels that the stretches are welded to, apart from those of `others`.
pub(crate) fn welded_to(pattern: &Pattern, stretches: &[Stretch], others: &[Stretch]) -> Vec<PanelId> {
    let mut split = pattern.clone();
    let own = unpick_between(&mut split, [stretches, others]);
    let mates =
        own[0].iter().filter_map(|&(edge, _)| split.weld_at(edge)?.edges.into_iter().find(|&mate| mate != edge));
    mates.map(|mate| mate.0).collect()
}

/// Puts a panel, and those that are welded to it, `plies` further out than `host`.
pub(crate) fn lay_over(pattern: &mut Pattern, id: PanelId, host: PanelId, plies: i8) -> Result<()> {
    let (groups, ply) = (welded_groups(pattern), require_panel(pattern, host)?.ply.saturating_add(plies));
    let [own, other] = [id, host].map(|id| pattern.panels.iter().position(|panel| panel.id == id).map(|at| groups[at]));
    for (panel, &group) in pattern.panels.iter_mut().zip(&groups) {
        if panel.id == id || own != other && Some(group) == own {
            panel.ply = ply;
        }
    }
    Ok(())
}

/// Sews two sides together from end to end, gathering the longer. Unless the seam is `turned`, the start of one meets
/// the end of the other, which keeps both faces outside. Seams that either side has with other edges are kept.
pub(crate) fn sew(pattern: &mut Pattern, sides: [&[Stretch]; 2], turned: bool) -> Result<()> {
    let shortest = length(sides[0]).min(length(sides[1]));
    ensure!(shortest > MATCH_TOLERANCE, "a seam must be longer than {} mm", 1000.0 * MATCH_TOLERANCE);
    let own = unpick_between(pattern, sides);
    let mut all: Vec<EdgeRef> = own.iter().flatten().map(|edge| edge.0).collect();
    all.sort();
    ensure!(all.windows(2).all(|pair| pair[0] != pair[1]), "an edge cannot be sewn to itself");
    let (facing, slack) = (|share: f32| if turned { share } else { 1.0 - share }, MATCH_TOLERANCE / shortest);
    // Split each side wherever the other has a point that it lacks.
    for side in 0..2 {
        for share in own[1 - side].iter().skip(1).map(|(_, [start, _])| facing(*start)) {
            let is_met = own[side].iter().flat_map(|(_, span)| span).any(|end| (end - share).abs() < slack);
            if !is_met && let Some((panel, metres)) = place(sides[side], share) {
                split(pattern, panel, metres);
            }
        }
    }
    let [first, mut second] = sides.map(|side| edges_in(pattern, side));
    for (edge, [start, end]) in first {
        let miss = |(_, [from, to]): &(EdgeRef, [f32; 2])| {
            let (from, to) = (facing(*from).min(facing(*to)), facing(*from).max(facing(*to)));
            (from - start).abs().max((to - end).abs())
        };
        let best = (0..second.len()).min_by(|&a, &b| miss(&second[a]).total_cmp(&miss(&second[b])));
        if let Some(best) = best.filter(|&best| miss(&second[best]) < 1.5 * slack) {
            pattern.seams.push(Seam { edges: [edge, second.remove(best).0], turned });
        }
    }
    Ok(())
}

/// As [`sew`], but the second side's stretches are taken in reverse order if that leaves less of a gap to close. Between
/// two plies the seam is turned if that leaves less still, as it does for a facing that lies on its panel.
pub(crate) fn sew_in_either_order(pattern: &mut Pattern, first: &[Stretch], second: &[Stretch]) -> Result<()> {
    let reversed: Vec<Stretch> = second.iter().rev().copied().collect();
    let gap = |&(second, turned): &(&[Stretch], bool)| {
        let across = |share: f32| {
            let facing = if turned { share } else { 1.0 - share };
            standing_at(pattern, first, share).distance(standing_at(pattern, second, facing))
        };
        [0.1, 0.3, 0.45, 0.55, 0.7, 0.9].map(across).iter().sum::<f32>()
    };
    let ply = |side: &[Stretch]| side.first().and_then(|own| pattern.panel(own.panel)).map(|panel| panel.ply);
    let ways = [(second, false), (&reversed, false), (second, true), (&reversed, true)];
    let ways = ways.into_iter().take(if ply(first) == ply(second) { 2 } else { 4 });
    let (second, turned) = ways.min_by(|a, b| gap(a).total_cmp(&gap(b))).unwrap_or((second, false));
    sew(pattern, [first, second], turned)
}

/// Sews a line of one panel down on a line of another, and lays the first panel over the second.
pub(crate) fn sew_line_to_line(pattern: &mut Pattern, panels: [PanelId; 2], lines: [u32; 2]) -> Result<()> {
    ensure!(panels[0] != panels[1], "choose a line on another panel");
    let found = [0, 1].map(|side| pattern.line(panels[side], lines[side]).map(|line| line.polyline()));
    let [Some(over), Some(under)] = found else { return Err(Error::new("that line is no longer there")) };
    let (shift, is_reversed) = alignment(&over, &under);
    pattern.line_joins.retain(|join| (join.panels, join.lines) != (panels, lines));
    pattern.line_joins.push(LineJoin { panels, lines, is_reversed });
    place_over(pattern, panels, shift)
}

/// The shift that lays one line on another, and whether its start then lies at the other's end. A piece lies the way up
/// that it was drawn, which tells which end is which.
fn alignment(over: &Polyline, under: &Polyline) -> (Vec2, bool) {
    let shares = || (0..=8).map(|step| step as f32 / 8.0);
    let shift = shares().map(|share| under.at(share) - over.at(share)).sum::<Vec2>() / 9.0;
    let miss = |along: fn(f32) -> f32| {
        shares().map(|share| under.at(along(share)).distance(over.at(share) + shift)).sum::<f32>()
    };
    (shift, miss(|share| 1.0 - share) < miss(|share| share))
}

/// Arranges the first panel just in front of the second, moved by `shift` on it.
fn place_over(pattern: &mut Pattern, [id, host]: [PanelId; 2], shift: Vec2) -> Result<()> {
    let host = require_panel(pattern, host)?.placement;
    let placement = &mut require_panel(pattern, id)?.placement;
    placement.rotation = host.rotation * Quat::from_rotation_y(shift.x * host.curl);
    placement.translation = host.place_above(shift.extend(POCKET_GAP));
    placement.curl = host.curl;
    Ok(())
}

/// Sews edges down on a line of another panel, as a pocket is, and lays their panel over that one.
pub(crate) fn sew_to_line(pattern: &mut Pattern, stretches: &[Stretch], panel: PanelId, line: u32) -> Result<()> {
    let under = pattern.line(panel, line).ok_or_else(|| Error::new("that line is no longer there"))?.polyline();
    let id = stretches[0].panel;
    ensure!(id != panel && stretches.iter().all(|stretch| stretch.panel == id), "choose edges of one other panel");
    let rim = Rim::of(require_panel(pattern, id)?);
    // Put the stretches in order around the panel, starting after the widest gap, which is the pocket's opening.
    let mut stretches = stretches.to_vec();
    stretches.sort_by(|a, b| a.from.total_cmp(&b.from));
    let gap_before = |k: &usize| {
        let before = stretches[(k + stretches.len() - 1) % stretches.len()];
        (stretches[*k].from - before.from - before.length + MATCH_TOLERANCE).rem_euclid(rim.length())
    };
    let first = (0..stretches.len()).max_by(|a, b| gap_before(a).total_cmp(&gap_before(b))).unwrap_or(0);
    stretches.rotate_left(first);
    let over = Polyline::new(stretches.iter().flat_map(|&stretch| rim.points(stretch)).collect());
    let (shift, is_reversed) = alignment(&over, &under);
    stretches.iter().for_each(|&stretch| drop(split_at_ends(pattern, stretch)));
    for (edge, span) in edges_in(pattern, &stretches) {
        let span = span.map(|end| if is_reversed { 1.0 - end } else { end }.clamp(0.0, 1.0));
        pattern.line_seams.retain(|seam| (seam.edge, seam.panel) != (edge, panel));
        pattern.line_seams.push(LineSeam { edge, panel, line, span });
    }
    place_over(pattern, [id, panel], shift)
}

/// Groups the pattern's seams into runs that continue without a corner.
pub(crate) fn joins(pattern: &Pattern) -> Vec<Join> {
    let rims: Vec<Rim> = pattern.panels.iter().map(Rim::of).collect();
    let edges = pattern.panels.iter().enumerate().flat_map(|(own, panel)| {
        panel.edges.iter().enumerate().map(move |(index, edge)| (EdgeRef(panel.id, edge.id), (own, index)))
    });
    let places: BTreeMap<EdgeRef, (usize, usize)> = edges.collect();
    let located: Vec<_> =
        pattern.seams.iter().map(|seam| (seam.edges.map(|edge| places[&edge]), seam.turned)).collect();
    let numbers: BTreeMap<_, usize> = located.iter().copied().zip(0..).collect();
    let next = |number: usize| {
        let ([(p, a), (q, b)], turned) = located[number];
        let [own, other] = [p, q].map(|panel| &pattern.panels[panel].edges);
        let (after, beside) = ((a + 1) % own.len(), (b + if turned { 1 } else { other.len() - 1 }) % other.len());
        let is_smooth = own[after].continues || other[if turned { beside } else { b }].continues;
        numbers.get(&([(p, after), (q, beside)], turned)).copied().filter(|_| is_smooth)
    };
    let (mut is_led_to, mut is_taken, mut joins) = (vec![false; located.len()], vec![false; located.len()], Vec::new());
    (0..located.len()).filter_map(next).for_each(|number| is_led_to[number] = true);
    for first in (0..located.len()).filter(|&number| !is_led_to[number]).chain(0..located.len()) {
        let run = std::iter::successors(Some(first), |&number| next(number));
        let seams: Vec<usize> = run.take_while(|&number| !std::mem::replace(&mut is_taken[number], true)).collect();
        let (edges, turned) = located[first];
        let side = |side: usize| {
            let mut own: Vec<usize> = seams.iter().map(|&number| located[number].0[side].1).collect();
            if side == 1 && !turned {
                own.reverse();
            }
            rims[edges[side].0].stretch(pattern.panels[edges[side].0].id, &own)
        };
        if !seams.is_empty() {
            joins.push(Join { sides: [side(0), side(1)], seams, turned });
        }
    }
    joins
}

impl Join {
    /// The world-space ends of the sewing line that joins the two sides, at a fraction of the way along the seam.
    pub fn thread(&self, pattern: &Pattern, share: f32) -> [Vec3; 2] {
        let facing = if self.turned { share } else { 1.0 - share };
        [standing_at(pattern, &self.sides[..1], share), standing_at(pattern, &self.sides[1..], facing)]
    }

    /// Whether the seam's sewing lines cross. While either panel is parked, a turned seam counts as twisted.
    pub fn is_twisted(&self, pattern: &Pattern) -> bool {
        // A panel that is set on afterwards does not wait where it will be sewn.
        let is_set_on =
            |id: PanelId| pattern.detail_of(id).is_some() || pattern.panel(id).is_some_and(|own| own.growth.is_some());
        if self.sides.iter().any(|side| is_set_on(side.panel)) {
            return false;
        } else if self.sides.iter().filter_map(|side| pattern.panel(side.panel)).any(is_parked) {
            return self.turned;
        }
        let ([a, b], [c, d]) = (self.thread(pattern, 0.0), self.thread(pattern, 1.0));
        (c - a).normalize_or_zero().dot((d - b).normalize_or_zero()) < -0.75
    }

    pub fn reverse(&self, pattern: &mut Pattern) -> Result<()> {
        sew(pattern, [&self.sides[..1], &self.sides[1..]], !self.turned)
    }
}
