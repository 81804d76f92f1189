//! Leads crossed cloth apart by shortening the line along which it crosses: Volino and
//! Magnenat-Thalmann, "Resolving Surface Collisions through Intersection Contour Minimization".

use super::Contact;
use crate::cloth::model::Model;
use crate::geometry::sets::DisjointSets;
use glam::Vec3;

/// Metres by which a crossing is led apart from one search to the next.
const STEP: f32 = 0.0025;
/// Searches for which a tangle is worked at without shrinking.
const MAX_STALLED_SEARCHES: u32 = 90;
/// The share of its last way that a crossing keeps. A line from one edge of a flap to the other is as long wherever it
/// lies, and would otherwise wander to and fro.
const PERSISTENCE: f32 = 0.3;

/// A tangle that cannot come apart would be pulled at for ever, and drag the garment round the body. So it is given
/// up, and only kept from growing.
#[derive(Default)]
pub(super) struct Progress {
    /// How many crossings there were when that last changed much, and the searches since.
    crossings: usize,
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
    pub along: f32,
    pub side_of: u32,
    pub through: u32,
    pub weights: Vec3,
    /// The move of the edge that shortens the line most.
    pub way_out: Vec3,
    /// The two are different garments, and `way_out` is the side on which the edge belongs.
    pub ordered: bool,
    /// The body leaves no room to part them.
    pub is_pinched: bool,
}

impl Crossing {
    fn key(&self) -> (u32, u32, u32) {
        (self.edge[0].min(self.edge[1]), self.edge[0].max(self.edge[1]), self.through)
    }
}

/// Replaces the contacts that would keep the cloth crossed with ones that part it.
/// Returns the layers of each edge and face that cross, but for those that the body pinches.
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

    // The faces along one side of one line form a strip, which moves as a whole.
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
