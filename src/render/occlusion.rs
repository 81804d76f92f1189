//! Ambient occlusion at each vertex of the scene. It is found by a job, so it lags a little behind moving cloth.

use super::depth_maps::{self, Receivers};
use super::solids::SolidShape;
use crate::app::drapes::{DisplayedBody, DisplayedDrape};
use crate::app::inputs::{Floor, Opacity};
use crate::app::{Background, Derive, Job, Lineup, Step};
use crate::geometry::mesh::{Edges, TriMesh};
use crate::scene::Drape;
use bevy::prelude::*;
use std::sync::Arc;

/// Passes of smoothing that hide the steps between the sampled directions. On the floor those show as long streaks, so
/// it takes many more.
const BLUR_PASSES: usize = 2;
const FLOOR_BLUR_PASSES: usize = 70;

/// For each vertex, the share of the environment that its front and its back can see, where 1 is unoccluded. A garment
/// has a value for each point of its flat pattern.
#[derive(Component, Clone, Default)]
pub(crate) struct AmbientOcclusion(Arc<[Vec2]>);

impl AmbientOcclusion {
    /// Empty if the values are still those of a mesh with another number of vertices.
    pub fn values(&self, vertex_count: usize) -> &[Vec2] {
        if self.0.len() == vertex_count { &self.0 } else { &[] }
    }

    pub fn at(&self, vertex: usize, vertex_count: usize) -> Vec2 {
        self.values(vertex_count).get(vertex).copied().unwrap_or(Vec2::ONE)
    }
}

enum Shape {
    Solid(Arc<TriMesh>),
    Cloth(Arc<Drape>),
}

struct Surface {
    entity: Entity,
    shape: Shape,
    casts_shade: bool,
    blur_passes: usize,
}

pub(super) fn plugin(app: &mut App) {
    app.add_systems(Derive, update.in_set(Step::Measure));
}

type InputsChanged = Or<(Changed<SolidShape>, Changed<DisplayedBody>, Changed<DisplayedDrape>, Changed<Opacity>)>;

type Shading = Job<Vec<(Entity, AmbientOcclusion)>>;

fn update(
    mut commands: Commands,
    (mut job, background): (Local<Shading>, Background),
    (lineup, changed): (Res<Lineup>, Query<(), InputsChanged>),
    solids: Query<(Entity, &SolidShape, Has<Floor>, Option<&DisplayedBody>)>,
    garments: Query<(Entity, &DisplayedDrape, &Opacity)>,
) {
    let result = job.update(&background, "shading the scene", lineup.is_changed() || !changed.is_empty(), |_| {
        let solids = solids.iter().map(|(entity, shape, is_floor, body)| Surface {
            entity,
            shape: Shape::Solid(shape.0.clone()),
            casts_shade: !is_floor && !body.is_some_and(|body| body.0.styling.is_ghost),
            blur_passes: if is_floor { FLOOR_BLUR_PASSES } else { BLUR_PASSES },
        });
        let garments = garments.iter().map(|(entity, drape, opacity)| Surface {
            entity,
            shape: Shape::Cloth(Arc::clone(drape)),
            casts_shade: opacity.casts_shade,
            blur_passes: BLUR_PASSES,
        });
        let surfaces: Vec<Surface> = solids.chain(garments).collect();
        move || shade(&surfaces)
    });
    for (entity, occlusion) in result.iter().flat_map(|all| all.iter()) {
        commands.entity(*entity).try_insert(occlusion.clone());
    }
}

fn shade(surfaces: &[Surface]) -> Vec<(Entity, AmbientOcclusion)> {
    let with_normals = |surface: &Surface| match &surface.shape {
        Shape::Solid(mesh) => (TriMesh::clone(mesh), mesh.normals()),
        Shape::Cloth(drape) => drape.smooth_surface(),
    };
    let meshes: Vec<_> = surfaces.iter().map(with_normals).collect();
    let all = || surfaces.iter().zip(&meshes);
    let casters: Vec<&TriMesh> = all().filter(|(surface, _)| surface.casts_shade).map(|(_, (mesh, _))| mesh).collect();
    let receivers: Vec<_> =
        meshes.iter().map(|(mesh, normals)| Receivers { positions: &mesh.positions, normals }).collect();
    let values = depth_maps::ambient_occlusion(&casters, &receivers);
    let blur = |((surface, (mesh, _)), values): ((&Surface, &(TriMesh, _)), _)| {
        (surface.entity, AmbientOcclusion(blurred(values, mesh, surface.blur_passes).into()))
    };
    all().zip(values).map(blur).collect()
}

/// Passes after the usual ones leave dark vertices alone, so that the floor stays dark where something stands on it.
fn blurred(mut values: Vec<Vec2>, mesh: &TriMesh, passes: usize) -> Vec<Vec2> {
    let neighbours = Edges::of(&mesh.triangles).neighbours(values.len());
    for pass in 0..passes {
        let mean = |(&own, around): (&Vec2, &Vec<u32>)| {
            let sum = 2.0 * own + around.iter().map(|&other| values[other as usize]).sum::<Vec2>();
            own.lerp(sum / (2 + around.len()) as f32, if pass < BLUR_PASSES { 1.0 } else { own.x.powi(6) })
        };
        values = values.iter().zip(&neighbours).map(mean).collect();
    }
    values
}
