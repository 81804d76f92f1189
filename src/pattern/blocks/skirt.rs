//! A flared knee-length skirt on a waistband.

use super::draft::{Draft, Half};
use crate::geometry::curve::Curve;
use crate::mannequin::Landmarks;
use crate::scene::Pattern;
use glam::{Vec2, vec2};

const BAND_HEIGHT: f32 = 0.035;
/// Metres added to the waist.
const EASE: f32 = 0.02;

pub(super) fn draft(figure: &Landmarks) -> Pattern {
    let quarter = (figure.measurements.waist + EASE) / 4.0;
    let (bottom, top) = (figure.waist_y - BAND_HEIGHT / 2.0, figure.waist_y + BAND_HEIGHT / 2.0);
    let band = Half::from_height(bottom)
        .line("waist", vec2(quarter, bottom))
        .line("side", vec2(quarter, top))
        .line("top", vec2(0.0, top));
    let skirt = flare(&[("waist", quarter)], 0.85, bottom, figure);

    let mut draft = Draft::default();
    let bands = draft.front_and_back("waistband", [band.clone(), band], figure);
    let skirts = draft.front_and_back("", [skirt.clone(), skirt], figure);
    draft.sew_around(bands, "side");
    draft.sew_around(skirts, "side");
    for (band, skirt) in bands.into_iter().zip(skirts) {
        draft.sew_both_halves((band, "waist"), (skirt, "waist"));
    }
    draft.pattern
}

/// A sector of a ring, `angle` radians wide, that hangs to the knee from just under `top`. Its waist
/// is made of the named lengths, from the side in to the centre.
pub(super) fn flare(waist: &[(&'static str, f32)], angle: f32, top: f32, figure: &Landmarks) -> Half {
    let inner = waist.iter().map(|part| part.1).sum::<f32>() / angle;
    let outer = inner + figure.waist_y - 0.62 * figure.measurements.inseam;
    let centre = vec2(0.0, top - 0.01 + inner * angle.cos());
    let at = |radius: f32, angle: f32| centre + radius * Vec2::from_angle(angle).rotate(Vec2::NEG_Y);
    let mut half = Half::from_height(centre.y - outer)
        .shape("hem", Curve::Arc(angle), at(outer, angle))
        .line("side", at(inner, angle));
    for (index, &(name, length)) in waist.iter().enumerate() {
        let remaining: f32 = waist[index + 1..].iter().map(|part| part.1).sum();
        half = half.shape(name, Curve::Arc(-length / inner), at(inner, remaining / inner));
    }
    half
}
