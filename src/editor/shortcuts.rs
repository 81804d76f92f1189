//! The keys that run commands.

use super::commands::Command;
use super::dialogs::Purpose;
use super::exports::ExportKind;
use super::{Editor, tools};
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

/// If a command has several shortcuts, menus show the first.
const SHORTCUTS: [(KeyboardShortcut, Command); 30] = [
    (control(Key::N), Command::New),
    (control(Key::O), Command::Choose(Purpose::Open)),
    (control(Key::S), Command::Save),
    (control_shift(Key::S), Command::Choose(Purpose::Save)),
    (control(Key::I), Command::Choose(Purpose::ImportPattern)),
    (control(Key::E), Command::Prepare(ExportKind::Model)),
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
    (key(Key::Num1), Command::Fill(super::panels::Tab::Studio)),
    (key(Key::Num3), Command::Fill(super::panels::Tab::Pattern)),
    (key(Key::R), Command::ReverseSeam),
    (key(Key::E), Command::Choose(Purpose::ImportEmbroidery)),
    (key(Key::M), Command::Mirror),
    (key(Key::Enter), Command::Finish),
    (key(Key::OpenBracket), Command::Brush(0.8)),
    (key(Key::CloseBracket), Command::Brush(1.25)),
    (control(Key::K), Command::Search),
    (key(Key::Escape), Command::Escape),
];

/// The fixed shortcuts, followed by the tools' keys.
fn all() -> impl Iterator<Item = (KeyboardShortcut, Command)> {
    SHORTCUTS.into_iter().chain(tools::all().filter_map(|(id, spec)| Some((key(spec.key?), Command::Use(id)))))
}

impl Command {
    /// The command's shortcut as text for a menu or tooltip, or an empty string if it has none.
    pub fn keys(self, context: &egui::Context) -> String {
        let own = all().find(|(_, command)| *command == self);
        own.map(|(shortcut, _)| context.format_shortcut(&shortcut)).unwrap_or_default()
    }
}

pub(super) fn run_shortcuts(editor: &mut Editor, context: &egui::Context) {
    // Keys go to a text field while it has the focus. Escape takes the focus away at once, so the last frame counts
    // too.
    let is_typing = context.text_edit_focused() || editor.panels.was_typing || egui::Popup::is_any_open(context);
    let mut pressed = Vec::new();
    context.input_mut(|input| {
        input.events.retain(|event| {
            if !is_typing && editor.tools.take_typing(event) {
                return false;
            }
            let &egui::Event::Key { key, pressed: true, modifiers, repeat, .. } = event else { return true };
            if pressed.contains(&Command::Search) {
                return true;
            }
            let matches = |(shortcut, _): &(KeyboardShortcut, _)| {
                shortcut.logical_key == key && modifiers.matches_exact(shortcut.modifiers)
            };
            let found = all().find(matches).map(|(_, command)| command);
            let found = found.filter(|&command| !is_typing || matches!(command, Command::Save | Command::Search));
            let found = found.filter(|&command| command != Command::Finish || editor.tools.takes(editor, command));
            pressed.extend(found.filter(|command| !repeat || matches!(command, Command::Undo | Command::Redo)));
            found.is_none()
        });
        // Drop the text of a shortcut's key, or it would be typed into a dialog that the shortcut opens.
        input.events.retain(|event| {
            pressed.last().is_none_or(|&last| last == Command::Search) || !matches!(event, egui::Event::Text(_))
        });
    });
    pressed.into_iter().for_each(|command| editor.run(command));
}
