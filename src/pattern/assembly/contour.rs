//! A piece's outline as it is once its darts are closed, with the places at which a side could end.

use crate::geometry::area::resampled;
use crate::geometry::curve::Polyline;
use crate::geometry::polygon;
use glam::Vec2;

/// The greatest distance in metres between two points, and from the true outline.
const STEP: f32 = 0.01;
const TOLERANCE: f32 = 0.0002;
/// The distances in metres over which a turn is measured: for a sharp corner, and for one that is rounded.
const SHARP: f32 = 0.005;
const ROUNDED: f32 = 0.06;
/// The least turn in degrees of a sharp corner, and of a rounded one.
const LEAST_SHARP: f32 = 14.0;
const LEAST_ROUNDED: f32 = 35.0;
/// The outline turns back by more than this many degrees at the tip of a dart.
const DART_TIP: f32 = 120.0;
/// A dart with curved legs may turn by only this much, if its mouth is less than this share of its legs.
const BLUNT_TIP: f32 = 80.0;
const NARROW: f32 = 0.68;
/// The leg of a dart ends where the outline has turned by this many degrees.
const DART_MOUTH: f32 = 25.0;
/// The legs of a dart differ in length by less than this factor.
const UNEVEN_LEGS: f32 = 1.6;
/// The widest mouth of a slot, in metres.
const SLOT: f32 = 0.015;
const MAX_CORNERS: usize = 22;

#[derive(Clone, Copy)]
pub(super) struct Dart {
    pub tip: Vec2,
    /// The length in metres of the leg that runs to the tip, and of the one that leaves it.
    pub legs: [f32; 2],
}

#[derive(Clone, Copy)]
pub(super) struct Corner {
    /// An index into the contour's points.
    pub point: usize,
    /// Degrees by which the outline turns left at the point itself, and over the cloth around it.
    pub sharp: f32,
    pub rounded: f32,
}

/// Indices count on past the last point, round the outline again.
#[derive(Clone)]
pub(super) struct Contour {
    /// Anticlockwise, with the darts.
    pub outline: Vec<Vec2>,
    /// The indices in `outline` of the points that are not inside a dart.
    kept: Vec<usize>,
    /// The length up to each point, without the mouths of darts, and twice the area that is swept about the origin.
    sums: Vec<(f32, f32)>,
    pub darts: Vec<Dart>,
    pub corners: Vec<Corner>,
}

/// The turn in degrees at a point of a closed line, between the chords that reach `reach` metres to each side.
fn turn(points: &[Vec2], index: usize, reach: f32) -> f32 {
    let count = points.len();
    let chord = |step: usize| {
        let (mut at, mut left) = (index, reach);
        for _ in 0..count {
            let (from, to) = (points[at], points[(at + step) % count]);
            if from.distance(to) >= left {
                return from.move_towards(to, left) - points[index];
            }
            left -= from.distance(to);
            at = (at + step) % count;
        }
        Vec2::X
    };
    let (before, after) = (-chord(count - 1), chord(1));
    before.perp_dot(after).atan2(before.dot(after)).to_degrees()
}

/// Each dart, with the indices of the points at its mouth.
fn darts(outline: &[Vec2]) -> Vec<(Dart, [usize; 2])> {
    let (count, turns): (_, Vec<f32>) =
        (outline.len(), (0..outline.len()).map(|at| turn(outline, at, SHARP)).collect());
    // The first two places at which a leg could end, with its length to each. A dart may turn a corner on its way out.
    let leg = |tip: usize, step: usize| {
        let (mut at, mut length, mut ends) = (tip, 0.0, Vec::<(usize, f32)>::new());
        for _ in 0..count / 2 {
            length += outline[at].distance(outline[(at + step) % count]);
            at = (at + step) % count;
            let is_a_corner = turns[at] > DART_MOUTH && turns[at] >= turns[(at + step) % count];
            if is_a_corner && ends.len() < 2 && length > ends.last().map_or(0.0, |own| own.1) + 2.0 * SHARP {
                ends.push((at, length));
            }
        }
        ends
    };
    let mouth = |tip: usize| {
        let ([before, after], mut pairs) = ([count - 1, 1].map(|step| leg(tip, step)), Vec::new());
        for (own, other) in [(0, 0), (0, 1), (1, 0)]
            .into_iter()
            .filter_map(|(own, other)| Some((*before.get(own)?, *after.get(other)?)))
        {
            let is_narrow = pairs.is_empty() || outline[own.0].distance(outline[other.0]) < 0.2 * own.1;
            pairs.push((if is_narrow { (own.1 / other.1).ln().abs() } else { f32::MAX }, own, other));
        }
        pairs
            .into_iter()
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .filter(|own| own.0 < UNEVEN_LEGS.ln())
            .map(|own| (own.1, own.2))
    };
    let (mut found, mut is_taken) = (Vec::new(), vec![false; count]);
    for tip in 0..count {
        // The two sides of a slit coincide, so the sign of the turn at its tip is not known.
        let is_sharp = turns[tip] < -DART_TIP || turns[tip] > 179.0;
        let is_a_tip = is_sharp || turns[tip] < -BLUNT_TIP;
        let is_sharpest = [1, count - 1].iter().all(|step| turns[tip].abs() >= turns[(tip + step) % count].abs());
        let Some(((from, before), (to, after))) = (is_a_tip && is_sharpest).then(|| mouth(tip)).flatten() else {
            continue;
        };
        let inside = || (from + 1..from + (to + count - from) % count).map(|at| at % count);
        let is_narrow = is_sharp || outline[from].distance(outline[to]) < NARROW * before.min(after);
        if is_narrow && !inside().chain([from, to]).any(|at| is_taken[at]) {
            inside().for_each(|at| is_taken[at] = true);
            found.push((Dart { tip: outline[tip], legs: [before, after] }, [from, to]));
        }
    }
    // A slot with a narrow mouth is closed as a dart is, whatever the shape of its end.
    let corners: Vec<usize> =
        (0..count).filter(|&at| turns[at] > 2.0 * DART_MOUTH && !is_taken[at]).take(4 * MAX_CORNERS).collect();
    for (&from, &to) in corners.iter().flat_map(|from| corners.iter().map(move |to| (from, to))) {
        let steps = (to + count - from) % count;
        if outline[from].distance(outline[to]) < SLOT
            && (4..count / 2).contains(&steps)
            && !(0..=steps).any(|step| is_taken[(from + step) % count])
        {
            let slot = Polyline::new((0..=steps).map(|step| outline[(from + step) % count]).collect());
            if slot.length() > 6.0 * SLOT && polygon::signed_area(&slot.points) < 0.0 {
                (1..steps).for_each(|step| is_taken[(from + step) % count] = true);
                found.push((Dart { tip: slot.at(0.5), legs: [slot.length() / 2.0; 2] }, [from, to]));
            }
        }
    }
    found
}

impl Contour {
    /// `notches` may end a side where there is no corner. Returns `None` for an outline that encloses nothing.
    pub fn new(outline: &[Vec2], notches: &[Vec2]) -> Option<Self> {
        (outline.len() > 2).then_some(())?;
        let mut outline = resampled(outline, TOLERANCE, STEP);
        outline.dedup_by(|a, b| a.distance(*b) < TOLERANCE);
        if polygon::signed_area(&outline) < 0.0 {
            outline.reverse();
        }
        let (count, found) = (outline.len(), darts(&outline));
        let is_inside = |at: usize, [from, to]: [usize; 2]| {
            (1..(to + count - from) % count).contains(&((at + count - from) % count))
        };
        let kept: Vec<usize> = (0..count).filter(|&at| !found.iter().any(|own| is_inside(at, own.1))).collect();
        (kept.len() > 3).then_some(())?;
        let darts = found.into_iter().map(|own| own.0).collect();
        let mut contour = Self { outline, kept, sums: vec![(0.0, 0.0)], darts, corners: Vec::new() };
        for index in 0..contour.count() {
            let ((length, swept), from, to) = (contour.sums[index], contour.point(index), contour.point(index + 1));
            let step = if contour.is_mouth(index) { 0.0 } else { from.distance(to) };
            contour.sums.push((length + step, swept + from.perp_dot(to)));
        }
        contour.corners = contour.find_corners(notches);
        Some(contour)
    }

    fn find_corners(&self, notches: &[Vec2]) -> Vec<Corner> {
        let points: Vec<Vec2> = (0..self.count()).map(|index| self.point(index)).collect();
        let corner =
            |point| Corner { point, sharp: turn(&points, point, SHARP), rounded: turn(&points, point, ROUNDED) };
        let mut all: Vec<Corner> = (0..points.len()).map(corner).collect();
        let mut chosen: Vec<Corner> = Vec::new();
        let mut choose = |own: Corner, apart: f32| {
            if chosen.len() < MAX_CORNERS
                && chosen.iter().all(|other| points[other.point].distance(points[own.point]) > apart)
            {
                chosen.push(own);
            }
        };
        all.sort_by(|a, b| b.sharp.abs().total_cmp(&a.sharp.abs()));
        all.iter().filter(|own| own.sharp.abs() > LEAST_SHARP).for_each(|&own| choose(own, 1.5 * SHARP));
        all.sort_by(|a, b| b.rounded.total_cmp(&a.rounded));
        all.iter().filter(|own| own.rounded > LEAST_ROUNDED).for_each(|&own| choose(own, ROUNDED));
        // A side may also end at the fullest point of a gentle curve, as a side seam does at a shallow armhole.
        let is_fullest = |own: &&Corner| {
            let is_near = |other: &&Corner| points[other.point].distance(points[own.point]) < ROUNDED / 2.0;
            own.rounded > LEAST_SHARP / 2.0 && all.iter().filter(is_near).all(|other| other.rounded <= own.rounded)
        };
        all.iter().filter(is_fullest).for_each(|&own| choose(own, ROUNDED));
        for notch in notches {
            let nearest =
                all.iter().min_by(|a, b| notch.distance(points[a.point]).total_cmp(&notch.distance(points[b.point])));
            nearest.into_iter().for_each(|&own| choose(own, 2.0 * STEP));
        }
        chosen.sort_by_key(|own| own.point);
        chosen
    }

    pub fn count(&self) -> usize {
        self.kept.len()
    }

    pub fn point(&self, index: usize) -> Vec2 {
        self.outline[self.kept[index % self.count()]]
    }

    /// Whether the step from a point to the next is across the mouth of a dart.
    fn is_mouth(&self, index: usize) -> bool {
        (self.kept[index % self.count()] + 1) % self.outline.len() != self.kept[(index + 1) % self.count()]
    }

    fn sum(&self, index: usize) -> Vec2 {
        Vec2::from(self.sums[index % self.count()])
            + (index / self.count()) as f32 * Vec2::from(self.sums[self.count()])
    }

    /// The length in metres from one point to a later one, once the darts between them are closed.
    pub fn length(&self, [from, to]: [usize; 2]) -> f32 {
        self.sum(to).x - self.sum(from).x
    }

    /// The area between a side and its chord, over the square of the chord. It is positive where the side is convex.
    pub fn bulge(&self, [from, to]: [usize; 2]) -> f32 {
        let (start, end) = (self.point(from), self.point(to));
        (self.sum(to).y - self.sum(from).y + end.perp_dot(start)) / 2.0 / start.distance_squared(end).max(1e-6)
    }

    pub fn points(&self, [from, to]: [usize; 2]) -> impl Iterator<Item = Vec2> {
        (from..=to).map(|index| self.point(index))
    }

    /// The point at a distance in metres along a side.
    pub fn at(&self, [from, to]: [usize; 2], metres: f32) -> Vec2 {
        let index = (from..to).find(|&index| self.length([from, index + 1]) >= metres).unwrap_or(to.max(from + 1) - 1);
        self.point(index).move_towards(self.point(index + 1), (metres - self.length([from, index])).max(0.0))
    }

    /// The distances in metres along a side at which it has darts.
    pub fn mouths(&self, [from, to]: [usize; 2]) -> impl Iterator<Item = f32> {
        (from..to).filter(|&index| self.is_mouth(index)).map(move |index| self.length([from, index]))
    }

    /// The corners that lie between the ends of a side, each with its index counted as the side's are.
    pub fn corners_in(&self, [from, to]: [usize; 2]) -> Vec<Corner> {
        let laps = (0..3).flat_map(|lap| {
            self.corners.iter().map(move |own| Corner { point: own.point + lap * self.count(), ..*own })
        });
        laps.filter(|own| from < own.point && own.point < to).collect()
    }

    /// The outline from one point on to a later one, with its darts.
    pub fn outline_between(&self, [from, to]: [usize; 2]) -> Vec<Vec2> {
        let (count, [start, end]) = (self.outline.len(), [from, to].map(|index| self.kept[index % self.count()]));
        (0..=(end + count - start) % count).map(|step| self.outline[(start + step) % count]).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_dart_is_left_out_of_its_side() {
        let corners = [(0.0, 0.0), (0.3, 0.0), (0.3, 0.5), (0.17, 0.5), (0.15, 0.38), (0.13, 0.5), (0.0, 0.5)];
        let contour = Contour::new(&corners.map(Vec2::from), &[]).unwrap();
        assert_eq!((contour.darts.len(), contour.corners.len()), (1, 4));
        assert!((contour.length([0, contour.count()]) - 1.56).abs() < 1e-5);
        assert!(contour.darts[0].legs.iter().all(|leg| (leg - 0.12_f32.hypot(0.02)).abs() < 1e-5));
    }
}
