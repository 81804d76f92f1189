//! A glTF material, as the colour, metalness and roughness that a model stores at each vertex.

use super::data::File;
use super::document::{index, number, numbers};
use crate::error::Result;
use glam::{Affine2, Vec2, Vec3, Vec4};
use serde_json::Value;

/// The share of light that a material other than a metal reflects when seen face on.
const DIELECTRIC: f32 = 0.04;

/// The material's JSON, which is null for a primitive that has none.
#[derive(Clone, Copy)]
pub(super) struct Material<'a>(&'a Value);

impl<'a> Material<'a> {
    pub fn of(file: &'a File, primitive: &Value) -> Self {
        Self(index(&primitive["material"]).map_or(&Value::Null, |material| &file.document["materials"][material]))
    }

    fn specular_glossiness(self) -> Option<&'a Value> {
        self.0["extensions"].get("KHR_materials_pbrSpecularGlossiness")
    }

    /// The references to the colour texture, and to the map of how the surface reflects. Either may be null.
    pub fn textures(self) -> [&'a Value; 2] {
        match self.specular_glossiness() {
            Some(own) => [&own["diffuseTexture"], &own["specularGlossinessTexture"]],
            None => ["baseColorTexture", "metallicRoughnessTexture"].map(|name| &self.0["pbrMetallicRoughness"][name]),
        }
    }

    /// The alpha of the colour texture under which the surface is cut away.
    pub fn cutoff(self) -> f32 {
        match self.0["alphaMode"].as_str() {
            Some("MASK") => number(&self.0["alphaCutoff"], 0.5),
            Some("BLEND") => 0.5,
            _ => 0.0,
        }
    }

    /// The linear colour, the metalness and the roughness, where the map has this texel. Its levels are from 0 to 1.
    pub fn surface(self, texel: Vec4) -> (Vec3, f32, f32) {
        let Some(own) = self.specular_glossiness() else {
            let own = &self.0["pbrMetallicRoughness"];
            let is_plain = self.0.is_null() || self.0["extensions"]["KHR_materials_unlit"].is_object();
            let [metallic, roughness] = match is_plain {
                true => [0.0, 0.6],
                false => {
                    [number(&own["metallicFactor"], 1.0) * texel.z, number(&own["roughnessFactor"], 1.0) * texel.y]
                }
            };
            return (numbers(&own["baseColorFactor"], 1.0).into(), metallic, roughness);
        };
        let diffuse = Vec3::from(numbers(&own["diffuseFactor"], 1.0));
        let specular = Vec3::from(numbers(&own["specularFactor"], 1.0)) * texel.truncate().powf(2.2);
        // A metal reflects 0.5 or more and has no diffuse colour. Exporters leave the specular factor at its default
        // of one on matte materials too, so the diffuse colour decides where there is one.
        let shine = ((specular.max_element() - DIELECTRIC) / (0.5 - DIELECTRIC)).clamp(0.0, 1.0);
        let metallic = shine * (1.0 - diffuse.max_element() / specular.max_element().max(DIELECTRIC)).clamp(0.0, 1.0);
        (diffuse.lerp(specular, metallic), metallic, 1.0 - number(&own["glossinessFactor"], 1.0) * texel.w)
    }
}

/// The image of the texture that `reference` names. One in an extension's format is taken if there is no other.
pub(super) fn image_of(file: &File, reference: &Value) -> Option<usize> {
    let texture = &file.document["textures"][index(&reference["index"])?];
    let (extensions, webp) = (texture["extensions"].as_object(), &texture["extensions"]["EXT_texture_webp"]);
    [texture, webp]
        .into_iter()
        .chain(extensions.into_iter().flat_map(|all| all.values()))
        .find_map(|own| index(&own["source"]))
}

/// Each vertex's coordinates in a texture, from its top left, with any `KHR_texture_transform` applied.
pub(super) fn places_in(file: &File, primitive: &Value, reference: &Value) -> Result<Vec<Vec2>> {
    let by = &reference["extensions"]["KHR_texture_transform"];
    let moved = Affine2::from_scale_angle_translation(
        numbers(&by["scale"], 1.0).into(),
        -number(&by["rotation"], 0.0),
        numbers(&by["offset"], 0.0).into(),
    );
    let set = index(&by["texCoord"]).or(index(&reference["texCoord"])).unwrap_or(0);
    let uvs = file.items_at::<2>(&primitive["attributes"][format!("TEXCOORD_{set}")])?;
    Ok(uvs.into_iter().map(|uv| moved.transform_point2(uv.into())).collect())
}
