//! Tools turn what the pointer does, in either view, into edits.

mod pin;
mod print;
mod select;

use super::Editor;
use super::picking::Hit;
use crate::geometry::ray::Ray;
use crate::scene::GarmentId;
use crate::studio::view::Subject;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Tool {
    #[default]
    Select,
    Pin,
}

#[derive(Default)]
pub(super) struct Tools {
    pub current: Tool,
    /// W is held, which makes any tool the pin.
    pub pinning: bool,
    pub grip: Option<Grip>,
}

/// What is being dragged.
#[derive(Clone, Copy)]
pub(super) enum Grip {
    InRoom(select::Grip),
    Print(print::Grip),
}

/// What is under the pointer.
#[derive(Clone, Copy, Default)]
pub(super) struct Target {
    pub hit: Option<Hit>,
    /// A garment, and the place of the pin in its list.
    pub pin: Option<(GarmentId, usize)>,
}

/// The left button. In the 3D view it has a ray.
pub(super) enum Pointer {
    Click(Target),
    Grab(Target, Option<Ray>),
    Drag(Target, Option<Ray>),
    Release,
}

impl Tools {
    pub fn active(&self) -> Tool {
        if self.pinning { Tool::Pin } else { self.current }
    }
}

impl Editor {
    pub(super) fn point(&mut self, event: Pointer) {
        match (self.tools.active(), event) {
            (Tool::Pin, Pointer::Click(target)) => pin::toggle(self, target),
            (_, Pointer::Click(target)) => self.selection = target.hit.map_or(Subject::Scene, |hit| hit.subject),
            (_, Pointer::Grab(target, ray)) => {
                let on_print = print::grab(self, target).map(Grip::Print);
                self.tools.grip = on_print.or_else(|| select::grab(self, target, ray?).map(Grip::InRoom));
            }
            (_, Pointer::Drag(target, ray)) => match (self.tools.grip, ray) {
                (Some(Grip::Print(grip)), _) => print::drag(self, grip, target),
                (Some(Grip::InRoom(grip)), Some(ray)) => select::drag(self, grip, ray),
                _ => {}
            },
            (_, Pointer::Release) => (self.tools.grip, self.simulation.pull) = (None, None),
        }
    }

    /// What the mouse does now.
    pub(super) fn hint(&self) -> &'static str {
        let is_loose = self.scene().worn().any(|garment| garment.drape.is_none());
        match self.tools.active() {
            _ if self.tools.grip.is_some() => "Let go to drop it. Esc cancels.",
            Tool::Pin => "Click the cloth to pin it there. Click a pin to take it out.",
            _ if self.scene().garments.is_empty() => "Click a garment in the library, or drop a pattern file here.",
            _ if is_loose && !self.simulation.is_running() => {
                "Press Simulate, or Space, to sew and drape the loose panels."
            }
            _ if matches!(self.selection, Subject::Print(..)) => {
                "Drag the print to move it. In the 2D view its corners size it and its knob turns it."
            }
            Tool::Select => {
                "Drag the cloth to pull it. W+click pins. Right-drag orbits, middle-drag pans, the wheel zooms."
            }
        }
    }
}
