//! Cameras that the designer has saved.

use super::Scene;
use crate::error::{Result, ensure};
use glam::Vec3;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Camera {
    pub name: String,
    /// The point that it looks at.
    pub target: Vec3,
    /// Radians around from the front towards the figure's left, and up from level.
    pub yaw: f32,
    pub pitch: f32,
    pub distance: f32,
}

impl Camera {
    pub(super) fn validate(&self) -> Result<()> {
        ensure!(!self.name.trim().is_empty(), "a camera needs a name");
        let is_near = self.target.length() < 1000.0 && self.distance > 0.0 && self.distance < 1000.0;
        ensure!(is_near && (self.yaw + self.pitch).is_finite(), "camera \"{}\" is too far from the scene", self.name);
        Ok(())
    }
}

impl Scene {
    /// The index of the camera with this name, in any letter case.
    pub fn find_camera(&self, name: &str) -> Option<usize> {
        self.cameras.iter().position(|camera| camera.name.to_lowercase() == name.trim().to_lowercase())
    }
}
