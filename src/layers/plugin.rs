//! The layers' components and systems: resolving in the background, and the probes that mask pixels.

use super::resolution::{Extent, Outfit, Resolution};
use super::{LayerMask, MaskedScene, dented, probe_trees};
use crate::app::drapes::{ByAddress, DisplayedDrape, ResolvedBody, ResolvedDrape, SimulatedScene};
use crate::app::inputs::{GarmentKey, Opacity, PropShape};
use crate::app::{Background, Derive, FrameWork, Job, Lineup, Step};
use crate::geometry::mesh::TriMesh;
use crate::render::pixel_mask::{self, PixelMask};
use bevy::asset::load_internal_asset;
use bevy::prelude::*;
use bevy::render::RenderApp;
use std::sync::Arc;

/// The length in metres of a prop's probes. Cloth that has sunk deeper into a prop than this is not found.
const PROP_PROBE: f32 = 0.03;

/// Writes each garment's [`ResolvedDrape`] and [`GarmentMask`], as the [`LayerSettings`] ask.
pub(crate) struct LayersPlugin;

#[derive(Resource, Clone, Copy, Default, PartialEq)]
pub(crate) struct LayerSettings {
    /// How much of the inner layers is moved. With none, the layers are not looked at.
    pub extent: Option<Extent>,
    /// It has no effect without an extent.
    pub probing: Option<Probing>,
}

/// What becomes of a pixel that has an outer layer just beneath it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Probing {
    Drop,
    Mark,
}

#[derive(Component, Clone, Default, PartialEq)]
pub(crate) struct GarmentMask(pub Arc<LayerMask>);

#[derive(Resource, Default)]
pub(crate) struct Resolver {
    /// The preparation is kept with the result, since most of it serves again after a change.
    job: Job<(Outfit, Resolution)>,
    wanted: Option<Extent>,
    is_probed: bool,
}

impl Resolver {
    /// The extent of the result that is shown, which may still be that of earlier settings.
    pub fn shown_extent(&self) -> Option<Extent> {
        self.job.newest().map(|newest| newest.1.extent)
    }
}

impl Plugin for LayersPlugin {
    fn build(&self, app: &mut App) {
        app.init_resource::<LayerSettings>()
            .init_resource::<Resolver>()
            .register_required_components::<GarmentKey, GarmentMask>()
            .add_systems(Derive, (resolve, press_unresolved, probe_props).chain().in_set(Step::Layers));
        if app.get_sub_app(RenderApp).is_some() {
            load_internal_asset!(app, pixel_mask::SHADER, "../../shaders/layers.wgsl", Shader::from_wgsl);
            app.add_systems(Derive, build_trees.in_set(Step::PixelMask));
        }
    }
}

fn resolve(
    mut commands: Commands,
    (mut resolver, settings, background): (ResMut<Resolver>, Res<LayerSettings>, Background),
    scene: SimulatedScene,
    mut garments: Query<(Entity, &GarmentKey, &mut ResolvedDrape, &mut GarmentMask)>,
    mut bodies: Query<(Entity, &mut ResolvedBody)>,
) {
    let is_probed = settings.probing.is_some();
    let is_new_extent = std::mem::replace(&mut resolver.wanted, settings.extent) != settings.extent;
    let is_new_probing = std::mem::replace(&mut resolver.is_probed, is_probed) != is_probed;
    let needs_writing = match settings.extent {
        Some(extent) => {
            let is_changed = is_new_extent || scene.is_changed();
            let result = resolver.job.update(&background, "putting the layers in order", is_changed, |before| {
                let scene = scene.get();
                move || {
                    let outfit = Outfit::new(&scene, before.as_ref().map_or(&Outfit::default(), |before| &before.0));
                    let resolution = outfit.resolve(&scene, extent);
                    (outfit, resolution)
                }
            });
            result.is_some() || is_changed || is_new_probing
        }
        None => {
            resolver.job = Job::default();
            is_new_extent
        }
    };
    if !needs_writing {
        return;
    }

    let newest = resolver.job.newest();
    let resolved = newest.map_or_else(|| MaskedScene::unresolved(scene.get()), |newest| newest.1.apply(scene.get()));
    let probes = |mask: &LayerMask| PixelMask(if is_probed { mask.probes.clone() } else { Vec::new() });
    for (entity, &GarmentKey(id), mut drape, mut mask) in &mut garments {
        let own = resolved.mask(id);
        // A garment with no mask was not resolved, and may be loose panels that the simulated scene leaves out.
        let moved =
            resolved.scene.garment(id).and_then(|garment| garment.drape.clone()).filter(|_| !own.ranks.is_empty());
        commands.entity(entity).insert_if_neq(probes(&own));
        drape.set_if_neq(ResolvedDrape(moved.map(ByAddress)));
        mask.set_if_neq(GarmentMask(own));
    }
    for (entity, mut skin) in &mut bodies {
        let body = resolved.scene.body.as_ref().filter(|_| newest.is_some());
        commands.entity(entity).insert_if_neq(probes(&resolved.body_mask));
        skin.set_if_neq(ResolvedBody(body.map(|body| ByAddress(body.mesh.clone()))));
    }
}

/// The dented skin, if it has dents, and the garments with their headroom.
type Pressed = (Option<Arc<TriMesh>>, MaskedScene);

/// Dents the skin under cloth that is at rest, and measures the room between its layers. Resolving the layers does both
/// too, so this runs only when they are not resolved.
fn press_unresolved(
    (mut job, background): (Local<Job<Pressed>>, Background),
    (settings, scene): (Res<LayerSettings>, SimulatedScene),
    (mut bodies, mut garments): (Query<&mut ResolvedBody>, Query<(&GarmentKey, &mut GarmentMask)>),
) {
    let mut is_wanted = false;
    if settings.is_changed() || scene.is_changed() {
        // Dents that were made for another drape or pose must never be shown.
        *job = Job::default();
        if settings.extent.is_none() {
            bodies.iter_mut().for_each(|mut skin| _ = skin.set_if_neq(ResolvedBody(None)));
            let scene = scene.get();
            let mut drapes = scene.worn().filter_map(|garment| garment.drape.as_ref()).peekable();
            is_wanted = drapes.peek().is_some() && drapes.all(|drape| drape.settled);
            garments.iter_mut().for_each(|(_, mut mask)| _ = mask.set_if_neq(GarmentMask::default()));
        }
    }
    let result = job.update(&background, "denting the skin", is_wanted, |_| {
        let scene = scene.get();
        move || (dented(&scene).map(Arc::new), MaskedScene::with_headroom(scene))
    });
    if let Some((mesh, masked)) = result.as_deref() {
        bodies.iter_mut().for_each(|mut skin| _ = skin.set_if_neq(ResolvedBody(mesh.clone().map(ByAddress))));
        garments.iter_mut().for_each(|(key, mut mask)| _ = mask.set_if_neq(GarmentMask(masked.mask(key.0))));
    }
}

fn probe_props(mut commands: Commands, settings: Res<LayerSettings>, props: Query<(Entity, Ref<PropShape>)>) {
    for (entity, shape) in props.iter().filter(|(_, shape)| shape.is_changed() || settings.is_changed()) {
        let normals = settings.probing.map_or(Vec::new(), |_| shape.0.shape.mesh(shape.0.centre).normals());
        let probes = normals.into_iter().map(|normal| (-PROP_PROBE * normal).extend(0.0));
        commands.entity(entity).insert_if_neq(PixelMask(probes.collect()));
    }
}

type CoversChanged = Or<(Changed<DisplayedDrape>, Changed<GarmentMask>, Changed<Opacity>)>;

fn build_trees(
    mut work: FrameWork,
    (settings, lineup, changed): (Res<LayerSettings>, Res<Lineup>, Query<(), CoversChanged>),
    garments: Query<(&DisplayedDrape, &GarmentMask, &Opacity)>,
) {
    let is_changed = settings.is_changed() || lineup.is_changed() || !changed.is_empty();
    let Some(probing) = settings.probing.filter(|_| is_changed) else { return };
    // What is under sheer cloth is seen through it, so its pixels are never dropped.
    let covers = garments.iter().filter(|(.., opacity)| probing == Probing::Mark || opacity.is_opaque);
    let covers: Vec<_> = covers.map(|(drape, mask, _)| (Arc::clone(drape), mask.0.clone())).collect();
    work.run("probing the layers", move || {
        let rows = probe_trees::rows(&covers, probing);
        move |world: &mut World| pixel_mask::write(world, rows)
    });
}
