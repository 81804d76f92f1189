use super::add::coordinates;
use super::{Report, millimetres};
use crate::error::Result;
use crate::ops::fabrics::Place;
use crate::ops::shaping::{self, Handles};
use glam::Vec3;
use serde_json::json;
use std::path::PathBuf;

#[derive(clap::Args)]
pub(super) struct Arguments {
    scene: PathBuf,
    /// A ready-made garment [default: the body]
    garment: Option<String>,
    /// A place, in mm from the floor under the figure, and its move. It may be repeated
    #[arg(long, required = true, value_name = "X,Y,Z=X,Y,Z", allow_hyphen_values = true, value_parser = |text: &str| coordinates::<6>(&text.replace('=', ",")))]
    handle: Vec<[f32; 6]>,
    /// How far from a handle the surface follows it
    #[arg(long, default_value = "150", value_name = "MM", value_parser = millimetres)]
    reach: f32,
    /// Leave the other side of the figure as it is
    #[arg(long)]
    one_side: bool,
}

pub(super) fn run(arguments: Arguments) -> Result<Report> {
    let (mut scene, file) = super::open_to_change(&arguments.scene)?;
    let moves = arguments.handle.iter().map(|own| [0, 3].map(|first| Vec3::from_slice(&own[first..]))).collect();
    let handles = Handles { moves, reach: arguments.reach / 1000.0, is_symmetric: !arguments.one_side };
    scene.apply(match &arguments.garment {
        Some(name) => shaping::garment(Place::named(&scene, name)?.garment, &handles)?,
        None => shaping::body(&scene, &handles, true)?,
    })?;
    file.save(&scene)?;
    Ok(Report::new(format!("Reshaped {}", arguments.garment.as_deref().unwrap_or("the body")), json!({})))
}
