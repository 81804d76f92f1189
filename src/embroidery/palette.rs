//! Merges an artwork's colours into a few threads.

use crate::scene::{Artwork, Embroidery, Thread};
use glam::Vec3;
use std::sync::Arc;

/// The number of needles, and so of threads, on a typical multi-needle machine.
const USUAL_THREADS: usize = 15;
/// Colours closer than this distance in Oklab look the same in thread.
const ALIKE: f32 = 0.012;
/// Only this many of the most used colours take part in merging. The rest take the nearest thread.
const MAX_COMPARED: usize = 300;

/// Converts sRGB to Oklab: Ottosson, "A Perceptual Color Space for Image Processing".
fn oklab(colour: [u8; 3]) -> Vec3 {
    let linear = Vec3::from(colour.map(|level| (f32::from(level) / 255.0).powf(2.2)));
    let cones = [[0.4122, 0.5363, 0.0514], [0.2119, 0.6807, 0.1074], [0.0883, 0.2817, 0.63]]
        .map(|row| linear.dot(row.into()).cbrt());
    [[0.2105, 0.7936, -0.0041], [1.978, -2.4286, 0.4506], [0.0259, 0.7828, -0.8087]]
        .map(|row| Vec3::from(cones).dot(row.into()))
        .into()
}

/// Reduces the artwork's colours to at most `count` threads. With no count, colours that look alike are merged, and
/// then others until the threads fit a typical machine. Of two merged colours, the one that covers more area is kept.
pub(crate) fn merged(artwork: &Arc<Artwork>, count: Option<usize>) -> Embroidery {
    let mut kept: Vec<([u8; 3], Vec3, f32)> =
        artwork.colours.iter().map(|&(colour, area)| (colour, oklab(colour), area)).collect();
    kept.sort_by(|a, b| b.2.total_cmp(&a.2));
    kept.truncate(MAX_COMPARED);
    let most = count.unwrap_or(USUAL_THREADS).clamp(1, Embroidery::MAX_THREADS);
    loop {
        // Weighting by the fourth root of the area keeps a small accent, such as an eye, from being merged first.
        let cost = |&(a, b): &(usize, usize)| {
            let distance = kept[a].1.distance(kept[b].1);
            if distance < ALIKE { distance - ALIKE } else { distance * kept[b].2.powf(0.25) }
        };
        let pairs = (0..kept.len()).flat_map(|b| (0..b).map(move |a| (a, b))).map(|pair| (cost(&pair), pair));
        match pairs.min_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((cost, (_, lesser))) if kept.len() > most || (cost < 0.0 && count.is_none()) => {
                _ = kept.remove(lesser)
            }
            _ => break,
        }
    }
    let nearest = |&(colour, _): &([u8; 3], f32)| {
        let own = oklab(colour);
        (0..kept.len()).min_by(|&a, &b| kept[a].1.distance(own).total_cmp(&kept[b].1.distance(own))).unwrap_or(0) as u8
    };
    let threads = kept.iter().enumerate().map(|(index, &(colour, ..))| Thread::new(colour, index)).collect();
    let thread_of = artwork.colours.iter().map(nearest).collect();
    Embroidery { threads, thread_of, artwork: artwork.clone(), ..Embroidery::default() }
}

/// A thread for each colour of a digitised design, in the order in which they are first sewn.
pub(crate) fn in_sewing_order(artwork: &Arc<Artwork>) -> Embroidery {
    let unsorted = merged(artwork, Some(Embroidery::MAX_THREADS));
    let mut order: Vec<usize> = (0..unsorted.threads.len()).collect();
    order
        .sort_by_cached_key(|&thread| artwork.marks.iter().position(|mark| unsorted.thread_for(mark.colour) == thread));
    let place = |&old: &u8| order.iter().position(|&own| own == usize::from(old)).unwrap_or(0) as u8;
    let thread_of = unsorted.thread_of.iter().map(place).collect();
    Embroidery { threads: order.iter().map(|&old| unsorted.threads[old]).collect(), thread_of, ..unsorted }
}
