//! A `.fabric` file: one fabric as RON text. The designer's own library is a folder of them.

use super::Imported;
use crate::disk;
use crate::error::Result;
use crate::formats::registry::{Format, Handler};
use crate::scene::{Fabric, file};
use std::path::{Path, PathBuf};

inventory::submit! {
    Format { name: "Toile fabric", extensions: &["fabric"], handler: Handler::Fabric(|path| read(path).map(Imported::clean)) }
}

pub(crate) fn read(path: &Path) -> Result<Fabric> {
    file::fabric_from_text(&disk::read_text(path, 32)?).map_err(|error| error.in_file(path))
}

pub(crate) fn write(fabric: &Fabric, path: &Path) -> Result<()> {
    disk::write(path, file::fabric_to_text(fabric)?.as_bytes())
}

pub(crate) fn library_folder() -> Option<PathBuf> {
    disk::settings_folder().map(|folder| folder.join("fabrics"))
}

pub(crate) fn files_in(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let paths = std::fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    paths.filter(|path| disk::extension(path) == "fabric")
}

/// The fabrics in a folder, by name. A file that cannot be read is a warning.
pub(crate) fn read_library(folder: &Path) -> Imported<Vec<Fabric>> {
    let mut library = Imported { value: Vec::new(), warnings: Vec::new() };
    for path in files_in(folder) {
        match read(&path) {
            Ok(fabric) => library.value.push(fabric),
            Err(error) => library.warnings.push(error.to_string()),
        }
    }
    library.value.sort_by_key(|fabric| fabric.name.to_lowercase());
    library
}

/// Where a fabric of this name is kept. Names that differ only in case are one.
#[cfg(feature = "app")]
pub(crate) fn place_in_library(folder: &Path, name: &str) -> PathBuf {
    let safe =
        |c: char| if c.is_alphanumeric() || " -_".contains(c) { c.to_string() } else { format!("%{:x}", u32::from(c)) };
    folder.join(name.trim().to_lowercase().chars().map(safe).collect::<String>() + ".fabric")
}
