//! Converts a stitch plan into commands for an embroidery machine.

use super::{Plan, Run};
use crate::formats::dst::Command;
use glam::Vec2;

/// Metres. If a run starts closer than this to the end of the last one, the two are joined without a trim.
const JOINED: f32 = 0.0004;
/// Length of a lock stitch, in metres.
const LOCK: f32 = 0.0007;

/// A lock stitch: a short stitch along the run and back, so that a cut end does not pull out.
fn lock(at: Vec2, towards: Vec2) -> [Command; 2] {
    [at + (towards - at).clamp_length_max(LOCK), at].map(Command::Stitch)
}

impl Plan {
    pub fn commands(&self) -> Vec<Command> {
        let mut commands = Vec::new();
        for block in &self.blocks {
            commands.extend((!commands.is_empty()).then_some(Command::Stop));
            for joined in block.runs.chunk_by(|a: &Run, b| a.end().distance(b.start()) < JOINED) {
                let penetrations: Vec<Vec2> = joined.iter().flat_map(|run| &run.0).map(|&(at, _)| at).collect();
                let (&[first, second, ..], &[.., before, last]) = (&penetrations[..], &penetrations[..]) else {
                    continue;
                };
                commands.extend([Command::Jump(first), Command::Stitch(first)].into_iter().chain(lock(first, second)));
                commands.extend(
                    penetrations[1..]
                        .iter()
                        .map(|&at| Command::Stitch(at))
                        .chain(lock(last, before))
                        .chain([Command::Trim]),
                );
            }
        }
        commands
    }

    /// Returns the number of stitches, and the total length of top thread between them in metres.
    pub fn tally(&self) -> (usize, f32) {
        let commands = self.commands();
        let length = |pair: &[Command]| {
            if let &[Command::Stitch(from), Command::Stitch(to)] = pair { from.distance(to) } else { 0.0 }
        };
        (
            commands.iter().filter(|command| matches!(command, Command::Stitch(_))).count(),
            commands.windows(2).map(length).sum(),
        )
    }
}
