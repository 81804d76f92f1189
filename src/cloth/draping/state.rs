//! The state that lasts through a drape, and the solver that is built from it for each stage.

use super::Stage;
use crate::cloth::material::Material;
use crate::cloth::model::{Layer, Model};
use crate::cloth::moving_skin::MovingSkin;
use crate::cloth::obstacles::Obstacles;
use crate::cloth::sewing::{self, Plan, SEWING_MASS_SCALE, Sewing, TemporaryPin};
use crate::cloth::solver::{Conditions, Solver, TargetConstraint};
use crate::error::Result;
use crate::layers::untangled;
use crate::mannequin::motion::Motion;
use crate::pattern::{arrange, transfer::transfer, triangulate::triangulate};
use crate::scene::{
    Body, DRAFT_SPACING_MM, Drape, Garment, GarmentMesh, Goal, Hem, Panel, Pose, Scene, SolverKind, Wearing,
};
use glam::Vec3;
use std::sync::Arc;

/// Speed of stretch waves, in m/s, to which cloth is softened during sewing and hanging, to allow longer time steps.
const SOFT_WAVE_SPEED: f32 = 45.0;
/// Clearance in metres added between the body and a garment for each garment under it. The body then bears the squeeze
/// of a tight outer garment, which contact between cloth is too soft for.
const LAYER_CLEARANCE: f32 = 0.003;
/// Drag rate in 1/s while the body moves. It is about that of still air.
const MOVING_DAMPING: f32 = 2.5;
/// Speed limit while the body moves, in m/s. Cloth that is held below the speed of a limb cannot keep up with it.
const MOVING_TOP_SPEED: f32 = 4.0;
/// Drag rates in 1/s while a garment is sewn and while it hangs. Only the outcome of these stages matters, so they are
/// damped more than settling is.
const SEWING_DAMPING: f32 = 7.0;
const HANGING_DAMPING: f32 = 6.0;

/// The garments and their surroundings. Each garment has its drape from the start of the current stage, or none if it
/// is still to be sewn.
pub(super) struct DrapeState {
    pub garments: Vec<Garment>,
    pub obstacles: Obstacles,
    pub body: Option<Body>,
    /// Ready-made garments that wait for the body to come back to the pose that they were modelled on.
    waiting: Vec<Garment>,
    figure_height: Option<f32>,
    pub spacing_mm: f32,
    wind: Vec3,
    solver: SolverKind,
    /// The index in `garments` of the garment that is being sewn or hung.
    pub newest: usize,
    /// Whether that garment is simulated alone, as it is during sewing. A seam that closed through another garment
    /// would catch a fold.
    is_alone: bool,
    /// The number of times that garment has come out tangled and been sewn again.
    pub attempt: u32,
}

impl Layer<'_> {
    /// Caps the layer's stiffness for sewing and hanging, and multiplies its friction by `grip`.
    fn soften(&mut self, grip: f32) {
        for material in &mut self.materials {
            *material = Material { friction: material.friction * grip, ..material.softened(SOFT_WAVE_SPEED) };
        }
    }
}

impl DrapeState {
    pub fn of(scene: &Scene) -> Self {
        let mut scene = scene.clone();
        let (is_posed, will_move) =
            scene.body.as_ref().map_or((false, false), |body| (!body.pose.is_rest(), body.goal.is_some()));
        let mut waiting = Vec::new();
        for garment in scene.garments.iter_mut().filter(|garment| garment.visible) {
            garment.is_frozen &= !will_move;
            if is_posed && garment.is_as_modelled() {
                waiting.push(garment.clone());
                garment.drape = None;
            }
        }
        Self {
            garments: untangled(&scene),
            waiting,
            body: scene.body.clone(),
            obstacles: Obstacles::of(&scene),
            figure_height: scene.body.as_ref().map(Body::stature),
            spacing_mm: scene.spacing_mm,
            wind: scene.wind,
            solver: scene.solver,
            newest: 0,
            is_alone: false,
            attempt: 0,
        }
    }

    /// The garments that are being simulated, each with its index in `garments` and its drape.
    pub fn simulated(&self) -> impl Iterator<Item = (usize, &Garment, &Arc<Drape>)> {
        let garments = self.garments.iter().enumerate().filter(|&(place, _)| !self.is_alone || place == self.newest);
        garments.filter_map(|(place, garment)| Some((place, garment, garment.drape.as_ref()?)))
    }

    /// Resolves the order of the layers if they are tangled or if a hem is not simply layered. Garments are sewn in the
    /// order of the list, so a hem can be tucked in only afterwards.
    pub fn order_layers(&mut self, is_tangled: bool) {
        if is_tangled || self.garments.iter().any(|garment| garment.wearing.hem != Hem::Layered) {
            self.garments = untangled(&Scene { garments: self.garments.clone(), ..Scene::new(self.body.clone()) });
        }
    }

    /// Starts the next stage that must come before settling: moving the body or sewing a garment. Returns `None` if
    /// there is none.
    pub fn next_task(&mut self) -> Result<Option<(Stage, Solver)>> {
        self.start_motion()?.map_or_else(|| self.sew_next(), |moving| Ok(Some(moving)))
    }

    pub fn newest_layer(&self) -> usize {
        self.simulated().filter(|&(place, ..)| place < self.newest).count()
    }

    /// Builds the model of the simulated garments. `adjust` may change each layer, given its index in `garments`.
    fn model<'a>(&'a self, adjust: impl Fn(usize, &mut Layer<'a>)) -> Model {
        let layer = |(place, garment, drape): (usize, &'a Garment, &'a Arc<Drape>)| {
            let clearance = LAYER_CLEARANCE * place.min(4) as f32 * f32::from(self.figure_height.is_some());
            let material = |panel: &Panel| {
                let material = Material::new(garment.fabric_of(panel.id), drape.mesh.spacing_mm / 1000.0);
                Material { solid_gap: material.solid_gap + clearance, ..material }
            };
            let materials = garment.pattern.panels.iter().map(material).collect();
            let mut layer = Layer { drape, pattern: &garment.pattern, materials, sewn_into: None };
            adjust(place, &mut layer);
            layer
        };
        let layers: Vec<_> = self.simulated().map(layer).collect();
        let mut model = Model::new(&layers);
        for (layer, (_, garment, drape)) in
            self.simulated().enumerate().filter(|&(layer, _)| layers[layer].sewn_into.is_none())
        {
            for (pin, (vertices, weights)) in
                garment.pins.iter().filter_map(|pin| Some((pin, drape.mesh.locate(pin.at)?)))
            {
                let vertex = vertices[weights.max_position()] as usize;
                let target = drape.positions[vertex] + pin.position - drape.blend(vertices, weights);
                model.vertices[model.index_of[layer][vertex] as usize].pin = Some(target);
            }
            for &vertex in model.index_of[layer].iter().filter(|_| garment.is_frozen) {
                model.vertices[vertex as usize].pin = Some(model.positions[vertex as usize]);
            }
        }
        model
    }

    fn conditions(&self) -> Conditions {
        let still_skin = self.obstacles.still_skin.clone().filter(|_| self.simulated().count() > 1);
        Conditions::for_garments(Obstacles { still_skin, ..self.obstacles.clone() })
    }

    /// Starts the body's motion, if it needs one: to its rest pose while a garment is still to be put on, and then to
    /// its goal.
    fn start_motion(&mut self) -> Result<Option<(Stage, Solver)>> {
        let is_dressed = self.garments.iter().all(|garment| garment.drape.is_some());
        let Some(mut body) = self.body.clone() else { return Ok(None) };
        let goal =
            if is_dressed { body.goal.clone() } else { (!body.pose.is_rest()).then(|| Goal::Pose(Pose::default())) };
        let Some(motion) = goal.and_then(|goal| Motion::new(&body, &goal)) else { return Ok(None) };
        self.garments.iter_mut().for_each(|garment| garment.is_frozen = false);
        if self.simulated().next().is_none() {
            body.set_pose(Pose::default());
            if let Some(own) = &mut self.body {
                own.catch_up_with(&body);
            }
            self.finish_motion();
            return self.start_motion();
        }
        if motion.is_a_loop() {
            self.remesh()?;
        }
        let mut solver = self.build_solver()?;
        solver.conditions.obstacles.skin = Some(MovingSkin::new(&body.rest));
        solver.conditions.damping = MOVING_DAMPING;
        solver.conditions.top_speed = MOVING_TOP_SPEED;
        Ok(Some((Stage::Moving(Box::new(motion)), solver)))
    }

    /// Puts on the garments that waited for the body's motion to end, and rebuilds the obstacles for its new pose.
    pub fn finish_motion(&mut self) {
        for late in std::mem::take(&mut self.waiting) {
            self.garments
                .iter_mut()
                .filter(|garment| garment.id == late.id)
                .for_each(|garment| garment.drape.clone_from(&late.drape));
            self.order_layers(true);
        }
        let Obstacles { body, skin, still_skin, .. } =
            Obstacles::of(&Scene { garments: self.garments.clone(), ..Scene::new(self.body.clone()) });
        self.obstacles.body = body;
        self.obstacles.skin = skin;
        self.obstacles.still_skin = still_skin;
    }

    pub fn sew_next(&mut self) -> Result<Option<(Stage, Solver)>> {
        let Some(next) = self.garments.iter().position(|garment| garment.drape.is_none()) else { return Ok(None) };
        self.attempt *= u32::from(self.newest == next);
        self.newest = next;
        self.is_alone = true;
        let garment = &mut self.garments[next];
        garment.is_frozen = false;
        let mesh = triangulate(&garment.pattern, self.spacing_mm.max(DRAFT_SPACING_MM))
            .or_else(|_| triangulate(&garment.pattern, self.spacing_mm))
            .map_err(|error| error.about(&garment.name))?;
        let mut loose = arrange::placed(&garment.pattern, &mesh);
        let plan = Plan::new(&mut loose, &mesh, self.figure_height, self.attempt);
        garment.drape = Some(Arc::new(loose));

        let mut model = self.model(|place, layer| {
            layer.soften(if place == next { 0.0 } else { 1.0 });
            layer.sewn_into = (place == next).then_some(&mesh.vertex_of);
        });
        let sewing = Sewing::new(&plan, &mut model, self.newest_layer());
        Ok(Some((
            Stage::Sewing { sewing, plan, mesh: Arc::new(mesh) },
            Solver::new(model, Conditions { damping: SEWING_DAMPING, ..self.conditions() })?,
        )))
    }

    pub fn hang(&mut self, plan: &Plan, mesh: &Arc<GarmentMesh>) -> Result<(Stage, Solver)> {
        let drape = &mut self.garments[self.newest].drape;
        *drape = drape.as_ref().map(|loose| Arc::new(sewing::weld(loose, mesh.clone())));
        self.is_alone = false;
        let as_listed = self.garments.iter().map(|garment| Garment { wearing: Wearing::default(), ..garment.clone() });
        let started = untangled(&Scene { garments: as_listed.collect(), ..Scene::new(self.body.clone()) });
        self.garments.iter_mut().zip(started).for_each(|(garment, started)| garment.drape = started.drape);
        let mut model = self.model(|place, layer| layer.soften(if place == self.newest { 0.5 } else { 1.0 }));
        let index = &model.index_of[self.newest_layer()];
        let on_sewn = |pin: &TemporaryPin| TargetConstraint {
            vertex: index[mesh.vertex_of[pin.vertex as usize] as usize],
            ..pin.constraint()
        };
        let pins: Vec<TargetConstraint> = plan.pins.iter().filter(|pin| pin.firm).map(on_sewn).collect();
        pins.iter().for_each(|pin| model.vertices[pin.vertex as usize].mass_scale = SEWING_MASS_SCALE);
        Ok((Stage::Hanging(pins), Solver::new(model, Conditions { damping: HANGING_DAMPING, ..self.conditions() })?))
    }

    /// Builds a solver with the true fabrics, the trims' weight and the wind, and with no temporary pins.
    pub fn build_solver(&self) -> Result<Solver> {
        // Trims are loaded only now, because the softened cloth of earlier stages would have sagged under them.
        let mut model = self.model(|_, _| {});
        self.simulated().enumerate().for_each(|(layer, (_, garment, drape))| model.carry(layer, garment, drape));
        Solver::new(model, Conditions { wind: self.wind, solver: self.solver, ..self.conditions() })
    }

    pub fn settle(&mut self) -> Result<(Stage, Solver)> {
        self.remesh()?;
        Ok((Stage::Settling, self.build_solver()?))
    }

    fn remesh(&mut self) -> Result<()> {
        for garment in self.garments.iter_mut().filter(|garment| garment.modelled().is_none() && !garment.is_frozen) {
            if let Some(drape) = &garment.drape {
                let mesh =
                    triangulate(&garment.pattern, self.spacing_mm).map_err(|error| error.about(&garment.name))?;
                if mesh != *drape.mesh {
                    garment.drape = Some(Arc::new(transfer(drape, Arc::new(mesh))));
                }
            }
        }
        Ok(())
    }
}
