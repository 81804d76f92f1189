use super::{Report, progress};
use crate::design;
use crate::error::Result;
use crate::scene::file;
use serde_json::json;
use std::path::PathBuf;

#[derive(clap::Args)]
pub(super) struct Arguments {
    scene: PathBuf,
    #[arg(value_name = "OUT.obj")]
    out: PathBuf,
    /// Write only the body and the cloth as simulated
    #[arg(long)]
    plain: bool,
}

pub(super) fn run(Arguments { scene, out, plain }: Arguments) -> Result<Report> {
    let warnings = design::export(&file::open(&scene)?, &out, plain, progress())?;
    Ok(Report::new(format!("Wrote {}", out.display()), json!({ "file": out.to_string_lossy() })).warning_of(warnings))
}
