//! New, open, save, import and export, and asking before work would be lost.

use super::dialogs::{Chooser, Purpose};
use super::guard::stamp;
use super::jobs::Kind;
use super::{Editor, Notice, widgets};
use crate::error::{Error, Result};
use crate::formats::{Imported, pdf::Paper};
use crate::mannequin::Preset;
use crate::ops::flat_patterns;
use crate::render::view::Subject;
use crate::scene::{History, Scene, file};
use crate::{disk, export};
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

pub(super) struct Files {
    pub path: Option<PathBuf>,
    /// The scene as it was opened or last saved.
    saved: Option<Scene>,
    /// Of its file, then.
    pub stamp: Option<(std::time::SystemTime, u64)>,
    chooser: Option<Chooser>,
    /// Waits for an answer to "save first?".
    leaving: Option<Destination>,
    /// Waits for the name of the file to save in.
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
            leaving: None,
            after_saving: None,
            queued: None,
            quitting: false,
        }
    }

    /// What is on the disk is no longer this scene.
    pub fn forget_saved(&mut self) {
        self.saved = None;
    }

    pub fn is_asking(&self) -> bool {
        self.chooser.is_some() || self.leaving.is_some()
    }

    pub fn name(&self) -> String {
        self.path.as_deref().map_or("Untitled".to_owned(), disk::stem)
    }
}

impl Destination {
    fn load(&self) -> Result<Scene> {
        match self {
            Self::New | Self::Quit => Ok(Scene::new(Some(Preset::USUAL.body()?))),
            Self::Sample(index) => file::from_text(SAMPLES[*index].1),
            Self::File(path) => file::open(path),
        }
    }
}

impl Editor {
    pub(super) fn has_unsaved_work(&self) -> bool {
        Some(self.scene()) != self.files.saved.as_ref() || self.simulation.is_running()
    }

    pub(super) fn may_close(&self) -> bool {
        self.files.quitting && !self.jobs.is_running(Kind::Save)
    }

    pub(super) fn leave_for(&mut self, destination: Destination) {
        match self.has_unsaved_work() {
            true => self.files.leaving = Some(destination),
            false => self.go_to(destination),
        }
    }

    pub(super) fn go_to(&mut self, destination: Destination) {
        if destination == Destination::Quit {
            self.files.quitting = true;
            return;
        }
        let (source, left) = (destination.clone(), self.scene().clone());
        self.jobs.start(
            Kind::Open,
            "Opening".to_owned(),
            move |_| source.load(),
            move |editor, scene| {
                match destination {
                    // The designer went on working while the file was read.
                    _ if *editor.scene() != left && !editor.simulation.is_running() => editor.leave_for(destination),
                    Destination::File(path) => editor.take_up(scene, Some(path)),
                    _ => editor.take_up(scene, None),
                }
            },
        );
    }

    pub(super) fn take_up(&mut self, scene: Scene, path: Option<PathBuf>) {
        self.simulation.abandon();
        self.jobs.cancel(|kind| kind != Kind::Export);
        path.iter().for_each(|path| self.preferences.remember(path));
        (self.history, self.files) = (History::new(scene.clone()), Files::new(scene, path));
        (self.selection, self.notice, self.tools.trimmer.sketch) = (Subject::Scene, None, None);
        (self.tools.drafter, self.panels.shows_welcome) = (Default::default(), false);
        self.warn(&crate::attachments::adrift_warnings(self.scene()));
        self.refresh();
        self.panels.frame(Subject::Scene);
    }

    pub(super) fn choose_file(&mut self, purpose: Purpose) {
        let known = self.files.path.as_ref().or(self.preferences.recent.first());
        let folder = known.and_then(|path| path.parent()).map(Path::to_owned);
        self.files.chooser = Some(Chooser::open(purpose, folder, &self.files.name(), self.jobs.waker.clone()));
    }

    pub(super) fn save(&mut self, then: Option<Destination>) {
        match self.files.path.clone() {
            Some(path) => self.save_as(path, then),
            None => {
                self.choose_file(Purpose::Save);
                self.files.after_saving = then;
            }
        }
    }

    pub(super) fn save_as(&mut self, path: PathBuf, then: Option<Destination>) {
        if self.jobs.is_running(Kind::Save) {
            self.files.queued = Some((path, then));
            return;
        }
        self.store_drapes();
        let (scene, label) = (self.scene().clone(), format!("Saving {}", disk::stem(&path)));
        let work = move |_: &_| Ok((file::save(&scene, &path), scene, path));
        self.jobs.start(Kind::Save, label, work, |editor, (result, scene, path)| {
            let queued = editor.files.queued.take();
            if editor.or_tell(result).is_none() {
                editor.files.quitting = false;
                return;
            }
            editor.preferences.remember(&path);
            editor.notice = Some(Notice::Done(format!("Saved {}", disk::stem(&path))));
            (editor.files.saved, editor.files.stamp, editor.files.path) = (Some(scene), stamp(&path), Some(path));
            match (queued, then) {
                (Some((path, later)), then) => editor.save_as(path, later.or(then)),
                (None, Some(destination)) => editor.go_to(destination),
                (None, None) => {}
            }
        });
    }

    /// By the kind of file that it is.
    pub(super) fn import(&mut self, path: PathBuf) {
        match disk::extension(&path).as_str() {
            "toile" => self.leave_for(Destination::File(path)),
            "yaml" | "yml" | "csv" | "tsv" => self.choose_body(path),
            "json" => self.add_garment(path),
            "png" | "jpg" | "jpeg" if self.tools.current == super::tools::Tool::Brush => self.import_map(path),
            "png" | "jpg" | "jpeg" if self.tools.current.is_for_patterns() => self.import_tracing(path),
            "png" | "jpg" | "jpeg" => self.add_print(path),
            "dxf" => self.preview_pattern(path),
            "svg" | "svgz" => self.import_svg(path),
            "fabric" | "wif" => self.import_fabric(path),
            "obj" | "glb" | "gltf" if self.tools.current == super::tools::Tool::Trim => self.import_trim(path),
            "obj" | "glb" | "gltf" => self.import_mesh(path),
            _ => {
                let error = Error::new(
                    "Toile takes scenes, DXF, SVG or GarmentCode patterns, OBJ or glTF meshes, measurements, fabrics, WIF drafts, PNG or JPEG prints, and SVG embroidery",
                );
                self.or_tell::<()>(Err(error.in_file(&path)));
            }
        }
    }

    fn export(&mut self, path: PathBuf, paper: Paper) {
        self.store_drapes();
        let (scene, name) = (self.scene().clone(), disk::stem(&path));
        let design = self
            .selected_trim()
            .map(|(.., trim)| trim.clone())
            .filter(|trim| trim.embroidery.is_some() && disk::extension(&path) == "dst");
        let work = move |cancellation: &super::jobs::Cancellation| match design {
            Some(only) => export::export_dst([&*only].into_iter(), &path),
            None if disk::extension(&path) == "pdf" => {
                flat_patterns::export(&scene, &path, paper).map(|warnings| Imported { value: vec![path], warnings })
            }
            None => export::export(&scene, &path, false, |_| cancellation.check()),
        };
        self.jobs.start(Kind::Export, format!("Exporting {name}"), work, move |editor, written| {
            let names: Vec<String> = written.value.iter().map(|path| disk::stem(path)).collect();
            editor.notice = Some(Notice::Done(format!("Exported {}", names.join(", "))));
            editor.warn(&written.warnings);
        });
    }

    pub(super) fn take_dropped_files(&mut self, context: &egui::Context) {
        for file in context.input_mut(|input| std::mem::take(&mut input.raw.dropped_files)) {
            self.import(file.path().to_owned());
        }
    }

    pub(super) fn show_file_dialogs(&mut self, context: &egui::Context) {
        if let Some(chooser) = &mut self.files.chooser
            && let Some(answer) = chooser.show(context)
        {
            let (purpose, then) = (chooser.purpose, self.files.after_saving.take());
            self.files.chooser = None;
            match (purpose, answer) {
                (_, None) => {}
                (Purpose::Open, Some(path)) => self.leave_for(Destination::File(path)),
                (Purpose::Save, Some(path)) => self.save_as(path, then),
                (Purpose::ImportPattern, Some(path)) if flat_patterns::is_a_pattern_file(&path) => {
                    self.preview_pattern(path)
                }
                (Purpose::HandOn(handout), Some(path)) => self.hand_on(handout, path),
                (Purpose::ImportTracing, Some(path)) => self.import_tracing(path),
                (Purpose::ExportPdf(paper), Some(path)) => self.export(path, paper),
                (Purpose::ImportPattern, Some(path)) => self.add_garment(path),
                (Purpose::ImportBody, Some(path)) => self.choose_body(path),
                (Purpose::ImportPrint, Some(path)) => self.add_print(path),
                (Purpose::ImportFabric, Some(path)) => self.import_fabric(path),
                (Purpose::ImportTrim, Some(path)) => self.import_trim(path),
                (Purpose::ImportEmbroidery, Some(path)) => self.import_embroidery(path),
                (Purpose::ImportMap, Some(path)) => self.import_map(path),
                (Purpose::ExportMap, Some(path)) => self.export_map(path),
                (Purpose::Export | Purpose::ExportEmbroidery | Purpose::ExportPattern(_), Some(path)) => {
                    self.export(path, Paper::A4)
                }
            }
        }
        let Some(destination) = self.files.leaving.clone() else { return };
        let question = format!("Save the changes to {}?", self.files.name());
        let Some(answer) =
            widgets::ask(context, &question, "They will be lost if you do not.", &["Save", "Don't save", "Cancel"])
        else {
            return;
        };
        self.files.leaving = None;
        match answer {
            0 => self.save(Some(destination)),
            1 => self.go_to(destination),
            _ => {}
        }
    }
}
