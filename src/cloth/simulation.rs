//! The state of the live simulation, and which edits start or disturb it.
//!
//! While the cloth moves the document keeps its old drapes, and the new ones are here. Stopping stores them in one
//! edit.

use super::Pull;
use super::simulator::Simulator;
use super::verdict::Finding;
use crate::app::Tasks;
use crate::error::Result;
use crate::pattern::loads;
use crate::scene::{Body, DetailKind, Drape, Edit, Garment, GarmentId, MapKind, PanelPoint, Scene};
use bevy::prelude::Resource;
use std::sync::Arc;

/// A lighter trim than this, in kilograms, does not change the drape enough to be worth simulating for.
const NOTICEABLE_WEIGHT: f32 = 0.02;

#[derive(Resource, Default)]
pub(crate) struct Simulation {
    run: Option<Run>,
    /// The run began, ended or was given another scene, and the simulator has yet to follow.
    needs_restart: bool,
    pub pull: Option<Pull>,
    simulator: Simulator,
}

#[derive(Default)]
struct Run {
    /// Its result belongs to the last undo step, as it does when an edit started the run.
    joins_last_step: bool,
    body: Option<Body>,
    drapes: Vec<(GarmentId, Arc<Drape>)>,
    /// The garment whose seams are still open.
    unfinished: Option<GarmentId>,
    activity: String,
    /// The verdict on a run that has come to rest, or why it failed.
    outcome: Option<Result<Vec<Finding>>>,
}

impl Run {
    fn worth_keeping(&self) -> Vec<(GarmentId, Arc<Drape>)> {
        self.drapes.iter().filter(|(id, _)| Some(*id) != self.unfinished).cloned().collect()
    }
}

impl Simulation {
    pub fn is_running(&self) -> bool {
        self.run.is_some()
    }

    /// Whether another frame is needed to act on a change.
    pub fn needs_frame(&self) -> bool {
        self.needs_restart || self.run.as_ref().is_some_and(|run| run.outcome.is_some())
    }

    /// Whether a run is going that would leave no step to undo if it stopped now.
    pub fn is_blank(&self) -> bool {
        self.run
            .as_ref()
            .is_some_and(|run| !run.joins_last_step && run.worth_keeping().is_empty() && run.body.is_none())
    }

    pub fn activity(&self) -> Option<&str> {
        self.run.as_ref().map(|run| if run.activity.is_empty() { "Preparing" } else { &run.activity })
    }

    /// Starts a run that the designer asked for, or makes the one that is going into such a run.
    pub fn start(&mut self) {
        self.needs_restart |= self.run.is_none();
        self.run.get_or_insert_default().joins_last_step = false;
    }

    /// Ends the run and forgets what it did.
    pub fn abandon(&mut self) {
        self.run = None;
        self.pull = None;
        self.needs_restart = true;
    }

    /// Returns how the run ended, once. The caller then stores its results and abandons it.
    pub fn take_outcome(&mut self) -> Option<Result<Vec<Finding>>> {
        let outcome = self.run.as_mut()?.outcome.take()?;
        // The cloth may have come to rest just as it was edited or taken hold of.
        self.needs_restart |= self.pull.is_some();
        (outcome.is_err() || !self.needs_restart).then_some(outcome)
    }

    /// The edits that store the cloth and the body as they are now, each with whether it joins the last undo step.
    pub fn results(&mut self) -> Vec<(Edit, bool)> {
        let Some(run) = &mut self.run else { return Vec::new() };
        let drapes = Some(run.worth_keeping()).filter(|drapes| !drapes.is_empty()).map(Edit::StoreDrapes);
        let edits = drapes.into_iter().chain(run.body.clone().map(Edit::StorePose));
        edits.map(|edit| (edit, std::mem::replace(&mut run.joins_last_step, true))).collect()
    }

    /// The scene with the cloth where it is now, but for a garment that is still being sewn.
    pub fn applied_to(&self, scene: &Scene) -> Scene {
        let mut scene =
            Scene { body: scene.body.as_ref().map(|body| self.moved(body).unwrap_or(body.clone())), ..scene.clone() };
        for garment in &mut scene.garments {
            if let Some((drape, false)) = self.moving(garment.id) {
                garment.drape = Some(drape);
            }
        }
        scene
    }

    /// A garment's drape in the run, and whether its seams are still open.
    pub(super) fn moving(&self, id: GarmentId) -> Option<(Arc<Drape>, bool)> {
        let run = self.run.as_ref()?;
        let (_, drape) = run.drapes.iter().find(|(other, _)| *other == id)?;
        Some((drape.clone(), run.unfinished == Some(id)))
    }

    /// The body in the pose that the run has taken it to, if it has moved it.
    pub(super) fn moved(&self, stored: &Body) -> Option<Body> {
        let moved = self.run.as_ref()?.body.as_ref()?;
        let mut body = stored.clone();
        body.catch_up_with(moved);
        Some(body)
    }

    /// Takes an edit on board: a run is restarted with it, and cloth at rest is set going by one that would move it.
    ///
    /// This is called with the edit, and does not wait for the sync. The drape that follows is part of the edit's undo
    /// step, and a drape that the edit has outdated must be dropped before anything can save it.
    pub fn follow_edit(&mut self, before: &Scene, scene: &Scene) {
        // These change a run that is going, but start none.
        let manner =
            |scene: &Scene| scene.worn().map(|garment| (garment.is_frozen, garment.wearing.hem)).collect::<Vec<_>>();
        self.needs_restart |= self.run.is_some() && manner(before) != manner(scene);
        if moves_alike(before, scene) {
            return;
        }
        let goal = |scene: &Scene| scene.body.as_ref().and_then(|body| body.goal.clone());
        if let Some(run) = &mut self.run {
            let drape_in = |scene: &Scene, id| scene.garment(id).map(|garment| garment.drape.as_ref().map(Arc::as_ptr));
            let is_same_body = unstyled(before) == unstyled(scene);
            run.body.take_if(|_| !is_same_body);
            run.drapes.retain(|&(id, _)| is_same_body && drape_in(before, id) == drape_in(scene, id));
            self.needs_restart = true;
            if scene.worn().next().is_none() && goal(scene).is_none() {
                self.abandon();
            }
            return;
        }
        let has_new_goal = goal(scene).is_some() && goal(scene) != goal(before);
        let is_drape_disturbed = before.worn().map(|garment| garment.id).eq(scene.worn().map(|garment| garment.id))
            && scene.worn().any(|garment| !garment.is_frozen && !garment.is_as_modelled())
            && before.worn().all(|garment| garment.drape.is_some());
        if has_new_goal || is_drape_disturbed {
            self.run = Some(Run { joins_last_step: true, ..Run::default() });
            self.needs_restart = true;
        }
    }

    /// Tells the simulator what is wanted of it, and takes up its newest frame.
    pub(super) fn advance(&mut self, scene: &Scene, tasks: &Tasks) {
        if std::mem::take(&mut self.needs_restart) {
            let start = self.applied_to(scene);
            match &mut self.run {
                Some(run) => {
                    run.outcome = None;
                    self.simulator.start(if run.joins_last_step { start.with_models_frozen() } else { start }, tasks);
                }
                None => self.simulator.stop(),
            }
        }
        let (Some(result), Some(run)) = (self.simulator.exchange(self.pull), &mut self.run) else { return };
        match result {
            Ok(frame) => {
                run.body =
                    frame.body.filter(|moved| scene.body.as_ref().is_some_and(|stored| stored.pose != moved.pose));
                run.drapes = frame.drapes;
                run.unfinished = frame.unfinished;
                run.activity = frame.activity;
                run.outcome = frame.settled.then_some(Ok(frame.findings));
            }
            Err(error) => run.outcome = Some(Err(error)),
        }
    }
}

/// Whether the two scenes would drape alike.
fn moves_alike(a: &Scene, b: &Scene) -> bool {
    (unstyled(a), &a.props, a.spacing_mm, a.solver, a.floor, a.wind)
        == (unstyled(b), &b.props, b.spacing_mm, b.solver, b.floor, b.wind)
        && a.worn().count() == b.worn().count()
        && a.worn().zip(b.worn()).all(|(a, b)| hangs_alike(a, b))
}

/// The body as cloth meets it.
fn unstyled(scene: &Scene) -> Option<crate::scene::Body> {
    scene.body.clone().map(|body| crate::scene::Body { styling: Default::default(), ..body })
}

fn hangs_alike(a: &Garment, b: &Garment) -> bool {
    let stiffening = |garment: &Garment| {
        let mut maps = garment.maps.clone();
        maps.retain(|key, _| garment.rigidity.stiffens && key.0 == MapKind::Rigidity);
        maps
    };
    let unstitched = |garment: &Garment| {
        let mut pattern = crate::scene::Pattern::clone(&garment.pattern);
        pattern.details.retain(|detail| detail.kind != DetailKind::Topstitching);
        pattern.details.iter_mut().for_each(|detail| detail.topstitch = None);
        pattern
    };
    let closures = |garment: &Garment| {
        let fastening = garment.trims.iter().filter(|trim| trim.closure.is_some());
        fastening.map(|trim| (trim.closure.clone(), trim.arrangement.clone())).collect::<Vec<_>>()
    };
    (a.id, &a.drape, &a.pins) == (b.id, &b.drape, &b.pins)
        && (a.pattern == b.pattern || unstitched(a) == unstitched(b))
        && closures(a) == closures(b)
        && a.pattern.details.iter().all(|detail| a.fabric_of(detail.id).feel() == b.fabric_of(detail.id).feel())
        && a.pattern.panels.iter().all(|panel| a.fabric_of(panel.id).feel() == b.fabric_of(panel.id).feel())
        && stiffening(a) == stiffening(b)
        && (a.trims == b.trims || heavy_trims(a, b) == heavy_trims(b, a))
}

/// The loads of those of a garment's trims that the other garment lacks, if they are heavy enough to be seen.
fn heavy_trims(garment: &Garment, other: &Garment) -> Vec<(Vec<PanelPoint>, f32)> {
    let own = garment.trims.iter().filter(|trim| !other.trims.contains(trim));
    own.map(|trim| loads::of(trim, garment)).filter(|&(_, kilograms)| kilograms > NOTICEABLE_WEIGHT).collect()
}
