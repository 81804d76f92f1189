//! The plugins together and apart. Most of these tests draw, so they need a graphics adapter.

use super::{Techniques, headless};
use crate::app::{CorePlugin, Derive, Document, Step, Tasks};
use crate::attachments::plugin::AttachmentsPlugin;
use crate::cloth::fit::FitMap;
use crate::cloth::plugin::{ClothPlugin, FitView};
use crate::fabric::plugin::FabricPlugin;
use crate::layers::Extent;
use crate::layers::plugin::{LayerSettings, LayersPlugin, Probing};
use crate::matrix_texture::plugin::MatrixTexturePlugin;
use crate::pattern::painting::Canvas;
use crate::render::view::{Orbit, Side, Subject};
use crate::render::{View, headless::HeadlessRenderer};
use crate::rigidity::plugin::RigidityPlugin;
use crate::scene::{MapKind, Scene, file};
use crate::wrinkles::plugin::WrinklesPlugin;
use bevy::app::PluginGroupBuilder;
use bevy::prelude::*;
use image::RgbImage;

pub(super) fn sample(name: &str) -> Scene {
    file::from_text(file::SAMPLES.iter().find(|sample| sample.0 == name).unwrap().1).unwrap()
}

fn changed(scene: &Scene, change: impl FnOnce(&mut Scene)) -> Scene {
    let mut scene = scene.clone();
    change(&mut scene);
    scene
}

/// The T-shirt and the skirt in the order that they were not draped in, with the layers resolved.
pub(super) fn reordered_outfit() -> Scene {
    changed(&sample("T-shirt and skirt"), |scene| {
        scene.garments.reverse();
        scene.is_resolved = true;
    })
}

/// A front view of the first garment.
pub(super) fn view_of(scene: &Scene) -> View {
    let bounds = Subject::Garment(scene.garments[0].id).bounds(scene);
    View { orbit: Orbit::from_side(Side::Front).framing(bounds, 1.0), ..View::new(UVec2::splat(200)) }
}

pub(super) fn show(renderer: &mut HeadlessRenderer, scene: &Scene) {
    *renderer.resource() = Document::new(scene.clone());
    if let Some(mut layers) = renderer.world().get_resource_mut::<LayerSettings>() {
        layers.extent = scene.is_resolved.then_some(Extent::All);
        layers.probing = scene.is_resolved.then_some(Probing::Drop);
    }
}

fn picture(renderer: &mut HeadlessRenderer, scene: &Scene) -> RgbImage {
    show(renderer, scene);
    renderer.capture().unwrap()
}

fn pixels_that_differ(a: &RgbImage, b: &RgbImage, by_more_than: u8) -> usize {
    let differs = |(a, b): &(&image::Rgb<u8>, &image::Rgb<u8>)| (0..3).any(|i| a[i].abs_diff(b[i]) > by_more_than);
    a.pixels().zip(b.pixels()).filter(differs).count()
}

/// A plugin that is left out, a scene in which it has much to show, and that scene without what it shows.
struct Case {
    plugin: &'static str,
    others: PluginGroupBuilder,
    scene: Scene,
    what_is_left: Scene,
}

impl Case {
    fn without<P: Plugin>(scene: &Scene, take_away: impl FnOnce(&mut Scene)) -> Self {
        let others = Techniques.build().disable::<P>();
        Self {
            plugin: std::any::type_name::<P>(),
            others,
            scene: scene.clone(),
            what_is_left: changed(scene, take_away),
        }
    }
}

#[test]
fn with_any_one_plugin_left_out_the_rest_is_drawn() {
    let (dress, flag) = (sample("Dress"), sample("Flag with a turning logo"));
    let unsewn = changed(&dress, |scene| scene.garments[0].drape = None);
    let wrinkled = changed(&dress, |scene| {
        let garment = &scene.garments[0];
        let mut canvas = Canvas::new(garment, MapKind::Wrinkles);
        garment.pattern.panels.iter().for_each(|panel| canvas.fill(panel.id, |_| Vec2::X));
        scene.garments[0].maps = canvas.maps;
    });
    let logo = changed(&sample("Jersey T-shirt with a rigid logo"), |scene| _ = scene.garments.remove(0));
    let cases = [
        Case::without::<ClothPlugin>(&unsewn, |scene| scene.garments.clear()),
        Case::without::<LayersPlugin>(&reordered_outfit(), |scene| scene.is_resolved = false),
        Case::without::<MatrixTexturePlugin>(&flag, |scene| scene.garments[0].trims.clear()),
        Case::without::<WrinklesPlugin>(&wrinkled, |scene| scene.garments[0].wrinkling.strength = 0.0),
        Case::without::<RigidityPlugin>(&logo, |scene| scene.garments[0].rigidity.keeps_shape = false),
        Case::without::<FabricPlugin>(&dress, |scene| scene.garments.clear()),
        Case::without::<AttachmentsPlugin>(&flag, |scene| scene.garments[0].trims.clear()),
    ];
    let mut whole = headless(Scene::new(None), view_of(&dress)).unwrap();
    for Case { plugin, others, scene, what_is_left } in cases {
        let view = view_of(if scene.garments[0].drape.is_some() { &scene } else { &dress });
        *whole.resource() = view;
        let [with_it, expected] = [&scene, &what_is_left].map(|scene| picture(&mut whole, scene));
        let drawn = picture(&mut HeadlessRenderer::new(others, Scene::new(None), view).unwrap(), &scene);
        // Cloth that is not drawn still shades the body, so the pictures need not be equal.
        let [missing, wrong] = [&with_it, &expected].map(|other| pixels_that_differ(&drawn, other, 32));
        assert!(missing > 20 && wrong < missing / 2, "without {plugin}: {missing} are missing, and {wrong} wrong");
    }
}

#[test]
fn a_panic_in_any_derived_data_is_an_error_and_the_next_picture_is_whole() {
    let fixture = |name: &str| {
        file::open(format!("{}/tests/fixtures/format-1/{name}.toile", env!("CARGO_MANIFEST_DIR")).as_ref()).unwrap()
    };
    let cases = [
        (fixture("prints-and-maps"), None),
        (sample("Flag with a turning logo"), None),
        (fixture("layers"), None),
        (fixture("layers"), Some(FitMap::ALL[0])),
    ];
    let mut renderer = headless(Scene::new(None), View::new(UVec2::splat(96))).unwrap();
    let tasks = renderer.resource::<Tasks>().clone();
    let start_afresh = |renderer: &mut HeadlessRenderer| {
        show(renderer, &Scene::new(None));
        renderer.prepare().unwrap();
    };
    let mut tried = std::collections::BTreeSet::new();
    for (scene, fit_map) in cases {
        renderer.resource::<FitView>().0 = fit_map;
        renderer.resource::<View>().orbit = view_of(&scene).orbit;
        start_afresh(&mut renderer);
        let whole = picture(&mut renderer, &scene);
        let activities = tasks.faults().seen.clone();
        for activity in activities.into_iter().filter(|&activity| tried.insert(activity)) {
            start_afresh(&mut renderer);
            tasks.faults().injected.insert(activity);
            show(&mut renderer, &scene);
            let error = renderer.prepare().expect_err(activity).to_string();
            assert!(error.contains(activity) && error.contains("an injected fault"), "{error}");
            assert!(renderer.resource::<Document>().scene == scene);
        }
        start_afresh(&mut renderer);
        assert_eq!(pixels_that_differ(&picture(&mut renderer, &scene), &whole, 2), 0);
    }
    assert!(tried.len() >= 11, "{tried:?}");
}

#[test]
fn a_picture_drawn_in_tiles_is_the_picture_drawn_whole() {
    for name in ["Dress", "Sequinned evening dress"] {
        let scene = sample(name);
        let mut renderer = headless(scene.clone(), View { size: UVec2::new(301, 400), ..view_of(&scene) }).unwrap();
        let (whole, tiled) = (renderer.capture().unwrap(), renderer.capture_in_tiles(150).unwrap());
        let differing = pixels_that_differ(&whole, &tiled, 16);
        assert!(tiled.dimensions() == (301, 400) && differing < 600, "{name}: {differing}");
    }
}

#[test]
fn two_systems_whose_order_is_open_are_an_error() {
    let mut app = App::new();
    app.add_plugins((CorePlugin, Techniques));
    let build =
        |app: &mut App| app.world_mut().schedule_scope(Derive, |world, schedule| schedule.initialize(world).is_ok());
    assert!(build(&mut app));
    app.add_systems(Derive, (|_: ResMut<LayerSettings>| {}).in_set(Step::Layers));
    assert!(!build(&mut app));
}
