//! A panel's colours, stripes and checks in the 2D view.

use super::pattern_layout::Piece;
use crate::editor::theme;
use crate::scene::{Garment, Look, Scene, Stripe, Structure};
use bevy_egui::egui::{self, ColorImage, TextureHandle, TextureOptions};
use glam::Vec2;

/// Pixels along each side of one repeat of the colours.
const SIDE: usize = 96;
/// The smallest repeat that is drawn, in screen points. A smaller one would alias, so its mean colour is drawn instead.
const SMALLEST_REPEAT: f32 = 8.0;

#[derive(Default)]
pub(super) struct ClothTextures(Vec<(Look, TextureHandle)>);

/// A colour for each yarn.
fn yarns(stripes: &[Stripe]) -> Vec<egui::Rgba> {
    stripes
        .iter()
        .flat_map(|stripe| std::iter::repeat_n(theme::cloth(stripe.colour).into(), stripe.yarns as usize))
        .collect()
}

/// The sequences of stripes along the texture's x axis and along its y axis.
fn runs(look: &Look) -> [&[Stripe]; 2] {
    [if look.structure == Structure::Woven { &look.stripes } else { &look.stripes[..1] }, look.weft()]
}

fn one_repeat(look: &Look) -> ColorImage {
    let [across, up] = runs(look).map(yarns);
    let share = if look.structure == Structure::Woven { look.weave.warp_share() } else { 0.0 };
    let pixel = |index: usize| {
        (across[index % SIDE * across.len() / SIDE] * share + up[index / SIDE * up.len() / SIDE] * (1.0 - share)).into()
    };
    ColorImage::new([SIDE; 2], (0..SIDE * SIDE).map(pixel).collect())
}

impl ClothTextures {
    pub fn keep_only(&mut self, scene: &Scene) {
        let fabrics = || scene.worn().flat_map(|garment| garment.panel_fabrics.values().chain([&garment.fabric]));
        self.0.retain(|(look, _)| fabrics().any(|fabric| fabric.look == *look));
    }

    /// Fills a panel with its fabric's colours. `scale` is in screen points per metre.
    pub fn draw(
        &mut self,
        painter: &egui::Painter,
        garment: &Garment,
        piece: &Piece,
        scale: f32,
        place: impl Fn(Vec2) -> egui::Pos2,
    ) {
        let (look, Some(panel)) = (&garment.fabric_of(piece.panel).look, garment.pattern.panel(piece.panel)) else {
            return;
        };
        let counts = Vec2::from(runs(look).map(|run| run.iter().map(|stripe| stripe.yarns as f32).sum()));
        let (repeat, grain) = (counts / Vec2::from(look.yarns_per_cm) / 100.0, panel.grain());
        let (mut mesh, mut tint) = (egui::Mesh::default(), theme::cloth(look.mean_colour()));
        if let Some(knit) = garment.knitting(piece.panel) {
            tint = theme::cloth(knit.colours[0]);
        } else if counts.max_element() > 1.0 && repeat.max_element() * scale > SMALLEST_REPEAT {
            let known = self.0.iter().position(|(known, _)| known == look).unwrap_or_else(|| {
                self.0.push((
                    look.clone(),
                    painter.ctx().load_texture("cloth", one_repeat(look), TextureOptions::LINEAR_REPEAT),
                ));
                self.0.len() - 1
            });
            mesh.texture_id = self.0[known].1.id();
            tint = egui::Color32::WHITE;
        }
        for &corner in piece.triangles.iter().flatten() {
            let uv = Vec2::new(corner.perp_dot(grain), corner.dot(grain)) / repeat;
            let uv = if mesh.texture_id == egui::TextureId::default() {
                egui::epaint::WHITE_UV
            } else {
                egui::pos2(uv.x, uv.y)
            };
            mesh.indices.push(mesh.vertices.len() as u32);
            mesh.vertices.push(egui::epaint::Vertex { pos: place(corner), uv, color: tint });
        }
        painter.add(mesh);
    }
}
