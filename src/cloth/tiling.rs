//! The order of a model's vertices, and how they are shared out. Both depend on the cloth alone, never on the machine.

use super::model::Layer;
use glam::Vec2;
use std::ops::Range;

/// Metres across the grain within which points are in one row.
const ROW: f32 = 1e-6;

/// What the ends of a row cost, in vertices. A point of an outline is mostly a row by itself.
const ENDS: f32 = 4.0;
/// Of a tile, so that it fits its slots with its border.
const MAX_COST: f64 = 9000.0;

/// The vertices, counted through all layers: panel by panel, in rows along the grain. And the tiles.
pub(super) fn in_rows(layers: &[Layer]) -> (Vec<u32>, Vec<Range<usize>>) {
    let (mut places, mut panels) = (Vec::new(), 0..);
    for layer in layers {
        let (mesh, first) = (&layer.drape.mesh, places.len());
        places.extend((first..first + layer.drape.positions.len()).map(|vertex| (0, Vec2::ZERO, vertex as u32)));
        for ((span, shape), panel) in mesh.panels.iter().zip(&layer.pattern.panels).zip(&mut panels) {
            let grain = shape.grain();
            for (&point, &vertex) in mesh.points[span.points.clone()].iter().zip(&mesh.vertex_of[span.points.clone()]) {
                let place = &mut places[first + vertex as usize];
                (place.0, place.1) = (panel, Vec2::new(grain.dot(point), grain.perp_dot(point)));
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

/// Of about equal cost. The rows along a tile's border are worked out twice, so a tile grows with the length of a row.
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
