//! The settings of whatever is selected.

mod block;
mod body;
mod construction;
pub(in crate::editor) mod cutting;
pub(in crate::editor) mod detail;
mod embroidery;
mod fabric;
mod knitting;
mod layers;
mod look;
mod motif;
pub(in crate::editor) mod paint;
mod patch;
pub(in crate::editor) mod pattern;
mod print;
pub(in crate::editor) mod sewing;
mod styling;
pub(in crate::editor) mod trim;

use crate::editor::Editor;
use crate::editor::commands::Command;
use crate::editor::widgets::{ANGLE, heading, length, name_field, number, row, section, small_length};
use crate::geometry::solid::Solid;
use crate::ops::fabrics::Place;
use crate::pattern::sizing;
use crate::render::view::Subject;
use crate::scene::{Edit, Garment, PLACE, PROP_SIZE, Panel, PanelId, Range, SPACING, SolverKind, WIND};
use crate::units::Unit;
use bevy_egui::egui::{self, Ui};
use glam::{Quat, Vec2, Vec3};

pub(super) fn show(editor: &mut Editor, ui: &mut Ui) {
    if let Some(show_tool) = editor.tools.current().properties {
        return show_tool(editor, ui);
    }
    editor.selection.drop_if_gone(editor.history.scene());
    let garment = editor.selection.garment().and_then(|id| editor.scene().garment(id)).cloned();
    match (editor.selection.subject, garment) {
        (Subject::Trim(..), _) => trim::selected(editor, ui),
        (Subject::Detail(..), _) => detail::selected(editor, ui),
        (Subject::Panel(_, id), Some(garment)) => {
            panel(editor, ui, &garment, id);
            self::garment(editor, ui, &garment);
        }
        (Subject::Print(_, index), Some(garment)) => print::show(editor, ui, &garment, index),
        (_, Some(garment)) => self::garment(editor, ui, &garment),
        (Subject::Body, _) => body::show(editor, ui),
        (Subject::Prop(index), _) => prop(editor, ui, index),
        _ => room(editor, ui),
    }
}

/// Shows a button if the selection can be made rigid, and returns the command if it was clicked.
fn make_rigid(editor: &Editor, ui: &mut Ui) -> Option<Command> {
    let about = "Make it rigid, so that it keeps its shape as the cloth stretches";
    let is_clicked = editor.can(Command::MakeRigid) && ui.button("Make rigid").on_hover_text(about).clicked();
    is_clicked.then_some(Command::MakeRigid)
}

fn place(ui: &mut Ui, panel: &Panel, flat: &mut Vec2, unit: Unit) {
    heading(ui, &format!("From the middle of {}", panel.name));
    for (axis, name) in ["Right", "Up"].into_iter().enumerate() {
        let mut offset = flat[axis] - panel.centre()[axis];
        if length(ui, name, &mut offset, [-2.0, 2.0], unit).changed() {
            flat[axis] = panel.centre()[axis] + offset;
        }
    }
}

fn room(editor: &mut Editor, ui: &mut Ui) {
    let scene = editor.scene().clone();
    heading(ui, "Room");
    let mut floor = scene.floor;
    if row(ui, "Floor", |ui| ui.checkbox(&mut floor, "")).changed() {
        editor.edit(Edit::SetFloor(floor));
    }
    layers::switch(editor, ui);
    wind(editor, ui);
    section(ui, "Advanced", false, |ui| {
        let choices = [
            (SolverKind::Default, "True to the fabric", "The default solver"),
            (SolverKind::Harmonic, "Quick preview", "The harmonic solver. It is too stretchy to judge fit by."),
        ];
        for (solver, name, about) in choices {
            if ui.radio(scene.solver == solver, name).on_hover_text(about).clicked() {
                editor.edit(Edit::SetSolver(solver));
            }
        }
    });
}

fn wind(editor: &mut Editor, ui: &mut Ui) {
    let wind = editor.scene().wind;
    let mut speed = wind.length();
    let mut from = if speed > 0.0 { (-wind.x).atan2(-wind.z).to_degrees().round() } else { 0.0 };
    let before = (speed, from);
    number(ui, "Wind", &mut speed, WIND);
    ui.add_enabled_ui(speed > 0.0, |ui| number(ui, "Wind angle", &mut from, ANGLE));
    if (speed, from) != before {
        editor.edit(Edit::SetWind(Quat::from_rotation_y(from.to_radians()) * Vec3::NEG_Z * speed));
    }
}

fn prop(editor: &mut Editor, ui: &mut Ui, index: usize) {
    let (unit, mut props) = (editor.preferences.unit, editor.scene().props.clone());
    let Some(prop) = props.get_mut(index) else { return };
    let three = |ui: &mut Ui, names: [&str; 3], values: &mut Vec3, range: Range| {
        (0..3).for_each(|axis| _ = length(ui, names[axis], &mut values[axis], [range.min, range.max], unit));
    };
    heading(ui, "Size");
    match &mut prop.shape {
        Solid::Sphere { radius } => _ = length(ui, "Radius", radius, [PROP_SIZE.min / 2.0, PROP_SIZE.max / 2.0], unit),
        Solid::Box { size } => three(ui, ["Width", "Height", "Depth"], size, PROP_SIZE),
    }
    heading(ui, "Centre");
    three(ui, ["Across", "Up", "Forward"], &mut prop.centre, PLACE);
    if props != editor.scene().props {
        editor.edit(Edit::SetProps(props));
    }
}

fn panel(editor: &mut Editor, ui: &mut Ui, garment: &Garment, id: PanelId) {
    let Some(panel) = garment.pattern.panel(id) else { return };
    heading(ui, "Panel");
    row(ui, &panel.name, |ui| ui.weak(format!("{:.0} cm²", panel.area() * 1e4)));
    let mut grain = panel.grain_degrees;
    if number(ui, "Grain angle", &mut grain, ANGLE).changed() {
        for id in [id].into_iter().chain(panel.markings.twin) {
            editor.edit(Edit::SetGrain(garment.id, id, if id == panel.id { grain } else { 0.0 - grain }));
        }
    }
    let mut is_own = garment.panel_fabrics.contains_key(&id);
    if row(ui, "Its own fabric", |ui| ui.checkbox(&mut is_own, "")).changed() {
        editor.edit(Edit::SetPanelFabric(garment.id, id, is_own.then(|| garment.fabric.clone())));
    }
    if garment.modelled().is_none() {
        construction::panel(editor, ui, garment, panel);
        panel_spacing(editor, ui, garment, panel);
    }
    section(ui, "Checks and repeats", false, |ui| print::repeat(editor, ui, garment, id));
}

fn panel_spacing(editor: &mut Editor, ui: &mut Ui, garment: &Garment, panel: &Panel) {
    let mut is_own = panel.spacing_mm.is_some();
    let mut metres = sizing::panel_spacing(&garment.pattern, panel, editor.scene().spacing_mm / 1000.0);
    let mut is_changed = row(ui, "Its own mesh", |ui| ui.checkbox(&mut is_own, "")).changed();
    if is_own {
        is_changed |= small_length(ui, "Mesh spacing", &mut metres, SPACING, Unit::Mm).changed();
    }
    if is_changed {
        editor.edit(Edit::SetPanelSpacing(garment.id, panel.id, is_own.then(|| (metres * 1e4).round() / 10.0)));
    }
}

fn garment(editor: &mut Editor, ui: &mut Ui, garment: &Garment) {
    heading(ui, "Garment");
    if let Some(name) = name_field(ui, ("garment", garment.id), &garment.name) {
        editor.edit(Edit::RenameGarment(garment.id, name));
    }
    ui.horizontal_wrapped(|ui| {
        for (name, command) in [
            (if garment.modelled().is_some() { "As modelled" } else { "Sew again" }, Command::SewAgain),
            ("Take out all pins", Command::RemovePins),
        ] {
            if ui.add_enabled(editor.can(command), egui::Button::new(name)).clicked() {
                editor.run(command);
            }
        }
    });

    detail::worn_open(editor, ui, garment);
    block::show(editor, ui, garment);
    layers::show(editor, ui, garment);
    let panel = editor.selection.place(editor.history.scene()).and_then(|place| place.panel);
    fabric::show(editor, ui, Place { garment, panel });
    section(ui, "Wrinkles", false, |ui| paint::wrinkles(editor, ui, garment));
}
