//! Plane cuts through a mesh.

use super::mesh::TriMesh;
use super::polygon;
use super::sets::DisjointSets;
use glam::{Quat, Vec2, Vec3, Vec3Swizzles};
use std::collections::BTreeMap;

/// A girth measurement: the loop of a tape pulled tight round a mesh.
pub(crate) struct Girth {
    pub points: Vec<Vec3>,
    pub centre: Vec3,
    pub length: f32,
}

/// Measures round the part of the mesh that is nearest to `near`, in the plane through it with this normal.
pub(crate) fn girth(mesh: &TriMesh, near: Vec3, normal: Vec3) -> Option<Girth> {
    let level = Quat::from_rotation_arc(normal, Vec3::Y);
    let positions = mesh.positions.iter().map(|&position| level * (position - near)).collect();
    let hulls = rings_at(&TriMesh { positions, triangles: mesh.triangles.clone() }, 0.0);
    let hulls = hulls.iter().map(|ring| polygon::hull(ring)).filter(|hull| hull.len() > 2);
    // Among nested rings, such as a mouth inside a head, prefer the largest.
    let remoteness = |hull: &[Vec2]| polygon::distance_outside(hull, Vec2::ZERO) - 0.01 * polygon::tape_length(hull);
    let hull = hulls.min_by(|a, b| remoteness(a).total_cmp(&remoteness(b)))?;
    let ((min, max), placed) = (polygon::bounds(&hull), |at: Vec2| near + level.inverse() * Vec3::new(at.x, 0.0, at.y));
    let length = polygon::tape_length(&hull);
    Some(Girth { points: hull.into_iter().map(placed).collect(), centre: placed(min.midpoint(max)), length })
}

/// The separate rings in which the plane at height `y` cuts the mesh, each as unordered (x, z).
pub(crate) fn rings_at(mesh: &TriMesh, y: f32) -> Vec<Vec<Vec2>> {
    let mut points = Vec::new();
    // Points are keyed by position, so that a mesh with split vertices still gives whole rings.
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
