//! Parts a garment into its sheets, one for each ply that hangs free, and puts their drapes together again.

use crate::geometry::sets::DisjointSets;
use crate::scene::{Drape, GarmentMesh, Link, PanelId, PanelSpan, Pattern, Role};
use std::collections::HashMap;
use std::sync::Arc;

/// For each panel, the number of the group of panels that are welded to each other.
pub(crate) fn welded_groups(pattern: &Pattern) -> Vec<u32> {
    let mut groups = DisjointSets::new(pattern.panels.len());
    for seam in pattern.seams.iter().filter(|seam| pattern.is_welded(seam)) {
        if let [Some((first, _)), Some((second, _))] = seam.edges.map(|edge| pattern.locate(edge)) {
            groups.join(first as u32, second as u32);
        }
    }
    groups.labels().0
}

/// Each panel's order among the plies. A group that is sewn down on the face of a panel of its own ply, as a pocket is,
/// counts as one further out.
pub(crate) fn orders(pattern: &Pattern) -> Vec<i8> {
    let (groups, mut orders) =
        (welded_groups(pattern), pattern.panels.iter().map(|panel| panel.ply).collect::<Vec<_>>());
    let index = |id: PanelId| pattern.panels.iter().position(|panel| panel.id == id);
    let sewn_down = pattern.line_seams.iter().map(|seam| [seam.edge.0, seam.panel]);
    for panels in sewn_down.chain(pattern.line_joins.iter().map(|join| join.panels)) {
        let [Some(over), Some(under)] = panels.map(index) else { continue };
        if groups[over] != groups[under] && orders[over] == orders[under] {
            let raised = orders[under].saturating_add(1);
            (0..orders.len()).filter(|&panel| groups[panel] == groups[over]).for_each(|panel| orders[panel] = raised);
        }
    }
    orders
}

/// The role by which a panel takes its place among the layers of an outfit. A belt or a pocket goes with the garment
/// that it is on. The pattern must have its roles.
pub(crate) fn layering_role(pattern: &Pattern, panel: usize) -> Role {
    let is_a_top = pattern.panels.iter().any(|panel| panel.role.is_some_and(Role::is_of_a_top));
    match pattern.panels[panel].role.unwrap_or(Role::Other) {
        Role::Band | Role::Other if is_a_top && orders(pattern)[panel] != 0 => Role::Front,
        role => role,
    }
}

/// The part of a pattern that has only some of its panels, with their seams, folds and elastics.
pub(crate) fn part(pattern: &Pattern, is_kept: impl Fn(PanelId) -> bool) -> Pattern {
    let mut part = pattern.clone();
    part.panels.retain(|panel| is_kept(panel.id));
    part.seams.retain(|seam| seam.edges.iter().all(|edge| is_kept(edge.0)));
    part.folds.retain(|fold| is_kept(fold.panel));
    part
}

/// A mesh that is made of the panels of other meshes.
pub(crate) struct Assembly {
    pub mesh: Arc<GarmentMesh>,
    /// For each vertex, the index of the mesh that it came from and its index there.
    pub sources: Vec<(usize, u32)>,
}

impl Assembly {
    /// Takes each of the pattern's panels from the first of the meshes that has it.
    pub fn new(pattern: &Pattern, meshes: &[&GarmentMesh]) -> Self {
        let mut whole = GarmentMesh { spacing_mm: meshes[0].spacing_mm, ..GarmentMesh::default() };
        let (mut numbers, mut sources, mut links) = (HashMap::new(), Vec::new(), Vec::new());
        for panel in &pattern.panels {
            let having = |(index, mesh): (usize, &&GarmentMesh)| {
                mesh.panels.iter().find(|span| span.id == panel.id).map(|span| (index, span.clone()))
            };
            let Some((index, span)) = meshes.iter().enumerate().find_map(having) else { continue };
            let (mesh, first) = (meshes[index], (whole.points.len(), whole.triangles.len()));
            let moved = |point: u32| point - span.points.start as u32 + first.0 as u32;
            whole.points.extend(&mesh.points[span.points.clone()]);
            whole.triangles.extend(mesh.triangles[span.triangles.clone()].iter().map(|own| own.map(moved)));
            for &vertex in &mesh.vertex_of[span.points.clone()] {
                whole.vertex_of.push(*numbers.entry((index, vertex)).or_insert_with(|| {
                    sources.push((index, vertex));
                    sources.len() as u32 - 1
                }));
            }
            let is_own = |ends: [u32; 2]| span.points.contains(&(ends[0] as usize));
            links.extend(mesh.links.iter().filter_map(|link| match *link {
                Link::Fold(ends, radians) => is_own(ends).then(|| Link::Fold(ends.map(moved), radians)),
                Link::Elastic(ends, share) => is_own(ends).then(|| Link::Elastic(ends.map(moved), share)),
            }));
            let (points, triangles) = (first.0..whole.points.len(), first.1..whole.triangles.len());
            whole.panels.push(PanelSpan { id: panel.id, points, triangles });
        }
        Self { mesh: Arc::new(GarmentMesh { links, ..whole }), sources }
    }

    /// `drapes` are on the meshes that it was made from.
    pub fn drape(&self, drapes: &[&Drape]) -> Drape {
        let positions = self.sources.iter().map(|&(drape, vertex)| drapes[drape].positions[vertex as usize]).collect();
        Drape { mesh: self.mesh.clone(), positions, settled: drapes.iter().all(|drape| drape.settled) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pattern::{blocks::basic_pattern, triangulate::triangulate};

    #[test]
    fn the_meshes_of_a_garments_plies_make_up_the_mesh_of_the_whole() {
        let mut jacket = basic_pattern("jacket");
        jacket.panels.iter_mut().filter(|panel| panel.name.contains("sleeve")).for_each(|sleeve| sleeve.ply = 1);
        let of_ply = |ply: i8| triangulate(&part(&jacket, |id| jacket.panel(id).unwrap().ply == ply), 20.0).unwrap();
        let whole = Assembly::new(&jacket, &[&of_ply(1), &of_ply(0)]);
        assert!(*whole.mesh == triangulate(&jacket, 20.0).unwrap());
    }
}
