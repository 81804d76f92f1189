use super::*;
use crate::geometry::polygon;
use crate::mannequin::Preset;
use crate::pattern::blocks::{Block, swatch};
use crate::pattern::drafting::{darts::darts, seams::joins};
use crate::scene::{Arrangement, Edit, Fabric, LineKind, MapKind, PaintMap, PanelPoint, Scene, Trim, TrimKind};
use glam::{Vec3, vec2};
use std::sync::Arc;

const FIRST: PanelId = PanelId(0);

pub(super) fn figure() -> Landmarks {
    Landmarks::of_body(None)
}

pub(super) fn block(name: &str) -> Garment {
    Block::find(name).unwrap().basic(&figure()).unwrap()
}

/// A rectangle of 400 x 600 mm about the origin. Its edges are the bottom, the right, the top and the left.
fn rectangle() -> Garment {
    Garment::new("swatch", swatch(vec2(0.4, 0.6), Default::default()), Fabric::default())
}

fn edited(garment: &Garment, id: PanelId, operation: Operation) -> Garment {
    apply(garment, id, operation, false, &figure()).unwrap().garment
}

fn cut(line: &[Vec2]) -> Operation {
    Operation::Cut { line: line.to_vec(), smooth: true, sew: true }
}

fn draped(garment: Garment) -> Scene {
    let mut scene = Scene::new(Some(Preset::USUAL.body().unwrap()));
    scene.apply(Edit::AddGarment(garment)).unwrap();
    let outcome = crate::cloth::drape(&mut scene, |_| Ok(())).unwrap();
    assert!(outcome.settled && outcome.warnings.is_empty(), "{:?}", outcome.warnings);
    scene
}

fn place(garment: &Garment, at: PanelPoint) -> Vec3 {
    let drape = garment.drape.as_ref().unwrap();
    let (vertices, weights) = drape.mesh.locate(at).unwrap();
    drape.blend(vertices, weights)
}

/// The sewn length of each panel against each other one.
fn sewn_lengths(pattern: &Pattern) -> std::collections::BTreeMap<[PanelId; 2], f32> {
    let mut sums = std::collections::BTreeMap::new();
    for [own, other] in joins(pattern).into_iter().flat_map(|join| [join.sides, [join.sides[1], join.sides[0]]]) {
        *sums.entry([own.panel, other.panel]).or_default() += if own.panel == other.panel { 0.0 } else { own.length };
    }
    sums
}

#[test]
fn cutting_and_merging_keep_the_area_of_every_block() {
    for name in ["tshirt", "shirt", "jacket", "trousers", "pencil-skirt", "dress"] {
        let garment = block(name);
        let (panel, area) = (&garment.pattern.panels[0], garment.pattern.area());
        let centre = panel.centre();
        for line in
            [vec![vec2(-1.0, -0.021), vec2(1.0, -0.013)], vec![vec2(0.031, -1.0), vec2(0.012, 0.0), vec2(0.047, 1.0)]]
        {
            let line: Vec<Vec2> = line.into_iter().map(|at| centre + at).collect();
            let Edited { garment: parted, panel: part } =
                apply(&garment, panel.id, cut(&line), false, &figure()).unwrap();
            assert!(parted.pattern.panels.len() > garment.pattern.panels.len(), "{name}");
            assert!((parted.pattern.area() / area - 1.0).abs() < 1e-4, "{name} {line:?}");
            let own = parted.pattern.panel(part).unwrap();
            let is_cut = |index: &usize| {
                parted
                    .pattern
                    .mate(EdgeRef(part, own.edges[*index].id))
                    .is_some_and(|mate| parted.pattern.panel(mate.0).unwrap().name == panel.name)
            };
            let edge = (0..own.edges.len()).filter(is_cut).max_by_key(|&index| own.edges[index].id).unwrap();
            let merged = edited(&parted, part, Operation::Merge { edge: Side::Numbered(own.edges[edge].id.0) });
            assert_eq!(merged.pattern.panels.len(), parted.pattern.panels.len() - 1, "{name}");
            assert!((merged.pattern.area() / area - 1.0).abs() < 1e-4, "{name} {line:?}");
        }
    }
}

#[test]
fn a_cut_through_an_inner_dart_takes_it_into_the_seam_and_a_merge_gives_it_back() {
    let darted =
        edited(&rectangle(), FIRST, Operation::Dart { at: vec2(0.05, -0.1), tip: vec2(0.05, 0.1), width: 0.03 });
    let parted = edited(&darted, FIRST, cut(&[vec2(0.05, -1.0), vec2(0.05, 1.0)]));
    assert!((parted.pattern.area() - (0.24 - 0.003)).abs() < 1e-6 && parted.pattern.panels.len() == 2);
    assert!((sewn_lengths(&parted.pattern)[&[FIRST, PanelId(1)]] - (0.4 + 2.0 * 0.1_f32.hypot(0.015))).abs() < 1e-4);
    let merged = edited(&parted, FIRST, Operation::Merge { edge: Side::Near(vec2(0.05, 0.2)) });
    let lines = &merged.pattern.panels[0].markings.lines;
    assert!(
        lines.len() == 1
            && lines[0].kind == LineKind::Dart
            && (polygon::signed_area(&lines[0].points).abs() - 0.003).abs() < 1e-6
    );
}

#[test]
fn decoration_and_the_drape_stay_where_they_were_through_a_cut() {
    let mut garment = block("shirt");
    let (front, at) = (garment.pattern.panels[0].clone(), garment.pattern.panels[0].centre() + 0.2 * Vec2::Y);
    let at = PanelPoint { panel: front.id, flat: at };
    garment.add_trim(Trim::new(TrimKind::Button, Arrangement::Once(at)));
    let mut paint = PaintMap::blank(polygon::bounds(&front.outline()));
    paint.cells((at.flat - 0.02, at.flat + 0.02)).for_each(|cell| paint.set(cell, Vec2::X));
    garment.maps.insert((MapKind::Rigidity, front.id), Arc::new(paint));
    let before = draped(garment).garments.remove(0);
    let line = [-1.0, 1.0].map(|x| vec2(x, at.flat.y - 0.06));
    let after = apply(&before, front.id, cut(&line), true, &figure()).unwrap().garment;
    assert_eq!(after.pattern.panels.len(), before.pattern.panels.len() + 2);
    let moved = after.trims[1].arrangement.points()[0];
    assert!(moved.panel != front.id && place(&after, moved).distance(place(&before, at)) < 0.002);
    assert!(after.maps.len() == 1 && after.maps[&(MapKind::Rigidity, moved.panel)].at(moved.flat).x > 0.99);
    let buttons = |garment: &Garment| {
        let Arrangement::Along { route, .. } = &garment.trims[0].arrangement else { panic!() };
        crate::pattern::route::spaced(&crate::pattern::route::runs(&garment.pattern, route), 6, true)
            .into_iter()
            .map(|own| place(garment, own.0))
            .collect::<Vec<_>>()
    };
    assert!(buttons(&before).into_iter().zip(buttons(&after)).all(|(old, new)| old.distance(new) < 0.003));
    draped(after);
}

#[test]
fn a_pivoted_dart_keeps_every_seam_and_nineteen_twentieths_of_the_drape() {
    let before = draped(block("dress")).garments.remove(0);
    let bodice = &before.pattern.panels[0];
    let tip = darts(&before.pattern, bodice)
        .into_iter()
        .map(|dart| dart.points[1])
        .max_by(|a, b| a.x.total_cmp(&b.x))
        .unwrap();
    let drafting = Drafting {
        pattern: Pattern::clone(&before.pattern),
        moves: Moves::default(),
        figure: &figure(),
        mirrors: false,
    };
    let to = bodice.edge_line(drafting.edge(bodice, &Side::WithRole("armhole".to_owned())).unwrap()).at(0.4);
    let after = apply(&before, bodice.id, Operation::PivotDart { dart: tip, to, percent: 100.0 }, true, &figure())
        .unwrap()
        .garment;
    let [old, new] = [&before, &after].map(|garment| sewn_lengths(&garment.pattern));
    assert!(
        old.len() == new.len() && old.iter().all(|(key, length)| (new[key] - length).abs() < 0.0005),
        "{old:?} {new:?}"
    );
    assert!((after.pattern.area() / before.pattern.area() - 1.0).abs() < 1e-4);
    assert_eq!(
        darts(&after.pattern, &after.pattern.panels[0]).iter().filter(|dart| dart.points[0].y > tip.y).count(),
        2
    );
    let after = draped(after).garments.remove(0);
    let [old, new] = [&before, &after].map(|garment| garment.drape.as_ref().unwrap());
    let surface =
        crate::geometry::mesh::TriMesh { positions: old.positions.clone(), triangles: old.mesh.sewn_triangles() };
    let index = crate::geometry::query::MeshIndex::new(&surface);
    let mut gaps: Vec<f32> =
        new.positions.iter().map(|&at| index.nearest(at, 1.0).unwrap().point.distance(at)).collect();
    gaps.sort_by(f32::total_cmp);
    let [usual, most] = [0.95, 1.0].map(|share| gaps[(share * (gaps.len() - 1) as f32) as usize]);
    println!("95% of the dress is within {usual} m, and all of it within {most} m");
    assert!(usual < 0.003, "{usual} {most}");
}

#[test]
fn a_dart_is_split_in_proportion_or_closed_into_flare() {
    let darted = edited(&rectangle(), FIRST, Operation::Dart { at: vec2(0.1, 0.3), tip: vec2(0.1, 0.1), width: 0.04 });
    let (dart, angle) = (vec2(0.1, 0.1), 2.0 * (0.02_f32 / 0.2).atan());
    let split = edited(&darted, FIRST, Operation::PivotDart { dart, to: vec2(0.2, 0.1), percent: 25.0 });
    let mut mouths: Vec<f32> = darts(&split.pattern, &split.pattern.panels[0])
        .iter()
        .map(|own| (own.points[0] - dart).angle_to(own.points[2] - dart).abs())
        .collect();
    mouths.sort_by(f32::total_cmp);
    assert!((mouths[0] / angle - 0.25).abs() < 0.01 && (mouths[1] / angle - 0.75).abs() < 0.01, "{mouths:?}");
    // The flare is a sector of the dart's angle, whose radius is the 400 mm from the tip to the hem.
    let closed = edited(&darted, FIRST, Operation::CloseDart { dart, to: vec2(0.1, -0.3) });
    assert!(
        closed.pattern.seams.is_empty() && (closed.pattern.area() - darted.pattern.area() - 0.08 * angle).abs() < 1e-4
    );
}

#[test]
fn each_way_of_adding_cloth_adds_as_much_as_it_says() {
    let (upright, level) = ([vec2(0.1, -0.4), vec2(0.1, 0.4)], [vec2(-0.3, 0.0), vec2(0.3, 0.0)]);
    for (operation, added, [hem, top]) in [
        (Operation::Spread { line: upright, by: 0.1 }, 0.03, [0.5, 0.4]),
        (Operation::Lengthen { line: level, by: 0.05 }, 0.02, [0.4, 0.4]),
        (Operation::Lengthen { line: level, by: -0.05 }, -0.02, [0.4, 0.4]),
        (Operation::Gather { line: upright, by: 0.1 }, 0.06, [0.5, 0.5]),
        (Operation::Offset { edge: Side::Numbered(1), by: 0.02 }, 0.012, [0.42, 0.42]),
        (Operation::Offset { edge: Side::Numbered(1), by: -0.02 }, -0.012, [0.38, 0.38]),
        (Operation::Length { edge: Side::Numbered(0), length: 0.5, moves: End::Left }, 0.03, [0.5, 0.4]),
    ] {
        let panel = edited(&rectangle(), FIRST, operation.clone()).pattern.panels[0].clone();
        let lengths = [0, 2].map(|index| panel.edge_line(index).length());
        assert!((panel.area() - 0.24 - added).abs() < 0.001, "{operation:?}: {}", panel.area());
        assert!((lengths[0] - hem).abs() < 0.001 && (lengths[1] - top).abs() < 0.001, "{operation:?}: {lengths:?}");
    }
    let pleated = edited(&rectangle(), FIRST, Operation::Pleat { line: upright, depth: 0.03 }).pattern;
    assert!((pleated.area() - 0.276).abs() < 1e-5);
    let folds: Vec<_> =
        pleated.folds.iter().map(|fold| ((1000.0 * fold.ends[0].x).round(), fold.degrees > 0.0)).collect();
    assert_eq!(folds, [(100.0, true), (130.0, false)]);
}

#[test]
fn a_traced_piece_is_the_region_between_the_lines() {
    let lined = edited(
        &rectangle(),
        FIRST,
        Operation::Line { line: vec![vec2(-0.2, 0.1), vec2(0.0, 0.1), vec2(0.0, 0.297)], smooth: false },
    );
    let traced = edited(&lined, FIRST, Operation::Trace { at: vec2(-0.1, 0.2) }).pattern.panels[1].clone();
    assert!(traced.edges.len() == 4 && (traced.area() / 0.04 - 1.0).abs() < 0.003, "{:?}", traced.edges);
}

#[test]
fn truing_takes_the_corner_out_of_a_hem_at_its_seam() {
    let tube = Garment::new("tube", crate::pattern::blocks::tube(vec2(0.4, 0.6)), Fabric::default());
    let flared = edited(&tube, FIRST, Operation::Move { points: vec![vec2(0.2, -0.3)], by: vec2(0.15, 0.0) });
    let turn = |garment: &Garment| {
        crate::pattern::drafting::reshape::across(&garment.pattern, EdgeRef(FIRST, crate::scene::EdgeId(1))).unwrap().1
    };
    assert!((turn(&flared) - 0.25_f32.atan()).abs() < 1e-3);
    // The two hems each take half of that angle, where they meet.
    let trued = edited(&flared, FIRST, Operation::True { at: vec2(0.35, -0.3) });
    for (panel, end) in [(0, 1), (1, 0)] {
        let edges = &trued.pattern.panels[panel].edges;
        let tangent = edges[0].curve.controls(edges[0].start, edges[1].start)[end] - edges[end].start;
        assert!(((tangent.y / tangent.x).atan().abs() - 0.25_f32.atan() / 2.0).abs() < 1e-3, "{tangent}");
    }
    assert!(turn(&trued).abs() < 0.2 * turn(&flared));
}

#[test]
fn a_block_keeps_its_sliders_and_its_markings_until_its_outline_changes() {
    let (shirt, line) = (block("tshirt"), vec![vec2(0.0, 0.0), vec2(0.05, 0.0)]);
    let hem = Operation::Allowance {
        edge: Some(Side::WithRole("hem".to_owned())),
        width: 0.03,
        corners: Some(Corners::TurnedBack),
    };
    let marked = edited(&edited(&shirt, FIRST, hem), FIRST, Operation::Line { line, smooth: false });
    let larger = Block::of(&marked)
        .unwrap()
        .refitted(&marked, [&figure(), &Landmarks::of(&Preset::find("woman-xl").unwrap().measurements)])
        .unwrap()
        .pattern;
    let has_hem = |panel: &Panel| panel.edges.iter().any(|edge| edge.allowance == Some(0.03));
    assert!(
        larger.panels[0].markings.lines.len() == 1 && larger.panels.iter().filter(|panel| has_hem(panel)).count() == 2
    );
    assert!(
        edited(&marked, FIRST, Operation::Offset { edge: Side::WithRole("hem".to_owned()), by: 0.01 }).block.is_none()
    );
}
