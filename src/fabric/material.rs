//! What the fabric shader is given. The layouts match `shaders/fabric.wgsl` and `shaders/yarns.wgsl`.

use super::drawn::{AMPLITUDES, DYE, DYE_PLACE, PHASES, PROBE};
use crate::scene::{Print, Structure};
use bevy::asset::{load_internal_asset, uuid_handle};
use bevy::mesh::MeshVertexBufferLayoutRef;
use bevy::pbr::{MaterialPipeline, MaterialPipelineKey};
use bevy::prelude::*;
use bevy::render::render_resource::{AsBindGroup, RenderPipelineDescriptor, ShaderType, SpecializedMeshPipelineError};
use bevy::shader::ShaderRef;

const YARNS: Handle<Shader> = uuid_handle!("5d0c1c6e-7a43-4f0b-9c55-2f1d8b6a7e02");
const SHADER: Handle<Shader> = uuid_handle!("5d0c1c6e-7a43-4f0b-9c55-2f1d8b6a7e03");

#[derive(Clone, Default, ShaderType)]
pub(super) struct Yarns {
    pub grain: Vec2,
    pub per_metre: Vec2,
    /// Ends and picks in the weave's repeat, and yarns in the repeat of each one's colours.
    pub weave_repeat: Vec2,
    pub colour_repeat: Vec2,
    pub structure: u32,
    pub roundness: f32,
    pub twist: f32,
    pub slub: f32,
}

#[derive(Clone, Copy, Default, ShaderType)]
pub(super) struct Printed {
    pub matrix: Vec4,
    pub offset: Vec2,
    pub layer: u32,
    /// It is 0 for a placed print, and otherwise one more than the number of its `Tiling`.
    pub repeats: u32,
    pub cell: Vec2,
}

#[derive(Clone, Default, ShaderType)]
pub(super) struct Cloth {
    pub prints: [Printed; Print::MAX_ON_A_GARMENT],
    /// The colour ramp of the fit maps, in sRGB. Alpha is 1 if the panel shows a fit map.
    pub ramp: [Vec4; 5],
    /// From the flat panel to the rigidity warp and to the overlay: a scale, which is zero for none, and a shift.
    pub to_warp: Vec4,
    pub to_overlay: Vec4,
    /// The scale from metres across and along the warp to the scan, which is zero for none, and then the scan's layer.
    pub to_scan: Vec4,
    /// The factor on the scan's colours.
    pub scan_dye: Vec4,
    pub edge_origin: Vec2,
    /// From the flat panel to its place in the repeat of its checks.
    pub shift: Vec2,
    pub edge_texel: f32,
    pub print_count: u32,
    pub gloss: f32,
    pub sheen: f32,
    pub sheerness: f32,
    pub wash: f32,
    pub thickness: f32,
    /// It is 1 if the right face of the fabric is on the back of the mesh.
    pub is_reversed: u32,
}

#[derive(Asset, AsBindGroup, Clone, TypePath)]
pub(super) struct FabricMaterial {
    #[uniform(0)]
    pub yarns: Yarns,
    #[texture(1, sample_type = "float", filterable = false)]
    pub weave: Handle<Image>,
    #[texture(2, sample_type = "float", filterable = false)]
    pub colours: Handle<Image>,
    #[uniform(3)]
    pub cloth: Cloth,
    #[texture(4, sample_type = "float", filterable = false)]
    pub edges: Handle<Image>,
    #[texture(5, dimension = "2d_array")]
    #[sampler(6)]
    pub pictures: Option<Handle<Image>>,
    #[uniform(7)]
    pub section: [Vec4; 33],
    #[texture(8)]
    #[sampler(9)]
    pub warp: Option<Handle<Image>>,
    #[texture(10)]
    #[sampler(11)]
    pub overlay: Option<Handle<Image>>,
    #[storage(20, read_only, visibility(fragment))]
    pub mask: Handle<bevy::render::storage::ShaderBuffer>,
}

impl Material for FabricMaterial {
    fn vertex_shader() -> ShaderRef {
        SHADER.into()
    }

    fn fragment_shader() -> ShaderRef {
        SHADER.into()
    }

    fn alpha_mode(&self) -> AlphaMode {
        if self.cloth.sheerness > 0.0 || self.yarns.structure == Structure::Net as u32 {
            AlphaMode::Blend
        } else {
            AlphaMode::Opaque
        }
    }

    fn specialize(
        _: &MaterialPipeline,
        descriptor: &mut RenderPipelineDescriptor,
        layout: &MeshVertexBufferLayoutRef,
        _: MaterialPipelineKey<Self>,
    ) -> Result<(), SpecializedMeshPipelineError> {
        descriptor.primitive.cull_mode = None;
        // Shadows are drawn by Bevy's own shader.
        if descriptor.vertex.shader == SHADER {
            let attributes = [
                Mesh::ATTRIBUTE_POSITION,
                Mesh::ATTRIBUTE_NORMAL,
                Mesh::ATTRIBUTE_UV_0,
                Mesh::ATTRIBUTE_UV_1,
                Mesh::ATTRIBUTE_TANGENT,
                Mesh::ATTRIBUTE_COLOR,
                PHASES,
                AMPLITUDES,
                DYE,
                DYE_PLACE,
                PROBE,
            ];
            let present = attributes.iter().zip(0..).filter(|(attribute, _)| layout.0.contains(attribute.id));
            let located: Vec<_> = present.map(|(attribute, place)| attribute.at_shader_location(place)).collect();
            for (_, name) in
                [(DYE, "DYED"), (PROBE, "PROBED")].into_iter().filter(|(attribute, _)| layout.0.contains(attribute.id))
            {
                descriptor.vertex.shader_defs.push(name.into());
                if let Some(fragment) = &mut descriptor.fragment {
                    fragment.shader_defs.push(name.into());
                }
            }
            descriptor.vertex.buffers = vec![layout.0.get_layout(&located)?];
        }
        Ok(())
    }
}

pub(super) fn plugin(app: &mut App) {
    load_internal_asset!(app, YARNS, "../../shaders/yarns.wgsl", Shader::from_wgsl);
    load_internal_asset!(app, SHADER, "../../shaders/fabric.wgsl", Shader::from_wgsl);
    app.add_plugins(MaterialPlugin::<FabricMaterial>::default());
}
