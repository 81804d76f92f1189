//! The `--solver` option, which names a method and the processor that it runs on.

use super::Report;
use crate::cloth::processor::{self, Processor};
use crate::scene::SolverKind;
use serde_json::json;

#[derive(Clone, Copy, clap::ValueEnum)]
pub(super) enum Solver {
    Default,
    Harmonic,
    /// The default solver in compute shaders
    Gpu,
    HarmonicGpu,
}

impl Solver {
    /// Selects the CPU or the GPU for the rest of the run, and returns the simulation method.
    pub fn select(self) -> SolverKind {
        processor::use_gpu_from(if matches!(self, Self::Gpu | Self::HarmonicGpu) { 0 } else { usize::MAX });
        if matches!(self, Self::Default | Self::Gpu) { SolverKind::Default } else { SolverKind::Harmonic }
    }
}

impl Report {
    /// Adds the name of the GPU that simulated the cloth, or a warning that says why it could not be used.
    pub(super) fn with_gpu_status(mut self) -> Self {
        self.warnings.extend(processor::take_warning());
        if let Some((name, _)) =
            (Processor::chosen_for(0) == Processor::Gpu).then(|| processor::adapter().ok()).flatten()
        {
            self.text += &format!("\non {name}");
            self.json["adapter"] = json!(name);
        }
        self
    }
}
