//! Lets one program at a time change a file.

use super::saving::{not_saved, target_of, unless_unsupported};
use super::{is_transient, retried};
use crate::error::Result;
use same_file::Handle;
use std::ffi::OsString;
use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};

/// The right to change a file, until this is dropped or the program ends in any way.
///
/// A save replaces the file, and would drop a lock on it. The lock is therefore on a hidden file beside it.
pub(crate) struct Lock {
    path: PathBuf,
    _file: File,
}

impl Lock {
    /// Waits for the lock. `on_wait` is called once, and only if another program has it.
    pub fn take(path: &Path, on_wait: impl FnOnce()) -> Result<Self> {
        let target = target_of(path);
        let name = OsString::from_iter([".".as_ref(), target.file_name().unwrap_or_default(), ".lock".as_ref()]);
        Self::on(target.with_file_name(name), Some(on_wait)).map_err(|error| not_saved(&error, path))
    }

    fn on(path: PathBuf, mut on_wait: Option<impl FnOnce()>) -> io::Result<Self> {
        loop {
            let create = || File::options().read(true).write(true).create(true).truncate(false).open(&path);
            // A lock file that belongs to another user can still be locked, if it can be read.
            let file = retried(is_transient, || create().or_else(|error| File::open(&path).or(Err(error))))?;
            unless_unsupported(match file.try_lock() {
                Ok(()) => Ok(()),
                Err(TryLockError::Error(error)) => Err(error),
                Err(TryLockError::WouldBlock) => {
                    if let Some(on_wait) = on_wait.take() {
                        on_wait();
                    }
                    file.lock()
                }
            })?;
            // The last holder removes the lock file, and a lock on a removed file keeps nobody out.
            let own = Handle::from_file(file.try_clone()?)?;
            if Handle::from_path(&path).is_ok_and(|named| named == own) {
                return Ok(Self { path, _file: file });
            }
        }
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.path);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_count_is_lost_among_many_writers_and_no_lock_file_stays() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("count");
        fs::write(&path, [0]).unwrap();
        let count = || {
            for _ in 0..25 {
                let _lock = Lock::take(&path, || {}).unwrap();
                let old = fs::read(&path).unwrap()[0];
                std::thread::yield_now();
                fs::write(&path, [old + 1]).unwrap();
            }
        };
        std::thread::scope(|scope| (0..8).for_each(|_| _ = scope.spawn(count)));
        assert_eq!(fs::read(&path).unwrap(), [200]);
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
