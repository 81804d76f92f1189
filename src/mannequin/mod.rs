//! The display figure, generated from measurements; avatars from files; and their skeletons and poses.

mod avatar;
mod colouring;
pub(crate) mod furniture;
pub(crate) mod heels;
mod landmarks;
mod loft;
mod loose_shapes;
pub(crate) mod motion;
pub(crate) mod poses;
mod presets;
mod proportions;
pub(crate) mod reshape;
mod sculpt;
mod skeleton;
mod stance;
pub(crate) mod surface;
pub(crate) mod tapes;
#[cfg(test)]
mod tests;
mod weights;

pub(crate) use avatar::{Reading, import};
pub(crate) use landmarks::Landmarks;
pub(crate) use presets::{PRESETS, Preset, completed, height_of_child, likeliest_figure};
#[cfg(feature = "app")]
pub(crate) use {avatar::read_again, presets::larger_head};

use crate::error::Result;
use crate::geometry::isosurface;
use crate::scene::{Body, Measurements, Styling};
use sculpt::BodySdf;

/// The length of the mesh's edges, as a share of the figure's height. It is about 10 mm on an adult.
const EDGE_LENGTH: f32 = 0.0056;

/// A smooth, watertight figure in an A-pose, standing on y = 0.
pub(crate) fn generate(name: &str, measurements: Measurements) -> Result<Body> {
    measurements.validate()?;
    let figure = Landmarks::of(&measurements);
    let sdf = BodySdf::fitted(&figure);
    let mut mesh = isosurface::extract(&|point| sdf.distance(point), sdf.bounds(), EDGE_LENGTH * measurements.height);
    tapes::correct_thin_girths(&mut mesh, &figure);
    let rig = (!measurements.is_form).then(|| skeleton::rig(&mesh, &figure));
    let styling = Styling { is_sculpted: true, ..Styling::default() };
    Ok(Body { styling, ..Body::new(name, Some(measurements), mesh, rig) })
}
