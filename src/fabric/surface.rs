//! A drape as meshes to draw: one for each panel, shaded smoothly across seams, with a rolled edge at hems.

use crate::geometry::mesh::{Edges, TriMesh, pick};
use crate::layers::LayerMask;
use crate::scene::{Drape, GarmentMesh};
use glam::{Vec2, Vec3, Vec4};
use std::collections::HashSet;
use std::sync::Arc;

/// The least thickness of a hem in metres. Otherwise a hem is as thick as two layers of its fabric.
const THINNEST_HEM: f32 = 0.0007;
/// Metres in from the edge at which the turned-up layer runs into the panel.
const TURN_UP: f32 = 0.004;

/// A piece of a panel's outline, between two points of the mesh, with the panel on its left.
pub(super) struct Border {
    pub ends: [u32; 2],
    pub is_hem: bool,
    triangle: usize,
}

/// Which edges of a mesh are seams and which are hems.
pub(crate) struct Finish {
    pub mesh: Arc<GarmentMesh>,
    /// The borders of each panel, in order around it.
    pub(super) borders: Vec<Vec<Border>>,
}

#[derive(Default)]
pub(crate) struct PanelSurface {
    pub shape: TriMesh,
    pub normals: Vec<Vec3>,
    /// Where the flat panel's x axis points.
    pub tangents: Vec<Vec4>,
    pub flat: Vec<Vec2>,
    /// The point of the garment's mesh that each vertex belongs to.
    pub points: Vec<u32>,
    /// The triangle of the garment's mesh that each triangle belongs to.
    pub sources: Vec<usize>,
}

impl Finish {
    pub fn of(mesh: &Arc<GarmentMesh>) -> Self {
        let hems: HashSet<_> =
            Edges::of(&mesh.sewn_triangles()).border().map(|side| (side.triangle, side.corner)).collect();
        let mut borders: Vec<Vec<Border>> = mesh.panels.iter().map(|_| Vec::new()).collect();
        for side in Edges::of(&mesh.triangles).border() {
            let [from, to, _] = side.corners(mesh.triangles[side.triangle as usize]);
            let panel = mesh.panels.partition_point(|span| span.triangles.end <= side.triangle as usize);
            borders[panel].push(Border {
                ends: [from, to],
                triangle: side.triangle as usize,
                is_hem: hems.contains(&(side.triangle, side.corner)),
            });
        }
        borders.iter_mut().for_each(|panel| panel.sort_by_key(|border| border.ends[0]));
        Self { mesh: mesh.clone(), borders }
    }

    /// `thicknesses_mm` are those of each panel's fabric. What the mask hides is left out.
    pub fn panels(&self, drape: &Drape, thicknesses_mm: &[f32], mask: &LayerMask) -> Vec<PanelSurface> {
        let mesh = &self.mesh;
        let (TriMesh { positions, .. }, normals) = &drape.smooth_surface();
        let is_shown = |triangle: usize| !mask.hides(triangle, mesh.triangles.len());
        let mut across = vec![Vec3::ZERO; positions.len()];
        for &triangle in &mesh.triangles {
            let ([a, b, c], [p, q, r]) = (pick(positions, triangle), pick(&mesh.points, triangle));
            let along_x = (b - a) * (r - p).y - (c - a) * (q - p).y;
            triangle.iter().for_each(|&point| across[point as usize] += along_x);
        }
        let mut outward = vec![Vec3::ZERO; positions.len()];
        for border in self.borders.iter().flatten().filter(|border| border.is_hem) {
            let [from, to] = pick(positions, border.ends);
            border
                .ends
                .iter()
                .for_each(|&end| outward[end as usize] += (to - from).cross(normals[end as usize]).normalize_or_zero());
        }

        let panel = |((span, borders), thickness_mm): ((&crate::scene::PanelSpan, &Vec<Border>), &f32)| {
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
            let mut triangles: Vec<_> =
                sources.iter().map(|&source| mesh.triangles[source].map(|point| point - first)).collect();
            let radius = (thickness_mm / 1000.0).max(THINNEST_HEM / 2.0);
            for border in borders.iter().filter(|border| border.is_hem && is_shown(border.triangle)) {
                sources.extend([border.triangle; 6]);
                let [from, to] = border.ends.map(|end| {
                    let (point, out, up) =
                        (end as usize, outward[end as usize].normalize_or_zero(), normals[end as usize]);
                    let roll =
                        [(radius * (out - up), out), (-2.0 * radius * up, -up), (-TURN_UP * out - radius * up, -up)];
                    let [side, under, inner] = roll.map(|(offset, normal)| add(point, offset, normal));
                    [end - first, side, under, inner]
                });
                triangles.extend((0..3).flat_map(|k| [[from[k], from[k + 1], to[k + 1]], [from[k], to[k + 1], to[k]]]));
            }
            surface.shape.triangles = triangles;
            surface.sources = sources;
            surface
        };
        mesh.panels.iter().zip(&self.borders).zip(thicknesses_mm).map(panel).collect()
    }
}
