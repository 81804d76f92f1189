//! Giving garments fabrics, weaves and prints, and keeping the designer's own fabrics.

use super::Editor;
use super::jobs::Kind;
use super::notices::Notices;
use super::tools::WorksOn;
use crate::error::Error;
use crate::formats::registry::{self, Handler};
use crate::formats::{any, fabric_file};
use crate::ops::fabrics::Place;
use crate::pattern::drafting::symmetry::twin;
use crate::render::view::Subject;
use crate::scene::{Edit, Fabric, GarmentId, PanelPoint, Print};
use crate::{disk, ops};
use bevy::prelude::Resource;
use std::path::PathBuf;

/// The fabrics that the designer has saved, and the folder that they are kept in.
#[derive(Resource, Default)]
pub(super) struct OwnFabrics {
    folder: Option<PathBuf>,
    pub all: Vec<Fabric>,
}

impl OwnFabrics {
    pub fn open(&mut self, folder: Option<PathBuf>, notices: &mut Notices) {
        let Some(library) = folder.as_deref().map(fabric_file::read_library) else { return };
        *self = Self { folder, all: library.value };
        notices.warn(&library.warnings);
    }

    /// Saves a fabric in the library, replacing any that has the same name.
    pub fn save(&mut self, fabric: &Fabric, notices: &mut Notices) {
        let save = || {
            let folder = self.folder.as_ref().ok_or_else(|| Error::new("There is no folder to keep fabrics in."))?;
            std::fs::create_dir_all(folder).map_err(|error| Error::new(error).in_file(folder))?;
            fabric_file::write(fabric, &fabric_file::place_in_library(folder, &fabric.name))
        };
        if notices.or_tell(save()).is_some() {
            notices.done(format!("Saved {} in the library", fabric.name));
            self.open(self.folder.clone(), notices);
        }
    }

    /// Removes a fabric from the library. Its file is renamed rather than deleted, so a mistake loses nothing.
    pub fn forget(&mut self, name: &str, notices: &mut Notices) {
        let Some(folder) = self.folder.clone() else { return };
        for path in fabric_file::files_in(&folder)
            .filter(|path| fabric_file::read(path).is_ok_and(|fabric| fabric.name == name))
        {
            let renamed = std::fs::rename(&path, path.with_added_extension("removed"));
            notices.or_tell(renamed.map_err(|error| Error::new(error).in_file(&path)));
        }
        self.open(Some(folder), notices);
    }
}

/// The garment or panel that a fabric or print would go on. If there is no garment, the designer is told to add one.
fn subject_for(editor: &mut Editor, what: &str) -> Option<Subject> {
    let subject = editor.selection.place(editor.history.scene()).map(Subject::from);
    editor.notices.or_tell(subject.ok_or_else(|| Error::new(format!("Add a garment first, then choose its {what}."))))
}

fn edit_at(editor: &mut Editor, subject: Subject, edit: impl FnOnce(Place) -> Edit) -> bool {
    let panel = place_of(editor, subject).and_then(|place| place.panel);
    let accepted = place_of(editor, subject).map(edit).is_some_and(|edit| editor.edit(edit));
    if accepted {
        // A detail stays selected when it is given a fabric.
        let is_detail = |id| editor.selection.detail(editor.history.scene()).is_some_and(|(_, detail)| detail.id == id);
        if !panel.is_some_and(is_detail) {
            editor.selection.subject = subject;
        }
    }
    accepted
}

pub(super) fn apply_fabric(editor: &mut Editor, fabric: Fabric, to: Option<Subject>) {
    if to.is_none() && super::trims::cut_patch_from(editor, &fabric) {
        return;
    }
    if let Some(subject) = to.or_else(|| subject_for(editor, "fabric")) {
        let is_mirrored = editor.tools.mirrors && editor.tools.works_on() == WorksOn::Pattern;
        edit_at(editor, subject, |place| {
            let image = place.panel.filter(|_| is_mirrored).and_then(|id| twin(&place.garment.pattern, id));
            match place.panel.zip(image).filter(|(id, image)| *id != image.0.id) {
                Some((id, (image, _))) => {
                    let mut both = place.garment.clone();
                    both.panel_fabrics.extend([(id, fabric.clone()), (image.id, fabric)]);
                    Edit::Redraft(Box::new(both))
                }
                None => place.cut_from(fabric),
            }
        });
    }
}

fn place_of<'a>(editor: &'a Editor, subject: Subject) -> Option<Place<'a>> {
    let panel = if let Subject::Panel(_, panel) = subject { Some(panel) } else { None };
    Some(Place { garment: editor.scene().garment(subject.garment()?)?, panel })
}

/// Imports a fabric, a picture of one or a weaving draft, for the selected garment or panel.
pub(super) fn import_fabric(editor: &mut Editor, path: PathBuf) {
    let Some(subject) = subject_for(editor, "fabric") else { return };
    let label = format!("Reading {}", disk::stem(&path));
    if let Some(Handler::Fabric(read)) = registry::Kind::Fabric.handler(&path) {
        return editor.jobs.start(
            Kind::Import,
            label,
            move |_| read(&path),
            move |editor, read| {
                if !super::trims::cut_patch_from(editor, &read.value) {
                    apply_fabric(editor, read.value, Some(subject))
                }
                editor.notices.warn(&read.warnings);
            },
        );
    }
    if registry::Kind::Picture.takes(&path) {
        let Some(like) = place_of(editor, subject).map(|place| place.fabric().look.clone()) else { return };
        let work = move |_: &_| crate::formats::scans::maps::read(&path, None, &like);
        return editor.jobs.start(Kind::Import, label, work, move |editor, read| {
            if edit_at(editor, subject, |place| place.cut_from(Fabric { look: read.value, ..place.fabric().clone() })) {
                editor.notices.warn(&read.warnings);
            }
        });
    }
    editor.jobs.start(
        Kind::Import,
        label,
        move |_| any::weave(&path),
        move |editor, draft| {
            if edit_at(editor, subject, |place| place.woven_as(draft.value)) {
                editor.notices.warn(&draft.warnings);
            }
        },
    );
}

/// Imports a print, and places it in the middle of the selected panel, or else of the garment's front.
pub(super) fn add_print(editor: &mut Editor, path: PathBuf) {
    let Some(subject) = subject_for(editor, "print") else { return };
    let Some((_, panel)) = editor.selection.panel_or_front(editor.scene()) else { return };
    let (at, label) = (PanelPoint { panel: panel.id, flat: panel.centre() }, format!("Reading {}", disk::stem(&path)));
    editor.jobs.start(
        Kind::Import,
        label,
        move |_| ops::fabrics::print_from(&path, at, None),
        move |editor, print| {
            if edit_at(editor, subject, |place| place.printed_with(print.value))
                && let Some(garment) = subject.garment().and_then(|id| editor.scene().garment(id))
            {
                editor.selection.subject = Subject::Print(garment.id, garment.prints.len() - 1);
                editor.notices.warn(&print.warnings);
            }
        },
    );
}

pub(super) fn change_prints(editor: &mut Editor, id: GarmentId, change: impl FnOnce(&mut Vec<Print>)) {
    if let Some(mut prints) = editor.scene().garment(id).map(|garment| garment.prints.clone()) {
        change(&mut prints);
        editor.edit(Edit::SetPrints(id, prints));
    }
}

/// Gives the selected print another picture, at the same width and place.
pub(super) fn swap_picture(editor: &mut Editor, path: PathBuf) {
    let Subject::Print(id, index) = editor.selection.subject else { return };
    let label = format!("Reading {}", disk::stem(&path));
    editor.jobs.start(
        Kind::Import,
        label,
        move |_| crate::formats::picture::read(&path),
        move |editor, read| {
            change_prints(editor, id, |prints| {
                if let Some(print) = prints.get_mut(index) {
                    print.picture = read.value.picture.into();
                    print.inks.clear();
                }
            });
            editor.notices.warn(&read.warnings);
        },
    );
}
