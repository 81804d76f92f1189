//! A block's sliders, and whether a garment follows the mannequin's size.

use crate::editor::commands::Command;
use crate::editor::panels::library::capitalised;
use crate::editor::tools::ToolId;
use crate::editor::tools::edit_pattern::EditPatternTool;
use crate::editor::widgets::{row, section, slider};
use crate::editor::{Editor, outfit, patterns};
use crate::geometry::polygon;
use crate::pattern::blocks::Block;
use crate::scene::{EdgeRole, Edit, Garment, Panel, Role};
use bevy_egui::egui::Ui;

/// For each slider, what it changes on the finished garment and how many metres that is.
fn finished(garment: &Garment) -> [Option<(&'static str, f32)>; 5] {
    let pattern = &*garment.pattern;
    let with = |roles: &'static [Role]| {
        pattern.panels.iter().filter(|panel| panel.role.is_some_and(|role| roles.contains(&role)))
    };
    let along = |panel: &Panel, role: EdgeRole| {
        (0..panel.edges.len())
            .filter(|&index| panel.edges[index].role == Some(role))
            .map(|index| panel.edge_line(index).length())
            .sum::<f32>()
    };
    let height = |roles| {
        with(roles).map(|panel| polygon::bounds(&panel.outline())).map(|(min, max)| max.y - min.y).fold(0.0, f32::max)
    };
    // A whole skirt panel has two side seams, and a leg has one.
    let below = with(&[Role::Skirt, Role::Leg])
        .map(|panel| along(panel, EdgeRole::Side) / if panel.role == Some(Role::Leg) { 1.0 } else { 2.0 });
    let round = |role| with(&[Role::Front, Role::Back, Role::Skirt]).map(|panel| along(panel, role)).sum::<f32>();
    [
        Some(("Finished, without bands:", height(&[Role::Back]) + below.fold(0.0, f32::max))),
        None,
        Some(("Round the neck:", round(EdgeRole::Neck))),
        Some(("Finished, without a cuff:", height(&[Role::Sleeve]))),
        Some(("Round the hem:", round(EdgeRole::Hem))),
    ]
}

pub(super) fn show(editor: &mut Editor, ui: &mut Ui, garment: &Garment) {
    let block = Block::of(garment);
    if block.is_none() && garment.modelled().is_none() {
        return;
    }
    section(ui, "Size and shape", block.is_some(), |ui| {
        let mut alterations = garment.alterations;
        ui.add_enabled_ui(!garment.keeps_size, |ui| {
            for ((range, metres), finished) in
                block.into_iter().flat_map(Block::ranges).zip(&mut alterations.0).zip(finished(garment))
            {
                if let Some(range) = range {
                    let unit = editor.preferences.unit;
                    slider(ui, &capitalised(range.name), metres, range, unit);
                    if let Some((what, metres)) = finished.filter(|own| own.1 > 0.0) {
                        ui.weak(format!("{what} {} {}", unit.number(metres), unit.symbol()));
                    }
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
            if let Some(garment) = patterns::ready_to_redraft(editor, garment.id) {
                editor.edit(Edit::Redraft(Box::new(Garment { block: None, ..garment })));
            }
            editor.run(Command::Use(ToolId::of::<EditPatternTool>()));
        }
    });
}
