use super::add::{On, coordinates};
use super::add_trim::on_cloth;
use super::{Report, millimetres};
use crate::embroidery::{Plan, palette};
use crate::error::Result;
use crate::formats::Imported;
use crate::ops::fabrics::Place;
use crate::ops::trims;
use crate::scene::{Arrangement, Edit, Embroidery, FillStitch, LineStitch, Scene};
use serde_json::json;
use std::path::PathBuf;
use std::time::Instant;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// An SVG, or `sprig` for the sample
    file: PathBuf,
    #[command(flatten)]
    on: On,
    /// The design's centre, in mm right of and above the centre of the panel
    #[arg(long, default_value = "0,0", value_name = "X,Y", value_parser = coordinates::<2>, allow_hyphen_values = true)]
    at: [f32; 2],
    /// The width of the drawing, not of its page [default: its true size]
    #[arg(long, value_name = "MM", value_parser = millimetres, allow_negative_numbers = true)]
    width: Option<f32>,
    /// Turn the design anticlockwise
    #[arg(long, default_value = "0", value_name = "DEGREES", allow_negative_numbers = true)]
    angle: f32,
    /// Mirror the design from left to right
    #[arg(long)]
    mirror: bool,
    /// Merge the colours into this many threads [default: one for each distinct colour, up to 15]
    #[arg(long, alias = "colors", value_name = "COUNT", value_parser = clap::value_parser!(u8).range(1..=Embroidery::MAX_THREADS as i64))]
    colours: Option<u8>,
    /// How filled shapes are stitched
    #[arg(long, default_value = "auto", ignore_case = true)]
    fill: FillStitch,
    /// How strokes are stitched
    #[arg(long, default_value = "auto", ignore_case = true)]
    line: LineStitch,
    /// The distance between the rows of a fill [default: 0.25]
    #[arg(long, value_name = "MM", value_parser = millimetres)]
    spacing: Option<f32>,
}

pub(super) fn run(scene: &mut Scene, arguments: Arguments) -> Result<Report> {
    let place = Place::named(scene, &arguments.on.name)?;
    let (at, turn) = on_cloth(place, arguments.at.into())?;
    let Imported { value: (mut trim, mut embroidery), warnings } =
        trims::embroidery_from(&arguments.file, arguments.width.map(|mm| mm / 1000.0))?;
    if let Some(count) = arguments.colours {
        embroidery = palette::merged(&embroidery.artwork, Some(count.into()));
    }
    for thread in &mut embroidery.threads {
        thread.fill = arguments.fill;
        thread.line = arguments.line;
        thread.spacing = arguments.spacing.map_or(thread.spacing, |mm| mm / 1000.0);
    }
    trim.arrangement = Arrangement::Once(at);
    trim.angle_degrees = arguments.angle + turn;
    trim.flipped = arguments.mirror;
    trim.lift = trims::height_at(place.garment, at);
    trim.embroidery = Some(embroidery.clone());
    scene.apply(Edit::AddTrim(place.garment.id, trim.clone())).map_err(|error| error.in_file(&arguments.file))?;

    let start = Instant::now();
    let plan = Plan::of(&trim, &embroidery);
    let (seconds, (stitches, metres)) = (start.elapsed().as_secs_f64(), plan.tally());
    crate::error::ensure!(
        stitches > 0,
        "{}: at this width all of it is smaller than a stitch; give a larger --width",
        arguments.file.display()
    );
    let (mm, threads) =
        ([1.0, embroidery.artwork.height].map(|side| 1000.0 * side * trim.size), embroidery.threads.len());
    let text = format!(
        "Embroidered {}, {:.0} x {:.0} mm: {stitches} stitches, {threads} threads, {metres:.1} m",
        trim.name, mm[0], mm[1]
    );
    let json = json!({ "name": trim.name, "size_mm": mm, "stitches": stitches, "threads": threads, "thread_m": metres, "seconds": seconds });
    Ok(Report::new(text, json).with_warnings(warnings))
}
