//! A watertight mesh of the surface on which a distance function is zero (Gibson's surface nets).

use super::mesh::{Bounds, Edges, TriMesh};
use glam::{UVec3, Vec3};
use rayon::prelude::*;
use std::collections::HashMap;

/// Passes that even out the vertices and project them back onto the surface.
const RELAXATIONS: usize = 3;
/// Pairs of Taubin smoothing passes.
const FAIRINGS: usize = 12;

/// Meshes the zero level of `field`, which must be roughly a distance, negative inside, and positive on the whole
/// boundary of `bounds`.
pub(crate) fn extract(field: &(impl Fn(Vec3) -> f32 + Sync), bounds: Bounds, cell: f32) -> TriMesh {
    let mut grid = Grid::sample(field, bounds, cell);
    grid.fill_ambiguous_cells();
    let (mut positions, quads) = grid.net();
    let split = |positions: &[Vec3]| -> Vec<[u32; 3]> {
        let span = |a: u32, b: u32| positions[a as usize].distance_squared(positions[b as usize]);
        let halves = |&[a, b, c, d]: &[u32; 4]| match span(a, c) < span(b, d) {
            true => [[a, b, c], [a, c, d]],
            false => [[a, b, d], [b, c, d]],
        };
        quads.iter().flat_map(halves).collect()
    };
    let neighbours = Edges::of(&split(&positions)).neighbours(positions.len());
    for _ in 0..RELAXATIONS {
        let relaxed =
            |vertex: usize| onto_surface(field, towards_neighbours(&positions, vertex, &neighbours[vertex], 0.7), cell);
        positions = (0..positions.len()).into_par_iter().map(relaxed).collect();
    }
    // Taubin, "A Signal Processing Approach to Fair Surface Design": each smoothing step is followed by a negative one,
    // so that the mesh does not shrink.
    for share in [0.6, -0.62].repeat(FAIRINGS) {
        positions = (0..positions.len())
            .into_par_iter()
            .map(|vertex| towards_neighbours(&positions, vertex, &neighbours[vertex], share))
            .collect();
    }
    TriMesh { triangles: split(&positions), positions }
}

fn towards_neighbours(positions: &[Vec3], vertex: usize, neighbours: &[u32], share: f32) -> Vec3 {
    let sum: Vec3 = neighbours.iter().map(|&other| positions[other as usize]).sum();
    positions[vertex].lerp(sum / neighbours.len() as f32, share)
}

fn onto_surface(field: &impl Fn(Vec3) -> f32, mut point: Vec3, cell: f32) -> Vec3 {
    let step = cell / 20.0;
    for _ in 0..2 {
        let value = field(point);
        let slope = Vec3::from(Vec3::AXES.map(|axis| (field(point + axis * step) - value) / step));
        point -= (slope * value / slope.length_squared().max(0.05)).clamp_length_max(cell / 3.0);
    }
    point
}

struct Grid {
    origin: Vec3,
    cell: f32,
    size: UVec3,
    values: Vec<f32>,
}

fn corner(bits: usize) -> UVec3 {
    UVec3::new(bits as u32 & 1, bits as u32 >> 1 & 1, bits as u32 >> 2)
}

impl Grid {
    fn sample(field: &(impl Fn(Vec3) -> f32 + Sync), bounds: Bounds, cell: f32) -> Self {
        // An odd number of nodes, centred on the bounds, keeps a symmetric shape symmetric.
        let size = (bounds.size() / cell / 2.0).ceil().as_uvec3() * 2 + 1;
        let origin = bounds.centre() - (size - 1).as_vec3() * cell / 2.0;
        let mut values = vec![0.0; size.element_product() as usize];
        values.par_chunks_mut(size.x as usize).enumerate().for_each(|(row, values)| {
            let (y, z) = (row as u32 % size.y, row as u32 / size.y);
            let mut x = 0;
            while x < values.len() {
                let value = field(origin + UVec3::new(x as u32, y, z).as_vec3() * cell);
                // Far from the surface only the sign matters, and it cannot change for several cells, so the value is
                // reused.
                let run = ((value.abs() / cell / 3.0) as usize).clamp(1, values.len() - x);
                values[x..x + run].fill(value);
                x += run;
            }
        });
        Self { origin, cell, size, values }
    }

    fn slot(&self, node: UVec3) -> usize {
        (node.x + self.size.x * (node.y + self.size.y * node.z)) as usize
    }

    /// The cells that the surface may cut, in grid order: in each row, from the first to the last with a corner inside.
    fn cells(&self) -> impl Iterator<Item = UVec3> + use<> {
        let inside = |row: &[f32]| {
            let is_in = |value: &f32| *value < 0.0;
            Some([row.iter().position(is_in)? as u32, row.iter().rposition(is_in)? as u32])
        };
        let (size, spans): (_, Vec<_>) =
            (self.size, self.values.par_chunks(self.size.x as usize).map(inside).collect());
        let row = move |(y, z): (u32, u32)| {
            let edges =
                [0, 1, size.y, size.y + 1].into_iter().filter_map(|step| spans[(y + size.y * z + step) as usize]);
            let [first, last] = edges.fold([size.x, 0], |all, own| [all[0].min(own[0]), all[1].max(own[1])]);
            (first.saturating_sub(1)..=last.min(size.x - 2)).map(move |x| UVec3::new(x, y, z))
        };
        (0..size.z - 1).flat_map(move |z| (0..size.y - 1).map(move |y| (y, z))).flat_map(row)
    }

    fn corner_values(&self, cell: UVec3) -> [f32; 8] {
        std::array::from_fn(|bits| self.values[self.slot(cell + corner(bits))])
    }

    /// Where two sheets of surface would share one cell's vertex, fills the gap between them to keep the mesh manifold.
    fn fill_ambiguous_cells(&mut self) {
        let ambiguous: Vec<bool> = (0..=255).map(is_ambiguous).collect();
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for cell in self.cells() {
                let values = self.corner_values(cell);
                let inside: usize = (0..8).map(|bits| usize::from(values[bits] < 0.0) << bits).sum();
                let outside = (0..8).filter(|&bits| values[bits] >= 0.0);
                if ambiguous[inside]
                    && let Some(nearest) = outside.min_by(|&a, &b| values[a].total_cmp(&values[b]))
                {
                    let slot = self.slot(cell + corner(nearest));
                    self.values[slot] = -1e-6;
                    changed = true;
                }
            }
        }
    }

    /// A vertex in each cell that the surface cuts, and a quad across each grid edge that it cuts.
    fn net(&self) -> (Vec<Vec3>, Vec<[u32; 4]>) {
        let (mut positions, mut quads, mut vertex_of) = (Vec::new(), Vec::new(), HashMap::new());
        for cell in self.cells() {
            let values = self.corner_values(cell);
            let cut = |a: usize, b: usize| (values[a] < 0.0) != (values[b] < 0.0);
            if !(1..8).any(|other| cut(0, other)) {
                continue;
            }
            let (mut sum, mut count) = (Vec3::ZERO, 0.0);
            for (a, b) in (0..8).flat_map(|a| [1, 2, 4].map(|bit| (a, a | bit))) {
                if cut(a, b) {
                    let along = values[a] / (values[a] - values[b]);
                    sum += corner(a).as_vec3().lerp(corner(b).as_vec3(), along);
                    count += 1.0;
                }
            }
            vertex_of.insert(cell, positions.len() as u32);
            positions.push(self.origin + (cell.as_vec3() + sum / count) * self.cell);
            for axis in (0..3).filter(|axis| cut(0, 1 << axis)) {
                let [u, v] = [1, 2].map(|k| UVec3::AXES[(axis + k) % 3]);
                let mut quad = [cell, cell - u, cell - u - v, cell - v].map(|c| vertex_of[&c]);
                if values[0] >= 0.0 {
                    quad.reverse();
                }
                quads.push(quad);
            }
        }
        (positions, quads)
    }
}

/// Whether a face of the cell has alternating signs, or two opposite corners differ from all the rest. `inside` has one
/// bit for each corner.
fn is_ambiguous(inside: u8) -> bool {
    let is_in = |corner: usize| inside >> corner & 1 == 1;
    let chequered = |base: usize, u: usize, v: usize| {
        is_in(base) == is_in(base ^ u ^ v) && is_in(base) != is_in(base ^ u) && is_in(base) != is_in(base ^ v)
    };
    (0..8).any(|base| {
        let pair = 1 << base | 1 << (7 - base);
        inside == pair || !inside == pair || [(1, 2), (2, 4), (4, 1)].iter().any(|&(u, v)| chequered(base, u, v))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_ball_is_closed_and_has_its_volume() {
        let ball = extract(&|p| p.length() - 1.0, Bounds::of([Vec3::ZERO]).grown(1.3), 0.1);
        assert!(Edges::of(&ball.triangles).iter().all(|sides| sides.len() == 2));
        assert!((ball.volume() / (4.0 / 3.0 * std::f32::consts::PI) - 1.0).abs() < 0.01);
    }
}
