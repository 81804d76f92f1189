//! Changing the mannequin and its pose.

use super::jobs::Kind;
use super::{Editor, simulation, widgets};
use crate::disk;
use crate::error::Result;
use crate::formats::{Imported, any, registry};
use crate::mannequin::{self, Reading, poses};
use crate::ops;
use crate::render::view::Subject;
use crate::scene::{Body, Edit, Goal, Measurements, Pose, Scene};
use bevy::prelude::Resource;
use bevy_egui::egui;
use std::path::PathBuf;

/// If the height of the mannequin changes by more than this, in metres, the views are framed again.
const REFRAMING_HEIGHT: f32 = 0.06;

/// The state of edits to the mannequin, made in the Properties panel or on the figure itself.
#[derive(Resource, Default)]
pub(super) struct BodyEdits {
    /// Whether the 3D view shows the joints instead of the measuring tapes.
    pub is_posing: bool,
    /// Measurements that are not in the scene yet, because a drag is going on or their mannequin is being generated.
    pub measurements: Option<Measurements>,
    /// The measurement whose field is under the pointer.
    pub pointed_at: Option<&'static str>,
    /// The pose during a drag of a dressed figure's joint. It is applied when the drag ends.
    pub pose: Option<Pose>,
    pub bone: Option<usize>,
    pub is_one_sided: bool,
    /// The index of the animation clip that the Play button plays. With none, it plays the walk.
    pub clip: Option<usize>,
    /// A file of measurements and the sizes or people in it, while the designer is asked to choose one.
    pub size_chart: Option<(PathBuf, Vec<String>)>,
}

impl BodyEdits {
    /// Forgets the values of a drag that has ended. Measurements stay in view while their mannequin is being made.
    pub fn end_drag(&mut self, is_making_body: bool) {
        self.pose = None;
        self.measurements.take_if(|_| !is_making_body);
    }
}

/// Whether the body has a pose to go to, or a motion to play.
pub(super) fn has_goal(scene: &Scene) -> bool {
    scene.body.as_ref().is_some_and(|body| body.goal.is_some())
}

/// `source` is a preset's name, `none`, a mesh or a file of measurements.
pub(super) fn choose_body(editor: &mut Editor, source: PathBuf) {
    editor.body_edits.is_posing = false;
    let make = |editor: &mut Editor, source: PathBuf| {
        change_body(editor, move || ops::bodies::body_from(&source, Reading::default()));
    };
    if !registry::Kind::Measurements.takes(&source) {
        return make(editor, source);
    }
    let list = move |_: &_| Ok((any::measurements(&source)?.names(), source));
    editor.jobs.start(Kind::Body, "Reading the measurements".to_owned(), list, move |editor, (names, source)| {
        if names.len() > 1 {
            editor.body_edits.size_chart = Some((source, names));
        } else {
            make(editor, source);
        }
    });
}

pub(super) fn ask_for_size(editor: &mut Editor, context: &egui::Context) {
    let Some((path, names)) = &editor.body_edits.size_chart else { return };
    let detail = format!("{} has the measurements of several.", disk::stem(path));
    let Some(answer) = widgets::choose(context, "Which size or person?", &detail, names) else { return };
    if let Some(((path, names), index)) = editor.body_edits.size_chart.take().zip(answer) {
        change_body(editor, move || Ok(ops::bodies::made_to_measure(&path, Some(&names[index]), None)?.map(Some)));
    }
}

/// Replaces the body with the one that `make` returns, in the background, and carries the outfit over to it.
pub(super) fn change_body(editor: &mut Editor, make: impl FnOnce() -> Result<Imported<Option<Body>>> + Send + 'static) {
    dress(editor, Box::new(make));
}

fn dress(editor: &mut Editor, make: Box<dyn FnOnce() -> Result<Imported<Option<Body>>> + Send>) {
    simulation::store_drapes(editor);
    let scene = editor.scene().clone();
    let work = move |_: &_| {
        let body = make()?;
        Ok((ops::bodies::change_body(&scene, body.value.clone())?, body, scene))
    };
    editor.jobs.start(Kind::Body, "Making the mannequin".to_owned(), work, |editor, (edit, body, before)| {
        if *editor.scene() != before {
            // The scene was edited while the job ran, so fit the outfit again to the body that was made.
            dress(editor, Box::new(|| Ok(body)));
        } else if editor.edit(edit) {
            editor.selection.subject = Subject::Body;
            editor.body_edits.bone = None;
            editor.body_edits.clip = None;
            let height = |body: &Option<Body>| body.as_ref().map_or(0.0, |body| body.rest.bounds().max.y);
            if (height(&before.body) - height(&body.value)).abs() > REFRAMING_HEIGHT {
                editor.panels.frame(Subject::Scene);
            }
            editor.notices.warn(&body.warnings);
        }
    });
}

/// Records new measurements, and generates their mannequin unless they are still being dragged.
pub(super) fn remeasure(editor: &mut Editor, measurements: Measurements, is_dragging: bool) {
    let measurements = measurements.clamped();
    editor.body_edits.measurements = Some(measurements);
    if !is_dragging && editor.scene().body.as_ref().is_some_and(|body| body.measurements != Some(measurements)) {
        change_body(editor, move || Ok(Imported::clean(Some(mannequin::generate("Made to measure", measurements)?))));
    }
}

/// Moves the body to the built-in pose, or plays its own animation clip, that has this name.
pub(super) fn set_named_pose(editor: &mut Editor, name: &str) {
    let goal = editor.scene().body.as_ref().map_or(Ok(Goal::Walk), |body| poses::named(body, name));
    if let Some(goal) = editor.notices.or_tell(goal) {
        set_goal(editor, goal);
    }
}

pub(super) fn set_goal(editor: &mut Editor, goal: Goal) {
    editor.body_edits.clip = match goal {
        Goal::Clip(clip) => Some(clip),
        Goal::Walk => None,
        Goal::Pose(_) => editor.body_edits.clip,
    };
    simulation::store_drapes(editor);
    if editor.edit(Edit::SetGoal(Some(goal))) && !editor.simulation.is_running() && has_goal(editor.scene()) {
        simulation::start(editor);
    }
}

/// The pose that the joints' handles and angles show.
pub(super) fn wanted_pose(editor: &Editor) -> Pose {
    let body = editor.shown.body.as_ref();
    editor.body_edits.pose.clone().or(body.map(|body| body.final_pose().clone())).unwrap_or_default()
}

/// Applies a pose in which `bone` was turned. An undressed figure follows the drag, and a dressed one starts to move
/// when the drag ends.
pub(super) fn bend(editor: &mut Editor, bone: usize, pose: Pose, is_dragging: bool) {
    let Some(mut figure) = editor.scene().body.as_ref().and_then(poses::Poser::new) else { return };
    figure.pose = pose;
    if !editor.body_edits.is_one_sided {
        figure.mirror(bone);
    }
    let (pose, is_dressed) = (figure.grounded(), editor.scene().worn().any(|garment| garment.drape.is_some()));
    editor.body_edits.pose = (is_dragging && is_dressed).then(|| pose.clone());
    if editor.body_edits.pose.is_none() {
        set_goal(editor, Goal::Pose(pose));
    }
}
