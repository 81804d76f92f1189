use super::Report;
use crate::error::Result;
use crate::export::measurements::{self, Row};
use crate::mannequin::Landmarks;
use crate::ops::sizes;
use crate::scene::file;
use serde_json::{Map, json};
use std::path::PathBuf;

#[derive(clap::Args)]
pub(super) struct Arguments {
    scene: PathBuf,
}

fn cm(metres: f32) -> f64 {
    (1e4 * f64::from(metres)).round() / 100.0
}

pub(super) fn run(arguments: Arguments) -> Result<Report> {
    let scene = file::open(&arguments.scene)?;
    let (figure, mut lines, mut garments, mut warnings) =
        (Landmarks::of_body(scene.body.as_ref()), Vec::new(), Vec::new(), Vec::new());
    for garment in &scene.garments {
        let run = sizes::run(garment, &figure)?;
        let names: Vec<&str> = garment.production.sizes.iter().map(|size| &*size.name).collect();
        let (rows, mut points) = (measurements::table(garment, &run.value, &figure), Vec::new());
        warnings.extend(run.warnings);
        warnings.extend(
            garment.modelled().map(|_| format!("{} is ready-made, so it has no pattern to measure", garment.name)),
        );
        lines.push(format!(
            "{:<27}{:>7}{:>6}{:>7}{}",
            garment.name,
            "cm",
            "±",
            "ease",
            names.iter().map(|name| format!("{name:>7}")).collect::<String>()
        ));
        for Row { point, graded, tolerance } in rows {
            let shown = |metres: Option<f32>| {
                format!("{:>7}", metres.map_or(String::new(), |own| format!("{:.1}", 100.0 * own)))
            };
            let others: String = graded.iter().take(names.len()).map(|&own| shown(own)).collect();
            lines.push(format!(
                "  {:<3}{:<22}{}{:>6.1}{}{others}",
                point.code,
                point.name,
                shown(Some(point.metres)),
                100.0 * tolerance,
                shown(point.ease)
            ));
            let sizes: Map<_, _> =
                names.iter().zip(graded).map(|(&name, own)| (name.to_owned(), json!(own.map(cm)))).collect();
            points.push(json!({
                "name": point.name,
                "cm": cm(point.metres),
                "code": point.code,
                "how": point.how,
                "tolerance_cm": cm(tolerance),
                "ease_cm": point.ease.map(cm),
                "sizes": sizes,
            }));
        }
        garments.push(json!({ "name": garment.name, "points": points }));
    }
    Ok(Report::new(lines.join("\n"), json!({ "garments": garments })).with_warnings(warnings))
}
