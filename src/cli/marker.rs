use super::{Report, millimetres};
use crate::error::{Result, ensure};
use crate::export::marker;
use crate::mannequin::Landmarks;
use crate::scene::{Garment, Roll, file};
use serde_json::json;
use std::path::PathBuf;

#[derive(clap::Args)]
pub(super) struct Arguments {
    scene: PathBuf,
    /// The usable width of every fabric [default: each one's own, or 1500]
    #[arg(long, value_name = "MM", value_parser = millimetres, allow_negative_numbers = true)]
    width: Option<f32>,
    /// The size of each garment to cut, as in S,M,M,L [default: one, as it is worn]
    #[arg(long, value_delimiter = ',')]
    sizes: Vec<String>,
    /// Turn no piece round, as for a nap
    #[arg(long)]
    one_way: bool,
}

pub(super) fn run(arguments: Arguments) -> Result<Report> {
    arguments.width.map_or(Ok(()), |mm| Roll::WIDTH.check(mm))?;
    let scene = file::open(&arguments.scene)?;
    let (garments, ready_made): (Vec<&Garment>, Vec<_>) =
        scene.worn().partition(|garment| garment.modelled().is_none());
    ensure!(!garments.is_empty(), "{}: no garment that is shown has a sewing pattern", arguments.scene.display());
    let mut all = marker::unlaid(&garments, &arguments.sizes, &Landmarks::of_body(scene.body.as_ref()))?;
    all.warnings.extend(
        ready_made.iter().map(|own| format!("{} is ready-made and has no pattern, so it is left out", own.name)),
    );
    let kept: Vec<_> = garments.iter().flat_map(|garment| garment.production.markers.clone()).collect();
    let (mut lines, mut markers, mm) =
        (Vec::new(), Vec::new(), |metres: f32| (1e5 * f64::from(metres)).round() / 100.0);
    for (index, own) in all.value.iter_mut().enumerate() {
        own.roll.width = arguments.width.map_or(own.roll.width, |mm| mm / 1000.0);
        own.roll.is_one_way |= arguments.one_way;
        own.lay(&kept, if index == 0 { marker::THOROUGH } else { marker::QUICK })?;
        let (name, length, efficiency, width) =
            (&own.fabric.name, own.length(), own.efficiency(), 1000.0 * own.roll.width);
        lines.push(format!(
            "{name}: {} pieces in {length:.3} m at {width:.0} mm, {:.1}% used",
            own.pieces.len(),
            100.0 * efficiency
        ));
        let piece = |index: usize| {
            let outline: Vec<[f64; 2]> = own.outline(index).into_iter().map(|at| at.to_array().map(mm)).collect();
            json!({ "name": own.pieces[index].0, "outline_mm": outline, "turned": own.places[index].is_turned })
        };
        let pieces: Vec<_> = (0..own.pieces.len()).map(piece).collect();
        markers.push(json!({ "fabric": name, "length_mm": mm(length), "width_mm": mm(own.roll.width), "efficiency": efficiency, "pieces": pieces }));
    }
    Ok(Report::new(lines.join("\n"), json!({ "markers": markers })).with_warnings(all.warnings))
}
