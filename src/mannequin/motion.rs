//! Takes a body from its pose to its goal, slowly enough for cloth to follow.

use super::poses::{self, Poser};
use crate::scene::{Body, Clip, Goal, Joint, Pose, Rig, Rigid};

/// The mean speed, in m/s, of the joint that has furthest to go. A faster body may pass through the cloth.
const SPEED: f32 = 0.7;
/// The shortest time that a change to a still pose takes.
const LEAST_SECONDS: f32 = 0.3;
/// An animation whose pelvis ends more than this many metres from where it started has its root motion removed.
const MAX_DRIFT: f32 = 0.15;

pub(crate) struct Motion {
    from: Pose,
    to: Pose,
    /// The seconds that the move from `from` to `to` takes.
    lead_in: f32,
    /// The animation that plays after the lead-in, and the time within it of the pose `to`.
    clip: Option<(Clip, f32)>,
    /// Whether the feet are kept on the floor during the lead-in.
    is_grounded: bool,
    time: f32,
}

/// How long it takes to move from one pose to another.
fn seconds_between(rig: &Rig, from: &Pose, to: &Pose) -> f32 {
    let (before, after) = (rig.joints(from), rig.joints(to));
    let furthest = before.iter().zip(after).map(|(from, to)| from.distance(to)).fold(0.0, f32::max);
    let turn = |bone: usize| from.bone(bone).turn().angle_between(to.bone(bone).turn());
    (furthest / SPEED).max(0.5 * (0..rig.bones.len()).map(turn).fold(0.0, f32::max))
}

/// Removes each animation's horizontal root motion, and blends it back to its first frame if it does not end there.
pub(super) fn loop_in_place(rig: &mut Rig) {
    let pelvis = rig.find(Joint::Pelvis, 0.0).unwrap_or(0);
    for index in 0..rig.clips.len() {
        let mut frames = std::mem::take(&mut rig.clips[index].frames);
        let (last, place) = (frames.len() - 1, |frame: &Pose| rig.joints(frame)[pelvis].with_y(0.0));
        let drift = place(&frames[last]) - place(&frames[0]);
        for (number, frame) in frames.iter_mut().enumerate().filter(|_| drift.length() > MAX_DRIFT) {
            for root in (0..rig.bones.len()).filter(|&bone| rig.bones[bone].parent.is_none()) {
                let own = frame.bone(root);
                frame.set(root, Rigid::new(own.turn(), own.shift() - drift * number as f32 / last as f32));
            }
        }
        // An exporter leaves the last frame out of a loop, or repeats the first.
        let count = (seconds_between(rig, &frames[last], &frames[0]).min(3.0) * Clip::FRAMES_A_SECOND) as usize;
        let back = |step: usize| frames[last].blend(&frames[0], step as f32 / count as f32);
        let back: Vec<Pose> = (1..count).filter(|_| count > 5).map(back).collect();
        frames.truncate((last + usize::from(count > 0)).max(1));
        rig.clips[index].frames = [frames, back].concat();
    }
}

/// Moves a body straight to its goal, without simulating cloth. If the goal is an animation, it plays `cycles` loops.
pub(crate) fn play_out(body: &mut Body, cycles: f32) {
    if let Some(mut motion) = body.goal.take().and_then(|goal| Motion::new(body, &goal)) {
        motion.advance(body, motion.seconds(cycles));
    }
}

impl Motion {
    pub fn new(body: &Body, goal: &Goal) -> Option<Self> {
        let (rig, from) = (body.rig.as_deref()?, body.pose.clone());
        let entered = |clip: Clip| {
            let frames = clip.frames.iter().map(|frame| seconds_between(rig, &from, frame)).enumerate();
            let nearest = frames.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(frame, _)| frame);
            (clip.frames[nearest].clone(), Some((clip, nearest as f32 / Clip::FRAMES_A_SECOND)))
        };
        let (to, clip) = match goal {
            Goal::Pose(pose) => (pose.clone(), None),
            Goal::Walk => entered(poses::walk(body)?),
            &Goal::Clip(clip) => entered(rig.clips.get(clip)?.clone()),
        };
        let lead_in = seconds_between(rig, &from, &to).max(if clip.is_some() { 0.02 } else { LEAST_SECONDS });
        Some(Self { from, to, lead_in, clip, is_grounded: !matches!(goal, Goal::Clip(_)), time: 0.0 })
    }

    pub fn advance(&mut self, body: &mut Body, seconds: f32) {
        self.time += seconds;
        let share = self.time / self.lead_in;
        let pose = match &self.clip {
            _ if share < 1.0 => {
                let between = self.from.blend(&self.to, share * share * (3.0 - 2.0 * share));
                match Poser::new(body).filter(|_| self.is_grounded) {
                    Some(mut figure) => {
                        figure.pose = between;
                        figure.grounded()
                    }
                    None => between,
                }
            }
            Some((clip, start)) => clip.at(start + self.time - self.lead_in),
            None => self.to.clone(),
        };
        body.set_pose(pose);
    }

    /// Whether the body has reached its pose, or has played `cycles` loops of its animation.
    pub fn is_over(&self, cycles: f32) -> bool {
        self.time >= self.seconds(cycles)
    }

    fn seconds(&self, cycles: f32) -> f32 {
        self.lead_in + self.clip.as_ref().map_or(0.0, |(clip, _)| cycles * clip.seconds())
    }

    pub fn is_a_loop(&self) -> bool {
        self.clip.is_some()
    }
}
