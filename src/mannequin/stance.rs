//! Detects an imported figure's up axis, and the direction in which it faces.

use crate::geometry::mesh::{Bounds, TriMesh};
use crate::geometry::slice::rings_at;
use crate::scene::Up;
use glam::{Mat3, Vec2, Vec3};

impl Up {
    /// Every axis, in the order in which they are tried. The likeliest come first.
    pub const ALL: [Self; 6] = [Self::Y, Self::Z, Self::MinusY, Self::MinusZ, Self::X, Self::MinusX];

    pub fn name(self) -> &'static str {
        ["Y", "Z", "X", "-Y", "-Z", "-X"][self as usize]
    }

    fn to_y(self) -> Mat3 {
        let up = Vec3::AXES[[1, 2, 0][self as usize % 3]] * if self as usize > 2 { -1.0 } else { 1.0 };
        let across = if up.x == 0.0 { Vec3::X } else { Vec3::Y };
        Mat3::from_cols(across, up, across.cross(up)).transpose()
    }
}

/// A mesh for taking horizontal cross-sections, scaled to a height of 1 with the middle of its base at the origin.
struct CrossSections(TriMesh);

impl CrossSections {
    fn new(mesh: &TriMesh, turn: Mat3) -> Self {
        let bounds = Bounds::of(mesh.positions.iter().map(|&position| turn * position));
        let scaled = |&position: &Vec3| (turn * position - bounds.centre().with_y(bounds.min.y)) / bounds.size().y;
        Self(TriMesh { positions: mesh.positions.iter().map(scaled).collect(), triangles: mesh.triangles.clone() })
    }

    /// The bounding box of each loop in the cross-section at a height.
    fn boxes(&self, level: f32) -> Vec<Bounds> {
        let around = |ring: &Vec<Vec2>| Bounds::of(ring.iter().map(|point| Vec3::new(point.x, level, point.y)));
        rings_at(&self.0, level).iter().map(around).collect()
    }

    fn all(&self, level: f32) -> Bounds {
        self.boxes(level).into_iter().fold(Bounds::EMPTY, Bounds::union)
    }
}

/// The rotation from the file's axes to those in which the figure stands along +Y and faces +Z.
pub(super) fn upright(mesh: &TriMesh, up: Up) -> Mat3 {
    let size = Bounds::of(mesh.positions.iter().map(|&position| up.to_y() * position)).size();
    let quarter = Mat3::from_cols(Vec3::NEG_Z, Vec3::Y, Vec3::X);
    let turn = if size.z > 1.1 * size.x { quarter * up.to_y() } else { up.to_y() };
    let sections = CrossSections::new(mesh, turn);
    // Feet stand out in front of the shins.
    let is_backwards = sections.all(0.015).centre().z < sections.all(0.1).centre().z - 0.012;
    if is_backwards { quarter * quarter * turn } else { turn }
}

/// Whether the rotated mesh looks like a standing person: it is thin, has a head in the middle over wider shoulders,
/// and has either a neck or two legs.
pub(super) fn is_a_figure(mesh: &TriMesh, turn: Mat3) -> bool {
    let sections = CrossSections::new(mesh, turn);
    let (size, head) = (sections.0.bounds().size(), sections.all(0.95));
    let widest = [0.55, 0.65, 0.72, 0.79].map(|level| sections.all(level).size().x).into_iter().fold(0.0, f32::max);
    let is_over_centre = |part: &Bounds| part.min.x < 0.0 && part.max.x > 0.0;
    let has_head = [0.89, 0.95]
        .iter()
        .all(|&level| sections.boxes(level).iter().any(|part| is_over_centre(part) && part.size().x < 0.7 * widest));
    let has_neck =
        (0..10).any(|step| (0.0..0.9 * head.size().x).contains(&sections.all(0.72 + 0.02 * step as f32).size().x));
    let has_legs = [0.12, 0.2, 0.3]
        .map(|level| sections.boxes(level))
        .iter()
        .any(|parts| parts.iter().any(|part| part.min.x > 0.0) && parts.iter().any(|part| part.max.x < 0.0));
    size.z < 0.5 && size.x < 1.4 && has_head && (has_neck || has_legs)
}
