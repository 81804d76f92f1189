use super::{Report, millimetres, progress};
use crate::cloth::{self, Outcome};
use crate::error::{Error, Result};
use crate::mannequin::{motion, poses};
use crate::scene::{Edit, Range};
use serde_json::json;
use std::path::PathBuf;
use std::time::Instant;

#[derive(clap::Args)]
pub(super) struct Arguments {
    scene: PathBuf,
    /// The distance between mesh points, from 4 to 50. Draft is 20 and Final 8 [default: the scene's]
    #[arg(long, value_name = "MM", value_parser = millimetres, allow_negative_numbers = true)]
    spacing: Option<f32>,
    /// The solver to use [default: the scene's]
    #[arg(long, ignore_case = true)]
    solver: Option<super::solver::Solver>,
    /// The wind speed in m/s, from the left as seen from the front [default: the scene's]
    #[arg(long, value_name = "SPEED")]
    wind: Option<f32>,
    /// A pose from `toile list`, `walk`, or one of the avatar's animations
    #[arg(long, value_name = "NAME")]
    pose: Option<String>,
    /// How many times to play the walk or animation before the body holds still
    #[arg(long, default_value = "1", value_name = "COUNT")]
    cycles: f32,
}

pub(super) fn run(arguments: Arguments) -> Result<Report> {
    let (mut scene, file) = super::open_to_change(&arguments.scene)?;
    if let Some(spacing) = arguments.spacing {
        scene.apply(Edit::SetSpacing(spacing))?;
    }
    if let Some(solver) = arguments.solver {
        scene.apply(Edit::SetSolver(solver.select()))?;
    }
    if let Some(speed) = arguments.wind {
        scene.apply(Edit::SetWind(glam::Vec3::new(0.96, 0.0, -0.28) * speed))?;
    }
    Range::new("the number of cycles", 0.0, 1000.0, "").check(arguments.cycles)?;
    if let Some(name) = &arguments.pose {
        let body = scene.body.as_ref().ok_or_else(|| Error::new("there is no mannequin to pose"))?;
        scene.apply(Edit::SetGoal(Some(poses::named(body, name)?)))?;
    }
    let start = Instant::now();
    let Outcome { settled, vertices, crossings, warnings } = match scene.body.as_mut() {
        Some(body) if arguments.pose.is_some() && scene.garments.iter().all(|garment| !garment.visible) => {
            motion::play_out(body, arguments.cycles);
            Outcome { settled: true, vertices: 0, crossings: 0, warnings: Vec::new() }
        }
        _ => cloth::drape_playing(&mut scene, arguments.cycles, progress())
            .map_err(|error| error.in_file(&arguments.scene))?,
    };
    let seconds = start.elapsed().as_secs_f64();
    file.save(&scene)?;
    let text = format!("{} in {seconds:.1} s, with {vertices} vertices", if settled { "Settled" } else { "Stopped" });
    Ok(Report::new(
        text,
        json!({ "settled": settled, "seconds": seconds, "vertices": vertices, "crossings": crossings }),
    )
    .with_warnings(warnings)
    .with_gpu_status())
}
