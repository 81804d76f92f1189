//! A drawing that a trim's pieces follow or fill, and the fading of many pieces.

use super::{Range, Scatter};
use crate::error::{Result, ensure};
use crate::geometry::polygon;
use glam::Vec2;

/// Its points are centred on the origin with y up, and scaled to a width of one.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Motif {
    /// A closed curve ends on its first point.
    pub curves: Vec<Vec<Vec2>>,
    /// The outlines and holes of the area that the drawing fills.
    pub shapes: Vec<Vec<Vec2>>,
    pub width: f32,
    /// The distance from one piece to the next. With none, they lie end to end.
    pub spacing: Option<f32>,
    /// Whether the pieces fill the shapes. Otherwise they follow the curves.
    pub is_filled: bool,
}

/// A gradual change in a trim's pieces, from one side of them all to the other.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Fade {
    pub towards: Towards,
    /// The share of the pieces that is left at the far side.
    pub density: f32,
    /// The factor on their size there.
    pub size: f32,
}

/// A direction on the standing figure, as seen from the front.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Towards {
    Top,
    Bottom,
    Left,
    Right,
    /// Away from the middle of the pieces.
    Rim,
}

impl Motif {
    pub const WIDTH: Range = Range::new("a drawing's width", 5.0, 2000.0, "mm");
    pub const MAX_POINTS: usize = 50_000;
    /// The greatest height, in widths.
    pub const TALLEST: f32 = 100.0;

    /// The width and the height in metres.
    pub fn size(&self) -> Vec2 {
        let top = self.curves.iter().flatten().map(|point| point.y.abs()).fold(0.0, f32::max);
        Vec2::new(1.0, 2.0 * top) * self.width
    }

    /// Estimates the number of pieces. `pitch` is their distance when they lie end to end.
    pub(super) fn most_pieces(&self, pitch: f32) -> f32 {
        let steps = self.width / self.spacing.unwrap_or(pitch);
        if self.is_filled {
            return self.shapes.iter().map(|shape| polygon::signed_area(shape)).sum::<f32>().abs() * steps * steps
                / Scatter::ROW;
        }
        let length = |curve: &Vec<Vec2>| curve.windows(2).map(|pair| pair[0].distance(pair[1])).sum::<f32>();
        self.curves.iter().map(|curve| 1.0 + length(curve) * steps).sum()
    }

    pub(super) fn validate(&self) -> Result<()> {
        let points = || self.curves.iter().chain(&self.shapes).flatten();
        ensure!(points().count() <= Self::MAX_POINTS, "its drawing is over the limit of {} points", Self::MAX_POINTS);
        ensure!(
            !self.curves.is_empty()
                && self.curves.iter().all(|curve| curve.len() >= 2)
                && self.shapes.iter().all(|shape| shape.len() >= 3)
                && points().all(|point| point.is_finite() && point.abs().max_element() <= Self::TALLEST / 2.0),
            "its drawing is damaged"
        );
        ensure!(self.size().y <= 4.0, "its drawing would be over the limit of 4 m high");
        ensure!(!self.is_filled || !self.shapes.is_empty(), "its drawing has no closed shape to fill");
        Ok(())
    }
}

impl Fade {
    pub const DENSITY: Range = Range::new("a fade's density", 0.0, 1.0, "");
    pub const SIZE: Range = Range::new("a fade's size", 0.1, 4.0, "");
}
