//! From loose panels to cloth at rest: sew, hang, settle, refine and settle again.

use super::material::Material;
use super::model::{Layer, Model};
use super::obstacles::Obstacles;
use super::rest::RestWatch;
use super::sewing::{self, BALLAST, Hold, Plan, Sewing};
use super::solver::{Conditions, FRAME, Nudges, Solver, Tug};
use crate::error::{Error, Result};
use crate::pattern::{arrange, transfer::transfer, triangulate::triangulate};
use crate::scene::{DRAFT_SPACING_MM, Drape, Edit, Garment, GarmentId, GarmentMesh, Scene};
use glam::Vec3;
use std::collections::BTreeMap;
use std::sync::Arc;

/// m/s. Until it hangs, cloth is made soft enough to carry waves this slowly.
const SOFT_WAVE_SPEED: f32 = 45.0;
const HANGING_FRAMES: u32 = 50;
/// Whether a seam catches a fold as it closes is luck, so a garment that hangs with more crossings than
/// this is sewn again from a slightly different start.
const BAD_TANGLE: usize = 6;
const MOST_RETRIES: u32 = 2;
/// The rough drape is refined once it moves less than this many times what counts as rest.
const ROUGH_TOLERANCE: f32 = 8.0;
const MOST_ROUGH_FRAMES: u32 = 150;
/// [`drape`] gives up on rest after this many frames at the final spacing.
const MOST_FRAMES: u32 = 720;
/// Metres added between the body and each garment, for each one under it. The body then bears the
/// squeeze of a tight outer garment, which contact between cloth is too soft for.
const LAYER_ROOM: f32 = 0.003;

enum Stage {
    /// The outermost garment's panels are drawn together with no weight.
    Sewing {
        sewing: Sewing,
        plan: Plan,
        mesh: Arc<GarmentMesh>,
    },
    /// It is welded and has weight, but is still held up.
    Hanging(Vec<Hold>),
    /// Everything is let go, on the mesh that it was sewn on.
    Rough,
    Settling,
}

/// A hand on the cloth, at one vertex of a garment's drape.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Pull {
    pub garment: GarmentId,
    pub vertex: u32,
    pub target: Vec3,
}

/// A simulation of the garments that a scene shows. Any without a drape are sewn first, inside out.
pub(crate) struct Draping {
    wardrobe: Wardrobe,
    stage: Stage,
    solver: Solver,
    frames: u32,
    rest: RestWatch,
    pull: Option<Pull>,
    /// By the garment's place: metres across which a seam had to be forced shut.
    forced_seams: BTreeMap<usize, f32>,
}

/// The garments, each with its drape as the stage began. Those with none wait their turn.
struct Wardrobe {
    garments: Vec<Garment>,
    obstacles: Obstacles,
    figure_height: Option<f32>,
    spacing_mm: f32,
    wind: Vec3,
    /// The garment being sewn or hung.
    newest: usize,
    /// How many times it has come out tangled.
    attempt: u32,
}

impl Draping {
    /// It runs on all the threads of the current pool.
    pub fn new(scene: &Scene) -> Result<Self> {
        let mut wardrobe = Wardrobe {
            garments: scene.worn().cloned().collect(),
            obstacles: Obstacles::of(scene),
            figure_height: scene.body.as_ref().map(|body| body.mesh.bounds().max.y),
            spacing_mm: scene.spacing_mm,
            wind: scene.wind,
            newest: 0,
            attempt: 0,
        };
        if wardrobe.garments.is_empty() {
            return Err(Error::new("there is no garment to drape; add one first"));
        }
        let (stage, solver) = match wardrobe.sew_next()? {
            Some(sewing) => sewing,
            None => wardrobe.settle()?,
        };
        Ok(Self {
            wardrobe,
            stage,
            solver,
            frames: 0,
            rest: RestWatch::default(),
            pull: None,
            forced_seams: BTreeMap::new(),
        })
    }

    /// What is going on, for people to read.
    pub fn activity(&self) -> String {
        match self.stage {
            Stage::Sewing { .. } => format!("Sewing {}", self.wardrobe.garments[self.wardrobe.newest].name),
            Stage::Hanging(_) | Stage::Rough => "Draping".to_owned(),
            Stage::Settling => "Settling".to_owned(),
        }
    }

    pub fn is_settled(&self) -> bool {
        matches!(self.stage, Stage::Settling) && self.pull.is_none() && self.rest.is_within(1.0)
    }

    /// How many edges pass through cloth.
    pub fn crossings(&self) -> usize {
        self.solver.crossings()
    }

    /// What the designer should know about the drape as it is now.
    pub fn warnings(&self) -> Vec<String> {
        let crossings = self.crossings();
        let is_tangled = crossings > self.solver.model().positions.len() / 300;
        let tangled = is_tangled.then(|| format!("the cloth passes through itself in {crossings} places"));
        let forced = self.forced_seams.iter().filter(|&(_, &gap)| gap > sewing::NEARLY_CLOSED).map(|(&place, gap)| {
            let (name, mm) = (&self.wardrobe.garments[place].name, 1000.0 * gap);
            format!("{name}: a seam had to be forced shut across {mm:.0} mm; it may be too small for this body")
        });
        forced.chain(tangled).collect()
    }

    /// Takes hold of the cloth, moves the hand, or lets go.
    #[cfg(any(feature = "app", test))]
    pub fn set_pull(&mut self, pull: Option<Pull>) {
        if std::mem::replace(&mut self.pull, pull) != pull {
            self.rest = RestWatch::default();
        }
    }

    /// The garments as they are now. One that is being sewn has a mesh with open seams.
    pub fn drapes(&self) -> Vec<(GarmentId, Arc<Drape>)> {
        let model = self.solver.model();
        let now = |((_, garment, drape), index): ((usize, &Garment, &Arc<Drape>), &Vec<u32>)| {
            let positions = index.iter().map(|&vertex| model.positions[vertex as usize]).collect();
            (garment.id, Arc::new(Drape { mesh: drape.mesh.clone(), positions, settled: self.is_settled() }))
        };
        self.wardrobe.dressed().zip(&model.index_of).map(now).collect()
    }

    /// The garment whose seams are still open, so that its drape is not one to keep.
    #[cfg(feature = "app")]
    pub fn unfinished(&self) -> Option<GarmentId> {
        matches!(self.stage, Stage::Sewing { .. }).then(|| self.wardrobe.garments[self.wardrobe.newest].id)
    }

    /// Advances a sixtieth of a second.
    pub fn step(&mut self) -> Result<()> {
        if let Stage::Sewing { sewing, .. } = &mut self.stage {
            sewing.prepare(&self.solver.model().positions, self.wardrobe.obstacles.body.as_deref(), FRAME);
        }
        let (hand, stage) = (self.hand(), &mut self.stage);
        self.solver.step(|nudges: &mut Nudges| {
            match stage {
                Stage::Sewing { sewing, .. } => sewing.pull(nudges),
                Stage::Hanging(holds) => holds.iter().for_each(|hold| hold.apply(nudges)),
                Stage::Rough | Stage::Settling => {}
            }
            hand.iter().for_each(|tug| tug.apply(nudges));
        })?;
        self.frames += 1;
        self.rest.observe(&self.solver.model().positions);
        let is_over = match &self.stage {
            Stage::Sewing { sewing, .. } => sewing.is_over(&self.solver.model().positions),
            Stage::Hanging(_) => self.frames >= HANGING_FRAMES,
            Stage::Rough => self.frames >= MOST_ROUGH_FRAMES || self.rest.is_within(ROUGH_TOLERANCE),
            Stage::Settling => false,
        };
        if is_over { self.next_stage() } else { Ok(()) }
    }

    /// A pinch of cloth around the pulled vertex, since one vertex alone would pull too weakly.
    fn hand(&self) -> Vec<Tug> {
        const PINCH: f32 = 0.03;
        let model = self.solver.model();
        let held = self.pull.and_then(|pull| {
            let layer = self.wardrobe.dressed().position(|(_, garment, _)| garment.id == pull.garment)?;
            Some((*model.index_of[layer].get(pull.vertex as usize)?, pull.target))
        });
        let Some((centre, target)) = held else { return Vec::new() };
        let from = model.positions[centre as usize];
        let near = |vertex: &u32| model.positions[*vertex as usize].distance(from) < PINCH;
        let mut pinch = vec![centre];
        let faces: Vec<_> = model.faces.iter().map(|face| face.vertices).filter(|face| face.iter().all(near)).collect();
        while let Some(face) =
            faces.iter().find(|face| (1..3).contains(&face.iter().filter(|v| pinch.contains(v)).count()))
        {
            pinch.extend(face.iter().filter(|vertex| !pinch.contains(vertex)).collect::<Vec<_>>());
        }
        let tug = |vertex: u32| Tug {
            vertex,
            target: target + model.positions[vertex as usize] - from,
            axes: Vec3::ONE,
            speed: 2.0,
        };
        pinch.into_iter().map(tug).collect()
    }

    fn next_stage(&mut self) -> Result<()> {
        for (id, drape) in self.drapes() {
            self.wardrobe
                .garments
                .iter_mut()
                .filter(|garment| garment.id == id)
                .for_each(|garment| garment.drape = Some(drape.clone()));
        }
        (self.stage, self.solver) = match &self.stage {
            Stage::Sewing { sewing, plan, mesh } => {
                self.forced_seams.insert(self.wardrobe.newest, sewing.widest_gap(&self.solver.model().positions));
                self.wardrobe.hang(plan, mesh)?
            }
            Stage::Hanging(_) => {
                if self.solver.crossings_in(self.wardrobe.newest_layer()) > BAD_TANGLE
                    && self.wardrobe.attempt < MOST_RETRIES
                {
                    self.wardrobe.attempt += 1;
                    self.wardrobe.garments[self.wardrobe.newest].drape = None;
                }
                match self.wardrobe.sew_next()? {
                    Some(sewing) => sewing,
                    None if self.wardrobe.spacing_mm < DRAFT_SPACING_MM => (Stage::Rough, self.wardrobe.let_go()?),
                    None => self.wardrobe.settle()?,
                }
            }
            Stage::Rough | Stage::Settling => self.wardrobe.settle()?,
        };
        (self.frames, self.rest, self.pull) = (0, RestWatch::default(), None);
        Ok(())
    }
}

impl Wardrobe {
    fn dressed(&self) -> impl Iterator<Item = (usize, &Garment, &Arc<Drape>)> {
        self.garments.iter().enumerate().filter_map(|(place, garment)| Some((place, garment, garment.drape.as_ref()?)))
    }

    fn newest_layer(&self) -> usize {
        self.dressed().filter(|&(place, ..)| place < self.newest).count()
    }

    /// `adjust` may change each layer, given its garment's place.
    fn model<'a>(&'a self, adjust: impl Fn(usize, &mut Layer<'a>)) -> Model {
        let layer = |(place, garment, drape): (usize, &'a Garment, &'a Arc<Drape>)| {
            let mut material = Material::new(&garment.fabric, drape.mesh.spacing_mm / 1000.0);
            material.solid_gap += LAYER_ROOM * place.min(4) as f32 * f32::from(self.figure_height.is_some());
            let mut layer = Layer { drape, pattern: &garment.pattern, material, sewn_into: None };
            adjust(place, &mut layer);
            layer
        };
        let layers: Vec<_> = self.dressed().map(layer).collect();
        let mut model = Model::new(&layers);
        for (layer, (_, garment, drape)) in
            self.dressed().enumerate().filter(|&(layer, _)| layers[layer].sewn_into.is_none())
        {
            for (pin, (vertices, weights)) in
                garment.pins.iter().filter_map(|pin| Some((pin, drape.mesh.locate(pin.at)?)))
            {
                let vertex = vertices[weights.max_position()] as usize;
                let target = drape.positions[vertex] + pin.position - drape.blend(vertices, weights);
                model.vertices[model.index_of[layer][vertex] as usize].pin = Some(target);
            }
        }
        model
    }

    fn conditions(&self) -> Conditions {
        Conditions::for_garments(self.obstacles.clone())
    }

    fn sew_next(&mut self) -> Result<Option<(Stage, Solver)>> {
        let Some(next) = self.garments.iter().position(|garment| garment.drape.is_none()) else { return Ok(None) };
        self.attempt *= u32::from(self.newest == next);
        self.newest = next;
        let garment = &mut self.garments[next];
        let mesh = triangulate(&garment.pattern, self.spacing_mm.max(DRAFT_SPACING_MM))
            .or_else(|_| triangulate(&garment.pattern, self.spacing_mm))
            .map_err(|error| error.about(&garment.name))?;
        let mut loose = arrange::placed(&garment.pattern, &mesh);
        let plan = Plan::new(&mut loose, &mesh, self.figure_height, self.attempt);
        garment.drape = Some(Arc::new(loose));

        let mut model = self.model(|place, layer| {
            layer.material = layer.material.softened(SOFT_WAVE_SPEED);
            if place == next {
                (layer.material.friction, layer.sewn_into) = (0.0, Some(&mesh.vertex_of[..]));
            }
        });
        let sewing = Sewing::new(&plan, &mut model, self.newest_layer());
        Ok(Some((
            Stage::Sewing { sewing, plan, mesh: Arc::new(mesh) },
            Solver::new(model, Conditions { damping: 7.0, ..self.conditions() })?,
        )))
    }

    fn hang(&mut self, plan: &Plan, mesh: &Arc<GarmentMesh>) -> Result<(Stage, Solver)> {
        let drape = &mut self.garments[self.newest].drape;
        *drape = drape.as_ref().map(|loose| Arc::new(sewing::weld(loose, mesh.clone())));
        let mut model = self.model(|place, layer| {
            layer.material = layer.material.softened(SOFT_WAVE_SPEED);
            layer.material.friction *= if place == self.newest { 0.5 } else { 1.0 };
        });
        let index = &model.index_of[self.newest_layer()];
        let on_sewn = |hold: &Hold| Hold { vertex: index[mesh.vertex_of[hold.vertex as usize] as usize], ..*hold };
        let holds: Vec<Hold> = plan.holds.iter().filter(|hold| hold.firm).map(on_sewn).collect();
        holds.iter().for_each(|hold| model.vertices[hold.vertex as usize].ballast = BALLAST);
        Ok((Stage::Hanging(holds), Solver::new(model, Conditions { damping: 6.0, ..self.conditions() })?))
    }

    fn let_go(&self) -> Result<Solver> {
        Solver::new(self.model(|_, _| {}), Conditions { wind: self.wind, ..self.conditions() })
    }

    fn settle(&mut self) -> Result<(Stage, Solver)> {
        for garment in &mut self.garments {
            if let Some(drape) = &garment.drape {
                let mesh =
                    triangulate(&garment.pattern, self.spacing_mm).map_err(|error| error.about(&garment.name))?;
                if mesh != *drape.mesh {
                    garment.drape = Some(Arc::new(transfer(drape, Arc::new(mesh))));
                }
            }
        }
        Ok((Stage::Settling, self.let_go()?))
    }
}

pub(crate) struct Outcome {
    pub settled: bool,
    pub vertices: usize,
    pub warnings: Vec<String>,
}

/// Simulates the scene until it rests, and stores the drapes in it. Before each frame `report`
/// hears what is going on, and may cancel by failing.
pub(crate) fn drape(scene: &mut Scene, mut report: impl FnMut(&str) -> Result<()>) -> Result<Outcome> {
    let mut draping = Draping::new(scene)?;

    while !(draping.is_settled() || matches!(draping.stage, Stage::Settling) && draping.frames >= MOST_FRAMES) {
        report(&draping.activity())?;
        draping.step()?;
    }
    let (settled, drapes) = (draping.is_settled(), draping.drapes());
    let mut warnings = draping.warnings();
    if !settled {
        warnings.push(format!("the cloth was still moving after {:.0} simulated seconds", MOST_FRAMES as f32 * FRAME));
    }
    let vertices = draping.solver.model().positions.len();
    scene.apply(Edit::StoreDrapes(drapes))?;
    Ok(Outcome { settled, vertices, warnings })
}
