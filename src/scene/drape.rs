//! The stored result of a simulation, with the mesh that it was made on.

use super::{PanelId, PanelPoint};
use crate::geometry::mesh::{TriMesh, pick, vertex_areas};
use crate::geometry::polygon::barycentric;
use glam::{Vec2, Vec3};
use std::ops::Range;
use std::sync::Arc;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Drape {
    pub mesh: Arc<GarmentMesh>,
    /// The position in world space of each vertex of the mesh.
    pub positions: Vec<Vec3>,
    /// Whether the cloth had come to rest.
    pub settled: bool,
}

/// A pattern in triangles. A *point* lies on one flat panel. A *vertex* lies on the sewn garment,
/// where the points that a seam joins are one.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct GarmentMesh {
    pub spacing_mm: f32,
    pub panels: Vec<PanelSpan>,
    pub points: Vec<Vec2>,
    /// Anticlockwise triples of points.
    pub triangles: Vec<[u32; 3]>,
    /// For each point, the index of its vertex.
    pub vertex_of: Vec<u32>,
    pub links: Vec<Link>,
    /// The modelled shape of a ready-made garment. Such a garment is never triangulated again.
    pub modelled: Option<Arc<super::Modelled>>,
}

/// `Eq` holds because a valid scene has no NaN. It lets `Arc` skip comparing contents when the pointers are equal.
impl Eq for Drape {}
impl Eq for GarmentMesh {}

/// A mesh edge with a special role, given by its two points.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Link {
    /// The edge is part of a pressed fold, with this angle in radians.
    Fold([u32; 2], f32),
    /// The edge has elastic on it, whose slack length is this fraction of the edge's length.
    Elastic([u32; 2], f32),
}

impl Link {
    pub(super) fn is_whole(&self, points: usize) -> bool {
        let (ends, is_in_range) = match *self {
            Self::Fold(ends, radians) => (ends, radians.abs() < 3.0),
            Self::Elastic(ends, share) => (ends, (0.2..1.1).contains(&share)),
        };
        is_in_range && ends.iter().all(|&end| (end as usize) < points)
    }
}

/// The ranges of the mesh's points and triangles that belong to one panel.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct PanelSpan {
    pub id: PanelId,
    pub points: Range<usize>,
    pub triangles: Range<usize>,
}

impl GarmentMesh {
    pub fn vertex_count(&self) -> usize {
        self.vertex_of.iter().max().map_or(0, |&last| last as usize + 1)
    }

    /// The triangles as triples of vertices.
    pub fn sewn_triangles(&self) -> Vec<[u32; 3]> {
        self.triangles.iter().map(|&triangle| pick(&self.vertex_of, triangle)).collect()
    }

    /// The same mesh with its seams open: every point is a vertex.
    pub fn unsewn(&self) -> Self {
        Self { vertex_of: (0..self.points.len() as u32).collect(), ..self.clone() }
    }

    /// Finds the triangle that contains a point of a panel, or else comes nearest to it. Returns its vertices and the
    /// point's barycentric weights.
    pub fn locate(&self, at: PanelPoint) -> Option<([u32; 3], Vec3)> {
        let span = self.panels.iter().find(|span| span.id == at.panel)?;
        let weighed = self.triangles[span.triangles.clone()]
            .iter()
            .map(|&triangle| (triangle, barycentric(pick(&self.points, triangle), at.flat)));
        let (triangle, weights) = weighed.max_by(|a, b| a.1.min_element().total_cmp(&b.1.min_element()))?;
        Some((pick(&self.vertex_of, triangle), weights))
    }
}

impl Drape {
    /// The mesh with a vertex for each point of the flat pattern, and normals that are smooth across the seams.
    pub fn smooth_surface(&self) -> (TriMesh, Vec<Vec3>) {
        let positions: Vec<Vec3> = self.mesh.vertex_of.iter().map(|&vertex| self.positions[vertex as usize]).collect();
        let normals = self.across_seams(&vertex_areas(&positions, &self.mesh.triangles));
        (TriMesh { positions, triangles: self.mesh.triangles.clone() }, normals)
    }

    /// Given a vector for each point, adds up those of the points that a seam joins, and normalises the sums.
    pub fn across_seams(&self, vectors: &[Vec3]) -> Vec<Vec3> {
        let vertex_of = &self.mesh.vertex_of;
        let mut sewn = vec![Vec3::ZERO; self.positions.len()];
        for (&vertex, &own) in vertex_of.iter().zip(vectors) {
            // Across a turned seam the panels disagree on which side is out.
            let sum = &mut sewn[vertex as usize];
            *sum += own * sum.dot(own).signum();
        }
        let unit = |(&vertex, &own): (&u32, &Vec3)| {
            let sum = sewn[vertex as usize];
            (sum * sum.dot(own).signum()).normalize_or(Vec3::Y)
        };
        vertex_of.iter().zip(vectors).map(unit).collect()
    }

    /// Interpolates the positions of three vertices with barycentric weights.
    pub fn blend(&self, vertices: [u32; 3], weights: Vec3) -> Vec3 {
        let [a, b, c] = pick(&self.positions, vertices);
        a * weights.x + b * weights.y + c * weights.z
    }
}
