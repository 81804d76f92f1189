//! Pushes a tight outer garment outwards, so that it does not crush the body or a bulky garment under it.

use super::resolution::Layer;
use super::sheet::Sheet;
use super::sink::GAP;
use crate::geometry::mesh::{pick, samples};
use glam::{IVec3, Mat3, Vec3};
use rayon::prelude::*;
use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

/// Two distances in metres by which a modelled garment may protrude through the layer over it. Up to the first it sinks
/// all the way, and from the second the outer layer swells all the way instead.
pub(super) const MODELLED: [f32; 2] = [0.012, 0.022];
/// The same two distances for the body.
const FLESH: [f32; 2] = [0.002, 0.006];
/// The distance between the centres of the Gaussian bumps, in metres.
const STEP: f32 = 0.015;
/// The radius of a bump over cloth and over the body, in metres.
const RADII: [f32; 2] = [0.04, 0.02];
const SMOOTHING_PASSES: usize = 4;

/// An inner layer that resists being crushed.
struct Bulk<'a> {
    pub sheet: &'a Sheet,
    /// For each triangle, whether it belongs under the layer that is swelling.
    pub is_inner: Vec<bool>,
    /// The two distances that are described at `MODELLED`.
    pub gives: [f32; 2],
}

/// A point on the outer garment, its global normal, and how far out it must move.
type Push = (Vec3, Vec3, f32);

fn push(place: Vec3, normal: Vec3, gap: f32, gives: [f32; 2]) -> Option<Push> {
    let share = ((gap - gives[0]) / (gives[1] - gives[0])).min(1.0);
    (gap < f32::MAX && share > 0.0).then_some((place, normal, share * (gap + GAP)))
}

fn pushes(&Bulk { sheet: inner, ref is_inner, gives }: &Bulk, outer: &Sheet, is_outer: &[bool]) -> Vec<Push> {
    let of_triangle = |triangle: usize| {
        let ([a, b, c], guides) = (inner.shape.corners(triangle), pick(&inner.guides, inner.shape.triangles[triangle]));
        samples((a.distance(b).max(a.distance(c)) / STEP).ceil().min(6.0) as usize).filter_map(move |weights| {
            let (point, guide, mut gap) =
                (Mat3::from_cols(a, b, c) * weights, guides[weights.max_position()], f32::MAX);
            outer.tree.crossings(point, -guide.normal * guide.reach(), |crossing| {
                gap = if is_outer[crossing.triangle] { gap.min(crossing.along * guide.reach()) } else { gap };
            });
            push(point - guide.normal * gap, guide.normal, gap, gives)
        })
    };
    (0..is_inner.len()).into_par_iter().filter(|&triangle| is_inner[triangle]).flat_map_iter(of_triangle).collect()
}

/// How far each vertex of `outer` moves along its normal, in metres, or none if nothing pushes it. The bumps are a
/// field in 3D space, not on the mesh, so that a pocket moves with the cloth under it.
fn heights(pushes: impl Iterator<Item = Push>, radius: f32, outer: &Sheet, is_outer: &[bool]) -> Option<Vec<f32>> {
    let mut strongest: HashMap<IVec3, Push> = HashMap::new();
    for push in pushes {
        let known = strongest.entry((push.0 / STEP).floor().as_ivec3()).or_insert(push);
        *known = if push.2 > known.2 { push } else { *known };
    }
    let (cell, mut cells) =
        (|point: Vec3| (point / (3.0 * radius)).floor().as_ivec3(), HashMap::<IVec3, Vec<Push>>::new());
    strongest.into_values().for_each(|push| cells.entry(cell(push.0)).or_default().push(push));
    if cells.is_empty() {
        return None;
    }
    let mut is_own = vec![false; outer.guides.len()];
    outer
        .shape
        .triangles
        .iter()
        .zip(is_outer)
        .filter(|(_, is_outer)| **is_outer)
        .flat_map(|(triangle, _)| triangle)
        .for_each(|&vertex| is_own[vertex as usize] = true);
    let height = |vertex: usize| {
        let (position, normal) = (outer.shape.positions[vertex], outer.guides[vertex].normal);
        let near = (0..27 * i32::from(is_own[vertex]))
            .filter_map(|step| {
                cells.get(&cell(position).wrapping_add(IVec3::new(step % 3, step / 3 % 3, step / 9) - 1))
            })
            .flatten();
        let felt = |&(centre, way, height): &Push| {
            height
                * (-0.5 * centre.distance_squared(position) / (radius * radius)).exp()
                * (0.5 + 0.6 * way.dot(normal)).min(1.0)
        };
        (near.map(felt).fold(0.0, f32::max) - 0.001).max(0.0)
    };
    let mut heights: Vec<f32> = (0..is_own.len()).into_par_iter().map(height).collect();
    for _ in 0..SMOOTHING_PASSES {
        let mean = |(&own, others): (&f32, &Vec<u32>)| {
            own.midpoint(others.iter().map(|&other| heights[other as usize]).sum::<f32>() / others.len().max(1) as f32)
        };
        heights = heights.iter().zip(outer.neighbours.iter()).map(mean).collect();
    }
    Some(heights)
}

/// Lifts a garment where the body protrudes through it.
pub(super) fn over_flesh(sheet: &Arc<Sheet>) -> Arc<Sheet> {
    let inside = sheet
        .shape
        .positions
        .iter()
        .zip(&sheet.guides)
        .filter_map(|(&place, guide)| push(place, guide.normal, -guide.height, FLESH));
    heights(inside, RADII[1], sheet, &vec![true; sheet.parts.len()])
        .map_or_else(|| sheet.clone(), |heights| Arc::new(sheet.lifted(&heights)))
}

/// Swells every layer that is not fixed, from the inside out.
pub(super) fn all(layers: &mut [Layer]) {
    let ranks = |place: usize| layers[place].ranks.chunk_by(PartialEq::eq).map(move |run| (run[0], place));
    for (rank, place) in
        (0..layers.len()).filter(|&place| !layers[place].is_fixed).flat_map(ranks).collect::<BTreeSet<_>>()
    {
        let (outer, is_own): (_, Vec<bool>) =
            (&layers[place].sheet, layers[place].ranks.iter().map(|&own| own == rank).collect());
        let others = layers.iter().enumerate().filter(|&(other, _)| other != place);
        let inners = others.filter_map(|(_, layer)| {
            Some(Bulk {
                gives: layer.bulk?,
                sheet: &layer.sheet,
                is_inner: layer.ranks.iter().map(|&own| own < rank).collect(),
            })
        });
        if let Some(heights) =
            heights(inners.flat_map(|inner| pushes(&inner, outer, &is_own)), RADII[0], outer, &is_own)
        {
            layers[place].sheet = Arc::new(outer.lifted(&heights));
        }
    }
}
