//! The narrow phase of self-collision: finds the contacts and crossings between two faces.

use super::untangle::Crossing;
use super::{Contact, MARGIN};
use crate::cloth::model::Model;
use crate::geometry::mesh::{Edges, pick};
use glam::{Vec3, Vec3A};

/// How far past its end or border, as a share of its size, an edge or face still repels.
const OVERHANG: f32 = 0.12;
/// The fraction of the usual gap that is kept between parts joined by one mesh edge, so that cloth can fold sharply.
const FOLD_GAP: f32 = 0.35;
/// Where the clearance scale is below this, the body is crushing the cloth, and cloth may pass through cloth.
const CRUSHED: f32 = 0.2;

pub(super) struct Topology {
    /// For each face, bits 0 to 2 mark the corners that it owns and bits 3 to 5 the sides. Each vertex and edge is
    /// owned by one face, so no pair is found twice.
    owned: Vec<u8>,
    /// Per face, the seam mates of its corners.
    mates: Vec<[u32; 3]>,
    /// For each seam mate, those that share an edge with it.
    neighbours: Vec<Vec<u32>>,
}

impl Topology {
    pub fn new(model: &Model) -> Self {
        let triangles = model.triangles();
        let mut owned = vec![0; triangles.len()];
        let mut seen = vec![false; model.vertices.len()];
        for (bits, vertices) in owned.iter_mut().zip(&triangles) {
            (0..3).for_each(|k| *bits |= u8::from(!std::mem::replace(&mut seen[vertices[k] as usize], true)) << k);
        }
        Edges::of(&triangles).iter().for_each(|sides| owned[sides[0].triangle as usize] |= 8 << sides[0].corner);
        let mates: Vec<_> =
            triangles.iter().map(|t| t.map(|vertex| model.vertices[vertex as usize].seam_mate)).collect();
        Self { owned, neighbours: Edges::of(&mates).neighbours(model.vertices.len()), mates }
    }
}

pub(super) struct NarrowPhase<'a> {
    pub model: &'a Model,
    pub topology: &'a Topology,
    /// How far each vertex is expected to go before the next search.
    pub moves: &'a [Vec3],
    /// The factor on each vertex's gap where the body leaves little clearance. If it is empty, all the factors are 1.
    pub clearance_scale: &'a [f32],
}

struct Triangle {
    face: u32,
    vertices: [u32; 3],
    mates: [u32; 3],
    owned: u8,
    layer: usize,
    panel: usize,
    corners: [Vec3A; 3],
    moves: [Vec3A; 3],
    normal: Vec3A,
}

/// What a pair of faces has in common.
struct Pair {
    gap: f32,
    friction: f32,
    is_pinched: bool,
    /// If the faces are in different garments, the direction from the second to the side on which the first belongs.
    order: Option<Vec3A>,
}

impl Triangle {
    /// The heights of another's corners above this one's plane, or none if all stay beyond `reach`.
    #[inline]
    fn heights_of(&self, other: &Self, reach: f32) -> Option<Vec3A> {
        let along = |vectors: [Vec3A; 3]| Vec3A::from(vectors.map(|vector| vector.dot(self.normal)));
        let heights = along(other.corners) - self.corners[0].dot(self.normal);
        let (own, later) = (along(self.moves), heights + along(other.moves));
        let clear = heights.min(later - own.max_element()).min_element() > reach
            || heights.max(later - own.min_element()).max_element() < -reach;
        (!clear).then_some(heights)
    }

    /// The barycentric coordinates of a point's projection onto the triangle's plane.
    #[inline]
    fn weights_of(&self, point: Vec3A) -> Vec3A {
        let [a, b, c] = self.corners.map(|corner| corner - point);
        let areas = Vec3A::new(b.cross(c).dot(self.normal), c.cross(a).dot(self.normal), a.cross(b).dot(self.normal));
        areas / areas.element_sum()
    }
}

impl NarrowPhase<'_> {
    #[inline]
    fn triangle(&self, face: u32) -> Triangle {
        let source = &self.model.faces[face as usize];
        let corners @ [a, b, c] = pick(&self.model.positions, source.vertices).map(Vec3A::from);
        Triangle {
            face,
            vertices: source.vertices,
            mates: self.topology.mates[face as usize],
            owned: self.topology.owned[face as usize],
            layer: source.layer,
            panel: source.panel,
            corners,
            moves: pick(self.moves, source.vertices).map(Vec3A::from),
            normal: (b - a).cross(c - a).normalize_or_zero(),
        }
    }

    fn outwards(&self, own: &Triangle) -> Vec3A {
        if self.model.faces[own.face as usize].is_turned_back { -own.normal } else { own.normal }
    }

    pub fn faces(&self, first: u32, second: u32, contacts: &mut Vec<Contact>, crossings: &mut Vec<Crossing>) {
        let (a, b) = (self.triangle(first), self.triangle(second));
        let (p, q) = (&self.model.materials[a.panel], &self.model.materials[b.panel]);
        let clearance_scale = a
            .vertices
            .iter()
            .chain(&b.vertices)
            .filter_map(|&vertex| self.clearance_scale.get(vertex as usize))
            .fold(1.0, |least, &own| own.min(least));
        if clearance_scale < CRUSHED {
            return;
        }
        let gap = clearance_scale * p.cloth_gap.midpoint(q.cloth_gap);
        let Some(b_over_a) = a.heights_of(&b, gap + MARGIN) else { return };
        let Some(a_over_b) = b.heights_of(&a, gap + MARGIN) else { return };
        if a.layer == b.layer && self.model.were_modelled_together([a.vertices, b.vertices], gap) {
            return;
        }
        // The outer garment's normal defines outwards, since the inner garment is more often crumpled.
        let order =
            (a.layer != b.layer).then(|| if a.layer > b.layer { self.outwards(&a) } else { -self.outwards(&b) });
        let pair = Pair {
            gap,
            friction: clearance_scale * p.friction.min(q.friction),
            is_pinched: clearance_scale < 1.0,
            order,
        };
        let reversed = Pair { order: order.map(|way| -way), ..pair };
        for (own, other, heights, pair) in [(&a, &b, a_over_b, &pair), (&b, &a, b_over_a, &reversed)] {
            for k in 0..3 {
                if own.owned >> k & 1 == 1 && !other.mates.contains(&own.mates[k]) {
                    contacts.extend(self.vertex_on_face(own, k, other, heights[k], pair));
                }
                if heights[k] * heights[(k + 1) % 3] < 0.0 {
                    crossings.extend(crossing(own, k, other, heights, pair));
                }
            }
        }
        for i in (0..3).filter(|i| a.owned >> (3 + i) & 1 == 1) {
            for j in (0..3).filter(|j| b.owned >> (3 + j) & 1 == 1) {
                contacts.extend(self.edge_on_edge(&a, i, &b, j, &pair));
            }
        }
    }

    #[inline]
    fn vertex_on_face(&self, own: &Triangle, k: usize, face: &Triangle, height: f32, pair: &Pair) -> Option<Contact> {
        let weights = face.weights_of(own.corners[k]);
        if !weights.cmpge(Vec3A::splat(-OVERHANG)).all() {
            return None;
        }
        let vertices = [own.vertices[k], face.vertices[0], face.vertices[1], face.vertices[2]];
        let weights = [1.0, -weights.x, -weights.y, -weights.z];
        self.contact(vertices, weights, face.normal * height.signum(), (&own.mates[k..=k], &face.mates), pair)
    }

    #[inline]
    fn edge_on_edge(&self, a: &Triangle, i: usize, b: &Triangle, j: usize, pair: &Pair) -> Option<Contact> {
        let (i_end, j_end) = ((i + 1) % 3, (j + 1) % 3);
        let (first, second) = ([a.mates[i], a.mates[i_end]], [b.mates[j], b.mates[j_end]]);
        let (along_a, along_b) = (a.corners[i_end] - a.corners[i], b.corners[j_end] - b.corners[j]);
        let (across, between) = (along_a.cross(along_b), b.corners[j] - a.corners[i]);
        let size = across.length_squared();
        // Edges that are nearly parallel are kept apart by their ends.
        if size <= 0.01 * along_a.length_squared() * along_b.length_squared()
            || first.iter().any(|mate| second.contains(mate))
        {
            return None;
        }
        let (s, t) = (between.cross(along_b).dot(across) / size, between.cross(along_a).dot(across) / size);
        if (s - 0.5).abs().max((t - 0.5).abs()) > 0.5 + OVERHANG / 2.0 {
            return None;
        }
        let vertices = [a.vertices[i], a.vertices[i_end], b.vertices[j], b.vertices[j_end]];
        let normal = across * (-between.dot(across).signum() / size.sqrt());
        self.contact(vertices, [1.0 - s, s, t - 1.0, -t], normal, (&first, &second), pair)
    }

    fn contact(
        &self,
        vertices: [u32; 4],
        weights: [f32; 4],
        normal: Vec3A,
        mates: (&[u32], &[u32]),
        pair: &Pair,
    ) -> Option<Contact> {
        // An outer garment that has got underneath is not held there.
        if pair.order.is_some_and(|way| way.dot(normal) < -0.3) {
            return None;
        }
        let normal = Vec3::from(normal);
        let blend = |values: &[Vec3]| (0..4).map(|k| values[vertices[k] as usize] * weights[k]).sum::<Vec3>();
        let offset = blend(&self.model.positions);
        let nearest = offset.dot(normal) + blend(self.moves).dot(normal).min(0.0) * 1.5;
        if nearest > pair.gap + MARGIN {
            return None;
        }
        let joined = mates
            .0
            .iter()
            .any(|&mate| self.topology.neighbours[mate as usize].iter().any(|next| mates.1.contains(next)));
        let gap = pair.gap * if joined { FOLD_GAP } else { 1.0 };
        (nearest < gap + MARGIN).then_some(Contact {
            vertices,
            weights,
            normal,
            gap,
            friction: pair.friction,
            anchor: offset,
        })
    }
}

/// Returns the crossing if side `k` of `own` passes through `face`. The side's ends must be on opposite sides of the
/// face's plane.
fn crossing(own: &Triangle, k: usize, face: &Triangle, heights: Vec3A, pair: &Pair) -> Option<Crossing> {
    let (end, opposite) = ((k + 1) % 3, (k + 2) % 3);
    if face.mates.contains(&own.mates[k]) || face.mates.contains(&own.mates[end]) {
        return None;
    }
    let (edge, along) = (own.corners[end] - own.corners[k], heights[k] / (heights[k] - heights[end]));
    let weights = face.weights_of(own.corners[k] + edge * along);
    if !weights.cmpge(Vec3A::ZERO).all() {
        return None;
    }
    // The line in which the faces cross, pointing into `own`.
    let line = face.normal.cross(own.normal).normalize_or_zero();
    let line = line * edge.cross(line).dot(edge.cross(own.corners[opposite] - own.corners[k])).signum();
    let shortens = line - face.normal * edge.dot(line) / (heights[end] - heights[k]);
    Some(Crossing {
        edge: [own.vertices[k], own.vertices[end]],
        along,
        side_of: own.face,
        through: face.face,
        weights: weights.into(),
        way_out: pair.order.unwrap_or(shortens.clamp_length_max(4.0)).into(),
        ordered: pair.order.is_some(),
        is_pinched: pair.is_pinched,
    })
}
