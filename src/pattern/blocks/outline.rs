//! The outline of a piece, or of its right half, drawn anticlockwise with a name for each edge.

use crate::geometry::curve::{Curve, Polyline};
use glam::Vec2;

/// Several edges in a row may have the same name. They are then the parts of one side.
#[derive(Clone)]
pub(super) struct Outline {
    /// The start of each edge, and then the end of the last.
    points: Vec<Vec2>,
    edges: Vec<(&'static str, Curve)>,
}

/// The name, start and curve of an edge.
pub(super) type Side = (&'static str, Vec2, Curve);

impl Outline {
    pub fn from_height(y: f32) -> Self {
        Self::from(Vec2::new(0.0, y))
    }

    pub fn from(start: Vec2) -> Self {
        Self { points: vec![start], edges: Vec::new() }
    }

    pub fn shape(mut self, name: &'static str, curve: Curve, to: Vec2) -> Self {
        self.points.push(to);
        self.edges.push((name, curve));
        self
    }

    pub fn line(self, name: &'static str, to: Vec2) -> Self {
        self.shape(name, Curve::Line, to)
    }

    pub fn bezier(self, name: &'static str, first: Vec2, second: Vec2, to: Vec2) -> Self {
        let curve = Curve::through_controls(self.end(), first, second, to);
        self.shape(name, curve, to)
    }

    /// Adds a parabola that leaves straight up. Its curvature is even, so a seam along it does not buckle.
    pub fn rising(self, name: &'static str, to: Vec2) -> Self {
        let (from, control) = (self.end(), self.end().with_y(self.end().y.midpoint(to.y)));
        self.bezier(name, from.lerp(control, 2.0 / 3.0), to.lerp(control, 2.0 / 3.0), to)
    }

    /// Adds a straight edge back to the start.
    pub fn closed(self, name: &'static str) -> Self {
        let start = self.points[0];
        self.line(name, start)
    }

    pub fn end(&self) -> Vec2 {
        self.points[self.points.len() - 1]
    }

    pub fn has(&self, name: &str) -> bool {
        self.edges.iter().any(|edge| edge.0 == name)
    }

    pub fn index(&self, name: &str) -> usize {
        self.edges.iter().position(|edge| edge.0 == name).unwrap_or_else(|| panic!("the block has drawn no {name}"))
    }

    /// How many parts a side has.
    pub fn count(&self, name: &str) -> usize {
        self.edges.iter().filter(|edge| edge.0 == name).count()
    }

    pub fn start_of(&self, name: &str) -> Vec2 {
        self.points[self.index(name)]
    }

    pub fn end_of(&self, name: &str) -> Vec2 {
        self.points[self.index(name) + self.count(name)]
    }

    fn edge_line(&self, index: usize) -> Polyline {
        self.edges[index].1.flatten(self.points[index], self.points[index + 1])
    }

    pub fn length(&self, name: &str) -> f32 {
        (0..self.count(name)).map(|part| self.edge_line(self.index(name) + part).length()).sum()
    }

    /// The point at a fraction of an edge's length.
    pub fn at(&self, name: &str, fraction: f32) -> Vec2 {
        self.edge_line(self.index(name)).at(fraction)
    }

    /// The fraction of an edge's length at which it passes nearest to a height. It is never at the very end.
    pub fn fraction_at(&self, name: &str, y: f32) -> f32 {
        let (line, fractions) = (self.edge_line(self.index(name)), (24..=376).map(|step| step as f32 / 400.0));
        let miss = |fraction: &f32| (line.at(*fraction).y - y).abs();
        fractions.min_by(|a, b| miss(a).total_cmp(&miss(b))).unwrap_or(0.5)
    }

    /// Splits an edge, or the last part of a side, at a fraction of its length.
    pub fn divided(mut self, name: &str, fraction: f32, [first, second]: [&'static str; 2]) -> Self {
        let index = self.index(name) + self.count(name) - 1;
        let (before, middle, after) = self.edges[index].1.split(self.points[index], self.points[index + 1], fraction);
        self.edges.splice(index..=index, [(first, before), (second, after)]);
        self.points.insert(index + 1, middle);
        self
    }

    pub fn divided_at(self, name: &str, y: f32, names: [&'static str; 2]) -> Self {
        let fraction = self.fraction_at(name, y);
        self.divided(name, fraction, names)
    }

    pub fn renamed(mut self, name: &str, to: &'static str) -> Self {
        self.edges.iter_mut().filter(|edge| edge.0 == name).for_each(|edge| edge.0 = to);
        self
    }

    /// The edges from the start of one to the start of another. The outline must be closed if they pass its end.
    pub fn between(&self, from: &str, to: &str) -> Self {
        let (first, count) = (self.index(from), self.edges.len());
        let indices = (first..).map(|index| index % count).take_while(|&index| index != self.index(to));
        indices.fold(Self::from(self.points[first]), |part, index| {
            part.shape(self.edges[index].0, self.edges[index].1, self.points[index + 1])
        })
    }

    /// Cuts a closed outline along a curve from the start of one edge to the start of another. The first piece has the
    /// edge `from`, and the second has `to`.
    pub fn cut(&self, [from, to]: [&str; 2], seam: &'static str, curve: Curve) -> [Self; 2] {
        [
            self.between(from, to).shape(seam, curve.reversed(), self.start_of(from)),
            self.between(to, from).shape(seam, curve, self.start_of(to)),
        ]
    }

    /// A closed outline without its edge "centre", which is then a fold.
    pub fn on_the_fold(&self) -> Self {
        self.between(self.edges[(self.index("centre") + 1) % self.edges.len()].0, "centre")
    }

    /// Opens a horizontal dart at the start of an edge, by raising all that follows. The outline must not be closed yet.
    pub fn with_bust_dart(mut self, before: &str, tip_x: f32, intake: f32) -> Self {
        let index = self.index(before);
        let mouth = self.points[index];
        self.points[index..].iter_mut().for_each(|point| point.y += intake);
        self.points.splice(index..index, [mouth, Vec2::new(tip_x, mouth.y + intake / 2.0)]);
        self.edges.splice(index..index, [("bust dart in", Curve::Line), ("bust dart out", Curve::Line)]);
        self
    }

    /// The edges as they are drawn, and those of their mirror image. Both run anticlockwise.
    pub fn sides(&self) -> [Vec<Side>; 2] {
        let right = self.edges.iter().zip(&self.points).map(|(edge, &start)| (edge.0, start, edge.1));
        let ends = self.edges.iter().zip(&self.points[1..]).rev();
        [
            right.collect(),
            ends.map(|(edge, end)| (edge.0, Vec2::new(-end.x, end.y), edge.1.mirrored().reversed())).collect(),
        ]
    }
}

/// Half of a strip. Its lower edge is made of the named lengths from the centre out, and then of `rest` if there is any.
pub(super) fn band(parts: &[(&'static str, f32)], bottom: f32, rest: f32, height: f32) -> Outline {
    let parts = parts.iter().copied().chain((rest > 0.0).then_some(("bottom", rest)));
    let half = parts.fold(Outline::from_height(bottom), |half, (name, length)| {
        let to = half.end() + Vec2::X * length;
        half.line(name, to)
    });
    let corner = half.end() + Vec2::Y * height;
    half.line("side", corner).line("top", corner.with_x(0.0))
}
