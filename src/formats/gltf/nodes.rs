//! The shapes of a glTF's scene as a viewer shows them at rest: morphed, skinned and instanced, in world space.

use super::data::{DAMAGED, File};
use super::document::{index, list, number};
use crate::error::{Error, Result, ensure};
use crate::scene::Model;
use glam::{Mat4, Quat, Vec3};
use gltf::json::mesh::{Mode, Primitive};
use gltf::json::validation::Checked::Valid;
use gltf::json::{Index, Node};
use serde_json::Value;
use std::collections::{HashMap, HashSet};

/// The nodes that are shown and the joints that move them, with parents before their children.
pub(super) struct Hierarchy {
    /// Each node, with the place of its parent in this list.
    pub nodes: Vec<(Index<Node>, Option<usize>)>,
    /// The world transform of each at rest.
    pub rest: Vec<Mat4>,
    /// The first this many are in the scene. The others are there only as joints.
    in_scene: usize,
}

/// One copy of one primitive.
pub(super) struct Shape<'a> {
    pub primitive: &'a Value,
    /// The place of its node in the [`Hierarchy`].
    pub node: usize,
    /// These wind anticlockwise in world space, even under a transform that mirrors.
    pub triangles: Vec<[u32; 3]>,
    pub positions: Vec<Vec3>,
    /// The index of each vertex in the primitive's accessors.
    pub sources: Vec<usize>,
    /// It is empty if the file has none.
    pub normals: Vec<Vec3>,
    /// For each vertex, the places of its joints in the [`Hierarchy`] and their weights. It is empty without a skin.
    pub influences: Vec<Vec<(usize, f32)>>,
}

pub(super) fn transform_of(node: &Node) -> Mat4 {
    let rotation = node.rotation.map_or(Quat::IDENTITY, |rotation| Quat::from_array(rotation.0).normalize());
    let parts = Mat4::from_scale_rotation_translation(
        node.scale.map_or(Vec3::ONE, Vec3::from),
        rotation,
        node.translation.map_or(Vec3::ZERO, Vec3::from),
    );
    node.matrix.map_or(parts, |matrix| Mat4::from_cols_array(&matrix))
}

impl Hierarchy {
    pub fn of(file: &File) -> Result<Self> {
        let (all, document) = (&file.root.nodes, &file.document);
        let children: HashSet<usize> =
            all.iter().flat_map(|node| node.children.iter().flatten()).map(Index::value).collect();
        let roots = || (0..all.len()).filter(|node| !children.contains(node));
        let default = index(&document["scene"]).map(|scene| &document["scenes"][scene]);
        let scene =
            default.into_iter().chain(list(&document["scenes"])).find(|scene| !list(&scene["nodes"]).is_empty());
        let tops: Vec<usize> =
            scene.map_or_else(|| roots().collect(), |scene| list(&scene["nodes"]).iter().filter_map(index).collect());
        let (mut hierarchy, mut seen) = (Self { nodes: Vec::new(), rest: Vec::new(), in_scene: 0 }, HashSet::new());
        hierarchy.add_trees(file, tops, &mut seen)?;
        hierarchy.in_scene = hierarchy.nodes.len();
        let skins = hierarchy.nodes.iter().filter_map(|(node, _)| file.root.skins.get(all[node.value()].skin?.value()));
        if skins.flat_map(|skin| &skin.joints).any(|joint| !seen.contains(&joint.value())) {
            let others = roots().filter(|root| !seen.contains(root)).collect();
            hierarchy.add_trees(file, others, &mut seen)?;
        }
        hierarchy.rest = hierarchy.world_transforms(|node| file.get(node).map(transform_of))?;
        Ok(hierarchy)
    }

    fn add_trees(&mut self, file: &File, tops: Vec<usize>, seen: &mut HashSet<usize>) -> Result<()> {
        let mut waiting: Vec<_> = tops.into_iter().rev().map(|node| (Index::<Node>::new(node as u32), None)).collect();
        while let Some((index, parent)) = waiting.pop() {
            ensure!(seen.insert(index.value()), "it is damaged: its nodes form a loop");
            waiting.extend(file.get(index)?.children.iter().flatten().map(|&child| (child, Some(self.nodes.len()))));
            self.nodes.push((index, parent));
        }
        Ok(())
    }

    /// Each node's transform in world space, given each one's local transform.
    pub fn world_transforms(&self, local: impl Fn(Index<Node>) -> Result<Mat4>) -> Result<Vec<Mat4>> {
        let mut all: Vec<Mat4> = Vec::new();
        for &(node, parent) in &self.nodes {
            all.push(parent.map_or(Mat4::IDENTITY, |parent| all[parent]) * local(node)?);
        }
        Ok(all)
    }

    /// Calls `take` with each shape that is shown. It fails past the limit on a model's triangles.
    pub fn for_each_shape<'a>(&self, file: &'a File, mut take: impl FnMut(Shape<'a>) -> Result<()>) -> Result<()> {
        let places: HashMap<usize, usize> =
            self.nodes.iter().enumerate().map(|(place, (node, _))| (node.value(), place)).collect();
        let (mut is_hidden, mut work, most) = (Vec::<bool>::new(), 0_usize, Model::MAX_TRIANGLES);
        for (place, &(index, parent)) in self.nodes[..self.in_scene].iter().enumerate() {
            let (node, json) = (file.get(index)?, &file.document["nodes"][index.value()]);
            is_hidden.push(
                parent.is_some_and(|parent| is_hidden[parent])
                    || json["extensions"]["KHR_node_visibility"]["visible"] == false,
            );
            let Some(mesh) = node.mesh.filter(|_| !is_hidden[place]) else { continue };
            let mut joints = Vec::new();
            if let Some(skin) = node.skin.map(|skin| file.get(skin)).transpose()? {
                let binds = skin.inverse_bind_matrices.map_or(Ok(Vec::new()), |matrices| file.items::<16>(matrices))?;
                for (number, joint) in skin.joints.iter().enumerate() {
                    let joint = *places.get(&joint.value()).ok_or_else(|| Error::new(DAMAGED))?;
                    joints.push((
                        joint,
                        self.rest[joint] * binds.get(number).map_or(Mat4::IDENTITY, Mat4::from_cols_array),
                    ));
                }
            }
            let (mesh_json, copies) = (&file.document["meshes"][mesh.value()], instances(file, json)?);
            let weights = list(json.get("weights").unwrap_or(&mesh_json["weights"]));
            for (primitive, json) in file.get(mesh)?.primitives.iter().zip(list(&mesh_json["primitives"])) {
                let (positions, normals) =
                    (morphed(file, json, "POSITION", weights)?, morphed(file, json, "NORMAL", weights)?);
                let triangles =
                    if positions.is_empty() { Vec::new() } else { triangles_of(file, primitive, positions.len())? };
                // A primitive of lines or points counts too, so that no file can make this loop run for long.
                work = work.saturating_add(copies.len().saturating_mul(triangles.len().max(1)));
                ensure!(work <= most, "it is over the limit of {most} triangles for a model");
                let used = Used::by(triangles);
                let influences =
                    if joints.is_empty() { Vec::new() } else { influences(file, json, &used.vertices, joints.len())? };
                for copy in copies.iter().filter(|_| !used.triangles.is_empty()) {
                    // A skinned vertex ignores its node's transform.
                    let transform = |vertex: usize| match influences.get(vertex).filter(|own| !own.is_empty()) {
                        Some(own) => own.iter().map(|&(joint, weight)| joints[joint].1 * weight).sum(),
                        None => self.rest[place] * *copy,
                    };
                    let placed = |(new, &old): (usize, &usize)| transform(new).project_point3(positions[old]);
                    let turned = |(new, &old): (usize, &usize)| {
                        let for_normals = glam::Mat3::from_mat4(transform(new)).inverse().transpose();
                        Some((for_normals * *normals.get(old)?).normalize_or_zero())
                    };
                    let is_mirrored = transform(0).determinant() < 0.0;
                    take(Shape {
                        primitive: json,
                        node: place,
                        triangles: used
                            .triangles
                            .iter()
                            .map(|&[a, b, c]| if is_mirrored { [a, c, b] } else { [a, b, c] })
                            .collect(),
                        positions: used.vertices.iter().enumerate().map(placed).collect(),
                        normals: used.vertices.iter().enumerate().map_while(turned).collect(),
                        sources: used.vertices.clone(),
                        influences: influences
                            .iter()
                            .map(|own| own.iter().map(|&(joint, weight)| (joints[joint].0, weight)).collect())
                            .collect(),
                    })?;
                }
            }
        }
        Ok(())
    }
}

/// A primitive without the vertices that it does not use. Many primitives may share one large array of vertices.
struct Used {
    /// Their indices in the accessors, in order.
    vertices: Vec<usize>,
    triangles: Vec<[u32; 3]>,
}

impl Used {
    fn by(triangles: Vec<[u32; 3]>) -> Self {
        let mut vertices: Vec<usize> = triangles.iter().flatten().map(|&vertex| vertex as usize).collect();
        vertices.sort_unstable();
        vertices.dedup();
        let renumbered = |vertex: u32| vertices.partition_point(|&other| other < vertex as usize) as u32;
        Self { triangles: triangles.into_iter().map(|triangle| triangle.map(renumbered)).collect(), vertices }
    }
}

/// The transform of each of a node's copies. A node without `EXT_mesh_gpu_instancing` has one.
fn instances(file: &File, node: &Value) -> Result<Vec<Mat4>> {
    let attributes = &node["extensions"]["EXT_mesh_gpu_instancing"]["attributes"];
    let (places, scales) = (file.items_at::<3>(&attributes["TRANSLATION"])?, file.items_at::<3>(&attributes["SCALE"])?);
    let turns = file.items_at::<4>(&attributes["ROTATION"])?;
    let copy = |index: usize| {
        Mat4::from_scale_rotation_translation(
            scales.get(index).map_or(Vec3::ONE, |&scale| scale.into()),
            turns.get(index).map_or(Quat::IDENTITY, |&turn| Quat::from_array(turn).normalize()),
            places.get(index).map_or(Vec3::ZERO, |&place| place.into()),
        )
    };
    Ok((0..places.len().max(scales.len()).max(turns.len()).max(1)).map(copy).collect())
}

/// An attribute, with its morph targets added at their default weights.
fn morphed(file: &File, primitive: &Value, name: &str, weights: &[Value]) -> Result<Vec<Vec3>> {
    let mut values: Vec<Vec3> =
        file.items_at::<3>(&primitive["attributes"][name])?.into_iter().map(Vec3::from).collect();
    for (target, weight) in list(&primitive["targets"]).iter().zip(weights.iter().map(|weight| number(weight, 0.0))) {
        if weight != 0.0 {
            let offsets = file.items_at::<3>(&target[name])?;
            values.iter_mut().zip(offsets).for_each(|(value, offset)| *value += weight * Vec3::from(offset));
        }
    }
    Ok(values)
}

/// For each of `vertices`, the numbers of its joints in the skin and their weights.
fn influences(file: &File, primitive: &Value, vertices: &[usize], joints: usize) -> Result<Vec<Vec<(usize, f32)>>> {
    let (mut all, attributes) = (vec![Vec::new(); vertices.len()], &primitive["attributes"]);
    for (set, numbers) in (0..).map_while(|set| Some((set, attributes.get(format!("JOINTS_{set}"))?))) {
        let (numbers, weights) =
            (file.items_at::<4>(numbers)?, file.items_at::<4>(&attributes[format!("WEIGHTS_{set}")])?);
        for (own, &vertex) in all.iter_mut().zip(vertices) {
            let Some((numbers, weights)) = numbers.get(vertex).zip(weights.get(vertex)) else { continue };
            let pairs = numbers.iter().zip(weights).map(|(&number, &weight)| (number as usize, weight));
            own.extend(pairs.filter(|&(joint, weight)| joint < joints && weight > 0.0));
        }
    }
    Ok(all)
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
