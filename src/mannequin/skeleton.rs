//! Finds a standing figure's joints. It builds a skeleton from them, or identifies the joints of an imported one.

use super::landmarks::{Landmarks, height_of};
use super::proportions::{ANKLE, KNEE};
use crate::geometry::mesh::TriMesh;
use crate::geometry::slice::girth;
use crate::scene::{Bone, Joint, Rig};
use glam::Vec3;

/// The distance from the wrist to the fingertips, as a share of the height.
const HAND: f32 = 0.104;

/// Joints from the trunk outwards, and where the last bone ends.
pub(super) struct Chain {
    pub joints: Vec<(Joint, Vec3)>,
    pub tip: Vec3,
}

/// The centre of the mesh's cross-section through `near`, or `near` itself if there is none within `reach`.
fn centred(mesh: &TriMesh, near: Vec3, normal: Vec3, reach: f32) -> Vec3 {
    girth(mesh, near, normal).map(|girth| girth.centre).filter(|centre| centre.distance(near) < reach).unwrap_or(near)
}

fn fingertip(mesh: &TriMesh, shoulder: Vec3, height: f32) -> Vec3 {
    let above_knees = mesh.positions.iter().filter(|position| position.y > 0.33 * height);
    let outermost = above_knees.clone().max_by(|a, b| a.x.total_cmp(&b.x)).copied().unwrap_or(shoulder);
    let hand = above_knees.filter(|position| position.distance(outermost) < 0.07 * height);
    hand.max_by(|a, b| a.distance(shoulder).total_cmp(&b.distance(shoulder))).copied().unwrap_or(outermost)
}

/// The left shoulder, elbow and wrist.
pub(super) fn arm(mesh: &TriMesh, figure: &Landmarks) -> [Vec3; 3] {
    let (height, guess) = (figure.measurements.height, figure.shoulder_joint);
    let shoulder = guess.with_z(centred(mesh, guess, Vec3::X, 0.3 * height).z.midpoint(guess.z));
    let tip = fingertip(mesh, shoulder, height);
    let way = (tip - shoulder).normalize_or(Vec3::X);
    let wrist = centred(mesh, tip - way * HAND * height, way, 0.08 * height);
    [shoulder, centred(mesh, shoulder.lerp(wrist, 0.53), way, 0.08 * height), wrist]
}

/// The spine, then the left arm and leg, then the right.
pub(super) fn chains(mesh: &TriMesh, figure: &Landmarks) -> [Chain; 5] {
    let (m, height) = (&figure.measurements, figure.measurements.height);
    let level = |x: f32, y: f32| centred(mesh, Vec3::new(x * height, y, 0.0), Vec3::Y, 0.12 * height);
    let central = |y: f32| level(0.0, y).with_x(0.0);
    let hip = central(m.inseam + 0.062 * height).with_x(level(0.06, figure.thigh_y).x.max(0.035 * height) * 0.92);
    let spine = [
        (Joint::Pelvis, hip.with_x(0.0)),
        (Joint::Waist, central(figure.waist_y - 0.02 * height)),
        (Joint::Chest, central(figure.underbust_y + 0.01 * height)),
        (Joint::Neck, central(figure.neck_y).with_y(figure.nape_y + 0.005 * height)),
    ];
    let [shoulder, elbow, wrist] = arm(mesh, figure);
    let collarbone = shoulder.with_x(0.025 * height) + Vec3::Y * 0.01 * height;
    let arm =
        [(Joint::Collarbone, collarbone), (Joint::Shoulder, shoulder), (Joint::Elbow, elbow), (Joint::Wrist, wrist)];
    let [knee, ankle] = [KNEE, ANKLE].map(|place| level(0.08, height_of(place, m)));
    let leg = [(Joint::Hip, hip), (Joint::Knee, knee), (Joint::Ankle, ankle)];
    let (finger, toe) = (fingertip(mesh, shoulder, height), ankle + Vec3::new(0.01, -0.035, 0.09) * height);
    let chain = |joints: &[(Joint, Vec3)], tip: Vec3, side: f32| {
        let mirror = Vec3::new(side, 1.0, 1.0);
        Chain { joints: joints.iter().map(|&(joint, at)| (joint, at * mirror)).collect(), tip: tip * mirror }
    };
    let crown = spine[3].1.with_y(0.97 * height);
    [
        chain(&spine, crown, 1.0),
        chain(&arm, finger, 1.0),
        chain(&leg, toe, 1.0),
        chain(&arm, finger, -1.0),
        chain(&leg, toe, -1.0),
    ]
}

pub(super) fn rig(mesh: &TriMesh, figure: &Landmarks) -> Rig {
    let (mut bones, mut ends) = (Vec::<Bone>::new(), Vec::new());
    for Chain { joints, tip } in chains(mesh, figure) {
        ends.extend(joints[1..].iter().map(|&(_, at)| at).chain([tip]));
        for (joint, at) in joints {
            let parent = match joint {
                Joint::Collarbone => Some(Joint::Chest as usize),
                Joint::Hip => Some(Joint::Pelvis as usize),
                _ => bones.len().checked_sub(1),
            };
            bones.push(Bone { parent, at, joint: Some(joint) });
        }
    }
    Rig { weights: super::weights::of(mesh, &bones, &ends, &figure.measurements), bones, clips: Vec::new() }
}

/// Identifies the joints of an imported skeleton. Bone names follow no standard, so the bones that lead to each limb's
/// tip are matched with that limb's joints, in order and by distance.
pub(super) fn name_joints(rig: &mut Rig, mesh: &TriMesh, figure: &Landmarks) {
    rig.bones.iter_mut().for_each(|bone| bone.joint = None);
    let chains = chains(mesh, figure);
    let lineage = |chain: &Chain| {
        let gap = |&vertex: &usize| mesh.positions[vertex].distance(chain.tip);
        let tip = (0..mesh.positions.len()).min_by(|a, b| gap(a).total_cmp(&gap(b)));
        let last = tip.map(|vertex| usize::from(rig.weights[vertex].bones[0]));
        std::iter::successors(last, |&bone| rig.bones[bone].parent).collect::<Vec<_>>()
    };
    let lineages = chains.each_ref().map(lineage);
    for (number, chain) in chains.iter().enumerate() {
        let is_own = |bone: &usize| number == 0 || !lineages[0].contains(bone);
        let own: Vec<usize> = lineages[number].iter().rev().copied().filter(is_own).collect();
        let joints = &chain.joints[usize::from(chain.joints[0].0 == Joint::Collarbone && own.len() < 4)..];
        // This is dynamic programming: `best[n]` is the cheapest match of the joints so far among the first n bones.
        let mut best = vec![(0.0, Vec::new()); own.len() + 1];
        for &(_, at) in joints {
            let before = std::mem::replace(&mut best, vec![(f32::INFINITY, Vec::new()); own.len() + 1]);
            for (place, &bone) in own.iter().enumerate() {
                let cost = before[place].0 + rig.bones[bone].at.distance(at);
                let taken = (cost, [&before[place].1[..], &[bone]].concat());
                best[place + 1] = if cost <= best[place].0 { taken } else { best[place].clone() };
            }
        }
        if let Some((_, bones)) = best.pop().filter(|(cost, _)| cost.is_finite()) {
            bones.into_iter().zip(joints).for_each(|(bone, &(joint, _))| rig.bones[bone].joint = Some(joint));
        }
    }
}
