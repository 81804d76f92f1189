//! The fabric lab: the selected fabric's tests, and what they should read.

use super::library::capitalised;
use crate::cloth::lab::{self, Reading};
use crate::editor::jobs::{Cancellation, Kind};
use crate::editor::widgets::{accent_button, dialog};
use crate::editor::{Editor, theme};
use crate::scene::Fabric;
use bevy_egui::egui;

/// A reading is marked if it differs from the expected value by more than this fraction.
const FAR_OFF: f32 = 0.15;

#[derive(Default)]
pub(in crate::editor) struct Lab {
    pub is_open: bool,
    tested: Option<(Fabric, Vec<Reading>)>,
}

pub(super) fn show(editor: &mut Editor, context: &egui::Context) {
    let Some(fabric) = editor
        .selection
        .place(editor.history.scene())
        .filter(|_| editor.panels.lab.is_open)
        .map(|place| place.fabric().clone())
    else {
        return;
    };
    let mut is_open = true;
    dialog(context, "Fabric lab", &mut is_open).show(context, |ui| {
        ui.set_width(470.0);
        ui.weak("Strips are pulled, strips droop over an edge, and a disc is draped, on the solver that drapes your garments.");
        if let Some((_, readings)) = editor.panels.lab.tested.as_ref().filter(|(tested, _)| tested.feel() == fabric.feel()) {
            egui::Grid::new("readings").spacing([2.0 * theme::GAP, 0.0]).show(ui, |ui| {
                ["Test", "Expected", "Measured", "", "Off by"].into_iter().for_each(|title| _ = ui.weak(title));
                ui.end_row();
                for reading in readings {
                    ui.label(capitalised(&reading.name));
                    let [expected, measured, error] = reading.figures();
                    ui.label(expected);
                    ui.label(measured);
                    ui.weak(reading.unit);
                    let is_far = reading.expected.is_some_and(|expected| (reading.measured / expected - 1.0).abs() > FAR_OFF);
                    ui.colored_label(if is_far { theme::of(ui).warning } else { theme::of(ui).text }, error);
                    ui.end_row();
                }
            });
            ui.weak("Gamma is how limp a strip is for its length. A marked figure means that this fabric bends more tightly than that mesh can follow: use a finer one to judge it. A higher Cusick drape is stiffer.");
        } else if ui.add_enabled(!editor.jobs.is_running(Kind::Lab), accent_button(ui, &format!("Test {}", fabric.name))).clicked() {
            let label = format!("Testing {}", fabric.name);
            let work = move |cancellation: &Cancellation| lab::run(&fabric, || cancellation.check()).map(|readings| (fabric, readings));
            editor.jobs.start(Kind::Lab, label, work, |editor, tested| editor.panels.lab.tested = Some(tested));
        }
    });
    editor.panels.lab.is_open = is_open;
}
