//! Work that runs off the window's thread.

use super::Editor;
use crate::error::{Error, Result};
use crate::order::Waker;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

type Finish = Box<dyn FnOnce(&mut Editor) + Send>;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    /// Only the last one asked for is wanted.
    Open,
    Body,
    Import,
    Export,
    Lab,
    /// It cannot be cancelled, and the window does not close until it is done.
    Save,
}

struct Job {
    kind: Kind,
    label: String,
    cancelled: Arc<AtomicBool>,
    finish: Arc<Mutex<Option<Finish>>>,
}

pub(super) struct Jobs {
    running: Vec<Job>,
    pub waker: Waker,
}

/// A job asks this now and then, and gives up if it fails.
pub(super) struct Cancellation(Arc<AtomicBool>);

impl Cancellation {
    pub fn check(&self) -> Result<()> {
        if self.0.load(Ordering::Relaxed) { Err(Error::new("cancelled")) } else { Ok(()) }
    }
}

impl Jobs {
    pub fn new(waker: Waker) -> Self {
        Self { running: Vec::new(), waker }
    }

    /// `then` runs on the window's thread with the result. A failure is told to the designer instead.
    pub fn start<T: Send + 'static>(
        &mut self,
        kind: Kind,
        label: String,
        work: impl FnOnce(&Cancellation) -> Result<T> + Send + 'static,
        then: impl FnOnce(&mut Editor, T) + Send + 'static,
    ) {
        if matches!(kind, Kind::Open | Kind::Body | Kind::Lab) {
            self.cancel(|other| other == kind);
        }
        let job = Job { kind, label, cancelled: Arc::default(), finish: Arc::default() };
        let (cancellation, slot, waker) = (Cancellation(job.cancelled.clone()), job.finish.clone(), self.waker.clone());
        self.running.push(job);
        std::thread::spawn(move || {
            let result = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| work(&cancellation)));
            let result = result
                .unwrap_or_else(|_| Err(Error::new("That failed through a fault in Toile. Your work is as it was.")));
            let finish = move |editor: &mut Editor| {
                if let Some(value) = editor.or_tell(result) {
                    then(editor, value);
                }
            };
            *slot.lock().unwrap_or_else(PoisonError::into_inner) = Some(Box::new(finish));
            waker.wake();
        });
    }

    pub fn cancel(&mut self, which: impl Fn(Kind) -> bool) {
        for job in self.running.extract_if(.., |job| job.kind != Kind::Save && which(job.kind)) {
            job.cancelled.store(true, Ordering::Relaxed);
        }
    }

    pub fn is_running(&self, kind: Kind) -> bool {
        self.running.iter().any(|job| job.kind == kind)
    }

    pub fn newest(&self) -> Option<(Kind, &str)> {
        self.running.last().map(|job| (job.kind, job.label.as_str()))
    }

    fn take_finished(&mut self) -> Option<Finish> {
        let finished = |(index, job): (usize, &Job)| Some((index, job.finish.lock().ok()?.take()?));
        let (index, finish) = self.running.iter().enumerate().find_map(finished)?;
        self.running.remove(index);
        Some(finish)
    }
}

impl Editor {
    pub(super) fn finish_jobs(&mut self) {
        // What a job brings is a step of its own, whatever the mouse is doing by then.
        let gesture = self.gesture.take();
        while let Some(finish) = self.jobs.take_finished() {
            finish(self);
        }
        self.gesture = gesture;
    }
}
