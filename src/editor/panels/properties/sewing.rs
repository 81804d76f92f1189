//! The settings of the sewing and arranging tools.

use crate::editor::commands::Command;
use crate::editor::panels::library::capitalised;
use crate::editor::tools::{arrange, table::Part};
use crate::editor::widgets::{choice, heading, length, number, row};
use crate::editor::{Editor, patterns, seams, theme};
use crate::geometry::polygon;
use crate::pattern::spots::Spot;
use crate::scene::{EdgeRef, Range};
use bevy_egui::egui::Ui;

pub(in crate::editor) fn seam(editor: &mut Editor, ui: &mut Ui) {
    super::construction::warn_of_sliders(editor, ui);
    heading(ui, "Seam");
    let unit = editor.preferences.unit;
    match seams::selected_join(editor).and_then(|(id, join)| Some((editor.scene().garment(id)?.pattern.clone(), join)))
    {
        Some((pattern, join)) => {
            let sides = join.sides.map(|side| (pattern.panel(side.panel).map_or("", |panel| &panel.name), side.length));
            for (name, metres) in sides.into_iter().chain([("Difference", (sides[0].1 - sides[1].1).abs())]) {
                row(ui, name, |ui| ui.weak(format!("{} {}", unit.number(metres), unit.symbol())));
            }
            if join.is_twisted(&pattern) {
                ui.colored_label(
                    theme::of(ui).warning,
                    "It is twisted. Reverse it, or check that it joins the edges you meant.",
                );
            }
            if let (Part::Edge(index, _), Some((garment, panel))) =
                (editor.selection.part, editor.selection.panel(editor.history.scene()))
            {
                let (garment, edge) = (garment.clone(), EdgeRef(panel.id, panel.edges[index].id));
                super::construction::edge(editor, ui, &garment, edge, &[edge]);
            }
            ui.horizontal(|ui| {
                for (name, keys, command) in
                    [("Reverse", "R", Command::ReverseSeam), ("Unpick", "Delete", Command::Delete)]
                {
                    if ui.button(name).on_hover_text(keys).clicked() {
                        editor.run(command);
                    }
                }
            });
        }
        None => drop(ui.weak("Click two edges to sew them together, or a seam to see its lengths.")),
    }
    suggestion(editor, ui);
}

fn suggestion(editor: &mut Editor, ui: &mut Ui) {
    let Some(id) = editor.selection.place(editor.history.scene()).map(|place| place.garment.id) else { return };
    heading(ui, "The whole garment");
    let doubts = editor.scene().garment(id).map_or(Vec::new(), |garment| garment.pattern.doubts.clone());
    doubts
        .iter()
        .for_each(|doubt| _ = ui.colored_label(theme::of(ui).warning, format!("{}.", capitalised(&doubt.text))));
    if !doubts.is_empty() && ui.button("It is right as it is").on_hover_text("Removes these doubts.").clicked() {
        patterns::reconstruct(editor, id, |pattern| pattern.doubts.clear());
    }
    let about = "Turns, unfolds, arranges and sews all its panels afresh. Undo takes it back.";
    if ui.button("Suggest places and seams").on_hover_text(about).clicked() {
        patterns::suggest_sewing(editor, id);
    }
}

pub(in crate::editor) fn placement(editor: &mut Editor, ui: &mut Ui) {
    let Some((before, (_, panel))) = arrange::placement(editor).zip(editor.selection.panel(editor.history.scene()))
    else {
        ui.weak("Click a panel, in either view.");
        return suggestion(editor, ui);
    };
    heading(ui, &panel.name);
    let ((min, max), mut placement, mut spot) = (polygon::bounds(&panel.outline()), before, None);
    let spots: Vec<_> = Spot::all().into_iter().map(|spot| (Some(spot), capitalised(&spot.name()))).collect();
    choice(ui, "Put it at", &mut spot, &spots, "Choose…");
    for (axis, name) in ["Across", "Up", "Forward"].into_iter().enumerate() {
        length(ui, name, &mut placement.translation[axis], [-3.0, 3.0], editor.preferences.unit);
    }
    let mut degrees = (placement.curl * (max.x - min.x)).to_degrees();
    if number(ui, "Wrap", &mut degrees, Range::new("the wrap", -350.0, 350.0, "°")).changed() {
        placement.curl = degrees.to_radians() / (max.x - min.x);
    }
    match spot {
        Some(spot) => arrange::wrap_panel(editor, spot),
        None if placement != before => arrange::set_placement(editor, placement),
        None => {}
    }
    suggestion(editor, ui);
}
