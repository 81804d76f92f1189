//! Finding, selecting, reversing and unpicking seams.

use super::tools::table::{Over, Part};
use super::{Editor, patterns, proposal};
use crate::error::Result;
use crate::pattern::drafting::seams::{self, Join};
use crate::pattern::drafting::symmetry::sew_with_mirror;
use crate::pattern::drafting::{Rim, Stretch, side};
use crate::pattern::redraft::redrafted;
use crate::render::view::Subject;
use crate::scene::{EdgeRef, GarmentId, PanelPoint, Pattern};

fn is_sewn(pattern: &Pattern, edge: EdgeRef) -> bool {
    pattern.seams.iter().any(|seam| seam.edges.contains(&edge))
        || pattern.line_seams.iter().any(|seam| seam.edge == edge)
}

/// The side of the panel at this place, and whether it is sewn. It extends as far as its edges are all sewn or all
/// free.
pub(super) fn side_at(editor: &Editor, Over { garment, at, part }: Over) -> Option<(Stretch, bool)> {
    let (Part::Edge(index, _), pattern) = (part, &editor.scene().garment(garment)?.pattern) else { return None };
    let panel = pattern.panel(at.panel).filter(|panel| index < panel.edges.len())?;
    let sewn = |index: usize| is_sewn(pattern, EdgeRef(panel.id, panel.edges[index].id));
    Some((Rim::of(panel).stretch(panel.id, &side(panel, index, |other| sewn(other) == sewn(index))), sewn(index)))
}

fn selected_edge(editor: &Editor) -> Option<Over> {
    let (garment, panel) = editor.selection.panel(editor.history.scene())?;
    Some(Over {
        garment: garment.id,
        at: PanelPoint { panel: panel.id, flat: panel.centre() },
        part: editor.selection.part,
    })
}

pub(super) fn selected_join(editor: &Editor) -> Option<(GarmentId, Join)> {
    let (Part::Edge(index, _), (garment, panel)) =
        (editor.selection.part, editor.selection.panel(editor.history.scene())?)
    else {
        return None;
    };
    let edge = EdgeRef(panel.id, panel.edges.get(index)?.id);
    let seam = garment.pattern.seams.iter().position(|seam| seam.edges.contains(&edge))?;
    seams::joins(&garment.pattern).into_iter().find(|join| join.seams.contains(&seam)).map(|join| (garment.id, join))
}

pub(super) fn reverse_seam(editor: &mut Editor) {
    if let Some((id, join)) = selected_join(editor) {
        patterns::redraft(editor, id, |pattern| join.reverse(pattern));
        select_side(editor, id, join.sides[0]);
    }
}

pub(super) fn unpick(editor: &mut Editor) {
    let of_line = selected_edge(editor).and_then(|over| Some((over.garment, side_at(editor, over)?.0)));
    if let Some((id, stretch)) = selected_join(editor).map(|(id, join)| (id, join.sides[0])).or(of_line) {
        let Some(garment) = patterns::ready_to_redraft(editor, id) else { return };
        let mut pattern = Pattern::clone(&garment.pattern);
        match selected_join(editor) {
            // The other plies that are sewn to the same edge stay sewn.
            Some((_, join)) => drop(seams::unpick_between(&mut pattern, [&join.sides[..1], &join.sides[1..]])),
            None => drop(seams::unpick(&mut pattern, &[stretch])),
        }
        crate::pattern::drafting::drop_loose_ends(&mut pattern);
        if let Some(new) = editor.notices.or_tell(redrafted(&garment, pattern))
            && (garment.block.is_none() || !proposal::asks_first(editor, &["its sliders".to_owned()], &new, None))
        {
            proposal::replace(editor, new, None);
        }
    }
}

/// Sews two sides together. If one is in a seam already, the designer chooses between another ply and a new seam.
pub(super) fn sew(editor: &mut Editor, id: GarmentId, first: &[Stretch], second: &[Stretch]) {
    let Some(garment) = patterns::ready_to_redraft(editor, id) else { return };
    let old = &*garment.pattern;
    let (free, sewn) = if seams::welded_to(old, first, second).is_empty() { (first, second) } else { (second, first) };
    let [ply, other] = [free, sewn].map(|side| old.panel(side[0].panel).map(|panel| panel.ply));
    let Some(&mate) = seams::welded_to(old, sewn, free).first().filter(|_| ply == other) else {
        let sew = if editor.tools.mirrors { sew_with_mirror } else { seams::sew_in_either_order };
        patterns::redraft(editor, id, |pattern| sew(pattern, first, second));
        return;
    };
    let made = |plies: i8| -> Result<_> {
        let mut pattern = old.clone();
        match plies {
            0 => drop(seams::unpick(&mut pattern, &[first, second].concat())),
            _ => seams::lay_over(&mut pattern, free[0].panel, sewn[0].panel, plies)?,
        }
        seams::sew_in_either_order(&mut pattern, first, second)?;
        redrafted(&garment, pattern)
    };
    let ways = [("Outside", 1), ("Inside", -1), ("Replace", 0)].into_iter();
    let (mut answers, mut refusals) = (Vec::new(), String::new());
    for (name, plies) in ways {
        match made(plies) {
            Ok(new) => answers.push((name, new)),
            Err(error) => refusals += &format!("\n\n\"{name}\" cannot be done: {error}."),
        }
    }
    let [free, sewn, mate] =
        [free[0].panel, sewn[0].panel, mate].map(|id| old.panel(id).map_or("", |panel| &panel.name));
    let detail = format!(
        "{sewn} is sewn to {mate} there. Sew {free} into that seam as another ply, outside or inside, or replace the seam.{refusals}"
    );
    editor.panels.proposal =
        Some(proposal::Proposal { question: "That edge is sewn already".to_owned(), detail, answers, selects: None });
}

pub(super) fn select_side(editor: &mut Editor, id: GarmentId, stretch: Stretch) {
    if let Some(panel) = editor.history.scene().garment(id).and_then(|garment| garment.pattern.panel(stretch.panel)) {
        let middle = stretch.from + 0.49 * stretch.length;
        editor.selection.subject = Subject::Panel(id, panel.id);
        editor.selection.part = Part::Edge(Rim::of(panel).locate(middle).0, middle);
    }
}
