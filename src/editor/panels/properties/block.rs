//! A block's sliders, and whether a garment follows the mannequin's size.

use crate::editor::commands::Command;
use crate::editor::panels::library::capitalised;
use crate::editor::tools::ToolId;
use crate::editor::tools::edit_pattern::EditPatternTool;
use crate::editor::widgets::{row, section, slider};
use crate::editor::{Editor, outfit, patterns};
use crate::pattern::blocks::Block;
use crate::scene::{Edit, Garment};
use bevy_egui::egui::Ui;

pub(super) fn show(editor: &mut Editor, ui: &mut Ui, garment: &Garment) {
    let block = Block::of(garment);
    if block.is_none() && garment.modelled().is_none() {
        return;
    }
    section(ui, "Size and shape", block.is_some(), |ui| {
        let mut alterations = garment.alterations;
        ui.add_enabled_ui(!garment.keeps_size, |ui| {
            for (range, metres) in block.into_iter().flat_map(Block::ranges).zip(&mut alterations.0) {
                if let Some(range) = range {
                    slider(ui, &capitalised(range.name), metres, range, editor.preferences.unit);
                }
            }
        });
        if alterations != garment.alterations {
            outfit::alter(editor, garment, alterations);
        }
        let (mut keeps_size, about) =
            (garment.keeps_size, "It stays as it is on another mannequin, so that you can judge the fit");
        if row(ui, "Keep this size", |ui| ui.checkbox(&mut keeps_size, "")).on_hover_text(about).changed() {
            editor.edit(Edit::KeepSize(garment.id, keeps_size));
        }
        let about = "Its sliders go, and you can edit every point";
        if block.is_some() && ui.button("Turn into free panels").on_hover_text(about).clicked() {
            patterns::redraft(editor, garment.id, |_| Ok(()));
            editor.run(Command::Use(ToolId::of::<EditPatternTool>()));
        }
    });
}
