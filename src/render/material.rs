//! The material of the mannequin and the props, and the lighting that it shares with the cloth.

use super::pixel_mask::PixelMaskBuffer;
use bevy::asset::{load_internal_asset, uuid_handle};
use bevy::mesh::{MeshVertexAttribute, MeshVertexBufferLayoutRef, VertexFormat};
use bevy::pbr::{MaterialPipeline, MaterialPipelineKey};
use bevy::prelude::*;
use bevy::render::render_resource::{AsBindGroup, RenderPipelineDescriptor, SpecializedMeshPipelineError};
use bevy::shader::ShaderRef;

const LIGHTING: Handle<Shader> = uuid_handle!("5d0c1c6e-7a43-4f0b-9c55-2f1d8b6a7e00");
const SHADER: Handle<Shader> = uuid_handle!("5d0c1c6e-7a43-4f0b-9c55-2f1d8b6a7e01");

/// The vertex's colour in sRGB, with the number of its picture in alpha.
pub(super) const PAINT: MeshVertexAttribute = MeshVertexAttribute::new("Paint", 770_011, VertexFormat::Unorm8x4);
/// Its texture coordinates, its metalness and its roughness.
pub(super) const FINISH: MeshVertexAttribute = MeshVertexAttribute::new("Finish", 770_012, VertexFormat::Float32x4);

#[derive(Asset, AsBindGroup, Clone, TypePath)]
pub(super) struct Matte {
    #[texture(0, dimension = "2d_array")]
    #[sampler(1)]
    pub pictures: Option<Handle<Image>>,
    #[storage(20, read_only, visibility(fragment))]
    pub mask: Handle<bevy::render::storage::ShaderBuffer>,
}

impl Material for Matte {
    fn vertex_shader() -> ShaderRef {
        SHADER.into()
    }

    fn fragment_shader() -> ShaderRef {
        SHADER.into()
    }

    fn specialize(
        _: &MaterialPipeline,
        descriptor: &mut RenderPipelineDescriptor,
        layout: &MeshVertexBufferLayoutRef,
        _: MaterialPipelineKey<Self>,
    ) -> Result<(), SpecializedMeshPipelineError> {
        // Shadows are drawn by Bevy's own shader.
        if descriptor.vertex.shader == SHADER {
            let all = [
                Mesh::ATTRIBUTE_POSITION,
                Mesh::ATTRIBUTE_NORMAL,
                Mesh::ATTRIBUTE_UV_0,
                PAINT,
                FINISH,
                Mesh::ATTRIBUTE_COLOR,
            ];
            let present = all.iter().zip(0..).filter(|(attribute, _)| layout.0.contains(attribute.id));
            let located: Vec<_> = present.map(|(attribute, place)| attribute.at_shader_location(place)).collect();
            descriptor.vertex.buffers = vec![layout.0.get_layout(&located)?];
        }
        Ok(())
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
