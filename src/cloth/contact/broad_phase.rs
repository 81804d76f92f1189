//! The broad phase of self-collision: finds the pairs of faces whose bounding boxes overlap.
//!
//! The boxes form a hierarchy with sixteen faces to a cluster and sixteen clusters to a group, so that SIMD tests one
//! box against sixteen at each level.

use super::MARGIN;
use crate::cloth::model::Model;
use crate::cloth::solver::lanes::{LANES, Row, Rows, Vectors};
use crate::cloth::spin_barrier;
use crate::geometry::mesh::{Bounds, bisect};
use fearless_simd::{Level, dispatch, prelude::*};
use glam::{Vec3, Vec4};
use std::collections::BTreeSet;

/// Faces in adjoining clusters are tested only if the cosine between their normals is below this. Cloth that is folded
/// less cannot touch itself so close by.
const FOLDED: f32 = 0.2;

pub(super) struct Clusters {
    faces: Vec<Cluster>,
    /// For each cluster, the clusters that share a vertex with it and have the same side facing out, itself included.
    adjoining: Vec<Vec<u32>>,
}

struct Cluster {
    members: Vec<u32>,
    corners: [[u32; LANES]; 3],
    /// Distance in metres by which each face's box is grown. It is hugely negative in an unused lane, whose box then
    /// overlaps nothing.
    padding: Row,
}

#[derive(Clone, Copy)]
struct Boxes {
    min: Rows,
    max: Rows,
}

/// The bounding boxes of the hierarchy for one search.
pub(super) struct Measured {
    /// For each cluster, the boxes and normals of its faces.
    faces: Vec<(Boxes, Rows)>,
    /// For each group, the boxes of its clusters.
    clusters: Vec<Boxes>,
    /// The boxes of the groups, sixteen to an entry.
    groups: Vec<Boxes>,
}

impl Boxes {
    fn new(boxes: impl Iterator<Item = Bounds>) -> Self {
        let mut all = Self { min: Rows::default(), max: Rows::default() };
        for (lane, bounds) in boxes.chain(std::iter::repeat(Bounds::EMPTY)).take(LANES).enumerate() {
            all.min.set(lane, bounds.min);
            all.max.set(lane, bounds.max);
        }
        all
    }

    #[inline(always)]
    fn get(&self, lane: usize) -> Bounds {
        Bounds { min: self.min.get(lane), max: self.max.get(lane) }
    }

    fn around(&self) -> Bounds {
        let fold = |rows: &Rows, pick: fn(Vec4, Vec4) -> Vec4| {
            rows.0.map(|row| {
                row.0.as_chunks().0.iter().map(|&four| Vec4::from_array(four)).reduce(pick).unwrap_or_default()
            })
        };
        Bounds {
            min: fold(&self.min, Vec4::min).map(Vec4::min_element).into(),
            max: fold(&self.max, Vec4::max).map(Vec4::max_element).into(),
        }
    }

    #[inline(always)]
    fn overlapping<S: Simd>(&self, simd: S, other: Bounds) -> Lanes {
        let (below, above) = (
            Vectors::splat(simd, other.min) - self.max.load(simd),
            self.min.load(simd) - Vectors::splat(simd, other.max),
        );
        let apart = below.0.max(below.1).max(below.2).max(above.0.max(above.1).max(above.2));
        Lanes(apart.simd_le(0.0).to_bitmask())
    }
}

/// The lanes whose bits are set.
struct Lanes(u64);

impl Iterator for Lanes {
    type Item = usize;
    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        let lane = (self.0 != 0).then_some(self.0.trailing_zeros() as usize % LANES);
        self.0 &= self.0.wrapping_sub(1);
        lane
    }
}

impl Cluster {
    fn new(members: Vec<u32>, model: &Model) -> Self {
        let (mut corners, mut padding) = ([[0; LANES]; 3], Row([-1e30; LANES]));
        for (lane, face) in members.iter().map(|&face| &model.faces[face as usize]).enumerate() {
            (0..3).for_each(|k| corners[k][lane] = face.vertices[k]);
            padding.0[lane] = (model.materials[face.panel].cloth_gap + MARGIN) / 2.0;
        }
        Self { members, corners, padding }
    }

    #[inline(always)]
    fn measure<S: Simd>(&self, simd: S, positions: &[Vec3], moves: &[Vec3]) -> (Boxes, Rows) {
        let (mut now, mut later) = ([Rows::default(); 3], [Rows::default(); 3]);
        for k in 0..3 {
            for (lane, &vertex) in self.corners[k].iter().enumerate() {
                now[k].set(lane, positions[vertex as usize]);
                later[k].set(lane, moves[vertex as usize]);
            }
        }
        let (mut boxes, mut normals) = (Boxes { min: Rows::default(), max: Rows::default() }, Rows::default());
        for axis in 0..3 {
            let (a, b, c) = (now[0].0[axis].load(simd), now[1].0[axis].load(simd), now[2].0[axis].load(simd));
            let (p, q, r) =
                (a + later[0].0[axis].load(simd), b + later[1].0[axis].load(simd), c + later[2].0[axis].load(simd));
            boxes.min.0[axis].store(a.min(b).min(c).min(p.min(q).min(r)) - self.padding.load(simd));
            boxes.max.0[axis].store(a.max(b).max(c).max(p.max(q).max(r)) + self.padding.load(simd));
        }
        let origin = now[0].load(simd);
        normals.store((now[1].load(simd) - origin).cross(now[2].load(simd) - origin).unit());
        (boxes, normals)
    }
}

impl Clusters {
    pub fn new(model: &Model) -> Self {
        let mut order: Vec<u32> = (0..model.faces.len() as u32).collect();
        let mut faces = Vec::new();
        for panel in order.chunk_by_mut(|&a, &b| model.faces[a as usize].panel == model.faces[b as usize].panel) {
            let centre = |face: u32| model.faces[face as usize].rest.iter().sum::<glam::Vec2>().extend(0.0);
            let lengths = bisect(panel, panel.len().div_ceil(LANES), &centre);
            let mut rest = panel.iter().copied();
            faces.extend(lengths.into_iter().map(|length| rest.by_ref().take(length).collect::<Vec<_>>()));
        }

        let mut at_vertex = vec![Vec::new(); model.vertices.len()];
        for (cluster, members) in (0_u32..).zip(&faces) {
            for face in members.iter().map(|&face| &model.faces[face as usize]) {
                face.vertices.iter().for_each(|&vertex| at_vertex[vertex as usize].push((cluster, face.panel)));
            }
        }
        let mut adjoining = vec![Vec::new(); faces.len()];
        let flat_hinges = model.hinges.iter().filter(|hinge| !hinge.is_pressed()).map(|hinge| hinge.panels);
        let hinged: BTreeSet<_> = flat_hinges.filter(|[p, q]| p != q).flat_map(|[p, q]| [(p, q), (q, p)]).collect();
        for clusters in &mut at_vertex {
            clusters.dedup();
            for (&(a, p), &(b, q)) in clusters.iter().flat_map(|a| clusters.iter().map(move |b| (a, b))) {
                if (p == q || hinged.contains(&(p, q))) && !adjoining[a as usize].contains(&b) {
                    adjoining[a as usize].push(b);
                }
            }
        }
        Self { faces: faces.into_iter().map(|members| Cluster::new(members, model)).collect(), adjoining }
    }

    pub fn groups(&self) -> usize {
        self.faces.len().div_ceil(LANES)
    }

    /// Computes the boxes. Each encloses its face both now and after its vertices' `moves`, plus its padding.
    pub fn measure(&self, model: &Model, moves: &[Vec3]) -> Measured {
        let level = Level::new();
        let faces = spin_barrier::map(
            self.faces.len(),
            32,
            |k| dispatch!(level, simd => self.faces[k].measure(simd, &model.positions, moves)),
        );
        let clusters = spin_barrier::map(self.groups(), 8, |group| {
            Boxes::new(faces[group * LANES..].iter().map(|c| c.0.around()))
        });
        let groups = clusters.chunks(LANES).map(|groups| Boxes::new(groups.iter().map(Boxes::around))).collect();
        Measured { faces, clusters, groups }
    }

    /// Visits the overlapping pairs whose first face is in `group`. Called for every group, it visits each pair once.
    pub fn near_faces(&self, measured: &Measured, group: usize, mut visit: impl FnMut(u32, u32)) {
        let mut pairs = Vec::new();
        dispatch!(Level::new(), simd => self.collect(simd, measured, group, &mut pairs));
        pairs.into_iter().for_each(|(a, b)| visit(a, b));
    }

    #[inline(always)]
    fn collect<S: Simd>(&self, simd: S, measured: &Measured, group: usize, pairs: &mut Vec<(u32, u32)>) {
        for first in group * LANES..self.faces.len().min((group + 1) * LANES) {
            let bounds = measured.clusters[group].get(first % LANES);
            for (run, groups) in measured.groups.iter().enumerate() {
                for other_group in groups.overlapping(simd, bounds).map(|lane| run * LANES + lane) {
                    for lane in measured.clusters[other_group].overlapping(simd, bounds) {
                        let second = other_group * LANES + lane;
                        if second >= first {
                            self.collect_between(simd, measured, [first, second], pairs);
                        }
                    }
                }
            }
        }
    }

    #[inline(always)]
    fn collect_between<S: Simd>(
        &self,
        simd: S,
        measured: &Measured,
        [first, second]: [usize; 2],
        pairs: &mut Vec<(u32, u32)>,
    ) {
        let ((boxes, normals), (other_boxes, other_normals)) = (&measured.faces[first], &measured.faces[second]);
        let adjoining = self.adjoining[first].contains(&(second as u32));
        for lane in boxes.overlapping(simd, measured.clusters[second / LANES].get(second % LANES)) {
            let mut near = other_boxes.overlapping(simd, boxes.get(lane));
            if adjoining {
                near.0 &=
                    other_normals.load(simd).dot(Vectors::splat(simd, normals.get(lane))).simd_lt(FOLDED).to_bitmask();
            }
            if first == second {
                near.0 &= (1 << lane) - 1;
            }
            pairs.extend(near.map(|other| (self.faces[first].members[lane], self.faces[second].members[other])));
        }
    }
}
