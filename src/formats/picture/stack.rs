//! Pictures as the layers of one texture array, for the GPU or for sampling on the CPU.

use crate::error::Result;
use crate::scene::{Picture, srgb::linear};
use glam::{UVec2, Vec2, Vec3, Vec4};
use image::RgbaImage;
use rayon::prelude::*;
use std::sync::{Arc, LazyLock};

/// The greatest width or height, in pixels, of the texture array that pictures are scaled to.
const LARGEST: u32 = 2048;

/// Pictures at one size with all their mip levels, layer after layer, as sRGB with premultiplied alpha.
pub(crate) struct Stack {
    pub size: UVec2,
    pub levels: u32,
    pub bytes: Vec<u8>,
}

/// [`linear`], from a table.
pub(crate) fn decoded(colour: [u8; 3]) -> Vec3 {
    static LEVELS: LazyLock<[f32; 256]> = LazyLock::new(|| std::array::from_fn(|level| linear([level as u8; 3]).x));
    colour.map(|level| LEVELS[usize::from(level)]).into()
}

impl Stack {
    /// The linear colour with premultiplied alpha at a place in one picture, which wraps. `step` is the size of a pixel
    /// there, and chooses the mip level.
    pub fn at(&self, layer: usize, place: Vec2, step: Vec2) -> Vec4 {
        let side = |level: u32| (self.size >> level).max(UVec2::ONE);
        let before = |level: u32| (0..level).map(|own| side(own).element_product() as usize).sum::<usize>();
        let level = ((1.5 * step * self.size.as_vec2()).length().log2() as u32).min(self.levels - 1);
        let (size, first) = (side(level).as_ivec2(), layer * before(self.levels) + before(level));
        let place = place.fract_gl() * size.as_vec2() - 0.5;
        let texel = |x: i32, y: i32| {
            let at = (place.floor().as_ivec2() + glam::ivec2(x, y)).rem_euclid(size);
            let [red, green, blue, alpha] = self.bytes.as_chunks().0[first + (at.y * size.x + at.x) as usize];
            decoded([red, green, blue]).extend(f32::from(alpha) / 255.0)
        };
        let t = place.fract_gl();
        texel(0, 0).lerp(texel(1, 0), t.x).lerp(texel(0, 1).lerp(texel(1, 1), t.x), t.y)
    }

    pub fn of(pictures: &[Arc<Picture>]) -> Self {
        Self::new(pictures, |own| own.pixels, |own| own.decode())
    }

    pub fn new<T: Sync>(
        pictures: &[T],
        size_of: impl Fn(&T) -> UVec2,
        decode: impl Fn(&T) -> Result<RgbaImage> + Sync,
    ) -> Self {
        let largest = pictures.iter().fold(UVec2::ONE, |size, own| size.max(size_of(own)));
        let size = largest.map(|side| side.next_power_of_two().min(LARGEST));
        let levels = size.max_element().ilog2() + 1;
        let to_linear: Vec<f32> = (0..=255).map(|level| linear([level; 3]).x).collect();
        let layer = |picture: &T| {
            // A picture that no longer decodes is left clear.
            let mut pixels = decode(picture).unwrap_or_else(|_| RgbaImage::new(1, 1));
            if pixels.width().max(pixels.height()) > 2 * LARGEST {
                pixels = image::imageops::thumbnail(
                    &pixels,
                    pixels.width().min(2 * LARGEST),
                    pixels.height().min(2 * LARGEST),
                );
            }
            // Filtering is done on premultiplied linear colour, or edges would take on the colour of transparent pixels.
            let mut light = image::Rgba32FImage::from_fn(pixels.width(), pixels.height(), |x, y| {
                let [red, green, blue, alpha] = pixels[(x, y)].0.map(usize::from);
                image::Rgba(
                    (Vec4::new(to_linear[red], to_linear[green], to_linear[blue], 1.0) * alpha as f32 / 255.0)
                        .to_array(),
                )
            });
            let mut bytes = Vec::new();
            for level in 0..levels {
                let side = (size >> level).max(UVec2::ONE);
                light = image::imageops::resize(&light, side.x, side.y, image::imageops::FilterType::Triangle);
                let encode = |value: f32| to_linear.partition_point(|&level| level < value * 0.996).min(255) as u8;
                bytes.extend(light.pixels().flat_map(|&image::Rgba([r, g, b, a])| {
                    [encode(r), encode(g), encode(b), (255.0 * a).round() as u8]
                }));
            }
            bytes
        };
        Self { size, levels, bytes: pictures.par_iter().map(layer).collect::<Vec<_>>().concat() }
    }
}
