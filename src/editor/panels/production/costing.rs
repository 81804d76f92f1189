//! The style's number, date and notes, and the bill with its prices.

use super::{Figures, editing};
use crate::editor::commands::Command;
use crate::editor::exports::ExportKind;
use crate::editor::widgets::{accent_button, name_field};
use crate::editor::{Editor, theme};
use crate::scene::{Garment, Production};
use bevy_egui::egui::{self, Ui};

/// A field of several lines. Returns its text once the designer has left it changed.
fn notes_field(ui: &mut Ui, notes: &str) -> Option<String> {
    let id = ui.id().with("notes");
    let mut text = ui.data_mut(|data| data.remove_temp::<String>(id)).unwrap_or_else(|| notes.to_owned());
    let field = egui::TextEdit::multiline(&mut text)
        .id(id)
        .desired_rows(3)
        .desired_width(f32::INFINITY)
        .hint_text("Notes for the factory");
    if ui.add(field).has_focus() {
        ui.data_mut(|data| data.insert_temp(id, text));
        return None;
    }
    (text != notes).then_some(text)
}

pub(super) fn show(editor: &mut Editor, ui: &mut Ui, garment: &Garment, figures: Option<&Figures>) {
    editing(editor, garment, |production| {
        for (name, field) in [("Style number", &mut production.code), ("Date", &mut production.date)] {
            ui.horizontal(|ui| {
                ui.add_sized([100.0, 22.0], egui::Label::new(name));
                name_field(ui, name, field).into_iter().for_each(|text| *field = text);
            });
        }
        notes_field(ui, &production.notes).into_iter().for_each(|text| production.notes = text);
        let (rows, mut total) = (figures.iter().flat_map(|own| &own.bill).filter(|row| row.kind != "Fabric"), 0.0);
        egui::Grid::new("bill").striped(true).spacing([2.0 * theme::GAP, 2.0]).show(ui, |ui| {
            ["Item", "", "Quantity", "Price of one", "Cost"].into_iter().for_each(|title| _ = ui.weak(title));
            ui.end_row();
            for row in rows {
                let (mut price, [.., quantity, unit]) =
                    (production.prices.get(&row.item).copied().unwrap_or(0.0), row.cells());
                ui.label(&row.item);
                ui.add(egui::Label::new(egui::RichText::new(&row.details).weak()).truncate());
                ui.label(format!("{quantity} {unit}"));
                let field = egui::DragValue::new(&mut price)
                    .range(0.0..=Production::PRICE.max)
                    .speed(0.05)
                    .max_decimals(2)
                    .update_while_editing(false);
                if ui.add(field).changed() {
                    production.prices.insert(row.item.clone(), price);
                    production.prices.retain(|_, price| *price > 0.0);
                }
                total += price * row.quantity;
                ui.label(if price > 0.0 { format!("{:.2}", price * row.quantity) } else { String::new() });
                ui.end_row();
            }
        });
        ui.strong(format!("Materials: {total:.2}"));
    });
    if ui.add(accent_button(ui, "Export a tech pack…")).clicked() {
        editor.run(Command::Prepare(ExportKind::TechPack));
    }
}
