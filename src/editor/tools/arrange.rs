//! Stands loose panels around the figure.

use super::table::{Held, Part};
use super::{Grip, Pointer, Target, edit_pattern};
use crate::editor::Editor;
use crate::mannequin::Landmarks;
use crate::pattern::spots::{self, Spot, anchored};
use crate::render::view::Subject;
use crate::scene::Placement;
use glam::Vec3;

pub(super) fn point(editor: &mut Editor, event: Pointer) {
    match event {
        Pointer::Click(Target { hit: Some(hit), .. }) if hit.subject == Subject::Body => {
            let figure = Landmarks::of_body(editor.scene().body.as_ref());
            let gap = |spot: &Spot| spot.place(&figure).distance(hit.position);
            Spot::all()
                .into_iter()
                .min_by(|a, b| gap(a).total_cmp(&gap(b)))
                .into_iter()
                .for_each(|spot| editor.wrap_panel(spot));
        }
        Pointer::Click(target) => {
            edit_pattern::select(editor, target.over.map(|over| super::table::Over { part: Part::Inside, ..over }))
        }
        Pointer::Grab(Target { over: Some(over), hit: Some(hit), .. }, Some(ray)) => {
            edit_pattern::select(editor, Some(over));
            if let Some(garment) = editor.ready_to_redraft(over.garment).filter(|garment| garment.drape.is_none()) {
                editor.tools.drafter.held =
                    Some(Box::new(Held { garment, over, from: hit.position, moved: Vec3::ZERO }));
                editor.tools.grip = Some(Grip::Standing(ray.direction));
            }
        }
        Pointer::Drag(_, Some(ray)) => {
            let (Some(Grip::Standing(normal)), Some(mut held)) = (editor.tools.grip, editor.tools.drafter.held.take())
            else {
                return;
            };
            let (by, id) = (ray.on_plane(held.from, normal) - held.from, held.over.at.panel);
            if let Some(placement) =
                held.garment.pattern.panel(id).map(|panel| panel.placement).filter(|_| by != held.moved)
            {
                let moved = Placement { translation: placement.translation + by, ..placement };
                editor.redraft_from(&held.garment, |pattern| {
                    spots::stand(pattern, id, moved);
                    Ok(())
                });
            }
            held.moved = by;
            editor.tools.drafter.held = Some(held);
        }
        Pointer::Release => (editor.tools.grip, editor.tools.drafter.held) = (None, None),
        _ => {}
    }
}

impl Editor {
    pub(in crate::editor) fn wrap_panel(&mut self, spot: Spot) {
        let Subject::Panel(id, panel) = self.selection else {
            return self.warn(&["Click a panel first, and then its place on the figure.".to_owned()]);
        };
        let figure = Landmarks::of_body(self.scene().body.as_ref());
        self.redraft(id, |pattern| {
            spots::wrap(pattern, panel, spot, &figure);
            Ok(())
        });
    }

    /// The selected panel's placement, as if its middle were its origin.
    pub(in crate::editor) fn stance(&self) -> Option<Placement> {
        self.selected_panel().map(|(_, panel)| anchored(panel.placement, -panel.centre()))
    }

    pub(in crate::editor) fn set_stance(&mut self, stance: Placement) {
        if let Some((id, panel, middle)) =
            self.selected_panel().map(|(garment, panel)| (garment.id, panel.id, panel.centre()))
        {
            self.redraft(id, |pattern| {
                spots::stand(pattern, panel, anchored(stance, middle));
                Ok(())
            });
        }
    }
}
