//! The `.toile` file: RON text with the format version first, then the settings, then the meshes.

use super::stored_body::StoredBody;
use super::stored_cloth::{StoredDrape, StoredMap};
use super::stored_trims::{StoredArtwork, StoredModel, picture_from};
use super::{Scene, bulk};
use crate::disk;
use crate::error::{Error, Result, bail, ensure};
use base64::{Engine, engine::general_purpose::STANDARD};
use serde::{Deserialize, Serialize};
use std::path::Path;
use std::sync::Arc;

const VERSION: u32 = 1;
const MOST_MEGABYTES: u64 = 512;

pub(crate) const SAMPLES: [(&str, &str); 8] = [
    ("Dress", include_str!("../../scenes/dress.toile")),
    ("T-shirt and skirt", include_str!("../../scenes/tshirt-and-skirt.toile")),
    ("Sequinned evening dress", include_str!("../../scenes/sequinned-dress.toile")),
    ("Knit top", include_str!("../../scenes/knit-top.toile")),
    ("Fur trim", include_str!("../../scenes/fur-trim.toile")),
    ("Flag with a turning logo", include_str!("../../scenes/flag.toile")),
    ("Shirt, trousers and jacket, walking", include_str!("../../scenes/suit.toile")),
    ("Jersey T-shirt with a rigid logo", include_str!("../../scenes/logo-tshirt.toile")),
];

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    toile_format: u32,
    scene: Scene,
    body_mesh: Option<StoredBody>,
    drapes: Vec<StoredDrape>,
    /// The file of each print of each garment in turn, and then of the picture to trace, in base64.
    pictures: Vec<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    models: Vec<StoredModel>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    artworks: Vec<StoredArtwork>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    maps: Vec<StoredMap>,
}

pub(crate) fn open(path: &Path) -> Result<Scene> {
    from_text(&disk::read_text(path, MOST_MEGABYTES)?).map_err(|error| error.in_file(path))
}

/// The file that was there is kept, with `.bak` added to its name.
pub(crate) fn save(scene: &Scene, path: &Path) -> Result<()> {
    let text = to_text(scene);
    let opens_again = || {
        ensure!(text.len() as u64 <= MOST_MEGABYTES << 20, "it is over the limit of {MOST_MEGABYTES} MB");
        bulk::check_tally()
    };
    opens_again().map_err(|error| error.about("could not save until something is taken out").in_file(path))?;
    disk::write_keeping_backup(path, text.as_bytes())
}

pub(crate) fn to_text(scene: &Scene) -> String {
    bulk::start_tally();
    let body_mesh = scene.body.as_ref().map(StoredBody::new);
    let drapes =
        scene.garments.iter().filter_map(|garment| Some(StoredDrape::new(garment.id, garment.drape.as_ref()?)));
    let pictures = scene
        .garments
        .iter()
        .flat_map(|garment| &garment.prints)
        .map(|print| &print.picture)
        .chain(scene.tracing.iter().map(|tracing| &tracing.picture))
        .map(|picture| STANDARD.encode(&picture.bytes))
        .collect();
    let file = File {
        toile_format: VERSION,
        scene: scene.clone(),
        body_mesh,
        drapes: drapes.collect(),
        pictures,
        models: StoredModel::all(scene),
        artworks: StoredArtwork::all(scene),
        maps: StoredMap::all(scene),
    };
    // The depth puts each edge of a panel on one line.
    let style = ron::ser::PrettyConfig::new().indentor("  ").new_line("\n").depth_limit(8);
    ron::ser::to_string_pretty(&file, style).expect("a scene is plain data") + "\n"
}

pub(crate) fn from_text(text: &str) -> Result<Scene> {
    match version_of(text) {
        Some(VERSION) => {}
        Some(newer) if newer > VERSION => {
            bail!(
                "saved by a newer Toile (format {newer}, and this one reads up to {VERSION}); update Toile to open it"
            )
        }
        _ => bail!("not a Toile scene"),
    }
    let file: File = ron::from_str(text).map_err(|error| {
        Error::new(format!("the scene is damaged or cut short at line {}: {}", error.span.start.line, error.code))
    })?;
    bulk::start_tally();
    let mut scene = file.scene;
    if let (Some(body), Some(stored)) = (&mut scene.body, file.body_mesh) {
        stored.restore(body).map_err(|error| error.about("the body"))?;
    }
    for stored in file.drapes {
        let Some(garment) = scene.garments.iter_mut().find(|garment| garment.id == stored.garment) else {
            bail!("a drape is stored for garment {}, which does not exist", stored.garment.0);
        };
        garment.drape = Some(Arc::new(stored.unpack()?));
    }
    if let (Some(tracing), Some(stored)) = (&mut scene.tracing, file.pictures.last()) {
        tracing.picture = picture_from(stored).map_err(|error| error.about("the picture to trace"))?;
    }
    for (print, stored) in scene.garments.iter_mut().flat_map(|garment| &mut garment.prints).zip(file.pictures) {
        print.picture = picture_from(&stored).map_err(|error| error.about(format!("print \"{}\"", print.name)))?;
    }
    file.models
        .iter()
        .try_for_each(|stored| stored.restore(&mut scene))
        .map_err(|error| error.about("a trim's model"))?;
    file.artworks
        .iter()
        .try_for_each(|stored| stored.restore(&mut scene))
        .map_err(|error| error.about("an embroidery's artwork"))?;
    file.maps.iter().try_for_each(|stored| stored.restore(&mut scene))?;
    scene.validate_since(None)?;
    Ok(scene)
}

/// Read apart from the rest, which a newer version may lay out in any way.
fn version_of(text: &str) -> Option<u32> {
    let rest = text.trim_start().strip_prefix('(')?.trim_start().strip_prefix("toile_format:")?;
    rest.trim_start().split(|c: char| !c.is_ascii_digit()).next()?.parse().ok()
}
