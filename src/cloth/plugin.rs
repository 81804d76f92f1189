//! The cloth's components and systems: the live simulation, loose panels and fit maps.

use super::fit::FitMap;
use super::simulation::Simulation;
use crate::app::drapes::{ByAddress, DisplayedBody, DisplayedDrape, DisplayedScene};
use crate::app::drapes::{SimulatedBody, SimulatedDrape, StoredBody, StoredDrape};
use crate::app::inputs::{Fabrics, GarmentKey, GarmentPattern};
use crate::app::{Background, Derive, Document, Job, ShowsDecoration, Step, Tasks};
use crate::pattern::{arrange, triangulate::triangulate};
use crate::scene::{DRAFT_SPACING_MM, Drape, GarmentId};
use bevy::prelude::*;
use std::collections::BTreeMap;
use std::sync::Arc;

/// Runs the [`Simulation`], and writes each garment's [`SimulatedDrape`] and [`FitValues`].
pub(crate) struct ClothPlugin;

/// The fit map that is shown in place of the fabrics, if any.
#[derive(Resource, Default, PartialEq)]
pub(crate) struct FitView(pub Option<FitMap>);

/// A fit map's value at each vertex of the displayed drape. It lags a little behind moving cloth.
#[derive(Component, Clone)]
pub(crate) struct FitValues {
    pub map: FitMap,
    pub values: Arc<[f32]>,
}

/// The panels of a garment that is not sewn, where they wait around the body.
#[derive(Component, Default)]
struct LoosePanels(Option<Arc<Drape>>);

impl Plugin for ClothPlugin {
    fn build(&self, app: &mut App) {
        app.init_resource::<Simulation>()
            .init_resource::<FitView>()
            .register_required_components::<GarmentKey, LoosePanels>()
            .add_systems(Derive, ((advance, place_loose_panels), write_drapes).chain().in_set(Step::Cloth))
            .add_systems(Derive, measure_fit.in_set(Step::Measure));
    }
}

fn advance(mut simulation: ResMut<Simulation>, document: Res<Document>, tasks: Res<Tasks>) {
    simulation.advance(&document.scene, &tasks);
}

type PatternChanged = Or<(Changed<GarmentPattern>, Changed<StoredDrape>)>;

fn place_loose_panels(mut garments: Query<(&GarmentPattern, &StoredDrape, &mut LoosePanels), PatternChanged>) {
    for (GarmentPattern(pattern), stored, mut loose) in &mut garments {
        let mesh = stored.0.is_none().then(|| triangulate(pattern, DRAFT_SPACING_MM).ok()).flatten();
        loose.0 = mesh.map(|mesh| Arc::new(arrange::placed(pattern, &mesh)));
    }
}

fn write_drapes(
    simulation: Res<Simulation>,
    mut garments: Query<(&GarmentKey, &LoosePanels, &mut SimulatedDrape)>,
    mut bodies: Query<(&StoredBody, &mut SimulatedBody)>,
) {
    for (key, loose, mut simulated) in &mut garments {
        let (drape, is_unsewn) = simulation.moving(key.0).or(loose.0.clone().map(|loose| (loose, true))).unzip();
        simulated.set_if_neq(SimulatedDrape { drape: drape.map(ByAddress), is_unsewn: is_unsewn == Some(true) });
    }
    for (stored, mut simulated) in &mut bodies {
        simulated.set_if_neq(SimulatedBody(simulation.moved(&stored.1)));
    }
}

type FitInputsChanged =
    Or<(Changed<DisplayedDrape>, Changed<DisplayedBody>, Changed<Fabrics>, Changed<GarmentPattern>)>;

fn measure_fit(
    mut commands: Commands,
    (mut job, background): (Local<Job<BTreeMap<GarmentId, FitValues>>>, Background),
    (view, mut shows_decoration): (Res<FitView>, ResMut<ShowsDecoration>),
    (scene, changed): (DisplayedScene, Query<(), FitInputsChanged>),
    garments: Query<(Entity, &GarmentKey)>,
) {
    shows_decoration.set_if_neq(ShowsDecoration(view.0.is_none()));
    if view.is_changed() {
        // The values of one map must never be shown beside the legend of another.
        *job = Job::default();
        garments.iter().for_each(|(entity, _)| _ = commands.entity(entity).remove::<FitValues>());
    }
    let Some(map) = view.0 else { return };
    let result = job.update(&background, "measuring the fit", view.is_changed() || !changed.is_empty(), |_| {
        let scene = scene.get();
        move || {
            let values = |garment| FitValues { map, values: map.values(garment, &scene).into() };
            scene.worn().map(|garment| (garment.id, values(garment))).collect()
        }
    });
    for (entity, key) in &garments {
        if let Some(values) = result.as_ref().and_then(|all| all.get(&key.0)) {
            commands.entity(entity).insert(values.clone());
        }
    }
}
