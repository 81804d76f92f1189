//! The bodies of tops, from the T-shirt to the coat.

use super::bodice::{self, Shoulders, armhole_depth};
use super::draft::{Draft, Part, Run};
use super::dressing::{KNIT_STRETCH, head_girth};
use super::finishing::{Button, GOLD_THREAD, Row};
use super::names::Hand;
use super::outline::Outline;
use super::placement::before;
use super::sleeve::{self, Sleeve};
use super::{collar, pockets};
use crate::geometry::curve::Curve;
use crate::scene::{Anchor, Arrangement, Choice, DetailKind, Figure, LineKind, Role, Route, Trim, TrimKind};
use glam::{Vec2, vec2};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    TShirt,
    Polo,
    Shirt,
    Sweater,
    Hoodie,
    Jacket,
    Trucker,
    Coat,
}

/// The proportions of one kind of top. Lengths are metres on a figure of 1.7 m.
struct Proportions {
    /// The ease that is added to the bust girth.
    ease: f32,
    /// The height of the hem above the hip line. It is negative for a longer garment.
    hem: f32,
    /// How far each side seam of a woman's garment is taken in at the waist.
    shaping: f32,
    /// The sleeve's length, as a share of the arm's.
    sleeve: f32,
    /// The depth of the hem band, if there is one.
    band: f32,
    /// The depth of a turned hem, and its rows of stitching.
    turning: (f32, u8),
    buttons: u32,
}

impl Kind {
    #[rustfmt::skip]
    fn proportions(self) -> Proportions {
        let (ease, hem, shaping, sleeve, band, turning, buttons) = match self {
            Self::TShirt => (0.08, 0.015, 0.025, 0.36, 0.0, (0.022, 2), 6),
            Self::Polo => (0.09, 0.0, 0.025, 0.38, 0.0, (0.022, 2), 6),
            Self::Shirt => (0.13, -0.06, 0.025, 0.97, 0.0, (0.008, 1), 7),
            Self::Sweater => (0.16, 0.02, 0.0, 0.97, 0.06, (0.022, 2), 6),
            Self::Hoodie => (0.24, 0.0, 0.0, 0.97, 0.06, (0.022, 2), 6),
            Self::Jacket => (0.17, -0.09, 0.035, 0.96, 0.0, (0.04, 0), 2),
            Self::Trucker => (0.18, 0.06, 0.015, 0.97, 0.04, (0.015, 1), 6),
            Self::Coat => (0.26, -0.38, 0.02, 0.98, 0.0, (0.04, 0), 3),
        };
        Proportions { ease, hem, shaping, sleeve, band, turning, buttons }
    }

    pub fn is_tailored(self) -> bool {
        matches!(self, Self::Jacket | Self::Coat)
    }

    pub fn button(self) -> Button {
        match self {
            Self::Jacket | Self::Coat | Self::Sweater | Self::Hoodie => Button::Horn,
            Self::Trucker => Button::Metal,
            _ => Button::Shirt,
        }
    }

    /// Metres by which each front reaches past the centre line, if it is buttoned.
    fn overlap(self) -> f32 {
        if self.is_tailored() { 0.025 } else { 0.017 }
    }
}

/// The parts of a front or a back, from the hem up and from the side in, and the one that has the centre of the hem.
struct Face {
    parts: Vec<Part>,
    main: Part,
}

/// Draws the hem, from x = `start`, and then the side seam up to the underarm.
fn side(draft: &Draft, kind: Kind, start: f32) -> Outline {
    let (figure, cut, own) = (&draft.figure, draft.cut, kind.proportions());
    let (m, scale) = (&figure.measurements, figure.scale());
    let ease = own.ease * scale + cut.ease;
    // What is worn over other things needs a deeper armhole.
    let drop = 0.08 * ease + 0.2 * (own.ease - 0.07) * scale;
    let underarm = vec2((m.bust + ease).max(m.waist + 0.7 * ease) / 4.0, figure.nape_y - armhole_depth(figure) - drop);
    // A fuller figure takes up more length over its chest and its stomach.
    let fullness = 0.22 * (m.bust.max(m.waist) - 0.55 * m.height).max(0.0);
    let hem_y = (figure.hip_y + (own.hem + own.band) * scale - cut.length - fullness)
        .clamp(0.1 * m.height, underarm.y - 0.1 * scale);
    let hip = underarm.x.max((m.hip + 0.7 * ease) / 4.0);
    let down = (underarm.y - hem_y) / (underarm.y - figure.hip_y - 0.06 * scale).max(0.1);
    let swing = 0.09 * (figure.hip_y - hem_y).max(0.0) + cut.flare / 4.0;
    // A shirt's tail curves up to the side seam.
    let tail = if kind == Kind::Shirt { (0.05 * scale).min(0.15 * (underarm.y - hem_y)) } else { 0.0 };
    let hem = vec2(underarm.x + (hip - underarm.x) * down.min(1.0 + 0.4 * (down - 1.0)) + swing, hem_y + tail);
    let waist_y = figure.waist_y.clamp(hem.y + 0.03 * scale, underarm.y - 0.03 * scale);
    let shaping = match m.figure {
        Figure::Woman => own.shaping,
        Figure::Man => 0.5 * own.shaping,
        Figure::Child => 0.0,
    };
    let waist = vec2((underarm.x - shaping * scale).max((m.waist + 0.8 * ease) / 4.0), waist_y);
    let (over_hip, half) = (vec2(hem.x.min(hip + 0.01), hem.y.midpoint(waist_y)), Outline::from(vec2(start, hem_y)));
    let half = match kind {
        Kind::Shirt => half.bezier("hem", vec2(0.75 * hem.x, hem_y), hem.with_x(0.7 * hem.x), hem),
        _ => half.line("hem", hem),
    };
    half.bezier("side", over_hip, waist, underarm)
}

/// The shoulders of the front and of the back.
fn shoulders(draft: &Draft, kind: Kind) -> [Shoulders; 2] {
    let (figure, style) = (&draft.figure, draft.style);
    let (m, scale, is_outer) = (&figure.measurements, figure.scale(), kind.proportions().ease > 0.165);
    let (wider, front, back) = match (style.neck, style.collar) {
        (Choice::Scoop, _) => (0.034, 0.135, 0.036),
        (Choice::V, _) => (0.022, 0.17, 0.028),
        (Choice::Square, _) => (0.026, 0.12, 0.036),
        (_, Choice::Notched) => (0.018, 0.08, 0.02),
        (_, Choice::Shirt | Choice::Stand) if is_outer => (0.02, 0.092, 0.022),
        (_, Choice::Shirt | Choice::Stand) => (0.008, 0.082, 0.018),
        _ => (0.024, 0.098, 0.03),
    };
    let takes_a_collar = matches!(style.collar, Choice::Notched | Choice::Shirt | Choice::Stand);
    let lower = if takes_a_collar { 0.0 } else { draft.cut.neckline };
    let shoulder_width = m.shoulder / 2.0 + 0.08 * (kind.proportions().ease - 0.07);
    let drawn = |growth: f32| {
        [(true, front + lower), (false, back + 0.15 * lower)].map(|(is_front, depth)| Shoulders {
            neck_width: (m.neck / 5.0 + (wider + 0.2 * lower) * scale + 0.3 * growth)
                .min(shoulder_width - 0.03 * scale),
            shoulder_width,
            neck_depth: depth * scale + growth * if is_front { 1.0 } else { 0.5 },
            is_front,
            neck: style.neck,
        })
    };
    // A neckline with no opening is cut lower and wider until it stretches over the head, which a child's needs.
    let girth = |both: &[Shoulders; 2]| {
        2.0 * both.iter().map(|own| own.draw(side(draft, kind, 0.0), figure).length("neck")).sum::<f32>()
    };
    let passes =
        |both: &[Shoulders; 2]| style.closure != Choice::Without || KNIT_STRETCH * girth(both) > head_girth(figure);
    (0..40).map(|step| drawn(0.002 * step as f32)).find(passes).unwrap_or(drawn(0.08))
}

/// Cuts the shoulder from a closed half along a raglan seam. Returns the length of neckline that goes with it too.
fn without_shoulder(half: Outline, metres: f32) -> (Outline, f32) {
    let share = (metres / half.length("neck")).min(0.45);
    let (taken, half) = (share * half.length("neck"), half.divided("neck", share, ["back neck", "neck"]));
    let [_, body] = half.cut(["armhole", "neck"], "armhole", Curve::Quadratic(vec2(0.3, 0.06)));
    (body, taken)
}

/// Adds a front or a back, with the yoke and the side panel that its kind has.
fn add_face(draft: &mut Draft, kind: Kind, mut half: Outline, is_front: bool, opens: bool) -> Face {
    let (figure, mut parts) = (draft.figure, Vec::new());
    let (name, role) = if is_front { ("front", Role::Front) } else { ("back", Role::Back) };
    let place = before(&figure, if is_front { 1.0 } else { -1.0 });
    let has_yoke = half.has("shoulder") && (kind == Kind::Trucker || kind == Kind::Shirt && !is_front);
    let mut yoke = None;
    if has_yoke {
        let y = figure.nape_y - figure.scale() * if kind == Kind::Shirt { 0.095 } else { 0.135 };
        let y = y.min(half.start_of("centre").y - 0.03 * figure.scale());
        half = half.divided_at("armhole", y, ["armhole", "upper armhole"]);
        half = half.divided_at("centre", y, ["upper centre", "centre"]);
        let [upper, lower] = half.cut(["upper armhole", "centre"], "yoke", Curve::Line);
        (half, yoke) = (lower, Some(upper.renamed("upper centre", "centre")));
    }
    if has_yoke && kind == Kind::Trucker {
        // The panel seam stays clear of the hollow of the armhole.
        let hollow = (0..=20).map(|step| half.at("armhole", step as f32 / 20.0).x).fold(f32::MAX, f32::min);
        let (x, start) = (0.9 * hollow, half.start_of("hem").x);
        let share = ((x - start) / half.length("hem")).min(0.62);
        let from_armhole = (half.start_of("yoke").x - x) / half.length("yoke");
        half = half.divided("hem", share, ["inner hem", "hem"]).divided("yoke", from_armhole, ["yoke", "inner yoke"]);
        let [outer, inner] = half.cut(["hem", "inner yoke"], "panel", Curve::Line);
        parts.push(draft.pair(&format!("side {name}"), role, &outer, place));
        half = inner.renamed("inner hem", "hem").renamed("inner yoke", "yoke");
    }
    let main = draft.piece(name, role, &half, place, opens);
    draft.sew(&draft.run(&parts, &["panel"]), &draft.run(&[main], &["panel"]));
    parts.push(main);
    if let Some(yoke) = yoke {
        let yoke = draft.piece(if is_front { "front yoke" } else { "yoke" }, role, &yoke, place, opens);
        draft.sew(&[(yoke, "yoke")], &reversed(draft.run(&parts, &["yoke"])));
        parts.push(yoke);
        if kind == Kind::Shirt {
            draft.over("yoke facing", DetailKind::SecondPly, &[yoke]).called("facing");
        }
    }
    Face { parts, main }
}

fn reversed(run: Run) -> Run {
    run.into_iter().rev().collect()
}

/// The closed right half of the front.
fn front(draft: &Draft, kind: Kind, shoulders: Shoulders) -> Outline {
    let (figure, style, scale) = (&draft.figure, draft.style, draft.figure.scale());
    let overlap = if style.closure == Choice::Buttons { kind.overlap() } else { 0.0 };
    let mut half = side(draft, kind, -overlap);
    let has_dart = (kind == Kind::Shirt || kind.is_tailored()) && figure.measurements.figure == Figure::Woman;
    if has_dart {
        let y = (figure.bust_y - 0.02 * scale).min(half.end().y - 0.04 * scale);
        half = half.divided_at("side", y, ["side", "upper side"]);
    }
    if style.collar == Choice::Notched {
        let break_y = figure.waist_y + (0.02 - 0.25 * kind.proportions().hem) * scale - draft.cut.neckline;
        half = collar::lapel(shoulders.to_neck(half, figure), break_y, figure);
    } else {
        half = shoulders.draw(half, figure);
        if overlap > 0.0 {
            let corner = half.end().with_x(-overlap);
            half = half.line("lap", corner);
        } else if style.closure == Choice::Placket {
            let depth = (0.15 * scale).min(0.6 * (half.end().y - half.start_of("hem").y));
            half = bodice::with_slit(half, depth);
        }
    }
    if has_dart {
        let tip = 0.62 * half.start_of("upper side").x;
        half = half.with_bust_dart("upper side", tip, 0.7 * bodice::bust_dart(figure));
    }
    half.closed("centre")
}

pub(super) fn draw(draft: &mut Draft, kind: Kind) {
    let (figure, style, own) = (draft.figure, draft.style, kind.proportions());
    let [front_shoulders, back_shoulders] = shoulders(draft, kind);
    let back = back_shoulders.draw(side(draft, kind, 0.0), &figure).closed("centre");
    let (mut halves, mut raglan_neck) = ([front(draft, kind, front_shoulders), back], 0.0);
    if style.sleeves == Choice::Raglan {
        for (half, metres) in halves.iter_mut().zip([0.045, 0.03]) {
            let (body, taken) = without_shoulder(half.clone(), metres * figure.scale());
            *half = body;
            raglan_neck += taken;
        }
    }
    let opens = matches!(style.closure, Choice::Buttons | Choice::Zip);
    let [front, back] = halves;
    let [front, back] = [add_face(draft, kind, front, true, opens), add_face(draft, kind, back, false, false)];
    let both = |draft: &Draft, names: &[&'static str]| [&front, &back].map(|face| draft.run(&face.parts, names));
    for [first, second] in [both(draft, &["side", "upper side"]), both(draft, &["shoulder"])] {
        draft.sew(&first, &second);
    }
    draft.sew_darts(&front.parts);
    let (ease, length, hem) = (own.ease, own.sleeve, own.turning);
    let spec = Sleeve { ease, length, is_tailored: kind.is_tailored(), hem, button: kind.button() };
    let armholes = both(draft, &["armhole", "upper armhole"]);
    let sleeve = sleeve::add(draft, armholes.clone(), spec, raglan_neck);

    let mut opening = reversed(draft.run(&front.parts, &["centre"]));
    if own.band > 0.0 {
        let band = add_hem_band(draft, [&front, &back], kind, opens);
        opening.extend(draft.run(&[band], &["centre"]));
    } else {
        draft.hem("hem", (back.main, "hem"), own.turning.0, own.turning.1);
    }
    let neck = [&back.parts[..], sleeve.as_slice(), &front.parts].concat();
    if style.closure == Choice::Placket && style.collar != Choice::Stand {
        // The slit is moved to one side, so that the placket over it is centred. A stand collar meets in the middle.
        let (hand, slit) = (draft.upper_hand(), draft.both(&[(front.main, "slit")]));
        let by = draft.on_hand(front.main, hand, -kind.overlap() * Vec2::X);
        let edges = &mut draft.panel_mut(front.main, hand).edges;
        let corners = (0..edges.len()).filter(|&index| slit.iter().any(|edge| edge.1 == edges[index].id));
        let mut corners: Vec<usize> = corners.flat_map(|index| [index, index + 1]).collect();
        corners.dedup();
        corners.into_iter().for_each(|corner| edges[corner].start += by);
    }
    collar::add(draft, &draft.run(&neck, &["neck"]), front.main);
    fasten(draft, kind, front.main, &opening);
    if kind.is_tailored() {
        waist_darts(draft, [front.main, back.main]);
    }
    // A coating is firm enough as it is.
    if kind == Kind::Jacket {
        draft.over("bodice interfacing", DetailKind::Interfacing, &[front.main]);
    }
    if matches!(kind, Kind::Shirt | Kind::Trucker) {
        let [front_seams, back_seams] = both(draft, &["panel"]).map(|run| run.into_iter().take(1).collect::<Run>());
        let yokes = [&front, &back].map(|face| draft.run(&face.parts[face.parts.len() - 1..], &["yoke"]));
        let armholes = if sleeve.is_some() { armholes.concat() } else { Vec::new() };
        let seams = [front_seams, back_seams, yokes.concat(), armholes, draft.run(&back.parts, &["side", "shoulder"])];
        let edges = seams.concat().chunks(1).flat_map(|edge| draft.both(edge)).collect();
        draft.detail("felled seams", DetailKind::FelledSeam, Anchor::Edges(edges));
    }
    if style.hood != Choice::Without && kind == Kind::Hoodie && figure.measurements.figure != Figure::Child {
        drawstrings(draft, front.main);
    }
    draft.thread = (kind == Kind::Trucker).then_some(GOLD_THREAD);
    pockets::on_a_top(draft, kind, front.main, opens);
    draft.line_if_asked();
}

/// Returns the front of the band. A rib is 7% shorter than the hem, and a trucker's band is as long.
fn add_hem_band(draft: &mut Draft, faces: [&Face; 2], kind: Kind, opens: bool) -> Part {
    let (figure, is_rib) = (draft.figure, kind != Kind::Trucker);
    let bands = [(faces[0], "front hem band", 1.0), (faces[1], "back hem band", -1.0)].map(|(face, name, sign)| {
        let (hem, start) = (draft.run(&face.parts, &["hem"]), draft.outline(face.main).start_of("hem"));
        let size = vec2(draft.length(&hem) * if is_rib { 0.93 } else { 1.0 }, kind.proportions().band * figure.scale());
        let top = start - 0.004 * Vec2::Y;
        let half = Outline::from(top - size.y * Vec2::Y).line("bottom", top + size * vec2(1.0, -1.0));
        let half = half.line("side", top + size.x * Vec2::X).line("top", top).closed("centre");
        let band = draft.piece(name, Role::Band, &half, before(&figure, sign), opens && sign > 0.0);
        draft.sew(&[(band, "top")], &hem);
        band
    });
    draft.sew(&[(bands[0], "side")], &[(bands[1], "side")]);
    draft.double("band", &bands, is_rib);
    bands[0]
}

/// `opening` lists the front edge from the neck down.
fn fasten(draft: &mut Draft, kind: Kind, front: Part, opening: &Run) {
    let (hand, scale, button, inset) = (draft.upper_hand(), draft.figure.scale(), kind.button(), kind.overlap());
    match draft.style.closure {
        Choice::Zip => {
            draft.join_halves(opening);
            draft.zip(hand, opening, 0.006).accent = [176, 178, 184];
            draft.along("front facing", DetailKind::Facing, opening).wide(0.04);
        }
        Choice::Placket => {
            let slit = [(front, "slit")];
            draft.join_halves(&slit);
            draft.detail("placket", DetailKind::Placket, Anchor::Edges(draft.edges(hand, &slit))).wide(2.0 * inset);
            draft
                .detail("under placket", DetailKind::Facing, Anchor::Edges(draft.edges(hand.other(), &slit)))
                .wide(2.0 * inset)
                .called("underlap");
            draft.button("Buttons", hand, &slit, Row { button: Button::Shirt, count: 3, span: [0.12, 0.8], inset });
        }
        Choice::Buttons => {
            let (length, mut count) = (draft.length(opening), kind.proportions().buttons);
            let mut span = [
                (0.02 / length).min(0.2),
                if kind.proportions().band > 0.0 { 1.0 - 0.022 * scale / length } else { 0.86 },
            ];
            if draft.style.collar == Choice::Notched {
                span = [(0.012 / length).min(0.1), ((0.012 + 0.105 * scale * (count - 1) as f32) / length).min(0.7)];
            } else if kind.is_tailored() {
                count += 3;
                span[1] = (0.5 * scale / length).min(0.8);
            }
            // The count falls with the length of the edge, so that buttons are never crowded.
            count = count.min(1 + ((span[1] - span[0]) * length / 0.055) as u32).max(2);
            draft.button("Buttons", hand, opening, Row { button, count, span, inset });
            opening.iter().for_each(|&(part, _)| draft.panel_mut(part, hand).placement.translation.z += 0.015);
            if kind.is_tailored() {
                let edges = draft.run(&[front], &["gorge", "notch", "lapel", "centre"]);
                draft.along("front facing", DetailKind::Facing, &edges).wide(0.07 * scale);
            } else {
                draft
                    .detail("placket", DetailKind::Placket, Anchor::Edges(draft.edges(hand, opening)))
                    .wide(2.0 * inset);
                let under = Anchor::Edges(draft.edges(hand.other(), opening));
                draft.detail("under placket", DetailKind::Facing, under).wide(2.0 * inset).called("button stand");
            }
        }
        _ => {}
    }
}

/// Fish-eye darts, which take in a quarter of the room that the garment has at the waist.
fn waist_darts(draft: &mut Draft, parts: [Part; 2]) {
    let (figure, scale) = (draft.figure, draft.figure.scale());
    for (part, key) in parts.into_iter().zip(["front dart", "back dart"]) {
        let outline = draft.outline(part);
        let (hem, underarm) = (outline.start_of("side"), outline.start_of("armhole"));
        let side = outline.at("side", outline.fraction_at("side", figure.waist_y));
        let half = (0.125 * (side.x - figure.measurements.waist / 4.0)).clamp(0.002, 0.01);
        let [top, bottom] =
            [(underarm.y - 0.05 * scale).min(figure.bust_y - 0.03 * scale), figure.waist_y - 0.07 * scale];
        if bottom < hem.y + 0.04 * scale
            || top < figure.waist_y + 0.04 * scale
            || figure.measurements.figure == Figure::Child
        {
            continue;
        }
        let x = 0.48 * underarm.x;
        let points = [vec2(x, top), vec2(x - half, figure.waist_y), vec2(x, bottom), vec2(x + half, figure.waist_y)];
        Hand::BOTH.into_iter().for_each(|hand| _ = draft.mark(key, (part, hand), LineKind::Dart, &points));
    }
}

/// The ends of a hood's cord, which hang down the chest. A child's hood has none, since a cord there can strangle.
fn drawstrings(draft: &mut Draft, front: Part) {
    let (top, scale) = (draft.outline(front).end_of("neck"), draft.figure.scale());
    let length = (0.17 * scale).min(0.6 * (top.y - draft.outline(front).start_of("hem").y));
    for (hand, name) in Hand::BOTH.into_iter().zip(["Left drawstring", "Right drawstring"]) {
        let points = [(0.03, 0.0), (0.036, 0.45), (0.033, 1.0)]
            .map(|(x, share)| draft.point(front, hand, vec2(x * scale, top.y - 0.002 - share * length)));
        let cord = Arrangement::Along { route: Route::Drawn { points: points.to_vec(), smooth: true }, count: None };
        let (name, colours) = (name.to_owned(), vec![[226, 224, 218]]);
        draft.trims.push(Trim { name, size: 0.006, colours, ..Trim::new(TrimKind::Cord, cord) });
    }
}
