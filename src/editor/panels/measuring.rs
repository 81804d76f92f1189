//! Entering a fabric from a kitchen scale and a ruler.

use crate::editor::widgets::{accent_button, dialog, heading, length, number};
use crate::editor::{Editor, theme};
use crate::scene::{Fabric, Range};
use bevy_egui::egui;

#[derive(Default)]
pub(in crate::editor) struct Measuring {
    pub is_open: bool,
    readings: Option<Readings>,
}

/// What the designer has measured. Lengths are in metres.
#[derive(Clone, Copy)]
struct Readings {
    piece: [f32; 2],
    grams: f32,
    overhangs: [f32; 2],
}

impl Readings {
    /// The readings that measuring this fabric would give.
    fn of(fabric: &Fabric) -> Self {
        Self {
            piece: [0.5; 2],
            grams: fabric.weight_gsm / 4.0,
            overhangs: [0, 1].map(|yarn| 2.0 * fabric.bending_length(yarn)),
        }
    }
}

pub(super) fn show(editor: &mut Editor, context: &egui::Context) {
    let earlier = editor.panels.measuring.readings.take();
    let Some(place) = editor.selection.place(editor.history.scene()).filter(|_| editor.panels.measuring.is_open) else {
        return;
    };
    let (unit, mut readings) = (editor.preferences.unit, earlier.unwrap_or_else(|| Readings::of(place.fabric())));
    let (mut is_open, mut edit) = (true, None);
    dialog(context, "Measure a fabric", &mut is_open).show(context, |ui| {
        ui.set_width(330.0);
        heading(ui, "Weigh a piece");
        length(ui, "Width", &mut readings.piece[0], [0.02, 5.0], unit);
        length(ui, "Length", &mut readings.piece[1], [0.02, 20.0], unit);
        number(ui, "On the scale", &mut readings.grams, Range::new("the mass", 0.01, 20_000.0, "g"));
        heading(ui, "Droop two strips");
        ui.weak("Slide a strip 25 mm wide off a table until the line from the table's edge to its tip is 41.5° below level. Measure how much overhangs.");
        length(ui, "Cut along the warp", &mut readings.overhangs[0], [0.001, 0.5], unit);
        length(ui, "Cut along the weft", &mut readings.overhangs[1], [0.001, 0.5], unit);
        ui.add_space(theme::GAP);
        match place.fabric().as_measured(readings.grams / (readings.piece[0] * readings.piece[1]), readings.overhangs) {
            Ok(fabric) => {
                ui.weak(format!("That is {:.0} g/m². Stretch and look stay those of {}.", fabric.weight_gsm, fabric.name));
                edit = ui.add(accent_button(ui, "Use these figures")).clicked().then(|| place.cut_from(fabric));
            }
            Err(error) => _ = ui.colored_label(theme::of(ui).failure, super::library::capitalised(&error.to_string())),
        }
    });
    let is_done = edit.is_some_and(|edit| editor.edit(edit));
    editor.panels.measuring =
        Measuring { is_open: is_open && !is_done, readings: Some(readings).filter(|_| is_open && !is_done) };
}
