//! Entering a fabric from a kitchen scale and a ruler.

use crate::cloth::lab::fitting::{self, Fit, Measured, Method};
use crate::editor::jobs::{Cancellation, Kind};
use crate::editor::widgets::{accent_button, dialog, heading, length, number, section, tick};
use crate::editor::{Editor, theme};
use crate::scene::{Fabric, Range};
use bevy_egui::egui::{self, Ui};

#[derive(Default)]
pub(in crate::editor) struct Measuring {
    pub is_open: bool,
    readings: Option<Readings>,
    /// The last fit, with the measurements that it was made for.
    fit: Option<(Measured, Fit)>,
}

/// What the designer has measured. Lengths are in metres.
#[derive(Clone, Copy)]
struct Readings {
    piece: [f32; 2],
    grams: f32,
    overhangs: [f32; 2],
    stretches: [Option<f32>; 3],
    pull_grams: f32,
    drape: Option<f32>,
}

impl Readings {
    /// The readings that measuring this fabric would give.
    fn of(fabric: &Fabric) -> Self {
        Self {
            piece: [0.5; 2],
            grams: fabric.weight_gsm / 4.0,
            overhangs: [0, 1].map(|yarn| 2.0 * fabric.bending_length(yarn)),
            stretches: [None; 3],
            pull_grams: 100.0,
            drape: None,
        }
    }

    fn measured(&self) -> Measured {
        let Self { piece, grams, overhangs, stretches, pull_grams, drape } = *self;
        Measured {
            weight_gsm: grams / (piece[0] * piece[1]),
            overhangs: overhangs.map(Some),
            stretches,
            pull_grams,
            drape,
        }
    }

    /// The measurements that only a fit in the lab can use.
    fn optional(&mut self, ui: &mut Ui) {
        let optional = |ui: &mut Ui, [test, name]: [&str; 2], value: &mut Option<f32>, usual: f32, range: Range| {
            let mut is_measured = value.is_some();
            tick(ui, test, &mut is_measured);
            *value = is_measured.then_some(value.unwrap_or(usual));
            value.iter_mut().for_each(|own| _ = number(ui, name, own, range));
        };
        ui.weak("Hang a weight from a strip 50 mm wide, and measure how much longer it gets.");
        number(ui, "The weight", &mut self.pull_grams, Measured::PULL);
        let names =
            [["Along the warp", "Warp stretch"], ["Along the weft", "Weft stretch"], ["On the bias", "Bias stretch"]];
        names
            .into_iter()
            .zip(&mut self.stretches)
            .for_each(|(names, own)| optional(ui, names, own, 5.0, Measured::STRETCH));
        optional(
            ui,
            ["A 300 mm circle on a 180 mm disc", "Overhang that casts a shadow"],
            &mut self.drape,
            50.0,
            Measured::DRAPE,
        );
    }
}

pub(super) fn show(editor: &mut Editor, context: &egui::Context) {
    let Measuring { readings: earlier, mut fit, is_open } = std::mem::take(&mut editor.panels.measuring);
    let Some(place) = editor.selection.place(editor.history.scene()).filter(|_| is_open) else {
        editor.panels.measuring.is_open = is_open;
        return;
    };
    let (unit, mut readings) = (editor.preferences.unit, earlier.unwrap_or_else(|| Readings::of(place.fabric())));
    let (mut is_open, mut chosen, mut wants_a_fit) = (true, None, false);
    let most = 0.8 * context.content_rect().height();
    dialog(context, "Measure a fabric", &mut is_open).show(context, |ui| {
        ui.set_width(350.0);
        egui::ScrollArea::vertical().min_scrolled_height(most).max_height(most).show(ui, |ui| {
            heading(ui, "Weigh a piece");
            length(ui, "Width", &mut readings.piece[0], [0.02, 5.0], unit);
            length(ui, "Length", &mut readings.piece[1], [0.02, 20.0], unit);
            number(ui, "On the scale", &mut readings.grams, Range::new("the mass", 0.01, 20_000.0, "g"));
            heading(ui, "Droop two strips");
            ui.weak("Slide a strip 25 mm wide off a table until the line from the table's edge to its tip is 41.5° below level. Measure how much overhangs.");
            length(ui, "Cut along the warp", &mut readings.overhangs[0], [0.001, 0.5], unit);
            length(ui, "Cut along the weft", &mut readings.overhangs[1], [0.001, 0.5], unit);
            section(ui, "Stretch and drape", false, |ui| readings.optional(ui));
            for (_, fit) in fit.iter().filter(|own| own.0 == readings.measured()) {
                fit.lines().into_iter().for_each(|line| _ = ui.weak(line));
                fit.warnings.iter().for_each(|own| _ = ui.colored_label(theme::of(ui).warning, super::library::capitalised(own)));
            }
        });
        ui.add_space(theme::GAP);
        let measured = readings.measured();
        fit.take_if(|own| own.0 != measured);
        let needs_a_fit = measured.drape.is_some() || measured.stretches.iter().any(Option::is_some);
        match (place.fabric().as_measured(measured.weight_gsm, readings.overhangs), &fit) {
            (Ok(fabric), Some((_, own))) => {
                let fitted = Fabric { bending: own.fabric.bending, stretch: own.fabric.stretch, ..fabric };
                chosen = ui.add(accent_button(ui, "Use these figures")).clicked().then_some(fitted);
            }
            (Ok(_), None) if needs_a_fit => {
                wants_a_fit = ui.add_enabled(!editor.jobs.is_running(Kind::Lab), accent_button(ui, "Fit in the lab")).clicked()
            }
            (Ok(fabric), None) => {
                ui.weak(format!("That is {:.0} g/m². Stretch and look stay those of {}.", fabric.weight_gsm, fabric.name));
                chosen = ui.add(accent_button(ui, "Use these figures")).clicked().then_some(fabric);
            }
            (Err(error), _) => _ = ui.colored_label(theme::of(ui).failure, super::library::capitalised(&error.to_string())),
        }
    });
    let (like, edit) = (wants_a_fit.then(|| place.fabric().clone()), chosen.map(|fabric| place.cut_from(fabric)));
    if let Some(like) = like {
        let (label, measured) = (format!("Fitting {}", like.name), readings.measured());
        let work = move |cancellation: &Cancellation| {
            fitting::fit(&like, &measured, Method::Evolution, |said| cancellation.report(said))
        };
        editor
            .jobs
            .start(Kind::Lab, label, work, move |editor, fit| editor.panels.measuring.fit = Some((measured, fit)));
    }
    if is_open && !edit.is_some_and(|edit| editor.edit(edit)) {
        editor.panels.measuring = Measuring { is_open, readings: Some(readings), fit };
    }
}
