//! A crew-neck T-shirt with short set-in sleeves.

use super::bodice::{Yoke, armhole_depth};
use super::draft::{Draft, Half, Side};
use crate::mannequin::Landmarks;
use crate::scene::{Pattern, Placement};
use glam::{Mat3, Quat, Vec3, vec2};

/// Metres added to the girths.
const BUST_EASE: f32 = 0.07;
const HIP_EASE: f32 = 0.05;

pub(super) fn draft(figure: &Landmarks) -> Pattern {
    let m = &figure.measurements;
    let top = figure.nape_y + 0.005;
    let underarm = vec2((m.bust + BUST_EASE) / 4.0, top - armhole_depth(figure) - 0.01);
    let hem = vec2(underarm.x.max((m.hip.max(m.waist) + HIP_EASE) / 4.0), figure.hip_y + 0.02 * m.height);
    let waist = vec2((underarm.x - 0.025).max(m.waist / 4.0 + 0.02), figure.waist_y);
    let [front, back] = [0.056, 0.018].map(|neck_depth| {
        let yoke = Yoke {
            neck_width: m.neck / 5.0 + 0.018,
            shoulder_width: m.shoulder / 2.0,
            neck_depth: neck_depth * m.height,
        };
        let side = Half::from_height(hem.y).line("hem", hem).bezier("side", hem.midpoint(waist), waist, underarm);
        yoke.draw(side, top, figure)
    });
    let sleeve = sleeve(front.length("armhole"), figure);

    let mut draft = Draft::default();
    let body @ [front, back] = draft.front_and_back("", [front, back], figure);
    draft.sew_around(body, "side");
    draft.sew_around(body, "shoulder");
    for (name, sign, near, far) in
        [("left sleeve", 1.0, Side::Right, Side::Left), ("right sleeve", -1.0, Side::Left, Side::Right)]
    {
        let sleeve = draft.panel(name, sleeve.clone(), over_arm(sign, figure));
        draft.sew((front, near, "armhole"), (sleeve, far, "cap"));
        draft.sew((back, far, "armhole"), (sleeve, near, "cap"));
        draft.sew((sleeve, near, "underarm"), (sleeve, far, "underarm"));
    }
    draft.pattern
}

/// The top of the cap is the origin. The cap is made as high as fits the armhole.
fn sleeve(armhole: f32, figure: &Landmarks) -> Half {
    let width = (0.18 * figure.measurements.bust + 0.012).min(0.92 * armhole);
    let with_cap =
        |cap: f32| {
            let length = cap + 0.15 * figure.measurements.arm;
            Half::from_height(-length)
                .line("hem", vec2(0.9 * width, -length))
                .line("underarm", vec2(width, -cap))
                .bezier("cap", vec2(0.58 * width, -cap), vec2(0.48 * width, 0.0), vec2(0.0, 0.0))
        };
    let (mut low, mut high) = (0.0, armhole);
    for _ in 0..20 {
        let cap = (low + high) / 2.0;
        *(if with_cap(cap).length("cap") < armhole { &mut low } else { &mut high }) = cap;
    }
    with_cap(high)
}

/// Curled over the top of the arm on the +X side for `sign` 1, and the other for -1.
fn over_arm(sign: f32, figure: &Landmarks) -> Placement {
    let mirror = Vec3::new(sign, 1.0, 1.0);
    let down = figure.arm_direction * mirror;
    let out = Vec3::new(-figure.arm_direction.y, figure.arm_direction.x, 0.0) * mirror;
    let radius = 0.06 * figure.measurements.bust + 0.04;
    Placement {
        translation: figure.shoulder_joint * mirror + down * 0.02 + out * radius,
        rotation: Quat::from_mat3(&Mat3::from_cols(out.cross(down), -down, out)).normalize(),
        curl: 1.0 / radius,
    }
}
