//! Arrays of 32-bit words as compressed text. The encoding is part of the released formats, and may not change.

use crate::error::{Error, Result, ensure};
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use bytemuck::Pod;
use flate2::read::ZlibDecoder;
use serde::{Deserialize, Serialize};
use std::io::Read;
use std::marker::PhantomData;

/// These bound the memory that a small file can unpack to.
const MAX_BYTES_IN_AN_ARRAY: usize = 96 << 20;
const MAX_BYTES_IN_A_FILE: usize = 384 << 20;

/// The unpacked size of the arrays that one file has been seen to hold so far.
#[derive(Default)]
pub(super) struct Budget {
    total: usize,
    largest: usize,
}

impl Budget {
    fn add(&mut self, bytes: usize) {
        self.total += bytes;
        self.largest = self.largest.max(bytes);
    }

    pub fn check(&self) -> Result<()> {
        let [array_mb, file_mb] = [MAX_BYTES_IN_AN_ARRAY >> 20, MAX_BYTES_IN_A_FILE >> 20];
        ensure!(self.largest <= MAX_BYTES_IN_AN_ARRAY, "a stored mesh is over the limit of {array_mb} MB");
        ensure!(self.total <= MAX_BYTES_IN_A_FILE, "its meshes and maps are over the limit of {file_mb} MB in all");
        Ok(())
    }
}

/// An array of `T`. Each word is stored as its difference from the same word of the item before. The differences are
/// split into four planes, from the lowest byte to the highest, and then compressed with zlib and written in base64.
/// The first two steps halve the size of a mesh.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[serde(transparent, bound = "")]
pub struct Packed<T> {
    text: String,
    #[serde(skip)]
    item: PhantomData<T>,
}

impl<T: Pod> Packed<T> {
    pub(super) fn new(items: &[T], budget: &mut Budget) -> Self {
        budget.add(size_of_val(items));
        let words: &[u32] = bytemuck::cast_slice(items);
        let before = std::iter::repeat_n(&0, size_of::<T>() / 4).chain(words);
        let steps: Vec<u32> = words.iter().zip(before).map(|(word, &before)| word.wrapping_sub(before)).collect();
        let planes: Vec<u8> = (0..4).flat_map(|k| steps.iter().map(move |step| step.to_le_bytes()[k])).collect();
        let compressed = miniz_oxide::deflate::compress_to_vec_zlib(&planes, 4);
        Self { text: STANDARD.encode(compressed), item: PhantomData }
    }

    pub(super) fn unpack(&self, budget: &mut Budget) -> Result<Vec<T>> {
        const DAMAGED: &str = "a stored mesh is damaged";
        let compressed = STANDARD.decode(&self.text).map_err(|_| Error::new(DAMAGED))?;
        let mut planes = Vec::new();
        let read = ZlibDecoder::new(&compressed[..]).take(MAX_BYTES_IN_AN_ARRAY as u64 + 1).read_to_end(&mut planes);
        budget.add(planes.len());
        budget.check()?;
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
