//! A PNG, JPEG or SVG file as a picture to print, with its true size.

use super::Imported;
use crate::disk;
use crate::error::{Error, Result, ensure};
use crate::formats::registry::{Format, Handler, Kind};
use crate::scene::Picture;
use image::ImageDecoder;
use std::path::Path;

inventory::submit! {
    Format { name: "PNG or JPEG", extensions: &["png", "jpg", "jpeg"], handler: Handler::Picture(parse_raster) }
}

const MAX_MEGABYTES: u64 = 64;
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
    parse(disk::read(path, MAX_MEGABYTES)?).map_err(|error| error.in_file(path))
}

pub(crate) fn png(pixels: &image::RgbImage) -> Result<Vec<u8>> {
    let mut png = Vec::new();
    pixels.write_to(&mut std::io::Cursor::new(&mut png), image::ImageFormat::Png).map_err(Error::new).map(|()| png)
}

fn parse_raster(bytes: Vec<u8>) -> Result<Imported<SizedPicture>> {
    let picture = Picture::new(bytes)?;
    // The decoder would fill the rest of a truncated JPEG with grey, so require an end marker after the last scan.
    let last = |marker: &[u8]| picture.bytes.windows(2).rposition(|pair| pair == marker);
    ensure!(
        !picture.bytes.starts_with(JPEG_START) || last(b"\xff\xd9") > last(b"\xff\xda"),
        "the picture is cut short"
    );
    ensure!(picture.decode()?.pixels().any(|pixel| pixel[3] > 0), "the picture is wholly transparent");
    let exif = || exif_density(&Picture::decoder(&picture.bytes).ok()?.exif_metadata().ok()??);
    let density =
        header_density(&picture.bytes).or_else(exif).filter(|density| density.is_finite() && *density > 10.0 / INCH);
    let stated_width = density.map(|per_metre| picture.pixels.x as f32 / per_metre);
    Ok(Imported { value: SizedPicture { picture, stated_width }, warnings: Vec::new() })
}

/// Reads an unsigned integer of `length` bytes at offset `at`.
fn number(bytes: &[u8], at: usize, length: usize, is_big_endian: bool) -> Option<usize> {
    let (digits, shift_in) =
        (bytes.get(at..at.checked_add(length)?)?.iter(), |value: usize, &byte: &u8| value << 8 | usize::from(byte));
    Some(if is_big_endian { digits.fold(0, shift_in) } else { digits.rev().fold(0, shift_in) })
}

/// Pixels per metre, from a JPEG's JFIF header or a PNG's pHYs chunk.
fn header_density(bytes: &[u8]) -> Option<f32> {
    if bytes.starts_with(JPEG_START) {
        let unit = [None, Some(INCH), Some(0.01)].get(usize::from(*bytes.get(13)?)).copied()??;
        return Some(number(bytes, 14, 2, true)? as f32 / unit).filter(|_| bytes[6..].starts_with(b"JFIF"));
    }
    let mut chunk = 8_usize;
    while bytes.get(chunk..)?.get(4..8)? != b"pHYs" {
        chunk = number(bytes, chunk, 4, true)?.checked_add(chunk + 12)?;
    }
    Some(number(bytes, chunk + 8, 4, true)? as f32).filter(|_| bytes.get(chunk + 16) == Some(&1))
}

/// Pixels per metre, from Exif's XResolution and ResolutionUnit.
fn exif_density(tiff: &[u8]) -> Option<f32> {
    let read = |at, length| number(tiff, at, length, tiff.starts_with(b"MM"));
    let directory = read(4, 4)?;
    let field = |tag| {
        (0..read(directory, 2)?).map(|index| directory + 2 + 12 * index).find(|&entry| read(entry, 2) == Some(tag))
    };
    let fraction = read(field(0x011a)? + 8, 4)?;
    let unit = if field(0x0128).and_then(|entry| read(entry + 8, 2)) == Some(3) { 0.01 } else { INCH };
    Some(read(fraction, 4)? as f32 / read(fraction + 4, 4)? as f32 / unit)
}

#[cfg(test)]
mod tests {
    use super::*;
    use image::codecs::jpeg::{JpegEncoder, PixelDensity};
    use image::{ImageEncoder, RgbImage};

    fn jpeg(dpi: Option<u16>, exif: &[u8]) -> Vec<u8> {
        let mut bytes = Vec::new();
        let mut encoder = JpegEncoder::new(&mut bytes);
        if let Some(dpi) = dpi {
            encoder.set_pixel_density(PixelDensity::dpi(dpi));
        }
        encoder.set_exif_metadata(exif.to_vec()).unwrap();
        encoder.encode_image(&RgbImage::new(600, 300)).unwrap();
        bytes
    }

    fn width_mm(bytes: Vec<u8>) -> f32 {
        (1e4 * parse_raster(bytes).unwrap().value.width()).round() / 10.0
    }

    #[test]
    fn a_picture_is_as_wide_as_its_header_says() {
        assert_eq!(width_mm(jpeg(Some(300), &[])), 50.8);
        assert_eq!(width_mm(jpeg(None, &[])), 101.6);
        // This Exif block says that the picture is rotated by 90°, and has 200 pixels to the inch.
        let exif = b"MM\0*\0\0\0\x08\0\x02\x01\x12\0\x03\0\0\0\x01\0\x06\0\0\x01\x1a\0\x05\0\0\0\x01\0\0\0\x26\0\0\0\0\0\0\0\xc8\0\0\0\x01";
        assert_eq!(width_mm(jpeg(None, exif)), 38.1);
        assert_eq!(
            header_density(b"\x89PNG\r\n\x1a\n\0\0\0\x01IHDR.crc.\0\0\0\x09pHYs\0\0\x27\x10\0\0\x27\x10\x01"),
            Some(10_000.0)
        );
    }

    #[test]
    fn a_picture_cut_short_is_refused() {
        let whole = jpeg(None, &[]);
        assert!(parse_raster(whole[..whole.len() - 200].to_vec()).is_err());
    }
}
