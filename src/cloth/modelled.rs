//! What a ready-made garment needs in order to keep its shape in the solver.

use super::model::{Face, Model};
use crate::geometry::mesh::{Edges, TriMesh, lay_flat, pick};
use crate::geometry::query::MeshIndex;
use crate::geometry::sets::DisjointSets;
use glam::Vec3;

/// A piece with less than this share of its garment's area is a button, a pocket or the like.
const LOOSE: f32 = 0.1;
/// The distance in metres within which a vertex is tacked to other cloth: first for the border of a large piece, and
/// then for any vertex of a loose piece.
const REACH: [f32; 2] = [0.008, 0.015];

impl Model {
    fn modelled<const N: usize>(&self, vertices: [u32; N]) -> Option<[Vec3; N]> {
        self.vertices[vertices[0] as usize].modelled_at?;
        Some(vertices.map(|vertex| self.vertices[vertex as usize].modelled_at.unwrap_or_default()))
    }

    /// A hinge's dihedral angle as modelled, with the solver's sign convention, or `None` if the garment is not
    /// ready-made.
    pub fn modelled_angle(&self, vertices: [u32; 4]) -> Option<f32> {
        let [start, end, left, right] = self.modelled(vertices)?;
        let axis = (end - start).normalize_or_zero();
        let (left, right) = (axis.cross(left - start), (right - start).cross(axis));
        Some(left.cross(right).dot(axis).atan2(left.dot(right)))
    }

    /// Whether two faces may have been modelled within `gap` of each other or through each other, going by their
    /// bounding spheres. Contact must not part such faces.
    #[inline]
    pub fn were_modelled_together(&self, faces: [[u32; 3]; 2], gap: f32) -> bool {
        let ball = |vertices| {
            let corners: [Vec3; 3] = self.modelled(vertices)?;
            let middle = corners.iter().sum::<Vec3>() / 3.0;
            Some((middle, corners.iter().map(|corner| corner.distance(middle)).fold(0.0, f32::max)))
        };
        ball(faces[0])
            .and_then(|a| Some((a, ball(faces[1])?)))
            .is_some_and(|(a, b)| a.0.distance(b.0) < a.1 + b.1 + 2.0 * gap)
    }

    /// Joins plackets, collars and small pieces to the cloth that they lie on, by faces that are never drawn. Nothing
    /// else in a model holds them.
    pub(super) fn tack_loose_parts(&mut self) {
        let faces: Vec<Face> =
            self.faces.iter().filter(|face| self.modelled(face.vertices).is_some()).copied().collect();
        if faces.is_empty() {
            return;
        }
        let positions = self.vertices.iter().map(|vertex| vertex.modelled_at.unwrap_or_default()).collect();
        let (cloth, count) =
            (TriMesh { positions, triangles: faces.iter().map(|face| face.vertices).collect() }, self.vertices.len());
        let (index, edges) = (MeshIndex::new(&cloth), Edges::of(&cloth.triangles));
        let (neighbours, mut pieces, mut is_on_edge) =
            (edges.neighbours(count), DisjointSets::new(count), vec![false; count]);
        edges.iter().for_each(|sides| pieces.join(sides[0].ends[0], sides[0].ends[1]));
        edges.border().flat_map(|side| side.ends).for_each(|vertex| is_on_edge[vertex as usize] = true);
        let (piece_of, mut areas, mut whole) = (pieces.labels().0, vec![0.0; count], vec![0.0; self.index_of.len()]);
        for face in &faces {
            areas[piece_of[face.vertices[0] as usize] as usize] += face.area();
            whole[face.layer] += face.area();
        }
        let (mut is_tried, mut is_used) = (vec![false; count], vec![false; faces.len()]);
        for (vertex, layer) in faces.iter().flat_map(|face| face.vertices.map(|vertex| (vertex as usize, face.layer))) {
            let is_loose = areas[piece_of[vertex] as usize] < LOOSE * whole[layer];
            if std::mem::replace(&mut is_tried[vertex], true) || !(is_loose || is_on_edge[vertex]) {
                continue;
            }
            let around: Vec<u32> =
                neighbours[vertex].iter().flat_map(|&next| &neighbours[next as usize]).copied().collect();
            let is_apart = |other: usize| {
                let (Face { vertices, layer: theirs, .. }, is_same_piece) =
                    (faces[other], piece_of[faces[other].vertices[0] as usize] == piece_of[vertex]);
                theirs == layer && is_same_piece != is_loose && !vertices.iter().any(|corner| around.contains(corner))
            };
            let under = index.nearest_of(cloth.positions[vertex], REACH[usize::from(is_loose)], is_apart);
            let Some(under) = under.filter(|under| !std::mem::replace(&mut is_used[under.triangle], true)) else {
                continue;
            };
            let host @ Face { vertices: [a, b, c], .. } = faces[under.triangle];
            let tacks = [[a, b], [b, c], [c, a]].map(|[from, to]| [vertex as u32, from, to]).map(|vertices| Face {
                vertices,
                rest: lay_flat(pick(&cloth.positions, vertices)),
                ..host
            });
            self.faces.extend(tacks.into_iter().filter(|tack| tack.area() > 0.15 * host.area()));
        }
    }
}
