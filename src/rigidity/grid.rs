//! The grid around a panel's rigid paint, with its hierarchies of rigidity and mask.
//!
//! Where the paint spans a seam the grid goes on across it, so the panels on both sides solve the same problem.

use crate::geometry::polygon;
use crate::matrix_texture::{Chart, Surface, Window};
use crate::pattern::unfold::unfold;
use crate::scene::{MapKind, Maps, PanelId, PanelPoint, Pattern, Rigidity};
use glam::{UVec2, Vec2, Vec4};
use rayon::prelude::*;
use std::sync::Arc;

/// The size of a cell in metres, unless the grid would then exceed `MAX_CELLS_A_SIDE`.
const FINEST_CELL: f32 = 0.0025;
const MAX_CELLS_A_SIDE: f32 = 512.0;
/// The margin of cloth around the paint, which absorbs the stretch that the rigid part resists. These are its share of
/// the painted size, and its least width in metres.
const MARGIN: (f32, f32) = (0.5, 0.05);
/// Rigidity up to this value is ignored when finding the extent of the paint.
const FAINT: f32 = 0.02;
/// The share of a link's turn that each projection undoes, at the greatest setting of the orientation.
const FULL_ORIENTATION: f32 = 0.1;
/// The density of the rigid paint is its mean within this many metres each way.
const DENSITY_REACH: f32 = 0.04;

pub(crate) struct WarpGrid {
    pub chart: Arc<Chart>,
    /// The first point's place on the panel, and the distance between two.
    pub origin: Vec2,
    pub cell: f32,
    /// The levels of the hierarchy, finest first. Each has every second point of the one before.
    pub levels: Vec<Level>,
}

pub(crate) struct Level {
    pub size: UVec2,
    /// For each point, x is the rigidity, y is 1 if the point may move or 0 if it is fixed, and z is the share of a
    /// link's turn that is undone.
    pub points: Vec<Vec4>,
}

impl Level {
    /// The next coarser level. Each point takes the greatest rigidity around it, and is fixed if any point around it
    /// is. Koniaris et al. blur the rigidity instead, which leaves the edge of a shape too soft on coarse levels for
    /// the fine ones to correct.
    fn coarser(&self) -> Self {
        let size = self.size / 2 + 1;
        let point = |index: u32| {
            let middle = 2 * UVec2::new(index % size.x, index / size.x);
            let around =
                (0..9).map(|tap| (middle + UVec2::new(tap % 3, tap / 3)).saturating_sub(UVec2::ONE).min(self.size - 1));
            around
                .map(|at| self.points[(at.y * self.size.x + at.x) as usize])
                .fold(Vec4::Y, |all, one| all.max(one).with_y(all.y.min(one.y)))
        };
        Self { size, points: (0..size.element_product()).map(point).collect() }
    }
}

/// The mean of a grid's values within `reach` points each way of each point, from a summed-area table.
fn box_means(values: &[f32], size: UVec2, reach: u32) -> Vec<f32> {
    let (mut sums, slot) =
        (vec![0.0; (size + 1).element_product() as usize], |x: u32, y: u32| (y * (size.x + 1) + x) as usize);
    let points = || (0..size.y).flat_map(|y| (0..size.x).map(move |x| UVec2::new(x, y)));
    for (UVec2 { x, y }, &value) in points().zip(values) {
        sums[slot(x + 1, y + 1)] = f64::from(value) + sums[slot(x, y + 1)] + sums[slot(x + 1, y)] - sums[slot(x, y)];
    }
    let mean = |at: UVec2| {
        let (low, high) = (at.saturating_sub(UVec2::splat(reach)), (at + reach + 1).min(size));
        let sum = sums[slot(high.x, high.y)] + sums[slot(low.x, low.y)]
            - sums[slot(low.x, high.y)]
            - sums[slot(high.x, low.y)];
        sum as f32 / (high - low).element_product() as f32
    };
    points().map(mean).collect()
}

/// The box around the paint that is on the panel's cloth.
fn painted(pattern: &Pattern, maps: &Maps, panel: PanelId) -> Option<(Vec2, Vec2)> {
    let (map, cloth) =
        (maps.get(&(MapKind::Rigidity, panel))?, polygon::Filled::new(&[pattern.panel(panel)?.outline()]));
    let places = map.cells((Vec2::MIN, Vec2::MAX)).filter(|&cell| map.get(cell).x > FAINT).map(|cell| map.place(cell));
    places.filter(|&flat| cloth.contains(flat)).map(|flat| (flat, flat)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
}

impl WarpGrid {
    /// Returns none if the panel has no rigid paint. `cells` lets the benchmark set the number of cells along the
    /// longer side. The chart `known` is reused if it covers the grid.
    pub fn new(
        pattern: &Pattern,
        (maps, settings): (&Maps, Rigidity),
        surface: &Surface,
        panel: PanelId,
        cells: Option<u32>,
        known: Option<&Arc<Chart>>,
    ) -> Option<Self> {
        let own = painted(pattern, maps, panel)?;
        let middle = PanelPoint { panel, flat: own.0.midpoint(own.1) };
        let touching =
            unfold(pattern, middle, own.0.distance(own.1) / 2.0 + 0.01).into_iter().filter_map(|(other, laid)| {
                let (min, max) = painted(pattern, maps, other)?;
                let (min, max) = polygon::bounds(
                    &[min, max, Vec2::new(min.x, max.y), Vec2::new(max.x, min.y)]
                        .map(|corner| laid.transform_point2(corner)),
                );
                ((min - 0.006).cmple(own.1).all() && (max + 0.006).cmpge(own.0).all()).then_some([min, max])
            });
        let (min, max) = polygon::bounds(touching.collect::<Vec<_>>().as_flattened());
        let extent = (max - min) + 2.0 * (MARGIN.0 * (max - min)).clamp(Vec2::splat(MARGIN.1), Vec2::splat(0.25));
        let cell = cells.map_or(FINEST_CELL.max(extent.max_element() / MAX_CELLS_A_SIDE), |cells| {
            1.001 * extent.max_element() / cells as f32
        });
        // The coarsest level has about eight cells along the shorter side.
        let stride = 1 << (extent.min_element() / cell / 7.0).max(1.0).log2() as u32;
        let size = (extent / cell / stride as f32).ceil().as_uvec2() * stride + 1;
        let origin = min.midpoint(max) - (size - 1).as_vec2() * cell / 2.0;
        let window = Window::around((origin, origin + (size - 1).as_vec2() * cell));
        let known = known
            .filter(|chart| chart.window.union(window) == chart.window && Arc::ptr_eq(&chart.mesh, &surface.mesh))
            .cloned();
        let place = surface.mesh.panels.iter().position(|span| span.id == panel)?;
        let chart = known.unwrap_or_else(|| Arc::new(Chart::new(surface, place, window)));

        let index_of = |index: u32| UVec2::new(index % size.x, index / size.x);
        let sample = |index: u32| {
            let flat = origin + index_of(index).as_vec2() * cell;
            let Some((there, onto)) = chart.landing(flat) else { return (0.0, false, false) };
            let value = |kind| maps.get(&(kind, there)).map_or(0.0, |map| map.at(onto.transform_point2(flat)).x);
            let (past_edge, past_panel) = chart.outside_by(flat);
            (value(MapKind::Rigidity), past_edge < -cell && value(MapKind::Mask) < 0.5, past_panel < -cell)
        };
        let samples: Vec<(f32, bool, bool)> = (0..size.element_product()).into_par_iter().map(sample).collect();
        let spans_a_seam = samples.iter().zip(0..).any(|(&(rigidity, is_free, is_inside), index)| {
            rigidity > FAINT
                && is_free
                && !is_inside
                && chart.outside_by(origin + index_of(index).as_vec2() * cell).1 < 2.0 * cell
        });
        // The heuristic of figure 5 of Koniaris et al. keeps the orientation most where the rigid paint is crowded.
        let rigidities: Vec<f32> = samples.iter().map(|sample| sample.0).collect();
        let densities = settings.follows_density.then(|| box_means(&rigidities, size, (DENSITY_REACH / cell) as u32));
        let point = |(&(rigidity, is_free, is_inside), index): (&(f32, bool, bool), u32)| {
            let is_on_border = index_of(index).cmpeq(UVec2::ZERO).any() || index_of(index).cmpeq(size - 1).any();
            let crowding = densities.as_ref().map_or(1.0, |all| 2.0 * all[index as usize]);
            let may_move = is_free && (is_inside || spans_a_seam) && !is_on_border;
            Vec4::new(rigidity, may_move.into(), FULL_ORIENTATION * settings.orientation * crowding, 0.0)
        };
        let mut levels = vec![Level { size, points: samples.iter().zip(0..).map(point).collect() }];
        (0..stride.ilog2()).for_each(|_| levels.push(levels[levels.len() - 1].coarser()));
        Some(Self { chart, origin, cell, levels })
    }

    pub fn size(&self) -> UVec2 {
        self.levels[0].size
    }

    /// The transform from the flat panel to the warp's texture coordinates: a scale in xy, then a shift in zw.
    pub fn to_texture(&self) -> Vec4 {
        let scale = 1.0 / (self.size().as_vec2() * self.cell);
        (scale, (self.cell / 2.0 - self.origin) * scale).into()
    }
}
