//! The scene as OBJ: plain, or with its trims, its laminated plies and its wrinkles as geometry.

use super::as_seen;
use crate::attachments::bake;
use crate::attachments::budget::{Budget, Instancing};
use crate::disk;
use crate::error::Result;
use crate::formats::registry::{ExportOptions, Exporter, Format, Handler, Progress};
use crate::formats::{Imported, obj_export};
use crate::pattern::details::stitching::all_trims;
use crate::pattern::laminate::{Laminate, LaminateMesh};
use crate::scene::{Drape, Garment, Scene};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// The garments share this many triangles for their wrinkles, and none takes more than a quarter.
const MAX_WRINKLE_TRIANGLES: usize = 4_000_000;

inventory::submit! {
    Format {
        name: "OBJ mesh",
        extensions: &["obj"],
        handler: Handler::Export(Exporter { write, menu_item: Some("Export OBJ…") }),
    }
}

fn write(scene: &Scene, path: &Path, options: ExportOptions, report: Progress) -> Result<Imported<Vec<PathBuf>>> {
    let plain = options.is_plain;
    let budget =
        (!plain).then(|| Budget::of(scene, Instancing::Never)).transpose().map_err(|error| error.in_file(path))?;
    let Imported { value: masked, warnings } = as_seen(scene, report)?;
    let slides_trims = !plain && scene.worn().any(|garment| garment.is_warped() && !all_trims(garment).is_empty());
    let warps = if slides_trims { super::warps::of(&masked.scene) } else { Imported::clean(BTreeMap::new()) };
    let trims = budget.map(|budget| bake::trims(&masked, &budget, &warps.value));
    let mut scene = masked.scene.clone();
    let each = MAX_WRINKLE_TRIANGLES / scene.worn().count().max(4);
    let mut laminated = BTreeMap::new();
    for garment in scene.garments.iter_mut().filter(|garment| garment.visible && !plain) {
        garment.drape =
            crate::wrinkles::in_relief(garment, masked.mask(garment.id), each).map(Arc::new).or(garment.drape.take());
        if let Some(base) = garment.drape.clone() {
            let laminate = Laminate::of(garment);
            let whole = LaminateMesh::new(&laminate, &base.mesh);
            *garment = Garment { drape: Some(whole.drape(&base)), ..laminate.as_cut(garment) };
            laminated.insert(garment.id, whole);
        }
    }
    let is_hidden = |garment: &Garment, drape: &Drape, triangle| {
        let (triangle, mesh) = laminated
            .get(&garment.id)
            .map_or((triangle, &drape.mesh), |whole| (whole.source_of(triangle), &whole.base));
        masked.mask(garment.id).hides(triangle, mesh.triangles.len())
    };
    let text = obj_export::to_text(&scene, &is_hidden, trims.as_ref().map(|trims| &trims.value[..]));
    let backups = disk::export(path, text.as_bytes())?;
    let warnings = [warnings, warps.warnings, trims.map_or(Vec::new(), |trims| trims.warnings), backups].concat();
    Ok(Imported { value: vec![path.to_owned()], warnings })
}
