use super::{Report, millimetres};
use crate::error::{Error, Result, ensure};
use crate::formats::{Imported, registry::Kind};
use crate::mannequin::{Preset, Reading};
use crate::ops::bodies;
use crate::ops::inventory::{figure, measurements_cm};
use crate::scene::{Body, Edit, Up};
use crate::units::Unit;
use serde_json::json;
use std::path::PathBuf;
use std::time::Instant;

#[derive(clap::Args)]
pub(super) struct Choice {
    /// A preset from `toile list`, an OBJ, glTF or GLB avatar, or `none` [default: woman]
    #[arg(long, value_name = "PRESET|FILE")]
    body: Option<PathBuf>,
    /// Make the mannequin from the measurements in a CSV, a GarmentCode YAML or a Seamly file
    #[arg(long, value_name = "FILE")]
    measurements: Option<PathBuf>,
    /// The size or person to take, if the measurements are of several
    #[arg(long, value_name = "NAME")]
    size: Option<String>,
    /// Read the avatar in this unit
    #[arg(long, ignore_case = true, requires = "body")]
    unit: Option<Unit>,
    /// The avatar's axis that points up
    #[arg(long, ignore_case = true, allow_hyphen_values = true, requires = "body")]
    up: Option<Up>,
    /// The height of the avatar's soles above the floor
    #[arg(long, value_name = "MM", value_parser = millimetres, allow_negative_numbers = true, requires = "body")]
    lift: Option<f32>,
}

#[derive(clap::Args)]
pub(super) struct Arguments {
    scene: PathBuf,
    #[command(flatten)]
    choice: Choice,
    /// Do not resize blocks and ready-made garments to fit the new body
    #[arg(long)]
    keep_size: bool,
}

impl Choice {
    pub fn make(&self) -> Result<Imported<Option<Body>>> {
        let listed_as_body = self.body.as_ref().filter(|path| Kind::Measurements.takes(path));
        let Some(path) = self.measurements.as_ref().or(listed_as_body) else {
            ensure!(self.size.is_none(), "--size is for a file of measurements");
            let lift = self.lift.unwrap_or_default() / 1000.0;
            let reading = Reading { scale: self.unit.map(Unit::metres), up: self.up, lift };
            return bodies::body_from(self.body.as_deref().unwrap_or(Preset::USUAL.name.as_ref()), reading);
        };
        let preset = |name: &PathBuf| {
            Preset::find(&name.to_string_lossy())
                .ok_or_else(|| Error::new("with --measurements, --body must be a preset"))
        };
        let like = self
            .body
            .as_ref()
            .filter(|_| self.measurements.is_some())
            .map(preset)
            .transpose()?
            .map(|preset| preset.measurements);
        bodies::made_to_measure(path, self.size.as_deref(), like).map(|body| body.map(Some))
    }
}

pub(super) fn run(Arguments { scene: path, choice, keep_size }: Arguments) -> Result<Report> {
    let (mut scene, file) = super::open_to_change(&path)?;
    let start = Instant::now();
    let body = choice.make()?;
    for id in scene.garments.iter().map(|garment| garment.id).filter(|_| keep_size).collect::<Vec<_>>() {
        scene.apply(Edit::KeepSize(id, true))?;
    }
    scene.apply(bodies::change_body(&scene, body.value)?)?;
    let seconds = start.elapsed().as_secs_f64();
    file.save(&scene)?;
    let own = scene.body.as_ref();
    let name = own.map(|body| &*body.name);
    let json =
        json!({ "body": name, "figure": figure(own), "measurements_cm": measurements_cm(own), "seconds": seconds });
    Ok(Report::new(format!("The outfit is now on {}", name.unwrap_or("no body")), json).with_warnings(body.warnings))
}
