//! The order of an outfit's parts, from the skin outwards.

use super::sheet::{Part, Sheet};
use crate::scene::{Hem, Wearing};

/// For each garment, the rank of each of its triangles, counted from one. No two garments share a rank.
pub(super) fn ranks(garments: &[(&Sheet, Wearing)]) -> Vec<Vec<u8>> {
    let with_hem = |hem: Hem| (0..garments.len()).filter(move |&place| garments[place].1.hem == hem);
    // A bottom goes over the outermost top that is tucked in, and so over everything under that top too.
    let (tucked, out) = (with_hem(Hem::Tucked).next_back(), with_hem(Hem::Out).next());
    let key = |place: usize, part: Part| {
        // Levels are three apart, which leaves a slot just under and just over each garment for a bottom to move into.
        let (own, wearing) = (3 * place + 1, garments[place].1);
        let level = match part {
            Part::Bottom => match (tucked.filter(|&top| top > place), out.filter(|&top| top < place)) {
                (Some(top), _) => 3 * top + 2,
                (_, Some(top)) => 3 * top,
                _ => own,
            },
            Part::Collar if wearing.collar_out => usize::MAX - place,
            Part::Cuff if wearing.cuffs_out => usize::MAX - place,
            _ => own,
        };
        (level, place)
    };
    const PARTS: [Part; 4] = [Part::Top, Part::Bottom, Part::Collar, Part::Cuff];
    let present = |place: usize| {
        PARTS.into_iter().filter(move |part| garments[place].0.parts.contains(part)).map(move |part| key(place, part))
    };
    let mut keys: Vec<_> = (0..garments.len()).flat_map(present).collect();
    keys.sort_unstable();
    keys.dedup();
    let of_garment = |place: usize| {
        let ranks = PARTS.map(|part| 1 + keys.partition_point(|&other| other < key(place, part)) as u8);
        garments[place].0.parts.iter().map(|&part| ranks[part as usize]).collect()
    };
    (0..garments.len()).map(of_garment).collect()
}
