//! The named poses and the walk. Each says which way the limbs point, so it suits any figure however it was modelled.

use crate::error::{Error, Result, bail};
use crate::scene::Joint::{self, Ankle, Chest, Collarbone, Elbow, Hip, Knee, Neck, Pelvis, Shoulder, Wrist};
use crate::scene::{Body, Clip, Goal, Pose, Rig, Rigid};
use glam::{Quat, Vec3, vec3};
use std::f32::consts::TAU;

/// Each pose's name on the command line, and its title. The last is an animation.
pub(crate) const POSES: [(&str, &str); 11] = [
    ("a", "A-pose"),
    ("t", "T-pose"),
    ("arms-down", "Arms down"),
    ("arms-up", "Arms up"),
    ("hands-on-hips", "Hands on hips"),
    ("relaxed", "Relaxed"),
    ("hand-on-hip", "Hand on hip"),
    ("runway", "Runway"),
    ("stride", "Stride"),
    ("seated", "Seated"),
    ("walk", "Walk"),
];
/// The sign of x on the figure's left, and on its right.
const SIDES: [f32; 2] = [1.0, -1.0];
/// The frames in one walk cycle, which is two steps.
const WALK_FRAMES: usize = 40;
/// The gap between the trunk and the bone of a hanging arm, as a share of the height. It leaves room for a coat.
const ARM_CLEARANCE: f32 = 0.042;
/// The least degrees between an arm and straight down. Any less pinches the cloth under the arm.
const LEAST_ARM_ANGLE: f32 = 14.0;

/// A pose by its name or title, or one of the body's own animations.
pub(crate) fn named(body: &Body, name: &str) -> Result<Goal> {
    let mut figure = Poser::new(body).ok_or_else(|| Error::new(format!("{} has no limbs to pose", body.name)))?;
    let plain = |name: &str| name.to_lowercase().replace(['-', '_', ' '], "");
    if let Some(clip) = figure.rig.clips.iter().position(|clip| plain(&clip.name) == plain(name)) {
        return Ok(Goal::Clip(clip));
    }
    match POSES.iter().find(|known| [known.0, known.1].map(plain).contains(&plain(name))).map(|known| known.0) {
        Some("a") => figure.spread_arms(45.0),
        Some("t") => figure.spread_arms(90.0),
        Some("arms-down") => figure.hang_arms(0.0),
        Some("arms-up") => figure.spread_arms(140.0),
        Some("hands-on-hips") => SIDES.into_iter().for_each(|side| figure.rest_hand_on_hip(side)),
        Some("relaxed") => figure.stand_on_one_leg(-1.0, vec3(0.03, 0.0, 0.04)),
        Some("hand-on-hip") => {
            figure.stand_on_one_leg(1.0, vec3(0.045, 0.0, 0.02));
            figure.rest_hand_on_hip(1.0);
        }
        Some("runway") => figure.stand_on_one_leg(1.0, vec3(-0.012, 0.0, 0.11)),
        Some("stride") => figure.step(0.0),
        Some("seated") => figure.sit(),
        Some(_) => return Ok(Goal::Walk),
        None => {
            let known = POSES.iter().map(|pose| pose.0).chain(figure.rig.clips.iter().map(|clip| &*clip.name));
            bail!("there is no pose called \"{name}\"; choose from {}", known.collect::<Vec<_>>().join(", "))
        }
    }
    Ok(Goal::Pose(figure.grounded()))
}

pub(super) fn walk(body: &Body) -> Option<Clip> {
    let standing = Poser::new(body)?;
    let frame = |frame: usize| {
        let mut figure = standing.clone();
        figure.step(frame as f32 / WALK_FRAMES as f32);
        figure.grounded()
    };
    Some(Clip { name: "Walk".to_owned(), frames: (0..WALK_FRAMES).map(frame).collect() })
}

/// The pose in which a body's limbs point as another's do.
pub(crate) fn like(body: &Body, other: &Body) -> Option<Pose> {
    let (mut figure, model) = (Poser::new(body)?, Poser { pose: other.pose.clone(), ..Poser::new(other)? });
    let skeleton = |rig: &Rig| rig.bones.iter().map(|bone| bone.joint).collect::<Vec<_>>();
    if body.standing.is_none() && other.standing.is_none() && skeleton(figure.rig) == skeleton(model.rig) {
        figure.pose = model.pose;
        return Some(figure.grounded());
    }
    let limbs =
        SIDES.map(|side| [(Shoulder, Elbow, side), (Elbow, Wrist, side), (Hip, Knee, side), (Knee, Ankle, side)]);
    let is_alike = |&(from, to, side): &_| {
        figure
            .direction(from, to, side)
            .zip(model.direction(from, to, side))
            .is_none_or(|(own, other)| own.dot(other) > 0.97)
    };
    if !limbs.as_flattened().iter().all(is_alike) {
        for &(from, to, side) in limbs.as_flattened() {
            if let Some(way) = model.direction(from, to, side) {
                figure.aim(from, to, side, way);
            }
        }
    }
    figure.pose.is_seated = model.pose.is_seated;
    Some(figure.grounded())
}

/// A body that is being posed.
#[derive(Clone)]
pub(crate) struct Poser<'a> {
    rig: &'a Rig,
    pub pose: Pose,
    /// A sample of the feet's vertices, as indices and rest positions.
    soles: Vec<(usize, Vec3)>,
    /// The half width of the trunk and legs, without the arms, in each fiftieth of the height.
    half_widths: [f32; 50],
    height: f32,
}

/// The direction of a limb that is swung from straight down by `out` degrees to one side and `forward` degrees
/// forwards.
fn hanging(side: f32, out: f32, forward: f32) -> Vec3 {
    let (out, forward) = (out.to_radians(), forward.to_radians());
    vec3(side * out.sin(), -out.cos() * forward.cos(), out.cos() * forward.sin())
}

impl<'a> Poser<'a> {
    pub fn new(body: &'a Body) -> Option<Self> {
        let (rig, height, mut half_widths) = (body.rig.as_deref()?, body.rest.bounds().max.y, [0.0_f32; 50]);
        let mut is_arm = Vec::new();
        for bone in &rig.bones {
            is_arm.push(bone.joint == Some(Shoulder) || bone.parent.is_some_and(|parent| is_arm[parent]));
        }
        for (position, _) in
            body.rest.positions.iter().zip(&rig.weights).filter(|(_, own)| !is_arm[usize::from(own.bones[0])])
        {
            let width = &mut half_widths[((50.0 * position.y / height) as usize).min(49)];
            *width = width.max(position.x.abs());
        }
        let soles = body.rest.positions.iter().copied().enumerate().filter(|(_, at)| at.y < 0.04 * height);
        let soles: Vec<_> = soles.clone().step_by(soles.count().div_ceil(400).max(1)).collect();
        let mut figure = Self { rig, pose: Pose::default(), soles, half_widths, height };
        figure.turn_feet_down(super::heels::pitch(body, body.styling.heel));
        Some(figure)
    }

    pub(super) fn turn_feet_down(&mut self, radians: f32) {
        for bone in SIDES.into_iter().filter_map(|side| self.rig.find(Ankle, side)).filter(|_| radians != 0.0) {
            let own = self.pose.bone(bone);
            self.pose.set(bone, Rigid::new(own.turn() * Quat::from_rotation_x(radians), own.shift()));
        }
    }

    fn at(&self, joint: Joint, side: f32) -> Option<Vec3> {
        Some(self.rig.joints(&self.pose)[self.rig.find(joint, side)?])
    }

    /// The unit vector from one joint to another, in the current pose.
    fn direction(&self, from: Joint, to: Joint, side: f32) -> Option<Vec3> {
        (self.at(to, side)? - self.at(from, side)?).try_normalize()
    }

    /// Rotates a bone about its joint. `turn` is in world space.
    pub fn turn_bone(&mut self, bone: usize, turn: Quat) {
        let parent =
            self.rig.bones[bone].parent.map_or(Quat::IDENTITY, |parent| self.rig.moves(&self.pose)[parent].turn());
        let own = self.pose.bone(bone);
        self.pose.set(bone, Rigid::new(parent.inverse() * turn * parent * own.turn(), own.shift()));
    }

    /// Turns the same bone on the other side to match.
    #[cfg(feature = "app")]
    pub fn mirror(&mut self, bone: usize) {
        let (own, turn) = (self.rig.bones[bone], self.pose.bone(bone).turn());
        let twin = own.joint.filter(|joint| joint.is_paired()).and_then(|joint| self.rig.find(joint, -own.at.x));
        if let Some(twin) = twin {
            let turn = Quat::from_xyzw(turn.x, -turn.y, -turn.z, turn.w);
            self.pose.set(twin, Rigid::new(turn, self.pose.bone(twin).shift()));
        }
    }

    fn turn(&mut self, joint: Joint, side: f32, axis: Vec3, degrees: f32) {
        let turn = Quat::from_axis_angle(axis, degrees.to_radians());
        if let Some(bone) = self.rig.find(joint, side) {
            self.turn_bone(bone, turn);
        }
    }

    /// Rotates the bone at `from` so that the joint `to` lies in the direction `way` from it.
    fn aim(&mut self, from: Joint, to: Joint, side: f32, way: Vec3) {
        if let Some((bone, now)) = self.rig.find(from, side).zip(self.direction(from, to, side)) {
            self.turn_bone(bone, Quat::from_rotation_arc(now, way.normalize()));
        }
    }

    /// The pose, shifted vertically so that its lowest sole is at the height of the soles at rest.
    pub fn grounded(&self) -> Pose {
        let (skinner, mut pose) = (self.rig.skinner(&self.pose), self.pose.clone());
        let lowest = |heights: &mut dyn Iterator<Item = f32>| heights.reduce(f32::min).unwrap_or_default();
        let rise = lowest(&mut self.soles.iter().map(|sole| sole.1.y))
            - lowest(&mut self.soles.iter().map(|&(vertex, at)| skinner(vertex, at).y));
        for root in (0..self.rig.bones.len()).filter(|&bone| self.rig.bones[bone].parent.is_none() && rise.abs() > 1e-4)
        {
            pose.set(root, Rigid::new(pose.bone(root).turn(), pose.bone(root).shift() + Vec3::Y * rise));
        }
        pose
    }

    /// Raises the arms sideways to `degrees` from straight down. An arm that was modelled nearly so is left as it is.
    fn spread_arms(&mut self, degrees: f32) {
        for side in SIDES {
            let wanted = hanging(side, degrees, 0.0);
            if self.direction(Shoulder, Wrist, side).is_some_and(|way| way.with_z(0.0).angle_between(wanted) > 0.1) {
                self.turn(Collarbone, side, Vec3::Z * side, 0.36 * (degrees - 55.0).max(0.0));
                self.aim(Shoulder, Elbow, side, wanted + Vec3::Z * 0.003 * degrees * f32::from(degrees > 90.0) / 2.0);
                self.aim(Elbow, Wrist, side, wanted + Vec3::Z * 0.14);
            }
        }
    }

    /// The degrees from straight down at which an arm clears the hips.
    fn clearance(&self) -> f32 {
        let shoulder = self.rig.find(Shoulder, 1.0).map_or(Vec3::ZERO, |bone| self.rig.bones[bone].at) / self.height;
        let angle = |(level, width): (usize, &f32)| {
            let drop = shoulder.y - (level as f32 + 0.5) / 50.0;
            (0.15..0.42)
                .contains(&drop)
                .then(|| (width / self.height + ARM_CLEARANCE - shoulder.x).atan2(drop).to_degrees())
        };
        self.half_widths.iter().enumerate().filter_map(angle).fold(LEAST_ARM_ANGLE, f32::max)
    }

    /// Hangs the arms beside the body, with the left swung forwards by `swing` degrees and the right as far back.
    fn hang_arms(&mut self, swing: f32) {
        for side in SIDES {
            self.aim(Shoulder, Elbow, side, hanging(side, self.clearance(), side * swing - 2.0));
            self.aim(Elbow, Wrist, side, hanging(side, self.clearance() - 1.0, 1.3 * side * swing + 14.0));
        }
    }

    /// Two-bone inverse kinematics: bends a limb so that its last joint is at `target`, with the middle one towards `pole`.
    fn reach(&mut self, limb: [Joint; 3], side: f32, target: Vec3, pole: Vec3) {
        let [Some(root), Some(middle), Some(end)] = limb.map(|joint| self.at(joint, side)) else {
            return;
        };
        let (upper, lower, (way, span)) =
            (root.distance(middle), middle.distance(end), (target - root).normalize_and_length());
        let along = ((upper * upper - lower * lower + span * span) / (2.0 * span)).clamp(-upper, upper);
        let bent = way * along + pole.reject_from_normalized(way).normalize() * (upper * upper - along * along).sqrt();
        self.aim(limb[0], limb[1], side, bent);
        self.aim(limb[1], limb[2], side, target - root - bent);
    }

    fn rest_hand_on_hip(&mut self, side: f32) {
        let (Some(hip), Some(pelvis)) = (self.rig.find(Hip, 1.0), self.rig.find(Pelvis, 0.0)) else { return };
        let (hip, width) = (self.rig.bones[hip].at, self.half_widths[28].max(self.half_widths[29]));
        let beside =
            vec3(side * (width + 0.032 * self.height), hip.y + 0.075 * self.height, hip.z - 0.005 * self.height);
        let target = self.rig.moves(&self.pose)[pelvis].apply(beside);
        self.reach([Shoulder, Elbow, Wrist], side, target, vec3(side, 0.0, -0.35));
        if let Some((bone, forearm)) = self.rig.find(Wrist, side).zip(self.direction(Elbow, Wrist, side)) {
            self.turn_bone(bone, Quat::from_rotation_arc(forearm, vec3(-0.06 * side, -0.8, 0.6).normalize()));
        }
    }

    /// Contrapposto: the weight is on the leg of this side, its hip rises, and the shoulders tilt the other way. The free
    /// foot is moved outwards and forwards by `step`, in heights.
    fn stand_on_one_leg(&mut self, side: f32, step: Vec3) {
        let foot =
            |figure: &Self, side: f32| Some(figure.rig.moves(&figure.pose)[figure.rig.find(Ankle, side)?].turn());
        let before = [side, -side].map(|side| foot(self, side).zip(self.at(Ankle, side)));
        let [Some((standing_turn, standing)), Some((free_turn, free))] = before else { return };
        for (joint, roll, yaw) in
            [(Pelvis, 6.5, 5.0), (Joint::Waist, -6.0, 0.0), (Chest, -4.0, -8.0), (Neck, 5.0, 11.0)]
        {
            self.turn(joint, 0.0, Vec3::Z, side * roll);
            self.turn(joint, 0.0, Vec3::Y, side * yaw);
        }
        let under = standing - vec3(0.042 * side, 0.0, 0.3 * step.z) * self.height;
        if let Some(hip) = self.at(Hip, side) {
            self.aim(Hip, Ankle, side, under - hip);
        }
        let level = self.at(Ankle, side).map_or(free.y, |ankle| ankle.y);
        let target = free.with_y(level) + vec3(-side * (0.02 + step.x), 0.0, 0.7 * step.z) * self.height;
        self.reach([Hip, Knee, Ankle], -side, target, vec3(-0.1 * side, 0.0, 1.0));
        for (side, flat, out) in [(side, standing_turn, 0.06), (-side, free_turn, 0.25)] {
            if let Some((bone, now)) = self.rig.find(Ankle, side).zip(foot(self, side)) {
                self.turn_bone(bone, Quat::from_rotation_y(side * out) * flat * now.inverse());
            }
        }
        for (side, wider, forward) in [(side, 2.5, 0.0), (-side, 0.5, -4.0)] {
            self.aim(Shoulder, Elbow, side, hanging(side, self.clearance() + wider, forward - 3.0));
            self.aim(Elbow, Wrist, side, hanging(side, self.clearance() + wider - 5.0, forward + 16.0));
        }
    }

    /// Swings the thigh and the shin forwards, and the toes down, each by its own number of degrees.
    fn place_leg(&mut self, side: f32, [thigh, shin, foot]: [f32; 3]) {
        self.turn(Hip, side, Vec3::X, -thigh);
        self.turn(Knee, side, Vec3::X, thigh - shin);
        self.turn(Ankle, side, Vec3::X, shin + foot);
    }

    /// Poses one moment of the walk cycle. At `phase` 0 the left heel strikes, and at 1 it does so again.
    fn step(&mut self, phase: f32) {
        let swing = (TAU * phase).cos();
        self.turn(Pelvis, 0.0, Vec3::Y, -4.0 * swing);
        self.turn(Chest, 0.0, Vec3::Y, 7.0 * swing);
        for side in SIDES {
            let own = phase + (1.0 - side) / 4.0;
            let around = |at: f32, sharpness: f32| (sharpness * ((TAU * (own - at)).cos() - 1.0)).exp();
            let thigh = 7.0 + 15.0 * (TAU * (own + 0.04)).cos();
            let knee = 9.0 * around(0.15, 5.0) + 48.0 * around(0.72, 3.0);
            self.place_leg(side, [thigh, thigh - knee, 36.0 * around(0.65, 3.5) - 13.0 * around(0.98, 7.0)]);
        }
        self.hang_arms(-13.0 * swing);
    }

    fn sit(&mut self) {
        self.turn(Pelvis, 0.0, Vec3::X, -12.0);
        self.turn(Joint::Waist, 0.0, Vec3::X, 13.0);
        for side in SIDES {
            self.place_leg(side, [66.0, -6.0, 12.0]);
            self.aim(Shoulder, Elbow, side, hanging(side, self.clearance() + 2.0, 14.0));
            self.aim(Elbow, Wrist, side, hanging(side, -6.0, 70.0));
        }
        self.pose.is_seated = true;
    }
}
