//! Samples the keyframes of one glTF animation. Scale and morph target channels are ignored.

use super::data::File;
use super::nodes::transform_of;
use crate::error::{Result, ensure};
use glam::{Mat4, Quat, Vec4};
use gltf::json::animation::{Interpolation, Property};
use gltf::json::validation::Checked::Valid;
use gltf::json::{Animation, Index, Node};
use std::collections::HashMap;

struct Track {
    times: Vec<f32>,
    values: Vec<Vec4>,
    interpolation: Interpolation,
}

/// An animation's tracks, keyed by node index and by whether the track is a rotation (or else a translation).
pub(super) struct Tracks {
    all: HashMap<(usize, bool), Track>,
    /// The times of the first and last keyframes, in seconds.
    span: [f32; 2],
}

pub(super) fn name_of(file: &File, animation: usize) -> Option<String> {
    file.document["animations"][animation]["name"].as_str().filter(|name| !name.trim().is_empty()).map(str::to_owned)
}

impl Track {
    fn at(&self, time: f32, is_rotation: bool) -> Vec4 {
        let next = self.times.partition_point(|&key| key <= time).min(self.times.len() - 1);
        let (last, values) = (next.saturating_sub(1), &self.values);
        let span = (self.times[next] - self.times[last]).max(1e-9);
        let t = ((time - self.times[last]) / span).clamp(0.0, 1.0);
        match self.interpolation {
            Interpolation::Step => values[if t < 1.0 { last } else { next }],
            Interpolation::Linear if is_rotation => {
                Quat::from_vec4(values[last]).normalize().slerp(Quat::from_vec4(values[next]).normalize(), t).into()
            }
            Interpolation::Linear => values[last].lerp(values[next], t),
            // Each keyframe has three values: the in-tangent, the value and the out-tangent.
            Interpolation::CubicSpline => {
                let tangents = values[3 * last + 2] * (1.0 - t) - values[3 * next] * t;
                values[3 * last + 1].lerp(values[3 * next + 1], t * t * (3.0 - 2.0 * t))
                    + tangents * span * t * (1.0 - t)
            }
        }
    }
}

impl Tracks {
    pub fn new(file: &File, animation: &Animation) -> Result<Self> {
        let mut tracks = Self { all: HashMap::new(), span: [f32::MAX, f32::MIN] };
        for channel in &animation.channels {
            let (Valid(property @ (Property::Rotation | Property::Translation)), Some(sampler)) =
                (channel.target.path, animation.samplers.get(channel.sampler.value()))
            else {
                continue;
            };
            let interpolation = if let Valid(known) = sampler.interpolation { known } else { Interpolation::Linear };
            let times = file.items::<1>(sampler.input)?.into_flattened();
            let values: Vec<Vec4> = file.items::<4>(sampler.output)?.into_iter().map(Vec4::from).collect();
            let per_key = if interpolation == Interpolation::CubicSpline { 3 } else { 1 };
            let is_whole = !times.is_empty() && values.len() == per_key * times.len();
            ensure!(is_whole && times.iter().all(|time| time.is_finite()), "an animation in it is damaged");
            tracks.span = [tracks.span[0].min(times[0]), tracks.span[1].max(times[times.len() - 1])];
            let key = (channel.target.node.value(), property == Property::Rotation);
            tracks.all.insert(key, Track { times, values, interpolation });
        }
        Ok(tracks)
    }

    pub fn seconds(&self) -> f32 {
        (self.span[1] - self.span[0]).max(0.0)
    }

    /// The node's local transform at `share` of the animation's length, from 0 to 1.
    pub fn transform(&self, index: Index<Node>, node: &Node, share: f32) -> Mat4 {
        let time = self.span[0] + share * self.seconds();
        let value = |is_rotation| self.all.get(&(index.value(), is_rotation)).map(|track| track.at(time, is_rotation));
        let (scale, turn, shift) = transform_of(node).to_scale_rotation_translation();
        let turn = value(true).map_or(turn, |turn| Quat::from_vec4(turn).normalize());
        Mat4::from_scale_rotation_translation(scale, turn, value(false).map_or(shift, Vec4::truncate))
    }
}
