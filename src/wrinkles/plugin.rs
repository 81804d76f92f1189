//! The wrinkles' components and systems.

use super::{Inputs, RestData, Waves};
use crate::app::drapes::{DisplayedDrape, DisplayedMesh};
use crate::app::inputs::{Fabrics, GarmentPattern, PaintedMaps, Trims, WrinkleSettings};
use crate::app::{Derive, FrameWork, Step};
use crate::layers::plugin::GarmentMask;
use crate::scene::GarmentMesh;
use bevy::asset::{load_internal_asset, uuid_handle};
use bevy::prelude::*;
use bevy::render::RenderApp;
use std::sync::Arc;

/// The shader module `toile::wrinkles`, which draws the waves.
pub(crate) const SHADER: Handle<Shader> = uuid_handle!("5d0c1c6e-7a43-4f0b-9c55-2f1d8b6a7e20");

/// Writes each garment's [`WrinkleField`].
pub(crate) struct WrinklesPlugin;

/// The wave at each vertex of the displayed drape. While the cloth moves it is one frame older than the drape.
#[derive(Component, Clone)]
pub(crate) struct WrinkleField {
    mesh: Arc<GarmentMesh>,
    waves: Arc<Waves>,
    pub rest_data: Arc<RestData>,
}

impl WrinkleField {
    /// None if the field is still that of another mesh.
    pub fn waves_on(&self, mesh: &Arc<GarmentMesh>) -> Option<Arc<Waves>> {
        Arc::ptr_eq(&self.mesh, mesh).then(|| self.waves.clone())
    }
}

/// The part of the work that stays the same while the cloth moves.
#[derive(Component)]
struct CachedRestData(Arc<RestData>);

impl Plugin for WrinklesPlugin {
    fn build(&self, app: &mut App) {
        app.add_systems(Derive, (drop_rest_data, follow_drapes).chain().in_set(Step::Wrinkles));
        if app.get_sub_app(RenderApp).is_some() {
            load_internal_asset!(app, SHADER, "../../shaders/wrinkles.wgsl", Shader::from_wgsl);
        }
    }
}

type RestInputs<'a> =
    (&'a GarmentPattern, &'a Fabrics, &'a PaintedMaps, &'a Trims, &'a WrinkleSettings, Option<&'a GarmentMask>);
type RestInputsChanged = Or<(
    Changed<DisplayedMesh>,
    Changed<GarmentPattern>,
    Changed<Fabrics>,
    Changed<PaintedMaps>,
    Changed<Trims>,
    Changed<WrinkleSettings>,
    Changed<GarmentMask>,
)>;

fn drop_rest_data(mut commands: Commands, garments: Query<Entity, RestInputsChanged>) {
    for entity in &garments {
        commands.entity(entity).remove::<CachedRestData>();
    }
}

type Previous<'a> = (Option<&'a CachedRestData>, Option<&'a WrinkleField>);
type AnyInputChanged = Or<(Changed<DisplayedDrape>, RestInputsChanged)>;

fn follow_drapes(
    mut work: FrameWork,
    garments: Query<(Entity, &DisplayedDrape, RestInputs, Previous), AnyInputChanged>,
) {
    for (entity, drape, (pattern, fabrics, maps, trims, settings, mask), (rest_data, field)) in &garments {
        let inputs = Inputs {
            pattern: pattern.0.clone(),
            fabrics: pattern.0.panels.iter().map(|panel| fabrics.of(panel.id).clone()).collect(),
            maps: maps.0.clone(),
            trims: trims.0.clone(),
            wrinkling: settings.0,
            mask: mask.cloned().unwrap_or_default().0,
        };
        let drape = Arc::clone(drape);
        let rest_data = rest_data.map(|cached| cached.0.clone());
        let old = field.and_then(|field| field.waves_on(&drape.mesh));
        work.run("wrinkling the cloth", move || {
            let rest_data = rest_data.unwrap_or_else(|| Arc::new(RestData::new(&inputs, &drape.mesh)));
            let mut waves = old.as_deref().cloned().unwrap_or_default();
            waves.follow(&rest_data, &drape.positions);
            // An edit that leaves the wrinkles as they were must not stir their phases.
            let is_unchanged = old.is_some_and(|old| old.has_shapes_of(&waves));
            move |world: &mut World| {
                let Ok(mut garment) = world.get_entity_mut(entity) else { return };
                garment.insert(CachedRestData(rest_data.clone()));
                if !is_unchanged {
                    garment.insert(WrinkleField { mesh: drape.mesh.clone(), waves: Arc::new(waves), rest_data });
                }
            }
        });
    }
}
