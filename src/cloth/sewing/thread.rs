//! A thread between two points of a seam, led around the body where it cannot go straight.

use crate::cloth::solver::{BAUMGARTE_FACTOR, Constraint, Corrections, Record, constraint::Kind};
use crate::geometry::distance_field::DistanceField;
use crate::geometry::mesh::pick;
use glam::{Quat, Vec3};

/// The speed at which a thread shortens, in m/s.
const SPEED: f32 = 0.9;
/// A thread shorter than this, in metres, goes straight and also corrects its ends' sideways motion.
const SHORT: f32 = 0.025;
/// The spacing in metres of the points at which the body is probed, along the thread and away from it.
const STRIDE: f32 = 0.012;
/// The furthest in metres that a thread is moved sideways to clear the body.
const FURTHEST_DETOUR: f32 = 0.16;
/// The number of directions round the thread in which a detour is tried.
const DIRECTIONS: usize = 12;
/// How fast `boost` changes, in 1/s, per unit by which the thread lags behind half its speed. This is integral control:
/// a thread that is held back pulls harder and harder, up to `MAX_BOOST`.
const BOOST_RATE: f32 = 25.0;
const MAX_BOOST: f32 = 4.0;

#[derive(Clone, Copy)]
pub(in crate::cloth) struct Thread {
    pub(super) ends: [u32; 2],
    /// The side on which it should pass the body, as a unit vector.
    pub(super) side: Vec3,
    /// Whether it belongs between the legs.
    pub(super) is_inseam: bool,
    /// The point that both ends are drawn to, if the body is between them.
    pub(super) via: Option<Vec3>,
    /// How much harder it pulls for having been held back, as a multiple of its own strength.
    pub(super) boost: f32,
}

fn places_between(a: Vec3, b: Vec3) -> impl Iterator<Item = Vec3> {
    let count = (a.distance(b) / STRIDE).ceil() as usize;
    (1..count).map(move |i| a.lerp(b, i as f32 / count as f32))
}

impl Thread {
    pub(super) fn span(&self, positions: &[Vec3]) -> f32 {
        let [a, b] = pick(positions, self.ends);
        a.distance(b)
    }

    pub(super) fn lead(&mut self, positions: &[Vec3], body: Option<&DistanceField>) {
        let [a, b] = pick(positions, self.ends);
        self.via = body
            .filter(|_| a.distance(b) > SHORT)
            .and_then(|body| self.inside_leg(a, b, body).or_else(|| self.detour(a, b, body)));
    }

    /// Returns a point just inside the leg, if this inseam is further out than that and the legs are apart. A shin is
    /// so thin that an inseam can start clear of it on the outside, and would otherwise close there.
    fn inside_leg(&self, a: Vec3, b: Vec3, body: &DistanceField) -> Option<Vec3> {
        let outwards = -STRIDE * self.is_inseam.then_some(self.side.x)?.signum();
        let from_middle = (1..).map(|i| i as f32 * outwards).take_while(|x| x.abs() < a.x.abs().max(b.x.abs()));
        let mut moved_in = from_middle.flat_map(|x| {
            places_between(a, b).filter(move |place| place.x.abs() > x.abs()).map(move |place| place.with_x(x))
        });
        let skin = moved_in.find(|&place| body.probe(place).distance < 0.0)?;
        (skin.x.abs() > 3.5 * STRIDE).then(|| skin - 2.0 * outwards * Vec3::X)
    }

    /// The cheapest sideways move that takes the buried part of the thread out of the body.
    fn detour(&self, a: Vec3, b: Vec3, body: &DistanceField) -> Option<Vec3> {
        let is_buried = |point: Vec3| body.probe(point).distance < 0.0;
        let buried: Vec<Vec3> = places_between(a, b).filter(|&p| is_buried(p)).collect();
        let middle = *buried.get(buried.len() / 2)?;
        let axis = (b - a).normalize();
        let first = self.side.reject_from_normalized(axis).normalize_or(axis.any_orthonormal_vector());
        let mut best: Option<(f32, Vec3)> = None;
        for turn in 0..DIRECTIONS {
            let direction =
                Quat::from_axis_angle(axis, std::f32::consts::TAU * turn as f32 / DIRECTIONS as f32) * first;
            let price = 2.5 - 1.5 * direction.dot(self.side);
            let limit = best.map_or(FURTHEST_DETOUR, |(cost, _)| FURTHEST_DETOUR.min(cost / price));
            let mut distances = (1..).map(|i| i as f32 * STRIDE / 2.0).take_while(|&distance| distance < limit);
            if let Some(distance) = distances
                .find(|&d| !is_buried(middle + direction * d) && !buried.iter().any(|&p| is_buried(p + direction * d)))
            {
                best = Some((distance * price, middle + direction * (1.5 * distance + STRIDE)));
            }
        }
        best.map(|(_, via)| via)
    }
}

impl Constraint for Thread {
    fn record(&self) -> Record {
        let record = Record::new(Kind::Thread, self.ends.into_iter().zip([1.0, -1.0]));
        let memory = Vec3::new(self.boost, f32::from(self.via.is_some()), 0.0);
        Record {
            parameters: [SPEED, SHORT, BOOST_RATE, MAX_BOOST],
            vector: self.via.unwrap_or_default(),
            memory,
            ..record
        }
    }

    fn remember(&mut self, record: &Record) {
        self.boost = record.memory.x;
    }

    fn apply(&mut self, corrections: &mut Corrections) {
        let [a, b] = self.ends;
        let (from, to, inverse_mass) = (
            corrections.position(a),
            corrections.position(b),
            corrections.inverse_mass(a) + corrections.inverse_mass(b),
        );
        if from.distance(to) < SHORT {
            let wanted = (BAUMGARTE_FACTOR * (to - from)).clamp_length_max(SPEED * corrections.force_step);
            let amount = (wanted - corrections.travel(a) + corrections.travel(b)) / inverse_mass;
            corrections.push(a, amount);
            corrections.push(b, -amount);
            return;
        }
        let (way_a, way_b) =
            ((self.via.unwrap_or(to) - from).normalize_or_zero(), (self.via.unwrap_or(from) - to).normalize_or_zero());
        let stride = SPEED * corrections.force_step;
        let lag = 1.0 - (way_a.dot(corrections.travel(a)) + way_b.dot(corrections.travel(b))) / stride;
        self.boost = (self.boost + (lag - 0.5) * BOOST_RATE * corrections.force_step).clamp(0.0, MAX_BOOST);
        let tension = (lag + self.boost).max(0.0) * stride / inverse_mass;
        corrections.push(a, way_a * tension);
        corrections.push(b, way_b * tension);
    }
}
