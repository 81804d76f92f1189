//! The one kind of background task. It has a thread of its own, and a panic in it becomes an error.

use crate::error::{Error, Result, catch_panic};
use bevy::prelude::Resource;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, mpsc};

/// Starts tasks, and collects the failures of those that nobody waits for.
#[derive(Resource, Clone)]
pub(crate) struct Tasks(Arc<Shared>);

struct Shared {
    wake: Box<dyn Fn() + Send + Sync>,
    failures: Mutex<Vec<Error>>,
    #[cfg(test)]
    faults: Mutex<Faults>,
}

#[cfg(test)]
#[derive(Default)]
pub(crate) struct Faults {
    /// Every activity that has run.
    pub seen: std::collections::BTreeSet<&'static str>,
    /// The next run of each of these activities panics.
    pub injected: std::collections::BTreeSet<&'static str>,
}

/// The result of work on another thread. Dropping it does not stop the work.
pub(crate) struct Task<T>(Mutex<mpsc::Receiver<Result<T>>>);

/// A panic while a lock is held is reported by its task, and leaves what the lock guards usable.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Default for Tasks {
    fn default() -> Self {
        Self::new(|| {})
    }
}

impl Tasks {
    /// `wake` starts a frame from another thread, since an idle window runs none by itself.
    pub fn new(wake: impl Fn() + Send + Sync + 'static) -> Self {
        Self(Arc::new(Shared {
            wake: Box::new(wake),
            failures: Mutex::default(),
            #[cfg(test)]
            faults: Mutex::default(),
        }))
    }

    pub fn wake(&self) {
        (self.0.wake)();
    }

    /// `activity` names the work in the message of a panic, as in "laying out the trims".
    pub fn spawn<T: Send + 'static>(
        &self,
        activity: &'static str,
        work: impl FnOnce() -> Result<T> + Send + 'static,
    ) -> Task<T> {
        let (sender, receiver) = mpsc::channel();
        // Sending fails only when the result is no longer wanted.
        self.start(activity, work, move |result| _ = sender.send(result));
        Task(Mutex::new(receiver))
    }

    /// For work that has no result. Its failure is reported.
    pub fn detach(&self, activity: &'static str, work: impl FnOnce() -> Result<()> + Send + 'static) {
        let tasks = self.clone();
        self.start(activity, work, move |result| _ = tasks.or_report(result));
    }

    fn start<T>(
        &self,
        activity: &'static str,
        work: impl FnOnce() -> Result<T> + Send + 'static,
        deliver: impl Fn(Result<T>) + Clone + Send + 'static,
    ) {
        let (tasks, deliver_from_thread) = (self.clone(), deliver.clone());
        let thread = std::thread::Builder::new().name(activity.to_owned()).spawn(move || {
            deliver_from_thread(tasks.run_here(activity, work));
            tasks.wake();
        });
        if let Err(error) = thread {
            deliver(Err(Error::new(format!("{activity} could not start: {error}"))));
            self.wake();
        }
    }

    /// Runs the work on the calling thread, and treats a panic as a task does.
    pub fn run_here<T>(&self, activity: &'static str, work: impl FnOnce() -> Result<T>) -> Result<T> {
        catch_panic(activity, || {
            #[cfg(test)]
            {
                self.faults().seen.insert(activity);
                let is_injected = self.faults().injected.remove(activity);
                assert!(!is_injected, "an injected fault");
            }
            work()
        })
    }

    /// Keeps an error for the editor to show, or for the headless renderer to return.
    pub fn or_report<T>(&self, result: Result<T>) -> Option<T> {
        let report = |error| {
            lock(&self.0.failures).push(error);
            self.wake();
        };
        result.map_err(report).ok()
    }

    pub fn take_failures(&self) -> Vec<Error> {
        std::mem::take(&mut lock(&self.0.failures))
    }

    #[cfg(test)]
    pub fn faults(&self) -> MutexGuard<'_, Faults> {
        lock(&self.0.faults)
    }
}

impl<T> Task<T> {
    /// Returns the result once, when the work has ended.
    pub fn poll(&self) -> Option<Result<T>> {
        lock(&self.0).try_recv().ok()
    }

    /// Blocks until the work has ended. Returns none if the result was taken before.
    pub fn wait(&self) -> Option<Result<T>> {
        lock(&self.0).recv().ok()
    }

    pub fn wait_at_most(&self, timeout: std::time::Duration) -> Option<Result<T>> {
        lock(&self.0).recv_timeout(timeout).ok()
    }
}
