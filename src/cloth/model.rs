//! All the garments of a simulation as one set of vertices, faces and hinges.

use super::material::{Material, interfaced_bending};
use super::notions::Notions;
use super::tiling;
use crate::geometry::curve::relative;
use crate::geometry::mesh::{Edges, Side, pick};
use crate::geometry::polygon::signed_area;
use crate::pattern::arrange::{FOLDED_OVER, flaps, is_beyond};
use crate::pattern::{loads, painting::at_points};
use crate::scene::{Drape, Garment, Link, MapKind, Pattern};
use glam::{Mat2, Vec2, Vec3};
use std::collections::HashMap;
use std::ops::Range;

/// Radians: the angle of a pressed fold.
const PRESSED: f32 = -2.7;
/// A crease bends the cloth over a millimetre or two, and not over a whole face.
const FOLD_STIFFNESS: f32 = 10.0;
/// A collar or lapel is interfaced too.
const ROLL_STIFFNESS: f32 = 60.0;

/// One garment to be simulated.
pub(super) struct Layer<'a> {
    pub drape: &'a Drape,
    pub pattern: &'a Pattern,
    /// One for each panel.
    pub materials: Vec<Material>,
    /// While its seams are open: what each vertex will be sewn into.
    pub sewn_into: Option<&'a [u32]>,
}

#[derive(Clone, Copy)]
pub(super) struct Vertex {
    /// kg.
    pub mass: f32,
    /// One of those that it lies on.
    pub panel: usize,
    /// Shared by vertices that a seam is drawing together, which must not repel each other.
    pub seam_mate: u32,
    /// The share of gravity that it feels.
    pub gravity: f32,
    /// Multiplies its inertia, but not its weight.
    pub mass_scale: f32,
    /// kg.
    pub least_inertia: f32,
    /// Metres by which the floor is raised for it.
    pub floor_lift: f32,
    pub pin: Option<Vec3>,
    /// In a ready-made garment.
    pub modelled_at: Option<Vec3>,
}

#[derive(Clone, Copy)]
pub(super) struct Face {
    pub vertices: [u32; 3],
    /// The flat corners, along the warp and the weft.
    pub rest: [Vec2; 3],
    pub layer: usize,
    /// Counted through all layers.
    pub panel: usize,
    /// From 0 to 1.
    pub interfacing: f32,
    /// It is on a collar or lapel that is turned back, so its right side faces the body.
    pub is_turned_back: bool,
}

/// Two faces that share an edge.
#[derive(Clone, Copy)]
pub(super) struct Hinge {
    /// The edge's start and end, then the corners to its left and right.
    pub vertices: [u32; 4],
    /// N·m per radian.
    pub stiffness: f32,
    pub length: f32,
    /// Of the left and right corners above the edge.
    pub heights: [f32; 2],
    pub panels: [usize; 2],
    /// Radians. It is negative where the right face folds back on the outside of the left.
    pub rest_angle: f32,
    /// It is on a fold line, so it may start far from its angle.
    pub is_fold: bool,
}

pub(super) struct Model {
    pub vertices: Vec<Vertex>,
    pub positions: Vec<Vec3>,
    pub faces: Vec<Face>,
    pub hinges: Vec<Hinge>,
    pub notions: Notions,
    /// One for each panel.
    pub materials: Vec<Material>,
    /// Runs of vertices: the solver's units of work.
    pub tiles: Vec<Range<usize>>,
    /// For each layer, where its drape's vertices are in this model.
    pub index_of: Vec<Vec<u32>>,
}

impl Face {
    /// Its columns are the weights of the two sides from corner 0 that give the warp and the weft.
    pub fn yarn_weights(&self) -> Mat2 {
        let [a, b, c] = self.rest;
        Mat2::from_cols(b - a, c - a).inverse()
    }

    pub fn area(&self) -> f32 {
        signed_area(&self.rest).abs()
    }
}

impl Model {
    pub fn new(layers: &[Layer]) -> Self {
        let positions: Vec<Vec3> = layers.iter().flat_map(|layer| layer.drape.positions.iter().copied()).collect();
        let (order, tiles) = tiling::in_rows(layers);
        let mut index = vec![0; order.len()];
        (0..).zip(&order).for_each(|(new, &old)| index[old as usize] = new);

        let free = Vertex {
            mass: 0.0,
            panel: 0,
            seam_mate: 0,
            gravity: 1.0,
            mass_scale: 1.0,
            least_inertia: 1e-9,
            floor_lift: 0.0,
            pin: None,
            modelled_at: None,
        };
        let mut model = Self {
            vertices: vec![free; order.len()],
            positions: order.iter().map(|&old| positions[old as usize]).collect(),
            faces: Vec::new(),
            hinges: Vec::new(),
            notions: Notions::default(),
            materials: Vec::new(),
            tiles,
            index_of: Vec::new(),
        };
        let mut first = 0;
        for layer in layers {
            model.add_layer(layer, first as u32, index[first..][..layer.drape.positions.len()].to_vec());
            first += layer.drape.positions.len();
        }
        model.hinges = model.find_hinges();
        model.press_folds(layers);
        model.tack_loose_parts();
        model
    }

    fn add_layer(&mut self, source: &Layer, first: u32, index: Vec<u32>) {
        let (layer, mesh) = (self.index_of.len(), &source.drape.mesh);
        for (own, &vertex) in (0..).zip(&index) {
            let seam_mate = first + source.sewn_into.map_or(own, |sewn| sewn[own as usize]);
            self.vertices[vertex as usize].seam_mate = seam_mate;
            self.vertices[vertex as usize].modelled_at =
                mesh.modelled.as_ref().map(|modelled| modelled.positions[own as usize]);
        }
        let first_panel = self.materials.len();
        self.materials.extend(&source.materials);
        for (panel, (span, shape)) in (first_panel..).zip(mesh.panels.iter().zip(&source.pattern.panels)) {
            let grain = shape.grain();
            for &triangle in &mesh.triangles[span.triangles.clone()] {
                let vertices @ [a, b, c] = pick(&index, pick(&mesh.vertex_of, triangle));
                let rest = mesh.rest(triangle).map(|p| Vec2::new(grain.dot(p), grain.perp_dot(p)));
                let middle = pick(&mesh.points, triangle).iter().sum::<Vec2>() / 3.0;
                let is_turned_back = flaps(source.pattern, shape).any(|fold| is_beyond(middle, fold));
                let face = Face { vertices, rest, layer, panel, interfacing: 0.0, is_turned_back };
                // A seam can sew a triangle shut.
                if a != b && b != c && c != a && face.area() > 1e-12 {
                    for vertex in vertices {
                        self.vertices[vertex as usize].mass += self.materials[panel].density * face.area() / 3.0;
                        self.vertices[vertex as usize].panel = panel;
                    }
                    self.faces.push(face);
                }
            }
        }
        self.add_notions(source, &index);
        self.index_of.push(index);
    }

    fn press_folds(&mut self, layers: &[Layer]) {
        let mut angles = HashMap::new();
        for (layer, index) in layers.iter().zip(&self.index_of) {
            for link in &layer.drape.mesh.links {
                if let &Link::Fold(points, radians) = link {
                    let is_roll = radians.abs().to_degrees() > FOLDED_OVER;
                    let fold = (radians, if is_roll { ROLL_STIFFNESS } else { FOLD_STIFFNESS });
                    let [a, b] = pick(index, pick(&layer.drape.mesh.vertex_of, points));
                    angles.extend([([a, b], fold), ([b, a], fold)]);
                }
            }
        }
        for hinge in self.hinges.iter_mut().filter(|_| !angles.is_empty()) {
            if let Some(&(radians, firmness)) = angles.get(&hinge.vertices[..2]) {
                (hinge.rest_angle, hinge.stiffness, hinge.is_fold) = (radians, firmness * hinge.stiffness, true);
            }
        }
    }

    /// Hangs a garment's trims on the layer that is made from it, and stiffens it where it is painted to be.
    pub fn carry(&mut self, layer: usize, garment: &Garment, drape: &Drape) {
        for (&vertex, mass) in self.index_of[layer].iter().zip(loads::on_vertices(garment, &drape.mesh)) {
            self.vertices[vertex as usize].mass += mass;
        }
        if garment.rigidity.stiffens {
            let mut shares = vec![0.0; self.vertices.len()];
            for (&vertex, paint) in drape.mesh.vertex_of.iter().zip(at_points(garment, MapKind::Rigidity, &drape.mesh))
            {
                shares[self.index_of[layer][vertex as usize] as usize] = paint.x.clamp(0.0, 1.0);
            }
            self.interface(&shares);
        }
    }

    /// Each vertex has a share of full interfacing.
    pub fn interface(&mut self, shares: &[f32]) {
        self.faces
            .iter_mut()
            .for_each(|face| face.interfacing += pick(shares, face.vertices).iter().sum::<f32>() / 3.0);
        for hinge in &mut self.hinges {
            hinge.stiffness *= interfaced_bending(pick(shares, hinge.vertices).iter().sum::<f32>() / 4.0);
        }
    }

    pub fn material_of(&self, face: &Face) -> Material {
        let own = self.materials[face.panel];
        if face.interfacing > 0.0 { own.interfaced(face.interfacing) } else { own }
    }

    pub fn triangles(&self) -> Vec<[u32; 3]> {
        self.faces.iter().map(|face| face.vertices).collect()
    }

    fn find_hinges(&self) -> Vec<Hinge> {
        let mut areas = vec![0.0; self.materials.len()];
        self.faces.iter().for_each(|face| areas[face.panel] += face.area());
        let hinge = |sides: &[Side]| {
            let mut sides: [Side; 2] = sides.try_into().ok()?;
            let area = |side: &Side| areas[self.faces[side.triangle as usize].panel];
            sides.sort_by(|a, b| area(b).total_cmp(&area(a)));
            let [(left, [a, b, c]), (right, [start, _, d])] = sides.map(|side| {
                let face = &self.faces[side.triangle as usize];
                (
                    Wing::new(side.corners(face.rest), face.panel, &self.materials[face.panel]),
                    side.corners(face.vertices),
                )
            });
            if c == d {
                return None;
            }
            if start == b {
                return Some(Hinge {
                    rest_angle: self.modelled_angle([a, b, c, d]).unwrap_or(0.0),
                    ..Hinge::new([a, b, c, d], left, right)
                });
            }
            // Faces that disagree on the outside meet at a turned seam. A small panel there is a lapel or
            // a collar, pressed back onto the outside of the large one. Between equals it folds freely.
            let hinge = Hinge::new([a, b, c, d], left, Wing { foot: 1.0 - right.foot, ..right });
            (area(&sides[0]) > 3.0 * area(&sides[1])).then_some(Hinge {
                rest_angle: PRESSED,
                stiffness: 4.0 * hinge.stiffness,
                ..hinge
            })
        };
        Edges::of(&self.triangles()).iter().filter_map(hinge).collect()
    }
}

/// One face of a hinge, flat.
struct Wing {
    panel: usize,
    length: f32,
    /// Where the third corner is: as a share of the way along the edge, and in metres from it.
    foot: f32,
    height: f32,
    rigidity: f32,
}

impl Wing {
    fn new([from, to, corner]: [Vec2; 3], panel: usize, material: &Material) -> Self {
        let (length, place) = (from.distance(to), relative(from, to, corner));
        Self {
            panel,
            length,
            foot: place.x,
            height: place.y.abs() * length,
            rigidity: material.hinge_rigidity((to - from) / length),
        }
    }
}

impl Hinge {
    /// The same hinge, with its edge from the lower vertex to the higher.
    pub fn pointing_forwards(&self) -> Self {
        let ([a, b, left, right], [p, q]) = (self.vertices, self.heights);
        if a < b { *self } else { Self { vertices: [b, a, right, left], heights: [q, p], ..*self } }
    }

    pub fn is_pressed(&self) -> bool {
        self.rest_angle == PRESSED
    }

    /// The stiffness makes it store a plate's energy for its third of the two faces, on average over
    /// every direction in which they could be bent to a cylinder. For equilateral faces that is the
    /// usual B l² / A, which makes any other shape too stiff.
    fn new(vertices: [u32; 4], left: Wing, right: Wing) -> Self {
        let length = left.length.midpoint(right.length);
        // Its angle under a unit curvature along the edge and across it, and under a unit twist.
        let along: f32 = [&left, &right]
            .map(|wing| length * length * wing.foot * (wing.foot - 1.0) / (2.0 * wing.height))
            .iter()
            .sum();
        let across = left.height.midpoint(right.height);
        let twist = length * (left.foot + right.foot - 1.0);
        let mean_square = (3.0 * (along * along + across * across) + 2.0 * along * across + twist * twist) / 8.0;
        let stiffness = left.rigidity.midpoint(right.rigidity) * length * across / (3.0 * mean_square);
        Self {
            vertices,
            stiffness,
            length,
            heights: [left.height, right.height],
            panels: [left.panel, right.panel],
            rest_angle: 0.0,
            is_fold: false,
        }
    }
}
