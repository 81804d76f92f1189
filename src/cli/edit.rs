use super::Report;
use crate::disk;
use crate::error::Result;
use crate::ops::editing::script;
use serde_json::json;
use std::path::PathBuf;

#[derive(clap::Args)]
pub(super) struct Arguments {
    scene: PathBuf,
    /// A JSON list of operations, such as [{"op": "cut", "on": "dress/front-skirt", "line_mm": [[-900, 0], [900, 0]]}]
    file: PathBuf,
}

pub(super) fn run(arguments: Arguments) -> Result<Report> {
    let (mut scene, file) = super::open_to_change(&arguments.scene)?;
    let text = disk::read_text(&arguments.file, 16)?;
    let (count, warnings) = script::run(&mut scene, &text).map_err(|error| error.in_file(&arguments.file))?;
    file.save(&scene)?;
    let text = format!("Applied {count} operation{}", if count == 1 { "" } else { "s" });
    Ok(Report::new(text, json!({ "operations": count })).with_warnings(warnings))
}
