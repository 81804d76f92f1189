use super::{Ground, Waves};
use crate::scene::{Drape, Garment, GarmentId};
use bevy::asset::{load_internal_asset, uuid_handle};
use bevy::prelude::*;
use std::collections::BTreeMap;
use std::sync::Arc;

const SHADER: Handle<Shader> = uuid_handle!("5d0c1c6e-7a43-4f0b-9c55-2f1d8b6a7e20");

/// Keeps each garment's waves in [`Wrinkles`], and gives the fabric's shader the function that draws them.
pub(crate) struct WrinklesPlugin;

struct Wrinkled {
    /// What the ground was made from, and the drape that the waves are for.
    garment: Garment,
    drape: Option<Arc<Drape>>,
    ground: Ground,
    waves: Arc<Waves>,
}

#[derive(Resource, Default)]
pub(crate) struct Wrinkles(BTreeMap<GarmentId, Wrinkled>);

impl Plugin for WrinklesPlugin {
    fn build(&self, app: &mut App) {
        load_internal_asset!(app, SHADER, "../../shaders/wrinkles.wgsl", Shader::from_wgsl);
        app.init_resource::<Wrinkles>();
    }
}

impl Wrinkles {
    pub fn keep_only(&mut self, is_worn: impl Fn(GarmentId) -> bool) {
        self.0.retain(|&id, _| is_worn(id));
    }

    /// The same waves as last time, unless the garment has moved or changed.
    pub fn follow(&mut self, garment: &Garment, drape: &Arc<Drape>) -> Arc<Waves> {
        let (bare, old) = (Garment { drape: None, ..garment.clone() }, self.0.remove(&garment.id));
        let mut wrinkled =
            match old.filter(|old| old.drape.as_ref().is_some_and(|known| Arc::ptr_eq(&known.mesh, &drape.mesh))) {
                Some(old) if old.garment == bare => old,
                old => Wrinkled {
                    ground: Ground::new(garment, &drape.mesh),
                    garment: bare,
                    drape: None,
                    waves: old.map(|old| old.waves).unwrap_or_default(),
                },
            };
        if !wrinkled.drape.replace(drape.clone()).is_some_and(|known| Arc::ptr_eq(&known, drape)) {
            let mut waves = Waves::clone(&wrinkled.waves);
            waves.follow(&wrinkled.ground, &drape.positions);
            // An edit that leaves the wrinkles as they were must not stir their phases.
            if waves.0.iter().map(|wave| (wave.amplitude, wave.vector)).ne(wrinkled
                .waves
                .0
                .iter()
                .map(|wave| (wave.amplitude, wave.vector)))
            {
                wrinkled.waves = Arc::new(waves);
            }
        }
        self.0.entry(garment.id).or_insert(wrinkled).waves.clone()
    }
}
