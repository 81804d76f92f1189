//! A print's size and place.

use crate::editor::widgets::{ANGLE, heading, length, number, row};
use crate::editor::{Editor, fabrics};
use crate::scene::{Garment, Layout, Print};
use bevy_egui::egui::Ui;

pub(super) fn show(editor: &mut Editor, ui: &mut Ui, garment: &Garment, index: usize) {
    let Some(mut print) = garment.prints.get(index).cloned() else { return };
    let Some(panel) = garment.pattern.panel(print.at.panel) else { return };
    let unit = editor.preferences.unit;
    heading(ui, "Print");
    length(ui, "Width", &mut print.width, [Print::WIDTH.min / 1000.0, Print::WIDTH.max / 1000.0], unit);
    row(ui, "Height", |ui| ui.weak(format!("{} {}", unit.number(print.size().y), unit.symbol())));
    number(ui, "Angle", &mut print.angle_degrees, ANGLE);
    super::place(ui, panel, &mut print.at.flat, unit);
    if let Some(command) = super::make_rigid(editor, ui) {
        editor.run(command);
    }
    heading(ui, "Layout");
    for (layout, name) in [
        (Layout::Placed, "Placed once"),
        (Layout::RepeatOnPanel, "Repeated on this panel"),
        (Layout::Repeat, "Repeated all over"),
    ] {
        ui.radio_value(&mut print.layout, layout, name);
    }
    if print != garment.prints[index] {
        fabrics::change_prints(editor, garment.id, |prints| prints[index] = print);
    }
}
