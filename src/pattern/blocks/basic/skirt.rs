//! Skirts on a waistband: flared, circle, pleated and pencil.

use super::Cut;
use super::draft::{Draft, Half, Part, band};
use crate::mannequin::Landmarks;
use crate::pattern::blocks::flare::{Flare, length};
use crate::scene::{Pattern, Role};
use glam::vec2;

/// The waistband's height in metres, on a figure of 1.7 m.
const BAND_HEIGHT: f32 = 0.035;
/// Metres added to the waist.
const EASE: f32 = 0.02;
/// The number of pleats in each of the two panels, on a figure of 1.7 m.
const PLEATS: f32 = 11.0;

pub(super) fn band_bottom(figure: &Landmarks) -> f32 {
    figure.waist_y - BAND_HEIGHT * figure.scale() / 2.0
}

/// Adds a front and a back waistband. `waist` gives the names and lengths of the edges that they are sewn to, from the
/// centre out. The parts `below` are lowered by `lift` metres, so that they start clear of the band.
pub(super) fn waistband(
    draft: &mut Draft,
    below: [Part; 2],
    waist: &[(&'static str, f32)],
    lift: f32,
    figure: &Landmarks,
) -> [Part; 2] {
    let half = band(waist, band_bottom(figure), 0.0, BAND_HEIGHT * figure.scale());
    let bands = draft.front_and_back("waistband", [half.clone(), half], figure);
    draft.sew_around(bands, "side");
    for (band, below) in bands.into_iter().zip(below) {
        waist.iter().for_each(|&(name, _)| draft.sew_both_halves((band, name), (below, name)));
        draft.lower(below, lift);
    }
    bands
}

/// A flared skirt on a waistband. With `pleat_degrees` it has sunray pleats that are folded by that angle.
fn flared(angle: f32, pleat_degrees: Option<f32>, cut: Cut, figure: &Landmarks) -> Pattern {
    let (waist, mut draft) =
        ([("waist", (figure.measurements.waist + EASE + cut.ease / 4.0) / 4.0)], Draft::of(Role::Skirt));
    let flare = Flare::new(waist[0].1, angle, band_bottom(figure), cut, figure);
    let skirts = draft.front_and_back("", [flare.half(&waist), flare.half(&waist)], figure);
    draft.sew_around(skirts, "side");
    waistband(&mut draft, skirts, &waist, 0.0, figure);
    let folds = 2 * (PLEATS * figure.scale()).round() as u8;
    let Some(degrees) = pleat_degrees else { return draft.pattern };
    for fold in 0..folds {
        let angle = flare.angle * (f32::from(2 * fold + 1) / f32::from(folds) - 1.0);
        let ends = [flare.inner + 0.03, flare.outer].map(|radius| flare.at(radius, angle));
        skirts.into_iter().for_each(|skirt| draft.fold(skirt, ends, if fold % 2 == 0 { degrees } else { -degrees }));
    }
    draft.pattern
}

pub(super) fn a_line(figure: &Landmarks, cut: Cut) -> Pattern {
    flared(0.85, None, cut, figure)
}

pub(super) fn circle(figure: &Landmarks, cut: Cut) -> Pattern {
    flared(1.57, None, cut, figure)
}

pub(super) fn pleated(figure: &Landmarks, cut: Cut) -> Pattern {
    flared(0.85, Some(115.0), Cut { length: cut.length + 0.1 * figure.scale(), ..cut }, figure)
}

/// A straight skirt with waist darts, and with side slits for walking.
pub(super) fn pencil(figure: &Landmarks, cut: Cut) -> Pattern {
    let (m, scale, top) = (&figure.measurements, figure.scale(), band_bottom(figure));
    let waist = (m.waist + EASE + cut.ease / 4.0) / 4.0;
    let hip = vec2(((m.hip + 0.05 * scale + cut.ease) / 4.0).max(waist + 0.014), figure.hip_y);
    let (intake, hem_y) = (0.42 * (hip.x - waist), top - length(cut.length, figure));
    let hem = vec2(hip.x - 0.045 * (hip.y - hem_y) + cut.flare / 4.0, hem_y);
    let (side, dart) = (vec2(waist + intake, top), 0.5 * waist);
    let half = Half::from_height(hem_y)
        .line("hem", hem)
        .line("slit", hem.lerp(hip, 0.3))
        .line("side", hip)
        .bezier("hip", hip.with_y(0.55 * hip.y + 0.45 * top), hip.lerp(side, 0.7), side)
        .line("side waist", vec2(dart + intake, top))
        .line("dart out", vec2(dart + intake / 2.0, top - 0.6 * (top - hip.y)))
        .line("dart in", vec2(dart, top))
        .line("centre waist", vec2(0.0, top));
    let mut draft = Draft::of(Role::Skirt);
    let skirts = draft.front_and_back("", [half.clone(), half], figure);
    ["side", "hip"].into_iter().for_each(|name| draft.sew_around(skirts, name));
    skirts.into_iter().for_each(|skirt| draft.sew_both_halves((skirt, "dart in"), (skirt, "dart out")));
    waistband(&mut draft, skirts, &[("centre waist", dart), ("side waist", waist - dart)], 0.005, figure);
    draft.pattern
}
