//! A distance field of one panel's seams and hems, from which the shader draws them sharply at any zoom.

use super::Table;
use super::borders::Border;
use crate::geometry::polygon;
use glam::{Vec2, Vec4};

/// Distances are clamped to this many metres, so no seam or hem detail can lie further from an edge.
const REACH: f32 = 0.06;
/// The size of a texel in metres, unless the map would then exceed `MAX_TEXELS_A_SIDE`.
const FINEST_TEXEL: f32 = 0.003;
const MAX_TEXELS_A_SIDE: f32 = 700.0;

pub(super) struct EdgeMap {
    /// The distance to a seam, the distance to a hem, how far along the hem that is, and the code of both
    /// from [`super::borders::Sewing::code`]. Distances are negative outside, so that they interpolate exactly up to the edge.
    pub table: Table,
    /// The place of the first texel, and the distance between two, in metres.
    pub origin: Vec2,
    pub texel: f32,
}

pub(super) fn map(points: &[Vec2], borders: &[Border]) -> EdgeMap {
    let outline: Vec<Vec2> = borders.iter().map(|border| points[border.ends[0] as usize]).collect();
    let (min, max) = if borders.is_empty() { (Vec2::ZERO, Vec2::ZERO) } else { polygon::bounds(&outline) };
    let texel = FINEST_TEXEL.max((max - min).max_element() / MAX_TEXELS_A_SIDE);
    let (origin, size) = (min - 2.0 * texel, ((max - min) / texel).as_uvec2() + 6);
    let mut texels = vec![Vec4::new(REACH, REACH, 0.0, 0.0); size.element_product() as usize];
    let mut travelled = 0.0;
    for border in borders {
        let [a, b] = border.ends.map(|point| points[point as usize]);
        let (low, high) = (
            ((a.min(b) - REACH - origin) / texel).as_uvec2(),
            ((a.max(b) + REACH - origin) / texel).as_uvec2().min(size - 1),
        );
        for (x, y) in (low.y..=high.y).flat_map(|y| (low.x..=high.x).map(move |x| (x, y))) {
            let (point, known) =
                (origin + Vec2::new(x as f32, y as f32) * texel, &mut texels[(y * size.x + x) as usize]);
            let (distance, kind) = (polygon::distance_to_segment(point, a, b), usize::from(border.sewing.is_hem()));
            if distance < known[kind].abs() {
                // The distance is negative only beside the edge. Past its end, the change of sign would draw a false
                // line.
                let is_beside = (0.0..=(b - a).length_squared()).contains(&(point - a).dot(b - a));
                let is_outside = (b - a).perp_dot(point - a) < 0.0 && is_beside && distance < 2.0 * texel;
                known[kind] = if is_outside { -distance } else { distance };
                known.z = if kind == 1 { travelled + (point - a).dot((b - a).normalize_or_zero()) } else { known.z };
                known.w = f32::from((known.w as u16 & [!3, 3][kind]) + border.sewing.code());
            }
        }
        travelled += a.distance(b);
    }
    EdgeMap { table: Table { width: size.x as usize, texels }, origin, texel }
}
