//! Pictures, models and tech packs. They may need a renderer of their own, so a second copy of the program makes them.

use super::jobs::{Cancellation, Kind};
use super::{Editor, simulation};
use crate::disk;
use crate::error::{Error, Result};
use crate::formats::pdf::Paper;
use crate::render::view::Orbit;
use crate::scene::{Scene, file};
use bevy::prelude::Resource;
use bevy_egui::egui;
use serde_json::Value;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::{Arc, Mutex, PoisonError};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum ExportKind {
    Picture,
    Photo,
    Turntable,
    SizeRun,
    LineUp,
    Model,
    TechPack,
    Materials,
}

#[derive(Resource)]
pub(super) struct ExportSettings {
    /// The export whose settings dialog is open.
    pub open: Option<ExportKind>,
    /// The width and height in pixels of a picture, and then of a turntable.
    pub sizes: [[u32; 2]; 2],
    pub is_smooth: bool,
    pub is_transparent: bool,
    pub frames: u32,
    pub has_body: bool,
    pub is_instanced: bool,
    pub paper: Paper,
    /// The most paths through each pixel of a photo.
    pub paths: u32,
    pub f_stop: Option<f32>,
    pub photo_has_body: bool,
    pub environment: Option<PathBuf>,
    pub preview: Option<Preview>,
    /// What a line-up shows, as `--line-up` names it, and whether its pictures are photos.
    pub line_up: &'static str,
    pub is_traced: bool,
}

/// A photo as far as it has been refined.
pub(super) struct Preview {
    /// The photo's width and height in pixels.
    pub size: egui::Vec2,
    /// The picture that the job has made since the window last looked.
    pub latest: Arc<Mutex<Option<egui::ColorImage>>>,
    pub texture: Option<egui::TextureHandle>,
}

impl Default for ExportSettings {
    fn default() -> Self {
        Self {
            open: None,
            sizes: [[1500, 2000], [480, 640]],
            is_smooth: true,
            is_transparent: false,
            frames: 48,
            has_body: true,
            is_instanced: false,
            paper: Paper::A4,
            paths: 64,
            f_stop: None,
            photo_has_body: true,
            environment: None,
            preview: None,
            line_up: "views",
            is_traced: false,
        }
    }
}

impl ExportKind {
    /// A title, the kind of file and its extensions.
    pub fn words(self) -> (&'static str, &'static str, &'static [&'static str]) {
        match self {
            Self::Picture => ("Export a picture", "PNG picture", &["png"]),
            Self::Photo => ("Take a photo", "PNG picture", &["png"]),
            Self::Turntable => ("Export a turntable", "GIF or animated PNG", &["gif", "png"]),
            Self::SizeRun => ("Export a picture of the sizes", "PNG picture", &["png"]),
            Self::LineUp => ("Export a line-up", "PNG picture", &["png"]),
            Self::Model => ("Export a 3D model", "glTF", &["glb", "gltf"]),
            Self::TechPack => ("Export a tech pack", "PDF", &["pdf"]),
            Self::Materials => ("Export the bill of materials", "CSV", &["csv"]),
        }
    }
}

impl ExportSettings {
    /// The subcommand, and then its options.
    fn arguments(&self, export: ExportKind, Orbit { target, yaw, pitch, distance }: Orbit) -> Vec<String> {
        let flag = |is_set: bool, name: &'static str| if is_set { name } else { "" };
        let numbers = [target.x, target.y, target.z, yaw, pitch, distance].map(|value| format!("{value:.5}"));
        let camera = format!("--camera={}", numbers.join(","));
        let render = |[width, height]: [u32; 2]| {
            format!(
                "render --size {width}x{height} {camera} {} {}",
                flag(self.is_smooth && export != ExportKind::Photo, "--samples 2"),
                flag(self.is_transparent, "--transparent")
            )
        };
        let line = match export {
            ExportKind::Picture => render(self.sizes[0]),
            ExportKind::Photo => format!(
                "{} --photo --paths={} {} {}",
                render(self.sizes[0]),
                self.paths,
                self.f_stop.map_or(String::new(), |stop| format!("--f-stop={stop}")),
                flag(!self.photo_has_body, "--no-body")
            ),
            ExportKind::Turntable => format!("{} --turntable={}", render(self.sizes[1]), self.frames.max(2)),
            ExportKind::SizeRun => format!("render --size 500x1000 {}", flag(self.is_traced, "--photo")),
            ExportKind::LineUp => {
                let quality = if self.is_traced { "--photo" } else { "--samples 2" };
                let view = if self.line_up == "colourways" { camera.as_str() } else { "" };
                format!("render --size 800x1400 --line-up={} {quality} {view}", self.line_up)
            }
            ExportKind::Model => {
                format!("export {} {}", flag(!self.has_body, "--no-body"), flag(self.is_instanced, "--instanced"))
            }
            ExportKind::TechPack => format!("export --tech-pack --paper {:?}", self.paper),
            ExportKind::Materials => "export".to_owned(),
        };
        line.split_whitespace().map(str::to_owned).collect()
    }
}

/// Runs the export in a child process, on a temporary copy of the scene. Returns its warnings. `watch` is given the
/// previews of a photo.
fn make(
    scene: &Scene,
    arguments: &[OsString],
    out: &Path,
    cancellation: &Cancellation,
    watch: Option<impl Fn(egui::ColorImage)>,
) -> Result<Vec<String>> {
    let folder = tempfile::tempdir().map_err(Error::new)?;
    let (source, answer) = (folder.path().join("scene.toile"), folder.path().join("answer.json"));
    let (preview, taken) = (folder.path().join("preview.png"), folder.path().join("taken.png"));
    let log = folder.path().join("log.txt");
    let look = || {
        let pixels = std::fs::rename(&preview, &taken).ok().and_then(|()| image::open(&taken).ok())?.into_rgba8();
        let size = [pixels.width() as usize, pixels.height() as usize];
        watch.as_ref().map(|watch| watch(egui::ColorImage::from_rgba_unmultiplied(size, &pixels)))
    };
    file::save(scene, &source)?;
    let start = || {
        let mut command = Command::new(std::env::current_exe()?);
        command.args(arguments).args(watch.iter().flat_map(|_| [Path::new("--preview"), &preview]));
        command.args(["--json", "--"]).args([&source, out]);
        command.stdout(std::fs::File::create(&answer)?).stderr(std::fs::File::create(&log)?).spawn()
    };
    let mut child = start().map_err(Error::new)?;
    while child.try_wait().map_err(Error::new)?.is_none() {
        let said = std::fs::read_to_string(&log).unwrap_or_default();
        let activity = said.lines().rev().find_map(|line| line.strip_suffix("...")).unwrap_or_default();
        cancellation.report(activity).inspect_err(|_| drop(child.kill().and_then(|()| child.wait())))?;
        std::thread::sleep(std::time::Duration::from_millis(50));
        look();
    }
    look();
    let said: Option<Value> = disk::read(&answer, 16).ok().and_then(|bytes| serde_json::from_slice(&bytes).ok());
    let said = said.ok_or_else(|| Error::new("it could not be made; try a smaller size").in_file(out))?;
    let warnings =
        said["warnings"].as_array().into_iter().flatten().filter_map(|warning| Some(warning.as_str()?.to_owned()));
    said["error"].as_str().map_or(Ok(warnings.collect()), |error| Err(Error::new(error)))
}

pub(super) fn start(editor: &mut Editor, export: ExportKind, path: PathBuf) {
    simulation::store_drapes(editor);
    let (scene, name) = (editor.scene().clone(), disk::stem(&path));
    let mut arguments = editor.exports.arguments(export, editor.panels.viewport.orbit);
    let garment = editor.selection.garment().and_then(|id| scene.garment(id)).or(scene.garments.last());
    arguments.extend(garment.filter(|_| export == ExportKind::SizeRun).map(|own| format!("--sizes={}", own.name)));
    let is_drawn = arguments[0] == "render" && !arguments.iter().any(|own| own == "--photo");
    let map = editor.panels.fit.shown(&scene).filter(|_| is_drawn);
    arguments.extend(map.map(|map| format!("--map={map:?}")));
    let (mut arguments, mut kind, mut watch) =
        (Vec::from_iter(arguments.into_iter().map(OsString::from)), Kind::Export, None);
    if export == ExportKind::Photo {
        let ([width, height], latest) = (editor.exports.sizes[0], Arc::<Mutex<_>>::default());
        let size = egui::vec2(width as f32, height as f32);
        editor.exports.preview = Some(Preview { size, latest: latest.clone(), texture: None });
        arguments.extend(editor.exports.environment.iter().flat_map(|path| ["--environment".into(), path.into()]));
        kind = Kind::Photo;
        watch = Some(move |picture| *latest.lock().unwrap_or_else(PoisonError::into_inner) = Some(picture));
    }
    let work = move |cancellation: &Cancellation| make(&scene, &arguments, &path, cancellation, watch);
    editor.jobs.start(kind, format!("Exporting {name}"), work, move |editor, warnings| {
        editor.notices.done(format!("Exported {name}"));
        editor.notices.warn(&warnings);
    });
}
