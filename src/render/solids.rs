//! The meshes of the body, its pedestal, the props and the floor.

use super::material::Matte;
use super::occlusion::AmbientOcclusion;
use super::pixel_mask::{PixelMask, PixelMaskBuffer};
use crate::app::drapes::DisplayedBody;
use crate::app::inputs::{Floor, PropShape};
use crate::app::{Derive, FrameWork, Lineup, Redraw, Step};
use crate::geometry::mesh::TriMesh;
use crate::mannequin::furniture::Pedestal;
use bevy::asset::RenderAssetUsages;
use bevy::light::NotShadowCaster;
use bevy::mesh::{Indices, PrimitiveTopology};
use bevy::prelude::*;
use std::sync::Arc;

/// The colours of the solids, in sRGB.
pub(crate) const BODY_COLOUR: [u8; 3] = [214, 205, 194];
pub(crate) const PEDESTAL_COLOUR: [u8; 3] = [74, 66, 60];
pub(crate) const PROP_COLOUR: [u8; 3] = [178, 178, 180];
/// The floor's shadow fades out at this many metres from the origin.
const FLOOR_RADIUS: f32 = 1.3;
/// The cells along each side of the floor. Its shadow is kept at their corners, and would look faceted with fewer.
const FLOOR_CELLS: u32 = 96;

/// A solid's triangles in world space.
#[derive(Component, PartialEq)]
pub(super) struct SolidShape(pub Arc<TriMesh>);

#[derive(Component)]
struct PedestalShape(Pedestal);

pub(super) fn plugin(app: &mut App) {
    app.add_systems(Derive, ((shape_solids, shape_pedestal), add_materials).chain().in_set(Step::Solids))
        .add_systems(Derive, (build_meshes, super::material::follow_buffer).chain().in_set(Step::Meshes));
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

fn shape_pedestal(
    mut commands: Commands,
    (lineup, redraw): (Res<Lineup>, Res<Redraw>),
    body: Option<Single<Ref<DisplayedBody>>>,
    old: Option<Single<(Entity, &PedestalShape)>>,
) {
    if !lineup.is_changed() && !body.as_ref().is_some_and(|body| body.is_changed()) {
        return;
    }
    let wanted = body.and_then(|body| Pedestal::under(&body.0));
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

type Kind = (Has<Floor>, Has<DisplayedBody>, Has<PedestalShape>);

fn add_materials(
    mut commands: Commands,
    solids: Query<(Entity, Kind), Added<SolidShape>>,
    mask: Res<PixelMaskBuffer>,
    (mut mattes, mut standards): (ResMut<Assets<Matte>>, ResMut<Assets<StandardMaterial>>),
) {
    for (entity, kind) in &solids {
        let [red, green, blue] = match kind {
            (true, ..) => {
                let shadow = StandardMaterial { unlit: true, alpha_mode: AlphaMode::Blend, ..default() };
                commands.entity(entity).insert((MeshMaterial3d(standards.add(shadow)), NotShadowCaster));
                continue;
            }
            (_, true, _) => BODY_COLOUR,
            (.., true) => PEDESTAL_COLOUR,
            _ => PROP_COLOUR,
        };
        let matte = Matte { colour: Color::srgb_u8(red, green, blue).into(), mask: mask.handle.clone() };
        commands.entity(entity).insert(MeshMaterial3d(mattes.add(matte)));
    }
}

type MeshInputs = (&'static SolidShape, Option<&'static AmbientOcclusion>, Option<&'static PixelMask>, Has<Floor>);
type MeshInputsChanged = Or<(Changed<SolidShape>, Changed<AmbientOcclusion>, Changed<PixelMask>)>;

fn build_meshes(mut work: FrameWork, solids: Query<(Entity, MeshInputs), MeshInputsChanged>) {
    for (entity, (SolidShape(shape), occlusion, mask, is_floor)) in &solids {
        let (shape, occlusion, mask) = (shape.clone(), occlusion.cloned().unwrap_or_default(), mask.cloned());
        work.run("making the mannequin's mesh", move || {
            let mesh = mesh_of(&shape, &occlusion, mask.unwrap_or_default(), is_floor);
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

fn mesh_of(shape: &TriMesh, occlusion: &AmbientOcclusion, mask: PixelMask, is_floor: bool) -> Mesh {
    let count = shape.positions.len();
    let occlusion = (0..count).map(|vertex| occlusion.at(vertex, count));
    let mut mesh = Mesh::new(PrimitiveTopology::TriangleList, RenderAssetUsages::default())
        .with_inserted_indices(Indices::U32(shape.triangles.as_flattened().to_vec()))
        .with_inserted_attribute(Mesh::ATTRIBUTE_POSITION, shape.positions.clone())
        .with_inserted_attribute(Mesh::ATTRIBUTE_NORMAL, shape.normals());
    if is_floor {
        // The floor is nothing but the shadow on it, fading out towards its rim.
        let shadow = |(position, unoccluded): (&Vec3, Vec2)| {
            let fade = (1.0 - (position.length() / FLOOR_RADIUS).powi(2)).max(0.0);
            [0.0, 0.0, 0.0, (1.0 - unoccluded.x.powf(1.6)) * fade * fade * 0.9]
        };
        let colours: Vec<_> = shape.positions.iter().zip(occlusion).map(shadow).collect();
        return mesh.with_inserted_attribute(Mesh::ATTRIBUTE_COLOR, colours);
    }
    if mask.0.len() == count {
        mesh.insert_attribute(Mesh::ATTRIBUTE_COLOR, mask.0);
    }
    mesh.with_inserted_attribute(Mesh::ATTRIBUTE_UV_0, occlusion.collect::<Vec<_>>())
}
