//! Works out which way crossed cloth must move to come apart.
//!
//! Two sheets cross along an intersection contour. Where it cuts a small region off one sheet, that region is on the
//! wrong side and is drawn back: Baraff, Witkin and Kass, "Untangling Cloth". Any other contour between two garments is
//! swept away by moving the outer garment outwards. The rest are made shorter: Volino and Magnenat-Thalmann, "Resolving
//! Surface Collisions through Intersection Contour Minimization".

use super::topology::Topology;
use crate::cloth::model::Model;
use crate::geometry::mesh::pick;
use crate::geometry::sets::DisjointSets;
use glam::Vec3;
use std::collections::{BTreeMap, BTreeSet, HashMap};

/// The most vertices in a region that is drawn back. Between two garments a larger one may be the part that is in
/// order.
const LARGEST_REGION: usize = 200;
/// The weight of a crossing's previous direction in its new one. A contour that runs right across a flap has the same
/// length wherever it lies, and would otherwise wander to and fro.
const PERSISTENCE: f32 = 0.3;

/// An edge that passes through a face, as seen from one of the faces whose side it is.
#[derive(Clone, Copy)]
pub(super) struct Crossing {
    pub edge: [u32; 2],
    /// Where the edge meets the face, as a fraction of the way along the edge.
    pub along: f32,
    /// The face that has the edge as a side.
    pub side_of: u32,
    /// The face that the edge passes through.
    pub through: u32,
    /// The later of the two faces' clusters.
    pub partner: u32,
    /// The barycentric coordinates of the crossing in that face.
    pub weights: Vec3,
    /// The direction in which moving the edge shortens the intersection contour most.
    pub shortens: Vec3,
}

impl Crossing {
    pub fn key(&self) -> (u32, u32, u32) {
        (self.edge[0].min(self.edge[1]), self.edge[0].max(self.edge[1]), self.through)
    }
}

/// Returns the direction in which to move the edge of each place, while its face moves the other way. A place is the
/// one or two crossings that have the same edge and face. `last_ways` has each vertex's direction in the step before.
pub(super) fn ways_out(
    places: &[&[Crossing]],
    (model, topology, positions): (&Model, &Topology, &[Vec3]),
    last_ways: &[Vec3],
) -> Vec<Vec3> {
    let (curve_of, curves) = trace(places);
    let mates = |edge: [u32; 2]| edge.map(|vertex| model.vertices[vertex as usize].seam_mate);
    let normal = |face: u32| {
        let [a, b, c] = pick(positions, model.faces[face as usize].vertices);
        (b - a).cross(c - a).normalize_or_zero()
    };

    // Each curve moves as a whole, by the sum of what shortens it. An edge that it cuts twice is not cut at all.
    let (mut pulls, mut cuts) = (vec![Vec3::ZERO; curves], vec![BTreeSet::new(); curves]);
    for (place, &[own, other]) in places.iter().zip(&curve_of) {
        let last: Vec3 = place[0].edge.iter().filter_map(|&vertex| last_ways.get(vertex as usize)).sum();
        let pull =
            place.iter().map(|crossing| crossing.shortens + PERSISTENCE * last.normalize_or_zero()).sum::<Vec3>();
        pulls[own] += pull;
        pulls[other] -= pull;
        let [a, b] = mates(place[0].edge);
        if !cuts[own].insert([a.min(b), a.max(b)]) {
            cuts[own].remove(&[a.min(b), a.max(b)]);
        }
    }
    let regions: Vec<Option<BTreeSet<u32>>> = cuts.iter().map(|cut| region_within(cut, topology)).collect();

    let mut drawn_back: HashMap<u32, Vec3> = HashMap::new();
    let mut draw_back = |(place, &[own, _]): (&&[Crossing], &[usize; 2])| {
        let (region, edge) = (regions[own].as_ref()?, place[0].edge);
        let [is_start_wrong, is_end_wrong] = mates(edge).map(|mate| region.contains(&mate));
        let [start, end] = pick(positions, edge);
        let back = (end - start).normalize_or_zero() * (f32::from(is_start_wrong) - f32::from(is_end_wrong));
        let across = normal(place[0].through);
        let way = (back != Vec3::ZERO).then(|| across * across.dot(back).signum() + 0.5 * back)?;
        edge.into_iter().for_each(|vertex| *drawn_back.entry(vertex).or_default() += way);
        Some(way)
    };
    let own_ways: Vec<Option<Vec3>> = places.iter().zip(&curve_of).map(&mut draw_back).collect();

    let way = |((place, &[own, other]), own_way): ((&&[Crossing], &[usize; 2]), Option<Vec3>)| {
        let [edge_face, face] = [place[0].side_of, place[0].through].map(|face| &model.faces[face as usize]);
        let whole = (pulls[own] - pulls[other]).normalize_or_zero();
        let against_the_face = || {
            let ways = face.vertices.iter().filter_map(|vertex| drawn_back.get(vertex));
            (-ways.sum::<Vec3>()).try_normalize().filter(|_| regions[other].is_some())
        };
        let has_region = regions[own].is_some() || regions[other].is_some();
        let way = if let Some(way) = own_way.or_else(against_the_face) {
            way + 0.3 * whole
        } else if edge_face.layer == face.layer || edge_face.is_turned_back || face.is_turned_back || has_region {
            whole + 0.5 * place.iter().map(|crossing| crossing.shortens).sum::<Vec3>().normalize_or_zero()
        } else if edge_face.layer > face.layer {
            // The outer garment's normal defines outwards, since the inner garment is more often crumpled.
            place.iter().map(|crossing| normal(crossing.side_of)).sum()
        } else {
            -normal(place[0].through)
        };
        way.normalize_or_zero()
    };
    places.iter().zip(&curve_of).zip(own_ways).map(way).collect()
}

/// A contour is one curve on each of the two sheets. Returns, for each place, the curve on the sheet of its edge and
/// that on the sheet of its face, and then the number of curves.
fn trace(places: &[&[Crossing]]) -> (Vec<[usize; 2]>, usize) {
    // Two faces that cross do so between two places. Item 2k stands for the edge of place k, and 2k + 1 for its face.
    let (mut curves, mut first_on) = (DisjointSets::new(2 * places.len()), BTreeMap::new());
    for (edge, place) in (0..).step_by(2).zip(places) {
        for crossing in *place {
            for (faces, item) in
                [([crossing.side_of, crossing.through], edge), ([crossing.through, crossing.side_of], edge + 1)]
            {
                curves.join(item, *first_on.entry(faces).or_insert(item));
            }
        }
    }
    let (labels, count) = curves.labels();
    (labels.as_chunks().0.iter().map(|pair: &[u32; 2]| pair.map(|label| label as usize)).collect(), count)
}

/// The seam mates of the smaller part that some edges cut a sheet into, if they do and it is small. It is found by
/// flooding from both ends of one of the edges at the same rate.
fn region_within(cut: &BTreeSet<[u32; 2]>, topology: &Topology) -> Option<BTreeSet<u32>> {
    let ends = *cut.first()?;
    let (mut reached, mut queues) = (ends.map(|end| BTreeSet::from([end])), ends.map(|end| vec![end]));
    for visited in 0..LARGEST_REGION {
        for side in 0..2 {
            let Some(&mate) = queues[side].get(visited) else { return Some(std::mem::take(&mut reached[side])) };
            for &next in topology.neighbours[mate as usize]
                .iter()
                .filter(|&&next| !cut.contains(&[mate.min(next), mate.max(next)]))
            {
                if reached[1 - side].contains(&next) {
                    return None;
                }
                if reached[side].insert(next) {
                    queues[side].push(next);
                }
            }
        }
    }
    None
}
