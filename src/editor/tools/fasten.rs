//! The tool that does up and undoes buttons, snaps, hooks and zips.

use super::{Pointer, Tool, ToolSpec, WorksOn};
use crate::editor::{Editor, details};
use crate::error::Error;
use crate::ops::closures::worked_at;
use bevy_egui::egui;

inventory::submit! {
    ToolSpec {
        name: "Do up or undo",
        icon: egui_phosphor::regular::HAND_GRABBING,
        key: Some(egui::Key::U),
        order: 66,
        works_on: WorksOn::Cloth,
        properties: None,
        new: || Box::new(FastenTool),
    }
}

pub(in crate::editor) struct FastenTool;

impl Tool for FastenTool {
    fn point(&mut self, editor: &mut Editor, event: Pointer) {
        if let Pointer::Click(target) = event
            && let Some(cloth) = target.hit.and_then(|hit| hit.cloth)
        {
            let nothing = || Error::new("that panel has no fastening; add one from the library's Details");
            details::change_garment(editor, cloth.garment, |garment, _| {
                worked_at(garment, cloth.at).ok_or_else(nothing)
            });
        }
    }

    fn hint(&self, _: &Editor) -> &'static str {
        "Click a button, snap or hook to undo it or do it up. Click a zip to move its slider there."
    }

    fn cancel(&mut self) -> bool {
        false
    }

    fn is_dragging(&self) -> bool {
        false
    }
}
