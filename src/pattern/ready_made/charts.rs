//! Cuts the cloth into charts that can be flattened. It cuts along the file's UV seams, and bisects any chart that is
//! still too distorted.

use super::mend::Cloth;
use crate::geometry::flatten::Patch;
use crate::geometry::mesh::{Bounds, Edges, pick};
use crate::geometry::polygon::{self, signed_area};
use crate::geometry::sets::DisjointSets;
use crate::scene::Dye;
use glam::{Mat2, Vec2, Vec3};
use rayon::prelude::*;

/// A chart with more distortion than this is bisected. The second limit is for charts from the file's UV layout.
const MAX_DISTORTION: [f32; 2] = [0.1, 0.4];
/// The greatest depth of bisection.
const MAX_CUTS: u32 = 7;
/// A chart of less than this many m² is never bisected.
const SMALL: f32 = 0.002;

pub(super) struct Chart {
    /// The indices of the chart's triangles in the cloth.
    pub sources: Vec<u32>,
    /// The same triangles, as indices into `points`.
    pub triangles: Vec<[u32; 3]>,
    /// Flat positions in metres from the chart's centre, turned so that +y is up on the garment.
    pub points: Vec<Vec2>,
    pub vertex_of: Vec<u32>,
    pub area: f32,
    pub bounds: Bounds,
    /// The sum of its triangles' normals, weighted by area.
    pub facing: Vec3,
    /// Whether it is a whole chart of the file's UV layout.
    pub is_from_uvs: bool,
}

/// The cloth's charts, the largest first.
pub(super) fn of(cloth: &Cloth, dyes: &[[Dye; 3]]) -> Vec<Chart> {
    let mut charts = cut(cloth, dyes, &(0..dyes.len() as u32).collect::<Vec<_>>(), 0);
    charts.sort_by_key(|chart| (-(chart.area * 1e6) as i64, chart.sources[0]));
    charts
}

/// Groups the triangles `sources` into charts, and flattens them. `cuts` is the depth of bisection so far.
fn cut(cloth: &Cloth, dyes: &[[Dye; 3]], sources: &[u32], cuts: u32) -> Vec<Chart> {
    let triangles: Vec<[u32; 3]> = sources.iter().map(|&source| cloth.shape.triangles[source as usize]).collect();
    let (mut patches, mut points) = (DisjointSets::new(sources.len()), DisjointSets::new(3 * sources.len()));
    for pair in Edges::of(&triangles).iter().filter(|sides| sides.len() == 2) {
        let [near, far] = [pair[0], pair[1]].map(|side| {
            let source = sources[side.triangle as usize] as usize;
            side.corners([0, 1, 2].map(|k| {
                (
                    cloth.shape.triangles[source][k],
                    dyes[source][k].uv,
                    cloth.pieces[source],
                    3 * side.triangle + k as u32,
                )
            }))
        });
        let ends = [(near[0], far[1]), (near[1], far[0])];
        if ends.iter().all(|(a, b)| a.0 == b.0 && a.1.distance(b.1) < 1e-5 && a.2 == b.2) {
            patches.join(pair[0].triangle, pair[1].triangle);
            ends.iter().for_each(|(a, b)| points.join(a.3, b.3));
        }
    }
    let ((patch_of, count), (point_of, point_count)) = (patches.labels(), points.labels());
    let (mut charts, mut own_number): (Vec<_>, _) =
        ((0..count).map(|_| (Chart::empty(), Vec::new())).collect(), vec![None; point_count]);
    for (index, &source) in sources.iter().enumerate() {
        let (chart, uvs) = &mut charts[patch_of[index] as usize];
        let points = [0, 1, 2].map(|k| {
            *own_number[point_of[3 * index + k] as usize].get_or_insert_with(|| {
                chart.vertex_of.push(triangles[index][k]);
                uvs.push(dyes[source as usize][k].uv);
                uvs.len() as u32 - 1
            })
        });
        chart.sources.push(source);
        chart.triangles.push(points);
    }
    let lay = |(mut chart, uvs): (Chart, Vec<Vec2>)| {
        let distortion = chart.lay_flat(cloth, &uvs);
        chart.is_from_uvs &= cuts == 0;
        if distortion <= MAX_DISTORTION[usize::from(chart.is_from_uvs)] || chart.area < SMALL || cuts == MAX_CUTS {
            return vec![chart];
        }
        // A tube is parted into a front and a back.
        let is_tube = chart.facing.length() < 0.3 * chart.area && cuts < 2;
        let axis = if is_tube { 2 } else { chart.bounds.size().max_position() };
        let place = |source: u32| cloth.shape.corners(source as usize).iter().sum::<Vec3>()[axis];
        let middle = chart.sources.iter().map(|&source| place(source)).sum::<f32>() / chart.sources.len() as f32;
        let halves: (Vec<u32>, Vec<u32>) = chart.sources.iter().partition(|&&source| place(source) < middle);
        <[_; 2]>::from(halves).iter().flat_map(|half| cut(cloth, dyes, half, cuts + 1)).collect()
    };
    charts.into_par_iter().flat_map(lay).collect()
}

impl Chart {
    pub fn empty() -> Self {
        let (sources, triangles, points, vertex_of) = Default::default();
        Self {
            sources,
            triangles,
            points,
            vertex_of,
            area: 0.0,
            bounds: Bounds::EMPTY,
            facing: Vec3::ZERO,
            is_from_uvs: false,
        }
    }

    /// Flattens the chart, starting from its UVs if they have any area, and returns its distortion.
    fn lay_flat(&mut self, cloth: &Cloth, uvs: &[Vec2]) -> f32 {
        let positions: Vec<Vec3> =
            self.vertex_of.iter().map(|&vertex| cloth.shape.positions[vertex as usize]).collect();
        let patch = Patch::new(&positions, &self.triangles);
        let areas = || {
            self.triangles
                .iter()
                .map(|&triangle| pick(&positions, triangle))
                .map(|[a, b, c]| (b - a).cross(c - a) / 2.0)
        };
        let uv_area: f32 = self.triangles.iter().map(|&triangle| signed_area(&pick(uvs, triangle))).sum();
        self.area = patch.area();
        self.facing = areas().sum();
        self.bounds = Bounds::of(positions.iter().copied());
        self.is_from_uvs = uv_area.abs() > 1e-10;
        let first_guess = if self.is_from_uvs {
            uvs.iter()
                .map(|&uv| (uv - uvs[0]) * Vec2::new(1.0, uv_area.signum()) * (self.area / uv_area.abs()).sqrt())
                .collect()
        } else {
            let gap =
                |&triangle: &usize| positions[self.triangles[triangle][0] as usize].distance(self.bounds.centre());
            patch.unrolled((0..self.triangles.len()).min_by(|a, b| gap(a).total_cmp(&gap(b))).unwrap_or(0))
        };
        let [first, relaxed] =
            [first_guess.clone(), patch.relaxed(first_guess)].map(|flat| (patch.distortion(&flat), flat));
        let (distortion, flat) = if relaxed.0 < first.0 { relaxed } else { first };

        let uphill = |&triangle: &[u32; 3]| {
            let ([p, q, r], [a, b, c]) = (pick(&flat, triangle), pick(&positions, triangle));
            Mat2::from_cols(-(r - p).perp(), (q - p).perp()) * Vec2::new(b.y - a.y, c.y - a.y)
        };
        let up = self.triangles.iter().map(uphill).sum::<Vec2>().normalize_or(Vec2::Y);
        let upright: Vec<Vec2> = flat.iter().map(|&point| Vec2::new(up.y, up.x).rotate(point)).collect();
        let (min, max) = polygon::bounds(&upright);
        self.points = upright.iter().map(|point| point - min.midpoint(max)).collect();
        distortion
    }
}
