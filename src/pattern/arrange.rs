//! The arrangement of panels around the body before they are sewn.

use crate::error::{Result, ensure};
use crate::geometry::mesh::{Bounds, TriMesh};
use crate::scene::{Drape, Fold, GarmentMesh, Panel, Pattern, Role};
use glam::{Quat, Vec2, Vec3};
use std::sync::Arc;

/// Metres from the body's bounding box within which a garment's nearest panel must lie.
const GARMENT_REACH: f32 = 0.4;
/// Metres from the body's bounding box within which every panel must lie.
const PANEL_REACH: f32 = 1.0;
/// A garment may be longer than the figure. It is out of place only if it reaches below the floor and its top is lower
/// than this share of the figure's height.
const LOWEST_TOP: f32 = 0.4;

/// A fold of more degrees than this is made before sewing, since its flap could not swing past the body afterwards.
pub(crate) const FOLDED_OVER: f32 = 140.0;

/// A drape of the unsewn panels, each at its placement and with its flaps folded over.
pub(crate) fn placed(pattern: &Pattern, mesh: &GarmentMesh) -> Drape {
    let mut positions = Vec::with_capacity(mesh.points.len());
    for (span, panel) in mesh.panels.iter().zip(&pattern.panels) {
        let place =
            |point: &Vec2| panel.placement.place_above(flaps(pattern, panel).fold(point.extend(0.0), fold_over));
        positions.extend(mesh.points[span.points.clone()].iter().map(place));
    }
    Drape { mesh: Arc::new(mesh.unsewn()), positions, settled: false }
}

/// The panel's folds that are sharper than [`FOLDED_OVER`], such as the roll line of a lapel.
pub(crate) fn flaps<'a>(pattern: &'a Pattern, panel: &Panel) -> impl Iterator<Item = &'a Fold> {
    pattern.folds.iter().filter(|fold| fold.panel == panel.id && fold.degrees.abs() > FOLDED_OVER)
}

/// Whether a point is on the flap, which is the part to the left of the fold line.
pub(crate) fn is_beyond(point: Vec2, fold: &Fold) -> bool {
    let line = fold.line();
    let along = line.nearest(point).0;
    line.direction(along, 0.002).perp_dot(point - line.at(along)) > 0.0
}

/// Turns a point of a flap about the nearest part of its fold line.
fn fold_over(point: Vec3, fold: &Fold) -> Vec3 {
    let line = fold.line();
    let along = line.nearest(point.truncate()).0;
    let (start, axis) = (line.at(along).extend(0.0), line.direction(along, 0.002).extend(0.0));
    let degrees = if is_beyond(point.truncate(), fold) { fold.degrees_at(along) } else { 0.0 };
    start + Quat::from_axis_angle(axis, -degrees.to_radians()) * (point - start)
}

pub(crate) fn placed_bounds(panel: &Panel) -> Bounds {
    Bounds::of(panel.outline().into_iter().map(|point| panel.placement.place(point)))
}

/// The multiple of 90 degrees from a sleeve's y axis to the direction up the arm, since some programs draw sleeves on
/// their sides. It is zero for a panel that is not placed on an arm.
pub(crate) fn upright_degrees(panel: &Panel) -> f32 {
    let centre = placed_bounds(panel).centre();
    let is_on_an_arm = panel.role.map_or(centre.x.abs() > 0.22 && centre.y > 0.85, Role::is_on_an_arm);
    let up = if is_on_an_arm { Vec3::new(-centre.x.signum(), 0.8, 0.0) } else { return 0.0 };
    let alignment =
        |degrees: &f32| (panel.placement.rotation * Vec2::from_angle(degrees.to_radians()).perp().extend(0.0)).dot(up);
    [180.0, -90.0, 90.0, 0.0].into_iter().max_by(|a, b| alignment(a).total_cmp(&alignment(b))).unwrap_or(0.0)
}

/// Refuses a pattern that was not laid out around a body like this one.
pub(crate) fn check_near(pattern: &Pattern, body: &TriMesh) -> Result<()> {
    const ADVICE: &str = "check its unit, and that it was laid out for a figure standing at the origin";
    let body = body.bounds();
    let boxes: Vec<Bounds> = pattern.panels.iter().map(placed_bounds).collect();
    let gap = |panel: &Bounds| (panel.min - body.max).max(body.min - panel.max).max(Vec3::ZERO).length();
    let nearest = boxes.iter().map(gap).fold(f32::INFINITY, f32::min);
    ensure!(nearest <= GARMENT_REACH, "the garment is nowhere near the body: it is {nearest:.1} m away; {ADVICE}");
    let all = boxes.iter().fold(Bounds::EMPTY, |all, &panel| all.union(panel));
    let sunk = -all.min.y;
    ensure!(
        sunk <= 0.0 || all.max.y >= LOWEST_TOP * body.max.y,
        "the garment is nowhere near its place on the body: it reaches {:.0} cm below the feet; {ADVICE}",
        100.0 * sunk
    );
    let across = all.size().max_element();
    ensure!(
        across > 0.1 * body.size().y,
        "the garment is nowhere near the size of the body: it is {:.0} cm across; {ADVICE}",
        100.0 * across
    );
    for (panel, gap) in pattern.panels.iter().zip(boxes.iter().map(gap)) {
        ensure!(gap <= PANEL_REACH, "panel \"{}\" is nowhere near the body: it is {gap:.1} m away", panel.name);
    }
    Ok(())
}
