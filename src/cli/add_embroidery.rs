use super::add::{On, coordinates};
use super::add_trim::{colour, on_cloth};
use super::{Report, millimetres};
use crate::embroidery::{self, Plan, palette};
use crate::error::{Result, ensure};
use crate::formats::Imported;
use crate::ops::fabrics::Place;
use crate::ops::trims;
use crate::scene::{Arrangement, Edit, Embroidery, FillStitch, LineStitch, Scene, Trim};
use glam::Vec2;
use serde_json::json;
use std::path::PathBuf;
use std::time::Instant;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// An SVG, a DST, PES, JEF or EXP file, or `sprig` for the sample
    file: PathBuf,
    /// The width of the drawing, not of its page [default: its true size]
    #[arg(long, value_name = "MM", value_parser = millimetres, allow_negative_numbers = true)]
    width: Option<f32>,
    /// Merge the colours into this many threads [default: one for each distinct colour, up to 15]
    #[arg(long, alias = "colors", value_name = "COUNT", value_parser = clap::value_parser!(u8).range(1..=Embroidery::MAX_THREADS as i64))]
    colours: Option<u8>,
    #[command(flatten)]
    sewing: Sewing,
}

#[derive(clap::Args)]
pub(super) struct LetteringArguments {
    /// The words. They may have several lines
    text: String,
    /// The height of a capital letter
    #[arg(long, default_value = "15", value_name = "MM", value_parser = millimetres, allow_negative_numbers = true)]
    height: f32,
    /// A font from `toile list`, or a family's name [default: a plain one that has the letters]
    #[arg(long)]
    font: Option<String>,
    /// Bend the text through this angle. A positive one makes an arch
    #[arg(long, default_value = "0", value_name = "DEGREES", allow_negative_numbers = true)]
    arc: f32,
    /// Add space between the letters, as a share of their height
    #[arg(long, default_value = "0", value_name = "SHARE", allow_negative_numbers = true)]
    tracking: f32,
    /// The thread's colour [default: ivory, or navy on pale cloth]
    #[arg(long, alias = "color", value_name = "#RRGGBB", value_parser = colour)]
    colour: Option<[u8; 3]>,
    #[command(flatten)]
    sewing: Sewing,
}

#[derive(clap::Args)]
struct Sewing {
    #[command(flatten)]
    on: On,
    /// The design's centre, in mm right of and above the centre of the panel
    #[arg(long, default_value = "0,0", value_name = "X,Y", value_parser = coordinates::<2>, allow_hyphen_values = true)]
    at: [f32; 2],
    /// Turn the design anticlockwise
    #[arg(long, default_value = "0", value_name = "DEGREES", allow_negative_numbers = true)]
    angle: f32,
    /// Mirror the design from left to right
    #[arg(long)]
    mirror: bool,
    /// How filled shapes are stitched
    #[arg(long, default_value = "auto", ignore_case = true)]
    fill: FillStitch,
    /// How strokes are stitched
    #[arg(long, default_value = "auto", ignore_case = true)]
    line: LineStitch,
    /// The distance between the rows of a fill [default: 0.25]
    #[arg(long, value_name = "MM", value_parser = millimetres)]
    spacing: Option<f32>,
    /// A line, in mm from the design's centre, that satin lies along in the shapes that it touches. It may be repeated
    #[arg(long, value_name = "X,Y,X,Y", value_parser = coordinates::<4>, allow_hyphen_values = true)]
    direction: Vec<[f32; 4]>,
    /// Warn if the design does not fit a hoop of this size, in mm
    #[arg(long, value_name = "WIDTH,HEIGHT", value_parser = |text: &str| coordinates::<2>(&text.replace(['x', 'X'], ",")))]
    hoop: Option<[f32; 2]>,
}

pub(super) fn run(scene: &mut Scene, arguments: Arguments) -> Result<Report> {
    let Imported { value: (trim, mut embroidery), warnings } =
        trims::embroidery_from(&arguments.file, arguments.width.map(|mm| mm / 1000.0))?;
    if let Some(count) = arguments.colours {
        let Embroidery { threads, thread_of, .. } = palette::merged(&embroidery.artwork, Some(count.into()));
        embroidery = Embroidery { threads, thread_of, ..embroidery };
    }
    let subject = arguments.file.display().to_string();
    let mut report = arguments.sewing.sew(scene, trim, embroidery, &subject)?;
    report.warnings.splice(..0, warnings);
    Ok(report)
}

pub(super) fn run_lettering(scene: &mut Scene, arguments: LetteringArguments) -> Result<Report> {
    let LetteringArguments { text, height, font, arc, tracking, colour, sewing } = arguments;
    let mut trim = trims::lettering_of(&text, &font.unwrap_or_default(), height / 1000.0, arc, tracking)?;
    let (mut embroidery, ground) =
        (trim.embroidery.take().unwrap_or_default(), Place::named(scene, &sewing.on.name)?.fabric());
    embroidery.threads[0].colour = colour.unwrap_or(trims::thread_to_show_on(ground));
    sewing.sew(scene, trim, embroidery, "the lettering")
}

impl Sewing {
    /// `subject` names the design in an error.
    fn sew(self, scene: &mut Scene, mut trim: Trim, mut embroidery: Embroidery, subject: &str) -> Result<Report> {
        let place = Place::named(scene, &self.on.name)?;
        let (at, turn) = on_cloth(place, self.at.into())?;
        for thread in &mut embroidery.threads {
            thread.fill = self.fill;
            thread.line = self.line;
            thread.spacing = self.spacing.map_or(thread.spacing, |mm| mm / 1000.0);
        }
        trim.arrangement = Arrangement::Once(at);
        trim.angle_degrees = self.angle + turn;
        trim.flipped = self.mirror;
        trim.lift = trims::height_at(place.garment, at);
        let line = |ends: &[f32; 4]| [0, 2].map(|first| Vec2::from_slice(&ends[first..]) / trim.scale());
        embroidery.directions = self.direction.iter().map(line).collect();
        embroidery.hoop = self.hoop.map(Vec2::from);
        trim.embroidery = Some(embroidery.clone());
        scene.apply(Edit::AddTrim(place.garment.id, trim.clone())).map_err(|error| error.about(subject))?;
        let start = Instant::now();
        let plan = Plan::of(&trim, &embroidery);
        let (seconds, (stitches, metres)) = (start.elapsed().as_secs_f64(), plan.tally());
        ensure!(stitches > 0, "{subject}: at this width all of it is smaller than a stitch; give a larger --width");
        let (mm, threads) =
            ([1.0, embroidery.artwork.height].map(|side| 1000.0 * side * trim.size), embroidery.threads.len());
        let text = format!(
            "Embroidered {}, {:.0} x {:.0} mm: {stitches} stitches, {threads} threads, {metres:.1} m",
            trim.name, mm[0], mm[1]
        );
        let json = json!({ "name": trim.name, "size_mm": mm, "stitches": stitches, "threads": threads, "thread_m": metres, "seconds": seconds });
        let mut warnings = embroidery::warnings(&trim);
        let has_settings = self.fill != FillStitch::Auto
            || self.line != LineStitch::Auto
            || self.spacing.is_some()
            || !self.direction.is_empty();
        if has_settings && embroidery.is_digitised() {
            warnings.push(
                "its file says how it is sewn, so --fill, --line, --spacing and --direction do nothing".to_owned(),
            );
        }
        Ok(Report::new(text, json).with_warnings(warnings))
    }
}
