//! Tells when cloth has stopped moving.

use glam::Vec3;
use std::collections::VecDeque;

/// Frames over which motion is measured: long enough not to mistake the top of a swing for rest.
const WINDOW: u32 = 18;
/// The window slides on by this many frames at a time.
const STRIDE: u32 = 6;
/// Cloth is at rest when, over the window, the mean displacement of its vertices and the 99.5th percentile are below
/// these distances in metres.
const MEAN_MOVE: f32 = 0.0005;
const LARGE_MOVE: f32 = 0.004;

#[derive(Default)]
pub(super) struct RestWatch {
    /// The positions at each stride of the window, the oldest first.
    earlier: VecDeque<Vec<Vec3>>,
    frames: u32,
    /// The movement in the last window, as a multiple of the most that counts as rest.
    unrest: Option<f32>,
}

impl RestWatch {
    pub fn observe(&mut self, positions: &[Vec3]) {
        if self.frames.is_multiple_of(STRIDE) {
            if self.frames >= WINDOW
                && let Some(oldest) = self.earlier.pop_front()
            {
                let mut moves: Vec<f32> =
                    positions.iter().zip(&oldest).map(|(now, then)| now.distance(*then)).collect();
                let mean = moves.iter().sum::<f32>() / moves.len() as f32;
                let large = *moves.select_nth_unstable_by(positions.len() * 199 / 200, f32::total_cmp).1;
                self.unrest = Some((mean / MEAN_MOVE).max(large / LARGE_MOVE));
            }
            self.earlier.push_back(positions.to_vec());
        }
        self.frames += 1;
    }

    /// Whether the cloth moves less than `tolerance` times what counts as rest.
    pub fn is_within(&self, tolerance: f32) -> bool {
        self.unrest.is_some_and(|unrest| unrest < tolerance)
    }
}
