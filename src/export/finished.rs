//! A garment's finished measurements. A girth is located on the drape but measured on the flat pattern, so stretch does
//! not affect it.

use crate::geometry::mesh::{Bounds, Edges, pick};
use crate::geometry::sets::DisjointSets;
use crate::mannequin::Landmarks;
use crate::scene::{Body, Drape, Garment};
use glam::Vec3;
use std::collections::{BTreeMap, HashMap};

/// Joins line segments into loops. Each segment has a key for each end, its length on the flat pattern and a position
/// in world space. Returns each loop's length and bounding box.
fn loops(pieces: impl Iterator<Item = ([[u32; 2]; 2], f32, Vec3)>) -> Vec<(f32, Bounds)> {
    let (pieces, mut numbers): (Vec<_>, _) = (pieces.collect(), HashMap::new());
    let mut sets = DisjointSets::new(2 * pieces.len());
    for (ends, ..) in &pieces {
        let [a, b] = ends.map(|end| {
            let next = numbers.len() as u32;
            *numbers.entry(end).or_insert(next)
        });
        sets.join(a, b);
    }
    let mut found = BTreeMap::new();
    for (ends, length, place) in pieces {
        let sum = found.entry(sets.find(numbers[&ends[0]])).or_insert((0.0, Bounds::EMPTY));
        *sum = (sum.0 + length, sum.1.union(Bounds::of([place])));
    }
    found.into_values().collect()
}

/// The total flat length of the loops in which the plane at height `y` cuts the drape around the trunk. `half_width` is
/// half the shoulder width.
fn girth(drape: &Drape, y: f32, half_width: f32) -> f32 {
    let mesh = &drape.mesh;
    let cut = |&triangle: &[u32; 3]| {
        let (vertices, flat) = (pick(&mesh.vertex_of, triangle), mesh.rest(triangle));
        let corners = pick(&drape.positions, vertices);
        let mut met = [(0, 1), (1, 2), (2, 0)]
            .into_iter()
            .filter(|&(a, b)| (corners[a].y > y) != (corners[b].y > y))
            .map(|(a, b)| {
                let share = (y - corners[a].y) / (corners[b].y - corners[a].y);
                ([vertices[a].min(vertices[b]), vertices[a].max(vertices[b])], flat[a].lerp(flat[b], share))
            });
        let (from, to) = (met.next()?, met.next()?);
        Some(([from.0, to.0], from.1.distance(to.1), corners[0]))
    };
    let around = loops(mesh.triangles.iter().filter_map(cut))
        .into_iter()
        .filter(|(_, bounds)| bounds.centre().x.abs() < half_width);
    // A wide, flat loop includes the sleeves, so it is not a girth. NaN makes the caller discard the result.
    around
        .map(|(length, bounds)| {
            if bounds.max.x > 2.2 * half_width && bounds.size().z < 0.45 * bounds.size().x { f32::NAN } else { length }
        })
        .sum()
}

/// Returns each measurement's name and its length in metres. Chest, waist and hip are given only if the body is in its
/// rest pose.
pub(super) fn measurements(garment: &Garment, body: Option<&Body>) -> Vec<(&'static str, f32)> {
    let Some(drape) = garment.drape.as_deref() else { return Vec::new() };
    let (mesh, whole, figure) = (&drape.mesh, Bounds::of(drape.positions.iter().copied()), Landmarks::of_body(body));
    let mut found = vec![("Length, as worn", whole.size().y)];
    let half_width = figure.measurements.shoulder / 2.0;
    if body.is_some_and(|body| body.pose.is_rest()) {
        // A garment's waist is seldom exactly at the body's, so take the smallest girth within a few centimetres.
        let waist = (-3..=4).map(|step| girth(drape, figure.waist_y + 0.01 * step as f32, half_width));
        let waist = waist.filter(|&girth| girth > 0.9 * figure.measurements.waist).reduce(f32::min).unwrap_or(0.0);
        let [chest, hip] =
            [figure.bust_y.midpoint(figure.underbust_y), figure.hip_y].map(|y| girth(drape, y, half_width));
        found.extend(
            [("Chest", chest), ("Waist", waist), ("Hip", hip)]
                .into_iter()
                .filter(|girth| girth.1 > 0.6 * figure.measurements.waist),
        );
    }
    let edges = Edges::of(&mesh.sewn_triangles());
    let hems = edges.border().map(|side| {
        let triangle = mesh.triangles[side.triangle as usize];
        let ([a, b, _], [from, to, _]) =
            (side.corners(pick(&mesh.vertex_of, triangle)), side.corners(mesh.rest(triangle)));
        ([[a; 2], [b; 2]], from.distance(to), drape.positions[a as usize])
    });
    for (length, bounds) in loops(hems).into_iter().filter(|(length, _)| *length > 0.1) {
        let (middle, is_top) =
            (bounds.centre(), bounds.max.y > whole.max.y - 0.05 && bounds.centre().x.abs() < 0.3 * half_width);
        let name = match () {
            () if bounds.size().y > 0.7 * whole.size().y => "Free edge, all round",
            () if is_top => {
                if middle.y > figure.bust_y {
                    "Neck opening"
                } else {
                    "Top edge"
                }
            }
            () if middle.x.abs() < 0.3 * half_width => "Hem",
            () if middle.y < figure.measurements.inseam && middle.x.abs() < 1.5 * half_width => "Leg opening",
            () => "Arm opening",
        };
        found.extend(found.iter().all(|known| known.0 != name).then_some((name, length)));
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pattern::{arrange::placed, blocks::tube, triangulate::triangulate};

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
        assert!((girth(&drape, 1.03, 0.19) - 0.9).abs() < 1e-4);
        let found = measurements(
            &Garment { drape: Some(drape.into()), ..Garment::new("tube", pattern, Default::default()) },
            None,
        );
        assert!(found.iter().any(|&(name, length)| name == "Hem" && (length - 0.9).abs() < 1e-4), "{found:?}");
    }
}
