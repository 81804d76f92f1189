//! A panel's colours, stripes and checks in the 2D view.

use crate::editor::theme;
use crate::pattern::matching;
use crate::scene::{Garment, Look, PanelId, Scene, Stripe, Structure};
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
    if look.structure == Structure::Net {
        let (weave, colour) = (&look.weave, theme::cloth(look.mean_colour()));
        let cell = |index: usize| {
            if weave.is_warp_up(index % weave.ends(), index / weave.ends()) {
                colour
            } else {
                colour.gamma_multiply(0.12)
            }
        };
        return ColorImage::new([weave.ends(), weave.picks()], (0..weave.ends() * weave.picks()).map(cell).collect());
    }
    let [across, up] = runs(look).map(yarns);
    let share = if look.structure == Structure::Woven { look.weave.warp_share() } else { 0.0 };
    let pixel = |index: usize| {
        (across[index % SIDE * across.len() / SIDE] * share + up[index / SIDE * up.len() / SIDE] * (1.0 - share)).into()
    };
    ColorImage::new([SIDE; 2], (0..SIDE * SIDE).map(pixel).collect())
}

impl ClothTextures {
    pub fn keep_only(&mut self, scene: &Scene) {
        let of_appliques =
            || scene.worn().flat_map(|garment| &garment.trims).filter_map(|trim| Some(&trim.applique.as_ref()?.fabric));
        let fabrics = || {
            scene
                .worn()
                .flat_map(|garment| garment.panel_fabrics.values().chain([&garment.fabric]))
                .chain(of_appliques())
        };
        self.0.retain(|(look, _)| fabrics().any(|fabric| fabric.look == *look));
    }

    /// Fills a panel with its fabric's colours. `scale` is in screen points per metre.
    pub fn draw(
        &mut self,
        painter: &egui::Painter,
        garment: &Garment,
        (id, triangles): (PanelId, &[[Vec2; 3]]),
        scale: f32,
        place: impl Fn(Vec2) -> egui::Pos2,
    ) {
        let (look, Some(panel)) = (&garment.fabric_of(id).look, garment.pattern.panel(id)) else {
            return;
        };
        let counts = Vec2::from(runs(look).map(|run| run.iter().map(|stripe| stripe.yarns as f32).sum()));
        let counts = if look.structure == Structure::Net {
            Vec2::new(look.weave.ends() as f32, look.weave.picks() as f32)
        } else {
            counts
        };
        let (repeat, grain) = (counts / Vec2::from(look.yarns_per_cm) / 100.0, panel.grain());
        let (mut mesh, mut tint, shift) =
            (egui::Mesh::default(), theme::cloth(look.mean_colour()), matching::shift(garment, id));
        if let Some(knit) = garment.knitting(id) {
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
        for &corner in triangles.iter().flatten() {
            let uv = Vec2::new((corner + shift).perp_dot(grain), (corner + shift).dot(grain)) / repeat;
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
