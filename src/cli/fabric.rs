use super::{Report, millimetres};
use crate::cloth::lab::fitting::{self, Measured, Method};
use crate::disk;
use crate::error::{Result, ensure};
use crate::formats::{Imported, fabric_file, scans};
use crate::ops::fabrics;
use serde_json::json;
use std::path::PathBuf;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The file to create. It must not exist
    #[arg(value_name = "NAME.fabric")]
    out: PathBuf,
    /// The fabric to start from
    #[arg(long, default_value = "muslin", value_name = "NAME|FILE")]
    like: PathBuf,
    /// The fabric's weight in g/m²
    #[arg(long, requires = "overhang", allow_negative_numbers = true)]
    weight: Option<f32>,
    /// How far a warp strip, and then a weft strip, overhangs when it droops to 41.5°
    #[arg(long, requires = "weight", value_name = "MM", num_args = 1..=2, value_parser = millimetres, allow_negative_numbers = true)]
    overhang: Vec<f32>,
    /// The percentage by which a warp strip 50 mm wide lengthens under --pull
    #[arg(long, value_name = "PERCENT")]
    warp_stretch: Option<f32>,
    /// The same for a weft strip
    #[arg(long, value_name = "PERCENT")]
    weft_stretch: Option<f32>,
    /// The same for a strip on the bias
    #[arg(long, value_name = "PERCENT")]
    bias_stretch: Option<f32>,
    /// The weight that was hung from the strips
    #[arg(long, default_value = "100", value_name = "GRAMS")]
    pull: f32,
    /// The share of the overhang of a 300 mm circle on a 180 mm disc that still casts a shadow
    #[arg(long, value_name = "PERCENT")]
    drape: Option<f32>,
    /// Take its look from a photograph, or from the colour map of a set of PBR maps
    #[arg(long, value_name = "PICTURE")]
    scan: Option<PathBuf>,
    /// The width of the cloth that the picture shows [default: by its resolution]
    #[arg(long, value_name = "MM", requires = "scan", value_parser = millimetres)]
    scan_width: Option<f32>,
}

pub(super) fn run(arguments: Arguments) -> Result<Report> {
    let Arguments { out, like, weight, overhang, pull, drape, scan, scan_width, .. } = arguments;
    ensure!(disk::extension(&out) == "fabric", "{}: the name must end in .fabric", out.display());
    ensure!(!out.exists(), "{}: the file exists already; choose another name or remove it", out.display());
    let Imported { value: mut fabric, mut warnings } = fabrics::fabric_from(&like)?;
    if let Some(path) = scan {
        fabric.look = scans::maps::read(&path, scan_width.map(|mm| mm / 1000.0), &fabric.look)?.noted(&mut warnings);
    }
    let overhangs = [overhang.first(), overhang.last()].map(|own| own.map(|mm| mm / 1000.0));
    let stretches = [arguments.warp_stretch, arguments.weft_stretch, arguments.bias_stretch];
    let (mut lines, mut json) = (vec![format!("Created {}", out.display())], json!({}));
    if drape.is_some() || stretches.iter().any(Option::is_some) {
        disk::check_writable(&out)?;
        super::progress()("Fitting")?;
        let weight_gsm = weight.unwrap_or(fabric.weight_gsm);
        let measured = Measured { weight_gsm, overhangs, stretches, pull_grams: pull, drape };
        let fit = fitting::fit(&fabric, &measured, Method::Evolution, super::progress())?;
        lines.extend(fit.lines());
        let factors =
            fitting::FIGURES.iter().zip(fit.factors).map(|(name, factor)| json!({ "name": name, "factor": factor }));
        json = json!({ "tests": fit.readings, "uncertainty": factors.collect::<Vec<_>>() });
        warnings.extend(fit.warnings);
        fabric = fit.fabric;
    } else if let (Some(weight), [Some(warp), Some(weft)]) = (weight, overhangs) {
        fabric = fabric.as_measured(weight, [warp, weft])?;
    }
    fabric.name = disk::stem(&out);
    fabric_file::write(&fabric, &out)?;
    (json["name"], json["bending"], json["stretch"]) =
        (json!(fabric.name), json!(fabric.bending), json!(fabric.stretch));
    Ok(Report::new(lines.join("\n"), json).with_warnings(warnings))
}
