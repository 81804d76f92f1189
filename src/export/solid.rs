//! Writes the body or a prop as a node of a glTF file.

use crate::fabric::linear;
use crate::formats::gltf::write::{Primitive, Writer};
use crate::geometry::mesh::pick;
use crate::scene::Model;
use glam::Vec3;
use serde_json::json;
use std::collections::{BTreeMap, HashMap};

/// It has one primitive for each texture and finish.
pub(super) fn node(file: &mut Writer, name: &str, model: &Model) -> Option<usize> {
    let mut groups: BTreeMap<_, Vec<[u32; 3]>> = BTreeMap::new();
    for &triangle in &model.triangles {
        let [first, ..] = pick(&model.vertices, triangle);
        groups.entry((first.picture, [first.metallic, first.roughness].map(f32::to_bits))).or_default().push(triangle);
    }
    let primitive = |((picture, finish), triangles): ((u8, [u32; 2]), Vec<[u32; 3]>)| {
        let (mut own, mut numbers) = (Primitive::default(), HashMap::new());
        for triangle in triangles {
            let corners = triangle.map(|index| {
                *numbers.entry(index).or_insert_with(|| {
                    let vertex = &model.vertices[index as usize];
                    own.shape.positions.push(vertex.position);
                    own.normals.push(vertex.normal);
                    own.colours.push(linear(vertex.colour));
                    own.uvs[0].extend((picture > 0).then_some(vertex.uv));
                    own.normals.len() as u32 - 1
                })
            });
            own.shape.triangles.push(corners);
        }
        let is_plain = own.colours.iter().all(|&colour| colour == own.colours[0]);
        let colour = if is_plain { std::mem::take(&mut own.colours)[0] } else { Vec3::ONE };
        let [metallic, roughness] = finish.map(f32::from_bits);
        let surface =
            json!({ "baseColorFactor": colour.extend(1.0), "metallicFactor": metallic, "roughnessFactor": roughness });
        let mut material = json!({ "name": name, "pbrMetallicRoughness": surface });
        if let Some(picture) = picture.checked_sub(1).map(|index| &model.pictures[usize::from(index)]) {
            material["pbrMetallicRoughness"]["baseColorTexture"] =
                json!({ "index": file.texture(&picture.bytes, true) });
            material["alphaMode"] = json!("MASK");
        }
        Primitive { material: file.add("materials", material), ..own }
    };
    let primitives: Vec<Primitive> = groups.into_iter().map(primitive).collect();
    file.node(name, &primitives, &[])
}
