//! Fabrics in the units of the trade, and the built-in ones.

use super::Range;
use crate::error::{Result, bail};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Fabric {
    pub name: String,
    /// sRGB.
    pub colour: [u8; 3],
    pub weight_gsm: f32,
    pub thickness_mm: f32,
    /// Force per width per unit strain in N/m, along the warp, the weft and the bias.
    pub stretch: [f32; 3],
    /// Bending rigidity in µN·m, along the warp and the weft.
    pub bending: [f32; 2],
    pub friction: f32,
}

impl Fabric {
    pub const WEIGHT: Range = Range::new("the weight", 15.0, 1500.0, "g/m²");
    pub const THICKNESS: Range = Range::new("the thickness", 0.05, 5.0, "mm");
    pub const STRETCH: Range = Range::new("the stretch stiffness", 5.0, 20_000.0, "N/m");
    pub const BENDING: Range = Range::new("the bending rigidity", 0.05, 1000.0, "µN·m");
    pub const FRICTION: Range = Range::new("the friction", 0.05, 1.5, "");

    /// Typical figures for each kind of cloth, not measurements of one bolt.
    pub fn presets() -> Vec<Self> {
        let fabric = |name: &str, colour, weight_gsm, thickness_mm, stretch, bending, friction| Self {
            name: name.to_owned(),
            colour,
            weight_gsm,
            thickness_mm,
            stretch,
            bending,
            friction,
        };
        vec![
            fabric("muslin", [222, 208, 182], 140.0, 0.3, [1500.0, 1000.0, 90.0], [7.0, 4.5], 0.45),
            fabric("poplin", [140, 172, 208], 115.0, 0.22, [4000.0, 2000.0, 200.0], [8.0, 4.0], 0.35),
            fabric("jersey", [190, 92, 70], 150.0, 0.55, [100.0, 40.0, 50.0], [2.0, 1.0], 0.45),
            fabric("suiting", [52, 62, 88], 240.0, 0.5, [3500.0, 2200.0, 140.0], [11.0, 8.0], 0.35),
            fabric("satin", [30, 110, 96], 80.0, 0.18, [1500.0, 800.0, 40.0], [2.5, 1.2], 0.2),
            fabric("chiffon", [226, 160, 170], 35.0, 0.12, [600.0, 350.0, 15.0], [0.5, 0.3], 0.3),
            fabric("melton", [150, 112, 72], 500.0, 1.6, [3000.0, 2000.0, 600.0], [90.0, 65.0], 0.55),
            fabric("denim", [50, 76, 118], 400.0, 0.8, [4000.0, 5000.0, 700.0], [110.0, 45.0], 0.45),
        ]
    }

    pub fn preset(name: &str) -> Result<Self> {
        let presets = Self::presets();
        match presets.iter().find(|fabric| fabric.name.eq_ignore_ascii_case(name.trim())) {
            Some(fabric) => Ok(fabric.clone()),
            None => {
                let names: Vec<_> = presets.into_iter().map(|fabric| fabric.name).collect();
                bail!("there is no fabric called \"{name}\"; choose from {}", names.join(", "))
            }
        }
    }

    /// Metres: how far it stands out under its own weight, along the warp (0) or the weft (1).
    pub fn bending_length(&self, yarn: usize) -> f32 {
        (self.bending[yarn] * 1e-6 / (self.weight_gsm * 1e-3 * 9.81)).cbrt()
    }

    pub fn validate(&self) -> Result<()> {
        Self::WEIGHT.check(self.weight_gsm)?;
        Self::THICKNESS.check(self.thickness_mm)?;
        self.stretch.iter().try_for_each(|&value| Self::STRETCH.check(value))?;
        self.bending.iter().try_for_each(|&value| Self::BENDING.check(value))?;
        Self::FRICTION.check(self.friction)
    }
}

/// Muslin, the cloth of a toile.
impl Default for Fabric {
    fn default() -> Self {
        Self::presets().swap_remove(0)
    }
}
