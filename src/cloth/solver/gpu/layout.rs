//! The buffers that `shaders/cloth.wgsl` reads. Each vertex gathers its own forces from lists of the faces and hinges
//! that it belongs to, so the shader needs no atomics.

use crate::cloth::model::Face;
use crate::cloth::solver::{Setting, Yarns, bending, membrane::VISCOSITY, particles::GRAVITY};
use crate::geometry::mesh::pick;
use bytemuck::{Pod, Zeroable};
use glam::{IVec3, Vec2, Vec3};

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Uniforms {
    pub force_step: f32,
    pub substep: f32,
    pub damping: f32,
    pub top_speed: f32,
    pub has_springs: [u32; 4],
    pub colour_ends: [u32; super::colouring::COLOURS],
}

#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub(super) struct State {
    pub position: IVec3,
    pub padding: u32,
    pub velocity: Vec3,
    pub end_padding: u32,
}

/// Per-vertex data that is uploaded for every collision step. `steady`, `shift` and `preload` are scratch space for the
/// shader.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Particle {
    pub steady: Vec3,
    pub inverse_mass: f32,
    pub shift: Vec3,
    pub inertia: f32,
    /// The normal of the plane that approximates the nearest solid.
    pub normal: Vec3,
    pub clearance: f32,
    pub solid_velocity: Vec3,
    pub friction: f32,
    /// Weight plus wind in newtons. For a pinned vertex it holds the pin's position instead.
    pub external_force: Vec3,
    pub padding: u32,
    pub preload: Vec3,
    pub end_padding: u32,
    /// The start and end of this vertex's entries in `Layout::corners`, and then in `Layout::hinge_corners`.
    pub spans: [u32; 4],
}

/// A face or a spring, as one of its vertices sees it. Each stiffness of a face is multiplied by its area.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Corner {
    yarn_weights: [f32; 4],
    others: [u32; 2],
    stretch: Vec2,
    compression: Vec2,
    /// The shear stiffness of a face, or the rest length of a spring.
    shear: f32,
    viscosity: f32,
    stiffening: f32,
    padding: [u32; 3],
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Hinge {
    vertices: [u32; 4],
    law: bending::Law,
    padding: [u32; 2],
}

pub(super) struct Layout {
    pub particles: Vec<Particle>,
    pub corners: Vec<Corner>,
    pub hinges: Vec<Hinge>,
    /// Each entry is four times a hinge's index, plus the index of the corner within the hinge.
    pub hinge_corners: Vec<u32>,
}

fn corners(setting: &Setting) -> Vec<(u32, Corner)> {
    let of_face = |face: &Face, order: [u32; 3]| {
        let ([vertex, others @ ..], rest) = (pick(&face.vertices, order), pick(&face.rest, order));
        let (material, area) = (setting.model.material_of(face), face.area());
        let corner = Corner {
            yarn_weights: Face { rest, ..*face }.yarn_weights().to_cols_array(),
            others,
            stretch: material.stretch * area,
            compression: material.compression * area,
            shear: material.shear * area,
            viscosity: VISCOSITY * material.stretch.max_element() * area,
            stiffening: material.stiffening,
            padding: [0; 3],
        };
        (vertex, corner)
    };
    match &setting.yarns {
        Yarns::Woven => setting
            .model
            .faces
            .iter()
            .flat_map(|face| [[0, 1, 2], [1, 2, 0], [2, 0, 1]].map(|order| of_face(face, order)))
            .collect(),
        Yarns::Springs(springs) => {
            let ends = springs.iter().flat_map(|spring| {
                let corner = Corner {
                    stretch: Vec2::splat(spring.stiffness),
                    shear: spring.rest,
                    viscosity: spring.viscosity,
                    ..Corner::default()
                };
                [0, 1].map(|k| (spring.ends[k], Corner { others: [spring.ends[1 - k]; 2], ..corner }))
            });
            ends.collect()
        }
    }
}

impl Layout {
    pub fn new(setting: &Setting) -> Self {
        let Setting { model, inertia, timing, .. } = *setting;
        let mut corners = corners(setting);
        let mut hinge_corners: Vec<(u32, u32)> =
            model.hinges.iter().flat_map(|hinge| hinge.vertices).zip(0..).collect();
        corners.sort_by_key(|&(vertex, _)| vertex);
        hinge_corners.sort_unstable();
        let particle = |(index, vertex): (usize, &crate::cloth::model::Vertex)| {
            let [from, to] = [index, index + 1].map(|index| {
                [
                    corners.partition_point(|own| own.0 < index as u32),
                    hinge_corners.partition_point(|own| own.0 < index as u32),
                ]
            });
            Particle {
                inverse_mass: setting.inverse_mass(index),
                inertia: inertia[index],
                friction: model.materials[vertex.panel].friction * vertex.grip,
                external_force: vertex.pin.unwrap_or(Vec3::NEG_Y * vertex.mass * vertex.gravity * GRAVITY),
                spans: [from[0], to[0], from[1], to[1]].map(|place| place as u32),
                ..Particle::default()
            }
        };
        let hinges = model.hinges.iter().map(|own| Hinge {
            vertices: own.vertices,
            law: bending::Law::new(own, inertia, timing.force_step),
            padding: [0; 2],
        });
        Self {
            particles: model.vertices.iter().enumerate().map(particle).collect(),
            corners: corners.iter().map(|&(_, corner)| corner).collect(),
            hinges: hinges.collect(),
            hinge_corners: hinge_corners.iter().map(|&(_, corner)| corner).collect(),
        }
    }
}
