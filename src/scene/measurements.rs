//! What a tailor would measure on a figure.

use super::Range;
use super::settings::Settings;
use crate::error::{Result, ensure};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Figure {
    Woman,
    Man,
    Child,
}

impl Figure {
    pub fn name(self) -> &'static str {
        match self {
            Self::Woman => "woman",
            Self::Man => "man",
            Self::Child => "child",
        }
    }
}

/// A figure's measurements in metres. Girths are what a tape pulled tight would read.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Measurements {
    pub figure: Figure,
    /// Whether the figure is a dress form, which has no head or limbs.
    pub is_form: bool,
    /// The fraction by which the head is larger than that of an adult of this height.
    pub larger_head: f32,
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
    /// This and the next three are [`REFINEMENTS`]. It is the girth of the upper arm.
    pub bicep: Option<f32>,
    /// Between the creases at the back of the arms.
    pub across_back: Option<f32>,
    /// Degrees by which the shoulder falls from the side of the neck.
    pub shoulder_slope: Option<f32>,
    /// Straight down from the waist to the level of the crotch.
    pub rise: Option<f32>,
}

/// Describes a measurement that follows from the others until the designer gives it.
pub(crate) struct Refinement {
    pub name: &'static str,
    pub field: fn(&mut Measurements) -> &mut Option<f32>,
    pub usual: fn(&Measurements) -> f32,
    /// Its allowed range, as multiples of its usual value.
    factors: [f32; 2],
}

pub(crate) const REFINEMENTS: [Refinement; 4] = [
    Refinement { name: "bicep", field: |m| &mut m.bicep, usual: Measurements::usual_bicep, factors: [0.7, 1.5] },
    Refinement {
        name: "across back",
        field: |m| &mut m.across_back,
        usual: |m| 0.9 * m.shoulder,
        factors: [0.82, 1.15],
    },
    Refinement { name: "shoulder slope", field: |m| &mut m.shoulder_slope, usual: |_| 22.0, factors: [0.45, 1.45] },
    Refinement { name: "rise", field: |m| &mut m.rise, usual: Measurements::usual_rise, factors: [0.72, 1.3] },
];

impl Refinement {
    pub fn is_an_angle(&self) -> bool {
        self.name == "shoulder slope"
    }

    pub fn given(&self, measurements: &Measurements) -> Option<f32> {
        *(self.field)(&mut measurements.clone())
    }

    pub fn value(&self, measurements: &Measurements) -> f32 {
        self.given(measurements).unwrap_or_else(|| (self.usual)(measurements))
    }

    /// The factor from its value to the unit of its range.
    pub fn shown_per_unit(&self) -> f32 {
        if self.is_an_angle() { 1.0 } else { 100.0 }
    }

    /// The allowed range in centimetres or degrees, beside these other measurements.
    pub fn range(&self, measurements: &Measurements) -> Range {
        let usual = (self.usual)(measurements) * self.shown_per_unit();
        let [min, max] = self.factors.map(|factor| (factor * usual).round());
        Range::new(self.name, min, max, if self.is_an_angle() { "°" } else { "cm" })
    }
}

/// Describes one measurement other than the height. `shares` is its allowed range, as fractions of the height.
pub(crate) struct Measure {
    pub name: &'static str,
    pub field: fn(&mut Measurements) -> &mut f32,
    shares: (f32, f32),
}

pub(crate) const MEASURES: [Measure; 11] = [
    Measure { name: "neck", field: |m| &mut m.neck, shares: (0.16, 0.30) },
    Measure { name: "shoulder", field: |m| &mut m.shoulder, shares: (0.19, 0.29) },
    Measure { name: "bust", field: |m| &mut m.bust, shares: (0.42, 0.88) },
    Measure { name: "underbust", field: |m| &mut m.underbust, shares: (0.36, 0.80) },
    Measure { name: "waist", field: |m| &mut m.waist, shares: (0.32, 0.84) },
    Measure { name: "hip", field: |m| &mut m.hip, shares: (0.46, 0.92) },
    Measure { name: "thigh", field: |m| &mut m.thigh, shares: (0.25, 0.50) },
    Measure { name: "arm", field: |m| &mut m.arm, shares: (0.28, 0.40) },
    Measure { name: "wrist", field: |m| &mut m.wrist, shares: (0.075, 0.13) },
    Measure { name: "inseam", field: |m| &mut m.inseam, shares: (0.39, 0.50) },
    Measure { name: "back length", field: |m| &mut m.back_length, shares: (0.20, 0.28) },
];

impl Measure {
    /// Whether this is a girth. The other measurements are lengths, which scale with the height.
    pub fn is_girth(&self) -> bool {
        !matches!(self.name, "shoulder" | "arm" | "inseam" | "back length")
    }

    /// The geometric middle of the allowed range, as a fraction of the height.
    pub fn usual_share(&self) -> f32 {
        (self.shares.0 * self.shares.1).sqrt()
    }

    /// The allowed range in centimetres, for a figure of this height in metres.
    pub fn range(&self, height: f32) -> Range {
        let [min, max] = [self.shares.0, self.shares.1].map(|share| (100.0 * share * height).round());
        Range::new(self.name, min, max, "cm")
    }
}

impl Measurements {
    pub const HEIGHT: Range = Range::new("height", 90.0, 230.0, "cm");
    pub const LARGER_HEAD: Range = Range::new("the head's extra size", 0.0, 1.0, "");
    /// The height of an adult's nape, as a fraction of the full height.
    pub const ADULT_NAPE: f32 = 0.85;

    /// A given rise may move the nape by this fraction of the height. The head and neck make up the difference.
    const NAPE_LEEWAY: f32 = 0.012;

    fn usual_nape(&self) -> f32 {
        self.height * (1.0 - (1.0 - Self::ADULT_NAPE) * (1.0 + self.larger_head))
    }

    /// The height of the nape above the floor.
    pub fn nape(&self) -> f32 {
        let (usual, leeway) = (self.usual_nape(), Self::NAPE_LEEWAY * self.height);
        self.rise.map_or(usual, |rise| (self.inseam + rise + self.back_length).max(usual - leeway).min(usual + leeway))
    }

    fn usual_waist_level(&self) -> f32 {
        (self.usual_nape() - self.back_length).max(self.inseam + 0.09 * self.height)
    }

    /// The height of the waist above the floor.
    pub fn waist_level(&self) -> f32 {
        self.rise.map_or(self.usual_waist_level(), |rise| self.inseam + rise)
    }

    fn usual_rise(&self) -> f32 {
        self.usual_waist_level() - self.inseam
    }

    /// The girth that the generator gives the upper arm, which grows a little more slowly than the bust.
    fn usual_bicep(&self) -> f32 {
        let share = if self.figure == Figure::Woman { 0.156 } else { 0.174 };
        share * self.height * (self.bust / self.height / 0.53).powf(0.8)
    }

    /// The factor by which the named refinement is over its usual value.
    pub fn over_usual(&self, name: &str) -> f32 {
        let own = REFINEMENTS.iter().find(|own| own.name == name);
        own.and_then(|own| Some(own.given(self)? / (own.usual)(self))).unwrap_or(1.0)
    }

    /// How much further than usual the shoulder falls, per unit of width.
    pub fn steeper_shoulder(&self) -> f32 {
        let usual = (REFINEMENTS[2].usual)(self);
        self.shoulder_slope.map_or(0.0, |degrees| degrees.to_radians().tan() - usual.to_radians().tan())
    }

    fn refinements_that_are_lengths(&mut self) -> impl Iterator<Item = &mut f32> {
        [&mut self.bicep, &mut self.across_back, &mut self.rise].into_iter().flatten()
    }

    /// The same figure, with every measurement in proportion.
    pub fn scaled_to(mut self, height: f32) -> Self {
        let scale = height / self.height;
        MEASURES.iter().for_each(|measure| *(measure.field)(&mut self) *= scale);
        self.refinements_that_are_lengths().for_each(|length| *length *= scale);
        Self { height, ..self }
    }

    /// Returns the one of [`MEASURES`] or [`REFINEMENTS`] that has this name. Any other name gives the height.
    #[cfg(feature = "app")]
    pub fn get(mut self, name: &str) -> f32 {
        if let Some(refinement) = REFINEMENTS.iter().find(|own| own.name == name) {
            return refinement.value(&self);
        }
        MEASURES.iter().find(|measure| measure.name == name).map_or(self.height, |measure| *(measure.field)(&mut self))
    }

    /// Sets a measurement, named as for [`Self::get`]. Setting the height scales the lengths too, but not the girths.
    #[cfg(feature = "app")]
    pub fn with(mut self, name: &str, metres: f32) -> Self {
        if let Some(measure) = MEASURES.iter().find(|measure| measure.name == name) {
            *(measure.field)(&mut self) = metres;
        } else if let Some(refinement) = REFINEMENTS.iter().find(|own| own.name == name) {
            *(refinement.field)(&mut self) = Some(metres);
        } else {
            let growth = metres / std::mem::replace(&mut self.height, metres);
            MEASURES
                .iter()
                .filter(|measure| !measure.is_girth())
                .for_each(|measure| *(measure.field)(&mut self) *= growth);
            [&mut self.across_back, &mut self.rise].into_iter().flatten().for_each(|length| *length *= growth);
        }
        self
    }

    /// Clamps each measurement to its allowed range.
    pub fn clamped(mut self) -> Self {
        self.height = self.height.clamp(Self::HEIGHT.min / 100.0, Self::HEIGHT.max / 100.0);
        for measure in &MEASURES {
            let (range, value) = (measure.range(self.height), (measure.field)(&mut self));
            *value = value.clamp(range.min / 100.0, range.max / 100.0);
        }
        for refinement in &REFINEMENTS {
            let (range, factor) = (refinement.range(&self), refinement.shown_per_unit());
            if let Some(value) = (refinement.field)(&mut self) {
                *value = value.clamp(range.min / factor, range.max / factor);
            }
        }
        Self { underbust: self.underbust.min(self.bust), ..self }
    }

    /// Checks measurements that the designer has just given.
    pub fn validate(self) -> Result<()> {
        Settings::default().measurements(self).check_new()?;
        self.check_integrity()
    }

    pub(super) fn check_integrity(self) -> Result<()> {
        ensure!(self.underbust <= self.bust, "the underbust cannot be larger than the bust");
        Ok(())
    }
}
