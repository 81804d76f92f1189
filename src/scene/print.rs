//! Pictures printed on a garment.

use super::{PLACE, PanelId, PanelPoint, Range};
use crate::error::{Error, Result, ensure};
use glam::Vec2;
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
    pub tiling: Tiling,
    /// The bare cloth between repeats, across and up, in metres.
    pub gap: Vec2,
    /// The picture's main colours, and those that they are printed in. It is empty if none is changed.
    pub inks: Vec<Ink>,
    pub picture: Arc<Picture>,
}

/// How the repeats of a print lie beside each other.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tiling {
    Straight,
    /// Every second column is half a repeat lower.
    HalfDrop,
    /// Every second row is half a repeat along.
    Brick,
    /// Each repeat is the mirror image of those beside it.
    Mirror,
}

/// One colour of a picture and the colour that takes its place, in sRGB.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Ink {
    pub from: [u8; 3],
    pub to: [u8; 3],
}

/// Where a panel is cut from the repeat of its checks and prints.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct PanelRepeat {
    /// Metres by which the repeat is moved on the panel, across the grain and along it.
    pub offset: Vec2,
    /// The panel that the repeat continues from, across the seam between them. The offset is added to that.
    pub matched_to: Option<PanelId>,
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

    pub const GAP: Range = Range::new("the gap between repeats", 0.0, 2000.0, "mm");
    pub const MAX_INKS: usize = 8;

    /// A print that is placed once, upright and in its own colours.
    pub fn new(name: String, picture: Arc<Picture>, at: PanelPoint, width: f32) -> Self {
        let (layout, tiling) = (Layout::Placed, Tiling::Straight);
        Self { name, at, width, angle_degrees: 0.0, layout, tiling, gap: Vec2::ZERO, inks: Vec::new(), picture }
    }

    pub fn size(&self) -> Vec2 {
        self.picture.pixels.as_vec2() * self.width / self.picture.pixels.x as f32
    }

    /// The size of the rectangle that repeats straight, in metres.
    pub fn period(&self) -> Vec2 {
        (self.size() + self.gap) * self.tiling.cells()
    }

    pub(super) fn validate(&self) -> Result<()> {
        ensure!(
            self.angle_degrees.is_finite() && !self.picture.bytes.is_empty() && self.inks.len() <= Self::MAX_INKS,
            "print \"{}\" is damaged",
            self.name
        );
        PLACE.check_all(self.at.flat.to_array())
    }
}

impl Tiling {
    /// The columns and the rows after which the layout repeats straight.
    pub fn cells(self) -> Vec2 {
        match self {
            Self::Straight => Vec2::ONE,
            Self::HalfDrop => Vec2::new(2.0, 1.0),
            Self::Brick => Vec2::new(1.0, 2.0),
            Self::Mirror => Vec2::splat(2.0),
        }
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
