//! Carries out the named operations of `ops::editing` for the tools, the fields and the menus.

use super::jobs::Kind;
use super::proposal::{self, Proposal};
use super::tools::table::Part;
use super::{Editor, details, patterns};
use crate::error::Result;
use crate::mannequin::Landmarks;
use crate::ops::editing::{self, Edited, End, Operation, Side};
use crate::pattern::drafting::symmetry::image_of_panel;
use crate::pattern::redraft::losses;
use crate::render::view::Subject;
use crate::scene::{Garment, GarmentId, Panel, PanelId};
use glam::Vec2;

/// Metres by which a new copy lies away from its panel in the 2D view.
const BESIDE: Vec2 = Vec2::new(0.05, -0.05);

/// The garment after operations on several of its panels. A panel whose image has an operation of its own is not mirrored.
pub(super) fn result(
    garment: &Garment,
    steps: &[(PanelId, Operation)],
    mirrors: bool,
    figure: &Landmarks,
) -> Result<Edited> {
    let mut done = Edited { garment: garment.clone(), panel: steps.first().map_or(PanelId(0), |step| step.0) };
    for (index, (id, operation)) in steps.iter().enumerate() {
        let image = image_of_panel(&garment.pattern, *id).map(|own| own.0).filter(|image| image != id);
        let other = steps.iter().position(|step| Some(step.0) == image);
        // A linked twin has followed its panel already.
        if other.is_some_and(|other| other < index)
            && garment.pattern.panel(*id).is_some_and(|own| own.markings.twin.is_some())
        {
            continue;
        }
        done = editing::apply(&done.garment, *id, operation.clone(), mirrors && other.is_none(), figure)?;
        let centres = [*id, done.panel].map(|id| done.garment.pattern.panel(id).map_or(Vec2::ZERO, Panel::centre));
        if let Some(offset) = garment.table.get(id).filter(|_| done.garment.pattern.panel(done.panel).is_some()) {
            done.garment.table.entry(done.panel).or_insert(offset + centres[0] - centres[1] + BESIDE);
        }
    }
    Ok(done)
}

/// Puts an edited garment in the scene, after asking if it loses anything. Seams that it parts or joins are meant.
fn accept(editor: &mut Editor, old: &Garment, Edited { garment: new, panel }: Edited) -> bool {
    let mut lost = losses(old, &new);
    lost.retain(|own| !own.starts_with("the seam"));
    let (selects, count) =
        (Some(Subject::Panel(new.id, panel)), |own: &Garment| own.pattern.panel(panel).map(|panel| panel.edges.len()));
    if count(old) != count(&new) {
        editor.selection.select_part(Part::Inside);
    }
    !proposal::asks_first(editor, &lost, &new, selects) && proposal::replace(editor, new, selects)
}

/// Returns whether the operations were carried out, and neither refused nor put to the designer.
pub(super) fn run_from(editor: &mut Editor, garment: &Garment, steps: &[(PanelId, Operation)]) -> bool {
    let done = result(garment, steps, editor.tools.mirrors, &details::figure(editor));
    editor.notices.or_tell(done).is_some_and(|done| accept(editor, garment, done))
}

pub(super) fn run(editor: &mut Editor, id: GarmentId, panel: PanelId, operation: Operation) -> bool {
    patterns::ready_to_redraft(editor, id).is_some_and(|garment| run_from(editor, &garment, &[(panel, operation)]))
}

/// As [`run`], in the background, for operations that mesh the garment again and are not dragged.
pub(super) fn start(editor: &mut Editor, id: GarmentId, steps: Vec<(PanelId, Operation)>) {
    let Some(garment) = patterns::ready_to_redraft(editor, id) else { return };
    let (mirrors, figure, label) =
        (editor.tools.mirrors, details::figure(editor), format!("Changing {}", garment.name));
    let work = move |_: &_| Ok((result(&garment, &steps, mirrors, &figure)?, garment));
    editor.jobs.start(Kind::Edit, label, work, move |editor, (done, old)| {
        let is_as_it_was =
            |now: &Garment| Garment { drape: old.drape.clone(), table: old.table.clone(), ..now.clone() } == old;
        match editor.scene().garment(id).is_some_and(is_as_it_was) {
            true => _ = accept(editor, &old, done),
            false => {
                editor.notices.warn(&[format!("{} changed in the meantime, so that edit was not made.", old.name)])
            }
        }
    });
}

/// Asks which end of a side moves, and gives the side a length.
pub(super) fn ask_which_end(
    editor: &mut Editor,
    id: GarmentId,
    panel: PanelId,
    ends: [Vec2; 2],
    edge: Side,
    length: f32,
) {
    let Some(garment) = patterns::ready_to_redraft(editor, id) else { return };
    let (chord, figure) = ((ends[1] - ends[0]).abs(), details::figure(editor));
    let ends = if chord.y > chord.x {
        [("The bottom", End::Bottom), ("The top", End::Top)]
    } else {
        [("The right", End::Right), ("The left", End::Left)]
    };
    let answer = |(name, moves): (&'static str, End)| {
        Ok((
            name,
            result(
                &garment,
                &[(panel, Operation::Length { edge: edge.clone(), length, moves })],
                editor.tools.mirrors,
                &figure,
            )?
            .garment,
        ))
    };
    let mut all: Vec<Result<_>> = ends.into_iter().chain([("Both ends", End::Both)]).map(answer).collect();
    if all.iter().any(Result::is_ok) {
        all.retain(Result::is_ok);
    }
    if let Some(answers) = editor.notices.or_tell(all.into_iter().collect::<Result<Vec<_>>>()) {
        let detail =
            if garment.block.is_some() { format!("{} would lose its sliders.", garment.name) } else { String::new() };
        editor.panels.proposal =
            Some(Proposal { question: "Which end moves?".to_owned(), detail, answers, selects: None });
    }
}

/// If a garment has sliders, asks whether to give them up, and returns true. A drag cannot stop for that question.
pub(super) fn asks_to_free(editor: &mut Editor, garment: &Garment) -> bool {
    let free = Garment { block: None, ..garment.clone() };
    proposal::asks_first(editor, &losses(garment, &free), &free, None)
}
