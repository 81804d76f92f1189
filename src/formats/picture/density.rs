//! The resolution that a picture file states.

use super::{INCH, JPEG_START};
use crate::scene::Picture;
use image::ImageDecoder;

/// The resolution across the picture for `axis` 0, and down it for 1.
pub(super) fn pixels_per_metre(bytes: &[u8], axis: usize) -> Option<f32> {
    let in_exif = || {
        let exif = Picture::decoder(bytes).ok()?.exif_metadata().ok()??;
        exif_density(exif.strip_prefix(b"Exif\0\0").unwrap_or(&exif), axis)
    };
    // A TIFF file is laid out as an Exif block is.
    let is_tiff = bytes.starts_with(b"II*") || bytes.starts_with(b"MM\0*");
    let stated = if is_tiff { exif_density(bytes, axis) } else { header_density(bytes, axis).or_else(in_exif) };
    stated.filter(|density| density.is_finite() && *density > 10.0 / INCH)
}

/// Reads an unsigned integer of `length` bytes at offset `at`.
fn number(bytes: &[u8], at: usize, length: usize, is_big_endian: bool) -> Option<usize> {
    let (digits, shift_in) =
        (bytes.get(at..at.checked_add(length)?)?.iter(), |value: usize, &byte: &u8| value << 8 | usize::from(byte));
    Some(if is_big_endian { digits.fold(0, shift_in) } else { digits.rev().fold(0, shift_in) })
}

/// Pixels per metre, from a JPEG's JFIF header or a PNG's pHYs chunk.
pub(super) fn header_density(bytes: &[u8], axis: usize) -> Option<f32> {
    if bytes.starts_with(JPEG_START) {
        let unit = [None, Some(INCH), Some(0.01)].get(usize::from(*bytes.get(13)?)).copied()??;
        return Some(number(bytes, 14 + 2 * axis, 2, true)? as f32 / unit).filter(|_| bytes[6..].starts_with(b"JFIF"));
    }
    let mut chunk = 8_usize;
    while bytes.get(chunk..)?.get(4..8)? != b"pHYs" {
        chunk = number(bytes, chunk, 4, true)?.checked_add(chunk + 12)?;
    }
    Some(number(bytes, chunk + 8 + 4 * axis, 4, true)? as f32).filter(|_| bytes.get(chunk + 16) == Some(&1))
}

/// Pixels per metre, from Exif's XResolution or YResolution, and its ResolutionUnit.
fn exif_density(tiff: &[u8], axis: usize) -> Option<f32> {
    let read = |at, length| number(tiff, at, length, tiff.starts_with(b"MM"));
    let directory = read(4, 4)?;
    let field = |tag| {
        (0..read(directory, 2)?).map(|index| directory + 2 + 12 * index).find(|&entry| read(entry, 2) == Some(tag))
    };
    let fraction = read(field(0x011a + axis)? + 8, 4)?;
    let unit = match field(0x0128).and_then(|entry| read(entry + 8, 2)) {
        Some(1) => return None,
        Some(3) => 0.01,
        _ => INCH,
    };
    Some(read(fraction, 4)? as f32 / read(fraction + 4, 4)? as f32 / unit)
}
