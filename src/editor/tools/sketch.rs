//! A line that is drawn point by point, in the 2D view or on the cloth in 3D.

use super::Target;
use super::table::{OnTable, snapped};
use crate::editor::Editor;
use crate::geometry::curve::{Polyline, through};
use crate::pattern::drafting::Rim;
use crate::pattern::openings;
use crate::pattern::route::{self, Run};
use crate::scene::{GarmentId, PanelPoint, Route, Scene};
use glam::Vec2;

#[derive(Clone, Copy, PartialEq)]
pub(in crate::editor) enum Mark {
    OnTable(Vec2),
    OnCloth(GarmentId, PanelPoint),
}

#[derive(Clone, Default)]
pub(in crate::editor) struct Sketch {
    /// They are all in one view, and on one garment.
    pub marks: Vec<Mark>,
    /// Where the next would go.
    pub next: Option<Mark>,
    pub is_smooth: bool,
}

/// The place of the pointer on the table. It snaps to a corner or a dart's tip, else to an edge, else into line with the last mark.
fn snap(editor: &Editor, OnTable { point, reach }: OnTable, last: Option<Vec2>) -> Vec2 {
    let panels = editor.panels.pieces().filter(|(.., outline, offset)| {
        crate::geometry::polygon::distance_outside(outline, point - offset) < 2.0 * reach
    });
    let mut places = Vec::new();
    for (panel, offset) in
        panels.filter_map(|(id, panel, _, offset)| Some((editor.scene().garment(id)?.pattern.panel(panel)?, offset)))
    {
        let corners = panel.edges.iter().filter(|edge| !edge.continues).map(|edge| edge.start);
        let (rim, tips) = (
            Rim::of(panel),
            panel
                .markings
                .openings()
                .filter(|line| line.points.len() == 4)
                .flat_map(|line| [line.points[0], line.points[2]]),
        );
        places.extend(
            corners.chain(tips).map(|at| (0, at + offset)).chain([(1, rim.at(rim.nearest(point - offset).0) + offset)]),
        );
    }
    let near = places.into_iter().filter(|own| own.1.distance(point) < 1.3 * reach);
    let found = near.min_by(|a, b| a.0.cmp(&b.0).then(a.1.distance(point).total_cmp(&b.1.distance(point))));
    found.map_or_else(|| last.map_or(point, |last| snapped(point, &[last], reach)), |own| own.1)
}

impl Mark {
    pub fn of(editor: &Editor, target: Target) -> Option<Self> {
        let last = editor.tools.sketch.flat().last().copied();
        match (target.table, target.hit.and_then(|hit| hit.cloth)) {
            (Some(table), _) => {
                Some(Self::OnTable(if editor.tools.is_modified { table.point } else { snap(editor, table, last) }))
            }
            (None, cloth) => cloth.map(|cloth| Self::OnCloth(cloth.garment, cloth.at)),
        }
    }

    fn garment(self) -> Option<GarmentId> {
        if let Self::OnCloth(id, _) = self { Some(id) } else { None }
    }
}

impl Sketch {
    pub fn is_empty(&self) -> bool {
        self.marks.is_empty()
    }

    /// A mark in the other view, or on another garment, starts a new line. Returns false if the mark is the last one again.
    pub fn add(&mut self, mark: Mark) -> bool {
        self.marks.retain(|own| own.garment() == mark.garment());
        let is_new = self.marks.last() != Some(&mark);
        self.marks.extend(is_new.then_some(mark));
        is_new
    }

    /// The line as it would be with the next mark.
    pub fn continued(&self) -> Self {
        let mut own = self.clone();
        self.next
            .filter(|next| self.marks.first().is_none_or(|first| first.garment() == next.garment()))
            .map(|next| own.add(next));
        own
    }

    /// Its marks in the 2D view.
    pub fn flat(&self) -> Vec<Vec2> {
        self.marks.iter().filter_map(|mark| if let Mark::OnTable(at) = mark { Some(*at) } else { None }).collect()
    }

    /// The line through those.
    pub fn line(&self) -> Vec<Vec2> {
        let points = self.flat();
        if self.is_smooth && points.len() > 2 { through(&points) } else { points }
    }

    /// The garment that it is drawn on in 3D, and its way over the panels.
    pub fn runs(&self, scene: &Scene) -> Option<(GarmentId, Vec<Run>)> {
        let garment = scene.garment(self.marks.first()?.garment()?)?;
        let points = self
            .marks
            .iter()
            .filter_map(|mark| if let Mark::OnCloth(_, at) = mark { Some(*at) } else { None })
            .collect();
        Some((garment.id, route::runs(&openings::sewn_shut(garment), &Route::Drawn { points, smooth: self.is_smooth })))
    }

    /// In metres. On the garment, it is measured along the cloth and across its seams, and takes in both sides of
    /// an overlap.
    pub fn length(&self, scene: &Scene) -> f32 {
        let on_table =
            || Some(self.line()).filter(|line| line.len() > 1).map_or(0.0, |line| Polyline::new(line).length());
        self.runs(scene).map_or_else(on_table, |(_, runs)| route::length(&runs))
    }
}
