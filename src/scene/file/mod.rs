//! The `.toile` and `.fabric` files: RON text with the format version first, then the settings, then the bulk data.
//!
//! Each released format has frozen types of its own. A file is parsed into them, migrated to the latest format, and
//! only then converted to the runtime types, which can therefore change without changing what a saved file means.

mod bulk;
mod convert;
mod migrate;
mod packed;
#[cfg(test)]
mod tests;
mod v1;
mod v2;
mod v2_from_v1;

use super::{Fabric, Scene};
use crate::disk;
use crate::error::{Error, Result, ensure};
use convert::Convert;
use ron::ser::PrettyConfig;
use std::path::{Path, PathBuf};
use v2 as latest;

pub(crate) const EXTENSION: &str = "toile";
const MAX_MEGABYTES: u64 = 512;

/// The title and the text of each scene that ships with the program.
pub(crate) const SAMPLES: [(&str, &str); 8] = [
    ("Dress", include_str!("../../../scenes/dress.toile")),
    ("T-shirt and skirt", include_str!("../../../scenes/tshirt-and-skirt.toile")),
    ("Sequinned evening dress", include_str!("../../../scenes/sequinned-dress.toile")),
    ("Knit top", include_str!("../../../scenes/knit-top.toile")),
    ("Fur trim", include_str!("../../../scenes/fur-trim.toile")),
    ("Flag with a turning logo", include_str!("../../../scenes/flag.toile")),
    ("Shirt, trousers and jacket, walking", include_str!("../../../scenes/suit.toile")),
    ("Jersey T-shirt with a rigid logo", include_str!("../../../scenes/logo-tshirt.toile")),
];

/// If the file cannot be opened and its backup can, the error names the backup.
pub(crate) fn open(path: &Path) -> Result<Scene> {
    read(path).map_err(|error| match whole_backup(path) {
        Some(backup) => Error::new(format!("{error}. The save before it is whole, in {}", backup.display())),
        None => error,
    })
}

fn read(path: &Path) -> Result<Scene> {
    from_text(&disk::read_text(path, MAX_MEGABYTES)?).map_err(|error| error.in_file(path))
}

/// The scene's backup, if it has one that opens.
pub(crate) fn whole_backup(path: &Path) -> Option<PathBuf> {
    Some(disk::backup_of(path)).filter(|backup| read(backup).is_ok())
}

/// Saves once no other program is changing the file. It fails if one did so meanwhile, since that change would be lost.
pub(crate) fn save(scene: &Scene, path: &Path) -> Result<()> {
    let mut before_waiting = None;
    let file = Locked::take(path, || before_waiting = Some(disk::stamp(path)))?;
    ensure!(
        before_waiting.is_none_or(|before| before == disk::stamp(path)),
        "{}: another program has just changed it, so it was not saved; save again to replace it",
        path.display()
    );
    file.save(scene)
}

/// A scene file that can be written, and that no other copy of Toile changes until this is dropped.
pub(crate) struct Locked {
    path: PathBuf,
    _lock: disk::Lock,
}

impl Locked {
    /// `on_wait` is called if another program has the file, before waiting for it.
    pub fn take(path: &Path, on_wait: impl FnOnce()) -> Result<Self> {
        disk::check_writable(path)?;
        Ok(Self { path: path.to_owned(), _lock: disk::Lock::take(path, on_wait)? })
    }

    /// The file that was there is kept, with `.bak` added to its name.
    pub fn save(&self, scene: &Scene) -> Result<()> {
        let text = to_text(scene)
            .map_err(|error| error.about("could not save until something is taken out").in_file(&self.path))?;
        disk::write_keeping_backup(&self.path, text.as_bytes())
    }
}

/// Fails if the text would be past a limit of opening.
pub(crate) fn to_text(scene: &Scene) -> Result<String> {
    let mut packer = bulk::Packer::default();
    let file = packer.file(scene, migrate::SCENE_VERSION);
    packer.0.check()?;
    // The depth limit puts each edge of a panel on one line.
    let text = pretty(&file, style().depth_limit(8));
    ensure!(text.len() as u64 <= MAX_MEGABYTES << 20, "it is over the limit of {MAX_MEGABYTES} MB");
    Ok(text)
}

pub(crate) fn from_text(text: &str) -> Result<Scene> {
    let scene = bulk::Unpacker::default().scene(migrate::scene(text)?)?;
    scene.check_integrity(None)?;
    Ok(scene)
}

pub(crate) fn fabric_to_text(fabric: &Fabric) -> Result<String> {
    fabric.check_integrity()?;
    // Format 2 adds only nets, scans and the wash, so any other fabric is written in the format that every release can open.
    let look = &fabric.look;
    let is_new = look.structure == super::Structure::Net || look.scan.is_some() || look.wash != 0.0;
    let toile_fabric = if is_new { migrate::FABRIC_VERSION } else { 1 };
    Ok(pretty(&latest::FabricFile { toile_fabric, fabric: fabric.store() }, style()))
}

pub(crate) fn fabric_from_text(text: &str) -> Result<Fabric> {
    let fabric = Fabric::load(migrate::fabric(text)?.fabric);
    fabric.check_integrity()?;
    Ok(fabric)
}

fn style() -> PrettyConfig {
    PrettyConfig::new().indentor("  ").new_line("\n")
}

fn pretty(file: &impl serde::Serialize, style: PrettyConfig) -> String {
    ron::ser::to_string_pretty(file, style).expect("a file is plain data") + "\n"
}
