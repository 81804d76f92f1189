//! Wrinkles finer than the mesh, after Loviscach, "Wrinkling Coarse Meshes on the GPU": a plane wave at each
//! vertex, as high as keeps the compressed cloth's length, with its phase relaxed towards its neighbours'.
//!
//! The waves are kept in the room's axes rather than a panel's, so they run on across seams.

pub(crate) mod bench;
mod crush;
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
pub(crate) use waves::Waves;
