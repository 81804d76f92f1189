//! Changes to the pattern of a garment, whichever tool or field asks for them.

use super::jobs::Kind;
use super::tools::table::Part;
use super::{Editor, proposal, simulation};
use crate::disk;
use crate::error::Result;
use crate::formats::picture;
use crate::ops::assembling;
use crate::pattern::drafting::{self, outline, panels};
use crate::pattern::redraft::{losses, reconstructed, redrafted};
use crate::pattern::spots;
use crate::render::view::Subject;
use crate::scene::{Edit, Fabric, Garment, GarmentId, PanelId, Pattern, Tracing};
use glam::Vec2;
use std::path::PathBuf;
use std::sync::Arc;

/// A copy of the garment to edit, with its current drape and with its panels fixed where they lie in the 2D view. For a
/// ready-made garment, which has no pattern, it warns and returns none.
pub(super) fn ready_to_redraft(editor: &mut Editor, id: GarmentId) -> Option<Garment> {
    simulation::store_drapes(editor);
    let garment = editor.scene().garment(id)?.clone();
    if garment.modelled().is_some() {
        editor.notices.warn(&[format!("{} is ready-made, so it has no pattern to change.", garment.name)]);
        return None;
    }
    Some(Garment { table: editor.panels.offsets(id), ..garment })
}

/// Edits a garment's pattern. Returns the value of `change` if the edit was accepted. If it would drop a seam or some
/// decoration, the designer is asked first, and this returns `None`.
pub(super) fn redraft<T>(
    editor: &mut Editor,
    id: GarmentId,
    change: impl FnOnce(&mut Pattern) -> Result<T>,
) -> Option<T> {
    ready_to_redraft(editor, id).and_then(|garment| redraft_from(editor, &garment, change))
}

pub(super) fn redraft_from<T>(
    editor: &mut Editor,
    garment: &Garment,
    change: impl FnOnce(&mut Pattern) -> Result<T>,
) -> Option<T> {
    let mut pattern = Pattern::clone(&garment.pattern);
    let done = editor.notices.or_tell(change(&mut pattern))?;
    let mut changed = pattern.panels.iter().filter(|panel| garment.pattern.panel(panel.id) != Some(panel));
    editor.tools.refused_outline = changed.find_map(|panel| {
        let (offset, crossing) = (garment.table.get(&panel.id)?, panel.self_intersection()?);
        Some((panel.outline().into_iter().map(|point| point + offset).collect(), crossing + offset))
    });
    let new = editor.notices.or_tell(redrafted(garment, pattern))?;
    if proposal::asks_first(editor, &losses(garment, &new), &new, None) {
        return None;
    }
    let is_loose = new.drape.is_none();
    editor.edit(Edit::Redraft(Box::new(new))).then(|| {
        if is_loose {
            editor.simulation.abandon();
        }
        done
    })
}

/// Edits what a block can be drafted again with, such as roles and the order of plies, so that it keeps its sliders.
pub(super) fn reconstruct(editor: &mut Editor, id: GarmentId, change: impl FnOnce(&mut Pattern)) {
    let Some(garment) = ready_to_redraft(editor, id) else { return };
    let mut pattern = Pattern::clone(&garment.pattern);
    change(&mut pattern);
    if let Some(new) = editor.notices.or_tell(reconstructed(&garment, pattern)) {
        proposal::replace(editor, new, None);
    }
}

/// Adds a panel to the selected garment, or to a new one. `points` are its corners in the 2D view's coordinates.
pub(super) fn add_panel(editor: &mut Editor, points: &[Vec2]) {
    let middle = panels::through(points).centre();
    let panel = panels::through(&points.iter().map(|point| point - middle).collect::<Vec<_>>());
    editor.tools.refused_outline = panel.self_intersection().map(|crossing| (points.to_vec(), crossing + middle));
    let add = |pattern: &mut Pattern| {
        let id = panels::add(pattern, panel);
        spots::park(pattern, &[id]);
        id
    };
    let owner = editor
        .selection
        .garment()
        .filter(|&id| editor.scene().garment(id).is_some_and(|garment| garment.modelled().is_none()));
    let new = Garment::new("Pattern", Pattern::default(), Fabric::default());
    let mut garment = owner.and_then(|id| ready_to_redraft(editor, id)).unwrap_or(new);
    let mut pattern = Pattern::clone(&garment.pattern);
    let id = add(&mut pattern);
    garment.table.insert(id, middle);
    let is_added = match owner {
        Some(_) => redraft_from(editor, &garment, |old| Ok(std::mem::replace(old, pattern))).is_some(),
        None => editor.edit(Edit::AddGarment(Garment { pattern: Arc::new(pattern), ..garment })),
    };
    if let Some(owner) = owner.or(editor.scene().garments.last().map(|garment| garment.id)).filter(|_| is_added) {
        editor.selection.subject = Subject::Panel(owner, id);
        editor.selection.part = Part::Inside;
        editor.panels.frame_figure();
    }
}

/// Deletes the selected point, line, notch or fold, or the panel itself if no part of it is selected.
pub(super) fn delete_part(editor: &mut Editor, id: GarmentId, panel: PanelId) {
    let (part, others) = (editor.selection.part, std::mem::take(&mut editor.selection.also));
    editor.selection.part = Part::Inside;
    if part == Part::Inside && editor.scene().garment(id).is_some_and(|garment| garment.pattern.panels.len() == 1) {
        editor.edit(Edit::RemoveGarment(id));
        return;
    }
    redraft(editor, id, |pattern| {
        let markings = pattern.panels.iter_mut().find(|own| own.id == panel).map(|own| &mut own.markings);
        match (part, markings) {
            (Part::Point(index), _) => outline::remove_point(pattern, panel, index)?,
            (Part::Line(index) | Part::LinePoint(index, _), Some(own)) if index < own.lines.len() => {
                drop(own.lines.remove(index))
            }
            (Part::Notch(index), Some(own)) if index < own.notches.len() => drop(own.notches.remove(index)),
            (Part::Fold(index, _), _) if index < pattern.folds.len() => drop(pattern.folds.remove(index)),
            (Part::Inside, _) => {
                let whole = others.iter().filter(|own| own.1 == Part::Inside).map(|own| own.0);
                whole.chain([panel]).for_each(|id| panels::remove(pattern, id));
            }
            _ => {}
        }
        drafting::follow(pattern, panel);
        Ok(())
    });
}

/// Works out the places and the seams of a garment's panels afresh.
pub(super) fn suggest_sewing(editor: &mut Editor, id: GarmentId) {
    let Some(garment) = ready_to_redraft(editor, id) else { return };
    let (body, before, label) =
        (editor.scene().body.clone(), garment.pattern.clone(), format!("Sewing {}", garment.name));
    let work = move |_: &_| assembling::sewn_again(&garment, body.as_ref());
    editor.jobs.start(Kind::Import, label, work, move |editor, new| {
        // The designer may have changed the pattern in the meantime.
        if editor.scene().garment(id).is_some_and(|now| now.pattern == before) {
            editor.notices.warn(&new.warnings);
            proposal::replace(editor, new.value, None);
            editor.panels.frame(Subject::Scene);
        }
    });
}

pub(super) fn import_tracing(editor: &mut Editor, path: PathBuf) {
    let label = format!("Reading {}", disk::stem(&path));
    editor.jobs.start(
        Kind::Import,
        label,
        move |_| picture::read(&path),
        |editor, read| {
            let width = read.value.stated_width.filter(|width| (0.2..8.0).contains(width)).unwrap_or(0.8);
            let (centre, picture) = (editor.panels.middle_of_table(), Arc::new(read.value.picture));
            editor.edit(Edit::SetTracing(Some(Tracing { centre, width, picture })));
        },
    );
}
