//! A block's options and sliders, and whether a garment follows the mannequin's size.

use crate::editor::commands::Command;
use crate::editor::panels::library::capitalised;
use crate::editor::tools::ToolId;
use crate::editor::tools::edit_pattern::EditPatternTool;
use crate::editor::widgets::{choice, row, section, slider};
use crate::editor::{Editor, outfit, patterns};
use crate::geometry::polygon;
use crate::mannequin::Landmarks;
use crate::pattern::blocks::Block;
use crate::scene::{EdgeRole, Edit, Feature, Garment, Panel, Role, Style};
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
    // Each of the two side seams has an edge in the front and one in the back.
    let sides = |roles| with(roles).map(|panel| along(panel, EdgeRole::Side)).sum::<f32>() / 4.0;
    let back = with(&[Role::Back]).map(|panel| polygon::bounds(&panel.outline()));
    let back = back.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).map_or(0.0, |(min, max)| max.y - min.y);
    let round = |role| with(&[Role::Front, Role::Back, Role::Skirt]).map(|panel| along(panel, role)).sum::<f32>();
    [
        Some(("Finished, without bands:", back + sides(&[Role::Skirt, Role::Leg]))),
        None,
        Some(("Round the neck:", round(EdgeRole::Neck))),
        Some(("Finished, without a cuff:", height(&[Role::Sleeve]))),
        Some(("Round the hem:", round(EdgeRole::Hem))),
    ]
}

fn options(editor: &mut Editor, ui: &mut Ui, garment: &Garment, block: &Block, style: Style) {
    ui.add_enabled_ui(!garment.keeps_size, |ui| {
        for feature in Feature::ALL.into_iter().filter(|&feature| block.choices(feature).len() > 1) {
            let named = |&own: &crate::scene::Choice| (own, capitalised(&own.name().replace("-zip", " zip")));
            let (all, mut chosen): (Vec<_>, _) =
                (block.choices(feature).iter().map(named).collect(), style.get(feature));
            if choice(ui, &capitalised(feature.name()), &mut chosen, &all, "") {
                outfit::restyle(editor, garment, feature, chosen);
            }
        }
    });
}

pub(super) fn show(editor: &mut Editor, ui: &mut Ui, garment: &Garment) {
    let block = Block::of(garment);
    if block.is_none() && garment.modelled().is_none() {
        return;
    }
    if let Some((block, style)) =
        block.zip(garment.style).filter(|own| Feature::ALL.into_iter().any(|feature| own.0.choices(feature).len() > 1))
    {
        section(ui, "Style", true, |ui| options(editor, ui, garment, block, style));
    }
    if let Some(warning) = Block::warning(garment, &Landmarks::of_body(editor.scene().body.as_ref())) {
        ui.colored_label(crate::editor::theme::of(ui).warning, warning);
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
