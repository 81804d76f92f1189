//! What a pattern cutter draws on a panel besides its outline, and the picture that can be traced in the 2D view.

use super::{EdgeId, EdgeRef, PLACE, Panel, PanelId, Pattern, Picture, Range};
use crate::error::{Result, ensure};
use crate::geometry::curve::Polyline;
use crate::geometry::polygon;
use glam::Vec2;
use std::sync::Arc;

const MAX_POINTS: usize = 50_000;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Markings {
    pub lines: Vec<Line>,
    pub notches: Vec<Notch>,
    /// The seam allowance in metres, or `None` for the default.
    pub allowance: Option<f32>,
    /// The cut line of an imported piece. It stands in for the allowance until the outline is changed.
    pub cut: Vec<Vec2>,
    /// The linked panel that is kept as this one's mirror image about x = 0. Their edges and lines have the same ids.
    pub twin: Option<PanelId>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Line {
    pub id: u32,
    pub kind: LineKind,
    pub points: Vec<Vec2>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum LineKind {
    Internal,
    /// A closed outline that is cut out. The last point joins the first.
    Hole,
    /// A closed diamond that is cut out and sewn shut. Its four points start at one tip.
    Dart,
    /// The cloth is gathered along the line, to this share of its length.
    Gather(f32),
    /// A drill hole, or the place of a button. Its two points are the same.
    Drill,
}

impl LineKind {
    pub fn is_cut_out(self) -> bool {
        matches!(self, Self::Hole | Self::Dart)
    }
}

/// A line on one panel that is sewn down on a line of another.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct LineJoin {
    /// The panel on top, and then the one beneath.
    pub panels: [PanelId; 2],
    pub lines: [u32; 2],
    /// Whether the start of one line meets the end of the other.
    pub is_reversed: bool,
}

/// A notch on an edge, at a fraction of the edge's length.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Notch(pub EdgeId, pub f32);

/// An edge that is sewn down on the face of a panel, between two fractions of one of its lines.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct LineSeam {
    pub edge: EdgeRef,
    pub panel: PanelId,
    pub line: u32,
    pub span: [f32; 2],
}

/// A picture that is shown behind the panels in the 2D view, for tracing.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Tracing {
    pub centre: Vec2,
    pub width: f32,
    pub picture: Arc<Picture>,
}

impl Tracing {
    pub const WIDTH: Range = Range::new("the picture's width", 10.0, 8000.0, "mm");

    pub(super) fn validate(&self) -> Result<()> {
        ensure!(!self.picture.bytes.is_empty(), "the picture to trace is damaged");
        PLACE.check_all((self.centre / 10.0).to_array())
    }
}

impl Markings {
    pub const ALLOWANCE: Range = Range::new("the seam allowance", 0.0, 100.0, "mm");

    pub fn allowance(&self) -> f32 {
        self.allowance.unwrap_or(0.01)
    }

    /// The lines that are cut out: holes and darts.
    pub fn openings(&self) -> impl Iterator<Item = &Line> {
        self.lines.iter().filter(|line| line.kind.is_cut_out())
    }

    pub fn add_line(&mut self, kind: LineKind, points: Vec<Vec2>) {
        let id = self.lines.iter().map(|line| line.id.saturating_add(1)).max().unwrap_or(0);
        self.lines.push(Line { id, kind, points });
    }
}

impl Line {
    pub fn polyline(&self) -> Polyline {
        Polyline::new([&self.points[..], &self.points[..usize::from(self.kind.is_cut_out())]].concat())
    }
}

impl Panel {
    /// Returns the notch's position, and the unit direction from there into the panel.
    pub fn notch_at(&self, Notch(edge, fraction): Notch) -> Option<(Vec2, Vec2)> {
        let line = self.edge_line(self.edges.iter().position(|other| other.id == edge)?);
        Some((line.at(fraction), line.direction(fraction, 0.003).perp()))
    }

    pub(super) fn validate_markings(&self, outline: &[Vec2]) -> Result<()> {
        let Markings { lines, notches, cut, .. } = &self.markings;
        let points = || lines.iter().flat_map(|line| &line.points).chain(cut);
        ensure!(points().count() + notches.len() <= MAX_POINTS, "its lines have more than {MAX_POINTS} points");
        PLACE.check_all(points().flat_map(|point| point.to_array()))?;

        let is_on = |&notch: &Notch| (0.0..=1.0).contains(&notch.1) && self.notch_at(notch).is_some();
        ensure!(notches.iter().all(is_on), "a notch is on no edge");
        self.edges
            .iter()
            .filter_map(|edge| edge.allowance)
            .try_for_each(|metres| Markings::ALLOWANCE.check(1000.0 * metres))?;
        let is_whole = |line: &Line| match line.kind {
            LineKind::Internal | LineKind::Gather(_) | LineKind::Drill => line.points.len() >= 2,
            LineKind::Hole => line.points.len() >= 3,
            LineKind::Dart => line.points.len() == 4,
        };
        ensure!(lines.iter().all(is_whole), "a line has too few points");
        let holes: Vec<&[Vec2]> = self.markings.openings().map(|line| &line.points[..]).collect();
        ensure!(holes.len() <= 200, "it has more than 200 holes");
        for (index, &hole) in holes.iter().enumerate() {
            let is_clear_of = |other: &&[Vec2]| {
                !(polygon::meet(hole, other) || polygon::contains(other, hole[0]) || polygon::contains(hole, other[0]))
            };
            ensure!(
                polygon::contains(outline, hole[0])
                    && !polygon::meet(hole, outline)
                    && holes[..index].iter().all(is_clear_of),
                "a hole or dart must stay inside the panel, and clear of the others"
            );
            let is_simple = polygon::self_crossing(hole, 0.0).is_none() && polygon::signed_area(hole).abs() > 4e-6;
            ensure!(is_simple, "a hole crosses itself, or is under 4 mm²");
        }
        Ok(())
    }
}

impl Pattern {
    pub fn line(&self, panel: PanelId, id: u32) -> Option<&Line> {
        self.panel(panel)?.markings.lines.iter().find(|line| line.id == id)
    }
}
