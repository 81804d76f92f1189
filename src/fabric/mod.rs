//! How cloth looks: weaves, prints, seams and hems. The shading is in `shaders/fabric.wgsl`.

#![cfg_attr(not(feature = "app"), allow(dead_code, reason = "only drawing needs some of it"))]

pub(crate) mod bake;
mod borders;
#[cfg(feature = "app")]
mod drawn;
mod edges;
pub(crate) mod inks;
#[cfg(feature = "app")]
mod material;
#[cfg(feature = "app")]
pub(crate) mod overlay;
#[cfg(feature = "app")]
mod panel_material;
#[cfg(feature = "app")]
pub(crate) mod plugin;
pub(crate) mod prints;
#[cfg(feature = "app")]
mod raised;
#[cfg(feature = "app")]
pub(crate) mod shading;
pub(crate) mod surface;
mod tables;

pub(crate) use crate::scene::srgb::{encoded, linear};

/// A fit map's colours in sRGB, from loose to tight. For colour-blind users, no two differ only in red against green.
const RAMP: [[u8; 3]; 5] = [[58, 96, 178], [120, 190, 208], [242, 236, 190], [240, 160, 70], [186, 36, 48]];

pub(crate) fn ramp_colour(tightness: f32) -> [u8; 3] {
    let place = 4.0 * tightness.clamp(0.0, 1.0);
    let step = (place as usize).min(3);
    [0, 1, 2].map(|k| {
        (f32::from(RAMP[step][k]) + (place - step as f32) * (f32::from(RAMP[step + 1][k]) - f32::from(RAMP[step][k])))
            as u8
    })
}

/// Rows of four floats, for a shader to look up.
#[derive(Debug)]
struct Table {
    width: usize,
    texels: Vec<glam::Vec4>,
}
