//! Finding, selecting, reversing and unpicking seams.

use super::tools::table::{Over, Part};
use super::{Editor, patterns};
use crate::pattern::drafting::seams::{self, Join};
use crate::pattern::drafting::{Rim, Stretch, side};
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
        patterns::redraft(editor, id, |pattern| Ok(seams::unpick(pattern, &[stretch])));
    }
}

pub(super) fn select_side(editor: &mut Editor, id: GarmentId, stretch: Stretch) {
    if let Some(panel) = editor.history.scene().garment(id).and_then(|garment| garment.pattern.panel(stretch.panel)) {
        let middle = stretch.from + 0.49 * stretch.length;
        editor.selection.subject = Subject::Panel(id, panel.id);
        editor.selection.part = Part::Edge(Rim::of(panel).locate(middle).0, middle);
    }
}
