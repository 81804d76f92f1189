//! Shoes, which are shells round the mannequin's own feet. Lengths are thousandths of the height unless they are metres.

use super::{Parts, Root};
use crate::geometry::isosurface;
use crate::geometry::mesh::Bounds;
use crate::mannequin::heels::{self, BALL, SEAT};
use crate::mannequin::loft::{ellipsoid, interpolate, smooth_min};
use crate::mannequin::poses::Poser;
use crate::mannequin::sculpt::BodySdf;
use crate::scene::{Body, Shoes};
use glam::{Affine3A, FloatExt, Vec2, Vec3, vec3};
use std::f32::consts::TAU;

/// The thickness of the upper. Cloth does not meet a shoe, so it is less than cloth keeps from the skin.
const UPPER: f32 = 1.5;
/// The number of sides of a heel, and of rings down it.
const SIDES: u32 = 20;
const RINGS: u32 = 8;

/// The distance to the left shoe, on a foot that is flat.
fn distance(shoes: Shoes, body: &BodySdf, unit: f32, point: Vec3) -> f32 {
    let own = point - Vec3::X * body.middle_of_foot(point.z);
    let (toe, top_line): (_, &[(f32, f32)]) = match shoes {
        Shoes::Courts => {
            (vec3(15.0, 10.0, 52.0), &[(-55.0, 37.0), (-20.0, 25.0), (10.0, 15.0), (42.0, 13.0), (56.0, 30.0)])
        }
        Shoes::Loafers => (vec3(22.0, 14.0, 46.0), &[(-55.0, 41.0), (-25.0, 34.0), (-8.0, 37.0), (6.0, 52.0)]),
        _ => (vec3(21.0, 14.0, 47.0), &[(-55.0, 104.0), (0.0, 110.0)]),
    };
    let foot = body.distance(point.with_x(point.x.abs()) * unit) / unit - UPPER;
    let last = smooth_min(foot, ellipsoid(own - vec3(-2.0, 5.0, 52.0), toe), 10.0);
    // The sole is the shoe's widest outline carried straight down.
    let outline = body.distance(point.with_y(9.0) * unit) / unit - UPPER;
    let sole = if shoes == Shoes::Courts { last } else { smooth_min(last, outline.max(point.y - 6.0) - 0.8, 3.0) };
    let top = [-6.0, 0.0, 6.0].map(|step| interpolate(top_line, point.z + step)).iter().sum::<f32>() / 3.0;
    -smooth_min(-sole, (top - point.y).min(point.y + UPPER / 2.0), 2.5)
}

impl Parts {
    pub(super) fn add_shoes(&mut self, sdf: &BodySdf, body: &Body, root_of: impl Fn(Vec3) -> Root + Sync) {
        let (shoes, unit) = (body.styling.shoes, self.height / 1000.0);
        let middle = sdf.middle_of_foot(20.0);
        let bounds = Bounds { min: vec3(middle - 48.0, -8.0, -72.0), max: vec3(middle + 48.0, 118.0, 116.0) };
        let field = |point: Vec3| {
            distance(shoes, sdf, unit, point).max((bounds.min - point).max(point - bounds.max).max_element() + 2.0)
        };
        let (mesh, bend) = (isosurface::extract(&field, bounds, 1.9), [0.0, heels::pitch(body, body.styling.heel)]);
        for side in [1.0, -1.0] {
            let (first, mirror) = (self.positions.len() as u32, vec3(side, 1.0, 1.0) * unit);
            self.positions
                .extend(mesh.positions.iter().map(|&point| heels::with_toes_bent(point * mirror, unit, bend)));
            let placed =
                |&[a, b, c]: &[u32; 3]| (if side < 0.0 { [a, c, b] } else { [a, b, c] }).map(|own| first + own);
            self.added.extend(mesh.triangles.iter().map(placed));
            self.bind(&root_of);
            if body.styling.heel > 0.0 {
                let seat = vec3(sdf.middle_of_foot(SEAT), 5.0, SEAT) * mirror;
                self.add_heel(body, seat, root_of(seat));
            }
        }
    }

    /// A heel that is upright, and reaches the floor, when the body stands. It is rigid with the sole at `seat`.
    fn add_heel(&mut self, body: &Body, seat: Vec3, root: Root) {
        let Some((rig, figure)) = body.rig.as_ref().zip(Poser::new(body)) else { return };
        let (skinner, weights, unit) =
            (rig.skinner_by_weights(&figure.grounded()), root.weights(rig), self.height / 1000.0);
        let top = skinner(weights, seat);
        let [x, y, z] = Vec3::AXES.map(|axis| (skinner(weights, seat + axis) - top).into());
        let to_rest = Affine3A::from_cols(x, y, z, Vec3::ZERO.into()).inverse();
        let tip = if body.styling.shoes == Shoes::Courts {
            0.2_f32.lerp(0.7, (1.0 - top.y / (0.6 * BALL * unit)).max(0.0))
        } else {
            0.85
        };
        let first = self.positions.len() as u32;
        for ring in 0..=RINGS {
            // The last two rings are both on the floor, and close the tip.
            let down = (ring as f32 / (RINGS - 2) as f32).min(1.0);
            let radius = 14.5 * unit * tip.lerp(1.0, (1.0 - down).powi(3)) * f32::from(ring < RINGS);
            let around = (0..SIDES).map(|side| Vec2::from_angle(TAU * side as f32 / SIDES as f32) * radius);
            self.positions
                .extend(around.map(|own| seat + to_rest.transform_vector3(vec3(own.x, -down * top.y, own.y))));
        }
        let quads = (0..SIDES * RINGS).map(|a| (first + a, first + a / SIDES * SIDES + (a + 1) % SIDES));
        self.added.extend(quads.flat_map(|(a, b)| [[a, b, b + SIDES], [a, b + SIDES, a + SIDES]]));
        self.bind(|_| root);
    }
}
