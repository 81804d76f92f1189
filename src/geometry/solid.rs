//! Boxes and spheres.

use super::distance_field::Probe;
use super::mesh::TriMesh;
use glam::Vec3;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Solid {
    Sphere { radius: f32 },
    Box { size: Vec3 },
}

impl Solid {
    pub fn size(self) -> Vec3 {
        match self {
            Self::Sphere { radius } => Vec3::splat(2.0 * radius),
            Self::Box { size } => size,
        }
    }

    /// The signed distance from a point given relative to the centre.
    #[inline]
    pub fn probe(self, offset: Vec3) -> Probe {
        match self {
            Self::Sphere { radius } => {
                Probe { distance: offset.length() - radius, normal: offset.normalize_or(Vec3::Y) }
            }
            Self::Box { size } => {
                let beyond = offset.abs() - size / 2.0;
                let outside = beyond.max(Vec3::ZERO);
                let normal = outside.normalize_or(Vec3::AXES[beyond.max_position()]);
                let distance = outside.length() + beyond.max_element().min(0.0);
                Probe { distance, normal: normal * offset.signum() }
            }
        }
    }

    /// Six square faces, bent to shape for a sphere. Faces share no vertices, so a box shades flat.
    pub fn mesh(self, centre: Vec3) -> TriMesh {
        let cells = if matches!(self, Self::Box { .. }) { 1 } else { 24 };
        let mut mesh = TriMesh::default();
        for (axis, sign) in (0..3).flat_map(|axis| [(axis, 1.0), (axis, -1.0)]) {
            let [out, across, up] = [0, 1, 2].map(|k| Vec3::AXES[(axis + k) % 3]);
            for (i, j) in (0..=cells).flat_map(|j| (0..=cells).map(move |i| (i, j))) {
                let [u, v] = [i, j].map(|k| 2.0 * k as f32 / cells as f32 - 1.0);
                let on_cube = sign * (out + u * across) + v * up;
                let here = mesh.positions.len() as u32;
                mesh.positions.push(match self {
                    Self::Sphere { radius } => centre + on_cube.normalize() * radius,
                    Self::Box { size } => centre + on_cube * size / 2.0,
                });
                if i < cells && j < cells {
                    let above = here + cells + 1;
                    mesh.triangles.extend([[here, here + 1, above + 1], [here, above + 1, above]]);
                }
            }
        }
        mesh
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_box_winds_outwards_and_measures_to_its_faces_and_corners() {
        let solid = Solid::Box { size: Vec3::new(2.0, 4.0, 6.0) };
        assert!((solid.mesh(Vec3::ONE).volume() - 48.0).abs() < 1e-3);
        assert_eq!(solid.probe(Vec3::new(4.0, 6.0, 0.0)).distance, 5.0);
        let inside = solid.probe(Vec3::new(0.0, -1.75, 0.0));
        assert_eq!((inside.distance, inside.normal), (-0.25, Vec3::NEG_Y));
    }
}
