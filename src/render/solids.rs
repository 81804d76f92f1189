//! The meshes of the body, its pedestal, the props and the floor.

use super::material::{FINISH, Matte, PAINT};
use super::occlusion::AmbientOcclusion;
use super::pixel_mask::{PixelMask, PixelMaskBuffer};
use super::textures::texture_array;
use crate::app::drapes::DisplayedBody;
use crate::app::inputs::{Floor, PropShape};
use crate::app::{Background, Job};
use crate::app::{Derive, FrameWork, Lineup, Redraw, Step};
use crate::formats::picture::stack::Stack;
use crate::geometry::mesh::TriMesh;
use crate::geometry::mesh::pick;
use crate::mannequin::furniture::Pedestal;
use crate::mannequin::surface::{Parts, Root, Surface};
use crate::scene::{Colouring, ModelVertex};
use bevy::asset::RenderAssetUsages;
use bevy::light::NotShadowCaster;
use bevy::mesh::{Indices, PrimitiveTopology, VertexAttributeValues};
use bevy::prelude::*;
use std::sync::Arc;

/// The colours of the solids, in sRGB.
pub(crate) const PEDESTAL_COLOUR: [u8; 3] = [74, 66, 60];
pub(crate) const PROP_COLOUR: [u8; 3] = [178, 178, 180];
/// The floor's shadow fades out at this many metres from the origin.
const FLOOR_RADIUS: f32 = 1.3;
/// The cells along each side of the floor. Its shadow is kept at their corners, and would look faceted with fewer.
const FLOOR_CELLS: u32 = 96;

/// A solid's triangles in world space.
#[derive(Component, PartialEq)]
pub(super) struct SolidShape(pub Arc<TriMesh>);

/// The face, fingers and shoes of the body. Until they have been made for it, it is drawn plain.
#[derive(Component)]
struct BodyParts(Arc<Parts>);

#[derive(Component)]
struct PedestalShape(Pedestal);

pub(super) fn plugin(app: &mut App) {
    app.add_systems(
        Derive,
        ((shape_solids, shape_pedestal, make_body_parts), add_materials).chain().in_set(Step::Solids),
    )
    .add_systems(Derive, (build_meshes, show_body, super::material::follow_buffer).chain().in_set(Step::Meshes));
}

fn shape_solids(
    mut commands: Commands,
    bodies: Query<(Entity, &DisplayedBody), Changed<DisplayedBody>>,
    props: Query<(Entity, &PropShape), Changed<PropShape>>,
    floors: Query<Entity, Added<Floor>>,
) {
    let bodies = bodies.iter().map(|(entity, body)| (entity, body.0.mesh.clone()));
    let props = props.iter().map(|(entity, PropShape(prop))| (entity, Arc::new(prop.shape.mesh(prop.centre))));
    for (entity, shape) in bodies.chain(props).chain(floors.iter().map(|entity| (entity, Arc::new(floor())))) {
        commands.entity(entity).insert_if_neq(SolidShape(shape));
    }
}

type BodyWithParts<'a> = (Entity, Ref<'a, DisplayedBody>, Option<&'a BodyParts>);

fn make_body_parts(
    mut commands: Commands,
    (mut job, background): (Local<Job<Parts>>, Background),
    body: Option<Single<BodyWithParts>>,
) {
    let Some((entity, body, parts)) = body.map(Single::into_inner) else { return };
    let is_stale = body.is_changed() && !parts.is_some_and(|parts| parts.0.are_of(&body.0));
    let make = |_| {
        let body = body.0.clone();
        move || Parts::of(&body)
    };
    if let Some(parts) = job.update(&background, "sculpting the mannequin", is_stale, make) {
        commands.entity(entity).insert(BodyParts(parts));
    }
}

fn shape_pedestal(
    mut commands: Commands,
    (lineup, redraw): (Res<Lineup>, Res<Redraw>),
    body: Option<Single<Ref<DisplayedBody>>>,
    old: Option<Single<(Entity, &PedestalShape)>>,
) {
    if !lineup.is_changed() && !body.as_ref().is_some_and(|body| body.is_changed()) {
        return;
    }
    let wanted = body.filter(|body| !body.0.styling.is_ghost).and_then(|body| Pedestal::under(&body.0));
    if wanted.as_ref() == old.as_ref().map(|old| &old.1.0) {
        return;
    }
    if let Some(old) = old {
        commands.entity(old.0).despawn();
        redraw.request();
    }
    if let Some(pedestal) = wanted {
        commands.spawn((SolidShape(Arc::new(pedestal.mesh())), PedestalShape(pedestal)));
    }
}

fn add_materials(
    mut commands: Commands,
    solids: Query<(Entity, Has<Floor>), Added<SolidShape>>,
    mask: Res<PixelMaskBuffer>,
    (mut mattes, mut standards): (ResMut<Assets<Matte>>, ResMut<Assets<StandardMaterial>>),
) {
    for (entity, is_floor) in &solids {
        if is_floor {
            let shadow = StandardMaterial { unlit: true, alpha_mode: AlphaMode::Blend, ..default() };
            commands.entity(entity).insert((MeshMaterial3d(standards.add(shadow)), NotShadowCaster));
        } else {
            let matte = Matte { pictures: None, mask: mask.handle.clone() };
            commands.entity(entity).insert((MeshMaterial3d(mattes.add(matte)), Visibility::default()));
        }
    }
}

/// The colouring whose pictures the body's material has or is waiting for, and the job that decodes them.
type Decoding = (Option<Arc<Colouring>>, Job<(Stack, usize)>);

/// Hides a ghost mannequin, and gives an avatar its textures.
fn show_body(
    (mut decoding, background, redraw): (Local<Decoding>, Background, Res<Redraw>),
    (mut mattes, mut images): (ResMut<Assets<Matte>>, ResMut<Assets<Image>>),
    body: Option<Single<(&DisplayedBody, &MeshMaterial3d<Matte>, &mut Visibility)>>,
) {
    let (known, job) = &mut *decoding;
    let Some((DisplayedBody(body), material, mut visibility)) = body.map(Single::into_inner) else {
        *known = None;
        return;
    };
    if visibility.set_if_neq(if body.styling.is_ghost { Visibility::Hidden } else { Visibility::Inherited }) {
        redraw.request_for_new_assets();
    }
    let wanted = body.colouring.clone().filter(|own| !own.pictures.is_empty());
    let is_changed = std::mem::replace(known, wanted.clone()) != wanted;
    let Some(colouring) = wanted else { return };
    let decode = |_| move || (Stack::of(&colouring.pictures), colouring.pictures.len());
    if let Some(decoded) = job.update(&background, "decoding the avatar's textures", is_changed, decode)
        && let Some(mut matte) = mattes.get_mut(material)
    {
        matte.pictures = Some(images.add(texture_array(&decoded.0, decoded.1)));
        redraw.request_for_new_assets();
    }
}

type Kind<'a> = (Has<Floor>, Has<PedestalShape>, Option<&'a DisplayedBody>, Option<&'a BodyParts>);
type MeshInputs<'a> = (&'a SolidShape, Option<&'a AmbientOcclusion>, Option<&'a PixelMask>, Kind<'a>);
type MeshInputsChanged = Or<(
    Changed<SolidShape>,
    Changed<AmbientOcclusion>,
    Changed<PixelMask>,
    Changed<DisplayedBody>,
    Changed<BodyParts>,
)>;

fn build_meshes(mut work: FrameWork, solids: Query<(Entity, MeshInputs), MeshInputsChanged>) {
    for (entity, (SolidShape(shape), occlusion, mask, (is_floor, is_pedestal, body, parts))) in &solids {
        let (shape, occlusion) = (shape.clone(), occlusion.cloned().unwrap_or_default());
        let (mask, body) = (mask.cloned().unwrap_or_default(), body.map(|body| body.0.clone()));
        let parts = parts.map(|parts| parts.0.clone());
        work.run("making the mannequin's mesh", move || {
            let occlusion: Vec<f32> =
                (0..shape.positions.len()).map(|own| occlusion.at(own, shape.positions.len()).x).collect();
            let surface = || match (body, parts) {
                (Some(body), Some(parts)) => Surface::with(&parts, &body, &shape),
                (Some(body), None) => Surface::plain(&shape, body.styling.colour),
                _ => Surface::plain(&shape, if is_pedestal { PEDESTAL_COLOUR } else { PROP_COLOUR }),
            };
            let mesh = if is_floor { floor_mesh(&shape, &occlusion) } else { solid_mesh(surface(), &occlusion, &mask) };
            move |world: &mut World| super::set_mesh(world, entity, mesh)
        });
    }
}

/// A grid that is finest under the feet.
fn floor() -> TriMesh {
    let side = FLOOR_CELLS + 1;
    let along = |index: u32| {
        let even = 2.0 * index as f32 / FLOOR_CELLS as f32 - 1.0;
        FLOOR_RADIUS * even * (0.3 + 0.7 * even * even)
    };
    let cells = (0..side * FLOOR_CELLS).filter(|index| index % side < FLOOR_CELLS);
    TriMesh {
        positions: (0..side * side).map(|index| Vec3::new(along(index % side), 0.0, along(index / side))).collect(),
        triangles: cells.flat_map(|i| [[i, i + side, i + side + 1], [i, i + side + 1, i + 1]]).collect(),
    }
}

fn mesh_of(triangles: &[[u32; 3]], positions: Vec<Vec3>, normals: Vec<Vec3>) -> Mesh {
    Mesh::new(PrimitiveTopology::TriangleList, RenderAssetUsages::default())
        .with_inserted_indices(Indices::U32(triangles.as_flattened().to_vec()))
        .with_inserted_attribute(Mesh::ATTRIBUTE_POSITION, positions)
        .with_inserted_attribute(Mesh::ATTRIBUTE_NORMAL, normals)
}

/// The floor is nothing but the shadow on it, fading out towards its rim.
fn floor_mesh(shape: &TriMesh, occlusion: &[f32]) -> Mesh {
    let shadow = |(position, unoccluded): (&Vec3, &f32)| {
        let fade = (1.0 - (position.length() / FLOOR_RADIUS).powi(2)).max(0.0);
        [0.0, 0.0, 0.0, (1.0 - unoccluded.powf(1.6)) * fade * fade * 0.9]
    };
    let colours: Vec<_> = shape.positions.iter().zip(occlusion).map(shadow).collect();
    mesh_of(&shape.triangles, shape.positions.clone(), shape.normals())
        .with_inserted_attribute(Mesh::ATTRIBUTE_COLOR, colours)
}

/// `occlusion` and `mask` are for the vertices that the surface is rooted in.
fn solid_mesh(Surface { model, roots }: Surface, occlusion: &[f32], PixelMask(mask): &PixelMask) -> Mesh {
    let vertices = || model.vertices.iter();
    let paint = |&ModelVertex { colour: [red, green, blue], picture, .. }| [red, green, blue, picture];
    let finishes: Vec<_> = vertices().map(|own| [own.uv.x, own.uv.y, own.metallic, own.roughness]).collect();
    let unoccluded =
        roots.iter().map(|&Root(corners, shares)| Vec2::splat(shares.dot(pick(occlusion, corners).into())));
    let (positions, normals) = vertices().map(|own| (own.position, own.normal)).unzip();
    let mut mesh = mesh_of(&model.triangles, positions, normals)
        .with_inserted_attribute(Mesh::ATTRIBUTE_UV_0, unoccluded.collect::<Vec<_>>())
        .with_inserted_attribute(PAINT, VertexAttributeValues::Unorm8x4(vertices().map(paint).collect()))
        .with_inserted_attribute(FINISH, finishes);
    if mask.len() == occlusion.len() {
        let probe = |&Root(corners, shares)| mask[corners[shares.max_position()] as usize];
        mesh.insert_attribute(Mesh::ATTRIBUTE_COLOR, roots.iter().map(probe).collect::<Vec<_>>());
    }
    mesh
}
