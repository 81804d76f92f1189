//! Pictures of a real fabric, which are shown in place of its procedural yarns.

use super::srgb::linear;
use super::{Look, Picture, Range};
use glam::{Vec2, Vec3};
use std::sync::Arc;

/// One repeat, with the warp running up it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Scan {
    /// The width and height of the repeat in metres.
    pub size: Vec2,
    /// The mean of `colours` in sRGB. A fabric whose own colour differs from it is dyed by their ratio.
    pub mean: [u8; 3],
    pub colours: Arc<Picture>,
    /// The normal's x and y in red and green, from 0 for -1 to 1 for +1. They are encoded as sRGB is, so that they are
    /// filtered as the colours are.
    pub normals: Arc<Picture>,
}

impl Scan {
    pub const SIZE: Range = Range::new("the size of a scan", 2.0, 3000.0, "mm");

    pub fn pictures(&self) -> [Arc<Picture>; 2] {
        [self.colours.clone(), self.normals.clone()]
    }

    /// The place in the pictures of a point that is this many metres across the warp and along it.
    pub fn place(&self, on_the_grain: Vec2) -> Vec2 {
        on_the_grain * Vec2::new(1.0, -1.0) / self.size
    }

    /// The factor on the scan's linear colours that gives them the fabric's.
    pub fn dye(&self, look: &Look) -> Vec3 {
        (linear(look.mean_colour()) + 1e-3) / (linear(self.mean) + 1e-3)
    }
}
