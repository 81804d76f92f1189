//! The files of a zip archive. They are unpacked into memory, and never onto the disk.

use crate::error::{Error, Result, bail, ensure};
use rawzip::{CompressionMethod, ZipArchive};
use std::io::Read;

/// The most megabytes that an archive's files may have together, and the most files.
const MAX_MEGABYTES: u64 = 1000;
const MAX_FILES: usize = 1000;

pub(super) struct Archive<'a> {
    zip: rawzip::ZipSliceArchive<&'a [u8]>,
    /// Each file's path with forward slashes, where it is, how it is packed, and the size that it says it has.
    files: Vec<(String, rawzip::ZipArchiveEntryWayfinder, CompressionMethod, u64)>,
}

fn damaged<E>(_: E) -> Error {
    Error::new("it is not a zip archive, or is damaged")
}

impl<'a> Archive<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<Self> {
        let (zip, mut files, mut total) = (ZipArchive::from_slice(bytes).map_err(damaged)?, Vec::new(), 0_u64);
        let mut entries = zip.entries();
        while let Some(entry) = entries.next_entry().map_err(damaged)? {
            let name = String::from_utf8_lossy(entry.file_path().as_ref()).replace('\\', "/");
            let is_outside = name.starts_with('/') || name.split('/').any(|part| part == ".." || part.ends_with(':'));
            ensure!(!is_outside, "its file {name} would be unpacked outside its folder");
            total = total.saturating_add(entry.uncompressed_size_hint());
            ensure!(
                total <= MAX_MEGABYTES << 20,
                "with its file {name} it unpacks to over the limit of {MAX_MEGABYTES} MB"
            );
            ensure!(files.len() < MAX_FILES, "it has over the limit of {MAX_FILES} files");
            files.push((name, entry.wayfinder(), entry.compression_method(), entry.uncompressed_size_hint()));
        }
        Ok(Self { zip, files })
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.files.iter().map(|file| &*file.0)
    }

    /// Letter case is ignored.
    pub fn read(&self, name: &str) -> Result<Vec<u8>> {
        let wanted = name.replace('\\', "/").to_lowercase();
        let Some(&(_, place, method, size)) = self.files.iter().find(|file| file.0.to_lowercase() == wanted) else {
            bail!("{name} is not in the archive")
        };
        let (entry, mut bytes) = (self.zip.get_entry(place).map_err(damaged)?, Vec::new());
        let unpacked: Box<dyn Read> = match method {
            CompressionMethod::Store => Box::new(entry.data()),
            CompressionMethod::Deflate => Box::new(flate2::bufread::DeflateDecoder::new(entry.data())),
            _ => bail!("{name} is packed in another way than Deflate"),
        };
        let read = entry.verifying_reader(unpacked.take(size + 1)).read_to_end(&mut bytes);
        read.map(|_| bytes).map_err(|_| Error::new(format!("{name} is damaged")))
    }
}
