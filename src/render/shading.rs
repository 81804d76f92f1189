//! What is worked out per vertex on another thread, a little behind moving cloth: occlusion and fit.

use super::cast::Role;
use super::occlusion::{self, Receivers};
use crate::cloth::fit::FitMap;
use crate::geometry::mesh::{Edges, TriMesh};
use crate::order::Waker;
use crate::scene::{GarmentId, Scene};
use glam::{Vec2, Vec3};
use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

/// After working for some time, the thread rests this many times as long, to leave the cloth its cores.
const REST: u32 = 3;
const LONGEST_REST: Duration = Duration::from_millis(1200);

/// A fit map's value at each vertex of each drape.
pub(crate) type FitValues = BTreeMap<GarmentId, Vec<f32>>;

pub(super) struct Surface {
    pub shape: TriMesh,
    pub normals: Vec<Vec3>,
    pub casts: bool,
    pub is_floor: bool,
}

pub(super) struct Shaded {
    pub openness: BTreeMap<Role, Vec<Vec2>>,
    pub fit: Option<(FitMap, Arc<FitValues>)>,
}

#[derive(Default)]
pub(super) struct Shading {
    pub result: OnceLock<Arc<Shaded>>,
    pub rested: OnceLock<()>,
}

pub(super) fn start(
    surfaces: BTreeMap<Role, Arc<Surface>>,
    scene: Scene,
    map: Option<FitMap>,
    waker: Waker,
) -> Arc<Shading> {
    let shading = Arc::<Shading>::default();
    let slots = shading.clone();
    std::thread::spawn(move || {
        let start = Instant::now();
        let casters: Vec<&TriMesh> =
            surfaces.values().filter(|surface| surface.casts).map(|surface| &surface.shape).collect();
        let receivers: Vec<_> = surfaces
            .values()
            .map(|surface| Receivers { positions: &surface.shape.positions, normals: &surface.normals })
            .collect();
        let openness = occlusion::openness(&casters, &receivers)
            .into_iter()
            .zip(&surfaces)
            .map(|(open, (&role, surface))| (role, blurred(open, surface)));
        let fit = map.map(|map| {
            (map, Arc::new(scene.worn().map(|garment| (garment.id, map.values(garment, &scene))).collect()))
        });
        slots.result.get_or_init(|| Arc::new(Shaded { openness: openness.collect(), fit }));
        waker.wake();
        std::thread::sleep((start.elapsed() * REST).min(LONGEST_REST));
        slots.rested.get_or_init(|| ());
        waker.wake();
    });
    shading
}

/// Hides the steps between the directions that were sampled. On the floor they show as long streaks,
/// so it is blurred far more, except where something stands on it.
fn blurred(mut values: Vec<Vec2>, surface: &Surface) -> Vec<Vec2> {
    let neighbours = Edges::of(&surface.shape.triangles).neighbours(values.len());
    for pass in 0..if surface.is_floor { 70 } else { 2 } {
        let mean = |(&own, around): (&Vec2, &Vec<u32>)| {
            let sum = 2.0 * own + around.iter().map(|&other| values[other as usize]).sum::<Vec2>();
            own.lerp(sum / (2 + around.len()) as f32, if pass < 2 { 1.0 } else { own.x.powi(6) })
        };
        values = values.iter().zip(&neighbours).map(mean).collect();
    }
    values
}
