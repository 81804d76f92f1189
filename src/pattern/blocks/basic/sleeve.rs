//! Set-in sleeves and their cuffs.

use super::Cut;
use super::draft::{Draft, Half, Part, Side, band};
use super::top::Style;
use crate::mannequin::Landmarks;
use crate::pattern::blocks::{around_arm, over_arm};
use glam::vec2;

/// Drafts both sleeves and any cuffs, and sews them in. `armhole` is the length of the front's armhole edge.
pub(super) fn set_in(
    draft: &mut Draft,
    [front, back]: [Part; 2],
    armhole: f32,
    style: &Style,
    cut: Cut,
    figure: &Landmarks,
) {
    let (m, scale) = (&figure.measurements, figure.scale());
    let width = (0.18 * m.bust + 0.15 * (style.ease * scale + cut.ease)).min(0.92 * armhole);
    let (length, cuff) = ((style.sleeve * m.arm + cut.sleeve).min(1.02 * m.arm), style.cuff * scale);
    // These widths are half the sleeve's girth, which tapers from the biceps to the wrist.
    let at_wrist = m.wrist / 2.0 + (if cuff > 0.0 { 0.036 } else { 0.03 + 0.17 * style.ease }) * scale;
    let opening = 0.9 * width + (at_wrist - 0.9 * width) * ((length / m.arm - 0.38) / 0.6).clamp(0.0, 1.0);
    let half = with_cap(armhole, width, length - cuff, if cuff > 0.0 { (1.25 * opening).min(width) } else { opening });
    let cuff_half = band(&[], half.start_of("hem").y - cuff - 0.004, opening, cuff);
    for (name, sign, near, far) in [("left", 1.0, Side::Right, Side::Left), ("right", -1.0, Side::Left, Side::Right)] {
        let sleeve = draft.panel(&format!("{name} sleeve"), half.clone(), over_arm(sign, figure));
        draft.sew((front, near, "armhole"), (sleeve, far, "cap"));
        draft.sew((back, far, "armhole"), (sleeve, near, "cap"));
        draft.sew((sleeve, near, "underarm"), (sleeve, far, "underarm"));
        if cuff > 0.0 {
            let cuff = draft.panel(
                &format!("{name} cuff"),
                cuff_half.clone(),
                around_arm(sign, m.wrist / 6.0 + 0.028 * scale, figure),
            );
            draft.sew_both_halves((cuff, "top"), (sleeve, "hem"));
            draft.sew((cuff, near, "side"), (cuff, far, "side"));
        }
    }
}

/// Half of a sleeve, with the top of its cap at the origin. Bisection finds the cap height at which the cap's edge is
/// as long as the armhole.
fn with_cap(armhole: f32, width: f32, length: f32, hem: f32) -> Half {
    let draw = |cap: f32| {
        let length = length.max(cap + 0.03);
        let sides = Half::from_height(-length).line("hem", vec2(hem, -length)).line("underarm", vec2(width, -cap));
        sides.bezier("cap", vec2(0.58 * width, -cap), vec2(0.48 * width, 0.0), vec2(0.0, 0.0))
    };
    let (mut low, mut high) = (0.0, armhole);
    for _ in 0..20 {
        let cap = (low + high) / 2.0;
        if draw(cap).length("cap") < armhole {
            low = cap;
        } else {
            high = cap;
        }
    }
    draw(high)
}
