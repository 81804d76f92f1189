//! Tools turn what the pointer does, in either view, into edits.

mod arrange;
pub(super) mod draw;
pub(super) mod edit_pattern;
pub(super) mod paint;
mod pin;
mod print;
mod scatter_brush;
mod select;
mod sew;
pub(super) mod table;
pub(super) mod trim;
pub(super) mod trim_move;

use super::Editor;
use super::picking::{Hit, OnCloth};
use crate::geometry::ray::Ray;
use crate::render::view::Subject;
use crate::scene::{Arrangement, GarmentId, MapKind, Range};

pub(super) const BRUSH: Range = Range::new("the brush", 4.0, 500.0, "mm");

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Tool {
    Select,
    Pin,
    Trim,
    Brush,
    Edit,
    Draw,
    Sew,
    Arrange,
}

impl Tool {
    pub fn is_for_patterns(self) -> bool {
        matches!(self, Self::Edit | Self::Draw | Self::Sew | Self::Arrange)
    }
}

pub(super) struct Tools {
    pub current: Tool,
    /// W is held, which makes any tool the pin.
    pub pinning: bool,
    pub grip: Option<Grip>,
    pub trimmer: trim::Trimmer,
    pub painter: paint::Painter,
    pub drafter: table::Drafter,
    /// Metres, for paint and for trims.
    pub brush_width: f32,
    pub hover: Option<OnCloth>,
    /// Shift is down.
    pub is_modified: bool,
    /// Trims that spin do so, even while the cloth is at rest.
    pub is_playing: bool,
}

/// What is being dragged.
#[derive(Clone, Copy)]
pub(super) enum Grip {
    InRoom(select::Grip),
    Print(print::Grip),
    Trim(trim_move::Grip),
    Sketch,
    /// With its last dab.
    Brush(Hit),
    Pattern,
    /// With what it began on.
    Drawing(Option<table::Over>),
    /// A loose panel, in the plane with this normal.
    Standing(glam::Vec3),
}

/// What is under the pointer.
#[derive(Clone, Copy, Default)]
pub(super) struct Target {
    pub hit: Option<Hit>,
    /// A garment, and the place of the pin in its list.
    pub pin: Option<(GarmentId, usize)>,
    /// Of the line that is being drawn, or else of the selected trim's.
    pub point: Option<usize>,
    /// These two are for the pattern tools.
    pub over: Option<table::Over>,
    pub table: Option<table::OnTable>,
}

/// The left button. In the 3D view it has a ray.
#[derive(Clone, Copy)]
pub(super) enum Pointer {
    Click(Target),
    Grab(Target, Option<Ray>),
    Drag(Target, Option<Ray>),
    Release,
}

impl Default for Tools {
    fn default() -> Self {
        Self {
            current: Tool::Select,
            pinning: false,
            grip: None,
            trimmer: trim::Trimmer::default(),
            drafter: table::Drafter::default(),
            painter: paint::Painter::default(),
            brush_width: 0.08,
            hover: None,
            is_modified: false,
            is_playing: false,
        }
    }
}

impl Tools {
    /// The tool shows what it would do at the pointer.
    pub fn previews(&self) -> bool {
        matches!(self.active(), Tool::Trim | Tool::Brush)
    }

    /// The map that is shown over the cloth.
    pub fn overlay(&self) -> Option<MapKind> {
        (self.current == Tool::Brush && self.painter.shows_map).then_some(self.painter.kind)
    }

    pub fn active(&self) -> Tool {
        if self.pinning { Tool::Pin } else { self.current }
    }
}

impl Editor {
    pub(super) fn point(&mut self, event: Pointer) {
        match (self.tools.active(), event) {
            (Tool::Pin, Pointer::Click(target)) => pin::toggle(self, target),
            (Tool::Trim, event) => trim::point(self, event),
            (Tool::Edit, event) => edit_pattern::point(self, event),
            (Tool::Draw, event) => draw::point(self, event),
            (Tool::Sew, event) => sew::point(self, event),
            (Tool::Arrange, event) => arrange::point(self, event),
            (Tool::Brush, event) => paint::point(self, event),
            (_, Pointer::Click(Target { point: Some(_), .. })) => {}
            (_, Pointer::Click(target)) => {
                // A second click goes through a trim that fills its panel.
                let fills = self.selected_trim().is_some_and(|(.., trim)| trim.arrangement.panels().is_some());
                let trim = target
                    .hit
                    .and_then(|hit| self.trim_under(hit.cloth?))
                    .filter(|&trim| !fills || trim != self.selection);
                self.selection = trim.or(target.hit.map(|hit| hit.subject)).unwrap_or_default();
            }
            (_, Pointer::Grab(target, ray)) => {
                let on_cloth = print::grab(self, target)
                    .map(Grip::Print)
                    .or_else(|| trim_move::grab(self, target).map(Grip::Trim));
                self.tools.grip = on_cloth.or_else(|| select::grab(self, target, ray?).map(Grip::InRoom));
            }
            (_, Pointer::Drag(target, ray)) => match (self.tools.grip, ray) {
                (Some(Grip::Print(grip)), _) => print::drag(self, grip, target),
                (Some(Grip::Trim(grip)), _) => {
                    self.tools.grip = Some(Grip::Trim(trim_move::drag(self, grip, target).unwrap_or(grip)))
                }
                (Some(Grip::InRoom(grip)), Some(ray)) => select::drag(self, grip, ray),
                _ => {}
            },
            (_, Pointer::Release) => (self.tools.grip, self.simulation.pull) = (None, None),
        }
    }

    /// The pointer is over this, with or without a button down.
    pub(super) fn hover(&mut self, target: Target) {
        self.tools.drafter.over = target.over.or(self.tools.drafter.over);
        target
            .table
            .filter(|_| self.tools.active() == Tool::Draw)
            .into_iter()
            .for_each(|table| _ = draw::aim(self, table));
        if let Some(cloth) = target.hit.and_then(|hit| hit.cloth).filter(|_| self.tools.previews()) {
            self.tools.hover = Some(cloth);
        }
    }

    /// What the mouse does now.
    pub(super) fn hint(&self) -> &'static str {
        let is_loose = self.scene().worn().any(|garment| garment.drape.is_none());
        let arrangement = self.selected_trim().map(|(.., trim)| &trim.arrangement);
        let is_framed =
            matches!(self.selection, Subject::Print(..)) || matches!(arrangement, Some(Arrangement::Once(_)));
        match self.tools.active() {
            Tool::Trim if !self.scene().garments.is_empty() => self.tools.trimmer.way.hint(),
            Tool::Brush if !self.scene().garments.is_empty() => self.tools.painter.hint(),
            Tool::Draw => self.tools.drafter.drawn.hint(),
            Tool::Edit => {
                "Drag a point, an edge or a curve handle in the 2D view. Double-click an edge to add a point. Shift turns snapping off."
            }
            Tool::Sew if self.tools.drafter.sides[0].is_empty() => {
                "Click an edge, or drag along a part of it. Click a seam to reverse it (R) or unpick it (Delete)."
            }
            Tool::Sew => "Click the edge or line to sew it to. Shift+click to choose several. Esc starts again.",
            Tool::Arrange => "Click a panel, then a spot on the figure. Drag a loose panel or its knobs to adjust it.",
            _ if self.tools.grip.is_some() => "Let go to drop it. Esc cancels.",
            Tool::Pin => "Click the cloth to pin it there. Click a pin to take it out.",
            _ if self.selection == Subject::Body && self.fitter.is_posing => {
                "Drag a joint to move the limb, or click it to type its angles."
            }
            _ if self.scene().garments.is_empty() => {
                "Click a garment in the library, drop a pattern file here, or draw a panel (H)."
            }
            _ if self.scene().worn().any(|garment| {
                garment.drape.is_none() && garment.pattern.panels.iter().any(crate::pattern::spots::is_parked)
            }) =>
            {
                "Arrange the panels on the figure (A), and sew them (N)."
            }
            _ if is_loose && !self.simulation.is_running() => {
                "Press Simulate, or Space, to sew and drape the loose panels."
            }
            _ if self.selection == Subject::Body
                && self.scene().body.as_ref().is_some_and(|body| body.standing.is_none()) =>
            {
                "Drag the knob on a tape to change that measurement."
            }
            _ if is_framed => "Drag it to move it. Its corners size it and its knob turns it.",
            _ if arrangement.is_some_and(|all| !all.points().is_empty()) => {
                "Drag it, or one of its points, to move it."
            }
            Tool::Select | Tool::Trim | Tool::Brush => {
                "Drag the cloth to pull it. W+click pins. Right-drag orbits, middle-drag pans, the wheel zooms."
            }
        }
    }
}
