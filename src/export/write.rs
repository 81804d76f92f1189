//! Writes a scene in the format that a file's name asks for.

use super::{as_seen, bill, model};
use crate::disk;
use crate::embroidery::{Ornament, Plan};
use crate::error::{Result, bail, ensure};
use crate::formats::{Imported, dst, obj_export};
use crate::ops::flat_patterns;
use crate::scene::{Scene, Trim};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// Returns the files that were written.
pub(crate) fn export(
    scene: &Scene,
    path: &Path,
    plain: bool,
    report: impl FnMut(&str) -> Result<()>,
) -> Result<Imported<Vec<PathBuf>>> {
    match disk::extension(path).as_str() {
        "obj" => {
            export_obj(scene, path, plain, report).map(|warnings| Imported { value: vec![path.to_owned()], warnings })
        }
        "dxf" | "svg" | "pdf" => flat_patterns::export(scene, path, Default::default())
            .map(|warnings| Imported { value: vec![path.to_owned()], warnings }),
        "glb" | "gltf" => model::export(scene, path, Default::default(), report),
        "csv" => disk::write(path, bill::to_csv(&bill::rows(scene)).as_bytes())
            .map(|()| Imported::clean(vec![path.to_owned()])),
        "dst" => export_dst(scene.worn().flat_map(|garment| &garment.trims).map(Arc::as_ref), path),
        _ => bail!(
            "{}: the name must end in .glb, .gltf or .obj, in .dxf, .svg or .pdf for the pattern, in .csv for the materials, or in .dst for embroidery",
            path.display()
        ),
    }
}

/// One file for each design. Those after the first have a number added to the name.
pub(crate) fn export_dst<'a>(trims: impl Iterator<Item = &'a Trim>, path: &Path) -> Result<Imported<Vec<PathBuf>>> {
    let mut written = Imported::clean(Vec::new());
    for (trim, plan) in trims.filter_map(|trim| Some((trim, Plan::of(trim, trim.embroidery.as_ref()?)))) {
        if plan.blocks.is_empty() {
            written.warnings.push(format!("{} has no stitches, so it has no file", trim.name));
            continue;
        }
        let (number, extension) = (written.value.len() + 1, path.extension().unwrap_or_default().display());
        let own = if number == 1 {
            path.to_owned()
        } else {
            path.with_file_name(format!("{}-{number}.{extension}", disk::stem(path)))
        };
        disk::write(&own, &dst::to_bytes(&trim.name, &plan.commands()))?;
        if plan.ornaments.iter().any(|(ornament, _)| matches!(ornament, Ornament::Cord(_) | Ornament::Beads(_))) {
            written
                .warnings
                .push(format!("{} has cord or beads, and a DST holds only the stitches that fasten them", trim.name));
        }
        written.value.push(own);
    }
    ensure!(!written.value.is_empty(), "{}: there is no embroidery with any stitches to write", path.display());
    Ok(written)
}

/// Returns warnings.
fn export_obj(scene: &Scene, path: &Path, plain: bool, report: impl FnMut(&str) -> Result<()>) -> Result<Vec<String>> {
    let mut draped = as_seen(scene, report)?;
    let trims = (!plain).then(|| crate::attachments::bake::trims(&draped.value));
    for garment in draped.value.garments.iter_mut().filter(|garment| garment.visible && !plain) {
        garment.drape = crate::wrinkles::in_relief(garment).map(Arc::new).or(garment.drape.take());
    }
    disk::write(path, obj_export::to_text(&draped.value, trims.as_ref().map(|trims| &trims.value[..])).as_bytes())?;
    Ok([draped.warnings, trims.map_or(Vec::new(), |trims| trims.warnings)].concat())
}
