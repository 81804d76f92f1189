//! The bounding volume hierarchies that `shaders/layers.wgsl` probes from each pixel, packed into one buffer.

use super::LayerMask;
use super::plugin::Probing;
use crate::geometry::tree::Tree;
use crate::scene::Drape;
use glam::{Vec2, Vec4};
use rayon::prelude::*;
use std::collections::BTreeSet;
use std::sync::Arc;

/// The buffer starts with a row for each possible rank.
const RANKS: usize = 256;

/// One tree for each rank of the covers, end to end, so that a probe walks from the next rank's tree to the last.
pub(super) fn rows(covers: &[(Arc<Drape>, Arc<LayerMask>)], probing: Probing) -> Vec<Vec4> {
    let mut parts = Vec::new();
    for (drape, mask) in covers {
        parts.extend(mask.ranks.iter().collect::<BTreeSet<_>>().into_iter().map(|&rank| (rank, drape, &**mask)));
    }
    parts.sort_by_key(|part| part.0);
    let tree = |&(rank, drape, LayerMask { ranks, probes, .. }): &(u8, &Arc<Drape>, &LayerMask)| {
        let own = (0..ranks.len()).filter(|&triangle| ranks[triangle] == rank);
        let triangles = drape.mesh.sewn_triangles();
        let zone = |triangle: usize| probes[triangles[triangle][0] as usize].w.fract() / LayerMask::ZONE_STEP;
        Tree::new(&drape.positions, &triangles, own).tagged(zone)
    };
    let trees: Vec<Tree> = parts.par_iter().map(tree).collect();

    let nodes = |trees: &[Tree]| trees.iter().map(|tree| tree.nodes.len()).sum::<usize>() as f32;
    let header = |rank: usize| {
        let first_node = nodes(&trees[..parts.partition_point(|part| usize::from(part.0) <= rank)]);
        Vec4::new(first_node, nodes(&trees), (probing == Probing::Mark).into(), 0.0)
    };
    let mut rows: Vec<Vec4> = (0..RANKS).map(header).collect();
    // A node's links count from the start of its own tree, so they are moved past the trees before it.
    let mut offset = Vec2::ZERO;
    for tree in &trees {
        rows.extend(tree.nodes.iter().flat_map(|node| [node.min + Vec4::W * offset.x, node.max + Vec4::W * offset.y]));
        offset += Vec2::new(tree.nodes.len() as f32, 8.0 * tree.triangles.len() as f32);
    }
    rows.extend(trees.iter().flat_map(|tree| tree.triangles.as_flattened()));
    rows
}
