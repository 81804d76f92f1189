//! The display figure, generated from measurements, and bodies from files.

mod import;
mod landmarks;
mod loft;
mod proportions;
mod sculpt;

pub(crate) use import::import;
pub(crate) use landmarks::Landmarks;

use crate::error::Result;
use crate::geometry::isosurface;
use crate::scene::{Body, Figure, Measurements};
use sculpt::Sculpture;
use std::sync::Arc;

/// The length of the mesh's edges, as a share of the figure's height.
const GRAIN: f32 = 0.0056;

pub(crate) struct Preset {
    pub name: &'static str,
    pub title: &'static str,
    pub measurements: Measurements,
}

/// `cm` lists the measurements in the order of their fields.
const fn preset(name: &'static str, title: &'static str, figure: Figure, cm: [f32; 12]) -> Preset {
    let measurements = Measurements {
        figure,
        height: cm[0] / 100.0,
        neck: cm[1] / 100.0,
        shoulder: cm[2] / 100.0,
        bust: cm[3] / 100.0,
        underbust: cm[4] / 100.0,
        waist: cm[5] / 100.0,
        hip: cm[6] / 100.0,
        thigh: cm[7] / 100.0,
        arm: cm[8] / 100.0,
        wrist: cm[9] / 100.0,
        inseam: cm[10] / 100.0,
        back_length: cm[11] / 100.0,
    };
    Preset { name, title, measurements }
}

/// The first is the default.
pub(crate) const PRESETS: [Preset; 6] = [
    preset("woman", "Woman M", Figure::Woman, [170., 33., 38., 90., 75., 71., 97., 55., 57., 15.5, 79., 38.]),
    preset("woman-s", "Woman S", Figure::Woman, [166., 31.5, 36.5, 83., 70., 64., 90., 51., 56., 14.5, 77., 37.]),
    preset("woman-l", "Woman L", Figure::Woman, [172., 35.5, 39.5, 101., 84., 83., 108., 62., 58., 16.5, 79., 39.]),
    preset("man", "Man M", Figure::Man, [180., 39., 44., 100., 93., 85., 100., 57., 62., 17.5, 82., 43.]),
    preset("man-s", "Man S", Figure::Man, [175., 37., 42., 92., 86., 77., 93., 53., 60., 16.5, 80., 42.]),
    preset("man-l", "Man L", Figure::Man, [184., 42., 46., 110., 103., 97., 108., 62., 63., 18.5, 83., 44.]),
];

impl Preset {
    pub fn find(name: &str) -> Option<&'static Self> {
        PRESETS.iter().find(|preset| preset.name.eq_ignore_ascii_case(name))
    }

    pub fn body(&self) -> Result<Body> {
        generate(self.title, self.measurements)
    }
}

/// A smooth, watertight figure in an A-pose, standing on y = 0.
pub(crate) fn generate(name: &str, measurements: Measurements) -> Result<Body> {
    measurements.validate()?;
    let sculpture = Sculpture::fitted(&Landmarks::of(&measurements));
    let mesh = isosurface::extract(&|point| sculpture.distance(point), sculpture.bounds(), GRAIN * measurements.height);
    Ok(Body { name: name.to_owned(), measurements: Some(measurements), mesh: Arc::new(mesh), layered: None })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::mesh::Edges;
    use crate::geometry::{polygon::tape_length, slice::rings_at};

    #[test]
    fn presets_are_one_closed_surface_with_their_height_and_girths() {
        for preset in &PRESETS {
            let (m, mesh) = (preset.measurements, preset.body().unwrap().mesh);
            let edges = Edges::of(&mesh.triangles);
            assert!(edges.iter().all(|sides| sides.len() == 2), "{}", preset.name);
            // Euler's formula for a sphere: no handles and no second piece.
            assert_eq!(mesh.positions.len() + mesh.triangles.len(), edges.iter().count() + 2, "{}", preset.name);
            assert!(mesh.volume() > 0.0);
            let bounds = mesh.bounds();
            assert!(bounds.min.y.abs() < 0.002 && (bounds.max.y - m.height).abs() < 0.004, "{bounds:?}");
            let at = Landmarks::of(&m);
            for (y, girth) in
                [(at.bust_y, m.bust), (at.underbust_y, m.underbust), (at.waist_y, m.waist), (at.hip_y, m.hip)]
            {
                let taped = rings_at(&mesh, y).iter().map(|ring| tape_length(ring)).fold(0.0, f32::max);
                assert!((taped / girth - 1.0).abs() < 0.01, "{}: {taped} for {girth}", preset.name);
            }
        }
    }
}
