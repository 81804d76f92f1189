//! The mesh of one piece, at true size and at each level of detail.
//!
//! Its x is to the right or along a curve, its y up the panel or to the curve's left, and its z out of the cloth.

use crate::scene::{Finish, Hold, Picture};
use bytemuck::{Pod, Zeroable};
use glam::{Mat3, Vec2, Vec3};
use std::sync::Arc;

/// The distance in metres by which each level of detail may differ from the true shape. `shaders/cull.wgsl` assumes
/// that there are five.
pub(crate) const TOLERANCES: [f32; 5] = [0.0, 0.00004, 0.00015, 0.0005, 0.0012];

/// The layout must match `Vertex` in `shaders/attachment.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(crate) struct Vertex {
    pub position: Vec3,
    /// For a strand that droops, `position` is on its centre line, and the surface is this far from it along the
    /// normal. Otherwise it is zero.
    pub girth: f32,
    pub normal: Vec3,
    /// The direction of the fibres, which orients the anisotropic highlight.
    pub fibre: Vec3,
    /// The texture coordinates in a picture. For strands, x counts the strands across and y the twists along them.
    pub uv: Vec2,
    pub paint: Paint,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Pod, Zeroable)]
pub(crate) struct Paint {
    /// sRGB.
    pub colour: [u8; 3],
    /// The shading model, which is one of the constants below.
    pub shading: u8,
    /// This and the fields below map 0 to 1 onto 0 to 255.
    pub metallic: u8,
    pub roughness: u8,
    /// Ambient occlusion, from 0 for fully occluded to 255 for fully lit.
    pub occlusion: u8,
    /// How strongly the instance's colour multiplies `colour`.
    pub tinted: u8,
}

/// The numbers of the shading models must match `shaders/trims.wgsl`.
impl Paint {
    pub const PLAIN: u8 = 0;
    pub const PEARL: u8 = 1;
    pub const CRYSTAL: u8 = 2;
    pub const STRANDS: u8 = 3;
    pub const HAIR: u8 = 4;
    /// The shading model for the shape's first picture. Its other pictures take the numbers that follow.
    pub const FIRST_PICTURE: u8 = 8;

    /// A finish that takes the instance's colour.
    pub fn of(finish: Finish) -> Self {
        let (shading, metallic, roughness) = match finish {
            Finish::Glossy => (Self::PLAIN, 0, 50),
            Finish::Matte => (Self::PLAIN, 0, 170),
            Finish::Metal => (Self::PLAIN, 255, 62),
            Finish::Pearl => (Self::PEARL, 110, 75),
            Finish::Crystal => (Self::CRYSTAL, 255, 30),
            Finish::Thread => (Self::STRANDS, 0, 62),
            Finish::Twill => (Self::STRANDS, 0, 190),
            Finish::Wool => (Self::STRANDS, 0, 255),
        };
        Self { colour: [255; 3], shading, metallic, roughness, occlusion: 255, tinted: 255 }
    }

    pub fn coloured(finish: Finish, colour: [u8; 3]) -> Self {
        Self { colour, tinted: 0, ..Self::of(finish) }
    }

    /// With an instance's sRGB colour multiplied in, if it takes one.
    pub fn tinted_by(self, tint: [u8; 3]) -> Self {
        let level = |k: usize| (u16::from(self.colour[k]) * u16::from(tint[k]) / 255) as u8;
        if self.tinted > 0 { Self { colour: [0, 1, 2].map(level), tinted: 0, ..self } } else { self }
    }

    /// Multiplies the ambient occlusion by a factor from 0 (fully occluded) to 1 (fully lit).
    pub fn shaded(self, occlusion: f32) -> Self {
        Self { occlusion: (f32::from(self.occlusion) * occlusion.clamp(0.0, 1.0)) as u8, ..self }
    }
}

impl Vertex {
    pub fn new(position: Vec3, normal: Vec3, paint: Paint) -> Self {
        // By default, strands run on the bias.
        let uv = Vec2::new(position.x + position.y, position.x - position.y) / 0.0008;
        Self { position, girth: 0.0, normal, fibre: Vec3::new(1.0, -1.0, 0.0).normalize(), uv, paint }
    }
}

#[derive(Clone, Default)]
pub(crate) struct Mesh {
    pub vertices: Vec<Vertex>,
    pub triangles: Vec<[u32; 3]>,
}

impl Mesh {
    pub fn append(&mut self, other: Self) {
        let first = self.vertices.len() as u32;
        self.triangles.extend(other.triangles.iter().map(|triangle| triangle.map(|vertex| vertex + first)));
        self.vertices.extend(other.vertices);
    }

    /// Adds a grid of quads between rows of equal length, without degenerate triangles. Seen from outside, a row runs
    /// to the right and the next one is above it.
    pub fn add_rows(&mut self, rows: &[Vec<Vertex>]) {
        let (first, width) = (self.vertices.len() as u32, rows[0].len() as u32);
        self.vertices.extend(rows.iter().flatten());
        for corner in (0..width * (rows.len() as u32 - 1))
            .filter(|corner| corner % width < width - 1)
            .map(|corner| corner + first)
        {
            let both = [[corner, corner + 1, corner + width + 1], [corner, corner + width + 1, corner + width]];
            let place = |vertex: u32| {
                let vertex = &self.vertices[vertex as usize];
                vertex.position + vertex.normal * vertex.girth
            };
            let has_area = |[a, b, c]: [Vec3; 3]| a.distance(b).min(b.distance(c)).min(c.distance(a)) > 1e-7;
            let kept = both.map(|triangle| has_area(triangle.map(place)).then_some(triangle));
            self.triangles.extend(kept.into_iter().flatten());
        }
    }

    pub fn transformed(mut self, matrix: Mat3, shift: Vec3) -> Self {
        let for_normals = matrix.inverse().transpose();
        for vertex in &mut self.vertices {
            vertex.position = matrix * vertex.position + shift;
            vertex.normal = (for_normals * vertex.normal).normalize_or(Vec3::Z);
            vertex.fibre = (matrix * vertex.fibre).normalize_or(Vec3::X);
        }
        if matrix.determinant() < 0.0 {
            self.triangles.iter_mut().for_each(|triangle| triangle.swap(1, 2));
        }
        self
    }
}

#[cfg_attr(not(feature = "app"), expect(dead_code, reason = "only drawing needs some of it"))]
pub(crate) struct Shape {
    pub hold: Hold,
    pub levels: [Mesh; TOLERANCES.len()],
    /// The corners of its bounding box in the plane of the cloth.
    pub bounds: (Vec2, Vec2),
    /// How far it extends from the plane of the cloth, in metres.
    pub height: f32,
    pub lift: f32,
    /// The length in metres at which a curve's repeat is modelled.
    pub period: f32,
    /// How strongly strands droop, in 1/m: c in equation 11 of Knuth et al.
    pub droop: f32,
    /// The direction of its y axis on the panel, if its cross-section does not turn with the curve.
    pub fixed_across: Option<Vec2>,
    /// Whether a curve attachment follows the cloth across its width too, as a zip's tape does.
    pub hugs: bool,
    /// Whether it stands in for the cloth, as knitting does. It then ends at its panel's outline and is also seen from
    /// behind.
    pub is_cloth: bool,
    pub is_two_sided: bool,
    /// Whether it is the edge of an appliqué, which the rigidity warp does not slide.
    pub is_on_a_ply: bool,
    pub pictures: Vec<Arc<Picture>>,
    /// The pictures, decoded.
    #[cfg(feature = "app")]
    pub stack: std::sync::OnceLock<crate::formats::picture::stack::Stack>,
}

impl Shape {
    pub fn new(hold: Hold, at_tolerance: impl Fn(f32) -> Mesh) -> Self {
        let levels = TOLERANCES.map(at_tolerance);
        let bounds = crate::geometry::mesh::Bounds::of(
            levels[0].vertices.iter().map(|vertex| vertex.position).chain([Vec3::ZERO]),
        );
        Self {
            hold,
            bounds: (bounds.min.truncate(), bounds.max.truncate()),
            height: bounds.max.z.max(-bounds.min.z),
            levels,
            lift: 0.0,
            period: 1.0,
            droop: 0.0,
            fixed_across: None,
            hugs: false,
            is_cloth: false,
            is_two_sided: false,
            is_on_a_ply: false,
            pictures: Vec::new(),
            #[cfg(feature = "app")]
            stack: Default::default(),
        }
    }

    #[cfg(feature = "app")]
    pub fn decoded_pictures(&self) -> &crate::formats::picture::stack::Stack {
        self.stack.get_or_init(|| crate::formats::picture::stack::Stack::of(&self.pictures))
    }

    /// How far it spreads over the cloth from where it is held.
    pub fn reach(&self) -> f32 {
        let half = self.bounds.1.max(-self.bounds.0);
        if self.hold == Hold::Curve { half.y + (half.x - self.period / 2.0).max(0.0) } else { half.length() }
    }
}
