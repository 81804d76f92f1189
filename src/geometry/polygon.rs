//! Closed plane polygons, given as their corners in order.

use glam::Vec2;

pub(crate) fn sides(polygon: &[Vec2]) -> impl Iterator<Item = (Vec2, Vec2)> {
    polygon.iter().copied().zip(polygon.iter().copied().cycle().skip(1))
}

/// Positive when the corners run anticlockwise.
pub(crate) fn signed_area(polygon: &[Vec2]) -> f32 {
    sides(polygon).map(|(a, b)| a.as_dvec2().perp_dot(b.as_dvec2())).sum::<f64>() as f32 / 2.0
}

/// The lower left and upper right corners.
pub(crate) fn bounds(points: &[Vec2]) -> (Vec2, Vec2) {
    let grow = |(min, max): (Vec2, Vec2), &p: &Vec2| (min.min(p), max.max(p));
    points.iter().fold((Vec2::INFINITY, Vec2::NEG_INFINITY), grow)
}

/// The x at which the outline crosses the horizontal line at `y`, in ascending order. Each pair bounds an inside span.
pub(crate) fn crossings_at(polygon: &[Vec2], y: f32) -> Vec<f32> {
    let mut xs: Vec<f32> = sides(polygon)
        .filter(|(a, b)| (a.y > y) != (b.y > y))
        .map(|(a, b)| a.x + (b.x - a.x) * (y - a.y) / (b.y - a.y))
        .collect();
    xs.sort_by(f32::total_cmp);
    xs
}

pub(crate) fn contains(polygon: &[Vec2], point: Vec2) -> bool {
    crossings_at(polygon, point.y).iter().filter(|&&x| x < point.x).count() % 2 == 1
}

/// The area inside some outlines by the even-odd rule, indexed for fast point tests.
pub(crate) struct Filled {
    bottom: f32,
    band: f32,
    /// The sides that overlap each horizontal band.
    bands: Vec<Vec<(Vec2, Vec2)>>,
}

impl Filled {
    const BANDS: usize = 256;

    pub fn new(outlines: &[Vec<Vec2>]) -> Self {
        let (min, max) = bounds(&outlines.concat());
        let mut filled =
            Self { bottom: min.y, band: (max.y - min.y) / Self::BANDS as f32, bands: vec![Vec::new(); Self::BANDS] };
        for (a, b) in outlines.iter().flat_map(|outline| sides(outline)) {
            let reached = filled.band_of(a.y.min(b.y))..=filled.band_of(a.y.max(b.y));
            filled.bands[reached].iter_mut().for_each(|band| band.push((a, b)));
        }
        filled
    }

    fn band_of(&self, y: f32) -> usize {
        (((y - self.bottom) / self.band) as usize).min(Self::BANDS - 1)
    }

    pub fn contains(&self, point: Vec2) -> bool {
        let is_left = |(a, b): &&(Vec2, Vec2)| {
            (a.y > point.y) != (b.y > point.y) && a.x + (b.x - a.x) * (point.y - a.y) / (b.y - a.y) < point.x
        };
        self.bands[self.band_of(point.y)].iter().filter(is_left).count() % 2 == 1
    }
}

/// The distance from a point to the polygon, or zero if the point is inside it.
pub(crate) fn distance_outside(polygon: &[Vec2], point: Vec2) -> f32 {
    if contains(polygon, point) { 0.0 } else { distance_to_outline(polygon, point) }
}

pub(crate) fn distance_to_segment(point: Vec2, a: Vec2, b: Vec2) -> f32 {
    let along = (point - a).dot(b - a) / (b - a).length_squared().max(1e-20);
    point.distance(a.lerp(b, along.clamp(0.0, 1.0)))
}

/// Moves the corners of an anticlockwise polygon inwards by a tiny distance, which separates the two sides of a slit
/// that has no width.
pub(crate) fn inset(polygon: &[Vec2], distance: f32) -> Vec<Vec2> {
    let count = polygon.len();
    let moved = |i: usize| {
        let before = (polygon[i] - polygon[(i + count - 1) % count]).normalize_or_zero();
        let after = (polygon[(i + 1) % count] - polygon[i]).normalize_or_zero();
        let sum = before + after;
        let inwards = if sum.length() > 1e-3 { sum.normalize().perp() } else { before };
        polygon[i] + inwards * distance
    };
    (0..count).map(moved).collect()
}

/// Finds a point where two sides cross and cut off a loop of more than `least_area`.
pub(crate) fn self_crossing(polygon: &[Vec2], least_area: f32) -> Option<Vec2> {
    let mut all: Vec<_> = sides(polygon).map(|(a, b)| (a.as_dvec2(), b.as_dvec2())).zip(0..).collect();
    all.sort_by(|(p, _), (q, _)| p.0.x.min(p.1.x).total_cmp(&q.0.x.min(q.1.x)));
    let whole = signed_area(polygon);
    for (sorted, &((a, b), i)) in all.iter().enumerate() {
        let in_reach = all[sorted + 1..].iter().take_while(|((c, d), _)| c.x.min(d.x) <= a.x.max(b.x));
        for &((c, d), j) in in_reach.filter(|&&((c, d), _)| b != c && d != a) {
            let across = (b - a).perp_dot(d - c);
            let (s, t) = ((c - a).perp_dot(d - c) / across, (c - a).perp_dot(b - a) / across);
            if (0.0..=1.0).contains(&s) && (0.0..=1.0).contains(&t) {
                let crossing = a.lerp(b, s).as_vec2();
                let cut_off = signed_area(&[&polygon[usize::min(i, j) + 1..=usize::max(i, j)], &[crossing]].concat());
                if cut_off.abs().min((whole - cut_off).abs()) > least_area {
                    return Some(crossing);
                }
            }
        }
    }
    None
}

/// Whether a side of one crosses a side of the other.
pub(crate) fn meet(own: &[Vec2], other: &[Vec2]) -> bool {
    let parts =
        |(a, b): (Vec2, Vec2), (c, d): (Vec2, Vec2)| ((b - a).perp_dot(c - a) > 0.0) != ((b - a).perp_dot(d - a) > 0.0);
    let (a, b) = (bounds(own), bounds(other));
    a.0.cmple(b.1).all() && b.0.cmple(a.1).all() && sides(own).any(|p| sides(other).any(|q| parts(p, q) && parts(q, p)))
}

pub(crate) fn distance_to_outline(polygon: &[Vec2], point: Vec2) -> f32 {
    sides(polygon).map(|(a, b)| distance_to_segment(point, a, b)).fold(f32::INFINITY, f32::min)
}

/// A point well inside the polygon: the centre of its bounding box or, if that is outside, the middle of its widest
/// span at that height.
pub(crate) fn label_point(polygon: &[Vec2]) -> Vec2 {
    let (min, max) = bounds(polygon);
    let (middle, crossings) = (min.midpoint(max), crossings_at(polygon, min.y.midpoint(max.y)));
    let widest = crossings.chunks_exact(2).max_by(|a, b| (a[1] - a[0]).total_cmp(&(b[1] - b[0])));
    widest.filter(|_| !contains(polygon, middle)).map_or(middle, |span| middle.with_x(span[0].midpoint(span[1])))
}

/// The mirror image of a point in the line through two others.
pub(crate) fn reflected(point: Vec2, [from, to]: [Vec2; 2]) -> Vec2 {
    point - 2.0 * (point - from).reject_from_normalized((to - from).normalize_or(Vec2::Y))
}

/// Shelf packing: lays boxes in rows no wider than `width`, tallest first. Returns their lower left corners.
pub(crate) fn shelved(sizes: &[Vec2], width: f32, gap: f32) -> Vec<Vec2> {
    let (mut order, mut corners): (Vec<usize>, _) = ((0..sizes.len()).collect(), vec![Vec2::ZERO; sizes.len()]);
    order.sort_by(|&a, &b| sizes[b].y.total_cmp(&sizes[a].y));
    let (mut next, mut top) = (Vec2::ZERO, 0.0_f32);
    for index in order {
        if next.x > 0.0 && next.x + sizes[index].x > width {
            next = Vec2::Y * (top + gap);
        }
        corners[index] = next;
        top = top.max(next.y + sizes[index].y);
        next.x += sizes[index].x + gap;
    }
    corners
}

/// The convex hull of the points, anticlockwise, by Andrew's monotone chain.
pub(crate) fn hull(points: &[Vec2]) -> Vec<Vec2> {
    let mut sorted = points.to_vec();
    sorted.sort_by(|a, b| a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y)));
    let half = |points: &mut dyn Iterator<Item = &Vec2>| {
        let mut chain: Vec<Vec2> = Vec::new();
        for &point in points {
            while matches!(chain[..], [.., a, b] if (b - a).perp_dot(point - b) <= 0.0) {
                chain.pop();
            }
            chain.push(point);
        }
        chain.pop();
        chain
    };
    [half(&mut sorted.iter()), half(&mut sorted.iter().rev())].concat()
}

/// The length of a tape pulled tight around the points: the perimeter of their convex hull.
pub(crate) fn tape_length(points: &[Vec2]) -> f32 {
    sides(&hull(points)).map(|(a, b)| a.distance(b)).sum()
}

/// The barycentric weights of `point` in a triangle.
pub(crate) fn barycentric([a, b, c]: [Vec2; 3], point: Vec2) -> glam::Vec3 {
    let area = (b - a).perp_dot(c - a);
    let (v, w) = ((point - a).perp_dot(c - a) / area, (b - a).perp_dot(point - a) / area);
    glam::Vec3::new(1.0 - v - w, v, w)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn polygon<const N: usize>(points: [(f32, f32); N]) -> [Vec2; N] {
        points.map(Vec2::from)
    }

    #[test]
    fn a_bow_tie_crosses_at_its_knot_and_a_square_does_not() {
        let crossing = self_crossing(&polygon([(0., 0.), (2., 2.), (2., 0.), (0., 2.)]), 0.0);
        assert_eq!(crossing, Some(Vec2::ONE));
        assert_eq!(self_crossing(&polygon([(0., 0.), (2., 0.), (2., 2.), (0., 2.)]), 0.0), None);
    }

    #[test]
    fn a_slit_with_no_width_is_no_crossing_once_inset() {
        let slit = polygon([(0., 0.), (1., 0.), (1., 1.), (1., 0.), (2., 0.), (2., 2.), (0., 2.)]);
        assert_eq!(self_crossing(&inset(&slit, 1e-4), 0.0), None);
    }

    #[test]
    fn a_tape_bridges_a_hollow() {
        let notched = polygon([(0., 0.), (1., 0.5), (2., 0.), (2., 1.), (0., 1.)]);
        assert!((tape_length(&notched) - 6.0).abs() < 5e-3);
    }
}
