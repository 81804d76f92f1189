//! Writes a glTF file with a single buffer, which also holds the images.

use crate::disk;
use crate::error::Result;
use crate::formats::Imported;
use crate::geometry::mesh::{Bounds, TriMesh};
use glam::{Vec2, Vec3, Vec4};
use serde_json::{Map, Value, json};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

// The OpenGL codes that glTF uses for component types, samplers and buffer targets.
const UNSIGNED_SHORT: u32 = 5123;
const UNSIGNED_INT: u32 = 5125;
const FLOAT: u32 = 5126;
const LINEAR: u32 = 9729;
const LINEAR_MIPMAP_LINEAR: u32 = 9987;
const REPEAT: u32 = 10497;
const CLAMP_TO_EDGE: u32 = 33071;
const VERTICES: Option<u32> = Some(34962);
const INDICES: Option<u32> = Some(34963);

/// A mesh with one material. The tangents, texture coordinates and colours may be empty.
#[derive(Default)]
pub(crate) struct Primitive {
    pub shape: TriMesh,
    pub normals: Vec<Vec3>,
    pub tangents: Vec<Vec4>,
    pub uvs: [Vec<Vec2>; 2],
    /// Vertex colours in linear RGB.
    pub colours: Vec<Vec3>,
    pub material: usize,
}

#[derive(Default)]
pub(crate) struct Writer {
    lists: Map<String, Value>,
    buffer: Vec<u8>,
    extensions: BTreeSet<String>,
}

impl Writer {
    /// Appends an item to one of the file's top-level arrays and returns its index. Equal samplers and materials are
    /// shared.
    pub fn add(&mut self, list: &str, item: Value) -> usize {
        self.extensions.extend(item["extensions"].as_object().into_iter().flatten().map(|(name, _)| name.clone()));
        let Value::Array(items) = self.lists.entry(list).or_insert(json!([])) else { return 0 };
        let known =
            matches!(list, "samplers" | "materials").then(|| items.iter().position(|known| *known == item)).flatten();
        known.unwrap_or_else(|| {
            items.push(item);
            items.len() - 1
        })
    }

    fn view(&mut self, bytes: &[u8], target: Option<u32>) -> usize {
        let mut view = json!({ "buffer": 0, "byteOffset": self.buffer.len(), "byteLength": bytes.len() });
        if let Some(target) = target {
            view["target"] = json!(target);
        }
        self.buffer.extend(bytes);
        self.buffer.resize(self.buffer.len().next_multiple_of(4), 0);
        self.add("bufferViews", view)
    }

    fn accessor<T: bytemuck::Pod>(&mut self, items: &[T], target: Option<u32>, mut fields: Value) -> usize {
        fields["bufferView"] = json!(self.view(bytemuck::cast_slice(items), target));
        fields["count"] = json!(items.len());
        self.add("accessors", fields)
    }

    fn vectors<T: bytemuck::Pod>(&mut self, items: &[T], target: Option<u32>) -> usize {
        self.accessor(items, target, json!({ "componentType": FLOAT, "type": format!("VEC{}", size_of::<T>() / 4) }))
    }

    /// Adds a texture and returns its index. `file` is the contents of a PNG or JPEG file.
    pub fn texture(&mut self, file: &[u8], repeats: bool) -> usize {
        let (view, kind) =
            (self.view(file, None), if file.starts_with(b"\xff\xd8") { "image/jpeg" } else { "image/png" });
        let (image, wrap) = (
            self.add("images", json!({ "bufferView": view, "mimeType": kind })),
            if repeats { REPEAT } else { CLAMP_TO_EDGE },
        );
        let sampler = self.add(
            "samplers",
            json!({ "magFilter": LINEAR, "minFilter": LINEAR_MIPMAP_LINEAR, "wrapS": wrap, "wrapT": wrap }),
        );
        self.add("textures", json!({ "source": image, "sampler": sampler }))
    }

    fn primitive(&mut self, Primitive { shape, normals, tangents, uvs, colours, material }: &Primitive) -> Value {
        let Bounds { min, max } = shape.bounds();
        let positions = self.accessor(
            &shape.positions,
            VERTICES,
            json!({ "componentType": FLOAT, "type": "VEC3", "min": min, "max": max }),
        );
        let normals: Vec<Vec3> = normals.iter().map(|normal| normal.normalize_or(Vec3::Y)).collect();
        let mut attributes = json!({ "POSITION": positions, "NORMAL": self.vectors(&normals, VERTICES) });
        if !tangents.is_empty() {
            let upright = |(tangent, normal): (&Vec4, &Vec3)| {
                tangent.truncate().reject_from_normalized(*normal).normalize_or(normal.any_orthonormal_vector())
            };
            let tangents: Vec<[f32; 4]> =
                tangents.iter().zip(&normals).map(|pair| upright(pair).extend(1.0).into()).collect();
            attributes["TANGENT"] = json!(self.vectors(&tangents, VERTICES));
        }
        for (set, uvs) in uvs.iter().enumerate().filter(|(_, uvs)| !uvs.is_empty()) {
            attributes[format!("TEXCOORD_{set}")] = json!(self.vectors(uvs, VERTICES));
        }
        if !colours.is_empty() {
            let colours: Vec<[u16; 4]> = colours
                .iter()
                .map(|colour| (colour.extend(1.0) * 65535.0).to_array().map(|level| level as u16))
                .collect();
            attributes["COLOR_0"] = json!(self.accessor(
                &colours,
                VERTICES,
                json!({ "componentType": UNSIGNED_SHORT, "normalized": true, "type": "VEC4" })
            ));
        }
        let indices = self.accessor(
            shape.triangles.as_flattened(),
            INDICES,
            json!({ "componentType": UNSIGNED_INT, "type": "SCALAR" }),
        );
        json!({ "attributes": attributes, "indices": indices, "material": material })
    }

    /// Adds a node with a mesh and returns its index, or none if there are no triangles. If `copies` is not empty, the
    /// mesh is instanced at each of those transforms.
    pub fn node(&mut self, name: &str, primitives: &[Primitive], copies: &[glam::Affine3A]) -> Option<usize> {
        let drawn: Vec<Value> =
            primitives.iter().filter(|one| !one.shape.triangles.is_empty()).map(|one| self.primitive(one)).collect();
        drawn.first()?;
        let mut node =
            json!({ "name": name, "mesh": self.add("meshes", json!({ "name": name, "primitives": drawn })) });
        if !copies.is_empty() {
            let parts = || copies.iter().map(glam::Affine3A::to_scale_rotation_translation);
            let scales = self.vectors(&parts().map(|part| part.0).collect::<Vec<_>>(), None);
            let turns = self.vectors(&parts().map(|part| part.1.normalize().to_array()).collect::<Vec<_>>(), None);
            let places = self.vectors(&parts().map(|part| part.2).collect::<Vec<_>>(), None);
            let attributes = json!({ "TRANSLATION": places, "ROTATION": turns, "SCALE": scales });
            node["extensions"] = json!({ "EXT_mesh_gpu_instancing": { "attributes": attributes } });
        }
        Some(self.add("nodes", node))
    }

    pub fn group(&mut self, name: &str, children: &[usize]) -> Option<usize> {
        (!children.is_empty()).then(|| self.add("nodes", json!({ "name": name, "children": children })))
    }

    /// Saves as GLB, or as a `.gltf` with a `.bin` beside it. Returns the paths that were written.
    pub fn save(mut self, roots: &[usize], path: &Path) -> Result<Imported<Vec<PathBuf>>> {
        self.add("scenes", json!({ "name": disk::stem(path), "nodes": roots }));
        let (mut file, is_binary) = (Value::Object(self.lists), disk::extension(path) == "glb");
        file["asset"] = json!({ "version": "2.0", "generator": concat!("Toile ", env!("CARGO_PKG_VERSION")) });
        file["scene"] = json!(0);
        file["buffers"] = json!([{ "byteLength": self.buffer.len() }]);
        if !self.extensions.is_empty() {
            file["extensionsUsed"] = json!(self.extensions);
        }
        if !is_binary {
            let (data, name) = (path.with_extension("bin"), disk::stem(path));
            let name = percent_encoding::utf8_percent_encode(&name, percent_encoding::NON_ALPHANUMERIC);
            file["buffers"][0]["uri"] = json!(format!("{name}.bin"));
            let warnings =
                [disk::export(&data, &self.buffer)?, disk::export(path, format!("{file:#}").as_bytes())?].concat();
            return Ok(Imported { value: vec![path.to_owned(), data], warnings });
        }
        let mut text = file.to_string().into_bytes();
        text.resize(text.len().next_multiple_of(4), b' ');
        let [whole, first, second] = [28 + text.len() + self.buffer.len(), text.len(), self.buffer.len()]
            .map(|length| (length as u32).to_le_bytes());
        let parts: [&[u8]; 8] = [b"glTF\x02\0\0\0", &whole, &first, b"JSON", &text, &second, b"BIN\0", &self.buffer];
        disk::export(path, &parts.concat()).map(|warnings| Imported { value: vec![path.to_owned()], warnings })
    }
}
