//! The trims of a garment as they are sewn: its own, raised onto the plies that they lie on, with its buttonholes and topstitching.

use super::{Ply, plies, pockets};
use crate::geometry::polygon::Filled;
use crate::pattern::openings;
use crate::scene::{
    Anchor, Applique, Arrangement, Detail, DetailKind, EdgeRef, Fabric, Fastener, Garment, PanelPoint, Route, Trim,
    TrimKind,
};
use glam::Vec2;
use std::sync::Arc;

/// The garment's own trims come first, in their order.
pub(crate) fn all_trims(garment: &Garment) -> Vec<Arc<Trim>> {
    let plies = plies(garment);
    let raised = |(index, trim): (usize, &Arc<Trim>)| {
        if let Some(own) = plies.iter().find(|ply| ply.id == Applique::id(index)) {
            return Arc::new(Trim { lift: own.heights[0], ..Trim::clone(trim) });
        }
        if plies.is_empty() {
            return trim.clone();
        }
        let lift = openings::pieces(&garment.pattern, trim).first().map_or(0.0, |&at| height_at(&plies, at));
        if lift > 0.0 { Arc::new(Trim { lift: trim.lift + lift, ..Trim::clone(trim) }) } else { trim.clone() }
    };
    let rows = garment.pattern.details.iter().flat_map(|detail| topstitching(garment, detail, &plies));
    let own: Vec<Arc<Trim>> = garment.trims.iter().enumerate().map(raised).collect();
    let holes: Vec<Trim> = own.iter().filter_map(|trim| buttonholes(garment, trim)).collect();
    own.into_iter().chain(holes.into_iter().chain(rows).map(Arc::new)).collect()
}

/// Thread has more lustre than cloth, so one that matches looks a little paler.
fn matching_thread(fabric: &Fabric) -> [u8; 3] {
    fabric.look.mean_colour().map(|level| level + (255 - level) / 8)
}

/// A hole for each of a row of buttons that fasten. It is a quarter longer than its button is wide.
fn buttonholes(garment: &Garment, buttons: &Trim) -> Option<Trim> {
    let closure = buttons.closure.as_ref().filter(|closure| closure.fastener == Fastener::Button)?;
    let mut holes = Trim::new(TrimKind::Buttonhole, buttons.arrangement.clone());
    if let Arrangement::Along { count, .. } = &mut holes.arrangement {
        count.get_or_insert(openings::pieces(&garment.pattern, buttons).len() as u32);
    }
    let colours = vec![matching_thread(garment.fabric_of(closure.over.first()?.0))];
    Some(Trim { size: (1.25 * buttons.size).max(0.006), lift: buttons.lift, colours, ..holes })
}

/// The height in metres of the plies on the face of a panel.
fn height_at(plies: &[Ply], at: PanelPoint) -> f32 {
    let covers = |ply: &&Ply| {
        ply.is_outside
            && ply.host == at.panel
            && ply.region.as_ref().is_none_or(|own| Filled::new(&own.outlines()).contains(at.flat))
    };
    plies.iter().filter(covers).map(|ply| ply.heights[1]).fold(0.0, f32::max)
}

fn topstitching(garment: &Garment, detail: &Detail, plies: &[Ply]) -> Vec<Trim> {
    let (Some(stitch), Some(&host), pattern) = (detail.topstitch, detail.hosts().first(), &*garment.pattern) else {
        return Vec::new();
    };
    let own_plies = || plies.iter().filter(|ply| detail.owns(ply.id) && ply.is_outside);
    let along = |edges: &[EdgeRef], offset: f32| Route::Edges { edges: edges.to_vec(), offset, span: [0.0, 1.0] };
    let drawn = |points: Vec<Vec2>| Route::Drawn {
        points: points.into_iter().map(|flat| PanelPoint { panel: host, flat }).collect(),
        smooth: false,
    };
    let own_line = if let Anchor::Line(panel, id) = detail.anchor { pattern.line(panel, id) } else { None };
    let mut rows: Vec<(Route, f32)> = Vec::new();
    for &offset in stitch.rows() {
        match detail.kind {
            DetailKind::TurnedHem | DetailKind::Casing => {
                rows.push((along(detail.edges(), (detail.size.x - offset).max(0.001)), 0.0))
            }
            DetailKind::Placket => {
                let height = own_plies().map(|ply| ply.heights[1]).fold(0.0, f32::max);
                rows.extend([offset, detail.size.x - offset].map(|offset| (along(detail.edges(), offset), height)));
            }
            _ if let Some(line) = own_line => {
                // A row on a patch lies inside the patch's outline, and the first row along an open line is on it.
                let height = own_plies().next().map(|ply| ply.heights[1]);
                let inset = if height.is_some() { offset } else { offset - stitch.rows()[0] };
                rows.push((drawn(beside(&line.points, inset)), height.unwrap_or(0.0)));
            }
            kind if kind.is_pocket() => {
                for (piece, ply) in pockets::pieces(detail).into_iter().zip(own_plies()) {
                    let mut line = mitred(&piece.outline, offset);
                    // The top of a patch is its mouth, and is not sewn down.
                    line.extend((piece.name != "pocket").then_some(line[0]));
                    rows.push((drawn(line), ply.heights[1]));
                }
            }
            _ if pattern.panel(detail.id).is_some() => {
                let is_stitched = |edge: &EdgeRef| match detail.kind {
                    DetailKind::Binding | DetailKind::Neckband | DetailKind::RibBand => {
                        pattern.mate(*edge).is_some_and(|mate| !detail.owns(mate.0))
                    }
                    _ => {
                        pattern.weld_at(*edge).is_none() || pattern.mate(*edge).is_some_and(|mate| !detail.owns(mate.0))
                    }
                };
                let edges: Vec<EdgeRef> =
                    pattern.edges().filter(|edge| detail.owns(edge.0)).filter(is_stitched).collect();
                rows.extend((!edges.is_empty()).then(|| (along(&edges, offset), 0.0)));
            }
            _ if detail.edges().is_empty() => {}
            _ => rows.push((along(detail.edges(), offset), 0.0)),
        }
    }
    let hem = pockets::hem_line(detail).filter(|_| own_line.is_none());
    rows.extend(hem.zip(own_plies().next()).map(|(line, ply)| (drawn(line), ply.heights[1])));
    let fabric = garment.panel_fabrics.get(&detail.id).unwrap_or(garment.fabric_of(host));
    let row = |(route, lift): (Route, f32)| Trim {
        size: stitch.length,
        colours: vec![stitch.colour.unwrap_or(matching_thread(fabric))],
        lift,
        ..Trim::new(TrimKind::Topstitch, Arrangement::Along { route, count: None })
    };
    rows.into_iter().map(row).collect()
}

/// A line that is moved by a distance: inwards if it is closed, and otherwise to its left.
fn beside(line: &[Vec2], distance: f32) -> Vec<Vec2> {
    if let [first, rest @ .., last] = line
        && first == last
    {
        let corners = &line[..=rest.len()];
        let mut moved = mitred(corners, distance * crate::geometry::polygon::signed_area(corners).signum());
        moved.push(moved[0]);
        return moved;
    }
    let along = |index: usize| line[(index + 1).min(line.len() - 1)] - line[index.saturating_sub(1)];
    (0..line.len()).map(|index| line[index] + distance * along(index).normalize_or_zero().perp()).collect()
}

/// The corners of a convex outline whose sides have each been moved in by a distance.
fn mitred(outline: &[Vec2], distance: f32) -> Vec<Vec2> {
    let corner = |index: usize| {
        let [before, own, after] = [outline.len() - 1, 0, 1].map(|step| outline[(index + step) % outline.len()]);
        let [first, second] = [own - before, after - own].map(|side| side.normalize_or_zero().perp());
        own + distance * (first + second) / (1.0 + first.dot(second))
    };
    (0..outline.len()).map(corner).collect()
}
