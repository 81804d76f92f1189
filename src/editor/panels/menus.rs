//! The menus, and the list of keys.

use super::default_layout;
use crate::disk;
use crate::editor::commands::Command;
use crate::editor::dialogs::Purpose;
use crate::editor::files::{Destination, SAMPLES};
use crate::editor::handouts::Handout;
use crate::editor::widgets::dialog;
use crate::editor::{Editor, theme};
use crate::formats::pdf::Paper;
use crate::scene::{Edit, Lighting};
use crate::studio::view::Side;
use bevy_egui::egui::{self, Ui};

fn item(editor: &mut Editor, ui: &mut Ui, name: &str, command: Command) {
    let keys = command.shortcut().map(|shortcut| ui.ctx().format_shortcut(&shortcut)).unwrap_or_default();
    if ui.add_enabled(editor.can(command), egui::Button::new(name).shortcut_text(keys)).clicked() {
        editor.run(command);
    }
}

fn menu(ui: &mut Ui, name: &str, contents: impl FnOnce(&mut Ui)) {
    ui.menu_button(name, |ui| {
        ui.set_min_width(210.0);
        ui.spacing_mut().button_padding.x = theme::GAP;
        contents(ui);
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
        item(editor, ui, "Duplicate", Command::Duplicate);
        item(editor, ui, "Mirror to the other side", Command::Mirror);
        item(editor, ui, "Delete", Command::Delete);
    });
    menu(ui, "Garment", |ui| {
        item(editor, ui, if editor.simulation.is_running() { "Stop" } else { "Simulate" }, Command::Simulate);
        item(editor, ui, "Sew again", Command::SewAgain);
        item(editor, ui, "Take out all pins", Command::RemovePins);
        ui.separator();
        item(editor, ui, "Measure a fabric…", Command::Measure);
        item(editor, ui, "Fabric lab…", Command::Lab);
    });
    let stays_open =
        egui::containers::menu::MenuConfig::new().close_behavior(egui::PopupCloseBehavior::CloseOnClickOutside);
    egui::containers::menu::MenuButton::new("Colourways").config(stays_open).ui(ui, |ui| {
        ui.set_width(260.0);
        super::colourways::show(editor, ui);
    });
    menu(ui, "View", |ui| {
        item(editor, ui, "Frame the selection", Command::Frame);
        for side in [Side::Front, Side::Back, Side::Right, Side::Left, Side::Top] {
            item(editor, ui, &format!("{side:?}"), Command::Look(side));
        }
        ui.separator();
        menu(ui, "Fit map", |ui| super::fit::choices(editor, ui));
        menu(ui, "Lighting", |ui| {
            for lighting in [Lighting::Studio, Lighting::Soft, Lighting::Dramatic] {
                if ui.radio(editor.scene().lighting == lighting, format!("{lighting:?}")).clicked() {
                    editor.edit(Edit::SetLighting(lighting));
                }
            }
        });
        ui.checkbox(&mut editor.preferences.dark, "Dark theme");
        if ui.button("Reset the layout").clicked() {
            editor.preferences.layout = default_layout();
        }
    });
    menu(ui, "Help", |ui| {
        editor.panels.shows_help |= ui.button("Mouse and keys").clicked();
        ui.add_enabled(false, egui::Button::new(concat!("Toile ", env!("CARGO_PKG_VERSION"))));
    });
}

fn file(editor: &mut Editor, ui: &mut Ui) {
    item(editor, ui, "New", Command::New);
    item(editor, ui, "Open…", Command::Choose(Purpose::Open));
    ui.add_enabled_ui(!editor.preferences.recent.is_empty(), |ui| {
        menu(ui, "Open recent", |ui| {
            for path in editor.preferences.recent.clone() {
                if ui.button(disk::stem(&path)).on_hover_text(path.display().to_string()).clicked() {
                    editor.leave_for(Destination::File(path));
                }
            }
        });
    });
    menu(ui, "Open a sample", |ui| {
        for (index, (name, _)) in SAMPLES.into_iter().enumerate() {
            if ui.button(name).clicked() {
                editor.leave_for(Destination::Sample(index));
            }
        }
    });
    ui.separator();
    item(editor, ui, "Save", Command::Save);
    item(editor, ui, "Save as…", Command::Choose(Purpose::Save));
    ui.separator();
    item(editor, ui, "Import a pattern or garment…", Command::Choose(Purpose::ImportPattern));
    item(editor, ui, "Import a body…", Command::Choose(Purpose::ImportBody));
    item(editor, ui, "Import a print…", Command::Choose(Purpose::ImportPrint));
    item(editor, ui, "Import a fabric or weave…", Command::Choose(Purpose::ImportFabric));
    item(editor, ui, "Import a trim…", Command::Choose(Purpose::ImportTrim));
    item(editor, ui, "Embroider an SVG…", Command::Choose(Purpose::ImportEmbroidery));
    ui.separator();
    for handout in [Handout::Picture, Handout::Turntable, Handout::Model, Handout::TechPack] {
        if ui.button(format!("{}…", handout.words().0)).clicked() {
            editor.handouts.open = Some(handout);
        }
    }
    item(editor, ui, "Export the bill of materials…", Command::Choose(Purpose::HandOn(Handout::Materials)));
    menu(ui, "Export the pattern", |ui| {
        item(editor, ui, "PDF on A4 sheets…", Command::Choose(Purpose::ExportPdf(Paper::A4)));
        item(editor, ui, "PDF on Letter sheets…", Command::Choose(Purpose::ExportPdf(Paper::Letter)));
        item(editor, ui, "DXF-ASTM…", Command::Choose(Purpose::ExportPattern(&["dxf"])));
        item(editor, ui, "SVG…", Command::Choose(Purpose::ExportPattern(&["svg"])));
    });
    item(editor, ui, "Export OBJ…", Command::Choose(Purpose::Export));
    item(editor, ui, "Export embroidery as DST…", Command::Choose(Purpose::ExportEmbroidery));
    ui.separator();
    item(editor, ui, "Quit", Command::Quit);
}

pub(super) fn help(editor: &mut Editor, context: &egui::Context) {
    const KEYS: [(&str, &str); 14] = [
        ("Right-drag, or Alt+drag", "Orbit"),
        ("Middle-drag, or Alt+Shift+drag", "Pan"),
        ("Wheel", "Zoom to the pointer"),
        ("Drag", "Pull the cloth, or move a trim, pin or prop"),
        ("Z, H, A, N", "Edit, draw, arrange and sew a pattern"),
        ("R", "Reverse the selected seam"),
        ("T, B, E", "Sew on a trim, paint, embroider an SVG"),
        ("M", "Mirror a trim or panel to the other side"),
        ("[ and ]", "Size the brush"),
        ("W+click", "Put a pin in, or take one out"),
        ("Space", "Simulate, or stop"),
        ("F", "Frame the selection"),
        ("2, 8, 4, 6, 5", "Front, back, right, left, top"),
        ("Esc", "Cancel a drag"),
    ];
    dialog(context, "Mouse and keys", &mut editor.panels.shows_help).show(context, |ui| {
        egui::Grid::new("keys").spacing([3.0 * theme::GAP, 2.0]).show(ui, |ui| {
            for (keys, action) in KEYS {
                ui.weak(keys);
                ui.label(action);
                ui.end_row();
            }
        });
    });
}
