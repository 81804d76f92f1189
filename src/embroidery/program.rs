//! Converts a stitch plan into commands for an embroidery machine.

use super::{Plan, Run};
use crate::formats::dst::Command;
use glam::IVec2;

/// Metres. If a run starts closer than this to the end of the last one, the two are joined without a trim.
const JOINED: f32 = 0.0004;
/// A machine moves in steps of a tenth of a millimetre. The lengths below are in these steps.
const STEPS_IN_A_METRE: f32 = 1e4;
/// A stitch must be longer than this. With a shorter one the needle hits its own thread, which breaks or knots.
const TOO_SHORT: i32 = 3;
/// The length of each of a lock's four stitches.
const LOCK_STITCH: i32 = 4;

/// The needle penetrations of runs that are sewn without a trim, on the machine's grid and without stitches that are
/// too short.
fn penetrations(runs: &[Run]) -> Vec<IVec2> {
    let on_grid = runs.iter().flat_map(|run| &run.0).map(|(at, _)| (at * STEPS_IN_A_METRE).round().as_ivec2());
    let mut kept: Vec<IVec2> = on_grid.collect();
    kept.dedup_by(|next, last| next.distance_squared(*last) <= TOO_SHORT.pow(2));
    kept
}

/// Two stitches out from `end` and two back, so that a cut thread does not pull out. They lie along the penetrations
/// that come after `end`, which hide them. A run that is shorter than that is sewn over twice.
fn lock(end: IVec2, mut onward: impl Iterator<Item = IVec2> + Clone) -> [IVec2; 4] {
    let next = onward.clone().next().unwrap_or(end);
    let far_enough = onward.find(|at| at.distance_squared(end) >= (2 * LOCK_STITCH).pow(2));
    far_enough.map_or([next, end, next, end], |towards| {
        let step = ((towards - end).as_vec2().normalize() * LOCK_STITCH as f32).round().as_ivec2();
        [1, 2, 1, 0].map(|stitches| end + stitches * step)
    })
}

impl Plan {
    pub fn commands(&self) -> Vec<Command> {
        let mut commands = Vec::new();
        for block in &self.blocks {
            commands.extend((!commands.is_empty()).then_some(Command::Stop));
            for joined in block.runs.chunk_by(|a: &Run, b| a.end().distance(b.start()) < JOINED) {
                let sewn = penetrations(joined);
                let &[first, .., last] = &sewn[..] else { continue };
                let (tie_in, tie_off) =
                    (lock(first, sewn.iter().copied().skip(1)), lock(last, sewn.iter().copied().rev().skip(1)));
                let in_metres = |at: &IVec2| at.as_vec2() / STEPS_IN_A_METRE;
                commands.push(Command::Jump(in_metres(&first)));
                commands.extend(
                    [&[first], &tie_in[..], &sewn[1..], &tie_off].concat().iter().map(in_metres).map(Command::Stitch),
                );
                commands.push(Command::Trim);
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
