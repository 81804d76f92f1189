use super::{Report, progress};
use crate::dressing::Place;
use crate::error::Result;
use crate::formats::{Imported, pdf::Paper};
use crate::scene::{MapKind, Markings, file};
use crate::{cutting, design, disk, mapping};
use serde_json::json;
use std::path::PathBuf;
use std::sync::Arc;

#[derive(clap::Args)]
pub(super) struct Arguments {
    scene: PathBuf,
    /// .obj for the outfit; .dxf, .svg or .pdf for its pattern; .dst for embroidery; .png for a map
    out: PathBuf,
    /// Write only the body and the cloth as simulated
    #[arg(long)]
    plain: bool,
    /// Write this painted map of a panel as a PNG
    #[arg(long, ignore_case = true, requires = "on")]
    map: Option<MapKind>,
    #[arg(long, value_name = "GARMENT[/PANEL]", requires = "map")]
    on: Option<String>,
    /// What a PDF is printed on
    #[arg(long, ignore_case = true, default_value = "a4")]
    paper: Paper,
    /// The seam allowance of every piece [default: each panel's own]
    #[arg(long, value_name = "MM", value_parser = super::millimetres, allow_negative_numbers = true)]
    allowance: Option<f32>,
}

pub(super) fn run(Arguments { scene, out, plain, map, on, paper, allowance }: Arguments) -> Result<Report> {
    let mut scene = file::open(&scene)?;
    if let Some(mm) = allowance {
        Markings::ALLOWANCE.check(mm)?;
        for panel in scene.garments.iter_mut().flat_map(|garment| &mut Arc::make_mut(&mut garment.pattern).panels) {
            (panel.markings.allowance, panel.markings.cut) = (Some(mm / 1000.0), Vec::new());
        }
    }
    let written = match map.zip(on) {
        Some((kind, on)) => {
            let place = Place::named(&scene, &on)?;
            mapping::export(kind, place.garment, place.main_panel(), &out).map(|()| Imported::clean(vec![out]))?
        }
        None if disk::extension(&out) == "pdf" => {
            Imported { warnings: cutting::export(&scene, &out, paper)?, value: vec![out] }
        }
        None => design::export(&scene, &out, plain, progress())?,
    };
    let files: Vec<_> = written.value.iter().map(|path| path.to_string_lossy()).collect();
    Ok(Report::new(format!("Wrote {}", files.join(", ")), json!({ "file": files[0], "files": files }))
        .warning_of(written.warnings))
}
