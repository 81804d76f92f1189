//! Reads a glTF file as a body: its meshes in the nodes' rest pose, with their skins and animations.

use super::animation::{self, Tracks};
use super::data::File;
use super::nodes::{Hierarchy, Shape};
use crate::disk;
use crate::error::{Result, ensure};
use crate::formats::Imported;
use crate::formats::model::MAX_MEGABYTES;
use crate::formats::registry::{Format, Handler};
use crate::geometry::mesh::{Bounds, TriMesh};
use crate::scene::{Bone, Clip, Pose, Rig, Rigid, Weights};
use glam::Mat4;
use std::collections::HashSet;
use std::path::Path;

inventory::submit! {
    Format { name: "glTF", extensions: &["glb", "gltf", "vrm"], handler: Handler::Avatar(read) }
}

/// The limit on frames times bones, summed over all animations.
const MAX_MOVES: usize = 2_000_000;

pub(crate) fn read(path: &Path) -> Result<Imported<(TriMesh, Option<Rig>)>> {
    File::parse(&disk::read(path, MAX_MEGABYTES)?, path)
        .and_then(|file| avatar(&file))
        .map_err(|error| error.in_file(path))
}

impl Hierarchy {
    /// Converts world transforms to a pose: each bone's rotation and translation from rest, relative to its parent.
    fn pose(&self, now: &[Mat4]) -> Pose {
        let rest = &self.rest;
        let moved = |bone: usize| now[bone] * rest[bone].inverse();
        let own = |(bone, &(_, parent)): (usize, &(_, Option<usize>))| {
            let (local, at) =
                (parent.map_or(Mat4::IDENTITY, moved).inverse() * moved(bone), rest[bone].w_axis.truncate());
            let turn = local.to_scale_rotation_translation().1;
            if turn.is_finite() { Rigid::new(turn, local.transform_point3(at) - at) } else { Rigid::IDENTITY }
        };
        Pose { is_seated: false, bones: self.nodes.iter().enumerate().map(own).collect() }
    }
}

fn avatar(file: &File) -> Result<Imported<(TriMesh, Option<Rig>)>> {
    let (skeleton, mut shapes, mut warnings) = (Hierarchy::of(file)?, Vec::new(), Vec::new());
    ensure!(skeleton.nodes.len() <= Rig::MAX_BONES, "it is over the limit of {} nodes for a body", Rig::MAX_BONES);
    skeleton.for_each_shape(file, |shape| {
        shapes.push(shape);
        Ok(())
    })?;
    let rest = &skeleton.rest;
    warnings.extend(
        drop_unrigged(&mut shapes, &skeleton).then(|| "shapes that are not on the skeleton were left out".to_owned()),
    );
    let (mut mesh, mut weights, mut is_skinned) = (TriMesh::default(), Vec::new(), false);
    for shape in shapes {
        let first = mesh.positions.len() as u32;
        mesh.triangles.extend(shape.triangles.iter().map(|triangle| triangle.map(|corner| first + corner)));
        for vertex in 0..shape.positions.len() {
            let own = shape.influences.get(vertex).filter(|own| !own.is_empty());
            is_skinned |= own.is_some();
            weights.push(Weights::new(own.map_or(&[(shape.node, 1.0)][..], Vec::as_slice).iter().copied()));
        }
        mesh.positions.extend(shape.positions);
    }
    ensure!(!mesh.triangles.is_empty(), "it has no triangles");
    ensure!(mesh.positions.iter().all(|position| position.is_finite()), "it is damaged: a vertex is not a number");

    let bone = |(&(_, parent), at): (&(_, _), &Mat4)| Bone { parent, at: at.w_axis.truncate(), joint: None };
    let (mut clips, mut moves) = (Vec::new(), 0_usize);
    for (number, source) in (1..).zip(&file.root.animations).filter(|(_, source)| !source.channels.is_empty()) {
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
            Ok(skeleton.pose(&now))
        };
        clips.push(Clip { name, frames: (0..=count).map(frame).collect::<Result<_>>()? });
    }
    let rig = Rig { bones: skeleton.nodes.iter().zip(rest).map(bone).collect(), weights, clips };
    Ok(Imported { value: (mesh, (is_skinned || !rig.clips.is_empty()).then_some(rig)), warnings })
}

/// If most of the shapes are skinned, drops those that hang from no joint and reach well outside them, such as a floor or
/// the controls of a rig. Returns whether there were any.
fn drop_unrigged(shapes: &mut Vec<Shape>, skeleton: &Hierarchy) -> bool {
    let skinned = || shapes.iter().filter(|shape| !shape.influences.is_empty());
    let joints: HashSet<usize> =
        skinned().flat_map(|shape| shape.influences.iter().flatten()).map(|&(joint, _)| joint).collect();
    let figure = Bounds::of(skinned().flat_map(|shape| shape.positions.iter().copied()));
    let figure = figure.grown(0.03 * figure.size().max_element());
    let is_loose = |shape: &Shape| {
        let mut ancestors = std::iter::successors(Some(shape.node), |&node| skeleton.nodes[node].1);
        shape.influences.is_empty()
            && !ancestors.any(|node| joints.contains(&node))
            && figure.union(Bounds::of(shape.positions.iter().copied())) != figure
    };
    let triangles_that = |is_it: bool| {
        shapes.iter().filter(|shape| is_loose(shape) == is_it).map(|shape| shape.triangles.len()).sum::<usize>()
    };
    let has_loose = !joints.is_empty() && (1..triangles_that(false)).contains(&triangles_that(true));
    shapes.retain(|shape| !(has_loose && is_loose(shape)));
    has_loose
}
