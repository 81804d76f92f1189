//! Satin stitch: a zigzag from side to side of a narrow shape, perpendicular to its medial axis.

use super::lines;
use super::needle::{Lay, Run};
use super::rows::{self, Rows};
use super::skeleton::{self, Branch};
use crate::geometry::area::Area;
use crate::geometry::curve::Polyline;
use crate::geometry::polygon::{self, Filled};
use crate::scene::Thread;
use glam::{IVec2, Vec2};
use std::collections::HashMap;

/// The distance between satin stitches, as a share of a fill's row spacing. A zigzag must be denser than parallel rows
/// to cover as well.
const PITCH: f32 = 0.6;
/// Metres. A satin column is widened to at least this.
const NARROWEST: f32 = 0.00044;
/// Metres. A longer stitch is split.
pub(super) const LONGEST: f32 = 0.011;
/// How far a stitch may extend from the medial axis, in local radii of the shape. This is enough to reach a
/// right-angled corner (√2), but not to go far into another branch.
const REACH: f32 = 1.45;

/// The two ends of a stitch across the shape.
pub(super) type Rung = [Vec2; 2];

/// A satin column along one branch of the medial axis.
struct Column {
    ends: [usize; 2],
    middle: Vec<Vec2>,
    rungs: Vec<Rung>,
}

/// The distance from `from` to the edge of the shape in a direction. The search starts at `least` and stops at `most`.
fn distance_to_edge(filled: &Filled, from: Vec2, direction: Vec2, least: f32, most: f32) -> f32 {
    let (mut reached, mut step) = (least, (0.15 * most).min(0.0004));
    while step > 0.00002 && reached < most {
        if filled.contains(from + direction * (reached + step)) { reached += step } else { step /= 2.0 }
    }
    reached.min(most)
}

/// The direction of the stitches at a point: that of the drawn lines, each weighted by its nearness. Angles are doubled
/// for the mean, so that the way in which a line was drawn does not matter.
fn drawn_direction(lines: &[[Vec2; 2]], at: Vec2) -> Option<Vec2> {
    let weighted = |&[from, to]: &[Vec2; 2]| {
        let way = (to - from).normalize_or_zero();
        way.rotate(way) / (polygon::distance_to_segment(at, from, to).powi(2) + 1e-9)
    };
    lines.iter().map(weighted).sum::<Vec2>().try_normalize().map(|doubled| Vec2::from_angle(doubled.to_angle() / 2.0))
}

impl Column {
    fn along(branch: &Branch, filled: &Filled, pitch: f32, directions: &[[Vec2; 2]]) -> Self {
        let mut discs = branch.discs.clone();
        discs.dedup_by(|a, b| a.0.distance(b.0) < 1e-5);
        // The medial axis stops one radius short of a free end, so extend it to the edge.
        for &is_free in branch.is_free.iter().rev() {
            let (tip, radius) = discs[discs.len() - 1];
            let behind =
                discs.iter().rev().find(|disc| disc.0.distance(tip) > radius.max(0.0004)).unwrap_or(&discs[0]).0;
            if let Some(direction) = (tip - behind).try_normalize().filter(|_| is_free) {
                discs.push((
                    tip + direction * (distance_to_edge(filled, tip, direction, 0.0, 2.0 * radius + 0.001) - 0.00005),
                    radius,
                ));
            }
            discs.reverse();
        }
        let middle: Vec<Vec2> = discs.iter().map(|disc| disc.0).collect();
        let mut column = Self { ends: branch.ends, middle: middle.clone(), rungs: Vec::new() };
        if middle.len() < 2 {
            return column;
        }
        let line = Polyline::new(middle);
        let rung = |distance: f32| {
            let fraction = distance / line.length();
            let (at, radius) =
                (line.at(fraction), discs[line.side_at(fraction)].1.max(discs[line.side_at(fraction) + 1].1));
            let square = line.direction(fraction, (1.3 * radius).max(0.0007)).perp();
            let across = drawn_direction(directions, at).map_or(square, |drawn| drawn * drawn.dot(square).signum());
            // A slanting stitch has further to go to the edge.
            let reach = REACH * radius / across.dot(square).max(0.3);
            [across, -across].map(|direction| {
                at + direction * distance_to_edge(filled, at, direction, 0.0, reach).max(NARROWEST / 2.0)
            })
        };
        let (mut distance, mut last, mut step) = (0.0, rung(0.0), pitch);
        column.rungs.push(last);
        // Adapt the step so that the spacing is right on the outer side of a bend.
        while distance < line.length() {
            let (next, across) = (rung((distance + step).min(line.length())), (last[1] - last[0]).normalize_or_zero());
            let gap = (0..2).map(|side| across.perp_dot(next[side] - last[side]).abs()).fold(0.0, f32::max);
            if gap > 1.1 * pitch && step > pitch / 6.0 {
                step *= (pitch / gap).clamp(0.4, 0.9);
                continue;
            }
            distance += step;
            last = next;
            step = (step * pitch / gap.max(1e-9)).min(pitch);
            column.rungs.push(next);
        }
        column
    }
}

/// The cells of a square grid that the satin columns cover.
struct Coverage(std::collections::HashSet<IVec2>);

impl Coverage {
    const CELL: f32 = 0.00025;

    fn cell(at: Vec2) -> IVec2 {
        (at / Self::CELL).floor().as_ivec2()
    }

    fn of(columns: &[Column]) -> Self {
        let cells = columns.iter().flat_map(|column| &column.rungs).flat_map(|&[a, b]| {
            let steps = (1.3 * a.distance(b) / Self::CELL).ceil();
            (0..=steps as usize).map(move |step| Self::cell(a.lerp(b, step as f32 / steps)))
        });
        Self(cells.collect())
    }

    /// The uncovered parts of a span, lengthened a little so that the columns overlap their ends.
    fn gaps(&self, rows: Rows, (row, from, to): rows::Span) -> Vec<rows::Span> {
        let steps = ((to - from) / Self::CELL).ceil();
        let places: Vec<f32> =
            (0..steps as usize).map(|step| from + (to - from) * (step as f32 + 0.5) / steps).collect();
        let is_bare = |distance: &f32| !self.0.contains(&Self::cell(rows.at(row, *distance)));
        let bare = places.chunk_by(|a, b| is_bare(a) == is_bare(b)).filter(|alike| is_bare(&alike[0]));
        bare.map(|alike| (row, from.max(alike[0] - 0.0004), to.min(alike[alike.len() - 1] + 0.0004))).collect()
    }
}

/// The direction in which the shape is narrowest.
fn narrowest(outline: &[Vec2]) -> Vec2 {
    let width = |direction: &Vec2| {
        let (min, max) =
            polygon::bounds(&outline.iter().map(|&point| Vec2::splat(point.dot(*direction))).collect::<Vec<_>>());
        max.x - min.x
    };
    // A circle is equally wide in all directions, so the first is slightly favoured to break the tie.
    let directions = (0..12)
        .map(|step| (Vec2::from_angle((45.0 + 15.0 * step as f32).to_radians()), if step == 0 { 0.95 } else { 1.0 }));
    directions
        .min_by(|a, b| (width(&a.0) * a.1).total_cmp(&(width(&b.0) * b.1)))
        .map_or(Vec2::X, |(direction, _)| direction)
}

fn zigzag(run: &mut Run, rungs: &[Rung], lay: Lay) {
    for (index, rung) in rungs.iter().enumerate() {
        // The first and last rungs are sewn from end to end, to square off the column.
        let is_end = index == 0 || index + 1 == rungs.len();
        [rung[(index + 1) % 2], rung[index % 2]][usize::from(!is_end)..]
            .iter()
            .for_each(|&penetration| run.sew_to(penetration, LONGEST, lay));
    }
}

/// Fills one connected shape with satin. Each branch is sewn outwards along its medial axis as underlay and covered on
/// the way back, so the thread is seldom trimmed. Corners and junctions that the columns leave uncovered are first
/// patched with parallel rows. One line of direction makes all the stitches parallel to it, and several turn them.
pub(super) fn stitch(island: &Area, thread: &Thread, directions: &[[Vec2; 2]]) -> Vec<Run> {
    let (outlines, pitch) = (island.outlines(), PITCH * thread.spacing);
    let filled = Filled::new(&outlines);
    let branches = if directions.len() == 1 { Vec::new() } else { skeleton::of(&outlines, &filled) };
    let columns: Vec<Column> =
        branches.iter().map(|branch| Column::along(branch, &filled, pitch, directions)).collect();
    let along =
        drawn_direction(directions, polygon::label_point(&outlines[0])).unwrap_or_else(|| narrowest(&outlines[0]));
    let (rows, coverage) = (Rows { along, spacing: pitch }, Coverage::of(&columns));
    let is_open = thread.spacing > Thread::DIAMETER && !columns.is_empty();
    let gaps: Vec<_> =
        rows.spans(&outlines).into_iter().filter(|_| !is_open).flat_map(|span| coverage.gaps(rows, span)).collect();
    let mut patches: HashMap<usize, Vec<Vec<Rung>>> = HashMap::new();
    let mut runs = Vec::new();
    let stacks = rows::stacks(&gaps)
        .into_iter()
        .filter(|stack| columns.is_empty() || stack.iter().map(|span| span.2 - span.1 - 0.0006).sum::<f32>() > 0.0012);
    for stack in stacks {
        // Split where a row is much longer than the one before, because the slanting stitch between them would leave
        // the shape.
        for even in stack.chunk_by(|a, b| (a.1 - b.1).abs().max((a.2 - b.2).abs()) < 0.003) {
            let rungs: Vec<Rung> =
                even.iter().map(|&(row, from, to)| [from, to].map(|end| rows.at(row, end))).collect();
            match nearest_column(&columns, rungs[0][1], &filled) {
                Some(column) => patches.entry(column).or_default().push(rungs),
                None => runs.push(patch_run(&rungs, if columns.is_empty() { Lay::Satin } else { Lay::Fill })),
            }
        }
    }
    runs.extend(tour(&columns, &patches, &filled));
    runs.retain(|run| run.0.len() > 1);
    runs
}

fn patch_run(rungs: &[Rung], lay: Lay) -> Run {
    let mut run = Run::from(rungs[0][1]);
    zigzag(&mut run, rungs, lay);
    run
}

fn is_clear(filled: &Filled, from: Vec2, to: Vec2) -> bool {
    (1..8).all(|step| filled.contains(from.lerp(to, step as f32 / 8.0)))
}

fn nearest_on(middle: &[Vec2], to: Vec2) -> (usize, f32) {
    middle.iter().map(|point| point.distance(to)).enumerate().fold((0, f32::MAX), |a, b| if b.1 < a.1 { b } else { a })
}

/// The column whose medial axis is nearest to a point, unless the straight path between them leaves the shape.
fn nearest_column(columns: &[Column], to: Vec2, filled: &Filled) -> Option<usize> {
    let nearest = columns.iter().enumerate().map(|(index, column)| (index, nearest_on(&column.middle, to)));
    let (index, (point, _)) = nearest.min_by(|a, b| a.1.1.total_cmp(&b.1.1))?;
    is_clear(filled, columns[index].middle[point], to).then_some(index)
}

/// Sews the columns in depth-first order, with one run for each connected set of them.
fn tour(columns: &[Column], patches: &HashMap<usize, Vec<Vec<Rung>>>, filled: &Filled) -> Vec<Run> {
    let mut meeting: HashMap<usize, Vec<usize>> = HashMap::new();
    columns
        .iter()
        .enumerate()
        .for_each(|(index, column)| column.ends.iter().for_each(|&end| meeting.entry(end).or_default().push(index)));
    let (mut runs, mut is_walked) = (Vec::<Run>::new(), vec![false; columns.len()]);
    for first in 0..columns.len() {
        if is_walked[first] {
            continue;
        }
        // `path` is the stack of columns being sewn, each with the end by which it was entered.
        let (mut run, mut node, mut path) = (Run::from(columns[first].middle[0]), columns[first].ends[0], Vec::new());
        loop {
            if let Some(&index) = meeting[&node].iter().find(|&&index| !is_walked[index]) {
                let entry = usize::from(columns[index].ends[0] != node);
                walk(&mut run, &columns[index], entry, patches.get(&index).map_or(&[], |patches| patches), filled);
                is_walked[index] = true;
                node = columns[index].ends[1 - entry];
                path.push((index, entry));
                continue;
            }
            let Some((index, entry)) = path.pop() else { break };
            let mut rungs = columns[index].rungs.clone();
            if entry == 0 {
                rungs.reverse();
            }
            if let Some(rung) = rungs.first() {
                run.sew_to(rung[1], LONGEST, Lay::Hidden);
            }
            zigzag(&mut run, &rungs, Lay::Satin);
            run.sew_to(columns[index].middle[entry * (columns[index].middle.len() - 1)], LONGEST, Lay::Hidden);
            node = columns[index].ends[entry];
        }
        runs.push(run);
    }
    runs
}

/// Sews the underlay outwards along a column's medial axis, with a detour to sew each of its patches.
fn walk(run: &mut Run, column: &Column, entry: usize, patches: &[Vec<Rung>], filled: &Filled) {
    let mut middle = column.middle.clone();
    if entry == 1 {
        middle.reverse();
    }
    let mut stops: Vec<(usize, &[Rung])> =
        patches.iter().map(|rungs| (nearest_on(&middle, rungs[0][1]).0, &rungs[..])).collect();
    stops.sort_by_key(|&(point, _)| point);
    let mut from = 0;
    for (point, rungs) in stops.into_iter().chain([(middle.len() - 1, &[][..])]) {
        lines::penetrations(&middle[from..=point])
            .into_iter()
            .for_each(|penetration| run.sew_to(penetration, LONGEST, Lay::Hidden));
        from = point;
        let Some(first) = rungs.first() else { continue };
        run.sew_to(first[1], LONGEST, Lay::Hidden);
        zigzag(run, rungs, Lay::Fill);
        if !is_clear(filled, run.end(), middle[point]) {
            let back: Vec<Vec2> = rungs.iter().rev().map(|[a, b]| a.midpoint(*b)).chain([first[1]]).collect();
            lines::penetrations(&back)
                .into_iter()
                .for_each(|penetration| run.sew_to(penetration, LONGEST, Lay::Hidden));
        }
    }
}
