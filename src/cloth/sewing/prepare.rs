//! Rearranges the loose panels so that they can be sewn.

use crate::geometry::mesh::{Bounds, Edges, Side, pick};
use crate::pattern::arrange::flaps;
use crate::pattern::{openings::Opening, ties::Tie};
use crate::scene::{Drape, Fold, Garment, GarmentMesh, Pattern};
use glam::{Vec2, Vec3, Vec4};
use std::collections::BTreeMap;
use std::f32::consts::TAU;

/// The widest angle from straight down, in radians, at which a skirt's sides still pass under the hands.
const WIDEST_FLARE: f32 = 0.87;
/// The number of pleats on each side of a panel's middle.
const PLEATS: f32 = 4.0;
/// The distance in metres at which a lapel starts in front of its panel.
const LAPEL_GAP: f32 = 0.015;

/// The share of its depth that the fall of a collar has while it is sewn.
const SHORT_FALL: f32 = 0.4;

/// The mesh with the fall of each collar made shallower. At its full depth a fall hangs over the neck seam, which would
/// close on it. It grows back once the seam is welded. A fall is a flap that covers most of the rest of its panel.
pub(in crate::cloth) fn with_short_falls(pattern: &Pattern, mesh: &GarmentMesh) -> GarmentMesh {
    let (mut shortened, mut copies) = (mesh.clone(), vec![0; mesh.vertex_count()]);
    mesh.vertex_of.iter().for_each(|&vertex| copies[vertex as usize] += 1);
    for (span, panel) in mesh.panels.iter().zip(&pattern.panels) {
        for &Fold { ends: [from, to], .. } in flaps(pattern, panel).filter(|fold| fold.curve == Default::default()) {
            let across = (to - from).normalize_or_zero().perp();
            let depth = |point: usize| (mesh.points[point] - from).dot(across);
            let [stand, fall] =
                [-1.0, 1.0].map(|side| span.points.clone().map(|at| side * depth(at)).fold(0.0, f32::max));
            let is_sewn = |point: usize| depth(point) > 0.2 * fall && copies[mesh.vertex_of[point] as usize] > 1;
            if fall > 0.5 * stand && !span.points.clone().any(is_sewn) {
                for point in span.points.clone() {
                    shortened.points[point] -= across * (1.0 - SHORT_FALL) * depth(point).max(0.0);
                }
            }
        }
    }
    shortened
}

/// Moves the side of each opening that buttons on top until it is in front of the side beneath, if they were arranged
/// overlapping the other way or in one plane.
pub(in crate::cloth) fn lap(loose: &mut Drape, garment: &Garment) {
    for opening in Opening::all(garment).iter().filter(|opening| opening.overlap > 0.0 && !opening.is_sewn) {
        let Tie { over, under } = opening.fasteners[opening.fasteners.len() / 2].tie;
        let Some((top, beneath)) = loose.mesh.locate(over).zip(loose.mesh.locate(under)) else { continue };
        let [a, b, c] = pick(&loose.positions, beneath.0);
        let (normal, offset) =
            ((b - a).cross(c - a).normalize_or_zero(), loose.blend(top.0, top.1) - loose.blend(beneath.0, beneath.1));
        let height = offset.dot(normal);
        let span = loose.mesh.panels.iter().find(|span| span.id == over.panel && over.panel != under.panel);
        if let Some(span) = span.filter(|_| height < LAPEL_GAP / 2.0 && offset.length() < 4.0 * opening.overlap) {
            loose.positions[span.points.clone()]
                .iter_mut()
                .for_each(|position| *position += (LAPEL_GAP - height) * normal);
        }
    }
}

/// Closes a skirt like a fan if it is so wide that its sides would be sewn over the arms. `sides` are
/// the points of those seams. Returns whether it did.
pub(super) fn fold_like_a_fan(loose: &mut Drape, is_skirt: &[bool], sides: &[Vec3]) -> bool {
    let by_reach = |a: &&Vec3, b: &&Vec3| a.x.abs().total_cmp(&b.x.abs());
    let (Some(inner), Some(outer)) = (sides.iter().min_by(by_reach), sides.iter().max_by(by_reach)) else {
        return false;
    };
    let run = Vec2::new(outer.x.abs() - inner.x.abs(), inner.y - outer.y);
    let flare = run.x.atan2(run.y);
    if flare <= WIDEST_FLARE || run.x < 0.1 {
        return false;
    }
    let pivot = inner.y + inner.x.abs() * run.y / run.x;
    // Per unit of radius, how deep a pleat must be to take up the width that is lost.
    let depth = (flare * flare - WIDEST_FLARE * WIDEST_FLARE).sqrt() / (2.0 * PLEATS);
    for (position, _) in loose.positions.iter_mut().zip(is_skirt).filter(|(_, is_skirt)| **is_skirt) {
        let offset = Vec2::new(pivot - position.y, position.x);
        let share = offset.to_angle() / flare;
        let folded = Vec2::from_angle(share * WIDEST_FLARE) * offset.length();
        let pleat = offset.length() * depth * (1.0 - (TAU * PLEATS * share).cos()) / 2.0;
        *position = Vec3::new(folded.y, pivot - folded.x, position.z + pleat.copysign(position.z));
    }
    true
}

/// Moves each lapel to lie just in front of the edge that it is turned over. Drawn there from afar by
/// that one edge, it would flip over on the way.
pub(super) fn lay_lapels(loose: &mut Drape, mesh: &GarmentMesh) {
    let panel_of =
        |side: &Side| &mesh.panels[mesh.panels.partition_point(|span| span.triangles.end <= side.triangle as usize)];
    let mut moves = BTreeMap::new();
    for sides in Edges::of(&mesh.sewn_triangles()).iter().filter(|sides| sides.len() == 2) {
        let [small, large] = if panel_of(&sides[0]).triangles.len() < panel_of(&sides[1]).triangles.len() {
            [sides[0], sides[1]]
        } else {
            [sides[1], sides[0]]
        };
        let [(own, own_normal), (other, normal)] = [small, large].map(|side| {
            let points = side.corners(mesh.triangles[side.triangle as usize]);
            let [a, b, c] = pick(&loose.positions, points);
            (points[0] as usize, (b - a).cross(c - a).normalize_or_zero())
        });
        if mesh.vertex_of[own] == mesh.vertex_of[other] && own_normal.dot(normal) > 0.9 {
            let points = &panel_of(&small).points;
            *moves.entry((points.start, points.end)).or_insert(Vec4::ZERO) +=
                (loose.positions[other] + LAPEL_GAP * normal - loose.positions[own]).extend(1.0);
        }
    }
    for ((start, end), sum) in moves {
        loose.positions[start..end].iter_mut().for_each(|position| *position += sum.truncate() / sum.w);
    }
}

/// Gathers up what hangs below `lowest` without moving anything above `highest`, and ripples the panels a little so
/// that they can buckle.
pub(super) fn loosen(loose: &mut Drape, [lowest, highest]: [f32; 2]) {
    let bottom = Bounds::of(loose.positions.iter().copied()).min.y;
    let lift = (lowest - bottom).max(0.0);
    for position in &mut loose.positions {
        position.y +=
            lift * (1.0 - (position.y - bottom) / (4.0 * lift + 1e-6).min(highest - bottom).max(1e-6)).max(0.0);
        let ripple = (47.0 * position.x).cos() * (31.0 * position.y).sin();
        position.z += 0.002 * ripple;
    }
}
