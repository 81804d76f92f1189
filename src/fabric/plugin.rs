use super::material::{self, Cloth, FabricMaterial, Printed, Yarns};
use super::prints::{self, Impression, Stack};
use super::surface::Finish;
use super::{RAMP, Table, edges, overlay, tables};
use crate::layers::plugin::Layers;
use crate::order::{Step, Waker};
use crate::rigidity::plugin::{Warp, Warps};
use crate::scene::{Fabric, Garment, GarmentId, MapKind, PaintMap, PanelId, Picture, Profile};
use crate::wrinkles::Section;
use bevy::asset::RenderAssetUsages;
use bevy::image::{ImageAddressMode, ImageSampler, ImageSamplerDescriptor};
use bevy::light::NotShadowCaster;
use bevy::prelude::*;
use bevy::render::render_resource::{
    Extent3d, TextureDimension, TextureFormat, TextureViewDescriptor, TextureViewDimension,
};
use std::sync::{Arc, OnceLock};

/// Gives each entity with a [`Cut`] the material of its fabric.
pub(crate) struct FabricPlugin;

/// All that one panel's material is made from.
#[derive(Component, Clone)]
pub(crate) struct Cut {
    name: (GarmentId, PanelId),
    fabric: Fabric,
    grain: Vec2,
    finish: Arc<Finish>,
    panel: usize,
    impressions: Vec<Impression>,
    pictures: Vec<Arc<Picture>>,
    profile: Profile,
    overlay: Option<(MapKind, Arc<PaintMap>)>,
    shows_fit: bool,
}

/// What the entity's material was last made from.
#[derive(Component)]
struct Dressed(Cut, FabricMaterial);

/// A garment's pictures, which are decoded on another thread.
struct Album {
    pictures: Vec<Arc<Picture>>,
    decoded: Arc<OnceLock<Stack>>,
    image: Option<Handle<Image>>,
}

#[derive(Resource, Default)]
pub(crate) struct Loom {
    albums: Vec<Album>,
    /// A material has changed since the picture was drawn.
    pub has_news: bool,
}

impl Plugin for FabricPlugin {
    fn build(&self, app: &mut App) {
        app.init_resource::<Loom>()
            .add_plugins(material::plugin)
            .add_systems(Update, (keep_albums, dress).chain().in_set(Step::Fabric));
    }
}

impl Loom {
    pub fn is_busy(&self) -> bool {
        self.albums.iter().any(|album| album.image.is_none() && album.decoded.get().is_none())
    }
}

impl Cut {
    pub fn panels(garment: &Garment, finish: &Arc<Finish>, shows_fit: bool, overlay: Option<MapKind>) -> Vec<Self> {
        // The file's own pictures come first in the album.
        let (own, mut impressions) =
            (garment.dyed().map_or(&[][..], |modelled| &modelled.pictures), prints::impressions(garment));
        impressions.iter_mut().for_each(|impression| impression.print += own.len());
        let cut = |(index, panel): (usize, &crate::scene::Panel)| Self {
            name: (garment.id, panel.id),
            profile: garment.wrinkling.profile,
            overlay: overlay.and_then(|kind| Some((kind, garment.maps.get(&(kind, panel.id))?.clone()))),
            fabric: garment.fabric_of(panel.id).clone(),
            grain: panel.grain(),
            finish: finish.clone(),
            panel: index,
            impressions: impressions.iter().filter(|impression| impression.panel == panel.id).copied().collect(),
            pictures: own.iter().chain(garment.prints.iter().map(|print| &print.picture)).cloned().collect(),
            shows_fit,
        };
        garment.pattern.panels.iter().enumerate().map(cut).collect()
    }

    fn has_edges_of(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.finish, &other.finish) && self.panel == other.panel
    }

    fn looks_like(&self, other: &Self) -> bool {
        self.has_edges_of(other)
            && (&self.fabric, self.grain, &self.impressions, self.shows_fit)
                == (&other.fabric, other.grain, &other.impressions, other.shows_fit)
            && (self.profile, &self.overlay) == (other.profile, &other.overlay)
    }

    fn material(
        &self,
        pictures: Option<Handle<Image>>,
        (warp, trees): (Option<&Warp>, &Layers),
        before: Option<&Dressed>,
        images: &mut Assets<Image>,
    ) -> FabricMaterial {
        let look = &self.fabric.look;
        let (edges, edge_origin, edge_texel) = match before.filter(|before| before.0.has_edges_of(self)) {
            Some(Dressed(_, old)) => (old.edges.clone(), old.cloth.edge_origin, old.cloth.edge_texel),
            None => {
                let shows_seams = self.finish.mesh.modelled.as_ref().is_none_or(|modelled| modelled.shows_seams);
                let map = edges::map(
                    &self.finish.mesh.points,
                    if shows_seams { &self.finish.borders[self.panel] } else { &[] },
                );
                (images.add(image_of(&map.table)), map.origin, map.texel)
            }
        };
        let mut prints = [Printed::default(); _];
        for (slot, &Impression { print, to_picture, repeats, .. }) in prints.iter_mut().zip(&self.impressions) {
            let matrix = to_picture.matrix2.to_cols_array().into();
            *slot = Printed { matrix, offset: to_picture.translation, layer: print as u32, repeats: repeats.into() };
        }
        let cloth = Cloth {
            prints,
            ramp: RAMP.map(|colour| (Vec3::from(colour.map(f32::from)) / 255.0).extend(self.shows_fit.into())),
            to_warp: warp.map_or(Vec4::ZERO, |warp| warp.site.to_texture()),
            to_overlay: self.overlay.as_ref().map_or(Vec4::ZERO, |(_, map)| overlay::to_texture(map)),
            edge_origin,
            edge_texel,
            print_count: if pictures.is_some() { self.impressions.len() as u32 } else { 0 },
            gloss: look.gloss,
            sheen: look.sheen,
            sheerness: if self.shows_fit { 0.0 } else { look.sheerness },
            thickness: self.fabric.thickness_mm / 1000.0,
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
        let section = Section::of(self.profile).samples.map(|sample| (sample, 0.0, 0.0).into());
        let overlay = self.overlay.as_ref().map(|(kind, map)| images.add(overlay_image(map, *kind)));
        FabricMaterial {
            yarns,
            weave,
            colours,
            cloth,
            edges,
            pictures,
            section,
            warp: warp.map(|warp| warp.image.clone()),
            overlay,
            trees: trees.trees.clone(),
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

fn layered_image_of(stack: &Stack, layers: usize) -> Image {
    let size = Extent3d { width: stack.size.x, height: stack.size.y, depth_or_array_layers: layers as u32 };
    let mut image =
        Image::new_uninit(size, TextureDimension::D2, TextureFormat::Rgba8UnormSrgb, RenderAssetUsages::RENDER_WORLD);
    (image.data, image.texture_descriptor.mip_level_count) = (Some(stack.bytes.clone()), stack.levels);
    image.texture_view_descriptor =
        Some(TextureViewDescriptor { dimension: Some(TextureViewDimension::D2Array), ..default() });
    let (address_mode_u, address_mode_v) = (ImageAddressMode::Repeat, ImageAddressMode::Repeat);
    image.sampler = ImageSampler::Descriptor(ImageSamplerDescriptor {
        address_mode_u,
        address_mode_v,
        ..ImageSamplerDescriptor::linear()
    });
    image
}

fn keep_albums(cuts: Query<&Cut>, mut loom: ResMut<Loom>, mut images: ResMut<Assets<Image>>, waker: Res<Waker>) {
    loom.albums.retain(|album| cuts.iter().any(|cut| cut.pictures == album.pictures));
    for cut in cuts.iter().filter(|cut| !cut.pictures.is_empty()) {
        if loom.albums.iter().all(|album| album.pictures != cut.pictures) {
            let album = Album { pictures: cut.pictures.clone(), decoded: default(), image: None };
            let (pictures, decoded, waker) = (cut.pictures.clone(), album.decoded.clone(), waker.clone());
            std::thread::spawn(move || {
                decoded.get_or_init(|| prints::stack(&pictures));
                waker.wake();
            });
            loom.albums.push(album);
        }
    }
    for album in &mut loom.albums {
        if let Some(stack) = album.decoded.get() {
            (album.image, album.decoded) = (Some(images.add(layered_image_of(stack, album.pictures.len()))), default());
        }
    }
}

fn dress(
    mut commands: Commands,
    panels: Query<(Entity, &Cut, Option<&Dressed>)>,
    (mut loom, warps, layers): (ResMut<Loom>, Res<Warps>, Res<Layers>),
    (mut images, mut materials): (ResMut<Assets<Image>>, ResMut<Assets<FabricMaterial>>),
) {
    for (entity, cut, before) in &panels {
        let pictures =
            loom.albums.iter().find(|album| album.pictures == cut.pictures).and_then(|album| album.image.clone());
        let warp = warps.0.get(&cut.name);
        let has_warp = |old: &FabricMaterial| {
            old.warp.as_ref().map(|image| (image, old.cloth.to_warp))
                == warp.map(|warp| (&warp.image, warp.site.to_texture()))
        };
        if before.is_some_and(|Dressed(known, old)| {
            known.looks_like(cut) && old.pictures == pictures && has_warp(old) && old.trees == layers.trees
        }) {
            continue;
        }
        let (material, mut entity) =
            (cut.material(pictures, (warp, &layers), before, &mut images), commands.entity(entity));
        entity.insert((MeshMaterial3d(materials.add(material.clone())), Dressed(cut.clone(), material)));
        if cut.fabric.look.lets_light_through() {
            entity.insert(NotShadowCaster)
        } else {
            entity.remove::<NotShadowCaster>()
        };
        loom.has_news = true;
    }
}
