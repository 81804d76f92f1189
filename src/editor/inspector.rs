//! Lets a test find the real window's widgets by name, and know when the window has caught up with its input.
//!
//! If `TOILE_WIDGETS` names a file, the editor replaces that file after each frame with the JSON that [`report`] builds.

use super::Editor;
use super::window::WantsFrame;
use bevy::prelude::*;
use bevy_egui::{EguiContexts, EguiOutput, egui};
use serde_json::json;
use std::path::PathBuf;

#[derive(Resource)]
pub(super) struct Inspector {
    path: PathBuf,
    /// The number of times that a key or a mouse button has gone up or down.
    strokes: usize,
}

impl Inspector {
    pub fn from_environment() -> Option<Self> {
        std::env::var_os("TOILE_WIDGETS").map(|path| Self { path: path.into(), strokes: 0 })
    }
}

pub(super) fn report(
    (mut inspector, editor, wants_frame): (ResMut<Inspector>, Editor, Res<WantsFrame>),
    mut contexts: EguiContexts,
    output: Single<&EguiOutput>,
) -> Result {
    let context = contexts.ctx_mut()?;
    // The names are those that a screen reader would be given.
    context.enable_accesskit();
    let nodes = output.platform_output.accesskit_update.iter().flat_map(|update| &update.nodes);
    let widgets = nodes.filter_map(|(_, node)| {
        let bounds = node.bounds()?;
        Some(json!({ "name": node.label().or(node.value())?, "bounds": [bounds.x0, bounds.y0, bounds.x1, bounds.y1] }))
    });
    let is_stroke = |event: &&egui::Event| matches!(event, egui::Event::Key { .. } | egui::Event::PointerButton { .. });
    inspector.strokes += context.input(|input| input.raw.events.iter().filter(is_stroke).count());
    let state = json!({
        "widgets": widgets.collect::<Vec<_>>(),
        "strokes": inspector.strokes,
        "pointer": context.pointer_latest_pos().map(|at| [at.x, at.y]),
        "has_job": editor.jobs.newest().is_some(),
        "is_simulating": editor.simulation.is_running(),
        "is_drawn": !wants_frame.0,
        "body_is_posed": editor.shown.body.as_ref().is_some_and(|body| !body.pose.is_rest()),
    });
    // The rename keeps a reader from seeing half a file.
    let temporary = inspector.path.with_added_extension("new");
    std::fs::write(&temporary, state.to_string())?;
    Ok(std::fs::rename(&temporary, &inspector.path)?)
}
