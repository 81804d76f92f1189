//! The saved cameras, in the View menu.

use crate::editor::{Editor, widgets};
use crate::render::view::Orbit;
use crate::scene::{Camera, Edit};
use bevy_egui::egui::{self, Ui};
use egui_phosphor::regular as icon;

pub(super) fn show(editor: &mut Editor, ui: &mut Ui) {
    let view @ Orbit { target, yaw, pitch, distance } = editor.panels.viewport.orbit;
    for camera in editor.scene().cameras.clone() {
        let (look, remove) = egui::Sides::new().show(
            ui,
            |ui| ui.selectable_label(Orbit::from(&camera) == view, &camera.name).clicked(),
            |ui| widgets::icon_button(ui, icon::TRASH, &format!("Remove {}", camera.name), "", false).clicked(),
        );
        if look {
            let Camera { target, yaw, pitch, distance, .. } = camera;
            editor.panels.viewport.restore_camera([target.x, target.y, target.z, yaw, pitch, distance]);
        } else if remove {
            editor.edit(Edit::RemoveCamera(camera.name));
        }
    }
    ui.weak("Keep the present view as:");
    if let Some(name) = widgets::name_field(ui, "camera", "").filter(|name| !name.trim().is_empty()) {
        editor.edit(Edit::KeepCamera(Camera { name: name.trim().to_owned(), target, yaw, pitch, distance }));
    }
}
