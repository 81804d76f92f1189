use super::add::{On, coordinates};
use super::{Report, millimetres};
use crate::attachments::PlacedTrim;
use crate::error::{Error, Result, ensure};
use crate::formats::Imported;
use crate::geometry::polygon;
use crate::ops::fabrics::Place;
use crate::ops::trims;
use crate::pattern::{route, unfold::settle};
use crate::scene::outlines::OUTLINES;
use crate::scene::{
    Arrangement, Density, Edit, Finish, Hold, PanelPoint, Region, Route, Scatter, Scene, Trim, TrimKind,
};
use glam::Vec2;
use serde_json::json;
use std::path::PathBuf;

/// Default length in metres of a line for which `--to` gives no end.
const USUAL_LENGTH: f32 = 0.15;

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("line").args(["to", "edge", "row"]).multiple(true).conflicts_with_all(["scatter", "spacing"]))]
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
    /// Spread pieces this far apart over the garment or panel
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
    /// A patch's outline
    #[arg(long, ignore_case = true, value_parser = OUTLINES.map(|(name, _)| name))]
    outline: Option<String>,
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
            !trim.kind.is_knit() || !(self.edge || self.row.is_some() || !self.to.is_empty()),
            "knitting takes whole panels"
        );
        let fills = self.scatter.is_some() || self.spacing.is_some() || trim.kind.is_knit();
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
        } else if !self.to.is_empty() || self.row.is_some() || trim.hold == Hold::Curve {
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
    let Imported { value: usual, warnings } = trims::trim_from(&arguments.source)?;
    ensure!(arguments.outline.is_none() || usual.kind == TrimKind::Patch, "only a patch has an outline");
    let outline = OUTLINES
        .iter()
        .find(|(name, _)| arguments.outline.as_ref().is_some_and(|wanted| wanted.eq_ignore_ascii_case(name)));
    let mut trim = Trim {
        size: arguments.width.map_or(usual.size, |mm| mm / 1000.0),
        angle_degrees: arguments.angle,
        spin: arguments.spin,
        finish: arguments.finish.unwrap_or(usual.finish),
        hold: arguments.hold.unwrap_or(usual.hold),
        aligned: usual.aligned || arguments.hold == Some(Hold::Curve),
        colours: if arguments.colour.is_empty() { usual.colours.clone() } else { arguments.colour.clone() },
        outline: outline.map_or(usual.outline.clone(), |(_, outline)| outline()),
        weight_g: arguments.weight,
        ..usual
    };
    arguments.arrange(&mut trim, place)?;
    if let Some(&first) = trim.arrangement.points().first() {
        trim.lift = trims::height_at(place.garment, first);
    }
    let (id, pattern, name, mm) =
        (place.garment.id, place.garment.pattern.clone(), trim.name.clone(), 1000.0 * trim.size);
    scene.apply(Edit::AddTrim(id, trim.clone()))?;
    let pieces = PlacedTrim::new(&trim.into(), &pattern, &[]).count();
    let text = format!("Sewed {name} on {}: {pieces} at {mm:.1} mm", arguments.on.name);
    Ok(Report::new(text, json!({ "name": name, "pieces": pieces })).with_warnings(warnings))
}
