//! Takes a path-traced photo of a scene, as a PNG.

use super::picture::Request;
use crate::error::{Error, Result, ensure};
use crate::formats::{Imported, environment};
use crate::photo::{self, Environment, Photo, Settings};
use crate::render::View;
use crate::scene::Scene;
use image::{DynamicImage, ImageFormat, RgbaImage};
use std::path::{Path, PathBuf};

/// A preview is reduced until its longer side has at most this many pixels.
const PREVIEW_SIDE: u32 = 800;

pub(crate) struct Options {
    pub paths: u32,
    pub f_stop: Option<f32>,
    /// A panorama that lights the scene in place of the studio.
    pub environment: Option<PathBuf>,
    /// A file that is replaced by a small picture each time that the photo has been refined.
    pub preview: Option<PathBuf>,
}

fn png(pixels: RgbaImage, is_transparent: bool) -> Result<Vec<u8>> {
    let (pixels, mut bytes) = (DynamicImage::from(pixels), std::io::Cursor::new(Vec::new()));
    let pixels = if is_transparent { pixels } else { pixels.into_rgb8().into() };
    pixels.write_to(&mut bytes, ImageFormat::Png).map_err(Error::new)?;
    Ok(bytes.into_inner())
}

/// The rename keeps a reader from seeing half a file.
fn replace(path: &Path, bytes: &[u8]) -> Result<()> {
    let partial = path.with_added_extension("new");
    let replaced = std::fs::write(&partial, bytes).and_then(|()| std::fs::rename(&partial, path));
    replaced.map_err(|error| Error::new(error).in_file(path))
}

pub(crate) fn take(
    scene: &Scene,
    request: &Request,
    options: &Options,
    mut report: impl FnMut(&str) -> Result<()>,
) -> Result<Imported<Vec<u8>>> {
    let (size, most) = (request.size, photo::MAX_PIXELS / 1_000_000);
    ensure!(
        size.element_product() <= photo::MAX_PIXELS,
        "a photo may have {most} megapixels, and {} x {} is more",
        size.x,
        size.y
    );
    let environment = match &options.environment {
        Some(path) => Environment::of(&environment::read(path)?),
        None => Environment::studio(scene.lighting),
    };
    let Imported { value: masked, mut warnings } = super::as_seen(scene, &mut report)?;
    let warps = super::warps::of(&masked.scene);
    warnings.extend(warps.warnings);
    let settings = Settings {
        size,
        orbit: request.orbit(&masked.scene),
        paths: options.paths,
        f_stop: options.f_stop,
        has_body: !scene.body.as_ref().is_some_and(|body| body.styling.is_ghost),
        backdrop: (!request.is_transparent).then_some(View::new(size).backdrop),
        seconds: request.seconds,
    };
    let mut estimate = crate::progress::Estimate::start();
    let watch = |photo: &Photo| {
        if let Some(path) = &options.preview {
            replace(path, &png(photo.picture(size.max_element().div_ceil(PREVIEW_SIDE)), request.is_transparent)?)?;
        }
        report(&estimate.describe("Tracing", photo.progress()))
    };
    let pixels = photo::take(&masked, &warps.value, &environment, &settings, watch)?;
    Ok(Imported { value: png(pixels, request.is_transparent)?, warnings })
}
