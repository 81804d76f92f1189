//! The table of points of measure.

use super::{Figures, editing};
use crate::editor::commands::Command;
use crate::editor::tools::{ToolId, tape::TapeTool};
use crate::editor::widgets::{icon_button, name_field, small_length};
use crate::editor::{Editor, theme};
use crate::scene::{Garment, Production};
use bevy_egui::egui::{self, Ui};

pub(super) fn show(editor: &mut Editor, ui: &mut Ui, garment: &Garment, figures: Option<&Figures>) {
    let (unit, production) = (editor.preferences.unit, &*garment.production);
    let rows = figures.map_or(&[][..], |own| &own.rows);
    egui::ScrollArea::horizontal().show(ui, |ui| {
        egui::Grid::new("points").striped(true).min_row_height(18.0).spacing([2.0 * theme::GAP, 0.0]).show(ui, |ui| {
            let sizes = production
                .sizes
                .iter()
                .map(|size| &*size.name)
                .chain(production.sizes.is_empty().then_some(unit.symbol()));
            ["", "Laid flat", "Tolerance", "Ease"].into_iter().chain(sizes).for_each(|title| _ = ui.weak(title));
            ui.end_row();
            for row in rows {
                ui.weak(&row.point.code);
                ui.label(&row.point.name).on_hover_text(row.point.how);
                ui.weak(format!("±{}", unit.number(row.tolerance)));
                ui.weak(row.point.ease.map_or(String::new(), |ease| unit.number(ease)));
                for (size, value) in row.graded.iter().enumerate() {
                    let text = egui::RichText::new(
                        value.map_or(String::new(), |own| unit.number((1000.0 * own).round() / 1000.0)),
                    );
                    ui.label(if size == production.worn_size { text.strong() } else { text });
                }
                ui.end_row();
            }
        });
    });
    ui.add_space(theme::GAP);
    editing(editor, garment, |production| {
        let mut index = 0;
        production.measures.retain_mut(|own| {
            index += 1;
            let row = |ui: &mut Ui| {
                let is_removed =
                    icon_button(ui, egui_phosphor::regular::TRASH, &format!("Remove {}", own.name), "", false)
                        .clicked();
                let name =
                    ui.allocate_ui(egui::vec2(260.0, 24.0), |ui| name_field(ui, ("measure", index), &own.name)).inner;
                name.into_iter().for_each(|name| own.name = name);
                small_length(ui, "Tolerance", &mut own.tolerance, Production::TOLERANCE, unit);
                !is_removed
            };
            ui.horizontal(row).inner
        });
    });
    let about = "Click two places on the garment in 3D, and press Keep as a point of measure";
    if ui.button("Add one with the tape").on_hover_text(about).clicked() {
        editor.run(Command::Use(ToolId::of::<TapeTool>()));
    }
}
