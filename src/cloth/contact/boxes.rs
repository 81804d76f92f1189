//! Sixteen bounding boxes, which SIMD tests against another all at once.

use crate::cloth::solver::lanes::{LANES, Rows, Vectors};
use crate::geometry::mesh::Bounds;
use fearless_simd::prelude::*;
use glam::Vec4;

#[derive(Clone, Copy, Default)]
pub(super) struct Boxes {
    pub min: Rows,
    pub max: Rows,
}

impl Boxes {
    pub fn new(boxes: impl Iterator<Item = Bounds>) -> Self {
        let mut all = Self::default();
        for (lane, bounds) in boxes.chain(std::iter::repeat(Bounds::EMPTY)).take(LANES).enumerate() {
            all.min.set(lane, bounds.min);
            all.max.set(lane, bounds.max);
        }
        all
    }

    #[inline(always)]
    pub fn get(&self, lane: usize) -> Bounds {
        Bounds { min: self.min.get(lane), max: self.max.get(lane) }
    }

    pub fn around(&self) -> Bounds {
        let fold = |rows: &Rows, pick: fn(Vec4, Vec4) -> Vec4| {
            rows.0.map(|row| {
                row.0.as_chunks().0.iter().map(|&four| Vec4::from_array(four)).reduce(pick).unwrap_or_default()
            })
        };
        Bounds {
            min: fold(&self.min, Vec4::min).map(Vec4::min_element).into(),
            max: fold(&self.max, Vec4::max).map(Vec4::max_element).into(),
        }
    }

    #[inline(always)]
    pub fn overlapping<S: Simd>(&self, simd: S, other: Bounds) -> Lanes {
        let (below, above) = (
            Vectors::splat(simd, other.min) - self.max.load(simd),
            self.min.load(simd) - Vectors::splat(simd, other.max),
        );
        let apart = below.0.max(below.1).max(below.2).max(above.0.max(above.1).max(above.2));
        Lanes(apart.simd_le(0.0).to_bitmask())
    }
}

/// The lanes whose bits are set.
pub(super) struct Lanes(pub u64);

impl Iterator for Lanes {
    type Item = usize;
    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        let lane = (self.0 != 0).then_some(self.0.trailing_zeros() as usize % LANES);
        self.0 &= self.0.wrapping_sub(1);
        lane
    }
}
