//! Works out how to dress a figure from where the panels stand. Names and labels play no part.
//!
//! Heights and widths here are shares of the figure's height.

use super::TemporaryPin;
use super::prepare::{fold_like_a_fan, lay_lapels, loosen};
use super::thread::Thread;
use crate::geometry::mesh::{Bounds, Edges, Side, pick};
use crate::geometry::sets::DisjointSets;
use crate::scene::{Drape, GarmentMesh};
use glam::Vec3;
use std::collections::BTreeMap;

/// Hems are kept above this while they are sewn, since a narrow one cannot close around a foot.
const ANKLE: f32 = 0.06;
const HIPS: f32 = 0.58;
const ARMPIT: f32 = 0.75;
const CHIN: f32 = 0.88;
/// Distances from the body's centre line at which the trunk ends and the forearm begins.
const TRUNK: f32 = 0.13;
const ELBOW: f32 = 0.25;
/// An edge faces up when the y of its outward unit vector exceeds this.
const UPWARD: f32 = 0.5;
/// A thread longer than this, in metres, is taken to run from one side of the body to the other.
const SPANNING: f32 = 0.1;
/// A piece's top edge is pinned within this distance, in metres, of its highest point.
const TOP_EDGE: f32 = 0.06;

/// The threads and temporary pins for sewing one garment. Its vertex indices refer to the points of the loose panels.
pub(in crate::cloth) struct Plan {
    pub(super) threads: Vec<Thread>,
    pub pins: Vec<TemporaryPin>,
    /// Per point, whether it has been laid in pleats.
    pub(super) pleated: Vec<bool>,
    /// The height in metres to which the floor is raised, to keep hems above the ankles.
    pub(super) floor_lift: f32,
}

impl Plan {
    /// `loose` is `mesh` with open seams and its panels placed round the body. This adjusts its positions for sewing,
    /// slightly differently for each `attempt`.
    pub fn new(loose: &mut Drape, mesh: &GarmentMesh, figure_height: Option<f32>, attempt: u32) -> Self {
        let (mut threads, face_up): (Vec<Thread>, Vec<bool>) = threads(loose, mesh).into_iter().unzip();
        let mut is_skirt = vec![false; mesh.points.len()];
        let Some(height) = figure_height else {
            return Self { threads, pins: Vec::new(), pleated: is_skirt, floor_lift: 0.0 };
        };
        let over_body = || threads.iter().zip(&face_up).filter(|(_, face_up)| **face_up).map(|(thread, _)| thread.ends);

        let on_shoulder = |&end: &u32| {
            let place = loose.positions[end as usize] / height;
            (ARMPIT..CHIN).contains(&place.y) && place.x.abs() < TRUNK
        };
        let shoulders: Vec<_> = over_body().filter(|ends| ends.iter().all(on_shoulder)).collect();
        let mut pins = pins(loose, mesh, &shoulders, TRUNK * height);

        for span in &mesh.panels {
            let points = &loose.positions[span.points.clone()];
            let centre = points.iter().sum::<Vec3>() / (points.len() as f32 * height);
            let top = Bounds::of(points.iter().copied().filter(|point| point.x.abs() < TRUNK * height)).max.y / height;
            is_skirt[span.points.clone()].fill(centre.y < HIPS && centre.x.abs() < ELBOW && top < ARMPIT);
        }
        let sides = over_body().filter(|&ends| pick(&is_skirt, ends) == [true; 2]).flatten();
        let sides: Vec<Vec3> = sides.map(|end| loose.positions[end as usize]).collect();
        for thread in threads.iter_mut().filter(|thread| pick(&is_skirt, thread.ends) == [true; 2]) {
            let [a, b] = pick(&loose.positions, thread.ends);
            let faces_in = [a, b].iter().all(|end| thread.side.x * end.x.signum() < -UPWARD);
            thread.is_inseam = faces_in && (a.z - b.z).abs() > SPANNING;
        }
        pins.extend(tops_of_legs(loose, mesh, &threads));
        if !fold_like_a_fan(loose, &is_skirt, &sides) {
            is_skirt.fill(false);
        }
        lay_lapels(loose, mesh);
        loosen(loose, ANKLE * height, attempt as f32);
        Self { threads, pins, pleated: is_skirt, floor_lift: ANKLE * height }
    }
}

/// The direction away from the panel across one of its triangles' sides, in the panel's own plane.
fn outward(loose: &Drape, side: Side) -> Vec3 {
    let [a, b, c] = pick(&loose.positions, side.corners(loose.mesh.triangles[side.triangle as usize]));
    (a - c).reject_from(b - a).normalize_or_zero()
}

/// Makes a thread for each pair of points that meet along a seam. Each comes with whether it spans the body between two
/// edges that both face up.
fn threads(loose: &Drape, mesh: &GarmentMesh) -> Vec<(Thread, bool)> {
    let mut found = BTreeMap::new();
    for sides in Edges::of(&mesh.sewn_triangles()).iter() {
        let &[first, second] = sides else { continue };
        let [[a, b, _], [c, d, _]] = [first, second].map(|side| side.corners(mesh.triangles[side.triangle as usize]));
        let opposed = mesh.vertex_of[a as usize] == mesh.vertex_of[d as usize];
        let matched = if opposed { [(a, d), (b, c)] } else { [(a, c), (b, d)] };
        for (p, q) in matched.into_iter().filter(|(p, q)| p != q) {
            let facing = [first, second].map(|side| outward(loose, side));
            let (away, faces_up): &mut (Vec3, bool) = found.entry([p.min(q), p.max(q)]).or_default();
            *away += facing[0] + facing[1];
            *faces_up |= facing[0].y.min(facing[1].y) > UPWARD;
        }
    }
    let thread = |(ends, (away, faces_up)): ([u32; 2], (Vec3, bool))| {
        let away = away.normalize_or_zero();
        // An upright seam that meets an arm is a side seam, and belongs under it.
        let side = if away.y.abs() > UPWARD { away } else { (away + Vec3::NEG_Y).normalize_or_zero() };
        let thread = Thread { ends, side, is_inseam: false, via: None, boost: 0.0 };
        (thread, faces_up && thread.span(&loose.positions) > SPANNING)
    };
    found.into_iter().map(thread).collect()
}

/// Pins the tops of trouser legs. Between thighs that touch, an inseam is led down towards the knees, and would
/// otherwise take the leg with it and crush the hem.
fn tops_of_legs(loose: &Drape, mesh: &GarmentMesh, threads: &[Thread]) -> Vec<TemporaryPin> {
    let inseams = || threads.iter().filter(|thread| thread.is_inseam).flat_map(|thread| thread.ends);
    let legs = mesh.panels.iter().filter(|span| inseams().any(|end| span.points.contains(&(end as usize))));
    let pin = |vertex: usize| TemporaryPin { vertex: vertex as u32, height: loose.positions[vertex].y, firm: false };
    legs.flat_map(|span| {
        let top = Bounds::of(loose.positions[span.points.clone()].iter().copied()).max.y;
        span.points.clone().map(pin).filter(move |pin| pin.height > top - TOP_EDGE)
    })
    .collect()
}

/// Pins each connected piece: by its shoulder seams if it has any, and otherwise by its top edge.
fn pins(loose: &Drape, mesh: &GarmentMesh, shoulders: &[[u32; 2]], trunk: f32) -> Vec<TemporaryPin> {
    let sewn = mesh.sewn_triangles();
    let mut joined = DisjointSets::new(mesh.vertex_count());
    sewn.iter().for_each(|&[a, b, c]| [b, c].into_iter().for_each(|other| joined.join(a, other)));
    let (piece_of_vertex, pieces) = joined.labels();
    let piece = |point: u32| piece_of_vertex[mesh.vertex_of[point as usize] as usize] as usize;
    let height = |point: u32| loose.positions[point as usize].y;

    let edges = Edges::of(&sewn);
    let upward = edges.border().filter(|&side| outward(loose, side).y > UPWARD);
    let free: Vec<u32> = upward.map(|side| side.corners(mesh.triangles[side.triangle as usize])[0]).collect();
    let mut tops = vec![f32::MIN; pieces];
    // The hem of a wide skirt can start higher than its waist, so only points within the trunk's width count.
    for &point in free.iter().filter(|&&point| loose.positions[point as usize].x.abs() < trunk) {
        tops[piece(point)] = tops[piece(point)].max(height(point));
    }
    shoulders.iter().flatten().for_each(|&point| tops[piece(point)] = f32::MAX);
    let top_edge = free.into_iter().filter(|&point| (height(point) - tops[piece(point)]).abs() < TOP_EDGE);
    let both_ends = |&[a, b]: &[u32; 2]| {
        [a, b].map(|vertex| TemporaryPin { vertex, height: height(a).min(height(b)), firm: false })
    };
    shoulders
        .iter()
        .flat_map(both_ends)
        .chain(top_edge.map(|vertex| TemporaryPin { vertex, height: height(vertex), firm: true }))
        .collect()
}
