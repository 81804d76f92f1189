//! Computes skinning weights. Each vertex is bound to its nearest bone, and the weights are then blurred over the mesh.

use crate::geometry::mesh::{Edges, TriMesh, pick};
use crate::scene::{Bone, Joint, Measurements, Weights};
use glam::Vec3;
use rayon::prelude::*;
use std::f32::consts::TAU;

/// The number of bones in a generated skeleton: four in the spine, four in each arm and three in each leg.
pub(super) const BONES: usize = 18;
/// The blur's standard deviation, as a share of the height.
const BLUR: f32 = 0.02;
/// Limits the time that blurring takes on a dense mesh, which then gets a narrower blur.
const MAX_PASSES: f32 = 120.0;

/// The approximate radius of the body around a bone. Distances are divided by it, so a thick part claims more skin.
fn radius(joint: Option<Joint>, m: &Measurements) -> f32 {
    let girth = match joint {
        Some(Joint::Waist) => m.waist,
        Some(Joint::Chest) => m.bust,
        Some(Joint::Neck) => 1.3 * m.neck,
        Some(Joint::Collarbone) => 0.36 * m.bust,
        Some(Joint::Shoulder | Joint::Elbow | Joint::Wrist) => 0.36 * m.bust,
        Some(Joint::Hip | Joint::Knee | Joint::Ankle) => m.thigh,
        Some(Joint::Pelvis) | None => 0.85 * m.hip,
    };
    girth / TAU
}

pub(super) fn of(mesh: &TriMesh, bones: &[Bone], ends: &[Vec3], m: &Measurements) -> Vec<Weights> {
    let same = mesh.welds();
    let triangles = mesh.triangles.iter().map(|&triangle| pick(&same, triangle)).collect();
    let welded = TriMesh { positions: mesh.positions.clone(), triangles };
    let (normals, edges) = rayon::join(|| welded.normals(), || Edges::of(&welded.triangles));
    let wrapped = |(&position, &normal): (&Vec3, &Vec3)| {
        let cost = |&bone: &usize| {
            let (from, axis) = (bones[bone].at, ends[bone] - bones[bone].at);
            let along = ((position - from).dot(axis) / axis.length_squared()).clamp(0.0, 1.0);
            let offset = position - from - along * axis;
            // Skin whose normal points at a bone belongs to another limb, so it costs more.
            let facing = (1.0 + 1.5 * offset.normalize_or_zero().dot(normal)).clamp(0.25, 1.0);
            offset.length() / radius(bones[bone].joint, m) / facing
        };
        let nearest = (0..BONES).map(|bone| (cost(&bone), bone)).min_by(|a, b| a.0.total_cmp(&b.0));
        std::array::from_fn(|bone| f32::from(nearest.is_some_and(|nearest| nearest.1 == bone)))
    };
    let mut shares: Vec<[f32; BONES]> = mesh.positions.par_iter().zip(&normals).map(wrapped).collect();

    let areas = (0..mesh.triangles.len()).map(|t| mesh.corners(t)).map(|[a, b, c]| (b - a).cross(c - a).length());
    let (area, squares) = areas.fold((0.0, 0.0), |(sum, squares), area| (sum + area, squares + area * area));
    // A pass adds about 0.4 of a side squared to the variance, and twice a triangle's area is about that side squared.
    let passes = ((BLUR * m.height).powi(2) / (0.5 * squares / area)).min(MAX_PASSES) as usize;
    let neighbours = edges.neighbours(same.len());
    for _ in 0..passes {
        let mean = |(own, others): (&[f32; BONES], &Vec<u32>)| {
            let add = |sum: [f32; BONES], &other: &u32| std::array::from_fn(|k| sum[k] + shares[other as usize][k]);
            others.iter().fold(*own, add).map(|sum| sum / (others.len() + 1) as f32)
        };
        shares = shares.par_iter().zip(&neighbours).with_min_len(2048).map(mean).collect();
    }
    same.par_iter().map(|&vertex| Weights::new(shares[vertex as usize].into_iter().enumerate())).collect()
}
