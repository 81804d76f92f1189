//! Checks whether an inner layer shows through an outer one. To be an independent check, it shares only the bounding
//! volume tree with the code that resolves layers.

use super::MaskedScene;
use crate::geometry::mesh::{TriMesh, pick};
use crate::geometry::query::MeshIndex;
use crate::geometry::tree::Tree;

use glam::Vec3;

/// The greatest length of a probe, in metres.
const LONGEST_PROBE: f32 = 0.03;
/// How far under the skin a probe ends, in metres.
const DEPTH_UNDER_SKIN: f32 = 0.005;

pub(crate) struct Judge {
    /// The solids are layer 0, and the garments follow.
    layers: Vec<(usize, TriMesh, Tree, Vec<Vec3>)>,
    body: Option<(TriMesh, MeshIndex, Vec<Vec3>)>,
}

/// A point at which a line of sight crosses a layer.
pub(crate) struct Sight {
    pub layer: usize,
    pub shows_through: bool,
}

fn normal_at(mesh: &TriMesh, normals: &[Vec3], triangle: usize, point: Vec3) -> Vec3 {
    let ([a, b, c], [p, q, r]) =
        (mesh.corners(triangle).map(|corner| corner - point), pick(normals, mesh.triangles[triangle]));
    (p * b.cross(c).length() + q * c.cross(a).length() + r * a.cross(b).length()).normalize_or(p)
}

impl Judge {
    /// `body` is the figure before any of it was moved.
    pub fn new(masked: &MaskedScene, body: Option<&TriMesh>) -> Self {
        let scene = &masked.scene;
        let solids = scene
            .body
            .iter()
            .map(|body| TriMesh::clone(&body.mesh))
            .chain(scene.props.iter().map(|prop| prop.shape.mesh(prop.centre)));
        let garments = super::resolution::draped(scene).map(|(garment, drape)| {
            let (mask, count) = (masked.mask(garment.id), drape.mesh.triangles.len());
            let triangles =
                drape.mesh.sewn_triangles().into_iter().enumerate().filter(|&(index, _)| !mask.hides(index, count));
            TriMesh { positions: drape.positions.clone(), triangles: triangles.map(|(_, triangle)| triangle).collect() }
        });
        let indexed = |(layer, mesh): (usize, TriMesh)| {
            let tree = Tree::new(&mesh.positions, &mesh.triangles, 0..mesh.triangles.len());
            let normals = mesh.normals();
            (layer, mesh, tree, normals)
        };
        Self {
            layers: solids.map(|mesh| (0, mesh)).chain((1..).zip(garments)).map(indexed).collect(),
            body: body.map(|body| (body.clone(), MeshIndex::new(body), body.normals())),
        }
    }

    fn shows_through(&self, layer: usize, point: Vec3, own_normal: Vec3) -> bool {
        let from_body = self.body.as_ref().and_then(|(mesh, index, normals)| {
            let nearest = index.nearest(point, 1.0)?;
            let (offset, normal) = (point - nearest.point, normal_at(mesh, normals, nearest.triangle, nearest.point));
            let height = offset.length().copysign(offset.dot(normal));
            Some(normal * (height + DEPTH_UNDER_SKIN).clamp(DEPTH_UNDER_SKIN, LONGEST_PROBE))
        });
        let (mut is_met, outward) = (false, from_body.unwrap_or(own_normal * LONGEST_PROBE));
        self.layers
            .iter()
            .filter(|outer| outer.0 > layer)
            .for_each(|outer| outer.2.crossings(point, -outward, |_| is_met = true));
        is_met
    }

    /// Every crossing of a layer by the segment from `from` to `from + step`, the nearest first.
    pub fn along(&self, from: Vec3, step: Vec3) -> impl Iterator<Item = Sight> {
        let mut met = Vec::new();
        for (layer, mesh, tree, normals) in &self.layers {
            tree.crossings(from, step, |crossing| {
                met.push((
                    crossing.along,
                    *layer,
                    normal_at(mesh, normals, crossing.triangle, from + step * crossing.along),
                ))
            });
        }
        met.sort_by(|a, b| a.0.total_cmp(&b.0));
        met.into_iter().map(move |(along, layer, normal)| Sight {
            layer,
            shows_through: self.shows_through(layer, from + step * along, normal),
        })
    }
}
