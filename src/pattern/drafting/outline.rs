//! Edits to a panel's outline: its points, curves and darts.

use super::{Rim, Stretch, follow, follow_outline, side};
use crate::error::{Error, Result, ensure};
use crate::geometry::{curve::Curve, fit};
use crate::scene::{Anchor, Edge, EdgeId, EdgeRef, EdgeRole, Elastic, LineSeam, Notch, Panel, PanelId, Pattern, Seam};
use glam::Vec2;
use std::collections::BTreeMap;

/// No point is added within this many metres of another, since the edge between them would be too short to mesh well.
const SAME_POINT: f32 = 0.0008;

pub(crate) fn require_panel(pattern: &mut Pattern, id: PanelId) -> Result<&mut Panel> {
    pattern.panel_mut(id).ok_or_else(|| Error::new("that panel is no longer in the pattern"))
}

/// An edge id above all of the panel's. At the limit of `u32` it repeats one, which validation then refuses.
pub(super) fn fresh_id(panel: &Panel) -> u32 {
    panel.edges.iter().map(|edge| edge.id.0.saturating_add(1)).max().unwrap_or(0)
}

/// Splits an edge at a fraction of its length. The first part keeps the edge's id, and the second part's is returned.
fn halve(panel: &mut Panel, index: usize, fraction: f32) -> EdgeId {
    let (edge, end) = (panel.edges[index], panel.edges[(index + 1) % panel.edges.len()].start);
    let (before, middle, after) = edge.curve.split(edge.start, end, fraction);
    let second = Edge { id: EdgeId(fresh_id(panel)), start: middle, curve: after, continues: true, ..edge };
    panel.edges[index].curve = before;
    panel.edges.insert(index + 1, second);
    for notch in panel.markings.notches.iter_mut().filter(|notch| notch.0 == edge.id) {
        let later = Notch(second.id, (notch.1 - fraction) / (1.0 - fraction));
        *notch = if notch.1 < fraction { Notch(edge.id, notch.1 / fraction) } else { later };
    }
    second.id
}

/// Splits the edge at an arc length without making a corner, and likewise every edge that is sewn or linked to it.
pub(crate) fn split(pattern: &mut Pattern, id: PanelId, metres: f32) {
    let Some(panel) = pattern.panel(id) else { return };
    let rim = Rim::of(panel);
    let (index, fraction) = rim.locate(metres);
    if fraction.min(1.0 - fraction) * rim.lines[index].length() < SAME_POINT {
        return;
    }
    let (mut queue, mut halves) = (vec![(EdgeRef(id, panel.edges[index].id), fraction)], BTreeMap::new());
    let seams = std::mem::take(&mut pattern.seams);
    while let Some((edge, fraction)) = queue.pop() {
        let Some((panel, index)) = pattern.locate(edge).filter(|_| !halves.contains_key(&edge)) else { continue };
        let second = halve(&mut pattern.panels[panel], index, fraction);
        let twin = pattern.panels[panel].markings.twin.map(|twin| (twin, [second, edge.1], 1.0 - fraction));
        follow(pattern, edge.0);
        for (panel, ids, fraction) in [(edge.0, [edge.1, second], fraction)].into_iter().chain(twin) {
            let own = EdgeRef(panel, edge.1);
            halves.insert(own, (ids.map(|id| EdgeRef(panel, id)), fraction));
            for seam in seams.iter().filter(|seam| seam.edges.contains(&own)) {
                queue.extend(seam.edges.map(|mate| (mate, if seam.turned { fraction } else { 1.0 - fraction })));
            }
        }
    }
    for seam in seams {
        match seam.edges.map(|edge| halves.get(&edge)) {
            [Some((own, _)), Some((other, _))] => {
                let half = |k: usize| Seam { edges: [own[k], other[if seam.turned { k } else { 1 - k }]], ..seam };
                pattern.seams.extend([half(0), half(1)]);
            }
            _ => pattern.seams.push(seam),
        }
    }
    for (whole, ([first, second], fraction)) in halves {
        for detail in &mut pattern.details {
            if let Anchor::Edges(edges) = &mut detail.anchor
                && let Some(index) = edges.iter().position(|&edge| edge == whole)
            {
                edges.splice(index..=index, [first, second]);
            }
        }
        for elastic in pattern.elastics.extract_if(.., |elastic| elastic.edge == whole).collect::<Vec<_>>() {
            pattern.elastics.extend([first, second].map(|edge| Elastic { edge, ..elastic }));
        }
        for seam in pattern.line_seams.extract_if(.., |seam| seam.edge == whole).collect::<Vec<_>>() {
            let ([from, to], part) = (seam.span, |edge, span| LineSeam { edge, span, ..seam });
            let middle = from + (to - from) * fraction;
            pattern.line_seams.extend([part(first, [from, middle]), part(second, [middle, to])]);
        }
    }
}

/// Splits the outline at both ends of a stretch, and returns the indices of the edges in it.
pub(crate) fn split_at_ends(pattern: &mut Pattern, stretch: Stretch) -> Vec<usize> {
    [stretch.from, stretch.from + stretch.length].into_iter().for_each(|end| split(pattern, stretch.panel, end));
    pattern.panel(stretch.panel).map_or(Vec::new(), |panel| Rim::of(panel).edges_in(stretch))
}

/// Adds a corner at an arc length, which parts a side in two. Returns the index of the edge that starts there.
pub(crate) fn add_point(pattern: &mut Pattern, id: PanelId, metres: f32) -> Result<usize> {
    split(pattern, id, metres);
    let panel = require_panel(pattern, id)?;
    let (index, fraction) = Rim::of(panel).locate(metres);
    let index = (index + fraction.round() as usize) % panel.edges.len();
    panel.edges[index].continues = false;
    follow(pattern, id);
    Ok(index)
}

/// As [`add_point`], where the outline is nearest to a place. A point that is already close by is taken instead.
pub(crate) fn corner_at(pattern: &mut Pattern, id: PanelId, at: Vec2) -> Result<usize> {
    let panel = require_panel(pattern, id)?;
    let rim = Rim::of(panel);
    let metres = rim.nearest(at).0;
    let (index, fraction) = rim.locate(metres);
    let is_close = fraction.min(1.0 - fraction) * rim.lines[index].length() < 3.0 * SAME_POINT;
    add_point(pattern, id, if is_close { rim.metres(index, fraction.round()) } else { metres })
}

/// Removes the point at the start of edge `index`.
pub(crate) fn remove_point(pattern: &mut Pattern, id: PanelId, index: usize) -> Result<()> {
    let panel = require_panel(pattern, id)?;
    let count = panel.edges.len();
    ensure!(count > 3 && index < count, "a panel needs three points");
    let [kept, gone] = [(index + count - 1) % count, index].map(|index| panel.edges[index].id);
    let sides = [(id, [gone, kept])].into_iter().chain(panel.markings.twin.map(|twin| (twin, [kept, gone])));
    // The matching point on the other side of a seam is removed too, unless it is a corner, so the seam stays whole.
    let sewn_to = |(side, edges): (PanelId, [_; 2])| {
        let [first, second] = edges.map(|edge| pattern.mate(EdgeRef(side, edge)));
        let ((own, before), (other, after)) = pattern.locate(first?).zip(pattern.locate(second?))?;
        let (edges, is_linked) = (&pattern.panels[own].edges, pattern.panels[own].markings.twin == Some(side));
        let is_one_side = own == other && after == (before + 1) % edges.len() && edges[after].continues;
        (is_one_side && edges.len() > 3 && first?.0 != side && !is_linked)
            .then_some((EdgeRef(side, kept), [first?, second?]))
    };
    let seams: Vec<_> = sides.filter_map(sewn_to).collect();
    merge(pattern, id, index)?;
    for (own, mates) in seams {
        // Mates that are linked are merged together.
        if let [Some(_), Some((_, after))] = mates.map(|mate| pattern.locate(mate)) {
            merge(pattern, mates[0].0, after)?;
        }
        if let Some(mate) = mates.into_iter().find(|&mate| pattern.locate(mate).is_some()) {
            pattern.seams.retain(|seam| !seam.edges.contains(&own) && !seam.edges.contains(&mate));
            pattern.seams.push(Seam { edges: [own, mate], turned: false });
        }
    }
    Ok(())
}

/// Merges edge `index` into the edge before it.
fn merge(pattern: &mut Pattern, id: PanelId, index: usize) -> Result<()> {
    let panel = require_panel(pattern, id)?;
    let before = (index + panel.edges.len() - 1) % panel.edges.len();
    let notches: Vec<_> = panel.markings.notches.iter().filter_map(|&notch| panel.notch_at(notch)).collect();
    if [before, index].iter().any(|&edge| panel.edges[edge].curve != Curve::Line) {
        panel.edges[before].curve =
            fit::bezier(&[panel.edge_line(before).points, panel.edge_line(index).points].concat()).0;
    }
    panel.edges.remove(index);
    let rim = Rim::of(panel);
    panel.markings.notches = notches.into_iter().map(|(place, _)| rim.notch_near(panel, place)).collect();
    follow_outline(pattern, id);
    Ok(())
}

/// Applies a change that moves or reshapes edges, but adds and removes none.
pub(crate) fn change(pattern: &mut Pattern, id: PanelId, change: impl FnOnce(&mut [Edge])) -> Result<()> {
    change(&mut require_panel(pattern, id)?.edges);
    follow_outline(pattern, id);
    Ok(())
}

/// The indices of the points of the side that an edge is in, including both ends.
pub(crate) fn points_of_side(panel: &Panel, index: usize) -> Vec<usize> {
    let mut points = side(panel, index, |_| true);
    let end = (points[points.len() - 1] + 1) % panel.edges.len();
    points.extend((end != points[0]).then_some(end));
    points
}

/// Cuts a dart whose mouth is this stretch, and sews it shut. The ends of its mouth are moved along its legs until those
/// are equally long.
pub(crate) fn cut_dart(pattern: &mut Pattern, mouth: Stretch, tip: Vec2) -> Result<()> {
    let is_inside = crate::geometry::polygon::contains(&require_panel(pattern, mouth.panel)?.outline(), tip);
    ensure!(is_inside, "the tip of a dart must be on its panel");
    let legs = cut_wedge(pattern, mouth, |_| (tip, Curve::Line, None))?;
    change(pattern, mouth.panel, |edges| {
        let Some(first) = edges.iter().position(|edge| edge.id == legs[0]) else { return };
        let ends = [first, (first + 2) % edges.len()];
        let length = edges[ends[0]].start.distance(tip).midpoint(edges[ends[1]].start.distance(tip));
        ends.into_iter().for_each(|end| edges[end].start = tip + length * (edges[end].start - tip).normalize_or_zero());
    })?;
    let panels = [mouth.panel].into_iter().chain(require_panel(pattern, mouth.panel)?.markings.twin);
    pattern.seams.extend(panels.map(|panel| Seam { edges: legs.map(|leg| EdgeRef(panel, leg)), turned: false }));
    Ok(())
}

/// Replaces a stretch of the outline by two edges that meet inside the panel, and returns them. `shape` is given the
/// ends of the stretch, and returns the tip, the curve from the outline to it, and the role of the two edges.
pub(super) fn cut_wedge(
    pattern: &mut Pattern,
    mouth: Stretch,
    shape: impl FnOnce([Vec2; 2]) -> (Vec2, Curve, Option<EdgeRole>),
) -> Result<[EdgeId; 2]> {
    let (edges, panel) = (split_at_ends(pattern, mouth), require_panel(pattern, mouth.panel)?);
    ensure!(!edges.is_empty() && edges.len() + 2 < panel.edges.len(), "there is no room for a dart there");
    let after = (edges[edges.len() - 1] + 1) % panel.edges.len();
    let (from, id) = (panel.edges[edges[0]].start, fresh_id(panel));
    let (tip, curve, role) = shape([from, panel.edges[after].start]);
    panel.edges[after].continues = false;
    let legs = [Edge::new(id, from, curve), Edge::new(id.saturating_add(1), tip, curve.reversed())];
    let legs = legs.map(|leg| Edge { role, ..leg });
    let kept = |(index, edge): (usize, &Edge)| match edges.iter().position(|&gone| gone == index) {
        Some(0) => legs.to_vec(),
        Some(_) => Vec::new(),
        None => vec![*edge],
    };
    panel.edges = panel.edges.iter().enumerate().flat_map(kept).collect();
    follow_outline(pattern, mouth.panel);
    Ok(legs.map(|leg| leg.id))
}
