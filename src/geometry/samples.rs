//! Values on a regular plane grid, with bilinear interpolation.

use glam::{UVec2, Vec2, Vec4};

pub(crate) struct Samples {
    pub origin: Vec2,
    pub cell: f32,
    pub size: UVec2,
    pub values: Vec<Vec4>,
}

impl Samples {
    /// The interpolated value at a point. Points outside the grid are clamped to its border.
    pub fn at(&self, flat: Vec2) -> Vec4 {
        let place = ((flat - self.origin) / self.cell).clamp(Vec2::ZERO, self.size.as_vec2() - 1.001);
        let value = |at: UVec2| self.values[(at.y * self.size.x + at.x) as usize];
        let row = |first: UVec2| value(first).lerp(value(first + UVec2::X), place.x.fract());
        row(place.as_uvec2()).lerp(row(place.as_uvec2() + UVec2::Y), place.y.fract())
    }
}
