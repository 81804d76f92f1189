//! Casts probes (short rays along the global normal) against the outer layers that are already resolved.

use super::figure::Zone;
use super::sheet::Sheet;
use crate::geometry::lanes::{LANES, Row, Rows};
use crate::geometry::mesh::pick;
use crate::geometry::tree::Tree;
use fearless_simd::{Level, Simd, dispatch};
use glam::Vec3;
use rayon::prelude::*;

/// Metres between probes along a hem.
const HEM_SAMPLE: f32 = 0.004;

/// A resolved layer, which the layers under it must stay beneath.
pub(super) struct Cover {
    tree: Tree,
    /// Sample points along the layer's hems, each with its global normal and its zone.
    pub hem: Vec<(Vec3, Vec3, Zone)>,
    is_opaque: bool,
}

/// A segment that runs against `normal`, from `above` metres over the point to `below` metres under it.
#[derive(Clone, Copy)]
pub(super) struct Probe {
    pub point: Vec3,
    pub normal: Vec3,
    pub above: f32,
    pub below: f32,
    pub zone: Zone,
}

#[derive(Clone, Copy)]
pub(super) struct ProbeResult {
    /// Metres from the point up to the lowest cover that was hit. It is negative if that cover is below the point, and
    /// `f32::MAX` if none was hit.
    pub clearance: f32,
    pub is_behind_opaque: bool,
}

impl Cover {
    pub fn new(sheet: &Sheet, positions: &[Vec3], is_own: &[bool], is_opaque: bool) -> Self {
        let tree = match is_own.contains(&false) {
            true => {
                Tree::new(positions, &sheet.shape.triangles, sheet.tree.order().filter(|&triangle| is_own[triangle]))
            }
            false => sheet.tree.moved(positions, &sheet.shape.triangles),
        };
        let along = |ends: [u32; 2]| {
            let ([from, to], [start, end]) = (pick(positions, ends), pick(&sheet.guides, ends));
            let count = (from.distance(to) / HEM_SAMPLE).ceil().clamp(1.0, 32.0);
            (0..=count as u32).map(move |step| step as f32 / count).map(move |t| {
                (from.lerp(to, t), start.normal.lerp(end.normal, t).normalize_or(start.normal), start.zone)
            })
        };
        let hem =
            sheet.hems.iter().filter(|side| is_own[side.triangle as usize]).flat_map(|side| along(side.ends)).collect();
        let zone = |triangle: usize| sheet.guides[sheet.shape.triangles[triangle][0] as usize].zone.number();
        Self { tree: tree.tagged(zone), hem, is_opaque }
    }
}

/// Casts up to sixteen probes as one SIMD packet.
#[inline(always)]
fn cast_packet<S: Simd>(simd: S, covers: &[Cover], probes: &[Probe], found: &mut [ProbeResult]) {
    let (mut from, mut step, mut last, mut ignored) =
        (Rows::default(), Rows::default(), Row::default(), Row::default());
    for lane in 0..LANES {
        let Probe { point, normal, above, below, zone } = probes[lane.min(probes.len() - 1)];
        ignored.0[lane] = Zone::APART - zone.number();
        from.set(lane, point + normal * above);
        step.set(lane, -normal * (above + below));
    }
    // Covers are listed from the outside in and tested from the inside out, so the rest can be skipped once every probe
    // has hit an opaque one.
    for cover in covers.iter().rev() {
        last.store(cover.tree.last_crossings(simd, from.load(simd), step.load(simd), ignored.load(simd)));
        for ((found, probe), along) in found.iter_mut().zip(probes).zip(last.0).filter(|&(_, along)| along >= 0.0) {
            found.clearance = found.clearance.min(probe.above - along * (probe.above + probe.below));
            found.is_behind_opaque |= cover.is_opaque;
        }
        if found.iter().all(|found| found.is_behind_opaque) {
            break;
        }
    }
}

/// Casts every probe against the covers. It is fastest if probes that are adjacent in the list are close in space.
pub(super) fn cast_probes(covers: &[Cover], probes: &[Probe]) -> Vec<ProbeResult> {
    let (level, mut found) =
        (Level::new(), vec![ProbeResult { clearance: f32::MAX, is_behind_opaque: false }; probes.len()]);
    let batches = probes.par_chunks(LANES).zip(found.par_chunks_mut(LANES)).with_min_len(16);
    batches.for_each(|(probes, found)| dispatch!(level, simd => cast_packet(simd, covers, probes, found)));
    found
}
