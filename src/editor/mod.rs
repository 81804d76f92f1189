//! The editor. Its state is a number of small resources, and its panels are plain egui, so all of it but `window` and
//! `input` can be tested with no window.

mod autosave;
mod backup;
pub(crate) mod bench;
mod bodies;
mod commands;
mod details;
mod dialogs;
mod display;
mod exports;
mod fabrics;
mod files;
mod fonts;
mod gpu_solver;
mod importing;
mod input;
mod inspector;
mod jobs;
mod layers;
#[cfg(target_os = "macos")]
mod mac_menu;
mod maps;
mod names;
mod notices;
mod operations;
mod outfit;
mod panels;
mod patterns;
mod picking;
mod plugin;
mod preferences;
mod proposal;
mod recovery;
mod seams;
mod selection;
mod shortcuts;
mod shown;
mod simulation;
mod swatches;
#[cfg(test)]
mod tests;
mod theme;
mod tools;
mod trims;
mod widgets;
mod window;

pub(crate) use window::run;

use crate::app::Tasks;
use crate::attachments::off_panel_warnings;
use crate::cloth::simulation::Simulation;
use crate::scene::{Edit, History, Scene};
use bevy::ecs::system::SystemParam;
use bevy::prelude::{Deref, DerefMut, Res, ResMut, Resource};

/// The scene that is being edited, with its undo and redo steps.
#[derive(Resource, Deref, DerefMut)]
struct EditHistory {
    #[deref]
    history: History,
    /// The drag that the next edits belong to, if there is one.
    current_gesture: Option<u64>,
}

impl EditHistory {
    fn new(scene: Scene) -> Self {
        Self { history: History::new(scene), current_gesture: None }
    }
}

/// Borrows the editor's resources for a panel, a tool or a command. It has no state of its own.
#[derive(SystemParam)]
struct Editor<'w> {
    history: ResMut<'w, EditHistory>,
    selection: ResMut<'w, selection::Selection>,
    notices: ResMut<'w, notices::Notices>,
    shown: Res<'w, shown::Shown>,
    simulation: ResMut<'w, Simulation>,
    tools: ResMut<'w, tools::Tools>,
    panels: ResMut<'w, panels::Panels>,
    preferences: ResMut<'w, preferences::Preferences>,
    jobs: ResMut<'w, jobs::Jobs>,
    files: ResMut<'w, files::Files>,
    recovery: ResMut<'w, recovery::Recovery>,
    body_edits: ResMut<'w, bodies::BodyEdits>,
    own_fabrics: ResMut<'w, fabrics::OwnFabrics>,
    pattern_import: ResMut<'w, importing::PatternImport>,
    exports: ResMut<'w, exports::ExportSettings>,
    fonts: ResMut<'w, fonts::FallbackFonts>,
    tasks: Res<'w, Tasks>,
}

impl Editor<'_> {
    fn scene(&self) -> &Scene {
        self.history.scene()
    }

    /// Returns whether the edit was accepted. If it was not, the designer is told why.
    fn edit(&mut self, edit: Edit) -> bool {
        let before = self.scene().clone();
        let gesture = self.history.current_gesture;
        let is_accepted = self.notices.or_tell(self.history.apply(edit, gesture)).is_some();
        let scene = self.history.scene();
        if *scene != before {
            self.notices.clear();
            let [old, new] = [&before, scene].map(|scene| scene.garments.iter().map(|garment| &garment.pattern));
            if old.ne(new) {
                self.notices.warn(&off_panel_warnings(scene));
            }
            self.simulation.follow_edit(&before, scene);
            self.selection.drop_if_gone(scene);
        }
        is_accepted
    }
}
