//! Fits lines and Béziers to a polyline, after Schneider, "An Algorithm for Automatically Fitting Digitized Curves".

use super::curve::{Curve, Polyline};
use super::polygon::distance_to_segment;
use glam::{Mat2, Vec2};

const SAMPLES: usize = 32;
const ROUNDS: usize = 24;

/// Fits a chain of curves to two or more points, within `tolerance`. Returns the start and the shape of each curve.
pub(crate) fn curves(points: &[Vec2], tolerance: f32) -> Vec<(Vec2, Curve)> {
    let (mut found, mut runs) = (Vec::new(), vec![points]);
    while let Some(run) = runs.pop() {
        let (start, end) = (run[0], run[run.len() - 1]);
        let off = |index: &usize| distance_to_segment(run[*index], start, end);
        let furthest =
            (1..run.len() - 1).max_by(|a, b| off(a).total_cmp(&off(b))).filter(|index| off(index) > tolerance);
        match furthest.map(|index| (index, bezier(run))) {
            None => found.push((start, Curve::Line)),
            Some((_, (curve, error))) if error <= tolerance => found.push((start, curve)),
            Some((index, _)) => runs.extend([&run[index..], &run[..=index]]),
        }
    }
    found
}

/// Fits one cubic by least squares, and returns it with its largest error. The error is `f32::MAX` if the fit fails.
pub(crate) fn bezier(points: &[Vec2]) -> (Curve, f32) {
    let (line, start, end) = (Polyline::new(points.to_vec()), points[0], points[points.len() - 1]);
    if start.distance(end) < 0.05 * line.length() {
        return (Curve::Line, f32::MAX);
    }
    let mut samples: Vec<(f32, Vec2)> =
        (1..SAMPLES).map(|step| step as f32 / SAMPLES as f32).map(|t| (t, line.at(t))).collect();
    let mut controls = [start, end];
    for _ in 0..ROUNDS {
        let (mut normal, mut sums) = (Mat2::ZERO, [Vec2::ZERO; 2]);
        for &(t, point) in &samples {
            let weights = 3.0 * t * (1.0 - t) * Vec2::new(1.0 - t, t);
            let left = point - (1.0 - t).powi(3) * start - t.powi(3) * end;
            normal += Mat2::from_cols(weights * weights.x, weights * weights.y);
            sums = [sums[0] + weights.x * left, sums[1] + weights.y * left];
        }
        let [a, b] = [normal.inverse().x_axis, normal.inverse().y_axis].map(|row| row.x * sums[0] + row.y * sums[1]);
        controls = [a, b];
        for (t, point) in &mut samples {
            let (at, slope) = super::curve::hermite([start, end], [3.0 * (a - start), 3.0 * (end - b)], *t);
            *t = (*t + (*point - at).dot(slope) / slope.length_squared().max(1e-12)).clamp(0.0, 1.0);
        }
    }
    let curve = Curve::through_controls(start, controls[0], controls[1], end);
    let fitted = curve.flatten(start, end);
    let strays = points.iter().step_by(points.len() / 200 + 1).chain(samples.iter().map(|(_, point)| point));
    let error = strays.map(|&point| fitted.nearest(point).1).fold(0.0, f32::max);
    if (fitted.length() / line.length() - 1.0).abs() < 0.05 { (curve, error) } else { (Curve::Line, f32::MAX) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_half_circle_takes_a_few_curves_and_keeps_its_length() {
        let points: Vec<Vec2> =
            (0..=180).map(|degrees| 0.1 * Vec2::from_angle((degrees as f32).to_radians())).collect();
        let fitted = curves(&points, 2e-4);
        let ends = fitted.iter().skip(1).map(|next| next.0).chain([points[180]]);
        let length: f32 =
            fitted.iter().zip(ends).map(|(&(start, curve), end)| curve.flatten(start, end).length()).sum();
        assert!(fitted.len() <= 4 && (length - 0.1 * std::f32::consts::PI).abs() < 3e-4, "{fitted:?}");
    }
}
