//! Converts a stitch plan into commands for an embroidery machine.

use super::{Block, Plan, Run};
use crate::formats::stitches::{Command, Program, STEPS_IN_A_METRE};
use glam::IVec2;

/// Metres. If a run starts closer than this to the end of the last one, the two are joined without a trim.
const JOINED: f32 = 0.0004;
/// A stitch must be longer than this many of a machine's steps. With a shorter one the needle hits its own thread, which
/// breaks or knots.
const TOO_SHORT: i32 = 3;
/// The length of each of a lock's four stitches, in steps.
const LOCK_STITCH: i32 = 4;

fn on_grid(&(at, _): &(glam::Vec2, super::Lay)) -> IVec2 {
    (at * STEPS_IN_A_METRE).round().as_ivec2()
}

/// The needle penetrations of runs that are sewn without a trim, on the machine's grid and without stitches that are
/// too short.
fn penetrations(runs: &[Run]) -> Vec<IVec2> {
    let all = runs.iter().flat_map(|run| &run.0).map(on_grid);
    let mut kept: Vec<IVec2> = all.collect();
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

impl Block {
    /// The needle's positions from each cut of the thread to the next.
    fn sewn(&self) -> Vec<Vec<IVec2>> {
        if self.is_as_read {
            return self.runs.iter().map(|run| run.0[1..].iter().map(on_grid).collect()).collect();
        }
        let locked = |joined: &[Run]| {
            let sewn = penetrations(joined);
            let &[first, .., last] = &sewn[..] else { return None };
            let (tie_in, tie_off) =
                (lock(first, sewn.iter().copied().skip(1)), lock(last, sewn.iter().copied().rev().skip(1)));
            Some([&[first], &tie_in[..], &sewn[1..], &tie_off].concat())
        };
        self.runs.chunk_by(|a, b| a.end().distance(b.start()) < JOINED).filter_map(locked).collect()
    }
}

impl Plan {
    pub fn program(&self) -> Program {
        let mut program = Program::default();
        for (block, runs) in self.blocks.iter().map(|block| (block, block.sewn())).filter(|own| !own.1.is_empty()) {
            program.commands.extend((!program.colours.is_empty()).then_some(Command::Stop));
            program.colours.push(block.colour);
            for run in runs {
                program.commands.push(Command::Jump(run[0]));
                program.commands.extend(run.into_iter().map(Command::Stitch).chain([Command::Trim]));
            }
        }
        program
    }

    /// Returns the number of stitches, and the total length of top thread between them in metres.
    pub fn tally(&self) -> (usize, f32) {
        let runs: Vec<Vec<IVec2>> = self.blocks.iter().flat_map(Block::sewn).collect();
        let steps = runs.iter().flat_map(|run| run.windows(2)).map(|pair| (pair[1] - pair[0]).as_vec2().length());
        (runs.iter().map(Vec::len).sum(), steps.sum::<f32>() / STEPS_IN_A_METRE)
    }
}
