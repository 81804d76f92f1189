//! Reads the meshes of a glTF or GLB file's default scene in world space, with their colours and textures.

mod animation;
pub(crate) mod avatar;
mod data;
pub(crate) mod write;

use super::model::{Builder, MAX_MEGABYTES, srgb};
use crate::disk;
use crate::error::{Result, ensure};
use crate::formats::registry::{Format, Handler};
use crate::scene::{ModelVertex, Picture};
use data::File;
use glam::{Affine2, Mat3, Mat4, Quat, Vec2, Vec3};
use gltf::json::mesh::{Mode, Primitive, Semantic};
use gltf::json::validation::Checked::Valid;
use gltf::json::{Index, Node, texture};
use image::RgbaImage;
use std::collections::{HashMap, HashSet};
use std::path::Path;

inventory::submit! {
    Format { name: "glTF", extensions: &["glb", "gltf"], handler: Handler::Model(read) }
}

struct Reader<'a> {
    file: File<'a>,
    builder: &'a mut Builder,
    /// Metallic-roughness maps by image index, scaled to 256 pixels square. They are sampled only at the vertices.
    maps: HashMap<usize, Option<RgbaImage>>,
}

pub(super) fn read(path: &Path, builder: &mut Builder) -> Result<()> {
    let file = File::parse(&disk::read(path, MAX_MEGABYTES)?, path);
    file.and_then(|file| Reader { file, builder, maps: HashMap::new() }.add_scene())
        .map_err(|error| error.in_file(path))
}

fn transform_of(node: &Node) -> Mat4 {
    let rotation = node.rotation.map_or(Quat::IDENTITY, |rotation| Quat::from_array(rotation.0).normalize());
    let parts = Mat4::from_scale_rotation_translation(
        node.scale.map_or(Vec3::ONE, Vec3::from),
        rotation,
        node.translation.map_or(Vec3::ZERO, Vec3::from),
    );
    node.matrix.map_or(parts, |matrix| Mat4::from_cols_array(&matrix))
}

/// The default scene's nodes, with parents before their children. Each comes with its parent's index in the list.
fn nodes_in_order(file: &File) -> Result<Vec<(Index<Node>, Option<usize>)>> {
    let root = &file.root;
    let children: HashSet<usize> =
        root.nodes.iter().flat_map(|node| node.children.iter().flatten()).map(Index::value).collect();
    let orphans =
        || (0..root.nodes.len()).filter(|node| !children.contains(node)).map(|node| Index::new(node as u32)).collect();
    let tops =
        root.scenes.get(root.scene.map_or(0, |scene| scene.value())).map_or_else(orphans, |scene| scene.nodes.clone());
    let mut waiting: Vec<_> = tops.into_iter().rev().map(|node| (node, None)).collect();
    let (mut seen, mut order) = (HashSet::new(), Vec::new());
    while let Some((index, parent)) = waiting.pop() {
        ensure!(seen.insert(index.value()), "it is damaged: its nodes form a loop");
        waiting.extend(file.get(index)?.children.iter().flatten().map(|&child| (child, Some(order.len()))));
        order.push((index, parent));
    }
    Ok(order)
}

/// The primitive's triangles. A primitive of lines or points has none.
fn triangles_of(file: &File, primitive: &Primitive, vertices: usize) -> Result<Vec<[u32; 3]>> {
    let order: Vec<u32> = match primitive.indices {
        Some(indices) => file.items::<1>(indices)?.into_iter().map(|[index]| index as u32).collect(),
        None => (0..vertices as u32).collect(),
    };
    ensure!(
        order.iter().all(|&index| (index as usize) < vertices),
        "it is damaged: a triangle uses a vertex that does not exist"
    );
    Ok(match primitive.mode {
        Valid(Mode::Triangles) => order.as_chunks().0.to_vec(),
        Valid(Mode::TriangleStrip) => {
            (2..order.len()).map(|k| [order[k - 2 + k % 2], order[k - 1 - k % 2], order[k]]).collect()
        }
        Valid(Mode::TriangleFan) => (2..order.len()).map(|k| [order[0], order[k - 1], order[k]]).collect(),
        _ => Vec::new(),
    })
}

impl Reader<'_> {
    fn add_scene(&mut self) -> Result<()> {
        let mut transforms: Vec<Mat4> = Vec::new();
        for (index, parent) in nodes_in_order(&self.file)? {
            let node = self.file.get(index)?;
            let transform = parent.map_or(Mat4::IDENTITY, |parent| transforms[parent]) * transform_of(node);
            transforms.push(transform);
            // A skinned mesh ignores its node's transform.
            let transform = if node.skin.is_some() { Mat4::IDENTITY } else { transform };
            if let Some(mesh) = node.mesh {
                self.file
                    .get(mesh)?
                    .primitives
                    .clone()
                    .iter()
                    .try_for_each(|primitive| self.add_primitive(primitive, transform))?;
            }
        }
        Ok(())
    }

    /// Each vertex's coordinates in a texture, from its top left, with any `KHR_texture_transform` applied.
    fn places_in(&self, primitive: &Primitive, texture: Option<&texture::Info>) -> Result<Vec<Vec2>> {
        let extension = texture.and_then(|info| info.extensions.as_ref()?.texture_transform.as_ref());
        let moved = extension.map_or(Affine2::IDENTITY, |by| {
            Affine2::from_scale_angle_translation(by.scale.0.into(), -by.rotation.0, by.offset.0.into())
        });
        let set = primitive.attributes.get(&Valid(Semantic::TexCoords(
            extension.and_then(|by| by.tex_coord).or(texture.map(|info| info.tex_coord)).unwrap_or(0),
        )));
        Ok(set
            .map_or(Ok(Vec::new()), |&set| self.file.items::<2>(set))?
            .into_iter()
            .map(|uv| moved.transform_point2(uv.into()))
            .collect())
    }

    fn add_primitive(&mut self, primitive: &Primitive, transform: Mat4) -> Result<()> {
        let attribute =
            |name| primitive.attributes.get(&Valid(name)).map_or(Ok(Vec::new()), |&index| self.file.items::<3>(index));
        let positions = attribute(Semantic::Positions)?;
        let triangles = triangles_of(&self.file, primitive, positions.len())?;
        self.builder.check_capacity(triangles.len().max(1))?;
        let (normals, colours) = (attribute(Semantic::Normals)?, attribute(Semantic::Colors(0))?);

        let material = primitive
            .material
            .map(|index| self.file.get(index))
            .transpose()?
            .map(|material| &material.pbr_metallic_roughness);
        let textures = material.map_or([None; 2], |material| {
            [&material.base_color_texture, &material.metallic_roughness_texture].map(Option::as_ref)
        });
        let (uvs, map_uvs) = (self.places_in(primitive, textures[0])?, self.places_in(primitive, textures[1])?);
        let [base, map] = textures.map(|info| Some(self.file.get(info?.index).ok()?.source));
        let picture = base.map_or(0, |image| self.builder.picture(&image.to_string(), || self.file.image(image)));
        let decode = |image| {
            Some(image::imageops::thumbnail(&Picture::new(self.file.image(image).ok()?).ok()?.decode().ok()?, 256, 256))
        };
        let map = map.and_then(|image| self.maps.entry(image.value()).or_insert_with(|| decode(image)).as_ref());
        let tint = material.map_or(Vec3::ONE, |material| Vec3::from_slice(&material.base_color_factor.0));
        let factors = material
            .map_or(Vec2::new(0.0, 0.6), |material| Vec2::new(material.metallic_factor.0, material.roughness_factor.0));

        let for_normals = Mat3::from_mat4(transform).inverse().transpose();
        let vertex = |index: usize| {
            let texel = map.zip(map_uvs.get(index)).map(|(map, uv)| map[(uv.fract_gl() * 255.0).as_uvec2().into()]);
            let [metallic, roughness] = (factors
                * texel.map_or(Vec2::ONE, |texel| Vec2::new(texel[2].into(), texel[1].into()) / 255.0))
            .to_array();
            ModelVertex {
                position: transform.transform_point3(positions[index].into()),
                normal: normals
                    .get(index)
                    .map_or(Vec3::ZERO, |&normal| (for_normals * Vec3::from(normal)).normalize_or_zero()),
                uv: uvs.get(index).copied().unwrap_or_default(),
                colour: srgb(tint * colours.get(index).map_or(Vec3::ONE, |&colour| colour.into())),
                picture,
                metallic,
                roughness,
            }
        };
        let model = &mut self.builder.model;
        for [a, b, c] in triangles {
            let (corners, first) =
                (if transform.determinant() < 0.0 { [a, c, b] } else { [a, b, c] }, model.vertices.len() as u32);
            model.vertices.extend(corners.map(|corner| vertex(corner as usize)));
            model.triangles.push([first, first + 1, first + 2]);
        }
        Ok(())
    }
}
