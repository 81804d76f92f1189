//! A panel's fold lines, gathers and holes, as chains of points for its mesh to follow.

use crate::geometry::curve::{Polyline, simplify};
use crate::geometry::polygon::{self, distance_to_segment};
use crate::scene::{Fold, Line, LineKind};
use glam::Vec2;

/// A fold's points snap to the outline if they are nearer to it than this share of the mesh spacing. Otherwise they
/// would make sliver triangles.
const MARGIN: f32 = 0.45;

#[derive(Default)]
pub(super) struct Creases {
    /// The points inside the panel. Their indices continue from those of the outline's points.
    pub points: Vec<Vec2>,
    /// The mesh edges along folds, each with its fold angle in radians.
    pub sides: Vec<([usize; 2], f32)>,
    /// The mesh edges along gathers, each with the share of its length that it is gathered to.
    pub gathers: Vec<([usize; 2], f32)>,
    /// The points around each hole or internal dart.
    pub holes: Vec<Vec<usize>>,
    /// The pairs of points that internal darts sew together.
    pub joins: Vec<[usize; 2]>,
    /// Every fold and every side of a hole as a segment, for distance queries.
    lines: Vec<[Vec2; 2]>,
}

impl Creases {
    pub fn new<'a>(
        folds: impl Iterator<Item = &'a Fold>,
        lines: &[Line],
        outline: &[Vec2],
        spacing_at: &dyn Fn(Vec2) -> f32,
    ) -> Self {
        let mut creases = Self::default();
        for line in lines.iter().filter(|line| line.kind.is_cut_out()) {
            creases.open(line, outline.len(), spacing_at(line.points[0]));
        }
        for fold in folds {
            let sides = creases.follow(&fold.line(), outline, spacing_at);
            creases.sides.extend(sides.into_iter().map(|(ends, along)| (ends, fold.degrees_at(along).to_radians())));
        }
        for line in lines {
            if let LineKind::Gather(share) = line.kind {
                let sides = creases.follow(&line.polyline(), outline, spacing_at);
                creases.gathers.extend(sides.into_iter().map(|(ends, _)| (ends, share)));
            }
        }
        creases
    }

    /// Adds points along a line. Returns the mesh edges between them, each with the fraction of the line at its middle.
    fn follow(
        &mut self,
        line: &Polyline,
        outline: &[Vec2],
        spacing_at: &dyn Fn(Vec2) -> f32,
    ) -> Vec<([usize; 2], f32)> {
        let spacing = spacing_at(line.at(0.5));
        let count = (line.length() / spacing).round().max(1.0) as usize;
        let chain: Vec<_> =
            (0..=count).map(|step| self.add(line.at(step as f32 / count as f32), outline, spacing)).collect();
        self.lines.extend(line.points.windows(2).map(|pair| [pair[0], pair[1]]));
        let sides =
            chain.windows(2).enumerate().map(|(step, pair)| ([pair[0], pair[1]], (step as f32 + 0.5) / count as f32));
        sides.filter(|&([from, to], _)| from != to && from.max(to) >= outline.len()).collect()
    }

    /// Adds a hole or an internal dart.
    fn open(&mut self, line: &Line, outline_count: usize, spacing: f32) {
        let (closed, is_dart) = (line.polyline().points, line.kind == LineKind::Dart);
        let corners = if is_dart { (0..5).collect() } else { simplify(&closed, 0.02 * spacing) };
        let corners = if corners.len() > 3 { corners } else { (0..closed.len()).collect() };
        let side = |k: usize| Polyline::new(vec![closed[corners[k]], closed[corners[k + 1]]]);
        let first = self.points.len();
        for k in 0..corners.len() - 1 {
            // Opposite legs of a dart get the same number of points, so that they can be sewn together.
            let count = (side(if is_dart { k.min(3 - k) } else { k }).length() / spacing).round().max(1.0);
            self.points.extend((0..count as usize).map(|step| side(k).at(step as f32 / count)));
            self.lines.push([side(k).at(0.0), side(k).at(1.0)]);
        }
        let hole: Vec<usize> = (outline_count + first..outline_count + self.points.len()).collect();
        self.joins.extend((1..hole.len() / 2).filter(|_| is_dart).map(|k| [hole[k], hole[hole.len() - k]]));
        self.holes.push(hole);
    }

    /// The edges that the triangulation must contain.
    pub fn constraints(&self) -> impl Iterator<Item = [usize; 2]> {
        let rims = self.holes.iter().flat_map(|hole| (0..hole.len()).map(|k| [hole[k], hole[(k + 1) % hole.len()]]));
        rims.chain(self.sides.iter().chain(&self.gathers).map(|side| side.0))
    }

    /// Adds a point of a fold and returns its index. It snaps to the outline or to an earlier point if one is near.
    fn add(&mut self, point: Vec2, outline: &[Vec2], spacing: f32) -> usize {
        let nearest =
            |all: &[Vec2]| all.iter().map(|other| other.distance(point)).enumerate().min_by(|a, b| a.1.total_cmp(&b.1));
        let is_clear = polygon::sides(outline).all(|(a, b)| distance_to_segment(point, a, b) > MARGIN * spacing);
        if !(is_clear && polygon::contains(outline, point)) {
            return nearest(outline).map_or(0, |(index, _)| index);
        }
        let known = nearest(&self.points).filter(|&(_, gap)| gap < 0.2 * spacing).map(|(index, _)| index);
        self.points.extend(known.is_none().then_some(point));
        outline.len() + known.unwrap_or(self.points.len() - 1)
    }

    pub fn distance(&self, point: Vec2) -> f32 {
        self.lines.iter().map(|&[from, to]| distance_to_segment(point, from, to)).fold(f32::MAX, f32::min)
    }
}
