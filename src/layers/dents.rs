//! Presses the skin in where cloth lies under it. The solver lets flesh give where cloth is pinched or very tight, and
//! the skin would otherwise be drawn through the cloth there.

use super::resolution::draped;
use crate::geometry::mesh::{Edges, TriMesh, pick};
use crate::geometry::tree::Tree;
use crate::scene::Scene;
use glam::Vec3;
use rayon::prelude::*;

/// The deepest dent in metres. Cloth that is further under the skin has gone wrong, and is not hidden.
const DEEPEST: f32 = 0.015;
/// The skin is kept this many metres under the cloth.
const GAP: f32 = 0.001;
/// The share of a dent that the vertices beside it take. The skin between two vertices would otherwise show.
const BESIDE: f32 = 0.7;

/// The body's mesh with its dents, or `None` if it has none.
pub(crate) fn dented(scene: &Scene) -> Option<TriMesh> {
    let body = &scene.body.as_ref()?.mesh;
    let tree_of = |positions: &[Vec3], triangles: &[[u32; 3]]| Tree::new(positions, triangles, 0..triangles.len());
    let cloth: Vec<Tree> =
        draped(scene).map(|(_, drape)| tree_of(&drape.positions, &drape.mesh.sewn_triangles())).collect();
    if cloth.is_empty() {
        return None;
    }
    let welds = body.welds();
    let welded = TriMesh {
        positions: body.positions.clone(),
        triangles: body.triangles.iter().map(|&triangle| pick(&welds, triangle)).collect(),
    };
    let (normals, skin) = (welded.normals(), tree_of(&welded.positions, &welded.triangles));
    let depth_at = |(&position, &normal): (&Vec3, &Vec3)| {
        // Cloth beyond the far side of a thin part, such as a finger, is not under this skin.
        let mut reach = DEEPEST;
        skin.crossings(position - GAP * normal, -DEEPEST * normal, |far| {
            if normals[welded.triangles[far.triangle][0] as usize].dot(normal) < 0.0 {
                reach = reach.min(far.along * DEEPEST / 2.0 + GAP);
            }
        });
        let mut depth = 0.0_f32;
        for tree in &cloth {
            tree.crossings(position + GAP * normal, -reach * normal, |met| depth = depth.max(met.along * reach));
        }
        depth
    };
    let own: Vec<f32> = body.positions.par_iter().zip(&normals).map(depth_at).collect();
    let mut depths = own.clone();
    for [a, b] in Edges::of(&welded.triangles).iter().map(|sides| sides[0].ends.map(|end| end as usize)) {
        depths[a] = depths[a].max(BESIDE * own[b]);
        depths[b] = depths[b].max(BESIDE * own[a]);
    }
    let pressed = |&weld: &u32| body.positions[weld as usize] - normals[weld as usize] * depths[weld as usize];
    let mesh = TriMesh { positions: welds.iter().map(pressed).collect(), triangles: body.triangles.clone() };
    (mesh != **body).then_some(mesh)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::solid::Solid;
    use crate::pattern::{arrange::placed, blocks::tube, triangulate::triangulate};
    use crate::scene::{Body, Garment};
    use std::f32::consts::PI;

    #[test]
    fn a_ball_is_dented_to_just_inside_a_tight_band_and_not_by_a_loose_one() {
        let in_band = |radius: f32| {
            let pattern = tube(glam::vec2(PI * radius, 0.04));
            let drape = placed(&pattern, &triangulate(&pattern, 4.0).unwrap());
            let band = Garment { drape: Some(drape.into()), ..Garment::new("band", pattern, Default::default()) };
            let ball = Body::new("ball", None, Solid::Sphere { radius: 0.1 }.mesh(Vec3::ZERO), None);
            dented(&Scene { garments: vec![band], ..Scene::new(Some(ball)) })
        };
        assert_eq!(in_band(0.103), None);
        let mesh = in_band(0.094).unwrap();
        // The band is not sewn, so it is open where its halves meet.
        let covered = mesh.positions.iter().filter(|at| at.y.abs() < 0.015 && at.z.abs() > 0.001);
        let under: Vec<f32> = covered.map(|at| at.with_y(0.0).length()).collect();
        assert!(!under.is_empty() && under.iter().all(|radius| (0.092..0.094).contains(radius)), "{under:?}");
        assert!(mesh.positions.iter().filter(|at| at.y.abs() > 0.05).all(|at| (at.length() - 0.1).abs() < 1e-6));
    }
}
