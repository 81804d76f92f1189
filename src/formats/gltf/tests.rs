//! Small glTF files whose right values follow from the specification.

use super::avatar;
use crate::formats::model;
use crate::scene::Model;
use base64::{Engine, engine::general_purpose::STANDARD};
use glam::{Mat4, Vec3, vec3};
use serde_json::{Value, json};
use std::io::Cursor;

const SQUARE: [f32; 18] = [0., 0., 0., 1., 0., 0., 1., 1., 0., 0., 0., 0., 1., 1., 0., 0., 1., 0.];

/// A file of one unit square, to be changed.
struct Gltf(Value);

fn uri(bytes: &[u8]) -> String {
    format!("data:application/octet-stream;base64,{}", STANDARD.encode(bytes))
}

impl Gltf {
    fn square() -> Self {
        let mut file = Self(json!({
            "asset": { "version": "2.0" }, "scene": 0, "scenes": [{ "nodes": [0] }], "nodes": [{ "mesh": 0 }],
            "meshes": [{ "primitives": [{ "attributes": { "POSITION": 0 } }] }],
        }));
        file.floats("VEC3", 3, &SQUARE);
        file
    }

    fn push(&mut self, list: &str, item: Value) -> usize {
        let items = self.0.as_object_mut().unwrap().entry(list).or_insert(json!([])).as_array_mut().unwrap();
        items.push(item);
        items.len() - 1
    }

    fn view(&mut self, bytes: &[u8]) -> usize {
        let buffer = self.push("buffers", json!({ "byteLength": bytes.len(), "uri": uri(bytes) }));
        self.push("bufferViews", json!({ "buffer": buffer, "byteLength": bytes.len() }))
    }

    fn floats(&mut self, kind: &str, width: usize, values: &[f32]) -> usize {
        let view = self.view(bytemuck::cast_slice(values));
        self.push(
            "accessors",
            json!({ "bufferView": view, "componentType": 5126, "type": kind, "count": values.len() / width }),
        )
    }

    fn primitive(&mut self) -> &mut Value {
        &mut self.0["meshes"][0]["primitives"][0]
    }

    /// Reads it as a model, and checks that it has the same shape as an avatar.
    fn read(&self) -> Model {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.gltf");
        std::fs::write(&path, self.0.to_string()).unwrap();
        let (read, (mesh, _)) = (model::read(&path).unwrap(), avatar::read(&path).unwrap().value);
        assert!(read.warnings.is_empty(), "{:?}", read.warnings);
        assert!(mesh.bounds() == read.value.bounds() && mesh.triangles.len() == read.value.triangles.len());
        read.value
    }

    fn assert_spans(&self, triangles: usize, min: Vec3, max: Vec3) {
        let model = self.read();
        assert_eq!(
            (model.triangles.len(), model.bounds().min, model.bounds().max),
            (triangles, min, max),
            "{}",
            self.0
        );
    }

    fn with_material(mut self, material: Value) -> Self {
        self.primitive()["material"] = json!(self.push("materials", material));
        self
    }
}

#[test]
fn what_the_specification_allows_is_not_damaged() {
    let changes: [fn(&mut Gltf); 6] = [
        |file| _ = file.push("scenes", json!({ "name": "empty" })),
        |file| file.0["accessors"][0]["count"] = json!(6.0),
        |file| ["scene", "scenes", "nodes"].iter().for_each(|name| _ = file.0.as_object_mut().unwrap().remove(*name)),
        |file| _ = file.push("textures", json!({})),
        |file| file.0["meshes"][0]["primitives"].as_array_mut().unwrap().push(json!({ "attributes": { "NORMAL": 0 } })),
        |file| {
            let pointer = json!({ "KHR_animation_pointer": { "pointer": "/materials/0/emissiveFactor" } });
            let channel = json!({ "sampler": 0, "target": { "path": "pointer", "extensions": pointer } });
            file.push("animations", json!({ "channels": [channel], "samplers": [{ "input": 0, "output": 0 }] }));
        },
    ];
    for change in changes {
        let mut file = Gltf::square();
        change(&mut file);
        file.assert_spans(2, Vec3::ZERO, vec3(1.0, 1.0, 0.0));
    }
}

#[test]
fn a_morph_applies_at_the_weight_of_the_node_or_else_of_the_mesh() {
    let mut file = Gltf::square();
    file.primitive()["targets"] = json!([{ "POSITION": 0 }]);
    file.0["meshes"][0]["weights"] = json!([1]);
    file.assert_spans(2, Vec3::ZERO, vec3(2.0, 2.0, 0.0));
    file.0["nodes"][0]["weights"] = json!([0.5]);
    file.assert_spans(2, Vec3::ZERO, vec3(1.5, 1.5, 0.0));
}

#[test]
fn each_instance_is_placed_within_its_node() {
    let mut file = Gltf::square();
    let places = file.floats("VEC3", 3, &[0., 0., 0., 2., 0., 0., 4., 0., 0.]);
    file.0["nodes"][0]["extensions"] =
        json!({ "EXT_mesh_gpu_instancing": { "attributes": { "TRANSLATION": places } } });
    file.0["nodes"][0]["scale"] = json!([2, 2, 2]);
    file.assert_spans(6, Vec3::ZERO, vec3(10.0, 2.0, 0.0));
}

#[test]
fn a_skin_applies_its_joints_and_bind_matrices_and_not_its_node() {
    let mut file = Gltf::square();
    file.primitive()["attributes"]["JOINTS_0"] = json!(file.floats("VEC4", 4, &[0.0; 24]));
    file.primitive()["attributes"]["WEIGHTS_0"] = json!(file.floats("VEC4", 4, &[1.0, 0.0, 0.0, 0.0].repeat(6)));
    let binds = file.floats("MAT4", 16, &Mat4::from_scale(Vec3::splat(0.25)).to_cols_array());
    let joint = file.push("nodes", json!({ "translation": [0, 1, 0] }));
    file.0["nodes"][0] = json!({ "mesh": 0, "translation": [9, 9, 9], "skin": 0 });
    file.push("skins", json!({ "joints": [joint], "inverseBindMatrices": binds }));
    file.assert_spans(2, Vec3::Y, vec3(0.25, 1.25, 0.0));
}

#[test]
fn specular_glossiness_gives_red_plastic_and_gold() {
    let vertex = |diffuse: [f32; 4], specular: [f32; 3]| {
        let own = json!({ "diffuseFactor": diffuse, "specularFactor": specular, "glossinessFactor": 0.25 });
        let vertex = Gltf::square()
            .with_material(json!({ "extensions": { "KHR_materials_pbrSpecularGlossiness": own } }))
            .read()
            .vertices[0];
        (vertex.colour, vertex.metallic, vertex.roughness)
    };
    assert_eq!(vertex([1.0, 0.0, 0.0, 1.0], [0.04; 3]), ([255, 0, 0], 0.0, 0.75));
    assert_eq!(vertex([0.0, 0.0, 0.0, 1.0], [1.0, 1.0, 0.0]), ([255, 255, 0], 1.0, 0.75));
}

#[test]
fn a_webp_texture_is_cut_only_as_its_alpha_mode_says() {
    let mut webp = Cursor::new(Vec::new());
    let pixels = image::RgbaImage::from_fn(3, 1, |x, _| image::Rgba([9, 90, 200, [0, 80, 255][x as usize]]));
    pixels.write_to(&mut webp, image::ImageFormat::WebP).unwrap();
    for (mode, kept) in [("OPAQUE", [true; 3]), ("MASK", [false, true, true]), ("BLEND", [false, false, true])] {
        let textured = json!({ "baseColorTexture": { "index": 0 } });
        let mut file = Gltf::square()
            .with_material(json!({ "alphaMode": mode, "alphaCutoff": 0.2, "pbrMetallicRoughness": textured }));
        file.push("images", json!({ "uri": uri(webp.get_ref()) }));
        file.push("textures", json!({ "extensions": { "EXT_texture_webp": { "source": 0 } } }));
        file.push("extensionsRequired", json!("EXT_texture_webp"));
        let picture = &file.read().pictures[0];
        assert!(picture.bytes.starts_with(b"\x89PNG"));
        assert_eq!(picture.decode().unwrap().pixels().map(|pixel| pixel[3] >= 128).collect::<Vec<_>>(), kept, "{mode}");
    }
}

/// The fixtures are one sphere as Toile exports it, and as gltfpack and Google's Draco encoder compress that.
#[test]
fn compressed_files_have_the_shape_of_the_plain_one() {
    let read = |name: &str| {
        model::read(format!("{}/tests/fixtures/gltf/{name}.glb", env!("CARGO_MANIFEST_DIR")).as_ref()).unwrap().value
    };
    let plain = read("plain");
    for name in ["meshopt", "draco"] {
        let model = read(name);
        assert_eq!(model.triangles.len(), plain.triangles.len(), "{name}");
        for vertex in &model.vertices {
            let is_it = |own: &crate::scene::ModelVertex| {
                own.position.distance(vertex.position) < 1e-4 && own.normal.dot(vertex.normal) > 0.99
            };
            assert!(plain.vertices.iter().any(is_it), "{name}: {vertex:?}");
        }
    }
}
