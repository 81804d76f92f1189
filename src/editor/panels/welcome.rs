//! What a newcomer sees: samples and recent files at launch, and the first steps over the 3D view.

use super::thumbnails::Thumbnail;
use crate::disk;
use crate::editor::commands::Command;
use crate::editor::dialogs::Purpose;
use crate::editor::files::{self, Destination, SAMPLES};
use crate::editor::notices::Notice;
use crate::editor::widgets::{accent_button, heading, icon_button};
use crate::editor::{Editor, theme};
use bevy_egui::egui::{self, Ui};
use egui_phosphor::regular as icon;

/// Indices into [`SAMPLES`], each with its picture and a name that fits under it.
const SHOWN: [(usize, &str, &str); 5] = [
    (2, "sample-sequinned-dress", "Evening dress"),
    (6, "sample-suit", "Walking suit"),
    (7, "sample-logo-tshirt", "Logo T-shirt"),
    (3, "sample-knit-top", "Knit top"),
    (4, "sample-fur-trim", "Fur trim"),
];
const TILE_WIDTH: f32 = 128.0;

const HINTS: [&str; 4] = [
    "Right-drag to walk round the figure, and turn the wheel to go close.",
    "Click a garment in the Library, then Simulate to sew it. Drag the cloth to pull it.",
    "The Library's icons lead to fabrics, trims and embroidery, sizes and poses.",
    "Help > Search finds anything by its name.",
];

pub(super) fn show(editor: &mut Editor, context: &egui::Context) {
    // Work that was left unsaved comes first.
    if !editor.panels.shows_welcome || editor.recovery.is_asking() {
        return;
    }
    let frame = egui::Frame::popup(&context.global_style()).inner_margin(3.0 * theme::GAP);
    let modal = egui::Modal::new(egui::Id::new("welcome")).frame(frame).show(context, |ui| choices(editor, ui));
    editor.panels.shows_welcome = !(modal.should_close() || modal.inner);
}

/// Shows the ways to start. Returns whether the designer chose one.
fn choices(editor: &mut Editor, ui: &mut Ui) -> bool {
    ui.set_width(SHOWN.len() as f32 * (TILE_WIDTH + ui.spacing().item_spacing.x) - ui.spacing().item_spacing.x);
    ui.label(egui::RichText::new("Toile").size(26.0).strong());
    ui.weak("Try a garment before you cut it.");
    heading(ui, "Samples");
    let mut destination = None;
    ui.horizontal(|ui| {
        for (index, picture, title) in SHOWN {
            if editor
                .panels
                .thumbnails
                .button(ui, title, Thumbnail { picture, ..Thumbnail::default() }, TILE_WIDTH)
                .on_hover_text(SAMPLES[index].0)
                .clicked()
            {
                destination = Some(Destination::Sample(index));
            }
        }
    });
    if !editor.preferences.recent.is_empty() {
        heading(ui, "Recent");
        ui.horizontal_wrapped(|ui| {
            for path in &editor.preferences.recent {
                if ui
                    .button(format!("{} {}", icon::FILE, disk::stem(path)))
                    .on_hover_text(path.display().to_string())
                    .clicked()
                {
                    destination = Some(Destination::File(path.clone()));
                }
            }
        });
    }
    ui.add_space(2.0 * theme::GAP);
    let buttons = ui.horizontal(|ui| {
        let [new, open] = ["A bare mannequin", "Open…"].map(egui::Button::new);
        [accent_button(ui, "Start designing"), new, open]
            .map(|button| ui.add(button.min_size(egui::vec2(128.0, 30.0))).clicked())
    });
    let [_, new, open] = buttons.inner;
    if open {
        editor.run(Command::Choose(Purpose::Open));
    }
    let taken =
        destination.or(new.then_some(Destination::New)).map(|destination| files::leave_for(editor, destination));
    taken.is_some() || buttons.inner.contains(&true)
}

/// Shows the next hint at the foot of the 3D view. It is hidden while a warning or failure is shown there.
pub(super) fn hint(editor: &mut Editor, ui: &Ui) {
    let is_covered =
        editor.panels.shows_welcome || matches!(editor.notices.current, Some(Notice::Warning(_) | Notice::Failure(_)));
    let (seen, view) = (&mut editor.preferences.hints_seen, ui.max_rect());
    let Some(&text) = HINTS.get(*seen).filter(|_| !is_covered) else { return };
    let area =
        egui::Area::new(egui::Id::new("hint")).fixed_pos(view.left_bottom() + theme::GAP * egui::vec2(1.0, -1.0));
    area.pivot(egui::Align2::LEFT_BOTTOM).show(ui.ctx(), |ui| {
        egui::Frame::popup(ui.style()).inner_margin(theme::GAP).show(ui, |ui| {
            ui.set_width((view.width() - 4.0 * theme::GAP - 2.0).clamp(80.0, 560.0));
            let buttons = |ui: &mut Ui| {
                let is_done = icon_button(ui, icon::X, "No more hints", "", false).clicked();
                let next =
                    *seen + 1 < HINTS.len() && icon_button(ui, icon::CARET_RIGHT, "Next hint", "", false).clicked();
                if is_done { HINTS.len() } else { *seen + usize::from(next) }
            };
            let (_, now) = egui::Sides::new().height(32.0).shrink_left().wrap().show(ui, |ui| ui.label(text), buttons);
            *seen = now;
        });
    });
}
