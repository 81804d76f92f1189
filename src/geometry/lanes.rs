//! SIMD types with sixteen lanes, in structure-of-arrays (SoA) layout. The width is fixed, so that sums are added in
//! the same order on every processor.

use fearless_simd::{f32x4, f32x16, prelude::*};
use glam::Vec3;
use std::ops::{Add, Mul, Sub};

pub(crate) const LANES: usize = 16;

/// One number for each lane, in memory.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(crate) struct Row<T = f32>(pub [T; LANES]);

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
pub(crate) struct Rows(pub [Row; 3]);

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
pub(crate) struct Vectors<S: Simd>(pub f32x16<S>, pub f32x16<S>, pub f32x16<S>);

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

    /// The component-wise product.
    #[inline(always)]
    pub fn times(self, other: Self) -> Self {
        Self(self.0 * other.0, self.1 * other.1, self.2 * other.2)
    }

    /// Normalises each vector. A zero vector stays zero.
    #[inline(always)]
    pub fn unit(self) -> Self {
        self * self.dot(self).max(1e-30).sqrt().recip()
    }

    /// `self * factor + other`.
    #[inline(always)]
    pub fn mul_add(self, factor: f32x16<S>, other: Self) -> Self {
        Self(self.0.mul_add(factor, other.0), self.1.mul_add(factor, other.1), self.2.mul_add(factor, other.2))
    }

    /// Transposes sixteen consecutive (x, y, z, unused) items from AoS to SoA layout.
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

/// Loads four numbers for each of the sixteen lanes, and returns the first three as vectors and the fourth on its own.
#[inline(always)]
pub(crate) fn gather<S: Simd>(simd: S, item: impl Fn(usize) -> [f32; 4]) -> (Vectors<S>, f32x16<S>) {
    #[inline(always)]
    fn four<S: Simd>(simd: S, item: &impl Fn(usize) -> [f32; 4], first: usize) -> f32x16<S> {
        let (a, b) = (f32x4::from_slice(simd, &item(first)), f32x4::from_slice(simd, &item(first + 1)));
        let (c, d) = (f32x4::from_slice(simd, &item(first + 2)), f32x4::from_slice(simd, &item(first + 3)));
        a.combine(b).combine(c.combine(d))
    }
    let (xz_low, yw_low) = four(simd, &item, 0).deinterleave(four(simd, &item, 4));
    let (xz_high, yw_high) = four(simd, &item, 8).deinterleave(four(simd, &item, 12));
    let ((x, z), (y, w)) = (xz_low.deinterleave(xz_high), yw_low.deinterleave(yw_high));
    (Vectors(x, y, z), w)
}
