//! The figure that wears the garments.

use super::Range;
use crate::error::{Result, ensure};
use crate::geometry::mesh::TriMesh;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Body {
    pub name: String,
    /// What the mannequin was generated from. An imported body has none.
    pub measurements: Option<Measurements>,
    /// Kept with the scene, so that a better generator changes no saved design.
    #[serde(skip)]
    pub mesh: Arc<TriMesh>,
    #[serde(skip)]
    pub layered: Option<Arc<super::Layered>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Figure {
    Woman,
    Man,
}

/// Metres. Girths are what a tape pulled tight would read.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Measurements {
    pub figure: Figure,
    pub height: f32,
    pub neck: f32,
    /// Straight across, from one shoulder tip to the other.
    pub shoulder: f32,
    pub bust: f32,
    pub underbust: f32,
    pub waist: f32,
    pub hip: f32,
    pub thigh: f32,
    /// From the shoulder tip to the wrist.
    pub arm: f32,
    pub wrist: f32,
    /// From the crotch to the floor.
    pub inseam: f32,
    /// From the nape to the waist.
    pub back_length: f32,
}

/// One measurement other than the height, with the share of the height that it may be.
pub(crate) struct Measure {
    pub name: &'static str,
    pub field: fn(&mut Measurements) -> &mut f32,
    shares: (f32, f32),
}

pub(crate) const MEASURES: [Measure; 11] = [
    Measure { name: "neck", field: |m| &mut m.neck, shares: (0.16, 0.29) },
    Measure { name: "shoulder", field: |m| &mut m.shoulder, shares: (0.19, 0.29) },
    Measure { name: "bust", field: |m| &mut m.bust, shares: (0.42, 0.80) },
    Measure { name: "underbust", field: |m| &mut m.underbust, shares: (0.36, 0.76) },
    Measure { name: "waist", field: |m| &mut m.waist, shares: (0.32, 0.78) },
    Measure { name: "hip", field: |m| &mut m.hip, shares: (0.46, 0.84) },
    Measure { name: "thigh", field: |m| &mut m.thigh, shares: (0.25, 0.48) },
    Measure { name: "arm", field: |m| &mut m.arm, shares: (0.28, 0.40) },
    Measure { name: "wrist", field: |m| &mut m.wrist, shares: (0.075, 0.13) },
    Measure { name: "inseam", field: |m| &mut m.inseam, shares: (0.41, 0.49) },
    Measure { name: "back length", field: |m| &mut m.back_length, shares: (0.20, 0.28) },
];

impl Measure {
    /// The others are lengths, which grow with the height.
    #[cfg(feature = "app")]
    pub fn is_girth(&self) -> bool {
        !matches!(self.name, "shoulder" | "arm" | "inseam" | "back length")
    }

    /// In centimetres, for a figure of this height in metres.
    pub fn range(&self, height: f32) -> Range {
        let [min, max] = [self.shares.0, self.shares.1].map(|share| (100.0 * share * height).round());
        Range::new(self.name, min, max, "cm")
    }
}

impl Measurements {
    pub const HEIGHT: Range = Range::new("height", 100.0, 220.0, "cm");

    pub fn validate(mut self) -> Result<()> {
        Self::HEIGHT.check(100.0 * self.height)?;
        for measure in &MEASURES {
            measure.range(self.height).check(100.0 * *(measure.field)(&mut self))?;
        }
        ensure!(self.underbust <= self.bust, "the underbust cannot be larger than the bust");
        Ok(())
    }
}
