//! Keeps an entity for each thing in the shot, and rebuilds only what changed.

use super::material::{Matte, matte};
use super::occlusion::{self, Receivers};
use super::{Film, Shot, surface};
use crate::geometry::mesh::{Edges, TriMesh};
use crate::order::{Step, Waker};
use crate::scene::{Drape, GarmentId, Prop, Scene};
use bevy::asset::RenderAssetUsages;
use bevy::camera::visibility::NoFrustumCulling;
use bevy::light::NotShadowCaster;
use bevy::mesh::{Indices, PrimitiveTopology};
use bevy::prelude::*;
use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

const BODY_COLOUR: [u8; 3] = [214, 205, 194];
const PROP_COLOUR: [u8; 3] = [178, 178, 180];
/// Metres, and cells along a side.
const FLOOR_RADIUS: f32 = 1.3;
const FLOOR_CELLS: u32 = 96;
/// After shading for some time, the stage rests this many times as long before it shades again.
const SHADING_REST: u32 = 3;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Role {
    Floor,
    Body,
    Prop(usize),
    Garment(GarmentId),
}

#[derive(Clone)]
enum Source {
    Floor,
    Body(Arc<TriMesh>),
    Prop(Prop),
    Drape(Arc<Drape>),
}

struct Actor {
    entity: Entity,
    source: Source,
    colour: [u8; 3],
    mesh: Handle<Mesh>,
    shape: TriMesh,
    normals: Vec<Vec3>,
    /// From the last shading, which may lag a moving cloth.
    openness: Vec<Vec2>,
}

type Shaded = Vec<(Role, Vec<Vec2>)>;

#[derive(Resource, Default)]
pub(super) struct Stage {
    actors: BTreeMap<Role, Actor>,
    needs_shading: bool,
    shading: Option<Arc<OnceLock<Shaded>>>,
    /// Set when the rest after the last shading is over.
    rested: Option<Arc<OnceLock<()>>>,
}

pub(super) fn plugin(app: &mut App) {
    let systems = (cast.run_if(resource_changed::<Shot>), shade).chain();
    app.init_resource::<Stage>().add_systems(Update, systems.in_set(Step::Derive));
}

impl Source {
    fn is(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Floor, Self::Floor) => true,
            (Self::Body(a), Self::Body(b)) => Arc::ptr_eq(a, b),
            (Self::Prop(a), Self::Prop(b)) => a == b,
            (Self::Drape(a), Self::Drape(b)) => Arc::ptr_eq(a, b),
            _ => false,
        }
    }

    fn shape(&self) -> (TriMesh, Vec<Vec3>) {
        let shape = match self {
            Self::Drape(drape) => return surface::of_drape(drape),
            Self::Floor => floor(),
            Self::Body(mesh) => TriMesh::clone(mesh),
            Self::Prop(prop) => prop.shape.mesh(prop.centre),
        };
        let normals = shape.normals();
        (shape, normals)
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

fn roles(scene: &Scene) -> BTreeMap<Role, (Source, [u8; 3])> {
    let floor = scene.floor.then_some((Role::Floor, (Source::Floor, [0; 3])));
    let body = scene.body.as_ref().map(|body| (Role::Body, (Source::Body(body.mesh.clone()), BODY_COLOUR)));
    let props =
        scene.props.iter().enumerate().map(|(index, &prop)| (Role::Prop(index), (Source::Prop(prop), PROP_COLOUR)));
    let garments = scene.worn().filter_map(|garment| {
        Some((Role::Garment(garment.id), (Source::Drape(garment.drape.clone()?), garment.fabric.colour)))
    });
    floor.into_iter().chain(body).chain(props).chain(garments).collect()
}

impl Actor {
    fn upload(&mut self, meshes: &mut Assets<Mesh>) {
        if self.openness.len() != self.shape.positions.len() {
            self.openness = vec![Vec2::ONE; self.shape.positions.len()];
        }
        let mut mesh = Mesh::new(PrimitiveTopology::TriangleList, RenderAssetUsages::default())
            .with_inserted_indices(Indices::U32(self.shape.triangles.as_flattened().to_vec()))
            .with_inserted_attribute(Mesh::ATTRIBUTE_POSITION, self.shape.positions.clone())
            .with_inserted_attribute(Mesh::ATTRIBUTE_NORMAL, self.normals.clone());
        if let Source::Floor = self.source {
            // The floor is nothing but the shadow on it, fading out towards its rim.
            let shadow = |(position, open): (&Vec3, &Vec2)| {
                let fade = (1.0 - (position.length() / FLOOR_RADIUS).powi(2)).max(0.0);
                [0.0, 0.0, 0.0, (1.0 - open.x.powf(1.6)) * fade * fade * 0.9]
            };
            let colours: Vec<_> = self.shape.positions.iter().zip(&self.openness).map(shadow).collect();
            mesh.insert_attribute(Mesh::ATTRIBUTE_COLOR, colours);
        } else {
            let flat = match &self.source {
                Source::Drape(drape) => drape.mesh.points.clone(),
                _ => vec![Vec2::ZERO; self.openness.len()],
            };
            mesh.insert_attribute(Mesh::ATTRIBUTE_UV_0, flat);
            mesh.insert_attribute(Mesh::ATTRIBUTE_UV_1, self.openness.clone());
        }
        if let Some(mut slot) = meshes.get_mut(&self.mesh) {
            *slot = mesh;
        }
    }
}

fn cast(
    mut commands: Commands,
    (shot, mut stage, mut film): (Res<Shot>, ResMut<Stage>, ResMut<Film>),
    mut meshes: ResMut<Assets<Mesh>>,
    mut mattes: ResMut<Assets<Matte>>,
    mut standards: ResMut<Assets<StandardMaterial>>,
) {
    let (wanted, stage) = (roles(&shot.scene), &mut *stage);
    for (_, gone) in stage.actors.extract_if(.., |role, _| !wanted.contains_key(role)) {
        commands.entity(gone.entity).despawn();
        stage.needs_shading = true;
    }
    for (role, (source, colour)) in wanted {
        let is_new = !stage.actors.contains_key(&role);
        let actor = stage.actors.entry(role).or_insert_with(|| {
            let mesh = meshes.add(Mesh::new(PrimitiveTopology::TriangleList, RenderAssetUsages::default()));
            let entity = commands.spawn((Mesh3d(mesh.clone()), NoFrustumCulling)).id();
            Actor {
                entity,
                source: source.clone(),
                colour,
                mesh,
                shape: default(),
                normals: Vec::new(),
                openness: Vec::new(),
            }
        });
        if is_new || !actor.source.is(&source) {
            (actor.shape, actor.normals) = source.shape();
            actor.source = source;
            actor.upload(&mut meshes);
            stage.needs_shading = true;
        }
        if is_new || actor.colour != colour {
            actor.colour = colour;
            let mut entity = commands.entity(actor.entity);
            let shadow = StandardMaterial { unlit: true, alpha_mode: AlphaMode::Blend, ..default() };
            match role {
                Role::Floor => entity.insert((MeshMaterial3d(standards.add(shadow)), NotShadowCaster)),
                Role::Garment(_) => entity.insert(MeshMaterial3d(mattes.add(matte(colour, 0.85)))),
                Role::Body | Role::Prop(_) => entity.insert(MeshMaterial3d(mattes.add(matte(colour, 0.55)))),
            };
            film.redraw_new_things();
        }
    }
}

impl Stage {
    pub fn is_waiting_for_shading(&self) -> bool {
        self.shading.as_ref().is_some_and(|result| result.get().is_none())
    }

    fn start_shading(&mut self, waker: Waker) {
        let roles: Vec<Role> = self.actors.keys().copied().collect();
        let shapes: Vec<TriMesh> = self.actors.values().map(|actor| actor.shape.clone()).collect();
        let receiver =
            |actor: &Actor| Receivers { positions: actor.shape.positions.clone(), normals: actor.normals.clone() };
        let receivers: Vec<_> = self.actors.values().map(receiver).collect();
        let (result, rested) = (self.shading.insert(default()).clone(), self.rested.insert(default()).clone());
        std::thread::spawn(move || {
            let start = Instant::now();
            let casters = &shapes[usize::from(roles.first() == Some(&Role::Floor))..];
            let open = occlusion::openness(casters, &receivers).into_iter().zip(&shapes);
            let blur = |(role, (open, shape))| (role, blurred(open, shape, role == Role::Floor));
            result.get_or_init(|| roles.into_iter().zip(open).map(blur).collect());
            waker.wake();
            std::thread::sleep(start.elapsed().min(Duration::from_millis(400)) * SHADING_REST);
            rested.get_or_init(|| ());
            waker.wake();
        });
    }
}

/// Hides the steps between the directions that were sampled. On the floor they show as long streaks,
/// so it is blurred far more, except where something stands on it.
fn blurred(mut values: Vec<Vec2>, shape: &TriMesh, is_floor: bool) -> Vec<Vec2> {
    let neighbours = Edges::of(&shape.triangles).neighbours(values.len());
    for pass in 0..if is_floor { 70 } else { 2 } {
        let mean = |(&own, around): (&Vec2, &Vec<u32>)| {
            let mean = (2.0 * own + around.iter().map(|&other| values[other as usize]).sum::<Vec2>())
                / (2 + around.len()) as f32;
            own.lerp(mean, if pass < 2 { 1.0 } else { own.x.powi(6) })
        };
        values = values.iter().zip(&neighbours).map(mean).collect();
    }
    values
}

fn shade(mut stage: ResMut<Stage>, mut film: ResMut<Film>, mut meshes: ResMut<Assets<Mesh>>, waker: Res<Waker>) {
    if let Some(result) = stage.shading.take_if(|result| result.get().is_some()) {
        for (role, openness) in result.get().into_iter().flatten() {
            if let Some(actor) = stage.actors.get_mut(role) {
                actor.openness.clone_from(openness);
                actor.upload(&mut meshes);
            }
        }
        film.redraw();
    }
    if stage.needs_shading
        && stage.shading.is_none()
        && stage.rested.as_ref().is_none_or(|rested| rested.get().is_some())
    {
        stage.needs_shading = false;
        stage.start_shading(waker.clone());
    }
}
