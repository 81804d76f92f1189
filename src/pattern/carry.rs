//! Moves a garment to a pattern whose cloth has been cut, merged or slashed. Trims, prints, paint and the drape stay on
//! the cloth that they were on.

use super::drafting::moves::Moves;
use super::redraft::{self, WIDEST_GAP, drop_orphans, followed};
use super::transfer::transfer_across;
use super::triangulate::triangulate;
use crate::error::Result;
use crate::geometry::polygon;
use crate::scene::{
    Arrangement, Dab, EdgeRef, Garment, Layout, PaintMap, Panel, PanelPoint, Pattern, Print, Region, Route, Trim,
};
use glam::Vec2;
use std::collections::BTreeMap;
use std::sync::Arc;

/// A new edge is part of an old one if its middle was within this many metres of that.
const ON_THE_EDGE: f32 = 0.0015;
/// Metres by which a part that is cut off is moved away in the 2D view, so that both sides of the cut can be picked.
const APART: f32 = 0.025;

/// For each edge of the old panels that moved, the edges that it has become, in order along it.
fn parts(old: &Pattern, new: &Pattern, moves: &Moves) -> BTreeMap<EdgeRef, Vec<EdgeRef>> {
    let origin = |edge: EdgeRef| {
        let at = moves.backwards(PanelPoint { panel: edge.0, flat: new.edge_line(edge)?.at(0.5) }, true);
        let panel = old.panel(at.panel)?;
        let each = (0..panel.edges.len()).map(|index| (panel.edge_line(index).nearest(at.flat), panel.edges[index].id));
        let ((along, _), id) = each.filter(|own| own.0.1 < ON_THE_EDGE).min_by(|a, b| a.0.1.total_cmp(&b.0.1))?;
        Some((along, EdgeRef(at.panel, id), edge))
    };
    let (mut all, mut parts): (Vec<_>, BTreeMap<_, Vec<_>>) =
        (new.edges().filter(|edge| moves.touches(edge.0)).filter_map(origin).collect(), BTreeMap::new());
    all.sort_by(|a, b| a.0.total_cmp(&b.0));
    all.into_iter().for_each(|(_, old, new)| parts.entry(old).or_default().push(new));
    parts
}

fn turned(degrees: f32, by: f32) -> f32 {
    if by.abs() < 0.01 { degrees } else { (degrees + by + 180.0).rem_euclid(360.0) - 180.0 }
}

fn moved(trim: &Trim, new: &Pattern, moves: &Moves) -> Trim {
    let mut own = trim.clone();
    match &mut own.arrangement {
        Arrangement::Once(at) => {
            own.angle_degrees = turned(own.angle_degrees, moves.forwards(*at).1);
            *at = moves.forwards(*at).0;
        }
        Arrangement::Along { route: Route::Drawn { points, .. }, .. } => {
            points.iter_mut().for_each(|at| *at = moves.forwards(*at).0)
        }
        Arrangement::Along { .. } => {}
        Arrangement::Scatter(scatter) => match &mut scatter.region {
            Region::Panels(panels) => *panels = moves.heirs(panels),
            // The outline moves as one with its middle, and runs on across the new seams.
            Region::Inside { panel, outline } => {
                let middle = polygon::label_point(outline);
                let (to, degrees) = moves.forwards(PanelPoint { panel: *panel, flat: middle });
                outline
                    .iter_mut()
                    .for_each(|at| *at = to.flat + Vec2::from_angle(degrees.to_radians()).rotate(*at - middle));
                *panel = to.panel;
            }
            // A dab that is cut through is kept on each part.
            Region::Brushed(dabs) => {
                let on_parts = |&Dab(panel, centre, radius): &Dab| {
                    let rim = (0..8_u8).map(|step| radius * Vec2::from_angle(0.785 * f32::from(step)));
                    let mut parts = BTreeMap::new();
                    for offset in [Vec2::ZERO].into_iter().chain(rim) {
                        let (to, degrees) = moves.forwards(PanelPoint { panel, flat: centre + offset });
                        parts.entry(to.panel).or_insert(Dab(
                            to.panel,
                            to.flat - Vec2::from_angle(degrees.to_radians()).rotate(offset),
                            radius,
                        ));
                    }
                    parts.into_values().filter(|dab| new.panel(dab.0).is_some())
                };
                *dabs = dabs.iter().flat_map(on_parts).collect();
            }
        },
    }
    own
}

fn prints(garment: &Garment, moves: &Moves) -> Vec<Print> {
    let on_parts = |print: &Print| {
        let (at, degrees) = moves.forwards(print.at);
        let own = Print {
            at,
            angle_degrees: turned(print.angle_degrees, if print.layout == Layout::Placed { degrees } else { 0.0 }),
            ..print.clone()
        };
        let panels =
            if print.layout == Layout::RepeatOnPanel { moves.heirs(&[print.at.panel]) } else { vec![at.panel] };
        panels.into_iter().map(move |panel| Print { at: PanelPoint { panel, ..at }, ..own.clone() })
    };
    garment.prints.iter().flat_map(on_parts).collect()
}

fn paint(garment: &Garment, new: &mut Garment, panel: &Panel, moves: &Moves) {
    let kinds: std::collections::BTreeSet<_> =
        garment.maps.keys().filter(|key| moves.heirs(&[key.1]).contains(&panel.id)).map(|key| key.0).collect();
    for kind in kinds {
        let mut map = PaintMap::blank(polygon::bounds(&panel.outline()));
        for cell in map.cells((Vec2::splat(-100.0), Vec2::splat(100.0))) {
            let before = moves.backwards(PanelPoint { panel: panel.id, flat: map.place(cell) }, false);
            let value = garment.maps.get(&(kind, before.panel)).map_or(Vec2::ZERO, |old| old.at(before.flat));
            // The angle of a wrinkle's vector is twice that of its ridges.
            let is_turned = kind == crate::scene::MapKind::Wrinkles && value != Vec2::ZERO;
            map.set(
                cell,
                if is_turned {
                    Vec2::from_angle(2.0 * moves.forwards(before).1.to_radians()).rotate(value)
                } else {
                    value
                },
            );
        }
        new.maps.remove(&(kind, panel.id));
        new.maps.extend((!map.is_blank()).then(|| ((kind, panel.id), Arc::new(map))));
    }
}

/// Returns the garment with `pattern` in place of its own, and no longer linked to a block.
pub(crate) fn carried(garment: &Garment, pattern: Pattern, moves: &Moves) -> Result<Garment> {
    pattern.validate()?;
    let (old, mut new) =
        (&*garment.pattern, Garment { block: None, drape: None, prints: prints(garment, moves), ..garment.clone() });
    new.pins.iter_mut().for_each(|pin| pin.at = moves.forwards(pin.at).0);
    let known = parts(old, &pattern, moves);
    let parts = |edge: EdgeRef| {
        if moves.touches(edge.0) {
            known.get(&edge).cloned().unwrap_or_default()
        } else {
            redraft::parts(edge, old, &pattern)
        }
    };
    new.trims = garment
        .trims
        .iter()
        .filter_map(|trim| followed(&Arc::new(moved(trim, &pattern, moves)), old, &pattern, parts))
        .collect();
    for panel in pattern.panels.iter().filter(|panel| moves.touches(panel.id)) {
        paint(garment, &mut new, panel, moves);
        let middle = polygon::label_point(&panel.outline());
        let Some(source) = old
            .panel(moves.backwards(PanelPoint { panel: panel.id, flat: middle }, false).panel)
            .filter(|_| old.panel(panel.id).is_none())
        else {
            continue;
        };
        new.panel_fabrics.extend(garment.panel_fabrics.get(&source.id).map(|fabric| (panel.id, fabric.clone())));
        let away = APART * (panel.centre() - source.centre()).normalize_or(Vec2::X);
        new.table.extend(garment.table.get(&source.id).map(|offset| (panel.id, offset + away)));
    }
    drop_orphans(&mut new, &pattern);
    if let Some(drape) = &garment.drape {
        let mesh = Arc::new(triangulate(&pattern, drape.mesh.spacing_mm)?);
        let (carried, gap) = transfer_across(drape, mesh, |index, flat| {
            moves.backwards(PanelPoint { panel: pattern.panels[index].id, flat }, true)
        });
        new.drape = (gap < WIDEST_GAP).then(|| Arc::new(carried));
    }
    Ok(Garment { pattern: Arc::new(pattern), ..new })
}
