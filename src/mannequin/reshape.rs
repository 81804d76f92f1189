//! Builds the space warp that carries cloth from around one body to around another.

use super::landmarks::Landmarks;
use super::skeleton::chains;
use crate::geometry::mesh::pick;
use crate::geometry::rbf::SpaceMap;
use crate::geometry::tree::Tree;
use crate::scene::{Body, Joint};
use glam::{Mat3, Quat, Vec3};
use std::f32::consts::TAU;

/// Metres from the skin to a second layer of control points, which keeps loose cloth equally far from both bodies.
const SHELL: f32 = 0.05;

/// A position on the skin and its outward normal, first at rest and then as posed.
type SkinSample = [(Vec3, Vec3); 2];

/// Samples the skin by casting rings of rays from the skeleton, so that the lists of any two figures correspond. An
/// entry is `None` if its ray meets no skin within reach.
fn skin_samples(body: &Body) -> Vec<Option<SkinSample>> {
    let (figure, mesh) = (Landmarks::of_body(Some(body)), &*body.rest);
    let (m, tree) = (figure.measurements, Tree::new(&mesh.positions, &mesh.triangles, 0..mesh.triangles.len()));
    let cast = |from: Vec3, way: Vec3, reach: f32| {
        let mut met = Vec::new();
        tree.crossings(from, way * reach, |crossing| met.push(crossing));
        let first = met.into_iter().min_by(|a, b| a.along.total_cmp(&b.along))?;
        Some([mesh, &*body.mesh].map(|mesh| {
            let [a, b, c] = pick(&mesh.positions, mesh.triangles[first.triangle]);
            (Mat3::from_cols(a, b, c) * first.weights, (b - a).cross(c - a).normalize_or_zero())
        }))
    };
    let mut skin_samples = Vec::new();
    let mut ring = |centre: Vec3, axis: Vec3, count: u8, girth: f32| {
        let front = Vec3::Z.reject_from_normalized(axis).normalize_or(Vec3::Y);
        let ways = (0..count).map(|step| Quat::from_axis_angle(axis, TAU * f32::from(step) / f32::from(count)) * front);
        skin_samples.extend(ways.map(|way| cast(centre, way, 0.24 * girth)));
    };
    let [spine, limbs @ ..] = chains(mesh, &figure);
    let (depth, shoulder) = (spine.joints[1].1.z, figure.shoulder_joint);
    let between = |a: f32, b: f32| a.midpoint(b);
    let Landmarks { hip_y, waist_y, underbust_y, bust_y, .. } = figure;
    for y in [hip_y, between(hip_y, waist_y), waist_y, underbust_y, bust_y, between(bust_y, shoulder.y), shoulder.y] {
        ring(Vec3::new(0.0, y, depth), Vec3::Y, 12, m.hip.max(m.bust) * if y > bust_y { 0.8 } else { 1.0 });
    }
    ring(spine.joints[3].1.with_y(figure.neck_y), Vec3::Y, 6, 1.3 * m.neck);
    ring(spine.tip - Vec3::Y * 0.03 * m.height, Vec3::Y, 4, 0.5 * m.height);
    for limb in limbs.iter().filter(|_| !m.is_form) {
        for pair in limb.joints.windows(2).filter(|pair| pair[0].0 != Joint::Collarbone) {
            let (from, to, is_first) = (pair[0].1, pair[1].1, matches!(pair[0].0, Joint::Shoulder | Joint::Hip));
            for share in if is_first { [0.45, 0.7, 1.0] } else { [0.3, 0.65, 0.97] } {
                ring(from.lerp(to, share), (to - from).normalize_or(Vec3::Y), 6, m.thigh);
            }
        }
    }
    let tops =
        [-1.0, -0.55, 0.55, 1.0].map(|share| cast(shoulder.with_x(share * shoulder.x), Vec3::Y, 0.07 * m.height));
    let crotch = cast(spine.joints[0].1, Vec3::NEG_Y, 0.1 * m.height).filter(|_| !m.is_form);
    [&tops[..], &[crotch], &skin_samples].concat()
}

/// The warps from around one body to around the other: first with both at rest, and then with both as posed.
pub(crate) fn between(from: &Body, to: &Body) -> [SpaceMap; 2] {
    let (before, after) = rayon::join(|| skin_samples(from), || skin_samples(to));
    let both: Vec<(SkinSample, SkinSample)> =
        before.into_iter().zip(after).filter_map(|(from, to)| from.zip(to)).collect();
    let map = |state: usize| {
        let on_skin = both.iter().map(|(from, to)| [from[state].0, to[state].0]);
        // The second layer is only at the front and back, where no other limb is in the way.
        let is_clear = |(from, _): &&(SkinSample, SkinSample)| from[0].1.z.abs() > 0.8;
        let off_skin = both
            .iter()
            .filter(is_clear)
            .map(|(from, to)| [from, to].map(|sample| sample[state].0 + SHELL * from[state].1));
        // Fixed points on the floor keep the warp from pushing long hems through it.
        let floor = [Vec3::X, Vec3::Z, Vec3::NEG_X, Vec3::NEG_Z].map(|way| [0.6 * way; 2]);
        SpaceMap::new(&on_skin.chain(off_skin).chain(floor).collect::<Vec<_>>())
    };
    rayon::join(|| map(0), || map(1)).into()
}
