//! Takes off the parts of a piece that are turned to the inside when it is made up: the extensions of vents and of pockets
//! in a seam, and a front facing that is cut in one with the front. The piece's cut line keeps them.

use super::axes;
use super::contour::Contour;
use super::reading::Reading;
use super::shapes::{Shape, Side};
use crate::geometry::polygon;
use glam::Vec2;

/// An extension starts where the outline turns outwards by more than this many degrees.
const STEP_OUT: f32 = 24.0;
/// The most metres by which an extension stands out from its seam.
const WIDEST: f32 = 0.08;
/// The metres of a seam that give its direction beside an extension.
const BASELINE: f32 = 0.05;
/// A front edge is usually this many metres past the buttons. One that is more than `WIDEST_STAND` past is folded under.
const BUTTON_STAND: f32 = 0.017;
const WIDEST_STAND: f32 = 0.032;
/// Marks within this many metres of one upright line are in a row.
const IN_A_ROW: f32 = 0.006;

/// The buttons or buttonholes that are in a row beside the centre edge, from the top down.
pub(super) fn buttons(reading: &Reading) -> Vec<Vec2> {
    let edge = reading.at(Side::Inner, 0.5).x;
    let marks: Vec<Vec2> =
        reading.piece.marks().filter(|at| (0.004..0.13).contains(&(at.x - edge))).take(100).collect();
    let row = |own: &Vec2| marks.iter().copied().filter(|other| (other.x - own.x).abs() < IN_A_ROW).collect::<Vec<_>>();
    let mut row = marks.iter().map(row).max_by_key(Vec::len).unwrap_or_default();
    row.sort_by(|a, b| b.y.total_cmp(&a.y));
    row.dedup_by(|a, b| a.distance(*b) < 0.025);
    // Two drill holes may be those of a pocket or a dart.
    let is_marked = !(reading.piece.buttons.is_empty() && reading.piece.buttonholes.is_empty());
    if is_marked || row.len() > 2 { row } else { Vec::new() }
}

/// The outline without an extension that lies between two concave corners of a side.
fn without_a_tab(contour: &Contour, [first, last]: [usize; 2]) -> Option<Vec<Vec2>> {
    let (from, to) = (contour.point(first), contour.point(last));
    let is_a_tab = contour.bulge([first, last]) > 0.0
        && contour.points([first, last]).all(|at| polygon::distance_to_segment(at, from, to) < WIDEST);
    is_a_tab.then(|| contour.outline_between([last, first]))
}

/// The outline without an extension that runs from a concave corner of a side down to the hem.
fn without_a_vent(reading: &Reading, side: Side, corner: usize) -> Option<Vec<Vec2>> {
    let (contour, [from, to], hem) = (&reading.contour, reading.side(side)?, reading.side(Side::Hem)?);
    let (top, is_outer) = (contour.point(corner), side == Side::Outer);
    let (above, below) = match is_outer {
        true => (contour.at([corner, to], BASELINE), [from, corner]),
        false => (contour.at([from, corner], contour.length([from, corner]) - BASELINE), [corner, to]),
    };
    let down = (top - above).try_normalize()?;
    let across = |at: Vec2| down.perp_dot(at - top);
    let is_a_step = contour
        .corners_in(below)
        .iter()
        .any(|own| own.sharp > STEP_OUT && contour.point(own.point).distance(top) < WIDEST);
    let meets = (hem[0]..hem[1]).find(|&at| across(contour.point(at)) * across(contour.point(at + 1)) <= 0.0)?;
    (is_a_step && contour.points(below).all(|at| across(at).abs() < 1.5 * WIDEST)).then_some(())?;
    let [a, b] = [meets, meets + 1].map(|at| contour.point(at));
    let foot = Some(a.lerp(b, across(a) / (across(a) - across(b)))).filter(|own| own.is_finite())?;
    Some([contour.outline_between(if is_outer { [corner, meets] } else { [meets + 1, corner] }), vec![foot]].concat())
}

fn without_a_facing(reading: &Reading) -> Option<Vec<Vec2>> {
    let (button, edge) = (*buttons(reading).first()?, reading.ends(Side::Inner)[0]);
    // The buttons of a double-breasted front start well below the neck.
    let is_folded = button.x - edge.x > WIDEST_STAND && edge.y - button.y < 0.1 && reading.is_straight(Side::Inner);
    let fold = button - Vec2::X * BUTTON_STAND;
    is_folded.then(|| axes::left_of(&reading.contour.outline, [fold, fold - Vec2::Y]))
}

/// The reading without its extensions, with the cost of what is left.
pub(super) fn without(mut reading: Reading, scale: f32) -> Reading {
    if matches!(reading.shape, Shape::Strip | Shape::Hood) {
        return reading;
    }
    for side in [Side::Outer, Side::Inner] {
        let mut steps = reading.contour.corners_in(reading.side(side).unwrap_or_default());
        steps.retain(|corner| corner.sharp < -STEP_OUT);
        let outline = match steps[..] {
            [] => None,
            [only] => without_a_vent(&reading, side, only.point),
            [first, .., last] => without_a_tab(&reading.contour, [first.point, last.point]),
        };
        let trimmed = outline.and_then(|own| reading.with_outline(&own, scale)).filter(|own| own.cost < reading.cost);
        reading = trimmed.map_or(reading, |own| Reading { cost: own.cost + 0.2, ..own });
    }
    let outline = reading.shape.is_a_half().then(|| without_a_facing(&reading)).flatten();
    outline.and_then(|own| reading.with_outline(&own, scale)).unwrap_or(reading)
}
