//! Starting and stopping the cloth, and how that fits with edits and undo.
//!
//! While the cloth moves the scene keeps its old drapes. Stopping stores the new ones in one edit.

use super::{Editor, Notice};
use crate::cloth::Pull;
use crate::cloth::live::Simulator;
use crate::pattern::{loads, spots};
use crate::scene::{Body, Drape, Edit, Garment, GarmentId, MapKind, PanelPoint, Scene};
use std::sync::Arc;

#[derive(Default)]
pub(super) struct Simulation {
    run: Option<Run>,
    /// The simulator has yet to hear that the run began, ended or changed.
    pub is_news: bool,
    pub pull: Option<Pull>,
}

#[derive(Default)]
struct Run {
    /// An edit started it, so its result is part of that edit's step.
    follows_edit: bool,
    body: Option<Body>,
    drapes: Vec<(GarmentId, Arc<Drape>)>,
    unfinished: Option<GarmentId>,
    activity: String,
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

    /// Whether a run is going that would leave no step to undo if it stopped now.
    pub fn is_blank(&self) -> bool {
        self.run.as_ref().is_some_and(|run| !run.follows_edit && run.worth_keeping().is_empty() && run.body.is_none())
    }

    pub fn activity(&self) -> Option<&str> {
        self.run.as_ref().map(|run| if run.activity.is_empty() { "Preparing" } else { &run.activity })
    }

    pub fn moving(&self, id: GarmentId) -> Option<Arc<Drape>> {
        self.run.as_ref()?.drapes.iter().find(|(other, _)| *other == id).map(|(_, drape)| drape.clone())
    }

    pub fn move_body(&self, scene: &mut Scene) {
        if let (Some(body), Some(moved)) = (&mut scene.body, self.run.as_ref().and_then(|run| run.body.as_ref())) {
            body.catch_up_with(moved);
        }
    }

    /// The scene with the cloth where it is now, but for a garment that is still being sewn.
    pub fn applied_to(&self, scene: &Scene) -> Scene {
        let mut scene = scene.clone();
        self.move_body(&mut scene);
        for (id, drape) in self.run.iter().flat_map(Run::worth_keeping) {
            scene
                .garments
                .iter_mut()
                .filter(|garment| garment.id == id)
                .for_each(|garment| garment.drape = Some(drape.clone()));
        }
        scene
    }

    /// Ends the run and forgets what it did.
    pub fn abandon(&mut self) {
        (self.run, self.is_news, self.pull) = (None, true, None);
    }
}

/// Whether the two would drape alike.
fn moves_alike(a: &Scene, b: &Scene) -> bool {
    let bare = |scene: &Scene| {
        let feel = |garment: &Garment| {
            garment.pattern.panels.iter().map(|panel| garment.fabric_of(panel.id).feel()).collect::<Vec<_>>()
        };
        let worn = scene.worn().map(|garment| {
            let stiffening =
                garment.maps.iter().filter(|(key, _)| garment.rigidity.stiffens && key.0 == MapKind::Rigidity);
            let stiffening: Vec<_> = stiffening.map(|(&key, map)| (key, map.clone())).collect();
            (
                garment.id,
                garment.pattern.clone(),
                garment.drape.clone(),
                garment.pins.clone(),
                feel(garment),
                stiffening,
            )
        });
        (
            worn.collect::<Vec<_>>(),
            scene.body.clone(),
            scene.props.clone(),
            scene.spacing_mm,
            scene.solver,
            scene.floor,
            scene.wind,
        )
    };
    let weigh_alike = |(a, b): (&Garment, &Garment)| a.trims == b.trims || heavy_trims(a, b) == heavy_trims(b, a);
    bare(a) == bare(b) && a.worn().zip(b.worn()).all(weigh_alike)
}

/// Where the weight is of those of a garment's trims that the other lacks, if it is enough to be seen.
fn heavy_trims(garment: &Garment, other: &Garment) -> Vec<(Vec<PanelPoint>, f32)> {
    const NOTICEABLE_KILOGRAMS: f32 = 0.02;
    let own = garment.trims.iter().filter(|trim| !other.trims.contains(trim));
    own.map(|trim| loads::of(trim, &garment.pattern))
        .filter(|&(_, kilograms)| kilograms > NOTICEABLE_KILOGRAMS)
        .collect()
}

impl Editor {
    pub(super) fn start_simulating(&mut self) {
        let is_idle = self.scene().worn().next().is_none() && !self.has_goal();
        let loose = self.scene().worn().filter(|garment| garment.drape.is_none() && self.scene().body.is_some());
        let parked = loose.flat_map(|garment| &garment.pattern.panels).find(|panel| spots::is_parked(panel)).cloned();
        if let Some(panel) = parked {
            return self
                .warn(&[format!("\"{}\" has no place on the figure yet. Arrange it (A), or delete it.", panel.name)]);
        }
        match &mut self.simulation.run {
            _ if is_idle => {
                self.notice =
                    Some(Notice::Warning("There is nothing to simulate. Add a garment from the library.".to_owned()));
            }
            Some(run) => run.follows_edit = false,
            None => (self.simulation.run, self.simulation.is_news, self.notice) = (Some(Run::default()), true, None),
        }
    }

    pub(super) fn stop_simulating(&mut self) {
        self.store_drapes();
        if self.simulation.is_running() && self.scene().body.as_ref().is_some_and(Body::is_playing) {
            let paused = self.history.amend(Edit::SetGoal(None));
            self.or_tell(paused);
        }
        self.simulation.abandon();
        self.refresh();
    }

    /// Puts the cloth and the body into the scene as they are now. The run goes on.
    pub(super) fn store_drapes(&mut self) {
        let Some(run) = &mut self.simulation.run else { return };
        let drapes = Some(run.worth_keeping()).filter(|drapes| !drapes.is_empty()).map(Edit::StoreDrapes);
        let pose = run.body.clone().map(Edit::StorePose);
        let store = |edit: Edit| match std::mem::replace(&mut run.follows_edit, true) {
            true => self.history.amend(edit),
            false => self.history.apply(edit, None),
        };
        let result = drapes.into_iter().chain(pose).try_for_each(store);
        self.or_tell(result);
    }

    /// A run takes an edit on board. Cloth at rest is set going by one that would move it.
    pub(super) fn follow_edit(&mut self, before: &Scene) {
        let (scene, simulation) = (self.history.scene(), &mut self.simulation);
        // These change a run that is going, but start none.
        let manner =
            |scene: &Scene| scene.worn().map(|garment| (garment.is_frozen, garment.wearing.hem)).collect::<Vec<_>>();
        simulation.is_news |= simulation.run.is_some() && manner(before) != manner(scene);
        if moves_alike(before, scene) {
            return;
        }
        let drape_in = |scene: &Scene, id| scene.garment(id).map(|garment| garment.drape.as_ref().map(Arc::as_ptr));
        let same_garments = before.worn().map(|garment| garment.id).eq(scene.worn().map(|garment| garment.id));
        let goal = |scene: &Scene| scene.body.as_ref().and_then(|body| body.goal.clone());
        let sets_off = goal(scene).is_some() && goal(scene) != goal(before);
        match &mut simulation.run {
            Some(_) if scene.worn().next().is_none() && goal(scene).is_none() => simulation.abandon(),
            Some(run) => {
                run.body.take_if(|_| before.body != scene.body);
                run.drapes.retain(|&(id, _)| before.body == scene.body && drape_in(before, id) == drape_in(scene, id));
                simulation.is_news = true;
            }
            None if sets_off
                || same_garments
                    && scene.worn().any(|garment| !garment.is_frozen && !garment.is_as_modelled())
                    && before.worn().all(|garment| garment.drape.is_some()) =>
            {
                (simulation.run, simulation.is_news) = (Some(Run { follows_edit: true, ..Run::default() }), true);
            }
            None => {}
        }
    }

    /// Tells the simulator what is wanted of it, and takes up its newest frame.
    pub(super) fn exchange_with(&mut self, simulator: &mut Simulator) {
        if std::mem::take(&mut self.simulation.is_news) {
            let scene = self.simulation.applied_to(self.history.scene());
            simulator.restart(
                self.simulation
                    .run
                    .as_ref()
                    .map(|run| if run.follows_edit { scene.with_models_frozen() } else { scene }),
            );
        }
        simulator.pull(self.simulation.pull);
        let Some(result) = simulator.frame.take() else { return };
        let (Some(frame), Some(run)) = (self.or_tell(result), &mut self.simulation.run) else {
            return self.stop_simulating();
        };
        (run.drapes, run.unfinished, run.activity) = (frame.drapes, frame.unfinished, frame.activity);
        let stored = self.history.scene().body.as_ref();
        run.body = frame.body.filter(|moved| stored.is_some_and(|stored| stored.pose != moved.pose));
        if !frame.settled {
            self.refresh();
        } else if self.simulation.pull.is_some() {
            // The cloth came to rest just as it was taken hold of.
            self.simulation.is_news = true;
        } else {
            self.stop_simulating();
            self.warn(&frame.warnings);
        }
    }
}
