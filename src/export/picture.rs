//! Renders pictures and turntable animations without a window.

use crate::attachments::plugin::TrimSettings;
use crate::cloth::fit::FitMap;
use crate::cloth::plugin::FitView;
use crate::error::Result;
use crate::fabric::plugin::Overlay;
use crate::fabric::{encoded, linear};
use crate::formats::reel::Reel;
use crate::layers::Extent;
use crate::layers::plugin::LayerSettings;
use crate::render::view::{Orbit, Side, Subject};
use crate::render::{View, headless::HeadlessRenderer};
use crate::scene::{MapKind, Scene};
use crate::techniques::headless;
use glam::{UVec2, Vec2, Vec3};
use image::{RgbImage, RgbaImage};
use std::f32::consts::TAU;

const MAX_PIXELS_A_SIDE: u32 = 8192;
/// Duration of one revolution of a turntable, in seconds.
const TURNTABLE_SECONDS: f32 = 4.0;

pub(crate) struct Picture {
    /// The encoded PNG or GIF.
    pub bytes: Vec<u8>,
    /// The name of the graphics adapter that drew it.
    pub adapter: String,
}

pub(crate) struct Request {
    /// An explicit camera, which overrides `side`, `subject` and `close`.
    pub camera: Option<Orbit>,
    /// The supersampling factor each way. It is reduced if the render target would be too large.
    pub samples: u32,
    pub is_transparent: bool,
    /// With more than one frame, the camera orbits the figure once.
    pub frames: u32,
    pub is_gif: bool,
    pub side: Side,
    pub subject: Subject,
    /// Width and height in pixels.
    pub size: UVec2,
    /// For a close-up, the metres of cloth at the subject's centre that fill the picture's height.
    pub close: Option<f32>,
    pub map: Option<FitMap>,
    pub overlay: Option<MapKind>,
    pub layers: LayerSettings,
    /// The time at which spinning trims are shown.
    pub seconds: f32,
}

impl Request {
    pub(super) fn orbit(&self, scene: &Scene) -> Orbit {
        if let Some(camera) = self.camera {
            return camera;
        }
        let (bounds, aspect) = (self.subject.bounds(scene), self.size.x as f32 / self.size.y as f32);
        let mut whole = Orbit::from_side(self.side).framing(bounds, aspect);
        for yaw in (0..8).map(|step| TAU * step as f32 / 16.0).filter(|_| self.frames > 1) {
            whole.distance = whole.distance.max(Orbit { yaw, ..whole }.framing(bounds, aspect).distance);
        }
        let ray = whole.ray(Vec2::ZERO);
        let drapes = scene.worn().filter_map(|garment| garment.drape.as_ref());
        let hits = drapes.filter_map(|drape| ray.first_hit(&drape.positions, drape.mesh.sewn_triangles().into_iter()));
        let depth = hits.map(|hit| hit.distance).reduce(f32::min).unwrap_or(whole.distance);
        self.close.map_or(whole, |field| whole.close_to(ray.at(depth), field))
    }
}

/// Renders with a transparent background. Alpha is recovered from the difference between a render on black and one on
/// white.
fn capture_transparent(renderer: &mut HeadlessRenderer, size: UVec2) -> Result<RgbaImage> {
    let mut on = |level: u8| {
        renderer.resource::<View>().backdrop = [level; 3];
        renderer.capture()
    };
    let (black, white, table): (_, _, Vec<f32>) =
        (on(0)?, on(255)?, (0..=255).map(|level| linear([level; 3]).x).collect());
    let samples = black.width() / size.x;
    Ok(RgbaImage::from_fn(size.x, size.y, |x, y| {
        let mean = |drawn: &RgbImage| {
            let under =
                (0..samples * samples).map(|tap| drawn[(x * samples + tap % samples, y * samples + tap / samples)]);
            under.map(|pixel| Vec3::from(pixel.0.map(|level| table[usize::from(level)]))).sum::<Vec3>()
                / (samples * samples) as f32
        };
        let (own, ground) = (mean(&black), mean(&white) - mean(&black));
        let alpha = (1.0 - ground.element_sum() / 3.0).clamp(0.0, 1.0);
        let [red, green, blue] = encoded(own / alpha.max(1e-3));
        image::Rgba([red, green, blue, (255.0 * alpha).round() as u8])
    }))
}

fn scaled(pixels: RgbImage, size: UVec2) -> RgbImage {
    if pixels.width() == size.x { pixels } else { image::imageops::thumbnail(&pixels, size.x, size.y) }
}

pub(crate) fn take(scene: &Scene, request: Request) -> Result<Picture> {
    let Request { size, map, overlay, layers, seconds, frames, .. } = request;
    let orbit = request.orbit(scene);
    let samples = request.samples.min(MAX_PIXELS_A_SIDE / size.max_element());
    let mut reel = Reel::new(size, frames, TURNTABLE_SECONDS, request.is_gif, request.is_transparent)?;
    let mut renderer = headless(scene.clone(), View { orbit, ..View::new(size * samples) })?;
    renderer.resource::<FitView>().0 = map;
    renderer.resource::<Overlay>().0 = overlay;
    *renderer.resource::<LayerSettings>() = layers;
    for share in (0..frames).map(|frame| frame as f32 / frames as f32) {
        renderer.resource::<View>().orbit.yaw = orbit.yaw + TAU * share;
        renderer.resource::<TrimSettings>().seconds = seconds + TURNTABLE_SECONDS * share;
        if request.is_transparent {
            reel.add(capture_transparent(&mut renderer, size)?.into())?;
        } else {
            let mut pixels = scaled(renderer.capture()?, size);
            if let Some(map) = map {
                super::legend::draw(&mut pixels, map);
            }
            reel.add(pixels.into())?;
        }
    }
    Ok(Picture { bytes: reel.finish()?, adapter: renderer.adapter() })
}

/// Renders the scene from the front, the side and the back.
pub(crate) fn front_side_and_back(scene: &Scene, size: UVec2) -> Result<Vec<RgbImage>> {
    let (bounds, aspect) = (Subject::Scene.bounds(scene), size.x as f32 / size.y as f32);
    let front = Orbit::from_side(Side::Front).framing(bounds, aspect);
    let mut renderer = headless(scene.clone(), View { backdrop: [244; 3], ..View::new(size) })?;
    renderer.resource::<LayerSettings>().extent = scene.is_resolved.then_some(Extent::All);
    let view = |side: Side| {
        renderer.resource::<View>().orbit = Orbit { yaw: Orbit::from_side(side).yaw, ..front };
        renderer.capture()
    };
    [Side::Front, Side::Left, Side::Back].into_iter().map(view).collect()
}
