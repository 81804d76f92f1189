//! Adds bands, ruffles and collars to a garment that is already on the body, by extending the edges that they are sewn
//! to. They start on the right side of everything, which a loose strip that is drawn in by one edge seldom does.

use crate::geometry::mesh::{Edges, pick, vertex_areas};
use crate::geometry::polygon::distance_to_segment;
use crate::pattern::transfer::transfer;
use crate::scene::{DetailKind, Drape, GarmentMesh, Growth, PanelId, Pattern};
use glam::{Vec2, Vec3};
use std::collections::HashMap;
use std::f32::consts::TAU;
use std::sync::Arc;

/// The share of its width that a strip starts with. It has less cloth to run into, and then spreads by itself.
const STARTING_WIDTH: f32 = 0.6;
/// The distance in metres along a strip over which the direction of growth is smoothed.
const SMOOTHING: f32 = 0.015;
/// The length in metres on the flat strip of one of the waves that a ruffle starts with, and their slope.
const WAVE: f32 = 0.11;
const WAVE_SLOPE: f32 = 0.2;

pub(in crate::cloth) fn is_grown(pattern: &Pattern, panel: PanelId) -> bool {
    pattern.detail_of(panel).is_some_and(|detail| detail.kind.is_band())
        || pattern.panel(panel).is_some_and(|own| own.growth.is_some())
}

/// A side of a strip's mesh that lies on cloth that is already placed.
struct Base {
    flat: [Vec2; 2],
    ends: [Vec3; 2],
    /// The unit vectors away from that cloth and out of its face.
    away: Vec3,
    normal: Vec3,
    is_turned: bool,
}

/// Carries a drape to `mesh`, which has strips that the drape lacks, and places those.
pub(in crate::cloth) fn grown(bare: &Drape, pattern: &Pattern, mesh: Arc<GarmentMesh>) -> Drape {
    let mut drape = transfer(bare, mesh.clone());
    let mut is_placed: Vec<bool> =
        mesh.panels.iter().map(|span| bare.mesh.panels.iter().any(|own| own.id == span.id)).collect();
    let (sewn, border) = (mesh.sewn_triangles(), Edges::of(&mesh.triangles).border().collect::<Vec<_>>());
    let is_bare = is_placed.clone();
    // Each round places the first strip that touches placed cloth, so a collar follows its stand.
    loop {
        let spans = mesh.panels.iter().zip(&is_placed).filter(|own| *own.1);
        let placed: Vec<[u32; 3]> = spans.flat_map(|(span, _)| &sewn[span.triangles.clone()]).copied().collect();
        let mut sides = HashMap::new();
        for (span, &is_bare) in mesh.panels.iter().zip(&is_bare).zip(&is_placed).filter(|own| *own.1).map(|own| own.0) {
            let own = sewn[span.triangles.clone()].iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]);
            sides.extend(own.map(|side| (side, is_bare)));
        }
        let (normals, mut is_known) = (vertex_areas(&drape.positions, &placed), vec![false; drape.positions.len()]);
        placed.iter().flatten().for_each(|&vertex| is_known[vertex as usize] = true);
        let before = is_placed.clone();
        for (index, span) in mesh.panels.iter().enumerate().filter(|&(index, _)| !before[index]) {
            let is_on_a_strip = |side: &crate::geometry::mesh::Side| {
                let [from, to, _] = side.corners(sewn[side.triangle as usize]);
                span.triangles.contains(&(side.triangle as usize)) && sides.get(&[from, to]) == Some(&false)
            };
            let has_a_stand = border.iter().any(is_on_a_strip);
            let base = |side: &crate::geometry::mesh::Side| {
                let [from, to, _] = side.corners(mesh.triangles[side.triangle as usize]);
                let vertices @ [a, b] = pick(&mesh.vertex_of, [from, to]);
                let (is_turned, ends) = (sides.contains_key(&[a, b]), pick(&drape.positions, vertices));
                let normal =
                    pick(&normals, vertices).map(Vec3::normalize_or_zero).iter().sum::<Vec3>().normalize_or_zero();
                let away = (ends[1] - ends[0]).cross(normal).normalize_or_zero() * if is_turned { 1.0 } else { -1.0 };
                // A collar that is sewn to a lapel is grown from its stand, and only its ends come from the lapel.
                let is_on_a_lapel = sides.get(&[a, b]) == Some(&true) && has_a_stand;
                (is_turned && !is_on_a_lapel || sides.contains_key(&[b, a])).then_some(Base {
                    flat: pick(&mesh.points, [from, to]),
                    ends,
                    away,
                    normal,
                    is_turned,
                })
            };
            let bases: Vec<Base> = border
                .iter()
                .filter(|side| span.triangles.contains(&(side.triangle as usize)))
                .filter_map(base)
                .collect();
            let is_upright = pattern.panel(span.id).is_some_and(|own| own.growth == Some(Growth::Upright));
            let kind =
                pattern.detail_of(span.id).map(|detail| detail.kind).or(is_upright.then_some(DetailKind::Collar));
            for point in span.points.clone().filter(|_| !bases.is_empty()) {
                let vertex = mesh.vertex_of[point] as usize;
                if !std::mem::replace(&mut is_known[vertex], true) {
                    drape.positions[vertex] = extended(&bases, mesh.points[point], kind);
                }
            }
            is_placed[index] = !bases.is_empty();
            if is_placed[index] {
                break;
            }
        }
        if is_placed == before {
            break;
        }
    }
    // A strip whose seams have been unpicked stays where it is arranged.
    for ((span, panel), _) in mesh.panels.iter().zip(&pattern.panels).zip(is_placed).filter(|own| !own.1) {
        for point in span.points.clone() {
            drape.positions[mesh.vertex_of[point] as usize] = panel.placement.place(mesh.points[point]);
        }
    }
    drape
}

/// The position of a point of a strip. There must be at least one base.
fn extended(bases: &[Base], flat: Vec2, kind: Option<DetailKind>) -> Vec3 {
    let gap = |base: &Base| distance_to_segment(flat, base.flat[0], base.flat[1]);
    let nearest = bases.iter().min_by(|a, b| gap(a).total_cmp(&gap(b))).unwrap_or(&bases[0]);
    let [from, to] = nearest.flat;
    let along = ((flat - from).dot(to - from) / from.distance_squared(to)).clamp(0.0, 1.0);
    let (foot, width) = (from.lerp(to, along), STARTING_WIDTH * gap(nearest));
    let smoothed = |of: fn(&Base) -> Vec3| {
        let weight = |base: &Base| (-(distance_to_segment(foot, base.flat[0], base.flat[1]) / SMOOTHING).powi(2)).exp();
        bases.iter().map(|base| weight(base) * of(base)).sum::<Vec3>().normalize_or(of(nearest))
    };
    let (away, normal) = (smoothed(|base| base.away), smoothed(|base| base.normal));
    let way = match kind {
        _ if nearest.is_turned => 0.6 * normal - away,
        Some(DetailKind::Collar) => 0.4 * away + Vec3::Y,
        Some(DetailKind::Ruffle) => away + WAVE_SLOPE * normal * (1.0 + (TAU * foot.x / WAVE).sin()),
        _ => away,
    };
    nearest.ends[0].lerp(nearest.ends[1], along) + width * way.normalize_or(away)
}
