//! The state that lasts through a drape, and the solver that is built from it for each stage.

use super::Stage;
use super::sheets::Whole;
use crate::cloth::contact::move_towards;
use crate::cloth::material::Material;
use crate::cloth::model::{Face, Layer, Model};
use crate::cloth::moving_skin::MovingSkin;
use crate::cloth::obstacles::Obstacles;
use crate::cloth::sewing::{self, Plan, SEWING_MASS_SCALE, Sewing, TemporaryPin};
use crate::cloth::solver::{Conditions, Solver, TargetConstraint, strains};
use crate::error::Result;
use crate::geometry::mesh::pick;
use crate::layers::{Outfit, untangled};
use crate::mannequin::{Landmarks, motion::Motion};
use crate::pattern::{arrange, sheets, ties, transfer::transfer, triangulate::triangulate};
use crate::scene::{
    Body, DRAFT_SPACING_MM, Drape, Garment, GarmentId, GarmentMesh, Goal, PanelPoint, Pattern, Pose, Scene, SolverKind,
};
use glam::Vec3;
use std::sync::Arc;

/// Speed of stretch waves, in m/s, to which cloth is softened during sewing and hanging, to allow longer time steps.
const SOFT_WAVE_SPEED: f32 = 45.0;
/// A garment is sewn alone, and this many metres further from the body for each garment that will be under it.
const SEWING_CLEARANCE: f32 = 0.003;
/// The share of its usual gap that each garment is left between two parts of the body that pinch an outfit.
const PINCHED_GAP: f32 = 0.75;
/// Cloth that is stretched by more than this when its seams are welded counts as tight.
const TIGHT_STRAIN: f32 = 0.08;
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
    /// One for each sheet of each of `wholes`.
    pub garments: Vec<Garment>,
    pub wholes: Vec<Whole>,
    /// The whole pattern of the newest garment, while it is put on without the strips that are grown afterwards.
    ungrown: Option<Arc<Pattern>>,
    pub obstacles: Obstacles,
    pub body: Option<Body>,
    /// Ready-made garments that wait for the body to come back to the pose that they were modelled on.
    waiting: Vec<Garment>,
    figure: Option<Landmarks>,
    pub spacing_mm: f32,
    wind: Vec3,
    solver: SolverKind,
    /// The index in `garments` of the garment that is being sewn or hung.
    pub newest: usize,
    /// Whether that garment is simulated alone, as it is during sewing. A seam that closed through another garment
    /// would catch a fold.
    is_alone: bool,
    /// What the ordering of layers has worked out about the body.
    outfit: Outfit,
}

impl Layer<'_> {
    /// Caps the layer's stiffness for sewing and hanging, and multiplies its friction by `grip`.
    fn soften(&mut self, grip: f32) {
        for material in &mut self.materials {
            *material = Material { friction: material.friction * grip, ..material.softened(SOFT_WAVE_SPEED) };
        }
    }
}

/// Takes the friction off the parts of a layer that were sewn shut round a place that is too wide for them. A waistband
/// or a cuff then works its way to where it fits, as it would on a person who moves.
fn let_tight_cloth_slide(model: &mut Model, layer: usize) {
    let is_tight =
        |face: &&Face| face.layer == layer && strains(face, model)[..2].iter().any(|&own| own > TIGHT_STRAIN);
    let tight: Vec<u32> = model.faces.iter().filter(is_tight).flat_map(|face| face.vertices).collect();
    tight.into_iter().for_each(|vertex| model.vertices[vertex as usize].grip = 0.0);
}

/// The mesh that a garment is sewn on, which is a coarse one unless its panels need the scene's finer spacing.
fn sewing_mesh(garment: &Garment, spacing_mm: f32) -> Result<GarmentMesh> {
    triangulate(&garment.pattern, spacing_mm.max(DRAFT_SPACING_MM))
        .or_else(|_| triangulate(&garment.pattern, spacing_mm))
        .map_err(|error| error.about(&garment.name))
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
        let figure = Landmarks::of_body(scene.body.as_ref());
        let mut unused = (0..).map(GarmentId).filter(|&id| scene.garment(id).is_none());
        let split = |garment: &Garment| {
            // A ready-made garment that is waiting has no drape to be known by.
            let own = waiting.iter().find(|late| late.id == garment.id).unwrap_or(garment);
            let (whole, mut sheets) = Whole::split(own, &figure, &mut unused);
            sheets.iter_mut().for_each(|sheet| drop(sheet.drape.take_if(|_| garment.drape.is_none())));
            (whole, sheets)
        };
        let (wholes, sheets): (Vec<_>, Vec<_>) = scene.worn().map(split).unzip();
        let mut state = Self {
            garments: sheets.concat(),
            wholes,
            ungrown: None,
            waiting,
            body: scene.body.clone(),
            obstacles: Obstacles::of(&scene),
            figure: scene.body.as_ref().map(|_| figure),
            spacing_mm: scene.spacing_mm,
            wind: scene.wind,
            solver: scene.solver,
            newest: 0,
            is_alone: false,
            outfit: Outfit::default(),
        };
        state.order_layers(false);
        state
    }

    /// The garments that are being simulated, each with its index in `garments` and its drape.
    pub fn simulated(&self) -> impl Iterator<Item = (usize, &Garment, &Arc<Drape>)> {
        let garments = self.garments.iter().enumerate().filter(|&(place, _)| !self.is_alone || place == self.newest);
        garments.filter_map(|(place, garment)| Some((place, garment, garment.drape.as_ref()?)))
    }

    /// Sorts the garments from the inside out, and moves them apart if they are out of order or `are_new` to each
    /// other. No garment passes through itself as it is moved.
    pub fn order_layers(&mut self, are_new: bool) {
        let scene = Scene { garments: self.garments.clone(), ..Scene::new(self.body.clone()) };
        let newest = self.garments.get(self.newest).map(|garment| garment.id);
        self.garments = untangled(&scene, &mut self.outfit, are_new);
        self.newest = self.garments.iter().position(|garment| Some(garment.id) == newest).unwrap_or(0);
        for garment in self.garments.iter_mut().filter(|garment| garment.modelled().is_none()) {
            let before = scene.garment(garment.id).and_then(|garment| garment.drape.as_ref());
            if let Some((before, after)) = before.zip(garment.drape.as_ref()).filter(|(before, after)| before != after)
            {
                let targets: Vec<_> = after.positions.iter().copied().map(Some).collect();
                garment.drape = Some(Arc::new(move_towards(Layer::of(garment, before), &targets)));
            }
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

    /// The garment of the scene that a sheet is of.
    pub fn whole_of(&self, sheet: &Garment) -> &Whole {
        self.wholes.iter().find(|whole| whole.sheets.contains(&sheet.id)).expect("every sheet was split from a whole")
    }

    /// Call this whenever the garments' meshes may have changed.
    pub fn assemble(&mut self) -> Result<()> {
        self.wholes.iter_mut().try_for_each(|whole| whole.assemble(&self.garments))
    }

    /// Builds the model of the simulated garments. `adjust` may change each layer, given its index in `garments`. The
    /// newest garment is done up for as long as it `is_being_put_on`.
    fn model<'a>(&'a self, is_being_put_on: bool, adjust: impl Fn(usize, &mut Layer<'a>)) -> Model {
        let layer = |(place, garment, drape): (usize, &'a Garment, &'a Arc<Drape>)| {
            let gap_of = |(_, outer, drape): (_, &Garment, &Arc<Drape>)| {
                Material::new(&outer.fabric, drape.mesh.spacing_mm / 1000.0).cloth_gap
            };
            let outer_gaps: f32 = self.simulated().filter(|&(other, ..)| other > place).map(gap_of).sum();
            let mut layer = Layer::of(garment, drape);
            layer.materials.iter_mut().for_each(|material| material.headroom += PINCHED_GAP * outer_gaps);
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
        let index_of = model.index_of.clone();
        for whole in &self.wholes {
            let own = self.simulated().zip(&index_of).filter(|((_, sheet, _), _)| whole.sheets.contains(&sheet.id));
            let own: Vec<(&GarmentMesh, &Vec<u32>)> = own.map(|((.., drape), index)| (&*drape.mesh, index)).collect();
            let locate = |at: PanelPoint| {
                own.iter().find_map(|(mesh, index)| {
                    mesh.locate(at).map(|(vertices, weights)| (pick(index, vertices), weights))
                })
            };
            if let Some((mesh, _)) = own.first() {
                let is_done_up = is_being_put_on && whole.sheets.contains(&self.garments[self.newest].id);
                model.tie(&whole.garment, mesh.spacing_mm / 1000.0, is_done_up, &locate);
            }
        }
        model
    }

    fn conditions(&self) -> Conditions {
        Conditions::for_garments(self.obstacles.clone())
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
        solver.conditions.obstacles.pedestal.take_if(|_| body.pose.is_seated);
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
        if let Some(body) = &self.body {
            self.obstacles.set_body(body);
        }
    }

    pub fn sew_next(&mut self) -> Result<Option<(Stage, Solver)>> {
        if let Some(pattern) = self.ungrown.take() {
            return self.grow(pattern).map(Some);
        }
        let is_ready =
            |sheet: &Garment| sheet.drape.is_none() && self.overlays(sheet).is_none_or(|(_, shell)| shell.is_some());
        let Some(next) = self.garments.iter().position(is_ready) else { return Ok(None) };
        self.newest = next;
        if let Some((overlays, Some(shell))) = self.overlays(&self.garments[next]) {
            let mesh = Arc::new(sewing_mesh(&self.garments[next], self.spacing_mm)?);
            self.garments[next].drape = Some(Arc::new(sewing::laid_on(&shell, &overlays, mesh)));
            return self.spread().map(Some);
        }
        self.is_alone = true;
        let whole = self.whole_of(&self.garments[next]).garment.clone();
        let garment = &mut self.garments[next];
        garment.is_frozen = false;
        let bare = sheets::part(&garment.pattern, |id| !sewing::is_grown(&garment.pattern, id));
        if (1..garment.pattern.panels.len()).contains(&bare.panels.len()) {
            self.ungrown = Some(std::mem::replace(&mut garment.pattern, Arc::new(bare)));
        }
        let mesh = sewing_mesh(garment, self.spacing_mm)?;
        let mut loose = arrange::placed(&garment.pattern, &sewing::with_short_falls(&garment.pattern, &mesh));
        sewing::lap(&mut loose, &whole);
        let floor_lift =
            self.figure.as_ref().map_or(0.0, |figure| sewing::hold_back(&mut loose, &whole.pattern, figure));
        let mut plan = Plan::new(&mut loose, &mesh, &garment.pattern, self.figure.as_ref());
        plan.hanging_floor_lift = floor_lift;
        garment.drape = Some(Arc::new(loose));

        let clearance = SEWING_CLEARANCE * next.min(4) as f32 * f32::from(self.figure.is_some());
        let mut model = self.model(true, |_, layer| {
            layer.soften(0.0);
            layer.sewn_into = Some(&mesh.vertex_of);
            layer.materials.iter_mut().for_each(|material| material.solid_gap += clearance);
        });
        // Threads are led round the body only, so a stand would come between the two sides of a seam.
        let mut conditions = Conditions { damping: SEWING_DAMPING, ..self.conditions() };
        conditions.obstacles.pedestal = None;
        let sewing = Sewing::new(&plan, &mut model, self.newest_layer());
        Ok(Some((Stage::Sewing { sewing, plan, mesh: Arc::new(mesh) }, Solver::new(model, conditions)?)))
    }

    pub fn hang(&mut self, plan: &Plan, mesh: &Arc<GarmentMesh>) -> Result<(Stage, Solver)> {
        let garment = &mut self.garments[self.newest];
        let closed = garment.drape.as_ref().map(|loose| sewing::close(Layer::of(garment, loose), mesh.clone()));
        garment.drape = closed.map(Arc::new);
        self.is_alone = false;
        self.order_layers(true);
        // A strap or a belt keeps its full grip, so that it stays where it was laid.
        let pattern = &self.garments[self.newest].pattern;
        let grip = if pattern.panels.iter().all(|panel| pattern.detail_of(panel.id).is_some() && panel.ply > 0) {
            1.0
        } else {
            0.5
        };
        let mut model = self.model(true, |place, layer| layer.soften(if place == self.newest { grip } else { 1.0 }));
        let_tight_cloth_slide(&mut model, self.newest_layer());
        let index = &model.index_of[self.newest_layer()];
        index.iter().for_each(|&vertex| model.vertices[vertex as usize].floor_lift = plan.hanging_floor_lift);
        let on_sewn = |pin: &TemporaryPin| TargetConstraint {
            vertex: index[mesh.vertex_of[pin.vertex as usize] as usize],
            ..pin.constraint()
        };
        // A panel that is tied to the outside of the garment is held up by that.
        let whole = &self.whole_of(&self.garments[self.newest]).garment.pattern;
        let (tied, orders) = (ties::of(whole, 1.0), sheets::orders(whole));
        let is_outside = |id| whole.panels.iter().zip(&orders).any(|(panel, &ply)| panel.id == id && ply > 0);
        let is_held = |pin: &TemporaryPin| {
            let span = mesh.panels.iter().find(|span| span.points.contains(&(pin.vertex as usize)));
            span.is_some_and(|span| is_outside(span.id) && tied.iter().any(|tie| tie.over.panel == span.id))
        };
        let pins: Vec<TargetConstraint> =
            plan.pins.iter().filter(|pin| pin.hold == sewing::Hold::TopEdge && !is_held(pin)).map(on_sewn).collect();
        pins.iter().for_each(|pin| model.vertices[pin.vertex as usize].mass_scale = SEWING_MASS_SCALE);
        Ok((Stage::Hanging(pins), Solver::new(model, Conditions { damping: HANGING_DAMPING, ..self.conditions() })?))
    }

    /// Adds the strips to the newest garment, whose whole pattern is given, and lets them spread.
    fn grow(&mut self, pattern: Arc<Pattern>) -> Result<(Stage, Solver)> {
        let garment = &mut self.garments[self.newest];
        garment.pattern = pattern;
        let mesh = Arc::new(sewing_mesh(garment, self.spacing_mm)?);
        garment.drape = garment.drape.as_ref().map(|bare| Arc::new(sewing::grown(bare, &garment.pattern, mesh)));
        self.spread()
    }

    /// Where a sheet lies on the shell of its garment, if it does, and the shell's drape once it has one.
    fn overlays(&self, sheet: &Garment) -> Option<(Vec<sewing::Overlay>, Option<Arc<Drape>>)> {
        let whole = self.whole_of(sheet);
        let overlays = sewing::overlays(&whole.garment.pattern, &sheet.pattern)?;
        let host = overlays.first()?.host;
        let shell =
            self.garments.iter().find(|own| whole.sheets.contains(&own.id) && own.pattern.panel(host).is_some())?;
        Some((overlays, shell.drape.clone()))
    }

    /// Lets cloth that has just been placed on a garment find its place among the layers.
    fn spread(&mut self) -> Result<(Stage, Solver)> {
        self.order_layers(true);
        let mut solver = self.build_solver()?;
        solver.conditions.damping = HANGING_DAMPING;
        Ok((Stage::Hanging(Vec::new()), solver))
    }

    /// Builds a solver with the true fabrics, the trims' weight and the wind, and with no temporary pins.
    pub fn build_solver(&self) -> Result<Solver> {
        // Trims are loaded only now, because the softened cloth of earlier stages would have sagged under them.
        let mut model = self.model(false, |_, _| {});
        for (layer, (_, sheet, drape)) in self.simulated().enumerate() {
            model.carry(layer, &self.whole_of(sheet).garment, drape);
        }
        let mut conditions = Conditions { wind: self.wind, solver: self.solver, ..self.conditions() };
        // The harmonic solver's springs are too soft for their stretch to tell the tension.
        if self.body.is_some() && self.solver == SolverKind::Default {
            conditions.obstacles.dents = vec![0.0; model.vertices.len()];
        }
        Solver::new(model, conditions)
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
