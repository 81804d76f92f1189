//! Giving garments fabrics, weaves and prints, and keeping the designer's own fabrics.

use super::jobs::Kind;
use super::{Editor, Notice};
use crate::disk;
use crate::error::Error;
use crate::formats::{fabric_file, wif};
use crate::ops::fabrics::{self, Place};
use crate::render::view::Subject;
use crate::scene::{Edit, Fabric, GarmentId, PanelPoint, Print};
use std::path::PathBuf;

#[derive(Default)]
pub(super) struct OwnFabrics {
    folder: Option<PathBuf>,
    pub all: Vec<Fabric>,
}

impl Editor {
    /// What a fabric is for: the selected panel if it has its own, or else the selected or outermost garment.
    pub(super) fn selected_place(&self) -> Option<Place<'_>> {
        let selected = self.selection.garment().and_then(|id| self.scene().garment(id));
        let garment = selected.or(self.scene().worn().last())?;
        let panel = if let Subject::Panel(_, panel) = self.selection { Some(panel) } else { None };
        Some(Place { garment, panel: panel.filter(|panel| garment.panel_fabrics.contains_key(panel)) })
    }

    /// Says so if there is none.
    fn subject_for(&mut self, what: &str) -> Option<Subject> {
        let subject = self.selected_place().map(Subject::from);
        self.or_tell(subject.ok_or_else(|| Error::new(format!("Add a garment first, then choose its {what}."))))
    }

    fn edit_at(&mut self, subject: Subject, edit: impl FnOnce(Place) -> Edit) -> bool {
        let panel = if let Subject::Panel(_, panel) = subject { Some(panel) } else { None };
        let garment = subject.garment().and_then(|id| self.scene().garment(id));
        let accepted = garment.map(|garment| edit(Place { garment, panel })).is_some_and(|edit| self.edit(edit));
        self.selection = if accepted { subject } else { self.selection };
        accepted
    }

    pub(super) fn apply_fabric(&mut self, fabric: Fabric, to: Option<Subject>) {
        if let Some(subject) = to.or_else(|| self.subject_for("fabric")) {
            self.edit_at(subject, |place| place.cut_from(fabric));
        }
    }

    /// A `.fabric` file, or else a weaving draft.
    pub(super) fn import_fabric(&mut self, path: PathBuf) {
        let Some(subject) = self.subject_for("fabric") else { return };
        let label = format!("Reading {}", disk::stem(&path));
        if disk::extension(&path) == "fabric" {
            return self.jobs.start(
                Kind::Import,
                label,
                move |_| fabric_file::read(&path),
                move |editor, fabric| editor.apply_fabric(fabric, Some(subject)),
            );
        }
        self.jobs.start(
            Kind::Import,
            label,
            move |_| wif::read(&path),
            move |editor, draft| {
                if editor.edit_at(subject, |place| place.woven_as(draft.value)) {
                    editor.warn(&draft.warnings);
                }
            },
        );
    }

    /// In the middle of the selected panel, or else of the garment's front.
    pub(super) fn add_print(&mut self, path: PathBuf) {
        let (Some(subject), Some(place)) = (self.subject_for("print"), self.selected_place()) else { return };
        let panel =
            Place { panel: if let Subject::Panel(_, panel) = self.selection { Some(panel) } else { None }, ..place }
                .main_panel();
        let (at, label) =
            (PanelPoint { panel: panel.id, flat: panel.centre() }, format!("Reading {}", disk::stem(&path)));
        self.jobs.start(
            Kind::Import,
            label,
            move |_| fabrics::print_from(&path, at, None),
            move |editor, print| {
                if editor.edit_at(subject, |place| place.printed_with(print.value))
                    && let Some(garment) = subject.garment().and_then(|id| editor.scene().garment(id))
                {
                    editor.selection = Subject::Print(garment.id, garment.prints.len() - 1);
                    editor.warn(&print.warnings);
                }
            },
        );
    }

    pub(super) fn change_prints(&mut self, id: GarmentId, change: impl FnOnce(&mut Vec<Print>)) {
        if let Some(mut prints) = self.scene().garment(id).map(|garment| garment.prints.clone()) {
            change(&mut prints);
            self.edit(Edit::SetPrints(id, prints));
        }
    }

    pub(super) fn open_own_fabrics(&mut self, folder: Option<PathBuf>) {
        let Some(library) = folder.as_deref().map(fabric_file::read_library) else { return };
        self.own_fabrics = OwnFabrics { folder, all: library.value };
        self.warn(&library.warnings);
    }

    /// Replaces any of the designer's own that has its name.
    pub(super) fn save_fabric(&mut self, fabric: &Fabric) {
        let save = || {
            let folder =
                self.own_fabrics.folder.as_ref().ok_or_else(|| Error::new("There is no folder to keep fabrics in."))?;
            std::fs::create_dir_all(folder).map_err(|error| Error::new(error).in_file(folder))?;
            fabric_file::write(fabric, &fabric_file::place_in_library(folder, &fabric.name))
        };
        let result = save();
        if self.or_tell(result).is_some() {
            self.notice = Some(Notice::Done(format!("Saved {} in the library", fabric.name)));
            self.open_own_fabrics(self.own_fabrics.folder.clone());
        }
    }

    /// The file is renamed rather than deleted, so a slip loses nothing.
    pub(super) fn forget_fabric(&mut self, name: &str) {
        let Some(folder) = self.own_fabrics.folder.clone() else { return };
        for path in fabric_file::files_in(&folder)
            .filter(|path| fabric_file::read(path).is_ok_and(|fabric| fabric.name == name))
        {
            self.or_tell(
                std::fs::rename(&path, path.with_added_extension("removed"))
                    .map_err(|error| Error::new(error).in_file(&path)),
            );
        }
        self.open_own_fabrics(Some(folder));
    }
}
