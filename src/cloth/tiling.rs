//! Orders a model's vertices and divides them into tiles. Both depend on the cloth alone, never on the machine, so
//! results do not depend on the number of threads.

use super::model::Layer;
use glam::Vec2;
use std::ops::Range;

/// Distance across the grain, in metres, within which points count as one row.
const ROW: f32 = 1e-6;

/// The extra cost of a row's two ends, in vertices. Most points of an outline form a row by themselves.
const ENDS: f32 = 4.0;
/// The greatest cost of a tile, in vertices. It leaves enough of the tile's slots free for its halo.
const MAX_COST: f64 = 9000.0;

/// Returns the vertices of all layers, ordered by panel and then in rows along the grain, and the range of that order
/// that each tile takes.
pub(super) fn in_rows(layers: &[Layer]) -> (Vec<u32>, Vec<Range<usize>>) {
    let (mut places, mut panels) = (Vec::new(), 0..);
    for layer in layers {
        let (mesh, first) = (&layer.drape.mesh, places.len());
        places.extend((first..first + layer.drape.positions.len()).map(|vertex| (0, Vec2::ZERO, vertex as u32)));
        for ((span, shape), panel) in mesh.panels.iter().zip(&layer.pattern.panels).zip(&mut panels) {
            let grain = shape.grain();
            for (&point, &vertex) in mesh.points[span.points.clone()].iter().zip(&mesh.vertex_of[span.points.clone()]) {
                let place = &mut places[first + vertex as usize];
                place.0 = panel;
                place.1 = Vec2::new(grain.dot(point), grain.perp_dot(point));
            }
        }
    }
    places.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.y.total_cmp(&b.1.y)));
    let mut costs = Vec::new();
    for row in places.chunk_by_mut(|a, b| a.0 == b.0 && b.1.y - a.1.y < ROW) {
        row.sort_by(|a, b| a.1.x.total_cmp(&b.1.x));
        costs.extend(std::iter::repeat_n(1.0 + ENDS / row.len() as f32, row.len()));
    }
    (places.into_iter().map(|(_, _, vertex)| vertex).collect(), tiles(&costs))
}

/// Splits the vertices into ranges of about equal cost. The rows along a tile's border are computed twice, so tiles are
/// made larger when rows are longer.
fn tiles(costs: &[f32]) -> Vec<Range<usize>> {
    let sums: Vec<f64> =
        costs.iter().scan(0.0, |sum, &cost| Some(std::mem::replace(sum, *sum + f64::from(cost)))).collect();
    let whole: f64 = costs.iter().copied().map(f64::from).sum();
    let count = costs
        .len()
        .div_ceil((26 * costs.len().isqrt()).max(1024))
        .max((whole / MAX_COST) as usize + 1)
        .next_power_of_two();
    let start = |tile: usize| sums.partition_point(|&sum| sum < whole * tile as f64 / count as f64);
    (0..count).map(|tile| start(tile)..start(tile + 1)).collect()
}
