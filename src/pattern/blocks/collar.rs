//! What is sewn to a neckline: a facing, a neckband, a collar or a hood.

use super::draft::{Draft, Part, Run};
use super::names::Hand;
use super::outline::Outline;
use super::placement::around_neck;
use crate::geometry::curve::Curve;
use crate::mannequin::Landmarks;
use crate::scene::{Anchor, Choice, DetailKind, Fold, Growth, Role};
use glam::{Quat, Vec2, Vec3, vec2};

/// Degrees by which a lapel is turned back, and the share of that which it has at the top button.
const ROLL: f32 = -165.0;
const ROLL_AT_THE_BUTTON: f32 = 0.7;
/// The height of a stand, and the length of the gorge seam, in metres on a figure of 1.7 m.
const STAND: f32 = 0.028;
const GORGE: f32 = 0.044;

/// Finishes a front that has reached the side of the neck. The lapel is drawn unfolded, beyond its roll line.
pub(super) fn lapel(half: Outline, break_y: f32, figure: &Landmarks) -> Outline {
    let (neck, scale, hem) = (half.end(), figure.scale(), half.start_of("hem"));
    let break_point = hem.with_y(break_y.clamp((hem.y + 0.04).min(neck.y - 0.18 * scale), neck.y - 0.18 * scale));
    let top = neck - vec2(0.016 * scale, 0.0);
    let down = (break_point - top).normalize();
    let (gorge, out) = (top + down * 0.07 * scale, (0.34 * down - 0.94 * down.perp()) * scale);
    half.line("neck", gorge)
        .line("gorge", gorge + GORGE * out)
        .line("notch", gorge + (GORGE + 0.038) * out)
        .line("lapel", break_point)
}

/// Finishes a neckline. `neck` lists its edges from the centre back to the front.
pub(super) fn add(draft: &mut Draft, neck: &Run, front: Part) {
    let (style, scale) = (draft.style, draft.figure.scale());
    let border = draft.borders(neck[0]);
    match (style.hood, style.collar) {
        (Choice::Up | Choice::Down, _) => hood(draft, neck),
        (_, Choice::Rib) => _ = draft.detail("collar", DetailKind::Neckband, border).wide(0.019 * scale.max(0.8)),
        (_, Choice::Shirt) => {
            let sizes = vec2(0.028, 0.04) * scale.max(0.7);
            draft.detail("collar", DetailKind::Collar, border).size = sizes;
        }
        (_, Choice::Stand) => stand(draft, neck),
        (_, Choice::Notched) => notched(draft, neck, front),
        _ => _ = draft.detail("neck", DetailKind::Facing, border).wide(0.035 * scale),
    }
}

fn waiting_place(draft: &Draft, length: f32) -> crate::scene::Placement {
    let figure = &draft.figure;
    around_neck((figure.measurements.neck / 6.0 + 0.03 * figure.scale()).max(length / 2.4), figure)
}

/// A mandarin collar, whose neck edge curves up towards the front so that its top closes in on the neck.
fn stand(draft: &mut Draft, neck: &Run) {
    let (length, height, turn) = (draft.length(neck), 1.2 * STAND * draft.figure.scale(), 0.3);
    let at =
        |above: f32| length / turn * Vec2::Y + (length / turn - above) * Vec2::from_angle(turn).rotate(Vec2::NEG_Y);
    let half = Outline::from(Vec2::ZERO)
        .shape("neck seam", Curve::Arc(turn), at(0.0))
        .line("front end", at(height) - 0.004 * Vec2::X)
        .shape("top", Curve::Arc(-turn), height * Vec2::Y);
    let stand = draft.whole("collar stand", Role::Collar, &half.closed("centre"), waiting_place(draft, length));
    draft.grow(stand, Growth::Upright);
    draft.sew(&[(stand, "neck seam")], neck);
    draft.over("under collar", DetailKind::SecondPly, &[stand]).called("facing");
    draft.over("collar interfacing", DetailKind::Interfacing, &[stand]);
    draft.along("collar stitching", DetailKind::Topstitching, &[(stand, "front end"), (stand, "top")]);
}

/// A tailored collar. Its stand tapers to nothing at the lapel's roll line, and its fall is sewn to the gorge.
fn notched(draft: &mut Draft, neck: &Run, front: Part) {
    let (length, scale) = (draft.length(neck), draft.figure.scale());
    let (height, place) = (STAND * scale, waiting_place(draft, length));
    let half = Outline::from(Vec2::ZERO).line("neck seam", length * Vec2::X);
    let half = half.bezier("roll", vec2(0.68 * length, height), vec2(0.45 * length, height), height * Vec2::Y);
    let roll = 1.02 * half.length("roll");
    let stand = draft.whole("collar stand", Role::Collar, &half.closed("centre"), place);

    // The fall is a sector of a ring, so that its outer edge is long enough to lie on the shoulders.
    let (turn, depth) = (0.62, 0.046 * scale);
    let outwards = |degrees: f32| Vec2::from_angle(turn + degrees.to_radians()).rotate(Vec2::NEG_Y) * scale;
    let end = roll / turn * (Vec2::Y + outwards(0.0) / scale);
    let notch = end + GORGE * outwards(20.0);
    let point = notch + 0.034 * outwards(-58.0);
    let half = Outline::from_height(-depth)
        .bezier("edge", vec2(0.4 * point.x, -depth), vec2(0.7 * point.x, -depth.midpoint(-point.y)), point)
        .line("point", notch)
        .line("gorge", end)
        .shape("roll", Curve::Arc(-turn), Vec2::ZERO);
    let outside = super::placement::shifted(place, Vec3::new(0.0, height, 0.02));
    let collar = draft.whole("collar", Role::Collar, &half.closed("centre"), outside);
    draft.grow(stand, Growth::Upright);
    draft.grow(collar, Growth::Onward);
    draft.sew(&[(stand, "neck seam")], neck);
    draft.sew_turned((stand, "roll"), (collar, "roll"));
    draft.sew_turned((front, "gorge"), (collar, "gorge"));
    draft.over("under collar", DetailKind::SecondPly, &[stand, collar]).called("facing");
    draft.over("collar interfacing", DetailKind::Interfacing, &[stand, collar]);

    let ends = ["centre", "gorge"].map(|name| draft.outline(front).start_of(name));
    let fold = Fold { strength: [ROLL_AT_THE_BUTTON, 1.0], ..Fold::straight(draft.id(front, Hand::Left), ends, ROLL) };
    draft.pattern.folds.extend([fold, fold.reflected(draft.id(front, Hand::Right), [Vec2::ZERO, Vec2::Y])]);
}

/// A hood of one piece, with a seam over the crown.
fn hood(draft: &mut Draft, neck: &Run) {
    let (figure, length) = (draft.figure, draft.length(neck));
    let size = figure.measurements.height - figure.nape_y;
    let (depth, height) = (0.86 * size, 1.36 * size);
    let half = Outline::from(Vec2::ZERO).line("neck seam", length * Vec2::X).line("face", vec2(depth, height));
    let half =
        half.bezier("crown", vec2(0.35 * depth, 1.04 * height), vec2(0.012, 0.95 * height), 0.5 * height * Vec2::Y);
    let mut place = waiting_place(draft, length);
    // A hood that is worn down is sewn lying back, so that its crown seam closes behind the head.
    place.rotation = Quat::from_rotation_x(if draft.style.hood == Choice::Up { -0.5 } else { -1.9 }) * place.rotation;
    place.curl *= 0.6;
    let hood = draft.whole("hood", Role::Hood, &half.closed("centre"), place);
    draft.sew(&[(hood, "neck seam")], neck);
    draft.join_halves(&[(hood, "crown")]);
    let face = Anchor::Edges(draft.both(&[(hood, "face")]));
    draft.detail("hood hem", DetailKind::TurnedHem, face).wide(0.025 * figure.scale()).stitched(1);
}
