//! Solids of revolution and tubes, which most trims are made of.

use crate::attachments::shape::{Mesh, Paint, Vertex};
use crate::geometry::curve::simplify;
use glam::{Vec2, Vec3};
use std::f32::consts::{PI, TAU};

/// The number of sides that approximate a circle to within the tolerance. A side of angle θ has a sagitta of rθ² / 8.
pub(super) fn sides(radius: f32, tolerance: f32, [least, most]: [usize; 2]) -> usize {
    ((PI * (radius / (2.0 * tolerance)).sqrt()).ceil() as usize).clamp(least, most)
}

/// The circumradius of the regular polygon that has the area of the unit circle.
pub(super) fn equal_area_radius(sides: usize) -> f32 {
    let angle = TAU / sides as f32;
    (angle / angle.sin()).sqrt()
}

/// A flat disc with the fewest triangles, for the coarsest levels of detail.
pub(super) fn disc(radius: f32, z: f32, sides: usize, paint: Paint) -> Mesh {
    let corner = |side: usize| {
        let out = Vec2::from_angle(TAU * side as f32 / sides as f32);
        Vertex::new((out * radius * equal_area_radius(sides)).extend(z), (0.1 * out).extend(1.0).normalize(), paint)
    };
    Mesh {
        vertices: (0..sides).map(corner).collect(),
        triangles: (2..sides as u32).map(|last| [0, last - 1, last]).collect(),
    }
}

/// A solid of revolution about z.
pub(in crate::attachments) struct Lathe<'a> {
    /// The radius, height and ambient occlusion (1 is fully lit) of each ring, from the bottom, up the outside and in
    /// over the top.
    pub profile: &'a [[f32; 3]],
    /// Multiplies the radius and the height.
    pub scale: f32,
    pub sides: usize,
    /// The crease angle in radians. Normals are not smoothed over a sharper corner of the profile. Below 0.1, the sides
    /// are flat-shaded too.
    pub crease: f32,
}

impl Lathe<'_> {
    pub fn mesh(&self, paint: Paint, tolerance: f32) -> Mesh {
        let all: Vec<Vec2> = self.profile.iter().map(|&[radius, z, _]| Vec2::new(radius, z) * self.scale).collect();
        let kept = simplify(&all, tolerance.min(0.25 * self.scale));
        let normals: Vec<Vec2> =
            kept.windows(2).map(|pair| -(all[pair[1]] - all[pair[0]]).perp().normalize()).collect();
        let (mut mesh, mut rows, step) = (Mesh::default(), Vec::new(), TAU / self.sides as f32);
        let is_faceted = self.crease < 0.1;
        for (band, &own) in normals.iter().enumerate() {
            let is_smooth = |other: &&Vec2| other.angle_to(own).abs() < self.crease;
            let neighbours = [band.checked_sub(1), Some(band + 1)].map(|other| normals.get(other?).filter(is_smooth));
            let ring = |end: usize| {
                let (point, paint) = (all[kept[band + end]], paint.shaded(self.profile[kept[band + end]][2]));
                let normal = (own + *neighbours[end].unwrap_or(&own)).normalize_or(own);
                let normal = if point.x == 0.0 && !is_faceted { Vec2::new(0.0, normal.y.signum()) } else { normal };
                let vertex = |side: usize, facing: f32| {
                    let position = (Vec2::from_angle(side as f32 * step) * point.x * equal_area_radius(self.sides))
                        .extend(point.y);
                    Vertex::new(position, (Vec2::from_angle(facing * step) * normal.x).extend(normal.y), paint)
                };
                match is_faceted {
                    true => (0..self.sides)
                        .flat_map(|side| [side, side + 1].map(|end| vertex(end, side as f32 + 0.5)))
                        .collect(),
                    false => (0..=self.sides).map(|side| vertex(side, side as f32)).collect::<Vec<_>>(),
                }
            };
            if rows.is_empty() {
                rows.push(ring(0));
            }
            rows.push(ring(1));
            if neighbours[1].is_none() {
                mesh.add_rows(&std::mem::take(&mut rows));
            }
        }
        mesh
    }
}

/// A round strand, with plies twisted along it.
pub(super) struct Tube {
    pub sides: usize,
    pub plies: f32,
    /// The number of plies that cross a line drawn along the tube from end to end. The sign gives the direction of the
    /// twist.
    pub twists: f32,
    pub steps: usize,
    /// Whether the tube hangs under gravity. If so, its vertices lie on its centre line and carry the radius as their
    /// girth.
    pub droops: bool,
}

impl Tube {
    /// `at` gives the centre and the radius at a fraction of the way along. `paint` is given each vertex's position.
    pub fn mesh(&self, at: impl Fn(f32) -> (Vec3, f32), paint: impl Fn(Vec3) -> Paint) -> Mesh {
        let ring = |step: usize| {
            let t = step as f32 / self.steps as f32;
            let ((centre, radius), run) = (at(t), (at(t + 0.01).0 - at(t - 0.01).0) / 0.02);
            let along = run.normalize_or(Vec3::X);
            let top = (if self.droops { Vec3::Y } else { Vec3::Z }).reject_from_normalized(along).normalize_or(Vec3::Y);
            let slant = (-TAU * radius * self.twists / (self.plies * run.length())).clamp(-1.0, 1.0);
            let vertex = |side: usize| {
                let (around, girth) =
                    (side as f32 / self.sides as f32, (radius * equal_area_radius(self.sides).sqrt()).max(1e-9));
                let turn = Vec2::from_angle(TAU * around);
                let normal = top * turn.x + along.cross(top) * turn.y;
                let (position, girth) = if self.droops { (centre, girth) } else { (centre + normal * girth, 0.0) };
                let fibre = (along + along.cross(normal) * slant).normalize();
                let uv = Vec2::new(around * self.plies + t * self.twists, t * self.twists.abs() / self.plies);
                Vertex { position, girth, normal, fibre, uv, paint: paint(position) }
            };
            (0..=self.sides).map(vertex).collect()
        };
        let mut mesh = Mesh::default();
        mesh.add_rows(&(0..=self.steps).map(ring).collect::<Vec<_>>());
        mesh
    }
}

/// A flat rectangle at height `z`, divided along y into `strips` strips.
pub(super) fn plate(min: Vec2, max: Vec2, z: f32, strips: usize, paint: Paint) -> Mesh {
    let row = |strip: usize| {
        let y = min.y + (max.y - min.y) * strip as f32 / strips as f32;
        [min.x, max.x].map(|x| Vertex::new(Vec3::new(x, y, z), Vec3::Z, paint)).to_vec()
    };
    let mut mesh = Mesh::default();
    mesh.add_rows(&(0..=strips).map(row).collect::<Vec<_>>());
    mesh
}
