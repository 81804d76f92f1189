use super::add::{On, coordinates};
use super::add_trim::colour;
use super::{Report, millimetres};
use crate::error::{Error, Result, ensure};
use crate::fabric::inks;
use crate::formats::Imported;
use crate::geometry::polygon;
use crate::ops::fabrics::{self, Place};
use crate::pattern::matching;
use crate::scene::{Edit, Layout, PanelPoint, PanelRepeat, Scene, Tiling};
use glam::Vec2;
use serde_json::json;
use std::path::PathBuf;

#[derive(clap::Args)]
pub(super) struct Arguments {
    file: PathBuf,
    #[command(flatten)]
    on: On,
    /// The print's centre, in mm right of and above the centre of the panel
    #[arg(long, default_value = "0,0", value_name = "X,Y", value_parser = coordinates::<2>, allow_hyphen_values = true)]
    at: [f32; 2],
    /// The print's width [default: its true size]
    #[arg(long, value_name = "MM", value_parser = millimetres, allow_negative_numbers = true)]
    width: Option<f32>,
    /// Turn the print anticlockwise
    #[arg(long, default_value = "0", value_name = "DEGREES", allow_negative_numbers = true)]
    angle: f32,
    /// Repeat the print all over the garment or panel
    #[arg(long)]
    repeat: bool,
    /// How the repeats lie beside each other
    #[arg(long, default_value = "straight", ignore_case = true, requires = "repeat")]
    tiling: Tiling,
    /// The bare cloth between repeats, in mm across and up
    #[arg(long, default_value = "0,0", value_name = "X,Y", value_parser = coordinates::<2>, requires = "repeat")]
    gap: [f32; 2],
    /// Print the picture's main colours in these, starting with its commonest
    #[arg(long, value_name = "#RRGGBB,...", value_delimiter = ',', value_parser = colour)]
    inks: Vec<[u8; 3]>,
}

#[derive(clap::Args)]
pub(super) struct RepeatArguments {
    #[command(flatten)]
    on: On,
    /// Move the repeat this many mm across the grain and along it
    #[arg(long, default_value = "0,0", value_name = "X,Y", value_parser = coordinates::<2>, allow_hyphen_values = true)]
    offset: [f32; 2],
    /// Continue the repeat of this panel, across the seam between them
    #[arg(long = "match", value_name = "PANEL")]
    matched_to: Option<String>,
}

pub(super) fn run(scene: &mut Scene, arguments: Arguments) -> Result<Report> {
    let place = Place::named(scene, &arguments.on.name)?;
    let panel = place.main_panel();
    let at = PanelPoint { panel: panel.id, flat: panel.centre() + Vec2::from(arguments.at) };
    let Imported { value: mut print, warnings } =
        fabrics::print_from(&arguments.file, at, arguments.width.map(|mm| mm / 1000.0))?;
    print.angle_degrees = arguments.angle;
    print.tiling = arguments.tiling;
    print.gap = arguments.gap.into();
    if !arguments.inks.is_empty() {
        print.inks = inks::of(&print.picture).map_err(|error| error.in_file(&arguments.file))?;
        let count = print.inks.len();
        ensure!(arguments.inks.len() <= count, "{}: it has only {count} main colours", arguments.file.display());
        print.inks.iter_mut().zip(arguments.inks).for_each(|(ink, colour)| ink.to = colour);
    }
    if arguments.repeat {
        print.layout = if place.panel.is_some() { Layout::RepeatOnPanel } else { Layout::Repeat };
    }
    let (min, max) = polygon::bounds(&panel.outline());
    let (beyond, half) = (at.flat.distance(at.flat.clamp(min, max)), (max - min) * 500.0);
    ensure!(
        arguments.repeat || beyond < print.size().length() / 2.0,
        "that is off panel \"{}\", which reaches {:.0} mm across and {:.0} mm up from its middle",
        panel.name,
        half.x,
        half.y
    );
    let mm = print.size() * 1000.0;
    let text = format!("Printed {} on {}, {:.0} x {:.0} mm", print.name, panel.name, mm.x, mm.y);
    let report = Report::new(text, json!({ "name": print.name, "panel": panel.name, "size_mm": mm }));
    scene.apply(place.printed_with(print))?;
    Ok(report.with_warnings(warnings))
}

pub(super) fn run_repeat(scene: &mut Scene, arguments: RepeatArguments) -> Result<Report> {
    let Place { garment, panel } = Place::named(scene, &arguments.on.name)?;
    let panel = panel.ok_or_else(|| Error::new("name a panel, as in --on Dress/front"))?;
    let other = arguments.matched_to.as_ref().map(|name| Place::named(scene, &format!("{}/{name}", garment.name)));
    let matched_to = other.transpose()?.and_then(|place| place.panel);
    let is_sewn = matched_to.is_none_or(|other| matching::neighbours(garment, panel).contains(&other));
    ensure!(is_sewn, "{} is not sewn to {}", arguments.on.name, arguments.matched_to.unwrap_or_default());
    scene.apply(Edit::SetRepeats(
        garment.id,
        vec![(panel, PanelRepeat { offset: arguments.offset.into(), matched_to })],
    ))?;
    Ok(Report::new(format!("Placed the repeat of {}", arguments.on.name), json!({})))
}
