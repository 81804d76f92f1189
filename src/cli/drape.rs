use super::{Report, millimetres, progress};
use crate::cloth::{self, Outcome};
use crate::error::Result;
use crate::scene::{Edit, SolverKind, file};
use serde_json::json;
use std::path::PathBuf;
use std::time::Instant;

#[derive(clap::Args)]
pub(super) struct Arguments {
    scene: PathBuf,
    /// The distance between mesh points, from 4 to 50. Draft is 20 and Final 8 [default: the scene's]
    #[arg(long, value_name = "MM", value_parser = millimetres, allow_negative_numbers = true)]
    spacing: Option<f32>,
    /// [default: the scene's]
    #[arg(long, ignore_case = true)]
    solver: Option<SolverKind>,
    /// In m/s, from the left as seen from the front [default: the scene's]
    #[arg(long, value_name = "SPEED")]
    wind: Option<f32>,
}

pub(super) fn run(arguments: Arguments) -> Result<Report> {
    let mut scene = file::open(&arguments.scene)?;
    if let Some(spacing) = arguments.spacing {
        scene.apply(Edit::SetSpacing(spacing))?;
    }
    if let Some(solver) = arguments.solver {
        scene.apply(Edit::SetSolver(solver))?;
    }
    if let Some(speed) = arguments.wind {
        scene.apply(Edit::SetWind(glam::Vec3::new(0.96, 0.0, -0.28) * speed))?;
    }
    let start = Instant::now();
    let Outcome { settled, vertices, warnings } =
        cloth::drape(&mut scene, progress()).map_err(|error| error.in_file(&arguments.scene))?;
    let seconds = start.elapsed().as_secs_f64();
    file::save(&scene, &arguments.scene)?;
    let text = format!("{} in {seconds:.1} s, with {vertices} vertices", if settled { "Settled" } else { "Stopped" });
    Ok(Report::new(text, json!({ "settled": settled, "seconds": seconds, "vertices": vertices })).warning_of(warnings))
}
