//! The tapes on the selected mannequin. Each has a knob that changes its measurement.

use super::library::capitalised;
use super::viewport::Projection;
use crate::editor::{Editor, bodies, theme};
use crate::geometry::mesh::TriMesh;
use crate::mannequin::tapes::{self, Tape};
use crate::scene::Body;
use bevy_egui::egui::{self, Painter, Pos2, Ui};
use glam::Vec3;
use std::sync::Arc;

/// The body mesh that was measured last, and its tapes, cached until the mesh changes.
#[derive(Default)]
pub(super) struct Tapes(Arc<TriMesh>, Arc<[Tape]>);

pub(super) fn show(editor: &mut Editor, ui: &Ui, painter: &Painter, projection: Projection, body: &Body) {
    let Some(stored) = body.measurements.filter(|_| !editor.simulation.is_running() || body.goal.is_none()) else {
        return;
    };
    if !Arc::ptr_eq(&editor.panels.tapes.0, &body.mesh) {
        editor.panels.tapes = Tapes(body.mesh.clone(), tapes::on(body).into());
    }
    let (colours, unit) = (theme::of(ui), editor.preferences.unit);
    for tape in editor.panels.tapes.1.clone().iter() {
        let (measurements, lines) = (editor.body_edits.measurements.unwrap_or(stored), seen(tape, projection));
        let ends = lines.iter().flatten().copied();
        let knob = match tape.name {
            "height" | "back length" => ends.min_by(|a, b| a.y.total_cmp(&b.y)),
            "arm" | "inseam" | "rise" => lines.first().map(|line| line[0].lerp(line[1], 0.5)),
            "shoulder" | "underbust" => ends.min_by(|a, b| a.x.total_cmp(&b.x)),
            _ => ends.max_by(|a, b| a.x.total_cmp(&b.x)),
        };
        let Some(knob) = knob else { continue };
        let response = super::handles::knob(ui, painter, knob, ("tape", tape.name));
        let is_lit = response.hovered() || response.dragged() || editor.body_edits.pointed_at == Some(tape.name);
        let colour = if is_lit { colours.accent } else { theme::TAPE };
        for line in lines {
            painter.line(line.clone(), (4.0, egui::Color32::from_black_alpha(70)));
            painter.line(line, (2.5, colour));
        }
        painter.circle(knob, 3.5, colour, (1.0, egui::Color32::from_black_alpha(140)));
        if is_lit {
            let text =
                format!("{} {} {}", capitalised(tape.name), unit.number(measurements.get(tape.name)), unit.symbol());
            super::handles::label(ui, painter, knob, text);
        }
        if body.standing.is_none() && (response.dragged() || response.drag_stopped()) {
            // Dragging outwards or upwards enlarges it: by 2 mm per screen point, or by 0.5 mm for measurements up to
            // 50 cm.
            let (drag, value) = (response.drag_delta(), measurements.get(tape.name));
            let outwards = if ["shoulder", "underbust"].contains(&tape.name) { -drag.x } else { drag.x };
            let value = value + 0.001 * (outwards - drag.y) * if value > 0.5 { 2.0 } else { 0.5 };
            bodies::remeasure(editor, measurements.with(tape.name, value), response.dragged());
        }
    }
}

/// The parts of a tape that are on the near side of the body.
fn seen(tape: &Tape, projection: Projection) -> Vec<Vec<Pos2>> {
    let (middle, eye) = (tape.points.iter().sum::<Vec3>() / tape.points.len() as f32, projection.orbit.eye());
    let is_girth = tape.points.first() == tape.points.last();
    let side = |pair: &[Vec3]| {
        let outwards = match tape.name {
            "back length" | "across back" => Vec3::NEG_Z,
            _ if is_girth => (pair[0] - middle).reject_from(pair[1] - pair[0]),
            _ => eye - pair[0],
        };
        (outwards.dot(eye - pair[0]) > 0.0).then_some([projection.on_screen(pair[0])?, projection.on_screen(pair[1])?])
    };
    let sides: Vec<_> = tape.points.windows(2).map(side).collect();
    let line = |run: &[Option<[Pos2; 2]>]| {
        Some([(*run.first()?)?[0]].into_iter().chain(run.iter().flatten().map(|side| side[1])).collect())
    };
    sides.split(Option::is_none).filter_map(line).collect()
}
