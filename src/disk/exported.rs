//! Writes exports. A file that Toile wrote is replaced, and any other file of that name is first given a backup.
//!
//! Toile knows its own files by a list of their sizes and checksums in the settings folder. A mark inside a file would
//! not do, because it would still be there after someone had edited the file.

use super::saving::{duplicate, target_of};
use super::{Lock, check_writable, describe, settings_folder, write};
use crate::error::Result;
use flate2::{Crc, CrcReader};
use std::path::{Path, PathBuf};
use std::{fs, io};

/// The list forgets older exports than this. Such a file only gets a backup that it did not need.
const MAX_REMEMBERED: usize = 4096;

/// Writes an export. If a backup was made, the list that is returned has a warning that names it.
pub(crate) fn export(path: &Path, bytes: &[u8]) -> Result<Vec<String>> {
    // Unit tests must leave the user's settings alone.
    let folder = if cfg!(test) { None } else { settings_folder() };
    export_listed_in(&folder.unwrap_or_else(std::env::temp_dir).join("toile-exports.txt"), path, bytes)
}

fn export_listed_in(list: &Path, path: &Path, bytes: &[u8]) -> Result<Vec<String>> {
    check_writable(path)?;
    let mut checksum = Crc::new();
    checksum.update(bytes);
    let (new, old) = (fingerprint(bytes.len() as u64, &checksum), fingerprint_of(path).ok());
    let is_own =
        |old: &String| *old == new || fs::read_to_string(list).is_ok_and(|all| all.lines().any(|line| line == old));
    let mut warnings = Vec::new();
    if path.exists() && !old.as_ref().is_some_and(is_own) {
        let backup = keep(&target_of(path)).map_err(|error| {
            describe(&error).about("it was not replaced, because no backup could be made").in_file(path)
        })?;
        let name = backup.file_name().unwrap_or_default().display();
        warnings.push(format!("{} was not written by Toile, so it is kept as {name}", path.display()));
    }
    // It is listed first, so that another export to this name never finds it unlisted.
    remember(list, &new);
    write(path, bytes).map(|()| warnings)
}

fn fingerprint(size: u64, checksum: &Crc) -> String {
    format!("{size} {:08x}", checksum.sum())
}

fn fingerprint_of(path: &Path) -> io::Result<String> {
    let mut reader = CrcReader::new(fs::File::open(path)?);
    let size = io::copy(&mut reader, &mut io::sink())?;
    Ok(fingerprint(size, reader.crc()))
}

/// Makes a backup under the first free name of `a.csv.bak`, `a.csv.2.bak` and so on.
fn keep(path: &Path) -> io::Result<PathBuf> {
    let mut backup = path.with_added_extension("bak");
    for number in 2.. {
        match duplicate(path, &backup) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {
                backup = path.with_added_extension(format!("{number}.bak"));
            }
            result => return result.map(|()| backup),
        }
    }
    Err(io::ErrorKind::AlreadyExists.into())
}

/// A failure is ignored, because all that it costs is a backup at the next export.
fn remember(list: &Path, fingerprint: &str) {
    let _ = fs::create_dir_all(super::folder_of(list));
    let Ok(_lock) = Lock::take(list, || {}) else { return };
    let known = fs::read_to_string(list).unwrap_or_default();
    let others = known.lines().filter(|line| *line != fingerprint);
    let lines: Vec<&str> = [fingerprint].into_iter().chain(others).take(MAX_REMEMBERED).collect();
    let _ = write(list, lines.join("\n").as_bytes());
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_toile_did_not_write_gets_a_backup_and_no_backup_is_replaced() {
        let folder = tempfile::tempdir().unwrap();
        let at = |name: &str| folder.path().join(name);
        let backups_made = |text: &str| export_listed_in(&at("list"), &at("a.csv"), text.as_bytes()).unwrap().len();
        fs::write(at("a.csv"), "measurements").unwrap();
        assert_eq!([backups_made("first"), backups_made("second"), backups_made("third")], [1, 0, 0]);
        fs::write(at("a.csv"), "third, with prices typed in").unwrap();
        assert_eq!(backups_made("fourth"), 1);
        let texts = ["a.csv", "a.csv.bak", "a.csv.2.bak"].map(|name| fs::read_to_string(at(name)).unwrap());
        assert_eq!(texts, ["fourth", "measurements", "third, with prices typed in"]);
    }
}
