//! Moves a garment to an edited version of its pattern. Trims, prints and pins keep their coordinates on the panels.

use super::regrade::PlaneMap;
use super::transfer::transfer_by;
use super::triangulate::triangulate;
use crate::error::Result;
use crate::geometry::curve::Polyline;
use crate::scene::{Arrangement, Edge, EdgeRef, Garment, Panel, PanelId, Pattern, Region, Route, Scatter, Trim};
use glam::Vec2;
use std::sync::Arc;

/// The widest gap, in metres, that a new seam may close in a drape that is carried over. If its sides hang further
/// apart, the garment is sewn afresh from loose panels.
pub(super) const WIDEST_GAP: f32 = 0.12;
/// Samples of each edge in the outlines that map a new panel to the old one.
const POINTS_ON_AN_EDGE: u8 = 4;

/// Returns the garment with `pattern` in place of its own. It keeps its drape unless panels were added, removed, reordered
/// or moved, or a new seam joins cloth that hung far apart. It is no longer linked to its block, unless the change is one
/// that the block can be drafted again with.
pub(crate) fn redrafted(garment: &Garment, pattern: Pattern) -> Result<Garment> {
    let block = garment.block.clone().filter(|_| drafted_part(&garment.pattern) == drafted_part(&pattern));
    Ok(Garment { block, ..reconstructed(garment, pattern)? })
}

/// A pattern without what a block keeps when it is drafted again: see [`super::blocks::Block::refitted`].
fn drafted_part(pattern: &Pattern) -> Pattern {
    let bare = |panel: &Panel| {
        let edges = panel
            .edges
            .iter()
            .map(|edge| Edge { continues: edge.continues, ..Edge::new(edge.id.0, edge.start, edge.curve) });
        let mut own = Panel::new(panel.id, String::new(), panel.placement, edges.collect());
        own.markings.twin = panel.markings.twin;
        own.markings.lines = panel.markings.openings().cloned().collect();
        // A detail's own pieces are made again from its settings alone.
        if pattern.detail_of(panel.id).is_some() { panel.clone() } else { own }
    };
    Pattern { panels: pattern.panels.iter().map(bare).collect(), details: Vec::new(), ..pattern.clone() }
}

/// As [`redrafted`], for a change that is known to keep a block's sliders.
pub(crate) fn reconstructed(garment: &Garment, pattern: Pattern) -> Result<Garment> {
    pattern.validate()?;
    let (old, mut new) = (&*garment.pattern, Garment { drape: None, ..garment.clone() });
    drop_orphans(&mut new, &pattern);
    new.trims = garment
        .trims
        .iter()
        .filter_map(|trim| followed(trim, old, &pattern, |edge| parts(edge, old, &pattern)))
        .collect();
    let stands = |pattern: &Pattern| {
        pattern.panels.iter().map(|panel| (panel.id, panel.ply, panel.placement)).collect::<Vec<_>>()
    };
    if let Some(drape) = garment.drape.as_ref().filter(|_| stands(old) == stands(&pattern)) {
        let mesh = triangulate(&pattern, drape.mesh.spacing_mm)?;
        new.drape = Some(drape.clone());
        if mesh != *drape.mesh {
            let map = |(before, after): (&Panel, &Panel)| {
                (before.edges != after.edges).then(|| back(before, after, &pattern))
            };
            let maps: Vec<_> = old.panels.iter().zip(&pattern.panels).map(map).collect();
            let (carried, gap) = transfer_by(drape, Arc::new(mesh), |panel, flat| {
                maps[panel].as_ref().map_or(flat, |map| map.apply(flat))
            });
            new.drape = (gap < WIDEST_GAP || pattern.seams == old.seams).then(|| Arc::new(carried));
        }
    }
    Ok(Garment { pattern: Arc::new(pattern), ..new })
}

/// What the designer would lose if a garment were replaced by an edited one, in words.
pub(crate) fn losses(old: &Garment, new: &Garment) -> Vec<String> {
    // A seam that was only reshaped or split still has as many parts, and one that was merged is still as long.
    let sewn = |pattern: &Pattern| {
        let mut sums = std::collections::BTreeMap::<[PanelId; 2], (u32, f32)>::new();
        for seam in &pattern.seams {
            let [first, second] = seam.edges.map(|edge| edge.0);
            let (count, length) = sums.entry([first.min(second), first.max(second)]).or_default();
            *count += 1;
            *length += pattern.edge_line(seam.edges[0]).map_or(0.0, |line| line.length());
        }
        sums
    };
    let (kept, name) = (sewn(&new.pattern), |id: PanelId| old.pattern.panel(id).map_or("", |panel| &panel.name));
    let is_lost = |(panels, (count, length)): &([PanelId; 2], (u32, f32))| {
        kept.get(panels).is_none_or(|kept| kept.0 < *count && kept.1 < 0.9 * length)
    };
    // The seams of a detail that is gone are not named apart from it.
    let is_gone = |id: PanelId| old.pattern.detail_of(id).is_some_and(|detail| !new.pattern.has_piece(detail.id));
    let seams =
        sewn(&old.pattern).into_iter().filter(is_lost).filter(|(panels, _)| !panels.iter().any(|&id| is_gone(id)));
    let seams = seams.map(|([first, second], _)| format!("the seam of {} and {}", name(first), name(second)));
    let details = old.pattern.details.iter().filter(|detail| !new.pattern.has_piece(detail.id));
    let counts = [("prints", old.prints.len(), new.prints.len()), ("painted maps", old.maps.len(), new.maps.len())];
    let decoration = counts
        .into_iter()
        .filter(|(_, old, new)| new < old)
        .map(|(what, old, new)| format!("{} of its {what}", old - new));
    let count = |garment: &Garment, name: &str| garment.trims.iter().filter(|trim| trim.name == name).count();
    let sliders = (old.block.is_some() && new.block.is_none()).then(|| "its sliders".to_owned());
    let mut trims: Vec<&str> =
        old.trims.iter().map(|trim| &*trim.name).filter(|name| count(new, name) < count(old, name)).collect();
    trims.dedup();
    let decoration = trims.into_iter().map(|name| format!("the trim \"{name}\"")).chain(decoration);
    seams
        .chain(details.map(|detail| format!("the {}", detail.kind.spec().name)))
        .chain(decoration)
        .chain(sliders)
        .collect()
}

/// Removes the pins, prints, fabrics, painted maps and 2D positions of panels that `pattern` lacks. A scene refuses a
/// garment that has any of the first four on a missing panel.
pub(crate) fn drop_orphans(garment: &mut Garment, pattern: &Pattern) {
    let exists = |id: PanelId| pattern.panel(id).is_some();
    garment.pins.retain(|pin| exists(pin.at.panel));
    garment.prints.retain(|print| exists(print.at.panel));
    garment.panel_fabrics.retain(|&id, _| pattern.has_piece(id));
    garment.maps.retain(|key, _| exists(key.1));
    garment.table.retain(|&id, _| exists(id));
}

/// The map from the new panel's plane to the old one's. Sewn edges map onto their old lines, so that seams stay closed.
/// Free edges only follow their neighbours, so a lengthened hem maps to a place beyond the old outline.
fn back(old: &Panel, new: &Panel, pattern: &Pattern) -> PlaneMap {
    let sewn_line = |index: usize| {
        let id = new.edges[index].id;
        pattern.seams.iter().find(|seam| seam.edges.contains(&EdgeRef(new.id, id)))?;
        let line = old.edge_line(old.edges.iter().position(|edge| edge.id == id)?);
        let ends = [line.at(0.0) - line.direction(0.0, 0.01), line.at(1.0) + line.direction(1.0, 0.01)];
        Some(Polyline::new([&ends[..1], &line.points, &ends[1..]].concat()))
    };
    let (count, mut map) = (new.edges.len(), PlaneMap(Default::default()));
    let lines: Vec<_> = (0..count).map(sewn_line).collect();
    let shift =
        |index: usize, point: Vec2| lines[index % count].as_ref().map(|line| line.at(line.nearest(point).0) - point);
    for index in 0..count {
        let line = new.edge_line(index);
        let [from, to] =
            [shift(index + count - 1, line.at(0.0)), shift(index + 1, line.at(1.0))].map(Option::unwrap_or_default);
        for share in (0..POINTS_ON_AN_EDGE).map(|step| f32::from(step) / f32::from(POINTS_ON_AN_EDGE)) {
            map.0[0].push(line.at(share));
            map.0[1].push(line.at(share) + shift(index, line.at(share)).unwrap_or(from.lerp(to, share)));
        }
    }
    map
}

/// Updates a trim for the new pattern, or returns `None` if its panels are gone. A trim along edges follows the parts
/// that those edges were split into.
pub(super) fn followed(
    trim: &Arc<Trim>,
    old: &Pattern,
    new: &Pattern,
    parts: impl Fn(EdgeRef) -> Vec<EdgeRef>,
) -> Option<Arc<Trim>> {
    let (mut own, is_gone) = (Trim::clone(trim), |id: PanelId| old.panel(id).is_some() && new.panel(id).is_none());
    if let Some(closure) = &mut own.closure {
        for edges in [&mut closure.over, &mut closure.under] {
            *edges = edges.iter().flat_map(|&edge| parts(edge)).collect();
        }
    }
    own.closure.take_if(|closure| closure.over.is_empty() || closure.under.is_empty());
    match &mut own.arrangement {
        Arrangement::Along { route: Route::Edges { edges, .. }, .. } => {
            let parts: Vec<EdgeRef> = edges.iter().flat_map(|&edge| parts(edge)).collect();
            edges.retain(|edge| !is_gone(edge.0));
            *edges = [parts, std::mem::take(edges)].into_iter().find(|edges| !edges.is_empty())?;
        }
        Arrangement::Scatter(Scatter { region: Region::Panels(panels), .. }) => {
            panels.retain(|&id| !is_gone(id));
            panels.first()?;
        }
        other if other.points().first().is_some_and(|at| is_gone(at.panel)) => return None,
        _ => {}
    }
    Some(if own == **trim { trim.clone() } else { Arc::new(own) })
}

/// The edges of `new` that an edge of `old` has become, in order along it.
pub(super) fn parts(edge: EdgeRef, old: &Pattern, new: &Pattern) -> Vec<EdgeRef> {
    let (Some((before, index)), Some(after)) = (old.locate(edge), new.panel(edge.0)) else { return Vec::new() };
    let line = old.panels[before].edge_line(index);
    let part = |index: usize| {
        let (own, (along, gap)) =
            (EdgeRef(edge.0, after.edges[index].id), line.nearest(after.edge_line(index).at(0.5)));
        (own == edge || gap < 0.001 && old.locate(own).is_none()).then_some((along, own))
    };
    let mut parts: Vec<_> = (0..after.edges.len()).filter_map(part).collect();
    parts.sort_by(|a, b| a.0.total_cmp(&b.0));
    parts.into_iter().map(|part| part.1).collect()
}
