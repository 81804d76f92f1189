//! A designer's own model, as a trim.

use super::patch::step_for;
use crate::attachments::shape::{Mesh, Paint, Vertex};
use crate::geometry::mesh::pick;
use crate::scene::{Hold, Model, ModelVertex, Trim};
use glam::{IVec3, Vec3};
use std::collections::{HashMap, HashSet};

pub(super) fn mesh(model: &Model, trim: &Trim, tolerance: f32) -> Mesh {
    let vertex = |source: &ModelVertex| {
        let shading = source.picture.checked_sub(1).map_or(Paint::PLAIN, |picture| Paint::FIRST_PICTURE + picture);
        let [metallic, roughness] = [source.metallic, source.roughness].map(|share| (255.0 * share) as u8);
        let paint = Paint { colour: source.colour, shading, metallic, roughness, occlusion: 255, tinted: 255 };
        Vertex {
            uv: source.uv,
            fibre: source.normal.any_orthonormal_vector(),
            ..Vertex::new(source.position, source.normal, paint)
        }
    };
    let mesh = Mesh { vertices: model.vertices.iter().map(vertex).collect(), triangles: model.triangles.clone() };
    let (bounds, turn, size) = (model.bounds(), model.lying_flat(), model.laid_size());
    // The trim's size sets the width, unless the model would then be more than 20 times that size along another axis.
    let scale = trim.size / size.x.max(size.max_element() / 20.0);
    let mut mesh =
        mesh.transformed(turn * scale, (Vec3::Z * size.z / 2.0 - turn * bounds.centre()) * scale + Vec3::Z * 0.0002);
    if tolerance > 0.0 {
        mesh = clustered(mesh, (2.0 * tolerance).min(trim.size / 4.0));
    }
    if trim.hold != Hold::Point {
        split(&mut mesh, 1.5 * step_for(2.0 * scale * size.max_element(), tolerance));
    }
    mesh
}

/// Simplifies a mesh by merging the vertices in each grid cell: Rossignac and Borrel, "Multi-resolution 3D
/// Approximations for Rendering Complex Scenes". Vertices that differ in normal, texture coordinates or paint move to
/// the same position but stay separate.
pub(in crate::attachments) fn clustered(mesh: Mesh, cell: f32) -> Mesh {
    let cells: Vec<IVec3> = mesh.vertices.iter().map(|vertex| (vertex.position / cell).floor().as_ivec3()).collect();
    let mut sums: HashMap<IVec3, (Vec3, f32)> = HashMap::new();
    for (vertex, &cell) in mesh.vertices.iter().zip(&cells) {
        let (sum, count) = sums.entry(cell).or_default();
        *sum += vertex.position;
        *count += 1.0;
    }
    let (mut coarse, mut known, mut faces) = (Mesh::default(), HashMap::new(), HashSet::new());
    for &triangle in &mesh.triangles {
        let [a, b, c] = pick(&cells, triangle);
        if a == b || b == c || c == a || !faces.insert([a, b, c]) {
            continue;
        }
        let corners = triangle.map(|index| {
            let (vertex, cell) = (mesh.vertices[index as usize], cells[index as usize]);
            let key = (cell, (1.5 * vertex.normal).round().as_ivec3(), (32.0 * vertex.uv).as_ivec2(), vertex.paint);
            *known.entry(key).or_insert_with(|| {
                coarse.vertices.push(Vertex { position: sums[&cell].0 / sums[&cell].1, ..vertex });
                coarse.vertices.len() as u32 - 1
            })
        });
        coarse.triangles.push(corners);
    }
    if coarse.triangles.is_empty() { mesh } else { coarse }
}

/// Halves every side that spans more than `longest` of the cloth, so that the model can bend.
fn split(mesh: &mut Mesh, longest: f32) {
    let (mut waiting, mut middles) = (std::mem::take(&mut mesh.triangles), HashMap::new());
    while let Some(mut triangle) = waiting.pop() {
        let corners = pick(&mesh.vertices, triangle).map(|vertex| vertex.position.truncate());
        let lengths = Vec3::from([0, 1, 2].map(|k| corners[k].distance(corners[(k + 1) % 3])));
        if lengths.max_element() <= longest || mesh.triangles.len() + waiting.len() > 2 * Model::MAX_TRIANGLES {
            mesh.triangles.push(triangle);
            continue;
        }
        triangle.rotate_left(lengths.max_position());
        let [a, b, c] = triangle;
        let middle = *middles.entry([a.min(b), a.max(b)]).or_insert_with(|| {
            let [a, b] = pick(&mesh.vertices, [a, b]);
            let (position, normal) = (a.position.midpoint(b.position), (a.normal + b.normal).normalize_or(a.normal));
            mesh.vertices.push(Vertex { position, normal, uv: a.uv.midpoint(b.uv), ..a });
            mesh.vertices.len() as u32 - 1
        });
        waiting.extend([[a, middle, c], [middle, b, c]]);
    }
}
