use super::{Report, millimetres};
use crate::design;
use crate::error::Result;
use crate::formats::Imported;
use crate::geometry::solid::Solid;
use crate::scene::{Edit, Fabric, Prop, Scene, file};
use crate::units::Unit;
use glam::Vec3;
use serde_json::json;
use std::path::PathBuf;

#[derive(clap::Args)]
pub(super) struct Arguments {
    scene: PathBuf,
    #[command(subcommand)]
    addition: Addition,
}

#[derive(clap::Subcommand)]
enum Addition {
    /// Put a garment on, outermost
    Garment {
        /// A block from `toile list`, `swatch` for a loose square of cloth, or a GarmentCode JSON file
        #[arg(value_name = "BLOCK|FILE")]
        source: PathBuf,
        #[arg(long)]
        name: Option<String>,
        /// A fabric from `toile list`
        #[arg(long, value_name = "NAME")]
        fabric: Option<String>,
        /// Read the file in this unit, whatever it states
        #[arg(long, ignore_case = true)]
        unit: Option<Unit>,
    },
    /// Put a sphere in the room, for cloth to fall on
    Sphere(PropArguments),
    /// Put a cube in the room
    Box(PropArguments),
}

#[derive(clap::Args)]
struct PropArguments {
    #[arg(long, default_value = "300", value_name = "MM", value_parser = millimetres)]
    width: f32,
    /// Its centre in mm [default: on the floor, at the origin]
    #[arg(long, value_name = "X,Y,Z", value_parser = place, allow_hyphen_values = true)]
    at: Option<Vec3>,
}

fn place(text: &str) -> std::result::Result<Vec3, &'static str> {
    let numbers: Vec<f32> = text.split(',').map(millimetres).collect::<std::result::Result<_, _>>()?;
    <[f32; 3]>::try_from(numbers).map(|mm| Vec3::from(mm) / 1000.0).map_err(|_| "give three lengths, such as 0,500,0")
}

pub(super) fn run(arguments: Arguments) -> Result<Report> {
    let mut scene = file::open(&arguments.scene)?;
    let report = match arguments.addition {
        Addition::Garment { source, name, fabric, unit } => {
            let Imported { value: mut garment, warnings } = design::garment_from(&source, unit, &scene)?;
            garment.name = name.unwrap_or(garment.name);
            garment.fabric = fabric.map_or(Ok(garment.fabric), |name| Fabric::preset(&name))?;
            scene.apply(Edit::AddGarment(garment))?;
            let added = &scene.garments[scene.garments.len() - 1];
            Report::new(format!("Added {} in {}", added.name, added.fabric.name), json!({ "name": added.name }))
                .warning_of(warnings)
        }
        Addition::Sphere(prop) => add_prop(&mut scene, Solid::Sphere { radius: prop.width / 2000.0 }, prop.at)?,
        Addition::Box(prop) => add_prop(&mut scene, Solid::Box { size: Vec3::splat(prop.width / 1000.0) }, prop.at)?,
    };
    file::save(&scene, &arguments.scene)?;
    Ok(report)
}

fn add_prop(scene: &mut Scene, shape: Solid, at: Option<Vec3>) -> Result<Report> {
    let prop = Prop { shape, centre: at.unwrap_or(Vec3::Y * shape.size().y / 2.0) };
    scene.apply(Edit::SetProps([&scene.props[..], &[prop]].concat()))?;
    Ok(Report::new("Added a prop".to_owned(), json!({ "props": scene.props.len() })))
}
