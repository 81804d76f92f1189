//! Exports: pictures, 3D models, patterns, embroidery, a bill of materials and a tech pack.

pub(crate) mod bill;
pub(crate) mod embroidery;
#[cfg(feature = "app")]
mod legend;
#[cfg(feature = "app")]
pub(crate) mod line_up;
pub(crate) mod marker;
pub(crate) mod measurements;
mod model;
mod obj;
mod patterns;
#[cfg(feature = "app")]
pub(crate) mod photo;
#[cfg(feature = "app")]
pub(crate) mod picture;
pub(crate) mod pieces;
mod solid;
pub(crate) mod tech_pack;
pub(crate) mod warps;

use crate::error::{Result, bail};
use crate::formats::Imported;
use crate::formats::registry::{ExportOptions, Handler, Kind};
use crate::layers::{Extent, MaskedScene, as_worn};
use crate::ops::garments::fully_draped;
use crate::scene::Scene;
use std::path::{Path, PathBuf};

/// Writes the format that the path's extension names, and returns the files that were written.
pub(crate) fn export(
    scene: &Scene,
    path: &Path,
    options: ExportOptions,
    mut report: impl FnMut(&str) -> Result<()>,
) -> Result<Imported<Vec<PathBuf>>> {
    if let Some(Handler::Export(exporter)) = Kind::Export.handler(path) {
        crate::disk::check_writable(path)?;
        return (exporter.write)(scene, path, options, &mut report);
    }
    let formats = Kind::Export
        .formats()
        .into_iter()
        .map(|format| format!(".{} ({})", format.extensions.join(" or ."), format.name));
    bail!("{}: the name must end in one of {}", path.display(), formats.collect::<Vec<_>>().join(", "))
}

/// Drapes any garment that has no drape, and resolves the layers if the scene has that turned on.
fn as_seen(scene: &Scene, report: impl FnMut(&str) -> Result<()>) -> Result<Imported<MaskedScene>> {
    let Imported { value: draped, warnings } = fully_draped(scene, report)?;
    let value = if scene.is_resolved { as_worn(&draped, Extent::All) } else { MaskedScene::with_headroom(draped) };
    Ok(Imported { value, warnings })
}
