//! An eyelet: a rolled ring around a dark hole.

use super::PlainTrim;
use crate::attachments::shape::{Mesh, Paint};
use crate::attachments::shapes::hardware::turned;
use crate::scene::Finish;

inventory::submit! {
    PlainTrim { name: "eyelet", title: "Eyelet", size_mm: 10.0, grams: 0.3, colour: [222, 190, 120], mesh }
}

fn mesh() -> Mesh {
    let mut mesh =
        turned(&[[0.5, 0.0], [0.49, 0.06], [0.44, 0.11], [0.37, 0.125], [0.3, 0.1], [0.26, 0.05], [0.25, 0.01]], 1.0);
    // The cloth is not cut, so a dark disc stands for the hole.
    let mut hole = turned(&[[0.26, 0.02], [0.0, 0.02]], 1.0);
    hole.vertices.iter_mut().for_each(|vertex| vertex.paint = Paint::coloured(Finish::Matte, [10; 3]));
    mesh.append(hole);
    mesh
}
