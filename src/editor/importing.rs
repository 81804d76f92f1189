//! A DXF or SVG pattern that waits for the designer to confirm how it is read.

use super::Editor;
use super::jobs::Kind;
use super::tools::Tool;
use crate::disk;
use crate::error::Result;
use crate::formats::Imported;
use crate::formats::pieces::{self, PatternFile, Piece};
use crate::geometry::polygon;
use crate::mannequin::Landmarks;
use crate::ops::flat_patterns;
use crate::pattern::{drafting::seams::joins, pieces::panel};
use crate::render::view::Subject;
use crate::scene::{Edit, Garment};
use crate::units::Unit;
use glam::Vec2;
use std::path::PathBuf;

/// Metres across a piece. A dropped SVG with a smaller one is embroidery.
const PATTERN_SIZE: f32 = 0.35;

pub(super) struct Importing {
    pub name: String,
    pub file: PatternFile,
    pub warnings: Vec<String>,
    pub unit: Option<Unit>,
    pub size: String,
    pub suggests: bool,
    pub offers: Vec<Offer>,
    /// What the choices come to.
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
        let (name, size, result) = (disk::stem(path), file.base_size.clone(), Err(crate::error::Error::new("")));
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

    /// After another unit or size was chosen.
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

impl Editor {
    pub(super) fn preview_pattern(&mut self, path: PathBuf) {
        let (label, figure) =
            (format!("Reading {}", disk::stem(&path)), Landmarks::of_body(self.scene().body.as_ref()));
        self.jobs.start(
            Kind::Import,
            label,
            move |_| Importing::new(&path, figure),
            |editor, importing| editor.importing = Some(importing),
        );
    }

    /// A dropped SVG does not say what it is for.
    pub(super) fn import_svg(&mut self, path: PathBuf) {
        match self.tools.current {
            Tool::Trim => self.import_embroidery(path),
            tool if tool.is_for_patterns() => self.preview_pattern(path),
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
                self.jobs.start(Kind::Import, label, work, |editor, is_pattern| {
                    if is_pattern { editor.preview_pattern(path) } else { editor.import_embroidery(path) }
                });
            }
        }
    }

    pub(super) fn confirm_import(&mut self) {
        let Some(Importing { result: Ok(made), suggests, .. }) = self.importing.take() else { return };
        if self.edit_layers(Edit::AddGarment(made.value)) {
            self.selection = self.scene().garments.last().map_or(Subject::Scene, |added| Subject::Garment(added.id));
            self.tools.current = if suggests { Tool::Sew } else { Tool::Arrange };
            self.panels.frame(Subject::Scene);
        }
    }
}
