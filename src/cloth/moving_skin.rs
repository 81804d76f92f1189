//! A moving or posed body as a collider: points sampled on its skin, which are sorted into a uniform grid for every
//! collision step. A distance field would take too long to rebuild.

use super::obstacles::Nearest;
use super::spin_barrier;
use crate::geometry::distance_field::Probe;
use crate::geometry::lanes::{LANES, Vectors};
use crate::geometry::mesh::{Bounds, TriMesh, pick, samples};
use crate::scene::Body;
use fearless_simd::{Level, dispatch, f32x16, prelude::*};
use glam::{IVec3, Mat3, Vec3, Vec3A};
use std::collections::HashSet;

/// The spacing of the sample points, in metres.
const PITCH: f32 = 0.01;
/// The size of a grid cell in metres. Skin within half of this from a point is always found.
const CELL: f32 = 0.056;
/// The skin that faces a point is sought around the place this many metres out from it.
const AHEAD: f32 = 0.004;
/// Two points face each other if the cosine between their normals is under this.
const FACING: f32 = -0.3;
/// Two points that face away from each other at rest, within this many metres, are the two sides of one part.
const THIN_PART: f32 = 0.06;

const OUT_OF_REACH: Probe = Probe { distance: CELL / 2.0, normal: Vec3::ZERO };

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
    /// The points in the rest pose.
    at_rest: Vec<Spot>,
    /// For each point, the point on another part of the body that faces it closely.
    opposite: Vec<Option<u32>>,
    is_moving: bool,
    /// The index of each spot, sorted by grid cell.
    sorted: Vec<u32>,
    /// The x, y and z of the spots in that order, with padding for one SIMD load past the end.
    coordinates: [Vec<f32>; 3],
    /// The index in `sorted` at which each cell starts.
    starts: Vec<u32>,
    /// For each cell, the box round the normals of its spots.
    normals: Vec<[Vec3A; 2]>,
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
        let place = |&(triangle, weights): &([u32; 3], Vec3)| {
            let [a, b, c] = pick(&mesh.positions, triangle);
            let normal = (b - a).cross(c - a).normalize_or_zero().into();
            Spot { position: (Mat3::from_cols(a, b, c) * weights).into(), normal, velocity: Vec3A::ZERO }
        };
        Self { at_rest: places.iter().map(place).collect(), places, ..Self::default() }
    }

    pub fn still(body: &Body) -> Self {
        let mut skin = Self::new(&body.rest);
        skin.go(&body.mesh.positions, &body.mesh.positions, 1.0);
        skin.is_moving = false;
        skin
    }

    pub fn is_moving(&self) -> bool {
        self.is_moving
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
        self.is_moving = true;
        self.sort();
        let around = |range: &[u32]| {
            let normals =
                self.sorted[range[0] as usize..range[1] as usize].iter().map(|own| self.spots[*own as usize].normal);
            normals.fold([Vec3A::ONE, Vec3A::NEG_ONE], |[least, most], own| [least.min(own), most.max(own)])
        };
        self.normals = self.starts.windows(2).map(around).collect();
        self.opposite = spin_barrier::map(self.spots.len(), 512, |index| self.facing(index));
    }

    pub fn advance(&mut self, seconds: f32) {
        if self.is_moving {
            self.spots.iter_mut().for_each(|spot| spot.position += spot.velocity * seconds);
            self.sort();
        }
    }

    fn slot(&self, cell: IVec3) -> usize {
        (cell.z + self.size.z * (cell.x + self.size.x * cell.y)) as usize
    }

    fn sort(&mut self) {
        let bounds = Bounds::of(self.spots.iter().map(|spot| spot.position.into())).grown(CELL);
        self.origin = bounds.min;
        self.size = (bounds.size() / CELL).as_ivec3() + 2;
        let cell = |spot: &Spot| self.slot(((Vec3::from(spot.position) - self.origin) / CELL).as_ivec3());
        let (cells, mut starts): (Vec<usize>, _) =
            (self.spots.iter().map(cell).collect(), vec![0; self.size.element_product() as usize + 1]);
        cells.iter().for_each(|&cell| starts[cell] += 1);
        (1..starts.len()).for_each(|cell| starts[cell] += starts[cell - 1]);
        self.sorted.resize(cells.len(), 0);
        self.coordinates.iter_mut().for_each(|list| list.resize(cells.len() + LANES, 0.0));
        for ((index, spot), cell) in (0..).zip(&self.spots).zip(cells) {
            starts[cell] -= 1;
            self.sorted[starts[cell] as usize] = index;
            (0..3).for_each(|axis| self.coordinates[axis][starts[cell] as usize] = spot.position[axis]);
        }
        self.starts = starts;
    }

    /// The index of the nearest spot that passes a test. Cells that fail `may_have_one` are not searched.
    #[inline(always)]
    fn nearest<S: Simd>(
        &self,
        simd: S,
        point: Vec3,
        may_have_one: impl Fn(usize) -> bool,
        counts: impl Fn(usize) -> bool,
    ) -> Option<u32> {
        let place = (point - self.origin) / CELL;
        let (first, point) = ((place - 0.5).floor().as_ivec3(), Vectors::splat(simd, point));
        let (mut least, mut nearest) = (CELL * CELL / 4.0, None);
        if first.min_element() < 0 || !first.cmplt(self.size - 1).all() {
            return None;
        }
        // The point's own cell is first, since what is found there usually rules the other seven out.
        let offset = (place - (first + 1).as_vec3()) * CELL;
        let (own, squares) = (IVec3::select(offset.cmpge(Vec3::ZERO), IVec3::ONE, IVec3::ZERO), offset * offset);
        for step in (0..8).map(|bits| IVec3::new(bits & 1, bits >> 1 & 1, bits >> 2)) {
            let slot = self.slot(first + (own ^ step));
            if squares.dot(step.as_vec3()) >= least || !may_have_one(slot) {
                continue;
            }
            let (end, [x, y, z]) = (self.starts[slot + 1] as usize, &self.coordinates);
            for start in (self.starts[slot] as usize..end).step_by(LANES) {
                let offsets = Vectors(
                    f32x16::from_slice(simd, &x[start..][..LANES]),
                    f32x16::from_slice(simd, &y[start..][..LANES]),
                    f32x16::from_slice(simd, &z[start..][..LANES]),
                ) - point;
                let squares = offsets.dot(offsets);
                let mut nearer = squares.simd_lt(least).to_bitmask() & ((1 << (end - start).min(LANES)) - 1);
                while nearer != 0 {
                    let lane = nearer.trailing_zeros() as usize % LANES;
                    nearer &= nearer - 1;
                    if counts(self.sorted[start + lane] as usize) {
                        (least, nearest) = (squares[lane], Some(self.sorted[start + lane]));
                        nearer &= squares.simd_lt(least).to_bitmask();
                    }
                }
            }
        }
        nearest
    }

    fn facing(&self, index: usize) -> Option<u32> {
        let own = self.spots[index];
        let faces_it = |other: usize| {
            let offset = self.spots[other].position - own.position;
            let height = offset.dot(own.normal);
            self.spots[other].normal.dot(own.normal) < FACING
                && offset.length_squared() - height * height < PITCH * PITCH
                && (height > 0.0 || !self.at_rest[index].is_back_to_back_with(&self.at_rest[other]))
        };
        let may_face_it = |cell: usize| {
            let [least, most] = self.normals[cell];
            (least * own.normal).min(most * own.normal).element_sum() < FACING
        };
        dispatch!(Level::new(), simd => self.nearest(simd, (own.position + AHEAD * own.normal).into(), may_face_it, faces_it))
    }

    /// Where two parts of the body overlap, the one that the point is deeper in counts as the nearer.
    #[inline]
    pub fn probe(&self, point: Vec3) -> Nearest {
        let nearest = dispatch!(Level::new(), simd => self.nearest(simd, point, |_| true, |_| true));
        let Some(index) = nearest else { return Nearest::in_the_open(OUT_OF_REACH) };
        let (mut spot, mut width) = (self.spots[index as usize], f32::MAX);
        if let Some(opposite) = self.opposite[index as usize].map(|opposite| self.spots[opposite as usize]) {
            width = spot.height_of(point) + opposite.height_of(point);
            // Two planes that face each other go on for ever, but the crease that they stand for ends.
            let (outwards, distance) = (spot.position - Vec3A::from(point)).normalize_and_length();
            if width < PITCH && distance > PITCH && outwards.dot(spot.normal).abs() < 0.7 {
                let probe = Probe { distance: PITCH - distance, normal: outwards.into() };
                return Nearest { probe, velocity: spot.velocity.into(), width: PITCH };
            }
            if opposite.height_of(point) < spot.height_of(point) {
                spot = opposite;
            }
        }
        let probe = Probe { distance: spot.height_of(point), normal: spot.normal.into() };
        Nearest { probe, velocity: spot.velocity.into(), width }
    }
}

impl Spot {
    fn is_back_to_back_with(&self, other: &Self) -> bool {
        self.position.distance(other.position) < THIN_PART
            && self.normal.dot(other.normal) < 0.0
            && self.height_of(other.position.into()) < 0.0
    }

    fn height_of(&self, point: Vec3) -> f32 {
        (Vec3A::from(point) - self.position).dot(self.normal)
    }
}
