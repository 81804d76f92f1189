//! Repairs an imported mesh for simulation: welds it, drops duplicate and degenerate triangles, and winds it outwards.

use super::fitting::Skin;
use crate::geometry::mesh::{Bounds, Edges, TriMesh, pick};
use crate::geometry::sets::DisjointSets;
use glam::{IVec3, Vec3};
use std::collections::{HashMap, HashSet};

/// Vertices are welded if they round to the same point of a grid with this spacing, in metres.
const WELD_GRID: f32 = 1e-5;
/// Border vertices of two separate pieces are joined as a seam if they are within this many metres.
const SEAM_GAP: f32 = 0.003;

pub(super) struct Cloth {
    /// The welded mesh, wound so that its normals point away from the body.
    pub shape: TriMesh,
    /// For each triangle, the indices of its vertices in the file.
    pub corners: Vec<[u32; 3]>,
    /// For each triangle, the connected component that it was in before seams were closed.
    pub pieces: Vec<u32>,
}

pub(super) fn mended(positions: &[Vec3], triangles: &[[u32; 3]], skin: Option<&Skin>) -> Cloth {
    let mut first_at = HashMap::new();
    let same: Vec<u32> = (0..)
        .zip(positions)
        .map(|(index, position)| *first_at.entry((position / WELD_GRID).round().as_ivec3()).or_insert(index))
        .collect();
    let welded: Vec<[u32; 3]> = triangles.iter().map(|&triangle| pick(&same, triangle)).collect();
    let mut pieces = DisjointSets::new(positions.len());
    welded.iter().for_each(|&[a, b, c]| [b, c].into_iter().for_each(|other| pieces.join(a, other)));
    let pieces = pieces.labels().0;
    let mut sewn = close_seams(positions, &welded, &pieces);

    let (mut cloth, mut seen, mut kept) =
        (Cloth { shape: TriMesh::default(), corners: Vec::new(), pieces: Vec::new() }, HashSet::new(), HashMap::new());
    for (&corners, triangle) in triangles.iter().zip(welded) {
        let vertices = triangle.map(|vertex| sewn.find(vertex));
        let ([a, b, c], mut sorted) = (pick(positions, vertices), vertices);
        sorted.sort_unstable();
        if (b - a).cross(c - a).length() > 1e-11 && seen.insert(sorted) {
            let TriMesh { positions: own, triangles } = &mut cloth.shape;
            triangles.push(vertices.map(|vertex| {
                *kept.entry(vertex).or_insert_with(|| {
                    own.push(positions[vertex as usize]);
                    own.len() as u32 - 1
                })
            }));
            cloth.corners.push(corners);
            cloth.pieces.push(pieces[triangle[0] as usize]);
        }
    }
    cloth.wind_outwards(skin);
    cloth
}

/// Joins each vertex on a piece's border to the nearest on another's.
fn close_seams(positions: &[Vec3], triangles: &[[u32; 3]], pieces: &[u32]) -> DisjointSets {
    let cell = |vertex: u32| (positions[vertex as usize] / SEAM_GAP).floor().as_ivec3();
    let (mut borders, mut cells) = (Vec::new(), HashMap::<IVec3, Vec<u32>>::new());
    for side in Edges::of(triangles).border() {
        let [a, b] = pick(positions, side.ends);
        borders.extend(side.ends.map(|end| (end, SEAM_GAP.min(0.45 * a.distance(b)))));
        side.ends.into_iter().for_each(|end| cells.entry(cell(end)).or_default().push(end));
    }
    let mut sewn = DisjointSets::new(positions.len());
    for (vertex, reach) in borders {
        let near = (0..27)
            .filter_map(|step| cells.get(&(cell(vertex) + IVec3::new(step % 3, step / 3 % 3, step / 9) - 1)))
            .flatten();
        let others = near.take(400).filter(|&&other| pieces[other as usize] != pieces[vertex as usize]);
        let gaps = others.map(|&other| (positions[other as usize].distance(positions[vertex as usize]), other));
        if let Some((_, other)) = gaps.filter(|&(gap, _)| gap < reach).min_by(|a, b| a.0.total_cmp(&b.0)) {
            sewn.join(vertex, other);
        }
    }
    sewn
}

impl Cloth {
    fn turn_over(&mut self, triangle: usize) {
        self.shape.triangles[triangle].swap(1, 2);
        self.corners[triangle].swap(1, 2);
    }

    /// Gives each connected sheet a consistent winding, chosen so that most of the sheet faces away from the body.
    fn wind_outwards(&mut self, skin: Option<&Skin>) {
        let count = self.shape.triangles.len();
        let mut beside = vec![Vec::new(); count];
        for pair in Edges::of(&self.shape.triangles).iter().filter(|sides| sides.len() == 2) {
            let [first, second] = [0, 1].map(|k| pair[k].corners(self.shape.triangles[pair[k].triangle as usize])[0]);
            (0..2)
                .for_each(|k| beside[pair[k].triangle as usize].push((pair[1 - k].triangle as usize, first == second)));
        }
        let (middle, mut is_turned) = (Bounds::of(self.shape.positions.iter().copied()).centre(), vec![None; count]);
        for first in 0..count {
            if is_turned[first].is_some() {
                continue;
            }
            let (mut sheet, mut next) = (vec![(first, false)], 0);
            is_turned[first] = Some(false);
            while let Some(&(triangle, turned)) = sheet.get(next) {
                next += 1;
                for &(other, disagrees) in &beside[triangle] {
                    if is_turned[other].is_none() {
                        is_turned[other] = Some(turned ^ disagrees);
                        sheet.push((other, turned ^ disagrees));
                    }
                }
            }
            let facing = |&(triangle, turned): &(usize, bool)| {
                let [a, b, c] = self.shape.corners(triangle);
                let outward =
                    skin.and_then(|skin| skin.under(a)).map_or((a - middle).normalize_or_zero(), |(_, normal)| normal);
                (b - a).cross(c - a).dot(outward) * if turned { -1.0 } else { 1.0 }
            };
            let is_inside_out = sheet.iter().step_by(sheet.len().div_ceil(400)).map(facing).sum::<f32>() < -1e-9;
            sheet
                .into_iter()
                .filter(|&(_, turned)| turned != is_inside_out)
                .for_each(|(triangle, _)| self.turn_over(triangle));
        }
    }
}
