//! Keeps the two edges of an opening where a wearer would: apart while it is undone, and one above the other while it is
//! being done up.

use super::response::Contact;
use crate::cloth::solver::{Constraint, Corrections, Record};
use glam::Vec3;

/// The most metres by which a spacer parts its vertices in one collision step.
const STRIDE: f32 = 0.003;

/// Keeps one vertex a distance beyond another along a direction. It is made anew for each collision step.
pub(in crate::cloth) struct Spacer(Contact);

impl Spacer {
    pub fn new([first, second]: [u32; 2], direction: Vec3, distance: f32, positions: &[Vec3]) -> Self {
        let offset = positions[first as usize] - positions[second as usize];
        Self(Contact {
            vertices: [first, second, second, second],
            weights: [1.0, -1.0, 0.0, 0.0],
            normal: direction,
            gap: distance.min(offset.dot(direction) + STRIDE),
            friction: 0.0,
            anchor: offset,
            preload: 0.0,
        })
    }
}

impl Constraint for Spacer {
    fn apply(&mut self, corrections: &mut Corrections) {
        self.0.apply(corrections);
    }

    fn record(&self) -> Record {
        self.0.record()
    }
}
