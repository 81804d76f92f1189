//! One panel's chart in the atlas. The chart extends past the panel's outline, so that filtering never reads empty
//! texels. Across a seam it holds the neighbouring panel's cloth, and past a hem the tangent plane, marked as outside.

use super::{Frames, Surface};
use crate::geometry::mesh::pick;
use crate::scene::GarmentMesh;
use bytemuck::{Pod, Zeroable};
use glam::{IVec2, Mat3, UVec2, Vec2, Vec3};
use rayon::prelude::*;
use std::sync::Arc;

/// The size of a texel in metres, unless the chart would then exceed `MAX_TEXELS_A_SIDE`.
const FINEST_TEXEL: f32 = 0.0025;
const MAX_TEXELS_A_SIDE: f32 = 1024.0;

/// The rectangle of a panel's plane that a chart covers. It is rounded out to whole steps, so that a small move needs
/// no new chart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Window([IVec2; 2]);

impl Window {
    /// The size of one step, in metres.
    const STEP: f32 = 0.04;

    pub fn around((min, max): (Vec2, Vec2)) -> Self {
        Self([(min / Self::STEP).floor().as_ivec2(), (max / Self::STEP).ceil().as_ivec2()])
    }

    /// Grows the window on each side by one step plus a sixth of its size.
    pub fn widened(self) -> Self {
        // The window around no points has its corners at the limits of `i32`.
        let margin = 1 + self.0[1].saturating_sub(self.0[0]) / 6;
        Self([self.0[0].saturating_sub(margin), self.0[1].saturating_add(margin)])
    }

    pub fn union(self, other: Self) -> Self {
        Self([self.0[0].min(other.0[0]), self.0[1].max(other.0[1])])
    }
}

/// Where a texel lies on the mesh. This does not change when the cloth moves. The layout must match
/// `shaders/matrix_texture.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub(crate) struct Root {
    /// The barycentric weights of the triangle's second and third corners.
    pub weights: Vec2,
    /// For a texel past a hem, its offset from that point on the hem, in metres along the chart's axes.
    pub beyond: Vec2,
    pub triangle: u32,
    /// Radians from the x axis of the triangle's panel to the chart's.
    pub turn: f32,
    /// The signed distance to the cloth's free edge, in metres. It is negative on the cloth.
    pub past_edge: f32,
    /// The signed distance to the outline of the chart's own panel, in metres. It is negative inside.
    pub past_panel: f32,
}

pub(crate) struct Chart {
    pub mesh: Arc<GarmentMesh>,
    pub window: Window,
    /// The position of the first texel in the panel's plane.
    pub origin: Vec2,
    /// The distance between texels, in metres.
    pub texel: f32,
    pub size: UVec2,
    pub roots: Vec<Root>,
}

#[derive(Clone, Copy)]
pub(crate) struct Frame {
    pub position: Vec3,
    /// The panel's x and y directions and the normal, in world space. The paper's order, (x, normal, y), would mirror
    /// every model.
    pub axes: Mat3,
    pub past_edge: f32,
    pub past_panel: f32,
    pub pressure: f32,
}

fn axes_of(normal: Vec3, tangent: Vec3) -> Mat3 {
    let normal = normal.normalize_or(Vec3::Z);
    let x = tangent.reject_from_normalized(normal).normalize_or(Vec3::X);
    Mat3::from_cols(x, normal.cross(x), normal)
}

impl Chart {
    /// `panel` is an index into the mesh's list of panels.
    pub fn new(surface: &Surface, panel: usize, window: Window) -> Self {
        let [origin, far] = window.0.map(|corner| corner.as_vec2() * Window::STEP);
        let texel = FINEST_TEXEL.max((far - origin).max_element() / MAX_TEXELS_A_SIDE);
        let size = ((far - origin) / texel).round().as_uvec2().max(UVec2::ONE) + 1;
        let root =
            |index: u32| surface.root(panel, origin + UVec2::new(index % size.x, index / size.x).as_vec2() * texel);
        let roots = (0..size.element_product()).into_par_iter().map(root).collect();
        Self { mesh: surface.mesh.clone(), window, origin, texel, size, roots }
    }

    /// The four texels around a point, and their bilinear weights.
    fn around(&self, flat: Vec2) -> [(&Root, f32); 4] {
        let place = ((flat - self.origin) / self.texel).clamp(Vec2::ZERO, (self.size - 1).as_vec2());
        let cell = place.as_uvec2().min(self.size - 2);
        let (t, first) = (place - cell.as_vec2(), (cell.y * self.size.x + cell.x) as usize);
        let (row, s) = (self.size.x as usize, 1.0 - t);
        [(0, s.x * s.y), (1, t.x * s.y), (row, s.x * t.y), (row + 1, t.x * t.y)]
            .map(|(step, weight)| (&self.roots[first + step], weight))
    }

    pub fn frame_at(&self, frames: &Frames, flat: Vec2) -> Frame {
        let (mut position, mut normal, mut tangent, mut past) = (Vec3::ZERO, Vec3::ZERO, Vec3::ZERO, Vec2::ZERO);
        let mut pressure = 0.0;
        for (root, weight) in self.around(flat) {
            let corners = pick(&frames.0, self.mesh.triangles[root.triangle as usize]);
            let weights = Vec3::new(1.0 - root.weights.element_sum(), root.weights.x, root.weights.y);
            let mean = |of: [Vec3; 3]| Mat3::from_cols(of[0], of[1], of[2]) * weights;
            let axes = axes_of(mean(corners.map(|corner| corner.normal)), mean(corners.map(|corner| corner.tangent)));
            let turn = Vec2::from_angle(root.turn);
            position +=
                weight * (mean(corners.map(|corner| corner.position)) + axes * turn.rotate(root.beyond).extend(0.0));
            normal += weight * axes.z_axis;
            tangent += weight * (axes * turn.extend(0.0));
            pressure += weight * weights.dot(corners.map(|corner| corner.pressure).into());
            past += weight * Vec2::new(root.past_edge, root.past_panel);
        }
        Frame { position, axes: axes_of(normal, tangent), past_edge: past.x, past_panel: past.y, pressure }
    }

    /// The signed distances in metres to the cloth's free edge and to the outline of the chart's own panel.
    #[cfg(feature = "app")]
    pub fn outside_by(&self, flat: Vec2) -> (f32, f32) {
        let parts = self.around(flat).map(|(root, weight)| weight * Vec2::new(root.past_edge, root.past_panel));
        parts.into_iter().sum::<Vec2>().into()
    }

    /// The panel whose cloth lies at a point of the chart, and the rigid transform from the chart to that panel.
    /// Returns none if there is no cloth there.
    #[cfg(feature = "app")]
    pub fn landing(&self, flat: Vec2) -> Option<(crate::scene::PanelId, glam::Affine2)> {
        let cell = ((flat - self.origin) / self.texel).round().as_uvec2().min(self.size - 1);
        let root = &self.roots[(cell.y * self.size.x + cell.x) as usize];
        let span = self
            .mesh
            .panels
            .get(self.mesh.panels.partition_point(|span| span.triangles.end <= root.triangle as usize))?;
        let ([a, b, c], turn) =
            (pick(&self.mesh.points, self.mesh.triangles[root.triangle as usize]), Vec2::from_angle(root.turn));
        let there = a + (b - a) * root.weights.x + (c - a) * root.weights.y + turn.rotate(root.beyond);
        let shift = there - turn.rotate(self.origin + cell.as_vec2() * self.texel);
        (root.past_edge < 2.0 * self.texel).then(|| (span.id, glam::Affine2::from_angle_translation(root.turn, shift)))
    }
}
