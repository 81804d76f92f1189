//! A DXF or SVG pattern that waits for the designer to confirm how it is read.

use super::jobs::Kind;
use super::tools::WorksOn;
use super::tools::arrange::ArrangeTool;
use super::tools::sew::SewTool;
use super::tools::trim::TrimTool;
use super::{Editor, layers, trims};
use crate::disk;
use crate::error::{Error, Result};
use crate::formats::Imported;
use crate::formats::pieces::{self, PatternFile, Piece};
use crate::geometry::polygon;
use crate::mannequin::Landmarks;
use crate::ops::flat_patterns;
use crate::pattern::drafting::seams::joins;
use crate::pattern::pieces::panel;
use crate::render::view::Subject;
use crate::scene::{Edit, Garment};
use crate::units::Unit;
use bevy::prelude::Resource;
use glam::Vec2;
use std::path::PathBuf;

/// A dropped SVG is read as a pattern if at least two pieces are larger than this, in metres. Otherwise it is
/// embroidery.
const PATTERN_SIZE: f32 = 0.35;

/// The import that is waiting, if there is one.
#[derive(Resource, Default)]
pub(super) struct PatternImport(pub Option<Importing>);

pub(super) struct Importing {
    pub name: String,
    pub file: PatternFile,
    pub warnings: Vec<String>,
    pub unit: Option<Unit>,
    pub size: String,
    pub suggests: bool,
    pub offers: Vec<Offer>,
    /// The garment that the current choices give.
    pub result: Result<Imported<Garment>>,
    figure: Landmarks,
}

pub(super) struct Offer {
    pub piece: Piece,
    pub is_chosen: bool,
    /// Why it cannot be used, and where its outline crosses itself if that is why.
    pub fault: Option<(String, Option<Vec2>)>,
}

impl Importing {
    fn new(path: &std::path::Path, figure: Landmarks) -> Result<Self> {
        let Imported { value: file, mut warnings } = pieces::read(path)?;
        let (doubt, unit) = file.doubt(None).unzip();
        warnings.extend(doubt);
        let (name, size, result) = (disk::stem(path), file.base_size.clone(), Err(Error::new("")));
        let mut importing = Self {
            name,
            file,
            warnings,
            unit: unit.flatten(),
            size,
            suggests: true,
            offers: Vec::new(),
            result,
            figure,
        };
        importing.read();
        if importing.result.is_err() {
            importing.suggests = false;
            importing.make();
        }
        Ok(importing)
    }

    /// Lists the file's pieces again, after another unit or size was chosen.
    pub fn read(&mut self) {
        let offer = |piece: Piece| {
            let fault = panel(&piece).err().map(|error| (error.to_string(), polygon::self_crossing(&piece.cut, 1e-6)));
            Offer { is_chosen: fault.is_none(), fault, piece }
        };
        self.offers =
            self.file.in_size(Some(&self.size), self.unit).unwrap_or_default().into_iter().map(offer).collect();
        self.make();
    }

    pub fn make(&mut self) {
        let chosen: Vec<Piece> =
            self.offers.iter().filter(|offer| offer.is_chosen).map(|offer| offer.piece.clone()).collect();
        self.result = flat_patterns::garment(&self.name, &chosen, self.suggests.then_some(&self.figure));
    }

    pub fn summary(&self) -> String {
        let counts = |made: &Imported<Garment>| {
            let (panels, seams) = (made.value.pattern.panels.len(), joins(&made.value.pattern).len());
            [
                &[format!("Panels: {panels}. Seams: {seams}.")][..],
                &made.warnings.iter().map(|warning| super::panels::capitalised(warning)).collect::<Vec<_>>(),
            ]
            .concat()
            .join("\n")
        };
        self.result.as_ref().map_or_else(ToString::to_string, counts)
    }
}

pub(super) fn preview_pattern(editor: &mut Editor, path: PathBuf) {
    let (label, figure) = (format!("Reading {}", disk::stem(&path)), Landmarks::of_body(editor.scene().body.as_ref()));
    editor.jobs.start(
        Kind::Import,
        label,
        move |_| Importing::new(&path, figure),
        |editor, importing| editor.pattern_import.0 = Some(importing),
    );
}

/// Imports a dropped SVG as a pattern or as embroidery, going by the current tool or else by the size of its pieces.
pub(super) fn import_svg(editor: &mut Editor, path: PathBuf) {
    match editor.tools.current().works_on {
        _ if editor.tools.is_current::<TrimTool>() => trims::import_embroidery(editor, path),
        WorksOn::Pattern => preview_pattern(editor, path),
        _ => {
            let (label, file) = (format!("Reading {}", disk::stem(&path)), path.clone());
            let is_life_size = |file: PatternFile| {
                file.is_unit_stated
                    && file
                        .pieces
                        .iter()
                        .filter(|piece| piece.extent().max_element() * file.metres > PATTERN_SIZE)
                        .count()
                        > 1
            };
            let work = move |_: &_| Ok(pieces::read(&file).is_ok_and(|read| is_life_size(read.value)));
            editor.jobs.start(Kind::Import, label, work, |editor, is_pattern| {
                if is_pattern { preview_pattern(editor, path) } else { trims::import_embroidery(editor, path) }
            });
        }
    }
}

pub(super) fn confirm_import(editor: &mut Editor) {
    let Some(Importing { result: Ok(made), suggests, .. }) = editor.pattern_import.0.take() else { return };
    if layers::edit_layers(editor, Edit::AddGarment(made.value)) {
        editor.selection.subject =
            editor.scene().garments.last().map_or(Subject::Scene, |added| Subject::Garment(added.id));
        if suggests {
            editor.tools.select::<SewTool>();
        } else {
            editor.tools.select::<ArrangeTool>();
        }
        editor.panels.frame(Subject::Scene);
    }
}
