//! The shapes of pockets, on the plane of the panel that they are placed on.

use super::rectangle;
use crate::geometry::polygon;
use crate::scene::{Detail, DetailKind, Pattern};
use glam::{Vec2, vec2};

/// Metres by which a flap and a pocket bag reach past each side of their pocket.
const FLAP_OVERHANG: f32 = 0.003;
const BAG_OVERHANG: f32 = 0.02;
const BAG_DEPTH: f32 = 0.14;
/// The depth in metres of the hem at the top of a patch pocket.
pub(crate) const POCKET_HEM: f32 = 0.022;
/// The gap in metres between the lips of a welt pocket.
const MOUTH: f32 = 0.0016;
/// A corner that is within this many metres of the cloth, and within its convex hull, is taken to be over a dart.
const DART_REACH: f32 = 0.015;

pub(super) struct PocketPiece {
    pub name: &'static str,
    /// Anticlockwise from the top left corner, so that the last side is the top.
    pub outline: Vec<Vec2>,
    pub is_outside: bool,
    /// How many layers of the fabric it is made of.
    pub layers: f32,
}

/// A rectangle whose lower side comes to a shallow point, anticlockwise from its top left corner.
fn pointed(width: f32, top: f32, bottom: f32) -> Vec<Vec2> {
    let (half, rise) = (width / 2.0, (0.13 * width).min(0.4 * (top - bottom)));
    vec![vec2(-half, top), vec2(-half, bottom + rise), vec2(0.0, bottom), vec2(half, bottom + rise), vec2(half, top)]
}

fn placed(detail: &Detail, points: impl IntoIterator<Item = Vec2>) -> Vec<Vec2> {
    let (turn, middle) =
        (Vec2::from_angle(detail.angle_degrees.to_radians()), detail.points().first().map_or(Vec2::ZERO, |at| at.flat));
    points.into_iter().map(|point| middle + turn.rotate(point)).collect()
}

/// The pieces of a pocket, those nearest to the panel first.
pub(super) fn pieces(detail: &Detail) -> Vec<PocketPiece> {
    let Vec2 { x: width, y: height } = detail.size;
    let piece = |name, outline: Vec<Vec2>, is_outside, layers| PocketPiece {
        name,
        outline: placed(detail, outline),
        is_outside,
        layers,
    };
    let boxed = |size: Vec2, y: f32| [3, 0, 1, 2].map(|corner| rectangle(size)[corner] + y * Vec2::Y).to_vec();
    let top = height / 2.0;
    match detail.kind {
        DetailKind::PatchPocket => vec![piece("pocket", pointed(width, top, -top), true, 2.0)],
        DetailKind::FlapPocket => vec![
            piece("pocket", pointed(width, top - 0.08 * height, -top), true, 2.0),
            piece("pocket flap", pointed(width + 2.0 * FLAP_OVERHANG, top, top - 0.4 * height), true, 3.0),
            piece("under flap", pointed(width + 2.0 * FLAP_OVERHANG, top, top - 0.4 * height), false, 1.0),
        ],
        DetailKind::WeltPocket => {
            let lip = |side: f32| boxed(vec2(width, top - MOUTH / 2.0), side * (top + MOUTH / 2.0) / 2.0);
            let bag = boxed(vec2(width + 2.0 * BAG_OVERHANG, BAG_DEPTH), top + BAG_OVERHANG - BAG_DEPTH / 2.0);
            vec![
                piece("upper welt", lip(1.0), true, 3.0),
                piece("lower welt", lip(-1.0), true, 3.0),
                piece("pocket bag", bag.clone(), false, 1.0),
                piece("pocket bag back", bag, false, 1.0),
            ]
        }
        _ => Vec::new(),
    }
}

/// The line of stitches that holds the hem of a patch pocket.
pub(super) fn hem_line(detail: &Detail) -> Option<Vec<Vec2>> {
    let corner = detail.size / 2.0 - vec2(0.002, POCKET_HEM.min(detail.size.y / 4.0));
    (detail.kind == DetailKind::PatchPocket).then(|| placed(detail, [corner.with_x(-corner.x), corner]))
}

/// Whether a pocket reaches past the outline of its panel, where it is cut off. It is false for any other detail.
pub(crate) fn overhangs(pattern: &Pattern, detail: &Detail) -> bool {
    let Some(outline) = detail.points().first().and_then(|at| pattern.panel(at.panel)).map(|host| host.outline())
    else {
        return false;
    };
    let mut corners = pieces(detail).into_iter().filter(|piece| piece.is_outside).flat_map(|piece| piece.outline);
    corners.any(|corner| {
        polygon::distance_outside(&outline, corner) > DART_REACH || !polygon::contains(&polygon::hull(&outline), corner)
    })
}
