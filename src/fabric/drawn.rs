//! A panel's surface as a Bevy mesh, with the waves of its wrinkles.

use super::raised::Raised;
use super::surface::{Finish, PanelSurface};
use crate::cloth::plugin::FitValues;
use crate::geometry::mesh::pick;
use crate::render::occlusion::AmbientOcclusion;
use crate::scene::Dye;
use crate::wrinkles::{RestData, Waves};
use bevy::asset::RenderAssetUsages;
use bevy::mesh::{Indices, MeshVertexAttribute, PrimitiveTopology, VertexAttributeValues, VertexFormat};
use bevy::prelude::*;
use bytemuck::Zeroable;
use std::sync::Arc;

/// For each corner of the triangle: its wave's phase at this vertex, and its amplitude if this is that corner.
/// Both are linear over the triangle, so interpolation gives the pixel all three waves.
pub(super) const PHASES: MeshVertexAttribute = MeshVertexAttribute::new("Phases", 770_001, VertexFormat::Float32x3);
pub(super) const AMPLITUDES: MeshVertexAttribute =
    MeshVertexAttribute::new("Amplitudes", 770_002, VertexFormat::Float32x3);

/// A ready-made garment's vertex colour in sRGB, with the number of its picture in alpha.
pub(super) const DYE: MeshVertexAttribute = MeshVertexAttribute::new("Dye", 770_003, VertexFormat::Unorm8x4);
/// The texture coordinates in that picture.
pub(super) const DYE_PLACE: MeshVertexAttribute =
    MeshVertexAttribute::new("Dye place", 770_004, VertexFormat::Float32x2);
/// The vertex's value for the pixel mask.
pub(super) const PROBE: MeshVertexAttribute = MeshVertexAttribute::new("Probe", 770_005, VertexFormat::Float32x4);

/// What a garment's vertices carry besides their shape.
pub(super) struct VertexAttributes {
    pub finish: Arc<Finish>,
    pub waves: Option<Arc<Waves>>,
    /// With this, the wrinkles are put into the mesh, so that they show in its outline and its shadow.
    pub relief: Option<Arc<RestData>>,
    pub occlusion: AmbientOcclusion,
    pub fit: Option<FitValues>,
    /// Whether a ready-made garment shows the colours of the file that it was imported from.
    pub has_own_colours: bool,
    /// The pixel mask's value at each vertex. It is empty if no pixel is masked.
    pub probes: Vec<Vec4>,
    /// For each panel that is sheer, the direction towards the eye. Its triangles are drawn from the furthest.
    pub sortings: Vec<Option<Vec3>>,
}

fn sort_from_furthest(triangles: &mut [[u32; 3]], positions: &[Vec3], towards_eye: Vec3) {
    // The key is in hundredths of a millimetre.
    triangles
        .sort_by_cached_key(|&own| (pick(positions, own).iter().sum::<Vec3>().dot(towards_eye) * 1e5 / 3.0) as i32);
}

/// `index` is the place of the panel in the finish's whole mesh.
pub(super) fn mesh(index: usize, panel: PanelSurface, attributes: &VertexAttributes) -> Mesh {
    let VertexAttributes { finish, waves, relief, occlusion, fit, has_own_colours, probes, sortings } = attributes;
    let garment_mesh = &finish.whole.base;
    let vertex_of = &garment_mesh.vertex_of;
    let roots: Vec<([u32; 3], Vec3, bool)> = panel.points.iter().map(|&point| finish.whole.root_of(point)).collect();
    let file_dyes = garment_mesh.modelled.as_ref().filter(|_| *has_own_colours).map_or(&[][..], |file| &file.dyes);
    let count = panel.points.len();
    let mut dyes = vec![Dye::zeroed(); count];
    let (mut sources, mut triangles): (Vec<u32>, _) = ((0..count as u32).collect(), panel.shape.triangles);
    let (mut phases, mut amplitudes) = (vec![Vec3::ZERO; count], vec![Vec3::ZERO; count]);
    let mut raised = Raised::new(finish, index, relief.as_deref().filter(|_| file_dyes.is_empty()));
    // A laminated ply has no wrinkles.
    for (triangle, &source) in
        triangles.iter_mut().zip(&panel.sources).filter(|own| *own.1 < garment_mesh.triangles.len())
    {
        let vertices = pick(vertex_of, pick(&panel.points, *triangle));
        let corners = waves.as_ref().map(|waves| waves.of_triangle(vertices)).unwrap_or_default();
        if corners.iter().all(|wave| wave.amplitude == 0.0) && file_dyes.is_empty() {
            continue;
        }
        // A wrinkled or dyed triangle needs vertices of its own.
        let (places, shared) = (pick(&panel.shape.positions, *triangle), *triangle);
        for (corner, vertex) in triangle.iter_mut().enumerate() {
            phases.push(Vec3::from([0, 1, 2].map(|k| corners[k].phase_at(places[corner] - places[k]))));
            amplitudes.push(Vec3::AXES[corner] * corners[corner].amplitude);
            let own = garment_mesh.triangles[source].iter().position(|&point| point == panel.points[*vertex as usize]);
            dyes.extend(file_dyes.get(source).map(|corners| corners[own.unwrap_or(0)]));
            sources.push(std::mem::replace(vertex, sources.len() as u32));
        }
        raised.add(
            triangle,
            &corners,
            (pick(&panel.points, shared), places, pick(&panel.normals, shared), pick(&panel.flat, shared)),
        );
    }
    fn gathered<T: Copy>(items: &[T], sources: &[u32]) -> Vec<T> {
        sources.iter().map(|&source| items[source as usize]).collect()
    }
    let occlusion_at = |&(corners, weights, is_inside): &([u32; 3], Vec3, bool)| {
        let [a, b, c] = corners.map(|point| occlusion.at(point as usize, vertex_of.len()));
        let sides = a * weights.x + b * weights.y + c * weights.z;
        if is_inside { sides.yx() } else { sides }
    };
    let occlusion: Vec<Vec2> = roots.iter().map(occlusion_at).collect();
    let tightness_at = |&(corners, weights, _): &([u32; 3], Vec3, bool)| {
        fit.as_ref()
            .map_or(0.0, |fit| fit.map.tightness(weights.dot(pick(&fit.values, pick(vertex_of, corners)).into())))
    };
    let tightness: Vec<Vec4> = roots.iter().map(|root| Vec4::splat(tightness_at(root))).collect();
    triangles.extend(raised.triangles(sources.len() as u32));
    let positions = raised.positions(gathered(&panel.shape.positions, &sources));
    if let Some(towards_eye) = sortings[index] {
        sort_from_furthest(&mut triangles, &positions, towards_eye);
    }
    let mut mesh = Mesh::new(PrimitiveTopology::TriangleList, RenderAssetUsages::default())
        .with_inserted_indices(Indices::U32(triangles.into_flattened()))
        .with_inserted_attribute(Mesh::ATTRIBUTE_POSITION, positions)
        .with_inserted_attribute(Mesh::ATTRIBUTE_NORMAL, raised.blended(gathered(&panel.normals, &sources)))
        .with_inserted_attribute(Mesh::ATTRIBUTE_UV_0, raised.blended(gathered(&panel.flat, &sources)))
        .with_inserted_attribute(Mesh::ATTRIBUTE_UV_1, raised.blended(gathered(&occlusion, &sources)))
        .with_inserted_attribute(Mesh::ATTRIBUTE_TANGENT, raised.blended(gathered(&panel.tangents, &sources)))
        .with_inserted_attribute(Mesh::ATTRIBUTE_COLOR, raised.blended(gathered(&tightness, &sources)))
        .with_inserted_attribute(PHASES, raised.blended(phases))
        .with_inserted_attribute(AMPLITUDES, raised.blended(amplitudes));
    if !file_dyes.is_empty() {
        let colours = dyes.iter().map(|&Dye { colour: [red, green, blue], picture, .. }| [red, green, blue, picture]);
        mesh.insert_attribute(DYE, VertexAttributeValues::Unorm8x4(colours.collect()));
        mesh.insert_attribute(DYE_PLACE, dyes.iter().map(|dye| dye.uv).collect::<Vec<_>>());
    }
    if !probes.is_empty() {
        let nearest: Vec<u32> = roots.iter().map(|(corners, weights, _)| corners[weights.max_position()]).collect();
        mesh.insert_attribute(
            PROBE,
            raised.blended(gathered(probes, &gathered(vertex_of, &gathered(&nearest, &sources)))),
        );
    }
    mesh
}
