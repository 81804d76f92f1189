//! A `.fabric` file: one fabric as RON text. The designer's own library is a folder of them.

use super::Imported;
use crate::disk;
use crate::error::{Error, Result, ensure};
use crate::scene::Fabric;
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};

const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
struct File {
    toile_fabric: u32,
    fabric: Fabric,
}

pub(crate) fn read(path: &Path) -> Result<Fabric> {
    #[derive(Deserialize)]
    struct Header {
        toile_fabric: u32,
    }
    let text = disk::read_text(path, 4)?;
    let parse = || {
        let unreadable = |error| Error::new(format!("not a Toile fabric, or a damaged one: {error}"));
        let Header { toile_fabric } = ron::from_str(&text).map_err(unreadable)?;
        ensure!(toile_fabric <= VERSION, "saved by a newer Toile; update Toile to open it");
        let File { fabric, .. } = ron::from_str(&text).map_err(unreadable)?;
        fabric.validate().map(|()| fabric)
    };
    parse().map_err(|error| error.in_file(path))
}

pub(crate) fn write(fabric: &Fabric, path: &Path) -> Result<()> {
    fabric.validate()?;
    let file = File { toile_fabric: VERSION, fabric: fabric.clone() };
    let text = ron::ser::to_string_pretty(&file, ron::ser::PrettyConfig::new().indentor("  ").new_line("\n"))
        .map_err(Error::new)?;
    disk::write(path, (text + "\n").as_bytes())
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
