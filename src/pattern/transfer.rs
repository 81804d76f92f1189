//! Carries a drape over to another mesh of the same pattern.

use crate::geometry::mesh::{TriMesh, pick};
use crate::geometry::polygon::barycentric;
use crate::geometry::query::MeshIndex;
use crate::scene::{Drape, GarmentMesh, PanelPoint};
use glam::{Vec2, Vec3};
use std::sync::Arc;

/// Metres by which a new point may lie outside the old mesh and still snap to its border. A point that is further out,
/// as on a lengthened hem, is extrapolated.
const OVERHANG: f32 = 0.003;
/// Metres of old cloth over which the direction of extrapolation is measured. Much less would follow a curled hem.
const BASELINE: f32 = 0.06;

/// Puts each vertex of `mesh` where the same place on the flat panel hangs in `drape`.
pub(crate) fn transfer(drape: &Drape, mesh: Arc<GarmentMesh>) -> Drape {
    transfer_by(drape, mesh, |_, flat| flat).0
}

/// As [`transfer`], for panels whose shape has changed. `back` maps a panel's index in `mesh` and a place on it to the
/// place on the old panel with the same id. Every panel of `mesh` must have such a partner. Points that a seam joins
/// are averaged, and the widest gap closed in that way is also returned, in metres.
pub(super) fn transfer_by(drape: &Drape, mesh: Arc<GarmentMesh>, back: impl Fn(usize, Vec2) -> Vec2) -> (Drape, f32) {
    transfer_across(drape, mesh.clone(), |panel, flat| PanelPoint {
        panel: mesh.panels[panel].id,
        flat: back(panel, flat),
    })
}

/// As [`transfer_by`], where a place may have been on another panel.
pub(super) fn transfer_across(
    drape: &Drape,
    mesh: Arc<GarmentMesh>,
    back: impl Fn(usize, Vec2) -> PanelPoint,
) -> (Drape, f32) {
    let old = &drape.mesh;
    let mut flat =
        TriMesh { positions: old.points.iter().map(|point| point.extend(0.0)).collect(), triangles: Vec::new() };
    let (mut sums, mut widest) = (vec![(Vec3::ZERO, 0.0_f32); mesh.vertex_count()], 0.0_f32);
    let points =
        mesh.panels.iter().enumerate().flat_map(|(panel, span)| span.points.clone().map(move |point| (panel, point)));
    let places: Vec<(usize, PanelPoint)> =
        points.map(|(panel, point)| (point, back(panel, mesh.points[point]))).collect();
    for old_span in &old.panels {
        flat.triangles = old.triangles[old_span.triangles.clone()].to_vec();
        let index = MeshIndex::new(&flat);
        let nearest = |place: Vec2| {
            let found = index.nearest(place.extend(0.0), 100.0)?;
            let (triangle, place) = (flat.triangles[found.triangle], found.point.truncate());
            Some((place, drape.blend(pick(&old.vertex_of, triangle), barycentric(pick(&old.points, triangle), place))))
        };
        for &(point, PanelPoint { flat: place, .. }) in places.iter().filter(|own| own.1.panel == old_span.id) {
            let Some((on_cloth, mut position)) = nearest(place) else { continue };
            let (way, beyond) = (place - on_cloth).normalize_and_length();
            if beyond > OVERHANG
                && let Some((_, behind)) = nearest(on_cloth - BASELINE * way)
            {
                position += beyond * (position - behind).normalize_or(Vec3::NEG_Y);
            }
            let (sum, count) = &mut sums[mesh.vertex_of[point] as usize];
            widest = widest.max(if *count > 0.0 { position.distance(*sum / *count) } else { 0.0 });
            *sum += position;
            *count += 1.0;
        }
    }
    let positions = sums.into_iter().map(|(sum, count)| sum / count.max(1.0)).collect();
    (Drape { mesh, positions, settled: false }, widest)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pattern::{arrange::placed, blocks::swatch, triangulate::triangulate};
    use crate::scene::Placement;

    #[test]
    fn a_cylinder_is_carried_over_within_the_sag_of_its_coarse_edges() {
        let pattern = swatch(Vec2::new(0.3, 0.2), Placement { curl: 10.0, ..Default::default() });
        let [coarse, fine] = [20.0, 8.0].map(|spacing| placed(&pattern, &triangulate(&pattern, spacing).unwrap()));
        let carried = transfer(&coarse, fine.mesh.clone());
        let worst = carried.positions.iter().zip(&fine.positions).map(|(a, b)| a.distance(*b)).fold(0.0, f32::max);
        // A chord c of a circle of radius r sags by c² / 8r, and no edge is over 1.5 spacings.
        assert!(worst < 0.03 * 0.03 / 0.8, "{worst}");
    }
}
