//! Pictures printed on a garment.

use super::{PanelPoint, Range};
use crate::error::{Error, Result, ensure};
use image::metadata::Orientation;
use image::{DynamicImage, ImageDecoder, ImageReader, RgbaImage};
use std::io::Cursor;
use std::sync::Arc;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Print {
    pub name: String,
    /// The centre of the print, or of one repeat.
    pub at: PanelPoint,
    pub width: f32,
    /// The anticlockwise rotation. A repeating print also turns with the grain.
    pub angle_degrees: f32,
    pub layout: Layout,
    pub picture: Arc<Picture>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Layout {
    /// The print appears once. Where it overhangs a seam, it continues on the next panel.
    Placed,
    /// The print repeats over the whole garment.
    Repeat,
    RepeatOnPanel,
}

impl Print {
    pub const WIDTH: Range = Range::new("a print's width", 2.0, 4000.0, "mm");
    pub const MAX_ON_A_GARMENT: usize = 8;

    pub fn size(&self) -> glam::Vec2 {
        self.picture.pixels.as_vec2() * self.width / self.picture.pixels.x as f32
    }
}

/// A picture file. In a scene it is a PNG or a JPEG, and its colours are taken to be sRGB.
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Picture {
    pub bytes: Vec<u8>,
    /// Width and height in pixels, after the file's EXIF orientation is applied.
    pub pixels: glam::UVec2,
}

fn damaged(error: impl std::fmt::Display) -> Error {
    Error::new(format!("not a PNG or JPEG picture, nor a WebP or TIFF, or a damaged one: {error}"))
}

impl Picture {
    const MAX_MEGAPIXELS: u64 = 64;

    /// Checks the picture's format and size. Only the header is decoded.
    pub fn new(bytes: Vec<u8>) -> Result<Self> {
        let (size, turn) = Self::decoder(&bytes).map(|mut decoder| (decoder.dimensions(), decoder.orientation()))?;
        let most = Self::MAX_MEGAPIXELS;
        ensure!(
            (1..=most << 20).contains(&(u64::from(size.0) * u64::from(size.1))),
            "the picture is {} x {} pixels, and the limit is {most} megapixels",
            size.0,
            size.1
        );
        let is_sideways = matches!(
            turn,
            Ok(Orientation::Rotate90
                | Orientation::Rotate270
                | Orientation::Rotate90FlipH
                | Orientation::Rotate270FlipH)
        );
        Ok(Self { pixels: if is_sideways { (size.1, size.0) } else { size }.into(), bytes })
    }

    pub fn decoder(bytes: &[u8]) -> Result<impl ImageDecoder> {
        ImageReader::new(Cursor::new(bytes)).with_guessed_format().map_err(damaged)?.into_decoder().map_err(damaged)
    }

    pub fn decode(&self) -> Result<RgbaImage> {
        let mut decoder = Self::decoder(&self.bytes)?;
        let turn = decoder.orientation().unwrap_or(Orientation::NoTransforms);
        let mut image = DynamicImage::from_decoder(decoder).map_err(damaged)?;
        image.apply_orientation(turn);
        Ok(image.into_rgba8())
    }
}
