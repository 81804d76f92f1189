//! Metal parts that are turned or bent from wire.

use super::solids::{Lathe, Tube};
use crate::attachments::shape::{Mesh, Paint};
use crate::geometry::curve::hermite;
use crate::scene::Finish;
use glam::Vec2;

/// A solid of revolution of a width, from the radius and the height of each ring as shares of that width.
pub(in crate::attachments) fn turned(rings: &[[f32; 2]], width: f32) -> Mesh {
    let profile: Vec<[f32; 3]> = rings.iter().map(|&[radius, height]| [radius, height, 1.0]).collect();
    Lathe { profile: &profile, scale: width, sides: 32, crease: 0.9 }.mesh(Paint::of(Finish::Metal), 0.0)
}

/// A wire along a Catmull-Rom curve through the points, which lies on z = 0. Its radius and the points are multiplied
/// by `scale`.
pub(in crate::attachments) fn wire(points: &[[f32; 2]], radius: f32, scale: f32) -> Mesh {
    let last = points.len() - 1;
    let point = |index: usize| Vec2::from(points[index.min(last)]);
    let at = |t: f32| {
        let index = ((t * last as f32) as usize).min(last - 1);
        let tangents = [index, index + 1].map(|own| (point(own + 1) - point(own.saturating_sub(1))) / 2.0);
        let (flat, _) = hermite([point(index), point(index + 1)], tangents, t * last as f32 - index as f32);
        (scale * flat.extend(radius), scale * radius)
    };
    Tube { sides: 8, plies: 1.0, twists: 0.0, steps: 4 * last, droops: false }.mesh(at, |_| Paint::of(Finish::Metal))
}

/// The half of a snap that is on the side beneath.
pub(super) fn stud(width: f32) -> Mesh {
    let rings =
        [[0.44, 0.0], [0.44, 0.05], [0.38, 0.08], [0.16, 0.08], [0.13, 0.16], [0.18, 0.24], [0.14, 0.31], [0.0, 0.33]];
    turned(&rings, width)
}

/// The two rings by which a hook or an eye is sewn on, with its wire going out along x from between them through `bend`.
/// `bend` is the half of it on the side of positive y.
pub(in crate::attachments) fn sewn_wire(bend: &[[f32; 2]], width: f32) -> Mesh {
    let ring = [[-0.28, 0.1], [-0.2, 0.21], [-0.3, 0.32], [-0.44, 0.28], [-0.45, 0.13], [-0.3, 0.05]];
    let half = [&ring[..], bend].concat();
    let other = half.iter().rev().skip(1).map(|&[x, y]| [x, -y]);
    wire(&half.iter().copied().chain(other).collect::<Vec<_>>(), 0.04, width)
}

/// The loop that a hook catches.
pub(super) fn eye(width: f32) -> Mesh {
    sewn_wire(&[[-0.05, 0.1], [0.2, 0.2], [0.42, 0.15], [0.5, 0.0]], width)
}
