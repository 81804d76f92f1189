//! Makes a panel's material, and the textures that it looks up.

use super::material::{Cloth, FabricMaterial, Printed, Yarns};
use super::prints::Impression;
use super::surface::Finish;
use super::{RAMP, Table, edges, overlay, tables};
use crate::app::drapes::ByAddress;
use crate::scene::{Fabric, MapKind, PaintMap, Profile};
use crate::wrinkles::Section;
use bevy::asset::RenderAssetUsages;
use bevy::image::ImageSampler;
use bevy::prelude::*;
use bevy::render::render_resource::{Extent3d, TextureDimension, TextureFormat};
use bevy::render::storage::ShaderBuffer;
use std::sync::Arc;

/// All that one panel's material is made from. Equal inputs give the same material.
#[derive(PartialEq)]
pub(super) struct MaterialInputs {
    pub fabric: Fabric,
    pub grain: Vec2,
    pub shift: Vec2,
    pub is_reversed: bool,
    /// The garment's seams and hems, and this panel's index in it.
    pub edges: (ByAddress<Finish>, usize),
    pub impressions: Vec<Impression>,
    /// The texture array that the impressions index, once it is ready.
    pub pictures: Option<Handle<Image>>,
    /// The layer of that array that has the colours of the fabric's scan.
    pub scan_layer: Option<usize>,
    pub profile: Profile,
    pub wrinkle_width: f32,
    pub overlay: Option<(MapKind, Arc<PaintMap>)>,
    pub shows_fit: bool,
    /// The rigidity warp's texture, with the scale and shift from the panel to it.
    pub warp: Option<(Handle<Image>, Vec4)>,
    pub mask: Handle<ShaderBuffer>,
}

impl MaterialInputs {
    /// The map of the edges is slow to make, so it is taken from the material `before` if that has the same ones.
    pub fn material(&self, before: Option<(&Self, &FabricMaterial)>, images: &mut Assets<Image>) -> FabricMaterial {
        let look = &self.fabric.look;
        let (edges, edge_origin, edge_texel) = match before.filter(|before| before.0.edges == self.edges) {
            Some((_, old)) => (old.edges.clone(), old.cloth.edge_origin, old.cloth.edge_texel),
            None => {
                let (finish, panel) = &self.edges;
                let map = edges::map(&finish.whole.mesh.points, &finish.lines_on(*panel));
                (images.add(image_of(&map.table)), map.origin, map.texel)
            }
        };
        let mut prints = [Printed::default(); _];
        for (slot, &Impression { print, to_picture, repeats, tiling, cell, .. }) in
            prints.iter_mut().zip(&self.impressions)
        {
            let matrix = to_picture.matrix2.to_cols_array().into();
            let repeats = if repeats { 1 + tiling as u32 } else { 0 };
            *slot = Printed { matrix, offset: to_picture.translation, layer: print as u32, repeats, cell };
        }
        let scan = look.scan.as_ref().zip(self.scan_layer).filter(|_| self.pictures.is_some());
        let cloth = Cloth {
            to_scan: scan.map_or(Vec4::ZERO, |(scan, layer)| scan.place(Vec2::ONE).extend(layer as f32).extend(0.0)),
            scan_dye: scan.map_or(Vec4::ZERO, |(scan, _)| scan.dye(look).extend(0.0)),
            prints,
            ramp: RAMP.map(|colour| (Vec3::from(colour.map(f32::from)) / 255.0).extend(self.shows_fit.into())),
            to_warp: self.warp.as_ref().map_or(Vec4::ZERO, |&(_, to_texture)| to_texture),
            to_overlay: self.overlay.as_ref().map_or(Vec4::ZERO, |(_, map)| overlay::to_texture(map)),
            edge_origin,
            shift: self.shift,
            edge_texel,
            print_count: if self.pictures.is_some() { self.impressions.len() as u32 } else { 0 },
            gloss: look.gloss,
            sheen: look.sheen,
            wash: look.wash,
            sheerness: if self.shows_fit { 0.0 } else { look.sheerness },
            thickness: self.fabric.thickness_mm / 1000.0,
            is_reversed: self.is_reversed.into(),
        };
        let yarns = Yarns {
            grain: self.grain,
            per_metre: Vec2::from(look.yarns_per_cm) * 100.0,
            weave_repeat: Vec2::new(look.weave.ends() as f32, look.weave.picks() as f32),
            colour_repeat: Vec2::new(tables::yarn_count(&look.stripes) as f32, tables::yarn_count(look.weft()) as f32),
            structure: look.structure as u32,
            roundness: look.roundness,
            twist: look.twist,
            slub: look.slub,
        };
        let [weave, colours] =
            [tables::weave(&look.weave), tables::colours(look)].map(|table| images.add(image_of(&table)));
        let section = Section::of(self.profile).samples.map(|sample| (sample, self.wrinkle_width, 0.0).into());
        let overlay = self.overlay.as_ref().map(|(kind, map)| images.add(overlay_image(map, *kind)));
        FabricMaterial {
            yarns,
            weave,
            colours,
            cloth,
            edges,
            pictures: self.pictures.clone(),
            section,
            warp: self.warp.as_ref().map(|(image, _)| image.clone()),
            overlay,
            mask: self.mask.clone(),
        }
    }
}

fn image_of(table: &Table) -> Image {
    let size = Extent3d {
        width: table.width as u32,
        height: (table.texels.len() / table.width) as u32,
        depth_or_array_layers: 1,
    };
    Image::new(
        size,
        TextureDimension::D2,
        bytemuck::cast_slice(&table.texels).to_vec(),
        TextureFormat::Rgba32Float,
        RenderAssetUsages::RENDER_WORLD,
    )
}

fn overlay_image(map: &PaintMap, kind: MapKind) -> Image {
    let (size, bytes) = (
        Extent3d { width: map.size.x, height: map.size.y, depth_or_array_layers: 1 },
        overlay::pixels(map, kind).into_flattened(),
    );
    let image =
        Image::new(size, TextureDimension::D2, bytes, TextureFormat::Rgba8Unorm, RenderAssetUsages::RENDER_WORLD);
    Image { sampler: ImageSampler::linear(), ..image }
}
