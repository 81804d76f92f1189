//! Lets a test find the real window's widgets by name, and know when the window has caught up with its input.
//!
//! If `TOILE_WIDGETS` names a file, the editor replaces that file after each frame with the JSON that [`report`] builds.

use super::Editor;
use super::window::WantsFrame;
use bevy::prelude::*;
use bevy_egui::{EguiContexts, EguiInput, EguiOutput, EguiPreUpdateSet, egui};
use serde_json::json;
use std::path::PathBuf;

#[derive(Resource)]
struct Inspector {
    path: PathBuf,
    /// The keys and mouse buttons that went up or down before the latest frame, which therefore shows their effect.
    strokes: usize,
    strokes_in_latest_frame: usize,
}

pub(super) fn plugin(app: &mut App) {
    if let Some(path) = std::env::var_os("TOILE_WIDGETS") {
        app.insert_resource(Inspector { path: path.into(), strokes: 0, strokes_in_latest_frame: 0 })
            .add_systems(PreUpdate, count_strokes.after(super::input::pace).before(EguiPreUpdateSet::BeginPass))
            .add_systems(Last, report.after(super::window::keep_awake));
    }
}

fn count_strokes(mut inspector: ResMut<Inspector>, input: Single<&EguiInput>) {
    let is_stroke = |event: &&egui::Event| matches!(event, egui::Event::Key { .. } | egui::Event::PointerButton { .. });
    inspector.strokes += inspector.strokes_in_latest_frame;
    inspector.strokes_in_latest_frame = input.events.iter().filter(is_stroke).count();
}

fn report(
    (inspector, editor, wants_frame): (Res<Inspector>, Editor, Res<WantsFrame>),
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
