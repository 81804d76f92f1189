//! The scene's named colours, in every colour picker. A picker knows nothing of the scene, so they pass through egui's
//! memory.

use super::{Editor, theme, widgets};
use crate::scene::{Edit, Swatch};
use bevy_egui::egui::{self, Id, Ui};

fn list(context: &egui::Context) -> Vec<Swatch> {
    context.data(|data| data.get_temp(Id::new("swatches"))).unwrap_or_default()
}

fn set_list(context: &egui::Context, swatches: Vec<Swatch>) {
    context.data_mut(|data| data.insert_temp(Id::new("swatches"), swatches));
}

/// Shows the panels, and then makes an edit of any change that a picker made to the swatches.
pub(super) fn around(editor: &mut Editor, ui: &mut Ui, show_panels: fn(&mut Editor, &mut Ui)) {
    let before = editor.scene().swatches.clone();
    set_list(ui.ctx(), before.clone());
    show_panels(editor, ui);
    if let Some(changed) = Some(list(ui.ctx())).filter(|after| *after != before) {
        editor.edit(Edit::SetSwatches(changed));
    }
}

/// Returns the colour of a swatch that was clicked, or else `colour`.
pub(super) fn show(ui: &mut Ui, mut colour: [u8; 3]) -> [u8; 3] {
    let mut all = list(ui.ctx());
    let name = Swatch::name_of(&all, colour).unwrap_or_default().to_owned();
    ui.weak("Name this colour, to keep it as a swatch:");
    if let Some(name) = widgets::name_field(ui, "swatch", &name) {
        all.retain(|swatch| swatch.colour != colour);
        let name = name.trim().to_owned();
        set_list(ui.ctx(), if name.is_empty() { all.clone() } else { Swatch { name, colour }.added_to(&all) });
    }
    ui.horizontal_wrapped(|ui| {
        for swatch in &all {
            let button =
                ui.add(egui::Button::new("").fill(theme::cloth(swatch.colour)).min_size(egui::Vec2::splat(20.0)));
            button.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Button, true, &swatch.name));
            colour = if button.on_hover_text(&swatch.name).clicked() { swatch.colour } else { colour };
        }
    });
    colour
}
