//! Flattens the splines of a DXF.

use glam::{Vec2, Vec3};

/// The points that are made for each span between knots.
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
