//! Exports embroidery as files for an embroidery machine.

use crate::disk;
use crate::embroidery::{self, Ornament, Plan};
use crate::error::{Result, ensure};
use crate::formats::registry::{ExportOptions, Exporter, Format, Handler, Progress};
use crate::formats::{Imported, stitches};
use crate::scene::{Scene, Trim};
use std::path::{Path, PathBuf};
use std::sync::Arc;

inventory::submit! {
    Format {
        name: "Tajima DST",
        extensions: &["dst"],
        handler: Handler::Export(Exporter { write, menu_item: Some("Export embroidery as DST…") }),
    }
}

inventory::submit! {
    Format {
        name: "Brother PES",
        extensions: &["pes"],
        handler: Handler::Export(Exporter { write, menu_item: Some("Export embroidery as PES…") }),
    }
}

inventory::submit! {
    Format {
        name: "Janome JEF",
        extensions: &["jef"],
        handler: Handler::Export(Exporter { write, menu_item: Some("Export embroidery as JEF…") }),
    }
}

inventory::submit! {
    Format {
        name: "Melco EXP",
        extensions: &["exp"],
        handler: Handler::Export(Exporter { write, menu_item: Some("Export embroidery as EXP…") }),
    }
}

fn write(scene: &Scene, path: &Path, _: ExportOptions, _: Progress) -> Result<Imported<Vec<PathBuf>>> {
    export(scene.worn().flat_map(|garment| &garment.trims).map(Arc::as_ref), path)
}

/// Writes one file for each design. Files after the first have a number added to their name. An EXP file has an
/// INF file of its colours beside it.
pub(crate) fn export<'a>(trims: impl Iterator<Item = &'a Trim>, path: &Path) -> Result<Imported<Vec<PathBuf>>> {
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
        let (program, format) = (plan.program(), disk::extension(path));
        let bytes = program.to_bytes(&trim.name, &format).map_err(|error| error.in_file(&own))?;
        written.warnings.extend(disk::export(&own, &bytes)?.into_iter().chain(embroidery::warnings(trim)));
        if format == "exp" {
            written
                .warnings
                .extend(disk::export(&own.with_extension("inf"), &stitches::exp::colour_file(&program.colours))?);
        }
        if plan.ornaments.iter().any(|(ornament, _)| matches!(ornament, Ornament::Cord(_) | Ornament::Beads(_))) {
            written.warnings.push(format!(
                "{} has cord or beads, and a machine's file holds only the stitches that fasten them",
                trim.name
            ));
        }
        written.value.push(own);
    }
    ensure!(!written.value.is_empty(), "{}: there is no embroidery with any stitches to write", path.display());
    Ok(written)
}
