//! The small differences between pieces that are meant to be alike. They are added for a photo only, since a scene's
//! trims must lie where they did when it was saved.

use crate::attachments::{Mesh, Paint, Shape};
use crate::geometry::random::Random;
use glam::{Affine3A, Quat, Vec3};

/// The most metres by which a stitch is out of place, and the most by which its colour is darker, as a share.
const STRAY: f32 = 0.000_09;
const DARKER: f32 = 0.1;
/// The most radians by which a sequin is tilted further.
const TILT: f32 = 0.2;
/// Only pieces that reach less than this many metres are varied.
const SMALL: f32 = 0.008;

fn paint_of(shape: &Shape) -> Option<Paint> {
    Some(shape.levels[0].vertices.first()?.paint).filter(|_| shape.reach() < SMALL)
}

fn scattered(random: &mut Random) -> Vec3 {
    2.0 * Vec3::new(random.f32(), random.f32(), random.f32()) - 1.0
}

/// A needle is pushed aside by the yarns that it meets, and no two stitches are pulled equally tight.
pub(super) fn vary_stitch(mesh: &mut Mesh, shape: &Shape, random: &mut Random) {
    let thread = Paint::of(crate::scene::Finish::Thread);
    if paint_of(shape).is_some_and(|own| (own.shading, own.roughness) == (thread.shading, thread.roughness)) {
        let (shift, shade) = (STRAY * scattered(random), 1.0 - DARKER * random.f32());
        for vertex in &mut mesh.vertices {
            vertex.position += shift;
            vertex.paint.colour = vertex.paint.colour.map(|level| (f32::from(level) * shade) as u8);
        }
    }
}

/// The further turn of a rigid piece, in its own space. A sequin hangs loosely from its thread.
pub(super) fn turn(shape: &Shape, random: &mut Random) -> Affine3A {
    let is_sequin = shape.is_two_sided && paint_of(shape).is_some_and(|own| own.shading == Paint::PLAIN);
    Affine3A::from_quat(Quat::from_scaled_axis(scattered(random) * TILT * f32::from(is_sequin)))
}
