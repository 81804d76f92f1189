use super::{Report, millimetres};
use crate::error::{Error, Result, ensure};
use crate::formats::{Imported, registry::Kind};
use crate::mannequin::{Preset, Reading};
use crate::ops::bodies;
use crate::ops::inventory::{figure, measurements_cm};
use crate::scene::{Body, Edit, Shoes, SkinFinish, Styling, Up};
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
    #[command(flatten)]
    styling: Restyling,
}

/// With one of these and no new body, the scene keeps its body.
#[derive(clap::Args, Default, PartialEq)]
struct Restyling {
    /// The mannequin's colour: ivory, black, fair, light, olive, tan, brown, deep, or a hex code
    #[arg(long, value_name = "COLOUR", value_parser = tone)]
    skin: Option<[u8; 3]>,
    /// The mannequin's surface
    #[arg(long, ignore_case = true)]
    finish: Option<SkinFinish>,
    /// What it wears on its feet
    #[arg(long, ignore_case = true)]
    shoes: Option<Shoes>,
    /// The colour of its shoes, as a hex code
    #[arg(long, value_name = "COLOUR", value_parser = super::add_trim::colour)]
    shoe_colour: Option<[u8; 3]>,
    /// The height of its heels
    #[arg(long, value_name = "MM", value_parser = millimetres)]
    heel: Option<f32>,
    /// Whether it has a face and fingers
    #[arg(long, value_name = "true|false")]
    sculpted: Option<bool>,
    /// Whether it holds the garments without being drawn
    #[arg(long, value_name = "true|false")]
    ghost: Option<bool>,
}

fn tone(text: &str) -> std::result::Result<[u8; 3], &'static str> {
    let named = Styling::TONES.iter().find(|tone| tone.0.eq_ignore_ascii_case(text));
    named.map_or_else(|| super::add_trim::colour(text), |tone| Ok(tone.1))
}

impl Restyling {
    fn of(&self, old: Styling) -> Styling {
        Styling {
            is_sculpted: self.sculpted.unwrap_or(old.is_sculpted),
            is_ghost: self.ghost.unwrap_or(old.is_ghost),
            finish: self.finish.unwrap_or(old.finish),
            colour: self.skin.unwrap_or(old.colour),
            shoes: self.shoes.unwrap_or(old.shoes),
            shoe_colour: self.shoe_colour.unwrap_or(old.shoe_colour),
            heel: self.heel.map_or(old.heel, |mm| mm / 1000.0),
        }
    }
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

pub(super) fn run(Arguments { scene: path, choice, keep_size, styling }: Arguments) -> Result<Report> {
    let (mut scene, file) = super::open_to_change(&path)?;
    let start = Instant::now();
    let (is_restyled, mut warnings) = (styling != Restyling::default(), Vec::new());
    for id in scene.garments.iter().map(|garment| garment.id).filter(|_| keep_size).collect::<Vec<_>>() {
        scene.apply(Edit::KeepSize(id, true))?;
    }
    if !is_restyled || choice.body.is_some() || choice.measurements.is_some() {
        let body = choice.make()?;
        scene.apply(bodies::change_body(&scene, body.value)?)?;
        warnings = body.warnings;
    }
    if is_restyled {
        let old = scene.body.as_ref().map(|body| body.styling).unwrap_or_default();
        scene.apply(bodies::restyle(&scene, styling.of(old))?)?;
        if scene.body.as_ref().is_some_and(|body| body.styling.heel != old.heel && body.goal.is_some()) {
            warnings.push("the figure steps onto its new heels at the next `toile drape`".to_owned());
        }
    }
    let seconds = start.elapsed().as_secs_f64();
    file.save(&scene)?;
    let own = scene.body.as_ref();
    let name = own.map(|body| &*body.name);
    let json =
        json!({ "body": name, "figure": figure(own), "measurements_cm": measurements_cm(own), "seconds": seconds });
    Ok(Report::new(format!("The outfit is now on {}", name.unwrap_or("no body")), json).with_warnings(warnings))
}
