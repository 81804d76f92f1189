//! Reads the buffers, accessors and images of a glTF file. The `gltf` crate's own readers panic on some damaged files,
//! so only its document types are used, and every index is checked here.

use super::{compression, document};
use crate::disk;
use crate::error::{Error, Result, bail, ensure};
use crate::formats::model::MAX_MEGABYTES;
use crate::scene::Model;
use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD;
use gltf::json::accessor::{ComponentType, GenericComponentType};
use gltf::json::root::Get;
use gltf::json::validation::Checked::Valid;
use gltf::json::{Accessor, Index, Root, buffer};
use serde_json::Value;
use std::path::Path;

const MAX_VALUES: usize = 2_000_000;

pub(super) const DAMAGED: &str = "it is damaged: it refers to data that is not there";

pub(super) struct File<'a> {
    pub root: Root,
    /// The whole JSON, for what [`Root`] has no types for.
    pub document: Value,
    path: &'a Path,
    buffers: Vec<Vec<u8>>,
}

impl<'a> File<'a> {
    pub fn parse(bytes: &[u8], path: &'a Path) -> Result<Self> {
        let (json, mut binary) = match bytes.strip_prefix(b"glTF") {
            Some(header) => {
                let stated = header.get(4..8).and_then(|word| word.try_into().ok()).map(u32::from_le_bytes);
                ensure!(
                    stated.is_some_and(|length| (20..=bytes.len()).contains(&(length as usize))),
                    "the GLB is cut short"
                );
                let glb = gltf::Glb::from_slice(bytes)
                    .map_err(|error| Error::new(error).about("not a glTF 2.0 file, or a damaged one"))?;
                (disk::decode(&glb.json)?, glb.bin.map(|bin| bin.into_owned()))
            }
            None => (disk::decode(bytes).map_err(|_| Error::new("not a glTF or GLB file"))?, None),
        };
        ensure!(
            json.bytes().filter(|&byte| byte == b',').count() <= MAX_VALUES,
            "its JSON is over the limit of {MAX_VALUES} values"
        );
        let damaged = |error| Error::new(error).about("not a glTF 2.0 file, or a damaged one");
        let mut document: Value = serde_json::from_str(&json).map_err(damaged)?;
        ensure!(document.is_object(), "not a glTF 2.0 file");
        document::check_extensions(&document)?;
        document::normalise(&mut document);
        let (mut buffers, mut total) = (Vec::new(), 0);
        for buffer in document::list(&document["buffers"]) {
            let bytes = match buffer["uri"].as_str() {
                _ if compression::meshopt_of(buffer)["fallback"] == true => Vec::new(),
                Some(uri) => fetch(path, uri)?,
                None => binary.take().unwrap_or_default(),
            };
            total += bytes.len() as u64;
            ensure!(total <= MAX_MEGABYTES << 20, "its data is over the limit of {MAX_MEGABYTES} MB");
            buffers.push(bytes);
        }
        compression::decompress(&mut document, &mut buffers)?;
        let root = serde_json::from_value(document::geometry_only(&document)).map_err(damaged)?;
        Ok(Self { root, document, path, buffers })
    }

    pub fn get<T>(&self, index: Index<T>) -> Result<&T>
    where
        Root: Get<T>,
    {
        self.root.get(index).ok_or_else(|| Error::new(DAMAGED))
    }

    /// Returns a buffer view's bytes from `offset` on, and its stride if it has one.
    fn view(&self, index: Index<buffer::View>, offset: u64) -> Result<(&[u8], Option<usize>)> {
        let view = self.get(index)?;
        let buffer = self.buffers.get(view.buffer.value());
        let bytes = buffer.and_then(|bytes| {
            bytes
                .get(view.byte_offset.unwrap_or_default().0 as usize..)?
                .get(offset as usize..view.byte_length.0 as usize)
        });
        Ok((
            bytes.ok_or_else(|| Error::new("its data is damaged or cut short"))?,
            view.byte_stride.map(|stride| stride.0).filter(|&stride| stride > 0),
        ))
    }

    pub fn image(&self, index: usize) -> Result<Vec<u8>> {
        let image = &self.document["images"][index];
        match (image["uri"].as_str(), document::index(&image["bufferView"])) {
            (Some(uri), _) => fetch(self.path, uri),
            (None, Some(view)) => Ok(self.view(Index::new(view as u32), 0)?.0.to_vec()),
            (None, None) => bail!("{DAMAGED}"),
        }
    }

    /// The items of the accessor that a value of the document names. There are none if it names no accessor.
    pub fn items_at<const N: usize>(&self, index: &Value) -> Result<Vec<[f32; N]>> {
        document::index(index).map_or(Ok(Vec::new()), |index| self.items(Index::new(index as u32)))
    }

    /// The first `N` components of each element of an accessor. Missing components are 1.
    pub fn items<const N: usize>(&self, index: Index<Accessor>) -> Result<Vec<[f32; N]>> {
        let accessor = self.get(index)?;
        let (Valid(GenericComponentType(kind)), Valid(shape)) = (accessor.component_type, accessor.type_) else {
            bail!("{DAMAGED}")
        };
        let (count, most) = (accessor.count.0 as usize, Model::MAX_TRIANGLES);
        ensure!(count <= 3 * most, "it is over the limit of {most} triangles for a model");
        let (width, is_normalised) = (shape.multiplicity(), accessor.normalized);
        let mut items = match accessor.buffer_view {
            Some(view) => numbers(
                self.view(view, accessor.byte_offset.unwrap_or_default().0)?,
                count,
                width,
                kind,
                is_normalised,
            )?,
            None => vec![[0.0; N]; count],
        };
        if let Some(sparse) = &accessor.sparse {
            let (Valid(index_kind), count) = (sparse.indices.component_type, (sparse.count.0 as usize).min(count))
            else {
                bail!("{DAMAGED}")
            };
            let places = numbers(
                self.view(sparse.indices.buffer_view, sparse.indices.byte_offset.0)?,
                count,
                1,
                index_kind.0,
                false,
            )?;
            let values = numbers(
                self.view(sparse.values.buffer_view, sparse.values.byte_offset.0)?,
                count,
                width,
                kind,
                is_normalised,
            )?;
            for ([place], value) in places.into_iter().zip(values) {
                *items.get_mut(place as usize).ok_or_else(|| Error::new(DAMAGED))? = value;
            }
        }
        Ok(items)
    }
}

/// The bytes that a URI in the file `from` holds or names.
fn fetch(from: &Path, uri: &str) -> Result<Vec<u8>> {
    match uri.strip_prefix("data:").and_then(|rest| rest.split_once(";base64,")) {
        Some((_, text)) => {
            STANDARD_NO_PAD.decode(text.trim_end_matches('=')).map_err(|_| Error::new("its embedded data is damaged"))
        }
        None => disk::read(
            &disk::linked(from, &percent_encoding::percent_decode_str(uri).decode_utf8_lossy())?,
            MAX_MEGABYTES,
        ),
    }
}

fn numbers<const N: usize>(
    (bytes, stride): (&[u8], Option<usize>),
    count: usize,
    width: usize,
    kind: ComponentType,
    is_normalised: bool,
) -> Result<Vec<[f32; N]>> {
    let number = |bytes: &[u8]| {
        let (value, unit) = match (kind, bytes) {
            (ComponentType::I8, &[a]) => (f32::from(a as i8), 127.0),
            (_, &[a]) => (f32::from(a), 255.0),
            (ComponentType::I16, &[a, b]) => (f32::from(i16::from_le_bytes([a, b])), 32767.0),
            (_, &[a, b]) => (f32::from(u16::from_le_bytes([a, b])), 65535.0),
            (ComponentType::F32, _) => (bytemuck::pod_read_unaligned(bytes), 1.0),
            _ => (bytemuck::pod_read_unaligned::<u32>(bytes) as f32, 1.0),
        };
        if is_normalised && kind != ComponentType::F32 { (value / unit).max(-1.0) } else { value }
    };
    let item = |index: usize| {
        let own = bytes.get(index.checked_mul(stride.unwrap_or(width * kind.size()))?..)?.get(..width * kind.size())?;
        Some(std::array::from_fn(|k| own.chunks(kind.size()).nth(k).map_or(1.0, number)))
    };
    (0..count).map(item).collect::<Option<_>>().ok_or_else(|| Error::new("its data is damaged or cut short"))
}
