//! Skirts on a waistband: flared, circle, pleated and pencil.

use super::draft::{Draft, Part, Run};
use super::flare::{self, Flare};
use super::names::Hand;
use super::outline::Outline;
use super::placement::{before, shifted};
use super::{Cut, pockets};
use crate::mannequin::Landmarks;
use crate::scene::{Choice, DetailKind, Fold, Role};
use glam::{Vec2, Vec3, vec2};

/// The waistband's height in metres, on a figure of 1.7 m.
pub(super) const BAND_HEIGHT: f32 = 0.035;
/// The number of pleats in each of the two panels, on a figure of 1.7 m, and the degrees by which they are folded.
const PLEATS: f32 = 11.0;
const PLEAT_DEGREES: f32 = 115.0;
/// The width in metres of the teeth of a dress zip.
pub(super) const DRESS_ZIP: f32 = 0.003;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Pencil,
    ALine,
    Circle,
    Pleated,
}

pub(super) fn band_bottom(figure: &Landmarks) -> f32 {
    figure.waist_y - BAND_HEIGHT * figure.scale() / 2.0
}

/// Metres added to a waistband. It is less on a straight figure, where the band has no hips to rest on.
pub(super) fn waist_ease(figure: &Landmarks) -> f32 {
    (0.16 * (figure.measurements.hip - figure.measurements.waist) - 0.006).clamp(0.0, 0.024)
}

/// Adds a front and a back waistband, and sews each to a waist that is listed from the centre out. `opens` says which of
/// them is in two halves.
pub(super) fn waistband(draft: &mut Draft, waists: [Run; 2], opens: [bool; 2], share: f32) -> [Part; 2] {
    let figure = draft.figure;
    let (bottom, height) = (band_bottom(&figure), BAND_HEIGHT * figure.scale());
    let bands = [(0, "front waistband", 1.0), (1, "back waistband", -1.0)].map(|(face, name, sign)| {
        let (start, length) = (if opens[face] { 0.002 } else { 0.0 }, share * draft.length(&waists[face]));
        let corner = vec2(start + length, bottom + height);
        let half = Outline::from(vec2(start, bottom)).line("waist", corner.with_y(bottom)).line("side", corner);
        let half = half.line("top", corner.with_x(start)).closed("centre");
        let band = draft.piece(name, Role::Band, &half, before(&figure, sign), opens[face]);
        draft.sew(&[(band, "waist")], &waists[face]);
        band
    });
    draft.sew(&[(bands[0], "side")], &[(bands[1], "side")]);
    bands
}

/// The closed half of a flared panel, with the top of its side seam and of its centre set apart for a zip.
pub(super) fn flared(flare: &Flare, waist: &[(&'static str, f32)], has_back_zip: bool, figure: &Landmarks) -> Outline {
    let zip = (figure.waist_y - figure.hip_y).min(0.7 * (flare.outer - flare.inner));
    let half = flare.half(waist).closed("centre");
    let share = zip / half.length("side");
    let half = half.divided("side", 1.0 - share, ["side", "hip"]);
    if has_back_zip { half.divided("centre", share, ["upper centre", "centre"]) } else { half }
}

/// The closed half of a straight skirt. Half of the difference between hip and waist goes into its dart.
fn pencil(draft: &Draft, waist: f32, is_back: bool) -> Outline {
    let (figure, cut) = (&draft.figure, draft.cut);
    let (m, scale, top) = (&figure.measurements, figure.scale(), band_bottom(figure));
    let hem_y = top - flare::length(cut.length, figure);
    let hip = vec2(
        ((m.hip + 0.035 * scale + cut.ease) / 4.0).max(waist + 0.014),
        (figure.hip_y - 0.035 * scale).max(hem_y + 0.03),
    );
    let hem = vec2(hip.x - 0.045 * (hip.y - hem_y) + cut.flare / 4.0, hem_y);
    let intake = 0.5 * (hip.x - waist);
    let (side, dart, depth) = (vec2(waist + intake, top), 0.5 * waist, if is_back { 0.65 } else { 0.5 });
    // A vent lets the wearer walk. Its two sides start 2 mm apart, so that the outline does not touch itself.
    let vent = is_back.then_some(vec2(0.0, hem_y + 0.4 * (hip.y - hem_y))).filter(|_| hip.y - hem_y > 0.15 * scale);
    let half = match vent {
        Some(vent) => Outline::from(vent).line("vent", vec2(0.001, hem_y)),
        None => Outline::from_height(hem_y),
    };
    let half = (half.line("hem", hem).bezier("side", hem.lerp(hip, 0.35), hip.with_y(0.6 * hip.y + 0.4 * hem.y), hip))
        .rising("hip", side)
        .line("side waist", vec2(dart + intake, top))
        .line("dart out", vec2(dart + intake / 2.0, top - depth * (top - hip.y)))
        .line("dart in", vec2(dart, top))
        .line("centre waist", top * Vec2::Y)
        .closed("centre");
    if is_back && draft.style.closure == Choice::BackZip {
        half.divided_at("centre", hip.y, ["upper centre", "centre"])
    } else {
        half
    }
}

pub(super) fn draw(draft: &mut Draft, kind: Kind) {
    let (figure, cut, has_back_zip) = (draft.figure, draft.cut, draft.style.closure == Choice::BackZip);
    let waist = (figure.measurements.waist + waist_ease(&figure) * (1.0 + 10.0 * cut.ease)) / 4.0;
    let cut = Cut { length: cut.length + f32::from(kind == Kind::Pleated) * 0.1 * figure.scale(), ..cut };
    let flare = Flare::new(waist, if kind == Kind::Circle { 1.57 } else { 0.85 }, band_bottom(&figure), cut, &figure);
    let parts @ [front, back] = [("front", false), ("back", true)].map(|(name, is_back)| {
        let opens = is_back && has_back_zip;
        let half = match kind {
            Kind::Pencil => pencil(draft, waist, is_back),
            _ => flared(&flare, &[("waist", waist)], opens, &figure),
        };
        let place = shifted(
            before(&figure, if is_back { -1.0 } else { 1.0 }),
            Vec3::new(0.002 * f32::from(opens), -0.005, 0.0),
        );
        draft.piece(name, Role::Skirt, &half, place, opens)
    });
    draft.sew(&draft.run(&[front], &["side", "hip"]), &draft.run(&[back], &["side", "hip"]));
    draft.sew_darts(&parts);
    let waists = parts.map(|part| draft.run(&[part], &["centre waist", "side waist", "waist"]));
    let bands = waistband(draft, waists, [false, has_back_zip], 1.0);
    draft.double("band", &bands, false);
    if has_back_zip {
        let zip = [(bands[1], "centre"), (back, "upper centre")];
        draft.join_halves(&[&zip[..], &[(back, "centre")]].concat());
        draft.zip(Hand::Left, &zip, DRESS_ZIP);
    } else {
        draft.zip(Hand::Left, &[(front, "hip"), (bands[0], "side")], DRESS_ZIP);
    }
    // A curved hem must be narrow to lie flat.
    let (depth, rows) = if kind == Kind::Pencil { (0.035 * figure.scale(), 0) } else { (0.008, 1) };
    draft.hem("hem", (front, "hem"), depth, rows);
    if draft.outline(back).has("vent") {
        draft.along("vent facing", DetailKind::Facing, &[(back, "vent")]).wide(0.04).called("vent facing");
    }
    let folds = if kind == Kind::Pleated { 2 * (PLEATS * figure.scale()).round() as u8 } else { 0 };
    for fold in 0..folds {
        let angle = flare.angle * (f32::from(2 * fold + 1) / f32::from(folds) - 1.0);
        let ends = [flare.inner + 0.03, flare.outer].map(|radius| flare.at(radius, angle));
        let degrees = if fold % 2 == 0 { PLEAT_DEGREES } else { -PLEAT_DEGREES };
        draft.pattern.folds.extend(draft.ids(&parts).into_iter().map(|id| Fold::straight(id, ends, degrees)));
    }
    pockets::on_a_skirt(draft, front, &flare);
    draft.line_if_asked();
}
