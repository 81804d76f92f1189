use super::{Report, progress};
use crate::error::{Result, ensure};
use crate::export::tech_pack;
use crate::formats::{Imported, pdf::Paper, registry::ExportOptions};
use crate::ops::fabrics::Place;
use crate::ops::maps;
use crate::scene::{Edit, MapKind, Markings, file};
use crate::{disk, export};
use serde_json::json;
use std::path::PathBuf;
use std::sync::Arc;

#[derive(clap::Args)]
pub(super) struct Arguments {
    scene: PathBuf,
    /// .glb, .gltf or .obj for the outfit; .csv for its materials; .dxf, .svg or .pdf for its pattern; .dst, .pes, .jef or .exp for embroidery; .png for a map
    out: PathBuf,
    /// Write only the body and the cloth as simulated
    #[arg(long)]
    plain: bool,
    /// Write this painted map of a panel as a PNG
    #[arg(long, ignore_case = true, requires = "on")]
    map: Option<MapKind>,
    #[arg(long, value_name = "GARMENT[/PANEL]", requires = "map")]
    on: Option<String>,
    /// Leave the body out of a glTF or GLB
    #[arg(long)]
    no_body: bool,
    /// In a glTF or GLB, write repeated trims such as buttons and sequins as instances of one mesh
    #[arg(long)]
    instanced: bool,
    /// Make the PDF a tech pack
    #[arg(long)]
    tech_pack: bool,
    /// Show the design in this colourway
    #[arg(long, value_name = "NAME")]
    colourway: Option<String>,
    /// The paper size of a PDF
    #[arg(long, ignore_case = true, default_value = "a4")]
    paper: Paper,
    /// The seam allowance of every piece [default: each panel's own]
    #[arg(long, value_name = "MM", value_parser = super::millimetres, allow_negative_numbers = true)]
    allowance: Option<f32>,
}

pub(super) fn run(arguments: Arguments) -> Result<Report> {
    let Arguments { scene, out, plain, map, on, paper, allowance, no_body, instanced, tech_pack, colourway } =
        arguments;
    let (mut scene, is_model) = (file::open(&scene)?, matches!(&*disk::extension(&out), "glb" | "gltf"));
    ensure!(is_model || !(no_body || instanced), "--no-body and --instanced are for .glb and .gltf files");
    let ignored_flag = (plain && disk::extension(&out) != "obj").then(|| "--plain changes only an OBJ".to_owned());
    ensure!(!tech_pack || disk::extension(&out) == "pdf", "{}: a tech pack's name must end in .pdf", out.display());
    if let Some(name) = colourway {
        scene.apply(Edit::WearColourway(name))?;
    }
    if let Some(mm) = allowance {
        Markings::ALLOWANCE.check(mm)?;
        for panel in scene.garments.iter_mut().flat_map(|garment| &mut Arc::make_mut(&mut garment.pattern).panels) {
            panel.markings.allowance = Some(mm / 1000.0);
            panel.edges.iter_mut().for_each(|edge| edge.allowance = None);
            panel.markings.cut = Vec::new();
        }
    }
    let written = match map.zip(on) {
        Some((kind, on)) => {
            let place = Place::named(&scene, &on)?;
            maps::export(kind, place.garment, place.main_panel(), &out)
                .map(|warnings| Imported { value: vec![out], warnings })?
        }
        None if tech_pack => {
            Imported { warnings: tech_pack::export(&scene, &out, paper, progress())?, value: vec![out] }
        }
        None => export::export(
            &scene,
            &out,
            ExportOptions { is_plain: plain, omits_body: no_body, is_instanced: instanced, paper },
            progress(),
        )?,
    };
    let files: Vec<_> = written.value.iter().map(|path| path.to_string_lossy()).collect();
    Ok(Report::new(format!("Wrote {}", files.join(", ")), json!({ "file": files[0], "files": files }))
        .with_warnings(written.warnings.into_iter().chain(ignored_flag).collect()))
}
