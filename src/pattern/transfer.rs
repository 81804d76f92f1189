//! Carries a drape over to another mesh of the same pattern.

use crate::geometry::mesh::{TriMesh, pick};
use crate::geometry::polygon::barycentric;
use crate::geometry::query::MeshIndex;
use crate::scene::{Drape, GarmentMesh};
use glam::Vec3;
use std::sync::Arc;

/// Each vertex goes where its place on the flat panel was.
pub(crate) fn transfer(drape: &Drape, mesh: Arc<GarmentMesh>) -> Drape {
    let old = &drape.mesh;
    let mut flat =
        TriMesh { positions: old.points.iter().map(|point| point.extend(0.0)).collect(), triangles: Vec::new() };
    let mut sums = vec![(Vec3::ZERO, 0.0_f32); mesh.vertex_count()];
    for (old_span, span) in old.panels.iter().zip(&mesh.panels) {
        flat.triangles = old.triangles[old_span.triangles.clone()].to_vec();
        let index = MeshIndex::new(&flat);
        for point in span.points.clone() {
            let Some(nearest) = index.nearest(mesh.points[point].extend(0.0), 100.0) else { continue };
            let triangle = flat.triangles[nearest.triangle];
            let weights = barycentric(pick(&old.points, triangle), nearest.point.truncate());
            let (sum, count) = &mut sums[mesh.vertex_of[point] as usize];
            *sum += drape.blend(pick(&old.vertex_of, triangle), weights);
            *count += 1.0;
        }
    }
    let positions = sums.into_iter().map(|(sum, count)| sum / count.max(1.0)).collect();
    Drape { mesh, positions, settled: false }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pattern::{arrange::placed, blocks::swatch, triangulate::triangulate};
    use crate::scene::Placement;
    use glam::Vec2;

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
