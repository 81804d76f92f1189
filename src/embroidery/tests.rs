//! Checks planned stitches against the shapes that they should fill.

use super::{Lay, Ornament, Plan, palette};
use crate::formats::stitches::Command;
use crate::formats::svg::artwork;
use crate::geometry::grid::Grid;
use crate::geometry::polygon::{self, Filled, distance_to_segment};
use crate::ops::trims::NOWHERE;
use crate::scene::{Embroidery, FillStitch, LineStitch, Thread, Trim, TrimKind};
use glam::Vec2;
use std::sync::Arc;

/// Wraps elements in an SVG whose unit is one millimetre.
fn svg(body: &str) -> String {
    format!(
        "<svg xmlns='http://www.w3.org/2000/svg'\n width='200mm' height='200mm' viewBox='-100 -100 200 200'>\n{body}</svg>"
    )
}

fn design(bytes: &[u8]) -> (Trim, Embroidery) {
    let drawing = artwork::parse(bytes).unwrap().value;
    (
        Trim { size: drawing.width, ..Trim::new(TrimKind::Embroidery, NOWHERE) },
        palette::merged(&Arc::new(drawing.artwork), None),
    )
}

fn plan_with(body: &str, change: impl Fn(&mut Thread)) -> Plan {
    let (trim, mut embroidery) = design(svg(body).as_bytes());
    embroidery.threads.iter_mut().for_each(change);
    Plan::of(&trim, &embroidery)
}

fn plan(body: &str) -> Plan {
    plan_with(body, |_| {})
}

fn stitches(plan: &Plan, wanted: impl Fn([u8; 3], Lay) -> bool) -> Vec<[Vec2; 2]> {
    let pairs = plan
        .blocks
        .iter()
        .flat_map(|block| block.runs.iter().flat_map(|run| run.0.windows(2)).map(|pair| (block.colour, pair)));
    pairs.filter(|(colour, pair)| wanted(*colour, pair[1].1)).map(|(_, pair)| [pair[0].0, pair[1].0]).collect()
}

/// Returns the share of an area that visible thread covers, and the furthest that the edge of any thread lies outside
/// the area, in metres.
fn cover_and_stray(plan: &Plan, colour: [u8; 3], outlines: &[Vec<Vec2>]) -> (f32, f32) {
    let (radius, filled, (min, max)) =
        (Thread::DIAMETER / 2.0, Filled::new(outlines), polygon::bounds(&outlines.concat()));
    let near = |lines: &[[Vec2; 2]], reach: f32| {
        Grid::new(&lines.iter().map(|&[a, b]| [a.min(b) - reach, a.max(b) + reach]).collect::<Vec<_>>(), 0.001)
    };
    let (showing, mut random) =
        (stitches(plan, |own, lay| own == colour && lay != Lay::Hidden), fastrand::Rng::with_seed(1));
    let grid = near(&showing, radius);
    let is_covered = |&at: &Vec2| {
        grid.near(at).iter().map(|&index| showing[index as usize]).any(|[a, b]| distance_to_segment(at, a, b) <= radius)
    };
    let samples = (0..400_000)
        .map(|_| min + (max - min) * Vec2::new(random.f32(), random.f32()))
        .filter(|&at| filled.contains(at));
    let samples: Vec<Vec2> = samples.take(20_000).collect();
    let sides: Vec<[Vec2; 2]> = outlines.iter().flat_map(|outline| polygon::sides(outline)).map(Into::into).collect();
    let edges = near(&sides, 0.002);
    let outside_by = |at: Vec2| {
        edges
            .near(at)
            .iter()
            .map(|&index| sides[index as usize])
            .map(|[a, b]| distance_to_segment(at, a, b))
            .fold(0.002, f32::min)
    };
    let along = stitches(plan, |own, _| own == colour)
        .into_iter()
        .flat_map(|[a, b]| (0..=12).map(move |step| a.lerp(b, step as f32 / 12.0)));
    let stray = along.filter(|&at| !filled.contains(at)).map(outside_by).fold(0.0, f32::max);
    (samples.iter().filter(|at| is_covered(at)).count() as f32 / samples.len() as f32, stray + radius)
}

fn assert_filled(body: &str) {
    let (trim, embroidery) = design(svg(body).as_bytes());
    let outlines = embroidery.artwork.marks[0].area.mapped(Vec2::splat(trim.size), Vec2::ZERO).outlines();
    let (cover, stray) = cover_and_stray(&Plan::of(&trim, &embroidery), [0; 3], &outlines);
    assert!(cover >= 0.97 && stray <= 0.0005, "{cover} {stray} {body}");
}

#[test]
fn thread_covers_97_percent_of_a_shape_and_strays_half_a_millimetre_at_most() {
    for body in [
        "<rect width='40' height='25'/>",
        "<rect width='30' height='3'/>",
        "<circle r='2.5'/>",
        "<path fill-rule='evenodd' d='M0-40L24 32L-38-12H38L-24 32Z'/>",
        "<path d='M0-12L7 10L-11-4H11L-7 10Z'/>",
        "<circle r='12' fill='none' stroke='black' stroke-width='5'/>",
        "<path d='M0 30V0H12Q24 8 12 16H0M10 16L20 30' fill='none' stroke='black' stroke-width='4'/>",
    ] {
        assert_filled(body);
    }
    let mut random = fastrand::Rng::with_seed(9);
    for round in 0..24 {
        let reach = [8.0, 20.0, 50.0][round % 3];
        let points: String = (0..18).map(|_| format!(" {:.2}", reach * (random.f32() - 0.5))).collect();
        let style = if round % 2 == 0 {
            "fill-rule='evenodd'"
        } else {
            "fill='none' stroke='black' stroke-width='2.2' stroke-linejoin='round'"
        };
        assert_filled(&format!("<path {style} d='M0 0C{points}Z'/>"));
    }
}

#[test]
fn width_decides_between_running_stitch_satin_and_tatami() {
    for (width, wanted) in [(0.5, Lay::Line), (3.0, Lay::Satin), (20.0, Lay::Fill)] {
        let plan = plan(&format!("<path d='M-40 0H40' stroke='black' stroke-width='{width}'/>"));
        let (all, own) = (stitches(&plan, |_, lay| lay != Lay::Hidden), stitches(&plan, |_, lay| lay == wanted));
        assert!(own.len() == all.len() && own.len() > 30, "{width}");
        let runs_across =
            20 * own.iter().filter(|[a, b]| (*b - *a).normalize().y.abs() > 0.99).count() > 19 * own.len();
        assert_eq!(runs_across, wanted == Lay::Satin);
    }
}

#[test]
fn a_larger_design_has_more_stitches_of_the_same_length_at_its_angle_over_an_underlay() {
    let [small, large] = [30, 60].map(|side| {
        plan_with(&format!("<rect width='{side}' height='{side}'/>"), |thread| thread.angle_degrees = 90.0)
    });
    for (plan, side) in [(small, 0.03), (large, 0.06)] {
        let upright: Vec<f32> =
            stitches(&plan, |_, lay| lay == Lay::Fill).iter().map(|[a, b]| (b.y - a.y).abs()).collect();
        assert!((upright.iter().sum::<f32>() / (side * side / 0.00025) - 1.0).abs() < 0.02);
        assert!(upright.iter().filter(|&&length| (length - 0.003).abs() < 1e-5).count() * 10 > upright.len() * 7);
        let level: f32 = stitches(&plan, |_, lay| lay == Lay::Hidden).iter().map(|[a, b]| (b.x - a.x).abs()).sum();
        assert!((0.28..0.36).contains(&(level / upright.iter().sum::<f32>())));
    }
}

#[test]
fn what_a_later_shape_hides_is_not_stitched_and_a_thread_left_out_leaves_a_hole() {
    let body = "<rect x='-20' y='-20' width='40' height='40' fill='red'/><path d='M-20 0H20' stroke='lime' stroke-width='.3'/><circle r='10' fill='blue'/>";
    let without_blue = plan_with(body, |thread| thread.is_sewn = thread.colour != [0, 0, 255]);
    assert_eq!(without_blue.blocks.iter().map(|block| block.colour).collect::<Vec<_>>(), [[255, 0, 0], [0, 255, 0]]);
    assert!(stitches(&without_blue, |_, _| true).iter().all(|&[a, b]| distance_to_segment(Vec2::ZERO, a, b) > 0.0096));
    let commands = plan(body).program().commands;
    assert_eq!(commands.iter().filter(|&&command| command == Command::Stop).count(), 2);
    assert!(commands.windows(2).all(|pair| !matches!(pair, [Command::Stitch(_), Command::Jump(_) | Command::Stop])));
}

#[test]
fn applique_is_fabric_with_two_lines_to_lay_it_by_and_a_satin_edge() {
    let plan = plan_with("<circle r='20'/>", |thread| thread.fill = FillStitch::Applique);
    assert!(
        plan.blocks.len() == 3 && matches!(&plan.ornaments[..], [(Ornament::Fabric(area), _)] if area.size() > 0.0011)
    );
    let satin = stitches(&plan, |_, lay| lay != Lay::Hidden);
    assert!(satin.len() > 700 && satin.iter().flatten().all(|at| (0.0172..0.0203).contains(&at.length())));
}

#[test]
fn each_line_stitch_follows_its_stroke() {
    for line in [LineStitch::Running, LineStitch::Back, LineStitch::Chain, LineStitch::Cord, LineStitch::Beads] {
        let plan =
            plan_with("<circle r='20' fill='none' stroke='black' stroke-width='3'/>", |thread| thread.line = line);
        assert!(stitches(&plan, |_, _| true).iter().flatten().all(|at| (at.length() - 0.02).abs() < 0.0008));
        let passes = plan.tally().1 / (std::f32::consts::TAU * 0.02);
        assert_eq!(
            passes.round(),
            if matches!(line, LineStitch::Back | LineStitch::Chain) { 3.0 } else { 1.0 },
            "{line:?}"
        );
    }
}

#[test]
fn merging_keeps_the_colours_that_differ_most() {
    let squares = ["#ff0000", "#f01010", "#0000ff", "#1010e0"].iter().zip([9, 5, 4, 8]).enumerate();
    let body: String = squares
        .map(|(index, (colour, side))| format!("<rect x='{index}0' width='{side}' height='9' fill='{colour}'/>"))
        .collect();
    let merged = palette::merged(&design(svg(&body).as_bytes()).1.artwork, Some(2));
    assert_eq!(
        [[0xf0, 0x10, 0x10], [0, 0, 0xff]].map(|colour| merged.threads[merged.thread_for(colour)].colour),
        [[255, 0, 0], [0x10, 0x10, 0xe0]]
    );
}

#[test]
fn an_svg_gives_the_same_stitches_however_it_was_saved() {
    let text = format!(
        "<?xml version='1.0' encoding='ISO-8859-1'?>\n{}",
        svg("<g id='pièce'><path d='M0 0\nL20 3\nL9 30Z'/></g>\n<use href='#pièce' x='30' fill='red'/>")
    );
    let wide = |bytes: fn(u16) -> [u8; 2]| format!("\u{feff}{text}").encode_utf16().flat_map(bytes).collect();
    let saved: [Vec<u8>; 6] = [
        format!("\u{feff}{text}").into(),
        wide(u16::to_le_bytes),
        wide(u16::to_be_bytes),
        text.chars().map(|letter| letter as u8).collect(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").replace("-100 -100 200 200", "-100,-100,200,200").into(),
    ];
    let planned = |bytes: &[u8]| {
        let (trim, embroidery) = design(bytes);
        Plan::of(&trim, &embroidery)
    };
    let clean = planned(text.as_bytes());
    assert!(clean.blocks.len() == 2 && saved.iter().all(|bytes| planned(bytes) == clean));
}

#[test]
fn clips_hidden_layers_gradients_and_old_inkscape_follow_their_rules() {
    let read = artwork::parse(
        svg("<clipPath id='c'><rect width='10' height='5'/></clipPath><linearGradient id='g'><stop stop-color='#000'/><stop offset='1' stop-color='#0000c8'/></linearGradient>
            <circle r='50' clip-path='url(#c)' fill='url(#g)'/><g style='display:none'><circle r='90' fill='red'/></g>")
        .as_bytes(),
    )
    .unwrap();
    assert!(
        read.value.bounds.0.distance(Vec2::splat(0.1)) < 1e-5
            && read.value.bounds.1.distance(Vec2::new(0.11, 0.105)) < 1e-5
    );
    assert!(
        read.value.artwork.colours[0].0 == [0, 0, 100]
            && read.value.solid_colours.is_empty()
            && read.warnings[0].contains("gradient")
    );
    for (version, metres) in [("0.48.4 r9939", 0.0254), ("1.3", 0.0254 * 90.0 / 96.0)] {
        let text = format!(
            "<svg xmlns:i='http://www.inkscape.org/namespaces/inkscape' i:version='{version}' width='210mm' height='297mm'><rect width='90' height='9'/></svg>"
        );
        let drawing = artwork::parse(text.as_bytes()).unwrap().value;
        assert!((drawing.width - metres).abs() < 1e-6 && (drawing.page.x - 0.21).abs() < 1e-6);
    }
}

#[test]
fn an_svg_with_nothing_to_stitch_or_past_a_limit_says_why() {
    let doubling: String = (1..40)
        .map(|level| format!("<g id='a{level}'><use href='#a{0}'/><use href='#a{0}'/></g>", level - 1))
        .collect();
    let scribble: String =
        (0..20_000).map(|step| format!("L{} {}", step * 37 % 199 - 99, step * 91 % 197 - 99)).collect();
    for (text, cause) in [
        (svg("<rect width='5' height='5' fill='none'/>"), "no visible shape"),
        (svg("<rect x='900' width='5' height='5'/>"), "off its page"),
        (svg("<image width='5' height='5' href='photo.png'/>"), "linked images"),
        (svg(&("<g>".repeat(100_000) + &"</g>".repeat(100_000))), "100 deep"),
        (svg(&format!("<rect id='a0' width='1' height='1'/>{doubling}")), "100000 elements"),
        (svg(&format!("<path d='M0 0{scribble}'/>")), "too intricate"),
        (format!("<!DOCTYPE svg [<!ENTITY a '{}'>]>{}", "x".repeat(100_000), svg(&"&a;".repeat(100_000))), "entities"),
        ("<html></html>".to_owned(), "not an SVG"),
    ] {
        let said = artwork::parse(text.as_bytes()).map(drop).unwrap_err().to_string();
        assert!(said.contains(cause), "{said}");
    }
}

#[test]
#[ignore = "needs TOILE_CORPUS"]
fn real_artwork_is_covered_at_100_mm() {
    let folder = std::path::Path::new(&std::env::var_os("TOILE_CORPUS").unwrap()).join("svg");
    let mut checked = 0;
    for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let Ok(read) = crate::ops::trims::embroidery_from(&path, Some(0.1)) else { continue };
        let (trim, embroidery) = read.value;
        if embroidery.is_digitised() {
            continue;
        }
        let (plan, layers) = (Plan::of(&trim, &embroidery), super::layers::visible(&embroidery, Vec2::splat(0.1)));
        for layer in layers.iter().filter(|layer| layer.area.size() > 20e-6) {
            let (cover, stray) =
                cover_and_stray(&plan, embroidery.threads[layer.thread].colour, &layer.area.outlines());
            // A layer's lines may rightly lie outside its shapes.
            assert!(cover >= 0.97 && (stray <= 0.0005 || !layer.lines.is_empty()), "{path:?} {cover} {stray}");
            checked += 1;
        }
    }
    assert!(checked > 50);
}

#[test]
fn no_stitch_is_under_three_tenths_of_a_millimetre_and_every_run_is_locked_at_both_ends() {
    let shapes = "<circle cx='10' cy='12' r='8' fill='#c00'/><rect x='40' y='30' width='35' height='25' fill='#c00'/>\
        <path d='M-70 50Q-40 0 0 40' fill='none' stroke='#00c' stroke-width='3'/><circle cx='-50' r='0.6'/>";
    let commands = plan(shapes).program().commands;
    let needle = |command: &Command| if let Command::Stitch(at) = command { Some(at.as_vec2() / 1e4) } else { None };
    let runs = commands.split(|&command| command == Command::Trim);
    let runs: Vec<Vec<Vec2>> = runs.map(|run| run.iter().filter_map(needle).collect()).collect();
    assert!(runs.len() > 4);
    for run in &runs[..runs.len() - 1] {
        assert!(run.windows(2).all(|pair| pair[0].distance(pair[1]) > 0.000301));
        for lock in [&run[..5], &run[run.len() - 5..]] {
            assert!(lock[0] == lock[4] && lock[1] == lock[3], "{lock:?}");
            assert!(lock.iter().all(|at| at.distance(lock[0]) < 0.001), "{lock:?}");
        }
    }
}

#[test]
fn a_traced_outline_of_very_many_points_is_thinned_and_keeps_its_shape() {
    let mut random = fastrand::Rng::with_seed(3);
    let point = |index: u32| {
        let at = Vec2::from_angle(std::f32::consts::TAU * index as f32 / 60_000.0) * (40.0 + 0.02 * random.f32());
        format!("{:.4},{:.4} ", at.x, at.y)
    };
    let (trim, embroidery) =
        design(svg(&format!("<polygon points='{}'/>", (0..60_000).map(point).collect::<String>())).as_bytes());
    assert!(embroidery.artwork.marks[0].area.point_count() > 20_000);
    let area = &super::layers::visible(&embroidery, Vec2::splat(trim.size))[0].area;
    assert!(area.point_count() < 500, "{}", area.point_count());
    assert!(area.outlines().concat().iter().all(|at| (at.length() - 0.04).abs() < 0.0001));
}

#[test]
fn satin_lies_along_a_drawn_line_and_turns_between_two() {
    let (trim, mut embroidery) = design(svg("<rect width='40' height='5'/>").as_bytes());
    let line = |x: f32, degrees: f32| [-0.1, 0.1].map(|end| Vec2::X * x + end * Vec2::from_angle(degrees.to_radians()));
    for (directions, [left, right]) in
        [(vec![line(0.0, 45.0)], [45.0, 45.0]), (vec![line(-0.3, 60.0), line(0.3, 120.0)], [60.0, 120.0])]
    {
        embroidery.directions = directions;
        let plan = Plan::of(&trim, &embroidery);
        let satin = stitches(&plan, |_, lay| lay == Lay::Satin);
        for (x, wanted) in [(-0.012, left), (0.012, right)] {
            let near: Vec<_> = satin.iter().filter(|[a, b]| (a.midpoint(*b).x - x).abs() < 0.001).collect();
            let is_along =
                |[a, b]: &&[Vec2; 2]| ((b - a).to_angle().to_degrees().rem_euclid(180.0) - wanted).abs() < 4.0;
            assert!(near.len() > 5 && near.iter().all(is_along), "{wanted}: {near:?}");
        }
        let outlines = embroidery.artwork.marks[0].area.mapped(trim.scale(), Vec2::ZERO).outlines();
        assert!(cover_and_stray(&plan, [0; 3], &outlines).0 > 0.96);
    }
}

#[test]
fn an_ink_stitch_column_has_its_spacing_its_pull_and_the_slant_of_its_rung() {
    let (trim, embroidery) = design(crate::formats::svg::ink_stitch::tests::COLUMN.as_bytes());
    let plan = Plan::of(&trim, &embroidery);
    let satin = stitches(&plan, |colour, lay| colour == [255, 0, 0] && lay != Lay::Hidden);
    // The longer rail is 22 mm on each side of the rung, and each half of the spacing has one stitch.
    assert!(satin.len().abs_diff((44.0_f32 / 0.25) as usize) <= 2, "{}", satin.len());
    assert!(((satin[3][1] - satin[3][0]).y.abs() - 0.0046).abs() < 5e-5);
    let middle = satin[satin.len() / 2];
    assert!(((middle[1] - middle[0]).x / (middle[1] - middle[0]).y + 1.0).abs() < 0.15, "{middle:?}");
    // A line of 40 mm in stitches of 2 mm, each sewn three times.
    assert_eq!(stitches(&plan, |colour, _| colour == [0, 0, 255]).len(), 60);
}

#[test]
fn a_design_is_too_big_for_a_hoop_only_if_it_fits_neither_way() {
    let (trim, embroidery) = design(svg("<rect x='-85' y='-60' width='170' height='120'/>").as_bytes());
    let said = |hoop: [f32; 2]| {
        let embroidery = Some(Embroidery { hoop: Some(hoop.into()), ..embroidery.clone() });
        super::warnings(&Trim { embroidery, ..trim.clone() }).concat()
    };
    assert_eq!(said([0.13, 0.18]), "");
    assert!(said([0.1, 0.18]).contains("170 x 120 mm, which is too big for its hoop of 100 x 180 mm"));
}
