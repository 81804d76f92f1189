//! The closest points between a vertex and a face or between two edges, and when such a pair first touches.

use glam::Vec3A;

/// The most steps of conservative advancement for one pair. A pair that needs more is taken to collide.
const MAX_ADVANCES: usize = 24;
/// Distance in metres below which a pair has no side that an `f32` could tell.
const TOUCHING: f32 = 1e-6;

/// What four points stand for. The discriminant is the number of points in the first of the two primitives.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Primitives {
    VertexAndFace = 1,
    TwoEdges = 2,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Proximity {
    /// The weighted sum of the four points is the offset of the first closest point from the second.
    pub weights: [f32; 4],
    /// The unit vector along that offset.
    pub normal: Vec3A,
    pub distance: f32,
}

impl Proximity {
    /// Whether neither closest point is at the end of an edge or on the border of a face.
    pub fn is_interior(&self) -> bool {
        !self.weights.contains(&0.0)
    }

    #[inline]
    pub fn blend(&self, [a, b, c, d]: [Vec3A; 4]) -> Vec3A {
        // The weights add up to zero. Taking differences first keeps the precision of points that are close together.
        (b - a) * self.weights[1] + (c - a) * self.weights[2] + (d - a) * self.weights[3]
    }

    #[inline]
    fn along(offset: Vec3A, weights: [f32; 4]) -> Self {
        let distance = offset.length();
        Self { weights, normal: offset / distance.max(1e-20), distance }
    }

    /// For closest points that are `height` apart along `across`, which is exact where their offset would not be.
    #[inline]
    fn across(across: Vec3A, offset: Vec3A, weights: [f32; 4]) -> Self {
        let normal = across.normalize();
        let height = offset.dot(normal);
        Self { weights, normal: normal * height.signum(), distance: height.abs() }
    }
}

impl Primitives {
    /// After Ericson, "Real-Time Collision Detection", sections 5.1.5 and 5.1.9.
    #[inline]
    pub fn closest(self, points: [Vec3A; 4]) -> Proximity {
        match self {
            Self::VertexAndFace => vertex_and_face(points),
            Self::TwoEdges => two_edges(points),
        }
    }

    /// The width of the empty slab between the two primitives that is square to `normal`. It is negative if there is
    /// none.
    #[inline]
    pub fn gap_along(self, normal: Vec3A, [a, b, c, d]: [Vec3A; 4]) -> f32 {
        let [b, c, d] = [(b - a).dot(normal), (c - a).dot(normal), (d - a).dot(normal)];
        match self {
            Self::VertexAndFace => -b.max(c).max(d),
            Self::TwoEdges => b.min(0.0) - c.max(d),
        }
    }

    /// Continuous collision detection for points that move in straight lines. Returns the pair's proximity at the
    /// moment that it comes too close, or `None` if it stays apart. Too close is nearer than `separation` at the end,
    /// or about half of that on the way. A pair that starts nearer than `separation` must only come no nearer.
    ///
    /// This is conservative advancement (Mirtich, "Impulse-based Dynamic Simulation of Rigid Body Systems"): nothing
    /// can touch until the slab between the closest points has closed.
    pub fn impact(self, from: [Vec3A; 4], to: [Vec3A; 4], separation: f32) -> Option<Proximity> {
        let local = |points: [Vec3A; 4]| points.map(|point| point - points[0]);
        let (mut now, to) = (local(from), local(to));
        let mut near = self.closest(now);
        if near.distance < TOUCHING {
            return None;
        }
        let least = separation.min(near.distance);
        let floor = 0.5 * least;
        for _ in 0..MAX_ADVANCES {
            if self.gap_along(near.normal, to) >= floor {
                let end = self.closest(to);
                return (end.distance < least).then_some(end);
            }
            let mut share = 1.0_f32;
            for first in 0..self as usize {
                for second in self as usize..4 {
                    let [start, end] = [now, to].map(|points| (points[first] - points[second]).dot(near.normal));
                    if end < floor {
                        share = share.min((start - floor).max(0.0) / (start - end).max(1e-20));
                    }
                }
            }
            now = std::array::from_fn(|k| now[k].lerp(to[k], share));
            near = self.closest(now);
            if near.distance < 1.2 * floor {
                break;
            }
        }
        Some(near)
    }
}

#[inline]
fn vertex_and_face([point, a, b, c]: [Vec3A; 4]) -> Proximity {
    let (first, second, offset) = (b - a, c - a, point - a);
    let across = first.cross(second);
    let size = across.length_squared();
    let (v, w) = (offset.cross(second).dot(across) / size, first.cross(offset).dot(across) / size);
    if v > 0.0 && w > 0.0 && v + w < 1.0 {
        return Proximity::across(across, offset, [1.0, v + w - 1.0, -v, -w]);
    }
    let on_side = |offset: Vec3A, side: Vec3A| {
        let share = (offset.dot(side) / side.length_squared().max(1e-20)).clamp(0.0, 1.0);
        (offset - side * share, share)
    };
    let [(p, s), (q, t), (r, u)] = [on_side(offset, first), on_side(offset, second), on_side(point - b, c - b)];
    let [to_p, to_q, to_r] = [p.length_squared(), q.length_squared(), r.length_squared()];
    if to_p <= to_q && to_p <= to_r {
        Proximity::along(p, [1.0, s - 1.0, -s, 0.0])
    } else if to_q <= to_r {
        Proximity::along(q, [1.0, t - 1.0, 0.0, -t])
    } else {
        Proximity::along(r, [1.0, 0.0, u - 1.0, -u])
    }
}

#[inline]
fn two_edges([a, b, c, d]: [Vec3A; 4]) -> Proximity {
    let (first, second, between) = (b - a, d - c, c - a);
    let (first_squared, second_squared) = (first.length_squared().max(1e-20), second.length_squared().max(1e-20));
    let across = first.cross(second);
    let size = across.length_squared();
    let mut s = 0.0;
    if size > 1e-8 * first_squared * second_squared {
        s = between.cross(second).dot(across) / size;
        let t = between.cross(first).dot(across) / size;
        if s > 0.0 && s < 1.0 && t > 0.0 && t < 1.0 {
            return Proximity::across(across, -between, [1.0 - s, s, t - 1.0, -t]);
        }
    }
    let t = ((first * s.clamp(0.0, 1.0) - between).dot(second) / second_squared).clamp(0.0, 1.0);
    let s = ((between + second * t).dot(first) / first_squared).clamp(0.0, 1.0);
    Proximity::along(first * s - between - second * t, [1.0 - s, s, t - 1.0, -t])
}

#[cfg(test)]
mod tests {
    use super::*;
    use glam::Vec3;
    use parry3d::query::PointQuery;
    use parry3d::shape::{Segment, Triangle};

    fn points(random: &mut fastrand::Rng) -> [Vec3A; 4] {
        [(); 4].map(|()| 0.02 * Vec3A::new(random.f32(), random.f32(), random.f32()))
    }

    #[test]
    fn distances_are_those_of_another_library() {
        let mut random = fastrand::Rng::with_seed(5);
        for points in (0..500).map(|_| points(&mut random)) {
            let [a, b, c, d] = points.map(Vec3::from);
            let to_edge =
                |step: u16| Segment::new(c, d).distance_to_local_point(a.lerp(b, f32::from(step) / 1e3), true);
            let expected = [
                (Primitives::VertexAndFace, Triangle::new(b, c, d).distance_to_local_point(a, true)),
                (Primitives::TwoEdges, (0..=1000).map(to_edge).fold(f32::MAX, f32::min)),
            ];
            for (primitives, distance) in expected {
                let near = primitives.closest(points);
                assert!((near.distance - distance).abs() < 2e-5, "{} for {distance}", near.distance);
                assert!(near.blend(points).distance(near.normal * near.distance) < 1e-6);
                assert!((primitives.gap_along(near.normal, points) - near.distance).abs() < 1e-5);
            }
        }
    }

    #[test]
    fn an_impact_is_found_for_every_motion_that_touches_and_for_few_that_stay_clear() {
        let (mut random, separation) = (fastrand::Rng::with_seed(6), 2e-4);
        let (mut touching, mut false_alarms) = (0, 0);
        for primitives in [Primitives::VertexAndFace, Primitives::TwoEdges].repeat(400) {
            let (from, to) = (points(&mut random), points(&mut random));
            let at = |step: u16| std::array::from_fn(|k| from[k].lerp(to[k], f32::from(step) / 1e3));
            let least = (0..=1000).map(|step| primitives.closest(at(step)).distance).fold(f32::MAX, f32::min);
            let is_found = primitives.impact(from, to, separation).is_some();
            if least < 0.25 * separation && primitives.closest(from).distance > separation {
                touching += 1;
                assert!(is_found);
            }
            false_alarms += usize::from(is_found && least > separation);
        }
        assert!(touching > 50 && false_alarms < 8, "{touching} {false_alarms}");
    }
}
