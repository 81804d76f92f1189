//! Runs of stitches, and the order in which they are sewn.

use glam::Vec2;

/// Metres. A machine moves in steps of 0.1 mm, so it cannot make a shorter stitch than about this.
const SHORTEST_MOVE: f32 = 0.00008;

/// The kind of stitch that ends at a needle penetration.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Lay {
    /// Underlay and travel, which later stitches cover.
    Hidden,
    Fill,
    Satin,
    Line,
}

/// A sequence of needle penetrations between two thread trims. It is never empty.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Run(pub Vec<(Vec2, Lay)>);

impl Run {
    pub(super) fn from(start: Vec2) -> Self {
        Self(vec![(start, Lay::Hidden)])
    }

    pub fn start(&self) -> Vec2 {
        self.0[0].0
    }

    pub fn end(&self) -> Vec2 {
        self.0[self.0.len() - 1].0
    }

    /// Sews a straight line to `to` in equal stitches no longer than `longest`. A move that is too short for a machine
    /// to make is skipped.
    pub(super) fn sew_to(&mut self, to: Vec2, longest: f32, lay: Lay) {
        let from = self.end();
        let steps = if from.distance(to) < SHORTEST_MOVE { 0.0 } else { (from.distance(to) / longest).ceil() };
        self.0.extend((1..=steps as usize).map(|step| (from.lerp(to, step as f32 / steps), lay)));
    }
}

/// Orders items to keep jumps short. They are sorted from the bottom of the design up, and each next item is the one
/// among the following `LOOKAHEAD` that starts nearest to the needle. `ends` gives an item's first and last point, and
/// items that have none are dropped.
pub(super) fn in_sewing_order<T>(mut items: Vec<T>, ends: impl Fn(&T) -> (Option<Vec2>, Option<Vec2>)) -> Vec<T> {
    const LOOKAHEAD: usize = 300;
    let start = |item: &T| ends(item).0.unwrap_or_default();
    items.retain(|item| ends(item).0.is_some());
    items.sort_by(|a, b| start(a).y.total_cmp(&start(b).y));
    for done in 1..items.len() {
        let needle = ends(&items[done - 1]).1.unwrap_or_default();
        let gap = |&index: &usize| start(&items[index]).distance_squared(needle);
        let nearest = (done..items.len().min(done + LOOKAHEAD)).min_by(|a, b| gap(a).total_cmp(&gap(b)));
        items[done..=nearest.unwrap_or(done)].rotate_right(1);
    }
    items
}
