//! The camera, the lights, the solids and ambient occlusion, drawn into an image for the editor or for a file.
//!
//! It names no technique. They put meshes and materials on the scene's entities, and ask for a [`Redraw`].

pub(crate) mod adapter;
mod depth_maps;
mod environment;
pub(crate) mod headless;
mod lights;
mod material;
pub(crate) mod occlusion;
pub(crate) mod pixel_mask;
mod solids;
pub(crate) mod textures;
pub(crate) mod view;

pub(crate) use solids::{PEDESTAL_COLOUR, PROP_COLOUR};

use crate::app::{Derive, Redraw, Step};
use bevy::app::PluginGroupBuilder;
use bevy::log::LogPlugin;
use bevy::prelude::*;
use bevy::render::render_resource::{Extent3d, PipelineCache, TextureFormat, TextureUsages};
use bevy::render::renderer::RenderDevice;
use bevy::render::{Render, RenderApp, RenderSystems};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use view::Orbit;

/// Draws the scene as the [`View`] sees it into the [`TargetImage`], and only when something has changed.
pub(crate) struct StudioPlugin;

/// Bevy's own plugins, with errors logged. A process has one logger, so only its first app sets one.
pub(crate) fn engine() -> PluginGroupBuilder {
    static HAS_LOGGER: AtomicBool = AtomicBool::new(false);
    let plugins = DefaultPlugins.set(LogPlugin { filter: "error".to_owned(), ..default() });
    if HAS_LOGGER.swap(true, Ordering::Relaxed) { plugins.disable::<LogPlugin>() } else { plugins }
}

#[derive(Resource, Clone, Copy, PartialEq)]
pub(crate) struct View {
    pub orbit: Orbit,
    /// The picture's width and height in pixels.
    pub size: UVec2,
    /// The colour behind the scene, in sRGB.
    pub backdrop: [u8; 3],
    /// The part of the picture that is drawn, in pixels, if it is drawn in tiles.
    pub tile: Option<URect>,
}

impl View {
    /// From the front, on a pale ground.
    pub fn new(size: UVec2) -> Self {
        Self { orbit: Orbit::from_side(view::Side::Front), size, backdrop: [228, 227, 225], tile: None }
    }
}

/// The render target.
#[derive(Resource)]
pub(crate) struct TargetImage {
    pub image: Handle<Image>,
    /// The render world sets this while it waits for shaders.
    is_compiling: Arc<AtomicBool>,
}

impl TargetImage {
    pub fn is_compiling(&self) -> bool {
        self.is_compiling.load(Ordering::Relaxed)
    }
}

/// Set in frames that only upload data and compile shaders. Nobody sees them, so costly draws can be left out.
#[derive(Resource, Default, PartialEq)]
pub(crate) struct WarmingUp(pub bool);

impl Plugin for StudioPlugin {
    fn build(&self, app: &mut App) {
        let mut image = Image::new_target_texture(16, 16, TextureFormat::Rgba8UnormSrgb, None);
        image.texture_descriptor.usage |= TextureUsages::COPY_SRC;
        image.data = None;
        image.copy_on_resize = false;
        let image = app.world_mut().resource_mut::<Assets<Image>>().add(image);
        let is_compiling = Arc::new(AtomicBool::new(true));
        app.insert_resource(TargetImage { image, is_compiling: is_compiling.clone() })
            .insert_resource(View::new(UVec2::splat(16)))
            .init_resource::<WarmingUp>()
            .add_plugins((pixel_mask::plugin, material::plugin, solids::plugin, occlusion::plugin, lights::plugin))
            .add_systems(
                Derive,
                (lights::aim, resize.run_if(resource_changed::<View>), activate_camera).chain().in_set(Step::Render),
            );

        let watch_shaders = move |pipelines: Res<PipelineCache>| {
            is_compiling.store(pipelines.waiting_pipelines().next().is_some(), Ordering::Relaxed);
        };
        app.sub_app_mut(RenderApp).add_systems(Render, watch_shaders.in_set(RenderSystems::Cleanup));
    }
}

/// Gives an entity a mesh, in place of the one that it has. The entity may have been despawned.
pub(crate) fn set_mesh(world: &mut World, entity: Entity, mesh: Mesh) {
    let Ok(known) = world.get_entity(entity).map(|entity| entity.get::<Mesh3d>().cloned()) else { return };
    let mut meshes = world.resource_mut::<Assets<Mesh>>();
    match known {
        // It fails only for a handle that has been dropped, and the entity holds this one.
        Some(Mesh3d(handle)) => _ = meshes.insert(&handle, mesh),
        None => {
            let handle = meshes.add(mesh);
            world.entity_mut(entity).insert(Mesh3d(handle));
            world.resource::<Redraw>().request_for_new_assets();
        }
    }
}

/// Loads a shader module that does nothing, unless a plugin has loaded the real one. A later plugin may replace it.
pub(crate) fn load_fallback_shader(app: &mut App, handle: &Handle<Shader>, source: &'static str, path: &'static str) {
    let mut shaders = app.world_mut().resource_mut::<Assets<Shader>>();
    if !shaders.contains(handle) {
        shaders.insert(handle, Shader::from_wgsl(source, path)).expect("a handle with a UUID is never dropped");
    }
}

/// A view that is larger than the adapter allows is drawn smaller, in the same proportions.
fn resize(
    (view, device, redraw): (Res<View>, Res<RenderDevice>, Res<Redraw>),
    target: Res<TargetImage>,
    mut images: ResMut<Assets<Image>>,
) {
    let (wanted, limit) = (view.tile.map_or(view.size, |tile| tile.size()), device.limits().max_texture_dimension_2d);
    let size = (wanted * limit / wanted.max_element().max(limit)).max(UVec2::ONE);
    if images.get(&target.image).is_some_and(|image| image.size() != size)
        && let Some(mut image) = images.get_mut(&target.image)
    {
        image.texture_descriptor.size = Extent3d { width: size.x, height: size.y, depth_or_array_layers: 1 };
        redraw.request_for_new_assets();
    }
}

fn activate_camera(target: Res<TargetImage>, redraw: Res<Redraw>, mut camera: Single<&mut Camera, With<Camera3d>>) {
    if target.is_compiling() {
        redraw.request_for_new_assets();
    }
    camera.is_active = redraw.take_frame();
}
