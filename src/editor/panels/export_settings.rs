//! The settings of a picture, model or tech pack, before its file is chosen.

use crate::editor::commands::Command;
use crate::editor::dialogs::Purpose;
use crate::editor::exports::ExportKind;
use crate::editor::widgets::{accent_button, choice, count, dialog, tick};
use crate::editor::{Editor, theme};
use crate::formats::pdf::Paper;
use bevy_egui::egui;

pub(super) fn show(editor: &mut Editor, context: &egui::Context) {
    let (Some(export), mut is_open, mut is_confirmed) = (editor.exports.open, true, false) else { return };
    let mut wants_a_panorama = false;
    dialog(context, export.words().0, &mut is_open).show(context, |ui| {
        ui.set_width(290.0);
        let settings = &mut editor.exports;
        match export {
            ExportKind::Picture | ExportKind::Photo | ExportKind::Turntable => {
                ui.weak("It has the middle and the height of the 3D view.");
                for (side, name) in settings.sizes[usize::from(export == ExportKind::Turntable)]
                    .iter_mut()
                    .zip(["Pixels across", "Pixels up"])
                {
                    count(ui, name, side, 8192);
                    *side = (*side).max(16);
                }
                if export == ExportKind::Turntable {
                    count(ui, "Frames", &mut settings.frames, 200);
                }
                if export == ExportKind::Photo {
                    wants_a_panorama = super::photo::settings(ui, settings);
                } else {
                    tick(ui, "Smoother edges", &mut settings.is_smooth);
                }
                tick(ui, "Transparent background", &mut settings.is_transparent);
            }
            ExportKind::SizeRun => {
                ui.weak("Each size of the selected garment is draped on its own body. It shows the fit map that is on in the 3D view.");
                tick(ui, "As photos", &mut settings.is_traced);
            }
            ExportKind::LineUp => {
                let kinds = [("views", "Four views"), ("colourways", "Colourways"), ("cameras", "Saved cameras")];
                choice(ui, "Side by side", &mut settings.line_up, &kinds.map(|(own, name)| (own, name.to_owned())), "");
                tick(ui, "As photos", &mut settings.is_traced);
            }
            ExportKind::Model => {
                tick(ui, "With the body", &mut settings.has_body);
                tick(ui, "Trims as instances", &mut settings.is_instanced);
                ui.weak("Instances make a much smaller file, but some viewers do not show them.");
            }
            ExportKind::TechPack | ExportKind::Materials => {
                _ = choice(
                    ui,
                    "Paper",
                    &mut settings.paper,
                    &[Paper::A4, Paper::Letter].map(|paper| (paper, format!("{paper:?}"))),
                    "",
                )
            }
        }
        ui.add_space(theme::GAP);
        is_confirmed = ui.add(accent_button(ui, "Export…").min_size(egui::vec2(88.0, 28.0))).clicked()
            || !editor.panels.was_typing
                && ui.input_mut(|input| input.consume_key(egui::Modifiers::NONE, egui::Key::Enter));
    });
    editor.exports.open.take_if(|_| is_confirmed || wants_a_panorama || !is_open);
    if wants_a_panorama {
        editor.run(Command::Choose(Purpose::ImportEnvironment));
    } else if is_confirmed {
        editor.run(Command::Choose(Purpose::ExportWith(export)));
    }
}
