//! A frame buckle with its prong, for a belt that runs along x.

use super::PlainTrim;
use crate::attachments::shape::Mesh;
use crate::attachments::shapes::hardware::wire;

inventory::submit! {
    PlainTrim { name: "buckle", title: "Buckle", size_mm: 50.0, grams: 10.0, colour: [214, 216, 220], mesh }
}

fn mesh() -> Mesh {
    let half = [
        [-0.45, 0.0],
        [-0.45, 0.2],
        [-0.45, 0.34],
        [-0.37, 0.42],
        [-0.2, 0.42],
        [0.15, 0.42],
        [0.33, 0.41],
        [0.44, 0.3],
        [0.46, 0.14],
        [0.46, 0.0],
    ];
    let frame: Vec<[f32; 2]> = half.into_iter().chain(half.into_iter().rev().skip(1).map(|[x, y]| [x, -y])).collect();
    let mut mesh = wire(&frame, 0.05, 1.0);
    mesh.append(
        wire(&[[-0.45, 0.0], [0.0, 0.0], [0.48, 0.0]], 0.03, 1.0)
            .transformed(glam::Mat3::IDENTITY, 0.07 * glam::Vec3::Z),
    );
    mesh
}
