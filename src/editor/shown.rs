//! What the plugins have made of the scene, read back for the panels and tools.

use crate::app::Document;
use crate::app::drapes::DisplayedScene;
use crate::app::inputs::GarmentKey;
use crate::attachments::plugin::TrimLayout;
use crate::attachments::{GarmentTrims, PlacedTrim};
use crate::cloth::plugin::FitValues;
use crate::layers::Extent;
use crate::layers::plugin::Resolver;
use crate::scene::{GarmentId, Scene};
use bevy::prelude::*;
use std::collections::BTreeMap;
use std::sync::Arc;

/// It is read once a frame, so it does not have the edits that the panels have made since.
#[derive(Resource, Deref)]
pub(super) struct Shown {
    /// The scene as it is drawn: with the moving cloth, its layers in order, and loose panels where it is not sewn.
    #[deref]
    pub scene: Scene,
    /// The document that it was derived from.
    source: Scene,
    pub trims: BTreeMap<GarmentId, Arc<GarmentTrims>>,
    pub fit: BTreeMap<GarmentId, FitValues>,
    /// How far the layers that are drawn have been resolved.
    pub resolved: Option<Extent>,
}

impl Default for Shown {
    fn default() -> Self {
        Self { scene: Scene::new(None), source: Scene::new(None), trims: default(), fit: default(), resolved: None }
    }
}

impl Shown {
    pub fn is_derived_from(&self, scene: &Scene) -> bool {
        self.source == *scene
    }

    /// A trim as it was last laid out, by its index in its garment's list.
    pub fn laid(&self, id: GarmentId, index: usize) -> Option<&PlacedTrim> {
        self.trims.get(&id)?.trims.get(index).map(Arc::as_ref)
    }
}

pub(super) fn read_back(
    mut shown: ResMut<Shown>,
    (document, displayed, resolver): (Res<Document>, DisplayedScene, Res<Resolver>),
    layouts: Query<(&GarmentKey, &TrimLayout)>,
    fit: Query<(&GarmentKey, &FitValues)>,
) {
    *shown = Shown {
        scene: displayed.get(),
        source: document.scene.clone(),
        trims: layouts.iter().map(|(key, layout)| (key.0, layout.0.clone())).collect(),
        fit: fit.iter().map(|(key, values)| (key.0, values.clone())).collect(),
        resolved: resolver.shown_extent(),
    };
}
