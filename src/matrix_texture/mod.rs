//! The cloth's position and frame at every point of the flat pattern: the matrix texture of Knuth, Bender,
//! Goesele and Kuijper, "Deferred Warping", section 3.2.
//!
//! [`Chart::frame_at`] is the twin of `shaders/matrix_texture.wgsl` and `frame_at` in `shaders/warp.wgsl`.

mod chart;
mod frames;
#[cfg(feature = "app")]
pub(crate) mod gpu;
#[cfg(feature = "app")]
pub(crate) mod plugin;
mod surface;

pub(crate) use chart::{Chart, Frame, Window};
pub(crate) use frames::Frames;
pub(crate) use surface::Surface;
