use super::Report;
use crate::error::Result;
use crate::mannequin::Landmarks;
use crate::ops::{fabrics::Place, sizes};
use crate::scene::{Edit, Production, Size};
use serde_json::json;
use std::path::PathBuf;

#[derive(clap::Args)]
pub(super) struct Arguments {
    scene: PathBuf,
    garment: String,
    /// Grade it for these bodies, from the smallest up: presets, or files of measurements
    #[arg(long, value_delimiter = ',', value_name = "BODY,...", conflicts_with_all = ["names", "clear"])]
    bodies: Vec<String>,
    /// Give it these sizes, to be graded by rules. It is now in the middle one
    #[arg(long, value_delimiter = ',', value_name = "SIZE,...", conflicts_with = "clear")]
    names: Vec<String>,
    /// Leave it only the size that it is in
    #[arg(long)]
    clear: bool,
    /// Whether prints, patches and embroidery grow with the size
    #[arg(long, value_name = "true|false")]
    scale_decoration: Option<bool>,
    /// Put this size on, with its body if it has one
    #[arg(long, value_name = "SIZE")]
    wear: Option<String>,
}

pub(super) fn run(arguments: Arguments) -> Result<Report> {
    let (mut scene, file) = super::open_to_change(&arguments.scene)?;
    let (before, garment) = (scene.clone(), Place::named(&scene, &arguments.garment)?.garment);
    let (id, figure) = (garment.id, Landmarks::of_body(scene.body.as_ref()));
    let mut run =
        arguments.bodies.iter().map(|body| sizes::of_bodies(body.trim())).collect::<Result<Vec<_>>>()?.concat();
    run.extend(arguments.names.iter().map(|name| Size {
        name: name.trim().to_owned(),
        body: None,
        outlines: Default::default(),
    }));
    let mut production = if run.is_empty() && !arguments.clear {
        Production::clone(&garment.production)
    } else {
        sizes::with_sizes(garment, run, &figure)?
    };
    production.scales_decoration = arguments.scale_decoration.unwrap_or(production.scales_decoration);
    scene.apply(Edit::SetProduction(id, production))?;
    if let Some(name) = &arguments.wear {
        let size = sizes::find(Place::named(&scene, &arguments.garment)?.garment, name)?;
        scene.apply(sizes::worn_in(&scene, id, size)?)?;
    }
    let garment = Place::named(&scene, &arguments.garment)?.garment;
    let warnings = sizes::run(garment, &Landmarks::of_body(scene.body.as_ref()))?.warnings;
    let (names, worn): (Vec<&str>, _) =
        (garment.production.sizes.iter().map(|size| &*size.name).collect(), sizes::name_of(garment));
    let text = if names.is_empty() {
        format!("{} has one size", garment.name)
    } else {
        format!("{} has sizes {}, and is worn in {worn}", garment.name, names.join(", "))
    };
    let report = Report::new(text, json!({ "sizes": names, "worn": Some(worn).filter(|own| !own.is_empty()) }));
    if scene != before {
        file.save(&scene)?;
    }
    Ok(report.with_warnings(warnings))
}
