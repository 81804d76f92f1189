//! Tailored trousers, jeans and leggings.

use super::draft::{Draft, Part};
use super::finishing::{Button, COPPER, GOLD_THREAD, Row};
use super::names::Hand;
use super::outline::Outline;
use super::placement::{before, shifted};
use super::skirt::{BAND_HEIGHT, band_bottom, waist_ease, waistband};
use crate::geometry::curve::Curve;
use crate::scene::{Anchor, Arrangement, Choice, DetailKind, Elastic, Figure, Finish, Role, Route, Trim, TrimKind};
use glam::{Vec2, Vec3, vec2};

/// The slack length of a waist's elastic, as a share of the body's waist.
const ELASTIC: f32 = 0.85;
/// The length of a leggings' band, as a share of the waist that it is sewn to.
pub(super) const KNITTED_BAND: f32 = 0.92;
/// The width in metres of a fly and of a belt loop, on a figure of 1.7 m.
const FLY: f32 = 0.034;
const LOOP: f32 = 0.012;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Tailored,
    Jeans,
    Leggings,
}

/// A quarter of the waist as it is cut, in metres. One that is pulled on in a woven fabric must pass over the seat.
fn quarter_waist(draft: &Draft, kind: Kind) -> f32 {
    let m = &draft.figure.measurements;
    match (kind, draft.style.closure) {
        (Kind::Leggings, _) => m.waist.max(0.72 * m.hip) / 4.0,
        (_, Choice::Elastic) => (m.waist.max(m.hip) + 0.01) / 4.0,
        _ => (m.waist + waist_ease(&draft.figure).max(0.008)) / 4.0,
    }
}

/// The closed front and back of a leg, and how far the fork of each reaches past the centre line.
fn legs(draft: &Draft, kind: Kind) -> [(Outline, f32); 2] {
    let (figure, cut, waist) = (&draft.figure, draft.cut, quarter_waist(draft, kind));
    let (m, scale, top) = (&figure.measurements, figure.scale(), band_bottom(figure));
    let seat = m.hip.max(m.waist);
    // These are the ease at the seat and at the thigh, the drop of the crotch, and the girth of the hem.
    let (ease, thigh_ease, drop, hem) = match kind {
        Kind::Tailored => (0.07 * scale, 0.1 * scale, 0.028, 0.2 * m.hip + 0.215 * scale),
        Kind::Jeans => (0.035 * scale, 0.075 * scale, 0.02, 0.2 * m.hip + 0.17 * scale),
        Kind::Leggings => (-0.05 * seat, -0.02 * m.thigh, 0.008, 1.5 * m.wrist),
    };
    let hip = (seat + ease + cut.ease) / 4.0;
    // A fuller figure gains more in depth than in width, so it needs a longer crotch seam.
    let fullness = (seat - 0.6 * m.height).max(0.0);
    let crotch_y = m.inseam - drop * scale - 0.05 * fullness;
    let ankle = m.height * if kind == Kind::Leggings { 0.07 } else { 0.045 };
    let hem_y = (ankle - cut.length).clamp(ankle - 0.015 * m.height, crotch_y - 0.06 * scale);
    let forks = (0.15 * m.hip + 0.22 * fullness).max(m.thigh + thigh_ease + cut.ease / 2.0 - 2.0 * hip);
    let (front_fork, back_fork) = (0.3 * forks, 0.7 * forks);
    // Each leg narrows from the crotch to the ankle, about its crease. The back is wider than the front.
    let (taper, crease) = ((crotch_y - hem_y) / (crotch_y - ankle), 0.46 * (hip - front_fork));
    let at_hem = |wide: f32, narrow: f32| wide + (narrow - wide) * taper.min(1.0);
    // A woven hem must pass over the heel, which is about 1.8 times as round as the wrist.
    let flare = cut.flare.max(if kind == Kind::Leggings { 0.0 } else { 1.9 * m.wrist - hem });
    let half_hem = (hem + flare - 0.025 * scale) / 4.0;
    let outer = vec2(at_hem(hip, crease + half_hem), hem_y);
    let inner = [at_hem(-front_fork, crease - half_hem), at_hem(-back_fork, crease - half_hem - 0.025 * scale)];
    let inseam = (inner[0] + front_fork).hypot(crotch_y - hem_y);
    let has_dart = kind == Kind::Tailored && draft.style.closure == Choice::Fly && m.figure != Figure::Child;
    let intake = if has_dart { (0.35 * (hip - waist)).clamp(0.008, 0.025) } else { 0.0 };
    let side_waist = vec2((waist + 0.026 * scale + intake / 2.0).min(hip.max(waist) + 0.01), top);

    let hollow = if kind == Kind::Leggings { 0.04 * scale } else { 0.012 };
    let leg = |inner: f32, fork: f32, rise: f32, intake: f32| {
        let (hips, centre) = (
            vec2(hip, figure.hip_y),
            vec2(side_waist.x - (waist + intake) * (1.0 - (rise / (waist + intake)).powi(2)).sqrt(), top + rise),
        );
        let point = vec2(-fork, hem_y + (inseam * inseam - (inner + fork).powi(2)).max(1e-4).sqrt());
        let knee = outer.lerp(hips, 0.5).with_x(outer.x.midpoint(hip) - hollow * taper);
        let mut leg = Outline::from(vec2(inner, hem_y))
            .line("hem", outer)
            .bezier("side", knee, hips.with_y(crotch_y.min(0.65 * hips.y + 0.35 * hem_y)), hips)
            .rising("hip", side_waist);
        if intake > 0.0 {
            let (middle, along) = (side_waist.midpoint(centre), (centre - side_waist).normalize());
            leg = leg
                .line("side waist", middle - along * intake / 2.0)
                .line("dart out", middle + 0.075 * scale * along.perp());
            leg = leg.line("dart in", middle + along * intake / 2.0);
        }
        let leg = leg.line("waist", centre).bezier(
            "crotch",
            vec2(0.0, figure.hip_y),
            vec2(0.012 * scale, point.y + 0.004),
            point,
        );
        (leg.closed("inseam"), fork)
    };
    [leg(inner[0], front_fork, 0.05 * fullness + 0.008 * scale, 0.0), leg(inner[1], back_fork, 0.028 * scale, intake)]
}

pub(super) fn draw(draft: &mut Draft, kind: Kind) {
    let (figure, style) = (draft.figure, draft.style);
    let (scale, top, has_fly) = (figure.scale(), band_bottom(&figure), style.closure == Choice::Fly);
    let [(mut front, front_fork), (mut back, back_fork)] = legs(draft, kind);
    let place = |sign: f32, fork: f32| shifted(before(&figure, sign), Vec3::new(fork + 0.01, -0.035 * scale, 0.0));
    let places = [place(1.0, front_fork), place(-1.0, back_fork)];
    // A pocket's mouth and a yoke meet the side seam at the same place.
    let (has_yoke, is_scooped) = (kind == Kind::Jeans && has_fly, style.pockets == Choice::Five);
    let mouth_y = top - if is_scooped || has_yoke { 0.065 * scale } else { 0.75 * (top - figure.hip_y) };
    [front, back] = [front, back].map(|leg| leg.divided_at("hip", mouth_y, ["hip", "upper hip"]));
    if has_fly {
        front = front.divided_at("crotch", figure.hip_y + 0.012 * scale, ["fly", "crotch"]);
    }
    let (mut facing, mut yoke) = (None, None);
    if style.pockets != Choice::Without {
        let (share, curve) =
            if is_scooped { (0.5, Curve::Cubic(vec2(0.45, 0.25), vec2(0.75, 0.4))) } else { (0.3, Curve::Line) };
        let [corner, rest] =
            front.divided("waist", share, ["side waist", "waist"]).cut(["upper hip", "waist"], "mouth", curve);
        (front, facing) = (rest, Some(corner));
    }
    if has_yoke {
        let whole = back.divided_at("crotch", mouth_y - 0.02 * scale, ["upper crotch", "crotch"]);
        let [upper, lower] = whole.cut(["upper hip", "crotch"], "yoke", Curve::Line);
        (back, yoke) = (lower, Some(upper));
    }
    let [front, back] = [("front", &front, places[0]), ("back", &back, places[1])]
        .map(|(name, leg, place)| draft.pair(name, Role::Leg, leg, place));
    let facing = facing.map(|outline| draft.pair("pocket facing", Role::Leg, &outline, places[0]));
    let yoke = yoke.map(|outline| draft.pair("yoke", Role::Leg, &outline, places[1]));
    let [fronts, backs] = [(front, facing), (back, yoke)].map(|(leg, upper)| [&[leg], upper.as_slice()].concat());
    for name in ["side", "hip", "upper hip", "inseam"] {
        draft.sew(&draft.run(&fronts, &[name]), &draft.run(&backs, &[name]));
    }
    for (leg, upper, name) in [(front, facing, "mouth"), (back, yoke, "yoke")] {
        draft.sew(&draft.run(&[leg], &[name]), &draft.run(upper.as_slice(), &[name]));
    }
    draft.sew_darts(&[back]);
    draft.join_halves(&draft.run(&[&fronts[..], &backs[..]].concat(), &["fly", "upper crotch", "crotch"]));
    let waists = [&fronts, &backs].map(|parts| draft.run(parts, &["waist", "side waist"]));
    let bands = waistband(draft, waists, [has_fly, false], if kind == Kind::Leggings { KNITTED_BAND } else { 1.0 });
    if has_fly {
        draft.double("band", &bands, false);
        fly(draft, kind, front, bands[0]);
        belt_loops(draft, bands);
    } else {
        draft.over("band facing", DetailKind::SecondPly, &bands).called("facing");
        draft.along("band stitching", DetailKind::Topstitching, &draft.run(&bands, &["waist"]));
    }
    if !has_fly && kind != Kind::Leggings {
        let share = (ELASTIC * figure.measurements.waist / 4.0 / quarter_waist(draft, kind)).clamp(0.3, 1.0);
        let edges = draft.run(&bands, &["waist", "top"]);
        draft.pattern.elastics.extend(draft.both(&edges).into_iter().map(|edge| Elastic { edge, share }));
    }
    let (depth, rows) = match kind {
        Kind::Tailored => (0.04 * scale, 0),
        Kind::Jeans => (0.014, 1),
        Kind::Leggings => (0.02, 2),
    };
    draft.hem("hem", (front, "hem"), depth, rows);
    if kind == Kind::Jeans {
        draft.thread = Some(GOLD_THREAD);
        let mut seams = draft.both(&[(front, "inseam")]);
        seams.extend(draft.both(&draft.run(yoke.as_slice(), &["yoke"])));
        seams.extend(
            draft.edges(Hand::Left, &draft.run(&[yoke.as_slice(), &[back]].concat(), &["upper crotch", "crotch"])),
        );
        draft.detail("felled seams", DetailKind::FelledSeam, Anchor::Edges(seams));
        draft.along("edge stitching", DetailKind::Topstitching, &[(back, "hip")]);
    }
    if let Some(facing) = facing {
        add_pockets(draft, [front, facing, back], kind);
    }
}

/// A zip under a stitched fly, and a button on the waistband.
fn fly(draft: &mut Draft, kind: Kind, front: Part, band: Part) {
    let (edge, width) = ([(front, "fly")], FLY * draft.figure.scale());
    // Jeans lap to the right for everyone.
    let hand = if kind == Kind::Jeans { Hand::Left } else { draft.upper_hand() };
    draft.join_halves(&[(band, "centre")]);
    draft.zip(hand, &edge, 0.004).lift = -0.004;
    let button = if kind == Kind::Jeans { Button::Metal } else { Button::Horn };
    draft.button("Waist button", hand, &[(band, "centre")], Row { button, count: 1, span: [0.49, 0.51], inset: 0.013 });
    draft.trims.last_mut().into_iter().for_each(|button| button.size = 0.016);
    for (side, label) in [(hand, "fly facing"), (hand.other(), "fly shield")] {
        let anchor = Anchor::Edges(draft.edges(side, &edge));
        draft.detail_on("fly facing", side, DetailKind::Facing, anchor).wide(width + 0.006).called(label);
    }
    // The end of the band that buttons beneath is cut long enough to cover the shield.
    let under = draft.edges(hand.other(), &[(band, "centre")])[0].1;
    let edges = draft.panel_mut(band, hand.other()).edges.iter_mut();
    edges.filter(|edge| edge.id == under).for_each(|edge| edge.allowance = Some(width + 0.016));
    let beside = |share: f32, depth: f32| draft.outline(front).at("fly", share) + depth * width * Vec2::X;
    let line = [(0.01, 1.0), (0.4, 1.0), (0.72, 1.0), (0.84, 0.9), (0.93, 0.6), (1.0, 0.05)]
        .map(|(share, depth)| beside(share, depth));
    draft.stitch_line("fly stitching", (front, hand), &line).stitched(1 + u8::from(kind == Kind::Jeans));
}

fn belt_loops(draft: &mut Draft, [front, back]: [Part; 2]) {
    let (bottom, height) = (band_bottom(&draft.figure), BAND_HEIGHT * draft.figure.scale());
    for (key, band, share) in [("front loop", front, 0.45), ("side loop", back, 0.85), ("back loop", back, 0.22)] {
        let x = share * draft.outline(band).end_of("waist").x;
        let corners = [(-0.5, 0.0), (0.5, 0.0), (0.5, 1.0), (-0.5, 1.0)]
            .map(|(across, up)| vec2(x + across * LOOP, bottom + 0.0005 + up * (height - 0.001)));
        Hand::BOTH.into_iter().for_each(|hand| _ = draft.patch(key, (band, hand), &corners).called("belt loop"));
    }
}

/// The mouth of a front pocket is simulated as a seam, as if it were basted shut.
fn add_pockets(draft: &mut Draft, [front, facing, back]: [Part; 3], kind: Kind) {
    let (scale, is_five) = (draft.figure.scale(), draft.style.pockets == Choice::Five);
    let rows = 1 + u8::from(kind == Kind::Jeans);
    draft.along("pocket stitching", DetailKind::Topstitching, &[(front, "mouth")]).stitched(rows);
    for key in ["pocket bag", "pocket bag back"] {
        draft.along(key, DetailKind::Facing, &[(front, "mouth")]).wide(0.09 * scale).called(key);
    }
    let (side, top) = (draft.outline(back).start_of("hip").x, band_bottom(&draft.figure));
    let (kind, size, y) = match is_five {
        true => (DetailKind::PatchPocket, vec2(0.125, 0.135) * scale, top - 0.165 * scale),
        false => (DetailKind::WeltPocket, vec2(0.12, 0.012) * scale, top - 0.085 * scale),
    };
    for (hand, name) in Hand::BOTH.into_iter().zip(["Left rivets", "Right rivets"]) {
        if draft.pocket("back pocket", (back, hand), kind, vec2(0.52 * side, y), size) && is_five {
            draft.details.last_mut().into_iter().for_each(|pocket| _ = pocket.stitched(rows));
        }
        if is_five {
            let route =
                Route::Edges { edges: draft.edges(hand, &[(front, "mouth")]), offset: 0.006, span: [0.06, 0.94] };
            let rivets = Trim::new(TrimKind::Pearl, Arrangement::Along { route, count: Some(2) });
            draft.trims.push(Trim {
                name: name.to_owned(),
                size: 0.007,
                relief: 0.35,
                finish: Finish::Metal,
                colours: vec![COPPER],
                ..rivets
            });
        }
    }
    if is_five {
        let corner = draft.outline(facing).start_of("side waist") - vec2(0.014, 0.016) * scale;
        let corners =
            [(-0.06, -0.036), (0.0, -0.04), (0.0, 0.0), (-0.06, 0.0)].map(|at| corner + Vec2::from(at) * scale);
        draft.patch("coin pocket", (facing, Hand::Right), &corners).called("coin pocket");
    }
}
