//! Leads crossed cloth apart by shortening the line along which it crosses: Volino and
//! Magnenat-Thalmann, "Resolving Surface Collisions through Intersection Contour Minimization".

use super::Contact;
use crate::cloth::model::Model;
use crate::geometry::sets::DisjointSets;
use glam::Vec3;

/// Distance in metres by which a crossing is pushed apart from one search to the next.
const STEP: f32 = 0.0025;
/// The number of searches after which a tangle that has not shrunk is given up. That is 0.75 s of moving cloth.
const MAX_STALLED_SEARCHES: u32 = 90;
/// The weight of a crossing's previous direction in its new one. A contour that runs right across a flap has the same
/// length wherever it lies, and would otherwise wander to and fro.
const PERSISTENCE: f32 = 0.3;

/// Tracks whether untangling makes progress. Pulling for ever at a tangle that cannot come apart would drag the garment
/// round the body, so such a tangle is given up and only kept from growing.
#[derive(Default)]
pub(super) struct Progress {
    /// The number of crossings when it last fell by a fifth or more than doubled.
    crossings: usize,
    /// The number of searches since then.
    searches: u32,
}

impl Progress {
    pub fn should_keep_trying(&mut self, crossings: usize) -> bool {
        self.searches += 1;
        if 10 * crossings <= 8 * self.crossings || crossings > 2 * self.crossings {
            *self = Self { crossings, searches: 0 };
        }
        self.searches < MAX_STALLED_SEARCHES
    }
}

/// An edge that passes through a face, as seen from one of the faces whose side it is.
pub(super) struct Crossing {
    pub edge: [u32; 2],
    /// Where the edge meets the face, as a fraction of the way along the edge.
    pub along: f32,
    /// The face that has the edge as a side.
    pub side_of: u32,
    /// The face that the edge passes through.
    pub through: u32,
    /// The barycentric coordinates of the crossing in that face.
    pub weights: Vec3,
    /// The direction in which moving the edge shortens the intersection contour most.
    pub way_out: Vec3,
    /// Whether the edge and the face are in different garments. If so, `way_out` points to the side where the edge
    /// belongs.
    pub ordered: bool,
    /// Whether the body leaves too little clearance to part them.
    pub is_pinched: bool,
}

impl Crossing {
    fn key(&self) -> (u32, u32, u32) {
        (self.edge[0].min(self.edge[1]), self.edge[0].max(self.edge[1]), self.through)
    }
}

/// Replaces the contacts that would keep the cloth crossed with ones that part it. Returns the layers of each edge and
/// face that cross, except where the body pinches them.
pub(super) fn lead_apart(
    model: &Model,
    crossings: &mut [Crossing],
    contacts: &mut Vec<Contact>,
    (progress, ways): (&mut Progress, &mut Vec<Vec3>),
) -> Vec<[usize; 2]> {
    let step = if progress.should_keep_trying(crossings.iter().filter(|crossing| !crossing.is_pinched).count()) {
        STEP
    } else {
        0.0
    };
    let last_ways = std::mem::take(ways);
    if crossings.is_empty() {
        return Vec::new();
    }
    crossings.sort_by_key(Crossing::key);
    let same_place = || crossings.chunk_by(|a, b| a.key() == b.key());

    // The faces of one sheet along one intersection contour form a strip, which moves as a whole.
    let mut strips = DisjointSets::new(model.faces.len());
    same_place().for_each(|place| strips.join(place[0].side_of, place[place.len() - 1].side_of));
    let mut pulls = vec![Vec3::ZERO; model.faces.len()];
    for crossing in crossings.iter() {
        let last: Vec3 = crossing.edge.iter().filter_map(|&vertex| last_ways.get(vertex as usize)).sum();
        let pull = crossing.way_out + PERSISTENCE * last.normalize_or_zero();
        pulls[strips.find(crossing.side_of) as usize] += pull;
        pulls[strips.find(crossing.through) as usize] -= pull;
    }

    ways.resize(model.vertices.len(), Vec3::ZERO);
    let mut parting = Vec::new();
    for place in same_place() {
        let crossing = &place[0];
        let local = place.iter().map(|crossing| crossing.way_out).sum::<Vec3>().normalize_or_zero();
        let whole = pulls[strips.find(crossing.side_of) as usize] - pulls[strips.find(crossing.through) as usize];
        let normal =
            if crossing.ordered { local } else { (whole.normalize_or_zero() + 0.5 * local).normalize_or_zero() };
        let [a, b, c] = model.faces[crossing.through as usize].vertices;
        crossing.edge.iter().for_each(|&vertex| ways[vertex as usize] += normal);
        [a, b, c].iter().for_each(|&vertex| ways[vertex as usize] -= normal);
        // The nearer end stands for the edge, so that this is a vertex against a face.
        let end = crossing.edge[usize::from(crossing.along > 0.5)];
        let (vertices, weights) =
            ([end, a, b, c], [1.0, -crossing.weights.x, -crossing.weights.y, -crossing.weights.z]);
        let anchor: Vec3 = (0..4).map(|k| model.positions[vertices[k] as usize] * weights[k]).sum();
        let gap = anchor.dot(normal) + step;
        parting.extend((!crossing.is_pinched).then_some(Contact {
            vertices,
            weights,
            normal,
            gap,
            friction: 0.0,
            anchor,
        }));
    }
    // Contacts that help the parting are kept, or the tangle would spread.
    contacts.retain(|contact| {
        let on_side = |sign: f32| {
            (0..4).any(|k| contact.weights[k] * sign > 0.0 && ways[contact.vertices[k] as usize] != Vec3::ZERO)
        };
        let way: Vec3 =
            (0..4).map(|k| ways[contact.vertices[k] as usize].normalize_or_zero() * contact.weights[k]).sum();
        !(on_side(1.0) && on_side(-1.0)) || way.dot(contact.normal) > 0.0
    });
    contacts.append(&mut parting);
    same_place()
        .filter(|place| !place[0].is_pinched)
        .map(|place| [place[0].side_of, place[0].through].map(|face| model.faces[face as usize].layer))
        .collect()
}
