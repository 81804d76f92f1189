//! Trims as plain triangles, for export.

use super::shape::{Paint, Vertex};
use super::warp::Warp;
use super::{Batch, GarmentTrims, Instance, TOLERANCES};
use crate::formats::Imported;
use crate::formats::obj_export::{Coloured, VertexMaterial};
use crate::geometry::mesh::{TriMesh, pick};
use crate::layers::MaskedScene;
use crate::matrix_texture::Frames;
use crate::scene::Hold;
use glam::{Affine3A, Mat3, Vec3};
use rayon::prelude::*;
use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

/// The triangle budget, which is about 250 MB of OBJ. Above it, the trims with the most triangles are written with less
/// detail.
const MAX_TRIANGLES: usize = 4_000_000;

/// One mesh for each trim of each draped garment.
pub(crate) fn trims(masked: &MaskedScene) -> Imported<Vec<Coloured>> {
    trims_or_copies(masked, false)
}

/// Like [`trims`], but with `copies` each rigid piece is given once for each colour, with a transform for each of its
/// instances.
pub(crate) fn trims_or_copies(masked: &MaskedScene, copies: bool) -> Imported<Vec<Coloured>> {
    let scene = &masked.scene;
    let worn = scene.worn().filter(|garment| !garment.trims.is_empty()).filter_map(|garment| {
        let drape = garment.drape.as_ref()?;
        Some((
            garment.id,
            GarmentTrims::of(garment, &drape.mesh),
            Frames::of(drape, garment.trim_smoothing, &[], &masked.mask(garment.id).headroom),
        ))
    });
    let worn: Vec<_> = worn.collect();
    let all: Vec<_> = worn
        .iter()
        .flat_map(|(id, garment_trims, frames)| {
            garment_trims.trims.iter().map(move |laid| (laid, garment_trims, frames, *id))
        })
        .collect();
    let mut levels = vec![0; all.len()];
    let is_copied = |batch: &Batch| copies && batch.shape.hold == Hold::Point && batch.shape.droop == 0.0;
    let triangles = |index: usize, level: usize| -> usize {
        all[index]
            .0
            .batches
            .iter()
            .filter(|batch| !is_copied(batch))
            .map(|batch| batch.instances.len() * batch.shape.levels[level].triangles.len())
            .sum()
    };
    while (0..all.len()).map(|index| triangles(index, levels[index])).sum::<usize>() > MAX_TRIANGLES {
        let coarsenable = (0..all.len()).filter(|&index| levels[index] + 1 < TOLERANCES.len());
        let Some(heaviest) = coarsenable.max_by_key(|&index| triangles(index, levels[index])) else { break };
        levels[heaviest] += 1;
    }
    let mut baked = Imported { value: Vec::new(), warnings: super::off_panel_warnings(scene) };
    for ((laid, garment_trims, frames, garment), level) in all.into_iter().zip(levels) {
        let pictures = laid.batches.first().map_or(Vec::new(), |batch| batch.shape.pictures.clone());
        let empty = || Coloured {
            name: laid.trim.name.clone(),
            pictures: pictures.clone(),
            garment: Some(garment),
            ..Default::default()
        };
        let (mut mesh, mut originals) = (empty(), BTreeMap::new());
        for (batch, warp) in laid.batches.iter().map(|batch| (batch, garment_trims.warp(batch, frames, 0.0))) {
            for instance in batch.instances.iter().filter(|instance| is_copied(batch) && warp.is_sewn_on(instance)) {
                let key =
                    (laid.batches.iter().position(|other| Arc::ptr_eq(&other.shape, &batch.shape)), instance.colour);
                originals
                    .entry(key)
                    .or_insert_with(|| original(empty(), batch, instance))
                    .copies
                    .push(placing(&warp, instance));
            }
            if !is_copied(batch) {
                add_batch(&mut mesh, batch, &warp, level);
            }
        }
        baked.value.extend(originals.into_values());
        if level > 0 {
            let mm = 1000.0 * TOLERANCES[level];
            baked
                .warnings
                .push(format!("{} is simplified to within {mm:.2} mm, to keep the file manageable", mesh.name));
        }
        baked.value.extend((!mesh.shape.triangles.is_empty()).then_some(mesh));
    }
    baked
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
fn original(empty: Coloured, batch: &Batch, instance: &Instance) -> Coloured {
    let source = &batch.shape.levels[0];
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
fn placing(warp: &Warp, instance: &Instance) -> Affine3A {
    const STEP: f32 = 0.002;
    let place =
        |local: Vec3| warp.place(instance, &Vertex::new(local, Vec3::Z, Paint::of(crate::scene::Finish::Matte))).0;
    let [x, y] = [Vec3::X, Vec3::Y].map(|axis| (place(axis * STEP) - place(Vec3::ZERO)).normalize_or(axis));
    let z = x.cross(y).normalize_or(x.any_orthonormal_vector());
    Affine3A::from_mat3_translation(Mat3::from_cols(x, z.cross(x), z) * instance.points[1].length(), place(Vec3::ZERO))
}

fn add_batch(mesh: &mut Coloured, batch: &Batch, warp: &Warp, level: usize) {
    let sewn = batch.instances.par_iter().filter(|instance| warp.is_sewn_on(instance));
    for piece in sewn.map(|instance| piece(warp, instance, level)).collect::<Vec<_>>() {
        let first = mesh.colours.len() as u32;
        mesh.shape.triangles.extend(piece.shape.triangles.iter().map(|triangle| triangle.map(|vertex| vertex + first)));
        mesh.shape.positions.extend(piece.shape.positions);
        mesh.colours.extend(piece.colours);
        mesh.materials.extend(piece.materials);
    }
}

/// The mesh of one instance in world space. Triangles that cross the edge of the cloth are cut along it.
fn piece(warp: &Warp, instance: &Instance, level: usize) -> Coloured {
    let (source, mut piece) = (&warp.shape.levels[level], Coloured::default());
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
