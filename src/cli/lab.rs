use super::Report;
use super::solver::Solver;
use crate::cloth::lab;
use crate::error::Result;
use crate::ops::fabrics;
use serde_json::json;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A fabric from `toile list`, or a .fabric, U3M or FAB file
    fabric: std::path::PathBuf,
    #[arg(long, default_value = "default", value_parser = ["default", "gpu"])]
    solver: String,
}

pub(super) fn run(arguments: Arguments) -> Result<Report> {
    let crate::formats::Imported { value: fabric, warnings } = fabrics::fabric_from(&arguments.fabric)?;
    if arguments.solver == "gpu" {
        Solver::Gpu.select();
    }
    let readings = lab::run(&fabric, || Ok(()))?;
    let mut lines = vec![format!(
        "{:<34}{:>10}{:>10}{:>8}",
        format!("{} ({})", fabric.name, fabric.source.word()),
        "expected",
        "measured",
        "off by"
    )];
    for reading in &readings {
        let [expected, measured, error] = reading.figures();
        lines.push(format!("{:<34}{expected:>10}{measured:>10}{error:>8}  {}", reading.name, reading.unit));
    }
    Ok(Report::new(
        lines.join("\n"),
        json!({ "fabric": fabric.name, "source": fabric.source.word(), "tests": readings }),
    )
    .with_warnings(warnings)
    .with_gpu_status())
}
