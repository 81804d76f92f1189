//! Traces a new piece from the lines on a panel.

use super::outline::require_panel;
use super::panels;
use crate::error::{Error, Result};
use crate::geometry::area::{Area, resampled};
use crate::geometry::polygon;
use crate::pattern::pieces::edges_round;
use crate::pattern::spots;
use crate::scene::{LineKind, Markings, Panel, PanelId, Pattern};
use glam::Vec2;

/// The width in metres that a line is given, to part the cloth on its two sides.
const PEN: f32 = 0.0001;
/// A line that stops within this many metres of another, or of the outline, is carried on to it.
const REACH: f32 = 0.006;

/// Adds a panel with the shape of the region round a place that the outline and the lines enclose.
pub(crate) fn trace(pattern: &mut Pattern, id: PanelId, at: Vec2) -> Result<PanelId> {
    let (panel, mut strokes) = (require_panel(pattern, id)?.clone(), Vec::new());
    for line in panel.markings.lines.iter().filter(|line| line.kind == LineKind::Internal) {
        let last = line.points.len() - 2;
        for (index, pair) in line.points.windows(2).enumerate() {
            let way = (pair[1] - pair[0]).normalize_or_zero();
            let [before, after] = [0, last].map(|end| if index == end { REACH } else { PEN });
            let ([from, to], across) = ([pair[0] - before * way, pair[1] + after * way], PEN / 2.0 * way.perp());
            strokes.push(vec![from - across, to - across, to + across, from + across]);
        }
    }
    let regions = Area::non_zero(&[panel.outline()]).without(&Area::non_zero(&strokes));
    let own = regions
        .islands()
        .find(|own| own.outlines().iter().filter(|outline| polygon::contains(outline, at)).count() == 1);
    // Growing and shrinking it closes the slits of lines that end inside it.
    let outline = own.and_then(|own| own.grown(1.5 * PEN).grown(-PEN).outlines().into_iter().next());
    let outline = outline.ok_or_else(|| Error::new(format!("that place is not on \"{}\"", panel.name)))?;
    let (edges, markings) = (
        edges_round(&resampled(&outline, PEN, f32::MAX)),
        Markings { allowance: panel.markings.allowance, ..Markings::default() },
    );
    let traced =
        panels::add(pattern, Panel { name: format!("traced {}", panel.name), edges, markings, growth: None, ..panel });
    spots::park(pattern, &[traced]);
    Ok(traced)
}
