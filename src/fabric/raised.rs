//! Subdivides the wrinkled triangles of a panel that is drawn, and lifts the new vertices onto the wrinkles.

use super::surface::Finish;
use crate::scene::Link;
use crate::wrinkles::{RestData, Wave, folds};
use glam::{Mat3, Vec2, Vec3};
use std::collections::HashSet;
use std::ops::{Add, Mul};

/// The number of parts that each side of a triangle is divided into.
const PARTS: u32 = 3;
const VERTICES: u32 = (PARTS + 1) * (PARTS + 2) / 2;
/// The share of a fold's height by which the mesh is lifted. The simulated cloth is the mean of ridges and valleys, so
/// only this much of a fold stands out of it.
const LIFT: f32 = 0.5;

/// The corners of a triangle: their points in the mesh, their positions, their normals and their places on the panel.
type Corners = ([u32; 3], [Vec3; 3], [Vec3; 3], [Vec2; 3]);

pub(super) struct Raised<'a> {
    /// The data of the garment's wrinkles, and their width on this panel. With none, nothing is raised.
    wrinkles: Option<(&'a RestData, f32)>,
    /// The points that stay down, because a seam, a hem, a pressed fold or a ply is joined to them.
    held: HashSet<u32>,
    /// For each new vertex, the vertices that it lies between, their weights, and how it is moved.
    added: Vec<([u32; 3], Vec3, Vec3)>,
}

impl<'a> Raised<'a> {
    pub fn new(finish: &Finish, panel: usize, rest_data: Option<&'a RestData>) -> Self {
        let (wrinkles, mut held) = (rest_data.and_then(|own| Some((own, *own.widths.get(panel)?))), HashSet::new());
        if wrinkles.is_some() {
            let (whole, base) = (&finish.whole, &finish.whole.base);
            held.extend(finish.borders[panel].iter().flat_map(|border| border.ends));
            held.extend(
                base.links
                    .iter()
                    .filter_map(|link| if let Link::Fold(ends, _) = link { Some(*ends) } else { None })
                    .flatten(),
            );
            let plies = finish.plies.iter().zip(&whole.mesh.panels[base.panels.len()..]);
            let on_face = plies.filter(|(ply, _)| ply.is_outside && ply.host == base.panels[panel].id);
            held.extend(
                on_face
                    .flat_map(|(_, span)| span.triangles.clone())
                    .flat_map(|own| base.triangles[whole.source_of(own)]),
            );
        }
        Self { wrinkles, held, added: Vec::new() }
    }

    /// If the triangle is subdivided, it is collapsed to a point so that it is not drawn.
    pub fn add(
        &mut self,
        triangle: &mut [u32; 3],
        waves: &[Wave; 3],
        (points, positions, normals, [a, b, c]): Corners,
    ) {
        let freedom = Vec3::from(points.map(|point| f32::from(!self.held.contains(&point))));
        let Some((rest_data, width)) = self.wrinkles.filter(|_| freedom != Vec3::ZERO) else { return };
        let blend = |[a, b, c]: [Vec3; 3], weights: Vec3| Mat3::from_cols(a, b, c) * weights;
        for (row, column) in (0..=PARTS).flat_map(|row| (0..=row).map(move |column| (row, column))) {
            let weights = Vec3::new((PARTS - row) as f32, (row - column) as f32, column as f32) / PARTS as f32;
            let (offsets, flat) = (
                positions.map(|corner| blend(positions, weights) - corner),
                a * weights.x + b * weights.y + c * weights.z,
            );
            let height = folds::height(&rest_data.section, waves, offsets, weights, flat / width);
            self.added.push((*triangle, weights, blend(normals, weights) * LIFT * height * freedom.dot(weights)));
        }
        *triangle = [triangle[0]; 3];
    }

    /// The new triangles, if the new vertices are numbered from `first`.
    pub fn triangles(&self, first: u32) -> impl Iterator<Item = [u32; 3]> + use<> {
        let at = |row: u32, column: u32| row * (row + 1) / 2 + column;
        let cells = move |start: u32| {
            let places = (0..PARTS).flat_map(|row| (0..=row).map(move |column| (row, column)));
            places.flat_map(move |(row, column)| {
                let upright = [at(row, column), at(row + 1, column), at(row + 1, column + 1)];
                let inverted = (column < row).then(|| [at(row, column), at(row + 1, column + 1), at(row, column + 1)]);
                [upright].into_iter().chain(inverted).map(move |triangle| triangle.map(|vertex| start + vertex))
            })
        };
        (first..first + self.added.len() as u32).step_by(VERTICES as usize).flat_map(cells)
    }

    /// An attribute's values, with those of the new vertices after them.
    pub fn blended<T: Copy + Add<Output = T> + Mul<f32, Output = T>>(&self, mut values: Vec<T>) -> Vec<T> {
        for &(corners, weights, _) in &self.added {
            let [a, b, c] = corners.map(|corner| values[corner as usize]);
            values.push(a * weights.x + b * weights.y + c * weights.z);
        }
        values
    }

    pub fn positions(&self, positions: Vec<Vec3>) -> Vec<Vec3> {
        let (first, mut all) = (positions.len(), self.blended(positions));
        all[first..].iter_mut().zip(&self.added).for_each(|(position, added)| *position += added.2);
        all
    }
}
