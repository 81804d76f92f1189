//! Divides the body into trunk and limbs, and gives any point near it a global normal and a probe length.

use crate::geometry::mesh::{TriMesh, pick};
use crate::geometry::query::{MeshIndex, Nearest};
use crate::geometry::sets::DisjointSets;
use crate::geometry::tree::Tree;
use crate::scene::Body;
use glam::{Mat3, Vec3};
use rayon::prelude::*;
use std::sync::Arc;

/// A probe ends this share of a limb's thickness under the skin. It is under a half so that the probe cannot reach
/// cloth on the far side.
const DEPTH: f32 = 0.42;
/// The furthest that a probe goes under the skin, in metres.
const DEEPEST: f32 = 0.05;
/// A branch of the body that is shorter than this share of its height does not count as a limb.
const SHORTEST_LIMB: f32 = 0.13;
/// The height of the waist, as a share of the stature.
const WAIST: f32 = 0.62;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Segment {
    Trunk,
    /// The flag is true on the figure's left, as it is for a leg.
    Arm(bool),
    Leg(bool),
    /// Cloth that goes round both legs. No part of the body has this segment.
    Skirt,
}

/// The parts of the figure that come close without ever covering each other. Cloth in one zone is no cover for the other.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Zone {
    /// It may cover or be covered by either, as at the shoulder.
    Either,
    Arms,
    /// The hips, the legs and skirts.
    Lower,
}

impl Zone {
    /// Two zones are apart if their numbers add up to this. It must match `shaders/layers.wgsl`.
    pub const APART: f32 = 3.0;

    pub fn number(self) -> f32 {
        f32::from(self as u8)
    }
}

/// How a point near the body is to be probed.
#[derive(Clone, Copy)]
pub(super) struct Guide {
    /// The global normal, which points away from the body whatever folds the cloth has.
    pub normal: Vec3,
    /// The point's height above the skin, in metres.
    pub height: f32,
    /// How far under the skin its probe ends, in metres.
    pub depth: f32,
    pub segment: Segment,
    pub zone: Zone,
    /// Where the point would be with the body in its rest pose.
    pub home: Vec3,
}

pub(super) struct Figure {
    pub mesh: Arc<TriMesh>,
    pub rest: Arc<TriMesh>,
    /// For each vertex, the first vertex with the same position.
    welds: Vec<u32>,
    index: MeshIndex,
    /// The guide of each vertex.
    pub guides: Vec<Guide>,
    pub stature: f32,
    /// The height of the crotch, in metres.
    pub crotch: f32,
}

impl Segment {
    /// `level` is the height in the rest pose, as a share of the stature.
    pub fn zone(self, level: f32) -> Zone {
        match self {
            Self::Arm(_) => Zone::Arms,
            Self::Trunk if level > WAIST => Zone::Either,
            Self::Trunk | Self::Leg(_) | Self::Skirt => Zone::Lower,
        }
    }
}

impl Guide {
    /// The fallback where no body is near, which uses the cloth's own normal.
    pub fn alone(normal: Vec3) -> Self {
        Self { normal, height: 0.02, depth: 0.02, segment: Segment::Trunk, zone: Zone::Either, home: Vec3::ZERO }
    }

    /// The length of the probe in metres, from the point to its end under the skin.
    pub fn reach(&self) -> f32 {
        (self.height + self.depth).max(0.004)
    }
}

/// Returns each vertex's segment, and the height of the crotch. Edges are joined from the feet upwards, and a long
/// branch is a limb at the level where it joins another.
fn segments(mesh: &TriMesh, welds: &[u32], stature: f32) -> (Vec<Segment>, f32) {
    let height = |vertex: u32| mesh.positions[vertex as usize].y;
    let mut links: Vec<[u32; 2]> = mesh
        .triangles
        .iter()
        .map(|&triangle| pick(welds, triangle))
        .flat_map(|[a, b, c]| [[a, b], [b, c], [c, a]])
        .collect();
    links.sort_unstable_by(|a, b| {
        height(a[0]).max(height(a[1])).total_cmp(&height(b[0]).max(height(b[1]))).then(a.cmp(b))
    });
    let (mut branches, mut lowest): (_, Vec<f32>) =
        (DisjointSets::new(welds.len()), mesh.positions.iter().map(|position| position.y).collect());
    let (mut segments, mut crotch) = (vec![Segment::Trunk; welds.len()], None);
    for ends in links {
        let ([a, b], level) = (ends.map(|end| branches.find(end)), height(ends[0]).max(height(ends[1])));
        let bottoms = pick(&lowest, [a, b]);
        if a != b && bottoms[0].max(bottoms[1]) < level - SHORTEST_LIMB * stature {
            let are_legs = bottoms[0].max(bottoms[1]) < 0.15 * stature && crotch.is_none();
            crotch = crotch.or(are_legs.then_some(level));
            for branch in
                [a, b].into_iter().filter(|&branch| are_legs || lowest[branch as usize] > bottoms[0].min(bottoms[1]))
            {
                let own: Vec<usize> =
                    (0..welds.len()).filter(|&vertex| branches.find(welds[vertex]) == branch).collect();
                let is_left = own.iter().map(|&vertex| mesh.positions[vertex].x).sum::<f32>() > 0.0;
                own.into_iter().for_each(|vertex| {
                    segments[vertex] = if are_legs { Segment::Leg(is_left) } else { Segment::Arm(is_left) }
                });
            }
        }
        branches.join(a, b);
        lowest[a.min(b) as usize] = bottoms[0].min(bottoms[1]);
    }
    // An arm that is held out level does not hang as a branch, so it is found by its position.
    for (segment, position) in segments.iter_mut().zip(&mesh.positions) {
        if position.y > 0.7 * stature && position.x.abs() > 0.125 * stature {
            *segment = Segment::Arm(position.x > 0.0);
        }
    }
    (segments, crotch.unwrap_or(0.45 * stature))
}

fn normals(mesh: &TriMesh, welds: &[u32]) -> Vec<Vec3> {
    let triangles = mesh.triangles.iter().map(|&triangle| pick(welds, triangle)).collect();
    TriMesh { positions: mesh.positions.clone(), triangles }.normals()
}

impl Figure {
    /// Analyses the body in its rest pose.
    pub fn new(body: &Body) -> Self {
        let (mesh, welds, stature) = (&body.rest, body.rest.welds(), body.stature().max(0.1));
        let ((segments, crotch), (index, tree)) = rayon::join(
            || segments(mesh, &welds, stature),
            || (MeshIndex::new(mesh), Tree::new(&mesh.positions, &mesh.triangles, 0..mesh.triangles.len())),
        );
        let normals = normals(mesh, &welds);
        let guide = |vertex: usize| {
            let (normal, mut thickness) = (normals[welds[vertex] as usize], DEEPEST / DEPTH);
            let step = -normal * thickness;
            tree.crossings(mesh.positions[vertex] - 0.002 * normal, step, |far| {
                thickness = thickness.min(0.002 + far.along * step.length())
            });
            Guide {
                normal,
                height: 0.0,
                depth: DEPTH * thickness,
                segment: segments[vertex],
                zone: segments[vertex].zone(mesh.positions[vertex].y / stature),
                home: mesh.positions[vertex],
            }
        };
        Self {
            mesh: mesh.clone(),
            guides: (0..welds.len()).into_par_iter().map(guide).collect(),
            rest: mesh.clone(),
            welds,
            index,
            stature,
            crotch,
        }
    }

    /// The same figure in another pose. Segments and probe depths are kept, and the normals are recomputed.
    pub fn posed(&self, mesh: &Arc<TriMesh>) -> Self {
        let normals = normals(mesh, &self.welds);
        let turned = |(guide, &weld): (&Guide, &u32)| Guide { normal: normals[weld as usize], ..*guide };
        let guides = self.guides.iter().zip(&self.welds).map(turned).collect();
        let (rest, welds) = (self.rest.clone(), self.welds.clone());
        Self { mesh: mesh.clone(), rest, welds, index: MeshIndex::new(mesh), guides, ..*self }
    }

    pub fn guide(&self, point: Vec3) -> Option<Guide> {
        self.guide_from(point, self.index.nearest(point, 1.0)?)
    }

    /// The guide from the arms alone, or else from the body without them.
    pub fn guide_within(&self, point: Vec3, is_on_an_arm: bool) -> Option<Guide> {
        let counts = |triangle: usize| {
            self.mesh.triangles[triangle]
                .iter()
                .all(|&vertex| (self.guides[vertex as usize].zone == Zone::Arms) == is_on_an_arm)
        };
        self.guide_from(point, self.index.nearest_of(point, 1.0, counts)?)
    }

    fn guide_from(&self, point: Vec3, nearest: Nearest) -> Option<Guide> {
        let [a, b, c] = self.mesh.corners(nearest.triangle).map(|corner| corner - nearest.point);
        let areas = Vec3::new(b.cross(c).length(), c.cross(a).length(), a.cross(b).length()) + 1e-15;
        let (weights, corners) =
            (areas / areas.element_sum(), pick(&self.guides, self.mesh.triangles[nearest.triangle]));
        let (skin, offset) =
            (Mat3::from_cols(corners[0].normal, corners[1].normal, corners[2].normal) * weights, point - nearest.point);
        let side = 1.0_f32.copysign(offset.dot(skin));
        let [p, q, r] = self.rest.corners(nearest.triangle);
        let out_at_rest = (q - p).cross(r - p).normalize_or_zero() * side * offset.length();
        Some(Guide {
            home: if Arc::ptr_eq(&self.mesh, &self.rest) {
                point
            } else {
                Mat3::from_cols(p, q, r) * weights + out_at_rest
            },
            // Blend the two directions: close to the skin the offset from it is mostly noise, and far away the skin's
            // normal means little.
            normal: (side * offset + 0.01 * skin).normalize_or(Vec3::Y),
            height: side * offset.length(),
            depth: weights.dot(corners.map(|corner| corner.depth).into()),
            segment: corners[weights.max_position()].segment,
            zone: corners[weights.max_position()].zone,
        })
    }
}
