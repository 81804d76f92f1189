//! Reads the solved warps back from the GPU.

use super::plugin::Warps;
use crate::error::{Error, Result};
use crate::geometry::samples::Samples;
use crate::matrix_texture::gpu::buffer_of;
use crate::scene::{GarmentId, PanelId};
use bevy::prelude::*;
use bevy::render::render_resource::{BufferUsages, MapMode, PollType, TexelCopyBufferInfo, TexelCopyBufferLayout};
use bevy::render::renderer::{RenderDevice, RenderQueue};
use bevy::render::{render_asset::RenderAssets, texture::GpuImage};
use std::collections::BTreeMap;

/// Reads each panel's warp from the render world. The values are those of [`super::plugin::TextureWarp::image`].
pub(crate) fn warps(world: &World) -> Result<BTreeMap<(GarmentId, PanelId), Samples>> {
    let (device, mut grids) = (world.resource::<RenderDevice>(), BTreeMap::new());
    for (&key, warp) in &world.resource::<Warps>().0 {
        let image = world
            .resource::<RenderAssets<GpuImage>>()
            .get(&warp.image)
            .ok_or_else(|| Error::new("a warp was not solved"))?;
        // A copied row must be a multiple of 256 bytes, which is 32 texels.
        let (size, row) = (warp.grid.size(), warp.grid.size().x.next_multiple_of(32));
        let buffer =
            buffer_of(device, &vec![0_u64; (row * size.y) as usize], BufferUsages::MAP_READ | BufferUsages::COPY_DST);
        let (mut encoder, layout) = (
            device.create_command_encoder(&default()),
            TexelCopyBufferLayout { bytes_per_row: Some(8 * row), ..default() },
        );
        encoder.copy_texture_to_buffer(
            image.texture.as_image_copy(),
            TexelCopyBufferInfo { buffer: &buffer, layout },
            image.texture.size(),
        );
        world.resource::<RenderQueue>().submit([encoder.finish()]);
        buffer.slice(..).map_async(MapMode::Read, drop);
        device.poll(PollType::wait_indefinitely()).map_err(Error::new)?;
        let halves: Vec<[u16; 4]> = bytemuck::pod_collect_to_vec(&buffer.slice(..).get_mapped_range());
        let texels = halves.chunks(row as usize).flat_map(|row| &row[..size.x as usize]);
        let values = texels.map(|texel| texel.map(|bits| half::f16::from_bits(bits).to_f32()).into()).collect();
        grids.insert(key, Samples { origin: warp.grid.origin, cell: warp.grid.cell, size, values });
    }
    Ok(grids)
}
