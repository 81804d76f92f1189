//! Reads the meshes of a glTF or GLB file's default scene in world space, with their colours and textures.

mod animation;
pub(crate) mod avatar;
mod compression;
mod data;
mod document;
mod material;
mod nodes;
#[cfg(test)]
mod tests;
pub(crate) mod write;

use super::model::{Builder, MAX_MEGABYTES};
use crate::disk;
use crate::error::Result;
use crate::formats::registry::{Format, Handler};
use crate::scene::srgb;
use crate::scene::{ModelVertex, Picture};
use data::File;
use glam::{Vec3, Vec4};
use image::RgbaImage;
use material::{Material, image_of, places_in};
use nodes::{Hierarchy, Shape};
use std::collections::HashMap;
use std::path::Path;

inventory::submit! {
    Format { name: "glTF", extensions: &["glb", "gltf"], handler: Handler::Model(read) }
}

struct Reader<'a> {
    file: &'a File<'a>,
    builder: &'a mut Builder,
    /// Maps of metalness and roughness by image index, scaled to 256 pixels square. They are sampled only at the vertices.
    maps: HashMap<usize, Option<RgbaImage>>,
}

pub(super) fn read(path: &Path, builder: &mut Builder) -> Result<()> {
    let add_scene = |file: File| {
        let mut reader = Reader { file: &file, builder, maps: HashMap::new() };
        Hierarchy::of(&file)?.for_each_shape(&file, |shape| reader.add(&shape))
    };
    File::parse(&disk::read(path, MAX_MEGABYTES)?, path).and_then(add_scene).map_err(|error| error.in_file(path))
}

impl Reader<'_> {
    fn add(&mut self, shape: &Shape) -> Result<()> {
        let (file, primitive) = (self.file, shape.primitive);
        let (material, colours) =
            (Material::of(file, primitive), file.items_at::<3>(&primitive["attributes"]["COLOR_0"])?);
        let [base, map] = material.textures();
        let (uvs, map_uvs) = (places_in(file, primitive, base)?, places_in(file, primitive, map)?);
        let picture = image_of(file, base)
            .map_or(0, |image| self.builder.picture(&image.to_string(), material.cutoff(), || file.image(image)));
        let decode = |image| {
            Some(image::imageops::thumbnail(&Picture::new(file.image(image).ok()?).ok()?.decode().ok()?, 256, 256))
        };
        let map =
            image_of(file, map).and_then(|image| self.maps.entry(image).or_insert_with(|| decode(image)).as_ref());
        let unmapped = material.surface(Vec4::ONE);
        let vertex = |(index, &source): (usize, &usize)| {
            let texel = map.zip(map_uvs.get(source)).map(|(map, uv)| map[(uv.fract_gl() * 255.0).as_uvec2().into()]);
            let (tint, metallic, roughness) =
                texel.map_or(unmapped, |texel| material.surface(Vec4::from(texel.0.map(f32::from)) / 255.0));
            ModelVertex {
                position: shape.positions[index],
                normal: shape.normals.get(index).copied().unwrap_or_default(),
                uv: uvs.get(source).copied().unwrap_or_default(),
                colour: srgb::encoded(tint * colours.get(source).map_or(Vec3::ONE, |&colour| colour.into())),
                picture,
                metallic,
                roughness,
            }
        };
        let model = &mut self.builder.model;
        let first = model.vertices.len() as u32;
        model.vertices.extend(shape.sources.iter().enumerate().map(vertex));
        model.triangles.extend(shape.triangles.iter().map(|triangle| triangle.map(|corner| first + corner)));
        Ok(())
    }
}
