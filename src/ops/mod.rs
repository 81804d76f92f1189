//! The operations that the editor, the command line and [`crate::Design`] share.
//!
//! Each takes a name or a file from the designer, and gives back scene data or an [`crate::scene::Edit`].

pub(crate) mod assembling;
pub(crate) mod bodies;
pub(crate) mod closures;
pub(crate) mod details;
#[cfg(test)]
mod details_tests;
pub(crate) mod editing;
pub(crate) mod fabrics;
pub(crate) mod flat_patterns;
pub(crate) mod garments;
pub(crate) mod inventory;
pub(crate) mod maps;
pub(crate) mod shaping;
pub(crate) mod sizes;
pub(crate) mod trims;
