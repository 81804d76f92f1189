//! Level cuts through a mesh.

use super::mesh::TriMesh;
use super::sets::DisjointSets;
use glam::{Vec2, Vec3Swizzles};
use std::collections::BTreeMap;

/// The separate rings in which the plane at height `y` cuts the mesh, each as unordered (x, z).
pub(crate) fn rings_at(mesh: &TriMesh, y: f32) -> Vec<Vec<Vec2>> {
    let mut points = Vec::new();
    // Keyed by place, so that a mesh with split vertices still gives whole rings.
    let mut known = BTreeMap::new();
    let mut links = Vec::new();
    for triangle in 0..mesh.triangles.len() {
        let [a, b, c] = mesh.corners(triangle);
        let cut = [(a, b), (b, c), (c, a)].into_iter().filter(|(p, q)| (p.y > y) != (q.y > y));
        links.extend(cut.map(|(p, q)| {
            let (low, high) = if p.y > y { (q, p) } else { (p, q) };
            let point = low.lerp(high, (y - low.y) / (high.y - low.y)).xz();
            *known.entry(point.to_array().map(f32::to_bits)).or_insert_with(|| {
                points.push(point);
                points.len() as u32 - 1
            })
        }));
    }
    let mut sets = DisjointSets::new(points.len());
    links.chunks_exact(2).for_each(|link| sets.join(link[0], link[1]));
    let (labels, count) = sets.labels();
    let mut rings = vec![Vec::new(); count];
    for (point, label) in points.into_iter().zip(labels) {
        rings[label as usize].push(point);
    }
    rings
}
