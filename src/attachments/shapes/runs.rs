//! One repeat of what runs along a line: piping, cord, topstitching, fringe and zips.

use super::solids::{Lathe, Tube, plate, sides};
use crate::attachments::closures::ZIP_INSET;
use crate::attachments::shape::{Mesh, Paint};
use crate::geometry::random::Random;
use crate::scene::{Finish, Trim};
use glam::{Mat3, Vec2, Vec3};
use std::f32::consts::{FRAC_PI_4, PI, TAU};

/// One repeat of piping, which is covered in cloth cut on the bias.
pub(super) fn piping(width: f32, period: f32, paint: Paint, tolerance: f32) -> Mesh {
    let radius = width / 2.0;
    let [plies, twists] = [TAU * radius, period].map(|length| (length / 0.0008).round());
    let tube = Tube {
        sides: sides(radius, tolerance, [4, 16]),
        plies,
        twists,
        steps: if tolerance < 0.0003 { 2 } else { 1 },
        droops: false,
    };
    tube.mesh(
        |t| (Vec3::new((t - 0.5) * period, 0.0, 0.75 * radius), radius),
        |at| paint.shaded(0.15 + 0.8 * at.z / radius),
    )
}

/// One repeat of a cord of three strands. Each makes a third of a turn, so that it joins the next strand of the next
/// repeat.
pub(super) fn cord(width: f32, paint: Paint, tolerance: f32) -> Mesh {
    if tolerance > 0.1 * width {
        let tube = Tube { sides: 4, plies: 3.0, twists: -1.0, steps: 1, droops: false };
        return tube.mesh(
            |t| (Vec3::new(t - 0.5, 0.0, 0.45) * width, 0.46 * width),
            |at| paint.shaded(0.2 + 0.8 * at.z / width),
        );
    }
    let around = sides(0.25 * width, tolerance, [4, 10]);
    let (mut mesh, tube) =
        (Mesh::default(), Tube { sides: around, plies: 9.0, twists: 4.0, steps: around / 2, droops: false });
    for strand in 0..3 {
        let helix = |t: f32| {
            let turn = Vec2::from_angle(TAU * (strand as f32 + t) / 3.0) * 0.26;
            (Vec3::new(t - 0.5, turn.x, 0.45 + turn.y) * width, 0.25 * width)
        };
        let shade = |at: Vec3| {
            paint.shaded(Vec2::new(at.y / width, at.z / width - 0.45).length() * 2.2 * (0.3 + at.z / width).min(1.0))
        };
        mesh.append(tube.mesh(helix, shade));
    }
    mesh
}

/// A thread that comes out of the cloth, and goes back in a stitch's length later.
pub(super) fn stitch(length: f32, radius: f32, paint: Paint, tolerance: f32) -> Mesh {
    let steps = if tolerance < 0.25 * radius {
        6
    } else if tolerance < radius {
        3
    } else {
        2
    };
    let tube = Tube {
        sides: sides(radius, tolerance, [3, 7]),
        plies: 3.0,
        twists: (0.6 * length / radius).round(),
        steps,
        droops: false,
    };
    let arch = |t: f32| {
        let fullness = (PI * t).sin().max(0.0).powf(0.5);
        let along = 0.5 * (t - 0.5 - 0.5 * (PI * t).cos()) * 0.97;
        (
            Vec3::new(along * length, 0.5 * radius * along, radius * (1.1 * fullness - 0.3)),
            radius * (0.5 + 0.55 * fullness),
        )
    };
    tube.mesh(arch, |at| paint.shaded(0.35 + 0.55 * at.z / radius))
}

/// One repeat of fringe. Its strands are modelled standing straight out of the braid, and the warp makes them hang.
pub(super) fn fringe(trim: &Trim, tolerance: f32) -> Mesh {
    const STRANDS: usize = 10;
    const BRAID: f32 = 0.004;
    let (paint, period, mut random) = (Paint::of(trim.finish), trim.pitch(), Random::with_seed(5));
    let mut mesh = Mesh::default();
    for x in [-BRAID, 0.0, BRAID] {
        mesh.append(cord(BRAID, paint, tolerance).transformed(Mat3::IDENTITY, Vec3::new(x, 0.0, 0.0003)));
    }
    let steps = if tolerance < 0.0003 { 8 } else { 3 };
    let tube =
        Tube { sides: sides(0.0005, tolerance, [3, 6]), plies: 2.0, twists: trim.size / 0.0016, steps, droops: true };
    for strand in 0..STRANDS {
        let x = ((strand as f32 + 0.5) / STRANDS as f32 - 0.5) * period;
        let (length, sway, shade) =
            (trim.size * (0.94 + 0.06 * random.f32()), 0.003 * (random.f32() - 0.5), 0.6 + 0.4 * random.f32());
        let line = |t: f32| (Vec3::new(x + sway * t * t, 0.0, 0.0006 + length * t * (0.15 + 0.85 * t)), 0.00048);
        mesh.append(tube.mesh(line, |at| paint.shaded(shade * (0.5 + at.z / 0.01).min(1.0))));
    }
    mesh
}

/// A box with softened edges, standing on z = 0.
fn block(size: Vec3, place: Vec3, paint: Paint, tolerance: f32) -> Mesh {
    let profile = [[0.564, 0.0, 0.2], [0.564, 0.7, 0.8], [0.43, 1.0, 1.0], [0.0, 1.0, 1.0]];
    let unit = Lathe { profile: &profile, scale: 1.0, sides: 4, crease: 0.0 }
        .mesh(paint, 0.5 * tolerance / size.min_element());
    unit.transformed(Mat3::from_diagonal(size) * Mat3::from_rotation_z(FRAC_PI_4), place)
}

/// How far a zip's centre line is from the line that it follows. One that fastens lies between its two edges.
fn zip_shift(trim: &Trim) -> Vec3 {
    if trim.closure.is_some() { Vec3::NEG_Y * (trim.size / 2.0 + ZIP_INSET) } else { Vec3::ZERO }
}

/// One repeat of a zip: both tapes, and one tooth on each. One that fastens is laid on each edge, so it has only one.
pub(super) fn zip(trim: &Trim, tolerance: f32) -> Mesh {
    let (size, period, metal) = (trim.size, trim.pitch(), Paint::coloured(Finish::Metal, trim.accent));
    let corner = Vec2::new(period / 2.0, 1.5 * size);
    let is_half = trim.closure.is_some();
    let mut mesh = plate(
        if is_half { Vec2::new(-corner.x, 0.05 * size) } else { -corner },
        corner,
        0.0005,
        if tolerance < 0.0003 { 6 } else { 2 },
        Paint::of(trim.finish),
    );
    for vertex in &mut mesh.vertices {
        vertex.uv =
            Vec2::new(vertex.position.y / 0.0008 + 4.0 * vertex.position.x / period, 4.0 * vertex.position.x / period);
        vertex.paint = vertex.paint.shaded(0.3 + vertex.position.y.abs() / size);
    }
    for side in [-1.0, 1.0].into_iter().skip(is_half.into()) {
        let place = Vec3::new(side * period / 4.0, side * 0.15 * size, 0.0005);
        mesh.append(block(Vec3::new(0.46 * period, 0.72 * size, 0.24 * size), place, metal, tolerance));
    }
    mesh.transformed(Mat3::IDENTITY, zip_shift(trim))
}

/// A zip's slider, with its pull lying along the zip.
pub(super) fn slider(trim: &Trim, tolerance: f32) -> Mesh {
    let (metal, mut mesh) = (Paint::coloured(Finish::Metal, trim.accent), Mesh::default());
    let parts = [
        ([1.9, 1.6, 0.55], [0.4, 0.0, 0.0]),
        ([1.3, 0.4, 0.45], [0.4, 0.0, 0.5]),
        ([3.2, 1.05, 0.2], [2.2, 0.0, 0.56]),
    ];
    for (size, place) in parts {
        mesh.append(block(
            Vec3::from(size) * trim.size,
            Vec3::from(place) * trim.size + zip_shift(trim),
            metal,
            tolerance,
        ));
    }
    mesh
}
