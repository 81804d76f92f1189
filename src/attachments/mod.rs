//! Trims as instanced geometry that follows the cloth: the point, curve and area attachments of Knuth,
//! Bender, Goesele and Kuijper, "Deferred Warping".
//!
//! A trim becomes [`Shape`]s, and [`Batch`]es of their instances on each panel. Neither changes as the cloth moves.

pub(crate) mod bake;
pub(crate) mod budget;
pub(crate) mod catalogue;
mod closures;
mod garment_trims;
#[cfg(feature = "app")]
mod gpu;
mod layout;
#[cfg(feature = "app")]
pub(crate) mod plugin;
mod shape;
mod shapes;
mod stitches;
#[cfg(test)]
pub(crate) mod tests;
mod tiles;
mod warp;
#[cfg(feature = "app")]
pub(crate) mod world;

pub(crate) use garment_trims::GarmentTrims;
pub(crate) use layout::{Batch, PlacedTrim, is_off_panel, off_panel_warnings};
#[cfg(feature = "app")]
pub(crate) use shape::{Mesh, Paint, Vertex};
pub(crate) use shape::{Shape, TOLERANCES};
pub(crate) use warp::Instance;
