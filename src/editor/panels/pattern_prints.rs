//! Prints in the 2D view.

use super::pattern_layout::Piece;
use crate::app::Tasks;
use crate::error::Result;
use crate::fabric::prints::{Impression, impressions};
use crate::scene::{Garment, GarmentId, Picture, Scene};
use bevy_egui::egui::{self, ColorImage, TextureHandle, TextureOptions};
use glam::Vec2;
use std::sync::{Arc, OnceLock};

/// The side of a print's square texture in pixels, whatever the picture's shape.
const SIDE: u32 = 384;

/// A texture for a placed print, with a transparent border of one pixel, and one for a repeating print.
type Textures = [TextureHandle; 2];

#[derive(Default)]
pub(super) struct PrintTextures {
    textures: Vec<(Arc<Picture>, Arc<OnceLock<Textures>>)>,
    impressions: Vec<(GarmentId, Impression)>,
}

fn load(context: &egui::Context, picture: &Picture) -> Result<Textures> {
    let small = image::imageops::thumbnail(&picture.decode()?, SIDE, SIDE);
    let mut bordered = image::RgbaImage::new(SIDE + 2, SIDE + 2);
    image::imageops::replace(&mut bordered, &small, 1, 1);
    Ok([(bordered, TextureOptions::LINEAR), (small, TextureOptions::LINEAR_REPEAT)].map(|(pixels, options)| {
        context.load_texture(
            "print",
            ColorImage::from_rgba_unmultiplied([pixels.width() as usize; 2], &pixels),
            options,
        )
    }))
}

impl PrintTextures {
    pub fn update(&mut self, tasks: &Tasks, context: &egui::Context, scene: &Scene) {
        let pictures = || scene.worn().flat_map(|garment| &garment.prints).map(|print| &print.picture);
        self.textures.retain(|(known, _)| pictures().any(|picture| Arc::ptr_eq(picture, known)));
        for picture in pictures() {
            if !self.textures.iter().any(|(known, _)| Arc::ptr_eq(picture, known)) {
                let (context, picture, slot) = (context.clone(), picture.clone(), Arc::new(OnceLock::new()));
                self.textures.push((picture.clone(), slot.clone()));
                tasks.detach("showing a print in the 2D view", move || {
                    let textures = load(&context, &picture)?;
                    slot.get_or_init(|| textures);
                    Ok(())
                });
            }
        }
        self.impressions =
            scene.worn().flat_map(|garment| impressions(garment).into_iter().map(|one| (garment.id, one))).collect();
    }

    pub fn draw(&self, painter: &egui::Painter, garment: &Garment, piece: &Piece, place: impl Fn(Vec2) -> egui::Pos2) {
        for (_, impression) in
            self.impressions.iter().filter(|(id, one)| (*id, one.panel) == (piece.garment, piece.panel))
        {
            let known =
                self.textures.iter().find(|(known, _)| Arc::ptr_eq(known, &garment.prints[impression.print].picture));
            let Some(textures) = known.and_then(|(_, slot)| slot.get()) else { continue };
            let mut mesh = egui::Mesh::with_texture(textures[usize::from(impression.repeats)].id());
            for &corner in piece.triangles.iter().flatten() {
                let uv = impression.to_picture.transform_point2(corner);
                let uv = if impression.repeats { uv } else { (uv * SIDE as f32 + 1.0) / (SIDE + 2) as f32 };
                mesh.indices.push(mesh.vertices.len() as u32);
                mesh.vertices.push(egui::epaint::Vertex {
                    pos: place(corner),
                    uv: egui::pos2(uv.x, uv.y),
                    color: egui::Color32::WHITE,
                });
            }
            painter.add(mesh);
        }
    }
}
