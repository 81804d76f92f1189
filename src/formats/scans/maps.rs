//! A fabric's look from a set of PBR maps, which are found by their names, or from one photograph.

use super::{as_amounts, gloss_of, in_linear_light, mean, scanned, tiling};
use crate::disk;
use crate::error::Result;
use crate::formats::{Imported, picture};
use crate::scene::Look;
use glam::Vec2;
use std::path::{Path, PathBuf};

/// The width in metres of a scan whose file states no resolution of its own.
const USUAL_WIDTH: f32 = 0.1;
/// A camera or a screen writes a resolution under this many pixels a metre, which is 100 dpi, whatever it shows.
const LEAST_RESOLUTION: f32 = 3940.0;

const COLOUR: [&str; 8] = ["basecolor", "base", "albedo", "diffuse", "diff", "color", "colour", "col"];
const NORMAL: [&str; 6] = ["normal", "normalgl", "normaldx", "nrm", "nor", "norm"];
const ROUGHNESS: [&str; 3] = ["roughness", "rough", "rgh"];

fn words(path: &Path) -> Vec<String> {
    disk::stem(path).to_lowercase().split(|letter: char| !letter.is_alphanumeric()).map(str::to_owned).collect()
}

fn is_directx(path: &Path) -> bool {
    words(path).iter().any(|word| ["dx", "directx", "normaldx"].contains(&&**word))
}

/// The picture beside `colours` that is named as it is, but for one of these words in place of that for its colour.
fn beside(colours: &Path, kinds: &[&str]) -> Option<PathBuf> {
    let rest = |path: &Path, kinds: &[&str]| {
        let (own, rest): (Vec<_>, Vec<_>) = words(path).into_iter().partition(|word| kinds.contains(&&**word));
        let is_a_name = |word: &String| !["gl", "dx", "opengl", "directx"].contains(&&**word);
        (!own.is_empty(), rest.into_iter().filter(is_a_name).collect::<Vec<_>>())
    };
    let (name, folder) = (rest(colours, &COLOUR).1, colours.parent().filter(|own| !own.as_os_str().is_empty()));
    let paths = std::fs::read_dir(folder.unwrap_or(Path::new("."))).ok()?.flatten().map(|entry| entry.path());
    let maps = paths.filter(|path| {
        crate::formats::registry::Kind::Picture.takes(path) && rest(path, kinds) == (true, name.clone())
    });
    maps.min_by_key(|path| (is_directx(path), path.clone()))
}

/// `width` is that of the whole picture in metres. A picture with no other map beside it is taken to be a photograph,
/// and is made to tile.
pub(crate) fn read(path: &Path, width: Option<f32>, like: &Look) -> Result<Imported<Look>> {
    let Imported { value: read, mut warnings } = picture::read(path)?;
    let pixels = read.picture.pixels.as_vec2();
    let width = width.or(read.stated_width.filter(|own| pixels.x / own > LEAST_RESOLUTION)).unwrap_or_else(|| {
        warnings.push(format!(
            "the picture does not say how much cloth it shows, so it is {} mm wide",
            1000.0 * USUAL_WIDTH
        ));
        USUAL_WIDTH
    });
    let mut colours = in_linear_light(read.picture.decode().map_err(|error| error.in_file(path))?);
    let [normal_map, roughness] = [&NORMAL[..], &ROUGHNESS].map(|kinds| beside(path, kinds));
    let levels =
        |path: &Option<PathBuf>| path.as_deref().map(|own| picture::read_levels(own).map(as_amounts)).transpose();
    let (mut size, mut normals, roughness) = (width * pixels / pixels.x, levels(&normal_map)?, levels(&roughness)?);
    if normal_map.is_some_and(|own| is_directx(&own)) {
        normals.iter_mut().flat_map(|own| own.pixels_mut()).for_each(|pixel| pixel[1] = 1.0 - pixel[1]);
    }
    if normals.is_none() && roughness.is_none() {
        let sides = |own: &image::Rgb32FImage| Vec2::new(own.width() as f32, own.height() as f32);
        let tile = tiling::seamless(&tiling::evenly_lit(&colours));
        size *= sides(&tile) / sides(&colours);
        colours = tile;
    }
    let look = scanned(like, size, &colours, normals.as_ref()).map_err(|error| error.in_file(path))?;
    Ok(Imported { value: Look { gloss: roughness.map_or(look.gloss, |own| gloss_of(mean(&own).x)), ..look }, warnings })
}
