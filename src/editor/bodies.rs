//! Changing the mannequin and its pose.

use super::jobs::Kind;
use super::{Editor, simulation};
use crate::error::Result;
use crate::formats::Imported;
use crate::mannequin::{self, Reading, poses};
use crate::ops;
use crate::render::view::Subject;
use crate::scene::{Body, Edit, Goal, Measurements, Pose, Scene};
use bevy::prelude::Resource;
use std::path::PathBuf;

/// What is being done to the mannequin, in the properties or on the figure itself.
#[derive(Resource, Default)]
pub(super) struct BodyEdits {
    /// The joints are shown, and not the tapes.
    pub is_posing: bool,
    /// They wait while a drag goes on and while the mannequin is made.
    pub measurements: Option<Measurements>,
    /// The measurement whose field is under the pointer.
    pub pointed_at: Option<&'static str>,
    /// It waits while a dressed figure's joint is dragged.
    pub pose: Option<Pose>,
    pub bone: Option<usize>,
    pub is_one_sided: bool,
    /// What Play plays, if not the walk.
    pub clip: Option<usize>,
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
    change_body(editor, move || ops::bodies::body_from(&source, Reading::default()));
}

/// The outfit is carried over to it.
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
            // The designer went on working meanwhile.
            dress(editor, Box::new(|| Ok(body)));
        } else if editor.edit(edit) {
            editor.selection.subject = Subject::Body;
            editor.body_edits.bone = None;
            editor.body_edits.clip = None;
            let height = |body: &Option<Body>| body.as_ref().map_or(0.0, |body| body.rest.bounds().max.y);
            if (height(&before.body) - height(&body.value)).abs() > 0.06 {
                editor.panels.frame(Subject::Scene);
            }
            editor.notices.warn(&body.warnings);
        }
    });
}

/// The mannequin is made once the drag is over.
pub(super) fn remeasure(editor: &mut Editor, measurements: Measurements, is_dragging: bool) {
    let measurements = measurements.clamped();
    editor.body_edits.measurements = Some(measurements);
    if !is_dragging && editor.scene().body.as_ref().is_some_and(|body| body.measurements != Some(measurements)) {
        change_body(editor, move || Ok(Imported::clean(Some(mannequin::generate("Made to measure", measurements)?))));
    }
}

/// One of the named poses, or of the body's own animations.
pub(super) fn strike_pose(editor: &mut Editor, name: &str) {
    let goal = editor.scene().body.as_ref().map_or(Ok(Goal::Walk), |body| poses::named(body, name));
    if let Some(goal) = editor.notices.or_tell(goal) {
        head_for(editor, goal);
    }
}

pub(super) fn head_for(editor: &mut Editor, goal: Goal) {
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

/// A bare figure follows the drag. A dressed one sets off when it is over.
pub(super) fn bend(editor: &mut Editor, bone: usize, pose: Pose, is_dragging: bool) {
    let Some(mut figure) = editor.scene().body.as_ref().and_then(poses::Poser::new) else { return };
    figure.pose = pose;
    if !editor.body_edits.is_one_sided {
        figure.mirror(bone);
    }
    let (pose, is_dressed) = (figure.grounded(), editor.scene().worn().any(|garment| garment.drape.is_some()));
    editor.body_edits.pose = (is_dragging && is_dressed).then(|| pose.clone());
    if editor.body_edits.pose.is_none() {
        head_for(editor, Goal::Pose(pose));
    }
}
