//! Choosing a file: in the system's dialog, or in one inside the window where that does not answer.

use super::exports::ExportKind;
use super::trims::Part;
use super::widgets;
use crate::app::{Task, Tasks};
use crate::disk;
use crate::formats::pdf::Paper;
use crate::formats::registry::Kind;
use crate::scene::file;
use bevy_egui::egui;
use egui_file_dialog::{DialogState, FileDialog};
use egui_phosphor::regular as icon;
use std::path::PathBuf;
use std::time::{Duration, Instant};

/// A system dialog that returns no file sooner than this is taken to have failed to open, and the built-in one is
/// shown.
const SHORTEST_DIALOG_TIME: Duration = Duration::from_millis(400);

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    Open,
    Save,
    ImportPattern,
    ImportBody,
    ImportPrint,
    ImportFabric,
    ImportTrim,
    ImportEmbroidery,
    ImportForTrim(Part),
    SwapPicture,
    ImportMap,
    ImportTracing,
    ImportEnvironment,
    /// A format of the registry, by one of its extensions.
    Export(&'static str),
    ExportPdf(Paper),
    ExportWith(ExportKind),
    ExportMap,
}

impl Purpose {
    /// The dialog's title, the kind of file and its extensions.
    fn words(self) -> (&'static str, &'static str, Vec<&'static str>) {
        let of = |kinds: &[Kind]| kinds.iter().flat_map(|kind| kind.extensions()).collect();
        match self {
            Self::Open => ("Open a scene", "Toile scene", vec![file::EXTENSION]),
            Self::Save => ("Save the scene", "Toile scene", vec![file::EXTENSION]),
            Self::ImportPattern => {
                ("Import a garment", "Pattern or mesh", of(&[Kind::Pieces, Kind::SewnPattern, Kind::Model]))
            }
            Self::ImportBody => ("Import a body", "Avatar or measurements", of(&[Kind::Avatar, Kind::Measurements])),
            Self::ImportPrint => ("Import a print", "Picture", of(&[Kind::Picture])),
            Self::ImportFabric => (
                "Import a fabric or a weave",
                "Fabric, scan or WIF draft",
                of(&[Kind::Fabric, Kind::Weave, Kind::Picture]),
            ),
            Self::ImportTrim => ("Import a trim", "3D model", of(&[Kind::Model])),
            Self::ImportEmbroidery => ("Embroider artwork", "SVG or stitch file", of(&[Kind::Artwork])),
            Self::ImportForTrim(Part::Motif | Part::Outline) => ("Choose a drawing", "SVG", vec!["svg", "svgz"]),
            Self::ImportForTrim(Part::Chart) => ("Import a chart", "PNG picture", vec!["png"]),
            Self::ImportForTrim(Part::Print) | Self::SwapPicture => {
                ("Choose a picture", "Picture", of(&[Kind::Picture]))
            }
            Self::ImportMap => {
                // A map needs pixels, so it cannot be a drawing.
                let raster = Kind::Picture.extensions().filter(|extension| Kind::Artwork.format(extension).is_none());
                ("Import a map", "Picture", raster.collect())
            }
            Self::ImportEnvironment => {
                ("Choose a panorama", "Radiance HDR", vec![crate::formats::environment::EXTENSION])
            }
            Self::ImportTracing => ("Trace a picture", "Picture", of(&[Kind::Picture])),
            Self::Export(extension) => {
                ("Export", Kind::Export.format(extension).map_or("File", |format| format.name), vec![extension])
            }
            Self::ExportPdf(_) => ("Export the pattern", "PDF", vec!["pdf"]),
            Self::ExportWith(export) => {
                let (title, kind, extensions) = export.words();
                (title, kind, extensions.to_vec())
            }
            Self::ExportMap => ("Export the map", "PNG picture", vec!["png"]),
        }
    }

    fn writes(self) -> bool {
        matches!(self, Self::Save | Self::Export(_) | Self::ExportMap | Self::ExportPdf(_) | Self::ExportWith(_))
    }
}

/// The file chosen in the system's dialog, and how long that dialog was open.
type Answer = (Option<PathBuf>, Duration);

pub(super) struct Chooser {
    pub purpose: Purpose,
    native: Option<Task<Answer>>,
    inner: Box<FileDialog>,
    /// An existing file that awaits confirmation. Its extension was added after the dialog closed, so the dialog did
    /// not ask.
    to_replace: Option<PathBuf>,
}

/// Whether a system dialog may be available. On Linux it needs the D-Bus session bus.
fn has_system_dialog() -> bool {
    let has_bus_file =
        || std::env::var_os("XDG_RUNTIME_DIR").is_some_and(|folder| PathBuf::from(folder).join("bus").exists());
    !cfg!(target_os = "linux") || std::env::var_os("DBUS_SESSION_BUS_ADDRESS").is_some() || has_bus_file()
}

/// A system dialog that belongs to the window, so that it stays in front of it. Only the main thread knows the window.
fn owned_dialog() -> rfd::AsyncFileDialog {
    let dialog = rfd::AsyncFileDialog::new();
    bevy::winit::WINIT_WINDOWS.with(|windows| {
        match windows.try_borrow().ok().as_ref().and_then(|windows| windows.windows.values().next()) {
            Some(window) => dialog.set_parent(&**window),
            None => dialog,
        }
    })
}

impl Chooser {
    pub fn open(purpose: Purpose, folder: Option<PathBuf>, name: &str, tasks: &Tasks) -> Self {
        let (title, kind, extensions) = purpose.words();
        let folder =
            folder.filter(|folder| folder.is_dir()).or_else(|| std::env::current_dir().ok()).unwrap_or_default();
        let name = format!("{name}.{}", extensions[0]);
        let own_extensions = extensions.clone();
        let is_of_kind = egui_file_dialog::Filter::new(move |path: &std::path::Path| {
            own_extensions.contains(&disk::extension(path).as_str())
        });
        let mut inner = FileDialog::new()
            .title(title)
            .initial_directory(folder.clone())
            .default_file_name(&name)
            .add_file_filter(kind, is_of_kind)
            .default_file_filter(kind)
            .show_devices(false)
            .default_file_icon(icon::FILE)
            .default_folder_icon(icon::FOLDER)
            .anchor(egui::Align2::CENTER_CENTER, egui::Vec2::ZERO);
        if purpose.writes() {
            inner.save_file()
        } else {
            inner.pick_file()
        }

        let native = has_system_dialog().then(|| {
            let extensions: Vec<_> =
                extensions.iter().flat_map(|text| [text.to_string(), text.to_uppercase()]).collect();
            let dialog = owned_dialog().set_title(title).set_directory(folder).add_filter(kind, &extensions);
            tasks.spawn("choosing a file", move || {
                let start = Instant::now();
                let file = match purpose.writes() {
                    true => bevy::tasks::block_on(dialog.set_file_name(name).save_file()),
                    false => bevy::tasks::block_on(dialog.pick_file()),
                };
                Ok((file.map(|file| file.path().to_owned()), start.elapsed()))
            })
        });
        Self { purpose, native, inner: Box::new(inner), to_replace: None }
    }

    /// Returns `None` while the dialog is open, then the chosen file, or `Some(None)` if it was cancelled.
    pub fn show(&mut self, context: &egui::Context, tasks: &Tasks) -> Option<Option<PathBuf>> {
        if let Some(path) = &self.to_replace {
            let detail = format!("{} exists already.", path.display());
            return widgets::ask(context, "Replace the file?", &detail, &["Replace", "Cancel"])
                .map(|answer| (answer == 0).then(|| path.clone()));
        }
        let chosen = match self.native.as_ref().map(Task::poll) {
            Some(None) => return None,
            Some(Some(answer)) => match tasks.or_report(answer) {
                Some((path, took)) if path.is_some() || took >= SHORTEST_DIALOG_TIME => path,
                _ => {
                    self.native = None;
                    return self.show(context, tasks);
                }
            },
            None => match self.inner.update(context).state() {
                DialogState::Open => return None,
                DialogState::Picked(path) => Some(path.clone()),
                _ => None,
            },
        };
        let extensions = self.purpose.words().2;
        match chosen {
            Some(path) if self.purpose.writes() && !extensions.contains(&&*disk::extension(&path)) => {
                let path = path.with_added_extension(extensions[0]);
                self.native = None;
                self.to_replace = path.exists().then(|| path.clone());
                context.request_repaint();
                self.to_replace.is_none().then_some(Some(path))
            }
            chosen => Some(chosen),
        }
    }
}
