//! What the menus and keys do.

use super::Editor;
use super::dialogs::Purpose;
use super::files::Destination;
use super::tools::{BRUSH, Tool, trim::Way};
use crate::pattern::drafting::panels;
use crate::scene::Edit;
use crate::studio::view::{Side, Subject};
use bevy_egui::egui::{self, Key, KeyboardShortcut, Modifiers};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Command {
    New,
    Choose(Purpose),
    Save,
    Quit,
    Undo,
    Redo,
    Duplicate,
    Delete,
    Mirror,
    ReverseSeam,
    MakeRigid,
    /// Ends the line that is being drawn.
    Finish,
    /// Multiplies the brush's width.
    Brush(f32),
    Simulate,
    SewAgain,
    RemovePins,
    Measure,
    Lab,
    Frame,
    Look(Side),
    Use(Tool),
    Escape,
}

const fn key(key: Key) -> KeyboardShortcut {
    KeyboardShortcut::new(Modifiers::NONE, key)
}

const fn control(key: Key) -> KeyboardShortcut {
    KeyboardShortcut::new(Modifiers::COMMAND, key)
}

const fn control_shift(key: Key) -> KeyboardShortcut {
    KeyboardShortcut::new(Modifiers::COMMAND.plus(Modifiers::SHIFT), key)
}

/// A command's first is the one that menus show.
const SHORTCUTS: [(KeyboardShortcut, Command); 34] = [
    (control(Key::N), Command::New),
    (control(Key::O), Command::Choose(Purpose::Open)),
    (control(Key::S), Command::Save),
    (control_shift(Key::S), Command::Choose(Purpose::Save)),
    (control(Key::I), Command::Choose(Purpose::ImportPattern)),
    (control(Key::E), Command::Choose(Purpose::Export)),
    (control(Key::Q), Command::Quit),
    (control(Key::Z), Command::Undo),
    (control(Key::Y), Command::Redo),
    (control_shift(Key::Z), Command::Redo),
    (control(Key::D), Command::Duplicate),
    (key(Key::Delete), Command::Delete),
    (key(Key::Backspace), Command::Delete),
    (key(Key::Space), Command::Simulate),
    (key(Key::F), Command::Frame),
    (key(Key::Num2), Command::Look(Side::Front)),
    (key(Key::Num8), Command::Look(Side::Back)),
    (key(Key::Num4), Command::Look(Side::Right)),
    (key(Key::Num6), Command::Look(Side::Left)),
    (key(Key::Num5), Command::Look(Side::Top)),
    (key(Key::Q), Command::Use(Tool::Select)),
    (key(Key::Z), Command::Use(Tool::Edit)),
    (key(Key::H), Command::Use(Tool::Draw)),
    (key(Key::N), Command::Use(Tool::Sew)),
    (key(Key::A), Command::Use(Tool::Arrange)),
    (key(Key::R), Command::ReverseSeam),
    (key(Key::T), Command::Use(Tool::Trim)),
    (key(Key::B), Command::Use(Tool::Brush)),
    (key(Key::E), Command::Choose(Purpose::ImportEmbroidery)),
    (key(Key::M), Command::Mirror),
    (key(Key::Enter), Command::Finish),
    (key(Key::OpenBracket), Command::Brush(0.8)),
    (key(Key::CloseBracket), Command::Brush(1.25)),
    (key(Key::Escape), Command::Escape),
];

impl Command {
    pub fn shortcut(self) -> Option<KeyboardShortcut> {
        SHORTCUTS.iter().find(|(_, command)| *command == self).map(|&(shortcut, _)| shortcut)
    }
}

impl Editor {
    pub(super) fn run_shortcuts(&mut self, context: &egui::Context) {
        // Keys belong to a field while it is typed in, and it has just lost the focus if one was Escape.
        let is_typing = context.text_edit_focused() || self.panels.was_typing || egui::Popup::is_any_open(context);
        let mut pressed = Vec::new();
        let is_drawing = !self.tools.drafter.sketch.is_empty() && !is_typing;
        context.input_mut(|input| {
            for event in input.events.iter().filter(|_| is_drawing) {
                if let egui::Event::Text(text) = event {
                    self.tools.drafter.typed.extend(text.chars().filter(|c| c.is_ascii_digit() || ".,/".contains(*c)));
                }
            }
            input.events.retain(|event| {
                let &egui::Event::Key { key, pressed: true, modifiers, repeat, .. } = event else { return true };
                let matches = |(shortcut, _): &&(KeyboardShortcut, _)| {
                    shortcut.logical_key == key && modifiers.matches_exact(shortcut.modifiers)
                };
                let found = SHORTCUTS.iter().find(matches).map(|&(_, command)| command);
                let found = found.filter(|&command| !is_typing || command == Command::Save);
                let found = found
                    .filter(|&command| command != Command::Finish || self.tools.trimmer.sketch.is_some() || is_drawing);
                let found = found.filter(|command| !(is_drawing && matches!(command, Command::Look(_))));
                pressed.extend(found.filter(|command| !repeat || matches!(command, Command::Undo | Command::Redo)));
                found.is_none()
            });
            // Or the letter would be typed into a dialog that it opens.
            input.events.retain(|event| pressed.is_empty() || !matches!(event, egui::Event::Text(_)));
        });
        pressed.into_iter().for_each(|command| self.run(command));
    }

    pub(super) fn can(&self, command: Command) -> bool {
        let garment = self.selection.garment().and_then(|id| self.scene().garment(id));
        match command {
            Command::Undo | Command::Delete
                if self.tools.trimmer.sketch.is_some() || !self.tools.drafter.sketch.is_empty() =>
            {
                true
            }
            Command::ReverseSeam => self.selected_join().is_some(),
            Command::Choose(Purpose::ExportPattern(_) | Purpose::ExportPdf(_)) => {
                self.scene().worn().any(|garment| garment.modelled().is_none())
            }
            Command::Undo => self.history.undo_name().is_some() || self.simulation.is_running(),
            Command::Redo => self.history.redo_name().is_some(),
            Command::Duplicate | Command::Delete => !matches!(self.selection, Subject::Scene | Subject::Body),
            Command::Choose(Purpose::ExportEmbroidery) => {
                self.scene().worn().flat_map(|garment| &garment.trims).any(|trim| trim.embroidery.is_some())
            }
            Command::Mirror => {
                self.selected_trim().is_some()
                    || self.tools.current.is_for_patterns() && self.selected_panel().is_some()
            }
            Command::MakeRigid => self.footprint().is_some(),
            Command::SewAgain => garment.is_some_and(|garment| garment.drape.is_some() && !garment.is_as_modelled()),
            Command::RemovePins => garment.is_some_and(|garment| !garment.pins.is_empty()),
            Command::Measure | Command::Lab | Command::Choose(Purpose::ImportPrint | Purpose::ImportFabric) => {
                self.selected_place().is_some()
            }
            _ => true,
        }
    }

    pub(super) fn run(&mut self, command: Command) {
        if !self.can(command) {
            return;
        }
        let garment = self.selection.garment();
        match command {
            Command::New => self.leave_for(Destination::New),
            Command::Choose(purpose) => self.choose_file(purpose),
            Command::Save => self.save(None),
            Command::Quit => self.leave_for(Destination::Quit),
            Command::Undo | Command::Delete if self.tools.trimmer.sketch.is_some() => {
                self.tools.trimmer.sketch.take_if(|(_, points)| points.pop().is_none() || points.is_empty());
            }
            Command::Undo | Command::Delete if !self.tools.drafter.sketch.is_empty() => {
                let drafter = &mut self.tools.drafter;
                drafter.sketch.truncate(drafter.sketch.len() - usize::from(drafter.typed.pop().is_none()));
            }
            Command::Delete if self.tools.current == Tool::Sew => self.unpick(),
            Command::Delete
                if let (true, Subject::Panel(id, panel)) = (self.tools.current.is_for_patterns(), self.selection) =>
            {
                self.delete_part(id, panel)
            }
            Command::Mirror if let Subject::Panel(id, panel) = self.selection => {
                self.recut(id, |pattern| panels::pair(pattern, panel));
            }
            Command::Duplicate
                if let (true, Subject::Panel(id, panel)) = (self.tools.current.is_for_patterns(), self.selection) =>
            {
                self.recut(id, |pattern| panels::copy(pattern, panel));
            }
            Command::ReverseSeam => self.reverse_seam(),
            Command::Finish if !self.tools.drafter.sketch.is_empty() => self.enter_drawing(),
            Command::Undo => {
                let was_blank_run = self.simulation.is_blank();
                self.stop_simulating();
                if !was_blank_run {
                    self.history.undo();
                }
            }
            Command::Redo => {
                self.simulation.abandon();
                self.history.redo();
            }
            Command::Duplicate => self.duplicate_selection(),
            Command::Delete => self.delete_selection(),
            Command::Simulate if self.simulation.is_running() => self.stop_simulating(),
            Command::Simulate => self.start_simulating(),
            Command::SewAgain => garment.into_iter().for_each(|id| _ = self.edit(Edit::Unsew(id))),
            Command::RemovePins => garment.into_iter().for_each(|id| _ = self.edit(Edit::SetPins(id, Vec::new()))),
            Command::Measure => (self.panels.measuring.is_open, self.panels.lab.is_open) = (true, false),
            Command::Lab => (self.panels.measuring.is_open, self.panels.lab.is_open) = (false, true),
            Command::Frame => self.panels.frame(self.selection),
            Command::Look(side) => self.panels.look_from(side),
            Command::Use(tool) => {
                (self.tools.current, self.tools.trimmer.sketch) = (tool, None);
                self.tools.drafter.give_up();
                if tool == Tool::Trim {
                    self.panels.show_trims();
                    self.tools.trimmer.way =
                        if self.brushed_trim().is_some() { Way::Brush } else { self.tools.trimmer.way };
                }
            }
            Command::Mirror => self.mirror_trim(),
            Command::MakeRigid => self.make_rigid(),
            Command::Finish => self.finish_sketch(),
            Command::Brush(factor) => {
                let width = &mut self.tools.brush_width;
                *width = (1000.0 * *width * factor).round().clamp(BRUSH.min, BRUSH.max) / 1000.0;
            }
            Command::Escape => self.escape(),
        }
        if matches!(command, Command::Undo | Command::Redo) {
            self.tools.drafter.give_up();
            (self.tools.grip, self.notice, self.tools.drafter.part) = (None, None, Default::default());
        }
        self.refresh();
    }

    /// Cancels the gesture, or else dismisses the notice or a dialog, or else puts the tool down.
    fn escape(&mut self) {
        let was_gripping = self.tools.grip.take().is_some();
        if self.tools.drafter.give_up() || self.tools.trimmer.sketch.take().is_some() {
            return;
        }
        if self.history.cancel_gesture() || was_gripping {
            self.simulation.abandon();
        } else if self.notice.take().is_none() && self.handouts.open.take().is_none() && !self.panels.close_dialogs() {
            (self.tools.current, self.selection) = (Tool::Select, Subject::Scene);
        }
    }
}
