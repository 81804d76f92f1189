//! Whether a garment covers what its kind should: a top the trunk, a sleeve its arm, trousers each leg and a skirt the hips.

use super::Finding;
use super::figure::{Figure, OnBody};
use crate::geometry::tree::Tree;
use crate::mannequin::Landmarks;
use crate::scene::{Drape, Garment, Role};
use glam::Vec3;
use std::f32::consts::TAU;

/// The way round a limb is divided into this many sectors.
const SECTORS: usize = 12;
/// The sectors that must have cloth in them: round a limb or the hips, and round a trunk whose front may hang open.
const ALL_ROUND: usize = 9;
const OPEN_FRONTED: usize = 7;
/// A sleeve that ends less than this share of the way down the arm is a cap, which does not go round it.
const CAP_SLEEVE: f32 = 0.27;

/// The number of sectors round a line that have some of the points in them.
fn sectors(points: impl Iterator<Item = Vec3>, origin: Vec3, axis: Vec3) -> usize {
    let ((first, second), mut is_covered) = (axis.any_orthonormal_pair(), [false; SECTORS]);
    for offset in points.map(|point| point - origin) {
        let share = offset.dot(second).atan2(offset.dot(first)).rem_euclid(TAU) / TAU;
        is_covered[(share * SECTORS as f32) as usize % SECTORS] = true;
    }
    is_covered.into_iter().filter(|&own| own).count()
}

pub(super) fn uncovered(
    (garment, drape): (&Garment, &Drape),
    cloth_tree: &Tree,
    on_body: &[OnBody],
    figure: &Figure,
) -> Option<Finding> {
    let Landmarks { measurements: m, shoulder_joint, wrist, bust_y, underbust_y, waist_y, hip_y, .. } =
        figure.landmarks;
    // The places, with the body at rest, of the cloth of one role on one side. A side of zero is both.
    let cloth = |role: Role, side: f32| {
        let is_own = |id| {
            let is_on_that_side = |own: &crate::scene::Panel| own.placement.place(own.centre()).x * side >= 0.0;
            garment.pattern.panel(id).is_some_and(|own| own.role == Some(role) && own.ply == 0 && is_on_that_side(own))
        };
        let points = drape.mesh.panels.iter().filter(|span| is_own(span.id)).flat_map(|span| span.points.clone());
        points.map(|point| on_body[drape.mesh.vertex_of[point] as usize].at_rest).collect::<Vec<_>>()
    };
    let has = |role: Role| !cloth(role, 0.0).is_empty();
    let round_the_trunk = |low: f32, high: f32| {
        sectors(on_body.iter().map(|own| own.at_rest).filter(|at| (low..high).contains(&at.y)), Vec3::ZERO, Vec3::Y)
    };
    let mut bare = Vec::new();
    if has(Role::Front) && has(Role::Back) && round_the_trunk(underbust_y, bust_y + 0.03 * m.height) < OPEN_FRONTED {
        bare.push(("the chest".to_owned(), Vec3::Y * bust_y));
    }
    if has(Role::Skirt) && round_the_trunk(hip_y - 0.05 * m.height, waist_y) < ALL_ROUND {
        bare.push(("the hips".to_owned(), Vec3::Y * hip_y));
    }
    for (side, name) in [(1.0, "left"), (-1.0, "right")].into_iter().filter(|_| !m.is_form) {
        let [joint, wrist] = [shoulder_joint, wrist].map(|at| at.with_x(side * at.x));
        let (sleeve, arm) = (cloth(Role::Sleeve, side), (wrist - joint).normalize());
        let reach = sleeve.iter().map(|at| (at - joint).dot(arm)).fold(0.0, f32::max);
        let lower = sleeve.into_iter().filter(|at| (at - joint).dot(arm) > 0.45 * reach);
        // An arm that leaves its sleeve through a seam has cloth across its bone.
        let (mut is_pierced, step) = (false, (1.0 - CAP_SLEEVE) * (wrist - joint));
        cloth_tree.crossings(wrist - step, step, |own| {
            is_pierced |= figure.locate(wrist - step + own.along * step).height < 0.0
        });
        if reach > CAP_SLEEVE * m.arm && (sectors(lower, joint, arm) < ALL_ROUND || is_pierced && figure.is_at_rest()) {
            bare.push((format!("the {name} arm"), joint + 0.6 * reach * arm));
        }
        let (leg, thigh) = (cloth(Role::Leg, side), Vec3::new(side * 0.09 * m.hip, 0.9 * m.inseam, 0.0));
        let below_the_crotch = leg.iter().copied().filter(|at| (0.7 * m.inseam..m.inseam).contains(&at.y));
        if leg.iter().any(|at| at.y < thigh.y) && sectors(below_the_crotch, thigh, Vec3::Y) < ALL_ROUND {
            bare.push((format!("the {name} leg"), thigh));
        }
    }
    let (names, places): (Vec<String>, Vec<Vec3>) = bare.into_iter().unzip();
    let text = format!("does not cover what its kind should: it does not go round {}", names.join(" or "));
    places.first().map(|&place| Finding { text, place: Some(place) })
}
