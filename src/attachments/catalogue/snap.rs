//! The cap of a snap, which is a shallow dome in a rim.

use super::PlainTrim;
use crate::attachments::shape::Mesh;
use crate::attachments::shapes::hardware::turned;

inventory::submit! {
    PlainTrim { name: "snap", title: "Snap", size_mm: 13.0, grams: 1.2, colour: [214, 216, 220], mesh }
}

fn mesh() -> Mesh {
    turned(
        &[
            [0.5, 0.0],
            [0.5, 0.09],
            [0.47, 0.13],
            [0.42, 0.13],
            [0.4, 0.1],
            [0.38, 0.13],
            [0.28, 0.17],
            [0.14, 0.195],
            [0.0, 0.2],
        ],
        1.0,
    )
}
