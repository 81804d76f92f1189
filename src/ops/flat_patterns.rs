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

/// How to take a DXF or SVG.
#[derive(Clone, Default)]
pub(crate) struct Choices {
    pub unit: Option<Unit>,
    pub size: Option<String>,
    /// The pieces are arranged and sewn as they seem meant to be.
    pub suggests: bool,
}

/// In metres, with any doubt about the unit among the warnings.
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

/// With a figure, the pieces are arranged on it and sewn, and those that have no place there are left out.
pub(crate) fn garment(name: &str, pieces: &[Piece], figure: Option<&Landmarks>) -> Result<Imported<Garment>> {
    let (mut pattern, mut warnings) = (Pattern::default(), Vec::new());
    for piece in pieces {
        match panel(piece) {
            Ok(panel) => drop(panels::add(&mut pattern, panel)),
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
