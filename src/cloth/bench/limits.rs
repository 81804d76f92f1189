//! Measures what one core can compute and move, and how much of that the solver's substep uses.

use crate::cloth::processor::Processor;
use crate::error::{Error, Result};
use fearless_simd::{Level, dispatch, f32x16, prelude::*};
use std::hint::black_box;
use std::time::Instant;

/// What a substep takes for each vertex of a lattice, counted from the source of `diamonds.rs` and `particles.rs`. A fused
/// multiply-add is two operations. The bytes are those of each array that is read or written, counted once each way.
const OPERATIONS: f64 = 156.0;
const BYTES: f64 = 146.0;
/// The bytes that a vertex keeps in those arrays.
const STORED: usize = 90;
const SIDE: u32 = 101;

#[derive(serde::Serialize)]
pub(crate) struct Limits {
    /// The core's peak, and then the solver's, in 10⁹ operations a second.
    pub gflops: [f64; 2],
    /// The same for 10⁹ bytes a second, in a working set of the curtain's size.
    pub gigabytes: [f64; 2],
}

/// The most that `work`, which returns how much it did, does in a nanosecond.
fn best_rate(mut work: impl FnMut() -> usize) -> f64 {
    let once = |_| {
        let start = Instant::now();
        work() as f64 / start.elapsed().as_nanos() as f64
    };
    (0..5).map(once).fold(0.0, f64::max)
}

/// There are enough independent sums to fill the pipelines of a core with registers of 512 bits.
#[inline(always)]
fn multiply_and_add<S: Simd>(simd: S) -> usize {
    const ROUNDS: usize = 2_000_000;
    let (factor, step) = (f32x16::splat(simd, black_box(0.999)), f32x16::splat(simd, black_box(0.001)));
    let mut sums: [f32x16<S>; 10] = black_box([step; 10]);
    for _ in 0..ROUNDS {
        for sum in &mut sums {
            *sum = sum.mul_add(factor, step);
        }
    }
    black_box(sums).len() * ROUNDS * 32
}

#[inline(always)]
fn read_and_write<S: Simd>(simd: S, rows: &mut [crate::geometry::lanes::Row]) -> usize {
    const ROUNDS: usize = 500;
    for _ in 0..ROUNDS {
        for row in black_box(&mut *rows) {
            row.store(row.load(simd) + 1.0);
        }
    }
    2 * ROUNDS * size_of_val(rows)
}

pub(crate) fn run() -> Result<Limits> {
    let (level, vertices) = (Level::new(), (SIDE * SIDE) as usize);
    let mut rows = vec![Default::default(); vertices * STORED / 64];
    let peak_gflops = best_rate(|| dispatch!(level, simd => multiply_and_add(simd)));
    let peak_gigabytes = best_rate(|| dispatch!(level, simd => read_and_write(simd, &mut rows)));
    let one_core = rayon::ThreadPoolBuilder::new().num_threads(1).build().map_err(Error::new)?;
    let (ms, substeps) = one_core.install(|| super::of_size(SIDE, 120, Processor::Cpu, || {}))?;
    let rate = (vertices * substeps) as f64 / (1e6 * ms);
    Ok(Limits { gflops: [peak_gflops, rate * OPERATIONS], gigabytes: [peak_gigabytes, rate * BYTES] })
}
