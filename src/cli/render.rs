use super::Report;
use crate::error::Result;
use std::path::PathBuf;

/// The allowed width and height of a picture, in pixels.
const SIDES: std::ops::RangeInclusive<u32> = 16..=8192;

#[derive(clap::Args)]
pub(super) struct Arguments {
    scene: PathBuf,
    #[arg(value_name = "OUT.png|OUT.gif")]
    out: PathBuf,
    /// The side of the figure to look at
    #[arg(long, default_value = "front", ignore_case = true, value_parser = ["front", "back", "left", "right", "quarter", "top"])]
    view: String,
    /// The picture's size in pixels, from 16 to 8192 each way
    #[arg(long, default_value = "900x1200", value_name = "WxH", value_parser = size)]
    size: [u32; 2],
    /// Frame one garment, or one of its panels
    #[arg(long, value_name = "GARMENT[/PANEL]")]
    focus: Option<String>,
    /// Show this garment in each of its sizes, side by side, each on its body
    #[arg(long, value_name = "GARMENT")]
    sizes: Option<String>,
    /// Show these side by side, each in a picture of --size
    #[arg(long, ignore_case = true, value_parser = ["colourways", "views", "cameras"], conflicts_with_all = ["sizes", "turntable"])]
    line_up: Option<String>,
    /// Zoom in on the cloth at the centre, so that this length of it fills the picture's height
    #[arg(long, value_name = "MM", value_parser = field)]
    close: Option<f32>,
    /// Colour the cloth by how it fits, with a legend, show a painted map over it, or mark where layers interfere
    #[arg(long, ignore_case = true, value_parser = ["strain", "tension", "pressure", "ease", "rigidity", "mask", "wrinkles", "layers"])]
    map: Option<String>,
    /// How to resolve the layers [default: geometric if the scene is resolved, or else off]
    #[arg(long, ignore_case = true)]
    layers: Option<Layering>,
    /// The time at which to show spinning trims
    #[arg(long, default_value = "0", value_name = "SECONDS", value_parser = seconds)]
    time: f32,
    /// Supersample by this factor each way, for smoother edges and sparkle
    #[arg(long, default_value = "1", value_name = "TIMES", value_parser = clap::value_parser!(u32).range(1..=4))]
    samples: u32,
    /// Make the background transparent, except for the shadow on the floor
    #[arg(long)]
    transparent: bool,
    /// The lighting preset [default: the scene's]
    #[arg(long, ignore_case = true)]
    lighting: Option<crate::scene::Lighting>,
    /// Show the design in this colourway
    #[arg(long, value_name = "NAME")]
    colourway: Option<String>,
    /// Orbit the figure once in this many frames, as an animated PNG or a GIF
    #[arg(long, value_name = "FRAMES", num_args = 0..=1, default_missing_value = "48", value_parser = clap::value_parser!(u32).range(2..=200))]
    turntable: Option<u32>,
    /// Trace the light, for a picture like a photograph
    #[arg(long, conflicts_with_all = ["map", "layers", "samples", "turntable"])]
    photo: bool,
    /// For a photo, the most paths of light through each pixel
    #[arg(long, default_value = "64", requires = "photo", value_parser = clap::value_parser!(u32).range(1..=4096))]
    paths: u32,
    /// For a photo, blur what is nearer or further than the middle, as a lens does at this f-number
    #[arg(long, value_name = "NUMBER", requires = "photo", value_parser = f_stop)]
    f_stop: Option<f32>,
    /// Light a photo with this panorama in place of the studio
    #[arg(long, value_name = "FILE.hdr", requires = "photo", conflicts_with = "lighting")]
    environment: Option<PathBuf>,
    /// Leave the body out, as a ghost mannequin
    #[arg(long)]
    no_body: bool,
    /// The file in which the editor watches a photo being refined
    #[arg(long, hide = true, requires = "photo")]
    preview: Option<PathBuf>,
    /// Look through this saved camera
    #[arg(long, value_name = "NAME", allow_hyphen_values = true)]
    camera: Option<String>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Layering {
    Off,
    /// Move inner layers under outer ones
    Geometric,
    /// Drop each pixel that has an outer layer just beneath it
    Visual,
    /// Move inner layers at hems, and drop pixels elsewhere
    Combined,
}

fn field(text: &str) -> std::result::Result<f32, &'static str> {
    super::millimetres(text)
        .ok()
        .filter(|mm| (2.0..=5000.0).contains(mm))
        .map(|mm| mm / 1000.0)
        .ok_or("give from 2 to 5000 mm")
}

fn f_stop(text: &str) -> std::result::Result<f32, &'static str> {
    let number = crate::units::parse_number(text.trim_start_matches("f/"));
    number.filter(|own| (0.7..=64.0).contains(own)).ok_or("give from 0.7 to 64")
}

fn seconds(text: &str) -> std::result::Result<f32, &'static str> {
    crate::units::parse_number(text).ok_or("not a number")
}

fn size(text: &str) -> std::result::Result<[u32; 2], String> {
    let side = |text: &str| text.trim().parse().ok().filter(|side| SIDES.contains(side));
    let sides = text.split_once(['x', 'X', '×']).and_then(|(width, height)| Some([side(width)?, side(height)?]));
    sides
        .ok_or_else(|| format!("give a width and a height from {} to {}, such as 900x1200", SIDES.start(), SIDES.end()))
}

#[cfg(feature = "app")]
pub(super) fn run(arguments: Arguments) -> Result<Report> {
    use crate::cloth::fit::FitMap;
    use crate::export::line_up::{self, Varying};
    use crate::export::picture;
    use crate::formats::Imported;
    use crate::layers::Extent;
    use crate::layers::plugin::{LayerSettings, Probing};
    use crate::render::view;
    let out = &arguments.out.clone();
    let extension = crate::disk::extension(out);
    crate::error::ensure!(
        matches!(&*extension, "png" | "gif"),
        "{}: the picture's name must end in .png or .gif",
        out.display()
    );
    let mut stored = crate::scene::file::open(&arguments.scene)?;
    stored.lighting = arguments.lighting.unwrap_or(stored.lighting);
    if let Some(name) = arguments.colourway {
        stored.apply(crate::scene::Edit::WearColourway(name))?;
    }
    stored.body.iter_mut().for_each(|body| body.styling.is_ghost |= arguments.no_body);
    let camera = arguments.camera.map(|name| camera(&stored, &name)).transpose()?;
    let place = arguments.focus.map(|name| crate::ops::fabrics::Place::named(&stored, &name)).transpose()?;
    let named =
        |map: &FitMap| arguments.map.as_ref().is_some_and(|name| name.eq_ignore_ascii_case(&format!("{map:?}")));
    let layering = arguments.layers.unwrap_or(if stored.is_resolved { Layering::Geometric } else { Layering::Off });
    let (extent, probing) = match layering {
        Layering::Off => (Extent::Nothing, None),
        Layering::Geometric => (Extent::All, None),
        Layering::Visual => (Extent::Nothing, Some(Probing::Drop)),
        Layering::Combined => (Extent::Hems, Some(Probing::Drop)),
    };
    let probing = if arguments.map.as_ref().is_some_and(|name| name.eq_ignore_ascii_case("layers")) {
        Some(Probing::Mark)
    } else {
        probing
    };
    let map = FitMap::ALL.into_iter().find(named);
    // A fit map shows the cloth as it was simulated, so the layers are not resolved for it.
    let is_resolved = (layering != Layering::Off || probing.is_some()) && map.is_none();
    let request = picture::Request {
        camera,
        samples: arguments.samples,
        is_transparent: arguments.transparent,
        frames: arguments.turntable.unwrap_or(1),
        is_gif: extension == "gif",
        layers: LayerSettings { extent: is_resolved.then_some(extent), probing },
        side: view::Side::named(&arguments.view),
        subject: place.map_or(view::Subject::Scene, Into::into),
        size: arguments.size.into(),
        close: arguments.close,
        seconds: arguments.time,
        map,
        overlay: arguments.map.as_ref().and_then(|name| clap::ValueEnum::from_str(name, true).ok()),
    };
    request.map.map_or(Ok(()), |map| map.check(&stored))?;
    crate::disk::check_writable(out)?;
    crate::error::ensure!(!arguments.photo || extension == "png", "{}: a photo's name must end in .png", out.display());
    let Arguments { paths, f_stop, environment, preview, .. } = arguments;
    let options = crate::export::photo::Options { paths, f_stop, environment, preview };
    let mut draw = |scene: &crate::scene::Scene, request: picture::Request| {
        if arguments.photo {
            let photo = crate::export::photo::take(scene, &request, &options, super::progress())?;
            return Ok(photo.map(|bytes| picture::Picture { bytes, adapter: "CPU".to_owned() }));
        }
        let Imported { value: scene, mut warnings } = crate::ops::garments::fully_draped(scene, super::progress())?;
        warnings.extend(map.map(|_| crate::cloth::verdict::stale_warnings(&scene)).unwrap_or_default());
        Ok(Imported { value: picture::take(&scene, request)?, warnings })
    };
    let varying = match (arguments.sizes, arguments.line_up.map(|name| name.to_lowercase()).as_deref()) {
        (Some(name), _) => Some(Varying::Sizes(crate::ops::fabrics::Place::named(&stored, &name)?.garment)),
        (_, Some("views")) => Some(Varying::Views),
        (_, Some("cameras")) => Some(Varying::Cameras),
        (_, name) => name.map(|_| Varying::Colourways),
    };
    let picture = match varying {
        Some(varying) => line_up::take(&stored, varying, request, &mut draw, super::progress())?,
        None => draw(&stored, request)?,
    };
    let backups = crate::disk::export(out, &picture.value.bytes)?;
    let json = serde_json::json!({ "file": out.to_string_lossy(), "adapter": picture.value.adapter });
    Ok(Report::new(format!("Wrote {}", out.display()), json)
        .with_warnings([picture.warnings, crate::attachments::off_panel_warnings(&stored), backups].concat()))
}

/// A saved camera by its name. The editor gives its own view instead, as six numbers: the point looked at, the yaw, the
/// pitch and the distance.
#[cfg(feature = "app")]
fn camera(scene: &crate::scene::Scene, text: &str) -> Result<crate::render::view::Orbit> {
    let numbers: Option<Vec<f32>> = text.split(',').map(crate::units::parse_number).collect();
    if let Some(&[x, y, z, yaw, pitch, distance]) = numbers.as_deref()
        && distance > 0.0
    {
        return Ok(crate::render::view::Orbit { target: glam::vec3(x, y, z), yaw, pitch, distance });
    }
    let Some(index) = scene.find_camera(text) else {
        let names: Vec<&str> = scene.cameras.iter().map(|camera| &*camera.name).collect();
        let known = if names.is_empty() { "none".to_owned() } else { names.join(", ") };
        crate::error::bail!("there is no camera called \"{text}\"; the scene has {known}");
    };
    Ok((&scene.cameras[index]).into())
}

#[cfg(not(feature = "app"))]
pub(super) fn run(_: Arguments) -> Result<Report> {
    super::cannot_draw()
}
