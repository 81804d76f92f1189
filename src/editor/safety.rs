//! Offers the work of an editor that did not close, and says when the scene's file was changed by another program.

use super::files::Destination;
use super::guard::{Guard, Remains, stamp};
use super::jobs::Kind;
use super::{Editor, widgets};
use crate::disk;
use bevy_egui::egui;
use std::path::Path;
use std::sync::Arc;

#[derive(Default)]
pub(super) struct Safety {
    pub guard: Option<Arc<Guard>>,
    remains: Option<Remains>,
    /// The file is to be looked at, and it has changed.
    is_touched: bool,
    is_stale: bool,
    has_warned: bool,
}

impl Safety {
    pub fn is_asking(&self) -> bool {
        self.remains.is_some() || self.is_stale
    }
}

impl Editor {
    pub(super) fn guard_work_in(&mut self, root: &Path) {
        self.safety.remains = Remains::find(root);
        match Guard::start(root, self.jobs.waker.clone()) {
            Ok(guard) => self.safety.guard = Some(guard),
            Err(error) => self.warn(&[format!("Unsaved work cannot be kept safe in {}: {error}", root.display())]),
        }
    }

    pub(super) fn tell_guard(&mut self) {
        let Some(guard) = &self.safety.guard else { return };
        let unsaved = self.has_unsaved_work().then(|| self.simulation.applied_to(self.scene()));
        let (is_touched, failure) = guard.hold(unsaved, self.files.path.clone());
        self.safety.is_touched |= is_touched;
        if let Some(error) = failure.filter(|_| !std::mem::replace(&mut self.safety.has_warned, true)) {
            self.warn(&[format!("Unsaved work cannot be kept safe. {error}")]);
        }
    }

    pub(super) fn keep_safe(&mut self, context: &egui::Context) {
        self.tell_guard();
        if !self.jobs.is_running(Kind::Save) && std::mem::take(&mut self.safety.is_touched) {
            let now = self.files.path.as_deref().and_then(stamp);
            self.safety.is_stale |= std::mem::replace(&mut self.files.stamp, now) != now;
        }
        if let Some(remains) = &self.safety.remains {
            let question = format!(
                "Recover the unsaved work on {}?",
                remains.path.as_deref().map_or("Untitled".to_owned(), disk::stem)
            );
            let answer = widgets::ask(
                context,
                &question,
                "Toile did not close as it should.",
                &["Recover", "Discard", "Ask next time"],
            );
            match answer.zip(self.safety.remains.take_if(|_| answer.is_some())) {
                Some((0, remains)) => self.recover(remains),
                Some((1, remains)) => remains.discard(),
                _ => {}
            }
        } else if self.safety.is_stale {
            let (question, detail, answers) = match self.files.stamp {
                Some(_) => (
                    "was changed by another program",
                    "Reloading it drops the changes that you have not saved.",
                    &["Reload", "Keep mine"][..],
                ),
                None => ("is no longer on the disk", "Save it again to keep it.", &["Keep mine"][..]),
            };
            let Some(answer) = widgets::ask(context, &format!("{} {question}", self.files.name()), detail, answers)
            else {
                return;
            };
            self.safety.is_stale = false;
            self.files.forget_saved();
            self.files
                .path
                .clone()
                .filter(|_| answers[answer] == "Reload")
                .into_iter()
                .for_each(|path| self.go_to(Destination::File(path)));
        }
    }

    fn recover(&mut self, remains: Remains) {
        let work = |_: &_| remains.open().map(|scene| (scene, remains));
        self.jobs.start(Kind::Open, "Recovering".to_owned(), work, |editor, (scene, remains)| {
            editor.take_up(scene, remains.path.clone());
            editor.files.forget_saved();
            editor.tell_guard();
            // The old copy goes only once there is a new one.
            let guard = editor.safety.guard.clone();
            std::thread::spawn(move || guard.and_then(|guard| guard.flush().ok()).map(|()| remains.discard()));
        });
    }
}
