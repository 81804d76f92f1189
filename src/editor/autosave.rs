//! Autosave: keeps a copy of unsaved work on disk, so that it outlives the program, and watches the scene's own file.

use crate::app::{Tasks, lock};
use crate::disk::{self, stamp};
use crate::error::{Error, Result};
use crate::scene::{Scene, file};
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::Duration;

const TICK: Duration = Duration::from_secs(1);
const TICKS_BETWEEN_COPIES: u64 = 10;

/// Owns a folder with a copy of the unsaved scene and the path of that scene's file. A file lock in the folder shows
/// other editors that this one is still running.
pub(super) struct Autosave {
    folder: PathBuf,
    _lock_file: File,
    tasks: Tasks,
    state: Mutex<State>,
    /// The scene that the copy on disk holds. The mutex stays locked while the copy is written.
    written: Mutex<Option<Scene>>,
}

#[derive(Default)]
struct State {
    unsaved: Option<Scene>,
    path: Option<PathBuf>,
    is_touched: bool,
    failure: Option<Error>,
}

/// The autosaved copy of an editor that did not close normally.
pub(super) struct RecoveryFile {
    folder: PathBuf,
    pub path: Option<PathBuf>,
}

fn copy_in(folder: &Path) -> PathBuf {
    folder.join("unsaved.toile")
}

impl RecoveryFile {
    /// Finds the newest copy whose editor is no longer running, and deletes abandoned folders that hold no copy.
    pub fn find(root: &Path) -> Option<Self> {
        let is_free = |folder: &PathBuf| File::open(folder.join("lock")).is_ok_and(|lock| lock.try_lock().is_ok());
        let free = fs::read_dir(root).ok()?.flatten().map(|entry| entry.path()).filter(is_free);
        let (kept, empty): (Vec<_>, Vec<_>) = free.partition(|folder| copy_in(folder).exists());
        empty.iter().for_each(|folder| drop(fs::remove_dir_all(folder)));
        let folder = kept.into_iter().max_by_key(|folder| stamp(&copy_in(folder)))?;
        let path = fs::read_to_string(folder.join("path")).ok().filter(|path| !path.is_empty()).map(PathBuf::from);
        Some(Self { folder, path })
    }

    pub fn open(&self) -> Result<Scene> {
        file::open(&copy_in(&self.folder))
    }

    pub fn discard(self) {
        let _ = fs::remove_dir_all(self.folder);
    }
}

impl Autosave {
    pub fn start(root: &Path, tasks: &Tasks) -> std::io::Result<Arc<Self>> {
        fs::create_dir_all(root)?;
        let folder = tempfile::Builder::new().prefix("editor-").tempdir_in(root)?.keep();
        let lock_file = File::create(folder.join("lock"))?;
        lock_file.lock()?;
        let autosave = Arc::new(Self {
            folder,
            _lock_file: lock_file,
            tasks: tasks.clone(),
            state: Mutex::default(),
            written: Mutex::default(),
        });
        let watched = Arc::downgrade(&autosave);
        tasks.detach("watching the scene's file", move || {
            let mut seen = None;
            for tick in 1.. {
                std::thread::sleep(TICK);
                let Some(autosave) = watched.upgrade() else { break };
                let path = lock(&autosave.state).path.clone();
                let is_touched = std::mem::replace(&mut seen, path.as_deref().and_then(stamp)) != seen;
                let is_due = tick % TICKS_BETWEEN_COPIES == 0 || lock(&autosave.state).unsaved.is_none();
                let failure = is_due.then(|| autosave.flush().err()).flatten();
                if is_touched || failure.is_some() {
                    let state = &mut *lock(&autosave.state);
                    state.is_touched |= is_touched;
                    state.failure = failure;
                    autosave.tasks.wake();
                }
            }
            Ok(())
        });
        Ok(autosave)
    }

    /// Sets the scene to autosave, or none if all is saved. Returns whether the scene's file may have changed since the
    /// last call, and the error of the last copy if it failed.
    pub fn hold(&self, unsaved: Option<Scene>, path: Option<PathBuf>) -> (bool, Option<Error>) {
        let is_saved = unsaved.is_none();
        let old = std::mem::replace(&mut *lock(&self.state), State { unsaved, path, ..State::default() });
        // A copy that is older than the last save must not be offered in its place.
        if is_saved && self.written.try_lock().is_ok_and(|mut written| written.take().is_some()) {
            let _ = fs::remove_file(copy_in(&self.folder));
        }
        (old.is_touched, old.failure)
    }

    /// Brings the copy up to date now.
    pub fn flush(&self) -> Result<()> {
        self.tasks.run_here("autosaving", || self.write_copy())
    }

    fn write_copy(&self) -> Result<()> {
        let mut written = lock(&self.written);
        let (unsaved, path) = {
            let state = lock(&self.state);
            (state.unsaved.clone(), state.path.clone())
        };
        match &unsaved {
            _ if unsaved == *written => {}
            Some(scene) => {
                let path = path.and_then(|path| std::path::absolute(path).ok()).unwrap_or_default();
                disk::write(&self.folder.join("path"), path.to_string_lossy().as_bytes())?;
                disk::write(&copy_in(&self.folder), file::to_text(scene)?.as_bytes())?;
            }
            None => drop(fs::remove_file(copy_in(&self.folder))),
        }
        *written = unsaved;
        Ok(())
    }

    /// Writes the copy before an abnormal exit, and says on standard error that the work is kept.
    pub fn rescue(self: &Arc<Self>) {
        // Write from another thread and with a time limit, in case this thread holds one of the locks.
        let autosave = self.clone();
        let task = self.tasks.spawn("keeping the unsaved work", move || autosave.flush());
        match task.wait_at_most(Duration::from_secs(20)) {
            Some(Err(error)) => eprintln!("error: {error}"),
            _ if copy_in(&self.folder).exists() => {
                eprintln!("Your unsaved work is kept, and will be offered when Toile starts again.")
            }
            _ => {}
        }
    }

    /// Deletes the autosave folder. Call it when the editor closes normally.
    pub fn release(&self) {
        self.hold(None, None);
        let _writing = lock(&self.written);
        let _ = fs::remove_dir_all(&self.folder);
    }
}
