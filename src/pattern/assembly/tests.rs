use super::disguise::{assembled, disguised, is_the_same};
use super::*;
use crate::formats::pieces;
use crate::mannequin::Preset;
use crate::pattern::blocks::Block;
use crate::pattern::pieces::{centred, piece};
use crate::scene::{DetailKind, EdgeRef, EdgeRole, Role};
use glam::Vec2;
use std::path::{Path, PathBuf};

fn figure(preset: &str) -> Landmarks {
    Landmarks::of(&Preset::find(preset).unwrap().measurements)
}

fn read(path: &Path) -> Vec<Piece> {
    pieces::read(path).unwrap().value.in_size(None, None).unwrap()
}

fn fixture(name: &str) -> Vec<Piece> {
    read(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/ordinary").join(name))
}

fn drafted(block: &str, figure: &Landmarks) -> Pattern {
    Block::find(block).unwrap().basic_pattern(figure, Default::default()).unwrap()
}

/// The length in metres of the edges with a role that are sewn, and of those that are free.
fn lengths(pattern: &Pattern, role: EdgeRole) -> [f32; 2] {
    let mut sums = [0.0; 2];
    for panel in &pattern.panels {
        for edge in panel.edges.iter().filter(|edge| edge.role == Some(role)).map(|edge| EdgeRef(panel.id, edge.id)) {
            sums[usize::from(pattern.mate(edge).is_none())] += pattern.edge_line(edge).unwrap().length();
        }
    }
    sums
}

fn area(pattern: &Pattern, role: Role) -> f32 {
    pattern.panels.iter().filter(|panel| panel.role == Some(role)).map(|panel| panel.area()).sum()
}

/// Of the disguises of each pattern, with categories and then without, the share that gives the pattern's own garment.
fn shares_found_again(patterns: &[(String, Vec<Piece>, Landmarks)], seeds: std::ops::Range<u64>) -> [f32; 2] {
    let mut found = [0.0; 2];
    for (name, pieces, figure) in patterns {
        let truth = assembled(pieces, figure).unwrap();
        for (has_categories, count) in [true, false].into_iter().zip(&mut found) {
            for seed in seeds.clone() {
                let again = assembled(&disguised(pieces, &truth.fates, has_categories, seed), figure);
                match again.is_ok_and(|again| is_the_same(&truth, &again)) {
                    true => *count += 1.0,
                    false => println!("{name} differs with seed {seed}, categories: {has_categories}"),
                }
            }
        }
    }
    let cases = patterns.len() * seeds.count();
    println!("{found:?} of {cases} were the same");
    found.map(|count| count / cases as f32)
}

#[test]
fn nameless_blocks_on_their_sides_are_sewn_as_they_were_drafted() {
    for (body, block, kind) in [
        ("woman", "tshirt", Kind::Top),
        ("man-xl", "shirt", Kind::Top),
        ("child-6", "sweater", Kind::Top),
        ("woman-l", "trousers", Kind::Trousers),
        ("woman-s", "pencil-skirt", Kind::Skirt),
        ("woman", "dress", Kind::Dress),
    ] {
        let (figure, nameless) = (figure(body), |own: Piece| Piece { name: String::new(), ..own.mapped(Vec2::perp) });
        let truth = drafted(block, &figure);
        let found = assembled(&truth.panels.iter().map(piece).map(nameless).collect::<Vec<_>>(), &figure).unwrap();
        assert_eq!((found.kind, &found.pattern.doubts), (kind, &Vec::new()), "{block}");
        for role in [Role::Front, Role::Back, Role::Sleeve, Role::Cuff, Role::Band, Role::Skirt, Role::Leg] {
            let [own, other] = [&truth, &found.pattern].map(|pattern| area(pattern, role));
            assert!((own - other).abs() <= 0.01 * own, "{block} {role:?}: {own} against {other}");
        }
        for role in [EdgeRole::Shoulder, EdgeRole::Armhole, EdgeRole::Inseam, EdgeRole::Crotch] {
            let [own, other] = [&truth, &found.pattern].map(|pattern| lengths(pattern, role));
            let is_close = own.iter().zip(other).all(|(own, other)| (own - other).abs() <= 0.02 * own);
            assert!(is_close, "{block} {role:?}: {own:?} against {other:?}");
        }
    }
}

/// The polo's front is not quite symmetric, the jeans have scooped pockets, and the trucker's yoke is over three panels.
#[test]
fn the_pieces_of_finished_blocks_are_sewn_into_their_shells() {
    for (block, said) in [("polo", ""), ("jeans", "was filled in"), ("trucker", "")] {
        let figure = figure("woman");
        let truth = Block::find(block).unwrap().garment(&figure);
        let found = assembled(&crate::export::pieces::of(&truth).0, &figure).unwrap();
        assert_eq!(found.pattern.doubts, Vec::new(), "{block}");
        assert!(found.warnings.concat().contains(said), "{block}: {:?}", found.warnings);
        for role in [Role::Front, Role::Back, Role::Sleeve, Role::Leg, Role::Collar] {
            let [own, other] = [&*truth.pattern, &found.pattern].map(|pattern| area(pattern, role));
            assert!((own - other).abs() <= 0.02 * own, "{block} {role:?}: {own} against {other}");
        }
    }
}

#[test]
fn the_plies_and_pockets_of_a_trucker_go_on_the_panels_that_they_came_from() {
    let figure = figure("woman");
    let pieces = crate::export::pieces::of(&Block::find("trucker").unwrap().garment(&figure)).0;
    let found = assembled(&pieces, &figure).unwrap().pattern;
    let hosts = |kind: DetailKind| {
        let all = found.details.iter().filter(|detail| detail.kind == kind).flat_map(|detail| detail.hosts());
        all.map(|id| found.panel(id).unwrap().name.clone()).collect::<std::collections::BTreeSet<_>>()
    };
    let fused = ["back hem band", "left cuff", "left front hem band", "right cuff", "right front hem band"];
    assert!(hosts(DetailKind::Interfacing).iter().eq(fused), "{:?}", hosts(DetailKind::Interfacing));
    assert!(hosts(DetailKind::Facing).is_empty() && hosts(DetailKind::PatchPocket).len() == 2);
    // The right front is nearly a rectangle. Turned over, it would have its row of buttons along the other side.
    let front = found.panels.iter().find(|panel| panel.name == "right front").unwrap();
    let opening = front.edges.iter().find(|edge| edge.role == Some(EdgeRole::Opening)).unwrap();
    let drills = front.markings.lines.iter().filter(|line| line.kind == crate::scene::LineKind::Drill);
    assert_eq!(drills.filter(|line| (line.points[0].x - opening.start.x).abs() < 0.025).count(), 4);
}

#[test]
fn a_front_whose_halves_differ_keeps_its_own_outline() {
    let pieces = crate::export::pieces::of(&Block::find("polo").unwrap().garment(&figure("man"))).0;
    let found = assembled(&pieces, &figure("man")).unwrap();
    let drawn = centred(pieces.iter().find(|piece| piece.name == "front").unwrap());
    let sewn = found.pattern.panels.iter().find(|panel| panel.name == "front").unwrap().outline();
    for [own, other] in [[drawn.net(), &sewn], [&sewn, drawn.net()]] {
        assert!(own.iter().all(|&at| polygon::distance_to_outline(other, at) < 0.001));
    }
}

#[test]
fn disguised_patterns_give_the_same_garment() {
    let files = [
        "tee-upright.dxf",
        "raglan-tee.dxf",
        "shirt-with-yoke.dxf",
        "trouser-block.svg",
        "one-piece-leggings.dxf",
        "quarter-circle-skirt.svg",
    ];
    let blocks = ["tshirt", "shirt", "sweater", "coat", "jacket", "trousers", "pencil-skirt", "dress"];
    let of_block = |name: &str| drafted(name, &figure("woman")).panels.iter().map(piece).collect();
    let patterns = files.map(|name| (name, fixture(name))).into_iter().chain(blocks.map(|name| (name, of_block(name))));
    let patterns: Vec<_> = patterns.map(|(name, pieces)| (name.to_owned(), pieces, figure("woman"))).collect();
    let [with_categories, with_no_words] = shares_found_again(&patterns, 0..4);
    assert!(with_categories >= 0.95 && with_no_words >= 0.85, "{with_categories} {with_no_words}");
}

#[test]
fn a_t_shirt_on_its_side_is_the_upright_one() {
    let [upright, lying] =
        ["tee-upright.dxf", "tee-on-its-side.dxf"].map(|name| assembled(&fixture(name), &figure("woman")).unwrap());
    assert!(is_the_same(&upright, &lying) && upright.pattern.panels.len() == 4);
    assert!((upright.girth - 1.0).abs() < 0.01, "{}", upright.girth);
}

#[test]
fn a_raglan_sleeve_with_a_seam_down_the_arm_makes_the_same_top() {
    let (figure, mut pieces) = (figure("woman"), fixture("raglan-tee.dxf").iter().map(centred).collect::<Vec<_>>());
    let whole = assembled(&pieces, &figure).unwrap();
    let upright = |(index, fate): (usize, &Fate)| {
        if let Fate::Sewn(Purpose::Sleeve, frame) = *fate { Some((index, frame)) } else { None }
    };
    let (index, frame) = whole.fates.iter().enumerate().find_map(upright).unwrap();
    let sleeve = centred(&pieces.remove(index).mapped(|at| frame * at));
    pieces.extend([1.0, -1.0].map(|way| Piece {
        cut: axes::left_of(sleeve.net(), [0.0, way].map(|y| Vec2::new(0.005, y))),
        ..Piece::default()
    }));
    let halved = assembled(&pieces, &figure).unwrap();
    assert!(is_the_same(&whole, &halved) && halved.pattern.panels.len() == whole.pattern.panels.len() + 2);
}

#[test]
fn three_quarters_of_a_circle_are_a_skirt() {
    let (figure, sweep) = (figure("woman"), 1.5 * std::f32::consts::PI);
    let arc = |radius: f32| (0..=90_u8).map(move |step| radius * Vec2::from_angle(sweep * f32::from(step) / 90.0));
    let waist = figure.measurements.waist / sweep;
    let found =
        assembled(&[Piece { cut: arc(waist + 0.5).chain(arc(waist).rev()).collect(), ..Piece::default() }], &figure)
            .unwrap();
    assert_eq!((found.kind, found.pattern.panels.len()), (Kind::Skirt, 1));
    assert!((lengths(&found.pattern, EdgeRole::Waist)[1] - figure.measurements.waist).abs() < 0.002);
}

#[test]
fn the_longer_of_two_legs_is_worn_unless_the_other_is_chosen() {
    let pieces: Vec<Piece> = fixture("leggings-two-lengths.dxf").iter().map(centred).collect();
    let worn = |chosen: Option<Purpose>| {
        let wishes = [Wish::default(), Wish { purpose: chosen, lie: None }];
        let found = assemble(&pieces, &wishes, &[PanelId(0), PanelId(1)], &figure("woman")).unwrap().remove(0);
        assert_eq!(found.pattern.panels.len(), 2);
        &*pieces[1 - found.fates.iter().position(|&fate| fate == Fate::Alternative(Purpose::Leg)).unwrap()].name
    };
    assert_eq!([worn(None), worn(Some(Purpose::Leg))], ["LegLong", "LegShort"]);
}

#[test]
fn a_file_that_lacks_a_main_piece_says_which() {
    let (figure, tee) = (figure("woman"), fixture("tee-upright.dxf"));
    let why = |kept: &[&str]| {
        let is_kept = |piece: &&Piece| kept.iter().any(|name| piece.name.to_lowercase().contains(name));
        assembled(&tee.iter().filter(is_kept).cloned().collect::<Vec<_>>(), &figure).err().unwrap().to_string()
    };
    assert!(why(&["front", "sleeve"]).contains("the front or the back of a top, but nothing fits it"));
    assert!(why(&["sleeve"]).contains("no front and back"));
    let star = (0..10_u8).map(|tip| Vec2::from_angle(0.628 * f32::from(tip)) * [0.3, 0.12][usize::from(tip % 2)]);
    let said = assembled(&[Piece { cut: star.collect(), ..Piece::default() }], &figure).err().unwrap().to_string();
    assert!(said.contains("no piece has the shape"), "{said}");
}

mod corpus {
    use super::*;

    #[test]
    #[ignore = "needs TOILE_CORPUS, and takes minutes"]
    fn slow_disguises_of_real_patterns_give_the_same_garment() {
        let corpus = PathBuf::from(std::env::var_os("TOILE_CORPUS").expect("TOILE_CORPUS names the corpus"));
        let pattern = |row: &str| {
            let [file, body] = [0, 1].map(|column| row.split('\t').nth(column).unwrap());
            let preset = body.trim_start_matches("svg-patterns/freesewing-").trim_end_matches(".csv");
            (file.to_owned(), read(&corpus.join(file)), figure(preset))
        };
        let table = std::fs::read_to_string(corpus.join("sewing.tsv")).unwrap();
        let [with_categories, with_no_words] =
            shares_found_again(&table.lines().skip(1).map(pattern).collect::<Vec<_>>(), 100..105);
        assert!(with_categories >= 0.95 && with_no_words >= 0.85, "{with_categories} {with_no_words}");
    }
}
