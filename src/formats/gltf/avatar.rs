//! Reads a glTF file as a body: its meshes in the nodes' rest pose, with their skins and animations.

use super::animation::{self, Tracks};
use super::data::File;
use super::{nodes_in_order, transform_of, triangles_of};
use crate::disk;
use crate::error::{Result, ensure};
use crate::formats::Imported;
use crate::formats::model::MAX_MEGABYTES;
use crate::formats::registry::{Format, Handler};
use crate::geometry::mesh::TriMesh;
use crate::scene::{Bone, Clip, Model, Pose, Rig, Rigid, Weights};
use glam::{Mat4, Vec3};
use gltf::json::mesh::Semantic;
use gltf::json::validation::Checked::Valid;
use gltf::json::{Index, Node};
use std::path::Path;

inventory::submit! {
    Format { name: "glTF", extensions: &["glb", "gltf"], handler: Handler::Avatar(read) }
}

/// The limit on frames times bones, summed over all animations.
const MAX_MOVES: usize = 2_000_000;

pub(crate) fn read(path: &Path) -> Result<Imported<(TriMesh, Option<Rig>)>> {
    File::parse(&disk::read(path, MAX_MEGABYTES)?, path)
        .and_then(|file| avatar(&file))
        .map_err(|error| error.in_file(path))
}

/// Every node of the scene as a bone, with the index of its parent in this list. Parents come first.
struct Skeleton(Vec<(Index<Node>, Option<usize>)>);

impl Skeleton {
    /// Each bone's transform in world space, given each node's local transform.
    fn world_transforms(&self, local: impl Fn(Index<Node>) -> Result<Mat4>) -> Result<Vec<Mat4>> {
        let mut all: Vec<Mat4> = Vec::new();
        for &(node, parent) in &self.0 {
            all.push(parent.map_or(Mat4::IDENTITY, |parent| all[parent]) * local(node)?);
        }
        Ok(all)
    }

    /// Converts world transforms to a pose: each bone's rotation and translation from rest, relative to its parent.
    fn pose(&self, rest: &[Mat4], now: &[Mat4]) -> Pose {
        let moved = |bone: usize| now[bone] * rest[bone].inverse();
        let own = |(bone, &(_, parent)): (usize, &(_, Option<usize>))| {
            let (local, at) =
                (parent.map_or(Mat4::IDENTITY, moved).inverse() * moved(bone), rest[bone].w_axis.truncate());
            let turn = local.to_scale_rotation_translation().1;
            if turn.is_finite() { Rigid::new(turn, local.transform_point3(at) - at) } else { Rigid::IDENTITY }
        };
        Pose { is_seated: false, bones: self.0.iter().enumerate().map(own).collect() }
    }
}

fn avatar(file: &File) -> Result<Imported<(TriMesh, Option<Rig>)>> {
    let skeleton = Skeleton(nodes_in_order(file)?);
    ensure!(skeleton.0.len() <= Rig::MAX_BONES, "it is over the limit of {} nodes for a body", Rig::MAX_BONES);
    let rest = skeleton.world_transforms(|node| file.get(node).map(transform_of))?;
    let (mut mesh, mut weights, mut is_skinned) = (TriMesh::default(), Vec::new(), false);
    for (own, &(node, _)) in skeleton.0.iter().enumerate() {
        let (node, mut joints) = (file.get(node)?, Vec::new());
        if let Some(skin) = node.skin.map(|skin| file.get(skin)).transpose()? {
            let binds = skin.inverse_bind_matrices.map_or(Ok(Vec::new()), |matrices| file.items::<16>(matrices))?;
            for (number, joint) in skin.joints.iter().enumerate() {
                let bone = skeleton.0.iter().position(|(node, _)| node == joint).unwrap_or(own);
                joints.push((bone, rest[bone] * binds.get(number).map_or(Mat4::IDENTITY, Mat4::from_cols_array)));
            }
        }
        for primitive in node.mesh.map(|mesh| file.get(mesh)).transpose()?.iter().flat_map(|mesh| &mesh.primitives) {
            let attribute =
                |name| primitive.attributes.get(&Valid(name)).map_or(Ok(Vec::new()), |&all| file.items::<4>(all));
            let (positions, first) = (attribute(Semantic::Positions)?, mesh.positions.len() as u32);
            let (numbers, shares) = (attribute(Semantic::Joints(0))?, attribute(Semantic::Weights(0))?);
            let is_mirrored = joints.first().map_or(rest[own], |joint| joint.1).determinant() < 0.0;
            let wound =
                |[a, b, c]: [u32; 3]| if is_mirrored { [a, c, b] } else { [a, b, c] }.map(|corner| first + corner);
            let triangles = triangles_of(file, primitive, positions.len())?;
            let count = if triangles.is_empty() { 0 } else { positions.len() };
            mesh.triangles.extend(triangles.into_iter().map(wound));
            let most = Model::MAX_TRIANGLES;
            ensure!(
                mesh.triangles.len().max((first as usize + count) / 3) <= most,
                "it is over the limit of {most} triangles"
            );
            for (vertex, position) in positions[..count].iter().enumerate() {
                let influences = numbers
                    .get(vertex)
                    .zip(shares.get(vertex))
                    .into_iter()
                    .flat_map(|(numbers, shares)| numbers.iter().zip(shares));
                let influences =
                    influences.filter_map(|(&number, &share)| Some((*joints.get(number as usize)?, share)));
                let mut influences: Vec<_> = influences.filter(|&(_, share)| share > 0.0).collect();
                is_skinned |= !influences.is_empty();
                influences.extend(influences.is_empty().then_some(((own, rest[own]), 1.0)));
                let sum: Mat4 = influences.iter().map(|&((_, matrix), share)| matrix * share).sum();
                mesh.positions.push(sum.project_point3(Vec3::from_slice(position)));
                weights.push(Weights::new(influences.iter().map(|&((bone, _), share)| (bone, share))));
            }
        }
    }
    ensure!(!mesh.triangles.is_empty(), "it has no triangles");
    ensure!(mesh.positions.iter().all(|position| position.is_finite()), "it is damaged: a vertex is not a number");

    let bone = |(&(_, parent), at): (&(_, _), &Mat4)| Bone { parent, at: at.w_axis.truncate(), joint: None };
    let (mut clips, mut warnings, mut moves) = (Vec::new(), Vec::new(), 0_usize);
    for (number, source) in (1..).zip(&file.root.animations) {
        let (tracks, name) =
            (Tracks::new(file, source)?, animation::name_of(file, number - 1).unwrap_or(format!("animation-{number}")));
        let count = ((tracks.seconds() * Clip::FRAMES_A_SECOND).round() as usize).max(1);
        if moves.saturating_add(count.saturating_mul(rest.len())) > MAX_MOVES {
            warnings.push(format!("{name} is left out: the limit for animations is {MAX_MOVES} frames times bones"));
            continue;
        }
        moves += count * rest.len();
        let frame = |frame: usize| {
            let now = skeleton
                .world_transforms(|node| Ok(tracks.transform(node, file.get(node)?, frame as f32 / count as f32)))?;
            Ok(skeleton.pose(&rest, &now))
        };
        clips.push(Clip { name, frames: (0..=count).map(frame).collect::<Result<_>>()? });
    }
    let rig = Rig { bones: skeleton.0.iter().zip(&rest).map(bone).collect(), weights, clips };
    Ok(Imported { value: (mesh, (is_skinned || !rig.clips.is_empty()).then_some(rig)), warnings })
}
