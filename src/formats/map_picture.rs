//! Converts painted maps to and from pictures. Brightness is the amount, with white as the full amount. Hue is the
//! direction of wrinkles: red is along the grain, and one full circle of hues is half a turn anticlockwise. In a
//! map of their width, blue makes them finer and any other colour wider.

use super::picture;
use crate::error::{Error, Result};
use crate::geometry::polygon;
use crate::scene::{MapKind, PaintMap, Panel};
use glam::{Vec2, Vec3};
use image::imageops::{FilterType, resize, sample_bilinear};
use image::{Rgb, Rgb32FImage, RgbImage};
use std::f32::consts::TAU;
use std::path::Path;

/// The most texels along a side of a map. A larger picture is scaled down.
const LARGEST: u32 = 1024;

/// A picture decoded to map values, for a panel whose grain runs along x.
pub(crate) struct MapPicture(Rgb32FImage);

fn primaries() -> [Vec2; 3] {
    [0.0, 1.0, 2.0].map(|third| Vec2::from_angle(TAU * third / 3.0))
}

fn value_of(colour: Vec3, kind: MapKind) -> Vec2 {
    let hue: Vec2 = primaries().into_iter().zip(colour.to_array()).map(|(way, level)| way * level).sum();
    match kind {
        // JPEG compression tints greys slightly, so a weak hue counts as grey.
        MapKind::Wrinkles if hue.length() > 0.3 * colour.max_element() => {
            hue.normalize_or(Vec2::X) * colour.max_element()
        }
        MapKind::WrinkleWidth if colour.z > 1.5 * colour.x.max(colour.y) => Vec2::NEG_X * colour.z,
        _ => Vec2::X * colour.dot(Vec3::new(0.2126, 0.7152, 0.0722)),
    }
}

impl MapPicture {
    pub fn read(path: &Path, kind: MapKind) -> Result<Self> {
        if matches!(crate::disk::extension(path).as_str(), "svg" | "svgz") {
            return Err(Error::new("a map must be a PNG or JPEG picture, or else a WebP or TIFF").in_file(path));
        }
        let mut pixels = picture::read_levels(path)?;
        // A black shape on a transparent background is a stencil, so its alpha is the amount.
        let is_stencil = pixels.pixels().any(|pixel| pixel[3] < 255)
            && pixels.pixels().all(|pixel| pixel[3] == 0 || pixel.0[..3] == [0; 3]);
        for pixel in pixels.pixels_mut() {
            pixel.0 = pixel
                .0
                .map(|level| if is_stencil { pixel[3] } else { (u16::from(level) * u16::from(pixel[3]) / 255) as u8 });
        }
        let shrink = pixels.width().max(pixels.height()).div_ceil(LARGEST);
        let pixels =
            resize(&pixels, pixels.width().div_ceil(shrink), pixels.height().div_ceil(shrink), FilterType::Triangle);
        // The `image` crate clamps floats to 0..1 when it filters, so values are remapped from -1..1 to that range.
        let value = |x, y| {
            value_of(Vec3::from_slice(&pixels[(x, y)].0.map(|level| f32::from(level) / 255.0)), kind) / 2.0 + 0.5
        };
        Ok(Self(Rgb32FImage::from_fn(pixels.width(), pixels.height(), |x, y| Rgb(value(x, y).extend(0.0).to_array()))))
    }

    /// The picture's height divided by its width.
    pub fn aspect(&self) -> f32 {
        self.0.height() as f32 / self.0.width() as f32
    }

    /// Samples the picture, which runs from (-0.5, -0.5) at its bottom left to (0.5, 0.5) at its top right.
    pub fn at(&self, place: Vec2) -> Option<Vec2> {
        sample_bilinear(&self.0, 0.5 + place.x, 0.5 - place.y).map(|pixel| 2.0 * Vec2::from_slice(&pixel.0) - 1.0)
    }
}

/// Draws a map over the panel's bounding box, at one pixel to the millimetre.
pub(crate) fn draw(map: Option<&PaintMap>, kind: MapKind, panel: &Panel) -> RgbImage {
    let (min, max) = polygon::bounds(&panel.outline());
    let (size, grain) = (((max - min) * 1000.0).round().as_uvec2().max(glam::UVec2::ONE), panel.grain());
    RgbImage::from_fn(size.x, size.y, |x, y| {
        let flat = min + (max - min) * Vec2::new(x as f32 + 0.5, (size.y - y) as f32 - 0.5) / size.as_vec2();
        let value = map.map_or(Vec2::ZERO, |map| map.at(flat));
        let hue = (grain.rotate(grain) * Vec2::new(1.0, -1.0)).rotate(value).normalize_or(Vec2::X);
        let levels = Vec3::from(primaries().map(|way| 1.0 + way.dot(hue)));
        let colour = if kind == MapKind::WrinkleWidth && value.x < 0.0 {
            Vec3::Z
        } else if kind == MapKind::Wrinkles && hue.x < 0.9999 {
            levels / levels.max_element()
        } else {
            Vec3::ONE
        };
        Rgb((255.0 * value.length() * colour).round().to_array().map(|level| level as u8))
    })
}
