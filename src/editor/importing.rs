//! A flat pattern that waits for the designer to confirm how it is read.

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
use crate::ops::flat_patterns::{self, Choices, Made};
use crate::pattern::assembly::{Fate, Purpose, Wish};
use crate::pattern::drafting::seams::joins;
use crate::pattern::pieces::panel;
use crate::render::view::Subject;
use crate::scene::{Body, Edit};
use bevy::prelude::Resource;
use glam::{Mat2, Vec2};
use std::path::PathBuf;
use std::sync::Arc;

/// A dropped SVG is read as a pattern if at least two pieces are larger than this, in metres. Otherwise it is
/// embroidery.
const PATTERN_SIZE: f32 = 0.35;

/// The import that is waiting, if there is one.
#[derive(Resource, Default)]
pub(super) struct PatternImport(pub Option<Importing>);

pub(super) struct Importing {
    pub name: String,
    pub file: Arc<PatternFile>,
    pub warnings: Vec<String>,
    /// It has a wish for each offer.
    pub choices: Choices,
    pub offers: Vec<Offer>,
    /// The garment that some choices gave, and those choices. They are earlier ones while it is being made again.
    pub result: Result<Imported<Made>>,
    made_from: Choices,
    is_being_made: bool,
}

pub(super) struct Offer {
    pub piece: Piece,
    /// Why it cannot be used, and where its outline crosses itself if that is why.
    pub fault: Option<(String, Option<Vec2>)>,
}

impl Importing {
    fn new(path: &std::path::Path, body: Option<&Body>) -> Result<Self> {
        let Imported { value: file, mut warnings } = pieces::read(path)?;
        let (doubt, unit) = file.doubt(None).unzip();
        warnings.extend(doubt);
        let mut importing = Self {
            name: disk::stem(path),
            choices: Choices {
                unit: unit.flatten(),
                size: Some(file.base_size.clone()),
                sews: true,
                ..Choices::default()
            },
            file: Arc::new(file),
            warnings,
            offers: Vec::new(),
            result: Err(Error::new("")),
            made_from: Choices::default(),
            is_being_made: false,
        };
        importing.read();
        importing.result = flat_patterns::garment(&importing.name, &importing.file, &importing.choices, body);
        Ok(Self { made_from: importing.choices.clone(), ..importing })
    }

    /// Lists the file's pieces again, after another unit or size was chosen. What was wished of each is kept.
    pub fn read(&mut self) {
        let offer = |piece: Piece| {
            let fault = panel(&piece).err().map(|error| (error.to_string(), polygon::self_crossing(&piece.cut, 1e-6)));
            Offer { fault, piece }
        };
        let pieces = self.file.in_size(self.choices.size.as_deref(), self.choices.unit).unwrap_or_default();
        if !pieces.iter().map(|piece| &piece.name).eq(self.offers.iter().map(|offer| &offer.piece.name)) {
            self.choices.wishes = vec![Wish::default(); pieces.len()];
        }
        self.offers = pieces.into_iter().map(offer).collect();
    }

    /// Whether the result is that of the present choices.
    pub fn is_current(&self) -> bool {
        self.made_from == self.choices
    }

    /// What became of a piece. It is `None` if the pieces were not sewn.
    pub fn fate(&self, index: usize) -> Option<Fate> {
        self.result.as_ref().ok()?.value.fates.get(index).copied()
    }

    /// The turn or the flip with which a piece is shown.
    pub fn lie(&self, index: usize) -> Mat2 {
        let found = if let Some(Fate::Sewn(_, frame)) = self.fate(index) { frame } else { Mat2::IDENTITY };
        self.choices.wishes[index].lie.unwrap_or(found)
    }

    pub fn is_used(&self, index: usize) -> bool {
        let is_wanted = self.offers[index].fault.is_none() && self.choices.wishes[index].purpose != Some(Purpose::None);
        is_wanted && !matches!(self.fate(index), Some(Fate::LeftOut | Fate::Alternative(_)))
    }

    /// A click wears an alternative, leaves out a piece that is used, and takes back one that was left out.
    pub fn toggle(&mut self, index: usize) {
        self.choices.wishes[index].purpose = match self.fate(index) {
            Some(Fate::Alternative(purpose)) => {
                // The piece that it replaces may have been chosen in the same way.
                self.choices.wishes.iter_mut().for_each(|wish| _ = wish.purpose.take_if(|own| *own == purpose));
                Some(purpose)
            }
            _ => self.is_used(index).then_some(Purpose::None),
        };
    }

    /// What was made, and how its girth compares with the body's, which tells the designer what size to choose.
    pub fn summary(&self, body: &crate::scene::Measurements, unit: crate::units::Unit) -> String {
        use crate::pattern::assembly::Kind::{Skirt, Trousers};
        let counts = |Imported { value: Made { garment, kind, girth, .. }, .. }: &Imported<Made>| {
            let counts = format!("Panels: {}. Seams: {}.", garment.pattern.panels.len(), joins(&garment.pattern).len());
            let Some(kind) = kind else { return format!("Loose pieces. {counts}") };
            let (place, worn) =
                if matches!(kind, Skirt | Trousers) { ("hips", body.hip) } else { ("chest", body.bust) };
            let [own, worn] = [*girth, worn].map(|metres| format!("{} {}", unit.number(metres), unit.symbol()));
            format!(
                "{} of about {own} round the {place}, on a body of {worn}. {counts}",
                super::panels::capitalised(kind.name())
            )
        };
        if self.is_current() {
            self.result.as_ref().map_or_else(ToString::to_string, counts)
        } else {
            "Working out the seams…".to_owned()
        }
    }
}

/// Makes the garment again if the choices have changed. One is made at a time, so a burst of changes makes only the last.
pub(super) fn keep_up(editor: &mut Editor) {
    let (body, is_busy) = (editor.scene().body.clone(), editor.jobs.is_running(Kind::Import));
    let Some(importing) =
        editor.pattern_import.0.as_mut().filter(|own| !(own.is_current() || own.is_being_made && is_busy))
    else {
        return;
    };
    importing.is_being_made = true;
    let (name, file, choices) = (importing.name.clone(), importing.file.clone(), importing.choices.clone());
    let work = move |_: &_| {
        let result = crate::error::catch_panic("sewing the pattern", || {
            flat_patterns::garment(&name, &file, &choices, body.as_ref())
        });
        Ok((result, file, choices))
    };
    editor.jobs.start(Kind::Import, "Working out the seams".to_owned(), work, |editor, (result, file, choices)| {
        if let Some(importing) = editor.pattern_import.0.as_mut().filter(|own| Arc::ptr_eq(&own.file, &file)) {
            importing.result = result;
            importing.made_from = choices;
            importing.is_being_made = false;
        }
    });
}

pub(super) fn preview_pattern(editor: &mut Editor, path: PathBuf) {
    let (label, body) = (format!("Reading {}", disk::stem(&path)), editor.scene().body.clone());
    editor.jobs.start(
        Kind::Import,
        label,
        move |_| Importing::new(&path, body.as_ref()),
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
    let Some(Importing { result: Ok(Imported { value: made, .. }), .. }) = editor.pattern_import.0.take() else {
        return;
    };
    if layers::edit_layers(editor, Edit::AddGarment(made.garment)) {
        editor.selection.subject =
            editor.scene().garments.last().map_or(Subject::Scene, |added| Subject::Garment(added.id));
        if made.kind.is_some() {
            editor.tools.select::<SewTool>();
        } else {
            editor.tools.select::<ArrangeTool>();
        }
        editor.panels.frame(Subject::Scene);
    }
}
