//! The settings of a photo, and the window in which it is refined.

use crate::editor::Editor;
use crate::editor::exports::ExportSettings;
use crate::editor::jobs::Kind;
use crate::editor::widgets::{choice, dialog, row, tick};
use bevy_egui::egui::{self, Ui};
use std::time::Duration;

/// Returns whether the designer wants to choose a panorama.
pub(super) fn settings(ui: &mut Ui, settings: &mut ExportSettings) -> bool {
    let qualities = [(16, "Quick"), (64, "Good"), (256, "Best")].map(|(paths, name)| (paths, name.to_owned()));
    choice(ui, "Quality", &mut settings.paths, &qualities, "");
    let stops = [1.4, 2.8, 5.6, 11.0].map(|stop| (Some(stop), format!("f/{stop}")));
    choice(ui, "Depth of field", &mut settings.f_stop, &[&[(None, "All sharp".to_owned())], &stops[..]].concat(), "");
    tick(ui, "With the body", &mut settings.photo_has_body);
    let name = settings.environment.as_deref().map(crate::disk::stem);
    let is_clicked = row(ui, "Light", |ui| match &name {
        Some(name) => ui.button(name).on_hover_text("Click to go back to the studio."),
        None => ui.button("Choose an HDR…").on_hover_text("Without one, it has the lighting of the View menu."),
    });
    is_clicked.clicked() && settings.environment.take().is_none()
}

pub(super) fn show(editor: &mut Editor, context: &egui::Context) {
    let (is_running, mut is_open) = (editor.jobs.is_running(Kind::Photo), true);
    let Some(preview) = &mut editor.exports.preview else { return };
    if let Some(image) = preview.latest.lock().ok().and_then(|mut latest| latest.take()) {
        preview.texture = Some(context.load_texture("photo", image, egui::TextureOptions::LINEAR));
    }
    let mut is_closed = !is_running && preview.texture.is_none();
    dialog(context, "Photo", &mut is_open).show(context, |ui| {
        let room = 0.72 * context.content_rect().size();
        let size = preview.size * (room / preview.size).min_elem();
        match &preview.texture {
            Some(texture) => ui.add(egui::Image::new((texture.id(), size)).alt_text("The photo")),
            None => ui.allocate_response(size, egui::Sense::hover()),
        };
        ui.horizontal(|ui| {
            is_closed |= ui.button(if is_running { "Cancel" } else { "Close" }).clicked();
            if is_running {
                ui.weak("Refining…");
            }
        });
    });
    if is_running {
        context.request_repaint_after(Duration::from_millis(500));
    }
    if is_closed || !is_open {
        editor.exports.preview = None;
        editor.jobs.cancel(|kind| kind == Kind::Photo);
    }
}
