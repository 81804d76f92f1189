//! Tatami fill and its underlay, both sewn as parallel rows across a shape.

use super::lines;
use super::needle::{Lay, Run};
use crate::geometry::area::Area;
use crate::geometry::polygon::{self, Filled};
use crate::scene::Thread;
use glam::Vec2;

/// Metres by which the underlay stays inside the shape, so that it does not show at the edge.
const UNDERLAY_INSET: f32 = 0.0008;
/// Metres. No needle penetration is put closer than this to the end of a row.
const SHORTEST: f32 = 0.0006;
/// Metres. The needle travels up to this far along the edge of a shape to avoid a thread trim.
const LONGEST_DETOUR: f32 = 0.04;
/// Metres. A longer straight move between visible rows would show as a stitch across them.
const LONGEST_HOP: f32 = 0.0015;

/// The part of a row that is inside a shape: the row's number, and the distances along it of the start and the end.
pub(super) type Span = (i32, f32, f32);

/// Parallel rows in the direction of the unit vector `along`. Row 0 passes through the origin.
#[derive(Clone, Copy)]
pub(super) struct Rows {
    pub along: Vec2,
    pub spacing: f32,
}

impl Rows {
    pub fn at(&self, row: i32, distance: f32) -> Vec2 {
        self.along.rotate(Vec2::new(distance, row as f32 * self.spacing))
    }

    /// The spans inside the outlines, sorted by row and then by distance along the row.
    pub fn spans(&self, outlines: &[Vec<Vec2>]) -> Vec<Span> {
        let own = |point: Vec2| Vec2::new(self.along.dot(point), self.along.perp_dot(point) / self.spacing);
        let mut crossings = Vec::new();
        for (a, b) in outlines.iter().flat_map(|outline| polygon::sides(outline)).map(|(a, b)| (own(a), own(b))) {
            let rows = a.y.min(b.y).ceil() as i32..a.y.max(b.y).ceil() as i32;
            crossings.extend(rows.map(|row| (row, a.x + (b.x - a.x) * (row as f32 - a.y) / (b.y - a.y))));
        }
        crossings.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        crossings.as_chunks().0.iter().map(|&[(row, from), (_, to)]| (row, from, to)).collect()
    }
}

/// Groups spans into stacks. Each span overlaps the one in the row before, so a stack can be sewn back and forth
/// without a jump.
pub(super) fn stacks(spans: &[Span]) -> Vec<Vec<Span>> {
    let (mut stacks, mut open): (Vec<Vec<Span>>, Vec<usize>) = Default::default();
    for row in spans.chunk_by(|a, b| a.0 == b.0) {
        let mut below = std::mem::take(&mut open);
        for &span @ (number, from, to) in row {
            let is_under = |&stack: &usize| {
                stacks[stack].last().is_some_and(|last| last.0 + 1 == number && last.1 < to && from < last.2)
            };
            let stack = below.iter().position(is_under).map_or(stacks.len(), |found| below.remove(found));
            stacks.resize_with(stacks.len().max(stack + 1), Vec::new);
            stacks[stack].push(span);
            open.push(stack);
        }
    }
    stacks
}

/// Sews rows, and routes the travel stitches between them so that they stay inside the shape.
struct RowStitcher {
    outlines: Vec<Vec<Vec2>>,
    /// Where travel stitches may go: the shape, grown by a small margin.
    allowed: Filled,
    runs: Vec<Run>,
}

impl RowStitcher {
    fn is_clear(&self, from: Vec2, to: Vec2) -> bool {
        let steps = (from.distance(to) / 0.0003).ceil();
        (1..steps as usize).all(|step| self.allowed.contains(from.lerp(to, step as f32 / steps)))
    }

    /// The shorter path round the outline that both points lie on, if there is one within `LONGEST_DETOUR`.
    fn detour(&self, from: Vec2, to: Vec2) -> Option<Vec<Vec2>> {
        self.outlines.iter().find_map(|outline| {
            let side =
                |at: Vec2| polygon::sides(outline).position(|(a, b)| polygon::distance_to_segment(at, a, b) < 0.00005);
            let (first, last, count) = (side(from)?, side(to)?, outline.len());
            let onward =
                (1..=(last + count - first) % count).map(|step| outline[(first + step) % count]).collect::<Vec<_>>();
            let back =
                (0..(first + count - last) % count).map(|step| outline[(first + count - step) % count]).collect();
            let paths = [onward, back].map(|corners| [&[from], &corners[..], &[to]].concat());
            let length = |path: &Vec<Vec2>| path.windows(2).map(|pair| pair[0].distance(pair[1])).sum::<f32>();
            paths
                .into_iter()
                .min_by(|a, b| length(a).total_cmp(&length(b)))
                .filter(|path| length(path) < LONGEST_DETOUR)
        })
    }

    /// Moves the needle to `to`, starting a new run if no path stays inside the shape. Unless `may_cross` is set, only
    /// a short move goes straight, because a longer one would show across the rows.
    fn travel(&mut self, to: Vec2, lay: Lay, may_cross: bool) {
        let path = self.runs.last().map(Run::end).and_then(|from| {
            match (may_cross || from.distance(to) < LONGEST_HOP) && self.is_clear(from, to) {
                true => Some(vec![to]),
                false => Some(lines::penetrations(&self.detour(from, to)?)),
            }
        });
        match path.zip(self.runs.last_mut()) {
            Some((path, run)) => path.into_iter().for_each(|penetration| {
                run.sew_to(penetration, Thread::FILL_STITCH, if may_cross { Lay::Hidden } else { lay })
            }),
            None => self.runs.push(Run::from(to)),
        }
    }

    fn sew(&mut self, rows: Rows, outlines: &[Vec<Vec2>], stagger: u32, lay: Lay) {
        let (mut waiting, mut may_cross) = (stacks(&rows.spans(outlines)), true);
        while !waiting.is_empty() {
            // Start at the stack corner that is nearest to the needle.
            let needle = self.runs.last().map_or(Vec2::NEG_ONE, Run::end);
            let gap = |&(stack, corner): &(usize, usize)| {
                let (row, from, to) = waiting[stack][corner / 2 * (waiting[stack].len() - 1)];
                rows.at(row, [from, to][corner % 2]).distance_squared(needle)
            };
            let corners = (0..waiting.len().min(200)).flat_map(|stack| (0..4).map(move |corner| (stack, corner)));
            let (stack, corner) = corners.min_by(|a, b| gap(a).total_cmp(&gap(b))).unwrap_or_default();
            let mut spans = waiting.remove(stack);
            if corner >= 2 {
                spans.reverse();
            }
            for (index, (row, from, to)) in spans.into_iter().enumerate() {
                let shift = row.rem_euclid(stagger as i32) as f32 / stagger as f32;
                let [first, last] = [from + SHORTEST, to - SHORTEST].map(|end| end / Thread::FILL_STITCH - shift);
                let inner = (first.ceil() as i32..=last.floor() as i32)
                    .map(|penetration| (penetration as f32 + shift) * Thread::FILL_STITCH);
                let mut penetrations: Vec<Vec2> =
                    [from].into_iter().chain(inner).chain([to]).map(|distance| rows.at(row, distance)).collect();
                if (index + corner) % 2 == 1 {
                    penetrations.reverse();
                }
                self.travel(penetrations[0], lay, std::mem::take(&mut may_cross) || lay == Lay::Hidden);
                if let Some(run) = self.runs.last_mut() {
                    penetrations.iter().for_each(|&penetration| run.sew_to(penetration, f32::MAX, lay));
                }
            }
        }
    }
}

pub(super) fn tatami(area: &Area, thread: &Thread) -> Vec<Run> {
    let along = Vec2::from_angle(thread.angle_degrees.to_radians());
    let mut stitcher =
        RowStitcher { outlines: Vec::new(), allowed: Filled::new(&area.grown(0.00012).outlines()), runs: Vec::new() };
    // Underlay would show between widely spaced rows.
    if thread.has_underlay && thread.spacing < 2.0 * Thread::DIAMETER {
        stitcher.outlines = area.simplified(0.0001).grown(-UNDERLAY_INSET).outlines();
        stitcher.sew(
            Rows { along: along.perp(), spacing: 3.0 * thread.spacing },
            &stitcher.outlines.clone(),
            thread.stagger,
            Lay::Hidden,
        );
    }
    stitcher.outlines = area.outlines();
    stitcher.sew(Rows { along, spacing: thread.spacing }, &area.outlines(), thread.stagger, Lay::Fill);
    stitcher.runs.retain(|run| run.0.len() > 1);
    stitcher.runs
}
