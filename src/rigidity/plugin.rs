//! The rigidity warp's components and systems.

use super::{WarpGrid, gpu};
use crate::app::drapes::DisplayedMesh;
use crate::app::inputs::{GarmentKey, GarmentPattern, WarpMaps};
use crate::app::{Background, Derive, Job, Lineup, Redraw, ShowsDecoration, Step};
use crate::matrix_texture::Surface;
use crate::matrix_texture::plugin::{ChartRequests, FrameField};
use crate::scene::{Drape, GarmentId, GarmentMesh, Maps, PanelId, Pattern, Rigidity};
use bevy::asset::RenderAssetUsages;
use bevy::image::ImageSampler;
use bevy::prelude::*;
use bevy::render::RenderApp;
use bevy::render::extract_resource::{ExtractResource, ExtractResourcePlugin};
use bevy::render::render_resource::{Extent3d, TextureDimension, TextureFormat, TextureUsages};
use std::collections::BTreeMap;
use std::sync::Arc;

pub(crate) use super::gpu::solves;

/// Keeps a [`TextureWarp`] for each panel with rigid paint, and solves it in each frame in which the cloth has moved.
pub(crate) struct RigidityPlugin;

/// The cells along a side of every grid, in place of the usual number. Only the benchmark sets it.
#[derive(Resource, Default)]
pub(crate) struct GridOverride(pub Option<u32>);

/// The grids of a garment's painted panels. They do not change while the cloth moves.
#[derive(Component, Clone)]
struct Grids {
    surface: Arc<Surface>,
    panels: BTreeMap<PanelId, Arc<WarpGrid>>,
}

#[derive(Clone)]
pub(crate) struct TextureWarp {
    pub grid: Arc<WarpGrid>,
    /// For each point of the grid, in metres: from the cloth to the place on the print that shows there, and back.
    pub image: Handle<Image>,
    /// The shape that it is to be solved for.
    pub(super) drape: Arc<Drape>,
}

/// Every warp in the scene. The render world has a copy.
#[derive(Resource, ExtractResource, Clone, Default)]
pub(crate) struct Warps(pub BTreeMap<(GarmentId, PanelId), TextureWarp>);

impl Plugin for RigidityPlugin {
    fn build(&self, app: &mut App) {
        // The warp is solved on the graphics adapter alone.
        if app.get_sub_app(RenderApp).is_some() {
            app.init_resource::<GridOverride>()
                .init_resource::<Warps>()
                .register_required_components::<GarmentKey, Job<Grids>>()
                .add_plugins((ExtractResourcePlugin::<Warps>::default(), gpu::plugin))
                .add_systems(Derive, (build_grids, list_warps).chain().in_set(Step::Rigidity));
        }
    }
}

type GridInputs<'a> = (&'a DisplayedMesh, &'a GarmentPattern, &'a WarpMaps);
type GridInputsChanged = Or<(Changed<DisplayedMesh>, Changed<GarmentPattern>, Changed<WarpMaps>)>;

fn build_grids(
    (mut commands, background, redraw): (Commands, Background, Res<Redraw>),
    (cells, shows_decoration): (Res<GridOverride>, Res<ShowsDecoration>),
    mut garments: Query<(Entity, GridInputs, &mut Job<Grids>, &mut ChartRequests)>,
    changed: Query<(), GridInputsChanged>,
) {
    for (entity, (mesh, pattern, maps), mut job, mut requests) in &mut garments {
        let is_changed = changed.contains(entity) || cells.is_changed() || shows_decoration.is_changed();
        if maps.0.is_empty() || !shows_decoration.0 {
            if is_changed {
                *job = Job::default();
                requests.set::<RigidityPlugin>(None);
                commands.entity(entity).remove::<Grids>();
            }
            continue;
        }
        let result = job.update(&background, "preparing the rigidity warp", is_changed, |before| {
            let (mesh, pattern, maps, settings, cells) =
                (Arc::clone(mesh), pattern.0.clone(), maps.0.clone(), maps.1, cells.0);
            move || Grids::new(&mesh, &pattern, (&maps, settings), cells, before.as_deref())
        });
        if let Some(grids) = result {
            requests.set::<RigidityPlugin>(Some(grids.panels.values().map(|grid| grid.chart.clone()).collect()));
            commands.entity(entity).insert(Grids::clone(&grids));
            // The frames that were just asked for are made in the next frame.
            redraw.request_for_new_assets();
        }
    }
}

impl Grids {
    /// The surface and the charts of `before` are used again where they still serve.
    fn new(
        mesh: &Arc<GarmentMesh>,
        pattern: &Pattern,
        maps: (&Maps, Rigidity),
        cells: Option<u32>,
        before: Option<&Self>,
    ) -> Self {
        let surface = before.map(|before| before.surface.clone()).filter(|surface| Arc::ptr_eq(&surface.mesh, mesh));
        let surface = surface.unwrap_or_else(|| Arc::new(Surface::new(mesh)));
        let grid = |id: PanelId| {
            let known = before.and_then(|before| before.panels.get(&id)).map(|grid| &grid.chart);
            Some((id, Arc::new(WarpGrid::new(pattern, maps, &surface, id, cells, known)?)))
        };
        Self { panels: pattern.panels.iter().filter_map(|panel| grid(panel.id)).collect(), surface }
    }
}

type WarpInputsChanged = Or<(Changed<Grids>, Changed<FrameField>, Changed<ChartRequests>)>;

fn list_warps(
    (mut warps, mut images, redraw): (ResMut<Warps>, ResMut<Assets<Image>>, Res<Redraw>),
    (lineup, changed): (Res<Lineup>, Query<(), WarpInputsChanged>),
    garments: Query<(&GarmentKey, &Grids, &FrameField)>,
) {
    if (!lineup.is_changed() && changed.is_empty()) || (garments.is_empty() && warps.0.is_empty()) {
        return;
    }
    let old = std::mem::take(&mut warps.0);
    for (key, grids, field) in garments.iter().filter(|(_, grids, field)| grids.surface.mesh == field.drape.mesh) {
        for (&panel, grid) in &grids.panels {
            let known = old.get(&(key.0, panel)).filter(|warp| warp.grid.size() == grid.size());
            let image = known.map_or_else(|| images.add(blank(grid.size())), |warp| warp.image.clone());
            warps.0.insert((key.0, panel), TextureWarp { grid: grid.clone(), image, drape: field.drape.clone() });
        }
    }
    redraw.request();
}

fn blank(size: UVec2) -> Image {
    let size = Extent3d { width: size.x, height: size.y, depth_or_array_layers: 1 };
    let mut image =
        Image::new_uninit(size, TextureDimension::D2, TextureFormat::Rgba16Float, RenderAssetUsages::RENDER_WORLD);
    image.texture_descriptor.usage |= TextureUsages::STORAGE_BINDING | TextureUsages::COPY_SRC;
    Image { sampler: ImageSampler::linear(), ..image }
}
