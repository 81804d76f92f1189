//! Sews edges together, or to a line, in either view.

use super::table::{Over, Part};
use super::{Grip, Pointer, Target, edit_pattern};
use crate::editor::Editor;
use crate::pattern::drafting::seams::{self, Join};
use crate::pattern::drafting::{Rim, Stretch, side};
use crate::render::view::Subject;
use crate::scene::{EdgeRef, GarmentId, Pattern};

/// Metres. A drag that comes this near a corner ends there.
const CORNER_REACH: f32 = 0.012;

fn is_sewn(pattern: &Pattern, edge: EdgeRef) -> bool {
    pattern.seams.iter().any(|seam| seam.edges.contains(&edge))
        || pattern.line_seams.iter().any(|seam| seam.edge == edge)
}

impl Editor {
    /// The side that is there, as far as it is sewn or free like that place, and whether it is sewn.
    pub(in crate::editor) fn side_at(&self, Over { garment, at, part }: Over) -> Option<(Stretch, bool)> {
        let (Part::Edge(index, _), pattern) = (part, &self.scene().garment(garment)?.pattern) else { return None };
        let panel = pattern.panel(at.panel).filter(|panel| index < panel.edges.len())?;
        let sewn = |index: usize| is_sewn(pattern, EdgeRef(panel.id, panel.edges[index].id));
        Some((Rim::of(panel).stretch(panel.id, &side(panel, index, |other| sewn(other) == sewn(index))), sewn(index)))
    }

    fn selected_edge(&self) -> Option<Over> {
        let (garment, panel) = self.selected_panel()?;
        Some(Over {
            garment: garment.id,
            at: crate::scene::PanelPoint { panel: panel.id, flat: panel.centre() },
            part: self.tools.drafter.part,
        })
    }

    pub(in crate::editor) fn selected_join(&self) -> Option<(GarmentId, Join)> {
        let (Part::Edge(index, _), (garment, panel)) = (self.tools.drafter.part, self.selected_panel()?) else {
            return None;
        };
        let edge = EdgeRef(panel.id, panel.edges.get(index)?.id);
        let seam = garment.pattern.seams.iter().position(|seam| seam.edges.contains(&edge))?;
        seams::joins(&garment.pattern)
            .into_iter()
            .find(|join| join.seams.contains(&seam))
            .map(|join| (garment.id, join))
    }

    pub(in crate::editor) fn reverse_seam(&mut self) {
        if let Some((id, join)) = self.selected_join() {
            self.redraft(id, |pattern| join.reverse(pattern));
            self.select_side(id, join.sides[0]);
        }
    }

    pub(in crate::editor) fn unpick(&mut self) {
        let of_line = self.selected_edge().and_then(|over| Some((over.garment, self.side_at(over)?.0)));
        if let Some((id, stretch)) = self.selected_join().map(|(id, join)| (id, join.sides[0])).or(of_line) {
            self.redraft(id, |pattern| Ok(seams::unpick(pattern, &[stretch])));
        }
        self.tools.drafter.give_up();
    }

    fn select_side(&mut self, id: GarmentId, stretch: Stretch) {
        if let Some(panel) = self.scene().garment(id).and_then(|garment| garment.pattern.panel(stretch.panel)) {
            let middle = stretch.from + 0.49 * stretch.length;
            (self.selection, self.tools.drafter.part) =
                (Subject::Panel(id, panel.id), Part::Edge(Rim::of(panel).locate(middle).0, middle));
        }
    }
}

pub(super) fn point(editor: &mut Editor, event: Pointer) {
    let is_idle = editor.tools.drafter.sides[0].is_empty();
    match event {
        Pointer::Click(Target { over: Some(over), .. }) => match (editor.side_at(over), over.part) {
            (Some((stretch, is_sewn)), _) if !(is_sewn && is_idle) => choose(editor, over.garment, stretch),
            (_, Part::Line(line)) if !is_idle && editor.selection.garment() == Some(over.garment) => {
                let stretches = std::mem::take(&mut editor.tools.drafter.sides).concat();
                let line = editor
                    .scene()
                    .garment(over.garment)
                    .and_then(|garment| garment.pattern.panel(over.at.panel)?.markings.lines.get(line))
                    .map_or(0, |line| line.id);
                editor.redraft(over.garment, |pattern| seams::sew_to_line(pattern, &stretches, over.at.panel, line));
            }
            _ if is_idle => edit_pattern::select(editor, Some(over)),
            _ => {}
        },
        Pointer::Grab(Target { over: Some(over @ Over { part: Part::Edge(..), .. }), .. }, _) => {
            editor.tools.grip = Some(Grip::Drawing(Some(over)))
        }
        Pointer::Drag(Target { over: Some(to), .. }, _) => {
            if let Some(Grip::Drawing(Some(from))) = editor.tools.grip.filter(|_| to.part != Part::Inside) {
                editor.tools.drafter.dragged = between(editor, from, to).or(editor.tools.drafter.dragged);
            }
        }
        Pointer::Release => {
            if let (Some(Grip::Drawing(Some(from))), Some(stretch)) =
                (editor.tools.grip.take(), editor.tools.drafter.dragged.take())
            {
                choose(editor, from.garment, stretch);
            }
        }
        _ => {}
    }
}

/// The shorter way round the outline.
fn between(editor: &Editor, from: Over, to: Over) -> Option<Stretch> {
    let panel = editor
        .scene()
        .garment(from.garment)?
        .pattern
        .panel(from.at.panel)
        .filter(|panel| (from.garment, panel.id) == (to.garment, to.at.panel))?;
    let rim = Rim::of(panel);
    let [start, end] = [from, to].map(|over| {
        let corner =
            panel.edges.iter().position(|edge| !edge.continues && edge.start.distance(over.at.flat) < CORNER_REACH);
        corner.map_or_else(|| rim.nearest(over.at.flat).0, |index| rim.metres(index, 0.0))
    });
    let forwards = (end - start).rem_euclid(rim.length());
    let (from, length) = if 2.0 * forwards < rim.length() { (start, forwards) } else { (end, rim.length() - forwards) };
    (length > 0.005).then_some(Stretch { panel: panel.id, from, length })
}

/// The first is one side of the seam. The next is the other, unless Shift says that more is to come.
fn choose(editor: &mut Editor, id: GarmentId, stretch: Stretch) {
    if editor.selection.garment() != Some(id) {
        editor.tools.drafter.give_up();
    }
    let sides = &mut editor.tools.drafter.sides;
    if let Some(side) = sides.iter_mut().find(|side| side.contains(&stretch)) {
        side.retain(|other| *other != stretch);
        return sides[1].truncate(if sides[0].is_empty() { 0 } else { usize::MAX });
    }
    sides[usize::from(!sides[0].is_empty())].push(stretch);
    if !sides[1].is_empty() && !editor.tools.is_modified {
        let [first, second] = std::mem::take(sides);
        editor.redraft(id, |pattern| seams::sew_in_either_order(pattern, &first, &second));
    }
    editor.select_side(id, stretch);
}
