//! Says where on the body a place in the world is, whatever the pose.

use crate::geometry::mesh::{Bounds, pick};
use crate::geometry::query::MeshIndex;
use crate::mannequin::Landmarks;
use crate::scene::{Body, Pattern, Role};
use glam::Vec3;
use rayon::prelude::*;

/// Cloth that is further than this many metres from the skin is not on the body.
const REACH: f32 = 0.3;

pub(super) struct Figure<'a> {
    body: &'a Body,
    index: MeshIndex,
    normals: Vec<Vec3>,
    pub landmarks: Landmarks,
}

#[derive(Clone, Copy)]
pub(super) struct OnBody {
    /// Where the place would be with the body in its rest pose.
    pub at_rest: Vec3,
    /// Its height above the skin in metres.
    pub height: f32,
    /// The vector from the place to the nearest skin.
    pub to_skin: Vec3,
}

impl<'a> Figure<'a> {
    pub fn new(body: &'a Body) -> Self {
        let (index, landmarks) = (MeshIndex::new(&body.mesh), Landmarks::of_body(Some(body)));
        Self { body, index, normals: body.mesh.normals(), landmarks }
    }

    pub fn is_at_rest(&self) -> bool {
        self.body.pose.is_rest()
    }

    pub fn stature(&self) -> f32 {
        self.landmarks.measurements.height
    }

    pub fn locate(&self, point: Vec3) -> OnBody {
        let Some(nearest) = self.index.nearest(point, REACH) else {
            return OnBody { at_rest: point, height: REACH, to_skin: Vec3::ZERO };
        };
        let triangle = self.body.mesh.triangles[nearest.triangle];
        let [a, b, c] = self.body.mesh.corners(nearest.triangle).map(|corner| corner - nearest.point);
        let areas = Vec3::new(b.cross(c).length(), c.cross(a).length(), a.cross(b).length()) + 1e-15;
        let blend = |values: &[Vec3]| {
            let [a, b, c] = pick(values, triangle);
            (a * areas.x + b * areas.y + c * areas.z) / areas.element_sum()
        };
        let offset = point - nearest.point;
        // Beside a sharp ridge, as on a toe, the normal tells the side only if the offset is nearly along it.
        let is_inside = offset.normalize_or_zero().dot(blend(&self.normals).normalize_or_zero()) < -0.8;
        let height = if is_inside { -offset.length() } else { offset.length() };
        let at_rest = if self.body.pose.is_rest() { point } else { blend(&self.body.rest.positions) };
        OnBody { at_rest, height, to_skin: -offset }
    }

    pub fn locate_all(&self, points: &[Vec3]) -> Vec<OnBody> {
        points.par_iter().map(|&point| self.locate(point)).collect()
    }

    /// The height in metres that the top of a garment is meant to reach. Panels are often arranged a little above where
    /// they are worn, so it is held to the landmark below them.
    pub fn wearing_height(&self, pattern: &Pattern) -> f32 {
        let Landmarks { nape_y, shoulder_joint, bust_y, underbust_y, waist_y, .. } = self.landmarks;
        let outlines =
            pattern.panels.iter().flat_map(|own| own.outline().into_iter().map(|at| own.placement.place(at)));
        let top = Bounds::of(outlines.filter(|point| point.x.abs() < 0.6 * shoulder_joint.x)).max.y;
        // The ends of a skirt that is more than half a circle are placed far above its waist.
        if pattern.panels.iter().all(|own| matches!(own.role, Some(Role::Skirt | Role::Band))) {
            top.min(waist_y)
        } else if top > shoulder_joint.y {
            top.min(nape_y)
        } else if top > bust_y.midpoint(underbust_y) {
            top.min(bust_y + 0.03 * self.stature())
        } else {
            top.min(waist_y)
        }
    }

    /// The distance of a place down the arm in metres, if it is on one. The place is for the body at rest.
    pub fn along_arm(&self, at_rest: Vec3) -> Option<f32> {
        let Landmarks { shoulder_joint, arm_direction, measurements, .. } = self.landmarks;
        let offset = at_rest.with_x(at_rest.x.abs()) - shoulder_joint;
        let along = offset.dot(arm_direction);
        let radius = offset.reject_from_normalized(arm_direction).length();
        (along > 0.1 * measurements.arm && radius < (0.5 * along).min(0.2)).then_some(along)
    }

    pub fn level_name(&self, y: f32) -> &'static str {
        let (marks, inseam) = (&self.landmarks, self.landmarks.measurements.inseam);
        let levels = [
            (self.stature(), "the head"),
            (marks.neck_y, "the neck"),
            (marks.shoulder_joint.y, "the shoulders"),
            (marks.bust_y, "the chest"),
            (marks.waist_y, "the waist"),
            (marks.hip_y, "the hips"),
            (0.88 * inseam, "the thighs"),
            (0.6 * inseam, "the knees"),
            (0.4 * inseam, "the calves"),
            (0.1 * inseam, "the ankles"),
        ];
        levels.into_iter().min_by(|a, b| (a.0 - y).abs().total_cmp(&(b.0 - y).abs())).map_or("", |level| level.1)
    }

    pub fn place_name(&self, at_rest: Vec3) -> String {
        let (side, joint) = (if at_rest.x > 0.0 { "left" } else { "right" }, self.landmarks.shoulder_joint);
        let armpit = joint - Vec3::Y * 0.05 * self.stature();
        match self.along_arm(at_rest).map(|along| along / self.landmarks.measurements.arm) {
            Some(0.55..) => format!("the {side} forearm"),
            Some(_) => format!("the {side} upper arm"),
            None if at_rest.with_x(at_rest.x.abs()).distance(armpit) < 0.045 * self.stature() => {
                format!("the {side} armpit")
            }
            None => self.level_name(at_rest.y).to_owned(),
        }
    }
}
