use super::Report;
use crate::error::Result;
use crate::ops::{closures, fabrics::Place, garments};
use crate::scene::{Edit, Hem, Scene, Wearing};
use serde_json::json;
use std::path::PathBuf;

#[derive(clap::Args)]
pub(super) struct Arguments {
    scene: PathBuf,
    garment: String,
    /// The garment's layer, counted from 1 next to the skin
    #[arg(long, value_name = "PLACE", value_parser = clap::value_parser!(u8).range(1..))]
    layer: Option<u8>,
    #[arg(long, ignore_case = true)]
    hem: Option<Hem>,
    /// Whether the cuffs lie over all other garments
    #[arg(long, value_name = "true|false")]
    cuffs_out: Option<bool>,
    /// Whether the collar lies over all other garments
    #[arg(long, value_name = "true|false")]
    collar_out: Option<bool>,
    /// Whether all its buttons, snaps, hooks and zips are undone
    #[arg(long, value_name = "true|false")]
    open: Option<bool>,
    /// Whether the garment stays still while the others are simulated
    #[arg(long, value_name = "true|false")]
    frozen: Option<bool>,
}

pub(super) fn run(arguments: Arguments) -> Result<Report> {
    let (mut scene, file) = super::open_to_change(&arguments.scene)?;
    let garment = Place::named(&scene, &arguments.garment)?.garment;
    let (id, old) = (garment.id, garment.wearing);
    let wearing = Wearing {
        hem: arguments.hem.unwrap_or(old.hem),
        cuffs_out: arguments.cuffs_out.unwrap_or(old.cuffs_out),
        collar_out: arguments.collar_out.unwrap_or(old.collar_out),
    };
    let refastened =
        arguments.open.map(|is_open| closures::worn_open(garment, is_open)).transpose()?.filter(|new| new != garment);
    let is_refastened = refastened.is_some();
    let edits = [
        refastened.map(|new| Edit::Redraft(Box::new(new))),
        Some(Edit::SetWearing(id, wearing)),
        arguments.layer.map(|layer| Edit::MoveGarment(id, usize::from(layer) - 1)),
        arguments.frozen.map(|is_frozen| Edit::FreezeGarment(id, is_frozen)),
    ];
    let order =
        |scene: &Scene| scene.garments.iter().map(|garment| (garment.id, garment.wearing.hem)).collect::<Vec<_>>();
    let before = order(&scene);
    edits.into_iter().flatten().try_for_each(|edit| scene.apply(edit))?;
    if is_refastened || order(&scene) != before {
        scene.apply(garments::unsettle(&scene))?;
    }
    file.save(&scene)?;
    let names: Vec<&str> = scene.garments.iter().map(|garment| &*garment.name).collect();
    Ok(Report::new(format!("From the skin out: {}", names.join(", ")), json!({ "garments": names })))
}
