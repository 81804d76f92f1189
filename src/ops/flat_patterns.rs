//! Makes a garment from the flat pieces of a DXF or an SVG.

use crate::disk;
use crate::error::{Result, ensure};
use crate::formats::Imported;
use crate::formats::pieces::{self, Piece};
use crate::mannequin::Landmarks;
use crate::pattern::drafting::panels;
use crate::pattern::{pieces::panel, spots, suggest::suggest};
use crate::scene::{Fabric, Garment, Pattern, Scene};
use crate::units::Unit;
use std::path::Path;

/// Options for importing a DXF or SVG.
#[derive(Clone, Default)]
pub(crate) struct Choices {
    pub unit: Option<Unit>,
    pub size: Option<String>,
    /// Whether to guess the pieces' arrangement and seams.
    pub suggests: bool,
}

/// Reads the pieces, in metres. If the file's unit is uncertain, a warning says so.
pub(crate) fn read(path: &Path, choices: &Choices) -> Result<Imported<Vec<Piece>>> {
    let Imported { value: file, mut warnings } = pieces::read(path)?;
    warnings.extend(file.doubt(choices.unit).map(|doubt| doubt.0));
    Ok(Imported {
        value: file.in_size(choices.size.as_deref(), choices.unit).map_err(|error| error.in_file(path))?,
        warnings,
    })
}

pub(crate) fn import(path: &Path, choices: &Choices, scene: &Scene) -> Result<Imported<Garment>> {
    let (read, figure) = (read(path, choices)?, Landmarks::of_body(scene.body.as_ref()));
    let made = garment(&disk::stem(path), &read.value, choices.suggests.then_some(&figure));
    let mut made = made.map_err(|error| error.in_file(path))?;
    made.warnings.splice(0..0, read.warnings);
    made.warnings.extend(
        (!choices.suggests).then(|| "the file has no seams; sew it in the editor, or add it with --sew".to_owned()),
    );
    Ok(made)
}

/// Makes a garment from pieces. Given a figure, it arranges and sews them on it, and leaves out those that it cannot
/// place.
pub(crate) fn garment(name: &str, pieces: &[Piece], figure: Option<&Landmarks>) -> Result<Imported<Garment>> {
    let (mut pattern, mut warnings) = (Pattern::default(), Vec::new());
    for piece in pieces {
        match panel(piece) {
            Ok(panel) => {
                panels::add(&mut pattern, panel.value);
                warnings.extend(panel.warnings);
            }
            Err(error) => warnings.push(format!("\"{}\" is left out: {error}", piece.name)),
        }
    }
    ensure!(
        !pattern.panels.is_empty(),
        "no piece can be used{}",
        warnings.first().map_or(String::new(), |why| format!("; {why}"))
    );
    let all: Vec<_> = pattern.panels.iter().map(|panel| panel.id).collect();
    spots::park(&mut pattern, &all);
    if let Some(figure) = figure {
        let (sewn, unused) = suggest(&pattern, figure)?;
        let names: Vec<&str> = unused.iter().filter_map(|&id| Some(&*sewn.panel(id)?.name)).collect();
        warnings.extend(
            (!names.is_empty())
                .then(|| format!("no place was found for these, so they are left out: {}", names.join(", "))),
        );
        pattern = sewn;
        unused.into_iter().for_each(|id| panels::remove(&mut pattern, id));
    }
    pattern.validate()?;
    Ok(Imported { value: Garment::new(name, pattern, Fabric::default()), warnings })
}
