//! The mannequin's measurements.

use crate::editor::panels::library::capitalised;
use crate::editor::widgets::{heading, length, row};
use crate::editor::{Editor, jobs::Kind};
use crate::formats::Imported;
use crate::mannequin;
use crate::scene::{MEASURES, Measurements, Range};
use bevy_egui::egui::Ui;

pub(super) fn show(editor: &mut Editor, ui: &mut Ui) {
    let (unit, Some(body)) = (editor.preferences.unit, editor.scene().body.clone()) else {
        ui.weak("Choose a mannequin from the library, or import a body.");
        return;
    };
    let Some(stored) = body.measurements else {
        heading(ui, "Imported body");
        row(ui, "Height", |ui| ui.weak(format!("{} {}", unit.number(body.mesh.bounds().size().y), unit.symbol())));
        return;
    };
    heading(ui, "Measurements");
    let before = editor.panels.properties.measurements.unwrap_or(stored);
    let mut edited = before;
    let metres = |range: Range| [range.min / 100.0, range.max / 100.0];
    let mut fields = length(ui, "Height", &mut edited.height, metres(Measurements::HEIGHT), unit);
    let (height, growth) = (edited.height, edited.height / before.height);
    for measure in &MEASURES {
        let ([min, max], value) = (metres(measure.range(height)), (measure.field)(&mut edited));
        if growth != 1.0 {
            *value = (*value * if measure.is_girth() { 1.0 } else { growth }).clamp(min, max);
        }
        fields |= length(ui, &capitalised(measure.name), value, [min, max], unit);
    }
    edited.underbust = edited.underbust.min(edited.bust);
    if (edited != before && !fields.dragged()) || (edited != stored && fields.drag_stopped()) {
        editor.change_body(move || {
            Ok(Imported { value: Some(mannequin::generate("Made to measure", edited)?), warnings: Vec::new() })
        });
    }
    editor.panels.properties.measurements =
        (fields.dragged() || editor.jobs.is_running(Kind::Body)).then_some(edited).filter(|m| *m != stored);
}
