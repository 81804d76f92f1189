//! The tool that selects and drags a panel's points, edges, curve handles and markings, and the panel itself on the table.

use super::table::{OnTable, Over, PanelDrag, Part, handles, snapped};
use super::{Pointer, Tool, ToolSpec, WorksOn};
use crate::editor::panels::properties;
use crate::editor::{Editor, patterns};
use crate::error::Result;
use crate::geometry::curve::Curve;
use crate::pattern::drafting::{self, Rim, outline};
use crate::render::view::Subject;
use crate::scene::{Edit, Pattern};
use bevy_egui::egui;
use glam::{Vec2, Vec3};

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
            Pointer::Click(target) => select(editor, target.over),
            Pointer::Grab(target, _) => {
                let (Some(over), Some(table)) = (target.over, target.table) else { return };
                select(editor, Some(over));
                let from = table.point.extend(0.0);
                self.held = patterns::ready_to_redraft(editor, over.garment).map(|garment| PanelDrag {
                    garment,
                    over,
                    from,
                    moved: Vec3::ZERO,
                });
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
        "Drag a point, an edge or a curve handle in the 2D view. Double-click an edge to add a point. Shift turns snapping off."
    }

    fn cancel(&mut self) -> bool {
        self.held = None;
        false
    }

    fn is_dragging(&self) -> bool {
        self.held.is_some()
    }
}

pub(super) fn select(editor: &mut Editor, over: Option<Over>) {
    // A click on the background keeps the garment selected, so that the next panel drawn is added to it.
    let bare = editor.selection.garment().map_or(Subject::Scene, Subject::Garment);
    editor.selection.subject = over.map_or(bare, |over| Subject::Panel(over.garment, over.at.panel));
    editor.selection.part = over.map_or(Part::Inside, |over| over.part);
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
    if held.over.part == Part::Inside {
        let mut moved = held.garment.clone();
        moved.table.entry(held.over.at.panel).and_modify(|offset| *offset += by);
        editor.edit(Edit::Redraft(Box::new(moved)));
    } else {
        patterns::redraft_from(editor, &held.garment, |pattern| shift(pattern, held.over, by));
    }
}

pub(in crate::editor) fn shift(pattern: &mut Pattern, Over { at, part, .. }: Over, by: Vec2) -> Result<()> {
    let Some(panel) = pattern.panels.iter_mut().find(|panel| panel.id == at.panel) else { return Ok(()) };
    let points = match part {
        Part::Point(index) => vec![index],
        Part::Edge(index, _) => outline::points_of_side(panel, index),
        Part::Handle(index, k) => {
            let Some(mut controls) = handles(panel, index) else { return Ok(()) };
            let (start, end) = (panel.edges[index].start, panel.edges[(index + 1) % panel.edges.len()].start);
            controls[k] += by;
            let curve = Curve::through_controls(start, controls[0], controls[1], end);
            return outline::change(pattern, at.panel, |edges| edges[index].curve = curve);
        }
        _ => Vec::new(),
    };
    match part {
        Part::Line(index) => panel.markings.lines[index].points.iter_mut().for_each(|point| *point += by),
        Part::LinePoint(index, k) => panel.markings.lines[index].points[k] += by,
        Part::Notch(index) => panel.markings.notches[index] = Rim::of(panel).notch_near(panel, at.flat + by),
        Part::Fold(index, end) => {
            (0..2).filter(|&k| end.is_none_or(|end| end == k)).for_each(|k| pattern.folds[index].ends[k] += by)
        }
        _ => {
            return outline::change(pattern, at.panel, |edges| {
                points.iter().for_each(|&point| edges[point].start += by)
            });
        }
    }
    drafting::follow(pattern, at.panel);
    Ok(())
}

/// Adds a point to the selected edge, where that edge was clicked.
pub(in crate::editor) fn add_point(editor: &mut Editor) {
    if let (Subject::Panel(id, panel), Part::Edge(_, metres)) = (editor.selection.subject, editor.selection.part)
        && let Some(index) = patterns::redraft(editor, id, |pattern| outline::add_point(pattern, panel, metres))
    {
        editor.selection.part = Part::Point(index);
    }
}
