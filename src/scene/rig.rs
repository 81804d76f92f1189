//! A body's skeleton, the skin's weights on it, and poses.

use crate::error::{Result, ensure};
use crate::geometry::mesh::TriMesh;
use bytemuck::{Pod, Zeroable};
use glam::{Quat, Vec3, Vec4};
use rayon::prelude::*;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Rig {
    /// Each bone comes after its parent.
    pub bones: Vec<Bone>,
    /// The skinning weights of each vertex.
    pub weights: Vec<Weights>,
    /// An avatar's own animations.
    pub clips: Vec<Clip>,
}

/// `Eq` holds because a valid scene has no NaN. It lets `Arc` skip comparing contents when the pointers are equal.
impl Eq for Rig {}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Bone {
    pub parent: Option<usize>,
    /// The position of the bone's pivot in the rest pose.
    pub at: Vec3,
    pub joint: Option<Joint>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Joint {
    Pelvis,
    Waist,
    Chest,
    Neck,
    Collarbone,
    Shoulder,
    Elbow,
    Wrist,
    Hip,
    Knee,
    Ankle,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
pub(crate) struct Weights {
    /// Indices of the bones, in order of decreasing weight.
    pub bones: [u16; 4],
    pub shares: [u8; 4],
}

/// A rigid transform: a rotation about the origin, stored as a quaternion, and then a translation.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
pub(crate) struct Rigid(pub(super) [f32; 4], pub(super) Vec3);

/// The transform of each bone about its own pivot, in the axes of the rest pose. An empty list is the rest pose.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Pose {
    pub is_seated: bool,
    pub bones: Vec<Rigid>,
}

/// A looping animation, sampled at [`Clip::FRAMES_A_SECOND`].
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Clip {
    pub name: String,
    pub frames: Vec<Pose>,
}

/// The pose or animation that the body moves to in the next simulation.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Goal {
    Pose(Pose),
    Walk,
    Clip(usize),
}

impl Joint {
    pub fn is_paired(self) -> bool {
        !matches!(self, Self::Pelvis | Self::Waist | Self::Chest | Self::Neck)
    }
}

impl Bone {
    #[cfg(feature = "app")]
    pub fn name(&self) -> Option<String> {
        let (joint, side) = (self.joint?, if self.at.x > 0.0 { "Left" } else { "Right" });
        let name = format!("{joint:?}");
        Some(if joint.is_paired() { format!("{side} {}", name.to_lowercase()) } else { name })
    }
}

impl Weights {
    /// Keeps the four largest weights, and normalises them to a sum of about 255.
    pub fn new(all: impl Iterator<Item = (usize, f32)>) -> Self {
        let mut all: Vec<_> = all.filter(|&(_, share)| share > 0.0).collect();
        all.sort_by(|a, b| b.1.total_cmp(&a.1));
        all.resize(4, (0, 0.0));
        let sum = all.iter().map(|&(_, share)| share).sum::<f32>();
        let mut shares = std::array::from_fn(|k| (255.0 * all[k].1 / sum).round() as u8);
        shares[0] = shares[0].max(1);
        Self { bones: std::array::from_fn(|k| all[k].0 as u16), shares }
    }
}

impl Rigid {
    pub const IDENTITY: Self = Self([0.0, 0.0, 0.0, 1.0], Vec3::ZERO);

    pub fn new(turn: Quat, shift: Vec3) -> Self {
        Self(turn.normalize().to_array(), shift)
    }

    pub fn turn(self) -> Quat {
        Quat::from_array(self.0)
    }

    pub fn shift(self) -> Vec3 {
        self.1
    }

    pub fn apply(self, point: Vec3) -> Vec3 {
        self.turn() * point + self.1
    }
}

impl Pose {
    pub fn bone(&self, index: usize) -> Rigid {
        self.bones.get(index).copied().unwrap_or(Rigid::IDENTITY)
    }

    pub fn set(&mut self, index: usize, own: Rigid) {
        self.bones.resize(self.bones.len().max(index + 1), Rigid::IDENTITY);
        self.bones[index] = own;
    }

    pub fn is_rest(&self) -> bool {
        self.bones.is_empty()
    }

    /// The rest pose if this differs from it only by rounding, and otherwise this pose.
    pub fn simplified(self) -> Self {
        let is_still = |bone: &Rigid| bone.turn().xyz().length() < 1e-3 && bone.1.length() < 1e-3;
        if self.bones.iter().all(is_still) { Self::default() } else { self }
    }

    pub fn blend(&self, other: &Self, share: f32) -> Self {
        let bone = |index: usize| {
            let (from, to) = (self.bone(index), other.bone(index));
            Rigid::new(from.turn().slerp(to.turn(), share), from.1.lerp(to.1, share))
        };
        let bones = (0..self.bones.len().max(other.bones.len())).map(bone).collect();
        Self { is_seated: self.is_seated && other.is_seated, bones }
    }

    pub(super) fn validate(&self, rig: Option<&Rig>) -> Result<()> {
        ensure!(rig.is_some() || self.is_rest(), "it has no skeleton, so it cannot be posed");
        let is_sound = |bone: &Rigid| bone.turn().is_normalized() && bone.1.length() < super::PLACE.max;
        ensure!(self.bones.iter().all(is_sound), "a pose is damaged");
        Ok(())
    }
}

impl Clip {
    pub const FRAMES_A_SECOND: f32 = 30.0;

    pub fn seconds(&self) -> f32 {
        self.frames.len() as f32 / Self::FRAMES_A_SECOND
    }

    pub fn at(&self, seconds: f32) -> Pose {
        let (place, count) = (seconds * Self::FRAMES_A_SECOND, self.frames.len());
        self.frames[place as usize % count].blend(&self.frames[(place as usize + 1) % count], place.fract())
    }
}

impl Rig {
    pub const MAX_BONES: usize = 1024;

    /// `side` is 1 for the figure's left, and -1 for its right.
    pub fn find(&self, joint: Joint, side: f32) -> Option<usize> {
        self.bones.iter().position(|bone| bone.joint == Some(joint) && (!joint.is_paired() || bone.at.x * side > 0.0))
    }

    /// The skinning transform of each bone, from the rest pose to `pose`.
    pub fn moves(&self, pose: &Pose) -> Vec<Rigid> {
        let mut moves: Vec<Rigid> = Vec::with_capacity(self.bones.len());
        for (index, bone) in self.bones.iter().enumerate() {
            let (parent, own) = (bone.parent.map_or(Rigid::IDENTITY, |parent| moves[parent]), pose.bone(index));
            moves.push(Rigid::new(parent.turn() * own.turn(), parent.apply(bone.at + own.1 - own.turn() * bone.at)));
        }
        moves
    }

    pub fn joints(&self, pose: &Pose) -> Vec<Vec3> {
        self.bones.iter().zip(self.moves(pose)).map(|(bone, moved)| moved.apply(bone.at)).collect()
    }

    /// Returns a function from a vertex's index and rest position to its posed position. Dual quaternions preserve the
    /// volume of a bent joint: Kavan et al., "Geometric Skinning with Approximate Dual Quaternion Blending".
    pub fn skinner(&self, pose: &Pose) -> impl Fn(usize, Vec3) -> Vec3 + Sync + use<'_> {
        let by_weights = self.skinner_by_weights(pose);
        move |vertex, position| by_weights(self.weights[vertex], position)
    }

    /// As [`Self::skinner`], for a point that is not a vertex.
    pub fn skinner_by_weights(&self, pose: &Pose) -> impl Fn(Weights, Vec3) -> Vec3 + Sync + use<> {
        let dual =
            |moved: Rigid| (Vec4::from(moved.0), Vec4::from(Quat::from_vec4(moved.1.extend(0.0)) * moved.turn()));
        let duals: Vec<(Vec4, Vec4)> = self.moves(pose).into_iter().map(dual).collect();
        move |Weights { bones, shares }, position| {
            let (mut real, mut dual) = (Vec4::ZERO, Vec4::ZERO);
            for (own, share) in bones.map(|bone| duals[usize::from(bone)]).into_iter().zip(shares) {
                let share = f32::from(share).copysign(own.0.dot(duals[usize::from(bones[0])].0));
                real += share * own.0;
                dual += share * own.1;
            }
            let [turn, dual] = [real, dual].map(|part| Quat::from_vec4(part / real.length()));
            turn * position + (dual * turn.conjugate()).xyz()
        }
    }

    pub fn skin(&self, rest: &[Vec3], pose: &Pose) -> Vec<Vec3> {
        let skinner = self.skinner(pose);
        rest.par_iter().enumerate().with_min_len(4096).map(|(vertex, &position)| skinner(vertex, position)).collect()
    }

    pub(super) fn validate(&self, mesh: &TriMesh) -> Result<()> {
        let count = self.bones.len();
        let is_in_order = |(index, bone): (usize, &Bone)| bone.parent < Some(index) && bone.at.length() < 100.0;
        let is_sound = |own: &Weights| own.shares[0] > 0 && own.bones.iter().all(|&bone| usize::from(bone) < count);
        ensure!(
            count <= Self::MAX_BONES
                && self.bones.iter().enumerate().all(is_in_order)
                && self.weights.len() == mesh.positions.len()
                && self.weights.iter().all(is_sound)
                && self.clips.iter().all(|clip| !clip.frames.is_empty()),
            "its skeleton is damaged"
        );
        self.clips.iter().flat_map(|clip| &clip.frames).try_for_each(|frame| frame.validate(Some(self)))
    }
}
