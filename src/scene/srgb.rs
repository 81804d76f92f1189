//! Converts between the sRGB colours that a scene stores and linear light, by IEC 61966-2-1.

use glam::Vec3;

/// Converts a colour from sRGB to linear.
pub(crate) fn linear(colour: [u8; 3]) -> Vec3 {
    let channel = |level: f32| if level <= 0.04045 { level / 12.92 } else { ((level + 0.055) / 1.055).powf(2.4) };
    colour.map(|level| channel(f32::from(level) / 255.0)).into()
}

/// The inverse of [`linear`].
pub(crate) fn encoded(light: Vec3) -> [u8; 3] {
    let channel = |level: f32| if level <= 0.003_130_8 { 12.92 * level } else { 1.055 * level.powf(1.0 / 2.4) - 0.055 };
    light.to_array().map(|level| (255.0 * channel(level)).round() as u8)
}
