//! The changes that a pattern cutter makes. Each keeps seams, notches and linked panels right, and the scene's
//! validation refuses a result that crosses itself.

#![cfg_attr(not(feature = "app"), allow(dead_code, reason = "only the editor makes some changes"))]

pub(crate) mod outline;
pub(crate) mod panels;
mod rim;
pub(crate) mod seams;
#[cfg(all(test, feature = "app"))]
mod tests;

pub(crate) use rim::{Rim, Stretch, side};

use crate::scene::{PanelId, Pattern};

/// After a change to a panel's markings or grain: its twin takes it on, and what has lost its place goes.
pub(crate) fn follow(pattern: &mut Pattern, id: PanelId) {
    if let Some(panel) = pattern.panel(id).cloned()
        && let Some(twin) = panel.markings.twin.and_then(|twin| pattern.panel_mut(twin))
    {
        let image = panels::mirrored(&panel);
        (twin.edges, twin.markings, twin.grain_degrees) = (image.edges, image.markings, image.grain_degrees);
        twin.markings.twin = Some(id);
        panels::copy_folds(pattern, id, panel.markings.twin.unwrap_or(id));
    }
    let known = pattern.clone();
    pattern.seams.retain(|seam| seam.edges.iter().all(|&edge| known.locate(edge).is_some()));
    pattern.elastics.retain(|elastic| known.locate(elastic.edge).is_some());
    pattern.line_seams.retain(|seam| known.locate(seam.edge).is_some() && known.line(seam.panel, seam.line).is_some());
    pattern.folds.retain(|fold| known.panel(fold.panel).is_some());
    pattern.fastenings.retain(|one| known.panel(one.over.panel).and(known.panel(one.under.panel)).is_some());
}

/// After a change to its shape, which an imported cut line does not follow.
fn follow_outline(pattern: &mut Pattern, id: PanelId) {
    if let Some(panel) = pattern.panel_mut(id) {
        panel.markings.cut.clear();
        panel.markings.notches.retain(|notch| panel.edges.iter().any(|edge| edge.id == notch.0));
    }
    follow(pattern, id);
}
