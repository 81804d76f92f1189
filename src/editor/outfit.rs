//! Adding and removing garments and props.

use super::jobs::Kind;
use super::{Editor, bodies, details, fabrics, layers, trims};
use crate::disk;
use crate::formats::model::{self, Use};
use crate::geometry::solid::Solid;
use crate::mannequin::{self, Reading};
use crate::ops::{self, garments};
use crate::render::view::Subject;
use crate::scene::{Alterations, Choice, Edit, Feature, Garment, Prop};
use glam::Vec3;
use std::path::PathBuf;

/// `source` is a block's name or a pattern or mesh file.
pub(super) fn add_garment(editor: &mut Editor, source: PathBuf) {
    let (scene, label) = (editor.scene().clone(), format!("Adding {}", disk::stem(&source)));
    let work = move |_: &_| garments::garment_from(&source, None, &scene);
    editor.jobs.start(Kind::Import, label, work, |editor, garment| {
        if layers::edit_layers(editor, Edit::AddGarment(garment.value)) {
            editor.selection.subject =
                editor.scene().garments.last().map_or(Subject::Scene, |added| Subject::Garment(added.id));
            editor.notices.warn(&garment.warnings);
        }
    });
}

pub(super) fn alter(editor: &mut Editor, garment: &Garment, alterations: Alterations) {
    let altered = ops::bodies::altered(editor.scene(), garment, alterations, &[]);
    if let Some(altered) = editor.notices.or_tell(altered) {
        editor.edit(Edit::Redraft(Box::new(altered)));
    }
}

/// Changes one option of a block, and says which others had to give way to it.
pub(super) fn restyle(editor: &mut Editor, garment: &Garment, feature: Feature, choice: Choice) {
    let restyled = ops::bodies::altered(editor.scene(), garment, garment.alterations, &[(feature, choice)]);
    let Some(new) = editor.notices.or_tell(restyled) else { return };
    let notes = ops::bodies::given_way(garment, &new, &[(feature, choice)]);
    let counts =
        [("prints", garment.prints.len(), new.prints.len()), ("painted maps", garment.maps.len(), new.maps.len())];
    let lost =
        counts.into_iter().filter(|own| own.2 < own.1).map(|(what, old, new)| format!("{} of its {what}", old - new));
    if !super::proposal::asks_first(editor, &lost.collect::<Vec<_>>(), &new, None)
        && editor.edit(Edit::Redraft(Box::new(new)))
    {
        editor.notices.warn(&notes);
    }
}

/// Imports a dropped mesh as a body, a garment or a trim, whichever it seems to be.
pub(super) fn import_mesh(editor: &mut Editor, path: PathBuf) {
    let (label, file) = (format!("Reading {}", disk::stem(&path)), path.clone());
    editor.jobs.start(
        Kind::Import,
        label,
        move |_| match model::guess_use(&file)? {
            Use::Trim if mannequin::import(&file, Reading::default()).is_ok() => Ok(Use::Body),
            guess => Ok(guess),
        },
        |editor, guess| match guess {
            Use::Body => bodies::choose_body(editor, path),
            Use::Garment => add_garment(editor, path),
            Use::Trim => trims::import_trim(editor, path),
        },
    );
}

/// Adds a prop on the floor, beside the body and the other props.
pub(super) fn add_prop(editor: &mut Editor, shape: Solid) {
    let (scene, half) = (editor.scene(), shape.size() / 2.0);
    let body_side = scene.body.as_ref().map(|_| 0.35);
    let sides = scene.props.iter().map(|prop| prop.centre.x + prop.shape.size().x / 2.0).chain(body_side);
    let x = sides.reduce(f32::max).map_or(0.0, |side| side + 0.05 + half.x);
    let props = [&scene.props[..], &[Prop { shape, centre: Vec3::new(x, half.y, 0.0) }]].concat();
    if editor.edit(Edit::SetProps(props)) {
        editor.selection.subject = Subject::Prop(editor.scene().props.len() - 1);
        editor.panels.frame(Subject::Scene);
    }
}

pub(super) fn delete_selection(editor: &mut Editor) {
    if let Subject::Detail(..) = editor.selection.subject {
        return details::delete_selected(editor);
    }
    let mut props = editor.scene().props.clone();
    match std::mem::take(&mut editor.selection.subject) {
        Subject::Garment(id) | Subject::Panel(id, _) => drop(editor.edit(Edit::RemoveGarment(id))),
        Subject::Print(id, index) => fabrics::change_prints(editor, id, |prints| _ = prints.remove(index)),
        Subject::Trim(id, index) => drop(editor.edit(Edit::RemoveTrim(id, index))),
        Subject::Prop(index) => {
            props.remove(index);
            editor.edit(Edit::SetProps(props));
        }
        Subject::Scene | Subject::Body | Subject::Detail(..) => {}
    }
}

pub(super) fn duplicate_selection(editor: &mut Editor) {
    if let Subject::Prop(index) = editor.selection.subject {
        add_prop(editor, editor.scene().props[index].shape);
    } else if let Subject::Trim(..) = editor.selection.subject {
        trims::duplicate_trim(editor);
    } else if let Subject::Detail(..) = editor.selection.subject {
        details::copy_selected(editor, false);
    } else if let Subject::Print(id, index) = editor.selection.subject {
        fabrics::change_prints(editor, id, |prints| {
            let mut copy = prints[index].clone();
            copy.at.flat += glam::Vec2::new(0.02, -0.02);
            prints.insert(index + 1, copy);
        });
    } else if let Some(garment) = editor.selection.garment().and_then(|id| editor.scene().garment(id)) {
        layers::edit_layers(
            editor,
            Edit::AddGarment(Garment { drape: garment.first_drape(), pins: Vec::new(), ..garment.clone() }),
        );
    }
}
