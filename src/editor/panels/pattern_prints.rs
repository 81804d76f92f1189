//! Prints in the 2D view.

use crate::app::Tasks;
use crate::error::Result;
use crate::fabric::inks::Inked;
use crate::fabric::prints::Impression;
use crate::scene::{Garment, PanelId, Tiling};
use bevy_egui::egui::{self, ColorImage, TextureHandle, TextureOptions};
use glam::Vec2;
use std::sync::{Arc, OnceLock};

/// The side of a print's square texture in pixels, whatever the picture's shape.
const SIDE: u32 = 384;

/// A picture with its inks and, if it repeats, its tiling and the size of one repeat.
type Key = (Inked, Option<(Tiling, Vec2)>);

#[derive(Default)]
pub(super) struct PrintTextures {
    /// Each has a flag that says whether it was drawn since [`Self::drop_unused`].
    textures: Vec<(Key, Arc<OnceLock<TextureHandle>>, bool)>,
}

/// A placed print has a transparent border of one pixel. A repeating one has all that repeats straight.
fn load(context: &egui::Context, inked: &Inked, impression: Impression) -> Result<TextureHandle> {
    let small = image::imageops::thumbnail(&inked.decode()?, SIDE, SIDE);
    let repeated = |x: u32, y: u32| {
        let place =
            impression.in_picture((Vec2::new(x as f32, y as f32) + 0.5) / (2 * SIDE) as f32 * period(&impression));
        place.and_then(|at| image::imageops::sample_nearest(&small, at.x, at.y)).unwrap_or(image::Rgba([0; 4]))
    };
    let (pixels, options) = if impression.repeats {
        (image::RgbaImage::from_fn(2 * SIDE, 2 * SIDE, repeated), TextureOptions::LINEAR_REPEAT)
    } else {
        let mut bordered = image::RgbaImage::new(SIDE + 2, SIDE + 2);
        image::imageops::replace(&mut bordered, &small, 1, 1);
        (bordered, TextureOptions::LINEAR)
    };
    Ok(context.load_texture(
        "print",
        ColorImage::from_rgba_unmultiplied([pixels.width() as usize; 2], &pixels),
        options,
    ))
}

/// In widths and heights of the picture.
fn period(impression: &Impression) -> Vec2 {
    impression.cell * impression.tiling.cells()
}

impl PrintTextures {
    /// It is called once in each frame.
    pub fn drop_unused(&mut self) {
        self.textures.retain_mut(|own| std::mem::take(&mut own.2));
    }

    /// The texture is made in the background, so there is none at first.
    fn texture(
        &mut self,
        tasks: &Tasks,
        context: &egui::Context,
        inked: Inked,
        impression: Impression,
    ) -> Option<egui::TextureId> {
        let key = (inked.clone(), impression.repeats.then_some((impression.tiling, impression.cell)));
        let index = self.textures.iter().position(|own| own.0 == key).unwrap_or_else(|| {
            let (context, slot) = (context.clone(), Arc::new(OnceLock::new()));
            self.textures.push((key, slot.clone(), true));
            tasks.detach("showing a print in the 2D view", move || {
                let texture = load(&context, &inked, impression)?;
                slot.get_or_init(|| texture);
                Ok(())
            });
            self.textures.len() - 1
        });
        self.textures[index].2 = true;
        self.textures[index].1.get().map(TextureHandle::id)
    }

    /// Draws the prints of one panel on these triangles of it. `all` has the impressions of the whole garment.
    pub fn draw(
        &mut self,
        tasks: &Tasks,
        painter: &egui::Painter,
        (garment, all): (&Garment, &[Impression]),
        (panel, triangles): (PanelId, &[[Vec2; 3]]),
        place: impl Fn(Vec2) -> egui::Pos2,
    ) {
        for &impression in all.iter().filter(|own| own.panel == panel) {
            let inked = Inked::of(&garment.prints[impression.print]);
            let Some(texture) = self.texture(tasks, painter.ctx(), inked, impression) else { continue };
            let mut mesh = egui::Mesh::with_texture(texture);
            for &corner in triangles.iter().flatten() {
                let uv = impression.to_picture.transform_point2(corner);
                let uv = if impression.repeats {
                    uv / period(&impression)
                } else {
                    (uv * SIDE as f32 + 1.0) / (SIDE + 2) as f32
                };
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
