//! Buttons with pictures.

use crate::editor::theme::{self, ROUNDING};
use crate::scene::Look;
use bevy_egui::egui::{self, Rect, Sense, TextureHandle, Ui, vec2};
use std::collections::HashMap;

macro_rules! pictures {
    ($($name:literal)*) => { &[$(($name, include_bytes!(concat!("../../../assets/library/", $name, ".jpg")))),*] };
}

/// Drawn by Toile: `scripts/pictures` makes them again.
const PICTURES: &[(&str, &[u8])] = pictures![
    "tshirt" "shirt" "sweater" "hoodie" "jacket" "coat" "trousers" "pencil-skirt" "skirt" "circle-skirt"
    "pleated-skirt" "dress" "polo" "trucker" "jeans" "leggings" "gown"
    "woman-xs" "woman-s" "woman" "woman-l" "woman-xl" "woman-2xl" "woman-3xl" "man-s" "man" "man-l" "man-xl" "man-2xl"
    "man-3xl" "child-4" "child-6" "child-8" "child-10" "child-12" "form" "form-man"
    "pose-a" "pose-t" "pose-arms-down" "pose-arms-up" "pose-hands-on-hips" "pose-stride" "pose-seated" "pose-walk"
    "pose-relaxed" "pose-hand-on-hip" "pose-runway"
    "muslin" "poplin" "gingham" "linen" "denim" "suiting" "satin" "taffeta" "chiffon" "jersey" "interlock" "rib"
    "fleece" "melton" "velvet" "leather" "tartan" "lace" "tulle" "mesh"
    "trim-button" "trim-button-2" "trim-buttonhole" "trim-sequin" "trim-bead" "trim-pearl" "trim-stud"
    "trim-rhinestone" "trim-patch" "trim-zip" "trim-piping" "trim-cord" "trim-topstitch" "trim-fringe" "trim-fur"
    "trim-stockinette" "trim-rib" "trim-cable" "trim-embroidery" "trim-rivet" "trim-shank-button"
    "trim-snap" "trim-hook" "trim-eyelet" "trim-buckle"
    "detail-patch-pocket" "detail-flap-pocket" "detail-welt-pocket" "detail-placket" "detail-collar-on-a-stand"
    "detail-neckband" "detail-cuff" "detail-ruffle" "detail-belt-with-loops" "detail-strap" "detail-facing"
    "detail-second-ply" "detail-lining" "detail-interfacing" "detail-stay-tape" "detail-shoulder-pads" "detail-raw-edge"
    "detail-turned-hem" "detail-binding" "detail-rib-band" "detail-elastic-casing" "detail-pressed-seam"
    "detail-felled-seam" "detail-topstitching" "detail-button-fastening" "detail-snap-fastening" "detail-hook-fastening"
    "detail-zip-fastening"
    "sample-sequinned-dress" "sample-suit" "sample-logo-tshirt" "sample-knit-top" "sample-fur-trim"
];

#[derive(Clone, Copy, Default)]
pub(super) struct Thumbnail<'a> {
    /// A picture's name, or else an icon.
    pub picture: &'a str,
    /// A fabric's look, whose colours are shown if there is no picture of that name.
    pub look: Option<&'a Look>,
    pub is_marked: bool,
}

#[derive(Default)]
pub(super) struct Thumbnails(HashMap<String, Option<TextureHandle>>);

impl Thumbnails {
    fn texture(&mut self, context: &egui::Context, name: &str) -> Option<egui::TextureId> {
        let load = || {
            let pixels = image::load_from_memory(PICTURES.iter().find(|(known, _)| *known == name)?.1).ok()?.to_rgb8();
            let image = egui::ColorImage::from_rgb([pixels.width() as usize, pixels.height() as usize], &pixels);
            Some(context.load_texture(name, image, egui::TextureOptions::LINEAR))
        };
        self.0.entry(name.to_owned()).or_insert_with(load).as_ref().map(TextureHandle::id)
    }

    pub fn paint(&mut self, ui: &Ui, painter: &egui::Painter, thumbnail: Thumbnail, frame: Rect) {
        match (self.texture(ui.ctx(), thumbnail.picture), thumbnail.look) {
            (Some(texture), _) => {
                let whole = Rect::from_min_size(egui::Pos2::ZERO, egui::Vec2::ONE);
                painter.add(
                    egui::epaint::RectShape::filled(frame, ROUNDING, egui::Color32::WHITE).with_texture(texture, whole),
                );
            }
            (None, Some(look)) => paint_stripes(painter, frame, look),
            (None, None) => {
                let (colours, font) = (theme::of(ui), egui::FontId::proportional(30.0));
                painter.rect_filled(frame, ROUNDING, colours.field);
                // A name, rather than an icon, is that of a picture that has not been drawn yet.
                let icon =
                    if thumbnail.picture.is_ascii() { egui_phosphor::regular::SPARKLE } else { thumbnail.picture };
                painter.text(frame.center(), egui::Align2::CENTER_CENTER, icon, font, colours.faint_text);
            }
        }
    }

    pub fn button(&mut self, ui: &mut Ui, title: &str, thumbnail: Thumbnail, width: f32) -> egui::Response {
        let size = vec2(width, (1.2 * width).round());
        let (rect, response) = ui.allocate_exact_size(size + vec2(0.0, 22.0), Sense::click_and_drag());
        response.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Button, true, title));
        let (frame, colours) = (Rect::from_min_size(rect.min, size), theme::of(ui));
        self.paint(ui, ui.painter(), thumbnail, frame);
        if response.hovered() || response.has_focus() || thumbnail.is_marked {
            ui.painter().rect_stroke(frame, ROUNDING, (2.0, colours.accent), egui::StrokeKind::Inside);
        }
        let (under, font) = (frame.center_bottom() + vec2(0.0, 4.0), egui::FontId::proportional(12.5));
        ui.painter_at(rect).text(under, egui::Align2::CENTER_TOP, title, font, colours.text);
        response
    }
}

/// A fabric with no picture is shown as 5 cm of its colours.
fn paint_stripes(painter: &egui::Painter, frame: Rect, look: &Look) {
    painter.rect_filled(frame, ROUNDING, theme::cloth(look.mean_colour()));
    let inner = frame.shrink(f32::from(ROUNDING));
    for (axis, stripes) in
        [&look.stripes[..], look.weft()].into_iter().enumerate().filter(|(_, stripes)| stripes.len() > 1)
    {
        let (mut band, yarn) = (inner, inner.width() / (5.0 * look.yarns_per_cm[axis]));
        for stripe in stripes.iter().cycle() {
            band.max[axis] = band.min[axis] + yarn * stripe.yarns as f32;
            painter.rect_filled(band.intersect(inner), 0.0, theme::cloth(stripe.colour).gamma_multiply(0.6));
            band.min[axis] = band.max[axis];
            if band.min[axis] >= inner.max[axis] {
                break;
            }
        }
    }
}
