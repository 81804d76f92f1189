//! The meshes that embroidery is made of: stitches, couched cord, beads and appliqué fabric.

use super::solids::Tube;
use super::{patch, runs, stones};
use crate::attachments::shape::{Mesh, Paint, Vertex};
use crate::embroidery::Ornament;
use crate::geometry::area::Area;
use crate::scene::{Finish, Thread};
use glam::{Vec2, Vec3};
use std::f32::consts::PI;

/// Metres in one turn of the thread's two plies.
const TWIST: f32 = 0.0016;

/// One stitch along x. The thread arches between its two needle holes, so its highlight moves along it with the light.
pub(in crate::attachments) fn stitch(length: f32, finish: Finish, tolerance: f32) -> Mesh {
    let (paint, radius, arch) = (Paint::of(finish), 0.55 * Thread::DIAMETER, 0.00008 + 0.06 * length);
    let along = |t: f32| 0.25 * (2.0 * t - 1.0 - (PI * t).cos());
    let height = |x: f32| arch * (1.0 - 4.0 * x * x).max(0.0).powf(0.6);
    if tolerance < 0.0001 {
        let is_fine = tolerance < 0.00002;
        let steps = if is_fine { 5 } else { 3 } + (length / 0.002) as usize;
        let tube =
            Tube { sides: if is_fine { 6 } else { 4 }, plies: 2.0, twists: 2.0 * length / TWIST, steps, droops: false };
        let line = |t: f32| {
            (
                Vec3::new(1.03 * along(t) * length, 0.0, height(along(t))),
                radius * (0.75 + 0.25 * (PI * t).sin().max(0.0).sqrt()),
            )
        };
        return tube.mesh(line, |at| paint.shaded(0.3 + 0.9 * (at.z + 0.3 * radius) / (arch + radius)));
    }
    // At this level of detail the thread is thinner than a pixel, so a ribbon replaces the tube. It keeps the
    // arch and the shade at its needle holes, which are what make embroidery stand out at a distance.
    let steps =
        (length / if tolerance < 0.0003 { 0.0015 } else { 0.003 }).ceil().max(if length > 0.001 { 2.0 } else { 1.0 })
            as usize;
    let row = |step: usize| {
        let x = step as f32 / steps as f32 - 0.5;
        let (fibre, paint) = (
            Vec3::new(1.0, 0.0, -1.5 * x).normalize(),
            paint.shaded(if steps == 1 { 0.82 } else { 1.0 - 2.0 * x * x }),
        );
        let vertex = |side: f32| Vertex {
            fibre,
            uv: Vec2::new(x, 0.0) * 2.0 * length / TWIST,
            ..Vertex::new(Vec3::new(x * length, side * radius, height(x) + radius), fibre.cross(Vec3::Y), paint)
        };
        vec![vertex(1.0), vertex(-1.0)]
    };
    let mut mesh = Mesh::default();
    mesh.add_rows(&(0..=steps).map(row).collect::<Vec<_>>());
    mesh
}

/// One repeat of cord, with the stitch that couches it.
pub(in crate::attachments) fn cord(finish: Finish, tolerance: f32) -> Mesh {
    let (mut mesh, radius) = (runs::cord(Ornament::CORD, Paint::of(finish), tolerance), 0.52 * Ornament::CORD);
    if tolerance < 0.0001 {
        let over = |t: f32| (Vec3::new(0.3 * (0.5 - t), (PI * t).cos(), 0.85 + (PI * t).sin()) * radius, 0.00007);
        let couching = Tube { sides: 3, plies: 2.0, twists: 4.0, steps: 5, droops: false };
        mesh.append(couching.mesh(over, |_| Paint::of(finish).shaded(0.6)));
    }
    mesh
}

pub(in crate::attachments) fn bead(tolerance: f32) -> Mesh {
    stones::bead(Ornament::BEAD, Paint::of(Finish::Glossy), tolerance)
}

pub(in crate::attachments) fn fabric(area: &Area, tolerance: f32) -> Mesh {
    patch::sheet(&patch::sampled(area, tolerance), 0.0002, Paint::of(Finish::Twill), tolerance)
}
