//! A panel's outline by arc length, in metres from its first point. Splitting an edge changes no such position.

use crate::geometry::curve::Polyline;
use crate::scene::{Notch, Panel, PanelId};
use glam::Vec2;

pub(crate) struct Rim {
    pub lines: Vec<Polyline>,
    /// The arc length at the start of each edge, followed by the length of the whole outline.
    starts: Vec<f32>,
}

/// A part of an outline, anticlockwise. It may run on past the first point.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Stretch {
    pub panel: PanelId,
    pub from: f32,
    pub length: f32,
}

impl Rim {
    pub fn of(panel: &Panel) -> Self {
        let lines: Vec<_> = (0..panel.edges.len()).map(|index| panel.edge_line(index)).collect();
        let ends = lines.iter().scan(0.0, |sum, line| {
            *sum += line.length();
            Some(*sum)
        });
        Self { starts: [0.0].into_iter().chain(ends).collect(), lines }
    }

    pub fn length(&self) -> f32 {
        self.starts[self.lines.len()]
    }

    /// The index of the edge at an arc length, and the fraction of the way along that edge.
    pub fn locate(&self, metres: f32) -> (usize, f32) {
        let metres = metres.rem_euclid(self.length());
        let index = self.starts.partition_point(|&start| start <= metres).clamp(1, self.lines.len()) - 1;
        (index, ((metres - self.starts[index]) / self.lines[index].length()).clamp(0.0, 1.0))
    }

    pub fn metres(&self, index: usize, fraction: f32) -> f32 {
        self.starts[index] + fraction * self.lines[index].length()
    }

    pub fn at(&self, metres: f32) -> Vec2 {
        let (index, fraction) = self.locate(metres);
        self.lines[index].at(fraction)
    }

    /// The arc length at which the outline is nearest to a point, and the distance between them.
    pub fn nearest(&self, point: Vec2) -> (f32, f32) {
        let each = self.lines.iter().map(|line| line.nearest(point)).enumerate();
        each.min_by(|a, b| a.1.1.total_cmp(&b.1.1))
            .map_or((0.0, f32::MAX), |(index, (fraction, gap))| (self.metres(index, fraction), gap))
    }

    pub fn notch_near(&self, panel: &Panel, point: Vec2) -> Notch {
        let (index, fraction) = self.locate(self.nearest(point).0);
        Notch(panel.edges[index].id, fraction)
    }

    /// Radians by which the outline turns left at the start of an edge.
    pub fn turn(&self, index: usize) -> f32 {
        let before = &self.lines[(index + self.lines.len() - 1) % self.lines.len()];
        before.direction(1.0, 0.003).angle_to(self.lines[index].direction(0.0, 0.003))
    }

    /// The stretch that covers these consecutive edges.
    pub fn stretch(&self, panel: PanelId, edges: &[usize]) -> Stretch {
        Stretch {
            panel,
            from: self.starts[edges[0]],
            length: edges.iter().map(|&edge| self.lines[edge].length()).sum(),
        }
    }

    /// The indices of the edges whose midpoints lie in the stretch, in order.
    pub fn edges_in(&self, stretch: Stretch) -> Vec<usize> {
        let along = |index: &usize| (self.metres(*index, 0.5) - stretch.from).rem_euclid(self.length());
        let mut edges: Vec<usize> = (0..self.lines.len()).filter(|index| along(index) < stretch.length).collect();
        edges.sort_by(|a, b| along(a).total_cmp(&along(b)));
        edges
    }

    /// Points about 5 mm apart along the stretch, including both ends.
    pub fn points(&self, stretch: Stretch) -> Vec<Vec2> {
        let count = (stretch.length / 0.005).ceil().max(1.0);
        (0..=count as usize).map(|step| self.at(stretch.from + stretch.length * step as f32 / count)).collect()
    }
}

/// The indices of the edges from the corner before edge `index` to the corner after it. The side also ends at any edge
/// for which `is_alike` is false.
pub(crate) fn side(panel: &Panel, index: usize, is_alike: impl Fn(usize) -> bool) -> Vec<usize> {
    let count = panel.edges.len();
    let joins = |edge: usize| {
        panel.edges[edge % count].continues && is_alike(edge % count) && is_alike((edge + count - 1) % count)
    };
    let first = index + count - (0..count - 1).take_while(|back| joins(index + count - back)).count();
    let rest = (first + 1..first + count).take_while(|&edge| joins(edge));
    [first].into_iter().chain(rest).map(|edge| edge % count).collect()
}
