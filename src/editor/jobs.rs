//! The tasks that the designer starts. The status bar shows them, and most can be cancelled.

use super::Editor;
use crate::app::{Task, Tasks, lock};
use crate::error::{Error, Result};
use bevy::prelude::Resource;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

/// What to do with a job's result, on the window's thread.
type Finish = Box<dyn FnOnce(&mut Editor) + Send>;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Open,
    Body,
    Import,
    Edit,
    Export,
    Photo,
    Lab,
    Production,
    Marker,
    Trial,
    /// A save cannot be cancelled, and the window does not close until it is done.
    Save,
}

impl Kind {
    pub fn activity(self) -> &'static str {
        match self {
            Self::Open => "opening the scene",
            Self::Body => "making the mannequin",
            Self::Import => "importing",
            Self::Edit => "changing the pattern",
            Self::Export => "exporting",
            Self::Photo => "taking the photo",
            Self::Lab => "testing the fabric",
            Self::Production => "measuring the garment",
            Self::Marker => "laying out the marker",
            Self::Trial => "timing the GPU",
            Self::Save => "saving",
        }
    }
}

struct Job {
    kind: Kind,
    label: String,
    cancellation: Cancellation,
    task: Task<Finish>,
}

#[derive(Resource)]
pub(super) struct Jobs {
    running: Vec<Job>,
    tasks: Tasks,
}

/// A job checks this now and then, and gives up if the check fails. It also carries what the job last said it was doing.
#[derive(Clone, Default)]
pub(super) struct Cancellation(Arc<AtomicBool>, Arc<Mutex<String>>);

impl Cancellation {
    /// Shows this in the status bar after the job's label, and checks.
    pub fn report(&self, description: &str) -> Result<()> {
        description.clone_into(&mut lock(&self.1));
        self.check()
    }

    pub fn check(&self) -> Result<()> {
        if self.0.load(Ordering::Relaxed) { Err(Error::new("cancelled")) } else { Ok(()) }
    }
}

impl Jobs {
    pub fn new(tasks: Tasks) -> Self {
        Self { running: Vec::new(), tasks }
    }

    /// `then` runs on the window's thread with the result. A failure is told to the designer instead.
    pub fn start<T: Send + 'static>(
        &mut self,
        kind: Kind,
        label: String,
        work: impl FnOnce(&Cancellation) -> Result<T> + Send + 'static,
        then: impl FnOnce(&mut Editor, T) + Send + 'static,
    ) {
        // For these kinds a new job supersedes the one that is running.
        if matches!(
            kind,
            Kind::Open | Kind::Body | Kind::Photo | Kind::Lab | Kind::Production | Kind::Marker | Kind::Trial
        ) {
            self.cancel(|other| other == kind);
        }
        let cancellation = Cancellation::default();
        let own_cancellation = cancellation.clone();
        let task = self.tasks.spawn(kind.activity(), move || {
            let value = work(&own_cancellation)?;
            Ok(Box::new(move |editor: &mut Editor| then(editor, value)) as Finish)
        });
        self.running.push(Job { kind, label, cancellation, task });
    }

    pub fn cancel(&mut self, which: impl Fn(Kind) -> bool) {
        for job in self.running.extract_if(.., |job| job.kind != Kind::Save && which(job.kind)) {
            job.cancellation.0.store(true, Ordering::Relaxed);
        }
    }

    pub fn is_running(&self, kind: Kind) -> bool {
        self.running.iter().any(|job| job.kind == kind)
    }

    pub fn newest(&self) -> Option<(Kind, String)> {
        let job = self.running.last()?;
        let said = lock(&job.cancellation.1);
        Some((job.kind, if said.is_empty() { job.label.clone() } else { format!("{}: {said}", job.label) }))
    }

    fn take_finished(&mut self) -> Option<(Kind, Result<Finish>)> {
        let (index, result) =
            self.running.iter().enumerate().find_map(|(index, job)| Some((index, job.task.poll()?)))?;
        Some((self.running.remove(index).kind, result))
    }
}

pub(super) fn finish(editor: &mut Editor) {
    // A job's result is an undo step of its own, even if it arrives in the middle of a drag.
    let gesture = editor.history.current_gesture.take();
    while let Some((kind, result)) = editor.jobs.take_finished() {
        match editor.notices.or_tell(result) {
            Some(finish) => finish(editor),
            None if kind == Kind::Save => editor.files.stay_after_failed_save(),
            None => {}
        }
    }
    editor.history.current_gesture = gesture;
}
