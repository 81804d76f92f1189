//! Wraps a trouser leg that is cut in one piece round its leg. A narrow one would otherwise close beside the shin.

use crate::geometry::polygon;
use crate::mannequin::Landmarks;
use crate::scene::{Drape, Pattern, Role};
use glam::Vec3;

/// Radians round the leg from the middle of the panel to each of its edges.
const WRAP: f32 = 1.8;
/// The least radius of the wrap, and the depth below the crotch from which it is whole, as shares of the figure's height.
const LEAST_RADIUS: f32 = 0.04;
const BLEND: f32 = 0.12;
/// The middle of the left ankle, in shares of the figure's height.
const ANKLE: Vec3 = Vec3::new(0.075, 0.06, -0.015);

pub(super) fn wrap_whole_legs(loose: &mut Drape, pattern: &Pattern, figure: &Landmarks) {
    let (mesh, m) = (loose.mesh.clone(), figure.measurements);
    for (span, panel) in mesh.panels.iter().zip(&pattern.panels) {
        let [across, outwards] = [Vec3::X, Vec3::Z].map(|axis| panel.placement.rotation * axis);
        if panel.role != Some(Role::Leg) || panel.placement.curl == 0.0 || outwards.x.abs() < 0.9 {
            continue;
        }
        let (outline, mirror) = (panel.outline(), Vec3::new(outwards.x.signum(), 1.0, 1.0));
        let (thigh, ankle) = (Vec3::new(0.09 * m.hip, m.inseam, 0.0) * mirror, ANKLE * m.height * mirror);
        let lowest = polygon::bounds(&outline).0.y;
        for point in span.points.clone() {
            let (flat, position) = (mesh.points[point], &mut loose.positions[point]);
            // A hem may be curved, so the width is not taken right at it.
            let edges = polygon::crossings_at(&outline, flat.y.max(lowest + 0.03));
            let Some((left, right)) = edges.first().zip(edges.last()) else { continue };
            let radius = ((right - left) / (2.0 * WRAP)).max(LEAST_RADIUS * m.height);
            let (sine, cosine) = ((flat.x - left.midpoint(*right)) / radius).sin_cos();
            let bone = thigh.lerp(ankle, ((thigh.y - position.y) / (thigh.y - ankle.y)).min(1.0)).with_y(position.y);
            let share = ((m.inseam - position.y) / (BLEND * m.height)).clamp(0.0, 1.0);
            *position = position.lerp(bone + radius * (cosine * outwards + sine * across), share);
        }
    }
}
