//! Works out how to dress a figure from where the panels stand and from their roles.
//!
//! Heights and widths here are shares of the figure's height.

use super::cone::wrap_skirts;
use super::legs::wrap_whole_legs;
use super::prepare::{fold_like_a_fan, lay_lapels, loosen};
use super::separate::separate;
use super::sleeves::{aim_along_arms, lower_onto_arms};
use super::thread::Thread;
use super::{Hold, TemporaryPin};
use crate::geometry::mesh::{Bounds, Edges, Side, pick};
use crate::geometry::sets::DisjointSets;
use crate::mannequin::Landmarks;
use crate::pattern::roles::{self, CROTCH, FACING, SPANNING, TRUNK};
use crate::scene::{Drape, EdgeRole, GarmentMesh, Pattern, Role};
use glam::Vec3;
use std::collections::BTreeMap;
use std::ops::Range;

/// Hems are kept above this while they are sewn, since a narrow one cannot close around a foot.
const ANKLE: f32 = 0.06;
/// The distance in metres from the centre line to which a leg's panel is narrowed.
const LEG_GAP: f32 = 0.015;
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
    /// The same while the garment hangs, for legs whose cuffs are still to be set on.
    pub hanging_floor_lift: f32,
}

impl Plan {
    /// `loose` is `mesh` with open seams and its panels placed round the body. This adjusts its positions for sewing.
    /// The pattern must have its roles.
    pub fn new(loose: &mut Drape, mesh: &GarmentMesh, pattern: &Pattern, figure: Option<&Landmarks>) -> Self {
        if let Some(figure) = figure {
            aim_along_arms(loose, mesh, pattern, figure);
            lower_onto_arms(loose, pattern, figure);
            wrap_whole_legs(loose, pattern, figure);
            wrap_skirts(loose, pattern, figure);
        }
        let (mut threads, face_up): (Vec<Thread>, Vec<bool>) = threads(loose, mesh).into_iter().unzip();
        let mut is_skirt = vec![false; mesh.points.len()];
        let Some(height) = figure.map(roles::stature) else {
            separate(loose);
            return Self { threads, pins: Vec::new(), pleated: is_skirt, floor_lift: 0.0, hanging_floor_lift: 0.0 };
        };
        let over_body = || threads.iter().zip(&face_up).filter(|(_, face_up)| **face_up).map(|(thread, _)| thread.ends);

        let [is_shoulder, is_inseam] =
            [EdgeRole::Shoulder, EdgeRole::Inseam].map(|role| roles::points_on(pattern, mesh, role));
        // The part of a dropped shoulder that is beyond the trunk must be free to fall onto the arm.
        let on_shoulder =
            |&end: &u32| is_shoulder[end as usize] && loose.positions[end as usize].x.abs() < TRUNK * height;
        let shoulders: Vec<_> =
            threads.iter().map(|thread| thread.ends).filter(|ends| ends.iter().all(on_shoulder)).collect();
        let mut pins = pins(loose, mesh, &shoulders, TRUNK * height);

        for (span, panel) in mesh.panels.iter().zip(&pattern.panels) {
            is_skirt[span.points.clone()].fill(panel.role.is_some_and(Role::is_on_the_legs));
        }
        let sides = over_body().filter(|&ends| pick(&is_skirt, ends) == [true; 2]).flatten();
        let sides: Vec<Vec3> = sides.map(|end| loose.positions[end as usize]).collect();
        keep_legs_apart(loose, mesh, &threads, CROTCH * height);
        for thread in threads.iter_mut().filter(|thread| pick(&is_inseam, thread.ends) == [true; 2]) {
            let [a, b] = pick(&loose.positions, thread.ends);
            thread.is_inseam = (a.z - b.z).abs() > SPANNING;
        }
        pins.extend(bottoms_of_bands(loose, &pins));
        pins.extend(tops_of_legs(loose, mesh, &threads));
        let is_between_the_legs =
            |thread: &Thread| thread.is_inseam && loose.positions[thread.ends[0] as usize].y < CROTCH * height;
        if threads.iter().any(is_between_the_legs) || !fold_like_a_fan(loose, &is_skirt, &sides) {
            is_skirt.fill(false);
        }
        lay_lapels(loose, mesh);
        loosen(loose, [ANKLE * height, CROTCH * height]);
        separate(loose);
        Self { threads, pins, pleated: is_skirt, floor_lift: ANKLE * height, hanging_floor_lift: 0.0 }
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
            *faces_up |= facing[0].y.min(facing[1].y) > FACING;
        }
    }
    let thread = |(ends, (away, faces_up)): ([u32; 2], (Vec3, bool))| {
        let away = away.normalize_or_zero();
        // An upright seam that meets an arm is a side seam, and belongs under it.
        let side = if away.y.abs() > FACING { away } else { (away + Vec3::NEG_Y).normalize_or_zero() };
        let thread = Thread { ends, side, is_inseam: false, via: None, boost: 0.0 };
        (thread, faces_up && thread.span(&loose.positions) > SPANNING)
    };
    found.into_iter().map(thread).collect()
}

/// Narrows each panel of a leg whose inseam starts beyond the centre line, as a flounce at the hem does. The inseams of
/// the two legs would otherwise close through each other.
fn keep_legs_apart(loose: &mut Drape, mesh: &GarmentMesh, threads: &[Thread], crotch: f32) {
    let is_across_a_leg = |ends: &[u32; 2]| {
        let [a, b] = pick(&loose.positions, *ends);
        (a.z - b.z).abs() > SPANNING && a.y.max(b.y) < crotch
    };
    let ends: Vec<u32> = threads.iter().map(|thread| thread.ends).filter(is_across_a_leg).flatten().collect();
    for span in &mesh.panels {
        let middle = Bounds::of(loose.positions[span.points.clone()].iter().copied()).centre().x;
        let own = ends.iter().map(|&end| end as usize).filter(|end| span.points.contains(end));
        let innermost = own.map(|end| loose.positions[end].x * middle.signum()).fold(f32::MAX, f32::min);
        if middle.abs() > SPANNING && innermost < 0.0 {
            let scale = (middle.abs() - LEG_GAP) / (middle.abs() - innermost);
            for position in loose.positions[span.points.clone()].iter_mut().filter(|at| (at.x - middle) * middle < 0.0)
            {
                position.x = middle + (position.x - middle) * scale;
            }
        }
    }
}

/// Pins the tops of trouser legs. Between thighs that touch, an inseam is led down towards the knees, and would
/// otherwise take the leg with it and crush the hem.
fn tops_of_legs(loose: &Drape, mesh: &GarmentMesh, threads: &[Thread]) -> Vec<TemporaryPin> {
    let inseams = || threads.iter().filter(|thread| thread.is_inseam).flat_map(|thread| thread.ends);
    let legs = mesh.panels.iter().filter(|span| inseams().any(|end| span.points.contains(&(end as usize))));
    let pin = |vertex: usize| TemporaryPin { vertex: vertex as u32, height: loose.positions[vertex].y, hold: Hold::Up };
    legs.flat_map(|span| {
        let top = Bounds::of(loose.positions[span.points.clone()].iter().copied()).max.y;
        span.points.clone().map(pin).filter(move |pin| pin.height > top - TOP_EDGE)
    })
    .collect()
}

/// Pins the lower edge of each band that is pinned by its top edge. The corners of a flared skirt start higher than its
/// waistband, and would otherwise pull that edge up and turn the band over.
fn bottoms_of_bands(loose: &Drape, pins: &[TemporaryPin]) -> Vec<TemporaryPin> {
    let tops = || pins.iter().filter(|pin| pin.hold == Hold::TopEdge).map(|pin| pin.vertex as usize);
    let is_band = |points: &Range<usize>| {
        let bounds = Bounds::of(loose.positions[points.clone()].iter().copied());
        bounds.max.y - bounds.min.y < TOP_EDGE && tops().any(|top| points.contains(&top))
    };
    let bands: Vec<Range<usize>> = loose.mesh.panels.iter().map(|span| span.points.clone()).filter(is_band).collect();
    let edges = Edges::of(&loose.mesh.triangles);
    let downward = edges.border().filter(|&side| outward(loose, side).y < -FACING);
    downward
        .map(|side| side.corners(loose.mesh.triangles[side.triangle as usize])[0])
        .filter(|&vertex| bands.iter().any(|band| band.contains(&(vertex as usize))))
        .map(|vertex| TemporaryPin { vertex, height: loose.positions[vertex as usize].y, hold: Hold::Level })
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
    let upward = edges.border().filter(|&side| outward(loose, side).y > FACING);
    let free: Vec<u32> = upward.map(|side| side.corners(mesh.triangles[side.triangle as usize])[0]).collect();
    let mut tops = vec![f32::MIN; pieces];
    // The hem of a wide skirt can start higher than its waist, so only points within the trunk's width count.
    for &point in free.iter().filter(|&&point| loose.positions[point as usize].x.abs() < trunk) {
        tops[piece(point)] = tops[piece(point)].max(height(point));
    }
    shoulders.iter().flatten().for_each(|&point| tops[piece(point)] = f32::MAX);
    let top_edge = free.into_iter().filter(|&point| (height(point) - tops[piece(point)]).abs() < TOP_EDGE);
    let both_ends = |&[a, b]: &[u32; 2]| {
        [a, b].map(|vertex| TemporaryPin { vertex, height: height(a).min(height(b)), hold: Hold::Up })
    };
    shoulders
        .iter()
        .flat_map(both_ends)
        .chain(top_edge.map(|vertex| TemporaryPin { vertex, height: height(vertex), hold: Hold::TopEdge }))
        .collect()
}
