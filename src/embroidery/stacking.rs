//! Works out which stitches lie over which, for designs that give only their order.

use super::Block;
use super::needle::Lay;
use glam::{IVec2, Vec2};
use std::collections::HashMap;

/// The side in metres of a cell of the grid, which is about the width of a thread.
const CELL: f32 = 0.0003;
/// A stitch with more than this share of its length under later ones is underlay, and is not drawn.
const HIDDEN: f32 = 0.85;
/// With more than this share under them, it is drawn low.
const LOW: f32 = 0.3;

/// For each cell that a thread crosses, the direction of that thread and the index of its block.
#[derive(Default)]
struct Threads(HashMap<IVec2, (Vec2, usize)>);

fn cells(from: Vec2, to: Vec2) -> impl ExactSizeIterator<Item = IVec2> {
    let count = (from.distance(to) / CELL).ceil().clamp(1.0, 400.0);
    (0..count as usize).map(move |step| (from.lerp(to, (step as f32 + 0.5) / count) / CELL).floor().as_ivec2())
}

impl Threads {
    /// The share of a stitch that meets other threads. Those of its own block that run its way lie beside it, and do not
    /// count.
    fn met(&self, from: Vec2, to: Vec2, block: usize) -> f32 {
        let way = (to - from).normalize_or_zero();
        let is_met = |cell: &IVec2| {
            self.0.get(cell).is_some_and(|&(other, own)| own != block || other.perp_dot(way).abs() > 0.4)
        };
        cells(from, to).filter(is_met).count() as f32 / cells(from, to).len() as f32
    }

    fn add(&mut self, from: Vec2, to: Vec2, block: usize) {
        cells(from, to).for_each(|cell| _ = self.0.entry(cell).or_insert(((to - from).normalize_or_zero(), block)));
    }
}

/// Lowers or hides the stitches that later ones cover, and raises those that lie on earlier ones.
pub(super) fn stack(blocks: &mut [Block]) {
    let mut later = Threads::default();
    for (index, block) in blocks.iter_mut().enumerate().rev() {
        for run in block.runs.iter_mut().rev().map(|run| &mut run.0) {
            for end in (1..run.len()).rev() {
                let (from, (to, lay)) = (run[end - 1].0, run[end]);
                run[end].1 = match later.met(from, to, index) {
                    share if share > HIDDEN || lay == Lay::Hidden || from == to => Lay::Hidden,
                    share if share > LOW => Lay::Fill,
                    _ => lay,
                };
                if run[end].1 != Lay::Hidden {
                    later.add(from, to, index);
                }
            }
        }
    }
    let mut earlier = Threads::default();
    for (index, block) in blocks.iter_mut().enumerate() {
        for run in block.runs.iter_mut().map(|run| &mut run.0) {
            for end in 1..run.len() {
                let (from, (to, lay)) = (run[end - 1].0, run[end]);
                if lay == Lay::Satin && earlier.met(from, to, index) > LOW {
                    run[end].1 = Lay::Line;
                }
                if lay != Lay::Hidden {
                    earlier.add(from, to, index);
                }
            }
        }
    }
}
