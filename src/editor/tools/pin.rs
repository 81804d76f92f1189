//! The tool that puts pins in and takes them out.

use super::select::SelectTool;
use super::{Pointer, Target, Tool, ToolSpec, WorksOn};
use crate::editor::Editor;
use crate::scene::{Edit, Pin};

inventory::submit! {
    ToolSpec {
        name: "Pin",
        icon: egui_phosphor::regular::PUSH_PIN,
        key: None,
        order: 20,
        works_on: WorksOn::Anything,
        properties: None,
        new: || Box::<PinTool>::default(),
    }
}

/// A drag does what it does with the select tool.
#[derive(Default)]
pub(in crate::editor) struct PinTool(SelectTool);

impl Tool for PinTool {
    fn point(&mut self, editor: &mut Editor, event: Pointer) {
        match event {
            Pointer::Click(target) => toggle(editor, target),
            drag => self.0.point(editor, drag),
        }
    }

    fn hint(&self, editor: &Editor) -> &'static str {
        if self.is_dragging() {
            self.0.hint(editor)
        } else {
            "Click the cloth to pin it there. Click a pin to take it out."
        }
    }

    fn cancel(&mut self) -> bool {
        self.0.cancel()
    }

    fn is_dragging(&self) -> bool {
        self.0.is_dragging()
    }
}

fn toggle(editor: &mut Editor, target: Target) {
    let on_cloth = target.hit.and_then(|hit| Some((hit.cloth?, hit.position)));
    let Some(id) = target.pin.map(|(id, _)| id).or(on_cloth.map(|(cloth, _)| cloth.garment)) else { return };
    let Some(mut pins) = editor.scene().garment(id).map(|garment| garment.pins.clone()) else { return };
    match target.pin {
        Some((_, index)) if index < pins.len() => _ = pins.remove(index),
        _ => pins.extend(on_cloth.map(|(cloth, position)| Pin { at: cloth.at, position })),
    }
    editor.edit(Edit::SetPins(id, pins));
}
