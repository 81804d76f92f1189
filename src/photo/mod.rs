//! A path tracer for stills. It runs on the CPU, and shades cloth with the same yarns, seams and prints as the live view.

mod bsdf;
mod creases;
mod denoise;
mod environment;
mod film;
mod fuzz;
mod geometry;
mod materials;
mod paths;
mod stage;
#[cfg(test)]
mod tests;
mod unevenness;

pub(crate) use environment::Environment;

use crate::attachments::bake::Warps;
use crate::error::Result;
use crate::layers::MaskedScene;
use crate::render::view::Orbit;
use film::Film;
use glam::UVec2;
use image::RgbaImage;
use stage::Stage;

/// The most pixels in a photo. Each takes about 200 bytes while the photo is denoised.
pub(crate) const MAX_PIXELS: u32 = 16_000_000;
/// The most paths through each pixel between two pictures. The first picture has one, and the number doubles.
const MOST_AT_A_TIME: u32 = 8;

pub(crate) struct Settings {
    pub size: UVec2,
    pub orbit: Orbit,
    /// The most paths through one pixel. A part of the picture gets no more once it is clean.
    pub paths: u32,
    /// The lens's focal length over its aperture. With none, everything is sharp.
    pub f_stop: Option<f32>,
    pub has_body: bool,
    /// The colour behind the scene in sRGB. With none, it is transparent but for the shadow on the floor.
    pub backdrop: Option<[u8; 3]>,
    /// The time at which spinning trims are shown.
    pub seconds: f32,
}

/// A photo that is being refined.
pub(crate) struct Photo<'a> {
    film: Film,
    settings: &'a Settings,
    paths: u32,
}

impl Photo<'_> {
    /// The share of the paths that has been traced.
    pub fn progress(&self) -> f32 {
        self.paths as f32 / self.settings.paths as f32
    }

    /// The picture so far, denoised. Each of its pixels is the mean of `reduction` each way.
    pub fn picture(&self, reduction: u32) -> RgbaImage {
        self.film.picture(reduction, self.settings.backdrop)
    }
}

/// `watch` is called each time that the photo has been refined, and may cancel by failing.
pub(crate) fn take(
    scene: &MaskedScene,
    warps: &Warps,
    environment: &Environment,
    settings: &Settings,
    mut watch: impl FnMut(&Photo) -> Result<()>,
) -> Result<RgbaImage> {
    let stage = Stage::new(scene, warps, settings)?;
    let tracer = paths::Tracer::new(&stage, environment, settings);
    let mut photo = Photo { film: Film::new(settings.size), settings, paths: 0 };
    while photo.paths < settings.paths {
        let end = (photo.paths + photo.paths.clamp(1, MOST_AT_A_TIME)).min(settings.paths);
        photo.film.expose(photo.paths..end, |pixel, index| tracer.sample(pixel, index));
        photo.paths = end;
        watch(&photo)?;
    }
    Ok(photo.picture(1))
}
