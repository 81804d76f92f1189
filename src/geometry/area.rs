//! Regions of the plane, with holes and islands.

use super::curve::simplify;
use super::polygon::{self, Filled};
use glam::Vec2;
use i_overlay::core::fill_rule::FillRule;
use i_overlay::core::overlay_rule::OverlayRule;
use i_overlay::float::clip::FloatClip;
use i_overlay::float::simplify::SimplifyShape;
use i_overlay::float::single::SingleFloatOverlay;
use i_overlay::mesh::float::outline::offset::OutlineOffset;
use i_overlay::mesh::float::style::{LineJoin, OutlineStyle};
use i_overlay::string::clip::ClipRule;
use spade::{ConstrainedDelaunayTriangulation, Point2, Triangulation};

type Outline = Vec<[f32; 2]>;

/// Islands, each an anticlockwise outline followed by its clockwise holes. No two outlines cross.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Area(Vec<Vec<Outline>>);

fn plain(outlines: &[Vec<Vec2>]) -> Vec<Outline> {
    outlines.iter().map(|outline| bytemuck::cast_slice(outline).to_vec()).collect()
}

impl Area {
    /// The area inside the outlines by the even-odd fill rule. The outlines may cross.
    pub fn even_odd(outlines: &[Vec<Vec2>]) -> Self {
        Self(plain(outlines).simplify_shape(FillRule::EvenOdd))
    }

    /// The area inside the outlines by the non-zero winding rule.
    pub fn non_zero(outlines: &[Vec<Vec2>]) -> Self {
        Self(plain(outlines).simplify_shape(FillRule::NonZero))
    }

    /// The inverse of [`Self::outlines`].
    pub fn from_outlines(outlines: impl Iterator<Item = Vec<Vec2>>) -> Self {
        let mut islands: Vec<Vec<Outline>> = Vec::new();
        for outline in outlines {
            match islands.last_mut().filter(|_| polygon::signed_area(&outline) < 0.0) {
                Some(island) => island.extend(plain(&[outline])),
                None => islands.push(plain(&[outline])),
            }
        }
        Self(islands)
    }

    pub fn union_of<'a>(areas: impl Iterator<Item = &'a Self>) -> Self {
        Self::non_zero(&areas.flat_map(Self::outlines).collect::<Vec<_>>())
    }

    /// Whether the two bounding boxes overlap.
    fn overlaps(&self, other: &Self) -> bool {
        let (own, other) = (self.bounds(), other.bounds());
        own.0.cmple(other.1).all() && other.0.cmple(own.1).all()
    }

    fn overlay(&self, other: &Self, rule: OverlayRule) -> Self {
        Self(self.0.overlay(&other.0, rule, FillRule::NonZero))
    }

    /// The union of the two areas.
    pub fn with(&self, other: &Self) -> Self {
        if self.overlaps(other) {
            self.overlay(other, OverlayRule::Union)
        } else {
            Self([&self.0[..], &other.0].concat())
        }
    }

    /// This area minus the other.
    pub fn without(&self, other: &Self) -> Self {
        if self.overlaps(other) { self.overlay(other, OverlayRule::Difference) } else { self.clone() }
    }

    /// The intersection of the two areas.
    pub fn within(&self, other: &Self) -> Self {
        if self.overlaps(other) { self.overlay(other, OverlayRule::Intersect) } else { Self::default() }
    }

    /// Clips polylines, keeping the parts inside the area or, if `keeps_inside` is false, those outside it.
    pub fn clip(&self, lines: &[Vec<Vec2>], keeps_inside: bool) -> Vec<Vec<Vec2>> {
        let (rule, (min, max)) = (ClipRule { invert: !keeps_inside, boundary_included: true }, self.bounds());
        let parts = |line: &Vec<Vec2>| {
            let own = polygon::bounds(line);
            if !(own.0.cmple(max).all() && min.cmple(own.1).all()) {
                return if keeps_inside { Vec::new() } else { vec![line.clone()] };
            }
            let parts = bytemuck::cast_slice::<_, [f32; 2]>(line).clip_by(&self.0, FillRule::NonZero, rule);
            parts
                .into_iter()
                .filter(|part| part.len() > 1)
                .map(|part| part.into_iter().map(Vec2::from).collect())
                .collect()
        };
        lines.iter().flat_map(parts).collect()
    }

    pub fn mapped(&self, scale: Vec2, shift: Vec2) -> Self {
        let mut mapped = self.clone();
        for outline in mapped.0.iter_mut().flatten() {
            outline.iter_mut().for_each(|point| *point = (Vec2::from(*point) * scale + shift).into());
            if scale.element_product() < 0.0 {
                outline.reverse();
            }
        }
        mapped
    }

    pub fn simplified(&self, tolerance: f32) -> Self {
        Self::non_zero(
            &self.outlines().iter().map(|outline| resampled(outline, tolerance, f32::MAX)).collect::<Vec<_>>(),
        )
    }

    pub fn islands(&self) -> impl Iterator<Item = Self> {
        self.0.iter().map(|island| Self(vec![island.clone()]))
    }

    pub fn point_count(&self) -> usize {
        self.0.iter().flatten().map(Vec::len).sum()
    }

    pub fn bounds(&self) -> (Vec2, Vec2) {
        let each = self
            .0
            .iter()
            .flat_map(|island| island.first())
            .map(|outline| polygon::bounds(bytemuck::cast_slice(outline)));
        each.fold((Vec2::INFINITY, Vec2::NEG_INFINITY), |all, one| (all.0.min(one.0), all.1.max(one.1)))
    }

    /// The enclosed area, with holes subtracted.
    pub fn size(&self) -> f32 {
        self.0.iter().flatten().map(|outline| polygon::signed_area(bytemuck::cast_slice(outline))).sum()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// All outlines and holes. Each runs with the area on its left.
    pub fn outlines(&self) -> Vec<Vec<Vec2>> {
        self.0.iter().flatten().map(|outline| outline.iter().map(|&point| point.into()).collect()).collect()
    }

    /// Offsets the outlines outwards, with round joins. A negative margin shrinks the area.
    pub fn grown(&self, margin: f32) -> Self {
        if self.is_empty() {
            return Self::default();
        }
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

/// Triangulates the area inside the outlines, with interior points about `step` apart. Returns the points and
/// anticlockwise triangles.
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
