//! A moving or posed body as a collider: points sampled on its skin, which are sorted into a uniform grid for every
//! collision step. A distance field would take too long to rebuild.

use super::spin_barrier;
use crate::geometry::distance_field::Probe;
use crate::geometry::mesh::{Bounds, TriMesh, pick, samples};
use glam::{IVec3, Mat3, Vec3, Vec3A};
use std::collections::HashSet;

/// The spacing of the sample points, in metres.
const PITCH: f32 = 0.01;
/// The size of a grid cell in metres. Skin within half of this from a point is always found.
const CELL: f32 = 0.056;
/// The distance in metres between two parts of the body at which an outfit fits with its usual gaps.
const FULL_CLEARANCE: f32 = 0.05;

#[derive(Clone, Copy, Default)]
struct Spot {
    position: Vec3A,
    normal: Vec3A,
    velocity: Vec3A,
}

#[derive(Clone, Default)]
pub(super) struct MovingSkin {
    /// Each point's triangle, and the weights of its corners.
    places: Vec<([u32; 3], Vec3)>,
    spots: Vec<Spot>,
    /// The position and index of each spot, sorted by grid cell.
    sorted: Vec<(Vec3A, u32)>,
    /// The index in `sorted` at which each cell starts.
    starts: Vec<u32>,
    origin: Vec3,
    size: IVec3,
}

impl MovingSkin {
    pub fn new(mesh: &TriMesh) -> Self {
        let (mut taken, mut places) = (HashSet::new(), Vec::new());
        for &triangle in &mesh.triangles {
            let [a, b, c] = pick(&mesh.positions, triangle);
            let (normal, longest) = ((b - a).cross(c - a), a.distance(b).max(b.distance(c)).max(c.distance(a)));
            for weights in samples((longest / PITCH / 1.5).ceil().min(100.0) as usize).filter(|_| normal != Vec3::ZERO)
            {
                // The two sides of a thin part may share a cell, so each cell keeps a point for each way of facing.
                let cell = (Mat3::from_cols(a, b, c) * weights / PITCH).floor().as_ivec3();
                if taken.insert((cell, normal.dot(Vec3::new(0.8, 0.3, 0.5)) > 0.0)) {
                    places.push((triangle, weights));
                }
            }
        }
        Self { places, ..Self::default() }
    }

    /// Places the points on the mesh positions `from`, with the velocities that reach `to` in `seconds`.
    pub fn go(&mut self, from: &[Vec3], to: &[Vec3], seconds: f32) {
        let spot = |&(triangle, weights): &([u32; 3], Vec3)| {
            let ([a, b, c], [p, q, r]) = (pick(from, triangle), pick(to, triangle));
            let [now, later] =
                [Mat3::from_cols(a, b, c), Mat3::from_cols(p, q, r)].map(|corners| Vec3A::from(corners * weights));
            Spot {
                position: now,
                normal: (b - a).cross(c - a).normalize_or_zero().into(),
                velocity: (later - now) / seconds,
            }
        };
        self.spots = spin_barrier::map(self.places.len(), 2048, |index| spot(&self.places[index]));
    }

    pub fn advance(&mut self, seconds: f32) {
        self.spots.iter_mut().for_each(|spot| spot.position += spot.velocity * seconds);
    }

    fn slot(&self, cell: IVec3) -> usize {
        (cell.z + self.size.z * (cell.x + self.size.x * cell.y)) as usize
    }

    /// Rebuilds the grid. Call it after the points have moved and before probing.
    pub fn sort(&mut self) {
        let bounds = Bounds::of(self.spots.iter().map(|spot| spot.position.into())).grown(CELL);
        self.origin = bounds.min;
        self.size = (bounds.size() / CELL).as_ivec3() + 2;
        let cell = |spot: &Spot| self.slot(((Vec3::from(spot.position) - self.origin) / CELL).as_ivec3());
        let (cells, mut starts): (Vec<usize>, _) =
            (self.spots.iter().map(cell).collect(), vec![0; self.size.element_product() as usize + 1]);
        cells.iter().for_each(|&cell| starts[cell] += 1);
        (1..starts.len()).for_each(|cell| starts[cell] += starts[cell - 1]);
        self.sorted.resize(cells.len(), Default::default());
        for ((index, spot), cell) in (0..).zip(&self.spots).zip(cells) {
            starts[cell] -= 1;
            self.sorted[starts[cell] as usize] = (spot.position, index);
        }
        self.starts = starts;
    }

    /// The nearest spot that passes a test.
    #[inline]
    fn nearest(&self, point: Vec3, counts: impl Fn(&Spot) -> bool) -> Option<Spot> {
        let (first, point) = (((point - self.origin) / CELL - 0.5).floor().as_ivec3(), Vec3A::from(point));
        let (mut least, mut nearest) = (CELL * CELL / 4.0, None);
        if first.min_element() >= 0 && first.cmplt(self.size - 1).all() {
            for slot in [IVec3::ZERO, IVec3::X, IVec3::Y, IVec3::X + IVec3::Y].map(|step| self.slot(first + step)) {
                for &(position, index) in &self.sorted[self.starts[slot] as usize..self.starts[slot + 2] as usize] {
                    if position.distance_squared(point) < least && counts(&self.spots[index as usize]) {
                        least = position.distance_squared(point);
                        nearest = Some(index);
                    }
                }
            }
        }
        nearest.map(|index| self.spots[index as usize])
    }

    /// The distance and normal of the nearest skin, and its velocity.
    #[inline]
    pub fn probe(&self, point: Vec3) -> (Probe, Vec3) {
        self.nearest(point, |_| true).map_or((Probe::FAR, Vec3::ZERO), |spot| {
            (Probe { distance: spot.height_of(point), normal: spot.normal.into() }, spot.velocity.into())
        })
    }

    /// The fraction of its usual gaps that cloth can keep here. It is below 1 where the clearance between two parts of
    /// the body is small, as between an arm and the side, or between the thighs.
    pub fn clearance_scale_at(&self, point: Vec3) -> f32 {
        let between = |near: Spot| {
            // The far side of a finger also has an opposite normal. The height test rejects it, since it faces away.
            let faces_it =
                |far: &Spot| far.normal.dot(near.normal) < -0.4 && far.height_of(near.position.into()) > -0.012;
            Some(near.height_of(point) + self.nearest(point, faces_it)?.height_of(point))
        };
        self.nearest(point, |_| true).and_then(between).map_or(1.0, |width| (width / FULL_CLEARANCE).clamp(0.0, 1.0))
    }
}

impl Spot {
    fn height_of(&self, point: Vec3) -> f32 {
        (Vec3A::from(point) - self.position).dot(self.normal)
    }
}
