//! The benchmarks that draw. Those of one technique's mathematics are in that technique's folder.

pub(crate) mod buttons;
pub(crate) mod probes;
pub(crate) mod rigidity;
