//! Offers the work of an editor that did not close, and says when the scene's file was changed by another program.

use super::autosave::{Autosave, RecoveryFile};
use super::files::{self, Destination};
use super::jobs::Kind;
use super::notices::Notices;
use super::{Editor, widgets};
use crate::app::Tasks;
use crate::disk::{self, stamp};
use bevy::prelude::Resource;
use bevy_egui::egui;
use std::path::Path;
use std::sync::Arc;

#[derive(Resource, Default)]
pub(super) struct Recovery {
    pub autosave: Option<Arc<Autosave>>,
    leftover: Option<RecoveryFile>,
    /// Set when the scene's file may have changed and has to be checked. `is_stale` is set if the check finds a change.
    is_touched: bool,
    is_stale: bool,
    has_warned: bool,
}

impl Recovery {
    /// Starts autosaving in a folder under `root`, and looks there for the work of an earlier editor.
    pub fn start(&mut self, root: &Path, tasks: &Tasks, notices: &mut Notices) {
        self.leftover = RecoveryFile::find(root);
        match Autosave::start(root, tasks) {
            Ok(autosave) => self.autosave = Some(autosave),
            Err(error) => notices.warn(&[format!("Unsaved work cannot be kept safe in {}: {error}", root.display())]),
        }
    }

    pub fn is_asking(&self) -> bool {
        self.leftover.is_some() || self.is_stale
    }
}

/// An editor that closes normally has given up its autosave by now. This one is being ended by the system, as at the
/// end of a login, so the copy is brought up to date.
impl Drop for Recovery {
    fn drop(&mut self) {
        if let Some(autosave) = self.autosave.take().filter(|_| !std::thread::panicking()) {
            let _ = autosave.flush();
        }
    }
}

pub(super) fn update_autosave(editor: &mut Editor) {
    let Some(autosave) = &editor.recovery.autosave else { return };
    let unsaved = files::has_unsaved_work(editor).then(|| editor.simulation.applied_to(editor.scene()));
    let (is_touched, failure) = autosave.hold(unsaved, editor.files.path.clone());
    editor.recovery.is_touched |= is_touched;
    if let Some(error) = failure.filter(|_| !std::mem::replace(&mut editor.recovery.has_warned, true)) {
        editor.notices.warn(&[format!("Unsaved work cannot be kept safe. {error}")]);
    }
}

pub(super) fn keep_safe(editor: &mut Editor, context: &egui::Context) {
    update_autosave(editor);
    if !editor.jobs.is_running(Kind::Save) && std::mem::take(&mut editor.recovery.is_touched) {
        let now = editor.files.path.as_deref().and_then(stamp);
        editor.recovery.is_stale |= std::mem::replace(&mut editor.files.stamp, now) != now;
    }
    if let Some(leftover) = &editor.recovery.leftover {
        let question = format!(
            "Recover the unsaved work on {}?",
            leftover.path.as_deref().map_or("Untitled".to_owned(), disk::stem)
        );
        let answer = widgets::ask(
            context,
            &question,
            "Toile did not close as it should.",
            &["Recover", "Discard", "Ask next time"],
        );
        match answer.zip(editor.recovery.leftover.take_if(|_| answer.is_some())) {
            Some((0, leftover)) => recover(editor, leftover),
            Some((1, leftover)) => leftover.discard(),
            _ => {}
        }
    } else if editor.recovery.is_stale {
        let (question, detail, answers) = match editor.files.stamp {
            Some(_) => (
                "was changed by another program",
                "Reloading it drops the changes that you have not saved.",
                &["Reload", "Keep mine"][..],
            ),
            None => ("is no longer on the disk", "Save it again to keep it.", &["Keep mine"][..]),
        };
        let Some(answer) = widgets::ask(context, &format!("{} {question}", editor.files.name()), detail, answers)
        else {
            return;
        };
        editor.recovery.is_stale = false;
        editor.files.forget_saved();
        if let Some(path) = editor.files.path.clone().filter(|_| answers[answer] == "Reload") {
            files::go_to(editor, Destination::File(path));
        }
    }
}

fn recover(editor: &mut Editor, leftover: RecoveryFile) {
    let work = |_: &_| leftover.open().map(|scene| (scene, leftover));
    editor.jobs.start(Kind::Open, "Recovering".to_owned(), work, |editor, (scene, leftover)| {
        files::open_scene(editor, scene, leftover.path.clone());
        editor.files.forget_saved();
        update_autosave(editor);
        // Delete the old recovery file only after this editor has written its own.
        let autosave = editor.recovery.autosave.clone();
        if let Some(autosave) = autosave {
            editor.tasks.detach("replacing the recovery file", move || autosave.flush().map(|()| leftover.discard()));
        }
    });
}
