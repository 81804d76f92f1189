//! The fabric's components and systems: a mesh and a material for each panel.

use super::drawn::{self, VertexAttributes};
use super::inks::Inked;
use super::material::{self, FabricMaterial};
use super::panel_material::MaterialInputs;
use super::prints::{self, impressions_on};
use super::surface::Finish;
use crate::app::drapes::{ByAddress, DisplayedDrape, DisplayedMesh};
use crate::app::inputs::{Fabrics, GarmentKey, OwnColours, PaintedMaps, PanelEntities};
use crate::app::inputs::{Plies, Prints, RepeatShifts, Trims, WrinkleSettings};
use crate::app::{Background, Derive, FrameWork, Job, Redraw, ShowsDecoration, Step};
use crate::cloth::plugin::{FitValues, FitView};
use crate::formats::picture::stack::Stack;
use crate::layers::plugin::GarmentMask;
use crate::render::occlusion::AmbientOcclusion;
use crate::render::pixel_mask::{PixelMask, PixelMaskBuffer};
use crate::render::{View, load_fallback_shader, set_mesh, textures::texture_array};
use crate::rigidity::plugin::Warps;
use crate::scene::{FINAL_SPACING_MM, MapKind, PanelSpan, Picture};
use crate::wrinkles::plugin::WrinkleField;
use bevy::ecs::system::SystemParam;
use bevy::light::NotShadowCaster;
use bevy::prelude::*;
use bevy::render::RenderApp;
use std::sync::Arc;

/// Gives the entity of each panel its mesh and its material.
pub(crate) struct FabricPlugin;

/// The painted map that is shown over the cloth, if any.
#[derive(Resource, Default, PartialEq)]
pub(crate) struct Overlay(pub Option<MapKind>);

/// Which edges of the displayed mesh are seams and which are hems.
#[derive(Component)]
struct EdgeFinish(Arc<Finish>);

/// A garment's pictures as the layers of one texture array. Those of a ready-made garment's file come first.
#[derive(Component, Default)]
struct PictureArray {
    pictures: Vec<Inked>,
    /// None until they have been decoded.
    image: Option<Handle<Image>>,
}

/// A panel's material, and what it was made from.
#[derive(Component)]
struct PanelMaterial(MaterialInputs, FabricMaterial);

impl Plugin for FabricPlugin {
    fn build(&self, app: &mut App) {
        app.init_resource::<Overlay>();
        if app.get_sub_app(RenderApp).is_none() {
            return;
        }
        let smooth_cloth = include_str!("../../shaders/no_wrinkles.wgsl");
        load_fallback_shader(app, &crate::wrinkles::plugin::SHADER, smooth_cloth, "no_wrinkles.wgsl");
        let systems = (find_edges, build_meshes, decode_pictures, update_materials, show_panels);
        app.register_required_components::<GarmentKey, PictureArray>()
            .register_required_components::<GarmentKey, Decoding>()
            .add_plugins(material::plugin)
            .add_systems(Derive, systems.chain().in_set(Step::Fabric));
    }
}

type EdgeInputsChanged = Or<(Changed<DisplayedMesh>, Changed<Plies>)>;

fn find_edges(mut commands: Commands, garments: Query<(Entity, &DisplayedMesh, &Plies), EdgeInputsChanged>) {
    for (entity, mesh, plies) in &garments {
        commands.entity(entity).insert(EdgeFinish(Arc::new(Finish::of(&plies.0, mesh))));
    }
}

type MeshInputs<'a> = (
    (&'a DisplayedDrape, &'a EdgeFinish, &'a Fabrics, &'a OwnColours),
    (Option<&'a WrinkleField>, Option<&'a AmbientOcclusion>, Option<&'a FitValues>),
    (Option<&'a GarmentMask>, Option<&'a PixelMask>),
);
type MeshInputsChanged = Or<(
    Or<(Changed<DisplayedDrape>, Changed<EdgeFinish>, Changed<Fabrics>, Changed<OwnColours>)>,
    Or<(Changed<WrinkleField>, Changed<AmbientOcclusion>, Changed<FitValues>)>,
    Or<(Changed<GarmentMask>, Changed<PixelMask>)>,
)>;

/// Sheer cloth is sorted again once the camera has turned by this many radians.
const SORTING_ANGLE: f32 = 0.15;

fn build_meshes(
    (mut work, view, mut towards_eye): (FrameWork, Res<View>, Local<Vec3>),
    garments: Query<(Entity, &PanelEntities, MeshInputs)>,
    changed: Query<(), MeshInputsChanged>,
) {
    let way = view.orbit.rotation() * Vec3::Z;
    let has_turned = way.distance(*towards_eye) > SORTING_ANGLE;
    *towards_eye = if has_turned { way } else { *towards_eye };
    for (entity, panels, ((drape, finish, fabrics, own_colours), (wrinkles, occlusion, fit), (mask, probes))) in
        &garments
    {
        let is_sheer = |span: &PanelSpan| fabrics.of(span.id).look.openness() > 0.0;
        let spans = &finish.0.whole.mesh.panels;
        if !(changed.contains(entity) || has_turned && spans.iter().any(is_sheer)) {
            continue;
        }
        let thicknesses_mm: Vec<f32> =
            finish.0.whole.mesh.panels.iter().map(|span| fabrics.of(span.id).thickness_mm).collect();
        let attributes = VertexAttributes {
            finish: finish.0.clone(),
            waves: wrinkles.and_then(|field| field.waves_on(&drape.mesh)),
            relief: wrinkles
                .filter(|_| drape.settled && drape.mesh.spacing_mm <= FINAL_SPACING_MM)
                .map(|field| field.rest_data.clone()),
            occlusion: occlusion.cloned().unwrap_or_default(),
            fit: fit.filter(|fit| fit.values.len() == drape.positions.len()).cloned(),
            has_own_colours: own_colours.0,
            sortings: spans.iter().map(|span| is_sheer(span).then_some(*towards_eye)).collect(),
            probes: probes.cloned().unwrap_or_default().0,
        };
        let (panels, drape, finish) = (panels.0.clone(), Arc::clone(drape), finish.0.clone());
        let GarmentMask(mask) = mask.cloned().unwrap_or_default();
        work.run("making the cloth's meshes", move || {
            let surfaces = finish.panels(&drape, &thicknesses_mm, &mask);
            let meshes: Vec<Mesh> = surfaces
                .into_iter()
                .enumerate()
                .map(|(index, surface)| drawn::mesh(index, surface, &attributes))
                .collect();
            move |world: &mut World| {
                panels.into_iter().zip(meshes).for_each(|(panel, mesh)| set_mesh(world, panel, mesh))
            }
        });
    }
}

/// The pictures of a ready-made garment's file, if its own colours are shown.
fn own_pictures<'a>(mesh: &'a DisplayedMesh, own_colours: &OwnColours) -> &'a [Arc<Picture>] {
    let dyed = mesh.modelled.as_ref().filter(|modelled| own_colours.0 && !modelled.dyes.is_empty());
    dyed.map_or(&[], |modelled| &modelled.pictures)
}

type PictureInputs<'a> = (&'a DisplayedMesh, &'a OwnColours, &'a Prints, &'a Fabrics);
type Decoding = Job<(Vec<Inked>, Stack)>;

fn decode_pictures(
    (background, mut images): (Background, ResMut<Assets<Image>>),
    mut garments: Query<(PictureInputs, &mut PictureArray, &mut Decoding)>,
) {
    for ((mesh, own_colours, prints, fabrics), mut array, mut job) in &mut garments {
        let scans = prints::scan_pictures(fabrics.by_panel.values().chain([&fabrics.main]));
        let wanted = || {
            let own = own_pictures(mesh, own_colours).iter().cloned().map(Inked::from);
            own.chain(prints.0.iter().map(Inked::of)).chain(scans.iter().cloned())
        };
        let is_changed = wanted().ne(array.pictures.iter().cloned());
        if is_changed {
            // While only the inks change, the old ones are shown until the new are ready.
            let is_reinked = wanted().map(|own| own.picture).eq(array.pictures.iter().map(|own| own.picture.clone()));
            *array = PictureArray { pictures: wanted().collect(), image: array.image.take().filter(|_| is_reinked) };
        }
        if array.pictures.is_empty() {
            continue;
        }
        let result = job.update(&background, "decoding the prints", is_changed, |_| {
            let pictures = array.pictures.clone();
            move || {
                let stack = prints::stack(&pictures);
                (pictures, stack)
            }
        });
        if let Some((pictures, stack)) = result.as_deref().filter(|(pictures, _)| *pictures == array.pictures) {
            array.image = Some(images.add(texture_array(stack, pictures.len())));
            // The job would keep a second copy of the pixels.
            *job = Job::default();
        }
    }
}

type LookInputs<'a> = (
    (&'a GarmentKey, &'a PanelEntities, &'a Plies, &'a Fabrics, &'a EdgeFinish, &'a RepeatShifts),
    (PictureInputs<'a>, &'a PictureArray, &'a PaintedMaps, &'a WrinkleSettings, Has<FitValues>),
);
type LookInputsChanged = Or<(
    Or<(Changed<Fabrics>, Changed<EdgeFinish>, Changed<RepeatShifts>, Added<FitValues>)>,
    Or<(Changed<Prints>, Changed<PictureArray>, Changed<PaintedMaps>, Changed<WrinkleSettings>)>,
)>;

/// What all the materials depend on. The plugins that own the optional ones may be left out.
#[derive(SystemParam)]
struct SharedInputs<'w> {
    overlay: Res<'w, Overlay>,
    mask: Res<'w, PixelMaskBuffer>,
    /// A change to it removes the [`FitValues`], and the fabric is shown until there are new ones.
    fit: Option<Res<'w, FitView>>,
    warps: Option<Res<'w, Warps>>,
}

impl SharedInputs<'_> {
    fn is_changed(&self) -> bool {
        self.overlay.is_changed()
            || self.mask.is_changed()
            || self.fit.as_ref().is_some_and(DetectChanges::is_changed)
            || self.warps.as_ref().is_some_and(DetectChanges::is_changed)
    }
}

fn update_materials(
    (mut commands, shared, redraw): (Commands, SharedInputs, Res<Redraw>),
    (mut images, mut materials): (ResMut<Assets<Image>>, ResMut<Assets<FabricMaterial>>),
    (garments, changed): (Query<(Entity, LookInputs)>, Query<(), LookInputsChanged>),
    old_materials: Query<&PanelMaterial>,
) {
    for (_, inputs) in garments.iter().filter(|&(entity, _)| shared.is_changed() || changed.contains(entity)) {
        let ((key, panels, Plies(laminate), fabrics, finish, shifts), (pictures, array, maps, wrinkling, shows_fit)) =
            inputs;
        let (mesh, own_colours, prints, _) = pictures;
        let pattern = &laminate.pattern;
        let mut impressions = impressions_on(pattern, &prints.0, &shifts.0);
        for impression in &mut impressions {
            impression.print += own_pictures(mesh, own_colours).len();
        }
        for (index, (&entity, panel)) in panels.0.iter().zip(&pattern.panels).enumerate() {
            let warp = shared.warps.as_ref().and_then(|warps| warps.0.get(&(key.0, panel.id)));
            let inputs = MaterialInputs {
                fabric: fabrics.of(panel.id).clone(),
                grain: panel.grain(),
                shift: shifts.0.get(&panel.id).copied().unwrap_or_default(),
                is_reversed: panel.is_reversed,
                edges: (ByAddress(finish.0.clone()), index),
                impressions: impressions.iter().filter(|impression| impression.panel == panel.id).copied().collect(),
                pictures: array.image.clone(),
                scan_layer: prints::scan_layer(&array.pictures, &fabrics.of(panel.id).look),
                profile: wrinkling.0.profile,
                wrinkle_width: wrinkling.0.width_in(fabrics.of(panel.id)),
                overlay: shared.overlay.0.and_then(|kind| Some((kind, maps.0.get(&(kind, panel.id))?.clone()))),
                shows_fit,
                warp: warp.map(|warp| (warp.image.clone(), warp.grid.to_texture())),
                mask: shared.mask.handle.clone(),
            };
            let old = old_materials.get(entity).ok();
            if old.is_some_and(|old| old.0 == inputs) {
                continue;
            }
            let material = inputs.material(old.map(|old| (&old.0, &old.1)), &mut images);
            let mut entity = commands.entity(entity);
            if inputs.fabric.look.lets_light_through() {
                entity.insert(NotShadowCaster);
            } else {
                entity.remove::<NotShadowCaster>();
            }
            entity.insert((MeshMaterial3d(materials.add(material.clone())), PanelMaterial(inputs, material)));
            redraw.request_for_new_assets();
        }
    }
}

type VisibilityInputs<'a> = (&'a PanelEntities, &'a Plies, &'a Trims, Has<DisplayedDrape>);

/// A panel is hidden where knitting stands in for its cloth, and while its garment has no shape.
fn show_panels(
    (shows_decoration, redraw): (Res<ShowsDecoration>, Res<Redraw>),
    garments: Query<VisibilityInputs>,
    mut panels: Query<&mut Visibility>,
) {
    for (entities, plies, trims, has_drape) in &garments {
        for (&entity, panel) in entities.0.iter().zip(&plies.0.pattern.panels) {
            let is_knitted = shows_decoration.0 && trims.0.iter().any(|trim| trim.knits(panel.id));
            let wanted = if has_drape && !is_knitted { Visibility::Inherited } else { Visibility::Hidden };
            if panels.get_mut(entity).is_ok_and(|mut visibility| visibility.set_if_neq(wanted)) {
                redraw.request_for_new_assets();
            }
        }
    }
}
