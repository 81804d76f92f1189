use super::add::{On, coordinates};
use super::{Report, millimetres};
use crate::error::Result;
use crate::formats::map_picture::MapPicture;
use crate::ops::fabrics::Place;
use crate::ops::maps;
use crate::scene::{Edit, MapKind, Rigidity, Scene};
use serde_json::json;
use std::path::PathBuf;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A PNG or JPEG, in which white is the full amount
    file: PathBuf,
    #[command(flatten)]
    on: On,
    /// The picture's centre, in mm right of and above the centre of the panel
    #[arg(long, value_name = "X,Y", value_parser = coordinates::<2>, allow_hyphen_values = true)]
    at: Option<[f32; 2]>,
    /// The picture's width [default: it covers the panel]
    #[arg(long, value_name = "MM", value_parser = millimetres, allow_negative_numbers = true)]
    width: Option<f32>,
    /// Let the garment's rigidity map stiffen its cloth too
    #[arg(long)]
    stiffen: bool,
}

pub(super) fn run(scene: &mut Scene, kind: MapKind, arguments: Arguments) -> Result<Report> {
    let (place, picture) = (Place::named(scene, &arguments.on.name)?, MapPicture::read(&arguments.file, kind)?);
    let (garment, panel) = (place.garment, place.main_panel());
    let report = Report::new(format!("Painted {}", panel.name), json!({ "panel": panel.name }));
    let edits = [
        maps::lay(&picture, kind, garment, panel, arguments.at.map(Into::into), arguments.width.map(|mm| mm / 1000.0))?,
        Edit::SetRigidity(
            garment.id,
            Rigidity { stiffens: garment.rigidity.stiffens || arguments.stiffen, ..garment.rigidity },
        ),
    ];
    edits.into_iter().try_for_each(|edit| scene.apply(edit)).map(|()| report)
}
