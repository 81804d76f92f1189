//! The settings that Ink/Stitch keeps on an SVG's elements. What is not set has that program's default.

use super::document::Note;
use crate::geometry::area::Area;
use crate::geometry::curve::Polyline;
use crate::geometry::polygon;
use crate::scene::{Mark, Stitching, Thread};
use crate::units::parse_number;
use glam::Vec2;

/// The distance in metres between the pairs of points on a column's rails.
const STEP: f32 = 0.0005;
/// The most pairs between two rungs, and the most rungs that are read.
const MAX_STEPS: f32 = 200.0;
const MAX_RUNGS: usize = 200;

/// The settings of one element, which may have none.
pub(super) struct Settings<'a>(pub Option<&'a Note>);

impl Settings<'_> {
    fn text(&self, name: &str) -> Option<&str> {
        self.0?.stitch_settings.get(name).map(|value| value.trim())
    }

    fn is_set(&self, name: &str) -> Option<bool> {
        self.text(name).map(|value| matches!(&*value.to_lowercase(), "true" | "1" | "yes"))
    }

    /// Some settings list a number for each side or each row. The first is taken.
    fn number(&self, name: &str) -> Option<f32> {
        parse_number(self.text(name)?.split_whitespace().next()?).filter(|number| number.is_finite())
    }

    fn metres(&self, name: &str, usual_mm: f32) -> f32 {
        self.number(name).filter(|&mm| mm > 0.0).unwrap_or(usual_mm).clamp(0.1, 50.0) / 1000.0
    }

    pub fn is_ignored(&self) -> bool {
        self.is_set("ignore_object") == Some(true) || self.0.is_some_and(|note| note.words.starts_with("command_"))
    }

    pub fn fill(&self) -> Stitching {
        Stitching::Fill {
            spacing: self.metres("row_spacing_mm", 0.25),
            angle_degrees: self.number("angle").unwrap_or(0.0),
            stagger: (self.number("staggers").unwrap_or(4.0) as u32).clamp(1, Thread::MAX_STAGGER),
            has_underlay: self.is_set("fill_underlay").unwrap_or(true),
        }
    }

    pub fn stroke(&self) -> Stitching {
        let spacing = self.metres("zigzag_spacing_mm", 0.4);
        match self.text("stroke_method") {
            _ if self.is_set("satin_column") == Some(true) => Stitching::Satin {
                spacing,
                pull: self.number("pull_compensation_mm").unwrap_or(0.0).clamp(-5.0, 5.0) / 1000.0,
                longest: self.metres("max_stitch_length_mm", 12.0),
                has_underlay: ["center_walk_underlay", "contour_underlay", "zigzag_underlay"]
                    .iter()
                    .any(|name| self.is_set(name) == Some(true)),
            },
            Some("zigzag_stitch") => Stitching::Zigzag { spacing },
            method if method == Some("manual_stitch") || self.is_set("manual_stitch") == Some(true) => {
                Stitching::Manual
            }
            _ => Stitching::Running {
                length: self.metres("running_stitch_length_mm", 2.5),
                repeats: (self.number("repeats").unwrap_or(1.0) as u32).clamp(1, 20),
                beans: (self.number("bean_stitch_repeats").unwrap_or(0.0) as u32).min(10),
            },
        }
    }
}

/// The fraction of a rail at which a rung crosses it, or comes nearest to it.
fn crossing(rail: &Polyline, rung: &Polyline) -> f32 {
    let gaps = (0..=32_u8).map(|step| rail.nearest(rung.at(f32::from(step) / 32.0)));
    gaps.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0.0, |nearest| nearest.0)
}

/// Turns the subpaths of a satin column into two rails whose points are in pairs. The rails are the two subpaths that
/// cross the most others, or else the longest, and the rest are rungs. `unit` is in metres.
pub(super) fn pair_rails(mark: &mut Mark, unit: f32) {
    let Some(Stitching::Satin { spacing, .. }) = mark.stitching else { return };
    let mut lines: Vec<Polyline> =
        mark.lines.iter().take(MAX_RUNGS).cloned().map(Polyline::new).filter(|line| line.length() > 0.0).collect();
    // A line that is walked there and back is a closed outline with no other sides.
    let closed = |line: &[Vec2]| line.iter().chain(line.iter().rev()).copied().collect::<Vec<_>>();
    let all: Vec<Vec<Vec2>> = lines.iter().map(|line| closed(&line.points)).collect();
    lines.sort_by_cached_key(|line| {
        let own = closed(&line.points);
        let crossed = all.iter().filter(|other| **other != own && polygon::meet(&own, other)).count();
        std::cmp::Reverse((crossed.max(2), line.length().to_bits()))
    });
    let [first, second, rungs @ ..] = &lines[..] else {
        mark.stitching = Some(Stitching::Zigzag { spacing });
        return;
    };
    let reversed = Polyline::new(second.points.iter().rev().copied().collect());
    let gaps = |other: &Polyline| {
        (0..=10_u8).map(|step| f32::from(step) / 10.0).map(|t| first.at(t).distance(other.at(t))).sum::<f32>()
    };
    let second = if gaps(&reversed) < gaps(second) { &reversed } else { second };
    let mut knots: Vec<Vec2> =
        rungs.iter().map(|rung| Vec2::new(crossing(first, rung), crossing(second, rung))).collect();
    knots.sort_by(|a, b| a.x.total_cmp(&b.x));
    knots.dedup_by(|next, last| next.y < last.y);
    let (knots, lengths) =
        ([&[Vec2::ZERO], &knots[..], &[Vec2::ONE]].concat(), Vec2::new(first.length(), second.length()));
    let between = |pair: &[Vec2]| {
        let (from, to) = (pair[0], pair[1]);
        let steps = (((to - from) * lengths).max_element() * unit / STEP).ceil().clamp(1.0, MAX_STEPS);
        (0..steps as usize).map(move |step| from.lerp(to, step as f32 / steps))
    };
    let (left, right): (Vec<Vec2>, Vec<Vec2>) =
        knots.windows(2).flat_map(between).chain([Vec2::ONE]).map(|at| (first.at(at.x), second.at(at.y))).unzip();
    let area = Area::non_zero(&[left.iter().chain(right.iter().rev()).copied().collect()]);
    if !area.is_empty() {
        mark.area = area;
    }
    mark.lines = vec![left, right];
}

#[cfg(test)]
pub(crate) mod tests {
    /// A column 40 by 4 mm, whose second rail is drawn backwards and whose one rung slants by 45°, over a bean stitch.
    pub(crate) const COLUMN: &str = "<svg xmlns='http://www.w3.org/2000/svg' xmlns:i='http://inkstitch.org/namespace'
        width='60mm' height='30mm' viewBox='0 0 60 30' fill='none'>
        <path stroke='red' stroke-width='0.3' d='M10 10H50M50 14H10M27 9L33 15' i:satin_column='True' i:zigzag_spacing_mm='0,5'
            i:pull_compensation_mm='0.3' i:center_walk_underlay='true'/>
        <path stroke='blue' stroke-width='0.3' d='M10 20H50' i:running_stitch_length_mm='2.01' i:bean_stitch_repeats='1'/></svg>";
}
