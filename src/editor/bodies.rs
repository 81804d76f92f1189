//! Changing the mannequin and its pose.

use super::Editor;
use super::jobs::Kind;
use crate::error::Result;
use crate::formats::Imported;
use crate::mannequin::{self, Reading, poses};
use crate::ops::bodies;
use crate::render::view::Subject;
use crate::scene::{Body, Edit, Goal, Measurements, Pose};
use std::path::PathBuf;

/// What is being done to the mannequin, in the properties or on the figure itself.
#[derive(Default)]
pub(super) struct Fitter {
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

impl Editor {
    /// `source` is a preset's name, `none`, a mesh or a file of measurements.
    pub(super) fn choose_body(&mut self, source: PathBuf) {
        self.fitter.is_posing = false;
        self.change_body(move || bodies::body_from(&source, Reading::default()));
    }

    /// The outfit is carried over to it.
    pub(super) fn change_body(&mut self, make: impl FnOnce() -> Result<Imported<Option<Body>>> + Send + 'static) {
        self.dress(Box::new(make));
    }

    fn dress(&mut self, make: Box<dyn FnOnce() -> Result<Imported<Option<Body>>> + Send>) {
        self.store_drapes();
        let scene = self.scene().clone();
        let work = move |_: &_| {
            let body = make()?;
            Ok((bodies::change_body(&scene, body.value.clone())?, body, scene))
        };
        self.jobs.start(Kind::Body, "Making the mannequin".to_owned(), work, |editor, (edit, body, before)| {
            if *editor.scene() != before {
                // The designer went on working meanwhile.
                editor.dress(Box::new(|| Ok(body)));
            } else if editor.edit(edit) {
                (editor.selection, editor.fitter.bone, editor.fitter.clip) = (Subject::Body, None, None);
                let height = |body: &Option<Body>| body.as_ref().map_or(0.0, |body| body.rest.bounds().max.y);
                if (height(&before.body) - height(&body.value)).abs() > 0.06 {
                    editor.panels.frame(Subject::Scene);
                }
                editor.warn(&body.warnings);
            }
        });
    }

    /// The mannequin is made once the drag is over.
    pub(super) fn remeasure(&mut self, measurements: Measurements, is_dragging: bool) {
        let measurements = measurements.clamped();
        self.fitter.measurements = Some(measurements);
        if !is_dragging && self.scene().body.as_ref().is_some_and(|body| body.measurements != Some(measurements)) {
            self.change_body(move || Ok(Imported::clean(Some(mannequin::generate("Made to measure", measurements)?))));
        }
    }

    /// One of the named poses, or of the body's own animations.
    pub(super) fn strike_pose(&mut self, name: &str) {
        let goal = self.scene().body.as_ref().map_or(Ok(Goal::Walk), |body| poses::named(body, name));
        if let Some(goal) = self.or_tell(goal) {
            self.head_for(goal);
        }
    }

    pub(super) fn head_for(&mut self, goal: Goal) {
        self.fitter.clip = match goal {
            Goal::Clip(clip) => Some(clip),
            Goal::Walk => None,
            Goal::Pose(_) => self.fitter.clip,
        };
        self.store_drapes();
        if self.edit(Edit::SetGoal(Some(goal))) && !self.simulation.is_running() && self.has_goal() {
            self.start_simulating();
        }
    }

    pub(super) fn has_goal(&self) -> bool {
        self.scene().body.as_ref().is_some_and(|body| body.goal.is_some())
    }

    /// The pose that the joints' handles and angles show.
    pub(super) fn wanted_pose(&self) -> Pose {
        let body = self.shown.body.as_ref();
        self.fitter.pose.clone().or(body.map(|body| body.final_pose().clone())).unwrap_or_default()
    }

    /// A bare figure follows the drag. A dressed one sets off when it is over.
    pub(super) fn bend(&mut self, bone: usize, pose: Pose, is_dragging: bool) {
        let Some(mut figure) = self.scene().body.as_ref().and_then(poses::Poser::new) else { return };
        figure.pose = pose;
        if !self.fitter.is_one_sided {
            figure.mirror(bone);
        }
        let (pose, is_dressed) = (figure.grounded(), self.scene().worn().any(|garment| garment.drape.is_some()));
        self.fitter.pose = (is_dragging && is_dressed).then(|| pose.clone());
        if self.fitter.pose.is_none() {
            self.head_for(Goal::Pose(pose));
        }
    }
}
