//! From loose panels to cloth at rest: sew, hang, settle, refine and settle again.

mod forecast;
mod hand;
mod sheets;
mod state;
#[cfg(feature = "app")]
pub(crate) mod trial;

pub(crate) use hand::Pull;

use super::rest::RestWatch;
use super::sewing::{self, Plan, Sewing};
use super::solver::{Constraints, FRAME, Solver, TargetConstraint};
use super::verdict::Verdict;
use crate::error::{Error, Result};
use crate::mannequin::{furniture::Pedestal, motion::Motion};
use crate::progress::Estimate;
use crate::scene::{Body, DRAFT_SPACING_MM, Drape, Edit, Garment, GarmentId, GarmentMesh, Scene};
use forecast::Forecast;
use state::DrapeState;
use std::collections::BTreeMap;
use std::sync::Arc;

const HANGING_FRAMES: u32 = 50;
/// A stage that would be over goes on for up to this many frames in all while crossed cloth is still coming apart.
const MAX_UNTANGLING_FRAMES: u32 = 240;
/// The rough drape is refined once it moves less than this many times what counts as rest.
const ROUGH_TOLERANCE: f32 = 8.0;
const MAX_ROUGH_FRAMES: u32 = 150;
/// [`drape`] gives up on rest after this many frames at the final spacing.
const MAX_FRAMES: u32 = 720;

enum Stage {
    /// The newest garment's panels are drawn together with no weight.
    Sewing { sewing: Sewing, plan: Plan, mesh: Arc<GarmentMesh> },
    /// The garment's seams are welded and it has weight, but temporary pins still hold it up.
    Hanging(Vec<TargetConstraint>),
    /// The temporary pins are released and the true fabric is used, still on the coarse sewing mesh.
    Rough,
    /// The body changes pose or plays a motion.
    Moving(Box<Motion>),
    /// The cloth runs at the scene's spacing until it rests.
    Settling,
}

/// A simulation of the garments that a scene shows. Any without a drape are sewn first, inside out.
pub(crate) struct Draping {
    state: DrapeState,
    stage: Stage,
    solver: Solver,
    frames: u32,
    rest: RestWatch,
    pull: Option<Pull>,
    /// How many times a walk or an animation is played.
    pub cycles: f32,
    /// For each garment by name, the widest gap in metres that was left in a seam when it was welded.
    forced_seams: BTreeMap<String, f32>,
    forecast: Forecast,
    estimate: Estimate,
}

impl Draping {
    /// Starts a simulation, which runs on all the threads of the current pool.
    pub fn new(scene: &Scene) -> Result<Self> {
        let mut state = DrapeState::of(scene);
        if state.garments.is_empty() {
            return Err(Error::new("there is no garment to drape; add one first"));
        }
        let (stage, solver) = match state.next_task()? {
            Some(task) => task,
            None => state.settle()?,
        };
        state.assemble()?;
        let mut draping = Self {
            state,
            stage,
            solver,
            frames: 0,
            rest: RestWatch::default(),
            pull: None,
            cycles: f32::INFINITY,
            forced_seams: BTreeMap::new(),
            forecast: Forecast::default(),
            estimate: Estimate::start(),
        };
        draping.plan_ahead();
        Ok(draping)
    }

    /// What is going on, for people to read.
    pub fn activity(&self) -> String {
        match self.stage {
            Stage::Sewing { .. } => format!("Sewing {}", self.state.garments[self.state.newest].name),
            Stage::Hanging(_) | Stage::Rough => "Draping".to_owned(),
            Stage::Moving(ref motion) => if motion.is_a_loop() { "Playing" } else { "Changing pose" }.to_owned(),
            Stage::Settling => "Settling".to_owned(),
        }
    }

    /// The activity, with the share that is done and the time left. Cloth that is played with or blown about has no end.
    pub fn progress(&mut self) -> String {
        let activity = self.activity();
        let is_playing = matches!(&self.stage, Stage::Moving(motion) if motion.is_a_loop());
        if is_playing || self.pull.is_some() || self.solver.conditions.wind != glam::Vec3::ZERO {
            self.estimate = Estimate::start();
            self.forecast = Forecast::default();
            return activity;
        }
        match self.forecast.fraction(self.frames) {
            Some(fraction) => self.estimate.describe(&activity, fraction),
            None if self.forecast.is_planned() => format!("{activity}, which is taking longer than usual"),
            None => activity,
        }
    }

    pub fn body(&self) -> Option<&Body> {
        self.state.body.as_ref()
    }

    /// Whether every garment has been sewn and has hung, so that only settling is left.
    pub fn is_put_on(&self) -> bool {
        matches!(self.stage, Stage::Settling)
    }

    pub fn is_settled(&self) -> bool {
        matches!(self.stage, Stage::Settling)
            && self.pull.is_none()
            && self.rest.is_within(1.0)
            && !self.solver.is_untangling()
    }

    /// What the designer should know about the drape as it is now.
    pub fn verdict(&self) -> Verdict {
        let mut verdict = Verdict::of(&Scene { garments: self.garments(), ..Scene::new(self.state.body.clone()) });
        // A forced seam matters only if it left the cloth crossed. If it left it stretched, that has a warning of its
        // own.
        let forced = self.forced_seams.iter().filter(|&(_, &gap)| verdict.crossings > 0 && gap > sewing::NEARLY_CLOSED);
        let forced = forced.map(|(name, gap)| {
            let mm = 1000.0 * gap;
            format!("{name}: a seam had to be forced shut across {mm:.0} mm, with cloth or the body in its way").into()
        });
        verdict.findings.extend(forced);
        verdict
    }

    /// Starts or moves a drag on the cloth, or ends it with `None`.
    #[cfg(any(feature = "app", test))]
    pub fn set_pull(&mut self, pull: Option<Pull>) {
        if std::mem::replace(&mut self.pull, pull) != pull {
            self.rest = RestWatch::default();
        }
    }

    /// The garments' drapes as they are now. One that is being sewn has a mesh with open seams.
    pub fn drapes(&self) -> Vec<(GarmentId, Arc<Drape>)> {
        let sheets = self.sheets_now();
        self.state.wholes.iter().filter_map(|whole| Some((whole.garment.id, whole.drape(&sheets)?))).collect()
    }

    fn garments(&self) -> Vec<Garment> {
        let sheets = self.sheets_now();
        self.state.wholes.iter().map(|whole| Garment { drape: whole.drape(&sheets), ..whole.garment.clone() }).collect()
    }

    fn sheets_now(&self) -> Vec<Garment> {
        let mut sheets = self.state.garments.clone();
        for (layer, (place, _, drape)) in
            self.state.simulated().enumerate().filter(|(_, (_, sheet, _))| !sheet.is_frozen)
        {
            let positions = self.solver.model().positions_of(layer);
            sheets[place].drape =
                Some(Arc::new(Drape { mesh: drape.mesh.clone(), positions, settled: self.is_settled() }));
        }
        sheets
    }

    /// The garment that is being put on, if any. Some of its seams are still open, so its drape should not be stored.
    #[cfg(feature = "app")]
    pub fn unfinished(&self) -> Option<GarmentId> {
        let whole = self.state.whole_of(&self.state.garments[self.state.newest]);
        (matches!(self.stage, Stage::Sewing { .. }) || whole.is_partly_on()).then_some(whole.garment.id)
    }

    /// Advances a sixtieth of a second.
    pub fn step(&mut self) -> Result<()> {
        if let Stage::Sewing { sewing, .. } = &mut self.stage {
            sewing.prepare(&self.solver.model().positions, self.state.obstacles.body.as_deref(), FRAME);
        }
        if let (Stage::Moving(motion), Some(body), Some(skin)) =
            (&mut self.stage, &mut self.state.body, &mut self.solver.conditions.obstacles.skin)
        {
            let mut moved = body.clone();
            if !motion.is_over(self.cycles) {
                motion.advance(&mut moved, FRAME);
            }
            skin.go(&body.mesh.positions, &moved.mesh.positions, FRAME);
            body.catch_up_with(&moved);
            let obstacles = &mut self.solver.conditions.obstacles;
            if obstacles.pedestal.is_none() && motion.is_over(self.cycles) {
                obstacles.pedestal = Pedestal::under(body);
                obstacles.pedestal_drop = obstacles.pedestal.map_or(0.0, Pedestal::height);
            }
        }
        let mut hand = self.hand();
        let mut pulls: Vec<&mut dyn Constraints> = match &mut self.stage {
            Stage::Sewing { sewing, .. } => sewing.constraints().into(),
            Stage::Hanging(pins) => vec![pins],
            Stage::Rough | Stage::Moving(_) | Stage::Settling => Vec::new(),
        };
        pulls.push(&mut hand);
        self.solver.step(&mut pulls)?;
        self.frames += 1;
        self.forecast.count_frame();
        self.rest.observe(&self.solver.model().positions);
        let is_untangled = !self.solver.is_untangling() || self.frames >= MAX_UNTANGLING_FRAMES;
        let is_over = match &self.stage {
            Stage::Sewing { sewing, .. } => sewing.is_over(&self.solver.model().positions),
            Stage::Hanging(_) => self.frames >= HANGING_FRAMES && is_untangled,
            Stage::Rough => (self.frames >= MAX_ROUGH_FRAMES || self.rest.is_within(ROUGH_TOLERANCE)) && is_untangled,
            Stage::Moving(motion) => {
                motion.is_over(self.cycles) && self.solver.conditions.obstacles.pedestal_drop == 0.0
            }
            Stage::Settling => false,
        };
        if is_over { self.next_stage() } else { Ok(()) }
    }

    fn hand(&self) -> Vec<TargetConstraint> {
        let constraints = |pull: Pull| {
            let whole = self.state.wholes.iter().find(|whole| whole.garment.id == pull.garment)?;
            let (garment, vertex) = whole.locate(pull.vertex)?;
            let layer = self.state.simulated().position(|(_, sheet, _)| sheet.id == garment)?;
            Some(Pull { garment, vertex, ..pull }.constraints(self.solver.model(), layer))
        };
        self.pull.and_then(constraints).unwrap_or_default()
    }

    fn next_stage(&mut self) -> Result<()> {
        self.state.garments = self.sheets_now();
        (self.stage, self.solver) = match &self.stage {
            Stage::Sewing { sewing, plan, mesh } => {
                let widest = self.forced_seams.entry(self.state.garments[self.state.newest].name.clone()).or_default();
                *widest = widest.max(sewing.widest_gap(&self.solver.model().positions));
                self.state.hang(plan, mesh)?
            }
            Stage::Hanging(_) => match self.state.sew_next()? {
                Some(sewing) => sewing,
                None if self.state.spacing_mm < DRAFT_SPACING_MM
                    || self.body().is_some_and(|body| body.goal.is_some()) =>
                {
                    (Stage::Rough, self.state.build_solver()?)
                }
                None => self.state.settle()?,
            },
            Stage::Rough | Stage::Moving(_) | Stage::Settling => {
                if let Stage::Moving(motion) = &self.stage {
                    if motion.is_a_loop()
                        && let Some(body) = &mut self.state.body
                    {
                        body.goal = None;
                    }
                    self.state.finish_motion();
                }
                self.state.next_task()?.map_or_else(|| self.state.settle(), Ok)?
            }
        };
        self.frames = 0;
        self.rest = RestWatch::default();
        self.pull = None;
        self.plan_ahead();
        self.state.assemble()
    }
}

pub(crate) struct Outcome {
    pub settled: bool,
    pub vertices: usize,
    /// The number of edges that pass through cloth.
    pub crossings: usize,
    pub warnings: Vec<String>,
}

/// Simulates the scene until it rests, and stores the drapes in it. `report` is called before each frame with the
/// current activity, and cancels the simulation if it returns an error.
pub(crate) fn drape(scene: &mut Scene, report: impl FnMut(&str) -> Result<()>) -> Result<Outcome> {
    drape_playing(scene, 1.0, report)
}

/// Like [`drape`], but a body whose goal is a motion plays it `cycles` times and then holds still.
pub(crate) fn drape_playing(
    scene: &mut Scene,
    cycles: f32,
    mut report: impl FnMut(&str) -> Result<()>,
) -> Result<Outcome> {
    let mut draping = Draping { cycles, ..Draping::new(scene)? };
    while !(draping.is_settled() || matches!(draping.stage, Stage::Settling) && draping.frames >= MAX_FRAMES) {
        report(&draping.progress())?;
        draping.step()?;
    }
    let (settled, drapes) = (draping.is_settled(), draping.drapes());
    let Verdict { crossings, findings } = draping.verdict();
    let mut warnings: Vec<String> = findings.into_iter().map(|finding| finding.text).collect();
    if !settled {
        warnings.push(format!("the cloth was still moving after {:.0} simulated seconds", MAX_FRAMES as f32 * FRAME));
    }
    let vertices = draping.solver.model().positions.len();
    scene.apply(Edit::StoreDrapes(drapes))?;
    if let Some(body) = draping.body() {
        [Edit::StorePose(body.clone()), Edit::SetGoal(None)].into_iter().try_for_each(|edit| scene.apply(edit))?;
    }
    Ok(Outcome { settled, vertices, crossings, warnings })
}
