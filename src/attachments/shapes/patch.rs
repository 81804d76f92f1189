//! Fabric patches with their stitched edges, and buttonholes.

use super::runs;
use crate::attachments::shape::{Mesh, Paint, Vertex};
use crate::geometry::area::{Area, resampled, tessellate};
use crate::geometry::curve::Polyline;
use crate::geometry::polygon;
use crate::pattern::details::THINNEST;
use crate::scene::{Finish, PatchEdge, Trim};
use glam::{Mat3, Vec2, Vec3};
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

/// The cloth of an appliqué is a ply, so only its edge is here.
pub(super) fn of_trim(trim: &Trim, tolerance: f32) -> Mesh {
    let area = Area::even_odd(&trim.outline).mapped(trim.scale().abs(), Vec2::ZERO);
    let (half_width, thread) = ((0.025 * trim.size).min(0.0014), Paint::coloured(Finish::Thread, trim.accent));
    let height = trim.cut_from().map_or(THICKNESS, |own| (own.fabric.thickness_mm / 1000.0).max(THINNEST));
    let inset = |by: f32| Some(area.grown(-by)).filter(|own| !own.is_empty()).unwrap_or_else(|| area.clone());
    let is_satin = trim.edge == PatchEdge::Satin;
    // Satin stitch reaches over the cut edge of an appliqué, and stands clear of its ply.
    let (satin_inset, clearance) =
        if trim.cut_from().is_some() { (0.6 * half_width, 0.0003) } else { (half_width, 0.0) };
    let edges = sampled(&if is_satin { inset(satin_inset) } else { area.clone() }, tolerance);
    let mut mesh = if trim.cut_from().is_some() {
        Mesh::default()
    } else {
        sheet(&edges, height, Paint::of(trim.finish), tolerance)
    };
    if is_satin {
        edges.iter().for_each(|edge| {
            mesh.append(satin(edge, half_width, height + 0.4 * half_width + clearance, thread, tolerance))
        });
        return mesh;
    }
    let bite = 2.4 * half_width;
    let lines = if trim.edge == PatchEdge::Stitched { inset(0.6 * bite) } else { area.clone() }.outlines();
    for [from, to] in lines.iter().flat_map(|line| edge_stitches(line, trim.edge, bite)) {
        let stitch = runs::stitch(1.06 * from.distance(to), 0.085 * bite, thread, tolerance.max(0.00007));
        mesh.append(
            stitch.transformed(Mat3::from_rotation_z((to - from).to_angle()), from.midpoint(to).extend(height)),
        );
    }
    mesh
}

/// The two ends of each stitch round a closed line that has the patch on its left. They reach `bite` metres into it.
fn edge_stitches(outline: &[Vec2], edge: PatchEdge, bite: f32) -> Vec<[Vec2; 2]> {
    let line = Polyline::new([outline, &outline[..1]].concat());
    let count = (line.length() / bite).round().max(3.0);
    let at = |step: f32, depth: f32| {
        let fraction = (step / count).fract();
        line.at(fraction) + depth * bite * line.direction(fraction, bite / 2.0).perp()
    };
    let stitches = |step: f32| match edge {
        PatchEdge::Blanket => vec![[at(step, 0.0), at(step + 1.0, 0.0)], [at(step, -0.1), at(step, 1.0)]],
        PatchEdge::Zigzag => vec![[at(step, -0.15), at(step + 0.5, 0.7)], [at(step + 0.5, 0.7), at(step + 1.0, -0.15)]],
        PatchEdge::Stitched => vec![[at(step, 0.0), at(step + 0.92, 0.0)]],
        PatchEdge::Satin | PatchEdge::Raw => Vec::new(),
    };
    (0..count as usize).flat_map(|step| stitches(step as f32)).filter(|[from, to]| from.distance(*to) > 1e-5).collect()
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
