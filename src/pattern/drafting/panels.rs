//! Whole panels: adding, removing, mirroring, unfolding and turning them.

use super::moves::{Move, Moves, rename_edges};
use super::outline::{fresh_id, require_panel};
use super::{Rim, follow, follow_outline};
use crate::error::{Result, ensure};
use crate::geometry::curve::Curve;
use crate::geometry::polygon::{self, reflected};
use crate::scene::{Edge, EdgeId, EdgeRef, Elastic, Fold, Notch, Panel, PanelId, Pattern, Placement, Seam};
use glam::{Affine2, Quat, Vec2};

/// A panel's y axis, as a line to reflect in.
pub(crate) const UPRIGHT: [Vec2; 2] = [Vec2::ZERO, Vec2::Y];

/// A panel with straight edges through the points, which may run clockwise or anticlockwise.
pub(crate) fn through(points: &[Vec2]) -> Panel {
    let mut points = points.to_vec();
    if polygon::signed_area(&points) < 0.0 {
        points.reverse();
    }
    let edges = (0..).zip(points).map(|(id, start)| Edge::new(id, start, Curve::Line));
    Panel::new(PanelId(0), "panel".to_owned(), Placement::default(), edges.collect())
}

/// Adds a panel under an id and a name that no other panel has.
pub(crate) fn add(pattern: &mut Pattern, panel: Panel) -> PanelId {
    let drawn = pattern.panels.iter().filter(|other| pattern.detail_of(other.id).is_none());
    let next = drawn.map(|other| other.id.0.saturating_add(1)).max().unwrap_or(0);
    let id = (next..u32::MAX).map(PanelId).find(|&id| pattern.detail_of(id).is_none()).unwrap_or(PanelId(next));
    add_as(pattern, Panel { id, ..panel })
}

/// Adds a panel under its own id, and under a name that no other panel has.
pub(crate) fn add_as(pattern: &mut Pattern, panel: Panel) -> PanelId {
    let (id, name) = (panel.id, free_name(pattern, &panel.name));
    pattern.panels.push(Panel { name, ..panel });
    id
}

/// The name, with a number after it if a panel has it already.
pub(crate) fn free_name(pattern: &Pattern, name: &str) -> String {
    let numbered = (2..).map(|number| format!("{name} {number}"));
    let is_free = |name: &String| pattern.panels.iter().all(|other| !other.name.eq_ignore_ascii_case(name));
    [name.to_owned()].into_iter().chain(numbered).find(is_free).unwrap_or_default()
}

/// Links two panels as twins if each is the other's mirror image, edge for edge.
pub(crate) fn link(pattern: &mut Pattern, id: PanelId, other: PanelId) {
    let Some((image, panel)) = pattern.panel(id).map(mirrored).zip(pattern.panel(other)) else { return };
    let name = |edge: &Edge| {
        let found = image.edges.iter().find(|own| own.start.distance(edge.start) < 0.0005)?;
        Some((EdgeRef(other, edge.id), EdgeRef(other, found.id)))
    };
    let Some(names) = panel.edges.iter().map(name).collect::<Option<std::collections::BTreeMap<_, _>>>() else {
        return;
    };
    if id != other
        && names.values().collect::<std::collections::BTreeSet<_>>().len() == image.edges.len()
        && names.len() == image.edges.len()
    {
        rename_edges(pattern, &names);
        pattern.panel_mut(id).into_iter().for_each(|panel| panel.markings.twin = Some(other));
        follow(pattern, id);
    }
}

pub(crate) fn remove(pattern: &mut Pattern, id: PanelId) {
    unlink(pattern, id);
    // A detail is whole or not there at all.
    let owner = pattern.details.extract_if(.., |detail| detail.owns(id)).next();
    pattern.panels.retain(|panel| panel.id != id && owner.as_ref().is_none_or(|detail| !detail.owns(panel.id)));
    follow(pattern, id);
}

pub(crate) fn unlink(pattern: &mut Pattern, id: PanelId) {
    for panel in pattern.panels.iter_mut().filter(|panel| panel.id == id || panel.markings.twin == Some(id)) {
        panel.markings.twin = None;
    }
}

/// The panel reflected in a line. Its edges keep their ids, but are reversed so that the outline stays anticlockwise.
pub(crate) fn reflection(panel: &Panel, axis: [Vec2; 2]) -> Panel {
    let (mut image, count) = (panel.clone(), panel.edges.len());
    for (index, edge) in image.edges.iter_mut().enumerate() {
        let end = panel.edges[(index + 1) % count];
        *edge = Edge {
            id: edge.id,
            start: reflected(end.start, axis),
            curve: edge.curve.mirrored().reversed(),
            role: edge.role,
            allowance: edge.allowance,
            corner: edge.corner,
            ..end
        };
    }
    image.edges.reverse();
    let markings = &mut image.markings;
    markings
        .lines
        .iter_mut()
        .flat_map(|line| &mut line.points)
        .chain(&mut markings.cut)
        .for_each(|point| *point = reflected(*point, axis));
    markings.cut.reverse();
    markings.notches.iter_mut().for_each(|notch| notch.1 = 1.0 - notch.1);
    image
}

/// The panel reflected in its own y axis, and placed on the figure's other side.
pub(crate) fn mirrored(panel: &Panel) -> Panel {
    let Placement { translation, rotation: turn, curl } = panel.placement;
    let rotation = Quat::from_xyzw(turn.x, -turn.y, -turn.z, turn.w);
    let placement = Placement { translation: translation.with_x(-translation.x), rotation, curl };
    Panel { placement, grain_degrees: 0.0 - panel.grain_degrees, ..reflection(panel, UPRIGHT) }
}

fn reflected_folds(pattern: &Pattern, from: PanelId, to: PanelId, axis: [Vec2; 2]) -> Vec<Fold> {
    let own = pattern.folds.iter().filter(|fold| fold.panel == from);
    own.map(|fold| fold.reflected(to, axis)).collect()
}

pub(super) fn copy_folds(pattern: &mut Pattern, from: PanelId, to: PanelId) {
    let images = reflected_folds(pattern, from, to, UPRIGHT);
    pattern.folds.retain(|fold| fold.panel != to);
    pattern.folds.extend(images);
}

/// Copies a panel's darts and elastics onto the edges that `other` gives for its own.
fn copy_sewing(pattern: &mut Pattern, id: PanelId, other: impl Fn(EdgeId) -> EdgeRef) {
    let darts = pattern.seams.iter().filter(|seam| seam.edges.iter().all(|edge| edge.0 == id));
    let darts: Vec<_> = darts.map(|seam| Seam { edges: seam.edges.map(|edge| other(edge.1)), ..*seam }).collect();
    let elastics = pattern.elastics.iter().filter(|elastic| elastic.edge.0 == id);
    let elastics: Vec<_> = elastics.map(|elastic| Elastic { edge: other(elastic.edge.1), ..*elastic }).collect();
    pattern.seams.extend(darts);
    pattern.elastics.extend(elastics);
}

/// Adds a panel's mirror image, and links the two as twins.
pub(crate) fn pair(pattern: &mut Pattern, id: PanelId) -> Result<PanelId> {
    let panel = require_panel(pattern, id)?;
    ensure!(panel.markings.twin.is_none(), "{} has a mirror image already", panel.name);
    let image = mirrored(panel);
    let twin = add(pattern, image);
    require_panel(pattern, id)?.markings.twin = Some(twin);
    follow(pattern, id);
    copy_sewing(pattern, id, |edge| EdgeRef(twin, edge));
    Ok(twin)
}

/// Adds an unlinked copy of a panel, parked beside the figure.
pub(crate) fn copy(pattern: &mut Pattern, id: PanelId) -> Result<PanelId> {
    let mut panel = require_panel(pattern, id)?.clone();
    panel.markings.twin = None;
    let copy = add(pattern, panel);
    let folds: Vec<_> =
        pattern.folds.iter().filter(|fold| fold.panel == id).map(|fold| Fold { panel: copy, ..*fold }).collect();
    pattern.folds.extend(folds);
    copy_sewing(pattern, id, |edge| EdgeRef(copy, edge));
    crate::pattern::spots::park(pattern, &[copy]);
    Ok(copy)
}

/// Turns a panel face down, by reflecting it left to right about its centre.
pub(crate) fn flip(pattern: &mut Pattern, id: PanelId) -> Result<()> {
    let panel = require_panel(pattern, id)?;
    let axis = UPRIGHT.map(|end| end + panel.centre());
    *panel = Panel { grain_degrees: 0.0 - panel.grain_degrees, ..reflection(panel, axis) };
    let flipped: Vec<PanelId> = [id].into_iter().chain(panel.markings.twin).collect();
    let folds = reflected_folds(pattern, id, id, axis);
    pattern.folds.retain(|fold| fold.panel != id);
    pattern.folds.extend(folds);
    // Its seams to other panels would now be on the wrong side of it, so they are removed.
    pattern.seams.retain(|seam| flipped.contains(&seam.edges[0].0) == flipped.contains(&seam.edges[1].0));
    follow(pattern, id);
    Ok(())
}

/// Rotates a panel and its grain anticlockwise about its centre. One that is sewn to others stays where it is arranged.
pub(crate) fn turn(pattern: &mut Pattern, id: PanelId, degrees: f32, moves: &mut Moves) -> Result<()> {
    let is_sewn = pattern.seams.iter().any(|seam| (seam.edges[0].0 == id) != (seam.edges[1].0 == id));
    let panel = require_panel(pattern, id)?;
    let (centre, outline, radians) = (panel.centre(), panel.outline(), degrees.to_radians());
    let map = Affine2::from_angle_translation(radians, centre) * Affine2::from_translation(-centre);
    panel.edges.iter_mut().for_each(|edge| edge.start = map.transform_point2(edge.start));
    let cut = panel.markings.cut.iter().map(|&at| map.transform_point2(at)).collect();
    panel.grain_degrees = (panel.grain_degrees + degrees + 90.0).rem_euclid(180.0) - 90.0;
    if is_sewn {
        let old = crate::pattern::spots::anchored(panel.placement, -centre);
        let rotation = (old.rotation * Quat::from_rotation_z(-radians)).normalize();
        panel.placement = crate::pattern::spots::anchored(
            Placement { rotation, curl: old.curl * radians.cos().powi(2), ..old },
            centre,
        );
    }
    moves.push(pattern, vec![Move::new(id, &outline, id, map)], None);
    require_panel(pattern, id)?.markings.cut = cut;
    Ok(())
}

/// Makes a whole panel of a half that is cut on the fold. `fold` lists the indices of the edges on the fold, in order.
pub(crate) fn unfold(pattern: &mut Pattern, id: PanelId, fold: &[usize]) -> Result<()> {
    let panel = require_panel(pattern, id)?;
    let (count, rim, first_id) = (panel.edges.len(), Rim::of(panel), fresh_id(panel));
    let (after, stretch) = ((fold[fold.len() - 1] + 1) % count, rim.stretch(id, fold));
    let axis = [panel.edges[fold[0]].start, panel.edges[after].start];
    let is_on_axis = |point: &Vec2| polygon::distance_to_segment(*point, axis[0], axis[1]) < 0.002;
    ensure!(
        fold.len() < count && rim.points(stretch).iter().all(is_on_axis),
        "a panel unfolds only about a straight edge"
    );
    ensure!(panel.markings.twin.is_none(), "unlink {} from its mirror image first", panel.name);
    panel.edges.rotate_left(after);
    let other = |edge: EdgeId| EdgeId(first_id.saturating_add(edge.0));
    let image = reflection(panel, axis);
    panel.edges.truncate(count - fold.len());
    panel.edges.extend(image.edges[fold.len()..].iter().map(|edge| Edge { id: other(edge.id), ..*edge }));
    let rim = Rim::of(panel);
    [0, count - fold.len()].into_iter().for_each(|joint| panel.edges[joint].continues = rim.turn(joint).abs() < 0.35);
    panel.markings.notches.extend(image.markings.notches.iter().map(|notch| Notch(other(notch.0), notch.1)));
    image.markings.lines.into_iter().for_each(|line| panel.markings.add_line(line.kind, line.points));
    pattern.folds.extend(reflected_folds(pattern, id, id, axis));
    copy_sewing(pattern, id, |edge| EdgeRef(id, other(edge)));
    follow_outline(pattern, id);
    Ok(())
}
