//! Putting pins in and taking them out.

use super::Target;
use crate::editor::Editor;
use crate::scene::{Edit, Pin};

pub(super) fn toggle(editor: &mut Editor, target: Target) {
    let on_cloth = target.hit.and_then(|hit| Some((hit.cloth?, hit.position)));
    let Some(id) = target.pin.map(|(id, _)| id).or(on_cloth.map(|(cloth, _)| cloth.garment)) else { return };
    let Some(mut pins) = editor.scene().garment(id).map(|garment| garment.pins.clone()) else { return };
    match (target.pin, on_cloth) {
        (Some((_, index)), _) => _ = pins.remove(index),
        (None, cloth) => pins.extend(cloth.map(|(cloth, position)| Pin { at: cloth.at, position })),
    }
    editor.edit(Edit::SetPins(id, pins));
}
