//! Scanned fabrics: U3M with its measured physics, a set of PBR maps, or one photograph.

mod archive;
mod fab;
pub(crate) mod maps;
#[cfg(test)]
pub(super) mod tests;
mod tiling;
mod u3m;

use crate::error::Result;
use crate::scene::srgb::{encoded, linear};
use crate::scene::{Look, Picture, Range, Scan, Stripe, Structure};
use glam::{Vec2, Vec3};
use image::{DynamicImage, Rgb, Rgb32FImage, RgbaImage, imageops};
use std::sync::Arc;

/// A scan's pictures are scaled down to this many pixels each way.
const LARGEST: u32 = 2048;

fn reduced(pixels: RgbaImage) -> RgbaImage {
    let [width, height] = [pixels.width(), pixels.height()].map(|side| side.min(LARGEST));
    if (width, height) == pixels.dimensions() { pixels } else { imageops::thumbnail(&pixels, width, height) }
}

fn in_linear_light(pixels: RgbaImage) -> Rgb32FImage {
    let (pixels, table): (_, Vec<f32>) = (reduced(pixels), (0..=255).map(|level| linear([level; 3]).x).collect());
    Rgb32FImage::from_fn(pixels.width(), pixels.height(), |x, y| {
        Rgb([0, 1, 2].map(|k| table[usize::from(pixels[(x, y)][k])]))
    })
}

/// A picture whose levels are amounts, from 0 to 1.
fn as_amounts(pixels: RgbaImage) -> Rgb32FImage {
    DynamicImage::from(reduced(pixels)).into_rgb32f()
}

fn mean(picture: &Rgb32FImage) -> Vec3 {
    let sum: glam::DVec3 = picture.pixels().map(|pixel| Vec3::from(pixel.0).as_dvec3()).sum();
    (sum / f64::from(picture.width() * picture.height())).as_vec3()
}

fn stored(picture: &Rgb32FImage) -> Result<Arc<Picture>> {
    let pixel =
        |x, y| Some(encoded(picture[(x, y)].0.into())).map_or([0; 4], |[red, green, blue]| [red, green, blue, 255]);
    let pixels = RgbaImage::from_fn(picture.width(), picture.height(), |x, y| image::Rgba(pixel(x, y)));
    super::picture::encoded(pixels, true).map(Arc::new)
}

/// The look of `like` with a scan in place of its yarns. `size` is in metres, and `normals` is an OpenGL normal map.
fn scanned(like: &Look, size: Vec2, colours: &Rgb32FImage, normals: Option<&Rgb32FImage>) -> Result<Look> {
    Scan::SIZE.check_all((1000.0 * size).to_array())?;
    let (colour, level) = (encoded(mean(colours)), Rgb32FImage::from_pixel(1, 1, Rgb([0.5, 0.5, 1.0])));
    let scan = Scan { size, mean: colour, colours: stored(colours)?, normals: stored(normals.unwrap_or(&level))? };
    let structure = if like.structure == Structure::Net { Structure::Woven } else { like.structure };
    let stripes = vec![Stripe { colour, yarns: 1 }];
    Ok(Look { structure, stripes, weft_stripes: Vec::new(), scan: Some(scan), ..like.clone() })
}

/// The gloss at which `export/model.rs` would write this roughness.
fn gloss_of(roughness: f32) -> f32 {
    ((1.0 - roughness) / 0.58).clamp(0.0, 1.0)
}

/// Sets a figure from a file. One that no cloth has is left out, and one that is past the limit is held to it.
fn take(figure: &mut f32, read: Option<f32>, range: Range, what: &str, warnings: &mut Vec<String>) -> bool {
    let Some(value) = read else { return false };
    let (Range { min, max, unit, .. }, is_absurd) = (range, !(range.min / 10.0..=10.0 * range.max).contains(&value));
    if !is_absurd {
        *figure = value.clamp(min, max);
    }
    if *figure != value {
        warnings.push(format!("{what} is {value:.2} {unit}, which is not from {min} to {max}, so {figure} is used"));
    }
    !is_absurd
}
