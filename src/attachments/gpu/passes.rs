//! Adds the trims to what Bevy has drawn, in each shadow map and in the picture.

use super::batches::{Upload, Uploads};
use super::pipelines::{Pipelines, Stages, viewer_layout};
use crate::attachments::TOLERANCES;
use crate::attachments::plugin::{Drawn, Method};
use crate::matrix_texture::gpu::{Atlas, buffer_of};
use bevy::ecs::system::SystemParam;
use bevy::pbr::{MeshViewBindGroup, ShadowView, ViewLightEntities};
use bevy::prelude::*;
use bevy::render::render_resource::*;
use bevy::render::renderer::{RenderContext, ViewQuery};
use bevy::render::view::{ExtractedView, ViewDepthTexture, ViewTarget};
use bytemuck::{Pod, Zeroable};

/// The error in pixels that a level of detail may have in the picture.
const PICTURE_ERROR: f32 = 0.45;
/// The error in texels that it may have in a shadow map. It can be larger, because shadows are blurred.
const SHADOW_ERROR: f32 = 1.2;

/// The layout is that of `shaders/warp.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct Viewer {
    clip_from_world: Mat4,
    position: Vec3,
    pixel: f32,
    tolerances: Vec4,
    is_camera: f32,
    culls: f32,
    padding: Vec2,
}

#[derive(SystemParam)]
pub(super) struct Trims<'w> {
    drawn: Res<'w, Drawn>,
    uploads: Res<'w, Uploads>,
    atlas: Option<Res<'w, Atlas>>,
    pipelines: Res<'w, Pipelines>,
    cache: Res<'w, PipelineCache>,
}

impl Viewer {
    fn of(view: &ExtractedView, is_camera: bool, method: Method) -> Self {
        let [_, tolerances @ ..] = TOLERANCES;
        Self {
            clip_from_world: view
                .clip_from_world
                .unwrap_or(view.clip_from_view * view.world_from_view.to_matrix().inverse()),
            position: view.world_from_view.translation(),
            pixel: 2.0 / (view.clip_from_view.y_axis.y * view.viewport.w as f32),
            tolerances: Vec4::from(tolerances) / if is_camera { PICTURE_ERROR } else { SHADOW_ERROR },
            is_camera: is_camera.into(),
            culls: (method == Method::Quick).into(),
            padding: Vec2::ZERO,
        }
    }
}

impl Trims<'_> {
    /// Culls and draws the trims for one view. `lighting` is the camera's view bind group, or none for a shadow map.
    fn draw(
        &self,
        context: &mut RenderContext,
        view: &ExtractedView,
        lighting: Option<&MeshViewBindGroup>,
        target: impl FnOnce(&mut CommandEncoder) -> wgpu::RenderPass<'_>,
    ) {
        let viewer = Viewer::of(view, lighting.is_some(), self.drawn.method);
        let ready = self.uploads.all.iter().filter_map(|upload| {
            let Stages { cull, shadow, lit } = *self.pipelines.stages.get(&upload.variant)?;
            let shape = &upload.batch.shape;
            // Shadow lookups are biased about a texel off the cloth, so a trim lower than that would cast no visible
            // shadow.
            let is_too_low = viewer.culls > 0.0 && !shape.is_cloth && shape.height + shape.lift < 1.2 * viewer.pixel;
            let draw = if lighting.is_some() { lit } else { Some(shadow).filter(|_| !is_too_low)? };
            Some((upload, self.cache.get_compute_pipeline(cull)?, self.cache.get_render_pipeline(draw)?))
        });
        let ready: Vec<(&Upload, _, _)> = ready.collect();
        if ready.is_empty() || self.drawn.is_warming_up || !self.atlas.as_ref().is_some_and(|atlas| atlas.is_written())
        {
            return;
        }
        let (device, layout) = (context.render_device(), self.cache.get_bind_group_layout(&viewer_layout()));
        let uniform = buffer_of(device, &[viewer], BufferUsages::UNIFORM);
        let viewer_group =
            device.create_bind_group(None, &layout, &BindGroupEntries::single(uniform.as_entire_binding()));

        let encoder = context.command_encoder();
        ready.iter().for_each(|(upload, ..)| {
            encoder.copy_buffer_to_buffer(&upload.geometry.no_draws, 0, &upload.draws, 0, None)
        });
        let mut pass = encoder.begin_compute_pass(&default());
        for &(upload, cull, _) in &ready {
            pass.set_pipeline(cull);
            (0..)
                .zip([&upload.batch_group, &viewer_group, &upload.lists_group])
                .for_each(|(index, group)| pass.set_bind_group(index, group, &[]));
            pass.dispatch_workgroups(upload.batch.instances.len().div_ceil(64) as u32, 1, 1);
        }
        drop(pass);

        let (mut pass, first) = (target(encoder), if lighting.is_some() { 2 } else { 0 });
        if let Some(lighting) = lighting {
            pass.set_bind_group(0, &lighting.main, &lighting.main_offsets);
            pass.set_bind_group(1, &lighting.binding_array, &[]);
        }
        pass.set_bind_group(first + 1, &viewer_group, &[]);
        for (upload, _, pipeline) in ready {
            pass.set_pipeline(pipeline);
            pass.set_bind_group(first, &upload.batch_group, &[]);
            pass.set_vertex_buffer(0, *upload.geometry.vertices.slice(..));
            pass.set_index_buffer(*upload.geometry.indices.slice(..), IndexFormat::Uint32);
            let levels = TOLERANCES.len() as u64;
            let (list, draw) = (upload.lists.size() / levels, upload.draws.size() / levels);
            for level in 0..levels {
                pass.set_vertex_buffer(1, *upload.lists.slice(level * list..(level + 1) * list));
                pass.draw_indexed_indirect(&upload.draws, level * draw);
            }
        }
    }
}

pub(super) fn shadows(
    view: ViewQuery<&ViewLightEntities>,
    maps: Query<(&ShadowView, &ExtractedView)>,
    trims: Trims,
    mut context: RenderContext,
) {
    for (map, lamp) in maps.iter_many(&view.into_inner().lights) {
        trims.draw(&mut context, lamp, None, |encoder| {
            let depth_stencil_attachment = Some(map.depth_attachment.get_attachment(StoreOp::Store));
            encoder.begin_render_pass(&RenderPassDescriptor { depth_stencil_attachment, ..default() })
        });
    }
}

pub(super) fn camera(
    view: ViewQuery<(&ExtractedView, &ViewTarget, &ViewDepthTexture, &MeshViewBindGroup)>,
    trims: Trims,
    mut context: RenderContext,
) {
    let (view, target, depth, lighting) = view.into_inner();
    trims.draw(&mut context, view, Some(lighting), |encoder| {
        let (colour, depth_stencil_attachment) =
            (target.get_color_attachment(), Some(depth.get_attachment(StoreOp::Store)));
        encoder.begin_render_pass(&RenderPassDescriptor {
            color_attachments: &[Some(colour)],
            depth_stencil_attachment,
            ..default()
        })
    });
}
