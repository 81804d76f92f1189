//! The lines by which a piece could be stood upright, halved or unfolded.

use super::contour::Contour;
use crate::geometry::area::{Area, resampled};
use crate::geometry::curve::simplify;
use crate::geometry::polygon::{self, reflected};
use glam::Vec2;

/// An outline is straight, or its own mirror image, if it is so to within this many metres.
pub(super) const TRUE: f32 = 0.004;
/// A traced or hand-drawn outline counts as its own mirror image if this share of it is, and the rest is within this many metres.
const NEARLY_TRUE: (f32, f32) = (0.85, 0.012);
/// Two axes within this many radians of each other, or of a right angle, are the same.
const SAME_AXIS: f32 = 0.05;

/// The centre of the outline, and the direction in which it is most spread out.
fn principal(outline: &[Vec2]) -> (Vec2, Vec2) {
    let even = resampled(outline, 1e-4, 0.005);
    let weighted = || polygon::sides(&even).map(|(a, b)| (a.midpoint(b), a.distance(b)));
    let centre = weighted().map(|(at, weight)| at * weight).sum::<Vec2>() / weighted().map(|own| own.1).sum::<f32>();
    // Doubling each angle makes opposite directions add up instead of cancelling.
    let doubled: Vec2 = weighted().map(|(at, weight)| (at - centre).rotate(at - centre) * weight).sum();
    (centre, Vec2::from_angle(doubled.to_angle() / 2.0))
}

/// The straight runs of the outline, the longest first.
fn straight_runs(contour: &Contour) -> Vec<[Vec2; 2]> {
    let first = contour.corners.iter().max_by(|a, b| a.sharp.total_cmp(&b.sharp)).map_or(0, |corner| corner.point);
    let points: Vec<Vec2> = contour.points([first, first + contour.count()]).collect();
    let mut runs: Vec<[Vec2; 2]> =
        simplify(&points, TRUE).windows(2).map(|ends| [points[ends[0]], points[ends[1]]]).collect();
    runs.sort_by(|a, b| b[0].distance(b[1]).total_cmp(&a[0].distance(a[1])));
    runs
}

/// The directions that could point up or across the garment. The grain is the first, if there is one.
pub(super) fn upright(contour: &Contour, grain: Option<Vec2>) -> Vec<Vec2> {
    let runs = straight_runs(contour).into_iter().take(2).map(|[from, to]| (to - from).normalize_or(Vec2::Y));
    let mut axes: Vec<Vec2> = Vec::new();
    for axis in grain.into_iter().chain([Vec2::Y]).chain(runs).chain([principal(&contour.outline).1]) {
        if axes.iter().all(|own| own.dot(axis).abs().min(own.perp_dot(axis).abs()) > SAME_AXIS) {
            axes.push(axis);
        }
    }
    axes
}

/// The lines about which the outline is its own mirror image, once its darts are closed.
pub(super) fn of_symmetry(contour: &Contour, grain: Option<Vec2>) -> Vec<[Vec2; 2]> {
    let points: Vec<Vec2> = contour.points([0, contour.count() - 1]).collect();
    let ((centre, longest), mut found) = (principal(&points), Vec::<[Vec2; 2]>::new());
    for way in grain.into_iter().chain([longest, Vec2::Y]).flat_map(|way| [way, way.perp()]) {
        let axis = [centre, centre + way];
        let strays: Vec<f32> = points
            .iter()
            .step_by(3)
            .map(|&at| polygon::distance_to_outline(&points, reflected(at, axis)))
            .take_while(|&by| by < NEARLY_TRUE.1)
            .collect();
        if found.iter().all(|own| (own[1] - own[0]).perp_dot(way).abs() > SAME_AXIS)
            && strays.len() == points.len().div_ceil(3)
            && strays.iter().filter(|&&by| by < TRUE).count() as f32 >= NEARLY_TRUE.0 * strays.len() as f32
        {
            found.push(axis);
        }
    }
    found
}

/// The straight sides that could lie on a fold, because the outline meets both their ends squarely.
pub(super) fn folds(contour: &Contour) -> Vec<[Vec2; 2]> {
    let is_square = |at: Vec2| {
        contour
            .corners
            .iter()
            .any(|own| contour.point(own.point).distance(at) < 2.0 * TRUE && (own.sharp - 90.0).abs() < 22.0)
    };
    let mut all: Vec<_> =
        straight_runs(contour).into_iter().filter(|ends| ends.iter().all(|&end| is_square(end))).collect();
    all.truncate(4);
    all
}

/// The largest part of an outline that is to the left of a line.
pub(super) fn left_of(outline: &[Vec2], [from, to]: [Vec2; 2]) -> Vec<Vec2> {
    let along = 8.0 * (to - from).normalize_or(Vec2::Y);
    let side =
        Area::non_zero(&[vec![from - along, from + along, from + along + along.perp(), from - along + along.perp()]]);
    let parts = Area::non_zero(&[outline.to_vec()]).within(&side).outlines();
    parts.into_iter().max_by(|a, b| polygon::signed_area(a).total_cmp(&polygon::signed_area(b))).unwrap_or_default()
}
