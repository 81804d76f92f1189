//! Mends an outline that crosses itself by a sliver, as where two curves meet at a sharp corner.

use super::Panel;
use crate::geometry::curve::Curve;
use glam::Vec2;
use std::f32::consts::TAU;

/// The distances in metres by which a corner or a curve may be moved, in the order in which they are tried. An outline
/// that needs more is not crossed by a sliver.
const MOVES: [f32; 5] = [0.0005, 0.001, 0.002, 0.003, 0.005];
/// The number of directions in which a corner is tried.
const DIRECTIONS: u8 = 8;
/// The most slivers that are mended on one panel.
const MAX_SLIVERS: usize = 8;
/// A change has mended a crossing if the next one is further from it than this share of the panel's size.
const ELSEWHERE: f32 = 0.2;
/// Trying each change costs time in proportion to the edges, so a panel with more than this is left as it is.
const MAX_EDGES: usize = 300;

impl Panel {
    /// Uncrosses the outline by the least moves of single corners or curves that do so. Every edge keeps its id.
    /// Returns a warning if the panel was changed, and leaves it as it was if it cannot be mended.
    pub fn mend_slivers(&mut self) -> Option<String> {
        let is_finite = |point: &Vec2| point.is_finite();
        if !(2..=MAX_EDGES).contains(&self.edges.len()) || !self.outline().iter().all(is_finite) {
            return None;
        }
        let (mut mended, mut furthest, size) = (self.clone(), 0.0_f32, self.area().abs().sqrt());
        for _ in 0..=MAX_SLIVERS {
            let Some(crossing) = mended.self_intersection() else {
                *self = mended;
                let (name, mm) = (&self.name, 1000.0 * furthest);
                let warning =
                    format!("\"{name}\" crossed itself by a sliver, so its outline was moved by up to {mm} mm");
                return (furthest > 0.0).then_some(warning);
            };
            let is_mended =
                |panel: &Self| panel.self_intersection().is_none_or(|next| next.distance(crossing) > ELSEWHERE * size);
            let (metres, changed) = MOVES
                .into_iter()
                .find_map(|metres| Some((metres, mended.changes(crossing, metres).find(is_mended)?)))?;
            furthest = furthest.max(metres);
            mended = changed;
        }
        None
    }

    /// The panel with one corner or one curve moved by about `metres`, for each edge that passes through a point.
    fn changes(&self, point: Vec2, metres: f32) -> impl Iterator<Item = Self> {
        let count = self.edges.len();
        let crossed = (0..count).filter(move |&index| self.edge_line(index).nearest(point).1 < 1e-4);
        crossed.flat_map(move |index| {
            let chord = self.edges[index].start.distance(self.edges[(index + 1) % count].start).max(metres);
            let curves = [metres, -metres].into_iter().flat_map(move |by| bent(self.edges[index].curve, by / chord));
            let with_curve = move |curve: Curve| {
                let mut panel = self.clone();
                panel.edges[index].curve = curve;
                panel
            };
            let with_corner = move |step: u8| {
                let (mut panel, corner) = (self.clone(), (index + usize::from(step / DIRECTIONS)) % count);
                panel.edges[corner].start += metres * Vec2::from_angle(TAU * f32::from(step) / f32::from(DIRECTIONS));
                panel
            };
            curves.map(with_curve).chain((0..2 * DIRECTIONS).map(with_corner))
        })
    }
}

/// The ways of moving a curve to its left by up to `chords` times the distance between its ends. A quadratic moves by
/// half as much as its control point, a cubic by 4/9 as much, and an arc by an eighth of its angle.
fn bent(curve: Curve, chords: f32) -> Vec<Curve> {
    let left = Vec2::Y * chords;
    match curve {
        Curve::Line => Vec::new(),
        Curve::Quadratic(control) => vec![Curve::Quadratic(control + 2.0 * left)],
        Curve::Cubic(a, b) => vec![Curve::Cubic(a + 2.25 * left, b), Curve::Cubic(a, b + 2.25 * left)],
        Curve::Arc(sweep) => vec![Curve::Arc(sweep - 8.0 * chords)],
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::{Edge, PanelId, Placement};

    fn panel(edges: &[([f32; 2], Curve)]) -> Panel {
        let edges = (0..).zip(edges).map(|(id, &(start, curve))| Edge::new(id, start.into(), curve));
        Panel::new(PanelId(0), "front".to_owned(), Placement::default(), edges.collect())
    }

    #[test]
    fn a_sliver_is_mended_and_a_deep_crossing_is_left_to_be_refused() {
        // The tip of a dart goes through the opposite edge by `past` metres.
        let darted = |past: f32| {
            let corners = [[0.0, 0.0], [0.3, 0.0], [0.3, 0.04], [0.25, 0.04], [0.15, -past], [0.05, 0.04], [0.0, 0.04]];
            panel(&corners.map(|corner| (corner, Curve::Line)))
        };
        // A curve dips under the straight edge that it meets at a sharp corner.
        let curve = Curve::through_controls(Vec2::X * 0.4, [0.3, -0.012].into(), [0.1, 0.1].into(), Vec2::Y * 0.3);
        let pointed = panel(&[([0.0, 0.0], Curve::Line), ([0.4, 0.0], curve), ([0.0, 0.3], Curve::Line)]);
        for mut crossed in [darted(0.002), pointed] {
            let area = crossed.area();
            assert!(crossed.validate(true).is_err());
            assert!(crossed.mend_slivers().unwrap().contains("\"front\" crossed itself by a sliver"));
            crossed.validate(true).unwrap();
            assert!((crossed.area() - area).abs() < 0.02 * area.abs().max(0.1));
            assert_eq!(crossed.mend_slivers(), None);
        }
        let mut deep = darted(0.02);
        assert_eq!((deep.mend_slivers(), deep), (None, darted(0.02)));
    }
}
