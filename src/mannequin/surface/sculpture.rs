//! Replaces the plain head and hands of a generated mannequin with finely meshed ones.

use super::hand::Hand;
use super::{Parts, face, joining};
use crate::geometry::isosurface;
use crate::geometry::mesh::{Bounds, pick};
use crate::mannequin::Landmarks;
use crate::mannequin::loft::smootherstep;
use crate::mannequin::sculpt::BodySdf;
use crate::scene::Figure;
use glam::{Affine3A, FloatExt, Mat3, Vec3, vec3};

/// The length of the band between the two meshes, in a part's own units.
const BAND: f32 = 3.0;
/// A part that the designer has reshaped by more than this share of the height is left as it is.
const RESHAPED: f32 = 0.005;

/// Where a part is. Its own space has y along the limb, away from the trunk.
#[derive(Clone, Copy)]
struct Place {
    to_world: Affine3A,
    /// The part in its own space. It is joined to the body 12 units above the bottom of these bounds.
    bounds: Bounds,
    cell: f32,
}

impl Parts {
    /// `shape` gives the distance to the part in its own space, from a point and from the distance to the plain body.
    fn replace(&mut self, body: &BodySdf, place: &Place, shape: impl Fn(Vec3, &dyn Fn(Vec3) -> f32) -> f32 + Sync) {
        let (Place { to_world, bounds, cell }, level) = (*place, place.bounds.min.y + 12.0);
        let (to_own, scale) = (to_world.inverse(), to_world.matrix3.y_axis.length());
        let plain = |point: Vec3| body.distance(to_world.transform_point3(point)) / scale;
        let is_inside = |point: Vec3| {
            let own = to_own.transform_point3(point);
            own.y >= level && own.clamp(bounds.min, bounds.max) == own
        };
        let is_replaced = |&triangle: &[u32; 3]| pick(&self.positions, triangle).into_iter().any(is_inside);
        let old: Vec<[u32; 3]> = self.kept.iter().copied().filter(is_replaced).collect();
        let off = |vertex: u32| body.distance(self.positions[vertex as usize]).abs();
        if old.is_empty() || old.iter().flatten().any(|&vertex| off(vertex) > RESHAPED * self.height) {
            return;
        }
        self.kept = self.kept.iter().copied().filter(|triangle| !is_replaced(triangle)).collect();
        let (stump, rim) = joining::cut(&mut self.positions, &old, |point| to_own.transform_point3(point).y - level);
        // The body's mesh is a little off its own distance function, and the part must meet the mesh.
        let offsets = rim.iter().map(|&vertex| plain(to_own.transform_point3(self.positions[vertex as usize])));
        let offset = offsets.sum::<f32>() / rim.len() as f32;
        let field = |point: Vec3| {
            let walls = (bounds.min - point).max(point - bounds.max).max_element() + 2.0 * cell;
            (shape(point, &plain) - offset * smootherstep((level + 20.0 - point.y) / 16.0)).max(walls)
        };
        let (mesh, first) = (isosurface::extract(&field, bounds, cell), self.positions.len() as u32);
        self.positions.extend(mesh.positions.iter().map(|&point| to_world.transform_point3(point)));
        let is_mirrored = to_world.matrix3.determinant() < 0.0;
        let placed = |&[a, b, c]: &[u32; 3]| (if is_mirrored { [a, c, b] } else { [a, b, c] }).map(|own| first + own);
        let triangles: Vec<_> = mesh.triangles.iter().map(placed).collect();
        let (part, own_rim) =
            joining::cut(&mut self.positions, &triangles, |point| level + BAND - to_own.transform_point3(point).y);
        let band = joining::band(&self.positions, [rim, own_rim], Vec3::from(to_world.matrix3.y_axis) / scale);
        self.added.extend([stump, band, part].concat());
    }

    pub(super) fn sculpt(&mut self, body: &BodySdf, figure: &Landmarks) {
        let (m, unit) = (&figure.measurements, figure.measurements.height / 1000.0);
        let size = body.head_size() * unit;
        let head = Place {
            to_world: Affine3A::from_mat3_translation(Mat3::IDENTITY * size, Vec3::Y * (m.height - 1000.0 * size)),
            bounds: Bounds { min: vec3(-62.0, 853.0, -72.0), max: vec3(62.0, 1010.0, 90.0) },
            cell: 1.5,
        };
        let softness = match m.figure {
            Figure::Man => 0.0,
            Figure::Woman => 0.6,
            Figure::Child => 1.0,
        };
        self.replace(body, &head, |point, plain| {
            let features = face::distance(point.with_x(point.x.abs()), softness, plain);
            if point.y > 876.0 { features } else { plain(point).lerp(features, smootherstep((point.y - 866.0) / 10.0)) }
        });

        // A hand grows more slowly than its wrist, which on the figure that it was modelled for is 91 units round.
        let (hand, size) = (Hand::new(), unit * (m.wrist / unit / 91.0).powf(0.3));
        for side in [Vec3::ONE, vec3(-1.0, 1.0, 1.0)] {
            let along = figure.arm_direction;
            let axes = Mat3::from_cols(Vec3::Z.cross(along) * side, along * side, Vec3::Z) * size;
            let place = Place {
                to_world: Affine3A::from_mat3_translation(axes, figure.wrist * side),
                bounds: Bounds { min: vec3(-40.0, -28.0, -40.0), max: vec3(32.0, 125.0, 58.0) },
                cell: 1.7,
            };
            self.replace(body, &place, |point, plain| match smootherstep((point.y + 12.0) / 26.0) {
                1.0 => hand.distance(point),
                share => plain(point).lerp(hand.distance(point), share),
            });
        }
    }
}
