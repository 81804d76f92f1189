//! An OBJ file with its MTL materials, as a model.

use super::model::{Builder, MAX_MEGABYTES};
use super::obj::{self, Corner};
use crate::disk;
use crate::error::Result;
use crate::formats::registry::{Format, Handler};
use crate::scene::ModelVertex;
use crate::scene::srgb;
use crate::units::parse_number;
use glam::{Vec2, Vec3};
use std::collections::HashMap;
use std::path::{Path, PathBuf};

inventory::submit! {
    Format { name: "OBJ", extensions: &["obj"], handler: Handler::Model(read) }
}

#[derive(Clone)]
struct Material {
    /// The diffuse colour in linear RGB.
    colour: Vec3,
    metallic: f32,
    roughness: f32,
    /// The path of the MTL file that names the texture, and the texture's name in it.
    texture: Option<(PathBuf, String)>,
}

const PLAIN: Material = Material { colour: Vec3::ONE, metallic: 0.0, roughness: 0.6, texture: None };

/// Strips the options from a texture statement. The file name comes after them, and may contain spaces.
fn without_options(mut text: &str) -> &str {
    while let Some((_, rest)) = text
        .split_once(' ')
        .filter(|(word, _)| word.starts_with('-') || matches!(*word, "on" | "off") || word.parse::<f32>().is_ok())
    {
        text = rest.trim_start();
    }
    text
}

fn add_library(path: &Path, materials: &mut HashMap<String, Material>) -> Result<()> {
    let mut name = String::new();
    for line in disk::read_text(path, 16)?.lines() {
        let Some((keyword, rest)) = line.trim().split_once(char::is_whitespace) else { continue };
        let (keyword, numbers) =
            (keyword.to_lowercase(), rest.split_whitespace().map_while(parse_number).collect::<Vec<_>>());
        if keyword == "newmtl" {
            name = rest.trim().to_lowercase();
        }
        let material = materials.entry(name.clone()).or_insert(PLAIN);
        match (keyword.as_str(), &numbers[..]) {
            ("kd", &[red, green, blue, ..]) => material.colour = Vec3::new(red, green, blue),
            // Blender's relation between the Phong exponent and roughness.
            ("ns", &[exponent]) => material.roughness = 1.0 - (exponent.clamp(0.0, 1000.0) / 1000.0).sqrt(),
            ("pr", &[roughness]) => material.roughness = roughness,
            ("pm", &[metallic]) => material.metallic = metallic,
            ("map_kd", _) => material.texture = Some((path.to_owned(), without_options(rest.trim()).to_owned())),
            _ => {}
        }
    }
    Ok(())
}

pub(super) fn read(path: &Path, builder: &mut Builder) -> Result<()> {
    let (file, mut materials) = (obj::read_whole(path)?, HashMap::new());
    builder.check_capacity(file.triangles.len()).map_err(|error| error.in_file(path))?;
    for library in &file.libraries {
        if let Err(error) = disk::linked(path, library).and_then(|library| add_library(&library, &mut materials)) {
            builder.warnings.push(format!("the colours in {library} are left out: {error}"));
        }
    }
    let mut material = (&PLAIN, 0);
    for (index, triangle) in file.triangles.iter().enumerate() {
        if let Some(name) = file.materials.get(&index) {
            let found = materials.get(&name.to_lowercase()).unwrap_or(&PLAIN);
            let picture = |(library, name): &(PathBuf, String)| {
                builder.picture(name, 0.5, || disk::read(&disk::linked(library, name)?, MAX_MEGABYTES))
            };
            material = (found, found.texture.as_ref().map_or(0, picture));
        }
        let (&Material { colour, metallic, roughness, .. }, picture) = material;
        let vertex = |corner: Corner| ModelVertex {
            position: file.positions[corner.position as usize],
            normal: corner.normal.map_or(Vec3::ZERO, |normal| file.normals[normal as usize].normalize_or_zero()),
            uv: corner.uv.map_or(Vec2::ZERO, |uv| Vec2::Y + file.uvs[uv as usize] * Vec2::new(1.0, -1.0)),
            // Exporters write an arbitrary colour, even black, beside a texture, so a textured material is not tinted.
            colour: file.colours[corner.position as usize].unwrap_or(if picture > 0 {
                [255; 3]
            } else {
                srgb::encoded(colour)
            }),
            picture,
            metallic,
            roughness,
        };
        builder.model.vertices.extend(triangle.map(vertex));
        builder.model.triangles.push([0, 1, 2].map(|k| (3 * index + k) as u32));
    }
    Ok(())
}
