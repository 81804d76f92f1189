//! Finds the shapes in an avatar's file that are no part of the figure, such as a floor, a default cube or the controls
//! of a rig.

use super::stance;
use crate::geometry::mesh::{Bounds, Edges, TriMesh, pick};
use crate::geometry::sets::DisjointSets;
use crate::scene::{Rig, Up};

/// Parts that are nearer than this share of the figure's size belong together.
const GAP: f32 = 0.03;
/// No convex part of a body is as large as this share of its height in two directions.
const BULKY: f32 = 0.4;
/// Vertices within this share of the mesh's size count as one, since a seam may be open by a rounding error.
const ROUNDING: f32 = 1e-5;
/// A mesh in more separate groups than this is left as it is.
const MAX_GROUPS: usize = 64;

/// Some triangles of the mesh.
struct Part {
    triangles: Vec<usize>,
    bounds: Bounds,
}

/// Removes loose shapes, if what is left is a figure. Returns whether it did.
pub(super) fn remove(mesh: &mut TriMesh, rig: Option<&mut Rig>) -> bool {
    let cell = ROUNDING * mesh.bounds().size().max_element();
    let positions = mesh.positions.iter().map(|&position| (position / cell).round() + 0.0).collect();
    let welds = TriMesh { positions, triangles: Vec::new() }.welds();
    let mut parts = connected_parts(mesh, &welds);
    if parts.len() == 1 {
        return false;
    }
    let is_simple: Vec<bool> = parts.iter().map(|part| is_a_convex_solid_or_sheet(mesh, &welds, part)).collect();
    // The largest part that is not convex gives the scale. A figure that is built of convex parts alone has none.
    let shaped = parts.iter().zip(&is_simple).filter(|(_, is_simple)| !**is_simple).map(|(part, _)| part.bounds);
    let size = shaped.clone().map(|bounds| bounds.size().max_element()).reduce(f32::max);
    let whole = shaped.fold(Bounds::EMPTY, Bounds::union);
    let mut is_simple = is_simple.into_iter();
    parts.retain(|part| {
        let mut sides = part.bounds.size().to_array();
        sides.sort_by(f32::total_cmp);
        let is_bulky = size.is_some_and(|size| sides[1] > BULKY * size) && whole.union(part.bounds) != whole;
        !(is_simple.next() == Some(true) && is_bulky)
    });
    let mut groups = grouped(parts, GAP * size.unwrap_or(mesh.bounds().size().max_element())).unwrap_or_default();
    groups.sort_by_key(|group| std::cmp::Reverse(group.triangles.len()));
    let mut candidates =
        groups.into_iter().filter(|group| group.triangles.len() < mesh.triangles.len()).map(|group| only(mesh, group));
    let is_a_figure =
        |(own, _): &(TriMesh, _)| Up::ALL.into_iter().any(|up| stance::is_a_figure(own, stance::upright(own, up)));
    let Some((figure, vertices)) = candidates.find(is_a_figure) else { return false };
    *mesh = figure;
    if let Some(rig) = rig {
        rig.weights = vertices.into_iter().map(|vertex| rig.weights[vertex as usize]).collect();
    }
    true
}

/// The largest come first.
fn connected_parts(mesh: &TriMesh, welds: &[u32]) -> Vec<Part> {
    let mut sets = DisjointSets::new(welds.len());
    for [a, b, c] in mesh.triangles.iter().map(|&triangle| pick(welds, triangle)) {
        sets.join(a, b);
        sets.join(a, c);
    }
    let (labels, count) = sets.labels();
    let mut parts: Vec<Part> = (0..count).map(|_| Part { triangles: Vec::new(), bounds: Bounds::EMPTY }).collect();
    for (index, triangle) in mesh.triangles.iter().enumerate() {
        let part = &mut parts[labels[welds[triangle[0] as usize] as usize] as usize];
        part.triangles.push(index);
        part.bounds = part.bounds.union(Bounds::of(mesh.corners(index)));
    }
    parts.retain(|part| !part.triangles.is_empty());
    parts.sort_by(|a, b| b.bounds.size().max_element().total_cmp(&a.bounds.size().max_element()));
    parts
}

/// A flared skirt is convex too, but it is neither closed nor flat.
fn is_a_convex_solid_or_sheet(mesh: &TriMesh, welds: &[u32], part: &Part) -> bool {
    let tolerance = 0.01 * part.bounds.size().max_element();
    let sample =
        || part.triangles.iter().step_by(part.triangles.len().div_ceil(100)).map(|&triangle| mesh.corners(triangle));
    let mut is_flat = true;
    for [a, b, c] in sample() {
        let normal = (b - a).cross(c - a).normalize_or_zero();
        let [above, below] =
            [1.0, -1.0].map(|side| sample().flatten().any(|point| side * normal.dot(point - a) > tolerance));
        if above && below {
            return false;
        }
        is_flat &= !above && !below;
    }
    let welded = part.triangles.iter().map(|&triangle| pick(welds, mesh.triangles[triangle]));
    let edges = Edges::of(&welded.collect::<Vec<_>>());
    // A solid may have a small hole, so only an opening as wide as a hem counts.
    let open = edges.border().map(|side| pick(&mesh.positions, side.ends)).map(|[a, b]| a.distance(b)).sum::<f32>();
    is_flat || open < part.bounds.size().max_element()
}

/// Merges parts whose boxes come within `gap` of each other.
fn grouped(parts: Vec<Part>, gap: f32) -> Option<Vec<Part>> {
    let mut groups: Vec<Part> = Vec::new();
    for mut part in parts {
        let touches = |a: Bounds, b: Bounds| (a.min - b.max).max(b.min - a.max).max_element() < gap;
        while let Some(near) = groups.iter().position(|group| touches(group.bounds, part.bounds)) {
            let mut group = groups.swap_remove(near);
            group.triangles.append(&mut part.triangles);
            part = Part { bounds: group.bounds.union(part.bounds), ..group };
        }
        groups.push(part);
        (groups.len() <= MAX_GROUPS).then_some(())?;
    }
    Some(groups)
}

/// The mesh of one group, and the old index of each of its vertices.
fn only(mesh: &TriMesh, mut group: Part) -> (TriMesh, Vec<u32>) {
    group.triangles.sort_unstable();
    let mut vertices: Vec<u32> = group.triangles.iter().flat_map(|&triangle| mesh.triangles[triangle]).collect();
    vertices.sort_unstable();
    vertices.dedup();
    let renumbered =
        |&triangle: &usize| mesh.triangles[triangle].map(|old| vertices.partition_point(|&other| other < old) as u32);
    let positions = vertices.iter().map(|&vertex| mesh.positions[vertex as usize]).collect();
    (TriMesh { positions, triangles: group.triangles.iter().map(renumbered).collect() }, vertices)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::solid::Solid;
    use crate::mannequin::Preset;
    use glam::{Vec3, vec3};

    #[test]
    fn shapes_beside_around_and_under_a_figure_go_and_a_bun_on_its_head_stays() {
        let figure = Preset::USUAL.body().unwrap().rest;
        let cases = [
            (Solid::Sphere { radius: 0.1 }, vec3(1.5, 0.5, 0.0), true),
            (Solid::Sphere { radius: 1.0 }, Vec3::ZERO, true),
            (Solid::Box { size: vec3(4.0, 0.02, 4.0) }, Vec3::Y * -0.01, true),
            (Solid::Sphere { radius: 0.05 }, Vec3::Y * 1.7, false),
        ];
        for (solid, centre, is_loose) in cases {
            let (mut mesh, shape) = (TriMesh::clone(&figure), solid.mesh(centre));
            mesh.triangles.extend(
                shape.triangles.iter().map(|triangle| triangle.map(|vertex| vertex + figure.positions.len() as u32)),
            );
            mesh.positions.extend(shape.positions);
            assert_eq!(remove(&mut mesh, None), is_loose, "{centre}");
            assert_eq!(mesh == *figure, is_loose, "{centre}");
        }
    }
}
