//! The tool that selects and drags a panel's points, edges, curve handles and markings, and the panel itself on the table.

use super::table::{OnTable, Over, PanelDrag, Part, handles, snapped};
use super::{Pointer, Target, Tool, ToolSpec, WorksOn};
use crate::editor::panels::properties;
use crate::editor::{Editor, operations, patterns};
use crate::error::Result;
use crate::ops::editing::{Operation, Side};
use crate::pattern::drafting::{self, Rim, outline};
use crate::render::view::Subject;
use crate::scene::{Edit, Garment, PanelId, Pattern};
use bevy_egui::egui;
use glam::{Vec2, Vec3};
use std::collections::BTreeMap;

inventory::submit! {
    ToolSpec {
        name: "Edit the pattern",
        icon: egui_phosphor::regular::BEZIER_CURVE,
        key: Some(egui::Key::Z),
        order: 30,
        works_on: WorksOn::Pattern,
        properties: Some(properties::pattern::show),
        new: || Box::<EditPatternTool>::default(),
    }
}

#[derive(Default)]
pub(in crate::editor) struct EditPatternTool {
    held: Option<PanelDrag>,
}

impl Tool for EditPatternTool {
    fn point(&mut self, editor: &mut Editor, event: Pointer) {
        match event {
            Pointer::Click(Target { over: Some(over), .. })
                if editor.tools.is_modified
                    && editor.selection.panel_id().is_some()
                    && editor.selection.garment() == Some(over.garment) =>
            {
                let (own, also) = ((over.at.panel, over.part), &mut editor.selection.also);
                if also.extract_if(.., |other| is_the_same(*other, own)).count() == 0 {
                    also.push(own);
                }
            }
            Pointer::Click(target) => select(editor, target.over),
            Pointer::Grab(target, _) => {
                let (Some(over), Some(table)) = (target.over, target.table) else { return };
                let is_selected =
                    editor.selection.parts().into_iter().any(|own| is_the_same(own, (over.at.panel, over.part)));
                if !is_selected || editor.selection.garment() != Some(over.garment) {
                    select(editor, Some(over));
                }
                let (from, garment) = (table.point.extend(0.0), patterns::ready_to_redraft(editor, over.garment));
                let is_drafted =
                    matches!(over.part, Part::Point(_) | Part::Edge(..) | Part::Handle(..) | Part::Fold(..));
                self.held = garment
                    .filter(|garment| !(is_drafted && operations::asks_to_free(editor, garment)))
                    .map(|garment| PanelDrag { garment, over, from, moved: Vec3::ZERO });
            }
            Pointer::Drag(target, _) => {
                if let (Some(held), Some(table)) = (&mut self.held, target.table) {
                    drag(editor, held, table);
                }
            }
            Pointer::Release => self.held = None,
        }
    }

    fn hint(&self, _: &Editor) -> &'static str {
        "Drag a point, an edge or a curve handle in the 2D view. Shift+click selects several. Double-click an edge to add a point. Right-click for more."
    }

    fn cancel(&mut self) -> bool {
        self.held = None;
        false
    }

    fn is_dragging(&self) -> bool {
        self.held.is_some()
    }
}

fn is_the_same(own: (PanelId, Part), other: (PanelId, Part)) -> bool {
    own == other
        || matches!((own, other), ((a, Part::Edge(first, _)), (b, Part::Edge(second, _))) if (a, first) == (b, second))
}

pub(in crate::editor) fn select(editor: &mut Editor, over: Option<Over>) {
    // A click on the background keeps the garment selected, so that the next panel drawn is added to it.
    let bare = editor.selection.garment().map_or(Subject::Scene, Subject::Garment);
    editor.selection.subject = over.map_or(bare, |over| Subject::Panel(over.garment, over.at.panel));
    editor.selection.select_part(over.map_or(Part::Inside, |over| over.part));
    editor.tools.refused_outline = None;
}

/// The position of the part, followed by the corners that it may snap into line with.
fn place_and_guides(pattern: &Pattern, Over { at, part, .. }: Over) -> Option<Vec<Vec2>> {
    let panel = pattern.panel(at.panel)?;
    let own = match part {
        Part::Point(index) => panel.edges.get(index)?.start,
        Part::Handle(index, k) => handles(panel, index)?[k],
        Part::LinePoint(index, k) => *panel.markings.lines.get(index)?.points.get(k)?,
        Part::Fold(index, Some(end)) => pattern.folds.get(index)?.ends[end],
        _ => return Some(vec![at.flat]),
    };
    Some([own].into_iter().chain(panel.edges.iter().filter(|edge| !edge.continues).map(|edge| edge.start)).collect())
}

fn drag(editor: &mut Editor, held: &mut PanelDrag, table: OnTable) {
    let Some(guides) = place_and_guides(&held.garment.pattern, held.over) else { return };
    let pulled = guides[0] + table.point - held.from.truncate();
    let by = if editor.tools.is_modified { pulled } else { snapped(pulled, &guides, table.reach) } - guides[0];
    if std::mem::replace(&mut held.moved, by.extend(0.0)) == held.moved {
        return;
    }
    match held.over.part {
        Part::Inside | Part::Point(_) | Part::Edge(..) => move_selection(editor, &held.garment, by),
        Part::Handle(index, k) => {
            let Some(panel) = held.garment.pattern.panel(held.over.at.panel) else { return };
            let Some(mut handles) = handles(panel, index) else { return };
            handles[k] += by;
            let edge = Side::Numbered(panel.edges[index].id.0);
            operations::run_from(editor, &held.garment, &[(panel.id, Operation::Handles { edge, handles })]);
        }
        _ => _ = patterns::redraft_from(editor, &held.garment, |pattern| shift_marking(pattern, held.over, by)),
    }
}

/// Each panel that has a selected part, with the places of its selected points. A panel that is selected whole has none.
fn selected_points(editor: &Editor, garment: &Garment) -> BTreeMap<PanelId, Vec<Vec2>> {
    let mut all = BTreeMap::<_, Vec<_>>::new();
    for (panel, part) in
        editor.selection.parts().into_iter().filter_map(|(id, part)| Some((garment.pattern.panel(id)?, part)))
    {
        let points = match part {
            Part::Point(index) if index < panel.edges.len() => vec![index],
            Part::Edge(index, _) | Part::Handle(index, _) if index < panel.edges.len() => {
                outline::points_of_side(panel, index)
            }
            Part::Inside => Vec::new(),
            _ => continue,
        };
        all.entry(panel.id).or_default().extend(points.into_iter().map(|index| panel.edges[index].start));
    }
    all
}

/// Moves the selected points, and slides the panels that are selected whole on the table.
pub(in crate::editor) fn move_selection(editor: &mut Editor, garment: &Garment, by: Vec2) {
    let (mut moved, mut steps, subject) = (garment.clone(), Vec::new(), editor.selection.subject);
    for (id, points) in selected_points(editor, garment) {
        match points.is_empty() {
            true => _ = moved.table.entry(id).and_modify(|offset| *offset += by),
            false => steps.push((id, Operation::Move { points, by })),
        }
    }
    if steps.is_empty() {
        editor.edit(Edit::Redraft(Box::new(moved)));
    } else if !operations::run_from(editor, &moved, &steps) {
        editor.tools.refused_outline = steps.iter().find_map(|(id, step)| crossed(&moved, *id, step));
    } else {
        editor.tools.refused_outline = None;
    }
    editor.selection.subject = subject;
}

/// The outline that a move would give in the 2D view, and where it crosses itself, if it does.
fn crossed(garment: &Garment, id: PanelId, step: &Operation) -> Option<(Vec<Vec2>, Vec2)> {
    let (Operation::Move { points, by }, mut panel, offset) =
        (step, garment.pattern.panel(id)?.clone(), garment.table.get(&id)?)
    else {
        return None;
    };
    panel.edges.iter_mut().filter(|edge| points.contains(&edge.start)).for_each(|edge| edge.start += by);
    Some((panel.outline().into_iter().map(|at| at + offset).collect(), panel.self_intersection()? + offset))
}

/// Turns the selected points of each panel about their middle, or else the panel.
pub(in crate::editor) fn turn_selection(editor: &mut Editor, garment: &Garment, degrees: f32) {
    let steps: Vec<_> = selected_points(editor, garment)
        .into_iter()
        .map(|(id, points)| (id, Operation::Turn { points, degrees }))
        .collect();
    let subject = editor.selection.subject;
    operations::run_from(editor, garment, &steps);
    editor.selection.subject = subject;
}

fn shift_marking(pattern: &mut Pattern, Over { at, part, .. }: Over, by: Vec2) -> Result<()> {
    let Some(panel) = pattern.panels.iter_mut().find(|panel| panel.id == at.panel) else { return Ok(()) };
    match part {
        Part::Line(index) => panel.markings.lines[index].points.iter_mut().for_each(|point| *point += by),
        Part::LinePoint(index, k) => panel.markings.lines[index].points[k] += by,
        Part::Notch(index) => panel.markings.notches[index] = Rim::of(panel).notch_near(panel, at.flat + by),
        Part::Fold(index, end) => {
            (0..2).filter(|&k| end.is_none_or(|end| end == k)).for_each(|k| pattern.folds[index].ends[k] += by)
        }
        _ => {}
    }
    drafting::follow(pattern, at.panel);
    Ok(())
}

/// Adds a point to the selected edge, where that edge was clicked.
pub(in crate::editor) fn add_point(editor: &mut Editor) {
    let (Part::Edge(_, metres), Some((garment, panel))) =
        (editor.selection.part, editor.selection.panel(editor.history.scene()))
    else {
        return;
    };
    let (id, panel, at) = (garment.id, panel.id, Rim::of(panel).at(metres));
    if operations::run(editor, id, panel, Operation::AddPoint { at }) {
        let found = editor
            .selection
            .panel(editor.history.scene())
            .and_then(|own| own.1.edges.iter().position(|edge| edge.start.distance(at) < 0.001));
        editor.selection.select_part(found.map_or(Part::Inside, Part::Point));
    }
}
