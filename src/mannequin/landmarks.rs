//! Where things are on a figure: what the sculptor and the pattern drafter both go by.

use super::PRESETS;
use super::proportions::{BUST, CROTCH, HIP, NAPE, SHOULDER_JOINT, UNDERBUST, WAIST};
use crate::geometry::mesh::TriMesh;
use crate::geometry::{polygon::tape_length, slice::rings_at};
use crate::scene::{Body, Measurements};
use glam::Vec3;

/// Metres. Sided things are given for the figure's left, which is +X.
#[derive(Clone, Copy)]
pub(crate) struct Landmarks {
    pub measurements: Measurements,
    pub nape_y: f32,
    pub bust_y: f32,
    pub underbust_y: f32,
    pub waist_y: f32,
    pub hip_y: f32,
    pub shoulder_joint: Vec3,
    pub arm_direction: Vec3,
    /// No part of the trunk is further from the plane z = 0.
    pub half_depth: f32,
}

/// The height of a level of the proportion tables on a figure with these measurements.
pub(super) fn height_of(level: f32, m: &Measurements) -> f32 {
    let nape = NAPE / 1000.0 * m.height;
    let known = [(0.0, 0.0), (CROTCH, m.inseam), (WAIST, nape - m.back_length), (NAPE, nape), (1000.0, m.height)];
    super::loft::interpolate(&known, level)
}

impl Landmarks {
    pub fn of(m: &Measurements) -> Self {
        let unit = m.height / 1000.0;
        Self {
            measurements: *m,
            nape_y: height_of(NAPE, m),
            bust_y: height_of(BUST, m),
            underbust_y: height_of(UNDERBUST, m),
            waist_y: height_of(WAIST, m),
            hip_y: height_of(HIP, m),
            shoulder_joint: Vec3::new(m.shoulder / 2.0 - 16.0 * unit, height_of(SHOULDER_JOINT, m), -16.0 * unit),
            arm_direction: Vec3::new(1.0, -1.0, 0.0).normalize(),
            half_depth: 0.17 * m.bust.max(m.hip).max(m.waist),
        }
    }

    /// With no body, those of the default mannequin.
    pub fn of_body(body: Option<&Body>) -> Self {
        match body {
            None => Self::of(&PRESETS[0].measurements),
            Some(Body { measurements: Some(measurements), .. }) => Self::of(measurements),
            Some(imported) => Self::estimate(&imported.mesh),
        }
    }

    /// Tapes the trunk at the usual heights, and scales the rest from the nearest preset.
    fn estimate(mesh: &TriMesh) -> Self {
        let height = mesh.bounds().max.y;
        let fit = |preset: &super::Preset| {
            let (mut m, scale) = (preset.measurements, height / preset.measurements.height);
            m.height = height;
            crate::scene::MEASURES.iter().for_each(|measure| *(measure.field)(&mut m) *= scale);
            let (at, mut misfit) = (Self::of(&m), 0.0);
            for (y, girth) in [
                (at.bust_y, &mut m.bust),
                (at.underbust_y, &mut m.underbust),
                (at.waist_y, &mut m.waist),
                (at.hip_y, &mut m.hip),
            ] {
                let taped = rings_at(mesh, y).iter().map(|ring| tape_length(ring)).fold(0.0, f32::max);
                // Past this the tape has missed the trunk, or gone round the arms too.
                let taped = taped.clamp(0.75 * *girth, 1.35 * *girth);
                misfit += (taped - *girth).abs();
                *girth = taped;
            }
            (misfit, m)
        };
        let nearest = PRESETS.iter().map(fit).min_by(|a, b| a.0.total_cmp(&b.0));
        let mut figure = Self::of(&nearest.map_or(PRESETS[0].measurements, |(_, m)| m));
        if let Some(&fingertip) = mesh.positions.iter().max_by(|a, b| a.x.total_cmp(&b.x)) {
            figure.arm_direction = (fingertip - figure.shoulder_joint).with_z(0.0).normalize_or(Vec3::X);
        }
        let trunk = mesh.positions.iter().filter(|p| p.x.abs() < 0.12 * height && p.y > 0.25 * height);
        figure.half_depth = trunk.map(|p| p.z.abs()).fold(figure.half_depth, f32::max);
        figure
    }
}
