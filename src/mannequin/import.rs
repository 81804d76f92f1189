//! A body from a mesh file.

use crate::disk;
use crate::error::{Error, Result};
use crate::formats::{Imported, obj};
use crate::geometry::mesh::TriMesh;
use crate::scene::Body;
use crate::units::MESH_UNITS;
use glam::Vec3;
use std::path::Path;
use std::sync::Arc;

/// Metres. No two units bring one mesh into this range, but for inches, which come last.
const HUMAN_HEIGHT: std::ops::RangeInclusive<f32> = 0.9..=2.3;

pub(crate) fn import(path: &Path) -> Result<Imported<Body>> {
    let mut mesh = obj::read(path)?;
    let warnings = stand_up(&mut mesh).map_err(|error| error.in_file(path))?;
    Ok(Imported {
        value: Body { name: disk::stem(path), measurements: None, mesh: Arc::new(mesh), layered: None },
        warnings,
    })
}

/// Brings the mesh to metres with its feet on the floor and its faces outwards, and says what it did.
fn stand_up(mesh: &mut TriMesh) -> Result<Vec<String>> {
    let mut warnings = Vec::new();
    let size = mesh.bounds().size();
    if size.z > 2.0 * size.y {
        mesh.positions.iter_mut().for_each(|p| *p = Vec3::new(p.x, p.z, -p.y));
        warnings.push("the body lay along Z, so it was stood up".to_owned());
    }
    let bounds = mesh.bounds();
    let height = bounds.size().y;
    let Some((scale, unit)) = MESH_UNITS.into_iter().find(|(scale, _)| HUMAN_HEIGHT.contains(&(height * scale))) else {
        return Err(Error::new(format!(
            "the mesh is {height:.3} units tall, which is no person's height (0.9 to 2.3 m) in m, dm, cm, mm or inches"
        )));
    };
    if scale != 1.0 {
        warnings.push(format!("the body was read in {unit}, which makes it {:.2} m tall", height * scale));
    }
    let feet = bounds.centre().with_y(bounds.min.y) * scale;
    // Patterns are laid out around a body as it was saved, so one that stands at the origin stays.
    let misplaced = feet.abs().cmpgt(Vec3::new(0.2, 0.005, 0.2));
    if misplaced.any() {
        warnings.push("the body was moved to stand on the floor at the origin".to_owned());
    }
    mesh.positions.iter_mut().for_each(|p| *p = *p * scale - Vec3::select(misplaced, feet, Vec3::ZERO));
    if mesh.volume() < 0.0 {
        mesh.triangles.iter_mut().for_each(|triangle| triangle.swap(1, 2));
    }
    Ok(warnings)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::solid::Solid;

    #[test]
    fn a_figure_in_centimetres_along_z_ends_upright_on_the_floor() {
        let mut mesh = Solid::Box { size: Vec3::new(50.0, 30.0, 170.0) }.mesh(Vec3::ZERO);
        assert_eq!(stand_up(&mut mesh).unwrap().len(), 3);
        assert!(mesh.bounds().min.distance(Vec3::new(-0.25, 0.0, -0.15)) < 1e-5);
        assert!(mesh.bounds().max.distance(Vec3::new(0.25, 1.7, 0.15)) < 1e-5);
        assert!(stand_up(&mut Solid::Sphere { radius: 0.1 }.mesh(Vec3::ZERO)).is_err());
    }
}
