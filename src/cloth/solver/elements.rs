//! A tile's faces, springs and hinges in SIMD batches. Those in lattice rows form runs, which load contiguous SoA data.
//! The rest are gathered vertex by vertex from an AoS copy.

use super::lanes::{Aos, Corners, LANES, Vectors, deal};
use super::membrane::Quad;
use super::soa::{Forces, Placed, Run, Soa};
use super::springs::Spring;
use super::{Setting, bending, diamonds, membrane, springs};
use crate::cloth::model::{Hinge, Model};
use fearless_simd::Simd;
use std::collections::BTreeSet;

/// The fewest diamonds and hinges in a run. A run with fewer lanes in use is slower than gathering its elements.
const MIN_DIAMONDS: usize = 5;
const MIN_HINGES: usize = 8;

/// The elements that touch one tile.
#[derive(Clone, Default)]
pub(super) struct TileElements<'a> {
    quads: Vec<&'a Quad>,
    springs: Vec<&'a Spring>,
    pub hinges: Vec<&'a Hinge>,
}

impl<'a> TileElements<'a> {
    pub fn for_each_tile(model: &'a Model, quads: &'a [Quad], springs: &'a [Spring]) -> Vec<Self> {
        let mut shares = vec![Self::default(); model.tiles.len()];
        let mut give = |vertices: [u32; 4], add: &dyn Fn(&mut Self)| {
            let tiles = vertices.map(|vertex| model.tiles.partition_point(|tile| tile.end <= vertex as usize));
            (0..4).filter(|&k| !tiles[..k].contains(&tiles[k])).for_each(|k| add(&mut shares[tiles[k]]));
        };
        quads.iter().for_each(|quad| give(quad.vertices, &|touching| touching.quads.push(quad)));
        springs.iter().for_each(|own| give([0, 1, 1, 1].map(|k| own.ends[k]), &|touching| touching.springs.push(own)));
        model.hinges.iter().for_each(|hinge| give(hinge.vertices, &|touching| touching.hinges.push(hinge)));
        shares
    }

    /// The vertices of each quad and spring.
    pub fn yarns(&self) -> impl Iterator<Item = &[u32]> {
        self.quads.iter().map(|quad| &quad.vertices[..]).chain(self.springs.iter().map(|spring| &spring.ends[..]))
    }
}

pub(super) struct Elements {
    diamonds: Vec<(Run, diamonds::Batch)>,
    quads: Vec<(Corners, membrane::Batch)>,
    springs: Vec<springs::Batch>,
    hinge_runs: Vec<(Run, bending::Batch)>,
    hinges: Vec<(Corners, bending::Batch)>,
    /// The first slot of each block of vertices that is gathered from: one list for stretch, and one for bending.
    gathered: [Vec<u16>; 2],
}

fn blocks_of(slots: impl Iterator<Item = u16>) -> Vec<u16> {
    Vec::from_iter(slots.map(|slot| slot - slot % LANES as u16).collect::<BTreeSet<_>>())
}

impl Elements {
    pub fn new(setting: &Setting, touching: &TileElements, slot: &impl Fn(u32) -> u16) -> Self {
        let quads = touching.quads.iter().map(|&quad| (quad.vertices.map(slot), quad)).collect();
        let (diamonds, mut quads) = Run::find(quads, MIN_DIAMONDS, diamonds::are_alike);
        let (diamonds, askew): (Vec<_>, Vec<_>) = diamonds.into_iter().partition(|(run, _)| run.is_along_a_row());
        quads.extend(
            askew.into_iter().flat_map(|(_, members)| members).map(|(_, quad)| (quad.vertices.map(slot), quad)),
        );
        let diamonds = Run::chain(diamonds);
        let hinge = |hinge: &&Hinge| {
            let hinge = hinge.pointing_forwards();
            (hinge.vertices.map(slot), bending::Law::new(&hinge, setting.inertia, setting.timing.force_step))
        };
        let (hinge_runs, hinges) = Run::find(touching.hinges.iter().map(hinge).collect(), MIN_HINGES, |_, _| true);
        let sprung = touching.springs.iter().flat_map(|spring| spring.ends.map(slot));
        let hinge_batch = |members: Vec<(usize, bending::Law)>| {
            let mut batch = bending::Batch::default();
            members.into_iter().for_each(|(lane, law)| batch.put(lane, law));
            batch
        };
        Self {
            gathered: [
                blocks_of(quads.iter().flat_map(|own| own.0).chain(sprung)),
                blocks_of(hinges.iter().flat_map(|own| own.0)),
            ],
            diamonds: diamonds
                .iter()
                .map(|(run, members)| (*run, diamonds::Batch::new(members, setting.model)))
                .collect(),
            quads: scattered(&quads, |batch: &mut membrane::Batch, lane, quad| batch.put(lane, quad, setting.model)),
            springs: deal(&touching.springs, |batch: &mut springs::Batch, lane, own| {
                batch.put(lane, own, own.ends.map(slot))
            }),
            hinge_runs: hinge_runs.into_iter().map(|(run, members)| (run, hinge_batch(members))).collect(),
            hinges: scattered(&hinges, bending::Batch::put),
        }
    }

    #[inline(always)]
    pub fn stretch<S: Simd>(&mut self, simd: S, positions: &Soa<i32>, aos: &mut Aos<i32>, forces: &mut Forces) {
        positions.copy_to_aos(simd, &self.gathered[0], aos);
        let (mut before, sums) = (Vectors::splat(simd, glam::Vec3::ZERO), &mut *forces.soa[0]);
        for (run, batch) in &mut self.diamonds {
            run.push_along_row(simd, sums, batch.forces(simd, run.sides(simd, positions)), &mut before);
        }
        for (corners, batch) in &mut self.quads {
            corners.push(simd, &mut forces.aos, batch.forces(simd, corners.sides(simd, aos)));
        }
        for batch in &mut self.springs {
            batch.add_forces(simd, aos, &mut forces.aos);
        }
        forces.collect(simd, &self.gathered[0]);
    }

    #[inline(always)]
    pub fn update_multipliers<S: Simd>(&mut self, simd: S, rate: f32) {
        for (_, batch) in &mut self.diamonds {
            batch.update_multipliers(simd, rate);
        }
        for (_, batch) in &mut self.quads {
            batch.update_multipliers(simd, rate);
        }
    }

    #[inline(always)]
    pub fn bend<S: Simd>(&self, simd: S, positions: &Soa<i32>, aos: &mut Aos<i32>, forces: &mut Forces) {
        positions.copy_to_aos(simd, &self.gathered[1], aos);
        for (run, batch) in &self.hinge_runs {
            run.push(simd, forces, batch.forces(simd, run.sides(simd, positions)));
        }
        for (corners, batch) in &self.hinges {
            corners.push(simd, &mut forces.aos, batch.forces(simd, corners.sides(simd, aos)));
        }
        forces.collect(simd, &self.gathered[1]);
    }
}

fn scattered<T: Copy, Batch: Default>(
    elements: &[Placed<T>],
    put: impl Fn(&mut Batch, usize, T),
) -> Vec<(Corners, Batch)> {
    deal(elements, |(corners, batch): &mut (Corners, Batch), lane, &(slots, element)| {
        corners.set(lane, slots);
        put(batch, lane, element);
    })
}
