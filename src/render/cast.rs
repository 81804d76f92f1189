//! Makes meshes for each thing in the shot, and again only for what changed. It needs no ECS, so any thread can do it.

use super::Shot;
use super::shading::{FitValues, Shaded, Surface};
use crate::cloth::fit::FitMap;
use crate::fabric::plugin::Cut;
use crate::fabric::{drawn, surface::Finish};
use crate::geometry::mesh::TriMesh;
use crate::layers;
use crate::mannequin::furniture::Pedestal;
use crate::matrix_texture::Frames;
use crate::scene::{Garment, GarmentId, Layered, MapKind, Prop, Scene};
use crate::wrinkles::{Waves, plugin::Wrinkles};
use bevy::asset::RenderAssetUsages;
use bevy::mesh::{Indices, PrimitiveTopology};
use bevy::prelude::*;
use std::collections::BTreeMap;
use std::sync::Arc;

/// Metres.
const PROP_PROBE: f32 = 0.03;
/// Metres, and cells along a side.
const FLOOR_RADIUS: f32 = 1.3;
const FLOOR_CELLS: u32 = 96;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Role {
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
    finish: Option<Arc<Finish>>,
    waves: Arc<Waves>,
    /// What its trims stand on.
    frames: Option<Arc<Frames>>,
    /// From the last shading, which may lag a moving cloth.
    openness: Vec<Vec2>,
}

#[derive(Default)]
pub(super) struct Cast {
    actors: BTreeMap<Role, Actor>,
    fit: Option<(FitMap, Arc<FitValues>)>,
}

/// One moment of the scene, ready to draw.
#[derive(Default)]
pub(super) struct Take {
    /// None under a fit map, which trims would hide.
    pub trimmed: Option<Scene>,
    pub surfaces: BTreeMap<Role, Arc<Surface>>,
    pub frames: BTreeMap<GarmentId, Arc<Frames>>,
    /// Only for what changed: one mesh, or for a garment one for each panel.
    pub meshes: BTreeMap<Role, Vec<Mesh>>,
    pub cuts: BTreeMap<Role, Vec<(Cut, Visibility)>>,
    pub trees: Option<Vec<Vec4>>,
}

impl Cast {
    pub fn follow(&mut self, shot: &Shot, shaded: Option<&Shaded>, wrinkles: &mut Wrinkles) -> Take {
        let mut take = Take {
            trimmed: shot.map.is_none().then(|| shot.scene.clone()),
            trees: shot.probing.map(|probing| layers::plugin::trees(&shot.scene, probing)),
            ..default()
        };
        let (wanted, mut before) = (Source::all(shot), std::mem::take(&mut self.actors));
        wrinkles.keep_only(|id| wanted.contains_key(&Role::Garment(id)));
        shaded.iter().for_each(|shaded| self.fit.clone_from(&shaded.fit));
        for (role, source) in wanted {
            let (mut actor, mut needs_meshes) = match before.remove(&role) {
                Some(old) if old.source == source => (old, false),
                old => {
                    let old_waves =
                        old.as_ref().filter(|old| old.source.has_shape_of(&source)).map(|old| old.waves.clone());
                    let actor = Actor::new(source, old, wrinkles);
                    take.cuts.insert(role, actor.cuts());
                    let has_moved = old_waves.is_none_or(|waves| !Arc::ptr_eq(&waves, &actor.waves));
                    (actor, has_moved)
                }
            };
            if let Some(openness) = shaded.and_then(|shaded| shaded.openness.get(&role)) {
                (actor.openness, actor.frames, needs_meshes) = (openness.clone(), None, true);
            }
            if needs_meshes {
                take.meshes.insert(role, actor.meshes(self.fit.as_ref()));
            }
            take.frames.extend(actor.frames());
            take.surfaces.insert(role, actor.surface.clone());
            self.actors.insert(role, actor);
        }
        take
    }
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

    fn trim_smoothing(&self) -> Option<f32> {
        if let Self::Garment(garment, ..) = self { Some(garment.trim_smoothing) } else { None }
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
    fn new(source: Source, old: Option<Self>, wrinkles: &mut Wrinkles) -> Self {
        let alike = old.as_ref().filter(|old| old.source.has_shape_of(&source));
        let surface = alike.map_or_else(|| Arc::new(source.surface()), |old| old.surface.clone());
        let frames = alike
            .filter(|old| old.source.trim_smoothing() == source.trim_smoothing())
            .and_then(|old| old.frames.clone());
        let (finish, openness) = old.map_or_else(default, |old| (old.finish, old.openness));
        let (finish, waves) = match &source {
            Source::Garment(garment, ..) => garment
                .drape
                .as_ref()
                .map(|drape| (Finish::of(&drape.mesh, finish), wrinkles.follow(garment, drape)))
                .unzip(),
            _ => (None, None),
        };
        Self { source, surface, finish, waves: waves.unwrap_or_default(), frames, openness }
    }

    fn cuts(&self) -> Vec<(Cut, Visibility)> {
        let (Source::Garment(garment, map, overlay, _), Some(finish)) = (&self.source, &self.finish) else {
            return Vec::new();
        };
        let is_knitted = |panel: &crate::scene::Panel| map.is_none() && garment.knitting(panel.id).is_some();
        let shown = |panel| if is_knitted(panel) { Visibility::Hidden } else { Visibility::Inherited };
        Cut::panels(garment, finish, map.is_some(), *overlay)
            .into_iter()
            .zip(garment.pattern.panels.iter().map(shown))
            .collect()
    }

    /// They are made when trims first need them.
    fn frames(&mut self) -> Option<(GarmentId, Arc<Frames>)> {
        let Source::Garment(garment, None, ..) = &self.source else { return None };
        let drape = garment.drape.as_ref().filter(|_| !garment.trims.is_empty())?;
        let fresh = || Arc::new(Frames::of(drape, garment.trim_smoothing, &self.openness, garment.headroom()));
        Some((garment.id, self.frames.get_or_insert_with(fresh).clone()))
    }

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
}
