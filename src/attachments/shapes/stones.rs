//! Sequins, beads, pearls, studs and rhinestones. Their lathe profiles are in units of the piece's width.

use super::solids::{Lathe, Tube, disc, sides};
use crate::attachments::shape::{Mesh, Paint};
use crate::scene::Finish;
use glam::{Mat3, Vec2, Vec3};
use std::f32::consts::{FRAC_PI_2, FRAC_PI_4, PI};

/// A slightly cupped sequin, with a stitch from its hole over its edge.
pub(super) fn sequin(size: f32, paint: Paint, tolerance: f32) -> Mesh {
    if tolerance > 0.07 * size {
        return disc(0.485 * size, 0.04 * size, 5, paint);
    }
    let (around, is_fine) = (sides(size / 2.0, tolerance, [5, 24]), tolerance < 0.03 * size);
    let cup = [[0.5, 0.035, 1.0], [0.48, 0.05, 1.0], [0.3, 0.032, 1.0], [0.11, 0.025, 0.9], [0.095, 0.0, 0.2]];
    let flat = [[0.49, 0.05, 1.0], [0.0, 0.02, 0.9]];
    let mut mesh = Lathe { profile: if is_fine { &cup } else { &flat }, scale: size, sides: around, crease: 0.5 }
        .mesh(paint, tolerance);
    if tolerance < 0.01 * size {
        let stitch = |t: f32| {
            (Vec3::new(0.0, 0.03 + 0.51 * t, 0.085 * (PI * t).sin().max(0.0).powf(0.3) - 0.015) * size, 0.014 * size)
        };
        let thread = Tube { sides: 3, plies: 2.0, twists: 5.0, steps: 5, droops: false };
        mesh.append(thread.mesh(stitch, |_| Paint::of(Finish::Thread).shaded(0.7)));
    }
    mesh
}

/// Adds ambient occlusion that darkens a mesh towards the cloth that it rests on.
fn with_contact_shadow(mut mesh: Mesh, height: f32) -> Mesh {
    mesh.vertices
        .iter_mut()
        .for_each(|vertex| vertex.paint = vertex.paint.shaded(0.15 + 1.3 * vertex.position.z / height));
    mesh
}

/// A seed bead, with its hole along x.
pub(super) fn bead(size: f32, paint: Paint, tolerance: f32) -> Mesh {
    let around_wall = |step: usize| {
        let turn = Vec2::from_angle(PI * (step as f32 / 6.0 - 1.0));
        let squarish = turn.signum() * turn.abs().powf(0.75);
        [0.31 + 0.19 * squarish.x, 0.385 * squarish.y, (1.2 + turn.x).clamp(0.1, 1.0)]
    };
    let ring: Vec<_> = (1..12).map(around_wall).collect();
    let solid = [[0.0, -0.4, 0.6], [0.56, 0.0, 1.0], [0.0, 0.4, 0.6]];
    let profile = if tolerance < 0.1 * size { &ring[..] } else { &solid };
    let mesh = Lathe { profile, scale: size, sides: sides(size / 2.0, tolerance, [4, 18]), crease: 3.0 }
        .mesh(paint, tolerance);
    with_contact_shadow(mesh.transformed(Mat3::from_rotation_y(FRAC_PI_2), Vec3::Z * size / 2.0), size)
}

pub(super) fn pearl(size: f32, paint: Paint, tolerance: f32) -> Mesh {
    let around = sides(size / 2.0, tolerance, [5, 28]);
    let bands = around.div_ceil(2);
    let circle = |step: usize| {
        let turn = Vec2::from_angle(PI * step as f32 / bands as f32);
        [if step.is_multiple_of(bands) { 0.0 } else { 0.5 * turn.y }, 0.49 - 0.5 * turn.x, 1.0]
    };
    let profile: Vec<_> = (0..=bands).map(circle).collect();
    with_contact_shadow(Lathe { profile: &profile, scale: size, sides: around, crease: 3.0 }.mesh(paint, 0.0), size)
}

/// A square pyramid.
pub(super) fn stud(size: f32, paint: Paint, tolerance: f32) -> Mesh {
    let profile = [[0.564, 0.0, 0.3], [0.564, 0.06, 0.9], [0.53, 0.1, 1.0], [0.035, 0.45, 1.0], [0.0, 0.455, 1.0]];
    let mesh = Lathe { profile: &profile, scale: size, sides: 4, crease: 0.0 }.mesh(paint, tolerance);
    mesh.transformed(Mat3::from_rotation_z(FRAC_PI_4), Vec3::ZERO)
}

/// A flat-backed stone, with a table and two rings of facets.
pub(super) fn rhinestone(size: f32, paint: Paint, tolerance: f32) -> Mesh {
    let profile = [[0.5, 0.0, 0.4], [0.5, 0.06, 0.9], [0.4, 0.21, 1.0], [0.23, 0.33, 1.0], [0.0, 0.33, 1.0]];
    Lathe { profile: &profile, scale: size, sides: if tolerance < 0.2 * size { 8 } else { 5 }, crease: 0.0 }
        .mesh(paint, tolerance)
}
