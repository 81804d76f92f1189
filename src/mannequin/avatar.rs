//! A body from a mesh file.

use super::{Landmarks, loose_shapes, skeleton, stance, tapes};
use crate::disk;
use crate::error::{Error, Result};
use crate::formats::registry::{Handler, Kind};
use crate::formats::{Imported, foreign};
use crate::geometry::mesh::{Bounds, TriMesh};
use crate::scene::{Body, Measurements, Range, Rig, Rigid, Standing, Up};
use crate::units::MESH_UNITS;
use glam::{Affine3A, Vec3};
use std::path::Path;

/// The height in metres to which a figure is scaled if no known unit gives it a human height.
const USUAL_HEIGHT: f32 = 1.7;

/// The designer's import settings for an avatar. Those that are `None` are detected.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Reading {
    /// The metres in one unit of the file.
    pub scale: Option<f32>,
    pub up: Option<Up>,
    /// Metres from the floor up to the figure's soles.
    pub lift: f32,
}

impl Reading {
    pub const LIFT: Range = Range::new("the soles' height", -200.0, 200.0, "mm");
}

pub(crate) fn import(path: &Path, reading: Reading) -> Result<Imported<Body>> {
    let Some(Handler::Avatar(read)) = Kind::Avatar.handler(path) else {
        let error = Error::new(format!("a body must be a {} file", Kind::Avatar.listed())).in_file(path);
        return Err(foreign::explain(path)(error));
    };
    let Imported { value: (mut mesh, mut rig), mut warnings } = read(path).map_err(foreign::explain(path))?;
    if loose_shapes::remove(&mut mesh, rig.as_mut()) {
        warnings.push("loose shapes beside the figure were left out".to_owned());
    }
    let (Imported { value: mut colouring, warnings: about_colours }, triangles) =
        (super::colouring::read(path, &mesh), mesh.triangles.clone());
    let mut body = stand_up(&disk::stem(path), mesh, rig, reading).map_err(|error| error.in_file(path))?;
    // A figure that was inside out has had its triangles turned over.
    if let Some(colouring) = colouring.as_mut().filter(|_| body.value.rest.triangles != triangles) {
        colouring.dyes.iter_mut().for_each(|corners| corners.swap(1, 2));
    }
    body.value.colouring = colouring.map(Into::into);
    body.warnings.extend([warnings, about_colours].concat());
    Ok(body)
}

/// Imports an avatar again with other settings, from its stored mesh instead of its file.
#[cfg(feature = "app")]
pub(crate) fn read_again(body: &Body, standing: Standing, reading: Reading) -> Result<Imported<Body>> {
    let mut mesh = TriMesh::clone(&body.rest);
    let mut rig = body.rig.as_deref().filter(|_| standing.has_own_skeleton).cloned();
    transform(&mut mesh, rig.as_mut(), standing.from_file.inverse());
    stand_up(&body.name, mesh, rig, reading)
        .map(|read| Imported::clean(Body { colouring: body.colouring.clone(), ..read.value }))
}

/// Transforms a mesh with its skeleton and animations. `by` may only rotate, scale uniformly and translate.
fn transform(mesh: &mut TriMesh, rig: Option<&mut Rig>, by: Affine3A) {
    mesh.positions.iter_mut().for_each(|position| *position = by.transform_point3(*position));
    let (Some(rig), (_, turn, _)) = (rig, by.to_scale_rotation_translation()) else { return };
    rig.bones.iter_mut().for_each(|bone| bone.at = by.transform_point3(bone.at));
    for own in rig.clips.iter_mut().flat_map(|clip| &mut clip.frames).flat_map(|frame| &mut frame.bones) {
        *own = Rigid::new(turn * own.turn() * turn.inverse(), by.transform_vector3(own.shift()));
    }
}

/// Converts the mesh to metres, with its feet on the floor and its normals outwards. It then measures and rigs it. The
/// warnings say what was changed in unit, orientation or position.
pub(super) fn stand_up(
    name: &str,
    mut mesh: TriMesh,
    mut rig: Option<Rig>,
    reading: Reading,
) -> Result<Imported<Body>> {
    Reading::LIFT.check(1000.0 * reading.lift)?;
    let found = || Up::ALL.into_iter().find(|&up| stance::is_a_figure(&mesh, stance::upright(&mesh, up)));
    let up = reading.up.or_else(found).ok_or_else(|| {
        Error::new("it is no standing figure: whichever way up, it has no head over shoulders and legs")
    })?;
    let (turn, mut warnings) = (stance::upright(&mesh, up), Vec::new());
    if turn != glam::Mat3::IDENTITY && reading.up.is_none() {
        let done = if up == Up::Y { "turned to the front".to_owned() } else { format!("stood up along {}", up.name()) };
        warnings.push(format!("the body was {done}"));
    }
    let bounds = Bounds::of(mesh.positions.iter().map(|&position| turn * position));
    let (height, check) = (bounds.size().y, |metres: f32| Measurements::HEIGHT.check(100.0 * (metres + reading.lift)));
    let unit = MESH_UNITS.into_iter().find(|(scale, _)| check(height * scale).is_ok());
    let scale = reading.scale.or(unit.map(|unit| unit.0)).unwrap_or(USUAL_HEIGHT / height);
    check(height * scale).map_err(|error| error.about("in that unit and that way up"))?;
    if scale != 1.0 && reading.scale.is_none() {
        let how = unit.map_or("fits no unit, so it was scaled to".to_owned(), |unit| {
            format!("was read in {}, which makes it", unit.1)
        });
        warnings.push(format!("the body {how} {:.2} m tall", height * scale));
    }
    let feet = bounds.centre().with_y(bounds.min.y) * scale;
    // Patterns are laid out around a body as it was saved, so one that stands at the origin stays.
    let misplaced = feet.abs().cmpgt(Vec3::new(0.02, 0.005, 0.2));
    if misplaced.any() {
        warnings.push("the body was moved to stand on the floor at the origin".to_owned());
    }
    let shift = Vec3::Y * reading.lift - Vec3::select(misplaced, feet, Vec3::ZERO);
    let (from_file, has_own_skeleton) = (Affine3A::from_mat3_translation(turn * scale, shift), rig.is_some());
    transform(&mut mesh, rig.as_mut(), from_file);
    if mesh.volume() < 0.0 {
        mesh.triangles.iter_mut().for_each(|triangle| triangle.swap(1, 2));
    }
    let measurements = tapes::measure(&mesh);
    let figure = Landmarks::of(&measurements);
    if let Some(rig) = &mut rig {
        skeleton::name_joints(rig, &mesh, &figure);
        super::motion::loop_in_place(rig);
    }
    let rig = rig.unwrap_or_else(|| skeleton::rig(&mesh, &figure));
    let standing = Some(Standing { scale, up, lift: reading.lift, from_file, has_own_skeleton });
    Ok(Imported { value: Body { standing, ..Body::new(name, Some(measurements), mesh, Some(rig)) }, warnings })
}
