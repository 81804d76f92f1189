//! The stages of a garment's drape, and of the body: stored, simulated, resolved and displayed.
//!
//! The middle two are overrides that a plugin may set. What is displayed is the last stage that has a value, so the later
//! steps work whichever plugins are there.

use super::inputs::{GarmentKey, Opacity, WornAs};
use super::{Document, Lineup};
use crate::geometry::mesh::TriMesh;
use crate::scene::{Body, Drape, GarmentMesh, Scene};
use bevy::ecs::system::SystemParam;
use bevy::prelude::*;
use std::sync::Arc;

/// An `Arc` that equals only itself. Derived data is tied to the very mesh that it was made from.
#[derive(Deref)]
pub(crate) struct ByAddress<T>(pub Arc<T>);

impl<T> PartialEq for ByAddress<T> {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

/// The drape in the document. A garment that is not sewn has none.
#[derive(Component, PartialEq)]
pub(crate) struct StoredDrape(pub Option<ByAddress<Drape>>);

#[derive(Component, Default, PartialEq)]
pub(crate) struct SimulatedDrape {
    pub drape: Option<ByAddress<Drape>>,
    /// Its panels are loose or its seams are still open, so it is shown but is not put in order among the layers.
    pub is_unsewn: bool,
}

#[derive(Component, Default, PartialEq)]
pub(crate) struct ResolvedDrape(pub Option<ByAddress<Drape>>);

/// The drape that is drawn. A garment with nothing to draw does not have this component.
#[derive(Component, PartialEq, Deref)]
pub(crate) struct DisplayedDrape(pub ByAddress<Drape>);

/// The mesh of the displayed drape. It stays unchanged while the cloth moves.
#[derive(Component, PartialEq, Deref)]
pub(crate) struct DisplayedMesh(pub ByAddress<GarmentMesh>);

/// The body in the document. Its mesh is repeated so that the comparison goes by address.
#[derive(Component, PartialEq)]
#[require(SimulatedBody, ResolvedBody)]
pub(crate) struct StoredBody(ByAddress<TriMesh>, pub Body);

impl StoredBody {
    pub(super) fn new(body: &Body) -> Self {
        Self(ByAddress(body.mesh.clone()), body.clone())
    }
}

#[derive(Component, Default, PartialEq)]
pub(crate) struct SimulatedBody(pub Option<Body>);

/// The skin, pressed in or cut away where the garments need it.
#[derive(Component, Default, PartialEq)]
pub(crate) struct ResolvedBody(pub Option<ByAddress<TriMesh>>);

#[derive(Component, PartialEq)]
pub(crate) struct DisplayedBody(pub Body);

type GarmentStages = (Changed<StoredDrape>, Changed<SimulatedDrape>, Changed<ResolvedDrape>);
type BodyStages = (Changed<StoredBody>, Changed<SimulatedBody>, Changed<ResolvedBody>);

pub(super) fn display_garments(
    mut commands: Commands,
    garments: Query<(Entity, &StoredDrape, &SimulatedDrape, &ResolvedDrape), Or<GarmentStages>>,
) {
    for (entity, stored, simulated, resolved) in &garments {
        let mut entity = commands.entity(entity);
        match resolved.0.as_ref().or(simulated.drape.as_ref()).or(stored.0.as_ref()) {
            Some(drape) => entity
                .insert_if_neq(DisplayedMesh(ByAddress(drape.mesh.clone())))
                .insert_if_neq(DisplayedDrape(ByAddress(drape.0.clone()))),
            None => entity.remove::<(DisplayedDrape, DisplayedMesh)>(),
        };
    }
}

pub(super) fn display_body(
    mut commands: Commands,
    bodies: Query<(Entity, &StoredBody, &SimulatedBody, &ResolvedBody), Or<BodyStages>>,
) {
    for (entity, stored, simulated, resolved) in &bodies {
        let mut body = Body { styling: stored.1.styling, ..simulated.0.as_ref().unwrap_or(&stored.1).clone() };
        if let Some(mesh) = &resolved.0 {
            body.mesh = mesh.0.clone();
        }
        commands.entity(entity).insert_if_neq(DisplayedBody(body));
    }
}

type OutfitInputs = (
    Changed<StoredDrape>,
    Changed<SimulatedDrape>,
    Changed<WornAs>,
    Changed<Opacity>,
    Changed<StoredBody>,
    Changed<SimulatedBody>,
);

/// The whole outfit as the simulation has left it, for work that needs all the garments at once.
#[derive(SystemParam)]
pub(crate) struct SimulatedScene<'w, 's> {
    document: Res<'w, Document>,
    lineup: Res<'w, Lineup>,
    garments: Query<'w, 's, (&'static GarmentKey, &'static StoredDrape, &'static SimulatedDrape)>,
    body: Query<'w, 's, (&'static StoredBody, &'static SimulatedBody)>,
    changed: Query<'w, 's, (), Or<OutfitInputs>>,
}

impl SimulatedScene<'_, '_> {
    /// Whether the shapes, their order or how they cover each other have changed since this system last ran.
    pub fn is_changed(&self) -> bool {
        self.lineup.is_changed() || !self.changed.is_empty()
    }

    pub fn get(&self) -> Scene {
        let mut scene = self.document.scene.clone();
        scene.body =
            self.body.iter().next().map(|(stored, simulated)| simulated.0.as_ref().unwrap_or(&stored.1).clone());
        for (key, stored, simulated) in &self.garments {
            let drape = simulated.drape.as_ref().filter(|_| !simulated.is_unsewn).or(stored.0.as_ref());
            set_drape(&mut scene, *key, drape);
        }
        scene
    }
}

/// The whole scene as it is drawn.
#[derive(SystemParam)]
pub(crate) struct DisplayedScene<'w, 's> {
    document: Res<'w, Document>,
    garments: Query<'w, 's, (&'static GarmentKey, &'static DisplayedDrape)>,
    body: Query<'w, 's, &'static DisplayedBody>,
}

impl DisplayedScene<'_, '_> {
    pub fn get(&self) -> Scene {
        let mut scene = self.document.shown().clone();
        scene.body = self.body.iter().next().map(|body| body.0.clone());
        for (key, drape) in &self.garments {
            set_drape(&mut scene, *key, Some(&drape.0));
        }
        scene
    }
}

fn set_drape(scene: &mut Scene, GarmentKey(id): GarmentKey, drape: Option<&ByAddress<Drape>>) {
    if let Some(garment) = scene.garments.iter_mut().find(|garment| garment.id == id) {
        garment.drape = drape.map(|drape| drape.0.clone());
    }
}
