//! A garment's markers, whose pieces can be moved by hand.

use super::{Canvas, editing};
use crate::editor::jobs::Kind;
use crate::editor::widgets::{accent_button, name_field, small_length, tick};
use crate::editor::{Editor, theme};
use crate::export::marker::{self, Marker};
use crate::geometry::polygon;
use crate::mannequin::Landmarks;
use crate::scene::{Garment, KeptMarker, Laid, Roll};
use bevy_egui::egui::{self, Ui};
use glam::Vec2;

#[derive(Default)]
pub(super) struct State {
    /// The garment that the markers were last asked for, without its drape.
    asked: Option<Garment>,
    markers: Vec<Marker>,
    /// Why a marker could not be laid, or else a warning about its pieces.
    fault: Option<String>,
    shown: usize,
    /// The piece that is being dragged, and the place that it came from.
    dragged: Option<(usize, Laid)>,
}

fn lay_out(editor: &mut Editor, garment: Garment) {
    let figure = Landmarks::of_body(editor.scene().body.as_ref());
    let work = move |cancellation: &crate::editor::jobs::Cancellation| {
        let (mut all, mut fault) = match marker::unlaid(&[&garment], &garment.production.sizes_to_cut, &figure) {
            Ok(all) => (all.value, all.warnings.into_iter().next()),
            Err(error) => (Vec::new(), Some(error.to_string())),
        };
        for (index, own) in all.iter_mut().enumerate() {
            cancellation.check()?;
            let laid = own.lay(&garment.production.markers, if index == 0 { marker::THOROUGH } else { marker::QUICK });
            fault = laid.err().map(|error| error.to_string()).or(fault);
        }
        Ok((all, fault))
    };
    editor.jobs.start(Kind::Marker, "Laying out the pieces".to_owned(), work, |editor, (markers, fault)| {
        let state = &mut editor.panels.production.marker;
        (state.markers, state.fault, state.dragged) = (markers, fault, None);
    });
}

pub(super) fn show(editor: &mut Editor, ui: &mut Ui, garment: &Garment) {
    let (mut state, unit) = (std::mem::take(&mut editor.panels.production.marker), editor.preferences.unit);
    ui.horizontal(|ui| {
        ui.label("Sizes to cut, as in S, M, M, L");
        if let Some(text) = name_field(ui, "marker sizes", &garment.production.sizes_to_cut.join(", ")) {
            let names = text.split([',', ' ']).filter(|name| !name.is_empty()).map(str::to_owned);
            editing(editor, garment, |production| production.sizes_to_cut = names.collect());
        }
    });
    let wanted = Garment { drape: None, ..garment.clone() };
    if state.asked.as_ref() != Some(&wanted) && !ui.input(|input| input.pointer.any_down()) {
        lay_out(editor, wanted.clone());
        state.asked = Some(wanted);
    }
    ui.horizontal_wrapped(|ui| {
        state.markers.iter().enumerate().for_each(|(index, own)| {
            _ = ui.selectable_value(&mut state.shown, index, super::super::capitalised(&own.fabric.name))
        });
    });
    if let Some(fault) = &state.fault {
        ui.colored_label(theme::of(ui).warning, super::super::capitalised(fault));
    }
    state.shown = state.shown.min(state.markers.len().saturating_sub(1));
    if let Some(own) = state.markers.get_mut(state.shown) {
        let is_moved = own.places.len() == own.pieces.len() && draw(ui, own, &mut state.dragged);
        editing(editor, garment, |production| {
            let is_its = |kept: &KeptMarker| kept.fabric == own.fabric.name && kept.sizes == own.sizes;
            if is_moved
                || production.markers.iter().any(is_its) && ui.add(accent_button(ui, "Lay out afresh")).clicked()
            {
                production.markers.retain(|kept| !is_its(kept));
            }
            let (fabric, sizes) = (own.fabric.name.clone(), own.sizes.clone());
            production.markers.extend(is_moved.then(|| KeptMarker { fabric, sizes, places: own.places.clone() }));
            let (usual, mut roll) = (marker::roll_of(garment, &own.fabric), marker::roll_of(garment, &own.fabric));
            small_length(ui, "Usable width", &mut roll.width, Roll::WIDTH, unit);
            tick(ui, "Nap or one-way print", &mut roll.is_one_way);
            small_length(ui, "Repeat to match, along", &mut roll.repeat.x, Roll::REPEAT, unit);
            small_length(ui, "Repeat to match, across", &mut roll.repeat.y, Roll::REPEAT, unit);
            production.rolls.extend((roll != usual).then(|| (own.fabric.name.clone(), roll)));
        });
    }
    editor.panels.production.marker = state;
}

/// Draws a marker, and lets a piece be dragged or turned. Returns whether one has come to rest in a new place.
fn draw(ui: &mut Ui, own: &mut Marker, dragged: &mut Option<(usize, Laid)>) -> bool {
    let (length, width, colours) = (own.length(), own.roll.width, theme::of(ui));
    ui.strong(format!("{length:.2} m, {:.1}% used", 100.0 * own.efficiency()));
    // The view stays as it is during a drag, and leaves room beyond the end to put a piece aside.
    let id = ui.id().with("marker length");
    let shown = ui.data_mut(|data| {
        let kept = data.get_temp_mut_or(id, length);
        *kept = if dragged.is_some() { *kept } else { length };
        *kept + 0.8
    });
    let (canvas, response) = Canvas::new(ui, "Marker layout", (Vec2::ZERO, Vec2::new(shown, width)), 250.0);
    let piece_at = |pos: egui::Pos2| {
        (0..own.pieces.len()).find(|&piece| polygon::contains(&own.outline(piece), canvas.point(pos)))
    };
    let (pointed, pressed) = (response.hover_pos().and_then(piece_at), ui.input(|input| input.pointer.press_origin()));
    if response.drag_started() || response.double_clicked() {
        *dragged = pressed.and_then(piece_at).or(pointed).map(|piece| (piece, own.places[piece]));
    }
    let mut is_moved = false;
    if let Some((piece, from)) = *dragged {
        if let Some((start, now)) = pressed.zip(response.interact_pointer_pos()).filter(|_| response.dragged()) {
            let (min, max) = polygon::bounds(&own.pieces[piece].1);
            let corner = from.corner + canvas.point(now) - canvas.point(start);
            own.places[piece].corner = corner.min(Vec2::new(f32::MAX, width - (max - min).y)).max(Vec2::ZERO);
        }
        own.places[piece].is_turned ^= response.double_clicked();
        if !response.dragged() {
            is_moved = own.is_clear(piece) && own.places[piece] != from;
            own.places[piece] = if is_moved { own.places[piece] } else { from };
            *dragged = None;
        }
    }
    canvas.outline(ui, &[Vec2::ZERO, Vec2::X * length, Vec2::new(length, width), Vec2::Y * width], (1.0, colours.text));
    let cloth = theme::cloth(own.fabric.look.mean_colour());
    for piece in 0..own.pieces.len() {
        let (outline, is_held) = (own.outline(piece), dragged.is_some_and(|held| held.0 == piece));
        let (mut mesh, fill) =
            (egui::Mesh::default(), if is_held && !own.is_clear(piece) { colours.warning } else { cloth });
        for corner in crate::pattern::triangulate::cover(std::slice::from_ref(&outline)).into_iter().flatten() {
            mesh.indices.push(mesh.vertices.len() as u32);
            mesh.colored_vertex(canvas.place(corner), fill);
        }
        ui.painter().add(mesh);
        canvas.outline(
            ui,
            &outline,
            (1.0, if is_held || pointed == Some(piece) { colours.accent } else { egui::Color32::GRAY }),
        );
    }
    ui.weak(
        pointed.map_or(
            "Drag a piece to move it, or double-click to turn it. It goes back if it would overlap.",
            |piece| &own.pieces[piece].0,
        ),
    );
    is_moved
}
