//! Finds the cloth at any point of a panel's plane: on the panel, or by walking on across its seams.

use super::chart::Root;
use crate::geometry::grid::{Grid, Triangles};
use crate::geometry::mesh::{Edges, Side, pick};
use crate::geometry::polygon::distance_to_segment;
use crate::scene::GarmentMesh;
use glam::Vec2;
use std::collections::HashMap;
use std::sync::Arc;

/// Distances to an edge from inside a panel are clamped to this many metres.
const REACH: f32 = 0.024;
/// The most seams that one walk may cross.
const MAX_SEAMS: usize = 8;

/// One mesh edge on a panel's outline, directed so that the panel is on its left.
#[derive(Clone, Copy)]
struct Border {
    panel: usize,
    ends: [Vec2; 2],
    /// The border that it is sewn to, which runs the other way.
    mate: Option<usize>,
    /// At each end, the rotation that takes directions on this panel to those on its mate's.
    turns: [Vec2; 2],
}

/// The spatial indices of one panel.
struct PanelIndex {
    triangles: Triangles,
    borders: std::ops::Range<usize>,
    near_borders: Grid,
    longest_border: f32,
}

pub(crate) struct Surface {
    pub mesh: Arc<GarmentMesh>,
    borders: Vec<Border>,
    panels: Vec<PanelIndex>,
}

impl Border {
    fn along(&self) -> Vec2 {
        self.ends[1] - self.ends[0]
    }

    fn outward(&self) -> Vec2 {
        -self.along().perp().normalize_or_zero()
    }

    fn at(&self, fraction: f32) -> Vec2 {
        self.ends[0].lerp(self.ends[1], fraction)
    }

    fn fraction_nearest(&self, point: Vec2) -> f32 {
        ((point - self.ends[0]).dot(self.along()) / self.along().length_squared().max(1e-20)).clamp(0.0, 1.0)
    }

    fn distance(&self, point: Vec2) -> f32 {
        distance_to_segment(point, self.ends[0], self.ends[1])
    }
}

fn conjugate(rotation: Vec2) -> Vec2 {
    Vec2::new(rotation.x, -rotation.y)
}

fn borders_of(mesh: &GarmentMesh) -> Vec<Border> {
    let mut sides: Vec<Side> = Edges::of(&mesh.triangles).border().collect();
    sides.sort_by_key(|side| side.triangle);
    let ends = |side: &Side| {
        let [from, to, _] = side.corners(mesh.triangles[side.triangle as usize]);
        [from, to]
    };
    let sewn: HashMap<[u32; 2], usize> = sides.iter().map(|side| pick(&mesh.vertex_of, ends(side))).zip(0..).collect();
    let border = |side: &Side| {
        let [from, to] = pick(&mesh.vertex_of, ends(side));
        Border {
            panel: mesh.panels.partition_point(|span| span.triangles.end <= side.triangle as usize),
            ends: pick(&mesh.points, ends(side)),
            mate: sewn.get(&[to, from]).copied(),
            turns: [Vec2::X; 2],
        }
    };
    let mut borders: Vec<Border> = sides.iter().map(border).collect();

    // Adjacent borders of a seam share one rotation at their common vertex, or the walks from them would diverge.
    let mut sums: HashMap<[u32; 2], Vec2> = HashMap::new();
    let keys = |index: usize, mate: usize| [0, 1].map(|end| [ends(&sides[index])[end], ends(&sides[mate])[1 - end]]);
    let sewn: Vec<(usize, usize)> =
        (0..borders.len()).filter_map(|index| Some((index, borders[index].mate?))).collect();
    for &(index, mate) in &sewn {
        let turn = conjugate(borders[index].along()).rotate(-borders[mate].along()).normalize_or_zero();
        keys(index, mate).into_iter().for_each(|key| *sums.entry(key).or_default() += turn);
    }
    for (index, mate) in sewn {
        borders[index].turns = keys(index, mate).map(|key| sums[&key].normalize_or(Vec2::X));
    }
    borders
}

impl Surface {
    pub fn new(mesh: &Arc<GarmentMesh>) -> Self {
        let borders = borders_of(mesh);
        let lookup = |panel: usize| {
            let own = borders.partition_point(|border| border.panel < panel)
                ..borders.partition_point(|border| border.panel <= panel);
            let reach = |&Border { ends: [a, b], .. }: &Border| [a.min(b) - REACH, a.max(b) + REACH];
            PanelIndex {
                triangles: Triangles::new(&mesh.points, &mesh.triangles[mesh.panels[panel].triangles.clone()]),
                near_borders: Grid::new(&borders[own.clone()].iter().map(reach).collect::<Vec<_>>(), REACH / 2.0),
                longest_border: borders[own.clone()].iter().map(|border| border.along().length()).fold(0.0, f32::max),
                borders: own,
            }
        };
        Self { panels: (0..mesh.panels.len()).map(lookup).collect(), borders, mesh: mesh.clone() }
    }

    /// Locates a point of a panel's plane on the mesh. `panel` is an index into the mesh's list of panels.
    pub(super) fn root(&self, panel: usize, flat: Vec2) -> Root {
        let own = &self.borders[self.panels[panel].borders.clone()];
        if self.panels[panel].triangles.find(flat).is_some() || own.is_empty() {
            return Root { past_panel: -self.inside_by(panel, flat, |_| true), ..self.landed(panel, flat, Vec2::X) };
        }
        // At a corner two borders are equally near, so prefer the one that faces the point.
        let rank = |border: &Border| {
            border.distance(flat) - 1e-4 * border.outward().dot((flat - border.ends[0]).normalize_or_zero())
        };
        // Every fourth border gives an upper bound on the distance, so that most borders can be rejected by one end
        // point.
        let to_end = |border: &Border| border.ends[0].distance_squared(flat);
        let at_most = own.iter().step_by(4).map(to_end).fold(f32::MAX, f32::min).sqrt();
        let within = (at_most + self.panels[panel].longest_border + 1e-3).powi(2);
        let (_, nearest) = own
            .iter()
            .filter(|border| to_end(border) <= within)
            .map(|border| (rank(border), border))
            .fold((f32::MAX, &own[0]), |a, b| if b.0 < a.0 { b } else { a });
        let fraction = nearest.fraction_nearest(flat);
        let step = flat - nearest.at(fraction);
        Root { past_panel: step.length(), ..self.walk(nearest, fraction, step) }
    }

    /// Takes a straight step out of a panel from a fraction of the way along one of its borders, and follows it across
    /// seams.
    fn walk<'a>(&'a self, mut border: &'a Border, mut fraction: f32, mut step: Vec2) -> Root {
        let mut turn = Vec2::X;
        for _ in 0..MAX_SEAMS {
            let Some(mate) = border.mate.map(|mate| &self.borders[mate]) else { break };
            let start = mate.at(1.0 - fraction);
            // There is no cloth in the wedge of a dart, so every point in it maps to the dart's seam.
            if mate.panel == border.panel && (start - border.at(fraction)).dot(border.outward()) > -1e-6 {
                return self.landed(border.panel, border.at(fraction), turn);
            }
            let here = border.turns[0].lerp(border.turns[1], fraction).normalize_or(Vec2::X);
            step = here.rotate(step);
            turn = here.rotate(turn);
            let Some((exit, along, share)) = self.first_exit(mate.panel, start, step) else {
                return self.landed(mate.panel, start + step, turn);
            };
            border = exit;
            fraction = along;
            step *= 1.0 - share;
        }
        let beyond = conjugate(turn).rotate(step);
        let past_edge = step.dot(border.outward()).max(0.7 * step.length());
        Root { beyond, past_edge, ..self.landed(border.panel, border.at(fraction), turn) }
    }

    /// The border through which a step first leaves the panel, and the fractions along the border and along the step.
    fn first_exit(&self, panel: usize, start: Vec2, step: Vec2) -> Option<(&Border, f32, f32)> {
        let lookup = &self.panels[panel];
        let exits = self.borders[lookup.borders.clone()].iter().filter_map(|border| {
            let (to_end, across) = (border.ends[0] - start, step.perp_dot(border.along()));
            let (along, share) = (to_end.perp_dot(step) / across, to_end.perp_dot(border.along()) / across);
            let is_met = across > 0.0 && (-1e-3..=1.001).contains(&along) && (-1e-3..1.0).contains(&share);
            is_met.then(|| (border, along.clamp(0.0, 1.0), share.max(0.0)))
        });
        exits.min_by(|a, b| a.2.total_cmp(&b.2))
    }

    /// The distance to the nearest border for which `counts` is true, up to `REACH`.
    fn inside_by(&self, panel: usize, flat: Vec2, counts: impl Fn(&Border) -> bool) -> f32 {
        let lookup = &self.panels[panel];
        let near =
            lookup.near_borders.near(flat).iter().map(|&index| &self.borders[lookup.borders.start + index as usize]);
        near.filter(|border| counts(border)).map(|border| border.distance(flat)).fold(REACH, f32::min)
    }

    /// The root of a point on a panel, which was reached with the accumulated rotation `turn`.
    fn landed(&self, panel: usize, flat: Vec2, turn: Vec2) -> Root {
        let (triangle, weights) = self.panels[panel].triangles.nearest(flat);
        Root {
            weights: Vec2::new(weights.y, weights.z),
            beyond: Vec2::ZERO,
            triangle: (self.mesh.panels[panel].triangles.start + triangle) as u32,
            turn: turn.to_angle(),
            past_edge: -self.inside_by(panel, flat, |border| border.mate.is_none()),
            past_panel: 0.0,
        }
    }
}
