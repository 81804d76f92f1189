//! Wrinkles as real geometry, for export.

use super::folds::{self, FOLDS};
use super::{Inputs, RestData, Waves};
use crate::geometry::mesh::pick;
use crate::geometry::polygon::barycentric;
use crate::layers::LayerMask;
use crate::scene::{Drape, Garment, GarmentMesh, PanelSpan};
use glam::Vec3;
use std::collections::HashMap;
use std::f32::consts::TAU;
use std::sync::Arc;

/// The mesh is subdivided until this many edges span the narrowest wrinkle, or it would have too many triangles.
const SIDES_IN_A_WRINKLE: f32 = 16.0;

/// Splits each triangle into four, which are consecutive and keep their parent's order. Seams stay sewn.
fn subdivided(mesh: &GarmentMesh) -> GarmentMesh {
    let (mut finer, mut sewn, vertices) =
        (GarmentMesh { spacing_mm: mesh.spacing_mm / 2.0, ..Default::default() }, HashMap::new(), mesh.vertex_count());
    for span in &mesh.panels {
        let (first, mut known) = ((finer.points.len(), finer.triangles.len()), HashMap::new());
        for &[a, b, c] in &mesh.triangles[span.triangles.clone()] {
            let [a, b, c, ab, bc, ca] = [[a, a], [b, b], [c, c], [a, b], [b, c], [c, a]].map(|[from, to]| {
                *known.entry([from.min(to), from.max(to)]).or_insert_with(|| {
                    let ([start, end], next) = (pick(&mesh.vertex_of, [from, to]), (vertices + sewn.len()) as u32);
                    finer.vertex_of.push(if start == end {
                        start
                    } else {
                        *sewn.entry([start.min(end), start.max(end)]).or_insert(next)
                    });
                    finer.points.push(mesh.points[from as usize].midpoint(mesh.points[to as usize]));
                    finer.points.len() as u32 - 1
                })
            });
            finer.triangles.extend([[a, ab, ca], [ab, b, bc], [ca, bc, c], [ab, bc, ca]]);
        }
        finer.panels.push(PanelSpan {
            id: span.id,
            points: first.0..finer.points.len(),
            triangles: first.1..finer.triangles.len(),
        });
    }
    finer
}

/// The wrinkles of a garment at rest.
pub(crate) struct Relief<'a> {
    drape: &'a Drape,
    rest_data: RestData,
    waves: Waves,
}

impl<'a> Relief<'a> {
    pub fn of(garment: &'a Garment, mask: Arc<LayerMask>) -> Option<Self> {
        let drape = garment.drape.as_deref()?;
        let (rest_data, mut waves) = (RestData::new(&Inputs::of(garment, mask), &drape.mesh), Waves::default());
        waves.follow(&rest_data, &drape.positions);
        Some(Self { drape, rest_data, waves })
    }

    /// The height over the mesh in metres, at barycentric `weights` in one of its triangles.
    pub fn height(&self, triangle: usize, weights: Vec3) -> f32 {
        let (mesh, points) = (&self.drape.mesh, self.drape.mesh.triangles[triangle]);
        let (vertices, [a, b, c]) = (pick(&mesh.vertex_of, points), pick(&mesh.points, points));
        let (position, flat) = (self.drape.blend(vertices, weights), a * weights.x + b * weights.y + c * weights.z);
        let offsets = pick(&self.drape.positions, vertices).map(|corner| position - corner);
        let width = self.rest_data.widths[mesh.panels.partition_point(|span| span.triangles.end <= triangle)];
        folds::height(&self.rest_data.section, &self.waves.of_triangle(vertices), offsets, weights, flat / width)
    }
}

/// The garment's drape on a mesh fine enough for its wrinkles, or none if it has no wrinkles.
pub(crate) fn in_relief(garment: &Garment, mask: Arc<LayerMask>, max_triangles: usize) -> Option<Drape> {
    let relief = Relief::of(garment, mask)?;
    let (Relief { drape, rest_data, waves }, coarse) = (&relief, &*relief.drape.mesh);
    let wrinkled = waves.0.iter().zip(&rest_data.wave_sizes).filter(|(wave, _)| wave.amplitude > 0.0);
    let narrowest =
        wrinkled.map(|(wave, (width, _))| width.min(1.25 * TAU / (FOLDS * wave.vector.length()))).reduce(f32::min)?;
    let mut mesh = coarse.clone();
    while mesh.spacing_mm / 1000.0 > narrowest / SIDES_IN_A_WRINKLE && 4 * mesh.triangles.len() <= max_triangles {
        mesh = subdivided(&mesh);
    }
    let (normals, mut positions) = (drape.smooth_surface().1, vec![Vec3::ZERO; mesh.vertex_count()]);
    for (index, (&parent, children)) in
        coarse.triangles.iter().zip(mesh.triangles.chunks(mesh.triangles.len() / coarse.triangles.len())).enumerate()
    {
        let (flat, vertices) = (pick(&coarse.points, parent), pick(&coarse.vertex_of, parent));
        for &point in children.as_flattened() {
            let weights = Some(barycentric(flat, mesh.points[point as usize]))
                .filter(|weights| weights.is_finite())
                .unwrap_or(Vec3::X);
            let normal: Vec3 = pick(&normals, parent)
                .into_iter()
                .zip(weights.to_array())
                .map(|(normal, weight)| normal * weight)
                .sum();
            positions[mesh.vertex_of[point as usize] as usize] =
                drape.blend(vertices, weights) + normal.normalize_or_zero() * relief.height(index, weights);
        }
    }
    Some(Drape { mesh: Arc::new(mesh), positions, settled: drape.settled })
}
