//! The editor. All of it but `plugin` and `input` is plain egui, so it can be tested with no window.

pub(crate) mod bench;
mod bodies;
mod commands;
mod dialogs;
mod fabrics;
mod files;
mod guard;
mod handouts;
mod importing;
mod input;
mod jobs;
mod layers;
mod maps;
mod names;
mod outfit;
mod panels;
mod patterns;
mod picking;
mod plugin;
mod preferences;
mod safety;
mod shortcuts;
mod simulation;
#[cfg(test)]
mod tests;
mod theme;
mod tools;
mod trims;
mod widgets;

pub(crate) use plugin::run;

use crate::attachments::{adrift_warnings, workshop::Decors};
use crate::error::Result;
use crate::order::Waker;
use crate::pattern::{arrange, triangulate::triangulate};
use crate::render::view::Subject;
use crate::scene::{DRAFT_SPACING_MM, Drape, Edit, History, Pattern, Scene};
use bevy_egui::egui;
use std::sync::Arc;

struct Editor {
    history: History,
    selection: Subject,
    /// The scene as it is seen: with the moving cloth, and loose panels where a garment is not sewn.
    shown: Scene,
    loose_panels: Vec<(Arc<Pattern>, Option<Arc<Drape>>)>,
    /// The trims of what is shown, as last laid out.
    decors: Decors,
    layering: layers::Layering,
    /// The time, for trims that spin.
    seconds: f32,
    notice: Option<Notice>,
    /// The drag or typing that the next edits belong to.
    gesture: Option<u64>,
    fitter: bodies::Fitter,
    own_fabrics: fabrics::OwnFabrics,
    files: files::Files,
    importing: Option<importing::Importing>,
    handouts: handouts::Handouts,
    safety: safety::Safety,
    jobs: jobs::Jobs,
    simulation: simulation::Simulation,
    tools: tools::Tools,
    panels: panels::Panels,
    preferences: preferences::Preferences,
}

/// Something to tell the designer, until it is dismissed or the next thing is done.
#[derive(Clone, Debug, PartialEq)]
enum Notice {
    Done(String),
    Warning(String),
    Failure(String),
}

impl Editor {
    fn new(scene: Scene, preferences: preferences::Preferences, waker: Waker) -> Self {
        let mut editor = Self {
            history: History::new(scene.clone()),
            selection: Subject::Scene,
            loose_panels: Vec::new(),
            decors: Decors::new(),
            layering: layers::Layering::default(),
            seconds: 0.0,
            notice: None,
            gesture: None,
            fitter: bodies::Fitter::default(),
            own_fabrics: fabrics::OwnFabrics::default(),
            files: files::Files::new(scene.clone(), None),
            importing: None,
            handouts: handouts::Handouts::default(),
            safety: safety::Safety::default(),
            jobs: jobs::Jobs::new(waker),
            simulation: simulation::Simulation::default(),
            tools: tools::Tools::default(),
            panels: panels::Panels::default(),
            shown: scene,
            preferences,
        };
        editor.refresh();
        editor
    }

    fn scene(&self) -> &Scene {
        self.history.scene()
    }

    /// Returns whether it was accepted. If not, the designer is told why.
    fn edit(&mut self, edit: Edit) -> bool {
        let before = self.scene().clone();
        let result = self.history.apply(edit, self.gesture);
        let accepted = self.or_tell(result).is_some();
        if accepted && *self.scene() != before {
            self.notice = None;
            if !before.garments.iter().map(|garment| &garment.pattern).eq(self
                .scene()
                .garments
                .iter()
                .map(|garment| &garment.pattern))
            {
                self.warn(&adrift_warnings(self.scene()));
            }
            self.follow_edit(&before);
            self.refresh();
        }
        accepted
    }

    fn or_tell<T>(&mut self, result: Result<T>) -> Option<T> {
        result.map_err(|error| self.notice = Some(Notice::Failure(error.to_string()))).ok()
    }

    fn warn(&mut self, warnings: &[String]) {
        if !warnings.is_empty() {
            self.notice = Some(Notice::Warning(warnings.join("\n")));
        }
    }

    /// Brings what is shown, and the selection, up to date with the scene and the simulation.
    fn refresh(&mut self) {
        self.shown = self.history.scene().clone();
        self.simulation.move_body(&mut self.shown);
        let patterns = || self.shown.garments.iter().map(|garment| &garment.pattern);
        self.loose_panels.retain(|(known, _)| patterns().any(|pattern| Arc::ptr_eq(pattern, known)));
        for garment in &mut self.shown.garments {
            garment.drape = self.simulation.moving(garment.id).or(garment.drape.take()).or_else(|| {
                if let Some((_, loose)) =
                    self.loose_panels.iter().find(|(known, _)| Arc::ptr_eq(known, &garment.pattern))
                {
                    return loose.clone();
                }
                let mesh = triangulate(&garment.pattern, DRAFT_SPACING_MM).ok();
                let loose = mesh.map(|mesh| Arc::new(arrange::placed(&garment.pattern, &mesh)));
                self.loose_panels.push((garment.pattern.clone(), loose.clone()));
                loose
            });
        }
        self.show_layers();
        // A preview past a limit is simply not shown. The click says why.
        let _ = self.trim_preview().map(|preview| self.shown.apply(preview));
        let exists = match self.selection {
            Subject::Scene | Subject::Body => true,
            Subject::Prop(index) => index < self.shown.props.len(),
            Subject::Print(id, index) => self.shown.garment(id).is_some_and(|garment| index < garment.prints.len()),
            Subject::Trim(..) => self.selected_trim().is_some(),
            Subject::Garment(id) => self.shown.garment(id).is_some(),
            Subject::Panel(id, panel) => {
                self.shown.garment(id).is_some_and(|garment| garment.pattern.panel(panel).is_some())
            }
        };
        if !exists {
            self.selection = Subject::Scene;
        }
    }

    /// One frame of the whole window.
    fn ui(&mut self, ui: &mut egui::Ui) {
        theme::apply(ui.ctx(), self.preferences.dark);
        // Everything that one press of the mouse changes is one step to undo.
        let held = ui.input(|input| input.pointer.any_down() || input.pointer.any_released());
        self.gesture = held.then_some(0);
        if !held || ui.input(|input| input.pointer.any_pressed()) {
            self.history.end_gesture();
        }
        self.finish_jobs();
        if !held {
            self.fitter.pose = None;
            self.fitter.measurements.take_if(|_| !self.jobs.is_running(jobs::Kind::Body));
        }
        self.take_dropped_files(ui.ctx());
        if !self.files.is_asking() && !self.safety.is_asking() && self.importing.is_none() && !self.panels.is_modal() {
            self.run_shortcuts(ui.ctx());
        }
        let pointing = |editor: &Self| (editor.tools.active(), editor.tools.hover, editor.tools.is_modified);
        let before = pointing(self);
        self.tools.is_modified = ui.input(|input| input.modifiers.shift);
        (self.tools.hover, self.tools.drafter.over) = (None, None);
        panels::show(self, ui);
        if pointing(self) != before {
            self.refresh();
        }
        let spins = self.scene().worn().flat_map(|garment| &garment.trims).any(|trim| trim.spin != 0.0);
        let is_playing = spins && (self.tools.is_playing || self.simulation.is_running());
        self.seconds = if is_playing { self.seconds + ui.input(|input| input.unstable_dt.min(0.5)) } else { 0.0 };
        if let Some(refusal) = widgets::take_refusal(ui.ctx()) {
            self.notice = Some(Notice::Failure(refusal));
        }
        self.show_file_dialogs(ui.ctx());
        self.keep_safe(ui.ctx());
    }
}
