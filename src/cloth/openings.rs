//! Ties a garment's sheets and fasteners in the solver, and guides the edges of its openings.

use super::contact::Spacer;
use super::model::Model;
use crate::geometry::mesh::pick;
use crate::pattern::openings::Opening;
use crate::pattern::ties::{self, Tie};
use crate::scene::{Garment, PanelPoint};
use glam::Vec3;

/// The distance in metres between the edges of an opening that is wholly undone.
const PARTED: f32 = 0.055;
/// From the last fastener that is done up, the edges part by this many metres for each metre along them.
const SPREAD: f32 = 0.3;
/// The distance in metres between the places at which an opening's edges are guided.
const GUIDE_STEP: f32 = 0.03;
/// The direction across an opening is taken between places that are this many metres in from its edges.
const BASELINE: f32 = 0.1;
/// Edges that are within this many metres of their distance need no help from the cloth behind them.
const SLACK: f32 = 0.02;
/// The edge on top is held `LIFT` metres above the other until its fastener is within `NEARLY_SHUT` metres of shut.
const LIFT: f32 = 0.012;
const NEARLY_SHUT: f32 = 0.012;
/// The least inertial mass in kg of a vertex that is guided. The force that a guide can stably apply grows with it.
const GUIDED_INERTIA: f32 = 0.0005;

/// Finds a place of the garment in the model, as three vertices and their weights.
pub(super) type Locate<'a> = &'a dyn Fn(PanelPoint) -> Option<([u32; 3], Vec3)>;

/// The guides of one opening.
pub(super) struct Guides {
    /// Pairs of vertices, on top and beneath, that give the direction across the opening.
    baselines: Vec<[u32; 2]>,
    apart: Vec<Parting>,
    /// Pairs of vertices on the two edges, and the index among the model's ties of the fastener that is nearest.
    shutting: Vec<([u32; 2], usize)>,
}

/// A place along an opening that is undone.
struct Parting {
    edges: [u32; 2],
    /// The metres by which the edges are kept apart.
    distance: f32,
    /// The vertices that are further in from each edge.
    baseline: Option<[u32; 2]>,
}

impl Model {
    /// Adds the ties of a garment, as far as both their ends are in the model. With `is_done_up`, every fastener is tied.
    pub(super) fn tie(&mut self, garment: &Garment, spacing: f32, is_done_up: bool, locate: Locate) {
        for tie in ties::of(&garment.pattern, spacing) {
            self.add_tie(tie, true, locate);
        }
        for mut opening in Opening::all(garment).into_iter().filter(|opening| !opening.is_sewn) {
            opening.fasteners.iter_mut().for_each(|own| own.is_undone &= !is_done_up);
            let done_up = opening.fasteners.iter().filter(|own| !own.is_undone);
            let tied =
                done_up.filter_map(|own| Some((own.along, self.add_tie(own.tie, opening.overlap > 0.0, locate)?)));
            let guides = Guides::new(&opening, &tied.collect::<Vec<_>>(), locate);
            for &vertex in guides.apart.iter().flat_map(|own| own.edges.iter().chain(own.baseline.iter().flatten())) {
                self.weigh(vertex, GUIDED_INERTIA);
            }
            self.notions.guides.push(guides);
        }
    }

    fn add_tie(&mut self, Tie { over, under }: Tie, overlaps: bool, locate: Locate) -> Option<usize> {
        Some(self.fasten([locate(over)?, locate(under)?], overlaps))
    }
}

impl Guides {
    /// `tied` has the place along the edge and the index in the model of each fastener that is done up.
    fn new(opening: &Opening, tied: &[(f32, usize)], locate: Locate) -> Self {
        let mut guides = Self { baselines: Vec::new(), apart: Vec::new(), shutting: Vec::new() };
        let vertices = |along: f32, depth: f32| {
            let [over, under] =
                opening.across(along, depth).map(|at| locate(at).map(|(own, weights)| own[weights.max_position()]));
            Some([over?, under?]).filter(|[over, under]| over != under)
        };
        let [from, to] = opening.span;
        let steps = ((to - from) * opening.length() / GUIDE_STEP).ceil();
        for along in (0..=steps as u16).filter(|_| steps > 0.0).map(|step| from + (to - from) * f32::from(step) / steps)
        {
            let Some(edges) = vertices(along, 0.0) else { continue };
            let baseline = vertices(along, BASELINE);
            guides.baselines.extend(baseline);
            let nearest = tied.iter().min_by(|a, b| (a.0 - along).abs().total_cmp(&(b.0 - along).abs()));
            match (opening.undone_for(along), nearest) {
                (Some(metres), _) => guides.apart.push(Parting {
                    edges,
                    distance: (SPREAD * metres - opening.overlap).min(PARTED),
                    baseline,
                }),
                (None, Some(&(_, tie))) if opening.overlap > 0.0 => guides.shutting.push((edges, tie)),
                _ => {}
            }
        }
        guides
    }

    /// Adds the spacers for the next collision step. `tie` gives a tie's distance from shut and its normal.
    pub fn add_spacers(&self, positions: &[Vec3], tie: impl Fn(usize) -> (f32, Vec3), spacers: &mut Vec<Spacer>) {
        let offset = |&ends: &[u32; 2]| {
            let [over, under] = pick(positions, ends);
            over - under
        };
        if let Some(across) = self.baselines.iter().map(offset).sum::<Vec3>().try_normalize() {
            for &Parting { edges, distance, baseline } in &self.apart {
                spacers.push(Spacer::new(edges, across, distance, positions));
                // Edges that were only pushed would curl back and hook into each other, so the cloth behind them is drawn
                // aside too until they are nearly where they belong.
                let missing = distance - SLACK - offset(&edges).dot(across);
                if let Some(ends) = baseline.filter(|_| missing > 0.0) {
                    spacers.push(Spacer::new(ends, across, offset(&ends).dot(across) + missing, positions));
                }
            }
        }
        for (edges, (_, normal)) in
            self.shutting.iter().map(|&(edges, own)| (edges, tie(own))).filter(|own| own.1.0 > NEARLY_SHUT)
        {
            spacers.push(Spacer::new(edges, normal, LIFT, positions));
        }
    }
}
