use super::add::{On, coordinates};
use super::{Report, millimetres};
use crate::attachments::PlacedTrim;
use crate::error::{Error, Result, ensure};
use crate::formats::{Imported, knit_chart, svg::curves};
use crate::geometry::polygon;
use crate::ops::fabrics::Place;
use crate::ops::trims;
use crate::pattern::{route, unfold::settle};
use crate::scene::{
    Arrangement, Density, Edit, Fade, Finish, Hold, Motif, PanelPoint, Region, Route, Scatter, Scene, Towards, Trim,
};
use glam::Vec2;
use serde_json::json;
use std::path::PathBuf;

/// Default length in metres of a line for which `--to` gives no end.
const USUAL_LENGTH: f32 = 0.15;

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("line").args(["to", "edge", "row"]).multiple(true).conflicts_with_all(["scatter", "spacing"]))]
#[command(group = clap::ArgGroup::new("drawing").args(["along", "fill"]).conflicts_with_all(["line", "scatter", "rows", "tile"]))]
pub(super) struct Arguments {
    /// A trim from `toile list`, or a glTF, GLB or OBJ file
    #[arg(value_name = "NAME|FILE")]
    source: PathBuf,
    #[command(flatten)]
    on: On,
    /// The trim's centre, or the start of its line, in mm right of and above the centre of the panel
    #[arg(long, default_value = "0,0", value_name = "X,Y", value_parser = coordinates::<2>, allow_hyphen_values = true)]
    at: [f32; 2],
    /// The trim's size: a piece's width, or the length of a stitch, fringe or pile
    #[arg(long, value_name = "MM", value_parser = millimetres, allow_negative_numbers = true)]
    width: Option<f32>,
    /// Spread this many pieces evenly over the garment or panel
    #[arg(long, value_name = "COUNT")]
    scatter: Option<u64>,
    /// Spread pieces this far apart over the garment or panel, or on a drawing
    #[arg(long, value_name = "MM", value_parser = millimetres, conflicts_with = "scatter")]
    spacing: Option<f32>,
    /// Scatter in staggered rows
    #[arg(long)]
    rows: bool,
    /// The random seed of the scatter
    #[arg(long, default_value = "0")]
    seed: u32,
    /// Run the trim along a line to this point. Repeat the option for a curve through several points
    #[arg(long, value_name = "X,Y", value_parser = coordinates::<2>, allow_hyphen_values = true)]
    to: Vec<[f32; 2]>,
    /// Follow the seam or hem nearest to --at
    #[arg(long, conflicts_with = "to")]
    edge: bool,
    /// The distance from the seam or hem that --edge follows
    #[arg(long, value_name = "MM", value_parser = millimetres, allow_negative_numbers = true, requires = "edge")]
    offset: Option<f32>,
    /// The number of pieces along the line [default: as many as fit]
    #[arg(long, value_name = "COUNT")]
    row: Option<u32>,
    /// Turn the trim anticlockwise
    #[arg(long, default_value = "0", value_name = "DEGREES", allow_negative_numbers = true)]
    angle: f32,
    /// Spin the trim by this many degrees a second; see `render --time`
    #[arg(long, default_value = "0", value_name = "DEGREES", allow_negative_numbers = true)]
    spin: f32,
    /// One colour, or several to mix
    #[arg(long, alias = "color", value_name = "#RRGGBB,...", value_delimiter = ',', value_parser = colour)]
    colour: Vec<[u8; 3]>,
    #[arg(long, ignore_case = true)]
    finish: Option<Finish>,
    /// How the trim is attached to the cloth
    #[arg(long, ignore_case = true)]
    hold: Option<Hold>,
    /// Follow the curves of an SVG, which is centred on --at
    #[arg(long, value_name = "FILE")]
    along: Option<PathBuf>,
    /// Fill the shapes of an SVG
    #[arg(long, value_name = "FILE")]
    fill: Option<PathBuf>,
    /// The width of that drawing [default: its true size]
    #[arg(long, value_name = "MM", value_parser = millimetres, allow_negative_numbers = true, requires = "drawing")]
    size: Option<f32>,
    /// Thin the pieces out towards one side
    #[arg(long, ignore_case = true)]
    fade: Option<Towards>,
    /// The share of the pieces that is left at that side
    #[arg(long, default_value = "0", value_name = "SHARE", requires = "fade")]
    fade_density: f32,
    /// The factor on their size there
    #[arg(long, default_value = "1", value_name = "FACTOR", requires = "fade")]
    fade_size: f32,
    /// Scale the trim along its own height
    #[arg(long, default_value = "1", value_name = "FACTOR")]
    aspect: f32,
    /// Scale the trim out from the cloth
    #[arg(long, default_value = "1", value_name = "FACTOR")]
    relief: f32,
    /// Repeat a model of your own in place of the cloth
    #[arg(long)]
    tile: bool,
    /// Knit stockinette from a picture with a pixel for each stitch. A transparent pixel is purl
    #[arg(long, value_name = "FILE")]
    chart: Option<PathBuf>,
    #[command(flatten)]
    patch: Box<super::add_patch::Arguments>,
    /// The weight of each piece, or of each metre of a curve [default: an estimate]
    #[arg(long, value_name = "GRAMS")]
    weight: Option<f32>,
}

pub(super) fn colour(text: &str) -> std::result::Result<[u8; 3], &'static str> {
    let digits = Some(text.trim().trim_start_matches('#')).filter(|digits| digits.len() == 6);
    let [_, rgb @ ..] = digits
        .and_then(|digits| u32::from_str_radix(digits, 16).ok())
        .ok_or("give a colour such as #c0392b")?
        .to_be_bytes();
    Ok(rgb)
}

/// Finds the point at `offset` from the centre of the main panel, continuing across seams if it is off that panel. Also
/// returns the rotation, in degrees, that crossing the seams adds.
pub(super) fn on_cloth(place: Place, offset: Vec2) -> Result<(PanelPoint, f32)> {
    let panel = place.main_panel();
    let settled = settle(&place.garment.pattern, PanelPoint { panel: panel.id, flat: panel.centre() + offset });
    settled.map(|(at, turn)| (at, turn.to_degrees())).ok_or_else(|| {
        let (min, max) = polygon::bounds(&panel.outline());
        let (mm, half) = (1000.0 * offset, (max - min) * 500.0);
        Error::new(format!(
            "there is no cloth at {:.0},{:.0}; panel \"{}\" reaches {:.0} mm across and {:.0} mm up from its middle",
            mm.x, mm.y, panel.name, half.x, half.y
        ))
    })
}

impl Arguments {
    fn arrange(&self, trim: &mut Trim, place: Place) -> Result<()> {
        let (pattern, at) = (&place.garment.pattern, Vec2::from(self.at));
        ensure!(
            !trim.kind.replaces_cloth() || !(self.edge || self.row.is_some() || !self.to.is_empty()),
            "knitting takes whole panels, and so does a tile"
        );
        let fills =
            self.scatter.is_some() || self.spacing.is_some() && trim.motif.is_none() || trim.kind.replaces_cloth();
        ensure!(fills || !self.rows && self.seed == 0, "--rows and --seed go with --scatter or --spacing");
        trim.arrangement = if fills {
            let most = Trim::MAX_PIECES;
            let count = self.scatter.map(|count| {
                u32::try_from(count).map_err(|_| Error::new(format!("the count must be from 1 to {most}, not {count}")))
            });
            let panels =
                pattern.panels.iter().map(|panel| panel.id).filter(|&id| place.panel.is_none_or(|only| only == id));
            let usual = trims::scattered(trim, Region::Panels(panels.collect()));
            let density =
                count.transpose()?.map(Density::Count).or(self.spacing.map(|mm| Density::Spacing(mm / 1000.0)));
            Arrangement::Scatter(Scatter {
                density: density.unwrap_or(usual.density),
                in_rows: self.rows,
                seed: self.seed,
                ..usual
            })
        } else if self.edge {
            let panel = place.main_panel();
            let edge = trims::nearest_edge(pattern, PanelPoint { panel: panel.id, flat: panel.centre() + at });
            let mut route = trims::following(trim, pattern, edge.ok_or_else(|| Error::new("the panel has no edge"))?);
            if let (Route::Edges { offset, .. }, Some(mm)) = (&mut route, self.offset) {
                *offset = mm / 1000.0;
            }
            Arrangement::Along { route, count: self.row }
        } else if !self.to.is_empty() || self.row.is_some() || trim.hold == Hold::Curve && trim.motif.is_none() {
            let (min, max) = polygon::bounds(&place.main_panel().outline());
            let half = Vec2::Y * (USUAL_LENGTH / 2.0).min(0.3 * (max.y - min.y));
            let offsets = if self.to.is_empty() {
                vec![at + half, at - half]
            } else {
                [at].into_iter().chain(self.to.iter().map(|&to| to.into())).collect()
            };
            let points = offsets.into_iter().map(|offset| Ok(on_cloth(place, offset)?.0)).collect::<Result<_>>()?;
            let route = Route::Drawn { points, smooth: true };
            ensure!(!route::runs(pattern, &route).is_empty(), "the line has no length");
            Arrangement::Along { route, count: self.row }
        } else {
            let (at, turn) = on_cloth(place, at)?;
            trim.angle_degrees += turn;
            Arrangement::Once(at)
        };
        Ok(())
    }
}

pub(super) fn run(scene: &mut Scene, arguments: Arguments) -> Result<Report> {
    let place = Place::named(scene, &arguments.on.name)?;
    let Imported { value: mut usual, mut warnings } = trims::trim_from(&arguments.source)?;
    if arguments.tile {
        ensure!(usual.model.is_some(), "only a model of your own can be a tile");
        trims::set_tiled(&mut usual, true);
    }
    if let Some(path) = &arguments.chart {
        knit_chart::read(path)?.onto(&mut usual);
    }
    if let Some(path) = arguments.along.as_ref().or(arguments.fill.as_ref()) {
        ensure!(!usual.kind.replaces_cloth(), "knitting takes whole panels, so it cannot follow a drawing");
        let read = curves::read(path)?;
        let (width, is_filled) = (arguments.size.map_or(read.value.width, |mm| mm / 1000.0), arguments.fill.is_some());
        ensure!(
            !is_filled || !read.value.shapes.is_empty(),
            "{}: the drawing has no closed shape to fill",
            path.display()
        );
        usual.motif = Some(Motif { width, spacing: arguments.spacing.map(|mm| mm / 1000.0), is_filled, ..read.value });
        warnings.extend(read.warnings);
    }
    warnings.extend(arguments.patch.apply(&mut usual)?);
    let mut trim = Trim {
        size: arguments.width.map_or(usual.size, |mm| mm / 1000.0),
        angle_degrees: arguments.angle,
        spin: arguments.spin,
        finish: arguments.finish.unwrap_or(usual.finish),
        hold: arguments.hold.unwrap_or(usual.hold),
        aligned: usual.aligned || arguments.hold == Some(Hold::Curve),
        colours: if arguments.colour.is_empty() { usual.colours.clone() } else { arguments.colour.clone() },
        aspect: arguments.aspect,
        relief: usual.relief * arguments.relief,
        fade: arguments.fade.map(|towards| Fade {
            towards,
            density: arguments.fade_density,
            size: arguments.fade_size,
        }),
        weight_g: arguments.weight,
        ..usual
    };
    if let (Some(applique), Some(&dye)) = (&mut trim.applique, arguments.colour.first()) {
        applique.fabric = applique.fabric.clone().dyed(dye);
    }
    arguments.arrange(&mut trim, place)?;
    ensure!(trim.fade.is_none() || trim.can_fade(), "--fade goes with pieces that are scattered, or on a drawing");
    ensure!(trim.applique.is_none() || trim.cut_from().is_some(), "a patch that is cut from a fabric is placed once");
    if trim.hold == Hold::Curve && trim.motif.is_some() && arguments.spacing.is_some() {
        warnings.push(format!("{} runs on without a gap, so --spacing does nothing", trim.name));
    }
    if let Some(&first) = trim.arrangement.points().first() {
        trim.lift = trims::height_at(place.garment, first);
    }
    let (garment, name, mm) = (place.garment.clone(), trim.name.clone(), 1000.0 * trim.size);
    scene.apply(Edit::AddTrim(garment.id, trim.clone()))?;
    let pieces = PlacedTrim::of(&trim.into(), &garment).count();
    ensure!(
        pieces > 0 || arguments.along.is_none() && arguments.fill.is_none(),
        "no piece on the drawing lies on the cloth"
    );
    let text = format!("Sewed {name} on {}: {pieces} at {mm:.1} mm", arguments.on.name);
    Ok(Report::new(text, json!({ "name": name, "pieces": pieces })).with_warnings(warnings))
}
