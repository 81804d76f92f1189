//! The menu that a right click opens in either view.

use super::{menus, properties};
use crate::editor::commands::Command;
use crate::editor::tools::{Target, WorksOn, edit_pattern};
use crate::editor::{Editor, names};
use crate::render::view::Subject;
use bevy_egui::egui::Response;

/// `target` is what is under the pointer. The click selects that, and the menu is for the selection.
pub(super) fn show(editor: &mut Editor, response: &Response, target: impl FnOnce(&Editor) -> Option<Target>) {
    let is_drafting = editor.tools.works_on() == WorksOn::Pattern;
    if let Some(target) = response.secondary_clicked().then(|| target(editor)).flatten() {
        match is_drafting {
            true => edit_pattern::select(editor, target.over),
            false => editor.selection.subject = target.hit.map_or(Subject::Scene, |hit| hit.subject),
        }
    }
    response.context_menu(|ui| {
        ui.set_min_width(190.0);
        let selected =
            editor.selection.panel(editor.history.scene()).filter(|own| is_drafting && own.0.modelled().is_none());
        if let Some((garment, panel)) = selected.map(|(garment, panel)| (garment.clone(), panel.clone())) {
            let part = editor.selection.part;
            properties::pattern::action_buttons(editor, ui, &garment, &panel, part);
            ui.separator();
        }
        let is_offered = |own: &(&str, Command)| {
            editor.can(own.1) && (own.1 == Command::Delete || !is_drafting && own.1 != Command::ReverseSeam)
        };
        let commands: Vec<_> = names::EDITS.iter().copied().filter(is_offered).chain([names::VIEWS[0]]).collect();
        menus::items(editor, ui, &commands);
    });
}
