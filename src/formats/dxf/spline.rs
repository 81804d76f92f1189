//! Flattens the splines of a DXF.

use crate::geometry::curve::hermite;
use glam::{Vec2, Vec3};

/// The points that are made for each span between knots or fit points.
const STEPS: usize = 24;
const MAX_DEGREE: usize = 11;

/// A NURBS curve by de Boor's algorithm. It is `None` if the numbers of knots and control points do not agree.
pub(super) fn nurbs(degree: usize, knots: &[f32], controls: &[Vec2], weights: &[f32]) -> Option<Vec<Vec2>> {
    let is_whole =
        (1..=MAX_DEGREE).contains(&degree) && controls.len() > degree && knots.len() == controls.len() + degree + 1;
    (is_whole && knots.is_sorted()).then_some(())?;
    let weighted = |index: usize| {
        controls[index].extend(1.0) * weights.get(index).copied().filter(|&own| own > 0.0).unwrap_or(1.0)
    };
    let at = |span: usize, t: f32| {
        let mut points: Vec<Vec3> = (span - degree..=span).map(weighted).collect();
        for round in 1..=degree {
            for index in (round..=degree).rev() {
                let (from, to) = (knots[span - degree + index], knots[span + 1 + index - round]);
                points[index] = points[index - 1].lerp(points[index], (t - from) / (to - from));
            }
        }
        points[degree].truncate() / points[degree].z
    };
    let along = |span: usize| {
        (0..=STEPS)
            .map(move |step| at(span, knots[span] + (knots[span + 1] - knots[span]) * step as f32 / STEPS as f32))
    };
    Some((degree..controls.len()).filter(|&span| knots[span] < knots[span + 1]).flat_map(along).collect())
}

/// A smooth curve through fit points. The tangent at each is that of the parabola through it and its neighbours.
pub(super) fn through(points: &[Vec2]) -> Vec<Vec2> {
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rational_quadratic_is_a_quarter_circle() {
        let (knots, weights) = ([0.0, 0.0, 0.0, 1.0, 1.0, 1.0], [1.0, std::f32::consts::FRAC_1_SQRT_2, 1.0]);
        let arc = nurbs(2, &knots, &[Vec2::X, Vec2::ONE, Vec2::Y], &weights).unwrap();
        assert!(arc.iter().all(|point| (point.length() - 1.0).abs() < 1e-6) && arc[STEPS] == Vec2::Y);
        assert!(nurbs(2, &knots[1..], &[Vec2::X, Vec2::ONE, Vec2::Y], &weights).is_none());
    }
}
