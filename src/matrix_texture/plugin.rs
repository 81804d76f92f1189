//! The matrix texture's components and systems.

use super::{Chart, Frames, gpu};
use crate::app::drapes::DisplayedDrape;
use crate::app::inputs::{GarmentKey, TrimSmoothing};
use crate::app::{Derive, FrameWork, Step};
use crate::layers::plugin::GarmentMask;
use crate::render::occlusion::AmbientOcclusion;
use crate::scene::Drape;
use bevy::prelude::*;
use bevy::render::RenderApp;
use std::any::TypeId;
use std::collections::BTreeMap;
use std::sync::Arc;

/// Writes a [`FrameField`] for each garment that has [`ChartRequests`], and keeps the textures of those charts filled.
pub(crate) struct MatrixTexturePlugin;

/// The charts that other plugins need of a garment. Any request, even one with no charts yet, has its frames made.
#[derive(Component, Default)]
pub(crate) struct ChartRequests(BTreeMap<TypeId, Vec<Arc<Chart>>>);

impl ChartRequests {
    /// Replaces the request of the plugin `P`, or with none withdraws it.
    pub fn set<P: Plugin>(&mut self, charts: Option<Vec<Arc<Chart>>>) {
        match charts {
            Some(charts) => self.0.insert(TypeId::of::<P>(), charts),
            None => self.0.remove(&TypeId::of::<P>()),
        };
    }

    pub(super) fn charts(&self) -> impl Iterator<Item = &Arc<Chart>> {
        self.0.values().flatten()
    }
}

/// The cloth's frame at each point of a drape. It is of the same moment as the garment's meshes.
#[derive(Component, Clone)]
pub(crate) struct FrameField {
    pub drape: Arc<Drape>,
    pub frames: Arc<Frames>,
}

impl Plugin for MatrixTexturePlugin {
    fn build(&self, app: &mut App) {
        app.register_required_components::<GarmentKey, ChartRequests>()
            .add_systems(Derive, follow_drapes.in_set(Step::MatrixTexture));
        if app.get_sub_app(RenderApp).is_some() {
            app.add_plugins(gpu::plugin);
        }
    }
}

type Inputs<'a> = (&'a DisplayedDrape, &'a TrimSmoothing, Option<&'a AmbientOcclusion>, Option<&'a GarmentMask>);
type InputsChanged =
    Or<(Changed<DisplayedDrape>, Changed<TrimSmoothing>, Changed<AmbientOcclusion>, Changed<GarmentMask>)>;

fn follow_drapes(
    (mut commands, mut work): (Commands, FrameWork),
    garments: Query<(Entity, Inputs, Ref<ChartRequests>, Has<FrameField>)>,
    changed: Query<(), InputsChanged>,
) {
    for (entity, (drape, &TrimSmoothing(smoothing), occlusion, mask), requests, has_field) in &garments {
        if requests.0.is_empty() {
            if has_field {
                commands.entity(entity).remove::<FrameField>();
            }
        } else if changed.contains(entity) || (requests.is_changed() && !has_field) {
            let drape = Arc::clone(drape);
            let occlusion = occlusion.cloned().unwrap_or_default();
            let GarmentMask(mask) = mask.cloned().unwrap_or_default();
            work.insert("finding the cloth's frames", entity, move || {
                let frames = Frames::of(&drape, smoothing, occlusion.values(drape.mesh.points.len()), &mask.headroom);
                FrameField { drape, frames: Arc::new(frames) }
            });
        }
    }
}
