use super::Report;
use super::body::{Choice, measurements_cm};
use crate::error::{Result, ensure};
use crate::scene::{Edit, Scene, file};
use serde_json::json;
use std::path::PathBuf;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The file to create. It must not exist
    scene: PathBuf,
    #[command(flatten)]
    choice: Choice,
}

pub(super) fn run(Arguments { scene: path, choice }: Arguments) -> Result<Report> {
    ensure!(!path.exists(), "{}: the file exists already; choose another name or remove it", path.display());
    let (body, mut scene) = (choice.make()?, Scene::new(None));
    scene.apply(Edit::SetBody { body: body.value, garments: Vec::new() })?;
    file::save(&scene, &path)?;
    let own = scene.body.as_ref();
    let json = json!({ "body": own.map(|body| &body.name), "measurements_cm": measurements_cm(own) });
    Ok(Report::new(format!("Created {}", path.display()), json).with_warnings(body.warnings))
}
