//! Lets tight cloth press into the body.
//!
//! Cloth keeps a gap from the skin, which lengthens each girth by 2π times that gap. On a cuff that is a tenth of its
//! length. So the gap is given up where the cloth is under high tension, as flesh would give under it.

use super::model::Model;
use super::solver::strains;
use super::spin_barrier;

/// The gap begins to close at the first of these tensions in N/m, and has closed at the second.
const TENSIONS: [f32; 2] = [60.0, 240.0];
/// The depth in metres under the skin to which the cloth may then sink.
const DEEPEST: f32 = 0.0007;
/// The share of the way to its new depth that a dent goes in one update. A deeper dent slackens the cloth, so a dent
/// that went all the way would oscillate.
const EASING: f32 = 0.15;

/// Updates the metres that are taken off each vertex's gap from the body.
pub(super) fn update_dents(model: &Model, dents: &mut [f32]) {
    let mut sums = vec![(0.0, 0.0); dents.len()];
    let tension_of = |face: usize| {
        let face = &model.faces[face];
        let ([warp, weft, _], stretch) = (strains(face, model), model.materials[face.panel].stretch);
        (warp * stretch.x).max(weft * stretch.y).clamp(0.0, 2.0 * TENSIONS[1])
    };
    for (face, tension) in model.faces.iter().zip(spin_barrier::map(model.faces.len(), 2048, tension_of)) {
        for vertex in face.vertices {
            sums[vertex as usize].0 += tension;
            sums[vertex as usize].1 += 1.0_f32;
        }
    }
    for ((dent, (sum, faces)), vertex) in dents.iter_mut().zip(sums).zip(&model.vertices) {
        let share = ((sum / faces.max(1.0) - TENSIONS[0]) / (TENSIONS[1] - TENSIONS[0])).clamp(0.0, 1.0);
        // Only the innermost garment lies on the skin everywhere.
        let most = if vertex.layer == 0 { model.materials[vertex.panel].solid_gap + DEEPEST } else { 0.0 };
        *dent += EASING * (share * most - *dent);
    }
}
