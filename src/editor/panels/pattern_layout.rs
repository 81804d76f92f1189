//! Lays the panels of the outfit out side by side, as on a cutting table.

use crate::geometry::curve::Polyline;
use crate::geometry::polygon;
use crate::pattern::{arrange::placed_bounds, triangulate::cover};
use crate::scene::{GarmentId, Panel, PanelId, Pattern, Scene};
use glam::{Vec2, Vec3};
use std::sync::Arc;

/// Metres between panels.
const MARGIN: f32 = 0.07;

pub(super) struct Piece {
    pub garment: GarmentId,
    pub panel: PanelId,
    /// Added to a point of the panel to place it on the table, where y is up.
    pub offset: Vec2,
    /// These are in the panel's own coordinates.
    pub outline: Vec<Vec2>,
    pub edges: Vec<Polyline>,
    pub triangles: Vec<[Vec2; 3]>,
    pub bounds: (Vec2, Vec2),
    /// A point well inside it, for its name.
    pub heart: Vec2,
}

#[derive(Default)]
pub(super) struct Table {
    pub pieces: Vec<Piece>,
    patterns: Vec<(GarmentId, Arc<Pattern>)>,
}

impl Piece {
    fn new(garment: GarmentId, panel: &Panel) -> Self {
        let outline = panel.outline();
        let (triangles, bounds) = (cover(&outline), polygon::bounds(&outline));
        let y = bounds.0.y.midpoint(bounds.1.y);
        let crossings = polygon::crossings_at(&outline, y);
        let widest = crossings.chunks_exact(2).max_by(|a, b| (a[1] - a[0]).total_cmp(&(b[1] - b[0])));
        let middle = bounds.0.midpoint(bounds.1);
        let heart = widest
            .filter(|_| !polygon::contains(&outline, middle))
            .map_or(middle, |span| Vec2::new(span[0].midpoint(span[1]), y));
        let edges = (0..panel.edges.len()).map(|index| panel.edge_line(index)).collect();
        Self { garment, panel: panel.id, offset: Vec2::ZERO, outline, edges, triangles, bounds, heart }
    }

    fn size(&self) -> Vec2 {
        self.bounds.1 - self.bounds.0
    }
}

impl Table {
    /// Returns whether the garments on it changed. `aspect` is the view's width over its height.
    pub fn update(&mut self, scene: &Scene, aspect: f32) -> bool {
        let same = |(garment, (id, pattern)): (&crate::scene::Garment, &(GarmentId, Arc<Pattern>))| {
            garment.id == *id && Arc::ptr_eq(&garment.pattern, pattern)
        };
        if scene.worn().count() == self.patterns.len() && scene.worn().zip(&self.patterns).all(same) {
            return false;
        }
        let extent = |pieces: &[Piece]| pieces.iter().map(|piece| (piece.garment, piece.bounds)).collect::<Vec<_>>();
        let before = extent(&self.pieces);
        self.patterns = scene.worn().map(|garment| (garment.id, garment.pattern.clone())).collect();
        self.pieces.clear();
        for (id, pattern) in self.patterns.iter().rev() {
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
            self.pieces.extend(panels.into_iter().map(|panel| Piece::new(*id, panel)));
        }
        let widest = self.pieces.iter().map(|piece| piece.size().x).fold(0.0, f32::max);
        let mut fit = |width: f32| (self.arrange(width) / Vec2::new(aspect, 1.0)).max_element();
        let widths = (0..40).map(|step| widest * (1.0 + 0.1 * step as f32));
        let best = widths.map(|width| (fit(width), width)).min_by(|a, b| a.0.total_cmp(&b.0));
        self.arrange(best.map_or(widest, |(_, width)| width));
        extent(&self.pieces) != before
    }

    /// In centred rows no wider than `width`. Returns the size of the whole.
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
            (whole, rest) = (Vec2::new(whole.x.max(row.x), whole.y + row.y + MARGIN), others);
        }
        whole
    }
}
