//! Set-in, two-piece, puff and raglan sleeves, and their cuffs.
//!
//! A sleeve is drawn for the left arm, with its front towards -x and the top of its cap at the origin.

use super::draft::{Draft, Part, Run};
use super::finishing::{Button, Row};
use super::names::Hand;
use super::outline::Outline;
use super::placement::{around_arm, over_arm, under_arm};
use crate::scene::{Anchor, Arrangement, Choice, DetailKind, Role, Route, Trim};
use glam::{Vec2, vec2};

/// The fullness of a puff sleeve's cap, as a multiple of its armhole.
pub(super) const PUFF: f32 = 1.28;
/// The same for a tailored cap, which is eased in.
pub(super) const EASED: f32 = 1.03;

/// Lengths are metres on a figure of 1.7 m.
#[derive(Clone, Copy)]
pub(super) struct Sleeve {
    /// The garment's ease at the bust.
    pub ease: f32,
    /// Its length as a share of the arm's.
    pub length: f32,
    /// Whether it is cut as a top and an under sleeve, if it is set in.
    pub is_tailored: bool,
    /// The depth of its hem, and the rows of stitching on that.
    pub hem: (f32, u8),
    pub button: Button,
}

/// The value between two bounds at which a rising function reaches zero.
fn root(mut low: f32, mut high: f32, function: impl Fn(f32) -> f32) -> f32 {
    for _ in 0..18 {
        let middle = low.midpoint(high);
        *if function(middle) < 0.0 { &mut low } else { &mut high } = middle;
    }
    high
}

/// Continues an outline from the back underarm over a cap whose top is at `apex`. The front is hollowed more than the
/// back, as its armhole is.
fn over_the_cap(outline: Outline, apex: Vec2) -> Outline {
    let back = outline.end();
    let (front, width) = (back.with_x(-back.x), back.x);
    outline.bezier("back cap", back - vec2(0.36 * width, 0.0), apex + vec2(0.46 * width, 0.0), apex).bezier(
        "front cap",
        apex - vec2(0.52 * width, 0.0),
        front + vec2(0.5 * width, 0.0),
        front,
    )
}

/// The height of a cap and the x of its top, for which its front and its back have these lengths.
fn fit_cap(width: f32, [front, back]: [f32; 2]) -> (f32, f32) {
    let cap = |height: f32, x: f32| over_the_cap(Outline::from(vec2(width, -height)), vec2(x, 0.0));
    let height_for = |x: f32| {
        root(0.0, front + back, |height| {
            cap(height, x).length("front cap") + cap(height, x).length("back cap") - front - back
        })
    };
    let x = root(-0.4 * width, 0.4 * width, |x| cap(height_for(x), x).length("front cap") - front);
    (height_for(x), x)
}

/// Continues an outline from the back underarm over the head of a raglan, whose seams have these lengths. `neck` is the
/// length of the neckline that the head takes from the front and the back.
fn over_a_raglan(outline: Outline, [front, back]: [f32; 2], neck: f32) -> Outline {
    let start = outline.end();
    let run = start.x - neck / 2.0;
    let [front_top, back_top] = [(-1.0, front), (1.0, back)].map(|(side, length): (f32, f32)| {
        vec2(side * neck / 2.0, start.y + (length * length - run * run).max(1e-4).sqrt())
    });
    let dip = front_top.midpoint(back_top) - 0.12 * neck * Vec2::Y;
    outline.line("back cap", back_top).bezier("neck", dip, dip, front_top).line("front cap", start.with_x(-start.x))
}

/// Drafts the sleeves that the style asks for, and sews them into armholes that are listed from the underarm up. Returns
/// the sleeve, or its top piece. `raglan_neck` is as for [`over_a_raglan`].
pub(super) fn add(draft: &mut Draft, [front, back]: [Run; 2], spec: Sleeve, raglan_neck: f32) -> Option<Part> {
    let (figure, style, cut) = (draft.figure, draft.style, draft.cut);
    let (m, scale) = (&figure.measurements, figure.scale());
    if style.sleeves == Choice::Without {
        draft.detail("armhole", DetailKind::Facing, draft.borders(front[0])).wide((0.03 * scale).max(0.015));
        return None;
    }
    let (is_puff, is_raglan) = (style.sleeves == Choice::Puff, style.sleeves == Choice::Raglan);
    let is_in_two = spec.is_tailored && style.sleeves == Choice::SetIn;
    let fullness = if is_puff {
        PUFF
    } else if is_in_two {
        EASED
    } else {
        1.0
    };
    let armholes = [&front, &back].map(|run| fullness * draft.length(run));
    // These widths are half the sleeve's girth, which tapers from the biceps to the wrist.
    let biceps = 0.18 * m.bust * m.over_usual("bicep") + 0.15 * (spec.ease * scale + cut.ease);
    let width = (biceps * if is_puff { 1.25 } else { 1.0 }).min(0.88 * armholes[0].min(armholes[1]));
    let (cap, apex) = if is_raglan { (0.125 * scale, 0.0) } else { fit_cap(width, armholes) };
    let whole = (spec.length * m.arm + cut.sleeve).min(1.02 * m.arm);
    let cuff = match style.cuff {
        Choice::Without => 0.0,
        _ => scale * if whole < 0.55 * m.arm { 0.025 } else { 0.058 },
    };
    let at_wrist = m.wrist / 2.0 + (if cuff > 0.0 { 0.032 } else { 0.03 + 0.17 * spec.ease }) * scale;
    let upper = 0.88 * biceps.min(width);
    let opening = upper + (at_wrist - upper) * ((whole / m.arm - 0.38) / 0.6).clamp(0.0, 1.0);
    let hem = match (is_puff, style.cuff) {
        (true, _) => (1.25 * opening).min(width),
        (_, Choice::Rib) => (1.18 * opening).min(0.95 * width),
        (_, Choice::Buttons) => (1.14 * opening).min(width),
        _ => opening,
    };
    let y = -(whole - cuff).max(cap + 0.04 * scale);
    let sides = Outline::from(vec2(-hem, y)).line("hem", vec2(hem, y)).line("back underarm", vec2(width, -cap));
    let head =
        if is_raglan { over_a_raglan(sides, armholes, raglan_neck) } else { over_the_cap(sides, vec2(apex, 0.0)) };
    let mut outline = head.closed("front underarm");
    if is_in_two {
        return Some(in_two(draft, &outline, [front, back], spec));
    }
    if style.cuff == Choice::Buttons {
        let share = (0.1 * scale / outline.length("back underarm")).min(0.5);
        outline = outline.divided("back underarm", share, ["back placket", "back underarm"]);
        outline = outline.divided("front underarm", 1.0 - share, ["front underarm", "front placket"]);
    }
    let sleeve = draft.pair("sleeve", Role::Sleeve, &outline, over_arm(1.0, &figure));
    draft.sew(&[(sleeve, "back cap")], &back);
    draft.sew(&[(sleeve, "front cap")], &front.into_iter().rev().collect::<Run>());
    let [behind, before] = [["back underarm", "back placket"], ["front underarm", "front placket"]];
    draft.sew(&draft.run(&[sleeve], &behind), &draft.run(&[sleeve], &before));
    if cuff > 0.0 {
        add_cuff(draft, sleeve, vec2(opening, cuff), spec.button);
    } else if is_puff {
        draft.detail("sleeve hem", DetailKind::Casing, draft.borders((sleeve, "hem"))).wide(0.012).share =
            opening / hem;
    } else {
        draft.hem("sleeve hem", (sleeve, "hem"), spec.hem.0, spec.hem.1);
    }
    Some(sleeve)
}

/// `size` is half the cuff's girth, and its depth.
fn add_cuff(draft: &mut Draft, sleeve: Part, size: Vec2, button: Button) {
    let (figure, top) = (draft.figure, draft.outline(sleeve).start_of("hem").y - 0.004);
    let outline = Outline::from(vec2(-size.x, top - size.y))
        .line("bottom", vec2(size.x, top - size.y))
        .line("back end", vec2(size.x, top))
        .line("top", vec2(-size.x, top))
        .closed("front end");
    let radius = (figure.measurements.wrist / 6.0 + 0.028 * figure.scale()).max(size.x / 2.3);
    let cuff = draft.pair("cuff", Role::Cuff, &outline, around_arm(1.0, radius, &figure));
    draft.sew(&[(cuff, "top")], &[(sleeve, "hem")]);
    draft.sew(&[(cuff, "back end")], &[(cuff, "front end")]);
    draft.double("cuff", &[cuff], draft.style.cuff == Choice::Rib);
    if draft.style.cuff != Choice::Buttons {
        return;
    }
    let run = [(sleeve, "front placket"), (cuff, "front end")];
    let middle = 1.0 - 0.5 * size.y / draft.length(&run);
    draft.along("sleeve placket", DetailKind::Placket, &run[..1]).wide(0.024);
    for (hand, name) in Hand::BOTH.into_iter().zip(["Left cuff buttons", "Right cuff buttons"]) {
        draft.button(name, hand, &run, Row { button, count: 2, span: [0.3, middle], inset: 0.012 });
        // The end that buttons beneath is cut with its underlap.
        let under = draft.edges(hand, &[(cuff, "back end")])[0].1;
        let edges = draft.panel_mut(cuff, hand).edges.iter_mut();
        edges.filter(|edge| edge.id == under).for_each(|edge| edge.allowance = Some(0.034));
    }
}

/// Cuts the two underarm strips from a one-piece sleeve, and joins them as an under sleeve.
fn in_two(draft: &mut Draft, whole: &Outline, [front, back]: [Run; 2], spec: Sleeve) -> Part {
    let (figure, hem, width) = (draft.figure, whole.end_of("hem"), whole.start_of("back cap").x);
    let whole = whole.clone().divided("back cap", 0.36, ["back seam", "back cap"]);
    let whole = whole.divided("front cap", 0.76, ["front cap", "front seam"]);
    let [hindarm, forearm] = [whole.start_of("back cap"), whole.end_of("front cap")];
    // Both seams bow towards the back, which bends the sleeve at the elbow.
    let seam = |outline: Outline, name, to: Vec2, bow: f32| {
        let (from, bow) = (outline.end(), bow * figure.scale() * Vec2::X);
        outline.bezier(name, from.lerp(to, 0.35) + bow, from.lerp(to, 0.65) + bow, to)
    };
    let moved = |outline: Outline, from: &str, name, by: f32| {
        let (_, _, curve) = whole.sides()[0][whole.index(from)];
        outline.shape(name, curve, whole.end_of(from) + by * Vec2::X)
    };
    let corners = [vec2(-0.76 * hem.x, hem.y), vec2(0.62 * hem.x, hem.y)];
    let top = seam(Outline::from(corners[0]).line("hem", corners[1]), "back seam", hindarm, 0.012);
    let top = moved(moved(top, "back cap", "back cap", 0.0), "front cap", "front cap", 0.0);
    let top = seam(top, "front seam", corners[0], 0.006);
    let under = |corners: [Vec2; 2]| {
        let half =
            seam(Outline::from(corners[0]).line("hem", corners[1]), "front seam", forearm + width * Vec2::X, -0.006);
        let half = moved(moved(half, "front seam", "front cap", width), "back seam", "back cap", -width);
        seam(half, "back seam", corners[0], -0.012)
    };
    // The ends of its hem are moved until each of its seams is as long as the top sleeve's.
    let ends = [("back seam", vec2(-0.38 * hem.x, hem.y)), ("front seam", vec2(0.24 * hem.x, hem.y))];
    let first = under(ends.map(|end| end.1));
    let under = under(ends.map(|(name, end)| end + (first.length(name) - top.length(name)) * Vec2::Y));

    let top = draft.pair("sleeve", Role::Sleeve, &top, over_arm(1.0, &figure));
    let under = draft.pair("under sleeve", Role::Sleeve, &under, under_arm(&figure));
    draft.sew(&front, &[(under, "front cap"), (top, "front cap")]);
    draft.sew(&back, &[(under, "back cap"), (top, "back cap")]);
    draft.sew(&[(top, "front seam"), (top, "back seam")], &[(under, "front seam"), (under, "back seam")]);
    draft.hem("sleeve hem", (top, "hem"), spec.hem.0, spec.hem.1);
    let (length, scale) = (draft.length(&[(top, "back seam")]), figure.scale());
    for (hand, name) in Hand::BOTH.into_iter().zip(["Left sleeve buttons", "Right sleeve buttons"]) {
        let [first, last] = [0.035 * scale, 0.035 * scale + 0.034].map(|metres| (metres / length).min(0.9 + metres));
        let span = if draft.is_drawn_for(top, hand) { [first, last] } else { [1.0 - last, 1.0 - first] };
        let route = Route::Edges { edges: draft.edges(hand, &[(top, "back seam")]), offset: 0.014, span };
        draft.trims.push(Trim { size: 0.015, ..spec.button.trim(name, Arrangement::Along { route, count: Some(3) }) });
    }
    let shoulders =
        draft.pattern.edges().filter(|&edge| draft.pattern.edge_role(edge) == crate::scene::EdgeRole::Shoulder);
    draft.detail("shoulder pads", DetailKind::ShoulderPad, Anchor::Edges(shoulders.collect())).wide(0.01 * scale);
    top
}
