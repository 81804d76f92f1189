//! A fabric, in the units of the trade.

use super::settings::Settings;
use super::{Look, Range};
use crate::error::{Result, ensure};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Fabric {
    pub name: String,
    pub source: Source,
    pub weight_gsm: f32,
    pub thickness_mm: f32,
    /// Force per width per unit strain in N/m, along the warp, the weft and the bias.
    pub stretch: [f32; 3],
    /// Bending rigidity in µN·m, along the warp and the weft.
    pub bending: [f32; 2],
    pub friction: f32,
    pub look: Look,
}

/// Where the figures come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Source {
    /// Weight, stretch and bending were measured on a real cloth.
    Measured,
    /// They are usual for the kind of cloth.
    Typical,
    /// The designer entered them.
    Own,
}

impl Source {
    pub fn word(self) -> &'static str {
        match self {
            Self::Measured => "measured",
            Self::Typical => "typical",
            Self::Own => "your own",
        }
    }
}

impl Fabric {
    pub const WEIGHT: Range = Range::new("the weight", 15.0, 1500.0, "g/m²");
    pub const THICKNESS: Range = Range::new("the thickness", 0.05, 5.0, "mm");
    pub const STRETCH: Range = Range::new("the stretch stiffness", 5.0, 20_000.0, "N/m");
    pub const BENDING: Range = Range::new("the bending rigidity", 0.05, 1000.0, "µN·m");
    pub const FRICTION: Range = Range::new("the friction", 0.05, 1.5, "");

    /// The fabric's weight per area, in N/m².
    fn load(&self) -> f32 {
        self.weight_gsm * 1e-3 * 9.81
    }

    /// The bending length in metres, along the warp (0) or the weft (1). It measures how far the fabric stands out
    /// under its own weight.
    pub fn bending_length(&self, yarn: usize) -> f32 {
        (self.bending[yarn] * 1e-6 / self.load()).cbrt()
    }

    /// Returns this fabric with a measured weight and bending rigidity. `overhangs` are the lengths in metres at which
    /// a warp and a weft strip droop to 41.5° over an edge (ASTM D1388). Each is twice the bending length.
    pub fn as_measured(&self, weight_gsm: f32, overhangs: [f32; 2]) -> Result<Self> {
        Self::WEIGHT.check(weight_gsm)?;
        let weighed = Self { weight_gsm, source: Source::Own, ..self.clone() };
        let [min, max] =
            [Self::BENDING.min, Self::BENDING.max].map(|rigidity| 2000.0 * (rigidity * 1e-6 / weighed.load()).cbrt());
        Range::new("at that weight the overhang", min.ceil(), max.floor(), "mm")
            .check_all(overhangs.map(|metres| 1000.0 * metres))?;
        Ok(Self { bending: overhangs.map(|overhang| weighed.load() * (overhang / 2.0).powi(3) * 1e6), ..weighed })
    }

    /// The properties that affect the simulation, for detecting a change in them.
    #[cfg(feature = "app")]
    pub fn feel(&self) -> impl PartialEq + use<> {
        (self.weight_gsm, self.thickness_mm, self.stretch, self.bending, self.friction)
    }

    /// Checks a fabric that the designer has just made.
    /// The same cloth in one plain colour.
    pub fn dyed(mut self, colour: [u8; 3]) -> Self {
        self.look.stripes = vec![super::Stripe { colour, yarns: 1 }];
        self.look.weft_stripes = Vec::new();
        self
    }

    pub fn validate(&self) -> Result<()> {
        Settings::default().fabric(self).check_new()?;
        self.check_integrity()
    }

    pub(super) fn check_integrity(&self) -> Result<()> {
        ensure!(!self.name.trim().is_empty(), "a fabric needs a name");
        Settings::default().fabric(self).check_stored_limits()?;
        self.look.validate()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_scale_and_a_ruler_give_the_rigidity() {
        // 0.2 kg/m² x 9.81 m/s² x (0.02 m)³.
        let fabric = Fabric::default().as_measured(200.0, [0.04, 0.02]).unwrap();
        assert!((fabric.bending[0] - 15.696).abs() < 1e-3 && (fabric.bending[1] - 1.962).abs() < 1e-3);
        assert!(fabric.as_measured(200.0, [0.0, 0.02]).unwrap_err().to_string().contains("from 6 to 159 mm"));
    }

    #[test]
    fn absurd_values_are_refused_with_the_range() {
        for weight_gsm in [0.0, -5.0, 1e9, f32::NAN] {
            let said = Fabric { weight_gsm, ..Fabric::default() }.validate().unwrap_err().to_string();
            assert!(said.starts_with("the weight must be from 15 to 1500 g/m²"), "{said}");
        }
    }
}
