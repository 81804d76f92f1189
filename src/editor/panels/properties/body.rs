//! The mannequin's measurements and pose.

use crate::editor::commands::Command;
use crate::editor::panels::library::{Shelf, capitalised};
use crate::editor::widgets::{ANGLE, choice, heading, length, number, row, section, small_length, tick};
use crate::editor::{Editor, bodies};
use crate::formats::Imported;
use crate::mannequin::{self, Reading};
use crate::scene::{Body, Bone, Figure, Goal, MEASURES, Measurements, REFINEMENTS, Range, Rig, Rigid, Standing, Up};
use crate::units::MESH_UNITS;
use bevy_egui::egui::Ui;
use egui_phosphor::regular as icon;
use glam::{EulerRot, Quat};

pub(super) fn show(editor: &mut Editor, ui: &mut Ui) {
    let Some(body) = editor.shown.body.clone() else {
        ui.weak("Choose a mannequin from the library, or import a body.");
        return;
    };
    editor.body_edits.pointed_at = None;
    editor.body_edits.is_posing &= body.rig.is_some();
    ui.horizontal(|ui| {
        ui.selectable_value(&mut editor.body_edits.is_posing, false, "Measurements");
        if body.rig.is_some() && ui.selectable_value(&mut editor.body_edits.is_posing, true, "Pose").clicked() {
            editor.panels.shelf = Shelf::Poses;
        }
    });
    section(ui, "Finish and shoes", false, |ui| super::styling::show(editor, ui, &body));
    match (&body.rig, body.standing, body.measurements) {
        (Some(rig), ..) if editor.body_edits.is_posing => pose(editor, ui, &body, rig),
        (_, Some(standing), Some(taped)) => avatar(editor, ui, &body, standing, taped),
        (.., Some(stored)) => measurements(editor, ui, stored),
        _ => {}
    }
}

fn measurements(editor: &mut Editor, ui: &mut Ui, stored: Measurements) {
    let (unit, before) = (editor.preferences.unit, editor.body_edits.measurements.unwrap_or(stored));
    let metres = |range: Range| [range.min / 100.0, range.max / 100.0];
    let mut height = before.height;
    let mut fields = length(ui, "Height", &mut height, metres(Measurements::HEIGHT), unit);
    editor.body_edits.pointed_at = (fields.hovered() || fields.dragged()).then_some("height");
    let mut edited = before.with("height", height);
    for measure in &MEASURES {
        let limits = metres(measure.range(height));
        let field = length(ui, &capitalised(measure.name), (measure.field)(&mut edited), limits, unit);
        if field.hovered() || field.dragged() {
            editor.body_edits.pointed_at = Some(measure.name);
        }
        fields |= field;
    }
    for refinement in &REFINEMENTS {
        let (name, range, shown) = (capitalised(refinement.name), refinement.range(&before), refinement.value(&before));
        let mut value = shown;
        let field = match refinement.is_an_angle() {
            true => number(ui, &name, &mut value, range),
            false => length(ui, &name, &mut value, metres(range), unit),
        };
        if value != shown {
            *(refinement.field)(&mut edited) = Some(value);
        }
        if field.hovered() || field.dragged() {
            editor.body_edits.pointed_at = Some(refinement.name);
        }
        fields |= field;
    }
    if REFINEMENTS.iter().any(|own| own.given(&before).is_some())
        && row(ui, "The last four", |ui| ui.button("Put in proportion")).clicked()
    {
        REFINEMENTS.iter().for_each(|own| *(own.field)(&mut edited) = None);
    }
    let figures = [(Figure::Woman, "Woman"), (Figure::Man, "Man"), (Figure::Child, "Child")];
    if choice(ui, "Figure", &mut edited.figure, &figures.map(|(figure, name)| (figure, name.to_owned())), "")
        || height != before.height
    {
        edited.larger_head = mannequin::larger_head(edited.figure, height);
    }
    tick(ui, "Dress form", &mut edited.is_form);
    if edited != before || fields.drag_stopped() {
        bodies::remeasure(editor, edited, fields.dragged());
    }
}

fn avatar(editor: &mut Editor, ui: &mut Ui, body: &Body, standing: Standing, mut taped: Measurements) {
    heading(ui, "In its file");
    let (unit, Standing { mut scale, mut up, mut lift, .. }) = (editor.preferences.unit, standing);
    let is_new_unit =
        choice(ui, "Unit", &mut scale, &MESH_UNITS.map(|(scale, name)| (scale, capitalised(name))), "Unknown");
    let is_new_up = choice(ui, "Up axis", &mut up, &Up::ALL.map(|up| (up, up.name().to_owned())), "");
    // During a drag the value is kept in egui's memory, so that the body is read again only when the drag ends.
    let id = ui.id().with("lift");
    lift = ui.data_mut(|data| data.remove_temp(id)).unwrap_or(lift);
    if small_length(ui, "Above the floor", &mut lift, Reading::LIFT, unit).dragged() {
        ui.data_mut(|data| data.insert_temp(id, std::mem::replace(&mut lift, standing.lift)));
    }
    heading(ui, "As measured");
    let mut height = taped.height;
    let limits = [Measurements::HEIGHT.min / 100.0, Measurements::HEIGHT.max / 100.0];
    let id = ui.id().with("height");
    height = ui.data_mut(|data| data.remove_temp(id)).unwrap_or(height);
    if length(ui, "Height", &mut height, limits, unit).dragged() {
        ui.data_mut(|data| data.insert_temp(id, std::mem::replace(&mut height, taped.height)));
    }
    if is_new_unit || is_new_up || lift != standing.lift || height != taped.height {
        let scale = (!is_new_up).then_some(scale * (height - standing.lift) / (taped.height - standing.lift));
        let (body, reading) = (body.clone(), Reading { scale, up: Some(up), lift });
        bodies::change_body(editor, move || {
            mannequin::read_again(&body, standing, reading).map(|read| Imported::clean(Some(read.value)))
        });
    }
    for measure in &MEASURES {
        let text = format!("{} {}", unit.number(*(measure.field)(&mut taped)), unit.symbol());
        if row(ui, &capitalised(measure.name), |ui| ui.weak(text)).hovered() {
            editor.body_edits.pointed_at = Some(measure.name);
        }
    }
}

fn pose(editor: &mut Editor, ui: &mut Ui, body: &Body, rig: &Rig) {
    let motion = editor.body_edits.clip.and_then(|clip| Some((Goal::Clip(clip), rig.clips.get(clip)?.name.as_str())));
    let (goal, name) = motion.unwrap_or((Goal::Walk, "Walk"));
    let is_playing = body.is_playing() && editor.simulation.is_running();
    let action = if is_playing { format!("{}  Pause", icon::PAUSE) } else { format!("{}  Play", icon::PLAY) };
    match row(ui, name, |ui| ui.button(action)).clicked() {
        true if is_playing => editor.run(Command::Simulate),
        true => bodies::set_goal(editor, goal),
        false => {}
    }
    super::wind(editor, ui);

    heading(ui, "By hand");
    let named = |(index, bone): (usize, &Bone)| Some((Some(index), bone.name()?));
    let joints: Vec<_> = rig.bones.iter().enumerate().filter_map(named).collect();
    choice(ui, "Joint", &mut editor.body_edits.bone, &joints, "Choose…");
    if let Some(bone) = editor.body_edits.bone.filter(|&bone| bone < rig.bones.len()) {
        let mut pose = bodies::wanted_pose(editor);
        let (x, y, z) = pose.bone(bone).turn().to_euler(EulerRot::XYZ);
        let before = [-x, y, z].map(|radians| radians.to_degrees().round() + 0.0);
        let [mut swing, mut twist, mut lean] = before;
        let fields = number(ui, "Swing", &mut swing, ANGLE)
            | number(ui, "Lean", &mut lean, ANGLE)
            | number(ui, "Twist", &mut twist, Range::new("the twist", -85.0, 85.0, "°"));
        if [swing, twist, lean] != before || fields.drag_stopped() {
            let turn = Quat::from_euler(EulerRot::XYZ, -swing.to_radians(), twist.to_radians(), lean.to_radians());
            pose.set(bone, Rigid::new(turn, pose.bone(bone).shift()));
            bodies::bend(editor, bone, pose, fields.dragged());
        }
    }
    tick(ui, "One side only", &mut editor.body_edits.is_one_sided);
}
