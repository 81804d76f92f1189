//! Neckbands, collars, hoods and lapels.

use super::draft::{Draft, Half, Part, Side};
use super::top::Neck;
use crate::mannequin::Landmarks;
use crate::scene::Placement;
use glam::{Quat, Vec3, vec2};
use std::f32::consts::PI;

/// Degrees by which a collar or a lapel is turned back.
pub(super) const ROLL: f32 = -165.0;
/// The share of that angle which a lapel has where it begins, at the top button.
pub(super) const ROLL_AT_THE_BUTTON: f32 = 0.7;
/// The height of a collar stand in metres, on a figure of 1.7 m.
const STAND: f32 = 0.034;

/// Finishes a front that has reached the side of the neck. The lapel is drawn unfolded, beyond its roll line.
pub(super) fn lapel(half: Half, break_y: f32, figure: &Landmarks) -> Half {
    let (neck, scale, hem) = (half.end(), figure.scale(), half.start_of("hem"));
    let (top, break_point) =
        (neck - vec2(0.012, 0.0), hem.with_y(break_y.clamp(hem.y + 0.04, neck.y - 0.14 * scale).max(hem.y + 0.02)));
    let down = (break_point - top).normalize();
    let gorge = top + down * 0.085 * scale;
    let tip = gorge + (down * 0.04 - down.perp() * 0.078) * scale;
    half.line("neck", gorge).line("gorge", tip).line("lapel", break_point)
}

pub(super) fn add(draft: &mut Draft, [front, back]: [Part; 2], neck: Neck, figure: &Landmarks) {
    let (m, scale) = (&figure.measurements, figure.scale());
    let snug = if neck == Neck::Band { 0.88 } else { 1.0 };
    let [behind, before] = [back, front].map(|part| snug * draft.length(part, "neck"));
    // This draws the neck edge, which rises by `rise` metres towards the front, and also returns the x of its end.
    let neck_edge = |rise: f32| {
        let end = vec2(behind + (before * before - rise * rise).max(1e-6).sqrt(), rise);
        (Half::from_height(0.0).line("back neck", vec2(behind, 0.0)).line("front neck", end), end.x)
    };
    let radius = (m.neck / 6.0 + 0.03 * scale).max((behind + before) / 2.4);
    let mut placement = Placement {
        translation: Vec3::new(0.0, figure.nape_y + 0.022 * scale, figure.shoulder_joint.z + 0.012 * scale - radius),
        rotation: Quat::from_rotation_y(PI),
        curl: 1.0 / radius,
    };
    // The fall is no deeper than the stand, or the neck seam would close over it.
    let folded = |point: f32| {
        let ((half, end), top) = (neck_edge(-0.01 * scale), 2.0 * STAND * scale);
        let corner = vec2(end + point * scale, top + point.max(0.0) * scale);
        let half = half.line("stand", vec2(end, STAND * scale)).line("point", corner);
        half.bezier("edge", vec2(0.7 * end, top), vec2(0.4 * end, top), vec2(0.0, top))
    };
    let (name, half) = match neck {
        Neck::Plain => return,
        Neck::Band => {
            let (half, end) = neck_edge(0.0);
            ("neckband", half.line("closing", vec2(end, 0.024 * scale)).line("edge", vec2(0.0, 0.024 * scale)))
        }
        Neck::Collar => ("collar", folded(0.016)),
        Neck::Lapels => ("collar", folded(-0.014)),
        Neck::Hood => {
            placement.rotation = Quat::from_rotation_x(-0.5) * placement.rotation;
            placement.curl *= 0.6;
            let (size, (half, _)) = (m.height - figure.nape_y, neck_edge(0.0));
            let (depth, height) = (0.8 * size, 1.33 * size);
            let half = half.line("face", vec2(depth, height));
            (
                "hood",
                half.bezier(
                    "closing",
                    vec2(0.35 * depth, 1.04 * height),
                    vec2(0.012, 0.95 * height),
                    vec2(0.0, 0.5 * height),
                ),
            )
        }
    };
    let collar = draft.panel(name, half, placement);
    draft.sew_both_halves((collar, "back neck"), (back, "neck"));
    draft.sew((collar, Side::Right, "front neck"), (front, Side::Left, "neck"));
    draft.sew((collar, Side::Left, "front neck"), (front, Side::Right, "neck"));
    if matches!(neck, Neck::Band | Neck::Hood) {
        draft.sew((collar, Side::Left, "closing"), (collar, Side::Right, "closing"));
    } else {
        let end = draft.start_of(collar, "point");
        draft.fold(collar, [end.with_x(-end.x), end], ROLL);
    }
}
