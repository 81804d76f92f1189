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
    /// Chooses the processor for the rest of the run.
    pub fn take_up(self) -> SolverKind {
        processor::use_gpu_from(if matches!(self, Self::Gpu | Self::HarmonicGpu) { 0 } else { usize::MAX });
        if matches!(self, Self::Default | Self::Gpu) { SolverKind::Default } else { SolverKind::Harmonic }
    }
}

impl Report {
    /// Adds which GPU simulated the cloth, or why it did not.
    pub(super) fn of_cloth(mut self) -> Self {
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
