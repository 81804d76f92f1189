use super::Report;
use crate::design;
use crate::error::{Result, ensure};
use crate::scene::{Edit, Scene, file};
use serde_json::json;
use std::path::PathBuf;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The file to create. It must not exist
    scene: PathBuf,
    /// A preset from `toile list`, an OBJ file, or `none`
    #[arg(long, default_value = "woman", value_name = "PRESET|FILE")]
    body: PathBuf,
}

pub(super) fn run(Arguments { scene: path, body: source }: Arguments) -> Result<Report> {
    ensure!(!path.exists(), "{}: the file exists already; choose another name or remove it", path.display());
    let (body, mut scene) = (design::body_from(&source)?, Scene::new(None));
    scene.apply(Edit::SetBody { body: body.value, redrafted: Vec::new() }).map_err(|error| error.in_file(&source))?;
    file::save(&scene, &path)?;
    let report =
        Report::new(format!("Created {}", path.display()), json!({ "body": scene.body.map(|body| body.name) }));
    Ok(report.warning_of(body.warnings))
}
