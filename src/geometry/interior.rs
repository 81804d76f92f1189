//! Which nodes of a grid lie inside a mesh that may have holes, overlap itself or be inside out.

use super::mesh::TriMesh;
use glam::{DVec2, UVec3, Vec3};

/// For each axis, the points at which the grid lines along it cross the surface. The three axes vote, so a hole that
/// misleads one of them does no harm.
pub(super) struct Interior {
    nodes: UVec3,
    axes: [Lines; 3],
}

struct Lines {
    /// Where each line's crossings start in `crossings`.
    starts: Vec<u32>,
    /// Each crossing's position along its line in cells, and +1 or -1 for the way that the surface faces.
    crossings: Vec<(f32, i32)>,
}

impl Interior {
    pub fn new(mesh: &TriMesh, origin: Vec3, cell: f32, nodes: UVec3) -> Self {
        let axes = [0, 1, 2].map(|axis| Lines::new(mesh, origin, cell, nodes, axis));
        Self { nodes, axes }
    }

    pub fn contains(&self, node: UVec3) -> bool {
        let votes = (0..3).filter(|&axis| {
            let (u, v) = ((axis + 1) % 3, (axis + 2) % 3);
            let (lines, line) = (&self.axes[axis], (node[u] + node[v] * self.nodes[u]) as usize);
            let on_line = &lines.crossings[lines.starts[line] as usize..lines.starts[line + 1] as usize];
            let before = on_line.iter().filter(|crossing| crossing.0 < node[axis] as f32);
            before.map(|crossing| crossing.1).sum::<i32>() != 0
        });
        votes.count() >= 2
    }
}

impl Lines {
    fn new(mesh: &TriMesh, origin: Vec3, cell: f32, nodes: UVec3, axis: usize) -> Self {
        let (u, v) = ((axis + 1) % 3, (axis + 2) % 3);
        // Lines are nudged off the nodes so that none runs exactly through an edge.
        let nudge = DVec2::new(1.234_567e-4, 2.718_391e-4);
        let mut found = Vec::new();
        for triangle in 0..mesh.triangles.len() {
            let corners = mesh.corners(triangle).map(|p| ((p - origin) / cell).as_dvec3());
            let [a, b, c] = corners.map(|p| DVec2::new(p[u], p[v]) - nudge);
            let area = (b - a).perp_dot(c - a);
            let (low, high) = (a.min(b).min(c).ceil().as_uvec2(), a.max(b).max(c).as_uvec2());
            for j in low.y..=high.y.min(nodes[v] - 1) {
                for i in low.x..=high.x.min(nodes[u] - 1) {
                    let p = DVec2::new(i.into(), j.into());
                    let weights = [(b, c), (c, a), (a, b)].map(|(s, t)| (s - p).perp_dot(t - p) / area);
                    if area != 0.0 && weights.iter().all(|&weight| weight >= 0.0) {
                        let place: f64 = (0..3).map(|k| weights[k] * corners[k][axis]).sum();
                        found.push((i + j * nodes[u], (place as f32, area.signum() as i32)));
                    }
                }
            }
        }
        found.sort_by_key(|&(line, _)| line);
        let start = |line| found.partition_point(|&(other, _)| other < line) as u32;
        let starts = (0..=nodes[u] * nodes[v]).map(start).collect();
        Self { starts, crossings: found.into_iter().map(|(_, crossing)| crossing).collect() }
    }
}
