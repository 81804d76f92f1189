//! A fit map's legend, drawn into a picture with the editor's font.

use crate::cloth::fit::FitMap;
use crate::fabric::ramp_colour;
use bevy_egui::egui::epaint::text::{Fonts, TextOptions};
use bevy_egui::egui::{Color32, FontDefinitions, FontId};
use image::{Rgb, RgbImage};

const INK: [u8; 3] = [35, 35, 38];

/// Draws the colour ramp and its labels in the picture's top left corner.
pub(super) fn draw(picture: &mut RgbImage, map: FitMap) {
    let line = (picture.height().min(picture.width()) / 40).max(10);
    let (top, height) = (3 * line, 10 * line);
    for (x, y) in (line..2 * line).flat_map(|x| (0..=height).map(move |y| (x, y))) {
        if let Some(pixel) = picture.get_pixel_mut_checked(x, top + y) {
            *pixel = Rgb(ramp_colour(1.0 - y as f32 / height as f32));
        }
    }
    let mut fonts = Fonts::new(TextOptions::default(), FontDefinitions::default());
    write(picture, &mut fonts, &format!("{}, {}", map.name(), map.unit()), [line, line], line);
    for (step, stop) in (0..).zip(map.stops().into_iter().rev()) {
        write(picture, &mut fonts, &stop.to_string(), [5 * line / 2, top + step * height / 4 - 3 * line / 5], line);
    }
}

/// The picture on a taller one, with a caption in the strip under it.
pub(super) fn captioned(picture: &RgbImage, text: &str) -> RgbImage {
    let size = (picture.height().min(2 * picture.width()) / 32).max(10);
    let mut whole = RgbImage::from_pixel(picture.width(), picture.height() + 2 * size, Rgb([255; 3]));
    image::imageops::replace(&mut whole, picture, 0, 0);
    let mut fonts = Fonts::new(TextOptions::default(), FontDefinitions::default());
    write(&mut whole, &mut fonts, text, [size / 2, picture.height() + size / 3], size);
    whole
}

fn write(picture: &mut RgbImage, fonts: &mut Fonts, text: &str, [left, top]: [u32; 2], size: u32) {
    let galley = fonts.with_pixels_per_point(1.0).layout_no_wrap(
        text.to_owned(),
        FontId::proportional(size as f32),
        Color32::WHITE,
    );
    let atlas = fonts.image();
    for glyph in galley.rows.iter().flat_map(|row| &row.glyphs) {
        let (corner, [min, max]) = ((glyph.pos + glyph.uv_rect.offset).round(), [glyph.uv_rect.min, glyph.uv_rect.max]);
        for (u, v) in (min[0]..max[0]).flat_map(|u| (min[1]..max[1]).map(move |v| (u, v))) {
            let cover = f32::from(atlas[(u.into(), v.into())].a()) / 255.0;
            let (x, y) =
                (left as f32 + corner.x + f32::from(u - min[0]), top as f32 + corner.y + f32::from(v - min[1]));
            if let Some(pixel) = picture.get_pixel_mut_checked(x as u32, y as u32) {
                pixel.0 = [0, 1, 2].map(|k| (f32::from(pixel[k]) * (1.0 - cover) + f32::from(INK[k]) * cover) as u8);
            }
        }
    }
}
