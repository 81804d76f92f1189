//! A garment's finished measurements. A girth is located on the drape but measured on the flat pattern, so stretch does
//! not affect it.

use crate::geometry::mesh::{Bounds, pick};
use crate::mannequin::Landmarks;
use crate::pattern::{roles, route::next_free, sheets};
use crate::scene::{Body, Drape, EdgeRef, EdgeRole, Garment, Panel, PanelId, Pattern, Role};
use std::collections::BTreeSet;

/// The flat length of the line in which the plane at height `y` cuts some triangles of the drape.
fn girth(drape: &Drape, triangles: &[[u32; 3]], y: f32) -> f32 {
    let cut = |&triangle: &[u32; 3]| {
        let (corners, flat) =
            (pick(&drape.positions, pick(&drape.mesh.vertex_of, triangle)), drape.mesh.rest(triangle));
        let crossed = [(0, 1), (1, 2), (2, 0)].into_iter().filter(|&(a, b)| (corners[a].y > y) != (corners[b].y > y));
        let mut met = crossed.map(|(a, b)| flat[a].lerp(flat[b], (y - corners[a].y) / (corners[b].y - corners[a].y)));
        Some(met.next()?.distance(met.next()?))
    };
    triangles.iter().filter_map(cut).sum()
}

/// What the opening that an edge is on is called.
fn opening_name(known: &Pattern, edge: EdgeRef) -> &'static str {
    let role = known.panel(edge.0).and_then(|panel| panel.role).unwrap_or(Role::Other);
    match known.edge_role(edge) {
        EdgeRole::Opening => "Free edge, all round",
        EdgeRole::Neck => "Neck opening",
        _ if matches!(role, Role::Collar | Role::Hood) => "Neck opening",
        EdgeRole::Armhole => "Arm opening",
        _ if role.is_on_an_arm() => "Arm opening",
        EdgeRole::Waist => "Top edge",
        _ if role == Role::Leg => "Leg opening",
        _ => "Hem",
    }
}

/// Returns each measurement's name and its length in metres. Chest, waist and hip are given only if the body is in its
/// rest pose. Only the shell is measured, and girths leave out its sleeves.
pub(super) fn measurements(garment: &Garment, body: Option<&Body>) -> Vec<(&'static str, f32)> {
    let Some(drape) = garment.drape.as_deref() else { return Vec::new() };
    let (mesh, whole, figure) = (&drape.mesh, Bounds::of(drape.positions.iter().copied()), Landmarks::of_body(body));
    let (known, orders) = (roles::completed(&garment.pattern, &figure), sheets::orders(&garment.pattern));
    let shell: Vec<&Panel> =
        known.panels.iter().zip(orders).filter(|&(_, ply)| ply == 0).map(|(panel, _)| panel).collect();
    let mut found = vec![("Length, as worn", whole.size().y)];
    if body.is_some_and(|body| body.pose.is_rest()) {
        let is_trunk =
            |id: PanelId| shell.iter().any(|panel| panel.id == id && !panel.role.is_some_and(Role::is_on_an_arm));
        let spans = mesh.panels.iter().filter(|span| is_trunk(span.id));
        let trunk: Vec<[u32; 3]> = spans.flat_map(|span| &mesh.triangles[span.triangles.clone()]).copied().collect();
        // A garment's waist is seldom exactly at the body's, so take the smallest girth within a few centimetres.
        let waist = (-3..=4).map(|step| girth(drape, &trunk, figure.waist_y + 0.01 * step as f32));
        let waist = waist.filter(|&girth| girth > 0.9 * figure.measurements.waist).reduce(f32::min).unwrap_or(0.0);
        let [chest, hip] = [figure.bust_y.midpoint(figure.underbust_y), figure.hip_y].map(|y| girth(drape, &trunk, y));
        let girths = [("Chest", chest), ("Waist", waist), ("Hip", hip)];
        found.extend(girths.into_iter().filter(|girth| girth.1 > 0.6 * figure.measurements.waist));
    }
    let is_free = |edge: EdgeRef| known.weld_at(edge).is_none() && shell.iter().any(|panel| panel.id == edge.0);
    let free: Vec<EdgeRef> = known.edges().filter(|&edge| is_free(edge)).collect();
    let mut seen = BTreeSet::new();
    for first in free {
        let round = std::iter::successors(Some(first), |&edge| next_free(&known, edge, true));
        let edges: Vec<EdgeRef> = round.take_while(|&edge| seen.insert(edge)).collect();
        let length = |edge: &EdgeRef| known.edge_line(*edge).map_or(0.0, |line| line.length());
        let rank = |edge: &&EdgeRef| (known.edge_role(**edge) == EdgeRole::Opening, (1e4 * length(edge)) as u32);
        if let Some(name) = edges.iter().max_by_key(rank).map(|&edge| opening_name(&known, edge)) {
            let length: f32 = edges.iter().map(length).sum();
            found.extend((length > 0.1 && found.iter().all(|known| known.0 != name)).then_some((name, length)));
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pattern::{arrange::placed, blocks::tube, triangulate::triangulate};
    use glam::Vec3;

    #[test]
    fn a_stretched_tube_has_the_girth_of_its_pattern() {
        let (pattern, mut positions) = (tube(glam::vec2(0.45, 0.4)), Vec::new());
        let mesh = std::sync::Arc::new(triangulate(&pattern, 20.0).unwrap());
        positions.resize(mesh.vertex_count(), Vec3::ZERO);
        mesh.vertex_of
            .iter()
            .zip(placed(&pattern, &mesh).positions)
            .for_each(|(&vertex, at)| positions[vertex as usize] = 1.2 * at + Vec3::Y);
        let drape = Drape { mesh, positions, settled: true };
        assert!((girth(&drape, &drape.mesh.triangles, 1.03) - 0.9).abs() < 1e-4);
        let found = measurements(
            &Garment { drape: Some(drape.into()), ..Garment::new("tube", pattern, Default::default()) },
            None,
        );
        assert!(found.iter().any(|&(name, length)| name == "Hem" && (length - 0.9).abs() < 1e-4), "{found:?}");
    }
}
