//! Any command, library item or sample, found by typing part of its name.

use super::library::{self, Item};
use crate::editor::commands::Command;
use crate::editor::files::{self, Destination, SAMPLES};
use crate::editor::{Editor, theme};
use bevy_egui::egui::{self, Key, Modifiers};

const MAX_SHOWN: usize = 10;

#[derive(Default)]
pub(super) struct Palette {
    pub is_open: bool,
    query: String,
    chosen: usize,
}

#[derive(Clone)]
enum Action {
    Run(Command),
    Apply(Item),
    Open(Destination),
}

struct Entry {
    name: String,
    kind: String,
    action: Action,
}

/// The entries that contain every word of the query. Exact matches come first, then names that start with the query.
fn matching(editor: &Editor, query: &str) -> Vec<Entry> {
    let commands = Command::all().filter(|&(_, command)| editor.can(command) && command != Command::Search);
    let commands = commands.map(|(name, command)| Entry {
        name: name.to_owned(),
        kind: String::new(),
        action: Action::Run(command),
    });
    let items = library::everything(editor).map(|(shelf, name, item)| Entry {
        name,
        kind: shelf.to_owned(),
        action: Action::Apply(item),
    });
    let samples = SAMPLES.iter().enumerate().map(|(index, (name, _))| Entry {
        name: (*name).to_owned(),
        kind: "Samples".to_owned(),
        action: Action::Open(Destination::Sample(index)),
    });
    let query = query.trim().to_lowercase();
    let has_the_words = |entry: &Entry| {
        let text = format!("{} {}", entry.name, entry.kind).to_lowercase();
        query.split_whitespace().all(|word| text.contains(word))
    };
    let mut found: Vec<Entry> = commands.chain(items).chain(samples).filter(has_the_words).collect();
    found.sort_by_cached_key(|entry| {
        (entry.name.to_lowercase() != query, !entry.name.to_lowercase().starts_with(&query))
    });
    found.truncate(MAX_SHOWN);
    found
}

pub(super) fn show(editor: &mut Editor, context: &egui::Context) {
    if !editor.panels.palette.is_open {
        return;
    }
    let (mut palette, field) = (std::mem::take(&mut editor.panels.palette), egui::Id::new("search"));
    let has_focus = context.memory(|memory| memory.has_focus(field));
    let [down, up, enter] = context.input_mut(|input| {
        // Keep any text that is typed before the field has the focus.
        input.events.retain(|event| match event {
            egui::Event::Text(text) if !has_focus => {
                palette.query += text;
                false
            }
            _ => true,
        });
        [Key::ArrowDown, Key::ArrowUp, Key::Enter].map(|key| input.count_and_consume_key(Modifiers::NONE, key))
    });
    let area =
        egui::Modal::default_area(field.with("area")).anchor(egui::Align2::CENTER_TOP, [0.0, 70.0]).fade_in(false);
    let frame = egui::Frame::popup(&context.global_style()).inner_margin(1.5 * theme::GAP);
    let modal = egui::Modal::new(field.with("modal")).area(area).frame(frame).show(context, |ui| {
        ui.set_width(420.0);
        let edit = egui::TextEdit::singleline(&mut palette.query)
            .id(field)
            .hint_text("A command, garment, fabric, detail, trim, size or pose");
        let mut typed = edit.desired_width(f32::INFINITY).margin(theme::GAP).show(ui);
        if !has_focus {
            typed.state.cursor.set_char_range(None);
            typed.state.store(ui.ctx(), field);
            typed.response.request_focus();
        }
        let found = matching(editor, &palette.query);
        let chosen = if typed.response.changed() { 0 } else { palette.chosen };
        palette.chosen = (chosen + down).saturating_sub(up).min(found.len().saturating_sub(1));
        let mut taken = found.get(palette.chosen).filter(|_| enter > 0).map(|entry| entry.action.clone());
        for (index, entry) in found.iter().enumerate() {
            let keys =
                if let Action::Run(command) = entry.action { command.keys(ui.ctx()) } else { entry.kind.clone() };
            let row = egui::Button::selectable(index == palette.chosen, &entry.name).shortcut_text(keys);
            taken = ui
                .add(row.min_size(egui::vec2(ui.available_width(), theme::ROW)))
                .clicked()
                .then(|| entry.action.clone())
                .or(taken);
        }
        if found.is_empty() {
            ui.weak("Nothing that can be done now has that name.");
        }
        taken
    });
    let should_close = modal.should_close();
    match modal.inner {
        Some(Action::Run(command)) => editor.run(command),
        Some(Action::Apply(item)) => item.apply(editor, None),
        Some(Action::Open(destination)) => files::leave_for(editor, destination),
        None if should_close => {}
        None => return editor.panels.palette = palette,
    }
    context.memory_mut(|memory| memory.surrender_focus(field));
    // In a slow frame the query would be typed again into a dialog that it opens.
    context.input_mut(|input| input.events.retain(|event| !matches!(event, egui::Event::Text(_))));
}
