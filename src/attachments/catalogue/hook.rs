//! The hook of a hook and eye. Its bill points along x.

use super::PlainTrim;
use crate::attachments::shape::Mesh;
use crate::attachments::shapes::hardware::sewn_wire;

inventory::submit! {
    PlainTrim { name: "hook", title: "Hook", size_mm: 14.0, grams: 0.2, colour: [214, 216, 220], mesh }
}

fn mesh() -> Mesh {
    let mut mesh = sewn_wire(&[[0.0, 0.045], [0.3, 0.045], [0.5, 0.04], [0.55, 0.0]], 1.0);
    // The bill rises over the eye.
    mesh.vertices.iter_mut().for_each(|vertex| vertex.position.z += 0.25 * vertex.position.x.clamp(0.0, 0.35));
    mesh
}
