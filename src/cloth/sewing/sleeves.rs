//! Turns sleeves that were arranged for another stance, so that they lie along the figure's arms.

use crate::geometry::mesh::Edges;
use crate::geometry::sets::DisjointSets;
use crate::mannequin::Landmarks;
use crate::scene::{Drape, GarmentMesh};
use glam::{Quat, Vec3, Vec3Swizzles};

/// A sleeve that is within this many radians of its arm goes on as it is.
const NEAR_ENOUGH: f32 = 0.25;
/// A sleeve starts within this share of the figure's height from the shoulder joint.
const AT_THE_SHOULDER: f32 = 0.09;

/// Finds each sleeve as the panels that are sewn together beyond a shoulder, and turns it about that shoulder.
pub(super) fn aim_along_arms(loose: &mut Drape, mesh: &GarmentMesh, figure: &Landmarks) {
    let panel_of = |point: u32| mesh.panels.partition_point(|span| span.points.end <= point as usize);
    let mean = |points: &mut dyn Iterator<Item = Vec3>| {
        let sum = points.map(|point| point.extend(1.0)).sum::<glam::Vec4>();
        sum.truncate() / sum.w
    };
    // Each entry is the two points that a seam joins.
    let mut stitches = Vec::new();
    for sides in Edges::of(&mesh.sewn_triangles()).iter() {
        if let &[first, second] = sides {
            let [own, other] = [first, second].map(|side| side.corners(mesh.triangles[side.triangle as usize]));
            stitches.extend((panel_of(own[0]) != panel_of(other[1])).then_some([own[0], other[1]]));
        }
    }
    for side in [1.0, -1.0] {
        let mirror = Vec3::new(side, 1.0, 1.0);
        let (joint, arm) = (figure.shoulder_joint * mirror, figure.arm_direction * mirror);
        let positions = &loose.positions;
        // A panel of the trunk reaches at least halfway from the shoulder to the centre line, and a sleeve does not.
        let is_beyond: Vec<bool> = (mesh.panels.iter())
            .map(|span| {
                let points = &positions[span.points.clone()];
                mean(&mut points.iter().copied()).x * side > 0.8 * joint.x.abs()
                    && points.iter().all(|point| point.x * side > 0.2 * joint.x.abs())
            })
            .collect();
        let (mut groups, mut armhole) = (DisjointSets::new(mesh.panels.len()), Vec::new());
        for &ends in &stitches {
            match ends.map(|end| is_beyond[panel_of(end)]) {
                [true, true] => groups.join(panel_of(ends[0]) as u32, panel_of(ends[1]) as u32),
                [false, false] => {}
                [is_first, _] => armhole.push(if is_first { ends } else { [ends[1], ends[0]] }),
            }
        }
        let off_the_joint = |&[_, on_trunk]: &[u32; 2]| positions[on_trunk as usize].xy().distance(joint.xy());
        let Some(top) = armhole.iter().min_by(|a, b| off_the_joint(a).total_cmp(&off_the_joint(b))) else { continue };
        if off_the_joint(top) > AT_THE_SHOULDER * figure.measurements.height {
            continue;
        }
        let sleeve = groups.find(panel_of(top[0]) as u32);
        let is_sleeve: Vec<bool> = (0..mesh.panels.len()).map(|panel| groups.find(panel as u32) == sleeve).collect();
        let is_on_sleeve = |point: &u32| is_sleeve[panel_of(*point)];
        let Some(axis) = axis_of(loose, mesh, &is_sleeve) else { continue };
        let root = mean(&mut armhole.iter().map(|ends| ends[0]).filter(is_on_sleeve).map(|at| positions[at as usize]));
        let middle = mean(&mut (0..positions.len() as u32).filter(is_on_sleeve).map(|at| positions[at as usize]));
        let axis = axis * axis.dot((middle - root).xy()).signum();
        let angle = axis.angle_to(arm.xy());
        if angle.abs() > NEAR_ENOUGH {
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
