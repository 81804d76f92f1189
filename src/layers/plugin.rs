use super::resolution::draped;
use super::resolver::Resolver;
use crate::geometry::tree::Tree;
use crate::order::Step;
use crate::scene::{Garment, Scene};
use bevy::asset::{RenderAssetUsages, load_internal_asset, uuid_handle};
use bevy::prelude::*;
use bevy::render::render_resource::BufferUsages;
use bevy::render::storage::ShaderBuffer;
use rayon::prelude::*;

const SHADER: Handle<Shader> = uuid_handle!("5d0c1c6e-7a43-4f0b-9c55-2f1d8b6a7e30");
/// The buffer starts with a row for each rank.
const RANKS: usize = 256;

/// Has a [`Resolver`] for the editor, and gives the shaders trees of the cloth to probe.
pub(crate) struct LayersPlugin;

/// What becomes of a pixel that has an outer layer just beneath it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Probing {
    Drop,
    Mark,
}

#[derive(Resource)]
pub(crate) struct Layers {
    pub resolver: Resolver,
    /// From [`trees`], until they are uploaded.
    pub new_trees: Option<Vec<Vec4>>,
    /// It is replaced when it must grow.
    pub trees: Handle<ShaderBuffer>,
    room: usize,
}

impl Plugin for LayersPlugin {
    fn build(&self, app: &mut App) {
        load_internal_asset!(app, SHADER, "../../shaders/layers.wgsl", Shader::from_wgsl);
        let trees = app.world_mut().resource_mut::<Assets<ShaderBuffer>>().add(buffer(&[Vec4::ZERO; RANKS]));
        app.insert_resource(Layers { resolver: default(), new_trees: None, trees, room: RANKS })
            .add_systems(Update, upload.in_set(Step::Layers));
    }
}

fn buffer(rows: &[Vec4]) -> ShaderBuffer {
    let mut buffer = ShaderBuffer::new(bytemuck::cast_slice(rows), RenderAssetUsages::RENDER_WORLD);
    buffer.buffer_description.usage |= BufferUsages::COPY_DST;
    buffer
}

/// One tree for each rank, end to end, so that a probe walks from the next rank's to the last. See `shaders/layers.wgsl`.
pub(crate) fn trees(scene: &Scene, probing: Probing) -> Vec<Vec4> {
    let is_cover = |garment: &Garment| probing == Probing::Mark || garment.is_opaque();
    let covers = draped(scene)
        .filter(|(garment, _)| is_cover(garment))
        .filter_map(|(garment, drape)| Some((drape, &garment.layered.as_ref()?.ranks)));
    let mut parts: Vec<_> = covers
        .flat_map(|(drape, ranks)| {
            ranks.iter().collect::<std::collections::BTreeSet<_>>().into_iter().map(move |&rank| (rank, drape, ranks))
        })
        .collect();
    parts.sort_by_key(|part| part.0);
    let trees: Vec<Tree> = parts
        .par_iter()
        .map(|&(rank, drape, ranks)| {
            Tree::new(
                &drape.positions,
                &drape.mesh.sewn_triangles(),
                (0..ranks.len()).filter(|&triangle| ranks[triangle] == rank),
            )
        })
        .collect();
    let nodes = |trees: &[Tree]| trees.iter().map(|tree| tree.nodes.len()).sum::<usize>() as f32;
    let header = |rank: usize| {
        Vec4::new(
            nodes(&trees[..parts.partition_point(|part| usize::from(part.0) <= rank)]),
            nodes(&trees),
            (probing == Probing::Mark).into(),
            0.0,
        )
    };
    let (mut rows, mut before): (Vec<Vec4>, _) = ((0..RANKS).map(header).collect(), Vec2::ZERO);
    for tree in &trees {
        rows.extend(tree.nodes.iter().flat_map(|node| [node.min + Vec4::W * before.x, node.max + Vec4::W * before.y]));
        before += Vec2::new(tree.nodes.len() as f32, 8.0 * tree.triangles.len() as f32);
    }
    trees.iter().for_each(|tree| rows.extend(tree.triangles.as_flattened()));
    rows
}

fn upload(mut layers: ResMut<Layers>, mut buffers: ResMut<Assets<ShaderBuffer>>) {
    let Some(mut rows) = layers.new_trees.take() else { return };
    if rows.len() > layers.room {
        (layers.room, layers.trees) = (rows.len() * 5 / 4, buffers.reserve_handle());
    }
    rows.resize(layers.room, Vec4::ZERO);
    // It fails only for a handle that has been dropped.
    let _ = buffers.insert(&layers.trees, buffer(&rows));
}
