//! Wrinkles on sheets whose strain is known.

use super::{Inputs, Relief, RestData, Waves, in_relief};
use crate::geometry::mesh::pick;
use crate::pattern::painting::{Canvas, ridges};
use crate::pattern::{arrange::placed, blocks::swatch, triangulate::triangulate};
use crate::scene::{
    Arrangement, Drape, Fabric, Garment, MapKind, PanelId, PanelPoint, Placement, Profile, Trim, TrimKind, Wrinkling,
};
use glam::{Quat, Vec2, Vec3};
use std::sync::Arc;

/// A square sheet in the plane z = 0, with `moved` applied to each vertex.
fn sheet_of(side: f32, moved: impl Fn(Vec3) -> Vec3) -> Garment {
    let pattern = swatch(Vec2::splat(side), Placement::default());
    let mut drape = placed(&pattern, &triangulate(&pattern, 20.0).unwrap());
    drape.positions.iter_mut().for_each(|position| *position = moved(*position));
    let wrinkling = Wrinkling { width: Some(0.02), ..Wrinkling::default() };
    Garment { drape: Some(Arc::new(drape)), wrinkling, ..Garment::new("", pattern, Fabric::default()) }
}

fn sheet(moved: impl Fn(Vec3) -> Vec3) -> Garment {
    sheet_of(0.3, moved)
}

fn squeezed(share: f32, way: Vec3) -> Garment {
    sheet(|position| position - share * way * position.dot(way))
}

fn waves_of(garment: &Garment) -> (RestData, Waves, &Drape) {
    let drape = garment.drape.as_ref().unwrap();
    let (rest_data, mut waves) = (RestData::new(&Inputs::of(garment, Arc::default()), &drape.mesh), Waves::default());
    waves.follow(&rest_data, &drape.positions);
    (rest_data, waves, drape)
}

/// The mean length of 21 lines across the middle of a sheet, divided by their length when it lay flat. `position` is given
/// a triangle of the mesh and barycentric weights.
fn length_of(drape: &Drape, way: Vec2, side: f32, position: impl Fn(usize, Vec3) -> Vec3) -> f32 {
    let index = crate::geometry::grid::Triangles::new(&drape.mesh.points, &drape.mesh.triangles);
    let steps = (0.4 * side / 0.0005) as i32;
    let length = |line: i32| {
        let places = (-steps..=steps).map(|step| way * 0.0005 * step as f32 + way.perp() * 0.028 * side * line as f32);
        let points: Vec<Vec3> =
            places.map(|flat| index.nearest(flat)).map(|(triangle, weights)| position(triangle, weights)).collect();
        points.windows(2).map(|pair| pair[0].distance(pair[1])).sum::<f32>()
    };
    (-10..=10).map(length).sum::<f32>() / (21.0 * 0.001 * steps as f32)
}

fn on_mesh(drape: &Drape, triangle: usize, weights: Vec3) -> Vec3 {
    drape.blend(pick(&drape.mesh.vertex_of, drape.mesh.triangles[triangle]), weights)
}

/// That length on the exported surface of a sheet 300 mm square.
fn length_along(relief: &Drape, way: Vec2) -> f32 {
    length_of(relief, way, 0.3, |triangle, weights| on_mesh(relief, triangle, weights))
}

/// That length over the wrinkles as they are drawn.
fn drawn_length(garment: &Garment, way: Vec2, side: f32) -> f32 {
    let (relief, drape) = (Relief::of(garment, Arc::default()).unwrap(), garment.drape.as_ref().unwrap());
    length_of(drape, way, side, |triangle, weights| {
        on_mesh(drape, triangle, weights) + Vec3::Z * relief.height(triangle, weights)
    })
}

#[test]
fn ridges_run_across_the_compression_and_the_cloth_keeps_its_length_within_two_hundredths() {
    let drawn = Profile::Drawn([1.0, 0.9, 0.5, -0.3, -0.8, -1.0, -1.0]);
    for (share, degrees) in [(0.02, 10.0), (0.05, 0.0), (0.1, 90.0), (0.2, 35.0), (0.3, 120.0_f32)] {
        let way = Vec2::from_angle(degrees.to_radians());
        // The folds share the slack unevenly, so the sheet is large enough to hold some hundreds of them.
        let mut garment = sheet_of(1.5, |at| at - share * (way * at.truncate().dot(way)).extend(0.0));
        assert!(waves_of(&garment).1.0.iter().all(|wave| wave.vector.normalize().dot(way.extend(0.0)).abs() > 0.999));
        for profile in [Profile::Sine, Profile::Crease, drawn] {
            garment.wrinkling.profile = profile;
            let [across, along] = [way, way.perp()].map(|way| drawn_length(&garment, way, 1.5));
            assert!((across - 1.0).abs() < 0.02 && (along - 1.0).abs() < 0.02, "{share} {profile:?}: {across} {along}");
        }
    }
}

#[test]
fn the_exported_surface_is_as_long_as_the_one_that_is_drawn() {
    let garment = squeezed(0.15, Vec3::X);
    let exported = length_along(&in_relief(&garment, Arc::default(), 1_000_000).unwrap(), Vec2::X);
    assert!((exported - drawn_length(&garment, Vec2::X, 0.3)).abs() < 0.005, "{exported}");
}

#[test]
fn cloth_at_rest_moved_rigidly_rolled_or_stretched_all_round_has_none() {
    let turn = Quat::from_axis_angle(Vec3::new(0.6, 0.0, 0.8), 2.0);
    let rolled = |Vec3 { x, y, .. }| Vec3::new(0.1 * (10.0 * x).sin(), y, 0.1 * (10.0 * x).cos());
    for garment in [sheet(|at| at), sheet(|at| turn * at + 1.5), sheet(rolled), sheet(|at| 1.1 * at)] {
        assert!(in_relief(&garment, Arc::default(), 1_000_000).is_none());
    }
}

#[test]
fn tight_cloth_has_drag_lines_along_the_pull_and_a_knit_that_is_stretched_as_far_has_none() {
    let mut garment = squeezed(-0.1, Vec3::X);
    let waves = waves_of(&garment).1;
    assert!(waves.0.iter().all(|wave| wave.amplitude > 0.0005 && wave.vector.normalize().y.abs() > 0.999));
    let relief = in_relief(&garment, Arc::default(), 1_000_000).unwrap();
    assert!((1.004..1.012).contains(&length_along(&relief, Vec2::Y)));
    garment.fabric = Fabric::preset("jersey").unwrap();
    assert!(in_relief(&garment, Arc::default(), 1_000_000).is_none());
}

#[test]
fn evenly_compressed_cloth_has_folds_of_many_heights_and_paint_widens_them() {
    let mut garment = squeezed(0.1, Vec3::X);
    let ridges = |garment: &Garment| {
        let relief = Relief::of(garment, Arc::default()).unwrap();
        let mesh = &garment.drape.as_ref().unwrap().mesh;
        let index = crate::geometry::grid::Triangles::new(&mesh.points, &mesh.triangles);
        let places = (-140..140).map(|mm| index.nearest(Vec2::X * 0.001 * mm as f32));
        let heights: Vec<f32> = places.map(|(triangle, weights)| relief.height(triangle, weights)).collect();
        heights.windows(3).filter(|own| own[1] > own[0].max(own[2])).map(|own| own[1]).collect::<Vec<f32>>()
    };
    let usual = ridges(&garment);
    assert!(usual.iter().copied().fold(0.0, f32::max) > 4.0 * usual.iter().copied().fold(1.0, f32::min), "{usual:?}");
    let mut canvas = Canvas::new(&garment, MapKind::WrinkleWidth);
    canvas.fill(PanelId(0), |_| Vec2::X);
    garment.maps = canvas.maps;
    assert!((1.8..3.5).contains(&(usual.len() as f32 / ridges(&garment).len() as f32)));
}

#[test]
fn relaxing_cuts_the_misfit_of_random_phases_tenfold() {
    let (garment, mut random) = (squeezed(0.1, Vec3::X), fastrand::Rng::with_seed(6));
    let (rest_data, mut waves, drape) = waves_of(&garment);
    assert!(waves.misfit(&rest_data, &drape.positions) < 1e-3);
    waves.0.iter_mut().for_each(|wave| wave.phase = Vec2::from_angle(7.0 * random.f32()));
    let before = waves.misfit(&rest_data, &drape.positions);
    (0..40).for_each(|_| waves.relax(&rest_data, &drape.positions));
    assert!(before > 0.9 && waves.misfit(&rest_data, &drape.positions) < before / 10.0);
}

#[test]
fn painted_wrinkles_run_the_way_of_the_paint() {
    let (mut garment, way) = (sheet(|at| at), Vec2::from_angle(0.5));
    let mut canvas = Canvas::new(&garment, MapKind::Wrinkles);
    canvas.fill(PanelId(0), |_| ridges(way));
    garment.maps = canvas.maps;
    let relief = in_relief(&garment, Arc::default(), 1_000_000).unwrap();
    assert!((length_along(&relief, way) - 1.0).abs() < 0.01 && length_along(&relief, way.perp()) > 1.1);
}

#[test]
fn the_cloth_under_a_trim_is_flat() {
    let mut garment = squeezed(0.2, Vec3::X);
    let at = PanelPoint { panel: PanelId(0), flat: Vec2::new(0.03, 0.0) };
    garment.add_trim(Trim { size: 0.08, ..Trim::new(TrimKind::Patch, Arrangement::Once(at)) });
    let relief = in_relief(&garment, Arc::default(), 1_000_000).unwrap();
    let highest = |within: std::ops::Range<f32>| {
        let points = relief.mesh.points.iter().zip(&relief.mesh.vertex_of);
        let heights = points.filter(|(flat, _)| within.contains(&flat.distance(at.flat)));
        heights.map(|(_, &vertex)| relief.positions[vertex as usize].z.abs()).fold(0.0, f32::max)
    };
    assert!(highest(0.0..0.04) < 0.0001 && highest(0.1..0.2) > 0.002);
}

#[cfg(feature = "app")]
#[test]
fn a_still_garment_keeps_its_waves_through_frames_and_other_edits() {
    use super::plugin::{WrinkleField, WrinklesPlugin};
    use crate::app::{CorePlugin, Derive, Document};
    let mut scene = crate::scene::file::from_text(include_str!("../../scenes/dress.toile")).unwrap();
    let mut app = bevy::app::App::new();
    app.add_plugins((CorePlugin, WrinklesPlugin));
    let mut waves_of = |scene: &crate::scene::Scene| {
        let world = app.world_mut();
        world.insert_resource(Document::new(scene.clone()));
        world.run_schedule(Derive);
        let mesh = &scene.garments[0].drape.as_ref().unwrap().mesh;
        world.query::<&WrinkleField>().single(world).unwrap().waves_on(mesh).unwrap()
    };
    let first = waves_of(&scene);
    assert!(first.0.iter().any(|wave| wave.amplitude > 0.0) && waves_of(&scene).0 == first.0);
    scene.garments[0].fabric.name.push('s');
    assert!(waves_of(&scene).0 == first.0);
}
