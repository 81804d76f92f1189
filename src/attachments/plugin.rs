use super::workshop::{Decors, Workshop};
use super::{Decor, gpu};
use crate::matrix_texture::Frames;
use crate::matrix_texture::plugin::{Field, Fields};
use crate::order::{Step, Waker};
use crate::scene::{GarmentId, Scene};
use bevy::prelude::*;
use bevy::render::extract_resource::{ExtractResource, ExtractResourcePlugin};
use std::collections::BTreeMap;
use std::sync::Arc;

pub(crate) use super::gpu::bytes_for_instances;

/// Lays out the trims of the scene in [`Trimmings`], and draws them.
pub(crate) struct AttachmentsPlugin;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Method {
    /// With culling and levels of detail.
    #[default]
    Quick,
    /// As in the paper.
    BruteForce,
    /// The same, but each piece has a matrix of its own and looks nothing up. It is only for comparison.
    Unwarped,
}

#[derive(Resource, Default)]
pub(crate) struct Trimmings {
    /// With none, no trim is drawn.
    pub scene: Option<Scene>,
    /// For each of its garments that has trims.
    pub frames: BTreeMap<GarmentId, Arc<Frames>>,
    pub seconds: f32,
    pub method: Method,
    /// They are made ready but not drawn, in frames that no one will see.
    pub is_withheld: bool,
    /// The trims have changed since the picture was drawn.
    pub has_news: bool,
    workshop: Workshop,
}

#[derive(Clone)]
pub(super) struct Worn {
    pub decor: Arc<Decor>,
    pub frames: Arc<Frames>,
    /// No panel is sheer.
    pub is_opaque: bool,
}

#[derive(Resource, ExtractResource, Clone, Default)]
pub(super) struct Drawn {
    pub garments: BTreeMap<GarmentId, Worn>,
    pub seconds: f32,
    pub method: Method,
    pub is_withheld: bool,
}

impl Plugin for AttachmentsPlugin {
    fn build(&self, app: &mut App) {
        app.init_resource::<Trimmings>()
            .init_resource::<Drawn>()
            .add_plugins((ExtractResourcePlugin::<Drawn>::default(), gpu::plugin))
            .add_systems(Update, follow.in_set(Step::Attachments));
    }
}

impl Trimmings {
    pub fn is_busy(&self) -> bool {
        self.workshop.is_busy()
    }

    pub fn decors(&self) -> &Decors {
        &self.workshop.done
    }
}

fn follow(mut trimmings: ResMut<Trimmings>, mut drawn: ResMut<Drawn>, mut fields: ResMut<Fields>, waker: Res<Waker>) {
    let (trimmings, bare) = (&mut *trimmings, Scene::new(None));
    let scene = trimmings.scene.as_ref().unwrap_or(&bare);
    trimmings.workshop.follow(scene, &waker);
    let worn = |(&id, decor): (&GarmentId, &Arc<Decor>)| {
        let garment = scene.garment(id)?;
        garment.drape.as_ref().filter(|drape| decor.is_for(&drape.mesh))?;
        let frames = trimmings.frames.get(&id)?.clone();
        Some((id, Worn { decor: decor.clone(), frames, is_opaque: garment.is_opaque() }))
    };
    let garments: BTreeMap<_, _> = trimmings.workshop.done.iter().filter_map(worn).collect();
    let identity = |worn: &Worn| (Arc::as_ptr(&worn.decor), Arc::as_ptr(&worn.frames), worn.is_opaque);
    if garments.values().map(identity).ne(drawn.garments.values().map(identity))
        || (drawn.seconds, drawn.method, drawn.is_withheld)
            != (trimmings.seconds, trimmings.method, trimmings.is_withheld)
    {
        let field =
            |worn: &Worn| Field { frames: worn.frames.clone(), charts: worn.decor.charts.values().cloned().collect() };
        fields.for_trims = garments.values().map(field).collect();
        *drawn = Drawn {
            garments,
            seconds: trimmings.seconds,
            method: trimmings.method,
            is_withheld: trimmings.is_withheld,
        };
        trimmings.has_news = true;
    }
}
