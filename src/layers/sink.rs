//! Moves one layer under those that belong over it.

use super::figure::{Guide, Zone};
use super::probe::{Cover, Probe, ProbeResult, cast_probes};
use super::sheet::Sheet;
use crate::geometry::mesh::{pick, samples};
use glam::{Mat3, Vec3};
use rayon::prelude::*;
use std::collections::VecDeque;

/// The gap that is kept between two layers, in metres.
pub(super) const GAP: f32 = 0.002;
/// Cloth that is more than this many metres above a point does not count as covering it.
pub(super) const MAX_HEADROOM: f32 = 0.04;
/// The distance between probes on a triangle, in metres.
const SAMPLE: f32 = 0.008;
/// A triangle with no side longer than this many metres is probed only at its vertices.
const SMALL: f32 = 0.013;
/// The radius of the Gaussian that eases cloth in under a hem, as a multiple of the depth that it sinks by.
const EASE: f32 = 0.9;
/// The most that easing may push visible cloth into the skin, in metres.
const DENT: f32 = 0.001;
/// The length of a probe outwards from a hem, in metres. Cloth that stands further out is not pulled under the hem.
const HEM_PROBE: f32 = 0.12;

/// The triangles of one rank of a sheet, as they are being moved.
pub(super) struct Sinking<'a> {
    pub sheet: &'a Sheet,
    pub is_own: &'a [bool],
    pub covers: &'a [Cover],
    /// For each vertex, how far it has moved against its global normal, in metres.
    pub depths: &'a mut [f32],
    /// For each vertex, the clearance to the cloth over it before it moved, or `f32::MAX` if it is uncovered.
    pub clearances: &'a mut [f32],
}

/// A point on a triangle, in barycentric weights, that must sink to at least `depth`.
struct DepthConstraint {
    triangle: usize,
    weights: Vec3,
    depth: f32,
}

fn blend(corners: [Vec3; 3], weights: Vec3) -> Vec3 {
    Mat3::from_cols(corners[0], corners[1], corners[2]) * weights
}

impl Sinking<'_> {
    fn position(&self, vertex: u32) -> Vec3 {
        self.sheet.shape.positions[vertex as usize]
            - self.sheet.guides[vertex as usize].normal * self.depths[vertex as usize]
    }

    fn is_covered(&self, vertex: u32) -> bool {
        self.clearances[vertex as usize] < f32::MAX
    }

    fn deepen(&mut self, vertex: usize, depth: f32) {
        self.depths[vertex] = self.depths[vertex].max(depth.min(self.sheet.guides[vertex].reach() + 2.0 * GAP));
    }

    /// Finds which vertices are covered. If `moves` is set, each also sinks until it is under its cover.
    pub fn probe_vertices(&mut self, moves: bool) {
        let (sheet, mut is_listed) = (self.sheet, vec![false; self.depths.len()]);
        let own = sheet
            .tree
            .order()
            .filter(|&triangle| self.is_own[triangle])
            .flat_map(|triangle| sheet.shape.triangles[triangle]);
        let vertices: Vec<usize> = own
            .map(|vertex| vertex as usize)
            .filter(|&vertex| !std::mem::replace(&mut is_listed[vertex], true))
            .collect();
        let probe = |&vertex: &usize| Probe {
            point: sheet.shape.positions[vertex],
            normal: sheet.guides[vertex].normal,
            above: MAX_HEADROOM,
            below: sheet.guides[vertex].reach(),
            zone: sheet.guides[vertex].zone,
        };
        for (&vertex, found) in
            vertices.iter().zip(cast_probes(self.covers, &vertices.par_iter().map(probe).collect::<Vec<_>>()))
        {
            // Cloth that stands out of a sheer cover is still drawn, so it does not count as buried.
            self.clearances[vertex] =
                if moves || found.is_behind_opaque { found.clearance } else { found.clearance.max(0.0) };
            self.depths[vertex] = self.depths[vertex].max(f32::from(moves) * (GAP - found.clearance));
        }
    }

    /// Sinks a triangle's corners to satisfy a constraint. If the covered corners carry most of the weight, only they
    /// move, so that visible cloth keeps its shape.
    fn satisfy(&mut self, DepthConstraint { triangle, weights, depth }: DepthConstraint) {
        let corners = self.sheet.shape.triangles[triangle];
        let (now, covered) = (
            Vec3::from(pick(self.depths, corners)),
            Vec3::from(corners.map(|corner| f32::from(self.is_covered(corner)))),
        );
        let (shortfall, share) = (depth - weights.dot(now), weights.dot(covered));
        if shortfall > 0.0 {
            let steps = if share > 0.5 { covered * shortfall / share } else { Vec3::splat(shortfall) };
            (0..3).for_each(|k| self.deepen(corners[k] as usize, now[k] + steps[k]));
        }
    }

    /// The paper's boundary step: probes go outwards from each covering hem, and cloth that they hit sinks under it.
    pub fn pass_under_hems(&mut self) {
        let sheet = self.sheet;
        let constraints = |&(point, normal, zone): &(Vec3, Vec3, Zone)| {
            let mut constraints = Vec::new();
            sheet.tree.crossings(point - normal * GAP, normal * HEM_PROBE, |crossing| {
                let guides = pick(&sheet.guides, sheet.shape.triangles[crossing.triangle]);
                let (own, depth) = (guides[crossing.weights.max_position()], crossing.along * HEM_PROBE);
                // A hit that faces another way, or is too far off, is cloth on another limb.
                let is_on_the_limb = own.normal.dot(normal) > 0.5 && own.zone.number() + zone.number() != Zone::APART;
                if self.is_own[crossing.triangle] && is_on_the_limb && depth < own.reach() + GAP {
                    constraints.push(DepthConstraint { triangle: crossing.triangle, weights: crossing.weights, depth });
                }
            });
            constraints
        };
        let constraints: Vec<DepthConstraint> =
            self.covers.par_iter().flat_map(|cover| cover.hem.par_iter().flat_map_iter(constraints)).collect();
        constraints.into_iter().for_each(|constraint| self.satisfy(constraint));
    }

    /// Spreads each vertex's move into the cloth around it with a Gaussian falloff. Unless `everywhere` is set, it
    /// spreads only into uncovered cloth. The falloff applies to the share of height above the skin that is lost, so
    /// cloth that is close to the skin is not pushed into it.
    pub fn ease(&mut self, everywhere: bool) {
        let (sheet, mut waiting) = (self.sheet, VecDeque::new());
        let slack = |vertex: usize| (sheet.guides[vertex].height - GAP).max(0.0) + DENT;
        waiting.extend(
            (0..self.depths.len())
                .filter(|&vertex| self.depths[vertex] > 0.0)
                .map(|vertex| (vertex, vertex, self.depths[vertex])),
        );
        while let Some((vertex, source, peak)) = waiting.pop_front() {
            for next in sheet.neighbours[vertex].iter().map(|&next| next as usize) {
                if everywhere || !self.is_covered(next as u32) {
                    let gap = sheet.shape.positions[next].distance(sheet.shape.positions[source]);
                    let (before, radius) = (self.depths[next], (EASE * peak).max(0.004));
                    let full = (slack(next) * (peak / slack(source)).min(1.0)).min(peak);
                    self.deepen(next, full * (-0.5 * (gap / radius).powi(2)).exp() - 0.0001);
                    waiting.extend((self.depths[next] > before + 0.0002).then_some((next, source, peak)));
                }
            }
        }
    }

    /// Probes spread over a triangle in its current position. There are none if it is safely below its cover.
    fn probes_on(
        &self,
        triangle: usize,
        corners @ [a, b, c]: [Vec3; 3],
        above: f32,
    ) -> impl Iterator<Item = ((usize, Vec3), Probe)> {
        let vertices = self.sheet.shape.triangles[triangle];
        let (depths, guides) = (pick(self.depths, vertices), pick(&self.sheet.guides, vertices));
        let longest = a.distance(b).max(b.distance(c)).max(c.distance(a));
        let slack = (0..3).map(|k| self.clearances[vertices[k] as usize] + depths[k]).fold(f32::MAX, f32::min);
        // Where a triangle spans two limbs, each point belongs to one of them, so the normals are not blended.
        let spans_limbs = (0..3).any(|k| guides[k].normal.dot(guides[(k + 1) % 3].normal) < 0.7);
        let is_safe = slack > GAP + 0.3 * longest && depths == [0.0; 3];
        samples(if is_safe { 0 } else { (longest / SAMPLE).min(8.0) as usize }).map(move |weights| {
            let point = blend(corners, weights);
            let shares = if spans_limbs { Vec3::AXES[weights.max_position()] } else { weights };
            let normal = blend(guides.map(|guide| guide.normal), shares).normalize_or_zero();
            let reach = shares.dot(Vec3::from(guides.each_ref().map(Guide::reach)) - Vec3::from(depths));
            (
                (triangle, weights),
                Probe { point, normal, above, below: reach.max(0.0), zone: guides[weights.max_position()].zone },
            )
        })
    }

    /// A triangle can poke through a hollow in its cover even when its vertices are under it. This sinks such triangles
    /// further, and returns those that still poke through but can be hidden because an opaque layer covers them.
    pub fn pass_under_hollows(&mut self) -> Vec<usize> {
        let mut suspects: Vec<usize> = self.sheet.tree.order().filter(|&triangle| self.is_own[triangle]).collect();
        for _ in 0..2 {
            let constraint = |((triangle, weights), found): ((usize, Vec3), ProbeResult)| {
                let now = weights.dot(pick(self.depths, self.sheet.shape.triangles[triangle]).into());
                DepthConstraint { triangle, weights, depth: now + GAP - found.clearance }
            };
            let constraints: Vec<DepthConstraint> = self
                .inspect(&suspects, 4.0 * GAP)
                .into_iter()
                .filter(|(_, found)| found.clearance < 0.5 * GAP)
                .map(constraint)
                .collect();
            suspects = constraints.chunk_by(|a, b| a.triangle == b.triangle).map(|own| own[0].triangle).collect();
            constraints.into_iter().for_each(|constraint| self.satisfy(constraint));
        }
        let found = self.inspect(&suspects, MAX_HEADROOM);
        let showing = found
            .chunk_by(|a, b| a.0.0 == b.0.0)
            .filter(|own| own.iter().any(|(_, found)| found.clearance < 0.2 * GAP));
        showing.filter(|own| own.iter().all(|(_, found)| found.is_behind_opaque)).map(|own| own[0].0.0).collect()
    }

    /// Probes the larger of these triangles. Each result comes with its triangle and barycentric weights.
    fn inspect(&self, triangles: &[usize], above: f32) -> Vec<((usize, Vec3), ProbeResult)> {
        let corners =
            |&triangle: &usize| (triangle, self.sheet.shape.triangles[triangle].map(|vertex| self.position(vertex)));
        let is_large = |&(_, [a, b, c]): &(usize, [Vec3; 3])| {
            a.distance_squared(b).max(b.distance_squared(c)).max(c.distance_squared(a)) > SMALL * SMALL
        };
        let large = triangles.par_iter().map(corners).filter(is_large);
        let (places, probes): (Vec<_>, Vec<_>) =
            large.flat_map_iter(|(triangle, corners)| self.probes_on(triangle, corners, above)).unzip();
        places.into_iter().zip(cast_probes(self.covers, &probes)).collect()
    }
}
