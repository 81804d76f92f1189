//! A domed metal button that stands on a shank, and shows no holes.

use super::PlainTrim;
use crate::attachments::shape::Mesh;
use crate::attachments::shapes::hardware::turned;

inventory::submit! {
    PlainTrim { name: "shank-button", title: "Shank button", size_mm: 17.0, grams: 2.0, colour: [222, 184, 104], mesh }
}

fn mesh() -> Mesh {
    let rings = [
        [0.1, 0.0],
        [0.1, 0.14],
        [0.44, 0.18],
        [0.5, 0.23],
        [0.49, 0.28],
        [0.44, 0.3],
        [0.41, 0.28],
        [0.38, 0.33],
        [0.28, 0.4],
        [0.15, 0.44],
        [0.0, 0.455],
    ];
    turned(&rings, 1.0)
}
