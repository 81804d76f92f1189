//! Puts garments that each fit the body in order, with no simulation: chapter 4 of Lazunin, "Real-time and Efficient
//! Rendering of Deformable Bodies".
//!
//! Probes go from each layer towards the bone. Where one meets cloth that belongs further out, the inner layer is
//! moved under it (`sink`), or its pixel is dropped (`shaders/layers.wgsl`).

pub(crate) mod bench;
mod dents;
mod figure;
mod headroom;
#[cfg(any(feature = "app", test))]
pub(crate) mod judge;
mod mask;
mod order;
#[cfg(feature = "app")]
pub(crate) mod plugin;
mod probe;
#[cfg(feature = "app")]
mod probe_trees;
mod resolution;

mod sheet;
mod sink;
mod swell;
#[cfg(test)]
mod tests;
mod untangle;

pub(crate) use dents::dented;
pub(crate) use mask::{LayerMask, MaskedScene};
pub(crate) use resolution::{Extent, Outfit, as_worn};
pub(crate) use untangle::untangled;
