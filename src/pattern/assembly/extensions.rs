//! Takes off the parts of a piece that are turned to the inside when it is made up: the extensions of vents and of pockets
//! in a seam, and a front facing that is cut in one with the front. It also fills in the corner that is scooped out of
//! a trouser front for its pocket. The piece's cut line stays as it was drawn.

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
/// The metres across the scooped mouth of a pocket, and the least by which it is hollow. See `Contour::bulge`.
const POCKET_MOUTH: std::ops::Range<f32> = 0.05..0.22;
const SCOOPED: f32 = -0.07;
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

/// The outline of a leg with its side seam and its waist carried on until they meet, if a hollow curve cuts that corner
/// off. In the garment, the pocket's facing fills it.
fn without_a_pocket_mouth(reading: &Reading) -> Option<Vec<Vec2>> {
    let (contour, [hem, centre]) = (&reading.contour, [reading.side(Side::Outer)?[0], reading.side(Side::Top)?[1]]);
    let corners = contour.corners_in([hem, centre]).into_iter().filter(|own| own.sharp > 2.0 * STEP_OUT);
    let corners: Vec<usize> = corners.map(|own| own.point).collect();
    let is_a_mouth = |&ends @ [from, to]: &[usize; 2]| {
        POCKET_MOUTH.contains(&contour.point(from).distance(contour.point(to))) && contour.bulge(ends) < SCOOPED
    };
    let [from, to] = corners.windows(2).map(|own| [own[0], own[1]]).rfind(is_a_mouth)?;
    let (side, waist) = (contour.point(from), contour.point(to));
    let up = side - contour.at([hem, from], contour.length([hem, from]) - BASELINE);
    let out = waist - contour.at([to, centre], BASELINE);
    let corner = side + up * (waist - side).perp_dot(out) / up.perp_dot(out);
    let is_near = corner.distance(side).max(corner.distance(waist)) < POCKET_MOUTH.end;
    is_near.then(|| [contour.outline_between([to, from]), vec![corner]].concat())
}

/// The reading without its extensions, with the cost of what is left.
pub(super) fn without(mut reading: Reading, scale: f32) -> Reading {
    if matches!(reading.shape, Shape::Strip | Shape::Hood) {
        return reading;
    }
    let outline = (reading.shape == Shape::Leg).then(|| without_a_pocket_mouth(&reading)).flatten();
    let filled = outline.and_then(|own| reading.with_outline(&own, scale)).filter(|own| own.cost < reading.cost);
    reading = filled.unwrap_or(reading);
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
