//! Elastic and fastenings.

use super::contact::Spacer;
use super::model::{Layer, Model};
use super::openings::Guides;
use super::solver::{BAUMGARTE_FACTOR, Constraint, Constraints, Corrections, Record, constraint::Kind};
use crate::geometry::mesh::pick;
use crate::scene::Link;
use glam::Vec3;

/// The tension in newtons of an elastic that is stretched by [`TAUT`] of its length. It rises only slowly after that.
const TENSION: f32 = 4.0;
const TAUT: f32 = 0.2;
/// The least inertial mass of a fastening's vertices, in kg. The force that a constraint can stably apply in a force
/// step grows with the mass.
const FASTENING_INERTIA: f32 = 0.003;
/// The same for an elastic, in kg·m. It is divided by the segment's slack length, since a short segment is stiffer.
const ELASTIC_INERTIA: f32 = 4e-5;
/// The speed at which a fastening closes, in m/s.
const CLOSING: f32 = 0.6;

#[derive(Default)]
pub(super) struct Notions {
    elastics: Vec<Elastic>,
    fastenings: Vec<Fastened>,
    pub guides: Vec<Guides>,
    spacers: Vec<Spacer>,
}

struct Elastic {
    ends: [u32; 2],
    /// The unstretched length in metres.
    slack: f32,
}

struct Fastened {
    /// The triangle on top, and the one beneath. The weighted sum of their corners is the offset between the two.
    corners: [(u32, f32); 6],
    gap: f32,
}

impl Model {
    /// Adds a layer's elastics. `index` maps the layer's vertices to the model's.
    pub(super) fn add_elastics(&mut self, layer: &Layer, index: &[u32]) {
        let mesh = &layer.drape.mesh;
        // Elastic would hold open seams apart.
        for link in mesh.links.iter().filter(|_| layer.sewn_into.is_none()) {
            if let &Link::Elastic(points, share) = link {
                let ([from, to], ends) = (pick(&mesh.points, points), pick(index, pick(&mesh.vertex_of, points)));
                let slack = (share * from.distance(to)).max(0.001);
                ends.into_iter().for_each(|end| self.weigh(end, ELASTIC_INERTIA / slack));
                self.notions.elastics.push(Elastic { ends, slack });
            }
        }
    }

    /// Gives a vertex at least this inertial mass.
    pub(super) fn weigh(&mut self, vertex: u32, kilograms: f32) {
        let least = &mut self.vertices[vertex as usize].least_inertia;
        *least = least.max(kilograms);
    }

    /// Holds one place to another, and returns the tie's index. Each is three vertices and their weights. If the cloth
    /// `overlaps`, the first is held just above the second. Otherwise both may lie a little beyond their edges.
    pub(super) fn fasten(&mut self, places: [([u32; 3], Vec3); 2], overlaps: bool) -> usize {
        let corners = std::array::from_fn(|k| {
            let (vertices, weights) = places[k / 3];
            let weights = weights.max(Vec3::splat(if overlaps { 0.0 } else { -0.5 }));
            (vertices[k % 3], [1.0, -1.0][k / 3] * weights[k % 3] / weights.element_sum())
        });
        corners.into_iter().for_each(|(vertex, _)| self.weigh(vertex, FASTENING_INERTIA));
        let [over, under] = [0, 3].map(|k| self.materials[self.vertices[corners[k].0 as usize].panel].cloth_gap);
        self.notions
            .fastenings
            .push(Fastened { corners, gap: if overlaps { 1.1 * over.midpoint(under) } else { 0.0 } });
        self.notions.fastenings.len() - 1
    }
}

impl Notions {
    /// The constraints for the next collision step, which starts from these positions.
    pub fn constraints(&mut self, positions: &[Vec3]) -> [&mut dyn Constraints; 3] {
        self.spacers.clear();
        for guides in &self.guides {
            guides.add_spacers(positions, |tie| self.fastenings[tie].measure(positions), &mut self.spacers);
        }
        [&mut self.elastics, &mut self.fastenings, &mut self.spacers]
    }
}

impl Fastened {
    /// The distance in metres between its two places along the cloth, and the mean of the cloth's normals there.
    fn measure(&self, positions: &[Vec3]) -> (f32, Vec3) {
        let normal = |first: usize| {
            let [a, b, c] = [0, 1, 2].map(|k| positions[self.corners[first + k].0 as usize]);
            (b - a).cross(c - a).normalize_or_zero()
        };
        let offset: Vec3 = self.corners.iter().map(|&(vertex, weight)| weight * positions[vertex as usize]).sum();
        let normal = (normal(0) + normal(3)).normalize_or(Vec3::Z);
        (offset.reject_from_normalized(normal).length(), normal)
    }
}

impl Constraint for Elastic {
    fn record(&self) -> Record {
        Record {
            parameters: [self.slack, TENSION, TAUT, 0.0],
            ..Record::new(Kind::Elastic, self.ends.into_iter().zip([1.0, -1.0]))
        }
    }

    fn apply(&mut self, corrections: &mut Corrections) {
        let Self { ends: [a, b], slack } = *self;
        // The force is held for the whole step. Taken from where the ends are now, it would lag and shake them
        // sideways.
        let predicted = |end: u32| corrections.position(end) + corrections.travel(end);
        let (way, length) = (predicted(b) - predicted(a)).normalize_and_length();
        let strain = length / slack - 1.0;
        let amount = way
            * TENSION
            * (strain / TAUT).clamp(0.0, 1.0 + strain.abs())
            * corrections.force_step
            * corrections.force_step;
        corrections.push(a, amount);
        corrections.push(b, -amount);
    }
}

impl Constraint for Fastened {
    fn record(&self) -> Record {
        Record { parameters: [self.gap, CLOSING, 0.0, 0.0], ..Record::new(Kind::Fastening, self.corners) }
    }

    fn apply(&mut self, corrections: &mut Corrections) {
        let Self { corners, gap } = *self;
        let blend =
            |of: &dyn Fn(u32) -> Vec3| corners.iter().map(|&(vertex, weight)| weight * of(vertex)).sum::<Vec3>();
        let [a, b, c] = [3, 4, 5].map(|k| corrections.position(corners[k].0));
        let away = (b - a).cross(c - a).normalize_or_zero() * gap - blend(&|vertex| corrections.position(vertex));
        let wanted = (BAUMGARTE_FACTOR * away).clamp_length_max(CLOSING * corrections.force_step)
            - blend(&|vertex| corrections.travel(vertex));
        let inverse_mass: f32 =
            corners.iter().map(|&(vertex, weight)| weight * weight * corrections.inverse_mass(vertex)).sum();
        if inverse_mass > 0.0 {
            corners.into_iter().for_each(|(vertex, weight)| corrections.push(vertex, wanted * weight / inverse_mass));
        }
    }
}
