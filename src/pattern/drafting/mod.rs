//! Pattern editing operations. Each keeps seams, notches and linked panels consistent. They do not check for an outline
//! that crosses itself, which the scene's validation refuses.

#![cfg_attr(not(feature = "app"), allow(dead_code, reason = "only the editor makes some changes"))]

pub(crate) mod cut;
pub(crate) mod darts;
pub(crate) mod lines;
pub(crate) mod merge;
pub(crate) mod moves;
pub(crate) mod outline;
pub(crate) mod panels;
pub(crate) mod reshape;
mod rim;
pub(crate) mod seams;
pub(crate) mod spread;
pub(crate) mod symmetry;
#[cfg(all(test, feature = "app"))]
mod tests;
pub(crate) mod trace;

pub(crate) use rim::{Rim, Stretch, side};

use crate::scene::{EdgeRef, PanelId, Pattern};

/// Call this after changing a panel. It mirrors the change onto the panel's twin, and removes seams, elastics, folds,
/// fastenings and details whose edge, line or panel is gone.
pub(crate) fn follow(pattern: &mut Pattern, id: PanelId) {
    if let Some(panel) = pattern.panel(id).cloned()
        && let Some(twin) = panel.markings.twin.and_then(|twin| pattern.panel_mut(twin))
    {
        let image = panels::mirrored(&panel);
        twin.edges = image.edges;
        twin.markings = image.markings;
        twin.grain_degrees = image.grain_degrees;
        twin.spacing_mm = image.spacing_mm;
        twin.role = image.role;
        twin.ply = image.ply;
        twin.growth = image.growth;
        twin.is_reversed = image.is_reversed;
        twin.markings.twin = Some(id);
        panels::copy_folds(pattern, id, panel.markings.twin.unwrap_or(id));
    }
    drop_loose_ends(pattern);
}

/// Removes whatever refers to an edge, a line or a panel that is gone. A detail's own panels go with it.
pub(crate) fn drop_loose_ends(pattern: &mut Pattern) {
    for mut detail in std::mem::take(&mut pattern.details) {
        if detail.keep_to(pattern) {
            pattern.details.push(detail);
        } else {
            pattern.panels.retain(|panel| !detail.owns(panel.id));
        }
    }
    let known = pattern.clone();
    pattern.line_joins.retain(|join| (0..2).all(|side| known.line(join.panels[side], join.lines[side]).is_some()));
    pattern.seams.retain(|seam| seam.edges.iter().all(|&edge| known.locate(edge).is_some()));
    let is_sewn = |edge: &EdgeRef| pattern.seams.iter().any(|seam| seam.edges.contains(edge));
    pattern.doubts.retain(|doubt| doubt.edges.iter().all(is_sewn));
    pattern.elastics.retain(|elastic| known.locate(elastic.edge).is_some());
    pattern.line_seams.retain(|seam| known.locate(seam.edge).is_some() && known.line(seam.panel, seam.line).is_some());
    pattern.folds.retain(|fold| known.panel(fold.panel).is_some());
    pattern.fastenings.retain(|one| known.panel(one.over.panel).and(known.panel(one.under.panel)).is_some());
}

/// As [`follow`], after a change to the outline. It also discards an imported cut line, which no longer fits, and the
/// notches of edges that are gone.
fn follow_outline(pattern: &mut Pattern, id: PanelId) {
    if let Some(panel) = pattern.panel_mut(id) {
        panel.markings.cut.clear();
        panel.markings.notches.retain(|notch| panel.edges.iter().any(|edge| edge.id == notch.0));
    }
    follow(pattern, id);
}
