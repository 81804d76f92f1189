//! Where a block's loose panels stand round the figure.

use crate::mannequin::Landmarks;
use crate::scene::Placement;
use glam::{Mat3, Quat, Vec3};

/// A flat placement in front of the figure for `sign` 1, and behind it for -1. A panel's y is then the height above the
/// floor.
pub(super) fn before(figure: &Landmarks, sign: f32) -> Placement {
    let rotation = if sign > 0.0 { Quat::IDENTITY } else { Quat::from_xyzw(0.0, 1.0, 0.0, 0.0) };
    Placement { translation: Vec3::Z * sign * (figure.half_depth + 0.05), rotation, curl: 0.0 }
}

/// A placement that is moved by some metres along its own axes.
pub(super) fn shifted(placement: Placement, by: Vec3) -> Placement {
    Placement { translation: placement.translation + placement.rotation * by, ..placement }
}

/// The placement of a panel's mirror image on the other side of the figure.
pub(super) fn mirrored(Placement { translation, rotation, curl }: Placement) -> Placement {
    let rotation = Quat::from_xyzw(rotation.x, -rotation.y, -rotation.z, rotation.w);
    Placement { translation: translation.with_x(-translation.x), rotation, curl }
}

/// A placement on a cylinder round the neck, with its origin at the nape.
pub(super) fn around_neck(radius: f32, figure: &Landmarks) -> Placement {
    let scale = figure.scale();
    Placement {
        translation: Vec3::new(0.0, figure.nape_y + 0.022 * scale, figure.shoulder_joint.z + 0.012 * scale - radius),
        rotation: Quat::from_rotation_y(std::f32::consts::PI),
        curl: 1.0 / radius,
    }
}

/// A placement that is curled over the top of the arm: that on the +X side for `sign` 1, and the other for -1.
pub(crate) fn over_arm(sign: f32, figure: &Landmarks) -> Placement {
    around_arm(sign, 0.06 * figure.measurements.bust + 0.04 * figure.scale(), figure)
}

/// A placement that is curled under the left arm.
pub(super) fn under_arm(figure: &Landmarks) -> Placement {
    let radius = 0.06 * figure.measurements.bust + 0.015 * figure.scale();
    let opposite = shifted(around_arm(1.0, radius, figure), -2.0 * radius * Vec3::Z);
    Placement { rotation: opposite.rotation * Quat::from_rotation_y(std::f32::consts::PI), ..opposite }
}

/// A placement on a cylinder of this radius round the arm, with its origin at the shoulder.
pub(crate) fn around_arm(sign: f32, radius: f32, figure: &Landmarks) -> Placement {
    let mirror = Vec3::new(sign, 1.0, 1.0);
    let down = (figure.wrist - figure.shoulder_joint).normalize_or(figure.arm_direction) * mirror;
    let out = Vec3::new(-down.y * sign, down.x * sign, 0.0).normalize_or(Vec3::Y);
    Placement {
        translation: figure.shoulder_joint * mirror - down * 0.02 * figure.scale() + out * radius,
        rotation: Quat::from_mat3(&Mat3::from_cols(out.cross(down), -down, out)).normalize(),
        curl: 1.0 / radius,
    }
}
