//! Aerodynamic drag from wind.

use crate::cloth::spin_barrier;
use crate::geometry::mesh::vertex_areas;
use glam::Vec3;

/// Half the air's density times a flat plate's drag coefficient, in kg/m³.
const DRAG: f32 = 0.5 * 1.2 * 1.2;
/// Drag along the cloth's surface, as a fraction of the drag across it.
const SKIN_DRAG: f32 = 0.03;
/// The amplitude of gusts, as a fraction of the mean wind speed.
const GUSTS: f32 = 0.25;

pub(super) struct Air {
    pub wind: Vec3,
    /// Seconds since the simulation began.
    pub time: f32,
    /// Seconds for which the forces will be held.
    pub span: f32,
}

impl Air {
    /// The force on each vertex, in newtons.
    pub fn forces(
        &self,
        triangles: &[[u32; 3]],
        positions: &[Vec3],
        velocities: &[Vec3],
        inertia: &[f32],
    ) -> Vec<Vec3> {
        let areas = vertex_areas(positions, triangles);
        let force = |vertex: usize| {
            let area = areas[vertex];
            let phase = 2.3 * self.time + positions[vertex].dot(Vec3::new(3.1, 2.3, 2.7));
            let gust = 1.0 + GUSTS * phase.sin() * (0.9 * self.time + 1.0).cos();
            let (flow, normal) = (self.wind * gust - velocities[vertex], area.normalize_or_zero());
            let across = normal * flow.dot(normal);
            // Drag cannot take the cloth past the speed of the air, however light it is.
            let resisted = |share: f32, flow: Vec3| {
                let rate = share * DRAG * area.length() * flow.length();
                flow * rate.min(0.5 * inertia[vertex] / self.span)
            };
            resisted(1.0, across) + resisted(SKIN_DRAG, flow - across)
        };
        spin_barrier::map(areas.len(), 1024, force)
    }
}
