//! Turns and lowers sleeves so that they lie along the figure's arms, and close under them.

use crate::geometry::mesh::Edges;
use crate::mannequin::Landmarks;
use crate::pattern::roles;
use crate::scene::{Drape, EdgeRole, GarmentMesh, Panel, PanelSpan, Pattern, Role};
use glam::{Quat, Vec3, Vec3Swizzles};

/// A sleeve that is within this many radians of its arm goes on as it is.
const NEAR_ENOUGH: f32 = 0.25;

/// The end of a sleeve is the cloth within this many metres of its furthest point down the arm.
const END: f32 = 0.04;
/// The edges of that end may be this many metres above the bone. A sleeve is not moved above this far down the arm.
const ABOVE_THE_BONE: f32 = 0.005;
const UNDERARM: f32 = 0.12;

/// Lowers the end of each sleeve that is curled over its arm, until its edges are level with the bone. The seam of a
/// narrow one would otherwise close above the wrist.
pub(super) fn lower_onto_arms(loose: &mut Drape, pattern: &Pattern, figure: &Landmarks) {
    for mirror in [Vec3::ONE, Vec3::new(-1.0, 1.0, 1.0)] {
        let (joint, arm) =
            (figure.shoulder_joint * mirror, ((figure.wrist - figure.shoulder_joint) * mirror).normalize());
        let is_curled_over_it = |(span, panel): &(&PanelSpan, &Panel)| {
            panel.role == Some(Role::Sleeve)
                && panel.placement.curl != 0.0
                && loose.positions[span.points.start].x * mirror.x > 0.0
        };
        let spans = loose.mesh.panels.iter().zip(&pattern.panels).filter(is_curled_over_it);
        let points: Vec<usize> = spans.flat_map(|own| own.0.points.clone()).collect();
        let (up, offsets) = (Vec3::Y.reject_from_normalized(arm).normalize_or(Vec3::Y), || {
            points.iter().map(|&at| loose.positions[at] - joint)
        });
        let reach = offsets().map(|offset| offset.dot(arm)).fold(0.0, f32::max);
        let lowest = offsets()
            .filter(|offset| offset.dot(arm) > reach - END)
            .map(|offset| offset.dot(up))
            .fold(f32::MAX, f32::min);
        for point in points.into_iter().filter(|_| lowest > ABOVE_THE_BONE && reach > 2.0 * UNDERARM) {
            let share = ((loose.positions[point] - joint).dot(arm) - UNDERARM) / (reach - UNDERARM);
            loose.positions[point] -= up * (lowest - ABOVE_THE_BONE) * share.max(0.0);
        }
    }
}

/// Turns the flat panels of each sleeve about its shoulder. One that is curled over its arm lies along it already.
pub(super) fn aim_along_arms(loose: &mut Drape, mesh: &GarmentMesh, pattern: &Pattern, figure: &Landmarks) {
    let panel_of = |point: u32| mesh.panels.partition_point(|span| span.points.end <= point as usize);
    let mean = |points: &mut dyn Iterator<Item = Vec3>| {
        let sum = points.map(|point| point.extend(1.0)).sum::<glam::Vec4>();
        sum.truncate() / sum.w
    };
    let is_on_an_armhole = roles::points_on(pattern, mesh, EdgeRole::Armhole);
    for side in [1.0, -1.0] {
        let mirror = Vec3::new(side, 1.0, 1.0);
        let (joint, arm) = (figure.shoulder_joint * mirror, figure.arm_direction * mirror);
        let positions = &loose.positions;
        let is_this_sleeve = |(span, panel): (&PanelSpan, &Panel)| {
            panel.role.is_some_and(Role::is_on_an_arm)
                && panel.placement.curl == 0.0
                && mean(&mut positions[span.points.clone()].iter().copied()).x * side > 0.0
        };
        let is_sleeve: Vec<bool> = mesh.panels.iter().zip(&pattern.panels).map(is_this_sleeve).collect();
        let is_on_sleeve = |point: &u32| is_sleeve[panel_of(*point)];
        let Some(axis) = axis_of(loose, mesh, &is_sleeve) else { continue };
        let cap = (0..positions.len() as u32).filter(|point| is_on_an_armhole[*point as usize] && is_on_sleeve(point));
        let root = mean(&mut cap.map(|at| positions[at as usize]));
        let middle = mean(&mut (0..positions.len() as u32).filter(is_on_sleeve).map(|at| positions[at as usize]));
        let axis = axis * axis.dot((middle - root).xy()).signum();
        let angle = axis.angle_to(arm.xy());
        if root.is_finite() && angle.abs() > NEAR_ENOUGH {
            let turn = Quat::from_rotation_z(angle);
            // Once turned, the sleeve is also moved across the arm until its middle is over the bone.
            let across = arm.xy().perp().normalize().extend(0.0);
            let shift = (turn * (middle - joint)).project_onto_normalized(across);
            for point in (0..positions.len() as u32).filter(is_on_sleeve).collect::<Vec<_>>() {
                let position = &mut loose.positions[point as usize];
                *position = joint + turn * (*position - joint) - shift;
            }
        }
    }
}

/// The direction of a sleeve as seen from the front, either way along it. It is that of the seams between its front and
/// its back, so a sleeve of one piece has none.
fn axis_of(loose: &Drape, mesh: &GarmentMesh, is_sleeve: &[bool]) -> Option<glam::Vec2> {
    let panel_of = |triangle: u32| mesh.panels.partition_point(|span| span.triangles.end <= triangle as usize);
    // Doubling each angle makes opposite directions add up instead of cancelling.
    let mut doubled = glam::Vec2::ZERO;
    for sides in Edges::of(&mesh.sewn_triangles()).iter() {
        let &[first, second] = sides else { continue };
        let [[a, b, _], [c, ..]] = [first, second]
            .map(|side| side.corners(mesh.triangles[side.triangle as usize]).map(|at| loose.positions[at as usize]));
        if is_sleeve[panel_of(first.triangle)] && is_sleeve[panel_of(second.triangle)] && (a.z - c.z).abs() > 0.1 {
            let step = (b - a).xy();
            doubled += step.rotate(step.normalize_or_zero());
        }
    }
    doubled.try_normalize().map(|doubled| glam::Vec2::from_angle(doubled.to_angle() / 2.0))
}
