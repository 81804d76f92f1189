//! Reads the fields of a binary file in turn, and says so if the file ends too soon.

use crate::error::{Error, Result};

pub(super) struct Bytes<'a>(pub &'a [u8]);

impl<'a> Bytes<'a> {
    pub fn take(&mut self, count: usize) -> Result<&'a [u8]> {
        self.0.split_off(..count).ok_or_else(|| Error::new("it is damaged or cut short"))
    }

    pub fn array<const N: usize>(&mut self) -> Result<[u8; N]> {
        self.take(N).map(|bytes| std::array::from_fn(|index| bytes[index]))
    }

    pub fn byte(&mut self) -> Result<u8> {
        self.array().map(|[byte]| byte)
    }

    /// Passes over a text that starts with its length in one byte.
    pub fn skip_text(&mut self) -> Result<()> {
        let length = self.byte()?;
        self.take(length.into()).map(drop)
    }

    /// The bytes from an offset on.
    pub fn from(bytes: &'a [u8], offset: usize) -> Result<Self> {
        let mut rest = Self(bytes);
        rest.take(offset).map(|_| rest)
    }
}
