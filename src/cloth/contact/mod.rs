//! Self-collision. Contact forces keep cloth a gap away from cloth. They are too soft to be sure of, so every collision
//! step is also checked by continuous collision detection, and altered until nothing collides in it. Cloth that is not
//! crossed therefore stays so, whichever engine moved it. Cloth that starts crossed is untangled.

mod boxes;
mod broad_phase;
mod candidates;
mod contours;
mod guide;
mod impacts;
pub(super) mod lift;
mod narrow_phase;
mod parting;
mod proximity;
mod response;
mod spacer;
#[cfg(test)]
pub(super) mod tests;
mod topology;
mod untangle;

pub(super) use guide::move_towards;
#[cfg(feature = "app")]
pub(super) use response::{PRELOAD_GAIN, PRELOAD_LOSS};
pub(super) use spacer::Spacer;

use super::model::Model;
use super::solver::constraint::{Schedule, ZONES};
use super::solver::{Constraints, Corrections, Record, lanes::LANES};
use super::spin_barrier;
use crate::geometry::mesh::pick;
use broad_phase::{Clusters, Stale};
use contours::Crossing;
use glam::{Vec3, Vec3A};
use impacts::Impacts;
use narrow_phase::{Lists, NarrowPhase, Pair};
use response::Contact;
use topology::Topology;
use untangle::Tangles;

/// Distance in metres that cloth is never let come nearer to cloth than, unless it starts nearer.
const SEPARATION: f32 = 0.00025;
/// Distance in metres, beyond the gap, within which a pair is listed.
const MARGIN: f32 = 0.001;
/// A vertex is searched for again once it is this many metres from where it last was. Two primitives can then close
/// by at most four times this unnoticed, which must leave [`SEPARATION`] of the thinnest gap plus [`MARGIN`].
const DRIFT: f32 = 0.00045;

/// The straight motion of all vertices over one collision step.
#[derive(Clone, Copy)]
struct Sweep<'a> {
    from: &'a [Vec3],
    to: &'a [Vec3],
}

impl Sweep<'_> {
    #[inline]
    fn start<const N: usize>(&self, vertices: [u32; N]) -> [Vec3A; N] {
        pick(self.from, vertices).map(Vec3A::from)
    }

    #[inline]
    fn end<const N: usize>(&self, vertices: [u32; N]) -> [Vec3A; N] {
        pick(self.to, vertices).map(Vec3A::from)
    }
}

/// What was found between one cluster's faces and those of the same or a later cluster.
#[derive(Default)]
struct Found {
    pairs: Vec<Pair>,
    crossings: Vec<Crossing>,
    /// The clusters that those pairs and crossings are with.
    partners: Vec<u32>,
    /// The pairs that collide in the sweep.
    colliding: Vec<Pair>,
    /// The contacts that are wholly in each zone, and then those that are in several.
    contacts: [Vec<Contact>; ZONES + 1],
}

pub(super) struct SelfContact {
    clusters: Clusters,
    topology: Topology,
    /// One for each cluster.
    found: Vec<Found>,
    tangles: Tangles,
    /// Where each vertex was when it last made its clusters stale.
    searched_at: Vec<Vec3>,
    /// The zone of each vertex.
    zones: Vec<u8>,
}

/// Divides the vertices into a left and a right half, and into bands of height with equally many in each. Cloth that
/// touches is then mostly in one zone.
fn zones_of(positions: &[Vec3]) -> Vec<u8> {
    let sorted = |axis: usize| {
        let mut all: Vec<f32> = positions.iter().step_by(7).map(|position| position[axis]).collect();
        all.sort_by(f32::total_cmp);
        all
    };
    let (across, heights) = (sorted(0), sorted(1));
    let zone = |position: &Vec3| {
        let band = heights.partition_point(|&height| height < position.y) * (ZONES / 2) / (heights.len() + 1);
        2 * band as u8 + u8::from(position.x > across[across.len() / 2])
    };
    positions.iter().map(zone).collect()
}

impl SelfContact {
    fn new(model: &Model) -> Self {
        let topology = Topology::new(model);
        let clusters = Clusters::new(model, &topology);
        let found = (0..clusters.len()).map(|_| Found::default()).collect();
        let mut contact = Self {
            clusters,
            topology,
            found,
            tangles: Tangles::default(),
            searched_at: model.positions.clone(),
            zones: zones_of(&model.positions),
        };
        let sweep = Sweep { from: &model.positions, to: &model.positions };
        contact.search(model, sweep, &(0..model.positions.len() as u32).collect::<Vec<_>>(), false);
        contact.prepare_forces(model, sweep);
        contact
    }

    /// Whether there are crossings that may yet come apart.
    pub fn is_untangling(&self) -> bool {
        self.tangles.is_parting()
    }

    /// Takes the positions that an engine has moved the model's vertices to, and alters them so that no cloth passes
    /// through cloth on the way there. Returns the vertices that it altered, and prepares the next step's contacts.
    pub fn advance(&mut self, model: &Model, to: &mut [Vec3], inverse_mass: &[f32]) -> Vec<u32> {
        let from = &model.positions[..];
        let has_drifted =
            |&vertex: &u32| to[vertex as usize].distance_squared(self.searched_at[vertex as usize]) > DRIFT * DRIFT;
        let moved: Vec<u32> =
            (0..to.len() as u32).filter(has_drifted).chain(self.tangles.vertices.iter().copied()).collect();
        let mut colliding = self.search(model, Sweep { from, to }, &moved, true);
        let (mut impacts, mut altered) = (Impacts::default(), Vec::new());
        while !colliding.is_empty() {
            let moved = impacts.resolve(colliding, from, to, inverse_mass);
            colliding = self.search(model, Sweep { from, to }, &moved, false);
            altered.extend(moved);
        }
        self.prepare_forces(model, Sweep { from, to });
        altered.sort_unstable();
        altered.dedup();
        altered
    }

    /// Finds the pairs of the `moved` vertices' clusters again, and returns those that collide. With `is_new_step`, the
    /// pairs that are already known are measured and checked as well.
    fn search(&mut self, model: &Model, sweep: Sweep, moved: &[u32], is_new_step: bool) -> Vec<Pair> {
        moved.iter().for_each(|&vertex| self.searched_at[vertex as usize] = sweep.to[vertex as usize]);
        let stale = self.clusters.refit(sweep, moved, &self.topology);
        let (narrow, clusters, tangles) =
            (NarrowPhase { model, topology: &self.topology, sweep }, &self.clusters, &self.tangles);
        spin_barrier::for_each(self.found.chunks_mut(LANES).enumerate(), |(group, found)| {
            let mut lists = Lists::default();
            for (cluster, found) in (group * LANES..).zip(found) {
                found.forget(cluster, &stale);
                let known = found.pairs.len();
                for pair in found.pairs.iter_mut().filter(|_| is_new_step) {
                    pair.near = pair.primitives.closest(sweep.end(pair.vertices));
                }
                clusters.near_faces(cluster, &stale, &mut lists.near_faces);
                let with_each = lists.near_faces.chunk_by(|a, b| a.partner == b.partner);
                found.partners.extend(with_each.map(|same| same[0].partner));
                narrow.faces(&mut lists, &mut found.pairs, &mut found.crossings);
                let collides = |pair: &&Pair| {
                    !pair.stayed_apart(sweep) && !tangles.lets_through(pair) && pair.impact(sweep).is_some()
                };
                found.colliding.extend(found.pairs[if is_new_step { 0 } else { known }..].iter().filter(collides));
            }
        });
        self.found.iter_mut().flat_map(|found| found.colliding.drain(..)).collect()
    }

    fn prepare_forces(&mut self, model: &Model, sweep: Sweep) {
        let crossings = self.found.iter().flat_map(|found| found.crossings.iter().copied()).collect();
        self.tangles.update(model, &self.topology, sweep.to, crossings);
        let (topology, tangles, zones) = (&self.topology, &self.tangles, &self.zones);
        spin_barrier::for_each(self.found.chunks_mut(LANES), |found| {
            let mut before = Vec::new();
            for Found { pairs, contacts, .. } in found {
                before.clear();
                contacts.iter_mut().for_each(|list| before.append(list));
                before.sort_unstable_by_key(|old: &Contact| old.vertices);
                for pair in pairs.iter() {
                    let contact = Contact::of(pair, sweep, model, topology).filter(|_| !tangles.is_opposed_by(pair));
                    let Some(mut contact) = contact else { continue };
                    if let Ok(same) = before.binary_search_by_key(&pair.vertices, |old| old.vertices) {
                        contact.continue_from(&before[same], sweep.to);
                    }
                    let [zone, others @ ..] = pick(zones, contact.vertices);
                    contacts[if others == [zone; 3] { zone.into() } else { ZONES }].push(contact);
                }
                contacts.iter_mut().for_each(|list| list.sort_unstable_by_key(|contact| contact.vertices));
            }
        });
    }

    /// Adjusts how far each vertex is held off the body for the garments beneath it.
    pub fn adjust_lifts(&self, model: &Model, lifts: &mut [f32]) {
        if lifts.is_empty() {
            return;
        }
        lift::adjust(
            model,
            self.found.iter().flat_map(|found| found.contacts.iter().flatten()).chain(&self.tangles.parting),
            lifts,
        );
    }
}

impl Found {
    /// Drops what will be found again.
    fn forget(&mut self, cluster: usize, stale: &Stale) {
        let is_kept = |partner: u32| !stale.contains(cluster) && !stale.contains(partner as usize);
        if !self.partners.iter().all(|&partner| is_kept(partner)) {
            self.partners.retain(|&partner| is_kept(partner));
            self.pairs.retain(|pair| is_kept(pair.partner));
            self.crossings.retain(|crossing| is_kept(crossing.partner));
        }
    }
}

impl SelfContact {
    fn lists(&mut self) -> impl Iterator<Item = &mut Vec<Contact>> {
        self.found.iter_mut().flat_map(|found| &mut found.contacts).chain([&mut self.tangles.parting])
    }
}

impl Constraints for SelfContact {
    fn apply(&mut self, corrections: &mut Corrections) {
        self.lists().for_each(|list| list.apply(corrections));
    }

    fn schedule<'a>(&'a mut self, schedule: &mut Schedule<'a>) {
        // The contacts that part a tangle must have the last word.
        if !self.tangles.parting.is_empty() {
            return schedule.in_turn.push(self);
        }
        for (zone, list) in self.found.iter_mut().flat_map(|found| found.contacts.iter_mut().enumerate()) {
            if !list.is_empty() {
                schedule.zones.get_mut(zone).unwrap_or(&mut schedule.in_turn).push(list);
            }
        }
    }

    fn record(&self, records: &mut Vec<Record>) {
        let lists = self.found.iter().flat_map(|found| &found.contacts);
        lists.chain([&self.tangles.parting]).for_each(|list| list.record(records));
    }

    fn remember(&mut self, records: &mut dyn Iterator<Item = &Record>) {
        self.lists().for_each(|list| list.remember(records));
    }
}
