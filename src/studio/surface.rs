//! A drape as a mesh to draw: split at its seams, but shaded smoothly across them.

use crate::geometry::mesh::{TriMesh, vertex_areas};
use crate::scene::Drape;
use glam::Vec3;

/// The mesh has a vertex for each point of the flat pattern, and so has the list of normals.
pub(crate) fn of_drape(drape: &Drape) -> (TriMesh, Vec<Vec3>) {
    let mesh = &drape.mesh;
    let positions: Vec<Vec3> = mesh.vertex_of.iter().map(|&vertex| drape.positions[vertex as usize]).collect();
    let areas = vertex_areas(&positions, &mesh.triangles);
    let mut sewn = vec![Vec3::ZERO; drape.positions.len()];
    for (&vertex, &area) in mesh.vertex_of.iter().zip(&areas) {
        // Across a turned seam the panels disagree on which side is out.
        let sum = &mut sewn[vertex as usize];
        *sum += area * sum.dot(area).signum();
    }
    let normal = |(&vertex, &area): (&u32, &Vec3)| {
        let sum = sewn[vertex as usize];
        (sum * sum.dot(area).signum()).normalize_or(Vec3::Y)
    };
    let normals = mesh.vertex_of.iter().zip(&areas).map(normal).collect();
    (TriMesh { positions, triangles: mesh.triangles.clone() }, normals)
}
