use super::MaskedScene;
use super::judge::Judge;
use super::*;
use crate::geometry::mesh::TriMesh;
use crate::mannequin::Preset;
use crate::pattern::ready_made::{self, tests::tube};
use crate::scene::{Edit, Hem, Model, Scene, Wearing};
use glam::Vec3;

fn wearing(mut scene: Scene, models: &[Model]) -> Scene {
    for model in models {
        scene.apply(Edit::AddGarment(ready_made::garment("tube", model, Some(1.0), None).unwrap().value)).unwrap();
    }
    scene
}

/// The inner has ridges that stand 8 mm out of the outer.
fn crossed_tubes() -> Scene {
    let ridged = tube([0.5, 0.9], |angle, _| 0.15 + 0.008 * (4.0 * angle).sin());
    wearing(Scene::new(None), &[ridged, tube([0.6, 0.8], |_, _| 0.15)])
}

fn positions(scene: &Scene, garment: usize) -> &[Vec3] {
    &scene.garments[garment].drape.as_ref().unwrap().positions
}

/// The share of level lines of sight whose first layer is one that shows through.
fn showing(scene: &MaskedScene, body: Option<&TriMesh>) -> f32 {
    let (judge, mut random) = (Judge::new(scene, body), fastrand::Rng::with_seed(7));
    let look = |_| {
        let way = glam::Quat::from_rotation_y(7.0 * random.f32()) * Vec3::X;
        judge.along(way.with_y(0.4 + random.f32()), -way).next().map(|sight| sight.shows_through)
    };
    let seen: Vec<bool> = (0..8000).filter_map(look).collect();
    seen.iter().filter(|&&shows| shows).count() as f32 / seen.len() as f32
}

#[test]
fn ridges_go_just_under_the_outer_tube_and_what_is_far_from_it_stays() {
    let scene = crossed_tubes();
    let resolved = as_worn(&scene, Extent::All).scene;
    assert_eq!(positions(&resolved, 1), positions(&scene, 1));
    for (from, to) in positions(&scene, 0).iter().zip(positions(&resolved, 0)) {
        let [before, after] = [from, to].map(|at| at.with_y(0.0).length());
        if (0.61..0.79).contains(&from.y) {
            assert!(after < 0.149 && after > before.min(0.148) - 0.003, "{before} went to {after}");
        } else if !(0.53..0.87).contains(&from.y) {
            assert_eq!(from, to);
        }
    }
}

#[test]
fn five_layers_show_neither_each_other_nor_the_skin() {
    let scene = bench::outfit(20_000).unwrap();
    let body = scene.body.as_ref().map(|body| &*body.mesh);
    assert!(showing(&MaskedScene::unresolved(scene.clone()), body) > 0.05);
    assert!(showing(&as_worn(&scene, Extent::All), body) < 0.001);
}

#[test]
fn reordering_and_back_gives_the_same_geometry() {
    let mut scene = crossed_tubes();
    let (first, id) = (as_worn(&scene, Extent::All), scene.garments[0].id);
    scene.apply(Edit::MoveGarment(id, 1)).unwrap();
    assert_ne!(positions(&as_worn(&scene, Extent::All).scene, 1), positions(&first.scene, 0));
    scene.apply(Edit::MoveGarment(id, 0)).unwrap();
    assert!(as_worn(&scene, Extent::All) == first);
}

#[test]
fn a_hem_that_is_tucked_in_or_left_out_overrules_the_list() {
    let body = Preset::find("woman").unwrap().body().unwrap();
    let skirt = tube([0.7, 1.05], |_, _| 0.2);
    let top = tube([0.95, 1.3], |_, y| 0.2 - 0.1 * (y - 1.05).max(0.0));
    let mut scene = wearing(Scene::new(Some(body)), &[skirt, top]);
    let (id, mut is_top_outside) = (scene.garments[1].id, Vec::new());
    for (place, hem) in [(1, Hem::Layered), (1, Hem::Tucked), (0, Hem::Layered), (0, Hem::Out)] {
        scene.apply(Edit::MoveGarment(id, place)).unwrap();
        scene.apply(Edit::SetWearing(id, Wearing { hem, ..Wearing::default() })).unwrap();
        let resolved = as_worn(&scene, Extent::All);
        let first = Judge::new(&resolved, None).along(Vec3::new(0.01, 1.0, 1.0), Vec3::NEG_Z).next().unwrap();
        is_top_outside.push(first.layer == place + 1);
    }
    assert_eq!(is_top_outside, [true, false, false, true]);
}

#[test]
fn nothing_under_sheer_cloth_is_removed() {
    let mut scene = bench::outfit(8000).unwrap();
    let hidden = |scene: &Scene| Outfit::new(scene, &Outfit::default()).resolve(scene, Extent::All).hidden_triangles;
    assert!(hidden(&scene) > 0);
    scene.garments.iter_mut().for_each(|garment| garment.fabric.look.sheerness = 0.5);
    assert_eq!(hidden(&scene), 0);
}

#[test]
fn a_tangled_start_is_put_in_order_and_a_frozen_garment_stays() {
    let mut scene = crossed_tubes();
    scene.garments[1].is_frozen = true;
    let started = Scene { garments: untangled(&scene, &mut Outfit::default(), false), ..scene.clone() };
    assert_eq!(positions(&started, 1), positions(&scene, 1));
    assert!(
        showing(&MaskedScene::unresolved(scene.clone()), None) > 0.1
            && showing(&MaskedScene::unresolved(started.clone()), None) < 0.001
    );
}

#[test]
fn a_skirt_beside_a_wrist_is_worn_on_the_legs_and_leaves_the_hand_alone() {
    use super::figure::{Figure, Zone};
    let body = Preset::USUAL.body().unwrap();
    let wrist = crate::mannequin::Landmarks::of_body(Some(&body)).wrist;
    // A hooped skirt that passes through the hands.
    let model = tube([0.4, wrist.y + 0.03], |_, _| wrist.with_y(0.0).length());
    let scene = wearing(Scene::new(Some(body.clone())), &[model]);
    let (drape, figure) = (scene.garments[0].drape.as_ref().unwrap(), Figure::new(&body));
    assert!(drape.positions.iter().any(|&at| figure.guide(at).unwrap().zone == Zone::Arms));
    let shape = TriMesh { positions: drape.positions.clone(), triangles: drape.mesh.sewn_triangles() };
    assert!(
        sheet::Sheet::of_cloth(shape, (&[], &[]), Some(&figure)).guides.iter().all(|guide| guide.zone != Zone::Arms)
    );
    let resolved = as_worn(&scene, Extent::All).scene;
    let skin = body.mesh.positions.iter().zip(&resolved.body.as_ref().unwrap().mesh.positions).zip(&figure.guides);
    assert!(skin.filter(|(_, guide)| guide.zone == Zone::Arms).all(|((before, after), _)| before == after));
}

#[test]
fn cloth_that_stands_out_of_its_cover_is_marked_so_that_its_trims_are_dropped() {
    let scene = crossed_tubes();
    let [probed, moved] =
        [Extent::Nothing, Extent::All].map(|extent| as_worn(&scene, extent).mask(scene.garments[0].id));
    for (at, &room) in positions(&scene, 0).iter().zip(&probed.headroom).filter(|(at, _)| (0.62..0.78).contains(&at.y))
    {
        let radius = at.with_y(0.0).length();
        assert!((radius - 0.1505).abs() < 0.002 || (room == LayerMask::BURIED) == (radius > 0.15), "{radius} {room}");
    }
    assert!(!moved.headroom.contains(&LayerMask::BURIED));
}
