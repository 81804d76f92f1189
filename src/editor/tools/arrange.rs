//! The tool that places loose panels around the figure.

use super::table::{Over, PanelDrag, Part};
use super::{Pointer, Target, Tool, ToolSpec, WorksOn, edit_pattern};
use crate::editor::panels::properties;
use crate::editor::{Editor, patterns};
use crate::mannequin::Landmarks;
use crate::pattern::spots::{self, Spot, anchored};
use crate::render::view::Subject;
use crate::scene::Placement;
use bevy_egui::egui;
use glam::Vec3;

inventory::submit! {
    ToolSpec {
        name: "Arrange panels on the figure",
        icon: egui_phosphor::regular::PERSON_ARMS_SPREAD,
        key: Some(egui::Key::A),
        order: 50,
        works_on: WorksOn::Pattern,
        properties: Some(properties::sewing::placement),
        new: || Box::<ArrangeTool>::default(),
    }
}

#[derive(Default)]
pub(in crate::editor) struct ArrangeTool {
    /// The panel that is being dragged, and the normal of the plane that it moves in.
    held: Option<(PanelDrag, Vec3)>,
}

impl Tool for ArrangeTool {
    fn point(&mut self, editor: &mut Editor, event: Pointer) {
        match event {
            Pointer::Click(Target { hit: Some(hit), .. }) if hit.subject == Subject::Body => {
                let figure = Landmarks::of_body(editor.scene().body.as_ref());
                let gap = |spot: &Spot| spot.place(&figure).distance(hit.position);
                if let Some(spot) = Spot::all().into_iter().min_by(|a, b| gap(a).total_cmp(&gap(b))) {
                    wrap_panel(editor, spot);
                }
            }
            Pointer::Click(target) => {
                edit_pattern::select(editor, target.over.map(|over| Over { part: Part::Inside, ..over }))
            }
            Pointer::Grab(Target { over: Some(over), hit: Some(hit), .. }, Some(ray)) => {
                edit_pattern::select(editor, Some(over));
                let loose = patterns::ready_to_redraft(editor, over.garment).filter(|garment| garment.drape.is_none());
                self.held = loose
                    .map(|garment| (PanelDrag { garment, over, from: hit.position, moved: Vec3::ZERO }, ray.direction));
            }
            Pointer::Drag(_, Some(ray)) => {
                let Some((held, normal)) = &mut self.held else { return };
                let (by, id) = (ray.on_plane(held.from, *normal) - held.from, held.over.at.panel);
                if let Some(placement) =
                    held.garment.pattern.panel(id).map(|panel| panel.placement).filter(|_| by != held.moved)
                {
                    let moved = Placement { translation: placement.translation + by, ..placement };
                    patterns::redraft_from(editor, &held.garment, |pattern| {
                        spots::stand(pattern, id, moved);
                        Ok(())
                    });
                }
                held.moved = by;
            }
            Pointer::Release => self.held = None,
            _ => {}
        }
    }

    fn hint(&self, _: &Editor) -> &'static str {
        "Click a panel, then a spot on the figure. Drag a loose panel or its knobs to adjust it."
    }

    fn cancel(&mut self) -> bool {
        self.held = None;
        false
    }

    fn is_dragging(&self) -> bool {
        self.held.is_some()
    }
}

pub(in crate::editor) fn wrap_panel(editor: &mut Editor, spot: Spot) {
    let Subject::Panel(id, panel) = editor.selection.subject else {
        return editor.notices.warn(&["Click a panel first, and then its place on the figure.".to_owned()]);
    };
    let figure = Landmarks::of_body(editor.scene().body.as_ref());
    patterns::redraft(editor, id, |pattern| {
        spots::wrap(pattern, panel, spot, &figure);
        Ok(())
    });
}

/// The selected panel's placement, as if its middle were its origin.
pub(in crate::editor) fn placement(editor: &Editor) -> Option<Placement> {
    editor.selection.panel(editor.history.scene()).map(|(_, panel)| anchored(panel.placement, -panel.centre()))
}

pub(in crate::editor) fn set_placement(editor: &mut Editor, placement: Placement) {
    if let Some((id, panel, middle)) =
        editor.selection.panel(editor.history.scene()).map(|(garment, panel)| (garment.id, panel.id, panel.centre()))
    {
        patterns::redraft(editor, id, |pattern| {
            spots::stand(pattern, panel, anchored(placement, middle));
            Ok(())
        });
    }
}
