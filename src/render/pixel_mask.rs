//! A hook by which a plugin can drop or mark pixels of any surface.
//!
//! The materials call the shader module `toile::pixel_mask` for each pixel of a mesh that has a [`PixelMask`]. A plugin
//! that uses the hook replaces [`SHADER`] and fills the [`PixelMaskBuffer`] that it reads. By default no pixel is masked.

use bevy::asset::{RenderAssetUsages, uuid_handle};
use bevy::prelude::*;
use bevy::render::render_resource::BufferUsages;
use bevy::render::storage::ShaderBuffer;

pub(crate) const SHADER: Handle<Shader> = uuid_handle!("5d0c1c6e-7a43-4f0b-9c55-2f1d8b6a7e30");

/// The value at each vertex that the shader module is given. It is empty for a mesh that is not masked.
#[derive(Component, Clone, Default, PartialEq)]
pub(crate) struct PixelMask(pub Vec<Vec4>);

/// The storage buffer at binding 20 of every material. The resource changes only when the buffer is replaced.
#[derive(Resource)]
pub(crate) struct PixelMaskBuffer {
    pub handle: Handle<ShaderBuffer>,
    capacity: usize,
}

pub(super) fn plugin(app: &mut App) {
    super::load_fallback_shader(app, &SHADER, include_str!("../../shaders/no_pixel_mask.wgsl"), "no_pixel_mask.wgsl");
    // A module may read a header of up to this many rows before anything has been written.
    let capacity = 256;
    let handle = app.world_mut().resource_mut::<Assets<ShaderBuffer>>().add(buffer(&vec![Vec4::ZERO; capacity]));
    app.insert_resource(PixelMaskBuffer { handle, capacity });
}

fn buffer(rows: &[Vec4]) -> ShaderBuffer {
    let mut buffer = ShaderBuffer::new(bytemuck::cast_slice(rows), RenderAssetUsages::RENDER_WORLD);
    buffer.buffer_description.usage |= BufferUsages::COPY_DST;
    buffer
}

/// The buffer keeps its size while the rows fit, because a new size means new bind groups for all the materials.
pub(crate) fn write(world: &mut World, mut rows: Vec<Vec4>) {
    if rows.len() > world.resource::<PixelMaskBuffer>().capacity {
        let handle = world.resource::<Assets<ShaderBuffer>>().reserve_handle();
        world.insert_resource(PixelMaskBuffer { handle, capacity: rows.len() * 5 / 4 });
    }
    let PixelMaskBuffer { handle, capacity } = world.resource();
    let handle = handle.clone();
    rows.resize(*capacity, Vec4::ZERO);
    // It fails only for a handle that has been dropped.
    let _ = world.resource_mut::<Assets<ShaderBuffer>>().insert(&handle, buffer(&rows));
}
