//! Packs outlines into the shortest length of a strip.
//!
//! The strip is divided into narrow rows along its length, and each outline is the intervals that it covers in each row.
//! Outlines are laid one by one as far left as they go, holes included, and simulated annealing searches for their order:
//! a semi-discrete bottom-left fill.

use super::polygon;
use super::random::Random;
use glam::Vec2;
use rayon::prelude::*;

/// The width of a row in metres, at most.
const ROW: f32 = 0.004;
/// Gaps in a row that are shorter than this many metres are counted as covered.
const SMALLEST_GAP: f32 = 0.012;
/// The search orders only this many of the largest outlines. The others fill the holes afterwards.
const SEARCHED: usize = 40;
/// The number of searches that are run side by side. It is fixed, so that the result does not depend on the cores.
const CHAINS: u64 = 4;
/// Metres of length that a piece gives up for each metre that it comes nearer to one edge of the strip.
const LEANINGS: [f32; 6] = [0.01, -0.01, 0.12, -0.12, 0.5, -0.5];

#[derive(Clone, Copy)]
pub(crate) struct Strip {
    pub width: f32,
    pub may_turn: bool,
    /// The origin of each outline's plane is laid on a grid of this spacing. Zero leaves that axis free.
    pub grid: Vec2,
}

type Intervals = Vec<[f32; 2]>;

/// An outline in one of its two directions, from the lower left corner of its bounding box.
struct Shape {
    /// Each interval with its row, in an order that spreads them over the outline so that an overlap is found early.
    intervals: Vec<(usize, [f32; 2])>,
    rows: usize,
    size: Vec2,
    origin: Vec2,
}

/// Adds an interval to a row that is sorted, and joins those that it comes close to.
fn cover(row: &mut Intervals, [mut from, mut to]: [f32; 2]) {
    let first = row.partition_point(|own| own[1] < from - SMALLEST_GAP);
    let end = row.partition_point(|own| own[0] <= to + SMALLEST_GAP);
    if first < end {
        (from, to) = (from.min(row[first][0]), to.max(row[end - 1][1]));
    }
    row.splice(first..end, [[from, to]]);
}

impl Shape {
    fn new(outline: &[Vec2], sign: f32, height: f32) -> Self {
        let turned: Vec<Vec2> = outline.iter().map(|&at| sign * at).collect();
        let (min, max) = polygon::bounds(&turned);
        let points: Vec<Vec2> = turned.iter().map(|at| at - min).collect();
        let count = (((max.y - min.y) / height - 1e-3).ceil() as usize).max(1);
        let mut rows = vec![Intervals::new(); count];
        for (a, b) in polygon::sides(&points) {
            let (low, high) = (a.y.min(b.y), a.y.max(b.y));
            let crossed = rows
                .iter_mut()
                .enumerate()
                .take((high / height) as usize + 1)
                .skip(((low / height) as usize).min(count - 1));
            for (index, row) in crossed {
                let x = |y: f32| a.x + (b.x - a.x) * (y.clamp(low, high) - a.y) / (b.y - a.y);
                let [from, to] =
                    if high - low < 1e-6 { [a.x, b.x] } else { [index, index + 1].map(|edge| x(edge as f32 * height)) };
                cover(row, [from.min(to), from.max(to)]);
            }
        }
        for (index, row) in rows.iter_mut().enumerate() {
            let crossings = polygon::crossings_at(&points, (index as f32 + 0.5) * height);
            crossings.chunks_exact(2).for_each(|inside| cover(row, [inside[0], inside[1]]));
        }
        let mut intervals: Vec<_> = rows
            .into_iter()
            .enumerate()
            .flat_map(|(index, row)| row.into_iter().map(move |own| (index, own)))
            .collect();
        intervals.sort_by_key(|own| own.0.reverse_bits());
        Self { intervals, rows: count, size: max - min, origin: -min }
    }
}

/// How one outline is laid.
#[derive(Clone, Copy)]
struct Choice {
    outline: usize,
    /// With none, it is turned whichever way lies further left.
    is_turned: Option<bool>,
    leaning: f32,
}

/// The x and the row of a shape's corner, and whether it is turned.
type Place = (f32, usize, bool);

struct Nest {
    shapes: Vec<[Shape; 2]>,
    strip: Strip,
    rows: usize,
    height: f32,
}

impl Nest {
    /// The least x at which a shape fits with its corner in a row, if that is under `bound`.
    fn leftmost(&self, taken: &[Intervals], shape: &Shape, row: usize, bound: f32) -> Option<f32> {
        let step = self.strip.grid.x;
        let on_grid =
            |x: f32| if step > 0.0 { ((x + shape.origin.x) / step).ceil() * step - shape.origin.x } else { x };
        let (mut x, mut clear) = (on_grid(0.0), 0);
        for &(offset, [from, to]) in shape.intervals.iter().cycle() {
            for own in &taken[row + offset] {
                if own[1] > x + from && own[0] < x + to {
                    (x, clear) = (on_grid(own[1] - from + 1e-4), 0);
                }
            }
            clear += 1;
            if x >= bound || clear >= shape.intervals.len() {
                break;
            }
        }
        (x < bound).then_some(x)
    }

    fn place(&self, taken: &[Intervals], choice: Choice) -> Place {
        let (mut best, mut place) = (f32::MAX, (0.0, 0, false));
        for is_turned in [false, true].into_iter().filter(|&own| choice.is_turned.is_none_or(|wanted| wanted == own)) {
            let (shape, step) = (&self.shapes[choice.outline][usize::from(is_turned)], self.strip.grid.y);
            let last = self.rows - shape.rows;
            let off_grid = |row: usize| {
                ((row as f32 * self.height + shape.origin.y + step / 2.0).rem_euclid(step) - step / 2.0).abs()
            };
            // A piece that is too wide to be moved onto the grid is laid off it.
            let is_matched = step > 0.0 && (0..=last).any(|row| off_grid(row) <= self.height / 2.0);
            for away in 0..=last {
                let (row, cost) = (
                    if choice.leaning > 0.0 { away } else { last - away },
                    choice.leaning.abs() * away as f32 * self.height,
                );
                if cost >= best {
                    break;
                }
                if (!is_matched || off_grid(row) <= self.height / 2.0)
                    && let Some(x) = self.leftmost(taken, shape, row, best - cost)
                {
                    (best, place) = (x + cost, (x, row, is_turned));
                }
            }
        }
        place
    }

    /// Lays the outlines in turn, the first of them at the places that are `known`. Returns all their places, the length,
    /// and the mean length of a row.
    fn lay(&self, order: &[Choice], known: &[Place]) -> (Vec<Place>, f32, f32) {
        let (mut taken, mut places, mut length) = (vec![Intervals::new(); self.rows], Vec::new(), 0.0_f32);
        for (index, &choice) in order.iter().enumerate() {
            let place @ (x, row, is_turned) = known.get(index).copied().unwrap_or_else(|| self.place(&taken, choice));
            let shape = &self.shapes[choice.outline][usize::from(is_turned)];
            shape.intervals.iter().for_each(|&(offset, own)| cover(&mut taken[row + offset], own.map(|end| x + end)));
            length = length.max(x + shape.size.x);
            places.push(place);
        }
        (places, length, taken.iter().filter_map(|row| Some(row.last()?[1])).sum::<f32>() / self.rows as f32)
    }

    /// The best order that one chain of annealing finds for the first outlines, with their places.
    fn anneal(&self, mut order: Vec<Choice>, tries: usize, seed: u64) -> (Vec<Choice>, Vec<Place>) {
        let (mut random, count) = (Random::with_seed(seed), order.len());
        let cost = |&(_, length, mean): &(_, f32, f32)| length + 0.5 * mean;
        let mut current = self.lay(&order, &[]);
        let (mut best, heat) = ((cost(&current), order.clone(), current.0.clone()), 0.008 * cost(&current));
        for done in 0..tries {
            let (mut tried, first, second) = (order.clone(), random.index(count), random.index(count));
            let changed = match random.index(5) {
                0 if self.strip.may_turn => {
                    tried[first].is_turned = Some(!current.0[first].2);
                    first
                }
                0 | 1 => {
                    tried[first].leaning = LEANINGS[random.index(LEANINGS.len())];
                    first
                }
                2 => {
                    let moved = tried.remove(first);
                    tried.insert(second, moved);
                    first.min(second)
                }
                _ => {
                    let near = (first + 1 + second % 6).min(count - 1);
                    tried.swap(first, near);
                    first
                }
            };
            let next = self.lay(&tried, &current.0[..changed]);
            if cost(&next) <= cost(&current) - heat * (1.0 - done as f32 / tries as f32) * random.f32().max(1e-6).ln() {
                (order, current) = (tried, next);
                if cost(&current) < best.0 {
                    best = (cost(&current), order.clone(), current.0.clone());
                }
            }
        }
        (best.1, best.2)
    }
}

/// Returns for each outline the lower left corner of its bounding box, and whether it is turned by half a circle. The strip
/// runs along x from the origin. No outline may be taller than it is wide. `effort` is the number of orders that each
/// search tries for each outline.
pub(crate) fn nested(outlines: &[Vec<Vec2>], strip: Strip, effort: usize) -> Vec<(Vec2, bool)> {
    let rows = (strip.width / ROW).ceil();
    let height = strip.width / rows;
    let shapes = outlines.par_iter().map(|own| [1.0, -1.0].map(|sign| Shape::new(own, sign, height))).collect();
    let nest = Nest { shapes, strip, rows: rows as usize, height };
    let choice = |outline| Choice { outline, is_turned: (!strip.may_turn).then_some(false), leaning: LEANINGS[0] };
    let mut all: Vec<Choice> = (0..outlines.len()).map(choice).collect();
    let area = |own: &Choice| polygon::signed_area(&outlines[own.outline]).abs();
    all.sort_by(|a, b| area(b).total_cmp(&area(a)));
    let (large, small) = all.split_at(all.len().min(SEARCHED));
    let search = |seed: u64| {
        let (order, places) = nest.anneal(large.to_vec(), effort * large.len(), seed + 1);
        let order = [&order[..], small].concat();
        let (places, length, _) = nest.lay(&order, &places);
        (length, order, places)
    };
    let found: Vec<_> = (0..if effort > 0 { CHAINS } else { 1 }).into_par_iter().map(search).collect();
    let mut result = vec![(Vec2::ZERO, false); outlines.len()];
    for (_, order, places) in found.into_iter().min_by(|a, b| a.0.total_cmp(&b.0)).into_iter() {
        for (choice, (x, row, is_turned)) in order.into_iter().zip(places) {
            result[choice.outline] = (Vec2::new(x, row as f32 * height), is_turned);
        }
    }
    result
}

/// An outline as it lies at a place that [`nested`] gave.
pub(crate) fn laid(outline: &[Vec2], corner: Vec2, is_turned: bool) -> Vec<Vec2> {
    let turned: Vec<Vec2> = outline.iter().map(|&at| if is_turned { -at } else { at }).collect();
    let shift = corner - polygon::bounds(&turned).0;
    turned.into_iter().map(|at| at + shift).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::area::Area;
    use glam::vec2;

    fn packed(outlines: &[Vec<Vec2>], strip: Strip) -> Vec<Vec<Vec2>> {
        let places = nested(outlines, strip, 10);
        outlines.iter().zip(places).map(|(own, (corner, is_turned))| laid(own, corner, is_turned)).collect()
    }

    #[test]
    fn triangles_interlock_only_if_they_may_be_turned() {
        let triangles = vec![vec![Vec2::ZERO, vec2(0.5, 0.0), vec2(0.0, 1.0)]; 2];
        for (may_turn, length) in [(true, 0.5), (false, 1.0)] {
            let all = packed(&triangles, Strip { width: 1.0, may_turn, grid: Vec2::ZERO }).concat();
            assert!((polygon::bounds(&all).1.x - length).abs() < 0.004, "{may_turn}");
        }
    }

    #[test]
    fn random_outlines_stay_on_the_strip_and_the_grid_and_never_overlap() {
        let mut random = fastrand::Rng::with_seed(4);
        for grid in [Vec2::ZERO, vec2(0.05, 0.07)] {
            let mut star = |size: f32| {
                (0..9).map(|step| size * (0.3 + random.f32()) * Vec2::from_angle(0.698 * step as f32)).collect()
            };
            let outlines: Vec<Vec<Vec2>> = (1..=14).map(|size| star(0.02 * size as f32)).collect();
            let all = packed(&outlines, Strip { width: 0.9, may_turn: grid == Vec2::ZERO, grid });
            let (min, max) = polygon::bounds(&all.concat());
            assert!(min.min_element() > -1e-5 && max.y < 0.9 + 1e-5);
            let sum: f32 = all.iter().map(|own| polygon::signed_area(own)).sum();
            assert!((Area::non_zero(&all).size() - sum).abs() < 1e-5);
            for (placed, own) in all.iter().zip(&outlines).filter(|_| grid != Vec2::ZERO) {
                let origin = (placed[0] - own[0]) / grid;
                assert!(((origin - origin.round()) * grid).abs().max_element() < 0.0021, "{origin}");
            }
        }
    }
}
