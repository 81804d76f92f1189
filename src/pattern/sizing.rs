//! How fine each part of a pattern's mesh is.

use super::arrange::flaps;
use crate::geometry::curve::Polyline;
use crate::geometry::polygon;
use crate::scene::{Panel, Pattern};
use glam::Vec2;

/// The mesh is made finer by itself only down to this spacing in metres. The time step follows the spacing.
const FINEST: f32 = 0.007;
/// A narrow panel is given this many rows of triangles across it, if half the usual spacing allows.
const ROWS: f32 = 3.0;
/// A seam is gathered if one of its edges is more than this many times as long as the other.
const GATHERED: f32 = 1.3;
/// An edge borders a strap where the panel is less than this many spacings wide.
const STRAP: f32 = 1.6;
/// The number of places along an edge at which the panel's width is measured.
const WIDTH_SAMPLES: u8 = 8;

/// The spacing of a panel's mesh in metres, given the garment's. It is the panel's own if it has one. Otherwise it is
/// finer for a band, a cuff or a collar.
pub(crate) fn panel_spacing(pattern: &Pattern, panel: &Panel, usual: f32) -> f32 {
    if let Some(mm) = panel.spacing_mm {
        return mm / 1000.0;
    }
    let outline = panel.outline();
    let perimeter: f32 = polygon::sides(&outline).map(|(from, to)| from.distance(to)).sum();
    // This is the width of a long strip. A collar that is folded in two has only half of it on each side.
    let width = 2.0 * polygon::signed_area(&outline) / perimeter / (1 + flaps(pattern, panel).count().min(1)) as f32;
    let is_sewn =
        pattern.seams.iter().any(|seam| seam.edges.iter().any(|edge| edge.0 == panel.id) && pattern.is_welded(seam));
    if is_sewn { (width / ROWS).max(usual / 2.0).max(FINEST).min(usual) } else { usual }
}

/// The lines of a panel beside which its mesh has half its spacing.
pub(super) struct Refinement {
    /// For each edge of the panel, whether it is one of those lines.
    pub is_fine: Vec<bool>,
    lines: Vec<[Vec2; 2]>,
}

impl Refinement {
    /// Refines along roll lines, gathered edges and straps, unless the panel has a spacing of its own. `edges` has the
    /// lines of the edges of every panel.
    pub fn new(pattern: &Pattern, index: usize, edges: &[Vec<Polyline>], spacing: f32) -> Self {
        let panel = &pattern.panels[index];
        let mut refinement = Self { is_fine: vec![false; panel.edges.len()], lines: Vec::new() };
        if panel.spacing_mm.is_some() || spacing / 2.0 < FINEST || pattern.seams.is_empty() {
            return refinement;
        }
        for seam in pattern.seams.iter().filter(|seam| seam.edges.iter().any(|edge| edge.0 == panel.id)) {
            let [Some(first), Some(second)] = seam.edges.map(|edge| pattern.locate(edge)) else { continue };
            for (own, other) in [(first, second), (second, first)].into_iter().filter(|(own, _)| own.0 == index) {
                let fullness = edges[own.0][own.1].length() / edges[other.0][other.1].length();
                // The shorter edge gets as many points as the longer, so they are closer together on it.
                refinement.is_fine[own.1] |= fullness > GATHERED && spacing / 2.0 / fullness > FINEST / 1.5;
            }
        }
        let outline = panel.outline();
        for (line, is_fine) in edges[index].iter().zip(&mut refinement.is_fine) {
            let is_narrow = |&step: &u8| {
                let share = (f32::from(step) + 0.5) / f32::from(WIDTH_SAMPLES);
                is_on_a_strap(&outline, line.at(share), line.direction(share, 0.002), STRAP * spacing)
            };
            // One narrow place is only a sharp corner.
            *is_fine |= (0..WIDTH_SAMPLES).filter(is_narrow).count() > 1;
            if *is_fine {
                let count = (line.length() / spacing).ceil();
                let side = |step: u32| [step, step + 1].map(|end| line.at(end as f32 / count));
                refinement.lines.extend((0..count as u32).map(side));
            }
        }
        refinement.lines.extend(flaps(pattern, panel).flat_map(|fold| {
            let points = fold.line().points;
            (1..points.len()).map(move |end| [points[end - 1], points[end]])
        }));
        refinement
    }

    pub fn is_empty(&self) -> bool {
        self.lines.is_empty()
    }

    /// The spacing at a point, given the panel's own. It is halved within one spacing of a line.
    pub fn spacing_at(&self, point: Vec2, spacing: f32) -> f32 {
        let is_near = |&[from, to]: &[Vec2; 2]| polygon::distance_to_segment(point, from, to) < spacing;
        if self.lines.iter().any(is_near) { spacing / 2.0 } else { spacing }
    }
}

/// Whether the outline is met again, running the opposite way, within `width` of a point on it.
fn is_on_a_strap(outline: &[Vec2], point: Vec2, direction: Vec2, width: f32) -> bool {
    polygon::sides(outline).any(|(from, to)| {
        let [start, end] = [from, to].map(|corner| (corner - point).dot(direction));
        let across = (from.lerp(to, start / (start - end)) - point).dot(direction.perp());
        start > 0.0 && end <= 0.0 && (to - from).normalize().dot(direction) < -0.85 && across > 0.0 && across < width
    })
}

#[cfg(test)]
mod tests {
    use crate::pattern::{blocks::basic_pattern, triangulate::triangulate};
    use crate::scene::Pattern;

    /// The side in mm of an equilateral triangle with the mean area of the panel's triangles.
    fn spacing_of(pattern: &Pattern, name: &str, spacing_mm: f32) -> f32 {
        let index = pattern.panels.iter().position(|panel| panel.name == name).unwrap();
        let triangles = triangulate(pattern, spacing_mm).unwrap().panels[index].triangles.len();
        1000.0 * (pattern.panels[index].area() / triangles as f32 / 0.433).sqrt()
    }

    #[test]
    fn a_collar_is_finer_than_the_back_at_draft_and_a_panel_keeps_a_spacing_of_its_own() {
        let mut shirt = basic_pattern("shirt");
        assert!((spacing_of(&shirt, "collar", 20.0) - 10.0).abs() < 1.5);
        assert!((spacing_of(&shirt, "back", 20.0) - 20.0).abs() < 2.0);
        assert!((spacing_of(&shirt, "collar", 6.0) - 6.0).abs() < 1.0);
        shirt.panels.iter_mut().filter(|panel| panel.name == "back").for_each(|back| back.spacing_mm = Some(7.0));
        assert!((spacing_of(&shirt, "back", 20.0) - 7.0).abs() < 0.5);
    }
}
