//! A bounding volume hierarchy (BVH) over triangles, for short rays. It is one flat list that is traversed without a
//! stack, so that a shader can use it too. It is built in Morton order, which is fast enough to do on every frame.

use super::lanes::Vectors;
use super::mesh::{Bounds, pick};
use bytemuck::{Pod, Zeroable};
use fearless_simd::{f32x16, prelude::*};
use glam::{UVec3, Vec3, Vec3A, Vec4};
use rayon::prelude::*;

const MAX_IN_A_LEAF: usize = 4;

/// A node's bounding box. Its first child is the next node in the list. The layout must match `shaders/layers.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub(crate) struct Node {
    pub min: Vec4,
    pub max: Vec4,
}

#[derive(Default)]
pub(crate) struct Tree {
    /// In depth-first order. `min.w` is the index of the node after the last descendant, where traversal skips to on a
    /// miss. For a leaf, `max.w` is eight times the index of its first triangle plus its triangle count. For other
    /// nodes it is zero.
    pub nodes: Vec<Node>,
    /// Each triangle as one corner and the two edge vectors from it. The corner's w is the triangle's index in its
    /// mesh, and the first edge's w is its tag.
    pub triangles: Vec<[Vec4; 3]>,
}

pub(crate) struct Crossing {
    /// The position of the hit along the segment, from 0 to 1.
    pub along: f32,
    pub triangle: usize,
    pub weights: Vec3,
}

fn morton(cell: UVec3) -> u64 {
    let spread = |bits: u32| {
        let steps = [(16, 0x0300_00ff), (8, 0x0300_f00f), (4, 0x030c_30c3), (2, 0x0924_9249)];
        u64::from(steps.into_iter().fold(bits, |bits, (shift, mask)| (bits | bits << shift) & mask))
    };
    spread(cell.x) | spread(cell.y) << 1 | spread(cell.z) << 2
}

fn stored(positions: &[Vec3], triangles: &[[u32; 3]], index: usize) -> [Vec4; 3] {
    let [a, b, c] = pick(positions, triangles[index]);
    [a.extend(index as f32), (b - a).extend(0.0), (c - a).extend(0.0)]
}

impl Tree {
    /// Builds a tree over the triangles whose indices are in `chosen`.
    pub fn new(positions: &[Vec3], triangles: &[[u32; 3]], chosen: impl Iterator<Item = usize>) -> Self {
        let bounds = Bounds::of(positions.iter().copied());
        let scale = 1023.0 / bounds.size().max_element().max(1e-6);
        let key = |index: usize| {
            let middle = pick(positions, triangles[index]).iter().sum::<Vec3>() / 3.0;
            morton(((middle - bounds.min) * scale).as_uvec3()) << 32 | index as u64
        };
        let mut keys: Vec<u64> = chosen.map(key).collect();
        keys.sort_unstable();
        let stored = |&key: &u64| stored(positions, triangles, key as u32 as usize);
        let mut tree = Self { nodes: Vec::with_capacity(keys.len()), triangles: keys.iter().map(stored).collect() };
        if !keys.is_empty() {
            tree.add(&keys, 0);
        }
        tree.refitted()
    }

    /// Refits the tree to new positions without rebuilding it. It stays efficient only if they have moved little.
    pub fn moved(&self, positions: &[Vec3], triangles: &[[u32; 3]]) -> Self {
        let triangles = self.triangles.par_iter().map(|old| stored(positions, triangles, old[0].w as usize)).collect();
        Self { nodes: self.nodes.clone(), triangles }.refitted()
    }

    /// Gives each triangle a number, by which rays can pass through it.
    pub fn tagged(mut self, tag: impl Fn(usize) -> f32) -> Self {
        self.triangles.iter_mut().for_each(|stored| stored[1].w = tag(stored[0].w as usize));
        self
    }

    /// Adds the subtree for a sorted run of keys, split at the highest bit in which they differ.
    fn add(&mut self, keys: &[u64], first: usize) {
        let own = self.nodes.len();
        self.nodes.push(Node::zeroed());
        if keys.len() <= MAX_IN_A_LEAF {
            self.nodes[own].max.w = (8 * first + keys.len()) as f32;
        } else {
            let bit = 1 << (keys[0] ^ keys[keys.len() - 1]).ilog2();
            let split = keys.partition_point(|key| key & bit == 0);
            self.add(&keys[..split], first);
            self.add(&keys[split..], first + split);
        }
        self.nodes[own].min.w = self.nodes.len() as f32;
    }

    fn contents(&self, node: Node) -> &[[Vec4; 3]] {
        &self.triangles[node.max.w as usize / 8..][..node.max.w as usize % 8]
    }

    /// Recomputes every bounding box, children first.
    fn refitted(mut self) -> Self {
        for index in (0..self.nodes.len()).rev() {
            let (node, mut min, mut max) = (self.nodes[index], Vec4::MAX, Vec4::MIN);
            for &[corner, first, second] in self.contents(node) {
                min = min.min(corner + first.min(second).min(Vec4::ZERO));
                max = max.max(corner + first.max(second).max(Vec4::ZERO));
            }
            if node.max.w == 0.0 {
                let (low, high) = (self.nodes[index + 1], self.nodes[self.nodes[index + 1].min.w as usize]);
                min = low.min.min(high.min);
                max = low.max.max(high.max);
            }
            self.nodes[index] = Node { min: min.with_w(node.min.w), max: max.with_w(node.max.w) };
        }
        self
    }

    /// Visits each triangle that the segment from `from` to `from + step` passes through, in no particular order.
    #[inline]
    pub fn crossings(&self, from: Vec3, step: Vec3, mut visit: impl FnMut(Crossing)) {
        let (from, step, mut index) = (Vec3A::from(from), Vec3A::from(step), 0);
        let per_step = (step + 1e-12).recip();
        while let Some(&Node { min, max }) = self.nodes.get(index) {
            let [low, high] = [min, max].map(|side| (Vec3A::from_vec4(side) - from) * per_step);
            if low.min(high).max_element().max(0.0) > low.max(high).min_element().min(1.0) {
                index = min.w as usize;
                continue;
            }
            index += 1;
            for stored in self.contents(Node { min, max }) {
                // Möller and Trumbore, "Fast, Minimum Storage Ray/Triangle Intersection".
                let [corner, first, second] = stored.map(Vec3A::from_vec4);
                let (p, offset) = (step.cross(second), from - corner);
                let q = offset.cross(first);
                let [u, v, along] = (Vec3A::new(offset.dot(p), step.dot(q), second.dot(q)) / first.dot(p)).to_array();
                if u >= -1e-4 && v >= -1e-4 && u + v <= 1.0001 && (0.0..=1.0).contains(&along) {
                    visit(Crossing { along, triangle: stored[0].w as usize, weights: Vec3::new(1.0 - u - v, u, v) });
                }
            }
        }
    }

    /// Traces a packet of sixteen nearby segments. Returns the position of each one's last hit, from 0 to 1, or -1 for
    /// a miss. Each passes through the triangles whose tag is its own entry in `ignored`.
    #[inline(always)]
    pub fn last_crossings<S: Simd>(
        &self,
        simd: S,
        from: Vectors<S>,
        step: Vectors<S>,
        ignored: f32x16<S>,
    ) -> f32x16<S> {
        let (mut last, mut index) = (f32x16::splat(simd, -1.0), 0);
        let per_step = Vectors((step.0 + 1e-12).recip(), (step.1 + 1e-12).recip(), (step.2 + 1e-12).recip());
        while let Some(&Node { min, max }) = self.nodes.get(index) {
            let (low, high) =
                (Vectors::splat(simd, min.truncate()) - from, Vectors::splat(simd, max.truncate()) - from);
            let (low, high) = (low.times(per_step), high.times(per_step));
            let enters = low.0.min(high.0).max(low.1.min(high.1)).max(low.2.min(high.2)).max(0.0);
            let leaves = low.0.max(high.0).min(low.1.max(high.1)).min(low.2.max(high.2)).min(1.0);
            if !enters.simd_le(leaves).any_true() {
                index = min.w as usize;
                continue;
            }
            index += 1;
            for [corner, first, second] in self.contents(Node { min, max }) {
                let counts = (ignored - first.w).abs().simd_ge(0.5);
                let (first, second) = (Vectors::splat(simd, first.truncate()), Vectors::splat(simd, second.truncate()));
                let (p, offset) = (step.cross(second), from - Vectors::splat(simd, corner.truncate()));
                let (q, scale) = (offset.cross(first), first.dot(p).recip());
                let (u, v, along) = (offset.dot(p) * scale, step.dot(q) * scale, second.dot(q) * scale);
                let is_met = counts
                    & u.simd_ge(-1e-4)
                    & v.simd_ge(-1e-4)
                    & (u + v).simd_le(1.0001)
                    & along.simd_ge(0.0)
                    & along.simd_le(1.0);
                last = is_met.select(last.max(along), last);
            }
        }
        last
    }

    /// The mesh indices of the tree's triangles in Morton order, which keeps neighbours together.
    pub fn order(&self) -> impl Iterator<Item = usize> {
        self.triangles.iter().map(|stored| stored[0].w as usize)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::solid::Solid;

    #[test]
    fn a_segment_through_a_ball_crosses_it_at_its_radius_on_both_sides() {
        let (ball, mut random) = (Solid::Sphere { radius: 1.0 }.mesh(Vec3::ZERO), fastrand::Rng::with_seed(2));
        let tree = Tree::new(&ball.positions, &ball.triangles, 0..ball.triangles.len());
        for way in (0..200).map(|_| Vec3::new(random.f32(), random.f32(), random.f32()) - 0.5).chain(Vec3::AXES) {
            let mut places = Vec::new();
            tree.crossings(2.0 * way.normalize(), -4.0 * way.normalize(), |crossing| {
                places.push((100.0 * crossing.along).round() as u8)
            });
            places.sort_unstable();
            places.dedup();
            assert_eq!(places, [25, 75]);
        }
    }
}
