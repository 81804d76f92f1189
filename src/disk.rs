//! The one place that reads and writes users' files.

use crate::error::{Error, Result, ensure};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::{fs, io};

fn describe(error: &io::Error) -> Error {
    Error::new(match error.kind() {
        ErrorKind::NotFound => "no such file or folder".to_owned(),
        ErrorKind::PermissionDenied => "permission denied".to_owned(),
        ErrorKind::IsADirectory => "this is a folder, not a file".to_owned(),
        ErrorKind::ReadOnlyFilesystem => "the disk is read-only".to_owned(),
        ErrorKind::StorageFull => "the disk is full".to_owned(),
        _ => error.to_string(),
    })
}

pub(crate) fn read(path: &Path, most_megabytes: u64) -> Result<Vec<u8>> {
    let read = || {
        let metadata = fs::metadata(path).map_err(|error| describe(&error))?;
        ensure!(metadata.is_file(), "this is a folder or a device, not a file");
        ensure!(metadata.len() > 0, "the file is empty");
        ensure!(metadata.len() <= most_megabytes << 20, "the file is over the limit of {most_megabytes} MB");
        fs::read(path).map_err(|error| describe(&error))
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

/// Replaces the file atomically: a temporary file is written, synced and renamed.
pub(crate) fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    // If the path is a symbolic link, replace its target and keep the link.
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let write = || -> io::Result<()> {
        let create = |path: &Path| fs::File::create_new(path);
        let mut temporary = tempfile::Builder::new().prefix(".toile-").make_in(folder, create)?;
        if let Ok(existing) = fs::metadata(&target) {
            if !existing.is_file() {
                return Err(io::Error::other("this is a folder or a device, not a file"));
            }
            if existing.permissions().readonly() {
                return Err(io::Error::other("the file is read-only"));
            }
            temporary.as_file().set_permissions(existing.permissions())?;
        }
        temporary.write_all(bytes)?;
        temporary.as_file().sync_all()?;
        temporary.persist(&target)?;
        // Makes the rename itself durable. Not every system can sync a folder.
        let _ = fs::File::open(folder).and_then(|folder| folder.sync_all());
        Ok(())
    };
    write().map_err(|error| describe(&error).about("could not save").in_file(path))
}

/// Saves as [`write`] does, and keeps the previous file with `.bak` added to its name. The save succeeds even if the
/// backup cannot be made.
pub(crate) fn write_keeping_backup(path: &Path, bytes: &[u8]) -> Result<()> {
    let second_name = |old: &Path| {
        let link = |new: &Path| {
            fs::hard_link(old, new).or_else(|_| fs::copy(old, new).map(drop).inspect_err(|_| _ = fs::remove_file(new)))
        };
        tempfile::Builder::new().prefix(".toile-").make_in(old.parent()?, link).ok()
    };
    let old = fs::canonicalize(path).ok().filter(|old| old.is_file()).and_then(|old| Some((second_name(&old)?, old)));
    write(path, bytes)?;
    if let Some((kept, old)) = old {
        drop(kept.persist(old.with_added_extension("bak")));
    }
    Ok(())
}

/// Finds a file that the file `from` refers to, such as a model's texture. It must be in the folder of `from` or below
/// it. Letter case is ignored.
pub(crate) fn linked(from: &Path, name: &str) -> Result<PathBuf> {
    let folder = from.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let folder = fs::canonicalize(folder).map_err(|error| describe(&error))?;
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
    fn a_failed_save_leaves_the_old_file_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("kept.toile");
        write(&path, b"old").unwrap();
        let mut permissions = fs::metadata(&path).unwrap().permissions();
        permissions.set_readonly(true);
        fs::set_permissions(&path, permissions).unwrap();
        assert!(write(&path, b"new").unwrap_err().to_string().contains("read-only"));
        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
