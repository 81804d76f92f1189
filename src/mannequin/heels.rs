//! Stands a mannequin on heels: the ankles turn, and the toes bend back to lie on the floor.

use super::poses::Poser;
use crate::geometry::mesh::TriMesh;
use crate::scene::{Body, Goal, Joint, Pose, Rigid};
use glam::{Quat, Vec2, Vec3};
use std::sync::Arc;

/// The z of the ball of the foot and of the middle of the heel, in thousandths of the height.
pub(super) const BALL: f32 = 52.0;
pub(super) const SEAT: f32 = -37.0;
/// Nothing above this many thousandths of the height is a toe.
const TOES_UNDER: f32 = 70.0;
/// The most radians by which a foot is turned. A child's short foot reaches it before the highest heel.
const STEEPEST: f32 = 0.95;

/// The radians by which the feet must turn down to raise the heels by this many metres.
pub(super) fn pitch(body: &Body, heel: f32) -> f32 {
    let find = || {
        let (rig, unit) = (body.rig.as_ref().filter(|_| heel > 0.0)?, body.measurements?.height / 1000.0);
        let (ankle, positions) = (rig.find(Joint::Ankle, 1.0)?, &body.rest.positions);
        let on_sole = |z: f32| {
            let gap = |&vertex: &usize| positions[vertex].distance(rig.bones[ankle].at.with_y(0.0).with_z(z * unit));
            (0..positions.len()).min_by(|a, b| gap(a).total_cmp(&gap(b)))
        };
        // The second point is far enough behind the ball not to move with the toes.
        let (seat, arch) = (on_sole(SEAT)?, on_sole(BALL - 10.0)?);
        let raised = |radians: f32| {
            let mut pose = Pose::default();
            pose.set(ankle, Rigid::new(Quat::from_rotation_x(radians), Vec3::ZERO));
            let skinner = rig.skinner(&pose);
            skinner(seat, positions[seat].with_y(0.0)).y
                - skinner(arch, positions[arch].with_y(0.0).with_z(BALL * unit)).y
        };
        let halve = |[low, high]: [f32; 2], _| {
            let middle = low.midpoint(high);
            if raised(middle) < heel { [middle, high] } else { [low, middle] }
        };
        Some((0..14).fold([0.0, STEEPEST], halve)[1])
    };
    find().unwrap_or(0.0)
}

/// Moves a point from toes that are bent up by the first angle to toes that are bent by the second. It is a shear, so
/// it can be undone exactly.
pub(super) fn with_toes_bent(point: Vec3, unit: f32, angles: [f32; 2]) -> Vec3 {
    let [from, to] = angles.map(Vec2::from_angle);
    let length = (point.z - BALL * unit) / from.x;
    if length <= 0.0 || point.y > TOES_UNDER * unit {
        return point;
    }
    point + length * Vec3::new(0.0, to.y - from.y, to.x - from.x)
}

/// The body with its toes bent for this heel. If it is not to move, `is_at_once` puts it on the heels, and otherwise that
/// is its goal.
pub(crate) fn on_heels(body: &Body, heel: f32, is_at_once: bool) -> Body {
    let Some(own) = body.measurements.filter(|_| body.is_a_full_mannequin() && heel != body.styling.heel) else {
        return body.clone();
    };
    let (angles, mut new) = ([body.styling.heel, heel].map(|heel| pitch(body, heel)), body.clone());
    let positions = body.rest.positions.iter().map(|&point| with_toes_bent(point, own.height / 1000.0, angles));
    new.rest = Arc::new(TriMesh { positions: positions.collect(), triangles: body.rest.triangles.clone() });
    new.styling.heel = heel;
    new.set_pose(body.pose.clone());
    let raised = Poser::new(&new).map(|mut figure| {
        figure.pose = body.final_pose().clone();
        figure.turn_feet_down(angles[1] - angles[0]);
        figure.grounded().simplified()
    });
    match raised {
        Some(pose) if is_at_once => {
            new.set_pose(pose);
            new.goal.take_if(|goal| matches!(goal, Goal::Pose(_)));
        }
        Some(pose) if matches!(body.goal, None | Some(Goal::Pose(_))) => new.set_goal(Some(Goal::Pose(pose))),
        _ => {}
    }
    new
}
