//! Reads a file of any released format as the latest one.
//!
//! The migrations form a chain, in which each format knows only the next. Once format 2 is released, begin
//! format 3 like this:
//!
//! 1. Write `v3.rs`, which declares the types that differ and re-exports the rest from `v2`, and `v3_from_v2.rs`.
//! 2. Point `latest` at it in `mod.rs`, and add it to [`SCENE_READERS`], and to [`FABRIC_READERS`] if fabrics differ.
//! 3. Implement [`Migrate`] for its files as format 2 does now, and have format 2 convert itself and call that.

use super::{latest, v1, v2};
use crate::error::{Error, Result};
use serde::de::DeserializeOwned;

type Reader<Latest> = fn(&str) -> ron::error::SpannedResult<Latest>;

/// The reader of each format in turn, from format 1. The last is the format that is written.
const SCENE_READERS: &[Reader<latest::File>] = &[read::<v1::File, _>, read::<v2::File, _>];
const FABRIC_READERS: &[Reader<latest::FabricFile>] = &[read::<v1::FabricFile, _>, read::<v2::FabricFile, _>];

pub(super) const SCENE_VERSION: u32 = SCENE_READERS.len() as u32;
pub(super) const FABRIC_VERSION: u32 = FABRIC_READERS.len() as u32;

trait Migrate<Latest>: DeserializeOwned {
    fn migrate(self) -> Latest;
}

impl Migrate<latest::File> for v1::File {
    fn migrate(self) -> latest::File {
        v2::File::from(self).migrate()
    }
}

impl Migrate<latest::File> for v2::File {
    fn migrate(self) -> latest::File {
        self
    }
}

impl Migrate<latest::FabricFile> for v1::FabricFile {
    fn migrate(self) -> latest::FabricFile {
        v2::FabricFile::from(self).migrate()
    }
}

impl Migrate<latest::FabricFile> for v2::FabricFile {
    fn migrate(self) -> latest::FabricFile {
        self
    }
}

fn read<File: Migrate<Latest>, Latest>(text: &str) -> ron::error::SpannedResult<Latest> {
    ron::from_str(text).map(File::migrate)
}

pub(super) fn scene(text: &str) -> Result<latest::File> {
    let version = scene_version(text).filter(|&version| version > 0).ok_or_else(|| Error::new("not a Toile scene"))?;
    let read = SCENE_READERS.get(version as usize - 1).ok_or_else(|| {
        Error::new(format!(
            "saved by a newer Toile (format {version}, and this one reads up to {SCENE_VERSION}); update Toile to open it"
        ))
    })?;
    read(text).map_err(|error| {
        Error::new(format!("the scene is damaged or cut short at line {}: {}", error.span.start.line, error.code))
    })
}

/// The version is read apart from the rest, which a newer format may lay out in any way.
fn scene_version(text: &str) -> Option<u32> {
    let rest = text.trim_start().strip_prefix('(')?.trim_start().strip_prefix("toile_format:")?;
    rest.trim_start().split(|c: char| !c.is_ascii_digit()).next()?.parse().ok()
}

pub(super) fn fabric(text: &str) -> Result<latest::FabricFile> {
    // People edit these files by hand, so the version need not come first.
    #[derive(serde::Deserialize)]
    struct Header {
        toile_fabric: u32,
    }
    let unreadable = |error| Error::new(format!("not a Toile fabric, or a damaged one: {error}"));
    let Header { toile_fabric } = ron::from_str(text).map_err(unreadable)?;
    let read = FABRIC_READERS.get(toile_fabric.saturating_sub(1) as usize);
    read.ok_or_else(|| Error::new("saved by a newer Toile; update Toile to open it"))?(text).map_err(unreadable)
}
