//! Fabric patches with a satin-stitched edge, and buttonholes.

use crate::attachments::shape::{Mesh, Paint, Vertex};
use crate::geometry::area::{Area, resampled, tessellate};
use crate::geometry::polygon;
use crate::scene::{Finish, Trim};
use glam::{Vec2, Vec3};
use std::f32::consts::PI;

/// The height of a patch's fabric over the cloth, in metres.
const THICKNESS: f32 = 0.0009;
/// The distance between the threads of a satin edge, in metres.
const THREAD: f32 = 0.00042;

/// The longest triangle edge, in metres, that follows a fold of 15 mm radius to within the tolerance. It is clamped to
/// a practical range, and grows for a very large piece to limit the number of triangles.
pub(super) fn step_for(size: f32, tolerance: f32) -> f32 {
    (8.0 * 0.015 * tolerance).sqrt().clamp(0.0025, 0.0035).max(size / 200.0)
}

pub(super) fn of_trim(trim: &Trim, tolerance: f32) -> Mesh {
    let scaled: Vec<Vec<Vec2>> =
        trim.outline.iter().map(|edge| edge.iter().map(|&point| point * trim.size).collect()).collect();
    let (area, half_width) = (Area::even_odd(&scaled), (0.025 * trim.size).min(0.0014));
    let inset = area.grown(-half_width);
    let outlines = sampled(if inset.is_empty() { &area } else { &inset }, tolerance);
    let mut mesh = sheet(&outlines, THICKNESS, Paint::of(trim.finish), tolerance);
    for outline in &outlines {
        mesh.append(satin(
            outline,
            half_width,
            THICKNESS + 0.4 * half_width,
            Paint::coloured(Finish::Thread, trim.accent),
            tolerance,
        ));
    }
    mesh
}

fn span(outlines: &[Vec<Vec2>]) -> f32 {
    let (min, max) = polygon::bounds(&outlines.concat());
    (max - min).max_element()
}

pub(super) fn sampled(area: &Area, tolerance: f32) -> Vec<Vec<Vec2>> {
    let outlines = area.outlines();
    let step = step_for(span(&outlines), tolerance);
    outlines.iter().map(|outline| resampled(outline, tolerance.clamp(1e-5, 0.0004), step)).collect()
}

/// A flat sheet of fabric at height `z` that fills the outlines.
pub(super) fn sheet(outlines: &[Vec<Vec2>], z: f32, paint: Paint, tolerance: f32) -> Mesh {
    let (points, triangles) = tessellate(outlines, step_for(span(outlines), tolerance));
    let on_edge: usize = outlines.iter().map(Vec::len).sum();
    let vertex = |(index, point): (usize, Vec2)| {
        Vertex::new(point.extend(z), Vec3::Z, paint.shaded(if index < on_edge { 0.45 } else { 1.0 }))
    };
    Mesh { vertices: points.into_iter().enumerate().map(vertex).collect(), triangles }
}

/// A rounded band of stitches that lie across a closed line.
fn satin(line: &[Vec2], half_width: f32, height: f32, paint: Paint, tolerance: f32) -> Mesh {
    let (count, mut travelled) = (line.len(), 0.0);
    let bands = if tolerance < 0.0001 { 6 } else { 3 };
    let section = |index: usize| {
        let [before, here, after] = [count - 1, 0, 1].map(|step| line[(index + step) % count]);
        let [arriving, leaving] = [here - before, after - here].map(|side| -side.perp().normalize_or_zero());
        let outward = (arriving + leaving).normalize_or(leaving);
        let mitre = half_width / outward.dot(leaving).max(0.4);
        let uv = |across: f32| Vec2::new(travelled / THREAD, 3.0 * across);
        let vertex = |band: usize| {
            let turn = Vec2::from_angle(PI * band as f32 / bands as f32);
            let rounded = turn.signum() * turn.abs().powf(0.7);
            let (normal, fibre) = (
                (outward * turn.x).extend(turn.y + 0.25).normalize(),
                (outward * (turn.y + 0.25)).extend(-turn.x).normalize(),
            );
            let position = (here + outward * mitre * rounded.x).extend(height * rounded.y.abs());
            Vertex { position, girth: 0.0, normal, fibre, uv: uv(turn.x), paint: paint.shaded(0.3 + turn.y) }
        };
        let row = (0..=bands).rev().map(vertex).collect();
        travelled += here.distance(after);
        row
    };
    let mut mesh = Mesh::default();
    mesh.add_rows(&(0..=count).map(section).collect::<Vec<_>>());
    mesh
}

/// A buttonhole that runs along y, with a bar tack at each end.
pub(super) fn buttonhole(length: f32, paint: Paint, tolerance: f32) -> Mesh {
    let half_width = (0.05 * length).min(0.0012);
    let corner = Vec2::new(1.22 * half_width, length / 2.0 - half_width);
    let around = [(-1., -1.), (1., -1.), (1., 1.), (-1., 1.)].map(|signs| corner * Vec2::from(signs));
    let line = resampled(&around, 0.0, step_for(length, tolerance));
    let mut mesh = satin(&line, half_width, 0.7 * half_width, paint, tolerance);
    mesh.append(sheet(&[line], 0.0001, Paint::coloured(Finish::Matte, [14; 3]), tolerance));
    mesh
}
