//! The picture that lies under the panels in the 2D view.

use super::pattern_view::Mapping;
use crate::app::Tasks;
use crate::scene::{Picture, Tracing};
use bevy_egui::egui::{self, Painter, Rect, TextureHandle};
use glam::Vec2;
use std::sync::{Arc, OnceLock};

const MAX_PIXELS: u32 = 2048;

#[derive(Default)]
pub(super) struct TracingTexture(Arc<Picture>, Arc<OnceLock<TextureHandle>>);

impl TracingTexture {
    pub fn draw(&mut self, tasks: &Tasks, painter: &Painter, mapping: Mapping, tracing: Option<&Tracing>) {
        let Some(Tracing { centre, width, picture }) = tracing else { return };
        if !Arc::ptr_eq(&self.0, picture) {
            *self = Self(picture.clone(), Arc::default());
            let (context, picture, slot) = (painter.ctx().clone(), picture.clone(), self.1.clone());
            tasks.detach("showing the picture to trace", move || {
                let (size, whole) = (picture.pixels.min(glam::UVec2::splat(MAX_PIXELS)), picture.decode()?);
                let pixels = image::imageops::thumbnail(&whole, size.x, size.y);
                let image = egui::ColorImage::from_rgba_unmultiplied([size.x as usize, size.y as usize], &pixels);
                slot.get_or_init(|| context.load_texture("tracing", image, egui::TextureOptions::LINEAR));
                Ok(())
            });
        }
        let half = Vec2::new(1.0, -(picture.pixels.y as f32) / picture.pixels.x as f32) * *width / 2.0;
        let (rect, whole) = (
            Rect::from_min_max(mapping.place(centre - half), mapping.place(centre + half)),
            Rect::from_min_size(egui::Pos2::ZERO, egui::Vec2::ONE),
        );
        if let Some(texture) = self.1.get() {
            painter.image(texture.id(), rect, whole, egui::Color32::from_white_alpha(130));
        }
    }
}
