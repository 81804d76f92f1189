//! What the pattern tools share: what is under the pointer, a drag, and snapping.

use crate::geometry::polygon;
use crate::pattern::drafting::Rim;
use crate::scene::{Garment, GarmentId, Panel, PanelPoint};
use glam::Vec2;

/// A part of a panel. The numbers are indices into the panel's lists.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(in crate::editor) enum Part {
    #[default]
    Inside,
    Point(usize),
    /// An edge, and a distance in metres along the panel's outline.
    Edge(usize, f32),
    /// An edge, and which of its two curve handles (0 or 1).
    Handle(usize, usize),
    Line(usize),
    LinePoint(usize, usize),
    /// A fold, by its index in the pattern's list, and one of its ends unless the whole fold is meant.
    Fold(usize, Option<usize>),
    Notch(usize),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::editor) struct Over {
    pub garment: GarmentId,
    pub at: PanelPoint,
    pub part: Part,
}

/// The pointer's position in the 2D view's coordinates, and its picking radius. Both are in metres.
#[derive(Clone, Copy)]
pub(in crate::editor) struct OnTable {
    pub point: Vec2,
    pub reach: f32,
}

/// A drag of a panel or a part of one: the garment before the drag, what was grabbed and where, and the offset so far.
pub(in crate::editor) struct PanelDrag {
    pub garment: Garment,
    pub over: Over,
    pub from: glam::Vec3,
    pub moved: glam::Vec3,
}

pub(in crate::editor) fn handles(panel: &Panel, index: usize) -> Option<[Vec2; 2]> {
    let edge = panel.edges.get(index)?;
    Some(edge.curve.controls(edge.start, panel.edges[(index + 1) % panel.edges.len()].start))
}

impl Over {
    /// Finds the part of a panel within `reach` of a point. Given `selected`, the panel's selected part, it finds all
    /// that can be edited. Otherwise it finds only edges
    /// and lines.
    pub fn at(garment: &Garment, at: PanelPoint, reach: f32, selected: Option<Part>) -> Option<Self> {
        let (panel, flat) = (garment.pattern.panel(at.panel)?, at.flat);
        let (rim, markings) = (Rim::of(panel), &panel.markings);
        let folds = || {
            garment.pattern.folds.iter().enumerate().filter(|(_, fold)| fold.panel == panel.id && selected.is_some())
        };
        let mut points: Vec<(Part, Vec2)> = Vec::new();
        if let Some(selected) = selected {
            points.extend(panel.edges.iter().enumerate().map(|(index, edge)| (Part::Point(index), edge.start)));
            points.extend(markings.notches.iter().enumerate().filter_map(|(index, &notch)| {
                panel.notch_at(notch).map(|(place, inwards)| (Part::Notch(index), place + inwards * reach))
            }));
            points.extend(
                folds().flat_map(|(index, fold)| [0, 1].map(|end| (Part::Fold(index, Some(end)), fold.ends[end]))),
            );
            match selected {
                Part::Edge(index, _) | Part::Handle(index, _) => {
                    points.extend(
                        (0..)
                            .zip(handles(panel, index).into_iter().flatten())
                            .map(|(k, place)| (Part::Handle(index, k), place)),
                    );
                }
                Part::Line(index) | Part::LinePoint(index, _) => {
                    let own = markings.lines.get(index).into_iter().flat_map(|line| &line.points);
                    points.extend(own.enumerate().map(|(k, &place)| (Part::LinePoint(index, k), place)));
                }
                _ => {}
            }
        }
        let nearest = |parts: &mut dyn Iterator<Item = (Part, f32)>| {
            parts.filter(|part| part.1 < reach).min_by(|a, b| a.1.total_cmp(&b.1))
        };
        let (metres, gap) = rim.nearest(flat);
        let lines = markings.lines.iter().enumerate().map(|(index, line)| (Part::Line(index), line.polyline()));
        let lines = lines.chain(folds().map(|(index, fold)| (Part::Fold(index, None), fold.line())));
        let lines = lines
            .map(|(part, line)| (part, line.nearest(flat).1 + 0.3 * reach))
            .chain([(Part::Edge(rim.locate(metres).0, metres), gap)]);
        let found = nearest(&mut points.into_iter().map(|(part, place)| (part, place.distance(flat))))
            .or_else(|| nearest(&mut { lines }));
        let part = found.map(|found| found.0).or(polygon::contains(&panel.outline(), flat).then_some(Part::Inside))?;
        Some(Self { garment: garment.id, at, part })
    }
}

/// Snaps each coordinate to that of the nearest guide, or else to a round distance from the first guide.
pub(super) fn snapped(point: Vec2, guides: &[Vec2], reach: f32) -> Vec2 {
    let (step, origin) = (if reach > 0.006 { 0.005 } else { 0.001 }, guides.first().copied().unwrap_or_default());
    Vec2::from([0, 1].map(|axis| {
        let near = guides.iter().map(|guide| guide[axis]).filter(|guide| (guide - point[axis]).abs() < 0.6 * reach);
        let rounded = origin[axis] + ((point[axis] - origin[axis]) / step).round() * step;
        near.min_by(|a, b| (a - point[axis]).abs().total_cmp(&(b - point[axis]).abs())).unwrap_or(rounded)
    }))
}
