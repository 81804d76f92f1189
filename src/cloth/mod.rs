//! Cloth simulation: the solver, contact, sewing and draping.

pub(crate) mod bench;
mod contact;
mod draping;
#[cfg(feature = "app")]
pub(crate) mod fit;
mod flesh;
pub(crate) mod lab;
mod lamination;
mod material;
mod model;
mod modelled;
mod moving_skin;
mod notions;
mod obstacles;
mod openings;
#[cfg(feature = "app")]
pub(crate) mod plugin;
mod rest;
mod sewing;
#[cfg(feature = "app")]
pub(crate) mod simulation;
#[cfg(feature = "app")]
mod simulator;
mod solver;
mod spin_barrier;
#[cfg(test)]
mod tests;
mod tiling;
pub(crate) mod verdict;
#[cfg(test)]
mod wearing_tests;

pub(crate) use draping::Draping;
pub(crate) use draping::{Outcome, drape, drape_playing};
#[cfg(feature = "app")]
pub(crate) use draping::{Pull, trial::Trial};
#[cfg(all(test, feature = "app"))]
pub(crate) use solver::gpu::device::source as shader_source;
pub(crate) use solver::processor;
pub(crate) use solver::springs::compare_with_euler;
