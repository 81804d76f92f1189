use super::{Report, progress};
use crate::design;
use crate::error::Result;
use crate::scene::file;
use serde_json::json;
use std::path::PathBuf;

#[derive(clap::Args)]
pub(super) struct Arguments {
    scene: PathBuf,
    #[arg(value_name = "OUT.obj|OUT.dst")]
    out: PathBuf,
    /// Write only the body and the cloth as simulated
    #[arg(long)]
    plain: bool,
}

pub(super) fn run(Arguments { scene, out, plain }: Arguments) -> Result<Report> {
    let written = design::export(&file::open(&scene)?, &out, plain, progress())?;
    let files: Vec<_> = written.value.iter().map(|path| path.to_string_lossy()).collect();
    Ok(Report::new(format!("Wrote {}", files.join(", ")), json!({ "file": files[0], "files": files }))
        .warning_of(written.warnings))
}
