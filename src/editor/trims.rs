//! Finding, changing, copying and importing the trims that are sewn on.

use super::Editor;
use super::jobs::Kind;
use super::picking::OnCloth;
use super::tools::trim;
use super::tools::trim_move::moved;
use crate::attachments::PlacedTrim;
use crate::geometry::polygon::{self, distance_to_segment};
use crate::ops::fabrics::Place;
use crate::pattern::mirror::mirrored;
use crate::pattern::unfold::unfold;
use crate::render::view::Subject;
use crate::scene::{Arrangement, Edit, GarmentId, Hold, PanelPoint, Pattern, Route, Trim};
use crate::{disk, ops};
use glam::Vec2;
use std::path::PathBuf;

/// The distance from a piece of trim, in metres, within which the pointer counts as on it.
const PICK_MARGIN: f32 = 0.004;

fn covers(laid: &PlacedTrim, pattern: &Pattern, at: PanelPoint) -> bool {
    if let Arrangement::Once(middle) = laid.trim.arrangement {
        let (min, max) = laid.piece_bounds();
        let on_each =
            unfold(pattern, middle, max.max(-min).length()).into_iter().filter(|&(panel, _)| panel == at.panel);
        let back = Vec2::from_angle(-laid.trim.angle_degrees.to_radians());
        let mut own = on_each.map(|(_, beside)| back.rotate(beside.transform_point2(at.flat) - middle.flat));
        return own.any(|own| own.distance(own.clamp(min, max)) < PICK_MARGIN);
    }
    laid.batches.iter().filter(|batch| batch.panel == at.panel).any(|batch| {
        let (reach, end) = (batch.shape.reach() + PICK_MARGIN, usize::from(batch.shape.hold == Hold::Curve));
        batch
            .instances
            .iter()
            .any(|instance| distance_to_segment(at.flat, instance.points[0], instance.points[end]) < reach)
    })
}

/// The topmost trim at a point of the cloth. A scatter is chosen only if no other trim is there.
pub(super) fn trim_under(editor: &Editor, cloth: OnCloth) -> Option<Subject> {
    let garment = editor.scene().garment(cloth.garment)?;
    let is_here = |&index: &usize| {
        editor.shown.laid(garment.id, index).is_some_and(|laid| covers(laid, &garment.pattern, cloth.at))
    };
    let rank = |&index: &usize| !matches!(garment.trims[index].arrangement, Arrangement::Scatter(_));
    (0..garment.trims.len()).filter(is_here).max_by_key(rank).map(|index| Subject::Trim(garment.id, index))
}

/// Adds a trim and selects it. Returns whether it was accepted.
pub(super) fn sew_on(editor: &mut Editor, id: GarmentId, trim: Trim) -> bool {
    let is_accepted = editor.edit(Edit::AddTrim(id, trim));
    if let Some(garment) = editor.scene().garment(id).filter(|_| is_accepted) {
        editor.selection.subject = Subject::Trim(id, garment.trims.len() - 1);
    }
    is_accepted
}

pub(super) fn change_trim(editor: &mut Editor, id: GarmentId, index: usize, change: impl FnOnce(&mut Trim)) {
    if let Some(mut trim) =
        editor.scene().garment(id).and_then(|garment| garment.trims.get(index)).map(|trim| Trim::clone(trim))
    {
        change(&mut trim);
        editor.edit(Edit::SetTrim(id, index, trim));
    }
}

/// The copy goes beside the original, so that it can be seen.
pub(super) fn duplicate_trim(editor: &mut Editor) {
    let Some((garment, _, trim)) = editor.selection.trim(editor.history.scene()) else { return };
    let (mut copy, gap) = (Trim { closure: None, ..Trim::clone(trim) }, (1.2 * trim.size).clamp(0.02, 0.1));
    match &mut copy.arrangement {
        Arrangement::Along { route: Route::Edges { offset, .. }, .. } => {
            *offset = (*offset + (1.5 * trim.size).min(0.03)).min(Route::OFFSET.max / 1000.0)
        }
        Arrangement::Scatter(scatter) => scatter.seed = scatter.seed.wrapping_add(1),
        arrangement => {
            let from = arrangement.points()[0];
            let mut beside = [Vec2::X, Vec2::NEG_X, Vec2::NEG_Y, Vec2::Y]
                .into_iter()
                .filter_map(|way| moved(&garment.pattern, trim, from, way * gap));
            copy = beside.next().unwrap_or(copy);
        }
    }
    sew_on(editor, garment.id, copy);
}

pub(super) fn mirror_trim(editor: &mut Editor) {
    let Some((garment, _, trim)) = editor.selection.trim(editor.history.scene()) else { return };
    let warning = match mirrored(&garment.pattern, trim) {
        Some(copy) if copy.arrangement.panels().is_some() && copy.arrangement == trim.arrangement => {
            "It is on both sides already."
        }
        Some(copy) => {
            sew_on(editor, garment.id, copy);
            return;
        }
        None => "Its panel has no twin on the other side of the garment.",
    };
    editor.notices.warn(&[warning.to_owned()]);
}

/// Moves the selected trim, which is off its panel, to the middle of that panel, or else of the garment's front.
pub(super) fn bring_trim_back(editor: &mut Editor) {
    let Some((garment, index, trim)) = editor.selection.trim(editor.history.scene()) else { return };
    let first = trim.arrangement.points().first().map(|at| at.panel);
    let panel = Place { garment, panel: first }.main_panel();
    let middle = PanelPoint { panel: panel.id, flat: panel.centre() };
    let mut back = Trim::clone(trim);
    let flats: Vec<Vec2> = trim.arrangement.points().iter().map(|at| at.flat).collect();
    let (min, max) = polygon::bounds(&flats);
    match &mut back.arrangement {
        Arrangement::Once(at) => *at = middle,
        Arrangement::Along { route: Route::Drawn { points, .. }, .. } => {
            points
                .iter_mut()
                .for_each(|at| *at = PanelPoint { flat: at.flat + middle.flat - min.midpoint(max), ..middle });
        }
        _ => back = moved(&garment.pattern, trim, middle, middle.flat - min.midpoint(max)).unwrap_or(back),
    }
    change_trim(editor, garment.id, index, |trim| *trim = back);
}

pub(super) fn import_embroidery(editor: &mut Editor, path: PathBuf) {
    let label = format!("Reading {}", disk::stem(&path));
    editor.jobs.start(
        Kind::Import,
        label,
        move |_| ops::trims::embroidery_from(&path, None),
        |editor, read| {
            trim::start_placing(editor, read.value.0);
            editor.notices.warn(&read.warnings);
        },
    );
}

pub(super) fn import_trim(editor: &mut Editor, path: PathBuf) {
    let label = format!("Reading {}", disk::stem(&path));
    editor.jobs.start(
        Kind::Import,
        label,
        move |_| ops::trims::trim_from(&path),
        |editor, trim| {
            trim::start_placing(editor, trim.value);
            editor.notices.warn(&trim.warnings);
        },
    );
}
