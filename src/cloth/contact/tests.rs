//! Cloth that starts uncrossed stays so. The crossings are counted here, by code that the program does not share.

use crate::cloth::draping::{Draping, Pull, drape};
use crate::cloth::tests::{add_square, dressed, level_at};
use crate::geometry::mesh::Bounds;
use crate::geometry::tree::Tree;
use crate::mannequin::poses;
use crate::scene::{Drape, Edit, Fabric, GarmentId, Hem, Scene, Wearing};
use glam::{DVec3, IVec3, Vec2, Vec3};
use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

/// The number of edges that pass through a triangle with which they share no vertex.
pub(in crate::cloth) fn crossings<'a>(drapes: impl IntoIterator<Item = &'a Arc<Drape>>) -> usize {
    const CELL: f64 = 0.02;
    let (mut points, mut triangles) = (Vec::<DVec3>::new(), Vec::<[usize; 3]>::new());
    for drape in drapes {
        triangles
            .extend(drape.mesh.sewn_triangles().iter().map(|own| own.map(|vertex| points.len() + vertex as usize)));
        points.extend(drape.positions.iter().map(|position| position.as_dvec3()));
    }
    let mut cells: HashMap<IVec3, Vec<[usize; 3]>> = HashMap::new();
    for &triangle in &triangles {
        let [a, b, c] = triangle.map(|vertex| (points[vertex] / CELL).floor().as_ivec3());
        let (min, max) = (a.min(b).min(c), a.max(b).max(c));
        for x in min.x..=max.x {
            for y in min.y..=max.y {
                (min.z..=max.z).for_each(|z| cells.entry(IVec3::new(x, y, z)).or_default().push(triangle));
            }
        }
    }
    let volume =
        |[a, b, c, d]: [usize; 4]| (points[b] - points[a]).cross(points[c] - points[a]).dot(points[d] - points[a]);
    let mut crossed = BTreeSet::new();
    for cell in cells.values() {
        let edges = cell.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]).map(|[p, q]| [p.min(q), p.max(q)]);
        for [p, q] in edges.collect::<BTreeSet<_>>() {
            let is_pierced = |&&[a, b, c]: &&[usize; 3]| {
                let sides = || [[a, b], [b, c], [c, a]].map(|[from, to]| volume([p, q, from, to]) > 0.0);
                volume([a, b, c, p]) * volume([a, b, c, q]) < 0.0 && [[true; 3], [false; 3]].contains(&sides())
            };
            if cell.iter().filter(|face| !face.contains(&p) && !face.contains(&q)).any(|face| is_pierced(&face)) {
                crossed.insert([p, q]);
            }
        }
    }
    crossed.len()
}

fn crossings_now(draping: &Draping) -> usize {
    crossings(draping.drapes().iter().map(|(_, drape)| drape))
}

fn crossings_in(scene: &Scene) -> usize {
    crossings(scene.garments.iter().flat_map(|garment| &garment.drape))
}

fn settled(mut scene: Scene) -> Scene {
    let outcome = drape(&mut scene, |_| Ok(())).unwrap();
    assert!(outcome.settled && outcome.crossings == 0 && crossings_in(&scene) == 0, "{:?}", outcome.warnings);
    scene
}

/// Walks for so many cycles, and checks every third frame.
fn walk(preset: &str, cycles: f32) {
    let mut scene = settled(dressed(preset, &["shirt", "trousers", "jacket"]));
    scene.apply(Edit::SetGoal(Some(poses::named(scene.body.as_ref().unwrap(), "walk").unwrap()))).unwrap();
    let mut draping = Draping::new(&scene).unwrap();
    draping.cycles = cycles;
    let mut frames = 0;
    while draping.activity() == "Playing" {
        (0..3).for_each(|_| draping.step().unwrap());
        frames += 3;
        assert_eq!(crossings_now(&draping), 0, "after {frames} frames");
    }
    assert!(frames as f32 > 60.0 * cycles, "it walked for only {frames} frames");
}

#[test]
fn three_layers_stay_uncrossed_through_a_walk_cycle() {
    walk("child-6", 1.0);
}

#[test]
#[ignore = "slow"]
fn slow_three_layers_stay_uncrossed_through_ten_walk_cycles() {
    walk("woman", 10.0);
}

#[test]
fn a_hem_that_is_pulled_hard_at_the_garment_over_it_does_not_go_through() {
    let scene = settled(dressed("child-6", &["tshirt", "skirt"]));
    let (shirt, skirt) = (&scene.garments[0], scene.garments[1].drape.clone().unwrap());
    let positions = &shirt.drape.as_ref().unwrap().positions;
    let at_the_front = (0..positions.len()).filter(|&at| positions[at].z > 0.0 && positions[at].x.abs() < 0.02);
    let hem = at_the_front.min_by(|&a, &b| positions[a].y.total_cmp(&positions[b].y)).unwrap();
    let mut draping = Draping::new(&scene).unwrap();
    let mut furthest = 0.0_f32;
    for way in [Vec3::Z, Vec3::new(0.7, 0.3, 0.6), Vec3::new(-0.7, -0.3, 0.6)] {
        draping.set_pull(Some(Pull { garment: shirt.id, vertex: hem as u32, target: positions[hem] + way }));
        for frame in 0..25 {
            draping.step().unwrap();
            assert_eq!(crossings_now(&draping), 0, "in frame {frame} of the pull along {way}");
            let now = &draping.drapes()[1].1;
            furthest = now.positions.iter().zip(&skirt.positions).map(|(a, b)| a.distance(*b)).fold(furthest, f32::max);
        }
    }
    assert!(furthest > 0.03, "the skirt was hardly touched: {furthest}");
}

/// A heavy square just above a light one that is pinned at its corners. Contact forces alone could not hold it.
pub(in crate::cloth) fn heavy_over_light() -> Scene {
    let mut scene = Scene::new(None);
    let corners = [(-0.1, -0.1), (0.1, -0.1), (0.1, 0.1), (-0.1, 0.1)].map(Vec2::from);
    add_square(&mut scene, 0.2, level_at(Vec3::Y), &corners);
    add_square(&mut scene, 0.09, level_at(Vec3::new(0.003, 1.02, 0.004)), &[]);
    scene.garments[0].fabric = Fabric { stretch: [100.0; 3], ..Fabric::preset("chiffon").unwrap() };
    scene.garments[1].fabric = Fabric { weight_gsm: 1500.0, ..Fabric::preset("jersey").unwrap() };
    scene
}

#[test]
fn a_heavy_sheet_that_is_dragged_at_a_light_one_is_stopped_by_it() {
    let scene = settled(heavy_over_light());
    let mut draping = Draping::new(&scene).unwrap();
    draping.set_pull(Some(Pull { garment: GarmentId(2), vertex: 0, target: Vec3::ZERO }));
    for _ in 0..15 {
        draping.step().unwrap();
        assert_eq!(crossings_now(&draping), 0);
    }
}

#[test]
fn tucking_in_another_body_and_a_finer_mesh_each_end_uncrossed() {
    let mut scene = settled(dressed("child-6", &["skirt", "tshirt"]));
    // The distance from the middle of the body to the side of each garment, half way up their overlap.
    let radii = |scene: &Scene| {
        let drapes = [0, 1].map(|layer| scene.garments[layer].drape.as_ref().unwrap());
        let [skirt, shirt] = drapes.map(|drape| Bounds::of(drape.positions.iter().copied()));
        drapes.map(|drape| {
            let (triangles, mut radius) = (drape.mesh.sewn_triangles(), f32::NAN);
            let tree = Tree::new(&drape.positions, &triangles, 0..triangles.len());
            tree.crossings(Vec3::Y * skirt.max.y.midpoint(shirt.min.y), Vec3::X, |met| radius = radius.min(met.along));
            radius
        })
    };
    assert!(radii(&scene)[0] < radii(&scene)[1]);
    scene.apply(Edit::SetWearing(scene.garments[1].id, Wearing { hem: Hem::Tucked, ..Wearing::default() })).unwrap();
    scene = settled(scene);
    assert!(radii(&scene)[0] > radii(&scene)[1], "{:?}", radii(&scene));

    let larger = crate::mannequin::Preset::find("child-10").unwrap().body().unwrap();
    scene.apply(crate::ops::bodies::change_body(&scene, Some(larger)).unwrap()).unwrap();
    scene = settled(scene);
    scene.apply(Edit::SetSpacing(11.0)).unwrap();
    assert_eq!(crossings_now(&Draping::new(&scene).unwrap()), 0);
}

#[test]
fn the_count_finds_two_sheets_that_cross() {
    use crate::pattern::{arrange::placed, blocks::swatch, triangulate::triangulate};
    let sheet = |placement| {
        let pattern = swatch(Vec2::splat(0.2), placement);
        Arc::new(placed(&pattern, &triangulate(&pattern, 20.0).unwrap()))
    };
    let (level, upright) = (sheet(level_at(Vec3::splat(0.003))), sheet(Default::default()));
    assert_eq!(crossings([&level]), 0);
    assert!(crossings([&level, &upright]) >= 20);
}
