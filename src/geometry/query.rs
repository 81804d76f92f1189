//! Nearest-point queries on a triangle mesh.

use super::mesh::{Bounds, TriMesh};
use glam::Vec3;
use parry3d::bounding_volume::Aabb;
use parry3d::partitioning::{Bvh, BvhBuildStrategy};
use parry3d::query::PointQuery;
use parry3d::shape::Triangle;

pub(crate) struct MeshIndex {
    tree: Bvh,
    corners: Vec<[Vec3; 3]>,
}

pub(crate) struct Nearest {
    pub triangle: usize,
    pub point: Vec3,
}

impl MeshIndex {
    pub fn new(mesh: &TriMesh) -> Self {
        let corners: Vec<_> = (0..mesh.triangles.len()).map(|t| mesh.corners(t)).collect();
        let boxes: Vec<_> = corners.iter().map(|&c| Bounds::of(c)).map(|b| Aabb::new(b.min, b.max)).collect();
        Self { tree: Bvh::from_leaves(BvhBuildStrategy::Binned, &boxes), corners }
    }

    /// The nearest point of the mesh, if one is within `reach`.
    pub fn nearest(&self, point: Vec3, reach: f32) -> Option<Nearest> {
        self.nearest_of(point, reach, |_| true)
    }

    /// Like [`Self::nearest`], but only among the triangles for which `counts` is true.
    pub fn nearest_of(&self, point: Vec3, reach: f32, counts: impl Fn(usize) -> bool) -> Option<Nearest> {
        let project = |triangle: u32| {
            let [a, b, c] = self.corners[triangle as usize];
            Triangle::new(a, b, c).project_local_point(point, true).point
        };
        let (triangle, _) = self.tree.find_best(
            reach * reach,
            |node, _| point.distance_squared(point.max(node.mins()).min(node.maxs())),
            |triangle, _| {
                Some(point.distance_squared(project(triangle))).filter(|d| d.is_finite() && counts(triangle as usize))
            },
        )?;
        Some(Nearest { triangle: triangle as usize, point: project(triangle) })
    }
}
