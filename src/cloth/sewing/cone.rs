//! Wraps a skirt that is cut in one piece round the body. Its one seam could not be drawn there from a flat panel.

use crate::geometry::curve::Polyline;
use crate::mannequin::Landmarks;
use crate::scene::{Drape, EdgeRole, Panel, Pattern, Role, Seam};
use glam::{Vec2, Vec3};
use std::f32::consts::TAU;

/// The share of the way round that the panel covers, which leaves its seam open.
const COVERED: f32 = 0.92;
/// The sine of the widest angle from straight down at which a skirt passes under the hands.
const WIDEST_FLARE: f32 = 0.55;
/// The hips are this many times as wide as a circle of their girth, and are this many metres below the waist.
const HIP_WIDTH: f32 = 1.25;
const HIP_DEPTH: f32 = 0.12;

/// The waist of a panel as one line, from right to left.
fn waist(panel: &Panel) -> Option<Polyline> {
    let (count, is_waist) = (panel.edges.len(), |index: &usize| panel.edges[*index].role == Some(EdgeRole::Waist));
    let hem = panel.edges.iter().position(|edge| edge.role == Some(EdgeRole::Hem))?;
    let points: Vec<Vec2> = (hem..hem + count)
        .map(|index| index % count)
        .filter(is_waist)
        .flat_map(|index| panel.edge_line(index).points)
        .collect();
    (points.len() > 1).then(|| Polyline::new(points))
}

/// Puts each such panel on a cone that has its waist at the height where the panel's was.
pub(super) fn wrap_skirts(loose: &mut Drape, pattern: &Pattern, figure: &Landmarks) {
    for (span, panel) in loose.mesh.panels.iter().zip(&pattern.panels).filter(|own| own.1.role == Some(Role::Skirt)) {
        let closes_it = |seam: &Seam| {
            seam.edges.iter().all(|&edge| edge.0 == panel.id && pattern.edge_role(edge) == EdgeRole::Side)
        };
        let Some(waist) = waist(panel).filter(|_| pattern.seams.iter().any(closes_it)) else { continue };
        let [first, middle, last] = [0.0, 0.5, 1.0].map(|share| waist.direction(share, 0.02));
        let turn = (middle.angle_to(first) + last.angle_to(middle)).max(0.0);
        let (top, flare) = (panel.placement.place(waist.at(0.5)).y, (turn / (COVERED * TAU)).min(WIDEST_FLARE));
        for point in span.points.clone() {
            let (along, below) = waist.nearest(loose.mesh.points[point]);
            let (narrowest, hips) = (waist.length() / (COVERED * TAU), HIP_WIDTH * figure.measurements.hip / TAU);
            let radius = (narrowest + flare * below).max(narrowest + (hips - narrowest) * (below / HIP_DEPTH).min(1.0));
            let way = Vec2::from_angle((0.5 - along) * COVERED * TAU);
            loose.positions[point] =
                Vec3::new(radius * way.y, top - below * (1.0 - flare * flare).sqrt(), radius * way.x);
        }
    }
}
