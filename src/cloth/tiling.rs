//! The order of a model's vertices, and how they are shared out. Both depend on the cloth alone, never on the machine.

use super::model::Layer;
use glam::Vec2;
use std::ops::Range;

/// Metres across the grain within which points are in one row.
const ROW: f32 = 1e-6;

/// The vertices, counted through all layers: panel by panel, in rows along the grain.
pub(super) fn in_rows(layers: &[Layer]) -> Vec<u32> {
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
    for row in places.chunk_by_mut(|a, b| a.0 == b.0 && b.1.y - a.1.y < ROW) {
        row.sort_by(|a, b| a.1.x.total_cmp(&b.1.x));
    }
    places.into_iter().map(|(_, _, vertex)| vertex).collect()
}

/// The rows along a tile's border are worked out twice, so a tile grows with the length of a row.
pub(super) fn tiles(vertices: usize) -> Vec<Range<usize>> {
    let most = (26 * vertices.isqrt()).clamp(1024, 7000);
    let count = vertices.div_ceil(most).next_power_of_two();
    (0..count).map(|tile| vertices * tile / count..vertices * (tile + 1) / count).collect()
}
