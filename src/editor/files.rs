//! New, open, save, import and export, and asking before work would be lost.

use super::backup::{self, Damaged};
use super::dialogs::{Chooser, Purpose};
use super::jobs::{Cancellation, Kind};
use super::tools::WorksOn;
use super::tools::draw::DrawTool;
use super::tools::paint::PaintTool;
use super::tools::trim::TrimTool;
use super::{
    EditHistory, Editor, bodies, exports, fabrics, importing, maps, outfit, patterns, simulation, trims, widgets,
};
use crate::disk::stamp;
use crate::error::{Error, Result};
use crate::formats::pdf::Paper;
use crate::formats::registry::{self, ExportOptions};
use crate::formats::{foreign, stitches};
use crate::mannequin::Preset;
use crate::render::view::Subject;
use crate::scene::{Scene, file};
use crate::{attachments, disk, export};
use bevy::prelude::Resource;
use bevy_egui::egui;
use std::path::{Path, PathBuf};

pub(super) use file::SAMPLES;

/// Where the designer goes on leaving the current scene.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Destination {
    New,
    Sample(usize),
    File(PathBuf),
    Quit,
}

#[derive(Resource)]
pub(super) struct Files {
    pub path: Option<PathBuf>,
    /// The scene as it was opened or last saved.
    saved: Option<Scene>,
    /// Modification time and size of the file when it was opened or last saved.
    pub stamp: Option<(std::time::SystemTime, u64)>,
    chooser: Option<Chooser>,
    /// The scene whose backup is being offered.
    pub damaged: Option<Damaged>,
    /// Where to go once the designer has answered whether to save first.
    leaving: Option<Destination>,
    /// Where to go after saving, while the dialog for the file's name is open.
    after_saving: Option<Destination>,
    /// A save that waits for the one before it.
    queued: Option<(PathBuf, Option<Destination>)>,
    quitting: bool,
}

impl Files {
    pub fn new(saved: Scene, path: Option<PathBuf>) -> Self {
        Self {
            stamp: path.as_deref().and_then(stamp),
            path,
            saved: Some(saved),
            chooser: None,
            damaged: None,
            leaving: None,
            after_saving: None,
            queued: None,
            quitting: false,
        }
    }

    /// Marks the scene as unsaved, because its file no longer holds it.
    pub fn forget_saved(&mut self) {
        self.saved = None;
    }

    /// The window stays open, and a save that was waiting is dropped, so that the designer sees the failure.
    pub fn stay_after_failed_save(&mut self) {
        self.quitting = false;
        self.queued = None;
    }

    pub fn is_asking(&self) -> bool {
        self.chooser.is_some() || self.leaving.is_some() || self.damaged.is_some()
    }

    pub fn name(&self) -> String {
        self.path.as_deref().map_or("Untitled".to_owned(), disk::stem)
    }
}

impl Destination {
    fn load(&self) -> Result<std::result::Result<Scene, Damaged>> {
        match self {
            Self::New | Self::Quit => Ok(Ok(Scene::new(Some(Preset::USUAL.body()?)))),
            Self::Sample(index) => file::from_text(SAMPLES[*index].1).map(Ok),
            Self::File(path) => backup::open_or_offer(path),
        }
    }
}

pub(super) fn has_unsaved_work(editor: &Editor) -> bool {
    Some(editor.scene()) != editor.files.saved.as_ref() || editor.simulation.is_running()
}

pub(super) fn may_close(editor: &Editor) -> bool {
    editor.files.quitting && !editor.jobs.is_running(Kind::Save)
}

pub(super) fn leave_for(editor: &mut Editor, destination: Destination) {
    match has_unsaved_work(editor) {
        true => editor.files.leaving = Some(destination),
        false => go_to(editor, destination),
    }
}

pub(super) fn go_to(editor: &mut Editor, destination: Destination) {
    if destination == Destination::Quit {
        editor.files.quitting = true;
        return;
    }
    let (source, left) = (destination.clone(), editor.scene().clone());
    editor.jobs.start(
        Kind::Open,
        "Opening".to_owned(),
        move |_| source.load(),
        move |editor, opened| {
            match (destination, opened) {
                (_, Err(damaged)) => editor.files.damaged = Some(damaged),
                // The designer went on working while the file was read.
                (destination, _) if *editor.scene() != left && !editor.simulation.is_running() => {
                    leave_for(editor, destination)
                }
                (Destination::File(path), Ok(scene)) => open_scene(editor, scene, Some(path)),
                (_, Ok(scene)) => open_scene(editor, scene, None),
            }
        },
    );
}

pub(super) fn open_scene(editor: &mut Editor, scene: Scene, path: Option<PathBuf>) {
    editor.simulation.abandon();
    editor.jobs.cancel(|kind| !matches!(kind, Kind::Export | Kind::Photo));
    // A backup is opened with no file of its own, since the next save of its scene would replace it.
    let path = path.filter(|path| !backup::is_backup(path));
    if let Some(path) = &path {
        editor.preferences.remember(path);
    }
    *editor.history = EditHistory::new(scene.clone());
    *editor.files = Files::new(scene, path);
    *editor.selection = Default::default();
    editor.notices.clear();
    editor.tools.cancel();
    *editor.tools.get_mut::<DrawTool>() = DrawTool::default();
    editor.panels.shows_welcome = false;
    editor.notices.warn(&attachments::off_panel_warnings(editor.history.scene()));
    editor.panels.frame(Subject::Scene);
}

pub(super) fn choose_file(editor: &mut Editor, purpose: Purpose) {
    let known = editor.files.path.as_ref().or(editor.preferences.recent.first());
    let folder = known.and_then(|path| path.parent()).map(Path::to_owned);
    editor.files.chooser = Some(Chooser::open(purpose, folder, &editor.files.name(), &editor.tasks));
}

pub(super) fn save(editor: &mut Editor, then: Option<Destination>) {
    match editor.files.path.clone() {
        Some(path) => save_as(editor, path, then),
        None => {
            choose_file(editor, Purpose::Save);
            editor.files.after_saving = then;
        }
    }
}

pub(super) fn save_as(editor: &mut Editor, path: PathBuf, then: Option<Destination>) {
    if editor.jobs.is_running(Kind::Save) {
        editor.files.queued = Some((path, then));
        return;
    }
    simulation::store_drapes(editor);
    let (scene, label) = (editor.scene().clone(), format!("Saving {}", disk::stem(&path)));
    let work = move |_: &_| file::save(&scene, &path).map(|()| (scene, path));
    editor.jobs.start(Kind::Save, label, work, |editor, (scene, path)| {
        let queued = editor.files.queued.take();
        editor.preferences.remember(&path);
        editor.notices.done(format!("Saved {}", disk::stem(&path)));
        editor.files.saved = Some(scene);
        editor.files.stamp = stamp(&path);
        editor.files.path = Some(path);
        match (queued, then) {
            (Some((path, later)), then) => save_as(editor, path, later.or(then)),
            (None, Some(destination)) => go_to(editor, destination),
            (None, None) => {}
        }
    });
}

/// Imports a file by its extension. Where that can mean several things, the current tool decides.
pub(super) fn import(editor: &mut Editor, path: PathBuf) {
    use registry::Kind::*;
    let is_drafting = editor.tools.current().works_on == WorksOn::Pattern;
    let kinds = [Measurements, SewnPattern, Artwork, Pieces, Picture, Fabric, Weave, Model, Avatar];
    match kinds.into_iter().find(|kind| kind.takes(&path)) {
        Some(Measurements | Avatar) => bodies::choose_body(editor, path),
        Some(SewnPattern) => outfit::add_garment(editor, path),
        Some(Artwork) if stitches::is_machine_file(&path) => trims::import_embroidery(editor, path),
        Some(Artwork) => importing::import_svg(editor, path),
        Some(Pieces) => importing::preview_pattern(editor, path),
        Some(Picture) if editor.tools.is_current::<PaintTool>() => maps::import_map(editor, path),
        Some(Picture) if is_drafting => patterns::import_tracing(editor, path),
        Some(Picture) => fabrics::add_print(editor, path),
        Some(Fabric | Weave) => fabrics::import_fabric(editor, path),
        Some(Model) if editor.tools.is_current::<TrimTool>() => trims::import_trim(editor, path),
        Some(Model) => outfit::import_mesh(editor, path),
        _ if disk::extension(&path) == file::EXTENSION || backup::is_backup(&path) => {
            leave_for(editor, Destination::File(path))
        }
        _ => {
            let names: std::collections::BTreeSet<_> =
                kinds.iter().flat_map(|kind| kind.formats()).map(|format| format.name).collect();
            let error = Error::new(format!(
                "Toile takes scenes, and these kinds of file: {}",
                Vec::from_iter(names).join(", ")
            ));
            editor.notices.or_tell::<()>(Err(foreign::explain(&path)(error.in_file(&path))));
        }
    }
}

fn export_as(editor: &mut Editor, path: PathBuf, paper: Paper) {
    simulation::store_drapes(editor);
    let (scene, name) = (editor.scene().clone(), disk::stem(&path));
    let design = editor
        .selection
        .trim(editor.history.scene())
        .map(|(.., trim)| trim.clone())
        .filter(|trim| trim.embroidery.is_some() && stitches::is_machine_file(&path));
    let work = move |cancellation: &Cancellation| match design {
        Some(only) => export::embroidery::export([&*only].into_iter(), &path),
        None => export::export(&scene, &path, ExportOptions { paper, ..Default::default() }, |said| {
            cancellation.report(said)
        }),
    };
    editor.jobs.start(Kind::Export, format!("Exporting {name}"), work, move |editor, written| {
        let names: Vec<String> = written.value.iter().map(|path| disk::stem(path)).collect();
        editor.notices.done(format!("Exported {}", names.join(", ")));
        editor.notices.warn(&written.warnings);
    });
}

pub(super) fn take_dropped_files(editor: &mut Editor, context: &egui::Context) {
    for file in context.input_mut(|input| std::mem::take(&mut input.raw.dropped_files)) {
        import(editor, file.path().to_owned());
    }
}

pub(super) fn show_file_dialogs(editor: &mut Editor, context: &egui::Context) {
    if let Some(chooser) = &mut editor.files.chooser
        && let Some(answer) = chooser.show(context, &editor.tasks)
    {
        let (purpose, then) = (chooser.purpose, editor.files.after_saving.take());
        editor.files.chooser = None;
        match (purpose, answer) {
            (Purpose::ImportEnvironment, path) => {
                editor.exports.environment = path;
                editor.exports.open = Some(exports::ExportKind::Photo);
            }
            (_, None) => {}
            (Purpose::Open, Some(path)) => leave_for(editor, Destination::File(path)),
            (Purpose::Save, Some(path)) => save_as(editor, path, then),
            (Purpose::ImportPattern, Some(path)) if registry::Kind::Pieces.takes(&path) => {
                importing::preview_pattern(editor, path)
            }
            (Purpose::ExportWith(export), Some(path)) => exports::start(editor, export, path),
            (Purpose::ImportTracing, Some(path)) => patterns::import_tracing(editor, path),
            (Purpose::ExportPdf(paper), Some(path)) => export_as(editor, path, paper),
            (Purpose::ImportPattern, Some(path)) => outfit::add_garment(editor, path),
            (Purpose::ImportBody, Some(path)) => bodies::choose_body(editor, path),
            (Purpose::ImportPrint, Some(path)) => fabrics::add_print(editor, path),
            (Purpose::ImportFabric, Some(path)) => fabrics::import_fabric(editor, path),
            (Purpose::ImportTrim, Some(path)) => trims::import_trim(editor, path),
            (Purpose::ImportEmbroidery, Some(path)) => trims::import_embroidery(editor, path),
            (Purpose::ImportForTrim(part), Some(path)) => trims::import_part(editor, part, path),
            (Purpose::SwapPicture, Some(path)) => fabrics::swap_picture(editor, path),
            (Purpose::ImportMap, Some(path)) => maps::import_map(editor, path),
            (Purpose::ExportMap, Some(path)) => maps::export_map(editor, path),
            (Purpose::Export(_), Some(path)) => export_as(editor, path, Paper::A4),
        }
    }
    let Some(destination) = editor.files.leaving.clone() else { return };
    let question = format!("Save the changes to {}?", editor.files.name());
    let Some(answer) =
        widgets::ask(context, &question, "They will be lost if you do not.", &["Save", "Don't save", "Cancel"])
    else {
        return;
    };
    editor.files.leaving = None;
    match answer {
        0 => save(editor, Some(destination)),
        1 => go_to(editor, destination),
        _ => {}
    }
}
