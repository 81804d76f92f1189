//! The menu of colourways in the top bar.

use crate::editor::{Editor, theme, widgets};
use crate::scene::Edit;
use bevy_egui::egui::{self, Ui};
use egui_phosphor::regular as icon;

pub(super) fn show(editor: &mut Editor, ui: &mut Ui) {
    let scene = editor.scene().clone();
    for colourway in &scene.colourways {
        let (name, is_worn) = (&colourway.name, colourway.is_worn_in(&scene));
        let (wear, change) = egui::Sides::new().show(
            ui,
            |ui| ui.selectable_label(is_worn, name).clicked(),
            |ui| {
                let remove = widgets::icon_button(ui, icon::TRASH, &format!("Remove {name}"), "", false);
                let update = widgets::icon_button(
                    ui,
                    icon::ARROWS_CLOCKWISE,
                    &format!("Keep the present colours as {name}"),
                    "",
                    false,
                );
                remove
                    .clicked()
                    .then(|| Edit::RemoveColourway(name.clone()))
                    .or(update.clicked().then(|| Edit::KeepColourway(name.clone())))
            },
        );
        if let Some(edit) = wear.then(|| Edit::WearColourway(name.clone())).or(change) {
            editor.edit(edit);
        }
    }
    ui.add_space(theme::GAP / 2.0);
    ui.weak("Keep the present fabrics and colours as:");
    if let Some(name) = widgets::name_field(ui, "colourway", "") {
        editor.edit(Edit::KeepColourway(name));
    }
}
