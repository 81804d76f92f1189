//! Regions of the plane, with holes and islands.

use super::curve::simplify;
use super::polygon::{self, Filled};
use glam::Vec2;
use i_overlay::core::fill_rule::FillRule;
use i_overlay::float::simplify::SimplifyShape;
use i_overlay::mesh::float::outline::offset::OutlineOffset;
use i_overlay::mesh::float::style::{LineJoin, OutlineStyle};
use spade::{ConstrainedDelaunayTriangulation, Point2, Triangulation};

type Outline = Vec<[f32; 2]>;

/// Islands, each an anticlockwise outline followed by its clockwise holes. No two outlines cross.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Area(Vec<Vec<Outline>>);

fn plain(outlines: &[Vec<Vec2>]) -> Vec<Outline> {
    outlines.iter().map(|outline| bytemuck::cast_slice(outline).to_vec()).collect()
}

impl Area {
    /// What lies inside an odd number of the outlines, which may cross.
    pub fn even_odd(outlines: &[Vec<Vec2>]) -> Self {
        Self(plain(outlines).simplify_shape(FillRule::EvenOdd))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Each has the area on its left.
    pub fn outlines(&self) -> Vec<Vec<Vec2>> {
        self.0.iter().flatten().map(|outline| outline.iter().map(|&point| point.into()).collect()).collect()
    }

    /// A negative margin shrinks it.
    pub fn grown(&self, margin: f32) -> Self {
        Self(self.0.outline(&OutlineStyle::new(margin).line_join(LineJoin::Round(0.4))))
    }
}

/// A closed outline within `tolerance` of this one, with no side over `longest`.
pub(crate) fn resampled(outline: &[Vec2], tolerance: f32, longest: f32) -> Vec<Vec2> {
    let closed = [outline, &outline[..1]].concat();
    let corners: Vec<Vec2> = simplify(&closed, tolerance)[1..].iter().map(|&index| closed[index]).collect();
    let side = |(a, b): (Vec2, Vec2)| {
        let steps = (a.distance(b) / longest).ceil().max(1.0);
        (0..steps as usize).map(move |step| a.lerp(b, step as f32 / steps))
    };
    polygon::sides(if corners.len() < 3 { outline } else { &corners }).flat_map(side).collect()
}

/// Points about `step` apart inside the outlines and on them, and anticlockwise triangles between them.
pub(crate) fn tessellate(outlines: &[Vec<Vec2>], step: f32) -> (Vec<Vec2>, Vec<[u32; 3]>) {
    let mut mesh = ConstrainedDelaunayTriangulation::<Point2<f64>>::new();
    let point = |at: Vec2| Point2::new(at.x.into(), at.y.into());
    let (filled, (min, max)) = (Filled::new(outlines), polygon::bounds(&outlines.concat()));
    for outline in outlines {
        let corners: Vec<_> = outline.iter().filter_map(|&at| mesh.insert(point(at)).ok()).collect();
        for (&from, &to) in corners.iter().zip(corners.iter().cycle().skip(1)) {
            mesh.try_add_constraint(from, to);
        }
    }
    let cells = ((max - min) / step).as_uvec2();
    for (x, y) in (1..=cells.y).flat_map(|y| (1..=cells.x).map(move |x| (x, y))) {
        let at = min + Vec2::new(x as f32 - 0.5 * (y % 2) as f32, y as f32) * step;
        if [Vec2::X, Vec2::Y, Vec2::NEG_X, Vec2::NEG_Y].iter().all(|&way| filled.contains(at + 0.3 * step * way)) {
            let _ = mesh.insert(point(at));
        }
    }
    let points: Vec<Vec2> = mesh.vertices().map(|v| Vec2::new(v.position().x as f32, v.position().y as f32)).collect();
    let faces = mesh.inner_faces().map(|face| face.vertices().map(|vertex| vertex.fix().index() as u32));
    let triangles =
        faces.filter(|&face| filled.contains(super::mesh::pick(&points, face).iter().sum::<Vec2>() / 3.0)).collect();
    (points, triangles)
}
