//! Sixteen of everything at once. The width is fixed, so sums add up in one order on any processor.

use fearless_simd::{f32x4, f32x16, i32x4, i32x16, prelude::*};
use glam::Vec3;
use std::ops::{Add, Mul, Sub};

pub(in crate::cloth) const LANES: usize = 16;

/// One number for each lane, in memory.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(in crate::cloth) struct Row<T = f32>(pub [T; LANES]);

impl Row {
    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S) -> f32x16<S> {
        f32x16::load_array_ref(simd, &self.0)
    }

    #[inline(always)]
    pub fn store<S: Simd>(&mut self, value: f32x16<S>) {
        value.store_array(&mut self.0);
    }
}

/// One vector for each lane, in memory.
#[derive(Clone, Copy, Default)]
pub(in crate::cloth) struct Rows(pub [Row; 3]);

impl Rows {
    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S) -> Vectors<S> {
        Vectors(self.0[0].load(simd), self.0[1].load(simd), self.0[2].load(simd))
    }

    #[inline(always)]
    pub fn store<S: Simd>(&mut self, value: Vectors<S>) {
        self.0[0].store(value.0);
        self.0[1].store(value.1);
        self.0[2].store(value.2);
    }

    #[inline(always)]
    pub fn get(&self, lane: usize) -> Vec3 {
        Vec3::new(self.0[0].0[lane], self.0[1].0[lane], self.0[2].0[lane])
    }

    #[inline(always)]
    pub fn set(&mut self, lane: usize, value: Vec3) {
        [self.0[0].0[lane], self.0[1].0[lane], self.0[2].0[lane]] = value.to_array();
    }
}

/// One vector for each lane, in registers.
#[derive(Clone, Copy)]
pub(in crate::cloth) struct Vectors<S: Simd>(pub f32x16<S>, pub f32x16<S>, pub f32x16<S>);

impl<S: Simd> Vectors<S> {
    #[inline(always)]
    pub fn splat(simd: S, value: Vec3) -> Self {
        Self(f32x16::splat(simd, value.x), f32x16::splat(simd, value.y), f32x16::splat(simd, value.z))
    }

    #[inline(always)]
    pub fn dot(self, other: Self) -> f32x16<S> {
        self.0.mul_add(other.0, self.1.mul_add(other.1, self.2 * other.2))
    }

    #[inline(always)]
    pub fn cross(self, other: Self) -> Self {
        Self(
            self.1.mul_sub(other.2, self.2 * other.1),
            self.2.mul_sub(other.0, self.0 * other.2),
            self.0.mul_sub(other.1, self.1 * other.0),
        )
    }

    /// `self * factor + other`.
    #[inline(always)]
    pub fn mul_add(self, factor: f32x16<S>, other: Self) -> Self {
        Self(self.0.mul_add(factor, other.0), self.1.mul_add(factor, other.1), self.2.mul_add(factor, other.2))
    }

    /// From sixteen (x, y, z, unused) in a row.
    #[inline(always)]
    pub fn from_interleaved([a, b, c, d]: [f32x16<S>; 4]) -> Self {
        let ((xz_low, y_low), (xz_high, y_high)) = (a.deinterleave(b), c.deinterleave(d));
        let (x, z) = xz_low.deinterleave(xz_high);
        Self(x, y_low.unzip_low(y_high), z)
    }

    #[inline(always)]
    pub fn interleaved(self) -> [f32x16<S>; 4] {
        let ((xz_low, xz_high), (y_low, y_high)) = (self.0.interleave(self.2), self.1.interleave(self.1));
        let ((a, b), (c, d)) = (xz_low.interleave(y_low), xz_high.interleave(y_high));
        [a, b, c, d]
    }
}

impl<S: Simd> Add for Vectors<S> {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0, self.1 + other.1, self.2 + other.2)
    }
}

impl<S: Simd> Sub for Vectors<S> {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0, self.1 - other.1, self.2 - other.2)
    }
}

impl<S: Simd> Mul<f32x16<S>> for Vectors<S> {
    type Output = Self;
    #[inline(always)]
    fn mul(self, factor: f32x16<S>) -> Self {
        Self(self.0 * factor, self.1 * factor, self.2 * factor)
    }
}

/// The most vertices that a tile may touch.
pub(super) const SLOTS: usize = 1 << 14;

/// A tile's vertices as (x, y, z, unused), so that one load fetches a vertex. There is room for any
/// [`Picks`] to point at, which spares the inner loops their bounds checks.
#[repr(align(64))]
pub(super) struct Slots<T>(pub [[T; 4]; SLOTS + 1]);

impl<T: Copy + Default> Slots<T> {
    pub fn boxed() -> Box<Self> {
        Box::new(Self([[T::default(); 4]; SLOTS + 1]))
    }
}

/// One slot for each lane, as the place of its x.
#[derive(Clone, Copy, Default)]
pub(super) struct Picks([u16; LANES]);

impl Picks {
    pub fn set(&mut self, lane: usize, slot: u16) {
        self.0[lane] = slot.wrapping_mul(4);
    }
}

/// Sixteen positions as they lie in memory.
#[derive(Clone, Copy)]
pub(super) struct Gathered<S: Simd>([i32x16<S>; 4]);

impl<S: Simd> Gathered<S> {
    #[inline(always)]
    pub fn new(simd: S, positions: &Slots<i32>, picks: &Picks) -> Self {
        #[inline(always)]
        fn four<S: Simd>(simd: S, positions: &Slots<i32>, picks: &[u16]) -> i32x16<S> {
            let flat = positions.0.as_flattened();
            let a = i32x4::from_slice(simd, &flat[picks[0] as usize..][..4]);
            let b = i32x4::from_slice(simd, &flat[picks[1] as usize..][..4]);
            let c = i32x4::from_slice(simd, &flat[picks[2] as usize..][..4]);
            let d = i32x4::from_slice(simd, &flat[picks[3] as usize..][..4]);
            a.combine(b).combine(c.combine(d))
        }
        Self([
            four(simd, positions, &picks.0[..4]),
            four(simd, positions, &picks.0[4..8]),
            four(simd, positions, &picks.0[8..12]),
            four(simd, positions, &picks.0[12..]),
        ])
    }

    /// The exact difference of two positions, in their own units.
    #[inline(always)]
    pub fn minus(self, other: Self) -> Vectors<S> {
        let (a, b) = (self.0, other.0);
        let difference =
            [(a[0] - b[0]).bitcast(), (a[1] - b[1]).bitcast(), (a[2] - b[2]).bitcast(), (a[3] - b[3]).bitcast()];
        let Vectors(x, y, z) = Vectors::from_interleaved(difference);
        Vectors(
            x.bitcast::<i32x16<S>>().to_float(),
            y.bitcast::<i32x16<S>>().to_float(),
            z.bitcast::<i32x16<S>>().to_float(),
        )
    }
}

/// Adds each lane's vector to its slot.
#[inline(always)]
pub(super) fn scatter<S: Simd>(simd: S, forces: &mut Slots<f32>, picks: &Picks, interleaved: [f32x16<S>; 4]) {
    for (quarter, picks) in interleaved.into_iter().zip(picks.0.as_chunks::<4>().0) {
        let (low, high) = quarter.split();
        let ((a, b), (c, d)) = (low.split(), high.split());
        for (force, &pick) in [a, b, c, d].into_iter().zip(picks) {
            let slot = &mut forces.0.as_flattened_mut()[pick as usize..][..4];
            (f32x4::from_slice(simd, slot) + force).store_slice(slot);
        }
    }
}

/// Deals items into batches so that the lanes of one batch lie far apart, and seldom share a slot.
pub(super) fn deal<Item, Batch: Default>(items: &[Item], mut put: impl FnMut(&mut Batch, usize, &Item)) -> Vec<Batch> {
    let count = items.len().div_ceil(LANES);
    let mut batches: Vec<Batch> = (0..count).map(|_| Batch::default()).collect();
    for (index, item) in items.iter().enumerate() {
        put(&mut batches[index % count], index / count, item);
    }
    batches
}
