//! SIMD gather and scatter of a tile's vertices, sixteen at a time, in array-of-structures (AoS) layout.

pub(in crate::cloth) use crate::geometry::lanes::{LANES, Row, Rows, Vectors};
use fearless_simd::{f32x4, f32x16, i32x4, i32x16, prelude::*};

/// The most vertices that a tile may touch, halo included. A slot is a vertex's index within its tile.
pub(super) const SLOTS: usize = 1 << 14;

/// A tile's vertices in AoS layout, as (x, y, z, unused), so that one load fetches a vertex. The array is long enough
/// for any [`SlotOffsets`], which spares the inner loops their bounds checks.
#[repr(align(64))]
pub(super) struct Aos<T>(pub [[T; 4]; SLOTS + 1]);

impl<T: Copy + Default> Aos<T> {
    pub fn boxed() -> Box<Self> {
        Box::new(Self([[T::default(); 4]; SLOTS + 1]))
    }
}

/// One slot for each lane, stored as the offset of its x in the flattened [`Aos`].
#[derive(Clone, Copy, Default)]
pub(super) struct SlotOffsets([u16; LANES]);

impl SlotOffsets {
    pub fn set(&mut self, lane: usize, slot: u16) {
        self.0[lane] = slot.wrapping_mul(4);
    }
}

/// Sixteen positions, still interleaved as they are in memory.
#[derive(Clone, Copy)]
pub(super) struct Gathered<S: Simd>([i32x16<S>; 4]);

impl<S: Simd> Gathered<S> {
    #[inline(always)]
    pub fn new(simd: S, positions: &Aos<i32>, offsets: &SlotOffsets) -> Self {
        #[inline(always)]
        fn four<S: Simd>(simd: S, positions: &Aos<i32>, offsets: &[u16]) -> i32x16<S> {
            let flat = positions.0.as_flattened();
            let a = i32x4::from_slice(simd, &flat[offsets[0] as usize..][..4]);
            let b = i32x4::from_slice(simd, &flat[offsets[1] as usize..][..4]);
            let c = i32x4::from_slice(simd, &flat[offsets[2] as usize..][..4]);
            let d = i32x4::from_slice(simd, &flat[offsets[3] as usize..][..4]);
            a.combine(b).combine(c.combine(d))
        }
        Self([
            four(simd, positions, &offsets.0[..4]),
            four(simd, positions, &offsets.0[4..8]),
            four(simd, positions, &offsets.0[8..12]),
            four(simd, positions, &offsets.0[12..]),
        ])
    }

    /// The difference of two sets of positions in fixed-point units. It is taken in integers, so nothing cancels.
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
pub(super) fn scatter<S: Simd>(simd: S, forces: &mut Aos<f32>, offsets: &SlotOffsets, interleaved: [f32x16<S>; 4]) {
    for (quarter, offsets) in interleaved.into_iter().zip(offsets.0.as_chunks::<4>().0) {
        let (low, high) = quarter.split();
        let ((a, b), (c, d)) = (low.split(), high.split());
        for (force, &pick) in [a, b, c, d].into_iter().zip(offsets) {
            let slot = &mut forces.0.as_flattened_mut()[pick as usize..][..4];
            (f32x4::from_slice(simd, slot) + force).store_slice(slot);
        }
    }
}

/// Four slots for each lane, anywhere in the tile.
#[derive(Clone, Copy, Default)]
pub(super) struct Corners([SlotOffsets; 4]);

impl Corners {
    pub fn set(&mut self, lane: usize, slots: [u16; 4]) {
        (0..4).for_each(|k| self.0[k].set(lane, slots[k]));
    }

    /// The vectors from the first corner to each of the others.
    #[inline(always)]
    pub fn sides<S: Simd>(&self, simd: S, positions: &Aos<i32>) -> [Vectors<S>; 3] {
        let origin = Gathered::new(simd, positions, &self.0[0]);
        [
            Gathered::new(simd, positions, &self.0[1]).minus(origin),
            Gathered::new(simd, positions, &self.0[2]).minus(origin),
            Gathered::new(simd, positions, &self.0[3]).minus(origin),
        ]
    }

    /// Adds the given forces to the last three corners, and the opposite of their sum to the first.
    #[inline(always)]
    pub fn push<S: Simd>(&self, simd: S, forces: &mut Aos<f32>, [p, q, r]: [Vectors<S>; 3]) {
        let (p, q, r) = (p.interleaved(), q.interleaved(), r.interleaved());
        let balance = [-p[0] - q[0] - r[0], -p[1] - q[1] - r[1], -p[2] - q[2] - r[2], -p[3] - q[3] - r[3]];
        scatter(simd, forces, &self.0[0], balance);
        scatter(simd, forces, &self.0[1], p);
        scatter(simd, forces, &self.0[2], q);
        scatter(simd, forces, &self.0[3], r);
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
