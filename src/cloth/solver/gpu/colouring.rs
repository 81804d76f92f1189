//! Greedy graph colouring of constraints. Those of one colour share no vertex, so they can be applied in parallel.

use crate::cloth::solver::Record;

/// The number of colours. The last takes the constraints that fit no other, and is applied serially.
pub(super) const COLOURS: usize = 128;

/// Returns the records' indices colour by colour, and where each colour ends.
pub(super) fn colour(records: &[Record], vertices: usize) -> (Vec<usize>, [u32; COLOURS]) {
    let (mut used, mut ends) = (vec![0_u128; vertices], [0; COLOURS]);
    let mut first_free = |record: &Record| {
        let own = || record.vertices[..record.count as usize].iter().map(|&vertex| vertex as usize);
        let colour = (own().fold(0, |all, vertex| all | used[vertex]).trailing_ones() as usize).min(COLOURS - 1);
        own().for_each(|vertex| used[vertex] |= 1 << colour);
        ends[colour] += 1;
        colour
    };
    let (colours, mut order): (Vec<usize>, Vec<usize>) =
        (records.iter().map(&mut first_free).collect(), (0..records.len()).collect());
    order.sort_by_key(|&index| colours[index]);
    (1..COLOURS).for_each(|colour| ends[colour] += ends[colour - 1]);
    (order, ends)
}
