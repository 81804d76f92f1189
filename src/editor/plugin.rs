//! The editor's resources and its part in a frame. It hands the scene to the other plugins, and reads back what they made.

use super::notices::Notice;
use super::preferences::Preferences;
use super::{
    EditHistory, Editor, backup, bodies, files, jobs, layers, panels, recovery, shortcuts, shown, simulation, theme,
    widgets,
};
use crate::app::{Derive, Document, Step, Tasks};
use crate::attachments::plugin::TrimSettings;
use crate::cloth::plugin::FitView;
use crate::fabric::plugin::Overlay;
use crate::layers::plugin::LayerSettings;
use crate::scene::Scene;
use bevy::ecs::system::SystemParam;
use bevy::prelude::*;
use bevy_egui::egui;

/// The editor without its window. Add it after the techniques, and call [`show`] in each frame.
pub(super) struct EditorPlugin;

impl Plugin for EditorPlugin {
    fn build(&self, app: &mut App) {
        let tasks = app.world().resource::<Tasks>().clone();
        app.insert_resource(EditHistory::new(Scene::new(None)))
            .insert_resource(files::Files::new(Scene::new(None), None))
            .insert_resource(jobs::Jobs::new(tasks))
            .init_resource::<Preferences>()
            .init_resource::<super::selection::Selection>()
            .init_resource::<super::notices::Notices>()
            .init_resource::<shown::Shown>()
            .init_resource::<super::tools::Tools>()
            .init_resource::<panels::Panels>()
            .init_resource::<recovery::Recovery>()
            .init_resource::<bodies::BodyEdits>()
            .init_resource::<super::fonts::FallbackFonts>()
            .init_resource::<super::fabrics::OwnFabrics>()
            .init_resource::<super::importing::PatternImport>()
            .init_resource::<super::exports::ExportSettings>()
            .add_systems(Derive, (take_results, publish).chain().in_set(Step::Edit))
            .add_systems(Derive, shown::read_back.in_set(Step::Present));
    }
}

/// Takes up what the background work has brought since the last frame.
fn take_results(mut editor: Editor) {
    jobs::finish(&mut editor);
    simulation::finish(&mut editor);
    for error in editor.tasks.take_failures() {
        editor.notices.or_tell::<()>(Err(error));
    }
}

/// All that the editor asks of the other plugins.
struct Request {
    document: Document,
    fit: FitView,
    layers: LayerSettings,
    overlay: Overlay,
    trims: TrimSettings,
}

impl Request {
    fn of(editor: &Editor) -> Self {
        let scene = editor.scene().clone();
        // A preview past a limit is not shown. The click says why.
        let preview = editor.tools.preview(editor).and_then(|edit| {
            let mut preview = scene.clone();
            preview.apply(edit).ok().map(|()| preview)
        });
        Self {
            fit: FitView(editor.panels.fit.shown(&scene)),
            layers: layers::settings(editor),
            overlay: Overlay(editor.tools.overlay()),
            trims: TrimSettings { seconds: editor.panels.viewport.spin_seconds, ..default() },
            document: Document { scene, preview },
        }
    }
}

/// The resources of the other plugins that hold the [`Request`].
#[derive(SystemParam)]
pub(super) struct Published<'w> {
    document: ResMut<'w, Document>,
    fit: ResMut<'w, FitView>,
    layers: ResMut<'w, LayerSettings>,
    overlay: ResMut<'w, Overlay>,
    trims: ResMut<'w, TrimSettings>,
}

impl Published<'_> {
    /// Whether the editor wants something that the other plugins have yet to hear of.
    pub fn is_behind(&self, editor: &Editor) -> bool {
        let Request { document, fit, layers, overlay, trims } = Request::of(editor);
        (&document, &fit, layers, &overlay, trims)
            != (&*self.document, &*self.fit, *self.layers, &*self.overlay, *self.trims)
            || editor.simulation.needs_frame()
    }
}

pub(super) fn publish(editor: Editor, mut published: Published) {
    let Request { document, fit, layers, overlay, trims } = Request::of(&editor);
    published.document.set_if_neq(document);
    published.fit.set_if_neq(fit);
    published.layers.set_if_neq(layers);
    published.overlay.set_if_neq(overlay);
    published.trims.set_if_neq(trims);
}

/// One frame of the whole window's panels, keys and dialogs.
pub(super) fn show(editor: &mut Editor, ui: &mut egui::Ui) {
    theme::apply(ui.ctx(), editor.preferences.dark);
    // Everything that one press of the mouse changes is one step to undo.
    let is_held = ui.input(|input| input.pointer.any_down() || input.pointer.any_released());
    editor.history.current_gesture = is_held.then_some(0);
    if !is_held || ui.input(|input| input.pointer.any_pressed()) {
        editor.history.end_gesture();
    }
    if !is_held {
        editor.body_edits.end_drag(editor.jobs.is_running(jobs::Kind::Body));
    }
    files::take_dropped_files(editor, ui.ctx());
    let is_asking = editor.files.is_asking()
        || editor.recovery.is_asking()
        || editor.pattern_import.0.is_some()
        || editor.body_edits.size_chart.is_some();
    if !is_asking && !editor.panels.is_modal() {
        shortcuts::run_shortcuts(editor, ui.ctx());
    }
    editor.tools.begin_frame(ui.input(|input| input.modifiers.shift));
    super::swatches::around(editor, ui, panels::show);
    advance_spin(editor, ui);
    if let Some(refusal) = widgets::take_refusal(ui.ctx()) {
        editor.notices.current = Some(Notice::Failure(refusal));
    }
    files::show_file_dialogs(editor, ui.ctx());
    backup::ask(editor, ui.ctx());
    bodies::ask_for_size(editor, ui.ctx());
    recovery::keep_safe(editor, ui.ctx());
    editor.fonts.update(ui.ctx(), &editor.tasks, &mut editor.notices);
}

/// Trims that spin do so while the cloth moves, or while the designer plays them.
fn advance_spin(editor: &mut Editor, ui: &egui::Ui) {
    let spins = editor.scene().worn().flat_map(|garment| &garment.trims).any(|trim| trim.spin != 0.0);
    let view = &mut editor.panels.viewport;
    let is_playing = spins && (view.plays_spin || editor.simulation.is_running());
    view.spin_seconds = if is_playing { view.spin_seconds + ui.input(|input| input.unstable_dt.min(0.5)) } else { 0.0 };
}
