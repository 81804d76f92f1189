//! The copper rivet of a jeans pocket: a burr with a raised rim, around the head of the nail.

use super::PlainTrim;
use crate::attachments::shape::{Mesh, Paint};
use crate::attachments::shapes::solids::Lathe;
use crate::scene::Finish;

inventory::submit! {
    PlainTrim { name: "rivet", title: "Rivet", size_mm: 9.0, grams: 0.6, colour: [214, 140, 100], mesh }
}

fn mesh() -> Mesh {
    // The radius and the height of each ring, from the outside in, for a width of one.
    let rings = [
        [0.5, 0.0],
        [0.5, 0.06],
        [0.48, 0.1],
        [0.44, 0.115],
        [0.4, 0.1],
        [0.36, 0.07],
        [0.2, 0.07],
        [0.18, 0.17],
        [0.15, 0.23],
        [0.09, 0.265],
        [0.0, 0.275],
    ];
    let profile = rings.map(|[radius, height]| [radius, height, 1.0]);
    Lathe { profile: &profile, scale: 1.0, sides: 32, crease: 0.9 }.mesh(Paint::of(Finish::Metal), 0.0)
}
