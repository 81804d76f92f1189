//! Makes a photograph of a fabric repeat without a seam.

use glam::{Vec2, Vec3};
use image::{Rgb, Rgb32FImage, imageops};

/// The share of each side over which the photograph's two ends are blended.
const OVERLAP: f32 = 0.1;
/// The least share of each side that is kept.
const LEAST_KEPT: f32 = 0.5;

/// Divides out light that changes steadily across the picture or falls off towards its edges. It is taken to be a
/// quadratic along each axis, so a check or a print is kept.
pub(super) fn evenly_lit(picture: &Rgb32FImage) -> Rgb32FImage {
    // These are the first and second Legendre polynomials of each axis.
    let terms = |x: u32, y: u32| {
        let at = 2.0 * (Vec2::new(x as f32, y as f32) + 0.5)
            / Vec2::new(picture.width() as f32, picture.height() as f32)
            - 1.0;
        glam::Vec4::from((at, 1.5 * at * at - 0.5))
    };
    let level = |pixel: &Rgb<f32>| pixel.0.iter().sum::<f32>();
    let moments: glam::DVec4 =
        picture.enumerate_pixels().map(|(x, y, pixel)| (terms(x, y) * level(pixel)).as_dvec4()).sum();
    let total: f64 = picture.pixels().map(|pixel| f64::from(level(pixel))).sum();
    let slopes = (moments / total.max(1e-9)).as_vec4() * glam::vec4(3.0, 3.0, 5.0, 5.0);
    Rgb32FImage::from_fn(picture.width(), picture.height(), |x, y| {
        Rgb((Vec3::from(picture[(x, y)].0) / (1.0 + slopes.dot(terms(x, y))).max(0.3)).to_array())
    })
}

/// Cuts the picture where it looks most as it does at its left edge, so that yarns and checks run on, and blends the two.
fn seamless_across(picture: &Rgb32FImage) -> Rgb32FImage {
    let ((width, height), at) = (picture.dimensions(), |x: u32, y: u32| Vec3::from(picture[(x, y)].0));
    let overlap = (OVERLAP * width as f32) as u32;
    let difference = |repeat: u32| {
        let rows = (0..height).step_by(height as usize / 97 + 1);
        let sum: f32 = rows.flat_map(|y| (0..overlap).map(move |x| at(x, y).distance_squared(at(x + repeat, y)))).sum();
        // Of two cuts that match as well, the one that keeps more is better.
        (sum + 1e-6) / (repeat as f32).sqrt()
    };
    let repeats = ((LEAST_KEPT * width as f32).ceil() as u32..=width - overlap).map(|own| (own, difference(own)));
    let repeat = repeats.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(width, |own| own.0);
    let blended = |x: u32, y: u32| at(x + repeat, y).lerp(at(x, y), (x as f32 + 0.5) / overlap as f32);
    Rgb32FImage::from_fn(repeat, height, |x, y| Rgb(if x < overlap { blended(x, y) } else { at(x, y) }.to_array()))
}

pub(super) fn seamless(picture: &Rgb32FImage) -> Rgb32FImage {
    imageops::rotate270(&seamless_across(&imageops::rotate90(&seamless_across(picture))))
}
