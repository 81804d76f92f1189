//! A dress and a gown: a fitted bodice on a flared skirt.

use super::bodice::{self, Shoulders, armhole_depth};
use super::draft::{Draft, Part};
use super::dressing::head_girth;
use super::finishing::{Button, Row};
use super::flare::{self, Flare};
use super::names::Hand;
use super::outline::Outline;
use super::placement::{before, shifted};
use super::skirt::{DRESS_ZIP, flared, waist_ease};
use super::sleeve::{self, Sleeve};
use super::{collar, pockets};
use crate::geometry::curve::Curve;
use crate::scene::{Anchor, Choice, DetailKind, Fabric, Role};
use glam::{Vec2, Vec3, vec2};

/// A quarter of the bodice's girth at the bust and at the waist, and the intake of its waist dart, in metres.
struct Quarters {
    chest: f32,
    waist: f32,
    intake: f32,
}

fn quarters(draft: &Draft) -> Quarters {
    let m = &draft.figure.measurements;
    // A strapless bodice is held up by its fit alone, so the slider hardly loosens it.
    let ease = match draft.style.neck {
        Choice::Strapless => waist_ease(&draft.figure) * (1.0 + 2.0 * draft.cut.ease) - 0.014,
        _ => 0.04 + draft.cut.ease,
    };
    let [chest, waist] = [m.bust, m.waist].map(|girth| (girth + ease) / 4.0);
    Quarters { chest, waist, intake: (0.55 * (chest - waist)).clamp(0.008, 0.3 * waist) }
}

/// The half of a darted bodice, as far as the centre of its neckline.
fn darted(draft: &Draft, is_front: bool) -> Outline {
    let (figure, style, Quarters { chest, waist, intake }) = (&draft.figure, draft.style, quarters(draft));
    let (m, scale, has_sleeves) = (&figure.measurements, figure.scale(), style.sleeves != Choice::Without);
    let (dart_x, bottom) = (0.45 * waist, figure.waist_y);
    let side = vec2(waist + intake, bottom);
    let depth = armhole_depth(figure) * if has_sleeves { 1.04 } else { 0.97 };
    let underarm =
        vec2(if has_sleeves { chest } else { 0.985 * chest }, (figure.nape_y + 0.005 - depth).max(bottom + 0.06));
    let notch = side.lerp(underarm, 0.68);
    let half = Outline::from_height(bottom)
        .line("centre waist", vec2(dart_x - intake / 2.0, bottom))
        .line("dart in", vec2(dart_x, bottom + 0.85 * (notch.y - bottom)))
        .line("dart out", vec2(dart_x + intake / 2.0, bottom))
        .line("side waist", side)
        .line("side", notch)
        .line("upper side", underarm);
    let (wider, front, back) = match style.neck {
        Choice::Crew => (0.012, 0.09, 0.025),
        Choice::V => (0.024, 0.19, 0.04),
        Choice::Square => (0.026, 0.125, 0.06),
        Choice::Straps => (0.03, 0.15, 0.13),
        _ => (0.028, 0.128, 0.05),
    };
    // A front neck that is narrower than the back is drawn taut, and does not gape.
    let neck_width = m.neck / 5.0 + wider * scale - if is_front { 0.009 * scale } else { 0.0 };
    let seam = match style.neck {
        Choice::Straps => 0.024 * scale,
        _ => m.shoulder * if has_sleeves { 0.49 } else { 0.42 } - m.neck / 5.0 - wider * scale,
    };
    let lower = draft.cut.neckline * if is_front { 1.0 } else { 0.3 };
    let neck_depth = scale * (lower + if is_front { front } else { back }).max(if is_front { 0.08 } else { 0.03 });
    let half = Shoulders { neck_width, shoulder_width: neck_width + seam, neck_depth, is_front, neck: style.neck }
        .draw(half, figure);
    if is_front {
        half.with_bust_dart("upper side", notch.x.midpoint(dart_x) - 0.01, bodice::bust_dart(figure))
    } else {
        half
    }
}

/// The closed centre half and side panel of a strapless bodice. Their princess seam passes over the point of the bust.
fn strapless(draft: &Draft, is_front: bool) -> [Outline; 2] {
    let (figure, Quarters { chest, waist, intake }) = (&draft.figure, quarters(draft));
    let (scale, bottom, cup) = (figure.scale(), figure.waist_y, bodice::bust_dart(figure));
    let underarm = vec2(0.975 * chest, (figure.nape_y - armhole_depth(figure) - 0.012 * scale).max(bottom + 0.06));
    let top = if is_front { underarm.y.max(figure.bust_y + 0.05 * scale) + cup } else { underarm.y - 0.012 * scale };
    let (x, taken) = (0.48 * waist, if is_front { 0.7 * cup } else { 0.002 });
    let bulge = if is_front { 0.25 * (intake + taken) } else { 0.0 };
    // The side panel is drawn far enough out to clear the bulge of the seam.
    let seam = |side: f32, out: f32| {
        [(-intake / 2.0, 0.0), (0.0, 0.5), (bulge, 0.75), (-taken / 2.0, 1.0)]
            .map(|(across, up)| vec2(x + out + side * across, bottom + up * (top - bottom)))
    };
    let (out, dip) =
        (bulge + 0.004, if is_front { (0.03 * scale + 0.3 * draft.cut.neckline).max(0.0) } else { 0.01 * scale });
    let ([a, b, c, d], middle) = (seam(1.0, 0.0), vec2(0.0, top - dip));
    let centre = Outline::from_height(bottom).line("centre waist", a).bezier("princess", b, c, d);
    let centre =
        centre.bezier("neck", d.with_x(0.55 * d.x), vec2(0.25 * d.x, top - 0.5 * dip), middle).closed("centre");
    let ([a, b, c, d], shift) = (seam(-1.0, out), out * Vec2::X);
    let side = Outline::from(a).line("side waist", vec2(waist + intake, bottom) + shift).line("side", underarm + shift);
    let over = d.lerp(underarm + shift, 0.35);
    let side = side.bezier("neck", d.lerp(underarm + shift, 0.65).with_y(underarm.y), over.with_y(d.y), d);
    [centre, side.bezier("princess", c, b, a)]
}

/// Adds the front or the back of the bodice, and returns its parts from the centre out.
fn add_bodice(draft: &mut Draft, is_front: bool, opens: bool) -> Vec<Part> {
    let (figure, style) = (draft.figure, draft.style);
    let (face, role, sign) = if is_front { ("front", Role::Front, 1.0) } else { ("back", Role::Back, -1.0) };
    let (name, place) = (format!("{face} bodice"), shifted(before(&figure, sign), 0.002 * f32::from(opens) * Vec3::X));
    if style.neck == Choice::Strapless {
        let [centre, side] = strapless(draft, is_front);
        let parts = vec![
            draft.piece(&name, role, &centre, place, opens),
            draft.pair(&format!("side {face}"), role, &side, place),
        ];
        draft.sew(&[(parts[0], "princess")], &[(parts[1], "princess")]);
        return parts;
    }
    let mut half = darted(draft, is_front);
    // With a side zip, a neckline that is too small for the head has a buttoned slit at the back.
    let lacking = head_girth(&figure) + 0.02 - 2.0 * (half.length("neck") + darted(draft, true).length("neck"));
    if !is_front && !opens && lacking > 0.0 {
        let depth = (0.5 * lacking + 0.03).min(0.8 * (half.end().y - figure.waist_y));
        half = bodice::with_slit(half, depth);
    }
    vec![draft.piece(&name, role, &half.closed("centre"), place, opens)]
}

/// Backs a bodice with coutil, and bones its upright seams.
fn add_boning(draft: &mut Draft, bodice: &[Part]) {
    let seams = draft.run(bodice, &["princess", "side", "dart in"]);
    let edges = Anchor::Edges(seams.chunks(1).flat_map(|edge| draft.both(edge)).collect());
    let backing = draft.over("bodice interfacing", DetailKind::Interfacing, bodice).called("interlining").id;
    let bones = draft.detail("boning", DetailKind::Tape, edges).wide(0.012).called("boning").id;
    // Each has its weight in g/m², its thickness in mm and its bending rigidity in µN·m.
    for (id, name, (weight_gsm, thickness_mm, bending)) in
        [(backing, "coutil", (260.0, 0.5, 500.0)), (bones, "plastic boning", (600.0, 1.0, 1000.0))]
    {
        if let Some(fabric) = draft.fabrics.get_mut(&id) {
            *fabric =
                Fabric { name: name.to_owned(), weight_gsm, thickness_mm, bending: [bending; 2], ..fabric.clone() };
        }
    }
}

pub(super) fn draw(draft: &mut Draft, is_gown: bool) {
    let (figure, style, cut) = (draft.figure, draft.style, draft.cut);
    let (scale, has_back_zip) = (figure.scale(), style.closure == Choice::BackZip);
    let [front, back] = [add_bodice(draft, true, false), add_bodice(draft, false, has_back_zip)];
    let bodice = [&front[..], &back[..]].concat();
    let seams = ["side", "upper side", "shoulder"];
    draft.sew(&draft.run(&front, &seams), &draft.run(&back, &seams));
    draft.sew_darts(&bodice);

    let (length, angle) = if is_gown {
        (figure.waist_y - 0.03 * scale + cut.length * scale, 0.62)
    } else {
        (flare::length(cut.length, &figure), 1.0)
    };
    let waist = quarters(draft).waist;
    let flare = Flare::of_length(length, waist, angle, figure.waist_y, cut, &figure);
    let skirts = [("front skirt", &front, 1.0), ("back skirt", &back, -1.0)].map(|(name, above, sign)| {
        let opens = has_back_zip && sign < 0.0;
        let mut half = flared(&flare, &[("waist", waist)], opens, &figure);
        if sign < 0.0 && style.train != Choice::Without {
            let end = half.start_of("hem") - scale * if style.train == Choice::Sweep { 0.25 } else { 0.55 } * Vec2::Y;
            half = half.between("side", "centre").line("centre", end).shape(
                "hem",
                Curve::Arc(flare.angle + 0.5),
                half.end_of("hem"),
            );
        }
        let place = shifted(before(&figure, sign), 0.002 * f32::from(opens) * Vec3::X);
        let skirt = draft.piece(name, Role::Skirt, &half, place, opens);
        let mut waist = draft.run(above, &["centre waist", "side waist"]);
        waist.reverse();
        draft.sew(&[(skirt, "waist")], &waist);
        skirt
    });
    draft.sew(&[(skirts[0], "side"), (skirts[0], "hip")], &[(skirts[1], "side"), (skirts[1], "hip")]);

    if style.neck != Choice::Strapless {
        let spec = Sleeve { ease: 0.04, length: 0.36, is_tailored: false, hem: (0.012, 1), button: Button::Shirt };
        sleeve::add(draft, [&front, &back].map(|parts| draft.run(parts, &["armhole"])), spec, 0.0);
    }
    collar::add(draft, &vec![(back[0], "neck")], front[0]);
    if has_back_zip {
        let zip = [(back[0], "centre"), (skirts[1], "upper centre")];
        draft.join_halves(&[&zip[..], &[(skirts[1], "centre")]].concat());
        draft.zip(Hand::Left, &zip, DRESS_ZIP);
    } else {
        let zip = [vec![(skirts[0], "hip")], draft.run(&front, &["side", "upper side"])].concat();
        draft.zip(Hand::Left, &zip, DRESS_ZIP);
    }
    if draft.outline(back[0]).has("slit") {
        let slit = [(back[0], "slit")];
        draft.join_halves(&slit);
        draft.along("slit facing", DetailKind::Facing, &slit).wide(0.025).called("slit facing");
        draft.button(
            "Neck buttons",
            Hand::Right,
            &slit,
            Row { button: Button::Shirt, count: 2, span: [0.15, 0.6], inset: 0.008 },
        );
    }
    if is_gown || style.neck == Choice::Strapless {
        add_boning(draft, &bodice);
    }
    draft.hem("hem", (skirts[0], "hem"), 0.008, 1);
    pockets::on_a_skirt(draft, skirts[0], &flare);
    draft.line_if_asked();
}
