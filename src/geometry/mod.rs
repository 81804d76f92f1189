//! Meshes, curves and spatial queries. Nothing here knows of garments.

pub(crate) mod area;
mod crossings;
pub(crate) mod curve;
pub(crate) mod distance_field;
pub(crate) mod fit;
pub(crate) mod flatten;
pub(crate) mod grid;
mod interior;
pub(crate) mod isosurface;
pub(crate) mod lanes;
pub(crate) mod matching;
pub(crate) mod mesh;
pub(crate) mod nesting;
pub(crate) mod polygon;
pub(crate) mod query;
pub(crate) mod random;
pub(crate) mod ray;
pub(crate) mod rbf;
pub(crate) mod samples;
pub(crate) mod sets;
pub(crate) mod slice;
pub(crate) mod solid;
pub(crate) mod tree;
