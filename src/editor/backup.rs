//! Offers the backup of a scene that cannot be opened.

use super::jobs::Kind;
use super::{Editor, files, widgets};
use crate::disk;
use crate::error::Result;
use crate::scene::{Scene, file};
use bevy_egui::egui;
use std::path::{Path, PathBuf};

/// A scene file that cannot be opened, but whose backup can.
pub(super) struct Damaged {
    path: PathBuf,
    cause: String,
}

/// Opens a scene. The outer error is for one that has no whole backup either.
pub(super) fn open_or_offer(path: &Path) -> Result<std::result::Result<Scene, Damaged>> {
    match file::open(path) {
        Err(error) if file::whole_backup(path).is_some() => {
            Ok(Err(Damaged { path: path.to_owned(), cause: error.to_string() }))
        }
        opened => opened.map(Ok),
    }
}

/// Whether the file is named as the backup of a scene is.
pub(super) fn is_backup(path: &Path) -> bool {
    disk::extension(path) == "bak" && disk::extension(&path.with_extension("")) == file::EXTENSION
}

pub(super) fn ask(editor: &mut Editor, context: &egui::Context) {
    let Some(Damaged { path, cause }) = &editor.files.damaged else { return };
    let question = format!("Open the backup of {}?", disk::stem(path));
    let Some(answer) = widgets::ask(context, &question, cause, &["Open the backup", "Cancel"]) else { return };
    let Some(Damaged { path, .. }) = editor.files.damaged.take().filter(|_| answer == 0) else { return };
    let backup = disk::backup_of(&path);
    editor.jobs.start(
        Kind::Open,
        "Opening".to_owned(),
        move |_| file::open(&backup),
        |editor, scene| {
            files::open_scene(editor, scene, Some(path));
            editor.files.forget_saved();
        },
    );
}
