use super::bsdf::Bsdf;
use super::*;
use crate::formats::environment::Panorama;
use crate::geometry::random::Random;
use crate::pattern::arrange::placed;
use crate::pattern::blocks::swatch;
use crate::pattern::triangulate::triangulate;
use crate::render::view::Side;
use crate::scene::srgb::linear;
use crate::scene::{Fabric, Garment, Lighting, Placement, Scene, file};
use glam::{Mat3, Vec2, Vec3, Vec4, vec2, vec3};
use std::sync::Arc;

const DRESS: &str = include_str!("../../scenes/dress.toile");

fn settings(side: u32, paths: u32, orbit: Orbit) -> Settings {
    Settings { size: UVec2::splat(side), orbit, paths, f_stop: None, has_body: false, backdrop: None, seconds: 0.0 }
}

/// The light at each pixel, before its tones are mapped.
fn light(scene: Scene, environment: &Environment, settings: &Settings) -> Vec<Vec4> {
    let mut last = Vec::new();
    let keep = |photo: &Photo| {
        last = photo.film.light(1).1;
        Ok(())
    };
    take(&MaskedScene::unresolved(scene), &Warps::new(), environment, settings, keep).unwrap();
    last
}

fn mean(light: &[Vec4]) -> Vec4 {
    light.iter().sum::<Vec4>() / light.len() as f32
}

/// A square metre of a fabric that faces +Z, with its middle at the origin.
fn flat(fabric: Fabric) -> Scene {
    let mut garment = Garment::new("swatch", swatch(Vec2::ONE, Placement::default()), fabric);
    let mesh = triangulate(&garment.pattern, 50.0).unwrap();
    garment.drape = Some(Arc::new(placed(&garment.pattern, &mesh)));
    Scene { garments: vec![garment], floor: false, ..Scene::new(None) }
}

fn square_on(field: f32) -> Orbit {
    Orbit { pitch: 0.0, ..Orbit::from_side(Side::Front) }.close_to(Vec3::ZERO, field)
}

fn panorama(light: impl Fn(u32, u32) -> f32) -> Environment {
    let pixels = (0..64 * 32).map(|index| Vec3::splat(light(index % 64, index / 64))).collect();
    Environment::of(&Panorama { size: UVec2::new(64, 32), pixels })
}

#[test]
fn each_lobe_gives_back_its_colour_of_an_even_light_and_is_sampled_as_it_says() {
    let mut random = Random::with_seed(1);
    let highlights = [(Vec3::splat(0.3), vec2(0.8, 0.25)), (Vec3::splat(0.2), vec2(0.3, 0.5))];
    let bsdf = Bsdf { matte: Vec3::splat(0.2), highlights, sheen: Vec3::splat(0.15), through: Vec3::splat(0.1) };
    for eye in [Vec3::Z, vec3(0.6, 0.3, 0.5).normalize(), vec3(0.1, 1.0, 0.15).normalize()] {
        let (mut by_grid, mut by_samples) = (Vec4::ZERO, Vec3::ZERO);
        for index in 0..160_000 {
            let place = (vec2((index % 400) as f32, (index / 400) as f32) + 0.5) / 400.0;
            let z = 2.0 * place.y - 1.0;
            let way = (Vec2::from_angle(std::f32::consts::TAU * place.x) * (1.0 - z * z).sqrt()).extend(z);
            by_grid += way.extend(1.0) * bsdf.at(eye, way).0.x * 4.0 * std::f32::consts::PI / 160_000.0;
            by_samples += bsdf.sample(eye, random.f32(), place) * 0.95 / 160_000.0;
        }
        assert!(
            (by_grid.w - 0.95).abs() < 0.003 && by_grid.truncate().distance(by_samples) < 0.005,
            "{by_grid} {by_samples}"
        );
    }
}

#[test]
fn a_white_dress_vanishes_in_a_white_furnace() {
    for name in ["poplin", "satin", "velvet", "chiffon", "leather"] {
        let (mut scene, mut fabric) = (file::from_text(DRESS).unwrap(), Fabric::preset(name).unwrap().dyed([255; 3]));
        // Slubs would make some yarns darker than white.
        fabric.look.slub = 0.0;
        scene.garments[0].fabric = fabric;
        let skirt = Orbit::from_side(Side::Quarter).close_to(vec3(0.0, 0.78, 0.1), 0.25);
        let seen = mean(&light(scene, &panorama(|_, _| 1.0), &settings(24, 64, skirt)));
        assert!(seen.w < 0.5 && (seen.truncate() + seen.w - 1.0).abs().max_element() < 0.02, "{name}: {seen}");
    }
}

/// CIE 1976 L*a*b* under D65.
fn lab(light: Vec3) -> Vec3 {
    let to_xyz =
        Mat3::from_cols(vec3(0.4124, 0.2126, 0.0193), vec3(0.3576, 0.7152, 0.1192), vec3(0.1805, 0.0722, 0.9505));
    let own = (to_xyz * light / (to_xyz * Vec3::ONE))
        .map(|t| if t > 0.008_856 { t.cbrt() } else { 7.787 * t + 16.0 / 116.0 });
    vec3(116.0 * own.y - 16.0, 500.0 * (own.x - own.y), 200.0 * (own.y - own.z))
}

#[test]
fn a_swatch_under_soft_light_has_its_own_colour() {
    let soft = Environment::studio(Lighting::Soft);
    for name in ["muslin", "poplin", "denim", "satin", "jersey", "melton", "velvet"] {
        for colour in [[190, 40, 52], [30, 50, 110], [226, 218, 196]] {
            let scene = MaskedScene::unresolved(flat(Fabric::preset(name).unwrap().dyed(colour)));
            let picture = take(&scene, &Warps::new(), &soft, &settings(16, 32, square_on(0.3)), |_| Ok(())).unwrap();
            let seen = picture.pixels().map(|pixel| linear([pixel[0], pixel[1], pixel[2]])).sum::<Vec3>() / 256.0;
            let difference = lab(seen).distance(lab(linear(colour)));
            assert!(difference < 3.0, "{name} in {colour:?} is off by {difference}");
        }
    }
}

#[test]
fn the_picture_is_the_same_on_one_thread_and_on_two() {
    let scene = MaskedScene::unresolved(file::from_text(include_str!("../../scenes/sequinned-dress.toile")).unwrap());
    let own = Settings { has_body: true, f_stop: Some(2.0), ..settings(48, 24, Orbit::from_side(Side::Quarter)) };
    let [one, two] = [1, 2].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| take(&scene, &Warps::new(), &Environment::studio(Lighting::Studio), &own, |_| Ok(())).unwrap())
    });
    assert!(one == two && one.pixels().any(|pixel| pixel[3] == 255) && one.pixels().any(|pixel| pixel[3] == 0));
}

#[test]
fn a_ball_under_an_even_sky_keeps_the_light_from_the_floor_by_its_form_factor() {
    use crate::{geometry::solid::Solid, scene::Prop};
    let radius = 0.2_f32;
    let ball = Prop { shape: Solid::Sphere { radius }, centre: Vec3::Y * 0.5 };
    let scene = Scene { props: vec![ball], floor: true, ..Scene::new(None) };
    let under = Orbit { pitch: 0.2, ..Orbit::from_side(Side::Front) }.close_to(Vec3::ZERO, 0.005);
    let seen = mean(&light(scene, &panorama(|_, _| 1.0), &Settings { has_body: true, ..settings(16, 64, under) }));
    assert!((seen.w - (1.0 - paths::SHADOW * (radius / 0.5).powi(2))).abs() < 0.01, "{seen}");
}

#[test]
fn light_from_behind_comes_through_thin_cloth_and_not_through_thick() {
    // The middle half of a panorama is behind the scene.
    let behind = panorama(|x, _| f32::from((16..48).contains(&x)));
    let seen = |name| {
        mean(&light(flat(Fabric::preset(name).unwrap().dyed([200; 3])), &behind, &settings(8, 32, square_on(0.3))))
    };
    let (poplin, melton, chiffon) = (seen("poplin"), seen("melton"), seen("chiffon"));
    assert!(poplin.x > 0.2 && melton.x < 0.2 * poplin.x && poplin.w == 0.0, "{poplin} {melton}");
    assert!((chiffon.w - Fabric::preset("chiffon").unwrap().look.sheerness).abs() < 0.02, "{chiffon}");
}
