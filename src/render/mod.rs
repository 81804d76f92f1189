//! Lights, camera and the meshes that show a scene, in the editor or off screen.

pub(crate) mod adapter;
pub(crate) mod buttons_bench;
mod cast;
pub(crate) mod darkroom;
mod environment;
pub(crate) mod layers_bench;
mod legend;
mod lights;
mod material;
mod occlusion;
pub(crate) mod picture;
pub(crate) mod rigidity_bench;
mod shading;
pub(crate) mod stage;
pub(crate) mod view;

use crate::attachments::plugin::{AttachmentsPlugin, Trimmings};
use crate::cloth::fit::FitMap;
use crate::fabric::plugin::{FabricPlugin, Loom};
use crate::layers::plugin::{LayersPlugin, Probing};
use crate::matrix_texture::plugin::MatrixTexturePlugin;
use crate::order::{self, Step};
use crate::rigidity::plugin::{RigidityPlugin, Stiffening};
use crate::scene::{MapKind, Scene};
use crate::wrinkles::plugin::WrinklesPlugin;
use bevy::app::PluginGroupBuilder;
use bevy::log::LogPlugin;
use bevy::prelude::*;
use bevy::render::render_resource::{Extent3d, PipelineCache, TextureFormat, TextureUsages};
use bevy::render::{Render, RenderApp, RenderSystems};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use view::Orbit;

/// Draws the [`Shot`] into the [`Film`], and only when something changed.
struct StudioPlugin;

/// The studio, and every technique that a picture needs.
pub(crate) fn with_techniques(app: &mut App) {
    app.add_plugins((
        LayersPlugin,
        MatrixTexturePlugin,
        WrinklesPlugin,
        RigidityPlugin,
        FabricPlugin,
        AttachmentsPlugin,
        StudioPlugin,
    ));
}

/// Bevy's own plugins, with errors logged. A process has one logger, so only its first app sets one.
pub(crate) fn engine() -> PluginGroupBuilder {
    static HAS_LOGGER: AtomicBool = AtomicBool::new(false);
    let plugins = DefaultPlugins.set(LogPlugin { filter: "error".to_owned(), ..default() });
    if HAS_LOGGER.swap(true, Ordering::Relaxed) { plugins.disable::<LogPlugin>() } else { plugins }
}

/// What to draw.
#[derive(Resource, Clone, PartialEq)]
pub(crate) struct Shot {
    /// Garments without a drape are left out.
    pub scene: Scene,
    pub orbit: Orbit,
    /// Pixels.
    pub size: UVec2,
    /// sRGB.
    pub backdrop: [u8; 3],
    pub map: Option<FitMap>,
    /// The painted map to show over the cloth.
    pub overlay: Option<MapKind>,
    /// It needs a scene that has been through [`crate::layers`].
    pub probing: Option<Probing>,
    /// The time, for trims that spin.
    pub seconds: f32,
    /// The cloth is moving, so its meshes are made on another thread, and shown a frame later.
    pub may_lag: bool,
}

/// The picture.
#[derive(Resource)]
pub(crate) struct Film {
    pub image: Handle<Image>,
    /// Frames still to draw before the picture is up to date.
    owed: u32,
    /// Set by the renderer while it waits for shaders.
    compiling: Arc<AtomicBool>,
}

impl Shot {
    /// From the front, on a pale ground.
    pub fn new(scene: Scene, size: UVec2) -> Self {
        let orbit = Orbit::from_side(view::Side::Front);
        Self {
            scene,
            orbit,
            size,
            backdrop: [228, 227, 225],
            map: None,
            overlay: None,
            probing: None,
            seconds: 0.0,
            may_lag: false,
        }
    }
}

impl Film {
    pub fn redraw(&mut self) {
        self.owed = self.owed.max(1);
    }

    /// New meshes and materials reach the renderer a frame late.
    pub fn redraw_new_things(&mut self) {
        self.owed = self.owed.max(2);
    }

    pub fn is_developing(&self) -> bool {
        self.owed > 0 || self.compiling.load(Ordering::Relaxed)
    }
}

impl Plugin for StudioPlugin {
    fn build(&self, app: &mut App) {
        let mut image = Image::new_target_texture(16, 16, TextureFormat::Rgba8UnormSrgb, None);
        image.texture_descriptor.usage |= TextureUsages::COPY_SRC;
        (image.data, image.copy_on_resize) = (None, false);
        let image = app.world_mut().resource_mut::<Assets<Image>>().add(image);
        let compiling = Arc::new(AtomicBool::new(true));
        app.insert_resource(Film { image, owed: 3, compiling: compiling.clone() })
            .add_plugins((order::plugin, material::plugin, lights::plugin, stage::plugin))
            .add_systems(Update, (resize.run_if(resource_changed::<Shot>), expose).chain().in_set(Step::Picture));
        let watch_shaders = move |pipelines: Res<PipelineCache>| {
            compiling.store(pipelines.waiting_pipelines().next().is_some(), Ordering::Relaxed);
        };
        app.sub_app_mut(RenderApp).add_systems(Render, watch_shaders.in_set(RenderSystems::Cleanup));
    }
}

fn resize(shot: Res<Shot>, mut film: ResMut<Film>, mut images: ResMut<Assets<Image>>) {
    film.redraw();
    if images.get(&film.image).is_some_and(|image| image.size() != shot.size)
        && let Some(mut image) = images.get_mut(&film.image)
    {
        image.texture_descriptor.size = Extent3d { width: shot.size.x, height: shot.size.y, depth_or_array_layers: 1 };
        film.redraw_new_things();
    }
}

fn expose(
    mut film: ResMut<Film>,
    mut loom: ResMut<Loom>,
    (mut trimmings, mut stiffening): (ResMut<Trimmings>, ResMut<Stiffening>),
    mut camera: Single<&mut Camera, With<Camera3d>>,
) {
    if std::mem::take(&mut loom.has_news) || film.compiling.load(Ordering::Relaxed) {
        film.redraw_new_things();
    }
    if std::mem::take(&mut trimmings.has_news) | std::mem::take(&mut stiffening.has_news) {
        film.redraw();
    }
    camera.is_active = film.owed > 0;
    film.owed = film.owed.saturating_sub(1);
}
