//! Plane curves given relative to their chord, and polylines measured by arc length.

use glam::Vec2;

/// The shape between two points. A control point `(u, v)` lies `u` chords along and `v` chords to
/// the left, so the shape survives moving, turning or scaling the ends.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Curve {
    #[default]
    Line,
    Quadratic(Vec2),
    Cubic(Vec2, Vec2),
    /// A circular arc through this many radians, anticlockwise when positive.
    Arc(f32),
}

impl Curve {
    /// A cubic Bézier from its four points.
    pub fn through_controls(start: Vec2, first: Vec2, second: Vec2, end: Vec2) -> Self {
        Self::Cubic(relative(start, end, first), relative(start, end, second))
    }

    pub fn mirrored(self) -> Self {
        let flip = |control: Vec2| Vec2::new(control.x, -control.y);
        match self {
            Self::Line => Self::Line,
            Self::Quadratic(control) => Self::Quadratic(flip(control)),
            Self::Cubic(first, second) => Self::Cubic(flip(first), flip(second)),
            Self::Arc(sweep) => Self::Arc(-sweep),
        }
    }

    /// The same shape, travelled from its other end.
    pub fn reversed(self) -> Self {
        let turn = |control: Vec2| Vec2::X - control;
        match self {
            Self::Line => Self::Line,
            Self::Quadratic(control) => Self::Quadratic(turn(control)),
            Self::Cubic(first, second) => Self::Cubic(turn(second), turn(first)),
            Self::Arc(sweep) => Self::Arc(-sweep),
        }
    }

    /// The point at parameter `t` when the chord runs from the origin to `(1, 0)`.
    fn on_unit_chord(self, t: f32) -> Vec2 {
        let s = 1.0 - t;
        match self {
            Self::Quadratic(control) => 2.0 * s * t * control + t * t * Vec2::X,
            Self::Cubic(a, b) => 3.0 * s * t * (s * a + t * b) + t * t * t * Vec2::X,
            Self::Arc(sweep) if sweep.abs() > 1e-4 => {
                let half = sweep / 2.0;
                Vec2::from_angle(-half * s) * (half * t).sin() / half.sin()
            }
            Self::Line | Self::Arc(_) => t * Vec2::X,
        }
    }

    /// The two inner control points of the cubic Bézier that approximates the curve. Only an arc is not matched
    /// exactly.
    pub fn controls(self, start: Vec2, end: Vec2) -> [Vec2; 2] {
        let relative = match self {
            Self::Line => [Vec2::X / 3.0, Vec2::X / 1.5],
            Self::Quadratic(control) => [control / 1.5, (2.0 * control + Vec2::X) / 3.0],
            Self::Cubic(first, second) => [first, second],
            Self::Arc(sweep) => {
                let arm = Vec2::from_angle(-sweep / 2.0) / (3.0 * (sweep / 4.0).cos().powi(2));
                [arm, Vec2::new(1.0 - arm.x, arm.y)]
            }
        };
        relative.map(|control| start + (end - start).rotate(control))
    }

    /// Splits the curve at a fraction of its length. Returns the part before, the split point and the part after.
    pub fn split(self, start: Vec2, end: Vec2, fraction: f32) -> (Self, Vec2, Self) {
        let line = self.flatten(start, end);
        let (side, place) = (line.side_at(fraction), line.at(fraction));
        let within = place.distance(line.points[side]) / line.points[side].distance(line.points[side + 1]).max(1e-12);
        let t = (side as f32 + within) / (line.points.len() - 1) as f32;
        let middle = start + (end - start).rotate(self.on_unit_chord(t));
        match self {
            Self::Line => (self, middle, self),
            Self::Arc(sweep) => (Self::Arc(sweep * t), middle, Self::Arc(sweep * (1.0 - t))),
            _ => {
                let [a, b] = self.controls(start, end);
                let [p, q, r] = [start.lerp(a, t), a.lerp(b, t), b.lerp(end, t)];
                (
                    Self::through_controls(start, p, p.lerp(q, t), middle),
                    middle,
                    Self::through_controls(middle, q.lerp(r, t), r, end),
                )
            }
        }
    }

    pub fn flatten(self, start: Vec2, end: Vec2) -> Polyline {
        let steps = match self {
            Self::Line => 1,
            Self::Arc(sweep) => (sweep.abs().min(7.0) * 48.0) as usize + 8,
            _ => 48,
        };
        let at = |i| start + (end - start).rotate(self.on_unit_chord(i as f32 / steps as f32));
        Polyline::new((0..steps).map(at).chain([end]).collect())
    }
}

/// Expresses a point relative to a chord: its distance along the chord and to the left of it, in chord lengths.
pub(crate) fn relative(start: Vec2, end: Vec2, point: Vec2) -> Vec2 {
    let (chord, offset) = (end - start, point - start);
    Vec2::new(chord.dot(offset), chord.perp_dot(offset)) / chord.length_squared()
}

/// Evaluates a cubic Hermite curve from its end points and end derivatives. Returns the point and the derivative at
/// `t`.
pub(crate) fn hermite([start, end]: [Vec2; 2], [leaving, arriving]: [Vec2; 2], t: f32) -> (Vec2, Vec2) {
    let (square, cube) = (3.0 * (end - start) - 2.0 * leaving - arriving, 2.0 * (start - end) + leaving + arriving);
    (start + t * (leaving + t * (square + t * cube)), leaving + t * (2.0 * square + 3.0 * t * cube))
}

/// A smooth curve through points, as a polyline. The tangent at each is that of the parabola through it and its neighbours.
pub(crate) fn through(points: &[Vec2]) -> Vec<Vec2> {
    const STEPS: usize = 24;
    let tangent = |index: usize| {
        let [before, after] = [index.saturating_sub(1), (index + 1).min(points.len() - 1)];
        let ((from, back), (to, on)) = (
            (points[index] - points[before]).normalize_and_length(),
            (points[after] - points[index]).normalize_and_length(),
        );
        if back * on > 0.0 {
            (from * on + to * back) / (back + on)
        } else {
            (points[after] - points[before]).normalize_or_zero()
        }
    };
    let along = |span: usize| {
        let ends = [points[span], points[span + 1]];
        let tangents = [span, span + 1].map(|index| tangent(index) * ends[0].distance(ends[1]));
        (0..=STEPS).map(move |step| hermite(ends, tangents, step as f32 / STEPS as f32).0)
    };
    (0..points.len().saturating_sub(1)).flat_map(along).collect()
}

/// Douglas-Peucker simplification. Returns the indices of the points to keep so that the line moves by less than
/// `tolerance`.
pub(crate) fn simplify(points: &[Vec2], tolerance: f32) -> Vec<usize> {
    if points.is_empty() {
        return Vec::new();
    }
    let (mut kept, mut ends) = (vec![0], vec![points.len() - 1]);
    while let (Some(&from), Some(&to)) = (kept.last(), ends.last()) {
        let off = |index: usize| super::polygon::distance_to_segment(points[index], points[from], points[to]);
        match (from + 1..to).map(|index| (off(index), index)).max_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((distance, furthest)) if distance >= tolerance => ends.push(furthest),
            _ => kept.extend(ends.pop()),
        }
    }
    kept
}

pub(crate) struct Polyline {
    pub points: Vec<Vec2>,
    /// Arc length up to each point.
    distances: Vec<f32>,
}

impl Polyline {
    /// `points` must have at least two points.
    pub fn new(points: Vec<Vec2>) -> Self {
        let mut distances = vec![0.0];
        for pair in points.windows(2) {
            distances.push(distances[distances.len() - 1] + pair[0].distance(pair[1]));
        }
        Self { points, distances }
    }

    pub fn length(&self) -> f32 {
        self.distances[self.distances.len() - 1]
    }

    /// The total of all changes of direction, in radians.
    pub fn turning(&self) -> f32 {
        let bend = |p: &[Vec2]| {
            let (before, after) = (p[1] - p[0], p[2] - p[1]);
            before.perp_dot(after).atan2(before.dot(after)).abs()
        };
        self.points.windows(3).map(bend).sum()
    }

    /// The unit tangent at a fraction of the length, as a central difference over `reach` to each side.
    pub fn direction(&self, fraction: f32, reach: f32) -> Vec2 {
        let reach = reach / self.length();
        (self.at((fraction + reach).min(1.0)) - self.at((fraction - reach).max(0.0))).normalize_or(Vec2::X)
    }

    /// The index of the segment that contains a fraction of the arc length.
    pub fn side_at(&self, fraction: f32) -> usize {
        self.distances.partition_point(|&d| d < fraction * self.length()).clamp(1, self.points.len() - 1) - 1
    }

    /// Finds the nearest point on the line. Returns its fraction of the arc length, and its distance from `point`.
    pub fn nearest(&self, point: Vec2) -> (f32, f32) {
        let on_side = |(pair, &before): (&[Vec2], &f32)| {
            let (way, length) = (pair[1] - pair[0]).normalize_and_length();
            let along = way.dot(point - pair[0]).clamp(0.0, length);
            (((before + along) / self.length().max(1e-12)).min(1.0), point.distance(pair[0] + way * along))
        };
        self.points
            .windows(2)
            .zip(&self.distances)
            .map(on_side)
            .min_by(|a, b| a.1.total_cmp(&b.1))
            .unwrap_or((0.0, f32::MAX))
    }

    /// The point at a fraction of the arc length.
    pub fn at(&self, fraction: f32) -> Vec2 {
        let (distance, next) = (fraction * self.length(), self.side_at(fraction) + 1);
        let (from, to) = (self.distances[next - 1], self.distances[next]);
        self.points[next - 1].lerp(self.points[next], (distance - from) / (to - from).max(1e-12))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::f32::consts::PI;

    #[test]
    fn an_anticlockwise_half_circle_bulges_right_and_has_its_closed_form_length() {
        let arc = Curve::Arc(PI).flatten(Vec2::ZERO, Vec2::new(2.0, 0.0));
        assert!((arc.length() - PI).abs() < 1e-3);
        assert!(arc.at(0.5).distance(Vec2::new(1.0, -1.0)) < 1e-3);
    }

    #[test]
    fn the_halves_of_a_split_curve_lie_on_it_and_share_its_length() {
        let (a, b) = (Vec2::new(0.1, 0.2), Vec2::new(0.5, -0.3));
        for curve in
            [Curve::Line, Curve::Cubic(Vec2::new(0.1, 0.4), Vec2::X), Curve::Quadratic(Vec2::ONE), Curve::Arc(4.0)]
        {
            let (whole, (before, middle, after)) = (curve.flatten(a, b), curve.split(a, b, 0.3));
            assert!((before.flatten(a, middle).length() / whole.length() - 0.3).abs() < 1e-3);
            assert!(after.flatten(middle, b).at(0.5).distance(whole.at(0.65)) < 5e-4);
        }
    }

    #[test]
    fn simplifying_keeps_only_ends_and_corners_and_accepts_an_empty_line() {
        assert_eq!(simplify(&[Vec2::ZERO, 0.5 * Vec2::X, Vec2::X, Vec2::ONE], 0.01), [0, 2, 3]);
        assert!(simplify(&[], 0.01).is_empty());
    }

    #[test]
    fn a_reversed_curve_covers_the_same_points() {
        let (a, b) = (Vec2::new(0.1, 0.2), Vec2::new(0.5, -0.3));
        let cubic = Curve::Cubic(Vec2::new(0.2, 0.4), Vec2::new(0.9, -0.1));
        for curve in [cubic, Curve::Quadratic(Vec2::new(0.3, 0.3)), Curve::Arc(4.0)] {
            let back = curve.reversed().flatten(b, a);
            assert!(curve.flatten(a, b).at(0.3).distance(back.at(0.7)) < 1e-4);
        }
    }
}
