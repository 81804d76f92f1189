//! Asks for the layers to be shown in the order of the outfit.

use super::Editor;
use crate::layers::Extent;
use crate::layers::plugin::{LayerSettings, Probing};
use crate::scene::Edit;

/// Cloth at rest is moved into order. While it moves, only its hems are, and its pixels are probed.
pub(super) fn settings(editor: &Editor) -> LayerSettings {
    let fit = &editor.panels.fit;
    let extent = match (editor.scene().is_resolved, editor.simulation.is_running()) {
        // A fit map is of the cloth as it was simulated.
        _ if fit.shown(editor.scene()).is_some() => None,
        (true, false) => Some(Extent::All),
        (true, true) => Some(Extent::Hems),
        (false, _) => fit.marks_layers.then_some(Extent::Nothing),
    };
    // Pixels are still probed after the cloth has stopped, until all of it has been moved into order.
    let is_pending = editor.shown.resolved.is_some_and(|shown| shown != Extent::All);
    let probing = match extent {
        None => None,
        Some(_) if fit.marks_layers => Some(Probing::Mark),
        Some(extent) => (extent == Extent::Hems || is_pending).then_some(Probing::Drop),
    };
    LayerSettings { extent, probing }
}

/// Makes an edit that is about the layers, after which the designer expects to see them in order.
pub(super) fn edit_layers(editor: &mut Editor, edit: Edit) -> bool {
    let before = editor.scene().clone();
    let is_accepted = editor.edit(edit);
    let scene = editor.scene();
    let is_layered = scene.garments.len() > 1 || scene.worn().any(|garment| garment.modelled().is_some());
    if is_layered && *scene != before {
        editor.notices.or_tell(editor.history.amend(Edit::SetResolved(true)));
    }
    is_accepted
}
