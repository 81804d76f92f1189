//! Alters the end of a step so that the pairs that collided in it no longer do, after Bridson, Fedkiw and Anderson,
//! "Robust Treatment of Collisions, Contact and Friction for Cloth Animation".

use super::Sweep;
use super::narrow_phase::Pair;
use crate::geometry::mesh::pick;
use crate::geometry::sets::DisjointSets;
use glam::{Vec3, Vec3A, Vec4};
use std::collections::{BTreeMap, BTreeSet};

/// The number of rounds of collision detection that are answered with impulses. Impact zones answer any later ones.
const IMPULSE_ROUNDS: usize = 8;
/// The most times that the colliding pairs are gone through in one round.
const PASSES: usize = 4;
/// A pair is pushed apart to this many times its least separation, so that it is not at once caught again.
const OVERSHOOT: f32 = 2.0;

#[derive(Default)]
pub(super) struct Impacts {
    rounds: usize,
    /// The pairs that have collided in any round so far.
    pairs: Vec<Pair>,
    known: BTreeSet<[u32; 4]>,
    /// The impact zones, and the vertices that are in one. A zone moves by one translation, so nothing in it collides.
    zones: Option<(DisjointSets, BTreeSet<u32>)>,
}

impl Impacts {
    /// Moves vertices of the colliding pairs in `to`, and returns those vertices. It returns none once every pair is
    /// inside an impact zone. Each round that uses zones merges at least two, so that is always reached.
    pub fn resolve(&mut self, colliding: Vec<Pair>, from: &[Vec3], to: &mut [Vec3], inverse_mass: &[f32]) -> Vec<u32> {
        self.rounds += 1;
        if self.rounds > IMPULSE_ROUNDS {
            return self.merge_zones(&colliding, from, to, inverse_mass);
        }
        let mut moved = Vec::new();
        self.pairs.extend(colliding.into_iter().filter(|pair| self.known.insert(pair.vertices)));
        for _ in 0..PASSES {
            let before = moved.len();
            for pair in &self.pairs {
                if push_apart(pair, from, to, inverse_mass) {
                    moved.extend(pair.vertices);
                }
            }
            if moved.len() == before {
                break;
            }
        }
        moved
    }

    fn merge_zones(&mut self, colliding: &[Pair], from: &[Vec3], to: &mut [Vec3], inverse_mass: &[f32]) -> Vec<u32> {
        let (zones, members) = self.zones.get_or_insert_with(|| (DisjointSets::new(to.len()), BTreeSet::new()));
        let mut merged = Vec::new();
        for &Pair { vertices: vertices @ [first, ..], .. } in colliding {
            if vertices.iter().any(|&vertex| zones.find(vertex) != zones.find(first)) {
                vertices.into_iter().for_each(|vertex| zones.join(first, vertex));
                members.extend(vertices);
                merged.push(first);
            }
        }
        // Each sum is of the moves times the masses, with the total mass last. A pin outweighs any cloth.
        let mut sums: BTreeMap<u32, Vec4> = merged.into_iter().map(|vertex| (zones.find(vertex), Vec4::ZERO)).collect();
        let moved: Vec<u32> =
            members.iter().copied().filter(|&vertex| sums.contains_key(&zones.find(vertex))).collect();
        for &vertex in &moved {
            let (step, mass) =
                (to[vertex as usize] - from[vertex as usize], 1.0 / inverse_mass[vertex as usize].max(1e-3));
            *sums.entry(zones.find(vertex)).or_default() += step.extend(1.0) * mass;
        }
        for &vertex in &moved {
            let sum = sums[&zones.find(vertex)];
            to[vertex as usize] = from[vertex as usize] + sum.truncate() / sum.w;
        }
        moved
    }
}

/// Applies an inelastic impulse to a pair if it collides, and returns whether it does.
fn push_apart(pair: &Pair, from: &[Vec3], to: &mut [Vec3], inverse_mass: &[f32]) -> bool {
    let sweep = Sweep { from, to };
    let Some(impact) = pair.impact(sweep) else { return false };
    let (start, end, mobility) =
        (sweep.start(pair.vertices), sweep.end(pair.vertices), pick(inverse_mass, pair.vertices));
    let missing = OVERSHOOT * pair.separation() - impact.blend(end).dot(impact.normal);
    let total: f32 = (0..4).map(|k| impact.weights[k].powi(2) * mobility[k]).sum();
    let mean_move = (0..4).map(|k| end[k] - start[k]).sum::<Vec3A>() / 4.0;
    for k in (0..4).filter(|&k| mobility[k] > 0.0) {
        // A pair that touches only as it turns has no distance to make up, so its relative motion is halved instead.
        let change = if missing > 0.0 && total > 0.0 {
            impact.normal * missing * (impact.weights[k] * mobility[k] / total).clamp(-1.5, 1.5)
        } else {
            (start[k] + mean_move - end[k]) / 2.0
        };
        to[pair.vertices[k] as usize] += Vec3::from(change);
    }
    true
}
