//! A scene with undo and redo.

use super::{Edit, Scene};
use crate::error::Result;

const MAX_STEPS: usize = 200;

struct Step {
    name: &'static str,
    /// The scene that undoing or redoing this step restores. It shares unchanged meshes and patterns with the current
    /// scene.
    scene: Scene,
}

pub(crate) struct History {
    scene: Scene,
    undo: Vec<Step>,
    redo: Vec<Step>,
    /// The id of the gesture that made the last step, while that gesture is in progress.
    gesture: Option<u64>,
}

impl History {
    pub fn new(scene: Scene) -> Self {
        Self { scene, undo: Vec::new(), redo: Vec::new(), gesture: None }
    }

    pub fn scene(&self) -> &Scene {
        &self.scene
    }

    /// Applies an edit. Consecutive edits with the same `gesture` form one undo step, and an edit that changes nothing
    /// adds no step.
    pub fn apply(&mut self, edit: Edit, gesture: Option<u64>) -> Result<()> {
        let (name, before) = (name_of(&edit), self.scene.clone());
        self.scene.apply(edit)?;
        if self.scene == before {
            return Ok(());
        }
        self.redo.clear();
        if gesture.is_none() || gesture != self.gesture {
            self.undo.push(Step { name, scene: before });
            self.undo.drain(..self.undo.len().saturating_sub(MAX_STEPS));
        }
        self.gesture = gesture;
        Ok(())
    }

    /// Applies an edit as part of the last undo step. It is for consequences of that step, such as a new drape.
    pub fn amend(&mut self, edit: Edit) -> Result<()> {
        self.scene.apply(edit)
    }

    pub fn end_gesture(&mut self) {
        self.gesture = None;
    }

    /// Takes back the gesture in progress, leaving nothing to redo. Returns whether there was one.
    pub fn cancel_gesture(&mut self) -> bool {
        let was_open = self.gesture.is_some();
        if was_open {
            self.undo();
            self.redo.clear();
        }
        was_open
    }

    pub fn undo(&mut self) {
        self.gesture = None;
        restore_last(&mut self.scene, &mut self.undo, &mut self.redo);
    }

    pub fn redo(&mut self) {
        self.gesture = None;
        restore_last(&mut self.scene, &mut self.redo, &mut self.undo);
    }

    pub fn undo_name(&self) -> Option<&'static str> {
        self.undo.last().map(|step| step.name)
    }

    pub fn redo_name(&self) -> Option<&'static str> {
        self.redo.last().map(|step| step.name)
    }
}

/// Restores the scene of the last step in `from`, and pushes the scene that it replaces onto `to`.
fn restore_last(scene: &mut Scene, from: &mut Vec<Step>, to: &mut Vec<Step>) {
    if let Some(mut step) = from.pop() {
        std::mem::swap(scene, &mut step.scene);
        to.push(step);
    }
}

fn name_of(edit: &Edit) -> &'static str {
    match edit {
        Edit::KeepCamera(_) | Edit::RemoveCamera(_) => "change cameras",
        Edit::SetBody { .. } | Edit::SetStyling(_) => "change mannequin",
        Edit::SetGoal(_) => "change pose",
        Edit::Redraft(_) | Edit::KeepSize(..) => "change pattern",
        Edit::SetProduction(..) => "change production",
        Edit::AddGarment(_) => "add garment",
        Edit::RemoveGarment(_) => "remove garment",
        Edit::MoveGarment(..) => "reorder garments",
        Edit::RenameGarment(..) => "rename garment",
        Edit::ShowGarment(_, true) => "show garment",
        Edit::ShowGarment(_, false) => "hide garment",
        Edit::FreezeGarment(_, true) => "freeze garment",
        Edit::FreezeGarment(_, false) => "thaw garment",
        Edit::SetWearing(..) | Edit::SetResolved(_) => "change layers",
        Edit::ShowOwnColours(..) => "change colours",
        Edit::SetPrints(..) => "change prints",
        Edit::SetRepeats(..) => "move the repeat",
        Edit::SetSwatches(_) => "change swatches",
        Edit::AddTrim(..) => "add trim",
        Edit::SetTrim(..) | Edit::SetTrimSmoothing(..) => "change trim",
        Edit::RemoveTrim(..) => "remove trim",
        Edit::SetMaps(..) => "paint",
        Edit::SetWrinkling(..) => "change wrinkles",
        Edit::SetRigidity(..) => "change rigidity",
        Edit::SetSolver(_) => "change solver",
        Edit::SetFabric(..) | Edit::SetPanelFabric(..) => "change fabric",
        Edit::SetGrain(..) => "change grain",
        Edit::SetPins(..) => "change pins",
        Edit::Unsew(_) => "sew again",
        Edit::StoreDrapes(_) | Edit::StorePose(_) => "simulate",
        Edit::SetProps(_) => "change props",
        Edit::SetSpacing(_) | Edit::SetPanelSpacing(..) => "change quality",
        Edit::SetWind(_) => "change wind",
        Edit::SetTracing(_) => "change the picture to trace",
        Edit::SetLighting(_) => "change lighting",
        Edit::KeepColourway(_) | Edit::WearColourway(_) | Edit::RemoveColourway(_) => "change colourway",
        Edit::SetFloor(_) => "change floor",
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_gesture_is_one_step_and_a_refused_or_idle_edit_is_none() {
        let mut history = History::new(Scene::new(None));
        for spacing in [10.0, 11.0, 12.0] {
            history.apply(Edit::SetSpacing(spacing), Some(1)).unwrap();
        }
        history.apply(Edit::SetSpacing(12.0), None).unwrap();
        history.apply(Edit::SetSpacing(0.0), None).unwrap_err();
        history.undo();
        assert_eq!((history.scene(), history.undo_name()), (&Scene::new(None), None));
        history.redo();
        assert_eq!((history.scene().spacing_mm, history.redo_name()), (12.0, None));
    }

    #[test]
    fn a_cancelled_gesture_leaves_no_trace() {
        let mut history = History::new(Scene::new(None));
        history.apply(Edit::SetFloor(false), None).unwrap();
        history.apply(Edit::SetSpacing(9.0), Some(1)).unwrap();
        assert!(history.cancel_gesture() && !history.cancel_gesture());
        assert_eq!((history.scene().spacing_mm, history.scene().floor), (20.0, false));
        assert_eq!(history.redo_name(), None);
    }
}
