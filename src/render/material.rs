//! The material of the mannequin and the props, and the lighting that it shares with the cloth.

use super::pixel_mask::PixelMaskBuffer;
use bevy::asset::{load_internal_asset, uuid_handle};
use bevy::prelude::*;
use bevy::render::render_resource::AsBindGroup;
use bevy::shader::ShaderRef;

const LIGHTING: Handle<Shader> = uuid_handle!("5d0c1c6e-7a43-4f0b-9c55-2f1d8b6a7e00");
const SHADER: Handle<Shader> = uuid_handle!("5d0c1c6e-7a43-4f0b-9c55-2f1d8b6a7e01");

#[derive(Asset, AsBindGroup, Clone, TypePath)]
pub(super) struct Matte {
    #[uniform(0)]
    pub colour: LinearRgba,
    #[storage(20, read_only, visibility(fragment))]
    pub mask: Handle<bevy::render::storage::ShaderBuffer>,
}

impl Material for Matte {
    fn fragment_shader() -> ShaderRef {
        SHADER.into()
    }
}

pub(super) fn plugin(app: &mut App) {
    load_internal_asset!(app, LIGHTING, "../../shaders/lighting.wgsl", Shader::from_wgsl);
    load_internal_asset!(app, SHADER, "../../shaders/matte.wgsl", Shader::from_wgsl);
    app.add_plugins(MaterialPlugin::<Matte>::default());
}

pub(super) fn follow_buffer(buffer: Res<PixelMaskBuffer>, mut mattes: ResMut<Assets<Matte>>) {
    if buffer.is_changed() {
        mattes.iter_mut().for_each(|(_, matte)| matte.mask = buffer.handle.clone());
    }
}
