//! Unpacks meshopt and Draco compression into plain buffers, and changes the document to refer to those.

use super::data::DAMAGED;
use super::document::{index, list, objects_mut};
use crate::error::{Error, Result, bail, ensure};
use crate::formats::model::MAX_MEGABYTES;
use crate::scene::Model;
use draco_core::{DecodeLimits, DecoderBuffer, Mesh, MeshDecoder};
use optimesh::{indexcodec, vertexcodec, vertexfilter};
use serde_json::{Value, json};

const UNDECODABLE: &str = "its compressed data is damaged";
const UNSIGNED_INT: u32 = 5125;
const FLOAT: u32 = 5126;

/// The meshopt extension of a buffer or a buffer view, under either of its names. It is null if there is none.
pub(super) fn meshopt_of(item: &Value) -> &Value {
    let extensions = &item["extensions"];
    extensions.get("KHR_meshopt_compression").unwrap_or(&extensions["EXT_meshopt_compression"])
}

/// The bytes that a buffer view, or its meshopt extension, refers to.
fn bytes_of<'a>(view: &Value, buffers: &'a [Vec<u8>]) -> Result<&'a [u8]> {
    let find = || {
        buffers
            .get(index(&view["buffer"])?)?
            .get(index(&view["byteOffset"]).unwrap_or(0)..)?
            .get(..index(&view["byteLength"])?)
    };
    find().ok_or_else(|| Error::new("its data is damaged or cut short"))
}

/// The file's buffers, to which unpacked ones are added up to a limit.
struct Buffers<'a> {
    all: &'a mut Vec<Vec<u8>>,
    bytes_left: usize,
}

impl Buffers<'_> {
    fn reserve(&mut self, bytes: usize) -> Result<()> {
        ensure!(bytes <= self.bytes_left, "unpacked, its data is over the limit of {MAX_MEGABYTES} MB");
        self.bytes_left -= bytes;
        Ok(())
    }

    /// Returns a buffer view of the whole new buffer.
    fn add(&mut self, bytes: Vec<u8>) -> Value {
        let view = json!({ "buffer": self.all.len(), "byteLength": bytes.len() });
        self.all.push(bytes);
        view
    }
}

pub(super) fn decompress(document: &mut Value, buffers: &mut Vec<Vec<u8>>) -> Result<()> {
    let mut buffers = Buffers { all: buffers, bytes_left: (MAX_MEGABYTES << 20) as usize };
    for view in objects_mut(document, "bufferViews").filter(|view| meshopt_of(view).is_object()) {
        let (bytes, stride) = (meshopt(meshopt_of(view), &mut buffers)?, view["byteStride"].clone());
        *view = buffers.add(bytes);
        view["byteStride"] = stride;
    }
    let [mut views, mut accessors] = ["bufferViews", "accessors"].map(|name| list(&document[name]).to_vec());
    for primitive in objects_mut(document, "meshes").flat_map(|mesh| objects_mut(mesh, "primitives")) {
        if primitive["extensions"]["KHR_draco_mesh_compression"].is_object() {
            draco(primitive, &mut views, &mut accessors, &mut buffers)?;
        }
    }
    document["bufferViews"] = views.into();
    document["accessors"] = accessors.into();
    Ok(())
}

fn meshopt(packed: &Value, buffers: &mut Buffers) -> Result<Vec<u8>> {
    let (count, stride) =
        index(&packed["count"]).zip(index(&packed["byteStride"])).ok_or_else(|| Error::new(UNDECODABLE))?;
    buffers.reserve(count.saturating_mul(stride))?;
    let source = bytes_of(packed, buffers.all)?;
    if packed["mode"] != "ATTRIBUTES" {
        let is_list = packed["mode"] == "TRIANGLES";
        ensure!(matches!(stride, 2 | 4) && (!is_list || count.is_multiple_of(3)), "{UNDECODABLE}");
        let mut indices = vec![0_u32; count];
        let decode = if is_list { indexcodec::decode_index_buffer } else { indexcodec::decode_index_sequence };
        decode(&mut indices, source).map_err(|_| Error::new(UNDECODABLE))?;
        return Ok(indices.into_iter().flat_map(|index| index.to_le_bytes().into_iter().take(stride)).collect());
    }
    ensure!((4..=256).contains(&stride) && stride.is_multiple_of(4), "{UNDECODABLE}");
    // Words, so that the filters' wider types are aligned.
    let mut words = vec![0_u32; count * stride / 4];
    vertexcodec::decode_vertex_buffer(bytemuck::cast_slice_mut(&mut words), count, stride, source)
        .map_err(|_| Error::new(UNDECODABLE))?;
    match (packed["filter"].as_str().unwrap_or("NONE"), stride) {
        ("NONE", _) => {}
        ("OCTAHEDRAL", 4) => vertexfilter::decode_filter_oct8(bytemuck::cast_slice_mut(&mut words)),
        ("OCTAHEDRAL", 8) => vertexfilter::decode_filter_oct16(bytemuck::cast_slice_mut(&mut words)),
        ("QUATERNION", 8) => vertexfilter::decode_filter_quat(bytemuck::cast_slice_mut(&mut words)),
        ("EXPONENTIAL", _) => vertexfilter::decode_filter_exp(&mut words),
        ("COLOR", 4) => vertexfilter::decode_filter_color8(bytemuck::cast_slice_mut(&mut words)),
        ("COLOR", 8) => vertexfilter::decode_filter_color16(bytemuck::cast_slice_mut(&mut words)),
        _ => bail!("{UNDECODABLE}"),
    }
    Ok(bytemuck::cast_slice(&words).to_vec())
}

/// Gives the primitive new accessors, of floats for its attributes.
fn draco(
    primitive: &mut Value,
    views: &mut Vec<Value>,
    accessors: &mut Vec<Value>,
    buffers: &mut Buffers,
) -> Result<()> {
    let packed = primitive["extensions"]["KHR_draco_mesh_compression"].clone();
    let view =
        index(&packed["bufferView"]).and_then(|view| views.get(view)).filter(|_| primitive["attributes"].is_object());
    let source = bytes_of(view.ok_or_else(|| Error::new(DAMAGED))?, buffers.all)?;
    let (mut mesh, most) = (Mesh::new(), Model::MAX_TRIANGLES as u64);
    let limits = DecodeLimits::default()
        .with_max_faces(most)
        .with_max_points(3 * most)
        .with_max_decoded_bytes(buffers.bytes_left as u64);
    MeshDecoder::new()
        .decode(&mut DecoderBuffer::new(source).with_limits(limits), &mut mesh)
        .map_err(|_| Error::new(format!("{UNDECODABLE}, or is over the limit of {most} triangles")))?;
    let mut add = |accessors: &mut Vec<Value>, bytes: &[u8], mut accessor: Value| {
        buffers.reserve(bytes.len())?;
        accessor["bufferView"] = json!(views.len());
        views.push(buffers.add(bytes.to_vec()));
        accessors.push(accessor);
        Ok(json!(accessors.len() - 1))
    };
    let indices: Vec<u32> = mesh.faces().iter().flatten().map(|point| point.0).collect();
    let accessor = json!({ "componentType": UNSIGNED_INT, "type": "SCALAR", "count": indices.len() });
    primitive["indices"] = add(accessors, bytemuck::cast_slice(&indices), accessor)?;
    // Draco stores a strip as a list of triangles too.
    primitive["mode"] = json!(4);
    for (name, id) in packed["attributes"].as_object().into_iter().flatten() {
        let attribute =
            index(id).and_then(|id| mesh.attribute_by_unique_id(id as u32)).ok_or_else(|| Error::new(UNDECODABLE))?;
        let Some(stated) = index(&primitive["attributes"][name]).and_then(|index| accessors.get(index)) else {
            continue;
        };
        let full_scale = match (stated["normalized"] == true, stated["componentType"].as_u64()) {
            (true, Some(5120)) => 127.0,
            (true, Some(5121)) => 255.0,
            (true, Some(5122)) => 32767.0,
            (true, Some(5123)) => 65535.0,
            _ => 1.0,
        };
        let width = usize::from(attribute.num_components()).clamp(1, 4);
        let values: Vec<f32> =
            attribute.read_f32s(mesh.num_points(), width).into_iter().map(|value| value / full_scale).collect();
        let kind = ["SCALAR", "VEC2", "VEC3", "VEC4"][width - 1];
        let accessor = json!({ "componentType": FLOAT, "type": kind, "count": mesh.num_points() });
        primitive["attributes"][name] = add(accessors, bytemuck::cast_slice(&values), accessor)?;
    }
    Ok(())
}
