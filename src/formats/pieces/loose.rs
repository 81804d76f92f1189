//! Finds pattern pieces among unlabelled lines, by their geometry alone.

use super::Piece;
use crate::error::{Result, ensure};
use crate::geometry::area::Area;
use crate::geometry::curve::Polyline;
use crate::geometry::polygon::{self, Filled};
use glam::Vec2;

const MAX_LINES: usize = 20_000;
/// The limit on the lines that are joined into one outline, since that takes time in proportion to its square.
const MAX_CHAINED: usize = 5000;
/// Line ends closer than this are joined. This and the next two constants are shares of an outline's diagonal, so that
/// they hold in any unit.
pub(super) const TOUCHING: f32 = 0.001;
/// The furthest that a sew line may lie from its cut line.
const WIDEST_ALLOWANCE: f32 = 0.07;
/// A closed line that is smaller than this is a symbol, not a piece.
const SMALLEST_PIECE: f32 = 0.03;

pub(super) fn diagonal(points: &[Vec2]) -> f32 {
    let (min, max) = polygon::bounds(points);
    min.distance(max)
}

pub(crate) fn is_closed(line: &[Vec2]) -> bool {
    line.len() > 3 && line[0].distance(line[line.len() - 1]) <= TOUCHING * diagonal(line)
}

/// A closed line as a polygon, without the repeat of its first point.
pub(crate) fn outline(line: &[Vec2]) -> Vec<Vec2> {
    line[..line.len() - usize::from(line.len() > 1 && line[0] == line[line.len() - 1])].to_vec()
}

/// Joins open lines end to end, reversing them where needed.
pub(crate) fn chained(lines: Vec<Vec<Vec2>>) -> Result<Vec<Vec<Vec2>>> {
    ensure!(
        lines.len() <= MAX_CHAINED,
        "it has {} separate lines in one place, and the limit is {MAX_CHAINED}",
        lines.len()
    );
    let reach = TOUCHING * lines.iter().map(|line| diagonal(line)).fold(0.0, f32::max);
    let (mut done, mut open): (Vec<_>, Vec<_>) =
        lines.into_iter().filter(|line| line.len() > 1).partition(|line| is_closed(line));
    while let Some(mut chain) = open.pop() {
        for _ in 0..2 {
            while !is_closed(&chain) {
                let end = chain[chain.len() - 1];
                let gap = |line: &Vec<Vec2>| end.distance(line[0]).min(end.distance(line[line.len() - 1]));
                let nearest = (0..open.len()).min_by(|&a, &b| gap(&open[a]).total_cmp(&gap(&open[b])));
                let Some(mut next) = nearest.filter(|&k| gap(&open[k]) <= reach).map(|k| open.swap_remove(k)) else {
                    break;
                };
                if end.distance(next[0]) > end.distance(next[next.len() - 1]) {
                    next.reverse();
                }
                chain.extend(&next[1..]);
            }
            chain.reverse();
        }
        done.push(chain);
    }
    Ok(done)
}

/// The share of a line's length that passes a test, estimated from 40 samples.
fn share(line: &[Vec2], passes: impl Fn(Vec2) -> bool) -> f32 {
    let line = Polyline::new(line.to_vec());
    (0..40).filter(|&step| passes(line.at((step as f32 + 0.5) / 40.0))).count() as f32 / 40.0
}

/// Whether `inner` runs just inside `cut` all the way round. `scale` is the diagonal of the largest piece.
pub(crate) fn is_sew_line(inner: &[Vec2], cut: &[Vec2], scale: f32) -> bool {
    let ratio = (polygon::signed_area(inner) / polygon::signed_area(cut)).abs();
    let follows = |own: &[Vec2], other: &[Vec2]| {
        share(own, |point| polygon::distance_to_outline(other, point) < WIDEST_ALLOWANCE * scale)
    };
    let is_within = |point| polygon::distance_outside(cut, point) < 2.0 * TOUCHING * scale;
    (0.2..1.002).contains(&ratio)
        && follows(cut, inner) > 0.9
        && follows(inner, cut) > 0.5
        && share(inner, is_within) > 0.9
}

/// Whether the line is an axis-aligned rectangle.
pub(crate) fn is_box(line: &[Vec2]) -> bool {
    let (min, max) = polygon::bounds(line);
    is_closed(line) && polygon::signed_area(line).abs() > 0.999 * (max - min).element_product()
}

/// The cut line that open lines just outside a sew line make. They may leave gaps, and are missing along a fold.
fn cut_line_around(sew: &[Vec2], outside: &[&Vec<Vec2>], scale: f32) -> Option<Vec<Vec2>> {
    let around = Polyline::new([sew, &sew[..1]].concat());
    let mut parts = vec![sew.to_vec()];
    for line in chained(outside.iter().copied().cloned().collect()).ok()? {
        // Each short step of a line adds the cloth between itself and the sew line.
        let steps = |pair: &[Vec2]| {
            let (from, to, count) =
                (pair[0], pair[1], (pair[0].distance(pair[1]) / (0.01 * scale)).ceil().clamp(1.0, 200.0));
            (0..count as u8).map(move |step| from.lerp(to, f32::from(step) / count))
        };
        let points: Vec<Vec2> = line.windows(2).flat_map(steps).chain(line.last().copied()).collect();
        let foot = |point: &Vec2| point.lerp(around.at(around.nearest(*point).0), 1.05);
        let feet: Vec<Vec2> = points.iter().map(foot).collect();
        parts.extend(points.windows(2).zip(feet.windows(2)).map(|(own, feet)| vec![own[0], own[1], feet[1], feet[0]]));
    }
    parts.iter_mut().filter(|part| polygon::signed_area(part) < 0.0).for_each(|part| part.reverse());
    let area = |line: &[Vec2]| polygon::signed_area(line).abs();
    let cut = Area::non_zero(&parts)
        .simplified(1e-5 * scale)
        .outlines()
        .into_iter()
        .max_by(|a, b| area(a).total_cmp(&area(b)))?;
    let drawn: f32 = outside.iter().map(|line| Polyline::new(line.to_vec()).length()).sum();
    (drawn > 0.3 * around.length() && is_sew_line(sew, &cut, scale)).then_some(cut)
}

/// Makes a piece of each outermost closed line, and of open lines that close up. With each piece comes the index in
/// `drawn` of its sew line, or of its outline if it has no sew line.
pub(crate) fn gather(drawn: &[Vec<Vec2>]) -> Result<Vec<(Piece, usize)>> {
    ensure!(drawn.len() <= MAX_LINES, "it has {} lines, and the limit is {MAX_LINES}", drawn.len());
    let (lines, sources): (Vec<Vec<Vec2>>, Vec<usize>) = super::faces::closed_up(drawn).into_iter().unzip();
    let area = |k: usize| polygon::signed_area(&lines[k]).abs();
    let mut closed: Vec<usize> = (0..lines.len()).filter(|&k| is_closed(&lines[k]) && area(k) > 0.0).collect();
    closed.sort_by(|&a, &b| area(b).total_cmp(&area(a)));
    let (boxes, shapes): (Vec<usize>, Vec<usize>) = closed.iter().partition(|&&k| is_box(&lines[k]));
    let scale = shapes.first().or(boxes.first()).map_or(0.0, |&k| diagonal(&lines[k]));
    closed.retain(|&k| diagonal(&lines[k]) > SMALLEST_PIECE * scale);
    // A rectangle that surrounds or crosses whole pieces is a page frame or a print tile, not a piece.
    let is_frame = |k: usize| {
        let takes_in = |&other: &usize| {
            let (is_large, inside) = (diagonal(&lines[other]) > 0.45 * diagonal(&lines[k]), || {
                share(&lines[other], |point| polygon::contains(&lines[k], point))
            });
            other != k && is_large && inside() > 0.1 && !is_sew_line(&lines[other], &lines[k], scale)
        };
        boxes.contains(&k) && shapes.iter().take(50).any(takes_in)
    };
    let (mut pieces, mut taken): (Vec<(Piece, usize, Filled)>, _) = (Vec::new(), vec![false; lines.len()]);
    for k in closed {
        let around = pieces.iter_mut().find(|(piece, _, filled)| {
            share(&lines[k], |point| filled.contains(point)) > 0.8
                || area(k) > 0.2 * piece.area() && piece.sew.is_empty() && is_sew_line(&lines[k], &piece.cut, scale)
        });
        taken[k] = true;
        match around {
            _ if is_frame(k) => {}
            Some((piece, line, _)) if piece.sew.is_empty() && is_sew_line(&lines[k], &piece.cut, scale) => {
                piece.sew = outline(&lines[k]);
                *line = k;
            }
            Some(_) => taken[k] = false,
            None => pieces.push((Piece { cut: outline(&lines[k]), ..Piece::default() }, k, Filled::new(&lines[k..=k]))),
        }
        ensure!(pieces.len() <= super::MAX_PIECES, "it is over the limit of {} pieces", super::MAX_PIECES);
    }
    let mut outside = vec![Vec::new(); pieces.len()];
    for line in (0..lines.len()).filter(|&k| !taken[k] && lines[k].len() > 1).map(|k| &lines[k]) {
        let (min, max) = polygon::bounds(line);
        let is_near = |piece: &Piece| {
            let ((low, high), reach) = (polygon::bounds(&piece.cut), WIDEST_ALLOWANCE * scale);
            min.cmpge(low - reach).all() && max.cmple(high + reach).all()
        };
        // The mean distance from the line to a piece that it runs just outside of.
        let gap = |(piece, _, filled): &(Piece, usize, Filled)| {
            let is_outside = piece.sew.is_empty() && is_near(piece) && share(line, |at| filled.contains(at)) < 0.2;
            let gaps = is_outside.then(|| line.iter().map(|&at| polygon::distance_to_outline(&piece.cut, at)))?;
            Some(gaps.sum::<f32>() / line.len() as f32).filter(|&gap| gap < WIDEST_ALLOWANCE * scale)
        };
        let is_inside =
            |(piece, _, filled): &(Piece, usize, Filled)| is_near(piece) && share(line, |at| filled.contains(at)) > 0.6;
        let gaps = pieces.iter().enumerate().filter_map(|(index, own)| Some((index, gap(own)?)));
        match (pieces.iter().position(is_inside), gaps.min_by(|a, b| a.1.total_cmp(&b.1))) {
            (Some(index), _) => pieces[index].0.lines.push(line.clone()),
            (None, Some((index, _))) => outside[index].push(line),
            (None, None) => {}
        }
    }
    for ((piece, ..), outside) in pieces.iter_mut().zip(outside).filter(|own| !own.1.is_empty()) {
        if let Some(cut) = cut_line_around(&piece.cut, &outside, scale) {
            piece.sew = std::mem::replace(&mut piece.cut, cut);
        }
    }
    pieces.sort_by_key(|piece| piece.1);
    Ok(pieces.into_iter().map(|(piece, line, _)| (piece, sources[line])).collect())
}
