//! The textures of the charts, in the render world. A compute pass fills them whenever the frames have changed.

use super::plugin::{ChartRequests, FrameField};
use super::{Chart, Frames};
use bevy::asset::{load_internal_asset, uuid_handle};
use bevy::core_pipeline::schedule::camera_driver;
use bevy::prelude::*;

use bevy::render::render_resource::binding_types::{storage_buffer_read_only_sized, texture_storage_2d};
use bevy::render::render_resource::*;
use bevy::render::renderer::{RenderContext, RenderDevice, RenderGraph};
use bevy::render::{Extract, Render, RenderApp, RenderStartup, RenderSystems};
use std::sync::Arc;

const SHADER: Handle<Shader> = uuid_handle!("5d0c1c6e-7a43-4f0b-9c55-2f1d8b6a7e10");
/// The formats of the positions, normals and tangents. Half floats can always be filtered, but are too coarse for
/// positions.
const FORMATS: [TextureFormat; 3] =
    [TextureFormat::Rgba32Float, TextureFormat::Rgba16Float, TextureFormat::Rgba16Float];

/// One garment's charts, and the frames to fill them from.
struct Field {
    frames: Arc<Frames>,
    charts: Vec<Arc<Chart>>,
}

#[derive(Resource, Default)]
struct Fields(Vec<Field>);

#[derive(SystemSet, Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct WriteAtlas;

struct Page {
    chart: Arc<Chart>,
    textures: [TextureView; 3],
    roots: Buffer,
    triangles: Buffer,
    /// The frames that the textures were last filled from.
    written: Option<Arc<Frames>>,
}

/// The textures of all the charts, as a resource of the render world.
#[derive(Resource)]
pub(crate) struct Atlas {
    pages: Vec<Page>,
    layout: BindGroupLayoutDescriptor,
    pipeline: Option<CachedComputePipelineId>,
}

pub(super) fn plugin(app: &mut App) {
    load_internal_asset!(app, SHADER, "../../shaders/matrix_texture.wgsl", Shader::from_wgsl);
    app.sub_app_mut(RenderApp)
        .init_resource::<Fields>()
        .add_systems(RenderStartup, set_up)
        .add_systems(ExtractSchedule, extract)
        .add_systems(Render, keep_pages.in_set(RenderSystems::PrepareResources))
        .add_systems(RenderGraph, write.in_set(WriteAtlas).before(camera_driver));
}

/// A chart of another mesh is left out, since it would look up points that the frames do not have.
fn extract(mut fields: ResMut<Fields>, garments: Extract<Query<(&FrameField, &ChartRequests)>>) {
    let field = |(field, requests): (&FrameField, &ChartRequests)| Field {
        frames: field.frames.clone(),
        charts: requests.charts().filter(|chart| chart.mesh == field.drape.mesh).cloned().collect(),
    };
    fields.0 = garments.iter().map(field).collect();
}

impl Atlas {
    pub fn textures(&self, chart: &Arc<Chart>) -> Option<&[TextureView; 3]> {
        self.pages.iter().find(|page| Arc::ptr_eq(&page.chart, chart)).map(|page| &page.textures)
    }

    pub fn is_written(&self) -> bool {
        self.pages.iter().all(|page| page.written.is_some())
    }
}

pub(crate) fn buffer_of<T: bytemuck::Pod>(device: &RenderDevice, items: &[T], usage: BufferUsages) -> Buffer {
    device.create_buffer_with_data(&BufferInitDescriptor { label: None, contents: bytemuck::cast_slice(items), usage })
}

fn set_up(mut commands: Commands) {
    let input = storage_buffer_read_only_sized(false, None);
    let [positions, normals, tangents] =
        FORMATS.map(|format| texture_storage_2d(format, StorageTextureAccess::WriteOnly));
    let entries =
        BindGroupLayoutEntries::sequential(ShaderStages::COMPUTE, (input, input, input, positions, normals, tangents));
    let layout = BindGroupLayoutDescriptor::new("matrix texture", &entries);
    commands.insert_resource(Atlas { pages: Vec::new(), layout, pipeline: None });
}

fn keep_pages(fields: Res<Fields>, mut atlas: ResMut<Atlas>, device: Res<RenderDevice>, pipelines: Res<PipelineCache>) {
    let charts = || fields.0.iter().flat_map(|field| &field.charts);
    atlas.pages.retain(|page| charts().any(|chart| Arc::ptr_eq(chart, &page.chart)));
    for chart in charts() {
        if atlas.textures(chart).is_some() {
            continue;
        }
        let texture = |format| {
            let texture = device.create_texture(&TextureDescriptor {
                label: Some("matrix texture"),
                size: Extent3d { width: chart.size.x, height: chart.size.y, depth_or_array_layers: 1 },
                mip_level_count: 1,
                sample_count: 1,
                dimension: TextureDimension::D2,
                format,
                usage: TextureUsages::STORAGE_BINDING | TextureUsages::TEXTURE_BINDING,
                view_formats: &[],
            });
            texture.create_view(&default())
        };
        atlas.pages.push(Page {
            chart: chart.clone(),
            textures: FORMATS.map(texture),
            roots: buffer_of(&device, &chart.roots, BufferUsages::STORAGE),
            triangles: buffer_of(&device, &chart.mesh.triangles, BufferUsages::STORAGE),
            written: None,
        });
    }
    if atlas.pipeline.is_none() && !atlas.pages.is_empty() {
        let descriptor = ComputePipelineDescriptor { layout: vec![atlas.layout.clone()], shader: SHADER, ..default() };
        atlas.pipeline = Some(pipelines.queue_compute_pipeline(descriptor));
    }
}

fn write(mut context: RenderContext, fields: Res<Fields>, mut atlas: ResMut<Atlas>, pipelines: Res<PipelineCache>) {
    let Some(pipeline) = atlas.pipeline.and_then(|id| pipelines.get_compute_pipeline(id)) else { return };
    let (device, layout) = (context.render_device().clone(), pipelines.get_bind_group_layout(&atlas.layout));
    for Field { frames, charts } in &fields.0 {
        let mut uploaded = None;
        for page in atlas.pages.iter_mut().filter(|page| charts.iter().any(|chart| Arc::ptr_eq(chart, &page.chart))) {
            if page.written.replace(frames.clone()).is_some_and(|written| Arc::ptr_eq(&written, frames)) {
                continue;
            }
            let points = uploaded.get_or_insert_with(|| buffer_of(&device, &frames.0, BufferUsages::STORAGE));
            let [positions, normals, tangents] = &page.textures;
            let [points, triangles, roots] =
                [&*points, &page.triangles, &page.roots].map(|buffer| buffer.as_entire_binding());
            let entries = (points, triangles, roots, positions, normals, tangents);
            let group = device.create_bind_group(None, &layout, &BindGroupEntries::sequential(entries));
            let mut pass = context.command_encoder().begin_compute_pass(&default());
            pass.set_pipeline(pipeline);
            pass.set_bind_group(0, &group, &[]);
            pass.dispatch_workgroups(page.chart.size.x.div_ceil(8), page.chart.size.y.div_ceil(8), 1);
        }
    }
}
