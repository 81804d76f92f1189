//! The menus, and the list of keys.

use crate::disk;
use crate::editor::commands::Command;
use crate::editor::files::{self, Destination, SAMPLES};
use crate::editor::widgets::dialog;
use crate::editor::{Editor, names, theme};
use crate::scene::Lighting;
use bevy_egui::egui::{self, Ui};

fn item(editor: &mut Editor, ui: &mut Ui, name: &str, command: Command) {
    let keys = command.keys(ui.ctx());
    if ui.add_enabled(editor.can(command), egui::Button::new(name).shortcut_text(keys)).clicked() {
        editor.run(command);
    }
}

pub(super) fn items(editor: &mut Editor, ui: &mut Ui, named: &[(&str, Command)]) {
    named.iter().for_each(|&(name, command)| item(editor, ui, name, command));
}

fn menu(ui: &mut Ui, name: &str, contents: impl FnOnce(&mut Ui)) {
    ui.menu_button(name, |ui| {
        ui.set_min_width(210.0);
        ui.spacing_mut().button_padding.x = theme::GAP;
        // A menu that is taller than a small window scrolls, and stays under the menu bar.
        let room = ui.ctx().content_rect().height() - 8.0 * theme::GAP;
        egui::ScrollArea::vertical().max_height(room).min_scrolled_height(room).show(ui, contents);
    });
}

pub(super) fn show(editor: &mut Editor, ui: &mut Ui) {
    ui.spacing_mut().button_padding.x = theme::GAP;
    ui.spacing_mut().item_spacing.x = 2.0;
    menu(ui, "File", |ui| file(editor, ui));
    menu(ui, "Edit", |ui| {
        let undone = editor.history.undo_name().filter(|_| !editor.simulation.is_running());
        item(editor, ui, format!("Undo {}", undone.unwrap_or_default()).trim(), Command::Undo);
        item(editor, ui, format!("Redo {}", editor.history.redo_name().unwrap_or_default()).trim(), Command::Redo);
        ui.separator();
        items(editor, ui, names::EDITS);
    });
    menu(ui, "Garment", |ui| {
        item(editor, ui, if editor.simulation.is_running() { "Stop" } else { "Simulate" }, Command::Simulate);
        items(editor, ui, names::GARMENT);
        ui.separator();
        let tick = ui.checkbox(&mut editor.preferences.gpu_solver.is_some(), names::GPU_SOLVER);
        if tick.on_hover_text("Times this scene on both processors, and takes the GPU only if it is faster").clicked() {
            editor.run(Command::SwitchGpuSolver);
        }
    });
    let stays_open =
        egui::containers::menu::MenuConfig::new().close_behavior(egui::PopupCloseBehavior::CloseOnClickOutside);
    egui::containers::menu::MenuButton::new("Colourways").config(stays_open.clone()).ui(ui, |ui| {
        ui.set_width(260.0);
        super::colourways::show(editor, ui);
    });
    menu(ui, "View", |ui| {
        items(editor, ui, names::VIEWS);
        ui.separator();
        egui::containers::menu::SubMenuButton::new("Cameras").config(stays_open).ui(ui, |ui| {
            ui.set_width(220.0);
            super::cameras::show(editor, ui);
        });
        menu(ui, "Fit map", |ui| super::fit::choices(editor, ui));
        menu(ui, "Lighting", |ui| {
            for lighting in [Lighting::Studio, Lighting::Soft, Lighting::Dramatic] {
                if ui.radio(editor.scene().lighting == lighting, format!("{lighting:?}")).clicked() {
                    editor.run(Command::Light(lighting));
                }
            }
        });
        items(editor, ui, names::WINDOW);
    });
    menu(ui, "Help", |ui| {
        items(editor, ui, names::HELP);
        ui.add_enabled(false, egui::Button::new(concat!("Toile ", env!("CARGO_PKG_VERSION"))));
    });
}

fn file(editor: &mut Editor, ui: &mut Ui) {
    items(editor, ui, names::OPENING);
    ui.add_enabled_ui(!editor.preferences.recent.is_empty(), |ui| {
        menu(ui, "Open recent", |ui| {
            for path in editor.preferences.recent.clone() {
                if ui.button(disk::stem(&path)).on_hover_text(path.display().to_string()).clicked() {
                    files::leave_for(editor, Destination::File(path));
                }
            }
        });
    });
    menu(ui, "Open a sample", |ui| {
        for (index, (name, _)) in SAMPLES.into_iter().enumerate() {
            if ui.button(name).clicked() {
                files::leave_for(editor, Destination::Sample(index));
            }
        }
    });
    ui.separator();
    for named in [names::SAVING, names::IMPORTS] {
        items(editor, ui, named);
        ui.separator();
    }
    items(editor, ui, names::EXPORTS);
    menu(ui, "Export the pattern", |ui| items(editor, ui, names::PATTERN_EXPORTS));
    menu(ui, "Other exports", |ui| {
        items(editor, ui, names::OTHER_EXPORTS);
        items(editor, ui, &names::registered_exports().collect::<Vec<_>>());
    });
    ui.separator();
    item(editor, ui, "Quit", Command::Quit);
}

pub(super) fn help(editor: &mut Editor, context: &egui::Context) {
    const MOUSE: [(&str, &str); 7] = [
        ("Right-drag, or Alt+drag", "Orbit"),
        ("Middle-drag, or Alt+Shift+drag", "Pan"),
        ("Wheel", "Zoom to the pointer"),
        ("Drag", "Pull the cloth, or move a trim, pin or prop"),
        ("W+click", "Put a pin in, or take one out"),
        ("[ and ]", "Size the brush"),
        ("Esc", "Cancel a drag"),
    ];
    dialog(context, "Mouse and keys", &mut editor.panels.shows_help).show(context, |ui| {
        let keys = Command::all().map(|(name, command)| (command.keys(context), name.trim_end_matches('…')));
        let rows: Vec<_> = MOUSE
            .iter()
            .map(|&(keys, name)| (keys.to_owned(), name))
            .chain(keys)
            .filter(|row| !row.0.is_empty())
            .collect();
        let half = rows.len().div_ceil(2);
        egui::Grid::new("keys").spacing([2.0 * theme::GAP, 0.0]).show(ui, |ui| {
            for row in 0..half {
                for (keys, name) in rows[row..].iter().step_by(half) {
                    ui.weak(keys);
                    ui.label(*name);
                }
                ui.end_row();
            }
        });
    });
}
