//! A panel's surface as a Bevy mesh, with the waves of its wrinkles.

use super::surface::PanelSurface;
use crate::geometry::mesh::pick;
use crate::wrinkles::Waves;
use bevy::asset::RenderAssetUsages;
use bevy::mesh::{Indices, MeshVertexAttribute, PrimitiveTopology, VertexFormat};
use bevy::prelude::*;

/// For each corner of the triangle: its wave's phase at this vertex, and its amplitude if this is that corner.
/// Both are linear over the triangle, so interpolation gives the pixel all three waves.
pub(super) const PHASES: MeshVertexAttribute = MeshVertexAttribute::new("Phases", 770_001, VertexFormat::Float32x3);
pub(super) const AMPLITUDES: MeshVertexAttribute =
    MeshVertexAttribute::new("Amplitudes", 770_002, VertexFormat::Float32x3);

/// `vertex_of` takes the garment's points to its waves. `shading` gives a point's openness and its place in a fit map's legend.
pub(crate) fn mesh(
    panel: PanelSurface,
    waves: &Waves,
    vertex_of: &[u32],
    shading: impl Fn(usize) -> (Vec2, f32),
) -> Mesh {
    let count = panel.points.len();
    let (mut sources, mut triangles): (Vec<u32>, _) = ((0..count as u32).collect(), panel.shape.triangles);
    let (mut phases, mut amplitudes) = (vec![Vec3::ZERO; count], vec![Vec3::ZERO; count]);
    for triangle in &mut triangles {
        let corners = pick(&waves.0, pick(vertex_of, pick(&panel.points, *triangle)));
        if corners.iter().all(|wave| wave.amplitude == 0.0) {
            continue;
        }
        // A wrinkled triangle needs vertices of its own.
        let places = pick(&panel.shape.positions, *triangle);
        for (corner, vertex) in triangle.iter_mut().enumerate() {
            phases.push(Vec3::from([0, 1, 2].map(|k| corners[k].phase_at(places[corner] - places[k]))));
            amplitudes.push(Vec3::AXES[corner] * corners[corner].amplitude);
            sources.push(std::mem::replace(vertex, sources.len() as u32));
        }
    }
    fn gathered<T: Copy>(items: &[T], sources: &[u32]) -> Vec<T> {
        sources.iter().map(|&source| items[source as usize]).collect()
    }
    let (openness, tightness): (Vec<Vec2>, Vec<[f32; 4]>) =
        panel.points.iter().map(|&point| shading(point as usize)).map(|(open, tight)| (open, [tight; 4])).unzip();
    Mesh::new(PrimitiveTopology::TriangleList, RenderAssetUsages::default())
        .with_inserted_indices(Indices::U32(triangles.into_flattened()))
        .with_inserted_attribute(Mesh::ATTRIBUTE_POSITION, gathered(&panel.shape.positions, &sources))
        .with_inserted_attribute(Mesh::ATTRIBUTE_NORMAL, gathered(&panel.normals, &sources))
        .with_inserted_attribute(Mesh::ATTRIBUTE_UV_0, gathered(&panel.flat, &sources))
        .with_inserted_attribute(Mesh::ATTRIBUTE_UV_1, gathered(&openness, &sources))
        .with_inserted_attribute(Mesh::ATTRIBUTE_TANGENT, gathered(&panel.tangents, &sources))
        .with_inserted_attribute(Mesh::ATTRIBUTE_COLOR, gathered(&tightness, &sources))
        .with_inserted_attribute(PHASES, phases)
        .with_inserted_attribute(AMPLITUDES, amplitudes)
}
