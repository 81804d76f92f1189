//! Wrinkles finer than the mesh, after Loviscach, "Wrinkling Coarse Meshes on the GPU". Each vertex has a plane wave
//! whose amplitude keeps the compressed cloth's length, and whose phase is relaxed towards its neighbours'.
//!
//! The waves are kept in world space rather than in a panel's plane, so they continue across seams. One wave spans
//! several wrinkles, among which `folds` shares the slack out unevenly.

mod amplitudes;
pub(crate) mod bench;
mod compression;
pub(crate) mod folds;
#[cfg(feature = "app")]
pub(crate) mod plugin;
mod profile;
mod relief;
mod rest_data;
#[cfg(test)]
mod tests;
mod waves;

pub(crate) use profile::Section;
pub(crate) use relief::{Relief, in_relief};
pub(crate) use rest_data::{Inputs, RestData};
#[cfg(feature = "app")]
pub(crate) use waves::Wave;
pub(crate) use waves::Waves;
