use super::{Report, millimetres};
use crate::disk;
use crate::error::{Result, ensure};
use crate::formats::fabric_file;
use crate::ops::fabrics;
use serde_json::json;
use std::path::PathBuf;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The file to create. It must not exist
    #[arg(value_name = "NAME.fabric")]
    out: PathBuf,
    /// The fabric to start from
    #[arg(long, default_value = "muslin", value_name = "NAME|FILE")]
    like: PathBuf,
    /// The fabric's weight in g/m²
    #[arg(long, requires = "overhang", allow_negative_numbers = true)]
    weight: Option<f32>,
    /// How far a warp strip, and then a weft strip, overhangs when it droops to 41.5°
    #[arg(long, requires = "weight", value_name = "MM", num_args = 1..=2, value_parser = millimetres, allow_negative_numbers = true)]
    overhang: Vec<f32>,
}

pub(super) fn run(Arguments { out, like, weight, overhang }: Arguments) -> Result<Report> {
    ensure!(disk::extension(&out) == "fabric", "{}: the name must end in .fabric", out.display());
    ensure!(!out.exists(), "{}: the file exists already; choose another name or remove it", out.display());
    let mut fabric = fabrics::fabric_from(&like)?;
    if let (Some(weight), Some(warp), Some(weft)) = (weight, overhang.first(), overhang.last()) {
        fabric = fabric.as_measured(weight, [warp / 1000.0, weft / 1000.0])?;
    }
    fabric.name = disk::stem(&out);
    fabric_file::write(&fabric, &out)?;
    Ok(Report::new(format!("Created {}", out.display()), json!({ "name": fabric.name, "bending": fabric.bending })))
}
