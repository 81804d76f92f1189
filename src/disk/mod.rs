//! The one place that reads and writes users' files.

mod exported;
mod lock;
mod saving;

pub(crate) use exported::export;
pub(crate) use lock::Lock;
pub(crate) use saving::{backup_of, check_writable, write, write_keeping_backup};

use crate::error::{Error, Result, ensure};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};
use std::{fs, io};

fn describe(error: &io::Error) -> Error {
    Error::new(match error.kind() {
        ErrorKind::NotFound => "no such file or folder".to_owned(),
        ErrorKind::PermissionDenied => "permission denied".to_owned(),
        ErrorKind::IsADirectory => "this is a folder, not a file".to_owned(),
        ErrorKind::ReadOnlyFilesystem => "the disk is read-only".to_owned(),
        ErrorKind::StorageFull => "the disk is full".to_owned(),
        _ if is_held_open(error) => "another program has the file open".to_owned(),
        _ => error.to_string(),
    })
}

/// Whether Windows refused because another program, such as a virus scanner or a folder that syncs, has the file open.
/// The codes are those of a sharing violation and a lock violation.
fn is_held_open(error: &io::Error) -> bool {
    cfg!(windows) && matches!(error.raw_os_error(), Some(32 | 33))
}

/// Whether an error may pass by itself. Windows also denies access to a file that is held open or is being deleted.
fn is_transient(error: &io::Error) -> bool {
    is_held_open(error) || cfg!(windows) && error.kind() == ErrorKind::PermissionDenied
}

/// Tries again, for about two and a half seconds in all, while the error is one that `may_pass`.
fn retried<T>(may_pass: fn(&io::Error) -> bool, mut attempt: impl FnMut() -> io::Result<T>) -> io::Result<T> {
    for doubling in 0..8 {
        match attempt() {
            Err(error) if may_pass(&error) => std::thread::sleep(Duration::from_millis(10 << doubling)),
            result => return result,
        }
    }
    attempt()
}

/// The folder that holds a file.
fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The file's modification time and size, which are compared to detect a change.
pub(crate) fn stamp(path: &Path) -> Option<(SystemTime, u64)> {
    fs::metadata(path).and_then(|metadata| Ok((metadata.modified()?, metadata.len()))).ok()
}

/// Fails unless there is a file at the path.
pub(crate) fn check_exists(path: &Path) -> Result<()> {
    let metadata = fs::metadata(path).map_err(|error| describe(&error).in_file(path))?;
    ensure!(metadata.is_file(), "{}: this is a folder or a device, not a file", path.display());
    Ok(())
}

pub(crate) fn read(path: &Path, most_megabytes: u64) -> Result<Vec<u8>> {
    let read = || {
        let metadata = fs::metadata(path).map_err(|error| describe(&error))?;
        ensure!(metadata.is_file(), "this is a folder or a device, not a file");
        ensure!(metadata.len() > 0, "the file is empty");
        ensure!(metadata.len() <= most_megabytes << 20, "the file is over the limit of {most_megabytes} MB");
        retried(is_transient, || fs::read(path)).map_err(|error| describe(&error))
    };
    read().map_err(|error| error.in_file(path))
}

/// Reads UTF-8, UTF-16 or Windows-1252 with any line ends, and returns it with `\n`.
pub(crate) fn read_text(path: &Path, most_megabytes: u64) -> Result<String> {
    decode(&read(path, most_megabytes)?).map_err(|error| error.in_file(path))
}

pub(crate) fn decode(bytes: &[u8]) -> Result<String> {
    decode_or(bytes, WINDOWS_1252)
}

/// Decodes text and normalises its line ends to `\n`. Text that is not UTF-8 or UTF-16 is read in `code_page`.
pub(crate) fn decode_or(bytes: &[u8], code_page: &'static Encoding) -> Result<String> {
    let encoding = match (Encoding::for_bom(bytes), bytes) {
        (Some((marked, _)), _) => marked,
        (_, [1..=255, 0, 1..=255, 0, ..]) => UTF_16LE,
        (_, [0, 1..=255, 0, 1..=255, ..]) => UTF_16BE,
        _ if str::from_utf8(bytes).is_ok() => UTF_8,
        _ => code_page,
    };
    let decoded = encoding.decode(bytes).0;
    // Some programs pad a file with zeros, or end it with the DOS end-of-file character.
    let text = decoded.trim_end_matches(['\0', '\x1a']);
    ensure!(!text.contains('\0'), "this is not a text file");
    let text = text.replace("\r\n", "\n");
    Ok(if text.contains('\r') { text.replace('\r', "\n") } else { text })
}

/// Finds a file that the file `from` refers to, such as a model's texture. It must be in the folder of `from` or below
/// it. Letter case is ignored.
pub(crate) fn linked(from: &Path, name: &str) -> Result<PathBuf> {
    let folder = fs::canonicalize(folder_of(from)).map_err(|error| describe(&error))?;
    let parts: Vec<&str> = name.split(['/', '\\']).filter(|part| !matches!(*part, "" | ".")).collect();
    let find = |parts: &[&str]| {
        let step = |path: PathBuf, part: &&str| {
            let entries = fs::read_dir(path).ok()?.flatten();
            let alike =
                entries.filter(|entry| entry.file_name().to_string_lossy().to_lowercase() == part.to_lowercase());
            alike.max_by_key(|entry| entry.file_name() == **part).map(|entry| entry.path())
        };
        fs::canonicalize(parts.iter().try_fold(folder.clone(), step)?).ok().filter(|path| path.starts_with(&folder))
    };
    // An absolute path from another computer will not exist here, so also try its last part alone.
    let found = find(&parts).or_else(|| find(&parts[parts.len().saturating_sub(1)..]));
    found.ok_or_else(|| Error::new(format!("{name} is not in the model's folder")))
}

/// The folder for Toile's own files. It may not exist yet.
pub(crate) fn settings_folder() -> Option<PathBuf> {
    directories::ProjectDirs::from("", "", "Toile").map(|folders| folders.config_dir().to_owned())
}

/// The file name's extension in lower case.
pub(crate) fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// The file name without its extension.
pub(crate) fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

/// Whether the user meant a file rather than a mistyped name.
pub(crate) fn names_a_file(source: &Path) -> bool {
    source.exists() || source.extension().is_some() || source.components().count() > 1
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_reads_the_same_however_it_was_saved() {
        let wide = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
        let saved: [Vec<u8>; 5] = [
            "\u{feff}pièce\r\n".into(),
            b"pi\xe8ce\r".into(),
            wide("\u{feff}pièce\n", u16::to_le_bytes),
            wide("pièce\r\n", u16::to_le_bytes),
            wide("pièce\n", u16::to_be_bytes),
        ];
        for bytes in saved {
            assert_eq!(decode(&bytes).unwrap(), "pièce\n");
        }
    }

    #[test]
    fn a_file_that_is_held_for_a_moment_is_tried_again_and_other_errors_are_not() {
        let attempts_after = |failures: u32, kind: ErrorKind| {
            let mut attempts = 0;
            let attempt = || {
                attempts += 1;
                if attempts > failures { Ok(()) } else { Err(kind.into()) }
            };
            (retried(|error| error.kind() == ErrorKind::ResourceBusy, attempt).is_ok(), attempts)
        };
        assert_eq!(attempts_after(3, ErrorKind::ResourceBusy), (true, 4));
        assert_eq!(attempts_after(3, ErrorKind::NotFound), (false, 1));
    }
}
