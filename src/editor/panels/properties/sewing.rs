//! The settings of the sewing and arranging tools.

use crate::editor::commands::Command;
use crate::editor::panels::library::capitalised;
use crate::editor::tools::{arrange, table::Part};
use crate::editor::widgets::{choice, heading, length, number, row, section, slider, tick};
use crate::editor::{Editor, patterns, seams, theme};
use crate::geometry::polygon;
use crate::pattern::drafting::{
    Rim,
    seams::{Join, joins},
};
use crate::pattern::spots::Spot;
use crate::scene::{EdgeRef, Pattern, Range};
use bevy_egui::egui::Ui;

pub(in crate::editor) fn seam(editor: &mut Editor, ui: &mut Ui) {
    super::cutting::both_sides(editor, ui);
    heading(ui, "Seam");
    let unit = editor.preferences.unit;
    match seams::selected_join(editor).and_then(|(id, join)| Some((editor.scene().garment(id)?.pattern.clone(), join)))
    {
        Some((pattern, join)) => {
            let sides = join.sides.map(|side| (pattern.panel(side.panel).map_or("", |panel| &panel.name), side.length));
            for (name, metres) in sides.into_iter().chain([("Difference", (sides[0].1 - sides[1].1).abs())]) {
                row(ui, name, |ui| ui.weak(format!("{} {}", unit.number(metres), unit.symbol())));
            }
            walk(editor, ui, &pattern, &join);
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
    uneven_seams(editor, ui);
    suggestion(editor, ui);
}

/// Rolls one side of a seam along the other in the 2D view, and says how far along each its notches are.
fn walk(editor: &mut Editor, ui: &mut Ui, pattern: &Pattern, join: &Join) {
    let (mut is_walking, unit) = (editor.tools.walked.is_some(), editor.preferences.unit);
    tick(ui, "Walk it", &mut is_walking);
    let (mut metres, longest) = (editor.tools.walked.unwrap_or(0.0), join.sides[0].length.min(join.sides[1].length));
    if is_walking {
        slider(ui, "Walked", &mut metres, Range::new("the distance", 0.0, 1000.0 * longest, "mm"), unit);
        for (k, (side, panel)) in
            join.sides.iter().filter_map(|side| Some((side, pattern.panel(side.panel)?))).enumerate()
        {
            let rim = Rim::of(panel);
            let along = panel
                .markings
                .notches
                .iter()
                .filter_map(|&notch| panel.notch_at(notch))
                .map(|own| (rim.nearest(own.0).0 - side.from).rem_euclid(rim.length()));
            let mut all: Vec<f32> = along
                .filter(|&own| own < side.length)
                .map(|own| if k == 0 || join.turned { own } else { side.length - own })
                .collect();
            all.sort_by(f32::total_cmp);
            let places: Vec<String> = all.into_iter().map(|own| unit.number(own)).collect();
            ui.weak(if places.is_empty() {
                format!("{} has no notch here.", panel.name)
            } else {
                format!("{} has notches at {} {}.", panel.name, places.join(", "), unit.symbol())
            });
        }
    }
    editor.tools.walked = is_walking.then_some(metres.min(longest));
}

fn uneven_seams(editor: &mut Editor, ui: &mut Ui) {
    /// Sides that differ by less than this many metres are equal to a cutter.
    const EQUAL: f32 = 0.002;
    let Some(garment) = editor.selection.place(editor.history.scene()).map(|place| place.garment.clone()) else {
        return;
    };
    let (difference, unit) =
        (|join: &Join| (join.sides[0].length - join.sides[1].length).abs(), editor.preferences.unit);
    let mut all: Vec<Join> = joins(&garment.pattern)
        .into_iter()
        .filter(|join| garment.modelled().is_none() && difference(join) > EQUAL)
        .collect();
    all.sort_by(|a, b| difference(b).total_cmp(&difference(a)));
    section(ui, "Seams whose lengths differ", true, |ui| {
        for join in &all {
            let [own, other] = join.sides.map(|side| garment.pattern.panel(side.panel).map_or("", |panel| &panel.name));
            if ui.link(format!("{} {}: {own} and {other}", unit.number(difference(join)), unit.symbol())).clicked() {
                seams::select_side(editor, garment.id, join.sides[0]);
            }
        }
        if all.is_empty() {
            ui.weak("None.");
        }
    });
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
