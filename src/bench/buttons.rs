//! The test in figure 10 of "Deferred Warping": frame times for growing numbers of buttons of 928 triangles, with each
//! kind of attachment.

use crate::app::Document;
use crate::attachments::plugin::{Method, TrimLayout, TrimSettings, bytes_for_instances};
use crate::error::Result;
use crate::pattern::{arrange::placed, blocks::swatch, triangulate::triangulate};
use crate::render::view::{Orbit, Side, Subject};
use crate::render::{View, headless::HeadlessRenderer};
use crate::scene::{
    Arrangement, Edit, Fabric, Garment, Hold, PanelId, PanelPoint, Placement, Route, Scene, Trim, TrimKind,
};

use glam::{UVec2, Vec2, Vec3};
use serde::Serialize;
use std::sync::Arc;

/// Size of the cloth in metres. It is as tall as a figure, and 65,000 buttons cover it.
const CLOTH: Vec2 = Vec2::new(1.02, 1.72);
/// Diameter of a button in metres.
const BUTTON: f32 = 0.005;
const IN_A_ROW: u32 = 200;
const PIXELS: UVec2 = UVec2::new(720, 1080);

#[derive(Serialize)]
pub(crate) struct Row {
    pub hold: String,
    pub count: u32,
    pub triangles: u64,
    /// Milliseconds for a whole frame with shadows, when the buttons are not warped to the cloth.
    pub unwarped_ms: f64,
    /// The frame time with warping, at full detail.
    pub warped_ms: f64,
    /// The frame time with warping and level of detail.
    pub with_lod_ms: f64,
    /// The part of `with_lod_ms` that passes before the frame is handed to the driver.
    pub cpu_ms: f64,
    pub bytes_per_instance: f64,
    /// RMS difference between the pictures with and without level of detail, in 8-bit levels, after averaging squares
    /// of 4 x 4 pixels.
    pub rms_difference: f64,
    /// The pictures with and without level of detail, side by side.
    #[serde(skip)]
    pub pictures: image::RgbImage,
}

fn scene(hold: Hold, count: u32) -> Result<Scene> {
    let pattern = swatch(CLOTH, Placement { translation: Vec3::Y * CLOTH.y / 2.0, curl: 2.0, ..Default::default() });
    let drape = Arc::new(placed(&pattern, &triangulate(&pattern, 20.0)?));
    // The route runs back and forth in rows, and is centred on the cloth.
    let rows = count.div_ceil(IN_A_ROW);
    let corner = |index: u32| {
        let (row, side) =
            ((index / 2) as f32 - rows as f32 / 2.0, if index.div_ceil(2).is_multiple_of(2) { -0.5 } else { 0.5 });
        PanelPoint {
            panel: PanelId(0),
            flat: Vec2::new(side * (count.min(IN_A_ROW) as f32 - 0.9), 1.04 * row) * BUTTON,
        }
    };
    let route = Route::Drawn { points: (0..2 * rows).map(corner).collect(), smooth: false };
    let trim =
        Trim { hold, size: BUTTON, ..Trim::new(TrimKind::Button, Arrangement::Along { route, count: Some(count) }) };
    let garment = Garment {
        drape: Some(drape),
        trims: vec![Arc::new(trim)],
        ..Garment::new("Cloth", pattern, Fabric::preset("denim")?)
    };
    let mut scene = Scene { floor: false, ..Scene::new(None) };
    scene.apply(Edit::AddGarment(garment)).map(|()| scene)
}

fn rms_difference(a: &image::RgbImage, b: &image::RgbImage) -> f64 {
    let [a, b] = [a, b].map(|picture| image::imageops::thumbnail(picture, PIXELS.x / 4, PIXELS.y / 4));
    let squares = a.iter().zip(b.iter()).map(|(&a, &b)| (f64::from(a) - f64::from(b)).powi(2));
    (squares.sum::<f64>() / a.len() as f64).sqrt()
}

/// Returns the best times of up to five frames, in milliseconds: until the driver has the frame, and until it is drawn.
fn time(renderer: &mut HeadlessRenderer, method: Method) -> Result<[f64; 2]> {
    renderer.resource::<TrimSettings>().method = method;
    renderer.prepare()?;
    let (mut best, mut spent) = ([f64::MAX; 2], 0.0);
    for _ in 0..5 {
        let frame = renderer.time_frame()?.map(|time| 1000.0 * time.as_secs_f64());
        best = [best[0].min(frame[0]), best[1].min(frame[1])];
        spent += frame[1];
        if spent > 3000.0 {
            break;
        }
    }
    Ok(best)
}

/// Reports a row for each kind of attachment at three counts up to `most`. Returns the adapter's name.
pub(crate) fn run(most: u32, mut report: impl FnMut(Row)) -> Result<String> {
    let first = scene(Hold::Point, 1)?;
    let orbit = Orbit::from_side(Side::Front).framing(Subject::Scene.bounds(&first), PIXELS.x as f32 / PIXELS.y as f32);
    let mut renderer = crate::techniques::headless(first, View { orbit, ..View::new(PIXELS) })?;
    renderer.prepare()?;
    for hold in [Hold::Point, Hold::Area, Hold::Curve] {
        for count in [most.div_ceil(65), most.div_ceil(13), most] {
            renderer.resource::<TrimSettings>().method = Method::Quick;
            renderer.resource::<Document>().scene = scene(hold, count)?;
            renderer.prepare()?;
            let bytes = bytes_for_instances(renderer.render_world());
            let ([cpu_ms, with_lod_ms], quick) = (time(&mut renderer, Method::Quick)?, renderer.capture()?);
            let [_, unwarped_ms] = time(&mut renderer, Method::Unwarped)?;
            let ([_, warped_ms], whole) = (time(&mut renderer, Method::BruteForce)?, renderer.capture()?);
            let mut layouts = renderer.world().query::<&TrimLayout>();
            let laid = layouts.iter(renderer.world()).flat_map(|layout| &layout.0.trims);
            let triangles = laid
                .flat_map(|laid| &laid.batches)
                .map(|batch| batch.instances.len() * batch.shape.levels[0].triangles.len());
            let mut pictures = image::RgbImage::new(2 * PIXELS.x, PIXELS.y);
            image::imageops::replace(&mut pictures, &quick, 0, 0);
            image::imageops::replace(&mut pictures, &whole, PIXELS.x.into(), 0);
            report(Row {
                pictures,
                hold: format!("{hold:?}"),
                count,
                triangles: triangles.sum::<usize>() as u64,
                unwarped_ms,
                warped_ms,
                with_lod_ms,
                cpu_ms,
                bytes_per_instance: bytes as f64 / f64::from(count),
                rms_difference: rms_difference(&quick, &whole),
            });
        }
    }
    Ok(renderer.adapter())
}
