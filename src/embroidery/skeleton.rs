//! The medial axis of a shape, from the Voronoi diagram of points on its outline.

use crate::geometry::area::resampled;
use crate::geometry::polygon::Filled;
use glam::Vec2;
use spade::{DelaunayTriangulation, Point2, Triangulation};

/// Metres between the sample points on the outline.
const STEP: f32 = 0.0003;
/// A spur that reaches less than this many radii from its junction comes from a corner of the outline, and is pruned.
/// The spur of a right angle reaches √2.
const CORNER: f32 = 1.65;

/// The centre and the radius of a circle that touches the outline on both sides.
pub(super) type Disc = (Vec2, f32);

/// A stretch of the medial axis between two tips or junctions. A ring starts and ends at the same node.
pub(super) struct Branch {
    pub ends: [usize; 2],
    /// For each end, whether no other branch meets it.
    pub is_free: [bool; 2],
    pub discs: Vec<Disc>,
}

fn length(discs: &[Disc]) -> f32 {
    discs.windows(2).map(|pair| pair[0].0.distance(pair[1].0)).sum()
}

/// Splits the graph into paths at every node that does not have exactly two neighbours.
fn chains(neighbours: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let (mut is_passed, mut chains) = (vec![false; neighbours.len()], Vec::new());
    let (junctions, rest): (Vec<usize>, Vec<usize>) =
        (0..neighbours.len()).partition(|&node| neighbours[node].len() != 2);
    for start in junctions.into_iter().chain(rest) {
        if std::mem::replace(&mut is_passed[start], true) {
            continue;
        }
        for &first in &neighbours[start] {
            if is_passed[first] {
                continue;
            }
            let mut chain = vec![start, first];
            while let [.., before, last] = chain[..]
                && neighbours[last].len() == 2
                && !std::mem::replace(&mut is_passed[last], true)
            {
                chain.push(neighbours[last][usize::from(neighbours[last][0] == before)]);
            }
            chains.push(chain);
        }
    }
    chains
}

/// Returns the branches of the medial axis. A roundish shape has none, because its axis is no longer than its radius.
pub(super) fn of(outlines: &[Vec<Vec2>], filled: &Filled) -> Vec<Branch> {
    let points = outlines
        .iter()
        .flat_map(|outline| resampled(outline, 0.00002, STEP))
        .map(|point| Point2::new(point.x.into(), point.y.into()));
    let Ok(mesh) = DelaunayTriangulation::<Point2<f64>>::bulk_load(points.collect()) else { return Vec::new() };
    let mut discs: Vec<Option<Disc>> = vec![None; mesh.num_all_faces()];
    for face in mesh.inner_faces() {
        let (centre, squared) = face.circumcircle();
        discs[face.fix().index()] = Some((Vec2::new(centre.x as f32, centre.y as f32), squared.sqrt() as f32))
            .filter(|disc| filled.contains(disc.0));
    }
    let mut neighbours = vec![Vec::new(); discs.len()];
    for edge in mesh.undirected_edges().map(|edge| edge.as_directed()) {
        let [a, b] = [edge, edge.rev()].map(|side| side.face().fix().index());
        if discs[a].zip(discs[b]).is_some_and(|(a, b)| filled.contains(a.0.midpoint(b.0))) {
            neighbours[a].push(b);
            neighbours[b].push(a);
        }
    }
    let discs_of = |chain: &[usize]| chain.iter().filter_map(|&node| discs[node]).collect::<Vec<_>>();

    // Each node records how far its pruned spurs reached, so that repeated pruning does not erode a real branch.
    let mut reach: Vec<f32> = discs.iter().map(|disc| disc.map_or(0.0, |disc| disc.1)).collect();
    loop {
        let spurs = chains(&neighbours).into_iter().filter_map(|mut chain| {
            if neighbours[chain[0]].len() > 1 {
                chain.reverse();
            }
            let (tip, junction) = (chain[0], chain[chain.len() - 1]);
            let reached = reach[tip] + length(&discs_of(&chain));
            (neighbours[tip].len() == 1
                && neighbours[junction].len() > 2
                && reached < CORNER * discs[junction]?.1 + STEP / 2.0)
                .then_some((chain, reached))
        });
        let spurs: Vec<_> = spurs.collect();
        if spurs.is_empty() {
            break;
        }
        for (chain, reached) in spurs {
            let [ref spur @ .., junction] = chain[..] else { continue };
            spur.iter().for_each(|&node| neighbours[node].clear());
            neighbours[junction].retain(|node| Some(node) != spur.last());
            reach[junction] = reach[junction].max(reached);
        }
    }
    let branch = |chain: Vec<usize>| {
        let ends = [chain[0], chain[chain.len() - 1]];
        Branch { ends, is_free: ends.map(|end| neighbours[end].len() == 1), discs: discs_of(&chain) }
    };
    let is_blob = |branch: &Branch| {
        branch.is_free == [true; 2] && branch.discs.iter().any(|disc| disc.1 > 0.9 * length(&branch.discs))
    };
    chains(&neighbours).into_iter().map(branch).filter(|branch| !is_blob(branch)).collect()
}
