use super::{Report, millimetres};
use crate::error::{Result, ensure};
use crate::formats::{Imported, any, registry::Kind};
use crate::geometry::solid::Solid;
use crate::mannequin::Landmarks;
use crate::ops::fabrics::{self, Place};
use crate::ops::{bodies, flat_patterns, garments};
use crate::pattern::assembly::Purpose;
use crate::pattern::blocks::Block;
use crate::scene::{Alterations, Edit, Fabric, MapKind, Prop, Scene, Swatch};
use crate::units::Unit;
use clap::ValueEnum;
use glam::Vec3;
use serde_json::json;
use std::path::PathBuf;

#[derive(clap::Args)]
pub(super) struct Arguments {
    scene: PathBuf,
    #[command(subcommand)]
    addition: Addition,
}

#[derive(clap::Subcommand)]
enum Addition {
    /// Add a garment as the outermost layer
    Garment {
        /// A block from `toile list`, `swatch` for a loose square of cloth, `flag`, a GarmentCode, DXF, SVG or PDF pattern, or an OBJ or glTF mesh
        #[arg(value_name = "BLOCK|FILE")]
        source: PathBuf,
        #[arg(long)]
        name: Option<String>,
        /// A fabric from `toile list`, or a .fabric, U3M or FAB file
        #[arg(long, value_name = "NAME|FILE")]
        fabric: Option<PathBuf>,
        /// Read the file in this unit, whatever it states
        #[arg(long, ignore_case = true)]
        unit: Option<Unit>,
        /// The size to read from a graded pattern [default: its sample size, or the middle one]
        #[arg(long)]
        size: Option<String>,
        /// Work out the arrangement and the seams of the pieces of a DXF, SVG or PDF
        #[arg(long)]
        sew: bool,
        /// Say what a piece is, as in "Short sleeve=sleeve". The role `none` leaves it out. It may be repeated
        #[arg(long, value_name = "PIECE=ROLE", value_parser = role, requires = "sew")]
        role: Vec<(String, Purpose)>,
        #[command(flatten)]
        cut: Cut,
        #[command(flatten)]
        style: Box<super::add_style::Arguments>,
    },
    /// Add a pocket, collar, facing, lining, edge finish or fastening
    Detail(super::add_detail::Arguments),
    /// Cut a garment or a panel from another fabric
    Fabric {
        /// A fabric from `toile list`, or a .fabric, U3M or FAB file
        #[arg(value_name = "NAME|FILE")]
        source: PathBuf,
        #[command(flatten)]
        on: On,
        /// Turn the grain this many degrees anticlockwise from vertical
        #[arg(long, value_name = "DEGREES", allow_negative_numbers = true)]
        grain: Option<f32>,
    },
    /// Give a fabric the weave and colours of a WIF draft
    Weave {
        file: PathBuf,
        #[command(flatten)]
        on: On,
    },
    /// Print a PNG, JPEG, WebP, TIFF or SVG on a garment
    Print(super::add_print::Arguments),
    /// Move a panel's checks and repeating prints, or match them to a neighbour's
    Repeat(super::add_print::RepeatArguments),
    /// Weave a fabric as a tartan
    Tartan {
        /// The thread count, such as "K4 R24 K24 Y4"
        sett: String,
        #[command(flatten)]
        on: On,
    },
    /// Name a colour. The bill of materials then uses the name
    #[command(alias = "color")]
    Colour {
        name: String,
        #[arg(value_name = "#RRGGBB", value_parser = super::add_trim::colour)]
        colour: [u8; 3],
    },
    /// Sew on buttons, sequins, piping, a patch, fur, knitting or a model of your own
    Trim(super::add_trim::Arguments),
    /// Embroider an SVG or a machine's file on a garment
    Embroidery(super::add_embroidery::Arguments),
    /// Embroider text on a garment
    Lettering(super::add_embroidery::LetteringArguments),
    /// Paint a picture into the rigidity map: where prints and weave keep their shape
    Rigidity(super::add_map::Arguments),
    /// Paint a picture into the mask: where prints and weave may not slide
    Mask(super::add_map::Arguments),
    /// Paint a picture into the wrinkle map. Grey makes wrinkles along the grain, and a hue turns them
    Wrinkles(super::add_map::Arguments),
    /// Paint a picture into the map of the wrinkles' width. White makes them wider, and blue finer
    WrinkleWidth(super::add_map::Arguments),
    /// Paint a picture into the map of where scattered trims have fewer pieces
    Thinning(super::add_map::Arguments),
    /// Paint a picture into the map of where their pieces are smaller
    Shrinking(super::add_map::Arguments),
    /// Add a sphere for cloth to fall on
    Sphere(PropArguments),
    /// Add a box for cloth to fall on
    Box {
        #[command(flatten)]
        prop: PropArguments,
        /// The box's height [default: its width]
        #[arg(long, value_name = "MM", value_parser = millimetres)]
        height: Option<f32>,
    },
}

#[derive(clap::Args)]
#[command(next_help_heading = "Added to a block, in mm")]
struct Cut {
    /// Length added at the hem
    #[arg(long, default_value = "0", value_name = "MM", value_parser = millimetres, allow_negative_numbers = true)]
    length: f32,
    /// Ease added around the body
    #[arg(long, default_value = "0", value_name = "MM", value_parser = millimetres, allow_negative_numbers = true)]
    ease: f32,
    /// How much lower the front neckline is
    #[arg(long, default_value = "0", value_name = "MM", value_parser = millimetres, allow_negative_numbers = true)]
    neckline: f32,
    /// Length added at the end of the sleeve
    #[arg(long, default_value = "0", value_name = "MM", value_parser = millimetres, allow_negative_numbers = true)]
    sleeve: f32,
    /// Width added around the hem
    #[arg(long, default_value = "0", value_name = "MM", value_parser = millimetres, allow_negative_numbers = true)]
    flare: f32,
}

#[derive(clap::Args)]
pub(super) struct On {
    #[arg(long = "on", value_name = "GARMENT[/PANEL]")]
    pub name: String,
}

#[derive(clap::Args)]
struct PropArguments {
    #[arg(long, default_value = "300", value_name = "MM", value_parser = millimetres)]
    width: f32,
    /// The prop's centre in mm [default: on the floor, at the origin]
    #[arg(long, value_name = "X,Y,Z", value_parser = coordinates::<3>, allow_hyphen_values = true)]
    at: Option<[f32; 3]>,
}

/// Parses `N` lengths separated by commas, and returns them in metres. A bare number is in millimetres.
pub(super) fn coordinates<const N: usize>(text: &str) -> std::result::Result<[f32; N], String> {
    let numbers: Vec<f32> = text.split(',').map(millimetres).collect::<std::result::Result<_, _>>()?;
    <[f32; N]>::try_from(numbers)
        .map(|mm| mm.map(|mm| mm / 1000.0))
        .map_err(|_| format!("give {N} lengths, with commas between"))
}

fn role(text: &str) -> std::result::Result<(String, Purpose), String> {
    let roles =
        || Purpose::value_variants().iter().map(|own| format!("{own:?}").to_lowercase()).collect::<Vec<_>>().join(", ");
    let parsed = text
        .rsplit_once('=')
        .and_then(|(piece, role)| Some((piece.trim().to_owned(), Purpose::from_str(role.trim(), true).ok()?)));
    parsed.ok_or_else(|| format!("give a piece's name, an equals sign, and one of: {}", roles()))
}

pub(super) fn run(arguments: Arguments) -> Result<Report> {
    let (mut scene, file) = super::open_to_change(&arguments.scene)?;
    let report = match arguments.addition {
        Addition::Garment { source, name, fabric, unit, size, sew, role, cut, style } => {
            let (block, figure) = (Block::find(&source.to_string_lossy()), Landmarks::of_body(scene.body.as_ref()));
            let options = style.options(block)?;
            ensure!(block.is_some() || !style.basic, "--basic is for blocks");
            let (is_flat, mut about_the_fabric) = (Kind::Pieces.takes(&source), Vec::new());
            let fabric =
                fabric.map(|own| fabrics::fabric_from(&own)).transpose()?.map(|own| own.noted(&mut about_the_fabric));
            ensure!(is_flat || size.is_none() && !sew, "--size, --sew and --role are for DXF, SVG and PDF patterns");
            let choices = flat_patterns::Choices { unit, size, sews: sew, wishes: Vec::new(), fabric: fabric.clone() };
            let Imported { value: mut garment, mut warnings } = match block {
                Some(block) if style.basic => Imported::clean(block.basic(&figure)?),
                _ if is_flat => flat_patterns::import(&source, choices, &role, &scene)?.map(|made| made.garment),
                _ => garments::garment_from(&source, unit, &scene)?,
            };
            let alterations =
                Alterations([cut.length, cut.ease, cut.neckline, cut.sleeve, cut.flare].map(|mm| mm / 1000.0));
            let mut notes = Vec::new();
            if alterations != Alterations::default() || !options.is_empty() {
                let altered = bodies::altered(&scene, &garment, alterations, &options)?;
                notes = bodies::given_way(&garment, &altered, &options);
                garment = altered;
            }
            garment.name = name.unwrap_or(garment.name);
            garment.has_own_colours &= fabric.is_none();
            fabric.into_iter().for_each(|fabric| _ = garment.set_fabric(fabric));
            warnings.extend(about_the_fabric.into_iter().chain(Block::warning(&garment, &figure)));
            scene.apply(Edit::AddGarment(garment))?;
            scene.apply(Edit::SetResolved(false))?;
            let added = &scene.garments[scene.garments.len() - 1];
            notes.insert(0, format!("Added {} in {}", added.name, added.fabric.name));
            Report::new(notes.join("\n"), json!({ "name": added.name })).with_warnings(warnings)
        }
        Addition::Fabric { source, on, grain } => {
            let (place, Imported { value: fabric, warnings }) =
                (Place::named(&scene, &on.name)?, fabrics::fabric_from(&source)?);
            let report = Report::new(format!("Cut {} from {}", on.name, fabric.name), json!({ "name": fabric.name }));
            let places = Place::all_named(&scene, &on.name)?;
            let is_cut = |id| places.iter().any(|place| place.panel.is_none_or(|own| own == id));
            let panels = place.garment.pattern.panels.iter().filter(|panel| is_cut(panel.id));
            let turns = panels.filter_map(|panel| Some(Edit::SetGrain(place.garment.id, panel.id, grain?)));
            let edits: Vec<Edit> = turns.chain(places.iter().map(|place| place.cut_from(fabric.clone()))).collect();
            edits.into_iter().try_for_each(|edit| scene.apply(edit))?;
            scene.apply(garments::unsettle(&scene))?;
            let (cut, figure) = (Place::named(&scene, &on.name)?.garment, Landmarks::of_body(scene.body.as_ref()));
            report.with_warnings(warnings.into_iter().chain(Block::warning(cut, &figure)).collect())
        }
        Addition::Weave { file, on } => {
            let draft = any::weave(&file)?;
            scene.apply(Place::named(&scene, &on.name)?.woven_as(draft.value))?;
            Report::new(format!("Wove {}", on.name), json!({})).with_warnings(draft.warnings)
        }
        Addition::Print(print) => super::add_print::run(&mut scene, print)?,
        Addition::Repeat(repeat) => super::add_print::run_repeat(&mut scene, repeat)?,
        Addition::Tartan { sett, on } => {
            let place = Place::named(&scene, &on.name)?;
            let look = place.fabric().look.as_tartan(&sett, &scene.swatches)?;
            scene.apply(place.cut_from(Fabric { look, ..place.fabric().clone() }))?;
            Report::new(format!("Wove {}", on.name), json!({}))
        }
        Addition::Colour { name, colour } => {
            let report = Report::new(format!("Named {name}"), json!({ "name": name }));
            scene.apply(Edit::SetSwatches(Swatch { name, colour }.added_to(&scene.swatches)))?;
            report
        }
        Addition::Lettering(text) => super::add_embroidery::run_lettering(&mut scene, text)?,
        Addition::WrinkleWidth(map) => super::add_map::run(&mut scene, MapKind::WrinkleWidth, map)?,
        Addition::Thinning(map) => super::add_map::run(&mut scene, MapKind::Thinning, map)?,
        Addition::Shrinking(map) => super::add_map::run(&mut scene, MapKind::Shrinking, map)?,
        Addition::Detail(detail) => super::add_detail::run(&mut scene, detail)?,
        Addition::Trim(trim) => super::add_trim::run(&mut scene, trim)?,
        Addition::Embroidery(design) => super::add_embroidery::run(&mut scene, design)?,
        Addition::Rigidity(map) => super::add_map::run(&mut scene, MapKind::Rigidity, map)?,
        Addition::Mask(map) => super::add_map::run(&mut scene, MapKind::Mask, map)?,
        Addition::Wrinkles(map) => super::add_map::run(&mut scene, MapKind::Wrinkles, map)?,
        Addition::Sphere(prop) => add_prop(&mut scene, Solid::Sphere { radius: prop.width / 2000.0 }, prop.at)?,
        Addition::Box { prop, height } => {
            let size = Vec3::new(prop.width, height.unwrap_or(prop.width), prop.width) / 1000.0;
            add_prop(&mut scene, Solid::Box { size }, prop.at)?
        }
    };
    file.save(&scene)?;
    Ok(report)
}

fn add_prop(scene: &mut Scene, shape: Solid, at: Option<[f32; 3]>) -> Result<Report> {
    let prop = Prop { shape, centre: at.map_or(Vec3::Y * shape.size().y / 2.0, Vec3::from) };
    scene.apply(Edit::SetProps([&scene.props[..], &[prop]].concat()))?;
    Ok(Report::new("Added a prop".to_owned(), json!({ "props": scene.props.len() })))
}
