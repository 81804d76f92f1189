//! Cuts a panel along a line. The parts keep its plane and its placement.

use super::merge::merge;
use super::moves::{Move, Moves, rename_edges};
use super::outline::{corner_at, fresh_id, require_panel};
use super::{drop_loose_ends, panels};
use crate::error::{Error, Result, bail, ensure};
use crate::geometry::curve::Polyline;
use crate::geometry::polygon;
use crate::pattern::pieces::edges_along;
use crate::scene::{Edge, EdgeId, EdgeRef, EdgeRole, LineKind, Markings, Panel, PanelId, PanelPoint, Pattern, Seam};
use glam::{Affine2, Vec2};
use std::collections::BTreeMap;

/// A line that ends within this many metres of an edge runs out to it, and one that passes within `SNAP` of a corner goes
/// through it.
const AT_THE_EDGE: f32 = 0.012;
const SNAP: f32 = 0.003;
/// The most metres by which a place may be off a line and still count as on it.
const ON_THE_LINE: f32 = 0.0006;

/// The metres along a line at which it crosses an outline.
pub(crate) fn crossings(line: &[Vec2], outline: &[Vec2]) -> Vec<f32> {
    let (mut found, mut before) = (Vec::new(), 0.0);
    for pair in line.windows(2) {
        let (way, length) = (pair[1] - pair[0]).normalize_and_length();
        for (from, to) in polygon::sides(outline) {
            let [near, far] = [from, to].map(|end| way.perp_dot(end - pair[0]));
            let along = way.dot(from.lerp(to, near / (near - far)) - pair[0]);
            found.extend(((near > 0.0) != (far > 0.0) && (0.0..=length).contains(&along)).then_some(before + along));
        }
        before += length;
    }
    found.sort_by(f32::total_cmp);
    found
}

fn closed(outline: &[Vec2]) -> Polyline {
    Polyline::new([outline, &outline[..1]].concat())
}

/// The parts of a line that are on the cloth, each from one edge or hole to the next.
fn chords(panel: &Panel, points: &[Vec2]) -> Result<Vec<Vec<Vec2>>> {
    let (outlines, line) = (panel.outlines(), Polyline::new(points.to_vec()));
    let rims: Vec<Polyline> = outlines.iter().map(|outline| closed(outline)).collect();
    let foot = |at: Vec2| {
        rims.iter()
            .map(|rim| rim.at(rim.nearest(at).0))
            .min_by(|a, b| a.distance(at).total_cmp(&b.distance(at)))
            .unwrap_or(at)
    };
    let is_on_cloth = |at: Vec2| {
        outlines.iter().filter(|own| polygon::contains(own, at)).count() == 1 && polygon::contains(&outlines[0], at)
    };
    let of_darts =
        panel.markings.lines.iter().filter(|own| own.kind == LineKind::Dart).flat_map(|own| own.points.iter().copied());
    let corners: Vec<Vec2> = panel.edges.iter().map(|edge| edge.start).chain(of_darts).collect();
    let snapped = |at: Vec2| {
        corners
            .iter()
            .copied()
            .filter(|own| own.distance(at) < SNAP)
            .min_by(|a, b| a.distance(at).total_cmp(&b.distance(at)))
            .unwrap_or(at)
    };
    // Each place where the line meets an edge, by its fraction of the line.
    let mut stops: Vec<(f32, Vec2)> = Vec::new();
    for fraction in outlines.iter().flat_map(|own| crossings(points, own)).map(|metres| metres / line.length()) {
        stops.push((fraction, snapped(line.at(fraction))));
    }
    stops.extend(
        corners
            .iter()
            .map(|&at| (line.nearest(at), at))
            .filter(|own| own.0.1 < SNAP)
            .map(|((fraction, _), at)| (fraction, at)),
    );
    for (fraction, end) in [0.0, 1.0].map(|fraction| (fraction, line.at(fraction))) {
        let short = foot(end).distance(end);
        let is_met = stops.iter().any(|own| own.1.distance(end) < AT_THE_EDGE);
        ensure!(
            !is_on_cloth(end) || short < AT_THE_EDGE,
            "the line must run from edge to edge, but it ends {:.0} mm short of the nearest",
            1000.0 * short
        );
        stops.extend((is_on_cloth(end) && !is_met || short < ON_THE_LINE).then(|| (fraction, snapped(foot(end)))));
    }
    stops.sort_by(|a, b| a.0.total_cmp(&b.0));
    let fractions: Vec<f32> = points
        .windows(2)
        .scan(0.0, |sum, pair| Some(std::mem::replace(sum, *sum + pair[0].distance(pair[1]) / line.length())))
        .collect();
    let chord = |ends: &[(f32, Vec2)]| {
        let is_between = |own: &(&f32, &Vec2)| {
            (ends[0].0..ends[1].0).contains(own.0) && ends.iter().all(|end| end.1.distance(*own.1) > 2.0 * SNAP)
        };
        let inner = fractions.iter().zip(points).filter(is_between).map(|own| *own.1);
        let own = Polyline::new([ends[0].1].into_iter().chain(inner).chain([ends[1].1]).collect());
        let is_clear = |at: Vec2| is_on_cloth(at) && foot(at).distance(at) > ON_THE_LINE;
        (own.length() > 2.0 * SNAP && is_clear(own.at(0.5)) && is_on_cloth(line.at(ends[0].0.midpoint(ends[1].0))))
            .then_some(own.points)
    };
    Ok(stops.windows(2).filter_map(chord).collect())
}

/// The edges along a chord and those back along it, with ids from `first` on.
fn sides_of(chord: &[Vec2], first: u32) -> [Vec<Edge>; 2] {
    let mut there = edges_along(chord);
    let count = there.len();
    let named = |(index, edge): (usize, Edge)| Edge {
        id: EdgeId(first.saturating_add(index as u32)),
        role: Some(EdgeRole::Other),
        ..edge
    };
    let end = |index: usize| {
        there.get(index + 1).map_or((chord[chord.len() - 1], false), |next| (next.start, next.continues))
    };
    let back = (0..count).rev().map(|index| Edge {
        start: end(index).0,
        continues: end(index).1,
        curve: there[index].curve.reversed(),
        ..there[index]
    });
    let back: Vec<Edge> = (count..).zip(back).map(named).collect();
    there = there.into_iter().enumerate().map(named).collect();
    [there, back]
}

fn sew_sides(pattern: &mut Pattern, panels: [PanelId; 2], [there, back]: &[Vec<Edge>; 2]) {
    let seam = |(own, other): (&Edge, &Edge)| Seam {
        edges: [EdgeRef(panels[0], own.id), EdgeRef(panels[1], other.id)],
        turned: false,
    };
    pattern.seams.extend(there.iter().zip(back.iter().rev()).map(seam));
}

/// Cuts from the outline to a hole or an inner dart, which then is part of the outline.
fn bridge(pattern: &mut Pattern, id: PanelId, chord: &[Vec2], opening: usize) -> Result<()> {
    let mut line = require_panel(pattern, id)?.markings.lines.remove(opening);
    if polygon::signed_area(&line.points) > 0.0 {
        line.points[1..].reverse();
    }
    let is_a_dart = line.kind == LineKind::Dart;
    let of_dart = || {
        (0..)
            .zip(&line.points)
            .map(|(k, &at)| Edge { continues: k % 2 == 1, ..Edge::new(k, at, Default::default()) })
            .collect()
    };
    let edges = if is_a_dart { of_dart() } else { edges_along(&closed(&line.points).points) };
    // As a panel of its own, it has its seams split with its edges.
    let hole = panels::add(pattern, Panel::new(id, String::new(), Default::default(), edges));
    let legs = [[0, 3], [1, 2]].map(|pair| Seam { edges: pair.map(|k| EdgeRef(hole, EdgeId(k))), turned: false });
    pattern.seams.extend(legs.into_iter().filter(|_| is_a_dart));
    let (entry, start) = (corner_at(pattern, hole, chord[chord.len() - 1])?, corner_at(pattern, id, chord[0])?);
    let mut around = require_panel(pattern, hole)?.edges.clone();
    around.rotate_left(entry);
    let panel = require_panel(pattern, id)?;
    let (first, mut names) = (fresh_id(panel), BTreeMap::new());
    for (number, edge) in (first..).zip(&mut around) {
        names.insert(EdgeRef(hole, std::mem::replace(&mut edge.id, EdgeId(number))), EdgeRef(id, EdgeId(number)));
    }
    let chord = [&[panel.edges[start].start], &chord[1..chord.len() - 1], &[around[0].start]].concat();
    let sides = sides_of(&chord, first + around.len() as u32);
    panel.edges.splice(start..start, [&sides[0][..], &around, &sides[1]].concat());
    rename_edges(pattern, &names);
    pattern.panels.retain(|panel| panel.id != hole);
    sew_sides(pattern, [id; 2], &sides);
    Ok(())
}

/// Cuts from one place on the outline to another. The larger part keeps the panel's id, and the other's is returned.
fn divide(pattern: &mut Pattern, id: PanelId, chord: &[Vec2], moves: &mut Moves) -> Result<PanelId> {
    let ends = [chord[0], chord[chord.len() - 1]];
    corner_at(pattern, id, ends[0])?;
    let to = corner_at(pattern, id, ends[1])?;
    let from = corner_at(pattern, id, ends[0])?;
    let panel = require_panel(pattern, id)?;
    ensure!(from != to, "the line ends where it starts; trace a piece from a closed line instead");
    let chord = [&[panel.edges[from].start], &chord[1..chord.len() - 1], &[panel.edges[to].start]].concat();
    let (sides, count) = (sides_of(&chord, fresh_id(panel)), panel.edges.len());
    panel.edges.rotate_left(to);
    let (left, right) = panel.edges.split_at((from + count - to) % count);
    let markings = Markings { allowance: panel.markings.allowance, ..Markings::default() };
    let parts = [(left, &sides[0]), (right, &sides[1])].map(|(own, side)| Panel {
        edges: [own, side].concat(),
        markings: markings.clone(),
        ..panel.clone()
    });
    let smaller = usize::from(parts[1].area() < parts[0].area());
    panel.edges.clone_from(&parts[1 - smaller].edges);
    let mut ids = [id; 2];
    ids[smaller] = panels::add(pattern, parts[smaller].clone());
    rename_edges(
        pattern,
        &parts[smaller].edges.iter().map(|edge| (EdgeRef(id, edge.id), EdgeRef(ids[smaller], edge.id))).collect(),
    );
    sew_sides(pattern, ids, &sides);
    moves.push(pattern, (0..2).map(|k| Move::new(id, &parts[k].outline(), ids[k], Affine2::IDENTITY)).collect(), None);
    Ok(ids[smaller])
}

/// Names a new part for where it lies on the panel that it was cut from.
fn name(whole: &Panel, part: &Panel) -> String {
    let ((min, max), (low, high)) = (polygon::bounds(&whole.outline()), polygon::bounds(&part.outline()));
    let (shares, x) = ((high - low) / (max - min), part.placement.place(part.centre()).x);
    let has_a_side = ["left", "right"].iter().any(|word| whole.name.to_lowercase().contains(word));
    let side = if has_a_side || x.abs() < 0.03 {
        ""
    } else if x > 0.0 {
        "left "
    } else {
        "right "
    };
    let place = if shares.x < shares.y {
        "side"
    } else if low.y + high.y > min.y + max.y {
        "upper"
    } else {
        "lower"
    };
    format!("{side}{place} {}", whole.name)
}

/// Cuts a panel along a line, and sews the cut if `sews`. Where the line crosses a dart, the pieces that the dart parts
/// are joined again, as a cutter closes the darts in a yoke. Returns the parts, the largest first.
pub(crate) fn cut(
    pattern: &mut Pattern,
    id: PanelId,
    line: &[Vec2],
    sews: bool,
    moves: &mut Moves,
) -> Result<Vec<PanelId>> {
    let (whole, mut parts, mut own) = (require_panel(pattern, id)?.clone(), vec![id], Moves::default());
    let (all, mut is_divided) = (chords(&whole, line)?, false);
    for chord in &all {
        let (middle, end) = (Polyline::new(chord.clone()).at(0.5), chord[chord.len() - 1]);
        let found = parts
            .iter()
            .filter_map(|&part| pattern.panel(part))
            .find(|part| polygon::contains(&part.outline(), middle));
        let part = found.ok_or_else(|| Error::new("the line crosses itself"))?;
        let opening = |at: Vec2| {
            part.markings
                .lines
                .iter()
                .position(|own| own.kind.is_cut_out() && own.polyline().nearest(at).1 < ON_THE_LINE)
        };
        is_divided = opening(end).is_none();
        match (part.id, opening(chord[0]), opening(end)) {
            (_, Some(_), _) => bail!("the line starts in a hole or a dart; start it at an edge"),
            (part, None, Some(index)) => bridge(pattern, part, chord, index)?,
            (part, None, None) => parts.push(divide(pattern, part, chord, &mut own)?),
        }
    }
    ensure!(is_divided, "the line does not cross \"{}\" from edge to edge", whole.name);
    let lines: Vec<Polyline> = all.into_iter().map(Polyline::new).collect();
    let is_cut = |pattern: &Pattern, own: &Moves, seam: &Seam| {
        let middle =
            pattern.edge_line(seam.edges[0]).map(|line| PanelPoint { panel: seam.edges[0].0, flat: line.at(0.5) });
        let before = middle.map(|at| own.backwards(at, false)).filter(|at| at.panel == id);
        before.is_some_and(|at| lines.iter().any(|line| line.nearest(at.flat).1 < 2.0 * ON_THE_LINE))
    };
    for _ in 2..parts.len() {
        let between = |seam: &Seam| std::collections::BTreeSet::from(seam.edges.map(|edge| edge.0));
        let inner: Vec<Seam> = pattern
            .seams
            .iter()
            .copied()
            .filter(|seam| between(seam).iter().filter(|id| parts.contains(id)).count() == 2)
            .collect();
        let is_a_dart =
            |seam: &&Seam| inner.iter().all(|other| between(other) != between(seam) || !is_cut(pattern, &own, other));
        for seam in inner.iter().filter(is_a_dart).copied().collect::<Vec<_>>() {
            let (mut merged, mut step) = (pattern.clone(), Moves::default());
            if merge(&mut merged, seam.edges[0], &mut step).is_ok() && merged.validate().is_ok() {
                *pattern = merged;
                own.append(step);
                parts.retain(|&part| pattern.panel(part).is_some());
                break;
            }
        }
    }
    if !sews {
        let open: Vec<Seam> = pattern.seams.iter().copied().filter(|seam| is_cut(pattern, &own, seam)).collect();
        pattern.seams.retain(|seam| !open.contains(seam));
        for (panel, index) in
            open.iter().flat_map(|seam| seam.edges).filter_map(|edge| pattern.locate(edge)).collect::<Vec<_>>()
        {
            pattern.panels[panel].edges[index].role = None;
        }
    }
    parts.sort_by_cached_key(|&part| {
        std::cmp::Reverse(pattern.panel(part).map_or(0, |part| (1e8 * part.area()) as u64))
    });
    pattern.panels.iter_mut().filter(|panel| parts.contains(&panel.id)).for_each(|panel| panel.name.clear());
    for (rank, &part) in parts.iter().enumerate() {
        let wanted = if rank == 0 { whole.name.clone() } else { name(&whole, require_panel(pattern, part)?) };
        require_panel(pattern, part)?.name = panels::free_name(pattern, &wanted);
    }
    drop_loose_ends(pattern);
    moves.append(own);
    Ok(parts)
}
