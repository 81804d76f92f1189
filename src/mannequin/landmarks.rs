//! Anatomical landmarks, which both the mannequin's shape and the pattern blocks are built from.

use super::Preset;
use super::proportions::{BUST, CROTCH, HIP, NAPE, NECK, SHOULDER_JOINT, THIGH, UNDERBUST, WAIST};
use crate::scene::{Body, Joint, Measurements};
use glam::Vec3;

/// Heights and positions in metres, at rest. Paired landmarks are given for the figure's left, which is +X.
#[derive(Clone, Copy)]
pub(crate) struct Landmarks {
    pub measurements: Measurements,
    pub neck_y: f32,
    pub nape_y: f32,
    pub bust_y: f32,
    pub underbust_y: f32,
    pub waist_y: f32,
    pub hip_y: f32,
    pub thigh_y: f32,
    pub shoulder_joint: Vec3,
    pub wrist: Vec3,
    pub arm_direction: Vec3,
    /// No part of the trunk is further from the plane z = 0.
    pub half_depth: f32,
}

/// The height of a level of the proportion tables on a figure with these measurements.
pub(super) fn height_of(level: f32, m: &Measurements) -> f32 {
    let (nape, waist) = (m.nape(), m.waist_level());
    let known = [(0.0, 0.0), (CROTCH, m.inseam), (WAIST, waist), (NAPE, nape), (1000.0, m.height)];
    super::loft::interpolate(&known, level)
}

/// Metres by which a given shoulder slope lowers the top of the shoulder, `x` metres from the centre line.
pub(super) fn fall_at(x: f32, m: &Measurements) -> f32 {
    m.steeper_shoulder() * (x - m.neck / 5.0).max(0.0)
}

impl Landmarks {
    pub fn of(m: &Measurements) -> Self {
        let (unit, arm_direction) = (m.height / 1000.0, Vec3::new(1.0, -1.0, 0.0).normalize());
        let shoulder_joint = Vec3::new(
            m.shoulder / 2.0 - 16.0 * unit,
            height_of(SHOULDER_JOINT, m) - fall_at(m.shoulder / 2.0, m),
            -16.0 * unit,
        );
        Self {
            measurements: *m,
            neck_y: height_of(NECK, m),
            nape_y: height_of(NAPE, m),
            bust_y: height_of(BUST, m),
            underbust_y: height_of(UNDERBUST, m),
            waist_y: height_of(WAIST, m),
            hip_y: height_of(HIP, m),
            thigh_y: height_of(THIGH, m),
            shoulder_joint,
            wrist: shoulder_joint + arm_direction * (m.arm - 14.0 * unit) + Vec3::Z * 29.0 * unit,
            arm_direction,
            half_depth: 0.17 * m.bust.max(m.hip).max(m.waist),
        }
    }

    /// The figure's size relative to an adult of 1.7 m, going by the height of the nape.
    pub fn scale(&self) -> f32 {
        self.nape_y / (1.7 * Measurements::ADULT_NAPE)
    }

    /// The landmarks of a body at rest, or of the default mannequin if there is no body.
    pub fn of_body(body: Option<&Body>) -> Self {
        let Some(body) = body else { return Self::of(&Preset::USUAL.measurements) };
        let mut figure = Self::of(&body.measurements.unwrap_or_else(|| super::tapes::measure(&body.rest)));
        let joint = |joint| body.rig.as_ref().and_then(|rig| Some(rig.bones[rig.find(joint, 1.0)?].at));
        if let (Some(_), Some(shoulder), Some(wrist)) = (body.standing, joint(Joint::Shoulder), joint(Joint::Wrist)) {
            figure.shoulder_joint = shoulder;
            figure.wrist = wrist;
            figure.arm_direction = (wrist - shoulder).normalize_or(Vec3::X);
        }
        let height = figure.measurements.height;
        let is_trunk = |p: &&Vec3| p.x.abs() < 0.12 * height && (0.25 * height..figure.nape_y).contains(&p.y);
        figure.half_depth =
            body.rest.positions.iter().filter(is_trunk).map(|p| p.z.abs()).fold(figure.half_depth, f32::max);
        figure
    }
}
