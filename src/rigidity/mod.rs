//! The texture warp of Koniaris, Mitchell and Cosker, "Real-time Variable Rigidity Texture Mapping": a grid slides
//! over the cloth until its painted parts have their rest lengths, and prints, weave and trims go with it.

mod gpu;
mod grid;
pub(crate) mod plugin;
pub(crate) mod readback;
#[cfg(test)]
mod tests;

pub(crate) use grid::WarpGrid;
