//! A drape as meshes to draw: one for each panel and ply, shaded smoothly across seams, with a rolled edge at hems.

use super::borders::Border;
pub(crate) use super::borders::Finish;
use crate::geometry::mesh::{TriMesh, pick};
use crate::layers::LayerMask;
use crate::scene::{Drape, GarmentMesh, Link, PanelSpan};
use glam::{Vec2, Vec3, Vec4};
use std::collections::HashMap;
use std::f32::consts::PI;
use std::sync::Arc;

/// The least thickness of a panel's edge in metres. A thinner one would be lost in the picture.
const THINNEST_HEM: f32 = 0.0007;
/// Metres in from the edge at which the turned-up layer ends.
const TURN_UP: f32 = 0.004;
/// The number of flat strips in the half circle of an edge.
const ROLL_STEPS: usize = 3;
/// A fold is drawn with a sharp crease once its angle is this many radians.
const SHARP_FOLD: f32 = 0.5;

#[derive(Default)]
pub(crate) struct PanelSurface {
    pub shape: TriMesh,
    pub normals: Vec<Vec3>,
    /// Where the flat panel's x axis points.
    pub tangents: Vec<Vec4>,
    pub flat: Vec<Vec2>,
    /// The point of the finish's whole mesh that each vertex belongs to.
    pub points: Vec<u32>,
    /// The triangle of that mesh that each triangle belongs to.
    pub sources: Vec<usize>,
}

/// For each point that is on a pressed fold: the fold's direction on the flat panel, and a normal for the cloth on its
/// right and on its left.
fn creases(mesh: &GarmentMesh, positions: &[Vec3], normals: &[Vec3]) -> HashMap<u32, (Vec2, [Vec3; 2])> {
    let mut found = HashMap::new();
    for link in &mesh.links {
        if let &Link::Fold(ends @ [from, to], radians) = link {
            let direction = mesh.points[to as usize] - mesh.points[from as usize];
            found.extend(ends.map(|end| (end, (direction, [Vec3::ZERO; 2], (radians.abs() / SHARP_FOLD).min(1.0)))));
        }
    }
    for &triangle in mesh.triangles.iter().filter(|_| !mesh.links.is_empty()) {
        let [a, b, c] = pick(positions, triangle);
        for point in triangle {
            if let Some((direction, sides, _)) = found.get_mut(&point) {
                sides[side_of(mesh, triangle, point, *direction)] += (b - a).cross(c - a);
            }
        }
    }
    let blended = |(point, (direction, sides, sharpness)): (u32, (Vec2, [Vec3; 2], f32))| {
        let smooth = normals[point as usize];
        (point, (direction, sides.map(|side| smooth.lerp(side.normalize_or(smooth), sharpness).normalize_or(smooth))))
    };
    found.into_iter().map(blended).collect()
}

/// It is 1 if a triangle is on the left of a direction through one of its points, and otherwise 0.
fn side_of(mesh: &GarmentMesh, triangle: [u32; 3], point: u32, direction: Vec2) -> usize {
    let middle = pick(&mesh.points, triangle).iter().sum::<Vec2>() / 3.0;
    usize::from(direction.perp_dot(middle - mesh.points[point as usize]) > 0.0)
}

impl Finish {
    /// `drape` is on the garment's own mesh, and `thicknesses_mm` are those of each panel's and ply's fabric. What the
    /// mask hides is left out.
    pub fn panels(&self, drape: &Arc<Drape>, thicknesses_mm: &[f32], mask: &LayerMask) -> Vec<PanelSurface> {
        let (mesh, first_of_a_ply) = (&self.whole.mesh, self.whole.base.points.len());
        let (TriMesh { positions, .. }, mut normals) = self.whole.drape(drape).smooth_surface();
        let creases = creases(&self.whole.base, &positions, &normals);
        // On a fold, the mean over the triangles leans to whichever side has the larger ones, and would serrate a facing.
        for (&point, (_, [right, left])) in &creases {
            normals[point as usize] = (right + left).normalize_or(normals[point as usize]);
        }
        // A ply is shaded as its panel is, since its own triangles may be slivers.
        for point in first_of_a_ply..normals.len() {
            let (corners, weights, is_inside) = self.whole.root_of(point as u32);
            let [a, b, c] = pick(&normals, corners);
            normals[point] =
                (a * weights.x + b * weights.y + c * weights.z).normalize_or(a) * if is_inside { -1.0 } else { 1.0 };
        }
        let (positions, normals) = (&positions, &normals);
        let is_shown = |triangle: usize| !mask.hides(self.whole.source_of(triangle), self.whole.base.triangles.len());
        let mut across = vec![Vec3::ZERO; positions.len()];
        for &triangle in &mesh.triangles {
            let ([a, b, c], [p, q, r]) = (pick(positions, triangle), pick(&mesh.points, triangle));
            let along_x = (b - a) * (r - p).y - (c - a) * (q - p).y;
            triangle.iter().for_each(|&point| across[point as usize] += along_x);
        }
        let mut outward = vec![Vec3::ZERO; positions.len()];
        for border in self.borders.iter().flatten().filter(|border| border.sewing.is_hem()) {
            let [from, to] = pick(positions, border.ends);
            border
                .ends
                .iter()
                .for_each(|&end| outward[end as usize] += (to - from).cross(normals[end as usize]).normalize_or_zero());
        }

        let panel = |((span, borders), thickness_mm): ((&PanelSpan, &Vec<Border>), &f32)| {
            let mut surface = PanelSurface::default();
            let mut add = |point: usize, offset: Vec3, normal: Vec3| {
                surface.shape.positions.push(positions[point] + offset);
                surface.normals.push(normal);
                surface.tangents.push(across[point].normalize_or(Vec3::X).extend(1.0));
                surface.flat.push(mesh.points[point]);
                surface.points.push(point as u32);
                surface.points.len() as u32 - 1
            };
            span.points.clone().for_each(|point| _ = add(point, Vec3::ZERO, normals[point]));
            let first = span.points.start as u32;
            let mut sources: Vec<usize> = span.triangles.clone().filter(|&triangle| is_shown(triangle)).collect();
            let mut corners = |triangle: [u32; 3]| {
                triangle.map(|point| match creases.get(&point) {
                    Some(&(direction, sides)) => {
                        add(point as usize, Vec3::ZERO, sides[side_of(mesh, triangle, point, direction)])
                    }
                    None => point - first,
                })
            };
            let mut triangles: Vec<_> = sources.iter().map(|&source| corners(mesh.triangles[source])).collect();
            for border in borders.iter().filter(|border| border.sewing.is_hem() && is_shown(border.triangle)) {
                let least = if border.layers > 0.0 { THINNEST_HEM } else { 0.0 };
                let radius = (border.layers * thickness_mm / 1000.0).max(border.height).max(least) / 2.0;
                if radius == 0.0 {
                    continue;
                }
                // The turned-up layer is parallel to the edge's own triangle, so that it stays behind it. A ply has
                // none, and nor has an edge where a ply lies in its place.
                let ([a, b, c], [start, end]) =
                    (pick(positions, mesh.triangles[border.triangle]), pick(positions, border.ends));
                let face = (b - a).cross(c - a).normalize_or_zero();
                let turned_up = f32::from(border.layers > 0.0 && border.height == 0.0)
                    * TURN_UP
                    * face.cross(end - start).normalize_or_zero()
                    - 2.0 * radius * face;
                let [from, to] = border.ends.map(|end| {
                    let (point, out, up) =
                        (end as usize, outward[end as usize].normalize_or_zero(), normals[end as usize]);
                    std::array::from_fn::<u32, { ROLL_STEPS + 2 }, _>(|step| {
                        let turn = Vec2::from_angle(PI * step as f32 / ROLL_STEPS as f32);
                        let normal = turn.x * up + turn.y * out;
                        match step {
                            0 => end - first,
                            1..=ROLL_STEPS => add(point, radius * (normal - up), normal),
                            _ => add(point, turned_up, -up),
                        }
                    })
                });
                sources.extend([border.triangle; 2 * (ROLL_STEPS + 1)]);
                triangles.extend(
                    (0..=ROLL_STEPS).flat_map(|k| [[from[k], from[k + 1], to[k + 1]], [from[k], to[k + 1], to[k]]]),
                );
            }
            surface.shape.triangles = triangles;
            surface.sources = sources;
            surface
        };
        mesh.panels.iter().zip(&self.borders).zip(thicknesses_mm).map(panel).collect()
    }
}
