//! Arrays of 32-bit numbers as compressed text.

use crate::error::{Error, Result, ensure};
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use bytemuck::Pod;
use flate2::{Compression, read::ZlibDecoder, read::ZlibEncoder};
use serde::{Deserialize, Serialize};
use std::cell::Cell;
use std::io::Read;

/// Of one array, and of all in a file.
const MOST_BYTES: [usize; 2] = [96 << 20, 384 << 20];

thread_local! {
    /// The bytes in the arrays of the file that this thread is reading or writing, so far.
    static TALLY: Cell<usize> = const { Cell::new(0) };
}

/// Before each file.
pub(super) fn start_tally() {
    TALLY.set(0);
}

pub(super) fn check_tally() -> Result<()> {
    ensure!(
        TALLY.get() <= MOST_BYTES[1],
        "its meshes and maps are over the limit of {} MB in all",
        MOST_BYTES[1] >> 20
    );
    Ok(())
}

/// Each word less the same word of the item before, split into four planes from the lowest byte to
/// the highest, then zlib and base64. The first two steps halve the size of a mesh.
#[derive(Serialize, Deserialize)]
#[serde(transparent)]
pub(super) struct Packed(String);

impl Packed {
    pub fn new<T: Pod>(items: &[T]) -> Self {
        let words: &[u32] = bytemuck::cast_slice(items);
        TALLY.set(TALLY.get() + size_of_val(items));
        let before = std::iter::repeat_n(&0, size_of::<T>() / 4).chain(words);
        let steps: Vec<u32> = words.iter().zip(before).map(|(word, &before)| word.wrapping_sub(before)).collect();
        let planes: Vec<u8> = (0..4).flat_map(|k| steps.iter().map(move |step| step.to_le_bytes()[k])).collect();
        let mut compressed = Vec::new();
        ZlibEncoder::new(&planes[..], Compression::new(4))
            .read_to_end(&mut compressed)
            .expect("memory can always be read");
        Self(STANDARD.encode(compressed))
    }

    pub fn unpack<T: Pod>(&self) -> Result<Vec<T>> {
        const DAMAGED: &str = "a stored mesh is damaged";
        let compressed = STANDARD.decode(&self.0).map_err(|_| Error::new(DAMAGED))?;
        let mut planes = Vec::new();
        let read = ZlibDecoder::new(&compressed[..]).take(MOST_BYTES[0] as u64 + 1).read_to_end(&mut planes);
        ensure!(planes.len() <= MOST_BYTES[0], "a stored mesh is over the limit of {} MB", MOST_BYTES[0] >> 20);
        TALLY.set(TALLY.get() + planes.len());
        check_tally()?;
        ensure!(read.is_ok() && planes.len() % size_of::<T>() == 0, "{DAMAGED}");
        let (count, stride) = (planes.len() / 4, size_of::<T>() / 4);
        let mut words: Vec<u32> = Vec::with_capacity(count);
        for i in 0..count {
            let step = u32::from_le_bytes([0, 1, 2, 3].map(|k| planes[k * count + i]));
            words.push(step.wrapping_add(i.checked_sub(stride).map_or(0, |before| words[before])));
        }
        Ok(bytemuck::cast_slice(&words).to_vec())
    }
}
