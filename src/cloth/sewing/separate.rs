//! Moves loose panels apart where they were placed through or on top of each other, since sewing keeps cloth on the
//! side that it starts on.

use crate::geometry::mesh::{pick, vertex_areas};
use crate::geometry::tree::Tree;
use crate::scene::{Drape, PanelSpan};
use glam::Vec3;

/// Two panels that overlap within this many metres of each other count as touching.
const CLEARANCE: f32 = 0.002;
/// A panel is moved by whole steps of this many metres.
const STEP: f32 = 0.004;
/// The most steps that a panel is moved by. Any further and a sleeve or a collar would leave its limb.
const MAX_STEPS: u8 = 15;
/// Edges are shortened by this share at each end, so that panels which only meet at their borders are left alone.
const INSET: f32 = 0.02;

/// Takes the panels from the largest to the smallest, and moves each by the least distance that clears those before it.
pub(super) fn separate(loose: &mut Drape) {
    let Drape { mesh, positions, .. } = loose;
    let mut panels: Vec<&PanelSpan> = mesh.panels.iter().collect();
    panels.sort_by_key(|span| std::cmp::Reverse(span.triangles.len()));
    let mut placed: Vec<Tree> = Vec::new();
    for span in panels {
        let triangles = &mesh.triangles[span.triangles.clone()];
        let segments: Vec<(Vec3, Vec3)> = triangles.iter().flat_map(|&own| segments_of(pick(positions, own))).collect();
        let is_clear = |shift: &Vec3| {
            let is_met = |tree: &Tree, &(from, step): &(Vec3, Vec3)| {
                let mut is_met = false;
                tree.crossings(from + shift, step, |_| is_met = true);
                is_met
            };
            !segments.iter().any(|segment| placed.iter().any(|tree| is_met(tree, segment)))
        };
        let outwards = vertex_areas(positions, triangles).iter().sum::<Vec3>().normalize_or(Vec3::Z);
        let sideways = Vec3::X * positions[span.points.clone()].iter().map(|point| point.x).sum::<f32>().signum();
        let ways = [outwards, sideways, Vec3::Y, Vec3::NEG_Y];
        let shifts = (1..=MAX_STEPS).flat_map(|steps| ways.map(|way| way * STEP * f32::from(steps)));
        let shift = std::iter::once(Vec3::ZERO).chain(shifts).find(is_clear).unwrap_or_default();
        positions[span.points.clone()].iter_mut().for_each(|position| *position += shift);
        placed.push(Tree::new(positions, &mesh.triangles, span.triangles.clone()));
    }
}

/// The segments, each as a start and a step, that another panel must not meet: one through the triangle's middle, and
/// one just inside each of its sides.
fn segments_of([a, b, c]: [Vec3; 3]) -> [(Vec3, Vec3); 4] {
    let (middle, across) = ((a + b + c) / 3.0, CLEARANCE * (b - a).cross(c - a).normalize_or_zero());
    let [a, b, c] = [a, b, c].map(|corner| corner.lerp(middle, INSET));
    [(middle - across, 2.0 * across), (a, b - a), (b, c - b), (c, a - c)]
}
