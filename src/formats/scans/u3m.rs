//! U3M 1.0 and 1.1: a fabric's textures and physics, as JSON beside its files or zipped with them.

use super::archive::Archive;
use super::fab::{self, number};
use super::{as_amounts, gloss_of, in_linear_light, mean, scanned, take};
use crate::disk;
use crate::error::{Error, Result, ensure};
use crate::formats::registry::{Format, Handler};
use crate::formats::{Imported, picture};
use crate::scene::srgb::{encoded, linear};
use crate::scene::{Fabric, Look, Source};
use glam::{Vec2, Vec3};
use image::{Rgb, Rgb32FImage, RgbaImage, imageops};
use serde_json::Value;
use std::path::Path;

inventory::submit! {
    Format { name: "U3M fabric", extensions: &["u3m", "u3ma"], handler: Handler::Fabric(read) }
}

const MAX_MEGABYTES: u64 = 500;

/// One side of a fabric, and the files that it names.
struct Side<'a> {
    channels: &'a Value,
    file: &'a dyn Fn(&str) -> Result<Vec<u8>>,
    warnings: &'a mut Vec<String>,
}

/// A colour of the file is in sRGB, from 0 to 1.
fn colour(value: &Value) -> Option<Vec3> {
    let [red, green, blue] = ["r", "g", "b"].map(|key| number(&value[key]));
    Some(Vec3::new(red?, green?, blue?))
}

/// The picture as one straight repeat. A mirrored one is doubled, and the normals of its mirror image are turned too.
fn straightened(mut picture: Rgb32FImage, image: &Value, is_normals: bool) -> Rgb32FImage {
    for (axis, _) in mirrored(image).into_iter().enumerate().filter(|own| own.1) {
        let (width, height) = picture.dimensions();
        let pixel = |x: u32, y: u32| {
            let mut own = picture[(x.min(2 * width - 1 - x), y.min(2 * height - 1 - y))];
            if is_normals && (x >= width || y >= height) {
                own[axis] = 1.0 - own[axis];
            }
            own
        };
        picture = Rgb32FImage::from_fn(width << (1 - axis), height << axis, pixel);
    }
    let [width, height] = [picture.width(), picture.height()].map(|side| side.min(super::LARGEST));
    imageops::resize(&picture, width, height, imageops::FilterType::Triangle)
}

fn mirrored(image: &Value) -> [bool; 2] {
    let mode = image["repeat"]["mode"].as_str().unwrap_or_default();
    ['x', 'y'].map(|axis| mode.starts_with("mirror_") && mode.contains(axis))
}

impl Side<'_> {
    fn texture(&mut self, channel: &str, decode: fn(Vec<u8>) -> Result<RgbaImage>) -> Option<RgbaImage> {
        let name = self.channels[channel]["texture"]["image"]["path"].as_str()?;
        let read = (self.file)(name).and_then(|bytes| decode(bytes).map_err(|error| error.about(name)));
        read.inspect_err(|error| self.warnings.push(format!("its {channel} texture is left out: {error}"))).ok()
    }

    /// The mean of a channel of one number.
    fn amount(&mut self, channel: &str) -> Option<f32> {
        let (own, picture) = (&self.channels[channel], self.texture(channel, picture::levels));
        if own["texture"].is_object() {
            let [factor, offset] = ["factor", "offset"].map(|key| number(&own["texture"][key]));
            return Some(
                mean(&as_amounts(picture?)).element_sum() / 3.0 * factor.unwrap_or(1.0) + offset.unwrap_or(0.0),
            );
        }
        number(&own["constant"])
    }

    /// The base colour's texture, combined with its constant.
    fn colours(&mut self) -> Option<Rgb32FImage> {
        let (own, mut pixels) =
            (&self.channels["basecolor"], super::reduced(self.texture("basecolor", picture::colours)?));
        let (mode, factor) = (own["texture"]["mode"].as_str().unwrap_or("multiply"), colour(&own["texture"]["factor"]));
        let constant = colour(&own["constant"]).unwrap_or(Vec3::splat(f32::from(mode == "multiply")));
        for pixel in pixels.pixels_mut() {
            let level = Vec3::from([0, 1, 2].map(|k| f32::from(pixel[k]) / 255.0)) * factor.unwrap_or(Vec3::ONE);
            let screened = 1.0 - 2.0 * (1.0 - level) * (1.0 - constant);
            let mixed = match mode {
                "add" => level + constant,
                "subtract" => level - constant,
                "divide" => level / constant.max(Vec3::splat(1e-3)),
                "max" => level.max(constant),
                "min" => level.min(constant),
                "overlay" => Vec3::select(level.cmplt(Vec3::splat(0.5)), 2.0 * level * constant, screened),
                _ => level * constant,
            };
            (0..3).for_each(|k| pixel[k] = (255.0 * mixed[k]).round() as u8);
        }
        Some(straightened(in_linear_light(pixels), &own["texture"]["image"], false))
    }

    /// `metres` is the length of the unit in which the file gives the size of a texture.
    fn look(&mut self, metres: f32) -> Result<Look> {
        let size = |channel: &str| {
            let image = &self.channels[channel]["texture"]["image"];
            let repeats = Vec2::from(mirrored(image).map(|own| 1.0 + f32::from(own)));
            Some(Vec2::new(number(&image["width"])?, number(&image["height"])?) * metres * repeats)
        };
        let (sizes, base, normal) =
            (["basecolor", "normal"].map(size), &self.channels["basecolor"], &self.channels["normal"]);
        let constant = colour(&base["constant"]).filter(|_| !base["texture"].is_object());
        let constant = constant.map(|own| linear((255.0 * own).to_array().map(|level| level.round() as u8)));
        let mut look = constant.map_or(Fabric::default(), |own| Fabric::default().dyed(encoded(own))).look;
        let (colours, mut normals) = (self.colours(), self.texture("normal", picture::levels).map(as_amounts));
        if let (Some([own, other]), Some(_)) = (sizes[0].zip(sizes[1]).map(<[Vec2; 2]>::from), &colours)
            && (own / other - 1.0).abs().max_element() > 0.02
            && normals.take().is_some()
        {
            self.warnings
                .push("its normal texture is left out, since it repeats at another size than its colours".to_owned());
        }
        let strength = number(&normal["texture"]["scale"]).unwrap_or(1.0);
        normals.iter_mut().flat_map(|own| own.iter_mut()).for_each(|level| *level = 0.5 + (*level - 0.5) * strength);
        let normals = normals.map(|own| straightened(own, &normal["texture"]["image"], true));
        let plain = || {
            Some(Rgb32FImage::from_pixel(1, 1, Rgb(constant?.to_array()))).zip(sizes[1]).filter(|_| normals.is_some())
        };
        if let Some((colours, size)) = colours.map(|own| (own, sizes[0].unwrap_or_default())).or_else(plain) {
            look = scanned(&look, size, &colours, normals.as_ref())?;
        }
        if number(&base["texture"]["image"]["repeat"]["rotation"]).is_some_and(|own| own != 0.0) {
            self.warnings
                .push("its texture is turned, and is shown straight; turn the grain of the panels instead".to_owned());
        }
        look.gloss = self.amount("roughness").map_or(look.gloss, gloss_of);
        look.sheen = self.amount("sheen_value").filter(|&own| own > 0.0).map_or(look.sheen, |own| own.min(1.0));
        let openness = self.amount("alpha").map_or(0.0, |alpha| 1.0 - alpha);
        look.sheerness = if openness > 0.03 { openness.min(Look::SHEERNESS.max) } else { 0.0 };
        Ok(look)
    }
}

fn parse(bytes: &[u8], stem: String, file: &dyn Fn(&str) -> Result<Vec<u8>>) -> Result<Imported<Fabric>> {
    let (document, mut warnings) = (fab::json(bytes)?, Vec::new());
    let (material, version) = (&document["material"], number(&document["schema"]));
    ensure!(material.is_object(), "it is not a U3M file, since it has no material");
    let name = material["name"].as_str().filter(|own| !own.trim().is_empty()).map_or(stem, str::to_owned);
    let mut fabric = Fabric { name, source: Source::Own, ..Fabric::default() };
    if let Some(channels) = ["front", "back", "side"].map(|key| &material[key]).into_iter().find(|own| own.is_object())
    {
        // Version 1.0 gives sizes in centimetres, and later ones in millimetres.
        let metres = if version == Some(1.0) { 0.01 } else { 0.001 };
        fabric.look = Side { channels, file, warnings: &mut warnings }.look(metres)?;
    }
    if material["front"].is_object() && material["back"].is_object() && material["front"] != material["back"] {
        warnings.push("its back has textures of its own, and is shown with those of its front".to_owned());
    }
    let physics = &material["physics"];
    let measured = physics["devices"]["fab"].as_str().filter(|&name| name != "null").map(|name| {
        fab::json(&file(name)?)
            .and_then(|own| fab::apply(&own, &mut fabric, &mut warnings))
            .map_err(|error| error.about(name))
    });
    match measured {
        Some(Ok(())) => {}
        Some(Err(error)) => warnings.push(format!("it stretches and bends as a muslin does: {error}")),
        None => warnings.push("it has no measured physics, so it stretches and bends as a muslin does".to_owned()),
    }
    take(&mut fabric.weight_gsm, number(&physics["weight"]), Fabric::WEIGHT, "its weight", &mut warnings);
    take(&mut fabric.thickness_mm, number(&physics["thickness"]), Fabric::THICKNESS, "its thickness", &mut warnings);
    fabric.validate().map(|()| Imported { value: fabric, warnings })
}

fn read(path: &Path) -> Result<Imported<Fabric>> {
    let (bytes, stem) = (disk::read(path, MAX_MEGABYTES)?, disk::stem(path));
    let read = if bytes.starts_with(b"PK") || disk::extension(path) == "u3ma" {
        Archive::open(&bytes).and_then(|archive| {
            // An archive from a Mac has a hidden copy of each file's attributes.
            let documents =
                archive.names().filter(|name| name.to_lowercase().ends_with(".u3m") && !name.contains("__MACOSX"));
            let name =
                documents.min_by_key(|name| name.len()).ok_or_else(|| Error::new("the archive has no .u3m file"))?;
            let folder = &name[..name.rfind('/').map_or(0, |slash| slash + 1)];
            parse(&archive.read(name)?, stem, &|own| archive.read(&format!("{folder}{}", own.trim_start_matches("./"))))
        })
    } else {
        let beside =
            |name: &str| disk::linked(path, name).map_err(|_| Error::new(format!("{name} is not in its folder")));
        parse(&bytes, stem, &|name| disk::read(&beside(name)?, MAX_MEGABYTES))
    };
    read.map_err(|error| error.in_file(path))
}
