//! How a model's faces are connected, as far as collision detection needs to know.

use crate::cloth::model::Model;
use crate::geometry::mesh::Edges;

/// A vertex on the border is a notch if its faces' angles add up to more radians than this. The two sides of a notch
/// can overlap without any fold.
const NOTCH: f32 = 4.0;

pub(super) struct Topology {
    /// For each face, bits 0 to 2 mark the corners that it owns and bits 3 to 5 the sides. Each vertex and edge is
    /// owned by one face, so no pair is found twice.
    pub owned: Vec<u8>,
    /// Per face, the seam mates of its corners.
    pub mates: Vec<[u32; 3]>,
    /// For each corner of each face, the vertex that lies across the opposite side, if there is one.
    pub beyond: Vec<[Option<u32>; 3]>,
    /// For each seam mate, those that share an edge with it.
    pub neighbours: Vec<Vec<u32>>,
    /// Per vertex, the least height in metres of a face that it is a corner of, in the flat pattern.
    pub least_height: Vec<f32>,
    /// Per vertex, whether its faces can touch each other even when their normals agree: at a notch, on a turned seam,
    /// or where the mesh is not a manifold.
    pub is_irregular: Vec<bool>,
}

impl Topology {
    pub fn new(model: &Model) -> Self {
        let (triangles, count) = (model.triangles(), model.vertices.len());
        let (mut owned, mut is_seen) = (vec![0; triangles.len()], vec![false; count]);
        let (mut angles, mut least_height) = (vec![0.0; count], vec![f32::MAX; count]);
        for (bits, face) in owned.iter_mut().zip(&model.faces) {
            let sides = [0, 1, 2].map(|k| face.rest[(k + 1) % 3] - face.rest[k]);
            let height = 2.0 * face.area() / sides.iter().map(|side| side.length()).fold(0.0, f32::max);
            for (k, vertex) in face.vertices.map(|vertex| vertex as usize).into_iter().enumerate() {
                *bits |= u8::from(!std::mem::replace(&mut is_seen[vertex], true)) << k;
                angles[vertex] += sides[k].angle_to(-sides[(k + 2) % 3]).abs();
                least_height[vertex] = least_height[vertex].min(height);
            }
        }

        let mut beyond = vec![[None; 3]; triangles.len()];
        let (mut border_edges, mut is_irregular) = (vec![0_u32; count], vec![false; count]);
        for sides in Edges::of(&triangles).iter() {
            owned[sides[0].triangle as usize] |= 8 << sides[0].corner;
            let ends = sides[0].ends.map(|end| end as usize);
            let corners = |k: usize| sides[k].corners(triangles[sides[k].triangle as usize]);
            if sides.len() == 1 {
                ends.into_iter().for_each(|end| border_edges[end] += 1);
                continue;
            }
            if sides.len() > 2 || corners(0)[0] == corners(1)[0] {
                ends.into_iter().for_each(|end| is_irregular[end] = true);
            }
            for (k, side) in sides[..2].iter().enumerate() {
                beyond[side.triangle as usize][(side.corner as usize + 2) % 3] = Some(corners(1 - k)[2]);
            }
        }
        for vertex in 0..count {
            is_irregular[vertex] |= border_edges[vertex] > 2 || border_edges[vertex] > 0 && angles[vertex] > NOTCH;
        }
        let mates: Vec<_> =
            triangles.iter().map(|t| t.map(|vertex| model.vertices[vertex as usize].seam_mate)).collect();
        Self { owned, neighbours: Edges::of(&mates).neighbours(count), mates, beyond, least_height, is_irregular }
    }

    /// Whether an edge runs from one of the first seam mates to one of the second.
    pub fn are_joined(&self, first: &[u32], second: &[u32]) -> bool {
        first.iter().any(|&mate| self.neighbours[mate as usize].iter().any(|next| second.contains(next)))
    }
}
