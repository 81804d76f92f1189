//! Tests the placement of trims on the CPU against closed forms. `gpu/tests.rs` compares the shaders with the CPU.

use super::budget::{Budget, Instancing};
use super::shape::Vertex;
use super::{GarmentTrims, TOLERANCES, bake, is_off_panel, shapes};
use crate::formats::{Imported, obj_export::Coloured};
use crate::geometry::mesh::{Bounds, Edges, TriMesh, pick};
use crate::geometry::query::MeshIndex;
use crate::mannequin::{Landmarks, Preset};
use crate::matrix_texture::Frames;
use crate::ops::trims::{NOWHERE, following, scattered};
use crate::pattern::blocks::{BLOCKS, tube};
use crate::pattern::{arrange::placed, triangulate::triangulate};
use crate::scene::{
    Arrangement, Drape, Edit, Fabric, Garment, PanelId, PanelPoint, Region, Route, Scene, Trim, TrimKind, file,
};
use glam::{Mat3, Vec2, Vec3};
use std::f32::consts::PI;
use std::sync::Arc;

const HALF_GIRTH: f32 = 0.5;
const RADIUS: f32 = HALF_GIRTH / PI;

/// A point on the front panel of the cylinder, whose seams are at x = ±0.25.
pub(crate) fn at(x: f32, y: f32) -> PanelPoint {
    PanelPoint { panel: PanelId(0), flat: Vec2::new(x, y) }
}

pub(crate) fn line(points: &[PanelPoint]) -> Arrangement {
    Arrangement::Along { route: Route::Drawn { points: points.to_vec(), smooth: true }, count: None }
}

pub(crate) fn cylinder(spacing_mm: f32, trims: Vec<Trim>) -> Garment {
    let pattern = tube(Vec2::new(HALF_GIRTH, 0.3));
    let mesh = triangulate(&pattern, spacing_mm).unwrap();
    let mut positions = vec![Vec3::ZERO; mesh.vertex_count()];
    mesh.vertex_of
        .iter()
        .zip(placed(&pattern, &mesh).positions)
        .for_each(|(&vertex, position)| positions[vertex as usize] = position);
    let drape = Some(Arc::new(Drape { mesh: Arc::new(mesh), positions, settled: true }));
    Garment {
        drape,
        trims: trims.into_iter().map(Arc::new).collect(),
        ..Garment::new("Tube", pattern, Fabric::default())
    }
}

pub(crate) fn scene_of(garment: Garment) -> Scene {
    let mut scene = Scene { floor: false, ..Scene::new(None) };
    scene.apply(Edit::AddGarment(garment)).unwrap();
    scene
}

/// For each piece of the first trim, its vertices and where they are put.
fn pieces(garment: &Garment, seconds: f32) -> Vec<Vec<(Vertex, Vec3)>> {
    let drape = garment.drape.as_ref().unwrap();
    let (garment_trims, frames) =
        (GarmentTrims::of(garment, &drape.mesh), Frames::of(drape, garment.trim_smoothing, &[], &[]));
    let mut all = Vec::new();
    for batch in &garment_trims.trims[0].batches {
        let (warp, vertices) = (garment_trims.warp(batch, &frames, seconds), &batch.shape.levels[0].vertices);
        all.extend(
            batch
                .instances
                .iter()
                .map(|instance| vertices.iter().map(|vertex| (*vertex, warp.place(instance, vertex).0)).collect()),
        );
    }
    all
}

/// The exact world position of a point of the front panel's plane, plus an offset in the cloth's frame there.
fn on_cylinder(flat: Vec2, offset: Vec3) -> Vec3 {
    Mat3::from_rotation_y(flat.x / RADIUS) * (Vec3::new(0.0, flat.y, RADIUS) + offset)
}

fn assert_placed(trim: Trim, seconds: f32, expected: impl Fn(usize, Vec3) -> Vec3) {
    let pieces = pieces(&cylinder(4.0, vec![trim]), seconds);
    let errors = pieces.iter().enumerate().flat_map(|(index, piece)| piece.iter().map(move |placed| (index, placed)));
    let worst =
        errors.map(|(index, (vertex, position))| position.distance(expected(index, vertex.position))).reduce(f32::max);
    assert!(worst.unwrap() < 1e-4, "{worst:?}");
}

fn baked_in_full(garment: Garment) -> Imported<Vec<Coloured>> {
    let scene = scene_of(garment);
    let budget = Budget::of(&scene, Instancing::Never).unwrap();
    bake::trims(&crate::layers::MaskedScene::unresolved(scene), &budget, &Default::default())
}

fn baked(garment: Garment) -> TriMesh {
    baked_in_full(garment).value.remove(0).shape
}

#[test]
fn a_point_attachment_matches_the_closed_form_on_a_cylinder() {
    let trim =
        Trim { angle_degrees: 30.0, lift: 0.002, ..Trim::new(TrimKind::Button, Arrangement::Once(at(0.113, 0.02))) };
    assert_placed(trim, 0.0, |_, own| {
        on_cylinder(Vec2::new(0.113, 0.02), Mat3::from_rotation_z(PI / 6.0) * own + Vec3::Z * 0.002)
    });
}

#[test]
fn an_area_attachment_matches_it_across_a_seam_and_as_it_spins() {
    let trim = Trim { size: 0.15, spin: 20.0, ..Trim::new(TrimKind::Patch, Arrangement::Once(at(0.24, 0.0))) };
    let turn = Vec2::from_angle(PI / 3.0);
    assert_placed(trim, 3.0, |_, own| on_cylinder(Vec2::new(0.24, 0.0) + turn.rotate(own.truncate()), Vec3::Z * own.z));
}

#[test]
fn a_curve_attachment_matches_it_whether_aligned_or_not() {
    // A helix, 0.2 long, of 50 repeats.
    let (start, along) = (Vec2::new(0.05, -0.06), Vec2::new(0.8, 0.6));
    for (aligned, across) in [(true, along.perp()), (false, Vec2::Y)] {
        let trim = Trim { aligned, ..Trim::new(TrimKind::Cord, line(&[at(0.05, -0.06), at(0.21, 0.06)])) };
        assert_placed(trim, 0.0, |index, own| {
            on_cylinder(start + along * (0.004 * (index as f32 + 0.5) + own.x), (across * own.y).extend(own.z))
        });
    }
}

#[test]
fn a_button_keeps_its_shape_on_sheared_cloth_and_a_patch_shears_with_it() {
    let change = |kind| {
        let mut garment = cylinder(8.0, vec![Trim::new(kind, Arrangement::Once(at(0.0, 0.0)))]);
        let drape = Arc::make_mut(garment.drape.as_mut().unwrap());
        drape.positions.iter_mut().for_each(|position| position.y += position.x * (PI / 6.0).tan());
        let piece = pieces(&garment, 0.0).remove(0);
        let pairs = piece.iter().step_by(7).flat_map(|a| piece.iter().step_by(11).map(move |b| (a, b)));
        pairs.map(|(a, b)| (a.1.distance(b.1) - a.0.position.distance(b.0.position)).abs()).fold(0.0, f32::max)
    };
    assert!(change(TrimKind::Button) < 1e-6 && change(TrimKind::Patch) > 0.01);
}

#[test]
fn what_is_drawn_to_the_right_and_up_is_seen_so_from_the_front_and_the_back() {
    for (panel, facing) in [(0, 1.0), (1, -1.0)] {
        let button =
            Trim::new(TrimKind::Button, Arrangement::Once(PanelPoint { panel: PanelId(panel), flat: Vec2::ZERO }));
        for (vertex, position) in pieces(&cylinder(8.0, vec![button]), 0.0).remove(0) {
            assert!((position * Vec3::new(facing, 1.0, facing) - Vec3::Z * RADIUS).distance(vertex.position) < 2e-4);
        }
    }
}

#[test]
fn a_patch_is_cut_off_at_a_hem_and_knitting_at_its_panels_outline() {
    let patch = baked(cylinder(20.0, vec![Trim::new(TrimKind::Patch, Arrangement::Once(at(0.245, 0.14)))]));
    assert!((patch.bounds().max.y - 0.15).abs() < 5e-4 && (patch.bounds().min.y - 0.105).abs() < 5e-4);
    assert!(patch.positions.iter().all(|position| (position.with_y(0.0).length() - RADIUS).abs() < 0.002));
    for kind in [TrimKind::Stockinette, TrimKind::Rib, TrimKind::Cable] {
        let usual = Trim { size: 0.03, ..Trim::new(kind, NOWHERE) };
        let knit = baked(cylinder(
            20.0,
            vec![Trim {
                arrangement: Arrangement::Scatter(scattered(&usual, Region::Panels(vec![PanelId(0)]))),
                ..usual
            }],
        ));
        let Bounds { min, max } = knit.bounds();
        assert!(min.z.abs().max((max.y - 0.15).abs()).max((min.y + 0.15).abs()) < 0.002, "{kind:?} {min} {max}");
    }
}

#[test]
fn fringe_hangs_straight_down_at_its_own_length() {
    let usual = Trim::new(TrimKind::Fringe, NOWHERE);
    let route = following(
        &usual,
        &tube(Vec2::new(HALF_GIRTH, 0.3)),
        crate::scene::EdgeRef(PanelId(0), crate::scene::EdgeId(0)),
    );
    let fringe = baked(cylinder(10.0, vec![Trim { arrangement: Arrangement::Along { route, count: None }, ..usual }]));
    assert!((fringe.bounds().min.y - (-0.15 + 0.004 - 0.07)).abs() < 0.002, "{:?}", fringe.bounds());
    assert!(
        fringe.bounds().min.z < -RADIUS
            && fringe.positions.iter().all(|position| position.with_y(0.0).length() < RADIUS + 0.005)
    );
}

#[test]
fn smoothing_evens_out_the_lean_of_trims_on_rippled_cloth() {
    let mut garment = cylinder(5.0, Vec::new());
    let drape = Arc::make_mut(garment.drape.as_mut().unwrap());
    drape
        .positions
        .iter_mut()
        .for_each(|position| *position += position.with_y(0.0) * 0.015 * (200.0 * position.y).sin());
    let lean = |smoothing| {
        let frames = Frames::of(drape, smoothing, &[], &[]).0;
        frames.iter().filter(|frame| frame.position.y.abs() < 0.1).map(|frame| frame.normal.y.abs()).fold(0.0, f32::max)
    };
    assert!(lean(0.0) > 0.3 && lean(0.02) < 0.05);
}

#[test]
fn a_trim_keeps_its_place_on_the_pattern_through_other_drapes_and_a_save() {
    let mut scene = Scene::new(Some(Preset::USUAL.body().unwrap()));
    let mut garment = BLOCKS[0].basic(&Landmarks::of(&Preset::USUAL.measurements)).unwrap();
    let wanted = garment.pattern.panels[0].centre() + Vec2::new(0.07, 0.11);
    garment.add_trim(Trim::new(TrimKind::Stud, Arrangement::Once(at(wanted.x, wanted.y))));
    scene.apply(Edit::AddGarment(garment)).unwrap();
    for spacing in [25.0, 12.0] {
        scene.apply(Edit::SetSpacing(spacing)).unwrap();
        crate::cloth::drape(&mut scene, |_| Ok(())).unwrap();
        let reopened = file::from_text(&file::to_text(&scene).unwrap()).unwrap();
        assert!(reopened == scene);
        let (drape, piece) =
            (reopened.garments[0].drape.as_ref().unwrap(), pieces(&reopened.garments[0], 0.0).remove(0));
        let foot =
            Bounds::of(piece.iter().filter(|(vertex, _)| vertex.position.z == 0.0).map(|&(_, position)| position))
                .centre();
        let (vertices, weights) = drape.mesh.locate(at(wanted.x, wanted.y)).unwrap();
        assert!(foot.distance(drape.blend(vertices, weights)) < 2e-4);
    }
}

#[test]
fn a_patch_over_any_seam_or_dart_of_a_dress_lies_on_the_cloth_with_no_tear() {
    let mut garment = file::from_text(include_str!("../../scenes/dress.toile")).unwrap().garments.remove(0);
    let (pattern, drape) = (garment.pattern.clone(), garment.drape.clone().unwrap());
    let cloth = MeshIndex::new(&TriMesh { positions: drape.positions.clone(), triangles: drape.mesh.sewn_triangles() });
    for (panel, edge) in pattern.seams.iter().filter_map(|seam| pattern.locate(seam.edges[0])) {
        let middle =
            PanelPoint { panel: pattern.panels[panel].id, flat: pattern.panels[panel].edge_line(edge).at(0.5) };
        garment.trims = vec![Arc::new(Trim::new(TrimKind::Patch, Arrangement::Once(middle)))];
        let patch = baked(garment.clone());
        assert!(patch.positions.iter().all(|&position| cloth.nearest(position, 0.0025).is_some()), "{middle:?}");
        let sides = Edges::of(&patch.triangles)
            .iter()
            .map(|sides| pick(&patch.positions, sides[0].ends))
            .map(|[a, b]| a.distance(b))
            .fold(0.0, f32::max);
        assert!(sides < 0.012, "{middle:?} {sides}");
    }
}

#[test]
fn every_kind_has_sound_levels_at_every_size() {
    for kind in TrimKind::GENERATED {
        for mm in kind.spec().size_mm {
            let shape = shapes::of(&Trim { size: mm / 1000.0, ..Trim::new(kind, NOWHERE) }).remove(0);
            let counts = shape.levels.each_ref().map(|level| level.triangles.len());
            assert!(counts[4] > 0 && counts[4] <= counts[0], "{kind:?} {mm} {counts:?}");
            for (level, tolerance) in shape.levels.iter().zip(TOLERANCES) {
                assert!(
                    level.vertices.iter().all(|vertex| vertex.position.is_finite() && vertex.normal.is_normalized()),
                    "{kind:?} {mm} {tolerance}"
                );
                let agreement = |&triangle: &[u32; 3]| {
                    let corners = pick(&level.vertices, triangle);
                    let [a, b, c] = corners.map(|vertex| vertex.position + vertex.normal * vertex.girth);
                    (b - a).cross(c - a).dot(corners.iter().map(|vertex| vertex.normal).sum())
                };
                let outward = level.triangles.iter().filter(|triangle| agreement(triangle) > 0.0).count();
                assert!(
                    kind == TrimKind::Fur || 10 * outward >= 9 * level.triangles.len(),
                    "{kind:?} {mm} {tolerance}"
                );
            }
        }
    }
    assert_eq!(
        shapes::of(&Trim { size: 0.005, ..Trim::new(TrimKind::Button, NOWHERE) })[0].levels[0].triangles.len(),
        928
    );
}

#[test]
fn a_trim_that_a_smaller_pattern_leaves_behind_is_kept_and_flagged() {
    let mut scene = scene_of(cylinder(20.0, vec![Trim::new(TrimKind::Button, Arrangement::Once(at(0.0, 0.14)))]));
    assert!(super::off_panel_warnings(&scene).is_empty());
    let pattern = Arc::new(tube(Vec2::new(HALF_GIRTH, 0.2)));
    scene.apply(Edit::Redraft(Box::new(Garment { pattern, drape: None, ..scene.garments[0].clone() }))).unwrap();
    assert!(is_off_panel(&scene.garments[0].trims[0], &scene.garments[0].pattern));
    let off_the_hem = cylinder(20.0, vec![Trim::new(TrimKind::Button, Arrangement::Once(at(0.0, 0.2)))]);
    let baked = baked_in_full(off_the_hem);
    assert!(baked.value.is_empty() && baked.warnings[0].contains("Button is off its panel"));
}

#[test]
fn a_chart_gives_each_stitch_its_colour_and_its_side() {
    let mut knit = Trim::new(TrimKind::Stockinette, NOWHERE);
    knit.arrangement = Arrangement::Scatter(scattered(&knit, Region::Panels(vec![PanelId(0)])));
    knit.chart = vec!["ABb".to_owned(), "AAA".to_owned()];
    knit.colours = vec![[200, 0, 0], [0, 0, 200]];
    let garment = cylinder(20.0, vec![knit.clone()]);
    let placed = super::PlacedTrim::of(&garment.trims[0], &garment);
    assert_eq!(placed.batches.len(), 2);
    for (is_purl, instance) in placed
        .batches
        .iter()
        .zip([false, true])
        .flat_map(|(own, side)| own.instances.iter().map(move |one| (side, one)))
    {
        let stitch = (instance.points[0] / knit.cell()).round().as_ivec2();
        let (wale, is_low) = (stitch.x.rem_euclid(3), stitch.y.rem_euclid(2) == 1);
        assert_eq!((instance.colour[2] > 0, is_purl), (is_low && wale < 2, is_low && wale == 1), "{stitch}");
    }
}

#[test]
fn a_trim_is_scaled_on_each_axis() {
    let size = |aspect, relief| {
        let shape = shapes::of(&Trim { aspect, relief, ..Trim::new(TrimKind::Stud, NOWHERE) }).remove(0);
        (shape.bounds.1 - shape.bounds.0).extend(shape.height)
    };
    assert!((size(2.0, 0.5) / size(1.0, 1.0)).distance(Vec3::new(1.0, 2.0, 0.5)) < 1e-4);
}

#[test]
fn an_exported_trim_slides_with_the_rigidity_warp() {
    let scene = scene_of(cylinder(10.0, vec![Trim::new(TrimKind::Stud, Arrangement::Once(at(0.0, 0.0)))]));
    let values = vec![glam::Vec4::W * 0.003; 4];
    let warp =
        crate::geometry::samples::Samples { origin: Vec2::NEG_ONE, cell: 2.0, size: glam::UVec2::splat(2), values };
    let (budget, key) = (Budget::of(&scene, Instancing::Never).unwrap(), (scene.garments[0].id, PanelId(0)));
    let baked = bake::trims(&crate::layers::MaskedScene::unresolved(scene), &budget, &[(key, warp)].into());
    assert!((baked.value[0].shape.bounds().centre().y - 0.003).abs() < 1e-4);
}
