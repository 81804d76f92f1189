//! Prepares a glTF's JSON for the `gltf` crate's types, which refuse some files that the specification allows.

use crate::error::{Result, bail};
use serde_json::{Value, json};

/// The starts of the names of extensions that a file may require. Toile reads them, or they do not change its shapes.
const ACCEPTED: [&str; 17] = [
    "KHR_materials_",
    "EXT_materials_",
    "KHR_texture_",
    "EXT_texture_",
    "MSFT_texture_",
    "KHR_lights_",
    "EXT_lights_",
    "KHR_mesh_quantization",
    "EXT_mesh_gpu_instancing",
    "KHR_draco_mesh_compression",
    "EXT_meshopt_compression",
    "KHR_meshopt_compression",
    "KHR_animation_pointer",
    "KHR_node_",
    "KHR_xmp",
    "KHR_interactivity",
    "VRM",
];

/// The items of an array. Anything else has none.
pub(super) fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

/// The objects in the array that is a member of `parent`.
pub(super) fn objects_mut<'a>(parent: &'a mut Value, name: &str) -> impl Iterator<Item = &'a mut Value> + use<'a> {
    parent.get_mut(name).and_then(Value::as_array_mut).into_iter().flatten().filter(|item| item.is_object())
}

pub(super) fn index(value: &Value) -> Option<usize> {
    value.as_u64().filter(|&index| index <= u32::MAX.into()).map(|index| index as usize)
}

pub(super) fn number(value: &Value, default: f32) -> f32 {
    value.as_f64().map_or(default, |number| number as f32)
}

pub(super) fn numbers<const N: usize>(value: &Value, default: f32) -> [f32; N] {
    std::array::from_fn(|k| number(&value[k], default))
}

pub(super) fn check_extensions(document: &Value) -> Result<()> {
    let mut required = list(&document["extensionsRequired"]).iter().filter_map(Value::as_str);
    if let Some(name) = required.find(|name| !ACCEPTED.iter().any(|start| name.starts_with(start))) {
        bail!("it needs the extension {name}, which Toile does not read; export it again without that");
    }
    Ok(())
}

pub(super) fn normalise(document: &mut Value) {
    write_whole_numbers_as_integers(document);
    for animation in objects_mut(document, "animations") {
        objects_mut(animation, "channels").for_each(resolve_pointer);
        if let Some(channels) = animation["channels"].as_array_mut() {
            channels.retain(|channel| channel["target"]["node"].is_u64());
        }
    }
    // A file may be a library of meshes, with nothing that places them.
    if list(&document["nodes"]).is_empty() {
        document["nodes"] = (0..list(&document["meshes"]).len()).map(|mesh| json!({ "mesh": mesh })).collect();
    }
}

/// JSON has one kind of number, so an index may be written as `3.0`.
fn write_whole_numbers_as_integers(value: &mut Value) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(write_whole_numbers_as_integers),
        Value::Object(members) => members.values_mut().for_each(write_whole_numbers_as_integers),
        _ => {
            if let Some(whole) =
                value.as_f64().filter(|number| number.fract() == 0.0 && number.is_sign_positive() && *number < 1e15)
            {
                *value = json!(whole as u64);
            }
        }
    }
}

/// Rewrites a `KHR_animation_pointer` to a node's property as an ordinary target.
fn resolve_pointer(channel: &mut Value) {
    let pointer = channel["target"]["extensions"]["KHR_animation_pointer"]["pointer"].as_str();
    let parts = pointer.and_then(|pointer| pointer.strip_prefix("/nodes/")?.split_once('/'));
    if let Some(target) =
        parts.and_then(|(node, path)| Some(json!({ "node": node.parse::<u32>().ok()?, "path": path })))
    {
        channel["target"] = target;
    }
}

/// The parts of the document that are read through the `gltf` crate's types.
pub(super) fn geometry_only(document: &Value) -> Value {
    let parts = ["accessors", "animations", "asset", "bufferViews", "meshes", "nodes", "skins"].into_iter();
    Value::Object(parts.filter_map(|name| Some((name.to_owned(), document.get(name)?.clone()))).collect())
}
