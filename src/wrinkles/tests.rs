//! Wrinkles on sheets whose strain is known.

use super::{Inputs, RestData, Waves, in_relief};
use crate::geometry::mesh::pick;
use crate::pattern::painting::{Canvas, ridges};
use crate::pattern::{arrange::placed, blocks::swatch, triangulate::triangulate};
use crate::scene::{
    Arrangement, Drape, Fabric, Garment, MapKind, PanelId, PanelPoint, Placement, Profile, Trim, TrimKind, Wrinkling,
};
use glam::{Quat, Vec2, Vec3};
use std::sync::Arc;

/// A sheet 300 mm square in the plane z = 0, with `moved` applied to each vertex.
fn sheet(moved: impl Fn(Vec3) -> Vec3) -> Garment {
    let pattern = swatch(Vec2::splat(0.3), Placement::default());
    let mut drape = placed(&pattern, &triangulate(&pattern, 20.0).unwrap());
    drape.positions.iter_mut().for_each(|position| *position = moved(*position));
    let wrinkling = Wrinkling { width: Some(0.03), ..Wrinkling::default() };
    Garment { drape: Some(Arc::new(drape)), wrinkling, ..Garment::new("", pattern, Fabric::default()) }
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

/// The length of a line through the middle of the exported surface, divided by its length on the flat sheet.
fn length_along(relief: &Drape, way: Vec2) -> f32 {
    let index = crate::geometry::grid::Triangles::new(&relief.mesh.points, &relief.mesh.triangles);
    let on_surface = |step: i32| {
        let (triangle, weights) = index.nearest(way * 0.0002 * step as f32);
        relief.blend(pick(&relief.mesh.vertex_of, relief.mesh.triangles[triangle]), weights)
    };
    (-600..600).map(|step| on_surface(step).distance(on_surface(step + 1))).sum::<f32>() / 0.24
}

#[test]
fn ridges_run_across_the_compression_and_the_cloth_keeps_its_length_within_a_hundredth() {
    let drawn = Profile::Drawn([1.0, 0.9, 0.5, -0.3, -0.8, -1.0, -1.0]);
    for (share, degrees) in [(0.05, 0.0), (0.1, 90.0), (0.2, 35.0_f32)] {
        for profile in [Profile::Sine, Profile::Crease, drawn] {
            let way = Vec2::from_angle(degrees.to_radians());
            let mut garment = squeezed(share, way.extend(0.0));
            garment.wrinkling.profile = profile;
            assert!(
                waves_of(&garment).1.0.iter().all(|wave| wave.vector.normalize().dot(way.extend(0.0)).abs() > 0.999)
            );
            let relief = in_relief(&garment, Arc::default(), 1_000_000).unwrap();
            let [across, along] = [way, way.perp()].map(|way| length_along(&relief, way));
            assert!((across - 1.0).abs() < 0.01 && (along - 1.0).abs() < 0.01, "{share} {profile:?}: {across} {along}");
        }
    }
}

#[test]
fn cloth_at_rest_moved_rigidly_rolled_or_stretched_has_none() {
    let turn = Quat::from_axis_angle(Vec3::new(0.6, 0.0, 0.8), 2.0);
    let rolled = |Vec3 { x, y, .. }| Vec3::new(0.1 * (10.0 * x).sin(), y, 0.1 * (10.0 * x).cos());
    for garment in [sheet(|at| at), sheet(|at| turn * at + 1.5), sheet(rolled), squeezed(-0.3, Vec3::X)] {
        assert!(in_relief(&garment, Arc::default(), 1_000_000).is_none());
    }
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
    assert!((length_along(&relief, way) - 1.0).abs() < 0.005 && length_along(&relief, way.perp()) > 1.1);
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
    assert!(highest(0.0..0.04) < 0.0001 && highest(0.1..0.2) > 0.003);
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
