//! Trims in the 2D view: their own meshes, seen from above.

use crate::attachments::{Batch, GarmentTrims, TOLERANCES};
use crate::editor::theme;
use crate::geometry::mesh::pick;
use crate::scene::{Hold, PanelId};
use bevy_egui::egui::{self, Painter, Pos2};
use glam::{Affine2, Vec2, Vec3};
use std::sync::Arc;

/// The triangle budget of one trim. Past it the pieces are drawn as dots, and past `MAX_DOTS` only some are drawn.
const MAX_TRIANGLES: usize = 120_000;
const MAX_DOTS: usize = 12_000;

/// What a garment's mesh was made from, and the mesh.
type CachedMesh = (Arc<GarmentTrims>, Vec<(PanelId, Affine2)>, egui::Rect, Arc<egui::Mesh>);

#[derive(Default)]
pub(super) struct TrimMeshes(Vec<CachedMesh>);

struct Canvas<'a> {
    garment_trims: &'a GarmentTrims,
    /// The map from each panel's coordinates to the screen.
    maps: &'a [(PanelId, Affine2)],
    rect: egui::Rect,
    /// The size of one screen point, in metres.
    point: f32,
    mesh: egui::Mesh,
}

impl TrimMeshes {
    pub fn draw<'a>(
        &mut self,
        painter: &Painter,
        garments: impl Iterator<Item = (&'a Arc<GarmentTrims>, Vec<(PanelId, Affine2)>)>,
    ) {
        let (old, rect) = (std::mem::take(&mut self.0), painter.clip_rect());
        for (garment_trims, maps) in garments.filter(|(_, maps)| !maps.is_empty()) {
            let known =
                old.iter().find(|known| Arc::ptr_eq(&known.0, garment_trims) && (&known.1, known.2) == (&maps, rect));
            let fresh = || {
                let mut canvas = Canvas {
                    garment_trims,
                    maps: &maps,
                    rect,
                    point: 1.0 / maps[0].1.x_axis.length(),
                    mesh: egui::Mesh::default(),
                };
                garment_trims.trims.iter().for_each(|laid| canvas.add_trim(&laid.batches));
                Arc::new(canvas.mesh)
            };
            let mesh = known.map_or_else(fresh, |known| known.3.clone());
            painter.add(egui::Shape::Mesh(mesh.clone()));
            self.0.push((garment_trims.clone(), maps, rect, mesh));
        }
    }
}

impl Canvas<'_> {
    /// The map from a batch's coordinates to the screen, through the panel that the point lands on, which may be across
    /// a seam.
    fn map_at(&self, batch: &Batch, flat: Vec2) -> Option<Affine2> {
        let (panel, onto) = self.garment_trims.charts[&batch.panel].landing(flat)?;
        let (_, map) =
            self.maps.iter().find(|&&(id, _)| id == panel && (id == batch.panel || !batch.shape.is_cloth))?;
        Some(*map * onto)
    }

    fn add_trim(&mut self, batches: &[Arc<Batch>]) {
        let level = TOLERANCES.iter().rposition(|&tolerance| tolerance < 0.4 * self.point).unwrap_or(0);
        let mut seen = Vec::new();
        for batch in batches {
            let reach = batch.instances[0].reach(&batch.shape) / self.point;
            let in_view = |flat: Vec2| {
                let map = self.map_at(batch, flat);
                batch.instances.len() < 100
                    || map.is_some_and(|map| {
                        self.rect.expand(2.0 * reach).contains(map.transform_point2(flat).to_array().into())
                    })
            };
            seen.push((
                batch,
                batch
                    .instances
                    .iter()
                    .filter(|instance| in_view(instance.middle(batch.shape.hold)))
                    .collect::<Vec<_>>(),
            ));
        }
        let triangles = |level: usize| {
            seen.iter().map(|(batch, seen)| seen.len() * batch.shape.levels[level].triangles.len()).sum::<usize>()
        };
        let level = (level..TOLERANCES.len()).find(|&level| triangles(level) <= MAX_TRIANGLES);
        let skip = seen.iter().map(|(_, seen)| seen.len()).sum::<usize>().div_ceil(MAX_DOTS).max(1);
        // Knitting too fine to draw is left to the panel's own colour.
        for (batch, instances) in seen.into_iter().filter(|(batch, _)| level.is_some() || !batch.shape.is_cloth) {
            let source = &batch.shape.levels[level.unwrap_or(0)];
            let top = |&triangle: &[u32; 3]| {
                pick(&source.vertices, triangle).iter().map(|vertex| vertex.position.z).sum::<f32>()
            };
            let mut upward: Vec<[u32; 3]> = source
                .triangles
                .iter()
                .copied()
                .filter(|&triangle| pick(&source.vertices, triangle).iter().any(|vertex| vertex.normal.z > -0.1))
                .collect();
            upward.sort_by(|a, b| top(a).total_cmp(&top(b)));
            // A golden-ratio sequence thins the pieces evenly, whereas taking every nth would make stripes.
            let picked = instances
                .into_iter()
                .enumerate()
                .filter(|&(index, _)| level.is_some() || (0.618_034 * index as f64).fract() * (skip as f64) < 1.0);
            for (_, instance) in picked {
                let (middle, reach) = (instance.middle(batch.shape.hold), instance.reach(&batch.shape));
                let whole = self.map_at(batch, middle);
                if level.is_none() || reach < self.point {
                    let [red, green, blue, _] = instance.colour;
                    if let Some(map) = whole {
                        self.add_dot(map.transform_point2(middle).to_array().into(), reach, [red, green, blue]);
                    }
                    continue;
                }
                for &triangle in &upward {
                    let corners = pick(&source.vertices, triangle);
                    let flats = corners.map(|vertex| {
                        let (flat, offset) = instance.map(
                            &batch.shape,
                            vertex.position
                                + vertex.normal
                                    * vertex.girth.max(0.4 * self.point).copysign(vertex.girth)
                                    * f32::from(vertex.girth != 0.0),
                        );
                        flat + offset.truncate()
                    });
                    let own = if batch.shape.hold == Hold::Area {
                        self.map_at(batch, flats.iter().sum::<Vec2>() / 3.0)
                    } else {
                        whole
                    };
                    let Some(map) = own else { continue };
                    for (vertex, flat) in corners.iter().zip(flats) {
                        let light = (0.62 + 0.42 * vertex.normal.dot(Vec3::new(-0.3, 0.3, 0.9)).abs())
                            * (0.6 + 0.4 * f32::from(vertex.paint.occlusion) / 255.0);
                        self.mesh.indices.push(self.mesh.vertices.len() as u32);
                        self.mesh.colored_vertex(
                            map.transform_point2(flat).to_array().into(),
                            theme::cloth(instance.colour_of(vertex).map(|level| (f32::from(level) * light) as u8)),
                        );
                    }
                }
            }
        }
    }

    fn add_dot(&mut self, at: Pos2, reach: f32, colour: [u8; 3]) {
        self.mesh.add_colored_rect(
            egui::Rect::from_center_size(at, egui::Vec2::splat((1.3 * reach / self.point).clamp(1.0, 6.0))),
            theme::cloth(colour),
        );
    }
}
