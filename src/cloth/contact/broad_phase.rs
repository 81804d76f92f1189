//! The broad phase of self-collision: finds the pairs of faces that may come near each other.
//!
//! Bounding boxes form a hierarchy with sixteen faces to a cluster and sixteen clusters to a group, so that SIMD tests
//! one box against sixteen at each level. Only clusters that have moved are measured and searched again.
//!
//! Neighbouring faces always overlap. They are left out where the cloth is too flat to touch itself, by the normal
//! cones of Volino and Magnenat-Thalmann, "Efficient Self-Collision Detection on Smoothly Discretized Surface
//! Animations".

use super::boxes::{Boxes, Lanes};
use super::topology::Topology;
use super::{MARGIN, Sweep};
use crate::cloth::model::Model;
use crate::cloth::solver::lanes::{LANES, Row, Rows, Vectors};
use crate::cloth::spin_barrier;
use crate::geometry::lanes::gather;
use crate::geometry::mesh::{Bounds, bisect};
use fearless_simd::{Level, dispatch, prelude::*};
use glam::Vec3;
use rayon::prelude::*;

/// A vertex is flat if the cosine between each of its faces' normals and their mean is above this.
const FLAT_VERTEX: f32 = 0.4;
/// Two adjoining clusters are flat if all their unit normals are within this distance of each other. Normals that are 2
/// apart are opposite, and only then could the cloth have turned back on itself.
const FLAT_CLUSTERS: f32 = 1.8;
/// Distance in metres from a plane within which rounding could put a corner on either side of it.
const ROUNDING: f32 = 1e-5;

pub(super) struct Clusters {
    clusters: Vec<Cluster>,
    /// For each vertex, the places of its faces: sixteen times the cluster, plus the lane.
    fans: Vec<Vec<u32>>,
    measured: Vec<Measured>,
    /// For each cluster, a bit for each face whose three corners are flat.
    flat: Vec<u16>,
    /// For each group, the boxes of its clusters.
    cluster_boxes: Vec<Boxes>,
    /// The boxes of the groups, sixteen to an entry.
    group_boxes: Vec<Boxes>,
}

struct Cluster {
    members: Vec<u32>,
    corners: [[u32; LANES]; 3],
    vertices: Vec<u32>,
    /// Distance in metres by which each face's box is grown.
    padding: f32,
    /// This cluster and the later ones that it is near to in the mesh.
    neighbours: Vec<Neighbour>,
    has_irregular_vertex: bool,
}

struct Neighbour {
    cluster: u32,
    shares_a_vertex: bool,
    /// For each of our faces, a bit for each of the neighbour's that is at most one edge away.
    near: [u16; LANES],
}

#[derive(Clone, Copy, Default)]
struct Measured {
    boxes: Boxes,
    corners: [Rows; 3],
    normals: Rows,
    /// For the side that starts at each corner, the unit vector in the face's plane that points out across it.
    outwards: [Rows; 3],
    bounds: [Vec3; 2],
    /// The mean of the normals, and the greatest distance of one from it.
    cone: (Vec3, f32),
    /// The centre and radius of a ball that holds the moves of all the vertices.
    moves: (Vec3, f32),
}

/// Two faces that may come near each other.
#[derive(Clone, Copy)]
pub(super) struct NearFaces {
    pub faces: [u32; 2],
    /// The second face's cluster.
    pub partner: u32,
    /// Whether each reaches both sides of the other's plane.
    pub may_cross: bool,
}

/// The clusters whose pairs must be found again, as a bit for each cluster of each group.
pub(super) struct Stale(Vec<u16>);

impl Stale {
    pub fn contains(&self, cluster: usize) -> bool {
        self.0[cluster / LANES] >> (cluster % LANES) & 1 == 1
    }
}

impl Cluster {
    fn new(members: Vec<u32>, model: &Model, topology: &Topology) -> Self {
        // An unused lane repeats the last face, and is masked out of every result.
        let face = |lane: usize| &model.faces[members[lane.min(members.len() - 1)] as usize];
        let corners: [[u32; LANES]; 3] = [0, 1, 2].map(|k| std::array::from_fn(|lane| face(lane).vertices[k]));
        let mut vertices = corners.concat();
        vertices.sort_unstable();
        vertices.dedup();
        Self {
            corners,
            padding: (model.materials[face(0).panel].cloth_gap + MARGIN) / 2.0,
            neighbours: Vec::new(),
            has_irregular_vertex: vertices.iter().any(|&vertex| topology.is_irregular[vertex as usize]),
            vertices,
            members,
        }
    }

    fn used_lanes(&self) -> u64 {
        (1 << self.members.len()) - 1
    }

    #[inline(always)]
    fn measure<S: Simd>(&self, simd: S, sweep: Sweep, measured: &mut Measured) {
        let (mut min, mut max) = (Vectors::splat(simd, Vec3::MAX), Vectors::splat(simd, Vec3::MIN));
        for (corners, stored) in self.corners.iter().zip(&mut measured.corners) {
            let from = gather(simd, |lane| sweep.from[corners[lane] as usize].extend(0.0).to_array()).0;
            let to = gather(simd, |lane| sweep.to[corners[lane] as usize].extend(0.0).to_array()).0;
            let next = to + (to - from);
            min = Vectors(min.0.min(from.0).min(next.0), min.1.min(from.1).min(next.1), min.2.min(from.2).min(next.2));
            max = Vectors(max.0.max(from.0).max(next.0), max.1.max(from.1).max(next.1), max.2.max(from.2).max(next.2));
            stored.store(to);
        }
        let padding = Vectors::splat(simd, Vec3::splat(self.padding));
        measured.boxes.min.store(min - padding);
        measured.boxes.max.store(max + padding);
        let Bounds { min, max } = measured.boxes.around();
        measured.bounds = [min, max];

        let origin = measured.corners[0].load(simd);
        let normals = (measured.corners[1].load(simd) - origin).cross(measured.corners[2].load(simd) - origin).unit();
        measured.normals.store(normals);
        for side in 0..3 {
            let along = measured.corners[(side + 1) % 3].load(simd) - measured.corners[side].load(simd);
            measured.outwards[side].store(along.cross(normals).unit());
        }
        let axis = Vec3::from(measured.normals.0.map(|row| row.0.iter().sum::<f32>())).normalize_or_zero();
        let mut cosines = Row::default();
        cosines.store(normals.dot(Vectors::splat(simd, axis)));
        measured.cone = (axis, (2.0 - 2.0 * cosines.0.into_iter().fold(1.0, f32::min)).sqrt());

        let moves = Bounds::of(self.vertices.iter().map(|&v| sweep.to[v as usize] - sweep.from[v as usize]));
        measured.moves = (moves.centre(), moves.size().length() / 2.0);
    }
}

impl Measured {
    /// The lanes whose faces may come near one face of another cluster. A lane is left out if the plane of either face,
    /// or a plane that stands on a side of either, has the two more than `reach` apart. `closing` is the move of one
    /// cluster against the other. The second result has the lanes in which each face reaches both sides of the other's plane.
    #[inline(always)]
    fn near_face<S: Simd>(
        &self,
        simd: S,
        other: &Self,
        lane: usize,
        (reach, closing): (f32, Vec3),
        mut near: u64,
    ) -> (u64, u64) {
        let (origin, normal) = (other.corners[0].get(lane), other.normals.get(lane));
        let from_origin = Vectors::splat(simd, origin);
        let [a, b, c] = &self.corners;
        let (a, b, c) = (a.load(simd) - from_origin, b.load(simd) - from_origin, c.load(simd) - from_origin);
        let along = Vectors::splat(simd, normal);
        let (p, q, r) = (a.dot(along), b.dot(along), c.dot(along));
        let clearance = p.min(q).min(r).max(-p.max(q).max(r));
        near &= clearance.simd_le(reach + closing.dot(normal).abs()).to_bitmask();
        if near == 0 {
            return (0, 0);
        }
        let corners = [Vec3::ZERO, other.corners[1].get(lane) - origin, other.corners[2].get(lane) - origin];
        for (corner, outwards) in corners.iter().zip(&other.outwards) {
            let outwards = outwards.get(lane);
            let (along, level) = (Vectors::splat(simd, outwards), corner.dot(outwards));
            let nearest = a.dot(along).min(b.dot(along)).min(c.dot(along));
            near &= nearest.simd_le(level + reach + closing.dot(outwards).abs()).to_bitmask();
        }
        if near == 0 {
            return (0, 0);
        }
        let (second, third, closing) =
            (Vectors::splat(simd, corners[1]), Vectors::splat(simd, corners[2]), Vectors::splat(simd, closing));
        let normals = self.normals.load(simd);
        let (level, q, r) = (a.dot(normals), second.dot(normals), third.dot(normals));
        let apart = (q.min(r).min(0.0) - level).max(level - q.max(r).max(0.0));
        near &= apart.simd_le(closing.dot(normals).abs() + reach).to_bitmask();
        let straddling = clearance.max(apart).simd_le(ROUNDING).to_bitmask();
        for (corner, outwards) in [a, b, c].into_iter().zip(&self.outwards) {
            let outwards = outwards.load(simd);
            let apart = second.dot(outwards).min(third.dot(outwards)).min(0.0) - corner.dot(outwards);
            near &= apart.simd_le(closing.dot(outwards).abs() + reach).to_bitmask();
        }
        (near, straddling)
    }
}

impl Clusters {
    pub fn new(model: &Model, topology: &Topology) -> Self {
        let mut order: Vec<u32> = (0..model.faces.len() as u32).collect();
        let mut clusters = Vec::new();
        for panel in order.chunk_by_mut(|&a, &b| model.faces[a as usize].piece == model.faces[b as usize].piece) {
            let centre = |face: u32| model.faces[face as usize].rest.iter().sum::<glam::Vec2>().extend(0.0);
            let lengths = bisect(panel, panel.len().div_ceil(LANES), &centre);
            let mut rest = panel.iter().copied();
            let cluster = |length| Cluster::new(rest.by_ref().take(length).collect(), model, topology);
            clusters.extend(lengths.into_iter().map(cluster));
        }
        let mut fans = vec![Vec::new(); model.vertices.len()];
        for (index, cluster) in clusters.iter().enumerate() {
            for (place, &face) in ((LANES * index) as u32..).zip(&cluster.members) {
                model.faces[face as usize].vertices.iter().for_each(|&vertex| fans[vertex as usize].push(place));
            }
        }
        let neighbours: Vec<_> =
            (0..clusters.len()).into_par_iter().map(|index| neighbours_of(index, &clusters, &fans)).collect();
        clusters.iter_mut().zip(neighbours).for_each(|(cluster, neighbours)| cluster.neighbours = neighbours);
        let count = clusters.len();
        Self {
            clusters,
            fans,
            measured: vec![Measured::default(); count],
            flat: vec![0; count],
            cluster_boxes: vec![Boxes::default(); count.div_ceil(LANES)],
            group_boxes: Vec::new(),
        }
    }

    pub fn len(&self) -> usize {
        self.clusters.len()
    }

    /// Measures again each cluster that has one of the `moved` vertices, and returns those clusters. A face's box
    /// encloses the whole sweep, and one more step at the same velocity.
    pub fn refit(&mut self, sweep: Sweep, moved: &[u32], topology: &Topology) -> Stale {
        let mut stale = Stale(vec![0; self.cluster_boxes.len()]);
        for cluster in moved.iter().flat_map(|&vertex| &self.fans[vertex as usize]).map(|&at| at as usize / LANES) {
            stale.0[cluster / LANES] |= 1 << (cluster % LANES);
        }
        let Self { clusters, fans, measured, flat, cluster_boxes, .. } = self;
        let level = Level::new();
        let groups = measured.chunks_mut(LANES).zip(cluster_boxes.iter_mut()).enumerate();
        let groups: Vec<_> = groups.filter(|(group, _)| stale.0[*group] != 0).collect();
        spin_barrier::for_each(groups.into_iter(), |(group, (measured, boxes))| {
            for lane in Lanes(stale.0[group].into()) {
                dispatch!(level, simd => clusters[group * LANES + lane].measure(simd, sweep, &mut measured[lane]));
            }
            *boxes = Boxes::new(measured.iter().map(|own| Bounds { min: own.bounds[0], max: own.bounds[1] }));
        });

        let is_flat = |vertex: u32| {
            let normal = |&place: &u32| measured[place as usize / LANES].normals.get(place as usize % LANES);
            let fan = &fans[vertex as usize];
            let mean = fan.iter().map(normal).sum::<Vec3>();
            let least = FLAT_VERTEX * mean.length();
            !topology.is_irregular[vertex as usize] && fan.iter().all(|place| normal(place).dot(mean) > least)
        };
        let groups: Vec<_> = flat.chunks_mut(LANES).enumerate().filter(|(group, _)| stale.0[*group] != 0).collect();
        spin_barrier::for_each(groups.into_iter(), |(group, flat)| {
            for lane in Lanes(stale.0[group].into()) {
                let cluster = &clusters[group * LANES + lane];
                flat[lane] = u16::MAX;
                for vertex in cluster.vertices.iter().filter(|&&vertex| !is_flat(vertex)) {
                    let own = fans[*vertex as usize].iter().filter(|&&at| at as usize / LANES == group * LANES + lane);
                    own.for_each(|&place| flat[lane] &= !(1 << (place as usize % LANES)));
                }
            }
        });
        self.group_boxes =
            self.cluster_boxes.chunks(LANES).map(|groups| Boxes::new(groups.iter().map(Boxes::around))).collect();
        stale
    }

    /// Lists the faces of cluster `first` that may come near a face of the same or a later cluster, where either
    /// cluster is stale.
    pub fn near_faces(&self, first: usize, stale: &Stale, pairs: &mut Vec<NearFaces>) {
        dispatch!(Level::new(), simd => self.collect(simd, first, stale, pairs));
    }

    #[inline(always)]
    fn collect<S: Simd>(&self, simd: S, first: usize, stale: &Stale, pairs: &mut Vec<NearFaces>) {
        let bounds = self.cluster_boxes[first / LANES].get(first % LANES);
        let all_if_stale = u16::MAX * u16::from(stale.contains(first));
        for (run, groups) in self.group_boxes.iter().enumerate().skip(first / LANES / LANES) {
            for group in groups.overlapping(simd, bounds).map(|lane| run * LANES + lane) {
                let wanted = u64::from(stale.0[group] | all_if_stale);
                if group < first / LANES || wanted == 0 {
                    continue;
                }
                for lane in Lanes(self.cluster_boxes[group].overlapping(simd, bounds).0 & wanted) {
                    if group * LANES + lane >= first {
                        self.collect_between(simd, [first, group * LANES + lane], pairs);
                    }
                }
            }
        }
    }

    #[inline(always)]
    fn collect_between<S: Simd>(&self, simd: S, [first, second]: [usize; 2], pairs: &mut Vec<NearFaces>) {
        let (a, b) = (&self.clusters[first], &self.clusters[second]);
        let (own, other) = (&self.measured[first], &self.measured[second]);
        let neighbour = a.neighbours.iter().find(|neighbour| neighbour.cluster as usize == second);
        if neighbour.is_some_and(|neighbour| neighbour.shares_a_vertex)
            && !(a.has_irregular_vertex || b.has_irregular_vertex)
            && own.cone.1 + other.cone.1 + own.cone.0.distance(other.cone.0) < FLAT_CLUSTERS
        {
            return;
        }
        let (reach, closing) = (a.padding + b.padding + own.moves.1 + other.moves.1, own.moves.0 - other.moves.0);
        let bounds = Bounds { min: other.bounds[0], max: other.bounds[1] };
        for lane in Lanes(own.boxes.overlapping(simd, bounds).0 & a.used_lanes()) {
            let mut near = other.boxes.overlapping(simd, own.boxes.get(lane)).0 & b.used_lanes();
            if let Some(neighbour) = neighbour.filter(|_| self.flat[first] >> lane & 1 == 1) {
                near &= !u64::from(neighbour.near[lane] & self.flat[second]);
            }
            if first == second {
                near &= (1 << lane) - 1;
            }
            if near != 0 {
                let (near, straddling) = other.near_face(simd, own, lane, (reach, closing), near);
                pairs.extend(Lanes(near).map(|theirs| NearFaces {
                    faces: [a.members[lane], b.members[theirs]],
                    partner: second as u32,
                    may_cross: straddling >> theirs & 1 == 1,
                }));
            }
        }
    }
}

fn neighbours_of(index: usize, clusters: &[Cluster], fans: &[Vec<u32>]) -> Vec<Neighbour> {
    let (cluster, mut neighbours) = (&clusters[index], Vec::<Neighbour>::new());
    let corners_at =
        |&place: &u32| clusters[place as usize / LANES].corners.each_ref().map(|c| c[place as usize % LANES]);
    for &vertex in &cluster.vertices {
        let fan = &fans[vertex as usize];
        let mut ring: Vec<u32> = fan.iter().flat_map(corners_at).collect();
        ring.sort_unstable();
        ring.dedup();
        let own = fan.iter().filter(|&&place| place as usize / LANES == index);
        let own = own.fold(0, |lanes, &place| lanes | 1 << (place as usize % LANES));
        for next in ring {
            for place in fans[next as usize].iter().map(|&place| place as usize).filter(|place| place / LANES >= index)
            {
                let other = (place / LANES) as u32;
                let known = neighbours.iter().position(|neighbour| neighbour.cluster == other).unwrap_or_else(|| {
                    neighbours.push(Neighbour { cluster: other, shares_a_vertex: false, near: [0; LANES] });
                    neighbours.len() - 1
                });
                neighbours[known].shares_a_vertex |= next == vertex;
                Lanes(own).for_each(|lane| neighbours[known].near[lane] |= 1 << (place % LANES));
            }
        }
    }
    neighbours
}
