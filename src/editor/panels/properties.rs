//! The settings of whatever is selected.

use super::library::capitalised;
use crate::editor::commands::Command;
use crate::editor::widgets::{heading, length, number, row};
use crate::editor::{Editor, jobs::Kind, theme};
use crate::formats::Imported;
use crate::geometry::solid::Solid;
use crate::mannequin;
use crate::scene::{
    Edit, Fabric, Garment, GarmentId, MEASURES, Measurements, PLACE, PROP_SIZE, PanelId, Range, SPACING, WIND,
};
use crate::studio::view::Subject;
use crate::units::Unit;
use bevy_egui::egui::{self, Ui};
use glam::{Quat, Vec3};

/// What has been typed or dragged but is not yet in the scene.
#[derive(Default)]
pub(super) struct Drafts {
    name: Option<(GarmentId, String)>,
    /// They wait while a drag goes on and while the mannequin is made.
    measurements: Option<Measurements>,
}

pub(super) fn show(editor: &mut Editor, ui: &mut Ui) {
    let garment = editor.selection.garment().and_then(|id| editor.scene().garment(id)).cloned();
    match (editor.selection, garment) {
        (Subject::Panel(_, id), Some(garment)) => {
            panel(editor, ui, &garment, id);
            self::garment(editor, ui, &garment);
        }
        (_, Some(garment)) => self::garment(editor, ui, &garment),
        (Subject::Body, _) => body(editor, ui),
        (Subject::Prop(index), _) => prop(editor, ui, index),
        _ => room(editor, ui),
    }
}

fn room(editor: &mut Editor, ui: &mut Ui) {
    let scene = editor.scene().clone();
    heading(ui, "Quality");
    let mut spacing = scene.spacing_mm / 1000.0;
    if length(ui, "Mesh spacing", &mut spacing, [SPACING.min, SPACING.max].map(|mm| mm / 1000.0), Unit::Mm).changed() {
        editor.edit(Edit::SetSpacing((spacing * 1e4).round() / 10.0));
    }
    heading(ui, "Room");
    let mut floor = scene.floor;
    if row(ui, "Floor", |ui| ui.checkbox(&mut floor, "")).changed() {
        editor.edit(Edit::SetFloor(floor));
    }
    let mut speed = scene.wind.length();
    let mut from = if speed > 0.0 { (-scene.wind.x).atan2(-scene.wind.z).to_degrees().round() } else { 0.0 };
    let mut changed = number(ui, "Wind", &mut speed, WIND).changed();
    let direction = Range::new("", -180.0, 180.0, "°");
    changed |= ui.add_enabled_ui(speed > 0.0, |ui| number(ui, "Wind angle", &mut from, direction)).inner.changed();
    if changed {
        editor.edit(Edit::SetWind(Quat::from_rotation_y(from.to_radians()) * Vec3::NEG_Z * speed));
    }
}

fn body(editor: &mut Editor, ui: &mut Ui) {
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
    if (fields.changed() && !fields.dragged()) || fields.drag_stopped() {
        editor.change_body(move || {
            Ok(Imported { value: Some(mannequin::generate("Made to measure", edited)?), warnings: Vec::new() })
        });
    }
    editor.panels.properties.measurements =
        (fields.dragged() || editor.jobs.is_running(Kind::Body)).then_some(edited).filter(|m| *m != stored);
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
    if number(ui, "Grain angle", &mut grain, Range::new("", -180.0, 180.0, "°")).changed() {
        editor.edit(Edit::SetGrain(garment.id, id, grain));
    }
}

fn garment(editor: &mut Editor, ui: &mut Ui, garment: &Garment) {
    heading(ui, "Garment");
    let draft = editor.panels.properties.name.take().filter(|(id, _)| *id == garment.id);
    let mut name = draft.map_or(garment.name.clone(), |(_, name)| name);
    let field =
        ui.add(egui::TextEdit::singleline(&mut name).id_salt(garment.id).desired_width(f32::INFINITY).margin(4.0));
    if field.has_focus() {
        editor.panels.properties.name = Some((garment.id, name));
    } else if name != garment.name && !ui.input(|input| input.key_pressed(egui::Key::Escape)) {
        editor.edit(Edit::RenameGarment(garment.id, name));
    }
    ui.horizontal_wrapped(|ui| {
        for (name, command) in [("Sew again", Command::SewAgain), ("Take out pins", Command::RemovePins)] {
            if ui.add_enabled(editor.can(command), egui::Button::new(name)).clicked() {
                editor.run(command);
            }
        }
    });

    heading(ui, "Fabric");
    let mut fabric = garment.fabric.clone();
    row(ui, &capitalised(&fabric.name.clone()), |ui| {
        ui.spacing_mut().interact_size = egui::vec2(96.0, theme::ROW - 2.0);
        ui.color_edit_button_srgb(&mut fabric.colour)
    });
    number(ui, "Weight", &mut fabric.weight_gsm, Fabric::WEIGHT);
    number(ui, "Thickness", &mut fabric.thickness_mm, Fabric::THICKNESS);
    number(ui, "Friction", &mut fabric.friction, Fabric::FRICTION);
    heading(ui, "Resistance to stretch");
    for (name, value) in ["Warp", "Weft", "Bias"].into_iter().zip(&mut fabric.stretch) {
        number(ui, name, value, Fabric::STRETCH);
    }
    heading(ui, "Resistance to bending");
    for (name, value) in ["Warp", "Weft"].into_iter().zip(&mut fabric.bending) {
        number(ui, name, value, Fabric::BENDING);
    }
    if fabric != garment.fabric {
        editor.edit(Edit::SetFabric(garment.id, fabric));
    }
}
