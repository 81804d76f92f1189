//! The solids that cloth rests on: the body, the props and the floor.

use super::moving_skin::MovingSkin;
use super::spin_barrier;
use crate::geometry::distance_field::{DistanceField, Probe};
use crate::geometry::mesh::TriMesh;
use crate::scene::{Body, Prop, Scene};
use glam::Vec3;
use std::sync::{Arc, Mutex, PoisonError};

#[derive(Clone, Default)]
pub(super) struct Obstacles {
    pub body: Option<Arc<DistanceField>>,
    /// Replaces `body` while the body moves or is posed.
    pub skin: Option<MovingSkin>,
    /// Accompanies `body` under an outfit of several layers. It is used only to measure `clearance_scale`.
    pub still_skin: Option<Arc<MovingSkin>>,
    /// [`MovingSkin::clearance_scale_at`] for each vertex of the cloth. It is empty if there is neither skin.
    pub clearance_scale: Vec<f32>,
    pub props: Vec<Prop>,
    pub floor: bool,
}

/// The distance field of the body that was simulated last. A field is filled in lazily and the next simulation is
/// nearly always on the same body, so it is worth keeping.
static LAST_BODY: Mutex<Option<(Arc<TriMesh>, Arc<DistanceField>)>> = Mutex::new(None);

impl Obstacles {
    pub fn of(scene: &Scene) -> Self {
        let skin_of = |body: &Body| {
            let mut skin = MovingSkin::new(&body.rest);
            skin.go(&body.mesh.positions, &body.mesh.positions, 1.0);
            skin.sort();
            skin
        };
        let skin = scene.body.as_ref().filter(|body| !body.pose.is_rest()).map(skin_of);
        let still_skin =
            scene.body.as_ref().filter(|_| skin.is_none() && scene.worn().count() > 1).map(skin_of).map(Arc::new);
        let body = scene.body.as_ref().filter(|_| skin.is_none()).map(|body| {
            let mut last = LAST_BODY.lock().unwrap_or_else(PoisonError::into_inner);
            last.take_if(|(mesh, _)| !Arc::ptr_eq(mesh, &body.mesh));
            last.get_or_insert_with(|| (body.mesh.clone(), Arc::new(DistanceField::new(&body.mesh)))).1.clone()
        });
        Self { body, skin, still_skin, clearance_scale: Vec::new(), props: scene.props.clone(), floor: scene.floor }
    }

    /// Updates `clearance_scale`. Call it once a frame, after [`MovingSkin::sort`].
    pub fn measure_clearance(&mut self, positions: &[Vec3]) {
        if let Some(skin) = self.skin.as_ref().or(self.still_skin.as_deref()) {
            self.clearance_scale =
                spin_barrier::map(positions.len(), 256, |vertex| skin.clearance_scale_at(positions[vertex]));
        }
    }

    /// The nearest solid, and its velocity. A `floor_lift` above zero puts a floor at that height in any scene.
    #[inline]
    pub fn probe(&self, point: Vec3, floor_lift: f32) -> (Probe, Vec3) {
        let mut nearest = match &self.skin {
            Some(skin) => skin.probe(point),
            None => (self.body.as_ref().map_or(Probe::FAR, |body| body.probe(point)), Vec3::ZERO),
        };
        let floor =
            (self.floor || floor_lift > 0.0).then_some(Probe { distance: point.y - floor_lift, normal: Vec3::Y });
        for other in self.props.iter().map(|prop| prop.shape.probe(point - prop.centre)).chain(floor) {
            if other.distance < nearest.0.distance {
                nearest = (other, Vec3::ZERO);
            }
        }
        nearest
    }
}
