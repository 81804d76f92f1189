//! Replaces a file so that a failure leaves the old one whole.

use super::{describe, folder_of, is_transient, retried};
use crate::error::{Error, Result};
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::{fs, io};
use tempfile::NamedTempFile;

/// The file that a save replaces. If the path is a symbolic link, that is its target, so that the link is kept.
pub(super) fn target_of(path: &Path) -> PathBuf {
    fs::canonicalize(path).unwrap_or_else(|_| path.to_owned())
}

pub(super) fn not_saved(error: &io::Error, path: &Path) -> Error {
    describe(error).about("could not save").in_file(path)
}

/// Makes the temporary file that is to take the target's place.
fn temporary_for(target: &Path) -> io::Result<NamedTempFile> {
    let temporary =
        tempfile::Builder::new().prefix(".toile-").make_in(folder_of(target), |path| fs::File::create_new(path))?;
    if let Ok(existing) = fs::metadata(target) {
        if !existing.is_file() {
            return Err(io::Error::other("this is a folder or a device, not a file"));
        }
        if existing.permissions().readonly() {
            return Err(io::Error::other("the file is read-only"));
        }
        unless_unsupported(temporary.as_file().set_permissions(existing.permissions()))?;
    }
    Ok(temporary)
}

/// Ignores an error that says that the file system lacks the operation, as an SMB share on macOS lacks a full sync. An
/// error that says that data was lost is kept.
pub(super) fn unless_unsupported(result: io::Result<()>) -> io::Result<()> {
    // Rust has no kind for these: ERROR_INVALID_FUNCTION and ERROR_NOT_SUPPORTED, or ENOTTY, ENOTSUP and ENOLCK.
    let codes: &[i32] = match () {
        () if cfg!(windows) => &[1, 50],
        () if cfg!(target_os = "macos") => &[25, 45, 77],
        () => &[25, 95, 37],
    };
    result.or_else(|error| {
        let is_unsupported = matches!(error.kind(), ErrorKind::Unsupported | ErrorKind::InvalidInput)
            || error.raw_os_error().is_some_and(|code| codes.contains(&code));
        if is_unsupported { Ok(()) } else { Err(error) }
    })
}

/// Fails as [`write`] would for a place that cannot be written, so that this is known before long work begins.
pub(crate) fn check_writable(path: &Path) -> Result<()> {
    temporary_for(&target_of(path)).map(drop).map_err(|error| not_saved(&error, path))
}

/// Replaces the file atomically: a temporary file is written, synced and renamed.
pub(crate) fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    write_synced_by(fs::File::sync_all, &target_of(path), bytes).map_err(|error| not_saved(&error, path))
}

fn write_synced_by(sync: fn(&fs::File) -> io::Result<()>, target: &Path, bytes: &[u8]) -> io::Result<()> {
    let mut temporary = temporary_for(target)?;
    temporary.write_all(bytes)?;
    unless_unsupported(sync(temporary.as_file()))?;
    // The file is closed first, which sends it to a network share. Dropping the path removes it if the rename fails.
    let temporary = temporary.into_temp_path();
    retried(is_transient, || fs::rename(&temporary, target))?;
    // This makes the rename itself durable. Not every system can sync a folder.
    let _ = fs::File::open(folder_of(target)).and_then(|folder| sync(&folder));
    Ok(())
}

/// Where [`write_keeping_backup`] keeps the previous file.
pub(crate) fn backup_of(path: &Path) -> PathBuf {
    if path.is_symlink() { target_of(path) } else { path.to_owned() }.with_added_extension("bak")
}

/// Gives a file's contents a second name, by a hard link or else by a copy. It fails if that name is taken.
pub(super) fn duplicate(old: &Path, new: &Path) -> io::Result<()> {
    fs::hard_link(old, new).or_else(|_| {
        let mut copy = fs::File::create_new(new)?;
        fs::File::open(old)
            .and_then(|mut old| io::copy(&mut old, &mut copy))
            .map(drop)
            .inspect_err(|_| _ = fs::remove_file(new))
    })
}

/// Saves as [`write`] does, and keeps the previous file with `.bak` added to its name. The save succeeds even if the
/// backup cannot be made.
pub(crate) fn write_keeping_backup(path: &Path, bytes: &[u8]) -> Result<()> {
    let old = target_of(path);
    let second_name =
        || tempfile::Builder::new().prefix(".toile-").make_in(folder_of(&old), |new| duplicate(&old, new));
    let kept = old.is_file().then(second_name);
    write(path, bytes)?;
    if let Some(Ok(kept)) = kept {
        let _ = retried(is_transient, || fs::rename(kept.path(), backup_of(path)));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failed_save_leaves_the_old_file_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("kept.toile");
        write(&path, b"old").unwrap();
        let mut permissions = fs::metadata(&path).unwrap().permissions();
        permissions.set_readonly(true);
        fs::set_permissions(&path, permissions).unwrap();
        assert!(write(&path, b"new").unwrap_err().to_string().contains("read-only"));
        assert_eq!(check_writable(&path), write(&path, b"new"));
        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[test]
    fn a_share_that_cannot_sync_is_saved_to_but_a_disk_that_loses_data_is_not() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.toile");
        write_synced_by(|_| Err(ErrorKind::Unsupported.into()), &path, b"saved").unwrap();
        assert!(write_synced_by(|_| Err(ErrorKind::StorageFull.into()), &path, b"lost").is_err());
        assert_eq!(fs::read(&path).unwrap(), b"saved");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
