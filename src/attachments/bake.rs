//! Trims as plain triangles, for export.

use super::budget::{Budget, Entry};
use super::shape::{Mesh, Paint, Vertex};
use super::warp::Warp;
use super::{Batch, GarmentTrims, Instance};
use crate::formats::Imported;
use crate::formats::obj_export::{Coloured, VertexMaterial};
use crate::geometry::mesh::{TriMesh, pick};
use crate::geometry::samples::Samples;
use crate::layers::MaskedScene;
use crate::matrix_texture::Frames;
use crate::scene::{GarmentId, PanelId};
use glam::{Affine3A, Mat3, Vec3};
use rayon::prelude::*;
use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

/// Pieces are placed this many at a time, so that few of their separate meshes are held at once.
const PIECES_AT_A_TIME: usize = 1024;

/// The solved rigidity warp of each panel that has one.
pub(crate) type Warps = BTreeMap<(GarmentId, PanelId), Samples>;

/// One mesh for each trim of each draped garment. An instanced trim has one for each colour, with a transform for each
/// of its copies.
pub(crate) fn trims(masked: &MaskedScene, budget: &Budget, warps: &Warps) -> Imported<Vec<Coloured>> {
    let warnings = [super::off_panel_warnings(&masked.scene), budget.warnings.clone()].concat();
    let mut baked = Imported { value: Vec::new(), warnings };
    for garment in masked.scene.worn() {
        let entries: Vec<&Entry> = budget.entries.iter().filter(|entry| entry.garment == garment.id).collect();
        let Some(drape) = garment.drape.as_ref().filter(|_| !entries.is_empty()) else { continue };
        let placed = entries.iter().map(|entry| entry.placed.clone()).collect();
        let garment_trims = GarmentTrims::with_charts(placed, garment.is_warped(), &drape.mesh, None);
        let frames = Frames::of(drape, garment.trim_smoothing, &[], &masked.mask(garment.id).headroom);
        baked.value.extend(entries.into_iter().flat_map(|entry| meshes(entry, &garment_trims, &frames, warps)));
    }
    baked
}

fn meshes(entry: &Entry, garment_trims: &GarmentTrims, frames: &Frames, warps: &Warps) -> Vec<Coloured> {
    let batches = &entry.placed.batches;
    let empty = || Coloured {
        name: entry.placed.trim.name.clone(),
        pictures: batches.first().map_or(Vec::new(), |batch| batch.shape.pictures.clone()),
        garment: Some(entry.garment),
        ..Default::default()
    };
    let (mut mesh, mut originals) = (empty(), BTreeMap::new());
    for batch in batches {
        let rigidity = warps.get(&(entry.garment, batch.panel));
        let (warp, source) = (Warp { rigidity, ..garment_trims.warp(batch, frames, 0.0) }, entry.mesh(batch));
        if !entry.is_instanced(batch) {
            add_batch(&mut mesh, batch, &warp, source);
            continue;
        }
        let shape = batches.iter().position(|other| Arc::ptr_eq(&other.shape, &batch.shape));
        for instance in batch.instances.iter().filter(|instance| warp.is_sewn_on(instance)) {
            let shared =
                originals.entry((shape, instance.colour)).or_insert_with(|| original(empty(), source, instance));
            shared.copies.push(placing(&warp, instance));
        }
    }
    originals.into_values().chain((!mesh.shape.triangles.is_empty()).then_some(mesh)).collect()
}

fn material(vertex: &Vertex) -> VertexMaterial {
    let Paint { metallic, roughness, occlusion, shading, .. } = vertex.paint;
    VertexMaterial {
        metallic,
        roughness,
        occlusion,
        picture: shading.saturating_sub(Paint::FIRST_PICTURE - 1),
        uv: vertex.uv,
    }
}

/// The mesh of one piece in its local space, for its copies to share.
fn original(empty: Coloured, source: &Mesh, instance: &Instance) -> Coloured {
    Coloured {
        shape: TriMesh {
            positions: source.vertices.iter().map(|vertex| vertex.position).collect(),
            triangles: source.triangles.clone(),
        },
        colours: source.vertices.iter().map(|vertex| instance.colour_of(vertex)).collect(),
        materials: source.vertices.iter().map(material).collect(),
        ..empty
    }
}

/// The transform from a rigid piece's local space to world space, found by finite differences of the warp.
pub(super) fn placing(warp: &Warp, instance: &Instance) -> Affine3A {
    const STEP: f32 = 0.002;
    let place =
        |local: Vec3| warp.place(instance, &Vertex::new(local, Vec3::Z, Paint::of(crate::scene::Finish::Matte))).0;
    let [x, y] = [Vec3::X, Vec3::Y].map(|axis| (place(axis * STEP) - place(Vec3::ZERO)).normalize_or(axis));
    let z = x.cross(y).normalize_or(x.any_orthonormal_vector());
    Affine3A::from_mat3_translation(Mat3::from_cols(x, z.cross(x), z) * instance.points[1].length(), place(Vec3::ZERO))
}

fn add_batch(mesh: &mut Coloured, batch: &Batch, warp: &Warp, source: &Mesh) {
    let pieces = batch.instances.chunks(PIECES_AT_A_TIME).flat_map(|instances| {
        let sewn = instances.par_iter().filter(|instance| warp.is_sewn_on(instance));
        sewn.map(|instance| piece(warp, instance, source)).collect::<Vec<_>>()
    });
    for piece in pieces {
        let first = mesh.colours.len() as u32;
        mesh.shape.triangles.extend(piece.shape.triangles.iter().map(|triangle| triangle.map(|vertex| vertex + first)));
        mesh.shape.positions.extend(piece.shape.positions);
        mesh.colours.extend(piece.colours);
        mesh.materials.extend(piece.materials);
    }
}

/// The mesh of one instance in world space. Triangles that cross the edge of the cloth are cut along it.
fn piece(warp: &Warp, instance: &Instance, source: &Mesh) -> Coloured {
    let mut piece = Coloured::default();
    let placed: Vec<(Vec3, f32)> = source.vertices.iter().map(|vertex| warp.place(instance, vertex)).collect();
    let mut known: HashMap<[u32; 2], u32> = HashMap::new();
    for &triangle in &source.triangles {
        let mut corners = Vec::with_capacity(4);
        for (from, to) in (0..3).map(|k| (triangle[k], triangle[(k + 1) % 3])) {
            let [is_in, next_is_in] = pick(&placed, [from, to]).map(|(_, clipped)| clipped <= 0.0);
            let ends = [is_in.then_some([from, from]), (is_in != next_is_in).then_some([from.min(to), from.max(to)])];
            corners.extend(ends.into_iter().flatten().map(|ends| {
                *known.entry(ends).or_insert_with(|| {
                    let [(a, past_a), (b, past_b)] = pick(&placed, ends);
                    piece.shape.positions.push(if ends[0] == ends[1] {
                        a
                    } else {
                        a.lerp(b, past_a / (past_a - past_b))
                    });
                    piece.materials.push(material(&source.vertices[ends[0] as usize]));
                    piece.colours.push(instance.colour_of(&source.vertices[from as usize]));
                    piece.colours.len() as u32 - 1
                })
            }));
        }
        piece.shape.triangles.extend((2..corners.len()).map(|k| [corners[0], corners[k - 1], corners[k]]));
    }
    piece
}
