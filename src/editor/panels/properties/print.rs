//! A print's size, place, repeat and inks.

use crate::editor::commands::Command;
use crate::editor::dialogs::Purpose;
use crate::editor::widgets::{
    ANGLE, FIELD_WIDTH, choice, colour_button, heading, length, number, refuse, row, small_length,
};
use crate::editor::{Editor, fabrics};
use crate::pattern::matching;
use crate::scene::{Edit, Garment, Layout, PanelId, Print, Tiling};
use crate::units::Unit;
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
    if print.layout != Layout::Placed {
        tiling(ui, &mut print, unit);
    }
    heading(ui, "Colours");
    inks(ui, &mut print);
    if ui.button("Swap the picture…").clicked() {
        editor.run(Command::Choose(Purpose::SwapPicture));
    }
    if print != garment.prints[index] {
        fabrics::change_prints(editor, garment.id, |prints| prints[index] = print);
    }
}

pub(super) fn tiling(ui: &mut Ui, print: &mut Print, unit: Unit) {
    let all = [
        (Tiling::Straight, "Straight"),
        (Tiling::HalfDrop, "Half-drop"),
        (Tiling::Brick, "Brick"),
        (Tiling::Mirror, "Mirror"),
    ];
    choice(ui, "Repeat", &mut print.tiling, &all.map(|(tiling, name)| (tiling, name.to_owned())), "");
    small_length(ui, "Gap across", &mut print.gap.x, Print::GAP, unit);
    small_length(ui, "Gap up", &mut print.gap.y, Print::GAP, unit);
}

pub(super) fn inks(ui: &mut Ui, print: &mut Print) {
    for (number, ink) in (1..).zip(&mut print.inks) {
        row(ui, &format!("Ink {number}"), |ui| colour_button(ui, &mut ink.to, FIELD_WIDTH));
    }
    if !print.inks.is_empty() {
        if ui.button("Its own colours").clicked() {
            print.inks.clear();
        }
    } else if ui.button("Recolour").clicked() {
        print.inks = crate::fabric::inks::of(&print.picture)
            .inspect_err(|error| refuse(ui.ctx(), &error.to_string()))
            .unwrap_or_default();
    }
}

/// Where a panel is cut from the repeat of its checks and prints.
pub(super) fn repeat(editor: &mut Editor, ui: &mut Ui, garment: &Garment, id: PanelId) {
    let (before, unit) = (garment.repeats.get(&id).copied().unwrap_or_default(), editor.preferences.unit);
    let mut repeat = before;
    let others = matching::neighbours(garment, id)
        .into_iter()
        .filter_map(|other| Some((Some(other), garment.pattern.panel(other)?.name.clone())));
    choice(
        ui,
        "Match to",
        &mut repeat.matched_to,
        &[(None, "Nothing".to_owned())].into_iter().chain(others).collect::<Vec<_>>(),
        "Nothing",
    );
    length(ui, "Move across", &mut repeat.offset.x, [-2.0, 2.0], unit);
    length(ui, "Move along", &mut repeat.offset.y, [-2.0, 2.0], unit);
    if repeat != before {
        editor.edit(Edit::SetRepeats(garment.id, vec![(id, repeat)]));
    }
}
