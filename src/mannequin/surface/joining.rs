//! Cuts a closed mesh along a plane, and joins two cut rims with a band of triangles.

use crate::geometry::mesh::pick;
use glam::Vec3;
use std::collections::BTreeMap;

/// Returns the parts of the triangles that are where `beyond` is negative, and the vertices of the rim. Those vertices are
/// added to `positions`.
pub(super) fn cut(
    positions: &mut Vec<Vec3>,
    triangles: &[[u32; 3]],
    beyond: impl Fn(Vec3) -> f32,
) -> (Vec<[u32; 3]>, Vec<u32>) {
    let (mut kept, mut rim) = (Vec::new(), BTreeMap::new());
    for &triangle in triangles {
        let (heights, mut outline) = (pick(positions, triangle).map(&beyond), Vec::new());
        for (from, to) in [(0, 1), (1, 2), (2, 0)] {
            outline.extend((heights[from] < 0.0).then_some(triangle[from]));
            if (heights[from] < 0.0) != (heights[to] < 0.0) {
                let ends @ [a, b] = [triangle[from], triangle[to]];
                outline.push(*rim.entry([a.min(b), a.max(b)]).or_insert_with(|| {
                    let [start, end] = pick(positions, ends);
                    // A vertex that fell on an old one would make a triangle with no normal.
                    positions.push(start.lerp(end, (heights[from] / (heights[from] - heights[to])).clamp(0.01, 0.99)));
                    positions.len() as u32 - 1
                }));
            }
        }
        kept.extend((2..outline.len()).map(|last| [outline[0], outline[last - 1], outline[last]]));
    }
    (kept, rim.into_values().collect())
}

/// The band between two convex rims, of which the second is further along `axis`. Its triangles face outwards.
pub(super) fn band(positions: &[Vec3], rims: [Vec<u32>; 2], axis: Vec3) -> Vec<[u32; 3]> {
    let centre = rims[0].iter().map(|&vertex| positions[vertex as usize]).sum::<Vec3>() / rims[0].len() as f32;
    let across = axis.any_orthonormal_vector();
    let angle = |vertex: u32| {
        let offset = positions[vertex as usize] - centre;
        offset.dot(axis.cross(across)).atan2(offset.dot(across))
    };
    let mut all: Vec<(usize, u32)> = (0..2).flat_map(|rim| rims[rim].iter().map(move |&own| (rim, own))).collect();
    all.sort_by(|a, b| angle(a.1).total_cmp(&angle(b.1)));
    let mut last = [0; 2];
    all.iter().for_each(|&(rim, vertex)| last[rim] = vertex);
    let advance = |(rim, vertex): (usize, u32)| {
        let triangle = [last[0], vertex, last[1]];
        last[rim] = vertex;
        triangle
    };
    all.into_iter().map(advance).collect()
}
