//! Pairs the points of two outlines, and maps the plane by such pairs.

use super::curve::{Polyline, simplify};
use super::polygon;
use glam::{Affine2, Mat2, Vec2};

/// An outline has a corner where it turns by more than this many radians.
const CORNER: f32 = 0.5;
/// The number of evenly spaced points by which two outlines are aligned.
const SAMPLES: usize = 96;

/// Moves a point as the outline `from` is moved to `to`, whose points correspond one to one: Floater, "Mean Value
/// Coordinates".
pub(crate) fn mean_value(from: &[Vec2], to: &[Vec2], point: Vec2) -> Vec2 {
    let (mut sum, mut total) = (Vec2::ZERO, 0.0);
    for ((a, b), (p, q)) in polygon::sides(from).zip(polygon::sides(to)) {
        let ([a, b], [to_a, to_b]) = ([a - point, b - point], [a, b].map(|end| end.distance(point)));
        // The weights are singular on the outline, where the map is linear along the side.
        if to_a + to_b < a.distance(b) + 1e-6 {
            return p.lerp(q, to_a / (to_a + to_b).max(1e-9));
        }
        let half_tangent = a.perp_dot(b) / (to_a * to_b + a.dot(b));
        sum += half_tangent * (p / to_a + q / to_b);
        total += half_tangent * (1.0 / to_a + 1.0 / to_b);
    }
    Some(sum / total).filter(|mapped| mapped.is_finite()).unwrap_or(point)
}

/// An outline that runs anticlockwise, without points that repeat or lie on a straight side.
pub(crate) fn tidied(outline: &[Vec2]) -> Vec<Vec2> {
    let closed = [outline, &outline[..1]].concat();
    let mut points: Vec<Vec2> = simplify(&closed, 2e-5).into_iter().map(|index| closed[index]).collect();
    points.dedup_by(|a, b| a.distance(*b) < 1e-4);
    points.truncate(points.len().max(2) - 1);
    if polygon::signed_area(&points) < 0.0 {
        points.reverse();
    }
    points
}

fn turn(outline: &[Vec2], index: usize) -> f32 {
    let [before, own, after] = [outline.len() - 1, 0, 1].map(|step| outline[(index + step) % outline.len()]);
    (own - before).angle_to(after - own)
}

/// The part of an outline from one point round to another, which is all of it if they are the same.
fn between(outline: &[Vec2], from: usize, to: usize) -> Polyline {
    let steps = (to + outline.len() - from - 1) % outline.len() + 1;
    Polyline::new((0..=steps).map(|step| outline[(from + step) % outline.len()]).collect())
}

/// For each point of `base`, the matching point of another size of it. Corners match corners, and the points between
/// keep their share of the way. Both must be [`tidied`], and lie the same way up.
pub(crate) fn corresponding(base: &[Vec2], other: &[Vec2]) -> Vec<Vec2> {
    let [(min, max), (other_min, other_max)] = [base, other].map(polygon::bounds);
    let scale = (other_max - other_min) / (max - min).max(Vec2::splat(1e-6));
    let mut corners: Vec<usize> = (0..base.len()).filter(|&index| turn(base, index).abs() > CORNER).collect();
    corners.extend(corners.is_empty().then_some(0));
    // A radian of difference in the angle counts for as much as 5 cm of distance.
    let matching = |&corner: &usize| {
        let expected = other_min + (base[corner] - min) * scale;
        let cost =
            |&index: &usize| other[index].distance(expected) + 0.05 * (turn(other, index) - turn(base, corner)).abs();
        (corner, (0..other.len()).min_by(|a, b| cost(a).total_cmp(&cost(b))).unwrap_or(0))
    };
    let mut pairs: Vec<(usize, usize)> = corners.iter().map(matching).collect();
    // A corner that would run the other outline backwards has been matched wrongly.
    let (first, mut reached) = (pairs[0].1, None);
    pairs.retain(|pair| {
        let along = Some((pair.1 + other.len() - first) % other.len());
        let is_onward = along > reached;
        reached = reached.max(along);
        is_onward
    });
    let mut matched = base.to_vec();
    for (from, to) in pairs.iter().zip(pairs.iter().cycle().skip(1)) {
        let (own, theirs, mut along) = (between(base, from.0, to.0), between(other, from.1, to.1), 0.0);
        for (step, side) in own.points.windows(2).enumerate() {
            matched[(from.0 + step) % base.len()] = theirs.at(along / own.length());
            along += side[0].distance(side[1]);
        }
    }
    matched
}

/// The outline with points added until no side is longer than `longest`.
pub(crate) fn subdivided(outline: &[Vec2], longest: f32) -> Vec<Vec2> {
    let side = |(from, to): (Vec2, Vec2)| {
        let count = (from.distance(to) / longest).ceil().max(1.0);
        (0..count as u32).map(move |step| from.lerp(to, step as f32 / count))
    };
    polygon::sides(outline).flat_map(side).collect()
}

/// The rigid motion that best takes each of some points to its partner.
fn rigid(from: &[Vec2], to: &[Vec2]) -> (Affine2, f32) {
    let [own, other] = [from, to].map(|points| points.iter().sum::<Vec2>() / points.len() as f32);
    let products = from.iter().zip(to).map(|(a, b)| Vec2::new((a - own).dot(b - other), (a - own).perp_dot(b - other)));
    let turn = Mat2::from_angle(products.sum::<Vec2>().to_angle());
    let motion = Affine2::from_mat2_translation(turn, other - turn * own);
    let miss: f32 = from.iter().zip(to).map(|(&a, &b)| motion.transform_point2(a).distance(b)).sum();
    (motion, miss / from.len() as f32)
}

/// The rigid motion, with or without a reflection, that best lays one anticlockwise outline on another, and the mean
/// distance that is left between them.
pub(crate) fn alignment(from: &[Vec2], onto: &[Vec2]) -> (Affine2, f32) {
    let (own, target) = (between(from, 0, 0), between(onto, 0, 0));
    let evenly = |line: &Polyline, start: f32, way: f32| -> Vec<Vec2> {
        (0..SAMPLES).map(|step| line.at((start + way * step as f32 / SAMPLES as f32).rem_euclid(1.0))).collect()
    };
    let fitted = |way: f32| {
        let flip = Affine2::from_scale(Vec2::new(way, 1.0));
        let points: Vec<Vec2> = evenly(&own, 0.0, way).into_iter().map(|at| flip.transform_point2(at)).collect();
        let starts =
            (0..2 * SAMPLES).map(|step| rigid(&points, &evenly(&target, step as f32 / (2 * SAMPLES) as f32, 1.0)));
        let mut best = starts.min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default();
        // This is the iterative closest point method.
        for _ in 0..30 {
            let nearest = |&at: &Vec2| target.at(target.nearest(best.0.transform_point2(at)).0);
            best = rigid(&points, &points.iter().map(nearest).collect::<Vec<_>>());
        }
        (best.0 * flip, best.1)
    };
    let [plain, flipped] = [1.0, -1.0].map(fitted);
    // A symmetric outline fits both ways, and is then left as it is.
    if flipped.1 < plain.1 - 5e-5 { flipped } else { plain }
}

#[cfg(test)]
mod tests {
    use super::*;

    const PIECE: [(f32, f32); 6] = [(0.0, 0.0), (0.3, 0.0), (0.28, 0.4), (0.2, 0.45), (0.2, 0.6), (0.0, 0.55)];

    #[test]
    fn corners_match_corners_wherever_the_other_outline_starts() {
        let base = PIECE.map(Vec2::from);
        let larger = base.map(|at| at * Vec2::new(1.2, 1.05) + 3.0);
        let mut other = subdivided(&larger, 0.05);
        other.rotate_left(9);
        let matched = corresponding(&tidied(&base), &tidied(&other));
        assert!(matched.iter().zip(larger).all(|(own, wanted)| own.distance(wanted) < 1e-5), "{matched:?}");
    }

    #[test]
    fn a_turned_and_flipped_copy_is_laid_back_on_its_outline() {
        let motion = Affine2::from_scale_angle_translation(Vec2::new(-1.0, 1.0), 2.0, Vec2::ONE);
        let base = PIECE.map(Vec2::from);
        let (found, miss) = alignment(&base, &tidied(&base.map(|at| motion.transform_point2(at))));
        assert!(miss < 1e-4 && found.abs_diff_eq(motion, 1e-3), "{found} {miss}");
    }
}
