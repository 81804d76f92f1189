use super::Report;
use crate::error::Result;
use crate::scene::Edit;
use serde_json::json;
use std::path::PathBuf;

#[derive(clap::Args)]
pub(super) struct Arguments {
    scene: PathBuf,
    #[arg(ignore_case = true)]
    action: Action,
    name: String,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Action {
    /// Save the current fabrics and colours under this name
    Keep,
    /// Apply the fabrics and colours that were saved under this name
    Wear,
    Remove,
}

pub(super) fn run(Arguments { scene: path, action, name }: Arguments) -> Result<Report> {
    let (mut scene, file) = super::open_to_change(&path)?;
    scene.apply(match action {
        Action::Keep => Edit::KeepColourway(name),
        Action::Wear => Edit::WearColourway(name),
        Action::Remove => Edit::RemoveColourway(name),
    })?;
    file.save(&scene)?;
    let names: Vec<&str> = scene.colourways.iter().map(|colourway| &*colourway.name).collect();
    Ok(Report::new(format!("Colourways: {}", names.join(", ")), json!({ "colourways": names })))
}
