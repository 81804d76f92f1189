//! Lays the panels of the outfit out side by side, as on a cutting table.

use crate::geometry::polygon;
use crate::pattern::drafting::Rim;
use crate::pattern::drafting::seams::{Join, joins};
use crate::pattern::{allowance::cut_line, arrange::placed_bounds, triangulate::cover};
use crate::scene::{EdgeRef, Garment, GarmentId, Panel, PanelId, Pattern, Scene};
use glam::{Vec2, Vec3};
use std::collections::BTreeMap;
use std::sync::Arc;

/// The gap between panels, in metres.
const MARGIN: f32 = 0.07;

pub(super) struct Piece {
    pub garment: GarmentId,
    pub panel: PanelId,
    /// Added to a point of the panel to place it on the table, where y is up.
    pub offset: Vec2,
    /// The outline and the fields below it are in the panel's own coordinates.
    pub outline: Vec<Vec2>,
    /// The line that it is cut on.
    pub cut: Vec<Vec2>,
    pub rim: Rim,
    pub triangles: Vec<[Vec2; 3]>,
    pub bounds: (Vec2, Vec2),
    /// A point well inside it, for its name.
    pub label_at: Vec2,
}

#[derive(Default)]
pub(super) struct Table {
    pub pieces: Vec<Piece>,
    /// Each garment's seams, and whether they are twisted or in doubt.
    pub joins: BTreeMap<GarmentId, Vec<(Join, bool)>>,
    /// The number of the colour of each sewn edge. A seam keeps its colour for as long as any of it is left.
    colours: BTreeMap<(GarmentId, EdgeRef), usize>,
    patterns: Vec<(GarmentId, Arc<Pattern>, BTreeMap<PanelId, Vec2>)>,
}

impl Piece {
    fn new(garment: GarmentId, panel: &Panel, cut: Vec<Vec2>) -> Self {
        let outline = panel.outline();
        let (triangles, bounds, label_at) =
            (cover(&panel.outlines()), polygon::bounds(&outline), polygon::label_point(&outline));
        Self {
            garment,
            panel: panel.id,
            offset: Vec2::ZERO,
            outline,
            cut,
            rim: Rim::of(panel),
            triangles,
            bounds,
            label_at,
        }
    }

    fn size(&self) -> Vec2 {
        self.bounds.1 - self.bounds.0
    }
}

impl Table {
    /// Returns whether it was laid out anew. `aspect` is the view's width over its height.
    pub fn update(&mut self, scene: &Scene, aspect: f32) -> bool {
        let is_same = |(garment, (id, pattern, table)): (&Garment, &(GarmentId, Arc<Pattern>, _))| {
            garment.id == *id && Arc::ptr_eq(&garment.pattern, pattern) && garment.table == *table
        };
        if scene.worn().count() == self.patterns.len() && scene.worn().zip(&self.patterns).all(is_same) {
            return false;
        }
        let before = std::mem::take(&mut self.pieces);
        let is_one_gone = self.patterns.iter().any(|(id, ..)| scene.worn().all(|garment| garment.id != *id));
        self.patterns =
            scene.worn().map(|garment| (garment.id, garment.pattern.clone(), garment.table.clone())).collect();
        let with_suspects = |garment: &Garment| {
            let Pattern { seams, doubts, .. } = &*garment.pattern;
            let is_doubted = |seam: &usize| doubts.iter().any(|doubt| doubt.edges.contains(&seams[*seam].edges[0]));
            let is_suspect = |join: &Join| {
                garment.modelled().is_none() && join.is_twisted(&garment.pattern) || join.seams.iter().any(is_doubted)
            };
            (garment.id, joins(&garment.pattern).into_iter().map(|join| (join.clone(), is_suspect(&join))).collect())
        };
        self.joins = scene.worn().map(with_suspects).collect();
        self.colour_seams(scene);
        let mut placed = Vec::new();
        for (id, pattern, table) in self.patterns.iter().rev() {
            // From the neck down, fronts before backs, and as the designer sees them from left to right.
            let mut panels: Vec<&Panel> = pattern.panels.iter().collect();
            panels.sort_by_cached_key(|panel| {
                let (centre, is_back) = (placed_bounds(panel).centre(), (panel.placement.rotation * Vec3::Z).z < -0.3);
                (
                    centre.y < 1.0,
                    is_back,
                    (-centre.y * 8.0) as i32,
                    (centre.x * if is_back { -100.0 } else { 100.0 }) as i32,
                )
            });
            let is_cut = scene.garment(*id).is_some_and(|garment| garment.modelled().is_none());
            for piece in panels
                .into_iter()
                .map(|panel| Piece::new(*id, panel, if is_cut { cut_line(pattern, panel) } else { Vec::new() }))
            {
                match table.get(&piece.panel) {
                    Some(&offset) => placed.push(Piece { offset, ..piece }),
                    None => self.pieces.push(piece),
                }
            }
        }
        let earlier =
            |piece: &Piece| before.iter().find(|old| (old.garment, old.panel) == (piece.garment, piece.panel));
        self.pieces.iter_mut().for_each(|piece| piece.offset = earlier(piece).map_or(Vec2::ZERO, |old| old.offset));
        // Pieces stay where they are unless one is new, or has grown over another.
        let overlap = |a: &Piece, b: &Piece| {
            (a.bounds.0 + a.offset).cmplt(b.bounds.1 + b.offset).all()
                && (b.bounds.0 + b.offset).cmplt(a.bounds.1 + a.offset).all()
        };
        let is_in_the_way = |(index, piece): (usize, &Piece)| {
            earlier(piece).is_none() || self.pieces[..index].iter().any(|other| overlap(piece, other))
        };
        let is_new = is_one_gone || self.pieces.iter().enumerate().any(is_in_the_way);
        if is_new {
            self.lay_out(aspect, &placed);
        }
        self.pieces.append(&mut placed);
        is_new
    }

    fn colour_seams(&mut self, scene: &Scene) {
        let before = std::mem::take(&mut self.colours);
        for (garment, joins) in scene.worn().filter_map(|garment| Some((garment, self.joins.get(&garment.id)?))) {
            let keys = |join: &Join| {
                join.seams
                    .iter()
                    .flat_map(|&seam| garment.pattern.seams[seam].edges)
                    .map(|edge| (garment.id, edge))
                    .collect::<Vec<_>>()
            };
            let old: Vec<Option<usize>> =
                joins.iter().map(|own| keys(&own.0).iter().find_map(|key| before.get(key).copied())).collect();
            let taken: std::collections::BTreeSet<usize> = old.iter().flatten().copied().collect();
            let mut free = (0..).filter(|number| !taken.contains(number));
            for ((join, _), old) in joins.iter().zip(old) {
                let number = old.or_else(|| free.next()).unwrap_or(0);
                self.colours.extend(keys(join).into_iter().map(|key| (key, number)));
            }
        }
    }

    /// The number of a seam's colour.
    pub fn colour_of(&self, garment: &Garment, join: &Join) -> usize {
        let seam = garment.pattern.seams.get(join.seams[0]);
        seam.and_then(|seam| self.colours.get(&(garment.id, seam.edges[0]))).copied().unwrap_or(0)
    }

    /// Lays out the pieces below those in `placed`, at the row width that fills the view best.
    fn lay_out(&mut self, aspect: f32, placed: &[Piece]) {
        let widest = self.pieces.iter().map(|piece| piece.size().x).fold(0.0, f32::max);
        let mut fit = |width: f32| (self.arrange(width) / Vec2::new(aspect, 1.0)).max_element();
        let widths = (0..40).map(|step| widest * (1.0 + 0.1 * step as f32));
        let best = widths.map(|width| (fit(width), width)).min_by(|a, b| a.0.total_cmp(&b.0));
        self.arrange(best.map_or(widest, |(_, width)| width));
        let lowest = placed.iter().map(|piece| piece.bounds.0.y + piece.offset.y - MARGIN).fold(0.0, f32::min);
        self.pieces.iter_mut().for_each(|piece| piece.offset.y += lowest);
    }

    pub fn piece(&self, garment: GarmentId, panel: PanelId) -> Option<&Piece> {
        self.pieces.iter().find(|piece| (piece.garment, piece.panel) == (garment, panel))
    }

    /// Places the pieces in centred rows no wider than `width`. Returns the size of the whole.
    fn arrange(&mut self, width: f32) -> Vec2 {
        let (mut whole, mut rest) = (Vec2::ZERO, &mut self.pieces[..]);
        while let Some(first) = rest.first() {
            let (garment, mut row) = (first.garment, Vec2::new(-MARGIN, 0.0));
            let fits = |piece: &&Piece| {
                let grown = Vec2::new(row.x + MARGIN + piece.size().x, row.y.max(piece.size().y));
                let fits = row.x < 0.0 || (piece.garment == garment && grown.x <= width);
                row = if fits { grown } else { row };
                fits
            };
            let (placed, others) = rest.split_at_mut(rest.iter().take_while(fits).count());
            let mut x = -row.x / 2.0;
            for piece in placed {
                piece.offset = Vec2::new(x, -whole.y - row.y.midpoint(piece.size().y)) - piece.bounds.0;
                x += piece.size().x + MARGIN;
            }
            whole = Vec2::new(whole.x.max(row.x), whole.y + row.y + MARGIN);
            rest = others;
        }
        whole
    }
}
