//! The tool that measures: on the flat pieces, or along the cloth in 3D.

use super::sketch::Mark;
use super::{Pointer, Target, Tool, ToolSpec, WorksOn};
use crate::editor::Editor;
use crate::editor::commands::Command;
use crate::editor::panels::properties;
use bevy_egui::egui;

inventory::submit! {
    ToolSpec {
        name: "Measure with a tape",
        icon: egui_phosphor::regular::RULER,
        key: Some(egui::Key::L),
        order: 46,
        works_on: WorksOn::Pattern,
        properties: Some(properties::cutting::tape),
        new: || Box::<TapeTool>::default(),
    }
}

#[derive(Default)]
pub(in crate::editor) struct TapeTool {
    /// Whether the tape has its last mark. It stays in view until the next is begun.
    is_laid: bool,
    is_dragging: bool,
}

impl Tool for TapeTool {
    fn point(&mut self, editor: &mut Editor, event: Pointer) {
        match event {
            Pointer::Click(target) | Pointer::Grab(target, _) => {
                let Some(mark) = Mark::of(editor, target) else { return };
                self.is_dragging = matches!(event, Pointer::Grab(..));
                if self.is_laid || self.is_dragging {
                    editor.tools.sketch = Default::default();
                }
                self.is_laid = !editor.tools.sketch.add(mark);
            }
            Pointer::Drag(target, _) => self.hover(editor, target),
            Pointer::Release if std::mem::take(&mut self.is_dragging) => {
                editor.tools.sketch = editor.tools.sketch.continued();
                self.run(editor, Command::Finish);
            }
            Pointer::Release => {}
        }
    }

    fn hint(&self, _: &Editor) -> &'static str {
        "Drag the tape in either view, or click along it and press Enter. In 3D it follows the cloth."
    }

    fn cancel(&mut self) -> bool {
        *self = Self::default();
        false
    }

    fn is_dragging(&self) -> bool {
        self.is_dragging
    }

    fn hover(&mut self, editor: &mut Editor, target: Target) {
        if let Some(mark) = Mark::of(editor, target).filter(|_| !self.is_laid) {
            editor.tools.sketch.next = Some(mark);
        }
    }

    fn takes(&self, editor: &Editor, command: Command) -> bool {
        command == Command::Finish && !editor.tools.sketch.is_empty()
    }

    fn run(&mut self, editor: &mut Editor, _: Command) {
        self.is_laid = true;
        editor.tools.sketch.next = None;
    }
}
