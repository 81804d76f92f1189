//! The data that is computed once for each garment on a body, and does not depend on the order of the layers.

use super::figure::{Figure, Guide, Segment, Zone};
use crate::geometry::mesh::{Edges, Side, TriMesh, pick};
use crate::geometry::sets::DisjointSets;
use crate::geometry::tree::Tree;
use crate::scene::{PanelSpan, Role};
use glam::Vec3;
use rayon::prelude::*;
use std::sync::Arc;

/// The length at the end of a sleeve that counts as its cuff, in metres.
const CUFF: f32 = 0.075;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Part {
    /// Part of a garment that reaches up to the chest.
    Top,
    Bottom,
    Collar,
    Cuff,
}

pub(super) struct Sheet {
    pub shape: TriMesh,
    pub tree: Tree,
    /// The guide of each vertex.
    pub guides: Vec<Guide>,
    pub neighbours: Arc<Vec<Vec<u32>>>,
    pub hems: Vec<Side>,
    /// The part that each triangle belongs to.
    pub parts: Vec<Part>,
}

impl Sheet {
    /// A sheet whose triangles are all `Part::Top`, as for the body itself or a garment with no body.
    pub fn with(shape: TriMesh, guides: Vec<Guide>) -> Self {
        let (edges, tree) = rayon::join(
            || Edges::of(&shape.triangles),
            || Tree::new(&shape.positions, &shape.triangles, 0..shape.triangles.len()),
        );
        let (neighbours, parts) = (Arc::new(edges.neighbours(guides.len())), vec![Part::Top; shape.triangles.len()]);
        Self { tree, hems: edges.border().collect(), neighbours, parts, guides, shape }
    }

    /// `roles` has the role of each triangle. It is empty for a ready-made garment, whose parts are found by their place.
    pub fn of_cloth(shape: TriMesh, (panels, roles): (&[PanelSpan], &[Role]), figure: Option<&Figure>) -> Self {
        let normals = shape.normals();
        let guide = |(&position, &own): (&Vec3, &Vec3)| {
            figure.and_then(|figure| figure.guide(position)).unwrap_or(Guide::alone(own))
        };
        let guides = shape.positions.par_iter().zip(&normals).map(guide).collect();
        let mut sheet = Self::with(shape, guides);
        if let Some(figure) = figure {
            sheet.reassign_strays(figure, roles);
            sheet.find_skirts(figure);
            sheet.find_parts(figure, roles);
            if !roles.contains(&Role::Collar) {
                sheet.find_collar(if roles.is_empty() { panels } else { &[] }, figure.stature);
            }
        }
        sheet
    }

    /// A copy with each vertex moved out along its global normal by its entry in `heights`, in metres.
    pub fn lifted(&self, heights: &[f32]) -> Self {
        let (mut shape, mut guides) = (self.shape.clone(), self.guides.clone());
        for ((position, guide), height) in shape.positions.iter_mut().zip(&mut guides).zip(heights) {
            *position += guide.normal * height;
            guide.height += height;
        }
        let tree = self.tree.moved(&shape.positions, &shape.triangles);
        Self {
            shape,
            guides,
            tree,
            neighbours: self.neighbours.clone(),
            hems: self.hems.clone(),
            parts: self.parts.clone(),
        }
    }

    /// The connected components among the vertices for which `counts` is true: each vertex's label, and the number of
    /// labels. Every other vertex is a component of its own.
    fn connected(&self, counts: impl Fn(usize) -> bool) -> (Vec<u32>, usize) {
        let mut sets = DisjointSets::new(self.guides.len());
        for (vertex, others) in self.neighbours.iter().enumerate().filter(|&(vertex, _)| counts(vertex)) {
            others.iter().filter(|&&other| counts(other as usize)).for_each(|&other| sets.join(vertex as u32, other));
        }
        sets.labels()
    }

    /// A skirt beside a wrist is nearest to the arm, and a wide cuff may be nearest to the hip. Such a patch of cloth is
    /// given the guide of the limb that the rest of its cloth is worn on.
    fn reassign_strays(&mut self, figure: &Figure, roles: &[Role]) {
        let mut is_sleeve = vec![false; self.guides.len()];
        for (triangle, _) in self.shape.triangles.iter().zip(roles).filter(|(_, role)| role.is_on_an_arm()) {
            triangle.iter().for_each(|&vertex| is_sleeve[vertex as usize] = true);
        }
        for zone in [Zone::Arms, Zone::Lower] {
            let (set_of, count) = self.connected(|vertex| self.guides[vertex].zone == zone);
            // For each patch, whether it borders on the other zone, and whether it is in its place. Cloth on an arm is in
            // its place if it is a sleeve or comes down from the shoulder, and other cloth if it is no sleeve.
            let mut patches = vec![(false, false); count];
            for (vertex, guide) in self.guides.iter().enumerate().filter(|(_, guide)| guide.zone == zone) {
                let patch = &mut patches[set_of[vertex] as usize];
                patch.0 |= self.neighbours[vertex]
                    .iter()
                    .any(|&other| ![zone, Zone::Either].contains(&self.guides[other as usize].zone));
                patch.1 |= if zone == Zone::Arms {
                    is_sleeve[vertex] || guide.home.y > 0.7 * figure.stature
                } else {
                    !is_sleeve[vertex]
                };
            }
            for ((guide, &position), set) in self.guides.iter_mut().zip(&self.shape.positions).zip(set_of) {
                if patches[set as usize] == (true, false) {
                    *guide = figure.guide_within(position, zone != Zone::Arms).unwrap_or(*guide);
                }
            }
        }
    }

    /// Marks as skirt any connected cloth, well below the crotch, that lies over both legs.
    fn find_skirts(&mut self, figure: &Figure) {
        let (set_of, count) =
            self.connected(|vertex| self.guides[vertex].home.y < figure.crotch - 0.06 * figure.stature);
        let mut legs = vec![[0; 2]; count];
        for (guide, &set) in self.guides.iter().zip(&set_of) {
            if let Segment::Leg(is_left) = guide.segment {
                legs[set as usize][usize::from(is_left)] += 1;
            }
        }
        let is_skirt = |set: u32| {
            4 * legs[set as usize][0].min(legs[set as usize][1]) > legs[set as usize][0] + legs[set as usize][1]
        };
        self.guides.iter_mut().zip(set_of).filter(|&(_, set)| is_skirt(set)).for_each(|(guide, _)| {
            *guide = Guide { segment: Segment::Skirt, zone: Segment::Skirt.zone(0.0), ..*guide }
        });
    }

    /// Marks cloth that is not joined to a top as a bottom, and the ends of the sleeves as cuffs.
    fn find_parts(&mut self, figure: &Figure, roles: &[Role]) {
        let positions: Vec<Vec3> = self.guides.iter().map(|guide| guide.home).collect();
        let (stature, (set_of, count)) = (figure.stature, self.connected(|_| true));
        let mut is_top = vec![false; count];
        for (index, &[corner, ..]) in self.shape.triangles.iter().enumerate() {
            let reaches_the_chest = || positions[corner as usize].y >= 0.72 * stature;
            is_top[set_of[corner as usize] as usize] |=
                roles.get(index).map_or_else(reaches_the_chest, |role| role.is_of_a_top());
        }
        let on_arm = |vertex: usize, is_left: bool| self.guides[vertex].segment == Segment::Arm(is_left);
        let from_shoulder = |vertex: usize| {
            Vec3::new(
                positions[vertex].x.abs() - 0.1 * stature,
                positions[vertex].y - 0.81 * stature,
                positions[vertex].z,
            )
            .length()
        };
        let sleeves = [false, true].map(|is_left| {
            (0..positions.len()).filter(|&vertex| on_arm(vertex, is_left)).map(from_shoulder).fold(0.0, f32::max)
        });
        let part_at = |vertex: usize| match self.guides[vertex].segment {
            _ if !is_top[set_of[vertex] as usize] => Part::Bottom,
            Segment::Arm(is_left) if from_shoulder(vertex) > (sleeves[usize::from(is_left)] - CUFF).max(0.08) => {
                Part::Cuff
            }
            _ => Part::Top,
        };
        let at_vertices: Vec<Part> = (0..positions.len()).into_par_iter().map(part_at).collect();
        let majority = |[a, b, c]: [Part; 3]| if a == b || a == c { a } else { b };
        self.parts = self.shape.triangles.iter().map(|&triangle| majority(pick(&at_vertices, triangle))).collect();
        for (part, role) in self.parts.iter_mut().zip(roles) {
            match role {
                Role::Collar => *part = Part::Collar,
                Role::Cuff if *part == Part::Top => *part = Part::Cuff,
                _ => {}
            }
        }
    }

    /// Marks as collar the panels that lie wholly at the neck or, if there are none, the cloth above the nape.
    fn find_collar(&mut self, panels: &[PanelSpan], stature: f32) {
        let is_above = |triangle: usize, level: f32| {
            let place = self.guides[self.shape.triangles[triangle][0] as usize].home / stature;
            place.x.abs() < 0.075 && place.y > level
        };
        let is_collar = |panel: &&PanelSpan| panel.triangles.clone().all(|triangle| is_above(triangle, 0.76));
        let mut collar: Vec<_> = panels.iter().filter(is_collar).flat_map(|panel| panel.triangles.clone()).collect();
        if collar.is_empty() {
            collar.extend((0..self.parts.len()).filter(|&triangle| is_above(triangle, 0.85)));
        }
        collar.into_iter().for_each(|triangle| self.parts[triangle] = Part::Collar);
    }
}
