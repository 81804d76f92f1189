//! A picture to print, with its true size. A scene holds only PNG and JPEG in sRGB, so anything else is converted.

mod colour;
mod density;
#[cfg_attr(not(feature = "app"), allow(dead_code, reason = "only drawing needs some of it"))]
pub(crate) mod stack;
#[cfg(test)]
mod tests;

use super::Imported;
use crate::disk;
use crate::error::{Error, Result, ensure};
use crate::formats::registry::{Format, Handler, Kind};
use crate::scene::Picture;
use image::codecs::{jpeg::JpegEncoder, png::PngEncoder};
use image::{DynamicImage, RgbaImage};
use std::path::Path;

inventory::submit! {
    Format { name: "PNG, JPEG, WebP or TIFF", extensions: &["png", "jpg", "jpeg", "webp", "tif", "tiff"], handler: Handler::Picture(parse_raster) }
}

const MAX_MEGABYTES: u64 = 256;
const INCH: f32 = 0.0254;
/// The resolution assumed for a picture that states none. It is the usual one for printing on cloth.
const USUAL_DPI: f32 = 150.0;
const JPEG_START: &[u8] = b"\xff\xd8";

pub(crate) struct SizedPicture {
    pub picture: Picture,
    /// The printed width in metres, if the file states one.
    pub stated_width: Option<f32>,
}

impl SizedPicture {
    pub fn width(&self) -> f32 {
        self.stated_width.unwrap_or(self.picture.pixels.x as f32 / USUAL_DPI * INCH)
    }
}

pub(crate) fn read(path: &Path) -> Result<Imported<SizedPicture>> {
    // A file with another extension, or with none, is usually a PNG or a JPEG.
    let parse = if let Some(Handler::Picture(parse)) = Kind::Picture.handler(path) { parse } else { parse_raster };
    read_with(parse, path)
}

/// Reads a picture whose levels are amounts and not colours, so that its profile does not apply.
pub(super) fn read_levels(path: &Path) -> Result<RgbaImage> {
    read_with(levels, path)
}

pub(super) fn levels(bytes: Vec<u8>) -> Result<RgbaImage> {
    visible(whole(bytes)?.decode()?)
}

/// A picture's pixels in sRGB.
pub(super) fn colours(bytes: Vec<u8>) -> Result<RgbaImage> {
    parse_raster(bytes)?.value.picture.decode()
}

fn read_with<T>(parse: impl FnOnce(Vec<u8>) -> Result<T>, path: &Path) -> Result<T> {
    let parsed = disk::read(path, MAX_MEGABYTES).and_then(|bytes| parse(bytes).map_err(|error| error.in_file(path)));
    parsed.map_err(super::foreign::explain(path))
}

/// A model's texture. glTF says to ignore its profile. Toile cuts a texture where its alpha is under half, so the alpha
/// is changed to put that edge at `cutoff`, and a cutoff of zero makes it opaque.
pub(super) fn texture(bytes: Vec<u8>, cutoff: f32) -> Result<Picture> {
    let picture = Picture::new(bytes)?;
    let (mut pixels, mut is_changed) = (picture.decode()?, !is_png_or_jpeg(&picture.bytes));
    for pixel in pixels.pixels_mut() {
        let is_kept = f32::from(pixel[3]) >= 255.0 * cutoff;
        is_changed |= is_kept != (pixel[3] >= 128);
        pixel[3] = if is_kept { 255 } else { 0 };
    }
    if is_changed { encoded(pixels, false) } else { Ok(picture) }
}

fn is_png_or_jpeg(bytes: &[u8]) -> bool {
    bytes.starts_with(JPEG_START) || bytes.starts_with(b"\x89PNG")
}

/// A picture that was a JPEG stays one, because a photograph is many times larger as a PNG.
pub(super) fn encoded(pixels: RgbaImage, as_jpeg: bool) -> Result<Picture> {
    let is_opaque = pixels.pixels().all(|pixel| pixel[3] == 255);
    let (mut image, mut bytes) = (DynamicImage::from(pixels), Vec::new());
    if is_opaque {
        image = image.into_rgb8().into();
    }
    let written = match as_jpeg {
        true => image.write_with_encoder(JpegEncoder::new_with_quality(&mut bytes, 97)),
        false => image.write_with_encoder(PngEncoder::new(&mut bytes)),
    };
    written.map_err(Error::new).and_then(|()| Picture::new(bytes))
}

pub(crate) fn png(pixels: &image::RgbImage) -> Result<Vec<u8>> {
    let mut png = Vec::new();
    pixels.write_to(&mut std::io::Cursor::new(&mut png), image::ImageFormat::Png).map_err(Error::new).map(|()| png)
}

/// Checks that the file is a picture within the limits, and is not cut short.
fn whole(bytes: Vec<u8>) -> Result<Picture> {
    let picture = Picture::new(bytes)?;
    // The decoder would fill the rest of a truncated JPEG with grey, so require an end marker after the last scan.
    let last = |marker: &[u8]| picture.bytes.windows(2).rposition(|pair| pair == marker);
    ensure!(
        !picture.bytes.starts_with(JPEG_START) || last(b"\xff\xd9") > last(b"\xff\xda"),
        "the picture is cut short"
    );
    Ok(picture)
}

fn visible(pixels: RgbaImage) -> Result<RgbaImage> {
    ensure!(pixels.pixels().any(|pixel| pixel[3] > 0), "the picture is wholly transparent");
    Ok(pixels)
}

fn parse_raster(bytes: Vec<u8>) -> Result<Imported<SizedPicture>> {
    let mut picture = whole(bytes)?;
    let [across, down] = [0, 1].map(|axis| density::pixels_per_metre(&picture.bytes, axis));
    let stated_width = across.map(|per_metre| picture.pixels.x as f32 / per_metre);
    let Imported { value: converted, mut warnings } = colour::in_srgb(&picture)?;
    if let Some((across, down)) = across.zip(down).filter(|(across, down)| (across / down - 1.0).abs() > 0.01) {
        let [across, down] = [across * INCH, down * INCH];
        warnings.push(format!(
            "it is {across:.0} dpi across and {down:.0} dpi down, but its pixels are printed square; save it at one resolution"
        ));
    }
    let is_kept = converted.is_none() && is_png_or_jpeg(&picture.bytes);
    let pixels = visible(converted.map_or_else(|| picture.decode(), Ok)?)?;
    if !is_kept {
        picture = encoded(pixels, picture.bytes.starts_with(JPEG_START))?;
    }
    Ok(Imported { value: SizedPicture { picture, stated_width }, warnings })
}
