//! Keeps entities for each thing in the shot, and rebuilds only what changed.

use super::material::Matte;
use super::shading::{self, Shading, Surface};
use super::{Film, Shot};
use crate::attachments::plugin::Trimmings;
use crate::cloth::fit::FitMap;
use crate::fabric::plugin::Cut;
use crate::fabric::{drawn, surface::Finish};
use crate::geometry::mesh::TriMesh;
use crate::layers::plugin::Layers;
use crate::mannequin::furniture::Pedestal;
use crate::order::{Step, Waker};
use crate::rigidity::plugin::Stiffening;
use crate::scene::{Garment, GarmentId, Layered, MapKind, Prop};
use crate::wrinkles::{Waves, plugin::Wrinkles};
use bevy::asset::RenderAssetUsages;
use bevy::light::NotShadowCaster;
use bevy::mesh::{Indices, PrimitiveTopology};
use bevy::prelude::*;
use std::collections::BTreeMap;
use std::sync::Arc;

pub(crate) use super::shading::FitValues;

const BODY_COLOUR: Color = Color::srgb_u8(214, 205, 194);
const PEDESTAL_COLOUR: Color = Color::srgb_u8(74, 66, 60);
const PROP_COLOUR: Color = Color::srgb_u8(178, 178, 180);
/// Metres.
const PROP_PROBE: f32 = 0.03;
/// Metres, and cells along a side.
const FLOOR_RADIUS: f32 = 1.3;
const FLOOR_CELLS: u32 = 96;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Role {
    Floor,
    Body,
    Pedestal,
    Prop(usize),
    Garment(GarmentId),
}

#[derive(PartialEq)]
enum Source {
    Floor,
    Pedestal(Pedestal),
    /// The last of each says whether, or how, its pixels are probed.
    Body(Arc<TriMesh>, Option<Arc<Layered>>),
    Prop(Prop, bool),
    Garment(Box<Garment>, Option<FitMap>, Option<MapKind>, bool),
}

struct Actor {
    source: Source,
    surface: Arc<Surface>,
    /// One, or for a garment one for each panel.
    parts: Vec<(Entity, Handle<Mesh>)>,
    finish: Option<Arc<Finish>>,
    waves: Arc<Waves>,
    /// From the last shading, which may lag a moving cloth.
    openness: Vec<Vec2>,
}

#[derive(Resource, Default)]
pub(crate) struct Stage {
    actors: BTreeMap<Role, Actor>,
    pub fit: Option<(FitMap, Arc<FitValues>)>,
    needs_shading: bool,
    shading: Option<Arc<Shading>>,
    /// Those that the shading is for, until it is taken up.
    awaited: Option<Vec<Role>>,
}

pub(super) fn plugin(app: &mut App) {
    let systems = (cast.run_if(resource_changed::<Shot>), shade).chain();
    app.init_resource::<Stage>().add_systems(Update, systems.in_set(Step::Derive));
}

impl Source {
    fn all(&Shot { ref scene, map, overlay, probing, .. }: &Shot) -> BTreeMap<Role, Self> {
        let floor = scene.floor.then_some((Role::Floor, Self::Floor));
        let body = scene
            .body
            .as_ref()
            .map(|body| (Role::Body, Self::Body(body.mesh.clone(), probing.and(body.layered.clone()))));
        let props = scene
            .props
            .iter()
            .enumerate()
            .map(|(index, &prop)| (Role::Prop(index), Self::Prop(prop, probing.is_some())));
        let garments = scene.worn().filter(|garment| garment.drape.is_some());
        let garments = garments.map(|garment| {
            (Role::Garment(garment.id), Self::Garment(Box::new(garment.clone()), map, overlay, probing.is_some()))
        });
        let pedestal = scene.body.as_ref().and_then(Pedestal::under).map(|own| (Role::Pedestal, Self::Pedestal(own)));
        floor.into_iter().chain(body).chain(pedestal).chain(props).chain(garments).collect()
    }

    /// Whether the two differ at most in trims and paint, which occlusion does not see.
    fn has_shape_of(&self, other: &Self) -> bool {
        let (Self::Garment(own, own_map, _, own_probes), Self::Garment(other, map, _, probes)) = (self, other) else {
            return false;
        };
        (&own.drape, &own.fabric, &own.panel_fabrics, &own.pattern, own_map)
            == (&other.drape, &other.fabric, &other.panel_fabrics, &other.pattern, map)
            && (&own.layered, own.has_own_colours, own_probes) == (&other.layered, other.has_own_colours, probes)
    }

    fn surface(&self) -> Surface {
        let solid =
            |shape: TriMesh, is_floor: bool| Surface { normals: shape.normals(), shape, casts: !is_floor, is_floor };
        match self {
            Self::Floor => solid(floor(), true),
            Self::Pedestal(pedestal) => solid(pedestal.mesh(), false),
            Self::Body(mesh, _) => solid(TriMesh::clone(mesh), false),
            Self::Prop(prop, _) => solid(prop.shape.mesh(prop.centre), false),
            Self::Garment(garment, ..) => {
                let (shape, normals) = garment.drape.as_deref().map(crate::matrix_texture::smooth).unwrap_or_default();
                Surface { shape, normals, casts: !garment.fabric.look.lets_light_through(), is_floor: false }
            }
        }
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

fn mesh_of(shape: &TriMesh, normals: &[Vec3]) -> Mesh {
    Mesh::new(PrimitiveTopology::TriangleList, RenderAssetUsages::default())
        .with_inserted_indices(Indices::U32(shape.triangles.as_flattened().to_vec()))
        .with_inserted_attribute(Mesh::ATTRIBUTE_POSITION, shape.positions.clone())
        .with_inserted_attribute(Mesh::ATTRIBUTE_NORMAL, normals.to_vec())
}

impl Actor {
    fn meshes(&self, fit: Option<&(FitMap, Arc<FitValues>)>) -> Vec<Mesh> {
        let Surface { shape, normals, is_floor, .. } = &*self.surface;
        let openness = |vertex: usize| {
            self.openness.get(vertex).filter(|_| self.openness.len() == normals.len()).copied().unwrap_or(Vec2::ONE)
        };
        if let (Source::Garment(garment, _, _, is_probed), Some(finish)) = (&self.source, &self.finish) {
            let values = fit
                .and_then(|(map, values)| Some((map, values.get(&garment.id)?)))
                .filter(|(_, values)| values.len() == finish.mesh.vertex_count());
            let tightness = |point: usize| {
                values.map_or(0.0, |(map, values)| map.tightness(values[finish.mesh.vertex_of[point] as usize]))
            };
            let dyes = garment.dyed().map_or(&[][..], |modelled| &modelled.dyes);
            let probes = garment.layered.as_ref().filter(|_| *is_probed).map_or(&[][..], |layered| &layered.probes);
            let cargo = drawn::Cargo { mesh: &finish.mesh, waves: &self.waves, dyes, probes };
            let panel = |panel| drawn::mesh(panel, &cargo, |point| (openness(point), tightness(point)));
            return finish.panels(garment, &shape.positions, normals).into_iter().map(panel).collect();
        }
        // The floor is nothing but the shadow on it, fading out towards its rim.
        let shadow = |vertex: usize| {
            let fade = (1.0 - (shape.positions[vertex].length() / FLOOR_RADIUS).powi(2)).max(0.0);
            [0.0, 0.0, 0.0, (1.0 - openness(vertex).x.powf(1.6)) * fade * fade * 0.9]
        };
        let (mut mesh, vertices) = (mesh_of(shape, normals), 0..normals.len());
        match &self.source {
            Source::Body(_, Some(layered)) => mesh.insert_attribute(Mesh::ATTRIBUTE_COLOR, layered.probes.clone()),
            Source::Prop(_, true) => mesh.insert_attribute(
                Mesh::ATTRIBUTE_COLOR,
                normals.iter().map(|normal| (-PROP_PROBE * normal).extend(0.0)).collect::<Vec<_>>(),
            ),
            _ => {}
        }
        vec![match is_floor {
            true => mesh.with_inserted_attribute(Mesh::ATTRIBUTE_COLOR, vertices.map(shadow).collect::<Vec<_>>()),
            false => mesh.with_inserted_attribute(Mesh::ATTRIBUTE_UV_0, vertices.map(openness).collect::<Vec<_>>()),
        }]
    }

    fn upload(&self, fit: Option<&(FitMap, Arc<FitValues>)>, assets: &mut Assets<Mesh>) {
        for ((_, handle), mesh) in self.parts.iter().zip(self.meshes(fit)) {
            // It fails only for a handle that has been dropped, and the actor holds these.
            let _ = assets.insert(handle, mesh);
        }
    }
}

fn cast(
    mut commands: Commands,
    (shot, mut stage, mut film): (Res<Shot>, ResMut<Stage>, ResMut<Film>),
    (mut meshes, mut trimmings): (ResMut<Assets<Mesh>>, ResMut<Trimmings>),
    (mut mattes, mut standards): (ResMut<Assets<Matte>>, ResMut<Assets<StandardMaterial>>),
    (mut wrinkles, mut stiffening, mut layers): (ResMut<Wrinkles>, ResMut<Stiffening>, ResMut<Layers>),
) {
    // Trims would hide a fit map.
    (trimmings.scene, trimmings.seconds) = (shot.map.is_none().then(|| shot.scene.clone()), shot.seconds);
    layers.to_probe = shot.probing.map(|probing| (shot.scene.clone(), probing));
    let matte = |colour: Color| Matte { colour: colour.into(), trees: layers.trees.clone() };
    stiffening.scene.clone_from(&trimmings.scene);
    let (wanted, stage) = (Source::all(&shot), &mut *stage);
    wrinkles.keep_only(|id| wanted.contains_key(&Role::Garment(id)));
    for (_, gone) in stage.actors.extract_if(.., |role, _| !wanted.contains_key(role)) {
        gone.parts.iter().for_each(|&(entity, _)| commands.entity(entity).despawn());
        stage.needs_shading = true;
    }
    for (role, source) in wanted {
        if stage.actors.get(&role).is_some_and(|actor| actor.source == source) {
            continue;
        }
        let old = stage.actors.remove(&role);
        let known = old
            .as_ref()
            .filter(|old| old.source.has_shape_of(&source))
            .map(|old| (old.surface.clone(), old.waves.clone()));
        let (mut parts, finish, openness) = old.map_or_else(default, |old| (old.parts, old.finish, old.openness));
        let (finish, waves) = match &source {
            Source::Garment(garment, ..) => garment
                .drape
                .as_ref()
                .map(|drape| (Finish::of(&drape.mesh, finish), wrinkles.follow(garment, drape)))
                .unzip(),
            _ => (None, None),
        };
        let count = finish.as_ref().map_or(1, |finish| finish.mesh.panels.len());
        parts.drain(count.min(parts.len())..).for_each(|(entity, _)| commands.entity(entity).despawn());
        while parts.len() < count {
            let handle = meshes.reserve_handle();
            let mut entity = commands.spawn(Mesh3d(handle.clone()));
            let shadow = StandardMaterial { unlit: true, alpha_mode: AlphaMode::Blend, ..default() };
            match role {
                Role::Floor => _ = entity.insert((MeshMaterial3d(standards.add(shadow)), NotShadowCaster)),
                Role::Body => _ = entity.insert(MeshMaterial3d(mattes.add(matte(BODY_COLOUR)))),
                Role::Pedestal => _ = entity.insert(MeshMaterial3d(mattes.add(matte(PEDESTAL_COLOUR)))),
                Role::Prop(_) => _ = entity.insert(MeshMaterial3d(mattes.add(matte(PROP_COLOUR)))),
                Role::Garment(_) => {}
            }
            parts.push((entity.id(), handle));
            film.redraw_new_things();
        }
        if let (Source::Garment(garment, map, overlay, _), Some(finish)) = (&source, &finish) {
            let cuts = Cut::panels(garment, finish, map.is_some(), *overlay);
            for ((&(entity, _), cut), panel) in parts.iter().zip(cuts).zip(&garment.pattern.panels) {
                let is_knitted = map.is_none() && garment.knitting(panel.id).is_some();
                commands
                    .entity(entity)
                    .insert((cut, if is_knitted { Visibility::Hidden } else { Visibility::Inherited }));
            }
        }
        stage.needs_shading |= known.is_none();
        let (surface, old_waves) = known.unwrap_or_else(|| (Arc::new(source.surface()), default()));
        let actor = Actor { surface, source, parts, finish, waves: waves.unwrap_or_default(), openness };
        if !Arc::ptr_eq(&actor.waves, &old_waves) {
            actor.upload(stage.fit.as_ref(), &mut meshes);
        }
        stage.actors.insert(role, actor);
    }
}

impl Stage {
    pub(super) fn is_waiting_for_shading(&self) -> bool {
        self.shading.as_ref().is_some_and(|shading| shading.result.get().is_none())
    }
}

fn shade(
    mut stage: ResMut<Stage>,
    shot: Res<Shot>,
    mut film: ResMut<Film>,
    (mut meshes, mut trimmings): (ResMut<Assets<Mesh>>, ResMut<Trimmings>),
    waker: Res<Waker>,
) {
    let stage = &mut *stage;
    if let Some(shaded) = stage.shading.as_ref().and_then(|shading| shading.result.get())
        && let Some(roles) = stage.awaited.take()
    {
        stage.fit.clone_from(&shaded.fit);
        trimmings.openness.clear();
        for (role, openness) in roles.iter().zip(&shaded.openness) {
            if let &Role::Garment(id) = role {
                trimmings.openness.insert(id, Arc::new(openness.clone()));
            }
            if let Some(actor) = stage.actors.get_mut(role) {
                actor.openness.clone_from(openness);
                actor.upload(stage.fit.as_ref(), &mut meshes);
            }
        }
        film.redraw();
    }
    if stage.needs_shading
        && stage.awaited.is_none()
        && stage.shading.as_ref().is_none_or(|shading| shading.rested.get().is_some())
    {
        let surfaces = stage.actors.values().map(|actor| actor.surface.clone()).collect();
        stage.shading = Some(shading::start(surfaces, shot.scene.clone(), shot.map, waker.clone()));
        (stage.awaited, stage.needs_shading) = (Some(stage.actors.keys().copied().collect()), false);
    }
}
