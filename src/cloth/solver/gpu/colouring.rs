//! Sorts constraints into colours that share no vertex, so that those of one colour can be applied at once.

use crate::cloth::solver::Record;

/// The last takes what fits no other, and is applied one by one.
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
