//! Starting and stopping the cloth, and storing what it did as a step that can be undone.

use super::Editor;
use super::bodies::has_goal;
use crate::pattern::spots;
use crate::scene::{Body, Edit};

pub(super) fn start(editor: &mut Editor) {
    let scene = editor.history.scene();
    let loose = scene.worn().filter(|garment| garment.drape.is_none() && scene.body.is_some());
    if let Some(panel) = loose.flat_map(|garment| &garment.pattern.panels).find(|panel| spots::is_parked(panel)) {
        editor
            .notices
            .warn(&[format!("\"{}\" has no place on the figure yet. Arrange it (A), or delete it.", panel.name)]);
    } else if scene.worn().next().is_none() && !has_goal(scene) {
        editor.notices.warn(&["There is nothing to simulate. Add a garment from the library.".to_owned()]);
    } else {
        if !editor.simulation.is_running() {
            editor.notices.clear();
        }
        editor.simulation.start();
    }
}

pub(super) fn stop(editor: &mut Editor) {
    store_drapes(editor);
    if editor.simulation.is_running() && editor.scene().body.as_ref().is_some_and(Body::is_playing) {
        editor.notices.or_tell(editor.history.amend(Edit::SetGoal(None)));
    }
    editor.simulation.abandon();
}

/// Puts the cloth and the body into the scene as they are now. The run goes on.
pub(super) fn store_drapes(editor: &mut Editor) {
    let history = &mut editor.history;
    let store = |(edit, joins_last_step)| if joins_last_step { history.amend(edit) } else { history.apply(edit, None) };
    editor.notices.or_tell(editor.simulation.results().into_iter().try_for_each(store));
}

/// Stops a run that has come to rest or failed. The cloth is kept as it was last seen.
pub(super) fn finish(editor: &mut Editor) {
    let Some(outcome) = editor.simulation.take_outcome() else { return };
    stop(editor);
    if let Some(findings) = editor.notices.or_tell(outcome) {
        editor.notices.warn_of(findings);
    }
}
