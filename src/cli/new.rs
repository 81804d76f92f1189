use super::Report;
use super::body::Choice;
use crate::error::{Result, ensure};
use crate::ops::inventory::{figure, measurements_cm};
use crate::scene::{Edit, Scene};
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
    let check_new = || {
        ensure!(!path.exists(), "{}: the file exists already; choose another name or remove it", path.display());
        Ok(())
    };
    // Another command may create the file while this one waits for the lock.
    let file = check_new().and_then(|()| super::lock(&path))?;
    check_new()?;
    let (body, mut scene) = (choice.make()?, Scene::new(None));
    scene.apply(Edit::SetBody { body: body.value, garments: Vec::new() })?;
    file.save(&scene)?;
    let own = scene.body.as_ref();
    let json =
        json!({ "body": own.map(|body| &body.name), "figure": figure(own), "measurements_cm": measurements_cm(own) });
    Ok(Report::new(format!("Created {}", path.display()), json).with_warnings(body.warnings))
}
