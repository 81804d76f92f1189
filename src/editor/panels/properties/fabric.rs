//! A fabric's name and how it hangs.

use super::look;
use crate::editor::Editor;
use crate::editor::commands::Command;
use crate::editor::widgets::{heading, name_field, number, section};
use crate::ops::fabrics::Place;
use crate::scene::{Fabric, Source};
use bevy_egui::egui::Ui;

pub(super) fn show(editor: &mut Editor, ui: &mut Ui, place: Place) {
    let (before, mut fabric) = (place.fabric(), place.fabric().clone());
    heading(ui, if place.panel.is_some() { "This piece's fabric" } else { "Fabric" });
    fabric.name = name_field(ui, ("fabric", place.garment.id, place.panel), &fabric.name).unwrap_or(fabric.name);
    look::colours(ui, &mut fabric.look);
    section(ui, "Look", false, |ui| look::surface(ui, &mut fabric.look));
    if fabric.look.scan.is_some() {
        section(ui, "Scan", true, |ui| look::scan(ui, &mut fabric.look, editor.preferences.unit));
    } else {
        section(ui, "Weave", false, |ui| look::weave(editor, ui, &mut fabric.look));
    }
    section(ui, "Feel", false, |ui| feel(editor, ui, &mut fabric));
    if fabric.feel() != before.feel() {
        fabric.source = Source::Own;
    }
    // The built-in names stay with the built-in fabrics.
    let name = Fabric::preset(&fabric.name).map_or(fabric.name.clone(), |_| format!("my {}", fabric.name));
    let replaces = editor.own_fabrics.all.iter().any(|own| own.name.to_lowercase() == name.to_lowercase());
    if ui
        .button(if replaces { format!("Replace {name} in my library") } else { "Save to my library".to_owned() })
        .clicked()
    {
        fabric.name = name;
        editor.own_fabrics.save(&fabric, &mut editor.notices);
    }
    if fabric != *before {
        editor.edit(place.cut_from(fabric));
    }
}

fn feel(editor: &mut Editor, ui: &mut Ui, fabric: &mut Fabric) {
    ui.weak(format!("These figures are {}.", fabric.source.word()));
    number(ui, "Weight", &mut fabric.weight_gsm, Fabric::WEIGHT);
    number(ui, "Thickness", &mut fabric.thickness_mm, Fabric::THICKNESS);
    number(ui, "Friction", &mut fabric.friction, Fabric::FRICTION);
    ui.weak("Resistance to stretch");
    for (name, value) in ["Warp", "Weft", "Bias"].into_iter().zip(&mut fabric.stretch) {
        number(ui, name, value, Fabric::STRETCH);
    }
    ui.weak("Resistance to bending");
    for (name, value) in ["Warp", "Weft"].into_iter().zip(&mut fabric.bending) {
        number(ui, name, value, Fabric::BENDING);
    }
    ui.horizontal_wrapped(|ui| {
        for (name, command) in [("Measure…", Command::Measure), ("Lab…", Command::Lab)] {
            if ui.button(name).clicked() {
                editor.run(command);
            }
        }
    });
}
