//! The solids that cloth rests on: the body, its stool or stand, the props and the floor.

use super::moving_skin::MovingSkin;
use crate::geometry::distance_field::{DistanceField, Probe};
use crate::geometry::mesh::TriMesh;
use crate::mannequin::furniture::Pedestal;
use crate::scene::{Body, Prop, Scene};
use glam::Vec3;
use std::sync::{Arc, Mutex, PoisonError};

/// Distance in metres from the skin at which the body is probed again, to find another part of it that faces the skin.
const ACROSS: f32 = 0.016;
/// Pinched cloth is let no more than this many metres under the skin, unless that would leave it less than
/// `LEAST_HEADROOM` metres of room.
const DEEPEST_GIVE: f32 = 0.008;
const LEAST_HEADROOM: f32 = 0.002;
/// The speed in m/s at which a stool rises under a figure that has sat down.
const STOOL_SPEED: f32 = 0.6;

#[derive(Clone, Default)]
pub(super) struct Obstacles {
    pub body: Option<Arc<DistanceField>>,
    /// Replaces `body` while the body moves or is posed.
    pub skin: Option<MovingSkin>,
    pub pedestal: Option<Pedestal>,
    /// Metres by which the pedestal is still below its place. A stool comes up through the floor, since it would cut
    /// through any cloth that it appeared in.
    pub pedestal_drop: f32,
    /// For each vertex of the cloth, the metres that it is held off solids beyond its fabric's gap. It is empty if the
    /// cloth is one garment.
    pub lifts: Vec<f32>,
    /// For each vertex of the cloth, the metres of that gap that its tension has closed. It is empty while the cloth is
    /// softened, and if there is no body.
    pub dents: Vec<f32>,
    pub props: Vec<Prop>,
    pub floor: bool,
}

/// The solid that is nearest to a point.
#[derive(Clone, Copy)]
pub(super) struct Nearest {
    pub probe: Probe,
    pub velocity: Vec3,
    /// The width in metres of the space between the skin and whatever faces it, as in an armpit. It is negative where
    /// two parts of a posed body overlap, and very large in the open.
    pub width: f32,
}

impl Nearest {
    pub fn in_the_open(probe: Probe) -> Self {
        Self { probe, velocity: Vec3::ZERO, width: f32::MAX }
    }

    /// The greatest gap that cloth can keep from the solid, if it must stay `headroom` metres short of the middle of
    /// the space. Where that is negative the flesh gives way, and the cloth lies under the skin.
    pub fn widest_gap(&self, headroom: f32) -> f32 {
        let middle = self.width / 2.0;
        (middle - headroom).max((middle - LEAST_HEADROOM).min(-DEEPEST_GIVE))
    }
}

/// The distance field of the body that was simulated last. A field is filled in lazily and the next simulation is
/// nearly always on the same body, so it is worth keeping.
static LAST_BODY: Mutex<Option<(Arc<TriMesh>, Arc<DistanceField>)>> = Mutex::new(None);

impl Obstacles {
    pub fn of(scene: &Scene) -> Self {
        let mut obstacles = Self { props: scene.props.clone(), floor: scene.floor, ..Self::default() };
        if let Some(body) = &scene.body {
            obstacles.set_body(body);
        }
        obstacles
    }

    /// Takes a body that holds still.
    pub fn set_body(&mut self, body: &Body) {
        self.pedestal = Pedestal::under(body);
        self.skin = (!body.pose.is_rest()).then(|| MovingSkin::still(body));
        self.body = body.pose.is_rest().then(|| {
            let mut last = LAST_BODY.lock().unwrap_or_else(PoisonError::into_inner);
            last.take_if(|(mesh, _)| !Arc::ptr_eq(mesh, &body.mesh));
            last.get_or_insert_with(|| (body.mesh.clone(), Arc::new(DistanceField::new(&body.mesh)))).1.clone()
        });
    }

    pub fn is_moving(&self) -> bool {
        self.pedestal_drop > 0.0 || self.skin.as_ref().is_some_and(MovingSkin::is_moving)
    }

    pub fn advance(&mut self, seconds: f32) {
        self.pedestal_drop = (self.pedestal_drop - STOOL_SPEED * seconds).max(0.0);
        if let Some(skin) = &mut self.skin {
            skin.advance(seconds);
        }
    }

    /// The metres that are added to a vertex's gap from solids.
    pub fn extra_gap(&self, vertex: usize) -> f32 {
        self.lifts.get(vertex).unwrap_or(&0.0) - self.dents.get(vertex).unwrap_or(&0.0)
    }

    /// A `floor_lift` above zero puts a floor at that height in any scene.
    #[inline]
    pub fn probe(&self, point: Vec3, floor_lift: f32) -> Nearest {
        let mut nearest = match (&self.skin, &self.body) {
            (Some(skin), _) => skin.probe(point),
            (None, Some(body)) => probe_field(body, point),
            (None, None) => Nearest::in_the_open(Probe::FAR),
        };
        if let Some(pedestal) = &self.pedestal {
            let (probe, skin) = (pedestal.probe(point + Vec3::Y * self.pedestal_drop), nearest.probe);
            if probe.distance < skin.distance {
                let velocity = Vec3::Y * STOOL_SPEED * f32::from(self.pedestal_drop > 0.0);
                nearest = Nearest { velocity, ..Nearest::in_the_open(probe) };
            }
            if probe.normal.dot(skin.normal) < -0.3 {
                // Only the flesh gives, so the middle of the space must stay above the seat.
                let width = (probe.distance + skin.distance).max(0.0);
                nearest.width = nearest.width.min(width);
            }
        }
        let floor =
            (self.floor || floor_lift > 0.0).then_some(Probe { distance: point.y - floor_lift, normal: Vec3::Y });
        for other in self.props.iter().map(|prop| prop.shape.probe(point - prop.centre)).chain(floor) {
            if other.distance < nearest.probe.distance {
                nearest = Nearest::in_the_open(other);
            }
        }
        nearest
    }
}

/// Between two walls, the distance from one plus the signed distance to the other is their separation. In the open that
/// sum is twice [`ACROSS`], which is more than any outfit needs.
#[inline]
fn probe_field(body: &DistanceField, point: Vec3) -> Nearest {
    let probe = body.probe(point);
    if probe.distance > ACROSS {
        return Nearest::in_the_open(probe);
    }
    let across = body.probe(point + probe.normal * (ACROSS - probe.distance));
    Nearest { width: ACROSS + across.distance, ..Nearest::in_the_open(probe) }
}
