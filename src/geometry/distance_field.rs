//! A signed distance field of a mesh. Each grid node is computed the first time that it is needed.

use super::interior::Interior;
use super::mesh::TriMesh;
use super::query::MeshIndex;
use glam::{UVec3, Vec3};
use std::sync::atomic::{AtomicI16, Ordering::Relaxed};

/// The grid spacing in metres. On a finger of 8 mm radius, the interpolation error is then at most 0.25 mm.
const CELL: f32 = 0.004;
/// The grid is made coarser if it would have more nodes than about this, to bound its memory.
const MAX_NODES: f32 = 24e6;
/// Fine cells along one side of a coarse cell. Points far from the surface use only the coarse grid.
const COARSE: u32 = 4;
/// Distances are clamped to this many metres.
pub(crate) const REACH: f32 = 0.08;
/// Metres per stored unit.
const QUANTUM: f32 = REACH / 30_000.0;
const UNMEASURED: i16 = i16::MIN;

/// A signed distance, negative inside, and its unit gradient. The gradient is zero far from any surface.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Probe {
    pub distance: f32,
    pub normal: Vec3,
}

impl Probe {
    pub const FAR: Self = Self { distance: REACH, normal: Vec3::ZERO };
}

pub(crate) struct DistanceField {
    index: MeshIndex,
    interior: Interior,
    origin: Vec3,
    cell: f32,
    nodes: UVec3,
    /// A node's value depends only on its position, so it is harmless if two threads race to fill it.
    fine: Vec<AtomicI16>,
    coarse: Vec<AtomicI16>,
}

impl DistanceField {
    pub fn new(mesh: &TriMesh) -> Self {
        let bounds = mesh.bounds().grown(REACH);
        let cell = CELL.max((bounds.size().element_product() / MAX_NODES).cbrt());
        let coarse_cells = (bounds.size() / (cell * COARSE as f32)).ceil().as_uvec3();
        let nodes = coarse_cells * COARSE + 1;
        let unmeasured = |size: UVec3| (0..size.element_product()).map(|_| AtomicI16::new(UNMEASURED)).collect();
        Self {
            index: MeshIndex::new(mesh),
            interior: Interior::new(mesh, bounds.min, cell, nodes),
            origin: bounds.min,
            cell,
            nodes,
            fine: unmeasured(nodes),
            coarse: unmeasured(coarse_cells + 1),
        }
    }

    #[inline]
    pub fn probe(&self, point: Vec3) -> Probe {
        let place = (point - self.origin) / self.cell;
        if !(place.cmpge(Vec3::ZERO).all() && place.cmplt((self.nodes - 1).as_vec3()).all()) {
            return Probe::FAR;
        }
        let rough = self.interpolate::<COARSE>(&self.coarse, place);
        if rough.distance.abs() > self.cell * (COARSE as f32 - 0.5) {
            return rough;
        }
        self.interpolate::<1>(&self.fine, place)
    }

    /// The nearest point of the mesh itself, if one is within `reach`.
    pub fn nearest(&self, point: Vec3, reach: f32) -> Option<Vec3> {
        self.index.nearest(point, reach).map(|nearest| nearest.point)
    }

    /// Trilinear interpolation in a grid whose nodes are `STRIDE` fine cells apart. `place` is in fine cells.
    #[inline]
    fn interpolate<const STRIDE: u32>(&self, values: &[AtomicI16], place: Vec3) -> Probe {
        let size = (self.nodes - 1) / STRIDE + 1;
        let place = place / STRIDE as f32;
        let base = place.as_uvec3();
        let t = place - base.as_vec3();
        let value = |x, y, z| {
            let node = base + UVec3::new(x, y, z);
            let slot = &values[(node.z + size.z * (node.x + size.x * node.y)) as usize];
            match slot.load(Relaxed) {
                UNMEASURED => f32::from(self.measure(node * STRIDE, slot)),
                known => f32::from(known),
            }
        };
        let face = |x| glam::Vec4::new(value(x, 0, 0), value(x, 1, 0), value(x, 0, 1), value(x, 1, 1));
        let (low, high) = (face(0), face(1));
        let mix = |a: f32, b: f32, t: f32| a + (b - a) * t;
        let across = |f: glam::Vec4| mix(mix(f.x, f.y, t.y), mix(f.z, f.w, t.y), t.z);
        let middle = low.lerp(high, t.x);
        let slope = Vec3::new(
            across(high - low),
            mix(middle.y - middle.x, middle.w - middle.z, t.z),
            mix(middle.z - middle.x, middle.w - middle.y, t.y),
        );
        Probe { distance: across(middle) * QUANTUM, normal: slope.normalize_or_zero() }
    }

    #[cold]
    fn measure(&self, node: UVec3, slot: &AtomicI16) -> i16 {
        let point = self.origin + node.as_vec3() * self.cell;
        let distance = self.nearest(point, REACH).map_or(REACH, |nearest| nearest.distance(point));
        let sign = if self.interior.contains(node) { -1.0 } else { 1.0 };
        let value = (sign * distance / QUANTUM).round() as i16;
        slot.store(value, Relaxed);
        value
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::solid::Solid;

    fn assert_is_a_ball(mesh: &TriMesh) {
        let field = DistanceField::new(mesh);
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..300 {
            let sideways = Vec3::new(random.f32() - 0.5, 0.4 * random.f32() - 0.3, random.f32() - 0.5);
            let (direction, distance) = (sideways.normalize(), 0.02 * random.f32() - 0.01);
            let probe = field.probe(direction * (0.1 + distance));
            assert!((probe.distance - distance).abs() < 5e-4, "{probe:?} at {distance}");
            assert!(probe.normal.dot(direction) > 0.99);
        }
    }

    #[test]
    fn a_ball_has_its_closed_form_even_inside_out_or_with_a_hole() {
        let mut ball = Solid::Sphere { radius: 0.1 }.mesh(Vec3::ZERO);
        assert_is_a_ball(&ball);
        ball.triangles.iter_mut().for_each(|triangle| triangle.swap(0, 1));
        assert_is_a_ball(&ball);
        ball.triangles.retain(|triangle| ball.positions[triangle[0] as usize].y < 0.098);
        assert_is_a_ball(&ball);
    }
}
