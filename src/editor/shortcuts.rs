//! The keys that run commands.

use super::Editor;
use super::commands::Command;
use super::dialogs::Purpose;
use super::handouts::Handout;
use super::tools::Tool;
use crate::render::view::Side;
use bevy_egui::egui::{self, Key, KeyboardShortcut, Modifiers};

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
const SHORTCUTS: [(KeyboardShortcut, Command); 35] = [
    (control(Key::N), Command::New),
    (control(Key::O), Command::Choose(Purpose::Open)),
    (control(Key::S), Command::Save),
    (control_shift(Key::S), Command::Choose(Purpose::Save)),
    (control(Key::I), Command::Choose(Purpose::ImportPattern)),
    (control(Key::E), Command::Prepare(Handout::Model)),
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
    (control(Key::K), Command::Search),
    (key(Key::Escape), Command::Escape),
];

impl Command {
    /// As people read them. It is empty if there are none.
    pub fn keys(self, context: &egui::Context) -> String {
        let own = SHORTCUTS.iter().find(|(_, command)| *command == self);
        own.map(|(shortcut, _)| context.format_shortcut(shortcut)).unwrap_or_default()
    }
}

/// Once a number is begun, letters and spaces are its unit and no shortcuts. Takes the event into what is `typed`.
fn is_part_of_a_length(event: &egui::Event, typed: &mut String) -> bool {
    match event {
        egui::Event::Text(text)
            if !typed.is_empty() || text.starts_with(|c: char| c.is_ascii_digit() || ".,".contains(c)) =>
        {
            *typed += text;
            true
        }
        egui::Event::Key { key: Key::Backspace, pressed: true, .. } => typed.pop().is_some(),
        egui::Event::Key { key, modifiers, .. } => {
            !typed.is_empty() && !modifiers.command && !matches!(key, Key::Enter | Key::Escape)
        }
        _ => false,
    }
}

impl Editor {
    pub(super) fn run_shortcuts(&mut self, context: &egui::Context) {
        // Keys belong to a field while it is typed in, and it has just lost the focus if one was Escape.
        let is_typing = context.text_edit_focused() || self.panels.was_typing || egui::Popup::is_any_open(context);
        let mut pressed = Vec::new();
        let is_drawing = !self.tools.drafter.sketch.is_empty() && !is_typing;
        context.input_mut(|input| {
            input.events.retain(|event| {
                let typed = &mut self.tools.drafter.typed;
                if is_drawing && is_part_of_a_length(event, typed) {
                    return false;
                }
                let &egui::Event::Key { key, pressed: true, modifiers, repeat, .. } = event else { return true };
                if pressed.contains(&Command::Search) {
                    return true;
                }
                let matches = |(shortcut, _): &&(KeyboardShortcut, _)| {
                    shortcut.logical_key == key && modifiers.matches_exact(shortcut.modifiers)
                };
                let found = SHORTCUTS.iter().find(matches).map(|&(_, command)| command);
                let found = found.filter(|&command| !is_typing || matches!(command, Command::Save | Command::Search));
                let found = found
                    .filter(|&command| command != Command::Finish || self.tools.trimmer.sketch.is_some() || is_drawing);
                let found = found.filter(|command| !(is_drawing && matches!(command, Command::Look(_))));
                pressed.extend(found.filter(|command| !repeat || matches!(command, Command::Undo | Command::Redo)));
                found.is_none()
            });
            // Or the letter would be typed into a dialog that it opens.
            input.events.retain(|event| {
                pressed.last().is_none_or(|&last| last == Command::Search) || !matches!(event, egui::Event::Text(_))
            });
        });
        pressed.into_iter().for_each(|command| self.run(command));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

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
