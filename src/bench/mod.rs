//! The benchmarks that need the renderer. Those that only compute are in the folder of the technique that they measure.

pub(crate) mod buttons;
pub(crate) mod probes;
pub(crate) mod rigidity;
