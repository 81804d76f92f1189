//! The scene as OBJ: plain, or with its trims and with its wrinkles as geometry.

use super::as_seen;
use crate::disk;
use crate::error::Result;
use crate::formats::registry::{ExportOptions, Exporter, Format, Handler, Progress};
use crate::formats::{Imported, obj_export};
use crate::scene::{Drape, Garment, Scene};
use std::path::{Path, PathBuf};
use std::sync::Arc;

inventory::submit! {
    Format {
        name: "OBJ mesh",
        extensions: &["obj"],
        handler: Handler::Export(Exporter { write, menu_item: Some("Export OBJ…") }),
    }
}

fn write(scene: &Scene, path: &Path, options: ExportOptions, report: Progress) -> Result<Imported<Vec<PathBuf>>> {
    let plain = options.is_plain;
    let Imported { value: masked, warnings } = as_seen(scene, report)?;
    let trims = (!plain).then(|| crate::attachments::bake::trims(&masked));
    let mut scene = masked.scene.clone();
    for garment in scene.garments.iter_mut().filter(|garment| garment.visible && !plain) {
        garment.drape =
            crate::wrinkles::in_relief(garment, masked.mask(garment.id)).map(Arc::new).or(garment.drape.take());
    }
    let is_hidden = |garment: &Garment, drape: &Drape, triangle| {
        masked.mask(garment.id).hides(triangle, drape.mesh.triangles.len())
    };
    let text = obj_export::to_text(&scene, &is_hidden, trims.as_ref().map(|trims| &trims.value[..]));
    disk::write(path, text.as_bytes())?;
    let warnings = [warnings, trims.map_or(Vec::new(), |trims| trims.warnings)].concat();
    Ok(Imported { value: vec![path.to_owned()], warnings })
}
