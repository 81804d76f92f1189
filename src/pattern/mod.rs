//! Patterns: drafting blocks, checking where panels stand, and cutting them into triangles.

pub(crate) mod arrange;
pub(crate) mod blocks;
pub(crate) mod transfer;
pub(crate) mod triangulate;
#[cfg(feature = "app")]
pub(crate) mod unfold;
