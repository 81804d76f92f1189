//! The solver against closed forms, and draping as a whole.

use super::contact::tests::crossings;
use super::draping::{Draping, Pull, drape};
use crate::geometry::distance_field::DistanceField;
use crate::geometry::mesh::{Bounds, Edges};
use crate::geometry::solid::Solid;
use crate::mannequin::{Landmarks, Preset};
use crate::pattern::blocks::{Block, swatch};
use crate::pattern::{arrange::placed, triangulate::triangulate};
use crate::scene::{
    Drape, EdgeId, EdgeRef, Edit, Fabric, Garment, Panel, PanelId, PanelPoint, Pin, Placement, Prop, Scene, Seam,
    SolverKind,
};
use glam::{Quat, Vec2, Vec3};
use std::collections::BTreeMap;
use std::f32::consts::FRAC_PI_2;
use std::sync::Arc;

pub(super) fn level_at(translation: Vec3) -> Placement {
    Placement { translation, rotation: Quat::from_rotation_x(-FRAC_PI_2), curl: 0.0 }
}

pub(super) fn add_square(scene: &mut Scene, side: f32, placement: Placement, pinned: &[Vec2]) {
    let pin = |&flat: &Vec2| Pin { at: PanelPoint { panel: PanelId(0), flat }, position: placement.place(flat) };
    let garment = Garment::new("square", swatch(Vec2::splat(side), placement), Fabric::default());
    scene.apply(Edit::AddGarment(Garment { pins: pinned.iter().map(pin).collect(), ..garment })).unwrap();
}

fn hanging_square() -> Scene {
    let mut scene = Scene::new(None);
    let upright = Placement { translation: Vec3::Y, ..Placement::default() };
    add_square(&mut scene, 0.3, upright, &[Vec2::new(-0.15, 0.15), Vec2::new(0.0, 0.15), Vec2::splat(0.15)]);
    scene
}

fn draped(mut scene: Scene) -> Vec<Arc<Drape>> {
    let outcome = drape(&mut scene, |_| Ok(())).unwrap();
    assert!(outcome.settled && outcome.warnings.is_empty(), "{:?}", outcome.warnings);
    scene.garments.into_iter().filter_map(|garment| garment.drape).collect()
}

fn bounds(drape: &Drape) -> Bounds {
    Bounds::of(drape.positions.iter().copied())
}

fn after(draping: &mut Draping, frames: u32) -> Arc<Drape> {
    (0..frames).for_each(|_| draping.step().unwrap());
    draping.drapes().remove(0).1
}

pub(super) fn dressed(preset: &str, blocks: &[&str]) -> Scene {
    let mut scene = Scene::new(Some(Preset::find(preset).unwrap().body().unwrap()));
    let figure = Landmarks::of_body(scene.body.as_ref());
    blocks
        .iter()
        .for_each(|block| scene.apply(Edit::AddGarment(Block::find(block).unwrap().basic(&figure).unwrap())).unwrap());
    scene
}

#[test]
fn a_drape_is_the_same_from_run_to_run_and_on_any_number_of_threads() {
    let scene = dressed("woman", &["dress"]);
    let on = |threads| {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| draped(scene.clone()))
    };
    let alone = on(1);
    assert!([2, 2, 3].into_iter().all(|threads| on(threads) == alone));
}

#[test]
#[ignore = "slow"]
fn slow_blocks_stay_on_women_men_and_children_and_outside_them() {
    let bodies = ["woman-xs", "man-3xl", "child-4", "woman-2xl", "man"];
    for (block, preset) in crate::pattern::blocks::with_a_basic_form().zip(bodies.into_iter().cycle()) {
        let (scene, name) = (dressed(preset, &[block.name]), (preset, block.name));
        let (figure, body) =
            (Landmarks::of_body(scene.body.as_ref()), DistanceField::new(&scene.body.as_ref().unwrap().mesh));
        let mut worn = scene.clone();
        assert!(drape(&mut worn, |_| Ok(())).unwrap().settled, "{name:?}");
        let drape = worn.garments[0].drape.as_ref().unwrap();
        assert!(drape.positions.iter().all(|&position| body.probe(position).distance > 0.0), "{name:?}");
        let top =
            if block.name.ends_with("skirt") || block.name == "trousers" { figure.waist_y } else { figure.nape_y };
        assert!(bounds(drape).max.y > top - 0.05, "{name:?}: {:?}", bounds(drape));
    }
}

#[test]
fn cloth_rests_on_a_sphere_a_box_and_the_floor() {
    for (shape, top) in
        [(Some(Solid::Sphere { radius: 0.15 }), 0.45), (Some(Solid::Box { size: Vec3::splat(0.2) }), 0.4), (None, 0.0)]
    {
        let mut scene = Scene::new(None);
        scene.props.extend(shape.map(|shape| Prop { shape, centre: Vec3::Y * 0.3 }));
        add_square(&mut scene, 0.4, level_at(Vec3::Y * (top + 0.05)), &[]);
        let drape = draped(scene).remove(0);
        assert!((0.0..0.012).contains(&(bounds(&drape).max.y - top)), "{shape:?}: {:?}", bounds(&drape));
        assert!(
            shape.is_none_or(|shape| drape.positions.iter().all(|&p| shape.probe(p - Vec3::Y * 0.3).distance > 0.0))
        );
    }
}

#[test]
fn cloth_grips_a_slope_up_to_its_angle_of_friction_and_slides_beyond() {
    let slide = |slope: f32| {
        let (mut scene, turn) = (Scene::new(None), Quat::from_rotation_x(slope.atan()));
        scene.props.push(Prop { shape: Solid::Sphere { radius: 2.5 }, centre: Vec3::ZERO });
        let start = turn * Vec3::Y * 2.504;
        add_square(&mut scene, 0.06, Placement { rotation: turn * level_at(start).rotation, ..level_at(start) }, &[]);
        let pattern = &scene.garments[0].pattern;
        scene.garments[0].drape = Some(Arc::new(placed(pattern, &triangulate(pattern, scene.spacing_mm).unwrap())));
        let mut draping = Draping::new(&scene).unwrap();
        let landed = bounds(&after(&mut draping, 10)).centre();
        bounds(&after(&mut draping, 60)).centre().distance(landed)
    };
    let friction = Fabric::default().friction;
    assert!(slide(0.9 * friction) < 5e-4, "{}", slide(0.9 * friction));
    assert!(slide(1.1 * friction) > 0.03, "{}", slide(1.1 * friction));
}

#[test]
fn cloth_is_caught_by_cloth() {
    let mut scene = Scene::new(None);
    let corners = [(-0.2, -0.2), (0.2, -0.2), (0.2, 0.2), (-0.2, 0.2)].map(Vec2::from);
    add_square(&mut scene, 0.4, level_at(Vec3::Y), &corners);
    add_square(&mut scene, 0.15, level_at(Vec3::Y * 1.2), &[]);
    let drapes = draped(scene);
    assert!(bounds(&drapes[1]).min.y > bounds(&drapes[0]).min.y);
}

#[test]
fn cloth_that_starts_through_itself_comes_apart() {
    let mut left = Vec::new();
    for start in 0..24 {
        let (mut scene, offset) =
            (Scene::new(None), Vec3::new(1.5 * (start / 4) as f32, 2.0 * (start % 4) as f32, 0.0));
        let mut pattern = swatch(Vec2::splat(0.3), level_at(Vec3::Y * 0.05));
        let placement = Placement { curl: -15.0, ..level_at(Vec3::Y * 0.03 + offset / 1000.0) };
        pattern.panels.push(Panel { id: PanelId(1), ..swatch(Vec2::splat(0.16), placement).panels.remove(0) });
        // With a drape of its own the cloth is not sewn, which would have moved its panels apart.
        let crossed = Arc::new(placed(&pattern, &triangulate(&pattern, scene.spacing_mm).unwrap()));
        assert!(crossings([&crossed]) > 0);
        let garment = Garment { drape: Some(crossed), ..Garment::new("crossed", pattern, Fabric::default()) };
        scene.apply(Edit::AddGarment(garment)).unwrap();
        left.push(crossings([&after(&mut Draping::new(&scene).unwrap(), 30)]));
    }
    assert!(left.iter().all(|&count| count == 0), "{left:?}");
}

#[test]
fn pins_hold_and_wind_blows_the_rest_aside() {
    let mut scene = hanging_square();
    let still = bounds(&draped(scene.clone())[0]);
    assert!((still.max.y - 1.15).abs() < 0.002 && (still.min.y - 0.85).abs() < 0.005, "{still:?}");
    scene.wind = Vec3::Z * 4.0;
    let blown = bounds(&after(&mut Draping::new(&scene).unwrap(), 120));
    assert!(blown.max.z > 0.2 && blown.min.z > -0.01, "{blown:?}");
}

#[test]
fn a_hand_draws_the_cloth_after_it_and_keeps_it_from_rest() {
    let scene = hanging_square();
    let mut draping = Draping::new(&scene).unwrap();
    let hung = after(&mut draping, 60);
    let (vertices, _) = hung.mesh.locate(PanelPoint { panel: PanelId(0), flat: Vec2::new(0.0, -0.13) }).unwrap();
    let target = Vec3::new(0.0, 1.05, 0.2);
    draping.set_pull(Some(Pull { garment: scene.garments[0].id, vertex: vertices[0], target }));
    assert!(after(&mut draping, 60).positions[vertices[0] as usize].distance(target) < 0.005);
    assert!(!draping.is_settled());
}

#[test]
fn a_vertex_that_starts_far_out_of_place_comes_back() {
    let mut scene = Scene::new(None);
    add_square(&mut scene, 1.0, level_at(Vec3::Y * 2.0), &[]);
    let pattern = scene.garments[0].pattern.clone();
    let mesh = Arc::new(triangulate(&pattern, scene.spacing_mm).unwrap());
    let flat = super::sewing::weld(&placed(&pattern, &mesh), mesh);
    for metres in [0.06, 0.09, 0.12, 0.18, 0.3] {
        let mut torn = flat.clone();
        let middle = torn.positions.iter_mut().find(|position| position.distance(Vec3::Y * 2.0) < 0.02).unwrap();
        *middle += metres * Vec3::new(0.6, 0.6, 0.5);
        scene.garments[0].drape = Some(Arc::new(torn));
        let size = bounds(&after(&mut Draping::new(&scene).unwrap(), 10)).size();
        assert!(size.max_element() < 1.02 && size.y < 0.2, "{metres}: {size}");
    }
}

#[test]
fn no_allowed_fabric_explodes() {
    let mut random = fastrand::Rng::with_seed(3);
    for solver in [SolverKind::Default, SolverKind::Harmonic].repeat(8) {
        let mut extreme = |range: crate::scene::Range| if random.bool() { range.min } else { range.max };
        let fabric = Fabric {
            weight_gsm: extreme(Fabric::WEIGHT),
            thickness_mm: extreme(Fabric::THICKNESS),
            stretch: [(); 3].map(|()| extreme(Fabric::STRETCH)),
            bending: [(); 2].map(|()| extreme(Fabric::BENDING)),
            friction: extreme(Fabric::FRICTION),
            ..Fabric::default()
        };
        let mut scene = Scene::new(None);
        scene.props.push(Prop { shape: Solid::Box { size: Vec3::splat(0.12) }, centre: Vec3::Y * 0.06 });
        add_square(&mut scene, 0.25, level_at(Vec3::Y * 0.13), &[]);
        scene.garments[0].fabric = fabric.clone();
        scene.solver = solver;
        let mut draping = Draping::new(&scene).unwrap();
        let (earlier, later) = (after(&mut draping, 150), after(&mut draping, 1));
        // Unstable cloth would shake at the speed limit, which is 2.5 m/s.
        let speed =
            60.0 * earlier.positions.iter().zip(&later.positions).map(|(a, b)| a.distance(*b)).fold(0.0, f32::max);
        assert!(
            bounds(&later).size().max_element() < 0.37 && bounds(&later).min.y >= 0.0 && speed < 1.0,
            "{solver:?} {speed} {fabric:?}"
        );
    }
}

#[test]
fn the_harmonic_solver_drapes_a_dress_much_as_the_default_one_does() {
    let scene = dressed("woman", &["dress"]);
    let [exact, quick] =
        [SolverKind::Default, SolverKind::Harmonic].map(|solver| draped(Scene { solver, ..scene.clone() }).remove(0));
    let sag = bounds(&exact).min.y - bounds(&quick).min.y;
    assert!((0.005..0.08).contains(&sag) && (bounds(&exact).max.y - bounds(&quick).max.y).abs() < 0.01, "{sag}");
}

#[test]
fn a_panel_hangs_by_its_own_fabric() {
    let mut scene = hanging_square();
    let heavy = Fabric { weight_gsm: 1000.0, stretch: [20.0; 3], ..Fabric::default() };
    scene.apply(Edit::SetPanelFabric(scene.garments[0].id, PanelId(0), Some(heavy))).unwrap();
    // Even hung by all of its top edge, it would stretch by w g L² / 2k, which is 22 mm.
    assert!(bounds(&draped(scene)[0]).min.y < 0.85 - 0.022);
}

#[test]
fn a_flared_skirt_has_fewer_folds_in_denim_than_in_satin() {
    let folds = |fabric: &str| {
        let mut scene = dressed("woman", &["skirt"]);
        scene.garments[0].fabric = Fabric::preset(fabric).unwrap();
        let drape = draped(scene).remove(0);
        let triangles = drape.mesh.sewn_triangles();
        let edges = Edges::of(&triangles);
        let hem = edges.border().map(|side| side.corners(triangles[side.triangle as usize]));
        let next: BTreeMap<u32, u32> =
            hem.filter(|side| drape.positions[side[0] as usize].y < 0.8).map(|[from, to, _]| (from, to)).collect();
        let around = std::iter::successors(next.keys().next(), |vertex| next.get(vertex)).take(next.len());
        // A fold takes the hem out and back by more than a centimetre.
        let (mut count, mut extreme, mut way) = (0, 0.0, 1.0_f32);
        for radius in around.map(|&vertex| drape.positions[vertex as usize].with_y(0.0).length()) {
            if way * (extreme - radius) > 0.01 {
                count += 1;
                way = -way;
            }
            extreme = way * (way * radius).max(way * extreme);
        }
        count / 2
    };
    let (denim, satin) = (folds("denim"), folds("satin"));
    assert!(denim >= 3 && 3 * denim <= 2 * satin, "{denim} and {satin}");
}

#[test]
fn a_small_panel_on_a_turned_seam_folds_back_onto_the_outside() {
    let (mut scene, level) = (Scene::new(None), level_at(Vec3::Y * 0.01));
    let mut pattern = swatch(Vec2::splat(0.3), level);
    let opened_out = Placement {
        rotation: level.rotation * Quat::from_rotation_y(2.0 * FRAC_PI_2),
        ..level_at(Vec3::new(0.17, 0.01, 0.0))
    };
    pattern.panels.push(Panel { id: PanelId(1), ..swatch(Vec2::new(0.04, 0.3), opened_out).panels.remove(0) });
    pattern.seams.push(Seam { edges: [0, 1].map(|panel| EdgeRef(PanelId(panel), EdgeId(1))), turned: true });
    scene.apply(Edit::AddGarment(Garment::new("lapel", pattern, Fabric::default()))).unwrap();
    let drape = draped(scene).remove(0);
    let [under, lapel] = [(0, 0.11), (1, -0.02)].map(|(panel, x)| {
        let (vertices, weights) = drape.mesh.locate(PanelPoint { panel: PanelId(panel), flat: Vec2::X * x }).unwrap();
        drape.blend(vertices, weights)
    });
    assert!((lapel.x - under.x).abs() < 0.015 && lapel.y > under.y, "{lapel} {under}");
}

#[test]
fn a_knit_stiffens_as_it_nears_its_limit() {
    use super::lab::{Cut, tension::strain};
    // Its stiffness rises from 80 N/m at 15% to 400 N/m at 50%. So the tension is 80 x 0.5 + 320 x 0.35 / 2 = 96 N/m
    // there, where it would be 40 N/m with no stiffening, and each further 40 N/m adds 10%.
    let knit = Fabric { stretch: [80.0; 3], ..Fabric::default() };
    for (tension, expected) in [(8.0, 0.1), (96.0, 0.5), (136.0, 0.6)] {
        let measured = strain(&knit, Cut::Warp, tension, 20.0).unwrap();
        assert!((measured - expected).abs() < 0.015, "{measured} at {tension} N/m");
    }
}

#[test]
fn a_weight_sewn_along_the_foot_of_a_strip_stretches_it_by_hookes_law() {
    use crate::scene::{Arrangement, Route, Trim, TrimKind};
    let length = |grams_a_metre: f32| {
        let (mut scene, top) = (Scene::new(None), (0..=10).map(|step| Vec2::new(0.02 * step as f32 - 0.1, 0.1)));
        add_square(
            &mut scene,
            0.2,
            Placement { translation: Vec3::Y, ..Placement::default() },
            &top.collect::<Vec<_>>(),
        );
        scene.garments[0].fabric.stretch = [200.0; 3];
        let route = Route::Edges { edges: vec![EdgeRef(PanelId(0), EdgeId(0))], offset: 0.0, span: [0.0, 1.0] };
        let chain = Trim::new(TrimKind::Cord, Arrangement::Along { route, count: None });
        scene.garments[0].add_trim(Trim { weight_g: Some(grams_a_metre), ..chain });
        let drape = draped(scene).remove(0);
        let foot = drape.mesh.points.iter().zip(&drape.mesh.vertex_of).filter(|(flat, _)| flat.y < -0.0999);
        foot.clone().map(|(_, &vertex)| 1.1 - drape.positions[vertex as usize].y).sum::<f32>() / foot.count() as f32
    };
    let (stretch, expected) = (length(1000.0) - length(0.0), 0.2 * 9.81 / 200.0);
    // Cloth counts as at rest while it still moves by half a millimetre.
    assert!((stretch - expected).abs() < 0.001, "{stretch} against {expected}");
}
