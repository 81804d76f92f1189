//! All the garments of a simulation as one set of vertices, faces and hinges.

use super::material::{Material, interfaced_bending};
use super::notions::Notions;
use super::tiling;
use crate::geometry::curve::relative;
use crate::geometry::mesh::{Edges, Side, pick};
use crate::geometry::polygon::signed_area;
use crate::pattern::arrange::{FOLDED_OVER, flaps, is_beyond};
use crate::pattern::cover;
use crate::pattern::{loads, painting::at_points, sizing::panel_spacing};
use crate::scene::{Drape, Garment, Link, MapKind, Panel, Pattern};
use glam::{Mat2, Vec2, Vec3};
use std::collections::HashMap;
use std::ops::Range;

/// The rest angle in radians of a lapel or collar that is pressed back along a turned seam.
const PRESSED: f32 = -2.7;
/// The factor on a hinge's stiffness along a fold line. A real crease bends the cloth over a millimetre or two, not
/// over a whole face.
const FOLD_STIFFNESS: f32 = 10.0;
/// The same factor for the roll line of a collar or lapel, which is also interfaced.
const ROLL_STIFFNESS: f32 = 60.0;

/// One garment to be simulated.
pub(super) struct Layer<'a> {
    pub drape: &'a Drape,
    pub pattern: &'a Pattern,
    /// One for each panel.
    pub materials: Vec<Material>,
    /// While the garment's seams are open, the index of the welded vertex that each vertex will become.
    pub sewn_into: Option<&'a [u32]>,
}

impl<'a> Layer<'a> {
    /// A garment in its own fabrics, with its seams shut.
    pub fn of(garment: &'a Garment, drape: &'a Drape) -> Self {
        let material = |panel: &Panel| {
            let spacing = drape.mesh.spacing_mm / 1000.0;
            let own =
                if drape.mesh.modelled.is_some() { spacing } else { panel_spacing(&garment.pattern, panel, spacing) };
            // A finer panel keeps the gaps of the panels that it is sewn to, or there would be a step at the seam.
            let usual = Material::new(garment.fabric_of(panel.id), spacing.max(own));
            Material { compression: Material::new(garment.fabric_of(panel.id), own).compression, ..usual }
        };
        Self {
            drape,
            pattern: &garment.pattern,
            materials: garment.pattern.panels.iter().map(material).collect(),
            sewn_into: None,
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Vertex {
    /// True mass in kg, which sets the vertex's weight.
    pub mass: f32,
    /// The index of a panel that it lies on. A vertex on a seam lies on several.
    pub panel: usize,
    pub layer: usize,
    /// An identifier shared by the vertices that a seam is drawing together, which must not repel each other.
    pub seam_mate: u32,
    /// The share of gravity that it feels.
    pub gravity: f32,
    /// The share of its fabric's friction that it has on solids.
    pub grip: f32,
    /// Mass scaling: a factor on the vertex's inertial mass that leaves its weight unchanged.
    pub mass_scale: f32,
    /// A lower bound on its inertial mass, in kg.
    pub least_inertia: f32,
    /// Metres by which the floor is raised for it.
    pub floor_lift: f32,
    pub pin: Option<Vec3>,
    /// Its position as modelled, if it belongs to a ready-made garment.
    pub modelled_at: Option<Vec3>,
}

#[derive(Clone, Copy)]
pub(super) struct Face {
    pub vertices: [u32; 3],
    /// The corners in the flat pattern, in metres along the warp and the weft.
    pub rest: [Vec2; 3],
    pub layer: usize,
    /// The index of its panel among the panels of all layers.
    pub piece: usize,
    /// The index of its material, which is the same unless it is laminated.
    pub panel: usize,
    /// The fraction of full interfacing, from 0 to 1.
    pub interfacing: f32,
    /// It is on a collar or lapel that is turned back, so its right side faces the body.
    pub is_turned_back: bool,
    /// The solver integrates its yarns with less than their stiffness, and makes up the rest with multipliers.
    pub is_softened: bool,
}

/// Two faces that share an edge.
#[derive(Clone, Copy)]
pub(super) struct Hinge {
    /// The edge's start and end, then the corners to its left and right.
    pub vertices: [u32; 4],
    /// Stiffness in N·m per radian of dihedral angle.
    pub stiffness: f32,
    pub length: f32,
    /// The distances of the left and right corners from the edge at rest, in metres.
    pub heights: [f32; 2],
    /// The dihedral angle at rest in radians, with zero for flat. It is negative where the right face folds back onto
    /// the outside of the left.
    pub rest_angle: f32,
    /// Whether it is on a fold line, and so may start far from its rest angle.
    pub is_fold: bool,
}

pub(super) struct Model {
    pub vertices: Vec<Vertex>,
    pub positions: Vec<Vec3>,
    pub faces: Vec<Face>,
    pub hinges: Vec<Hinge>,
    pub notions: Notions,
    /// One for each panel, and then those of laminated and padded cloth.
    pub materials: Vec<Material>,
    /// Ranges of vertices, each of which the CPU solver advances on one thread.
    pub tiles: Vec<Range<usize>>,
    /// For each layer, where its drape's vertices are in this model.
    pub index_of: Vec<Vec<u32>>,
}

impl Face {
    /// The inverse of the rest shape. Its columns are the weights of the two sides from corner 0 that give the warp and
    /// weft vectors.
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
            layer: 0,
            seam_mate: 0,
            gravity: 1.0,
            grip: 1.0,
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
            self.vertices[vertex as usize].layer = layer;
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
                let face = Face {
                    vertices,
                    rest,
                    layer,
                    piece: panel,
                    panel,
                    interfacing: 0.0,
                    is_turned_back,
                    is_softened: false,
                };
                // A seam can weld two corners of a triangle together. Such a degenerate face is left out.
                if a != b && b != c && c != a && face.area() > 1e-12 {
                    for vertex in vertices {
                        self.vertices[vertex as usize].mass += self.materials[panel].density * face.area() / 3.0;
                        self.vertices[vertex as usize].panel = panel;
                    }
                    self.faces.push(face);
                }
            }
        }
        self.add_elastics(source, &index);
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
                hinge.rest_angle = radians;
                hinge.stiffness *= firmness;
                hinge.is_fold = true;
            }
        }
    }

    /// Adds a garment's trims and laminated plies to its layer, and interfaces the layer where its trims or its
    /// rigidity map stiffen it.
    pub fn carry(&mut self, layer: usize, garment: &Garment, drape: &Drape) {
        for (&vertex, mass) in self.index_of[layer].iter().zip(loads::on_vertices(garment, &drape.mesh)) {
            self.vertices[vertex as usize].mass += mass;
        }
        self.laminate(layer, garment, &drape.mesh);
        let mut own = cover::stiffening(garment, &drape.mesh);
        if garment.rigidity.stiffens {
            for (&vertex, paint) in
                drape.mesh.vertex_of.iter().zip(at_points(&garment.maps, MapKind::Rigidity, &drape.mesh))
            {
                own[vertex as usize] = own[vertex as usize].max(paint.x.min(1.0));
            }
        }
        if own.iter().any(|&share| share > 0.0) {
            let mut shares = vec![0.0; self.vertices.len()];
            self.index_of[layer].iter().zip(own).for_each(|(&vertex, share)| shares[vertex as usize] = share);
            self.interface(&shares);
        }
    }

    /// Stiffens the cloth. `shares` gives each vertex's fraction of full interfacing.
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

    /// The positions of a layer's vertices, in the order of its drape.
    pub fn positions_of(&self, layer: usize) -> Vec<Vec3> {
        self.index_of[layer].iter().map(|&vertex| self.positions[vertex as usize]).collect()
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
                (Wing::new(side.corners(face.rest), &self.materials[face.panel]), side.corners(face.vertices))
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
            // Faces with opposite winding meet at a turned seam. A small panel there is a lapel or a collar, which is
            // pressed back onto the outside of the large one. Panels of similar size get no hinge, and fold freely.
            let hinge = Hinge::new([a, b, c, d], left, Wing { foot: 1.0 - right.foot, ..right });
            // A lapel is turned back already, so the collar that is sewn to it carries straight on.
            if self.faces[sides[0].triangle as usize].is_turned_back {
                return Some(hinge);
            }
            (area(&sides[0]) > 3.0 * area(&sides[1])).then_some(Hinge {
                rest_angle: PRESSED,
                stiffness: 4.0 * hinge.stiffness,
                ..hinge
            })
        };
        Edges::of(&self.triangles()).iter().filter_map(hinge).collect()
    }
}

/// One face of a hinge, as it lies in the flat pattern.
struct Wing {
    length: f32,
    /// The projection of the third corner onto the edge, as a fraction of the way along it.
    foot: f32,
    /// The distance of the third corner from the edge, in metres.
    height: f32,
    rigidity: f32,
}

impl Wing {
    fn new([from, to, corner]: [Vec2; 3], material: &Material) -> Self {
        let (length, place) = (from.distance(to), relative(from, to, corner));
        Self {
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

    /// Calibrates the stiffness so that the hinge stores a plate's energy for a third of its two faces, on average over
    /// every direction of cylindrical bending. For equilateral faces that gives the usual B l² / A, which would make
    /// any other shape too stiff.
    fn new(vertices: [u32; 4], left: Wing, right: Wing) -> Self {
        let length = left.length.midpoint(right.length);
        // These are the dihedral angles under unit curvature along the edge, unit curvature across it, and unit twist.
        let along: f32 = [&left, &right]
            .map(|wing| length * length * wing.foot * (wing.foot - 1.0) / (2.0 * wing.height))
            .iter()
            .sum();
        let across = left.height.midpoint(right.height);
        let twist = length * (left.foot + right.foot - 1.0);
        let mean_square = (3.0 * (along * along + across * across) + 2.0 * along * across + twist * twist) / 8.0;
        let stiffness = left.rigidity.midpoint(right.rigidity) * length * across / (3.0 * mean_square);
        Self { vertices, stiffness, length, heights: [left.height, right.height], rest_angle: 0.0, is_fold: false }
    }
}
