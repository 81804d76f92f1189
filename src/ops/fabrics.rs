//! Fabrics, weaves and prints from names and files, and where on a garment they go.

use crate::disk;
use crate::error::{Result, bail};
use crate::formats::registry::{Handler, Kind};
use crate::formats::{Imported, fabric_file, picture, wif};
use crate::pattern::arrange::placed_bounds;
use crate::scene::{Edit, Fabric, Garment, Panel, PanelId, PanelPoint, Print, Scene};
use glam::Vec3;
use std::path::Path;
use std::sync::Arc;

/// Whether two names are the same but for letter case, spaces, hyphens and underscores.
pub(crate) fn is_same_name(own: &str, other: &str) -> bool {
    let plain = |name: &str| name.to_lowercase().replace(['-', '_', ' '], "");
    plain(own) == plain(other)
}

/// A garment, or one of its panels.
#[derive(Clone, Copy)]
pub(crate) struct Place<'a> {
    pub garment: &'a Garment,
    pub panel: Option<PanelId>,
}

impl<'a> Place<'a> {
    /// Parses `GARMENT` or `GARMENT/PANEL`. An exact match wins. Failing that, letter case, spaces, hyphens and
    /// underscores are ignored.
    pub fn named(scene: &'a Scene, wanted: &str) -> Result<Self> {
        Ok(Self::all_named(scene, wanted)?[0])
    }

    /// As [`Self::named`], but the name of a piece that is cut in two halves gives its left and then its right. It gives
    /// at least one place.
    pub fn all_named(scene: &'a Scene, wanted: &str) -> Result<Vec<Self>> {
        let mut known = Vec::new();
        for garment in &scene.garments {
            known.push((garment.name.clone(), Self { garment, panel: None }));
            let panels = garment.pattern.panels.iter();
            known
                .extend(panels.map(|panel| {
                    (format!("{}/{}", garment.name, panel.name), Self { garment, panel: Some(panel.id) })
                }));
        }
        let half = |side: &str| {
            let (garment, panel) = wanted.rsplit_once('/')?;
            Some(known.iter().find(|(name, _)| is_same_name(name, &format!("{garment}/{side}{panel}")))?.1)
        };
        let halves: Vec<Self> =
            ["left", "right"].into_iter().filter_map(half).filter(|own| own.garment.block.is_some()).collect();
        let exact = known.iter().find(|(name, _)| name == wanted);
        match exact.or_else(|| known.iter().find(|(name, _)| is_same_name(name, wanted))) {
            Some(&(_, place)) => Ok(vec![place]),
            None if !halves.is_empty() => Ok(halves),
            None if known.is_empty() => bail!("the scene has no garment yet, so no \"{wanted}\""),
            None => {
                let names: Vec<_> = known.into_iter().map(|(name, _)| name).collect();
                bail!("the scene has no garment or panel \"{wanted}\"; it has: {}", names.join(", "))
            }
        }
    }

    /// The named panel, or else the garment's largest panel that faces the front.
    pub fn main_panel(&self) -> &'a Panel {
        let rank = |panel: &Panel| {
            let is_front = (panel.placement.rotation * Vec3::Z).z > 0.5;
            // The last key prefers the wearer's left of two equal halves.
            (Some(panel.id) == self.panel, is_front, (panel.area() * 1e4) as u32, placed_bounds(panel).centre().x > 0.0)
        };
        self.garment.pattern.panels.iter().max_by_key(|panel| rank(panel)).expect("a scene's patterns all have panels")
    }

    pub fn fabric(&self) -> &'a Fabric {
        self.panel.map_or(&self.garment.fabric, |panel| self.garment.fabric_of(panel))
    }

    pub fn cut_from(&self, fabric: Fabric) -> Edit {
        match self.panel {
            Some(panel) => Edit::SetPanelFabric(self.garment.id, panel, Some(fabric)),
            None => Edit::SetFabric(self.garment.id, fabric),
        }
    }

    pub fn woven_as(&self, draft: wif::Draft) -> Edit {
        self.cut_from(Fabric { look: draft.onto(&self.fabric().look), ..self.fabric().clone() })
    }

    pub fn printed_with(&self, print: Print) -> Edit {
        Edit::SetPrints(self.garment.id, [&self.garment.prints[..], &[print]].concat())
    }
}

#[cfg(feature = "app")]
impl From<Place<'_>> for crate::render::view::Subject {
    fn from(Place { garment, panel }: Place) -> Self {
        panel.map_or(Self::Garment(garment.id), |panel| Self::Panel(garment.id, panel))
    }
}

/// Reads the designer's library of fabrics.
pub(crate) fn own_fabrics() -> Imported<Vec<Fabric>> {
    fabric_file::library_folder().map_or(Imported::clean(Vec::new()), |folder| fabric_file::read_library(&folder))
}

/// Finds a fabric from the path of a `.fabric` file, or from the name of a preset or of a fabric in the designer's
/// library.
pub(crate) fn fabric_from(source: &Path) -> Result<Imported<Fabric>> {
    if let Some(Handler::Fabric(read)) = Kind::Fabric.handler(source) {
        return read(source);
    }
    let name = source.to_string_lossy();
    let own = || own_fabrics().value.into_iter().find(|fabric| fabric.name.to_lowercase() == name.to_lowercase());
    Fabric::preset(&name).or_else(|error| own().ok_or(error)).map(Imported::clean)
}

/// Reads a picture as a single print, `width` metres wide or else at its true size.
pub(crate) fn print_from(path: &Path, at: PanelPoint, width: Option<f32>) -> Result<Imported<Print>> {
    let Imported { value: read, mut warnings } = picture::read(path)?;
    if width.is_none() && read.stated_width.is_none() {
        warnings.push(format!(
            "the picture states no resolution, so at 150 dpi it is {:.0} mm wide",
            1000.0 * read.width()
        ));
    }
    let nearest_allowed = read.width().clamp(Print::WIDTH.min / 1000.0, Print::WIDTH.max / 1000.0);
    if width.is_none() && nearest_allowed != read.width() {
        warnings
            .push(format!("its true width is past the limit, so it was made {:.0} mm wide", 1000.0 * nearest_allowed));
    }
    let (width, picture) = (width.unwrap_or(nearest_allowed), Arc::new(read.picture));
    Ok(Imported { value: Print::new(disk::stem(path), picture, at, width), warnings })
}
