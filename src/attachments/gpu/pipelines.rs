//! The pipelines that each kind of shape needs.

use super::batches::Uploads;
use crate::attachments::Shape;
use crate::attachments::plugin::Method;
use crate::attachments::shape::Vertex;
use crate::scene::Hold;
use bevy::asset::{load_internal_asset, uuid_handle};
use bevy::core_pipeline::core_3d::CORE_3D_DEPTH_FORMAT;
use bevy::mesh::{MeshVertexBufferLayouts, PrimitiveTopology, VertexBufferLayout};
use bevy::pbr::{MeshPipeline, MeshPipelineKey, ViewKeyCache};
use bevy::prelude::*;
use bevy::render::render_resource::binding_types::*;
use bevy::render::render_resource::*;
use bevy::render::view::ExtractedView;
use bevy::shader::ShaderDefVal;
use std::collections::HashMap;

const WARP: Handle<Shader> = uuid_handle!("5d0c1c6e-7a43-4f0b-9c55-2f1d8b6a7e11");
const CULL: Handle<Shader> = uuid_handle!("5d0c1c6e-7a43-4f0b-9c55-2f1d8b6a7e12");
const VERTEX: Handle<Shader> = uuid_handle!("5d0c1c6e-7a43-4f0b-9c55-2f1d8b6a7e13");
const FRAGMENT: Handle<Shader> = uuid_handle!("5d0c1c6e-7a43-4f0b-9c55-2f1d8b6a7e14");

pub(super) fn load_shaders(app: &mut App) {
    load_internal_asset!(app, WARP, "../../../shaders/warp.wgsl", Shader::from_wgsl);
    load_internal_asset!(app, CULL, "../../../shaders/cull.wgsl", Shader::from_wgsl);
    load_internal_asset!(app, VERTEX, "../../../shaders/attachment.wgsl", Shader::from_wgsl);
    load_internal_asset!(app, FRAGMENT, "../../../shaders/trims.wgsl", Shader::from_wgsl);
}

/// What the shaders are specialised for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Variant {
    /// The kind of attachment, or none for the benchmark's unwarped baseline.
    hold: Option<Hold>,
    has_strands: bool,
    has_pictures: bool,
    is_two_sided: bool,
}

pub(super) struct Stages {
    pub cull: CachedComputePipelineId,
    pub shadow: CachedRenderPipelineId,
    pub lit: CachedRenderPipelineId,
}

#[derive(Resource, Default)]
pub(super) struct Pipelines {
    /// The pipeline key of the only camera. The pipelines are rebuilt when it changes.
    view: Option<MeshPipelineKey>,
    pub stages: HashMap<Variant, Stages>,
}

pub(super) fn batch_layout() -> BindGroupLayoutDescriptor {
    let float = |filterable| TextureSampleType::Float { filterable };
    let entries = (
        uniform_buffer_sized(false, None),
        storage_buffer_read_only_sized(false, None),
        texture_2d(float(false)),
        texture_2d(float(true)),
        texture_2d(float(true)),
        sampler(SamplerBindingType::Filtering),
        texture_2d_array(float(true)),
        sampler(SamplerBindingType::Filtering),
        texture_2d(float(true)),
    );
    BindGroupLayoutDescriptor::new(
        "trims",
        &BindGroupLayoutEntries::sequential(ShaderStages::VERTEX_FRAGMENT | ShaderStages::COMPUTE, entries),
    )
}

pub(super) fn viewer_layout() -> BindGroupLayoutDescriptor {
    let entries =
        BindGroupLayoutEntries::single(ShaderStages::VERTEX | ShaderStages::COMPUTE, uniform_buffer_sized(false, None));
    BindGroupLayoutDescriptor::new("viewer of trims", &entries)
}

pub(super) fn lists_layout() -> BindGroupLayoutDescriptor {
    let list = storage_buffer_sized(false, None);
    BindGroupLayoutDescriptor::new(
        "lists of trims",
        &BindGroupLayoutEntries::sequential(ShaderStages::COMPUTE, (list, list)),
    )
}

impl Variant {
    pub fn of(shape: &Shape, method: Method) -> Self {
        Self {
            hold: (method != Method::Unwarped).then_some(shape.hold),
            has_strands: shape.levels[0].vertices.iter().any(|vertex| vertex.girth != 0.0),
            has_pictures: !shape.pictures.is_empty(),
            is_two_sided: shape.is_two_sided,
        }
    }

    /// The shader definitions. `group` is the index of the batch's bind group, and the viewer's is the next.
    pub fn definitions(self, group: u32) -> Vec<ShaderDefVal> {
        let hold = self.hold.map_or("UNWARPED".to_owned(), |hold| format!("{hold:?}").to_uppercase());
        let flags = [
            (true, hold.as_str()),
            (self.has_strands, "STRANDS"),
            (self.has_pictures, "PICTURES"),
            (true, "FEW_SHADOW_TAPS"),
        ];
        let groups =
            [ShaderDefVal::UInt("BATCH_GROUP".into(), group), ShaderDefVal::UInt("VIEWER_GROUP".into(), group + 1)];
        flags.into_iter().filter(|&(is_set, _)| is_set).map(|(_, flag)| flag.into()).chain(groups).collect()
    }

    fn vertex(self, entry: &'static str, shader_defs: Vec<ShaderDefVal>) -> VertexState {
        use VertexFormat::{Float32x2, Float32x3, Float32x4, Uint32, Unorm8x4};
        let formats = [Float32x4, Float32x3, Float32x3, Float32x2, Unorm8x4, Unorm8x4];
        let vertices = VertexBufferLayout::from_vertex_formats(VertexStepMode::Vertex, formats);
        let list = VertexBufferLayout::from_vertex_formats(VertexStepMode::Instance, [Uint32]).offset_locations_by(6);
        let buffers = vec![VertexBufferLayout { array_stride: size_of::<Vertex>() as u64, ..vertices }, list];
        VertexState { shader: VERTEX, shader_defs, entry_point: Some(entry.into()), buffers }
    }

    /// Queues the three pipelines. `meshes` is Bevy's own mesh pipeline for the camera, which they are derived from.
    fn queue(self, meshes: RenderPipelineDescriptor, cache: &PipelineCache) -> Stages {
        let primitive = PrimitiveState { cull_mode: (!self.is_two_sided).then_some(Face::Back), ..default() };
        let cull = ComputePipelineDescriptor {
            layout: vec![batch_layout(), viewer_layout(), lists_layout()],
            shader: CULL,
            shader_defs: self.definitions(0),
            ..default()
        };
        let clip = FragmentState { shader: VERTEX, shader_defs: self.definitions(0), ..default() };
        let shadow = RenderPipelineDescriptor {
            layout: vec![batch_layout(), viewer_layout()],
            vertex: self.vertex("shadowing", self.definitions(0)),
            fragment: (self.hold == Some(Hold::Area)).then_some(clip),
            primitive,
            depth_stencil: meshes
                .depth_stencil
                .clone()
                .map(|depth| DepthStencilState { format: CORE_3D_DEPTH_FORMAT, ..depth }),
            ..default()
        };
        let shader_defs = [meshes.vertex.shader_defs.clone(), self.definitions(2)].concat();
        let lit = RenderPipelineDescriptor {
            layout: [&meshes.layout[..2], &[batch_layout(), viewer_layout()]].concat(),
            vertex: self.vertex("lit", self.definitions(2)),
            fragment: meshes.fragment.clone().map(|fragment| FragmentState {
                shader: FRAGMENT,
                shader_defs,
                ..fragment
            }),
            primitive,
            ..meshes
        };
        Stages {
            cull: cache.queue_compute_pipeline(cull),
            shadow: cache.queue_render_pipeline(shadow),
            lit: cache.queue_render_pipeline(lit),
        }
    }
}

pub(super) fn queue(
    (uploads, mut pipelines): (Res<Uploads>, ResMut<Pipelines>),
    views: Query<&ExtractedView, With<Camera3d>>,
    (keys, meshes, cache): (Res<ViewKeyCache>, Res<MeshPipeline>, Res<PipelineCache>),
) {
    let Some(&key) = views.iter().find_map(|view| keys.get(&view.retained_view_entity)) else { return };
    if pipelines.view.replace(key) != Some(key) {
        pipelines.stages.clear();
    }
    for upload in &uploads.all {
        if pipelines.stages.contains_key(&upload.variant) {
            continue;
        }
        let topology = PrimitiveTopology::TriangleList;
        let mesh = Mesh::new(topology, default()).with_inserted_attribute(Mesh::ATTRIBUTE_POSITION, vec![Vec3::ZERO]);
        let layout = mesh.get_mesh_vertex_buffer_layout(&mut MeshVertexBufferLayouts::default());
        if let Ok(descriptor) =
            meshes.specialize(key | MeshPipelineKey::from_primitive_topology_and_strip_index(topology, None), &layout)
        {
            pipelines.stages.insert(upload.variant, upload.variant.queue(descriptor, &cache));
        }
    }
}
