//! Measures a body mesh, and gives the path of the tape for each measurement.

use super::landmarks::height_of;
use super::proportions::{ACROSS_BACK, BICEP};
use super::{Landmarks, completed, skeleton};
use crate::geometry::mesh::TriMesh;
use crate::geometry::ray::Ray;
use crate::geometry::slice::{Girth, girth};
use crate::scene::{Body, Joint, MEASURES, Measurements, REFINEMENTS};
use glam::Vec3;

pub(crate) struct Tape {
    /// The name of one of [`MEASURES`] or [`REFINEMENTS`], or "height".
    pub name: &'static str,
    /// The tape's path in world space. For a girth, the last point repeats the first.
    pub points: Vec<Vec3>,
}

/// The cross-section for a named girth, and the joint that it moves with. Returns `None` for a length.
fn ring(mesh: &TriMesh, figure: &Landmarks, name: &str) -> Option<(Girth, Joint)> {
    let level = |y: f32, joint| (Vec3::Y * y, Vec3::Y, joint);
    let (near, normal, joint) = match name {
        "neck" => level(figure.neck_y, Joint::Neck),
        "bust" => level(figure.bust_y, Joint::Chest),
        "underbust" => level(figure.underbust_y, Joint::Waist),
        "waist" => level(figure.waist_y, Joint::Waist),
        "hip" => level(figure.hip_y, Joint::Pelvis),
        "thigh" => (Vec3::new(0.06 * figure.measurements.height, figure.thigh_y, 0.0), Vec3::Y, Joint::Hip),
        "wrist" => (figure.wrist, figure.arm_direction, Joint::Elbow),
        "bicep" => (figure.shoulder_joint.lerp(figure.wrist, BICEP), figure.arm_direction, Joint::Shoulder),
        _ => return None,
    };
    girth(mesh, near, normal).map(|girth| (girth, joint))
}

/// Scales the neck and wrists to their exact girths. They are so thin that meshing changes their girths noticeably.
pub(super) fn correct_thin_girths(mesh: &mut TriMesh, figure: &Landmarks) {
    let (m, across) = (figure.measurements, Vec3::new(-1.0, 1.0, 1.0));
    let wrists = [Vec3::ONE, across].map(|side| (figure.wrist * side, figure.arm_direction * side, m.wrist));
    let places =
        [(Vec3::Y * figure.neck_y, Vec3::Y, m.neck)].into_iter().chain(wrists.into_iter().filter(|_| !m.is_form));
    for (near, axis, wanted) in places {
        let Some(Girth { centre, length, .. }) = girth(mesh, near, axis) else { continue };
        for position in &mut mesh.positions {
            let offset = (*position - centre) / wanted;
            let (along, out) = (offset.dot(axis) / 0.2, offset.reject_from_normalized(axis));
            let share = (1.0 - along * along).max(0.0).powi(2) * (3.0 - out.length() / 0.12).clamp(0.0, 1.0);
            *position += out * wanted * share * (wanted / length - 1.0).clamp(-0.05, 0.05);
        }
    }
}

/// The tapes of all measurements, on the body in its current pose.
pub(crate) fn on(body: &Body) -> Vec<Tape> {
    let figure = Landmarks::of_body(Some(body));
    let (m, moves) = (figure.measurements, body.rig.as_ref().map(|rig| (rig, rig.moves(&body.pose))));
    let posed = |point: Vec3, joint: Joint| {
        moves
            .as_ref()
            .and_then(|(rig, moves)| Some(moves[rig.find(joint, point.x + 0.05)?].apply(point)))
            .unwrap_or(point)
    };
    let on_back = |x: f32, y: f32, joint: Joint| {
        let ray = Ray { origin: Vec3::new(x, y, -1.0), direction: Vec3::Z };
        let hit = ray.first_hit(&body.rest.positions, body.rest.triangles.iter().copied());
        posed(ray.at(hit.map_or(1.0, |hit| hit.distance)), joint)
    };
    let tip = figure.shoulder_joint + Vec3::new(0.016, 0.02, 0.0) * m.height;
    let (sole, spine) = (Vec3::X * 0.02 * m.height, |step: u8| f32::from(step) / 6.0);
    let line = |name: &str| match name {
        "shoulder" => vec![posed(tip.with_x(-tip.x), Joint::Chest), posed(tip, Joint::Chest)],
        "arm" => vec![posed(tip, Joint::Chest), posed(figure.wrist + Vec3::Y * 0.016 * m.height, Joint::Elbow)],
        "inseam" => vec![posed(Vec3::Y * m.inseam, Joint::Pelvis), posed(sole, Joint::Knee)],
        "rise" => [figure.waist_y, m.inseam].map(|y| posed(Vec3::new(-0.2 * m.hip, y, 0.0), Joint::Pelvis)).into(),
        "across back" => {
            let (half, y) = (0.42 * REFINEMENTS[1].value(&m), height_of(ACROSS_BACK, &m));
            (0..=6).map(|step| on_back(half * (2.0 * spine(step) - 1.0), y, Joint::Chest)).collect()
        }
        _ => (0..=6).map(|step| on_back(0.0, figure.nape_y - spine(step) * m.back_length, Joint::Waist)).collect(),
    };
    let tape = |name: &'static str| {
        let round = |(girth, joint): (Girth, Joint)| {
            girth.points.iter().chain(&girth.points[..1]).map(|&point| posed(point, joint)).collect()
        };
        Tape { name, points: ring(&body.rest, &figure, name).map_or_else(|| line(name), round) }
    };
    let has = |name: &&str| !(m.is_form && ["thigh", "arm", "wrist", "inseam", "bicep", "rise"].contains(name));
    let beside = Vec3::X * -0.2 * m.height;
    let height = Tape { name: "height", points: vec![beside, beside.with_y(body.mesh.bounds().max.y)] };
    let lengths = REFINEMENTS.iter().filter(|own| !own.is_an_angle()).map(|own| own.name);
    MEASURES.iter().map(|measure| measure.name).chain(lengths).filter(has).map(tape).chain([height]).collect()
}

/// Measures a figure that stands at the origin. What cannot be measured is taken in proportion from the nearest preset.
pub(crate) fn measure(mesh: &TriMesh) -> Measurements {
    let height = mesh.bounds().max.y;
    let mut m = completed(None, height, &[]).clamped();
    let middle = girth(mesh, Vec3::Y * 0.55 * height, Vec3::Y).map_or(0.0, |girth| girth.centre.z);
    let upwards = Ray { origin: Vec3::new(0.0, 0.3 * height, middle), direction: Vec3::Y };
    let crotch = upwards.first_hit(&mesh.positions, mesh.triangles.iter().copied());
    m.inseam = crotch.map_or(m.inseam, |hit| 0.3 * height + hit.distance);

    let at = |level: f32| Some((girth(mesh, Vec3::Y * level * height, Vec3::Y)?.length, level));
    let neck = (0..12).filter_map(|step| at(0.70 + 0.016 * step as f32)).min_by(|a, b| a.0.total_cmp(&b.0));
    // The height of the neck's narrowest place gives the head's size. It varies among adults too, so only a large
    // excess counts.
    let larger_head = neck.map(|(_, level)| (1.0 - level) / 0.133 - 1.0).filter(|&more| more > 0.22);
    m.larger_head = larger_head.map_or(m.larger_head, |more| more.min(Measurements::LARGER_HEAD.max));
    m.back_length = 0.575 * (m.nape() - m.inseam);

    let mut figure = Landmarks::of(&m.clamped());
    let [shoulder, _, wrist] = skeleton::arm(mesh, &figure);
    figure.shoulder_joint = shoulder;
    figure.wrist = wrist;
    figure.arm_direction = (figure.wrist - figure.shoulder_joint).normalize_or(Vec3::X);
    let taped = |(index, measure): (usize, &crate::scene::Measure)| {
        let length = match measure.name {
            "arm" => figure.wrist.distance(figure.shoulder_joint) + 0.014 * height,
            "inseam" | "back length" => *(measure.field)(&mut m.clone()),
            "neck" => neck?.0,
            name => ring(mesh, &figure, name)?.0.length,
        };
        // A girth that is out of range means that the tape has gone round an arm too, or round both legs.
        let is_alone = !measure.is_girth() || measure.range(height).check(100.0 * length).is_ok();
        let is_plausible = measure.name != "bust"
            || ring(mesh, &figure, "underbust").is_none_or(|under| length < 1.32 * under.0.length);
        (is_alone && is_plausible).then_some((index, length))
    };
    let known: Vec<_> = MEASURES.iter().enumerate().filter_map(taped).collect();
    Measurements { larger_head: m.larger_head, ..completed(None, height, &known) }.clamped()
}
