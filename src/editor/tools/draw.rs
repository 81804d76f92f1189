//! The tool that draws panels, and darts, notches, holes and lines on them.

use super::table::{OnTable, Over, Part, snapped};
use super::{Pointer, Target, Tool, ToolSpec, WorksOn};
use crate::editor::commands::Command;
use crate::editor::panels::properties;
use crate::editor::{Editor, operations, patterns};
use crate::ops::editing::Operation;
use crate::pattern::drafting::Rim;
use crate::scene::{GarmentId, PanelId};
use bevy_egui::egui;
use glam::Vec2;

inventory::submit! {
    ToolSpec {
        name: "Draw panels, darts and lines",
        icon: egui_phosphor::regular::PEN_NIB,
        key: Some(egui::Key::H),
        order: 40,
        works_on: WorksOn::Pattern,
        properties: Some(properties::pattern::show),
        new: || Box::<DrawTool>::default(),
    }
}

/// The width of a new dart, and the length of one that is clicked rather than dragged out. Both are in metres.
const DART_WIDTH: f32 = 0.025;
const DART_LENGTH: f32 = 0.1;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(in crate::editor) enum Drawn {
    #[default]
    Panel,
    Dart,
    Notch,
    Line,
    Fold,
    Hole,
}

impl Drawn {
    pub const ALL: [Self; 6] = [Self::Panel, Self::Dart, Self::Notch, Self::Line, Self::Fold, Self::Hole];

    fn hint(self) -> &'static str {
        match self {
            Self::Panel | Self::Hole => {
                "In the 2D view, click each corner and then the first again, or drag a rectangle. Type a length and Enter to set a side."
            }
            Self::Dart => "Click an edge, or drag from it to the dart's tip. Within a panel, drag from tip to tip.",
            Self::Notch => "Click an edge to notch it.",
            Self::Line => "Click along the line on a panel, and press Enter.",
            Self::Fold => "Click the two ends of the fold on a panel.",
        }
    }
}

#[derive(Default)]
pub(in crate::editor) struct DrawTool {
    pub drawn: Drawn,
    /// The points so far and where the next would go, in the 2D view's coordinates.
    pub sketch: Vec<Vec2>,
    pub next: Option<Vec2>,
    /// The length of the next side, as far as it has been typed.
    pub typed: String,
    /// The panel that the sketch is on, and that panel's offset in the 2D view.
    host: Option<(GarmentId, PanelId, Vec2)>,
    /// Where the drag began, if there is one.
    grabbed: Option<Target>,
}

impl Tool for DrawTool {
    fn point(&mut self, editor: &mut Editor, event: Pointer) {
        match event {
            Pointer::Click(Target { over: Some(over), .. }) if matches!(self.drawn, Drawn::Dart | Drawn::Notch) => {
                self.mark_edge(editor, over, None)
            }
            Pointer::Click(Target { table: Some(table), over, .. }) => {
                let point = self.aim(editor, table);
                self.add(editor, point, over.map(|over| (over, table)));
            }
            Pointer::Grab(target @ Target { table: Some(table), over, .. }, _)
                if self.sketch.is_empty() && self.drawn != Drawn::Notch =>
            {
                let point = self.aim(editor, table);
                self.add(editor, point, over.map(|over| (over, table)));
                self.grabbed = Some(target).filter(|_| !self.sketch.is_empty());
            }
            Pointer::Drag(target, _) => self.hover(editor, target),
            Pointer::Release => {
                let (Some(grabbed), &[from], Some(to)) = (self.grabbed.take(), &self.sketch[..], self.next) else {
                    return;
                };
                match (self.drawn, grabbed.over.zip(self.host)) {
                    (Drawn::Dart, Some((over, (.., offset)))) => self.mark_edge(editor, over, Some(to - offset)),
                    (Drawn::Panel | Drawn::Hole, _) => self.sketch.extend([to.with_y(from.y), to, from.with_y(to.y)]),
                    _ => self.sketch.push(to),
                }
                self.finish(editor);
            }
            _ => {}
        }
    }

    fn hint(&self, _: &Editor) -> &'static str {
        self.drawn.hint()
    }

    fn cancel(&mut self) -> bool {
        let before = std::mem::replace(self, Self { drawn: self.drawn, ..Self::default() });
        !before.sketch.is_empty()
    }

    fn is_dragging(&self) -> bool {
        self.grabbed.is_some()
    }

    fn hover(&mut self, editor: &mut Editor, target: Target) {
        if let Some(table) = target.table {
            self.aim(editor, table);
        }
    }

    fn takes(&self, _: &Editor, command: Command) -> bool {
        !self.sketch.is_empty() && matches!(command, Command::Undo | Command::Delete | Command::Finish)
    }

    /// Enter sets the next side to the length that was typed, or else ends the sketch. Undo takes the last point back.
    fn run(&mut self, editor: &mut Editor, command: Command) {
        match (command, editor.preferences.unit.parse_length(&self.typed), self.sketch.last(), self.next) {
            (Command::Finish, Some(metres), Some(&last), Some(next)) => {
                self.add(editor, last + metres * (next - last).normalize_or(Vec2::X), None)
            }
            (Command::Finish, ..) => self.finish(editor),
            _ => {
                self.sketch.pop();
                self.typed.clear();
            }
        }
    }

    fn take_typing(&mut self, event: &egui::Event) -> bool {
        // The key of a digit comes before its text, and would turn the camera.
        let is_digit =
            matches!(event, egui::Event::Key { key, .. } if (egui::Key::Num0..=egui::Key::Num9).contains(key));
        !self.sketch.is_empty() && (is_digit || is_part_of_a_length(event, &mut self.typed))
    }
}

impl DrawTool {
    /// Sets where the next point goes, and returns that place.
    fn aim(&mut self, editor: &Editor, table: OnTable) -> Vec2 {
        let guides: Vec<Vec2> = self.sketch.iter().rev().copied().chain(editor.panels.corners()).collect();
        let closes = self
            .sketch
            .first()
            .filter(|first| self.sketch.len() > 2 && first.distance(table.point) < 1.3 * table.reach);
        let free = if editor.tools.is_modified { table.point } else { snapped(table.point, &guides, table.reach) };
        *self.next.insert(closes.copied().unwrap_or(free))
    }

    fn add(&mut self, editor: &mut Editor, point: Vec2, over: Option<(Over, OnTable)>) {
        if self.sketch.is_empty() {
            editor.tools.refused_outline = None;
            self.host = over.map(|(over, table)| (over.garment, over.at.panel, table.point - over.at.flat));
        }
        let is_end = self.sketch.last() == Some(&point) || self.sketch.len() > 2 && self.sketch[0] == point;
        if (!is_end || self.drawn == Drawn::Line && self.sketch.last() != Some(&point))
            && (self.drawn == Drawn::Panel || self.host.is_some())
        {
            self.sketch.push(point);
        }
        self.typed.clear();
        if is_end || self.drawn == Drawn::Fold && self.sketch.len() == 2 {
            self.finish(editor);
        }
    }

    fn mark_edge(&mut self, editor: &mut Editor, Over { garment, at, part }: Over, tip: Option<Vec2>) {
        self.sketch.clear();
        let Some(rim) = editor.scene().garment(garment).and_then(|own| own.pattern.panel(at.panel)).map(Rim::of) else {
            return;
        };
        let (metres, width) = (rim.nearest(at.flat).0, DART_WIDTH);
        let inwards = (rim.at(metres + width / 2.0) - rim.at(metres - width / 2.0)).perp().normalize_or_zero();
        let operation = match (part, tip) {
            _ if self.drawn == Drawn::Notch => Operation::Notch { at: rim.at(metres) },
            (Part::Edge(..), tip) => Operation::Dart {
                at: rim.at(metres),
                tip: tip.unwrap_or(rim.at(metres) + DART_LENGTH * inwards),
                width,
            },
            (_, Some(tip)) => Operation::Dart { at: at.flat, tip, width },
            (_, None) => {
                Operation::Dart { at: at.flat + DART_LENGTH * Vec2::Y, tip: at.flat - DART_LENGTH * Vec2::Y, width }
            }
        };
        operations::run(editor, garment, at.panel, operation);
    }

    fn finish(&mut self, editor: &mut Editor) {
        let (points, drawn) = (std::mem::take(&mut self.sketch), self.drawn);
        self.typed.clear();
        if points.len() < if matches!(drawn, Drawn::Panel | Drawn::Hole) { 3 } else { 2 } {
            return;
        }
        let Some((garment, id, offset)) = self.host.filter(|_| drawn != Drawn::Panel) else {
            return patterns::add_panel(editor, &points);
        };
        let points: Vec<Vec2> = points.into_iter().map(|point| point - offset).collect();
        let operation = match drawn {
            Drawn::Fold => Operation::Fold { line: [points[0], points[1]], degrees: 90.0 },
            Drawn::Hole => Operation::Hole { line: points },
            _ => Operation::Line { line: points, smooth: false },
        };
        let is_a_fold = operations::run(editor, garment, id, operation) && drawn == Drawn::Fold;
        let fold =
            editor.scene().garment(garment).and_then(|own| own.pattern.folds.iter().rposition(|fold| fold.panel == id));
        editor.selection.select_part(fold.filter(|_| is_a_fold).map_or(Part::Inside, |index| Part::Fold(index, None)));
    }
}

/// Adds the event to `typed` if it is part of a length, and returns whether it was. Once a number is begun, letters and
/// spaces are its unit rather than shortcuts.
fn is_part_of_a_length(event: &egui::Event, typed: &mut String) -> bool {
    match event {
        egui::Event::Text(text)
            if !typed.is_empty() || text.starts_with(|c: char| c.is_ascii_digit() || ".,".contains(c)) =>
        {
            *typed += text;
            true
        }
        egui::Event::Key { key: egui::Key::Backspace, pressed: true, .. } => typed.pop().is_some(),
        egui::Event::Key { key, modifiers, .. } => {
            !typed.is_empty() && !modifiers.command && !matches!(key, egui::Key::Enter | egui::Key::Escape)
        }
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use egui::{Key, Modifiers};

    #[test]
    fn the_unit_of_a_typed_length_is_no_shortcut() {
        let press = |key| egui::Event::Key {
            key,
            physical_key: None,
            pressed: true,
            repeat: false,
            modifiers: Modifiers::NONE,
        };
        let (text, mut typed) = (|text: &str| egui::Event::Text(text.to_owned()), String::new());
        let events = [
            press(Key::N),
            text("n"),
            text("5"),
            press(Key::Space),
            text(" inn"),
            press(Key::Backspace),
            press(Key::Enter),
        ];
        let taken = events.map(|event| is_part_of_a_length(&event, &mut typed));
        assert_eq!((taken, &*typed), ([false, false, true, true, true, true, false], "5 in"));
    }
}
