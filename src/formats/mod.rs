//! Other programs' files, one format a module.

pub(crate) mod any;
pub(crate) mod dxf;
#[cfg(feature = "app")]
pub(crate) mod environment;
pub(crate) mod fabric_file;
pub(crate) mod foreign;
pub(crate) mod garmentcode;
pub(crate) mod gltf;
pub(crate) mod knit_chart;
pub(crate) mod map_picture;
pub(crate) mod measurements;
pub(crate) mod model;
#[cfg(test)]
mod mutation_tests;
pub(crate) mod obj;
pub(crate) mod obj_export;
mod obj_model;
pub(crate) mod pdf;
pub(crate) mod picture;
pub(crate) mod pieces;
#[cfg(feature = "app")]
pub(crate) mod reel;
pub(crate) mod registry;
pub(crate) mod scans;
pub(crate) mod stitches;
pub(crate) mod svg;
pub(crate) mod wif;

/// What was read, and what the user should know about it.
#[derive(Debug)]
pub(crate) struct Imported<T> {
    pub value: T,
    pub warnings: Vec<String>,
}

impl<T> Imported<T> {
    pub fn clean(value: T) -> Self {
        Self { value, warnings: Vec::new() }
    }

    /// The value, with the warnings added to a list.
    pub fn noted(self, warnings: &mut Vec<String>) -> T {
        warnings.extend(self.warnings);
        self.value
    }

    pub fn map<U>(self, change: impl FnOnce(T) -> U) -> Imported<U> {
        Imported { value: change(self.value), warnings: self.warnings }
    }
}
