//! A frame at each point of a drape's mesh.

use crate::geometry::mesh::{TriMesh, pick};
use crate::scene::Drape;
use bytemuck::{Pod, Zeroable};
use glam::{Vec2, Vec3};

/// The most smoothing passes, which limits the cost of a wide filter on a fine mesh.
const MAX_PASSES: f32 = 60.0;

/// The layout is that of `shaders/matrix_texture.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub(crate) struct PointFrame {
    pub position: Vec3,
    /// The ambient occlusion on the face of the cloth, from 0 for fully occluded to 1 for fully lit.
    pub occlusion: f32,
    pub normal: Vec3,
    /// The reciprocal of the distance in metres to the garment that covers this point, or zero if there is none.
    pub pressure: f32,
    /// Where the flat panel's x axis points.
    pub tangent: Vec3,
    padding: f32,
}

pub(crate) struct Frames(pub Vec<PointFrame>);

impl Frames {
    /// `smoothing` is the radius in metres of the low-pass filter in section 6 of Knuth et al. It is applied on the
    /// mesh rather than the texture, so that it crosses seams. `occlusion` and `headroom` may be empty.
    pub fn of(drape: &Drape, smoothing: f32, occlusion: &[Vec2], headroom: &[f32]) -> Self {
        let (mesh, (TriMesh { positions, .. }, mut normals)) = (&drape.mesh, drape.smooth_surface());
        // Each pass adds two thirds of the squared mesh spacing to the filter's variance. A fractional last pass is
        // blended in.
        let passes = (1.5 * (1000.0 * smoothing / mesh.spacing_mm).powi(2)).min(MAX_PASSES);
        for pass in 0..passes.ceil() as usize {
            let mut sums = vec![Vec3::ZERO; normals.len()];
            for &triangle in &mesh.triangles {
                let sum: Vec3 = pick(&normals, triangle).iter().sum();
                triangle.iter().for_each(|&point| sums[point as usize] += sum);
            }
            for (normal, mean) in normals.iter_mut().zip(drape.across_seams(&sums)) {
                *normal = normal.lerp(mean, (passes - pass as f32).min(1.0)).normalize_or(mean);
            }
        }

        let mut axes = vec![[Vec3::ZERO; 2]; positions.len()];
        for &triangle in &mesh.triangles {
            let ([a, b, c], [p, q, r]) = (pick(&positions, triangle), pick(&mesh.points, triangle));
            let (x, y) = ((b - a) * (r - p).y - (c - a) * (q - p).y, (c - a) * (q - p).x - (b - a) * (r - p).x);
            triangle
                .iter()
                .for_each(|&point| axes[point as usize] = [axes[point as usize][0] + x, axes[point as usize][1] + y]);
        }
        let frame = |point: usize| {
            let (normal, [x, y]) = (normals[point], axes[point]);
            PointFrame {
                position: positions[point],
                occlusion: if occlusion.len() == positions.len() { occlusion[point].x } else { 1.0 },
                normal,
                pressure: headroom.get(mesh.vertex_of[point] as usize).map_or(0.0, |gap| gap.recip()),
                // The rotation of the polar decomposition, so that under shear neither axis is favoured.
                tangent: (x.reject_from_normalized(normal) + y.cross(normal))
                    .normalize_or(normal.any_orthonormal_vector()),
                ..Zeroable::zeroed()
            }
        };
        Self((0..positions.len()).map(frame).collect())
    }
}
