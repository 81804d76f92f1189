//! Where each panel is cut from the repeat of its checks and prints.

use crate::scene::{EdgeRef, Garment, PanelId};
use glam::Vec2;

/// The vector to add to a point of a panel to find its place in the repeat, in the panel's own axes. A panel that is
/// matched has the same place in the repeat as its neighbour at the middle of the longest seam between them.
pub(crate) fn shift(garment: &Garment, panel: PanelId) -> Vec2 {
    shift_after(garment, panel, &mut Vec::new()).unwrap_or_default()
}

/// `passed` has the panels that are being matched to this one, so that a ring of them ends.
fn shift_after(garment: &Garment, id: PanelId, passed: &mut Vec<PanelId>) -> Option<Vec2> {
    let (repeat, pattern) = (garment.repeats.get(&id)?, &garment.pattern);
    let across = |id: PanelId| pattern.panel(id).map(|panel| -panel.grain().perp());
    passed.push(id);
    let matched = repeat.matched_to.filter(|other| !passed.contains(other)).and_then(|other| {
        let seams = pattern.seams.iter().flat_map(|seam| [seam.edges, [seam.edges[1], seam.edges[0]]]);
        let lines = |[own, theirs]: [EdgeRef; 2]| pattern.edge_line(own).zip(pattern.edge_line(theirs));
        let between = seams.filter(|[own, theirs]| (own.0, theirs.0) == (id, other)).filter_map(lines);
        let (own, theirs) = between.max_by(|a, b| a.0.length().total_cmp(&b.0.length()))?;
        let there = theirs.at(0.5) + shift_after(garment, other, passed).unwrap_or_default();
        Some(across(id)?.rotate((across(other)? * Vec2::new(1.0, -1.0)).rotate(there)) - own.at(0.5))
    });
    Some(matched.unwrap_or_default() - across(id)?.rotate(repeat.offset))
}

/// The other panels that a panel is sewn to.
pub(crate) fn neighbours(garment: &Garment, id: PanelId) -> Vec<PanelId> {
    let is_sewn = |other: &PanelId| {
        garment.pattern.seams.iter().any(|seam| [[id, *other], [*other, id]].contains(&seam.edges.map(|edge| edge.0)))
    };
    garment.pattern.panels.iter().map(|panel| panel.id).filter(|other| *other != id && is_sewn(other)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pattern::blocks::swatch;
    use crate::scene::{EdgeId, Fabric, Panel, PanelRepeat, Placement, Seam};

    #[test]
    fn a_matched_panel_continues_its_neighbour_s_repeat_at_their_seam() {
        let (mut pattern, [first, second]) = (swatch(Vec2::splat(0.4), Placement::default()), [0, 1].map(PanelId));
        pattern.panels.push(Panel { id: second, grain_degrees: 90.0, ..pattern.panels[0].clone() });
        // The first one's right side is sewn to the second one's top, which is its left along the grain.
        pattern.seams.push(Seam { edges: [EdgeRef(first, EdgeId(1)), EdgeRef(second, EdgeId(2))], turned: false });
        let mut garment = Garment::new("", pattern, Fabric::default());
        garment.repeats.insert(first, PanelRepeat { offset: Vec2::new(0.01, 0.02), matched_to: None });
        garment.repeats.insert(second, PanelRepeat { offset: Vec2::ZERO, matched_to: Some(first) });
        let on_second = Vec2::Y * 0.2 + shift(&garment, second);
        assert!(Vec2::new(on_second.y, -on_second.x).distance(Vec2::new(0.19, -0.02)) < 1e-6);
        garment.repeats.insert(first, PanelRepeat { offset: Vec2::ZERO, matched_to: Some(second) });
        assert!(shift(&garment, first).is_finite() && neighbours(&garment, first) == [second]);
    }
}
