//! The attachments' components and systems.

use super::{GarmentTrims, gpu};
use crate::app::drapes::DisplayedMesh;
use crate::app::inputs::{GarmentKey, GarmentPattern, IsWarped, Opacity, TrimMaps, Trims};
use crate::app::{Background, Derive, Job, Lineup, Redraw, ShowsDecoration, Step};
use crate::matrix_texture::Frames;
use crate::matrix_texture::plugin::{ChartRequests, FrameField};
use crate::render::WarmingUp;
use crate::scene::GarmentId;
use bevy::prelude::*;
use bevy::render::RenderApp;
use bevy::render::extract_resource::{ExtractResource, ExtractResourcePlugin};
use std::collections::BTreeMap;
use std::sync::Arc;

pub(crate) use super::gpu::bytes_for_instances;

/// Writes each garment's [`TrimLayout`], and draws it. Trims are drawn by instanced passes, not as one entity each.
pub(crate) struct AttachmentsPlugin;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Method {
    /// With culling and levels of detail.
    #[default]
    Quick,
    /// Every instance is drawn in full, as in the paper.
    BruteForce,
    /// The same, but each piece has a matrix of its own and looks nothing up. It is only for comparison.
    Unwarped,
}

#[derive(Resource, Clone, Copy, Default, PartialEq)]
pub(crate) struct TrimSettings {
    /// The time in seconds, for trims that spin.
    pub seconds: f32,
    pub method: Method,
}

/// The instances of a garment's trims. They may be a moment behind the document.
#[derive(Component)]
pub(crate) struct TrimLayout(pub Arc<GarmentTrims>);

#[derive(Clone)]
pub(super) struct DrawnGarment {
    pub garment_trims: Arc<GarmentTrims>,
    pub frames: Arc<Frames>,
    /// No panel is sheer, so the backs of the trims are never seen through the cloth.
    pub is_opaque: bool,
}

/// All that the render world is to draw.
#[derive(Resource, ExtractResource, Clone, Default)]
pub(super) struct Drawn {
    pub garments: BTreeMap<GarmentId, DrawnGarment>,
    pub seconds: f32,
    pub method: Method,
    /// The trims are uploaded and their shaders compiled, but they are not drawn.
    pub is_warming_up: bool,
}

impl Plugin for AttachmentsPlugin {
    fn build(&self, app: &mut App) {
        app.init_resource::<TrimSettings>()
            .register_required_components::<GarmentKey, Job<GarmentTrims>>()
            .add_systems(Derive, lay_out.in_set(Step::Attachments));
        if app.get_sub_app(RenderApp).is_some() {
            app.init_resource::<Drawn>()
                .add_plugins((ExtractResourcePlugin::<Drawn>::default(), gpu::plugin))
                .add_systems(Derive, list_drawn.after(lay_out).in_set(Step::Attachments));
        }
    }
}

type LayoutInputs<'a> = (&'a DisplayedMesh, &'a GarmentPattern, &'a Trims, &'a TrimMaps, &'a IsWarped);
type LayoutInputsChanged =
    Or<(Changed<DisplayedMesh>, Changed<GarmentPattern>, Changed<Trims>, Changed<TrimMaps>, Changed<IsWarped>)>;

fn lay_out(
    (mut commands, background, redraw): (Commands, Background, Res<Redraw>),
    shows_decoration: Res<ShowsDecoration>,
    mut garments: Query<(Entity, LayoutInputs, &mut Job<GarmentTrims>, &mut ChartRequests)>,
    changed: Query<(), LayoutInputsChanged>,
) {
    for (entity, (mesh, pattern, trims, maps, &IsWarped(is_warped)), mut job, mut requests) in &mut garments {
        let is_changed = changed.contains(entity) || shows_decoration.is_changed();
        if trims.0.is_empty() || !shows_decoration.0 {
            if is_changed {
                *job = Job::default();
                requests.set::<AttachmentsPlugin>(None);
                commands.entity(entity).remove::<TrimLayout>();
            }
            continue;
        }
        let result = job.update(&background, "laying out the trims", is_changed, |before| {
            let (mesh, pattern, trims, maps) = (Arc::clone(mesh), pattern.0.clone(), trims.0.clone(), maps.0.clone());
            move || with_textures(GarmentTrims::new(&trims, &pattern, &maps, is_warped, &mesh, before.as_deref()))
        });
        if let Some(garment_trims) = result {
            requests.set::<AttachmentsPlugin>(Some(garment_trims.charts.values().cloned().collect()));
            commands.entity(entity).insert(TrimLayout(garment_trims));
            // The frames that were just asked for are made in the next frame.
            redraw.request_for_new_assets();
        }
    }
}

/// Decodes the models' pictures here, so that the render world never has to.
fn with_textures(garment_trims: GarmentTrims) -> GarmentTrims {
    let shapes = garment_trims.trims.iter().flat_map(|laid| &laid.batches).map(|batch| &batch.shape);
    for shape in shapes.filter(|shape| !shape.pictures.is_empty()) {
        shape.decoded_pictures();
    }
    garment_trims
}

type DrawnChanged = Or<(Changed<FrameField>, Changed<ChartRequests>, Changed<Opacity>)>;

fn list_drawn(
    (mut drawn, redraw): (ResMut<Drawn>, Res<Redraw>),
    (settings, warming_up): (Res<TrimSettings>, Res<WarmingUp>),
    (lineup, changed): (Res<Lineup>, Query<(), DrawnChanged>),
    garments: Query<(&GarmentKey, &TrimLayout, &FrameField, &Opacity)>,
) {
    let is_changed = settings.is_changed() || warming_up.is_changed() || lineup.is_changed() || !changed.is_empty();
    if !is_changed || (garments.is_empty() && drawn.garments.is_empty()) {
        return;
    }
    let ready = garments.iter().filter(|(_, layout, field, _)| layout.0.is_for(&field.drape.mesh));
    let garments = ready.map(|(key, layout, field, &Opacity { is_opaque, .. })| {
        (key.0, DrawnGarment { garment_trims: layout.0.clone(), frames: field.frames.clone(), is_opaque })
    });
    let TrimSettings { seconds, method } = *settings;
    *drawn = Drawn { garments: garments.collect(), seconds, method, is_warming_up: warming_up.0 };
    redraw.request();
}
