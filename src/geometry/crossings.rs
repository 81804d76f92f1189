//! Finds where a triangle mesh passes through itself.

use super::mesh::{Edges, TriMesh, pick};
use super::tree::Tree;
use glam::Vec3;
use rayon::prelude::*;

impl TriMesh {
    /// One place for each edge that passes through a triangle with which it shares no position.
    pub fn crossings(&self) -> Vec<Vec3> {
        let welds = self.welds();
        let triangles: Vec<[u32; 3]> = self.triangles.iter().map(|&triangle| pick(&welds, triangle)).collect();
        let tree = Tree::new(&self.positions, &triangles, 0..triangles.len());
        let edges: Vec<[u32; 2]> = Edges::of(&triangles).iter().map(|sides| sides[0].ends).collect();
        let crossing = |ends: &[u32; 2]| {
            let ([from, to], mut found) = (pick(&self.positions, *ends), None);
            tree.crossings(from, to - from, |crossing| {
                let corners = triangles[crossing.triangle];
                if !ends.iter().any(|end| corners.contains(end))
                    && passes_through([from, to], pick(&self.positions, corners))
                {
                    found = Some(from.lerp(to, crossing.along));
                }
            });
            found
        };
        edges.par_iter().filter_map(crossing).collect()
    }
}

/// Confirms a hit in double precision. An edge that lies in a triangle's plane can seem to hit it in single precision.
fn passes_through(edge: [Vec3; 2], triangle: [Vec3; 3]) -> bool {
    let ([from, to], [a, b, c]) = (edge.map(Vec3::as_dvec3), triangle.map(Vec3::as_dvec3));
    let normal = (b - a).cross(c - a);
    let turns = [(a, b), (b, c), (c, a)].map(|(start, end)| (start - from).cross(end - from).dot(to - from));
    (from - a).dot(normal) * (to - a).dot(normal) < 0.0
        && (turns.iter().all(|&turn| turn > 0.0) || turns.iter().all(|&turn| turn < 0.0))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::solid::Solid;

    #[test]
    fn two_balls_cross_on_the_circle_where_they_meet_and_one_does_not_cross_itself() {
        let mut mesh = Solid::Sphere { radius: 1.0 }.mesh(Vec3::ZERO);
        assert_eq!(mesh.crossings(), []);
        let centre = Vec3::new(0.9, 0.7, 0.4);
        let (other, first) = (Solid::Sphere { radius: 1.0 }.mesh(centre), mesh.positions.len() as u32);
        mesh.positions.extend(other.positions);
        mesh.triangles.extend(other.triangles.iter().map(|triangle| triangle.map(|vertex| first + vertex)));
        let places = mesh.crossings();
        assert!(places.len() > 50);
        assert!(places.iter().all(|at| (at.length() - 1.0).abs() < 0.01 && (at.distance(centre) - 1.0).abs() < 0.01));
    }
}
