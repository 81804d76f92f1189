//! Belts and shoulder straps, which are strips that lie outside the garment and are tied to it at a few places.

use super::{piece, rectangle};
use crate::geometry::polygon;
use crate::mannequin::Landmarks;
use crate::pattern::drafting::{Rim, panels::add_as};
use crate::pattern::ties::Tie;
use crate::scene::{Detail, EdgeId, EdgeRef, Panel, PanelPoint, Pattern, Placement, Role, Seam};
use glam::{Mat3, Quat, Vec2, Vec3, vec2};
use std::f32::consts::{PI, TAU};

/// A belt is long enough to go round the body this many metres above the skin, which leaves room for gathered cloth.
const BELT_CLEARANCE: f32 = 0.011;
/// A belt's loops are this share of its length from the centre front and the centre back.
const LOOP_PLACE: f32 = 0.1;
/// A loop is left out if there is no cloth within this many metres of its place.
const LOOP_REACH: f32 = 0.04;
/// Metres by which a strap lies over the garment at each end.
const STRAP_LAP: f32 = 0.02;

fn arranged_at(pattern: &Pattern, at: PanelPoint) -> Option<Vec3> {
    Some(pattern.panel(at.panel)?.placement.place(at.flat))
}

fn outermost_ply(pattern: &Pattern, detail: &Detail) -> i8 {
    detail
        .hosts()
        .into_iter()
        .filter_map(|id| pattern.panel(id))
        .map(|host| host.ply)
        .max()
        .unwrap_or(0)
        .saturating_add(1)
}

pub(super) fn add_belt(pattern: &mut Pattern, detail: &Detail, figure: &Landmarks) {
    let Some(place) = detail.points().first().and_then(|&at| arranged_at(pattern, at)) else { return };
    let m = &figure.measurements;
    let (level, wider) =
        if place.y < figure.waist_y { (figure.hip_y, m.hip) } else { (figure.underbust_y, m.underbust) };
    let girth = m.waist + (wider - m.waist) * ((place.y - figure.waist_y) / (level - figure.waist_y)).min(1.0);
    let length = detail.share * (girth + TAU * BELT_CLEARANCE);
    let radius = (0.18 * girth + 0.03).max(length / 5.6);
    let placement = Placement {
        translation: Vec3::new(0.0, place.y, -radius),
        rotation: Quat::from_rotation_y(PI),
        curl: 1.0 / radius,
    };
    let strip = piece(detail, 0, "belt", &rectangle(vec2(length, detail.size.x)));
    let belt =
        add_as(pattern, Panel { role: Some(Role::Band), ply: outermost_ply(pattern, detail), placement, ..strip });
    pattern.seams.push(Seam { edges: [1, 3].map(|end| EdgeRef(belt, EdgeId(end))), turned: false });
}

/// A tie at each of a belt's four loops that has the garment beneath it.
pub(super) fn loops(pattern: &Pattern, detail: &Detail) -> Vec<Tie> {
    let Some(belt) = pattern.panel(detail.id) else { return Vec::new() };
    let (min, max) = polygon::bounds(&belt.outline());
    let (middle, length) = (min.midpoint(max), max.x - min.x);
    let tie = |(along, side, face): (f32, f32, f32)| {
        // The belt's middle is at the back, where its x runs towards the figure's right.
        let over = PanelPoint { panel: belt.id, flat: middle - side * along * length * Vec2::X };
        let wanted = Vec3::new(side * LOOP_PLACE * length, belt.placement.place(middle).y, 0.0);
        let beneath = |panel: &Panel| {
            let Placement { translation, rotation, .. } = panel.placement;
            let flat = (rotation.inverse() * (wanted - translation)).truncate();
            let is_facing = (rotation * Vec3::Z).z * face > 0.9 && pattern.detail_of(panel.id).is_none();
            let (rim, is_inside) = (Rim::of(panel), polygon::contains(&panel.outline(), flat));
            // A place in the mouth of a dart, or between a bodice and its skirt, is moved to the nearest cloth.
            let (flat, gap) = if is_inside { (flat, 0.0) } else { (rim.at(rim.nearest(flat).0), rim.nearest(flat).1) };
            (is_facing && panel.ply == belt.ply - 1 && gap < LOOP_REACH)
                .then_some((gap, PanelPoint { panel: panel.id, flat }))
        };
        pattern
            .panels
            .iter()
            .filter_map(beneath)
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map(|(_, under)| Tie { over, under })
    };
    let places = [1.0, -1.0].into_iter().flat_map(|side| [(LOOP_PLACE, side, -1.0), (0.5 - LOOP_PLACE, side, 1.0)]);
    places.filter_map(tie).collect()
}

/// The places on the top edges of the front and the back between which a strap runs, given a place near one of them.
pub(crate) fn strap_ends(pattern: &Pattern, near: PanelPoint) -> Option<[PanelPoint; 2]> {
    let clicked = arranged_at(pattern, near)?;
    let end = |face: f32| {
        let free =
            pattern.edges().filter(|&edge| pattern.weld_at(edge).is_none() && pattern.detail_of(edge.0).is_none());
        let samples = free.filter_map(|edge| Some((pattern.panel(edge.0)?, pattern.edge_line(edge)?))).flat_map(
            |(panel, line)| {
                (0..=40).filter_map(move |step| {
                    let (flat, inwards) =
                        (line.at(step as f32 / 40.0), line.direction(step as f32 / 40.0, 0.005).perp());
                    let (place, is_top) =
                        (panel.placement.place(flat), (panel.placement.rotation * inwards.extend(0.0)).y < -0.3);
                    let miss = (place.x - clicked.x).abs() + 0.1 * (place.y - clicked.y).abs();
                    (is_top && place.z * face > 0.0)
                        .then_some((miss, PanelPoint { panel: panel.id, flat: flat + inwards * STRAP_LAP / 2.0 }))
                })
            },
        );
        samples.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, at)| at)
    };
    Some([end(1.0)?, end(-1.0)?])
}

pub(super) fn add_strap(pattern: &mut Pattern, detail: &Detail, figure: &Landmarks) {
    let ends: Vec<Vec3> = detail.points().iter().filter_map(|&at| arranged_at(pattern, at)).collect();
    let &[front, back] = &ends[..] else { return };
    // It is laid on the inner half of the shoulder, since it slides outwards before it is drawn taut.
    let middle = front.x.midpoint(back.x);
    let x = (figure.measurements.neck / 5.0 + detail.size.x / 2.0).min(0.55 * figure.shoulder_joint.x).copysign(middle);
    // The shoulder falls by about 0.4 of the distance from the side of the neck.
    let top = figure.nape_y - 0.4 * (x.abs() - figure.measurements.neck / 5.0).max(0.0);
    let half = |end: Vec3| 1.08 * (top - end.y).max(0.02).hypot(0.6 * figure.half_depth);
    let length = detail.share * (half(front) + half(back)) + STRAP_LAP;
    let radius = (0.8 * figure.half_depth).max(length / 2.6);
    let rotation = Quat::from_mat3(&Mat3::from_cols(Vec3::NEG_Z, Vec3::NEG_X, Vec3::Y));
    let placement =
        Placement { translation: Vec3::new(x, top + 0.04, figure.shoulder_joint.z), rotation, curl: 1.0 / radius };
    let strip = piece(detail, 0, "strap", &rectangle(vec2(length, detail.size.x)));
    add_as(pattern, Panel { ply: outermost_ply(pattern, detail), placement, grain_degrees: 90.0, ..strip });
}

/// Two ties at each end of a strap, which keep it from turning there.
pub(super) fn strap_ties(pattern: &Pattern, detail: &Detail) -> Vec<Tie> {
    let Some(strap) = pattern.panel(detail.id) else { return Vec::new() };
    let (min, max) = polygon::bounds(&strap.outline());
    let (middle, reach) = (min.midpoint(max), (max - min - vec2(STRAP_LAP, 0.004)) / 2.0);
    let mut ties = Vec::new();
    for (under, end) in detail.points().iter().zip([-1.0, 1.0]) {
        let Some(host) = pattern.panel(under.panel) else { continue };
        // The strap's y runs towards the figure's right.
        let across = (host.placement.rotation.inverse() * Vec3::NEG_X).truncate();
        ties.extend([-1.0, 1.0].map(|side| Tie {
            over: PanelPoint { panel: strap.id, flat: middle + reach * vec2(end, side) },
            under: PanelPoint { flat: under.flat + side * reach.y * across, ..*under },
        }));
    }
    ties
}
