//! The map that is being painted, in the 2D view.

use super::pattern_layout::Piece;
use crate::fabric::overlay;
use crate::scene::{Garment, MapKind, PaintMap, Scene};
use bevy_egui::egui::{self, ColorImage, TextureHandle, TextureOptions};
use glam::Vec2;
use std::sync::Arc;

#[derive(Default)]
pub(super) struct MapTextures(Vec<(Arc<PaintMap>, TextureHandle)>);

impl MapTextures {
    pub fn keep_only(&mut self, scene: &Scene) {
        self.0.retain(|(known, _)| {
            scene.worn().flat_map(|garment| garment.maps.values()).any(|map| Arc::ptr_eq(map, known))
        });
    }

    pub fn draw(
        &mut self,
        painter: &egui::Painter,
        kind: MapKind,
        garment: &Garment,
        piece: &Piece,
        place: impl Fn(Vec2) -> egui::Pos2,
    ) {
        let Some(map) = garment.maps.get(&(kind, piece.panel)) else { return };
        let known = self.0.iter().position(|(known, _)| Arc::ptr_eq(known, map)).unwrap_or_else(|| {
            let image = ColorImage::from_rgba_premultiplied(
                map.size.to_array().map(|side| side as usize),
                overlay::pixels(map, kind).as_flattened(),
            );
            self.0.push((map.clone(), painter.ctx().load_texture("map", image, TextureOptions::LINEAR)));
            self.0.len() - 1
        });
        let mut mesh = egui::Mesh::with_texture(self.0[known].1.id());
        for &corner in piece.triangles.iter().flatten() {
            let uv = ((corner - map.origin) / map.texel + 0.5) / map.size.as_vec2();
            mesh.indices.push(mesh.vertices.len() as u32);
            mesh.vertices.push(egui::epaint::Vertex {
                pos: place(corner),
                uv: uv.to_array().into(),
                color: egui::Color32::WHITE,
            });
        }
        painter.add(mesh);
    }
}
