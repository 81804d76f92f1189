//! The material of the mannequin, the props and the cloth.

use bevy::asset::{load_internal_asset, uuid_handle};
use bevy::pbr::{ExtendedMaterial, MaterialExtension};
use bevy::prelude::*;
use bevy::render::render_resource::AsBindGroup;
use bevy::shader::ShaderRef;

const SHADER: Handle<Shader> = uuid_handle!("5d0c1c6e-7a43-4f0b-9c55-2f1d8b6a7e01");

pub(super) type Matte = ExtendedMaterial<StandardMaterial, Occluded>;

#[derive(Asset, AsBindGroup, Clone, Default, TypePath)]
pub(super) struct Occluded {}

impl MaterialExtension for Occluded {
    fn fragment_shader() -> ShaderRef {
        SHADER.into()
    }
}

pub(super) fn plugin(app: &mut App) {
    load_internal_asset!(app, SHADER, "../../shaders/matte.wgsl", Shader::from_wgsl);
    app.add_plugins(MaterialPlugin::<Matte>::default());
}

pub(super) fn matte([red, green, blue]: [u8; 3], roughness: f32) -> Matte {
    let base = StandardMaterial {
        base_color: Color::srgb_u8(red, green, blue),
        perceptual_roughness: roughness,
        reflectance: 0.35,
        double_sided: true,
        cull_mode: None,
        ..default()
    };
    Matte { base, extension: Occluded {} }
}
