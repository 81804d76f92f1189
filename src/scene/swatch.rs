//! Colours that the designer has named.

use crate::error::{Result, ensure};

const MAX_SWATCHES: usize = 256;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Swatch {
    pub name: String,
    /// In sRGB.
    pub colour: [u8; 3],
}

impl Swatch {
    /// The list with a swatch added, in the place of any that has its name.
    pub fn added_to(self, all: &[Self]) -> Vec<Self> {
        let mut all = all.to_vec();
        match all.iter().position(|known| known.name.to_lowercase() == self.name.to_lowercase()) {
            Some(index) => all[index] = self,
            None => all.push(self),
        }
        all
    }

    pub fn name_of(all: &[Self], colour: [u8; 3]) -> Option<&str> {
        all.iter().find(|known| known.colour == colour).map(|known| &*known.name)
    }

    pub(super) fn validate(all: &[Self]) -> Result<()> {
        ensure!(all.len() <= MAX_SWATCHES, "a scene can name {MAX_SWATCHES} colours at most");
        ensure!(all.iter().all(|swatch| !swatch.name.trim().is_empty()), "a swatch needs a name");
        Ok(())
    }
}
