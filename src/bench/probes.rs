//! Measures how much of the inner layers still shows through when layers are resolved only by per-pixel probes, and
//! what the probes cost.
//!
//! It counts the pixels that show a wrong layer. A hole, where a pixel was dropped with nothing behind it, is not
//! counted.

use crate::app::Document;
use crate::cloth::Draping;
use crate::error::Result;
use crate::geometry::solid::Solid;
use crate::layers::plugin::{LayerSettings, Probing};
use crate::layers::{Extent, as_worn, judge::Judge};
use crate::render::view::{Orbit, Subject};
use crate::render::{View, headless::HeadlessRenderer};
use crate::scene::{Edit, Fabric, Garment, Prop, Scene, Stripe};
use bevy::ecs::change_detection::DetectChangesMut;
use glam::{UVec2, Vec2, Vec3};
use serde::Serialize;

const PIXELS: UVec2 = UVec2::new(480, 640);
/// The colour channels of each layer, so that a pixel's colour identifies its layer. The body and props have all three.
const DYES: [[u8; 3]; 7] = [[1, 1, 1], [1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 0], [1, 0, 1], [0, 1, 1]];

#[derive(Default, Serialize)]
pub(crate) struct Row {
    pub name: String,
    /// Percentage of the figure's pixels that show a wrong layer, without and with probes.
    pub showing_percent: [f32; 2],
    pub frame_ms: [f64; 2],
}

/// Returns three moments in the fall of four sheets onto two boxes and two balls. Each sheet is simulated alone, so
/// they intersect.
fn falling_sheets() -> Result<Vec<Scene>> {
    let (ball, block) = (Solid::Sphere { radius: 0.11 }, Solid::Box { size: Vec3::splat(0.18) });
    let props = [(ball, -1.0, -1.0), (block, 1.0, -1.0), (ball, 1.0, 1.0), (block, -1.0, 1.0)];
    let props = props.map(|(shape, x, z)| Prop { shape, centre: Vec3::new(0.14 * x, 0.11, 0.14 * z) }).to_vec();
    let empty = Scene { props, spacing_mm: 14.0, ..Scene::new(None) };
    let mut moments = vec![empty.clone(); 3];
    for (fabric, shift) in ["denim", "jersey", "poplin", "satin"].into_iter().zip([0.0, 0.02, -0.03, 0.04]) {
        let mut garment = Garment {
            fabric: Fabric::preset(fabric)?,
            ..crate::ops::garments::garment_from("swatch".as_ref(), None, &empty)?.value
        };
        std::sync::Arc::make_mut(&mut garment.pattern).panels[0].placement.translation = Vec3::new(shift, 0.4, -shift);
        let mut draping = Draping::new(&Scene { garments: vec![garment.clone()], ..empty.clone() })?;
        for moment in &mut moments {
            (0..24).try_for_each(|_| draping.step())?;
            moment.apply(Edit::AddGarment(Garment {
                drape: draping.drapes().pop().map(|(_, drape)| drape),
                ..garment.clone()
            }))?;
        }
    }
    Ok(moments)
}

/// Returns the scene with each garment in its plain colour from [`DYES`], and with no trims, prints or floor.
fn dyed(scene: &Scene) -> Result<Scene> {
    let mut scene =
        Scene { floor: false, garments: scene.worn().take(DYES.len() - 1).cloned().collect(), ..scene.clone() };
    for (garment, dye) in scene.garments.iter_mut().zip(&DYES[1..]) {
        let mut fabric = Fabric::preset("muslin")?;
        fabric.look.stripes = vec![Stripe { colour: dye.map(|on| 200 * on), yarns: 1 }];
        fabric.look.weft_stripes = Vec::new();
        *garment = Garment {
            id: garment.id,
            drape: garment.drape.clone(),
            ..Garment::new(&garment.name, (*garment.pattern).clone(), fabric)
        };
    }
    Ok(scene)
}

/// Counts the pixels that show a wrong layer, and all pixels of the figure. A pixel that mixes two layers is in neither
/// count.
fn count(pixels: &image::RgbImage, orbit: Orbit, judge: &Judge) -> [usize; 2] {
    let verdict = |(x, y, pixel): (u32, u32, &image::Rgb<u8>)| {
        let levels = pixel.0.map(|level| f32::from(level) / f32::from(*pixel.0.iter().max().unwrap_or(&1)));
        let is_clear =
            pixel.0.iter().any(|&level| level > 20) && levels.iter().all(|level| !(0.45..0.8).contains(level));
        let layer = DYES.iter().position(|&dye| is_clear && dye == levels.map(|level| u8::from(level > 0.6)))?;
        let ray = orbit.ray(
            (Vec2::new(x as f32 + 0.5, y as f32 + 0.5) - PIXELS.as_vec2() / 2.0) * Vec2::new(1.0, -1.0)
                / PIXELS.y as f32,
        );
        // The pixel is right if its layer is the first along the ray that should be visible. It is wrong if its layer
        // lies in front of that one but should be hidden.
        let mut is_in_the_way = false;
        for sight in judge.along(ray.origin, ray.direction * 20.0) {
            match (sight.layer == layer, sight.shows_through) {
                (true, false) => return Some(false),
                (true, true) => is_in_the_way = true,
                (false, false) => break,
                (false, true) => {}
            }
        }
        is_in_the_way.then_some(true)
    };
    pixels
        .enumerate_pixels()
        .filter_map(verdict)
        .fold([0; 2], |[wrong, all], is_wrong| [wrong + usize::from(is_wrong), all + 1])
}

/// Views each scene from two opposite sides. The camera turns a little further for each scene.
fn measure(renderer: &mut HeadlessRenderer, name: &str, scenes: &[Scene], pitch: f32) -> Result<Row> {
    let (mut row, mut counts, views) = (Row { name: name.to_owned(), ..Row::default() }, [[0; 2]; 2], 2 * scenes.len());
    for (view, scene) in scenes.iter().flat_map(|scene| [scene; 2]).enumerate() {
        let scene = dyed(scene)?;
        let yaw = std::f32::consts::PI * (view as f32 + (view / 2) as f32 / scenes.len() as f32);
        let judge = Judge::new(&as_worn(&scene, Extent::Nothing), scene.body.as_ref().map(|body| &*body.mesh));
        for (mode, probing) in [None, Some(Probing::Drop)].into_iter().enumerate() {
            let orbit =
                Orbit { yaw, pitch, ..renderer.resource::<View>().orbit }.framing(Subject::Scene.bounds(&scene), 0.75);
            renderer.resource::<View>().orbit = orbit;
            renderer.resource::<Document>().scene = scene.clone();
            *renderer.resource::<LayerSettings>() = LayerSettings { extent: Some(Extent::Nothing), probing };
            let found = count(&renderer.capture()?, orbit, &judge);
            counts[mode] = [0, 1].map(|k| counts[mode][k] + found[k]);
            // Marking the settings as changed rebuilds the search trees, so the time is that of a frame of moving
            // cloth.
            renderer.resource::<LayerSettings>().set_changed();
            row.frame_ms[mode] += 1000.0 * renderer.time_frame()?[1].as_secs_f64() / views as f64;
        }
    }
    row.showing_percent = counts.map(|[wrong, all]| 100.0 * wrong as f32 / all as f32);
    Ok(row)
}

/// Returns a row for the outfit, a row for the falling sheets, and the adapter's name.
pub(crate) fn run(outfit: &Scene) -> Result<([Row; 2], String)> {
    let mut renderer = crate::techniques::headless(Scene::new(None), View { backdrop: [0; 3], ..View::new(PIXELS) })?;
    let worn = measure(&mut renderer, "outfit", &vec![outfit.clone(); 3], 0.15)?;
    Ok(([worn, measure(&mut renderer, "sheets", &falling_sheets()?, 0.7)?], renderer.adapter()))
}
