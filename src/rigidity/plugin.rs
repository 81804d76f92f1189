use super::{Site, gpu};
use crate::matrix_texture::plugin::{Field, Fields};
use crate::matrix_texture::{Frames, Surface};
use crate::order::{Step, Waker};
use crate::scene::{Drape, Garment, GarmentId, GarmentMesh, MapKind, PanelId, Scene};
use crate::workers::Workers;
use bevy::asset::RenderAssetUsages;
use bevy::image::ImageSampler;
use bevy::prelude::*;
use bevy::render::extract_resource::{ExtractResource, ExtractResourcePlugin};
use bevy::render::render_resource::{Extent3d, TextureDimension, TextureFormat, TextureUsages};
use std::collections::BTreeMap;
use std::sync::Arc;

pub(crate) use super::gpu::solves;

/// Keeps a warp in [`Warps`] for each panel with rigid paint, and solves it in each frame in which the cloth has moved.
pub(crate) struct RigidityPlugin;

#[derive(Clone)]
struct Source(Garment, Arc<GarmentMesh>, Option<u32>);

/// Whether they would have the same sites.
impl PartialEq for Source {
    fn eq(&self, Self(garment, mesh, cells): &Self) -> bool {
        let [own, other] = [&self.0, garment].map(|one| one.maps.iter().filter(|(key, _)| key.0 != MapKind::Wrinkles));
        own.eq(other) && Arc::ptr_eq(&self.1, mesh) && self.2 == *cells
    }
}

struct Sites {
    surface: Arc<Surface>,
    panels: BTreeMap<PanelId, Arc<Site>>,
}

#[derive(Resource, Default)]
pub(crate) struct Stiffening {
    pub scene: Option<Scene>,
    /// Cells along a side of each grid, for the benchmark.
    pub cells: Option<u32>,
    /// A warp has changed since the picture was drawn.
    pub has_news: bool,
    workers: Workers<Source, Sites>,
}

#[derive(Clone)]
pub(crate) struct Warp {
    pub site: Arc<Site>,
    /// For each point of the grid, in metres: from the cloth to the place on the print that shows there, and back.
    pub image: Handle<Image>,
    pub(super) frames: Arc<Frames>,
    drape: Arc<Drape>,
}

#[derive(Resource, ExtractResource, Clone, Default)]
pub(crate) struct Warps(pub BTreeMap<(GarmentId, PanelId), Warp>);

impl Plugin for RigidityPlugin {
    fn build(&self, app: &mut App) {
        app.init_resource::<Stiffening>()
            .init_resource::<Warps>()
            .add_plugins((ExtractResourcePlugin::<Warps>::default(), gpu::plugin))
            .add_systems(Update, follow.in_set(Step::Rigidity));
    }
}

impl Stiffening {
    pub fn is_busy(&self) -> bool {
        self.workers.is_busy()
    }
}

fn sites(Source(garment, mesh, cells): &Source, before: Option<&Sites>) -> Sites {
    let surface = before.map(|before| before.surface.clone()).filter(|surface| Arc::ptr_eq(&surface.mesh, mesh));
    let surface = surface.unwrap_or_else(|| Arc::new(Surface::new(mesh)));
    let site = |id: PanelId| {
        let known = before.and_then(|before| before.panels.get(&id)).map(|site| &site.chart);
        Some((id, Arc::new(Site::new(garment, &surface, id, *cells, known)?)))
    };
    Sites { panels: garment.pattern.panels.iter().filter_map(|panel| site(panel.id)).collect(), surface }
}

fn blank(size: UVec2) -> Image {
    let size = Extent3d { width: size.x, height: size.y, depth_or_array_layers: 1 };
    let mut image =
        Image::new_uninit(size, TextureDimension::D2, TextureFormat::Rgba16Float, RenderAssetUsages::RENDER_WORLD);
    image.texture_descriptor.usage |= TextureUsages::STORAGE_BINDING | TextureUsages::COPY_SRC;
    Image { sampler: ImageSampler::linear(), ..image }
}

fn follow(
    mut stiffening: ResMut<Stiffening>,
    mut warps: ResMut<Warps>,
    mut fields: ResMut<Fields>,
    mut images: ResMut<Assets<Image>>,
    waker: Res<Waker>,
) {
    let stiffening = &mut *stiffening;
    let worn =
        || stiffening.scene.iter().flat_map(Scene::worn).filter_map(|garment| Some((garment, garment.drape.as_ref()?)));
    let painted = worn().filter(|(garment, _)| garment.is_warped());
    let source = |(garment, drape): (&Garment, &Arc<Drape>)| {
        (garment.id, Source(garment.clone(), drape.mesh.clone(), stiffening.cells))
    };
    stiffening.workers.update(painted.map(source).collect(), sites, &waker);

    let (mut fresh, mut own_fields) = (BTreeMap::new(), Vec::new());
    for (garment, drape) in worn() {
        let Some(sites) =
            stiffening.workers.done.get(&garment.id).filter(|sites| Arc::ptr_eq(&sites.surface.mesh, &drape.mesh))
        else {
            continue;
        };
        let known = warps.0.values().find(|warp| Arc::ptr_eq(&warp.drape, drape));
        let Some(frames) = known
            .map(|warp| warp.frames.clone())
            .or_else(|| sites.panels.values().next().map(|_| Arc::new(Frames::of(drape, 0.0, &[], &[]))))
        else {
            continue;
        };
        for (&panel, site) in &sites.panels {
            let known = warps.0.get(&(garment.id, panel)).filter(|warp| warp.site.size() == site.size());
            let image = known.map_or_else(|| images.add(blank(site.size())), |warp| warp.image.clone());
            fresh.insert(
                (garment.id, panel),
                Warp { site: site.clone(), image, frames: frames.clone(), drape: drape.clone() },
            );
        }
        own_fields.push(Field { frames, charts: sites.panels.values().map(|site| site.chart.clone()).collect() });
    }
    let identity = |warp: &Warp| (Arc::as_ptr(&warp.site), Arc::as_ptr(&warp.frames));
    if fresh.values().map(identity).ne(warps.0.values().map(identity)) {
        (warps.0, fields.for_rigidity, stiffening.has_news) = (fresh, own_fields, true);
    }
}
