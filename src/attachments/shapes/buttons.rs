//! Sew-through buttons, with their thread.

use super::solids::{Lathe, Tube, disc, equal_area_radius, sides};
use crate::attachments::shape::{Mesh, Paint, Vertex};
use crate::geometry::area::tessellate;
use crate::scene::{Finish, Trim};
use glam::{Vec2, Vec3};
use std::f32::consts::{FRAC_PI_4, PI, TAU};

/// The lathe profile of the underside, the rim and the slope into the well, in button diameters.
const RIM: [[f32; 3]; 8] = [
    [0.25, 0.01, 0.1],
    [0.47, 0.055, 0.35],
    [0.5, 0.105, 0.8],
    [0.49, 0.155, 1.0],
    [0.445, 0.185, 1.0],
    [0.395, 0.175, 1.0],
    [0.365, 0.135, 0.75],
    [0.34, WELL, 0.8],
];
/// The height of the well, which is the sunken face that has the holes, in button diameters.
const WELL: f32 = 0.125;
/// The radius of a hole, in button diameters.
const HOLE: f32 = 0.058;

/// A button with two or four holes. At the finest level of detail the four-hole one has 928 triangles, to match the
/// benchmark of Knuth et al., "Deferred Warping".
pub(super) fn button(trim: &Trim, holes: usize, tolerance: f32) -> Mesh {
    let (size, paint) = (trim.size, Paint::of(trim.finish));
    let around = sides(size / 2.0, tolerance, [5, 42]);
    if tolerance > 0.08 * size {
        // A rim spreads the highlight. This flat disc has none, so it is made rougher to look the same.
        return disc(0.495 * size, 0.16 * size, 6, Paint { roughness: paint.roughness.max(165), ..paint }.shaded(0.8));
    } else if tolerance > 0.035 * size {
        let profile = &[[0.49, 0.0, 0.4], [0.49, 0.16, 0.92], [0.0, 0.16, 0.7]];
        return Lathe { profile, scale: size, sides: around, crease: 1.0 }.mesh(paint, 0.0);
    }
    let mut mesh = Lathe { profile: &RIM, scale: size, sides: around, crease: 1.2 }.mesh(paint, tolerance);
    let (first, spread) = if holes == 4 { (FRAC_PI_4, 0.165) } else { (0.0, 0.13) };
    let centres: Vec<Vec2> =
        (0..holes).map(|hole| Vec2::from_angle(first + TAU * hole as f32 / holes as f32) * spread * size).collect();
    let in_hole = sides(HOLE * size, tolerance, [4, 11]);
    let circle = |centre: Vec2, radius: f32, sides: usize| -> Vec<Vec2> {
        (0..sides)
            .map(|side| {
                centre
                    + Vec2::from_angle(centre.to_angle() + TAU * side as f32 / sides as f32)
                        * radius
                        * size
                        * equal_area_radius(sides)
            })
            .collect()
    };
    let outlines: Vec<_> = centres
        .iter()
        .map(|&centre| circle(centre, HOLE, in_hole))
        .chain([circle(Vec2::ZERO, RIM[7][0], around)])
        .collect();
    let (points, triangles) = tessellate(&outlines, size);
    let on_face =
        |point: Vec2| Vertex::new(point.extend(WELL * size), Vec3::Z, paint.shaded(1.05 - 0.7 * point.length() / size));
    mesh.append(Mesh { vertices: points.into_iter().map(on_face).collect(), triangles });
    for &centre in &centres {
        let wall =
            Lathe { profile: &[[HOLE, WELL, 0.5], [0.6 * HOLE, 0.0, 0.0]], scale: size, sides: in_hole, crease: 1.0 };
        mesh.append(
            wall.mesh(paint, 0.0).transformed(glam::Mat3::from_rotation_z(centre.to_angle()), centre.extend(0.0)),
        );
    }
    for (layer, (&from, &to)) in centres.iter().zip(&centres[holes / 2..]).enumerate() {
        let is_fine = tolerance < 0.005 * size;
        let thread = Tube {
            sides: if is_fine { 5 } else { 3 },
            plies: 7.0,
            twists: 2.0,
            steps: if is_fine { 8 } else { 3 },
            droops: false,
        };
        let arch = |t: f32| {
            let height = 0.03 + (WELL + 0.03 * layer as f32) * (PI * t).sin().max(0.0).powf(0.4);
            ((from.lerp(to, 0.5 - 0.5 * (PI * t).cos()) * 1.05).extend(height * size), 0.034 * size)
        };
        mesh.append(thread.mesh(arch, |at| Paint::coloured(Finish::Thread, trim.accent).shaded(at.z / (0.16 * size))));
    }
    mesh
}
