//! The tool that pulls a body or a ready-made garment into another shape.

use super::{Pointer, Target, Tool, ToolSpec, WorksOn};
use crate::editor::Editor;
use crate::editor::widgets::{heading, small_length, tick};
use crate::ops::shaping::{self, FURTHEST, Handles, REACH};
use crate::scene::{GarmentId, Scene};
use bevy_egui::egui::Ui;
use glam::Vec3;

inventory::submit! {
    ToolSpec {
        name: "Reshape",
        icon: egui_phosphor::regular::ARROWS_OUT_CARDINAL,
        key: None,
        order: 85,
        works_on: WorksOn::Anything,
        properties: Some(properties),
        new: || Box::new(ReshapeTool { reach: 0.15, is_symmetric: true, grip: None }),
    }
}

pub(in crate::editor) struct ReshapeTool {
    /// In metres.
    pub reach: f32,
    is_symmetric: bool,
    grip: Option<Grip>,
}

struct Grip {
    /// The scene when the handle was taken, and the garment that it is on. With none, it is on the body.
    scene: Scene,
    garment: Option<GarmentId>,
    at: Vec3,
    /// The handle moves in the plane that faces this way.
    sight: Vec3,
    step: Vec3,
}

fn properties(editor: &mut Editor, ui: &mut Ui) {
    let (unit, tool) = (editor.preferences.unit, editor.tools.get_mut::<ReshapeTool>());
    heading(ui, "Reshape");
    small_length(ui, "Reach", &mut tool.reach, REACH, unit);
    tick(ui, "Both sides", &mut tool.is_symmetric);
}

impl ReshapeTool {
    /// The place of the handle that is held, and where it has been pulled to.
    pub fn handle(&self) -> Option<[Vec3; 2]> {
        self.grip.as_ref().map(|grip| [grip.at, grip.at + grip.step])
    }

    fn pull(&mut self, editor: &mut Editor, is_last: bool) {
        let Some(grip) = self.grip.as_ref().filter(|grip| grip.step != Vec3::ZERO) else { return };
        let handles = Handles { moves: vec![[grip.at, grip.step]], reach: self.reach, is_symmetric: self.is_symmetric };
        let edit = match grip.garment.and_then(|id| grip.scene.garment(id)) {
            Some(garment) => shaping::garment(garment, &handles),
            None => shaping::body(&grip.scene, &handles, is_last),
        };
        if !editor.notices.or_tell(edit).is_some_and(|edit| editor.edit(edit)) {
            self.grip = None;
        }
    }
}

impl Tool for ReshapeTool {
    fn point(&mut self, editor: &mut Editor, event: Pointer) {
        match (event, &mut self.grip) {
            (Pointer::Grab(Target { hit: Some(hit), .. }, Some(ray)), _)
                if hit.cloth.is_some() || hit.subject == crate::render::view::Subject::Body =>
            {
                crate::editor::simulation::stop(editor);
                let (scene, garment) = (editor.scene().clone(), hit.cloth.map(|cloth| cloth.garment));
                self.grip = Some(Grip { scene, garment, at: hit.position, sight: ray.direction, step: Vec3::ZERO });
            }
            (Pointer::Drag(_, Some(ray)), Some(grip)) => {
                let pointer = ray.at((grip.at - ray.origin).dot(grip.sight) / ray.direction.dot(grip.sight));
                let step = (pointer - grip.at).clamp_length_max(FURTHEST * self.reach);
                if step.is_finite() && std::mem::replace(&mut grip.step, step) != step {
                    self.pull(editor, false);
                }
            }
            (Pointer::Release, _) => {
                self.pull(editor, true);
                self.grip = None;
            }
            _ => {}
        }
    }

    fn hint(&self, _: &Editor) -> &'static str {
        "Drag the body or a ready-made garment in the 3D view. The surface within reach follows."
    }

    fn cancel(&mut self) -> bool {
        self.grip = None;
        false
    }

    fn is_dragging(&self) -> bool {
        self.grip.is_some()
    }
}
