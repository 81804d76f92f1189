//! A tile's vertices in structure-of-arrays (SoA) layout, with x, y and z in separate arrays. Where the mesh is a
//! lattice, sixteen elements in a row have their corners in consecutive slots, and are loaded with no shuffling.

use super::lanes::{Aos, LANES, SLOTS, Vectors};
use fearless_simd::{f32x16, i32x16, prelude::*};

/// Padding for a run that starts at the last slot. It also keeps the three arrays in different cache sets.
const SLACK: usize = 7 * LANES;

/// The number of parts of a tile whose rows are computed in turn.
const STREAMS: usize = 3;

#[repr(align(64))]
pub(super) struct Soa<T>(pub [[T; SLOTS + SLACK]; 3]);

impl<T: Copy + Default> Soa<T> {
    pub fn boxed() -> Box<Self> {
        Box::new(Self([[T::default(); SLOTS + SLACK]; 3]))
    }

    #[inline(always)]
    pub fn get(&self, slot: usize) -> [T; 3] {
        [self.0[0][slot % SLOTS], self.0[1][slot % SLOTS], self.0[2][slot % SLOTS]]
    }

    #[inline(always)]
    pub fn set(&mut self, slot: usize, value: [T; 3]) {
        [self.0[0][slot % SLOTS], self.0[1][slot % SLOTS], self.0[2][slot % SLOTS]] = value;
    }

    #[inline(always)]
    pub fn row(&self, axis: usize, first: usize) -> &[T] {
        &self.0[axis][first % SLOTS..][..LANES]
    }

    #[inline(always)]
    fn row_mut(&mut self, axis: usize, first: usize) -> &mut [T] {
        &mut self.0[axis][first % SLOTS..][..LANES]
    }
}

impl Soa<i32> {
    #[inline(always)]
    fn load<S: Simd>(&self, simd: S, first: usize) -> [i32x16<S>; 3] {
        [
            i32x16::from_slice(simd, self.row(0, first)),
            i32x16::from_slice(simd, self.row(1, first)),
            i32x16::from_slice(simd, self.row(2, first)),
        ]
    }

    /// The difference of two rows of positions in fixed-point units. It is taken in integers, so nothing cancels.
    #[inline(always)]
    pub fn minus<S: Simd>(&self, simd: S, first: usize, other: [i32x16<S>; 3]) -> Vectors<S> {
        let [x, y, z] = self.load(simd, first);
        Vectors((x - other[0]).to_float(), (y - other[1]).to_float(), (z - other[2]).to_float())
    }

    /// The positions of a row plus `step`, which is rounded to whole fixed-point units.
    #[inline(always)]
    pub fn moved<S: Simd>(&self, simd: S, first: usize, step: Vectors<S>) -> [i32x16<S>; 3] {
        let [x, y, z] = self.load(simd, first);
        [
            x + step.0.round_ties_even().to_int::<i32x16<S>>(),
            y + step.1.round_ties_even().to_int::<i32x16<S>>(),
            z + step.2.round_ties_even().to_int::<i32x16<S>>(),
        ]
    }

    #[inline(always)]
    pub fn store<S: Simd>(&mut self, first: usize, [x, y, z]: [i32x16<S>; 3]) {
        x.store_slice(self.row_mut(0, first));
        y.store_slice(self.row_mut(1, first));
        z.store_slice(self.row_mut(2, first));
    }

    /// Copies the blocks that start at the given slots into AoS layout, from which single vertices can be gathered.
    #[inline(always)]
    pub fn copy_to_aos<S: Simd>(&self, simd: S, blocks: &[u16], aos: &mut Aos<i32>) {
        for &first in blocks {
            let [x, y, z] = self.load(simd, first as usize);
            let quarters = Vectors::<S>(x.bitcast(), y.bitcast(), z.bitcast()).interleaved();
            let block = aos.0[first as usize..][..LANES].as_flattened_mut();
            for (quarter, slots) in quarters.into_iter().zip(block.as_chunks_mut::<LANES>().0) {
                quarter.bitcast::<i32x16<S>>().store_array(slots);
            }
        }
    }
}

impl Soa<f32> {
    #[inline(always)]
    pub fn add<S: Simd>(&mut self, simd: S, first: usize, value: Vectors<S>) {
        (f32x16::from_slice(simd, self.row(0, first)) + value.0).store_slice(self.row_mut(0, first));
        (f32x16::from_slice(simd, self.row(1, first)) + value.1).store_slice(self.row_mut(1, first));
        (f32x16::from_slice(simd, self.row(2, first)) + value.2).store_slice(self.row_mut(2, first));
    }

    #[inline(always)]
    pub fn take<S: Simd>(&mut self, simd: S, first: usize) -> Vectors<S> {
        let taken = Vectors(
            f32x16::from_slice(simd, self.row(0, first)),
            f32x16::from_slice(simd, self.row(1, first)),
            f32x16::from_slice(simd, self.row(2, first)),
        );
        for axis in 0..3 {
            self.row_mut(axis, first).fill(0.0);
        }
        taken
    }
}

/// Force accumulators. The force on a vertex is the sum of all three buffers, which are zero between uses.
pub(super) struct Forces {
    /// A load that overlaps a recent store stalls, so a hinge's corners that are one slot apart add to different buffers.
    /// Stretch uses only the first.
    pub soa: [Box<Soa<f32>>; 2],
    pub aos: Box<Aos<f32>>,
}

impl Forces {
    pub fn new() -> Self {
        Self { soa: [Soa::boxed(), Soa::boxed()], aos: Aos::boxed() }
    }

    /// Moves the AoS forces of the blocks that start at the given slots into the first SoA buffer.
    #[inline(always)]
    pub fn collect<S: Simd>(&mut self, simd: S, blocks: &[u16]) {
        for &first in blocks {
            let flat = self.aos.0[first as usize..][..LANES].as_flattened_mut();
            let quarters = [
                f32x16::from_slice(simd, &flat[..16]),
                f32x16::from_slice(simd, &flat[16..32]),
                f32x16::from_slice(simd, &flat[32..48]),
                f32x16::from_slice(simd, &flat[48..]),
            ];
            flat.fill(0.0);
            self.soa[0].add(simd, first as usize, Vectors::from_interleaved(quarters));
        }
    }

    #[inline(always)]
    pub fn take<S: Simd>(&mut self, simd: S, first: usize) -> Vectors<S> {
        self.soa[0].take(simd, first) + self.soa[1].take(simd, first)
    }
}

/// Up to sixteen elements whose corners are in consecutive slots: corner `k` of lane `i` is in slot `starts[k] + i`.
#[derive(Clone, Copy)]
pub(super) struct Run {
    starts: [u16; 4],
    uses_second_buffer: [bool; 4],
    /// Whether the next run in its list carries on along the same row.
    is_continued: bool,
}

/// An element, and the slots of its corners.
pub(super) type Placed<T> = ([u16; 4], T);
/// A run, and its elements with the lane of each.
pub(super) type Found<T> = (Run, Vec<(usize, T)>);

impl Run {
    /// Finds runs of at least `fewest` elements, and returns them with the elements that are in none.
    pub fn find<T: Copy>(
        mut elements: Vec<Placed<T>>,
        fewest: usize,
        are_alike: impl Fn(T, T) -> bool,
    ) -> (Vec<Found<T>>, Vec<Placed<T>>) {
        let shape = |slots: [u16; 4]| slots.map(|slot| slot.wrapping_sub(slots[0]));
        elements.sort_by_key(|&(slots, _)| (shape(slots), slots[0]));
        let (mut runs, mut others, mut next) = (Vec::new(), Vec::new(), 0);
        while let Some(&(starts, first)) = elements.get(next) {
            let lane = |slots: [u16; 4]| (slots[0] - starts[0]) as usize;
            let in_reach =
                elements[next..].iter().take_while(|own| shape(own.0) == shape(starts) && lane(own.0) < LANES);
            let (mut members, mut unlike) = (Vec::<(usize, T)>::new(), Vec::new());
            for &(slots, element) in in_reach {
                match are_alike(first, element) && members.last().is_none_or(|last| last.0 < lane(slots)) {
                    true => members.push((lane(slots), element)),
                    false => unlike.push((slots, element)),
                }
            }
            if members.len() < fewest {
                others.push((starts, first));
                next += 1;
            } else {
                next += members.len() + unlike.len();
                others.append(&mut unlike);
                runs.push((
                    Self {
                        starts,
                        uses_second_buffer: starts.map(|start| starts.contains(&start.wrapping_sub(1))),
                        is_continued: false,
                    },
                    members,
                ));
            }
        }
        runs.sort_by_key(|(run, _)| run.starts);
        others.sort_by_key(|&(slots, _)| slots);
        (runs, others)
    }

    /// Whether the second corner of each element is in the slot after its first.
    pub fn is_along_a_row(&self) -> bool {
        self.starts[1] == self.starts[0] + 1
    }

    /// Orders runs that are all along rows for [`Self::push_along_row`]. One row's forces overlap the next one's, and a
    /// load of what has just been stored stalls, so the rows are taken from several parts of the list in turn.
    pub fn chain<T>(runs: Vec<Found<T>>) -> Vec<Found<T>> {
        let mut rows: Vec<Vec<Found<T>>> = Vec::new();
        for found in runs {
            let ends_here = |row: &&mut Vec<Found<T>>| {
                row.last().is_some_and(|last| last.0.starts[0] + LANES as u16 == found.0.starts[0])
            };
            match rows.last_mut().filter(ends_here) {
                Some(row) => row.push(found),
                None => rows.push(vec![found]),
            }
        }
        for row in &mut rows {
            row.iter_mut().rev().skip(1).for_each(|found| found.0.is_continued = true);
        }
        let (part, mut numbered) = (rows.len().div_ceil(STREAMS), Vec::from_iter(rows.into_iter().enumerate()));
        numbered.sort_by_key(|&(index, _)| index % part);
        numbered.into_iter().flat_map(|(_, row)| row).collect()
    }

    /// As [`Self::push`], with one store fewer: the force on each second corner is added to the next lane's first.
    /// `before` has the forces on the second corners of the run that this one continues, and is otherwise zero.
    #[inline(always)]
    pub fn push_along_row<S: Simd>(
        &self,
        simd: S,
        forces: &mut Soa<f32>,
        [p, q, r]: [Vectors<S>; 3],
        before: &mut Vectors<S>,
    ) {
        forces.add(simd, self.starts[2] as usize, q);
        forces.add(simd, self.starts[3] as usize, r);
        let passed_on = Vectors(before.0.slide::<15>(p.0), before.1.slide::<15>(p.1), before.2.slide::<15>(p.2));
        forces.add(simd, self.starts[0] as usize, passed_on - (p + q + r));
        *before = p;
        if !self.is_continued {
            let zero = Vectors::splat(simd, glam::Vec3::ZERO);
            let last = Vectors(p.0.slide::<15>(zero.0), p.1.slide::<15>(zero.1), p.2.slide::<15>(zero.2));
            forces.add(simd, self.starts[0] as usize + LANES, last);
            *before = zero;
        }
    }

    /// The vectors from the first corner to each of the others.
    #[inline(always)]
    pub fn sides<S: Simd>(&self, simd: S, positions: &Soa<i32>) -> [Vectors<S>; 3] {
        let origin = positions.load(simd, self.starts[0] as usize);
        [
            positions.minus(simd, self.starts[1] as usize, origin),
            positions.minus(simd, self.starts[2] as usize, origin),
            positions.minus(simd, self.starts[3] as usize, origin),
        ]
    }

    /// Adds the given forces to the last three corners, and the opposite of their sum to the first.
    #[inline(always)]
    pub fn push<S: Simd>(&self, simd: S, forces: &mut Forces, [p, q, r]: [Vectors<S>; 3]) {
        forces.soa[usize::from(self.uses_second_buffer[2])].add(simd, self.starts[2] as usize, q);
        forces.soa[usize::from(self.uses_second_buffer[3])].add(simd, self.starts[3] as usize, r);
        forces.soa[usize::from(self.uses_second_buffer[1])].add(simd, self.starts[1] as usize, p);
        let balance = Vectors::splat(simd, glam::Vec3::ZERO) - (p + q + r);
        forces.soa[usize::from(self.uses_second_buffer[0])].add(simd, self.starts[0] as usize, balance);
    }
}
