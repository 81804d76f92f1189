//! Pictures, models and tech packs. They may need a renderer of their own, so a second copy of the program makes them.

use super::jobs::{Cancellation, Kind};
use super::{Editor, simulation};
use crate::disk;
use crate::error::{Error, Result};
use crate::formats::pdf::Paper;
use crate::render::view::Orbit;
use crate::scene::{Scene, file};
use bevy::prelude::Resource;
use serde_json::Value;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum ExportKind {
    Picture,
    Turntable,
    SizeRun,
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
        }
    }
}

impl ExportKind {
    /// A title, the kind of file and its extensions.
    pub fn words(self) -> (&'static str, &'static str, &'static [&'static str]) {
        match self {
            Self::Picture => ("Export a picture", "PNG picture", &["png"]),
            Self::Turntable => ("Export a turntable", "GIF or animated PNG", &["gif", "png"]),
            Self::SizeRun => ("Export a picture of the sizes", "PNG picture", &["png"]),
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
        let render = |[width, height]: [u32; 2]| {
            let camera =
                [target.x, target.y, target.z, yaw, pitch, distance].map(|value| format!("{value:.5}")).join(",");
            format!(
                "render --size {width}x{height} --camera={camera} {} {}",
                flag(self.is_smooth, "--samples 2"),
                flag(self.is_transparent, "--transparent")
            )
        };
        let line = match export {
            ExportKind::Picture => render(self.sizes[0]),
            ExportKind::Turntable => format!("{} --turntable={}", render(self.sizes[1]), self.frames.max(2)),
            ExportKind::SizeRun => "render --size 500x1000".to_owned(),
            ExportKind::Model => {
                format!("export {} {}", flag(!self.has_body, "--no-body"), flag(self.is_instanced, "--instanced"))
            }
            ExportKind::TechPack => format!("export --tech-pack --paper {:?}", self.paper),
            ExportKind::Materials => "export".to_owned(),
        };
        line.split_whitespace().map(str::to_owned).collect()
    }
}

/// Runs the export in a child process, on a temporary copy of the scene. Returns its warnings.
fn make(scene: &Scene, arguments: &[String], out: &Path, cancellation: &Cancellation) -> Result<Vec<String>> {
    let folder = tempfile::tempdir().map_err(Error::new)?;
    let (source, answer) = (folder.path().join("scene.toile"), folder.path().join("answer.json"));
    file::save(scene, &source)?;
    let start = || {
        let mut command = Command::new(std::env::current_exe()?);
        command.args(arguments).args(["--json", "--"]).args([&source, out]);
        command.stdout(std::fs::File::create(&answer)?).stderr(Stdio::null()).spawn()
    };
    let mut child = start().map_err(Error::new)?;
    while child.try_wait().map_err(Error::new)?.is_none() {
        cancellation.check().inspect_err(|_| drop(child.kill().and_then(|()| child.wait())))?;
        std::thread::sleep(std::time::Duration::from_millis(50));
    }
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
    let map = editor.panels.fit.shown(&scene).filter(|_| arguments[0] == "render");
    arguments.extend(map.map(|map| format!("--map={map:?}")));
    let work = move |cancellation: &Cancellation| make(&scene, &arguments, &path, cancellation);
    editor.jobs.start(Kind::Export, format!("Exporting {name}"), work, move |editor, warnings| {
        editor.notices.done(format!("Exported {name}"));
        editor.notices.warn(&warnings);
    });
}
