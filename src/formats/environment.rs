//! Reads an environment from a Radiance HDR picture in latitude and longitude.

use crate::disk;
use crate::error::{Error, Result, ensure};
use glam::{UVec2, Vec3};
use std::path::Path;
use zune_hdr::HdrDecoder;
use zune_hdr::zune_core::bytestream::ZCursor;

pub(crate) const EXTENSION: &str = "hdr";
const MAX_MEGABYTES: u64 = 200;
const MAX_WIDTH: usize = 8192;

/// Linear light, in rows from the zenith down.
pub(crate) struct Panorama {
    pub size: UVec2,
    pub pixels: Vec<Vec3>,
}

pub(crate) fn read(path: &Path) -> Result<Panorama> {
    let bytes = disk::read(path, MAX_MEGABYTES)?;
    parse(&bytes).map_err(|error| error.in_file(path))
}

fn parse(bytes: &[u8]) -> Result<Panorama> {
    ensure!(bytes.starts_with(b"#?"), "it is not a Radiance HDR picture");
    let damaged = |_| Error::new("it is damaged or cut short");
    let mut decoder = HdrDecoder::new(ZCursor::new(bytes));
    decoder.decode_headers().map_err(damaged)?;
    let (width, height) = decoder.dimensions().unwrap_or_default();
    ensure!(width <= MAX_WIDTH, "it is {width} pixels wide, and the limit is {MAX_WIDTH}");
    ensure!(
        height > 0 && (3 * height..=5 * height).contains(&(2 * width)),
        "it is {width} x {height} pixels, and an environment is a panorama twice as wide as it is high"
    );
    let levels = decoder.decode().map_err(damaged)?;
    let pixels: Vec<Vec3> = levels.as_chunks().0.iter().map(|&pixel| Vec3::from(pixel).min(Vec3::splat(1e9))).collect();
    ensure!(pixels.iter().any(|pixel| pixel.max_element() > 0.0), "it is black all over");
    Ok(Panorama { size: UVec2::new(width as u32, height as u32), pixels })
}
