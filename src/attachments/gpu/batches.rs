//! Keeps buffers for each batch and each shape, for as long as it is drawn.

use super::pipelines::{Variant, batch_layout, lists_layout};
use crate::attachments::plugin::{Drawn, DrawnGarment, Method};
use crate::attachments::{Batch, Instance, Shape, TOLERANCES};
use crate::matrix_texture::Chart;
use crate::matrix_texture::gpu::{Atlas, buffer_of};
use crate::rigidity::plugin::{TextureWarp, Warps};
use bevy::prelude::*;
use bevy::render::render_asset::RenderAssets;
use bevy::render::render_resource::*;
use bevy::render::renderer::{RenderDevice, RenderQueue};
use bevy::render::texture::GpuImage;
use bytemuck::{Pod, Zeroable};
use std::collections::HashMap;
use std::sync::Arc;

/// The layout is that of `Batch` in `shaders/warp.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, PartialEq, Pod, Zeroable)]
struct Settings {
    to_chart: [Vec2; 2],
    to_warp: [Vec2; 2],
    turn: Vec2,
    fixed_across: Vec2,
    period: f32,
    droop: f32,
    lift: f32,
    hugs: f32,
    reach: f32,
    height: f32,
    is_cloth: f32,
    is_backed: f32,
}

pub(super) struct Geometry {
    pub vertices: Buffer,
    pub indices: Buffer,
    /// The indirect draw arguments for each level of detail, with no instances. They reset `Upload::draws` before each
    /// culling pass.
    pub no_draws: Buffer,
    pictures: TextureView,
}

pub(super) struct Upload {
    pub batch: Arc<Batch>,
    pub chart: Arc<Chart>,
    warp: Option<AssetId<Image>>,
    pub variant: Variant,
    pub geometry: Arc<Geometry>,
    instances: Buffer,
    /// For each level of detail, the indices of the instances to draw. Each list is long enough for all of them.
    pub lists: Buffer,
    pub draws: Buffer,
    settings: (Settings, Buffer),
    pub batch_group: BindGroup,
    pub lists_group: BindGroup,
}

#[derive(Resource, Default)]
pub(super) struct Uploads {
    pub all: Vec<Upload>,
    method: Method,
}

/// The bytes that the instances of this render world take, on the GPU and in main memory together.
pub(crate) fn bytes_for_instances(world: &World) -> u64 {
    let of = |upload: &Upload| {
        upload.instances.size()
            + upload.lists.size()
            + (upload.batch.instances.capacity() * size_of::<Instance>()) as u64
    };
    world.resource::<Uploads>().all.iter().map(of).sum()
}

impl Settings {
    fn of(batch: &Batch, chart: &Chart, warp: Option<&TextureWarp>, seconds: f32, is_opaque: bool) -> Self {
        let (shape, motion) = (&batch.shape, batch.motion(seconds));
        Self {
            to_chart: [motion.matrix2.x_axis, motion.translation - chart.origin].map(|part| part / chart.texel),
            to_warp: warp
                .filter(|_| !shape.is_on_a_ply)
                .map(|warp| warp.grid.to_texture())
                .map_or([Vec2::ZERO; 2], |onto| [onto.xy() * chart.texel, onto.xy() * chart.origin + onto.zw()]),
            turn: motion.matrix2.x_axis,
            fixed_across: shape.fixed_across.unwrap_or_default(),
            period: shape.period,
            droop: shape.droop,
            lift: shape.lift,
            hugs: shape.hugs.into(),
            reach: shape.reach(),
            height: shape.height,
            is_cloth: shape.is_cloth.into(),
            is_backed: (is_opaque && !shape.is_cloth).into(),
        }
    }
}

impl Geometry {
    fn of(shape: &Shape, device: &RenderDevice, queue: &RenderQueue) -> Self {
        let (mut vertices, mut triangles, mut draws) = (Vec::new(), Vec::<[u32; 3]>::new(), Vec::new());
        for level in &shape.levels {
            draws.push([3 * level.triangles.len(), 0, 3 * triangles.len(), vertices.len(), 0].map(|word| word as u32));
            vertices.extend(&level.vertices);
            triangles.extend(&level.triangles);
        }
        let (size, levels, bytes) =
            shape.stack.get().map_or((UVec2::ONE, 1, &[255; 4][..]), |stack| (stack.size, stack.levels, &stack.bytes));
        let descriptor = TextureDescriptor {
            label: Some("a trim's pictures"),
            size: Extent3d { width: size.x, height: size.y, depth_or_array_layers: shape.pictures.len().max(1) as u32 },
            mip_level_count: levels,
            sample_count: 1,
            dimension: TextureDimension::D2,
            format: TextureFormat::Rgba8UnormSrgb,
            usage: TextureUsages::TEXTURE_BINDING,
            view_formats: &[],
        };
        let pictures = device.create_texture_with_data(queue, &descriptor, TextureDataOrder::LayerMajor, bytes);
        Self {
            vertices: buffer_of::<crate::attachments::shape::Vertex>(device, &vertices, BufferUsages::VERTEX),
            indices: buffer_of(device, &triangles, BufferUsages::INDEX),
            no_draws: buffer_of(device, &draws, BufferUsages::COPY_SRC),
            pictures: pictures
                .create_view(&TextureViewDescriptor { dimension: Some(TextureViewDimension::D2Array), ..default() }),
        }
    }
}

/// The instances for the benchmark's unwarped baseline. The nine floats of each hold its world position, x axis and
/// normal, as `frame_of` in the shader expects.
fn unwarped(batch: &Batch, worn: &DrawnGarment) -> Vec<Instance> {
    let warp = worn.garment_trims.warp(batch, &worn.frames, 0.0);
    let fixed = |instance: &Instance| {
        let frame = warp.frame_at(instance.middle(batch.shape.hold));
        let (at, x, z) = (frame.position, frame.axes.x_axis, frame.axes.z_axis);
        Instance { points: [at.xy(), Vec2::new(at.z, x.x), x.yz(), z.xy()], rise: z.z, ..*instance }
    };
    batch.instances.iter().map(fixed).collect()
}

pub(super) fn upload(
    (drawn, atlas, mut uploads): (Res<Drawn>, Option<Res<Atlas>>, ResMut<Uploads>),
    (device, queue, cache): (Res<RenderDevice>, Res<RenderQueue>, Res<PipelineCache>),
    (warps, images): (Option<Res<Warps>>, Res<RenderAssets<GpuImage>>),
) {
    if !drawn.is_changed() && !warps.as_ref().is_some_and(DetectChanges::is_changed) && !uploads.is_added() {
        return;
    }
    let old = std::mem::take(&mut uploads.all).into_iter().filter(|_| uploads.method == drawn.method);
    let mut old: HashMap<_, _> =
        old.map(|upload| ((Arc::as_ptr(&upload.batch), Arc::as_ptr(&upload.chart), upload.warp), upload)).collect();
    let mut geometries: HashMap<_, _> =
        old.values().map(|upload| (Arc::as_ptr(&upload.batch.shape), upload.geometry.clone())).collect();
    let [clamped, repeating] = [AddressMode::ClampToEdge, AddressMode::Repeat].map(|mode| {
        let (mag_filter, min_filter, mipmap_filter) =
            (FilterMode::Linear, FilterMode::Linear, MipmapFilterMode::Linear);
        device.create_sampler(&SamplerDescriptor {
            address_mode_u: mode,
            address_mode_v: mode,
            mag_filter,
            min_filter,
            mipmap_filter,
            ..default()
        })
    });
    uploads.method = drawn.method;
    for (&id, worn) in &drawn.garments {
        let batches = worn.garment_trims.trims.iter().flat_map(|laid| &laid.batches);
        for batch in batches.filter(|batch| !batch.shape.levels[0].triangles.is_empty()) {
            let chart = &worn.garment_trims.charts[&batch.panel];
            let (warp, moves) = warps
                .as_ref()
                .and_then(|warps| warps.0.get(&(id, batch.panel)))
                .and_then(|warp| Some((warp, images.get(&warp.image)?)))
                .unzip();
            let image = warp.map(|warp| warp.image.id());
            let settings = Settings::of(batch, chart, warp, drawn.seconds, worn.is_opaque);
            if let Some(mut upload) = old.remove(&(Arc::as_ptr(batch), Arc::as_ptr(chart), image)) {
                if std::mem::replace(&mut upload.settings.0, settings) != settings {
                    queue.write_buffer(&upload.settings.1, 0, bytemuck::bytes_of(&settings));
                }
                uploads.all.push(upload);
                continue;
            }
            let Some([positions, normals, tangents]) = atlas.as_ref().and_then(|atlas| atlas.textures(chart)) else {
                continue;
            };
            let geometry = geometries
                .entry(Arc::as_ptr(&batch.shape))
                .or_insert_with(|| Arc::new(Geometry::of(&batch.shape, &device, &queue)));
            let fixed = (drawn.method == Method::Unwarped).then(|| unwarped(batch, worn));
            let instances = buffer_of(&device, fixed.as_ref().unwrap_or(&batch.instances), BufferUsages::STORAGE);
            let blank = |size: u64, usage| {
                device.create_buffer(&BufferDescriptor {
                    label: None,
                    size,
                    usage: usage | BufferUsages::STORAGE,
                    mapped_at_creation: false,
                })
            };
            let lists = blank((4 * TOLERANCES.len() * batch.instances.len()) as u64, BufferUsages::VERTEX);
            let draws = blank(geometry.no_draws.size(), BufferUsages::INDIRECT | BufferUsages::COPY_DST);
            let uniform = buffer_of(&device, &[settings], BufferUsages::UNIFORM | BufferUsages::COPY_DST);
            let own = (
                uniform.as_entire_binding(),
                instances.as_entire_binding(),
                positions,
                normals,
                tangents,
                &clamped,
                &geometry.pictures,
                &repeating,
                // If there is no rigidity warp, any texture can fill the binding, because the shader does not read it.
                moves.map_or(normals, |moves| &moves.texture_view),
            );
            let outputs = (draws.as_entire_binding(), lists.as_entire_binding());
            uploads.all.push(Upload {
                batch_group: device.create_bind_group(
                    None,
                    &cache.get_bind_group_layout(&batch_layout()),
                    &BindGroupEntries::sequential(own),
                ),
                lists_group: device.create_bind_group(
                    None,
                    &cache.get_bind_group_layout(&lists_layout()),
                    &BindGroupEntries::sequential(outputs),
                ),
                batch: batch.clone(),
                chart: chart.clone(),
                warp: image,
                variant: Variant::of(&batch.shape, drawn.method),
                geometry: geometry.clone(),
                settings: (settings, uniform),
                instances,
                lists,
                draws,
            });
        }
    }
}
