//! One repeat of knitting, modelled loop by loop. Lengths are in stitch widths until `tile` scales the result to
//! metres.

use super::solids::{Tube, plate, sides};
use crate::attachments::shape::{Mesh, Paint};
use crate::scene::{Trim, TrimKind};
use glam::{IVec2, Mat3, Vec2, Vec3};
use std::f32::consts::{PI, TAU};

/// The radius of the yarn.
const YARN: f32 = 0.185;
/// How far a loop comes forward of the middle of the fabric, and goes behind it.
const DEPTH: f32 = 0.19;
/// How far purl wales lie behind knit ones.
const FURROW: f32 = 0.42;

/// The number of wales and of courses in one repeat.
pub(in crate::attachments) fn repeat(kind: TrimKind) -> IVec2 {
    match kind {
        TrimKind::Rib => IVec2::new(4, 1),
        TrimKind::Cable => IVec2::new(10, 10),
        _ => IVec2::ONE,
    }
}

/// The centre line of a knit loop, from one foot over the head to the next foot as `t` goes from 0 to 1. The legs are
/// in front, where they make a V.
fn plain_loop(t: f32) -> Vec3 {
    let angle = TAU * t;
    Vec3::new(t - 0.5 + 0.235 * (2.0 * angle).sin(), -0.62 * angle.cos(), -DEPTH * (2.0 * angle).cos())
}

/// 1 for a knit wale and 0 for a purl one, blended over the yarn between them.
fn knitness(kind: TrimKind, x: f32) -> f32 {
    let inside_by = match kind {
        TrimKind::Rib => 1.0 - x.abs(),
        TrimKind::Cable => 3.0 - x.abs(),
        _ => return 1.0,
    };
    (0.5 + inside_by / 0.5).clamp(0.0, 1.0)
}

/// Moves a point of one of a cable's two ropes, which are three wales wide. They cross once in each repeat, with the
/// left one (`rope` = -1) in front.
fn crossed(rope: f32, at: Vec3) -> Vec3 {
    let t = (at.y / (9.0 * Trim::COURSE) + 0.5).clamp(0.0, 1.0);
    let (passed, passing) = (t * t * (3.0 - 2.0 * t), (PI * t).sin());
    let across = (at.x - 1.5 * rope) * (1.0 + 0.12 * passing);
    let round = 0.3 - 0.62 * (across / 1.6).abs().powi(3);
    let rise = if rope < 0.0 { 0.5 } else { -0.25 };
    Vec3::new(across + 1.5 * rope * (1.0 - 2.0 * passed), at.y, at.z + round + rise * passing)
}

/// With `is_purl`, the stitches are seen from their other side.
pub(super) fn tile(trim: &Trim, is_purl: bool, tolerance: f32) -> Mesh {
    let (kind, size, paint) = (trim.kind, trim.size, Paint::of(trim.finish));
    let knitness = |x: f32| if is_purl { 0.0 } else { knitness(kind, x) };
    let (stitches, tolerance, mut mesh) = (repeat(kind), tolerance / size, Mesh::default());
    let half = stitches.as_vec2() * Vec2::new(0.5, 0.5 * Trim::COURSE);
    // Where a cable's ropes cross they uncover the purl ground, so the ground continues under their outer wales.
    let ground = [-2.5, -1.5, 1.5, 2.5].into_iter().filter(|_| kind == TrimKind::Cable).map(|x| (x, false));
    let wales = (0..stitches.x).map(|wale| wale as f32 + 0.5 - half.x).map(|x| (x, knitness(x) > 0.5)).chain(ground);
    for ((x, is_knit), course) in wales.flat_map(|wale| (0..stitches.y).map(move |course| (wale, course))) {
        let centre = Vec3::new(x, (course as f32 + 0.5) * Trim::COURSE - half.y, 0.0);
        let is_rope = kind == TrimKind::Cable && is_knit;
        let warp = |own: Vec3| {
            let knit = if kind == TrimKind::Cable { f32::from(is_knit) } else { knitness(centre.x + own.x) };
            let at = centre + Vec3::new(own.x, own.y, own.z * (2.0 * knit - 1.0) + FURROW * knit);
            if is_rope { crossed(centre.x.signum(), at) } else { at }
        };
        let shade = |at: Vec3| {
            let middle = warp(Vec3::new(0.0, at.y - centre.y, 0.0)).z;
            let in_loop = 0.2 + 1.1 * (at.z - middle).abs() / (DEPTH + YARN);
            paint.shaded(in_loop.min(1.0) * (if is_purl { 0.8 } else { 0.5 } + 0.5 * middle / FURROW).clamp(0.3, 1.0))
        };
        if tolerance < 0.04 {
            let around = sides(YARN, tolerance, [4, 8]);
            let yarn = Tube { sides: around, plies: 3.0, twists: 7.0, steps: 2 * around + 4, droops: false };
            mesh.append(yarn.mesh(|t| (warp(plain_loop(t)), YARN), shade));
        } else {
            // A coarse level has only what shows in front: the legs of a knit stitch, or the head and foot of a purl
            // one.
            for middle in if is_knit { [0.25, 0.75] } else { [0.0, 0.5] } {
                let spindle = Tube { sides: 3, plies: 1.0, twists: 0.0, steps: 2, droops: false };
                let part = |t: f32| {
                    (warp(plain_loop(middle + 0.36 * (t - 0.5))), 1.4 * YARN * (1.0 - (2.0 * t - 1.0).abs()).max(0.0))
                };
                mesh.append(spindle.mesh(part, shade));
            }
        }
        // A dark backing stands in for the loose fibres that close the gaps between loops.
        let corner = Vec2::new(0.5, 0.5 * Trim::COURSE);
        let mut backing = plate(-corner, corner, 0.0, 1, paint.shaded(if tolerance < 0.04 { 0.05 } else { 0.3 }));
        backing.vertices.iter_mut().for_each(|vertex| vertex.uv = Vec2::splat(0.5));
        if is_rope && x.abs() < 1.0 {
            mesh.append(backing.clone().transformed(Mat3::IDENTITY, centre));
        }
        backing.vertices.iter_mut().for_each(|vertex| vertex.position = warp(vertex.position));
        mesh.append(backing);
    }
    let behind = if kind == TrimKind::Stockinette && !is_purl { FURROW - DEPTH } else { -0.1 };
    mesh.transformed(Mat3::from_diagonal(Vec3::splat(size)), Vec3::NEG_Z * behind * size)
}
