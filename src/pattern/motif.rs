//! Lays a drawing on the cloth, across seams, and finds the places of the pieces that follow or fill it.

use super::route::{self, Run};
use super::unfold::unfold;
use crate::geometry::curve::Polyline;
use crate::geometry::polygon::{self, Filled};
use crate::scene::{Arrangement, Motif, PanelId, PanelPoint, Pattern, Scatter, Trim};
use glam::{Affine2, IVec2, Vec2};
use std::collections::HashMap;

/// The metres between the places on a curve at which its panel is looked up.
const STEP: f32 = 0.002;
/// The spacing on a closed curve is evened out if that changes it by less than this many metres.
const EVENING: f32 = 0.00015;
/// Where two curves meet, a piece is left out if another is within this share of its length.
const CROWDED: f32 = 0.75;

/// A trim's drawing on the panels that it reaches.
pub(crate) struct LaidMotif<'a> {
    trim: &'a Trim,
    motif: &'a Motif,
    /// Each panel with its cloth, and the transform to it from the drawing in metres. The nearest comes first.
    panels: Vec<(PanelId, Filled, Affine2)>,
}

impl<'a> LaidMotif<'a> {
    pub fn of(trim: &'a Trim, pattern: &Pattern) -> Option<Self> {
        let (Some(motif), &Arrangement::Once(at)) = (&trim.motif, &trim.arrangement) else { return None };
        let placed =
            Affine2::from_scale_angle_translation(trim.scale().signum(), trim.angle_degrees.to_radians(), at.flat);
        let panel = |(id, laid): (PanelId, Affine2)| {
            Some((id, Filled::new(&pattern.panel(id)?.outlines()), laid.inverse() * placed))
        };
        Some(Self {
            trim,
            motif,
            panels: unfold(pattern, at, motif.size().length() / 2.0).into_iter().filter_map(panel).collect(),
        })
    }

    /// The index of the panel that a point of the drawing lies on.
    fn panel_at(&self, point: Vec2) -> Option<usize> {
        self.panels.iter().position(|(_, cloth, onto)| cloth.contains(onto.transform_point2(point)))
    }

    /// The parts of a curve that are on the cloth. A dart or a curved seam opens when it lies flat, and the part of the
    /// curve that falls in the gap is left out, since the gap closes when the seam is sewn.
    fn runs(&self, curve: &[Vec2]) -> Vec<Run> {
        let mut last = curve[0] * self.motif.width;
        let mut parts = vec![(self.panel_at(last), vec![last])];
        for pair in curve.windows(2) {
            let steps = (pair[0].distance(pair[1]) * self.motif.width / STEP).ceil().max(1.0);
            for next in (1..=steps as usize).map(|step| pair[0].lerp(pair[1], step as f32 / steps) * self.motif.width) {
                let (index, panel) = (parts.len() - 1, self.panel_at(next));
                if panel != parts[index].0 {
                    // Bisection finds the seam to within a hundredth of a millimetre.
                    let mut beyond = next;
                    for _ in 0..8 {
                        let middle = last.midpoint(beyond);
                        *(if self.panel_at(middle) == parts[index].0 { &mut last } else { &mut beyond }) = middle;
                    }
                    parts[index].1.push(last);
                    parts.push((panel, vec![beyond]));
                }
                parts.last_mut().into_iter().for_each(|part| part.1.push(next));
                last = next;
            }
        }
        let run = |(panel, points): (Option<usize>, Vec<Vec2>)| {
            let (panel, _, onto) = &self.panels[panel?];
            Some(Run {
                panel: *panel,
                line: Polyline::new(points.into_iter().map(|point| onto.transform_point2(point)).collect()),
            })
        };
        parts.into_iter().filter_map(run).filter(|run| run.line.length() > 1e-5).collect()
    }

    /// The runs of each curve.
    pub fn curves(&self) -> impl Iterator<Item = Vec<Run>> {
        self.motif.curves.iter().map(|curve| self.runs(curve))
    }

    /// The place of each piece, and the direction there of its curve, or of the drawing's x axis in a filled shape.
    pub fn places(&self) -> Vec<(PanelPoint, Vec2)> {
        let spacing = self.motif.spacing.unwrap_or(self.trim.pitch());
        if self.motif.is_filled { self.filling(spacing) } else { self.following(spacing) }
    }

    fn following(&self, spacing: f32) -> Vec<(PanelPoint, Vec2)> {
        let reach = CROWDED * spacing.min(self.trim.pitch());
        let (mut taken, mut all) = (HashMap::<(PanelId, IVec2), Vec<Vec2>>::new(), Vec::new());
        for (curve, runs) in self.motif.curves.iter().zip(self.curves()) {
            let (length, is_closed) = (route::length(&runs), curve[0] == curve[curve.len() - 1]);
            let (gaps, rounded) = ((length / spacing + 1e-3).floor(), (length / spacing).round().max(1.0));
            let (count, step, first) = match is_closed {
                true if (length / rounded - spacing).abs() < EVENING => (rounded, length / rounded, 0.0),
                true => (gaps.max(1.0), spacing, 0.0),
                false => (gaps + 1.0, spacing, (length - gaps * spacing) / 2.0),
            };
            let cell = |at: PanelPoint| (at.flat / reach).floor().as_ivec2();
            let is_clear = |&(at, _): &(PanelPoint, Vec2)| {
                let around =
                    (0..9).filter_map(|tap| taken.get(&(at.panel, cell(at) + IVec2::new(tap % 3, tap / 3) - 1)));
                around.flatten().all(|other| other.distance(at.flat) > reach)
            };
            let distances = (0..count as usize).map(|index| first + step * index as f32);
            let own: Vec<_> = route::at_distances(&runs, distances).into_iter().filter(is_clear).collect();
            own.iter().for_each(|&(at, _)| taken.entry((at.panel, cell(at))).or_default().push(at.flat));
            all.extend(own);
        }
        all
    }

    /// Staggered rows.
    fn filling(&self, spacing: f32) -> Vec<(PanelPoint, Vec2)> {
        let (width, pitch) = (self.motif.width, spacing * Vec2::new(1.0, Scatter::ROW));
        let half = (self.motif.size() / 2.0 / pitch).ceil().as_ivec2();
        let row = |y: i32| {
            let height = y as f32 * pitch.y;
            let mut crossings: Vec<f32> =
                self.motif.shapes.iter().flat_map(|shape| polygon::crossings_at(shape, height / width)).collect();
            crossings.sort_by(f32::total_cmp);
            let shift = 0.5 * (y & 1) as f32;
            let columns = |span: &[f32]| {
                (span[0] * width / spacing - shift).ceil() as i32..=(span[1] * width / spacing - shift).floor() as i32
            };
            crossings
                .chunks_exact(2)
                .flat_map(columns)
                .map(|x| Vec2::new((x as f32 + shift) * spacing, height))
                .collect::<Vec<_>>()
        };
        let place = |point: Vec2| {
            let (panel, _, onto) = &self.panels[self.panel_at(point)?];
            Some((PanelPoint { panel: *panel, flat: onto.transform_point2(point) }, -onto.matrix2.y_axis.perp()))
        };
        (-half.y..=half.y).flat_map(row).filter_map(place).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::svg::curves;
    use crate::pattern::blocks::tube;
    use crate::scene::TrimKind;

    /// The places of beads, in the plane of a tube's front from the drawing's middle, which is 20 mm short of a seam.
    fn beads(elements: &str, width: f32, spacing: f32, is_filled: bool) -> Vec<Vec2> {
        let text =
            format!("<svg xmlns='http://www.w3.org/2000/svg' viewBox='-99 -99 198 198' stroke='red'>{elements}</svg>");
        let motif =
            Some(Motif { width, spacing: Some(spacing), is_filled, ..curves::parse(text.as_bytes()).unwrap().value });
        let middle = PanelPoint { panel: PanelId(0), flat: Vec2::X * 0.23 };
        let trim = Trim { motif, ..Trim::new(TrimKind::Bead, Arrangement::Once(middle)) };
        let places = LaidMotif::of(&trim, &tube(Vec2::splat(0.5))).unwrap().places();
        assert!(
            places.iter().any(|own| own.0.panel == PanelId(1)) && places.iter().all(|own| own.0.flat.x.abs() <= 0.25)
        );
        places.iter().map(|(at, _)| at.flat + Vec2::X * 0.5 * at.panel.0 as f32 - middle.flat).collect()
    }

    #[test]
    fn pieces_lie_on_the_curves_at_their_spacing_across_a_seam() {
        let off_circle = |at: Vec2| (at.length() - 0.1).abs();
        // The curve is the parabola y = x² / 40, seen with y up.
        let off_parabola = |at: Vec2| (at.y - (10.0 * at.x * at.x - 0.05)).abs() / (20.0 * at.x).hypot(1.0);
        for (element, distance_from) in [
            ("<circle r='40'/>", &off_circle as &dyn Fn(Vec2) -> f32),
            ("<path d='M-40-40Q0 40 40-40'/>", &off_parabola),
        ] {
            let places = beads(element, 0.2, 0.007, false);
            assert!(places.len() > 40 && places.iter().all(|&at| distance_from(at) < 1e-4), "{element}");
            assert!(places.windows(2).all(|pair| (pair[0].distance(pair[1]) - 0.007).abs() < 1e-4), "{element}");
        }
    }

    #[test]
    fn a_ring_is_filled_at_its_spacing_and_its_hole_is_not() {
        let places = beads("<g fill='none'><circle r='40'/><circle r='20'/></g>", 0.2, 0.005, true);
        let expected = std::f32::consts::PI * (0.01 - 0.0025) / (Scatter::ROW * 0.005 * 0.005);
        assert!(
            (places.len() as f32 / expected - 1.0).abs() < 0.02
                && places.iter().all(|at| (0.0498..0.1002).contains(&at.length()))
        );
    }

    #[test]
    fn curves_that_coincide_share_their_pieces_and_a_drawing_with_none_says_so() {
        let [once, twice] = [1, 2].map(|count| beads(&"<circle r='40'/>".repeat(count), 0.2, 0.004, false));
        assert_eq!(once, twice);
        let said = curves::parse(b"<svg xmlns='http://www.w3.org/2000/svg' width='9' height='9'/>").unwrap_err();
        assert_eq!(said.to_string(), "the drawing has no curve");
    }
}
