//! A sleeveless dress: a darted bodice on a flared skirt.

use super::Cut;
use super::bodice::Yoke;
use super::draft::{Draft, Half};
use crate::mannequin::Landmarks;
use crate::pattern::blocks::bodice::armhole_depth;
use crate::pattern::blocks::flare::Flare;
use crate::scene::Pattern;
use glam::{Vec2, vec2};

/// Metres added to the bust girth.
const BUST_EASE: f32 = 0.04;
/// Metres added to the waist girth.
const WAIST_EASE: f32 = 0.04;

pub(super) fn draft(figure: &Landmarks, cut: Cut) -> Pattern {
    let [front, back] = [true, false].map(|is_front| bodice(is_front, cut, figure));
    let waist = ["side waist", "centre waist"].map(|name| (name, front.length(name)));
    let skirt = Flare::new(waist[0].1 + waist[1].1, 1.0, figure.waist_y, cut, figure).half(&waist);

    let mut draft = Draft::default();
    let bodices = draft.front_and_back("bodice", [front, back], figure);
    let skirts = draft.front_and_back("skirt", [skirt.clone(), skirt], figure);
    for name in ["lower side", "upper side", "shoulder"] {
        draft.sew_around(bodices, name);
    }
    draft.sew_around(skirts, "side");
    draft.sew_both_halves((bodices[0], "bust dart in"), (bodices[0], "bust dart out"));
    for (bodice, skirt) in bodices.into_iter().zip(skirts) {
        draft.sew_both_halves((bodice, "waist dart in"), (bodice, "waist dart out"));
        for (name, _) in waist {
            draft.sew_both_halves((bodice, name), (skirt, name));
        }
    }
    draft.pattern
}

fn bodice(is_front: bool, cut: Cut, figure: &Landmarks) -> Half {
    let m = &figure.measurements;
    let (chest, waist) = ((m.bust + BUST_EASE + cut.ease) / 4.0, (m.waist + WAIST_EASE + cut.ease) / 4.0);
    let intake = (0.55 * (chest - waist)).clamp(0.008, 0.3 * waist);
    let (dart_x, bottom) = (0.45 * waist, figure.waist_y);
    let top = figure.nape_y + 0.005;
    let side = vec2(waist + intake, bottom);
    let underarm = vec2(0.985 * chest, (top - 0.97 * armhole_depth(figure)).max(bottom + 0.06));
    let notch = side.lerp(underarm, 0.68);
    let half = Half::from_height(bottom)
        .line("centre waist", vec2(dart_x - intake / 2.0, bottom))
        .line("waist dart in", vec2(dart_x, bottom + 0.85 * (notch.y - bottom)))
        .line("waist dart out", vec2(dart_x + intake / 2.0, bottom))
        .line("side waist", side)
        .line("lower side", notch);
    // The front is longer than the back by its bust dart, to pass over the bust.
    let (half, lift) = match is_front {
        true => {
            let lift = (0.2 * (m.bust - m.underbust)).clamp(0.006, 0.045);
            let tip = vec2(notch.x.midpoint(dart_x) - 0.01, notch.y + lift / 2.0);
            (half.line("bust dart in", tip).line("bust dart out", notch + lift * Vec2::Y), lift)
        }
        false => (half, 0.0),
    };
    // A front neck that is narrower than the back is drawn taut, and does not gape.
    let narrowing = if is_front { 0.009 } else { 0.0 };
    let yoke = Yoke {
        neck_width: m.neck / 5.0 + 0.028 * figure.scale() - narrowing,
        shoulder_width: 0.42 * m.shoulder - narrowing,
        neck_depth: figure.scale() * if is_front { 0.128 + cut.neckline } else { 0.05 + 0.3 * cut.neckline },
    };
    yoke.draw(half.line("upper side", underarm + lift * Vec2::Y), top + lift, figure)
}
