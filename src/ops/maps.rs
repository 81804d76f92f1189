//! Imports and exports painted maps as picture files.

use crate::disk;
use crate::error::{Result, ensure};
use crate::formats::map_picture::{self, MapPicture};
use crate::formats::picture::png;
use crate::geometry::polygon;
use crate::pattern::painting::{Canvas, ridges};
use crate::scene::{Edit, Garment, MapKind, Panel, PanelPoint, Print};
use glam::Vec2;
use std::path::Path;

/// Returns the edit that paints a picture into a map. With no `offset` from the panel's centre and no `width`, the
/// picture is stretched over the panel's bounding box. Otherwise it keeps its aspect ratio, and continues across seams.
pub(crate) fn lay(
    picture: &MapPicture,
    kind: MapKind,
    garment: &Garment,
    panel: &Panel,
    offset: Option<Vec2>,
    width: Option<f32>,
) -> Result<Edit> {
    let (mut canvas, (min, max)) = (Canvas::new(garment, kind), polygon::bounds(&panel.outline()));
    let turn = if kind == MapKind::Wrinkles { ridges(panel.grain()) } else { Vec2::X };
    if offset.is_none() && width.is_none() {
        let value =
            |flat: Vec2| picture.at(((flat - panel.centre()) / (max - min)).clamp(Vec2::splat(-0.5), Vec2::splat(0.5)));
        canvas.fill(panel.id, |flat| turn.rotate(value(flat).unwrap_or_default()));
    } else {
        let size = width.unwrap_or(max.x - min.x) * Vec2::new(1.0, picture.aspect());
        crate::scene::Range { name: "a map's width", ..Print::WIDTH }.check(1000.0 * size.x)?;
        let middle = PanelPoint { panel: panel.id, flat: panel.centre() + offset.unwrap_or_default() };
        ensure!(
            middle.flat.distance(middle.flat.clamp(min, max)) < size.length() / 2.0,
            "that is off panel \"{}\"",
            panel.name
        );
        canvas.around(middle, size.length() / 2.0, |offset, old, _| {
            picture.at(offset / size).map_or(old, |value| turn.rotate(value))
        });
    }
    Ok(Edit::SetMaps(garment.id, canvas.maps))
}

/// Writes a panel's map as a picture, and returns any warnings.
pub(crate) fn export(kind: MapKind, garment: &Garment, panel: &Panel, path: &Path) -> Result<Vec<String>> {
    ensure!(disk::extension(path) == "png", "{}: a map's name must end in .png", path.display());
    disk::export(path, &png(&map_picture::draw(garment.maps.get(&(kind, panel.id)).map(|map| &**map), kind, panel))?)
}
