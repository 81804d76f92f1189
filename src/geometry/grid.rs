//! Uniform grids for finding the boxes or triangles near a point in the plane.

use super::mesh::pick;
use super::polygon::{self, barycentric};
use glam::{UVec2, Vec2, Vec3};

const MAX_CELLS_A_SIDE: f32 = 512.0;

/// A uniform grid that lists, for each square cell, the indices of the boxes that overlap it in ascending order.
pub(crate) struct Grid {
    origin: Vec2,
    cell: f32,
    size: UVec2,
    cells: Vec<Vec<u32>>,
}

impl Grid {
    /// Each box is given by its minimum and maximum corners. `cell` is enlarged if the grid would be too big.
    pub fn new(boxes: &[[Vec2; 2]], cell: f32) -> Self {
        let (origin, far) = polygon::bounds(boxes.as_flattened());
        let cell = cell.max((far - origin).max_element() / MAX_CELLS_A_SIDE);
        let size = ((far - origin) / cell).as_uvec2() + 1;
        let mut cells = vec![Vec::new(); size.element_product() as usize];
        for (index, corners) in (0..).zip(boxes) {
            let [low, high] = corners.map(|corner| ((corner - origin) / cell).as_uvec2());
            for y in low.y..=high.y {
                (low.x..=high.x).for_each(|x| cells[(y * size.x + x) as usize].push(index));
            }
        }
        Self { origin, cell, size, cells }
    }

    pub fn near(&self, point: Vec2) -> &[u32] {
        let place = (point - self.origin) / self.cell;
        let is_within = place.min_element() >= 0.0 && place.as_uvec2().cmplt(self.size).all();
        if is_within { &self.cells[(place.y as u32 * self.size.x + place.x as u32) as usize] } else { &[] }
    }
}

/// Point location in a non-empty set of plane triangles.
pub(crate) struct Triangles {
    corners: Vec<[Vec2; 3]>,
    grid: Grid,
}

impl Triangles {
    pub fn new(points: &[Vec2], triangles: &[[u32; 3]]) -> Self {
        let corners: Vec<[Vec2; 3]> = triangles.iter().map(|&triangle| pick(points, triangle)).collect();
        let boxes: Vec<[Vec2; 2]> = corners.iter().map(|corners| polygon::bounds(corners).into()).collect();
        let usual = boxes.iter().map(|[low, high]| low.distance(*high)).sum::<f32>() / boxes.len() as f32;
        Self { grid: Grid::new(&boxes, usual / 3.0 + 1e-6), corners }
    }

    /// The triangle that contains the point, and the point's barycentric weights in it.
    pub fn find(&self, point: Vec2) -> Option<(usize, Vec3)> {
        let weighed = |&index: &u32| (index as usize, barycentric(self.corners[index as usize], point));
        self.grid.near(point).iter().map(weighed).find(|(_, weights)| weights.cmpge(Vec3::splat(-1e-4)).all())
    }

    /// Like [`Self::find`], but a point outside every triangle snaps to the nearest corner.
    pub fn nearest(&self, point: Vec2) -> (usize, Vec3) {
        self.find(point).unwrap_or_else(|| {
            let corners = self.corners.as_flattened().iter().map(|corner| corner.distance_squared(point));
            let index = corners.enumerate().min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(index, _)| index);
            (index / 3, Vec3::AXES[index % 3])
        })
    }
}
