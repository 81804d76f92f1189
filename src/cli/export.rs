use super::{Report, progress};
use crate::dressing::Place;
use crate::error::Result;
use crate::formats::Imported;
use crate::scene::{MapKind, file};
use crate::{design, mapping};
use serde_json::json;
use std::path::PathBuf;

#[derive(clap::Args)]
pub(super) struct Arguments {
    scene: PathBuf,
    #[arg(value_name = "OUT.obj|OUT.dst|OUT.png")]
    out: PathBuf,
    /// Write only the body and the cloth as simulated
    #[arg(long)]
    plain: bool,
    /// Write this painted map of a panel as a PNG
    #[arg(long, ignore_case = true, requires = "on")]
    map: Option<MapKind>,
    #[arg(long, value_name = "GARMENT[/PANEL]", requires = "map")]
    on: Option<String>,
}

pub(super) fn run(Arguments { scene, out, plain, map, on }: Arguments) -> Result<Report> {
    let scene = file::open(&scene)?;
    let written = match map.zip(on) {
        Some((kind, on)) => {
            let place = Place::named(&scene, &on)?;
            mapping::export(kind, place.garment, place.main_panel(), &out).map(|()| Imported::clean(vec![out]))?
        }
        None => design::export(&scene, &out, plain, progress())?,
    };
    let files: Vec<_> = written.value.iter().map(|path| path.to_string_lossy()).collect();
    Ok(Report::new(format!("Wrote {}", files.join(", ")), json!({ "file": files[0], "files": files }))
        .warning_of(written.warnings))
}
