//! Adds the weight, the stiffness and the thickness of laminated plies to the panels that they lie on.

use super::material::{Material, interfaced_bending};
use super::model::Model;
use crate::geometry::mesh::pick;
use crate::geometry::polygon::Filled;
use crate::pattern::details::{Ply, plies};
use crate::scene::{DetailKind, Garment, GarmentMesh, PanelId, Pattern};
use glam::{Vec2, Vec3};
use std::collections::HashMap;

/// The barycentric weights of the places in a face at which it is tested for a ply.
const SAMPLES: [Vec3; 3] =
    [Vec3::new(0.667, 0.167, 0.166), Vec3::new(0.166, 0.667, 0.167), Vec3::new(0.167, 0.166, 0.667)];
/// The distance in metres from the shoulder seam at which a pad has thinned to nothing.
const PAD_REACH: f32 = 0.09;

impl Model {
    /// `mesh` is that of the layer, which is the whole of the garment or one of its sheets.
    pub(super) fn laminate(&mut self, layer: usize, garment: &Garment, mesh: &GarmentMesh) {
        if garment.pattern.details.is_empty() && garment.trims.iter().all(|trim| trim.cut_from().is_none()) {
            return;
        }
        let (all, spacing) = (plies(garment), mesh.spacing_mm / 1000.0);
        let regions: Vec<_> =
            all.iter().map(|ply| ply.region.as_ref().map(|area| Filled::new(&area.outlines()))).collect();
        let of_ply: Vec<Material> =
            all.iter().map(|ply| Material::new(garment.fabric_of(ply.fabric), spacing)).collect();
        let first_panel =
            self.faces.iter().filter(|face| face.layer == layer).map(|face| face.panel).min().unwrap_or(0);
        // For each vertex, the sum over its faces of the area times the factor on bending, and the sum of the areas.
        let (mut bending, mut known) = (vec![Vec2::ZERO; self.vertices.len()], HashMap::new());
        let mut pads = Vec::new();
        for face in self.faces.iter_mut().filter(|face| face.layer == layer) {
            let Some(panel) = mesh.panels.get(face.panel - first_panel).and_then(|span| garment.pattern.panel(span.id))
            else {
                continue;
            };
            let corners @ [a, b, c] = face.rest.map(|corner| panel.grain().rotate(corner));
            let samples = SAMPLES.map(|weights| a * weights.x + b * weights.y + c * weights.z);
            let cover = |ply: usize| {
                samples.iter().filter(|&&at| regions[ply].as_ref().is_none_or(|own| own.contains(at))).count()
            };
            let on_panel = (0..all.len()).filter(|&ply| all[ply].host == panel.id);
            let covers: Vec<(usize, usize)> =
                on_panel.map(|ply| (ply, cover(ply))).filter(|&(_, count)| count > 0).collect();
            let own = self.materials[face.panel];
            let add = |sum: Material, &(ply, count): &(usize, usize)| {
                laminated(sum, &of_ply[ply], &all[ply], count as f32 / 3.0)
            };
            let whole = covers.iter().fold(own, add);
            if !covers.is_empty() {
                face.panel = *known.entry((face.panel, covers)).or_insert_with(|| {
                    self.materials.push(whole);
                    self.materials.len() - 1
                });
            }
            for (vertex, corner) in face.vertices.into_iter().zip(corners) {
                self.vertices[vertex as usize].mass += (whole.density - own.density) * face.area() / 3.0;
                bending[vertex as usize] +=
                    face.area() * Vec2::new(whole.bending.element_sum() / own.bending.element_sum(), 1.0);
                pads.push((vertex, panel.id, corner));
            }
        }
        for hinge in
            self.hinges.iter_mut().filter(|hinge| bending[hinge.vertices[0] as usize].y > 0.0 && !hinge.is_fold)
        {
            hinge.stiffness *= pick(&bending, hinge.vertices).iter().map(|sums| sums.x / sums.y).sum::<f32>() / 4.0;
        }
        pads.sort_by_key(|own| own.0);
        pads.dedup_by_key(|own| own.0);
        for (vertex, panel, flat) in pads {
            self.pad(vertex as usize, padding(&garment.pattern, panel, flat));
        }
    }

    /// Holds a vertex further off the body by a height in metres.
    fn pad(&mut self, vertex: usize, height: f32) {
        if height > 0.0 {
            let own = self.materials[self.vertices[vertex].panel];
            self.vertices[vertex].panel = self.materials.len();
            self.materials.push(Material { solid_gap: own.solid_gap + height, headroom: own.headroom - height, ..own });
        }
    }
}

/// The cloth with a ply on a share of it. Plies that are only sewn together slide on each other as they bend, so their
/// stiffnesses add up. Fused ones bend as one plate, which is far stiffer.
fn laminated(cloth: Material, added: &Material, ply: &Ply, share: f32) -> Material {
    let layers = share * ply.layers;
    let sum = Material {
        density: cloth.density + layers * added.density,
        stretch: cloth.stretch + layers * added.stretch,
        compression: cloth.compression + layers * added.compression.min(cloth.compression),
        shear: cloth.shear + layers * added.shear,
        bending: cloth.bending + layers * added.bending,
        ..cloth
    };
    let fused = if ply.is_fused { share } else { 0.0 };
    Material { bending: sum.bending.max(cloth.bending * interfaced_bending(fused)), ..sum.interfaced(fused) }
}

/// The height in metres of the shoulder pads at a place. A pad is thickest at the armhole, and thins towards the neck.
fn padding(pattern: &Pattern, panel: PanelId, flat: Vec2) -> f32 {
    let pads = pattern.details.iter().filter(|detail| detail.kind == DetailKind::ShoulderPad);
    let edges = pads.flat_map(|pad| pad.edges().iter().filter(|edge| edge.0 == panel).map(|&edge| (pad.size.x, edge)));
    let height = |(thickness, edge): (f32, crate::scene::EdgeRef)| {
        let (line, placement) = (pattern.edge_line(edge)?, pattern.panel(panel)?.placement);
        let ((along, gap), [start, end]) =
            (line.nearest(flat), [0.0, 1.0].map(|at| placement.place(line.at(at)).x.abs()));
        let from_neck = if end > start { along } else { 1.0 - along };
        Some(thickness * from_neck * (1.0 - (gap / PAD_REACH).powi(2)).max(0.0))
    };
    edges.filter_map(height).fold(0.0, f32::max)
}
